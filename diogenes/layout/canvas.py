"""Drawing into a GDS cell, in whole nanometres."""

import math

import gdstk

from diogenes.layout.geometry import Box, Placement
from diogenes.layout.technology import NM_PER_UM, POWER, Layer, Technology, Via

NAME_PROPERTY = 1
"""The GDS property that holds an instance's name in the netlist."""


def _um(x: int, y: int) -> tuple[float, float]:
    return x / NM_PER_UM, y / NM_PER_UM


class Canvas:
    def __init__(self, cell: gdstk.Cell | str, technology: Technology) -> None:
        self.cell = gdstk.Cell(cell) if isinstance(cell, str) else cell
        self.technology = technology

    def box(self, layer: Layer, box: Box) -> None:
        self.cell.add(gdstk.rectangle(_um(*box[:2]), _um(*box[2:]), *layer))

    def metal(self, metal: int, box: Box) -> None:
        self.box(self.technology.metals[metal].drawing, box)

    def wire(
        self, metal: int, start: tuple[int, int], end: tuple[int, int], width: int | None = None
    ) -> None:
        """A straight wire that ends flush at its two points."""
        half = (width or self.technology.wire_width(metal)) // 2
        (left, right), (bottom, top) = map(sorted, zip(start, end, strict=True))
        if bottom == top and left < right:
            self.metal(metal, Box(left, bottom - half, right, top + half))
        elif bottom < top:
            self.metal(metal, Box(left - half, bottom, right + half, top))

    def via(self, one: int, other: int, x: int, y: int) -> None:
        """The vias between two metals, with a landing along each metal's direction."""
        for lower in range(min(one, other), max(one, other)):
            via = self.technology.vias[lower]
            self.cut(via, x, y)
            for metal, rim in ((lower, via.below), (lower + 1, via.above)):
                least = self.technology.wire_width(metal) if metal < POWER else 0
                across, along = (max(via.size + 2 * margin, least) for margin in rim)
                size = (across, along) if metal % 2 else (along, across)
                self.metal(metal, Box.around(x, y, *size))

    def cut(self, via: Via, x: int, y: int) -> None:
        self.box(via.drawing, Box.around(x, y, via.size, via.size))

    def text(self, layer: Layer, text: str, x: int, y: int) -> None:
        self.cell.add(gdstk.Label(text, _um(x, y), layer=layer[0], texttype=layer[1]))

    def label(self, metal: int, net: str, x: int, y: int) -> None:
        self.text(self.technology.metals[metal].label, net, x, y)

    def pin(self, metal: int, net: str, box: Box) -> None:
        """Metal that is marked and labelled as a pin."""
        self.metal(metal, box)
        self.box(self.technology.metals[metal].pin, box)
        self.label(metal, net, *box.centre)

    def place(self, cell: gdstk.Cell, at: Placement, name: str | None = None) -> None:
        """An instance with a `name` is one of the netlist; any other is only geometry."""
        reference = gdstk.Reference(
            cell,
            _um(at.x, at.y),
            rotation=math.pi * at.mirror_x,
            x_reflection=at.mirror_x != at.mirror_y,
        )
        if name:
            reference.set_gds_property(NAME_PROPERTY, name)
        self.cell.add(reference)
