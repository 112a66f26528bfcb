"""The layout as a value: cells that hold placed cells and wires by net. Files are views of it.

Lengths are whole nanometres, and metals count from 0 as in the technology.

A signal's wires are cut at every junction, so its shapes meet exactly at points: the ends of wires,
vias, landings, and the `point` of a pin, be it the cell's own or that of a cell placed in it. Two
placed cells that abut have their pins at one point, and no wire between them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from diogenes.layout.geometry import Box, Placement, Point
from diogenes.layout.technology import Layer, Technology
from diogenes.rtl.modules import Bit, Module

if TYPE_CHECKING:
    from diogenes.layout.cells.library import Library
    from diogenes.layout.floor import Floor
    from diogenes.layout.imported import Macro


class Wire(NamedTuple):
    """A straight centre line. Its metal reaches half its width beyond each end."""

    metal: int
    start: Point
    end: Point
    width: int

    @property
    def length(self) -> int:
        return abs(self.end[0] - self.start[0]) + abs(self.end[1] - self.start[1])

    @property
    def box(self) -> Box:
        return Box.between(self.start, self.end).grown(self.width // 2)


class Cut(NamedTuple):
    """A via from the `lower` metal to the next, with its landing pads."""

    lower: int
    point: Point


class Patch(NamedTuple):
    """Metal that only fills a notch or covers a contact."""

    metal: int
    box: Box


class Landing(NamedTuple):
    """Where a net meets a pin of a library cell, by a `contact` if it needs one."""

    instance: str
    pin: str
    metal: int
    point: Point
    contact: Point | None = None


@dataclass
class Route:
    """The shapes of one net in one cell."""

    wires: list[Wire] = field(default_factory=list)
    cuts: list[Cut] = field(default_factory=list)
    patches: list[Patch] = field(default_factory=list)
    landings: list[Landing] = field(default_factory=list)

    def add(self, other: "Route") -> None:
        self.wires += other.wires
        self.cuts += other.cuts
        self.patches += other.patches
        self.landings += other.landings


class PinShape(NamedTuple):
    """Labelled metal for one bit of a port, or for a supply, which may have several."""

    net: str
    metal: int
    box: Box
    point: Point


class Lead(NamedTuple):
    """What lies beyond a port while each metal is etched: its length, and areas in µm².

    An `exposed` port is a pin of the macro.
    """

    lengths: tuple[int, ...] = (0, 0, 0, 0)
    diffusion: tuple[float, ...] = (0, 0, 0, 0)
    gates: tuple[float, ...] = (0, 0, 0, 0)
    exposed: bool = False

    def plus(self, more: Mapping[int, int]) -> "Lead":
        """With so much more of some metals."""
        lengths = tuple(length + more.get(metal, 0) for metal, length in enumerate(self.lengths))
        return self._replace(lengths=lengths)


class Placed(NamedTuple):
    """With a `name` it is that instance of the module. Taps, fill and decaps have none."""

    cell: str
    at: Placement
    name: str | None = None


class Outline(NamedTuple):
    """A box that is no metal, and what to write in it. Without a layer it is only the text."""

    layer: Layer | None
    box: Box
    text: str = ""


@dataclass
class LayoutCell:
    """Nets are named by `module.bit_name`. The supplies are in `routes` but not in the module.

    A placed cell that is not among the layout's `cells` is the library's, or the PE's macro. A
    block has `leads`: what lies behind each port, for the antennas of the block that meets it.
    """

    name: str
    box: Box
    module: Module | None = None
    placed: list[Placed] = field(default_factory=list)
    routes: dict[str, Route] = field(default_factory=dict)
    pins: list[PinShape] = field(default_factory=list)
    outlines: list[Outline] = field(default_factory=list)
    leads: dict[Bit, Lead] = field(default_factory=dict)

    def route(self, net: str) -> Route:
        return self.routes.setdefault(net, Route())


@dataclass(frozen=True)
class Areas:
    """In µm². A site has a `pe` and an `unprotected` rest.

    `empty` is that of the places without a site, and `shared` the rest of the die. Wires that
    cross the PE are unprotected too, by the area `over_pe` that they would take beside it.
    """

    pe: float
    unprotected: float
    shared: float
    empty: float
    over_pe: float = 0


@dataclass(frozen=True)
class PeLeaf:
    """The PE as the netlists have it: the `names` of each port's bits, and its pins' `supplies`."""

    kind: str
    names: Mapping[str, Sequence[str]]
    supplies: Mapping[str, str]


@dataclass(frozen=True)
class Layout:
    """`cells` lists inner cells first. With a `library`, each but a PE's outline has a module."""

    name: str
    technology: Technology
    technology_file: Path
    cells: Mapping[str, LayoutCell]
    floor: "Floor"
    areas: Areas
    library: "Library | None" = None
    macro: "Macro | None" = None
    pe: PeLeaf | None = None

    @property
    def fabric(self) -> LayoutCell:
        return self.cells[f"{self.name}_fabric"]

    @property
    def array(self) -> LayoutCell:
        return self.cells[f"{self.name}_array"]

    def modules(self, top: LayoutCell) -> Sequence[Module]:
        """The netlist of a cell, inner modules first."""
        used = {top.name}
        for cell in reversed(list(self.cells.values())):
            if cell.name in used:
                used.update(placed.cell for placed in cell.placed)
        return [cell.module for cell in self.cells.values() if cell.name in used and cell.module]
