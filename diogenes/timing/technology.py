"""The figures that timing needs of a technology, where its file has none."""

from typing import TypeVar

from diogenes.layout.technology import Metal, Technology, Via, load_technology, technology_file

_WIRE_FIGURES = {"resistance", "area_capacitance", "edge_capacitance"}
_Layer = TypeVar("_Layer", Metal, Via)


def with_timing_data(technology: Technology) -> Technology:
    """A copy of sky130.yaml from before it had timing data takes those of the shipped file."""
    if not technology.cells or any(metal.resistance for metal in technology.metals):
        return technology
    shipped = load_technology(technology_file("sky130"))
    if not shipped.cells or shipped.cells.prefix != technology.cells.prefix:
        return technology

    def filled(own: _Layer, theirs: _Layer) -> _Layer:
        return own.model_copy(update=theirs.model_dump(include=_WIRE_FIGURES))

    contact = filled(technology.cells.contact, shipped.cells.contact)
    cells = {"contact": contact, "liberty": technology.cells.liberty or shipped.cells.liberty}
    return technology.model_copy(
        update={
            "metals": tuple(map(filled, technology.metals, shipped.metals)),
            "vias": tuple(map(filled, technology.vias, shipped.vias)),
            "cells": technology.cells.model_copy(update=cells),
        }
    )
