"""The SPEF against the metal that the GDS draws for each net.

A net's capacitance must lie between that of its metal alone and that with the nearest neighbours
that the technology knows. Its resistance may be less than its metal's, which may have loose ends.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from diogenes.common.errors import CheckError
from diogenes.layout.technology import NM_PER_UM, Technology
from diogenes.layout_checks.extraction import Extraction, label_of
from diogenes.liberty.table import Floats
from diogenes.timing.extract import PER_KILO
from diogenes.timing.netlist import FlatNetlist, Numbering
from diogenes.timing.parasitics import Parasitics

_TOLERANCE = 0.15
_LEAST_SHARE = 0.7  # of all the metal's resistance, that lies between pins
_PAD, _PIN = 0.2, 0.4  # fF


class _Drawn(NamedTuple):
    """By net, in fF and ohms. `pads` is what its pins and the pads of its vias may account for."""

    alone: Floats
    crowded: Floats
    pads: Floats
    resistance: Floats


def misfits(
    netlist: FlatNetlist, wires: Parasitics, extraction: Extraction, technology: Technology
) -> Iterator[str]:
    count, sums = len(netlist.nets), np.zeros((len(netlist.nets), len(_Drawn._fields)))
    measured: dict[Numbering, Floats] = {}
    for block in netlist.blocks.values():
        if block.numbering not in measured:
            measured[block.numbering] = _measure(block.numbering, extraction, technology)
        np.add.at(sums, block.nets, measured[block.numbering])
    drawn, pins = _Drawn(*sums.T), np.bincount(netlist.pin_nets, minlength=count)
    femtofarads, ohms = (
        wires.by_net(v, count) / PER_KILO for v in (wires.capacitances, wires.resistances)
    )
    least, most = (drawn.alone - drawn.pads) * (1 - _TOLERANCE), drawn.crowded * (1 + _TOLERANCE)
    for net in np.flatnonzero(
        (pins > 1) & ((femtofarads < least - 0.01) | (femtofarads > most + 0.01))
    ):
        yield (
            f"{netlist.nets[net]} has {femtofarads[net]:.3g} fF, but its metal in the GDS has "
            f"{drawn.alone[net]:.3g} to {drawn.crowded[net]:.3g}"
        )
    for net in np.flatnonzero(ohms > drawn.resistance * (1 + _TOLERANCE) + pins):
        yield (
            f"{netlist.nets[net]} has {ohms[net]:.0f} ohms, but its metal in the GDS has "
            f"{drawn.resistance[net]:.0f}"
        )
    if ohms.sum() < _LEAST_SHARE * drawn.resistance[pins > 1].sum():
        yield "the wires have far less resistance than their metal in the GDS"


def _measure(numbering: Numbering, extraction: Extraction, technology: Technology) -> Floats:
    """A row of `_Drawn` for each net of a module, from the cell's own shapes."""
    sums, numbers = (
        np.zeros((len(numbering.net_names), len(_Drawn._fields))),
        _numbers(numbering, extraction),
    )
    sums[: numbering.port_count, 2] = _PIN
    vias = [*technology.vias, *([technology.cells.contact] if technology.cells else [])]
    for piece, layer, shapes in extraction.own_shapes(numbering.module.name):
        if piece not in numbers:
            continue
        area, edge = shapes.area() / NM_PER_UM**2, shapes.perimeter() / NM_PER_UM
        for metal in (metal for metal in technology.metals if metal.name == layer):
            plate, edges = area * metal.area_capacitance, metal.edge_capacitance.values()
            squares = (edge / 2) ** 2 / area
            sums[numbers[piece]] += (
                plate + edge * min(edges),
                plate + edge * max(edges),
                0,
                metal.resistance * squares,
            )
        for via in (via for via in vias if via.name == layer):
            sums[numbers[piece], 2:] += shapes.count() * np.array((_PAD, via.resistance))
    return sums


def _numbers(numbering: Numbering, extraction: Extraction) -> dict[Any, int]:
    """The module's net for each piece that has a label or meets a pin."""
    if not (found := extraction.netlist.get(numbering.module.name)):
        raise CheckError(f"the GDS has no cell {numbering.module.name}")
    ports = {piece: numbering.nets.get(label_of(port)) for port, piece in found.ports.items()}
    numbers = {piece: net for piece, net in ports.items() if net is not None}
    for instance, use in found.instances.items():
        for pin, piece in use.pins.items():
            if (net := numbering.net_on(instance, label_of(pin))) is not None:
                numbers[piece] = net
    return numbers
