"""The layout as GDS cells."""

import math

import gdstk

from diogenes.layout.geometry import Box, Placement, Point
from diogenes.layout.model import Cut, Layout, LayoutCell, Route
from diogenes.layout.technology import NM_PER_UM, POWER, Layer, Technology, Via

NAME_PROPERTY = 1
"""The GDS property that holds an instance's name in the netlist."""


def gds_cells(layout: Layout) -> dict[str, gdstk.Cell]:
    """The layout's own, and those of the library and the macro that they place."""
    drawn = {layout.macro.cell.name: _labelled_macro(layout)} if layout.macro else {}
    for cell in layout.cells.values():
        canvas = _Canvas(gdstk.Cell(cell.name), layout.technology)
        canvas.draw(cell)
        for name, at, instance in cell.placed:
            if name not in drawn and layout.library:
                drawn[name] = layout.library.layout(name)
            canvas.place(drawn[name], at, instance)
        drawn[cell.name] = canvas.cell
    return drawn


def _labelled_macro(layout: Layout) -> gdstk.Cell:
    """A copy with a label on each pin that is wired."""
    assert layout.macro
    assert layout.pe
    abstract, metals = layout.macro.abstract, {m.name: m for m in layout.technology.metals}
    canvas = _Canvas(layout.macro.cell.copy(layout.macro.cell.name), layout.technology)
    wired = [abstract.pin_name(name) for names in layout.pe.names.values() for name in names]
    for name in (*wired, *layout.pe.supplies):
        for layer, box in abstract.pins[name]:
            if layer in metals:
                canvas.text(metals[layer].label, name, box.centre)
    return canvas.cell


def _um(x: int, y: int) -> tuple[float, float]:
    return x / NM_PER_UM, y / NM_PER_UM


class _Canvas:
    def __init__(self, cell: gdstk.Cell, technology: Technology) -> None:
        self.cell, self._technology = cell, technology

    def draw(self, cell: LayoutCell) -> None:
        technology = self._technology
        for layer, box, text in cell.outlines:
            if layer:
                self._box(layer, box)
            if text:
                self.text(technology.outlines.text, text, box.centre)
        for route in cell.routes.values():
            self._route(route)
        for net, metal, box, _ in cell.pins:
            self._metal(metal, box)
            if net:
                self._box(technology.metals[metal].pin, box)
                self.text(technology.metals[metal].label, net, box.centre)

    def text(self, layer: Layer, text: str, point: Point) -> None:
        self.cell.add(gdstk.Label(text, _um(*point), layer=layer[0], texttype=layer[1]))

    def place(self, cell: gdstk.Cell, at: Placement, name: str | None) -> None:
        reference = gdstk.Reference(
            cell,
            _um(at.x, at.y),
            rotation=math.pi * at.mirror_x,
            x_reflection=at.mirror_x != at.mirror_y,
        )
        if name:
            reference.set_gds_property(NAME_PROPERTY, name)
        self.cell.add(reference)

    def _route(self, route: Route) -> None:
        cells = self._technology.cells
        for metal, box in (*route.patches, *((wire.metal, wire.box) for wire in route.wires)):
            self._metal(metal, box)
        for cut in route.cuts:
            self._cut(self._technology.vias[cut.lower], cut.point)
            for metal, box in via_pads(cut, self._technology):
                self._metal(metal, box)
        for landing in route.landings:
            if cells and landing.contact:
                self._cut(cells.contact, landing.contact)

    def _cut(self, via: Via, point: Point) -> None:
        self._box(via.drawing, Box.around(*point, via.size, via.size))

    def _metal(self, metal: int, box: Box) -> None:
        self._box(self._technology.metals[metal].drawing, box)

    def _box(self, layer: Layer, box: Box) -> None:
        self.cell.add(gdstk.rectangle(_um(*box[:2]), _um(*box[2:]), *layer))


def via_pads(cut: Cut, technology: Technology) -> list[tuple[int, Box]]:
    """The metal below and above a via, each long in its own direction."""
    via, pads = technology.vias[cut.lower], []
    for metal, rim in ((cut.lower, via.below), (cut.lower + 1, via.above)):
        least = technology.wire_width(metal) if metal < POWER else 0
        across, along = (max(via.size + 2 * margin, least) for margin in rim)
        pads.append(
            (metal, Box.around(*cut.point, *((across, along) if metal % 2 else (along, across))))
        )
    return pads
