"""Few rectangles that cover all the metal of a cell, and leave room round its pins.

A block of library cells counts as full, and so does a sheaf of wires that run side by side. Within
a pitch of a pin only the true metal counts, so that a router can reach the pin.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache

import numpy as np

from diogenes.layout.canvas import via_pads
from diogenes.layout.geometry import Box, Placement
from diogenes.layout.lef import Abstract
from diogenes.layout.model import Layout, LayoutCell
from diogenes.layout.technology import Technology

_SHEAF_PITCHES = 8  # the widest gap within a sheaf


def obstructions(layout: Layout, top: LayoutCell, metal: int) -> list[Box]:
    technology, layer = layout.technology, layout.technology.metals[metal]
    margin = technology.pitch(metal)

    @cache
    def imported(name: str) -> list[Box]:
        if layout.macro and name == layout.macro.cell.name:
            return layout.macro.extent(layer)
        assert layout.library
        return _on_layer(layout.library.abstract(name), layer.name)

    @cache
    def cover(name: str, pins: tuple[Box, ...]) -> list[Box]:
        cell, near = layout.cells[name], _Near(pins, margin)
        exact, inner = list(_own_metal(cell, metal, technology)), list[Box]()
        for kind, at, _ in cell.placed:
            if kind not in layout.cells:
                exact += map(at.box, imported(kind))
            elif whole := cover(kind, ()):
                close = near(at.box(Box.spanning(whole)))
                inner += map(at.box, cover(kind, tuple(sorted(_inside(at, p) for p in close))))
        is_block = any(placed.cell not in layout.cells for placed in cell.placed)
        exact = sorted(set(exact).difference(pins))
        coarse = [Box.spanning(exact)] if exact and is_block else _sheaves(exact, margin)
        boxes = [part for box in coarse for part in _minus(box, near(box, grown=True))]
        for box in exact if pins else ():
            parts = [_common(box, room) for room in near(box, grown=True)]
            boxes += [piece for part in parts for piece in _minus(part, near(box))]
        return list(dict.fromkeys(boxes + inner))

    return cover(top.name, tuple(pin.box for pin in top.pins if pin.net and pin.metal == metal))


class _Near:
    """Finds the pins that are within a margin of a box."""

    def __init__(self, pins: Sequence[Box], margin: int) -> None:
        self._pins, self._rooms = pins, [pin.grown(margin) for pin in pins]
        self._sides = np.array(self._rooms, dtype=np.int64).reshape(-1, 4).T.copy()

    def __call__(self, box: Box, grown: bool = False) -> list[Box]:
        if not self._pins:
            return []
        left, bottom, right, top = self._sides
        hits = (left < box.right) & (right > box.left) & (bottom < box.top) & (top > box.bottom)
        return [
            (self._rooms if grown else self._pins)[hit] for hit in np.flatnonzero(hits).tolist()
        ]


def _on_layer(abstract: Abstract, layer: str) -> list[Box]:
    shapes = [*abstract.obstacles, *(shape for pin in abstract.pins.values() for shape in pin)]
    return [box for on, box in shapes if on == layer]


def _own_metal(cell: LayoutCell, metal: int, technology: Technology) -> Iterator[Box]:
    yield from (pin.box for pin in cell.pins if pin.metal == metal)
    for route in cell.routes.values():
        yield from (wire.box for wire in route.wires if wire.metal == metal)
        yield from (patch.box for patch in route.patches if patch.metal == metal)
        for cut in route.cuts:
            if metal - 1 <= cut.lower <= metal:
                yield via_pads(cut, technology)[metal - cut.lower][1]


def _inside(at: Placement, box: Box) -> Box:
    """In the coordinates of the placed cell."""
    return at._replace(x=0, y=0).box(Placement(-at.x, -at.y).box(box))


def _sheaves(boxes: Iterable[Box], pitch: int) -> list[Box]:
    """Joins close boxes that have the same ends, first upwards and then sideways."""
    for _ in range(2):
        joined: list[Box] = []
        for box in sorted(boxes, key=lambda box: (box.left, box.right, box.bottom)):
            last = joined[-1] if joined else None
            if last and last[::2] == box[::2] and box.bottom - last.top < _SHEAF_PITCHES * pitch:
                joined[-1] = Box.spanning((last, box))
            else:
                joined.append(box)
        boxes = [Box(box.bottom, box.left, box.top, box.right) for box in joined]
    return list(boxes)


def _common(one: Box, other: Box) -> Box:
    return Box(*map(max, one[:2], other[:2]), *map(min, one[2:], other[2:]))


def _minus(box: Box, holes: Iterable[Box]) -> list[Box]:
    parts = [box]
    for hole in holes:
        parts = [piece for part in parts for piece in _round(part, hole)]
    return parts


def _round(box: Box, hole: Box) -> list[Box]:
    """What the hole leaves: below and above it, then to its two sides."""
    if not box.near(hole, 0):
        return [box]
    cut = _common(box, hole)
    sides = [box._replace(top=cut.bottom), box._replace(bottom=cut.top)]
    sides += [
        cut._replace(left=box.left, right=cut.left),
        cut._replace(left=cut.right, right=box.right),
    ]
    return [side for side in sides if side.width and side.height]
