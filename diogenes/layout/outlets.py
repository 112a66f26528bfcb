"""The pins that each site gives the array, such as its side signals, wired out to the boundary.

|  <====o=======o-[relay]   o====[relay]=o====>    They rise beside the PE into a band over its
|    PE |    PE |        PE |         PE |         row, and run to the nearer side. Those of the
|  dock-+  dock-+      dock-+       dock-+         last row rise straight to the top.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from diogenes.circuit.model import NetBit
from diogenes.common.errors import UnmetError
from diogenes.layout.assembly import Assembly
from diogenes.layout.cells.library import Library
from diogenes.layout.floor import Floor
from diogenes.layout.geometry import Placement, Point
from diogenes.layout.grid import Grid
from diogenes.layout.hookup import Hookup
from diogenes.layout.model import LayoutCell
from diogenes.layout.ports import PIN_LEAD, Track, evenly
from diogenes.layout.power import least_rows, stripe_heights
from diogenes.layout.technology import CROSS, HIGH, LOW
from diogenes.rtl.modules import Bit

HOP = 1_000_000
"""The most of a row that a wire passes without a relay."""
_COLUMNS_PER_BUFFER, _RELAY_MARGIN = 26, 44


class _Outlet(NamedTuple):
    site: int
    bit: NetBit
    enters: bool


class _Side(NamedTuple):
    """The `places` of a row, from its middle outwards, whose `outlets` go one way."""

    is_east: bool
    places: Sequence[int]
    outlets: list[_Outlet]


@dataclass(frozen=True)
class Band:
    """What the outlets need over each row. Unless they may go `west`, they all go east.

    A relay may be as wide as the `room` that they leave in a site.
    """

    hookup: Hookup
    grid: Grid
    room: int
    west: bool

    @cached_property
    def at_site(self) -> list[list[_Outlet]]:
        hookup = self.hookup
        nets = [(bit, hookup.net(bit)) for bit in hookup.outer]
        return [
            [
                _Outlet(site, bit, net.port == "input")
                for bit, net in nets
                if not net.words or net.words[site] is not None
            ]
            for site in range(hookup.circuit.fabric.sites)
        ]

    def sides(self, floor: Floor, row: int) -> list[_Side]:
        places = floor.row_from_west(row)
        counts = [0, *accumulate(len(self.at_site[place]) for place in places)]
        longest = len(places) if self.has_relays(floor) else HOP // floor.pitch
        longest = min(max(longest, -(-len(places) // 2)), len(places))
        cuts = range(len(places) - longest, longest + 1) if self.west else [0]
        cut = min(cuts, key=lambda n: (abs(2 * counts[n] - counts[-1]), abs(2 * n - len(places))))
        halves = (False, places[:cut][::-1]), (True, places[cut:])
        return [
            _Side(is_east, half, [outlet for place in half for outlet in self.at_site[place]])
            for is_east, half in halves
        ]

    def has_relays(self, floor: Floor) -> bool:
        places = -(-floor.columns // 2) if self.west else floor.columns
        return bool(self.grid.technology.cells) and places * floor.pitch > HOP

    def lines(self, floor: Floor) -> list[tuple[int, int]]:
        """The metal and the height of each track in one row of the band, the low metal first."""
        grid = self.grid
        if self.has_relays(floor):
            fitting = (self.room // grid.column - _RELAY_MARGIN) // _COLUMNS_PER_BUFFER
            tracks = evenly(grid.low_tracks, max(min(fitting, len(grid.low_tracks)), 1))
            return [(LOW, grid.tracks[track]) for track in tracks]
        high = [grid.tracks[track] for track in grid.high_tracks]
        return [*((LOW, y) for y in grid.tracks), *((HIGH, y) for y in high)]

    def height(self, floor: Floor) -> int:
        """Inputs keep to the low metal, which is not joined to their gates while it is etched."""
        lines, rows = self.lines(floor), 0
        low = sum(metal == LOW for metal, _ in lines)
        for side in (side for row in range(floor.rows - 1) for side in self.sides(floor, row)):
            inputs = sum(outlet.enters for outlet in side.outlets)
            rows = max(rows, -(-inputs // low), -(-len(side.outlets) // len(lines)))
        if rows and self.has_relays(floor):
            rows = max(rows, least_rows(self.grid))
        return (rows + 1) * self.grid.row if rows else 0  # one row keeps it clear of the PE


@dataclass
class OutletWiring:
    """`starts` has where each outlet leaves a dock, measured from its site's corner.

    It leaves the `relays` that it made, and the `stripes` that must feed them.
    """

    band: Band
    floor: Floor
    starts: dict[NetBit, Point]
    library: Library
    relays: dict[tuple[Track, ...], LayoutCell] = field(default_factory=dict)
    stripes: list[tuple[str, int]] = field(default_factory=list)

    def draw(self, array: Assembly) -> dict[tuple[int, NetBit], Bit]:
        """Returns the net that each wire of a band brings to its dock."""
        floor, nets = self.floor, dict[tuple[int, NetBit], Bit]()
        for row in range(floor.rows - 1):
            for side in self.band.sides(floor, row):
                nets |= self._draw_side(array, row, side)
            if floor.band and self.band.has_relays(floor):
                bottom = self._bottom(row)
                self.stripes += stripe_heights(array.technology, bottom, bottom + self._height)
        for site in range((floor.rows - 1) * floor.columns, floor.sites):
            for outlet in self.band.at_site[site]:
                (x, y), net = self._start(outlet), self._pin(outlet)
                array.edge_pin(net, CROSS, (x, y), (x, array.cell.box.top))
        return nets

    @property
    def _height(self) -> int:
        return self.floor.band - self.band.grid.row

    def _bottom(self, row: int) -> int:
        return (row + 1) * self.floor.row_height - self._height

    def _start(self, outlet: _Outlet) -> Point:
        return self.floor.site(outlet.site).point(*self.starts[outlet.bit])

    def _pin(self, outlet: _Outlet) -> Bit:
        return self.band.hookup.at_pin(outlet.bit, outlet.site)

    def _tracks(self, row: int, side: _Side) -> Iterator[tuple[_Outlet, int, int]]:
        """The metal and the y of each outlet. Its pin lies on a default track."""
        grid, lines = self.band.grid, self.band.lines(self.floor)
        bases = range(self._bottom(row), self._bottom(row) + self._height, grid.row)
        free = sorted((metal, base + y) for base in bases for metal, y in lines)
        ordered = sorted(side.outlets, key=lambda outlet: not outlet.enters)
        for outlet, (metal, y) in zip(ordered, free, strict=False):
            pitch, offset = grid.technology.metals[metal].track or (1, 0)
            yield outlet, metal, y + (offset - y) % pitch * (metal == HIGH)

    def _draw_side(self, array: Assembly, row: int, side: _Side) -> dict[tuple[int, NetBit], Bit]:
        floor, sign = self.floor, 1 if side.is_east else -1
        tracks = sorted(self._tracks(row, side), key=lambda track: track[2])
        # From the boundary inwards, each relay gives the wires that pass it new nets.
        ends: dict[_Outlet, tuple[Bit, int | None]] = {o: (self._pin(o), None) for o, *_ in tracks}

        def join(outlet: _Outlet, metal: int, point: Point) -> None:
            net, x = ends[outlet]
            if x is None:
                array.edge_pin(net, metal, point, (array.cell.box.right * side.is_east, point[1]))
            else:
                array.wire(net, metal, point, (x, point[1]))

        step, gap = max(HOP // floor.pitch, 1), self.band.grid.gap
        for place in side.places[::-1][::step] if self.band.has_relays(floor) else ():
            x = floor.site(place).point(self.band.room // 2 // gap * gap, 0)[0]
            passing = [(o, y) for o, _, y in tracks if sign * self._start(o)[0] < sign * x]
            if not passing:
                break
            relay, ports = self._relay([(o.enters, y - self._bottom(row)) for o, y in passing])
            inner = x - sign * (relay.box.width // 2 // gap * gap)
            outer = inner + sign * relay.box.width
            nets = {}
            for number, ((outlet, y), track) in enumerate(zip(passing, ports, strict=True)):
                join(outlet, LOW, (outer, y))
                nets[track.east], nets[track.west] = ends[outlet][0], (f"outlet{place}", number)
                ends[outlet] = nets[track.west], inner
            at = Placement(inner, self._bottom(row), mirror_x=not side.is_east)
            array.put(relay, at, f"outlet_relay{place}", nets)
        for outlet, metal, y in tracks:
            net, start = ends[outlet][0], self._start(outlet)
            join(outlet, metal, (start[0], y))
            array.via(net, metal, CROSS, (start[0], y))
            array.wire(net, CROSS, start, (start[0], y))
        return {(outlet.site, outlet.bit): net for outlet, (net, _) in ends.items()}

    def _relay(self, wires: list[tuple[bool, int]]) -> tuple[LayoutCell, tuple[Track, ...]]:
        """For wires that enter the array or not, at these heights. Its east side faces outwards."""
        from diogenes.layout.cells.ends import relay

        grid, floor = self.band.grid, self.floor
        tracks = tuple(
            Track((f"inner{n}", 0), (f"outer{n}", 0), not enters, LOW, grid.line_at(y))
            for n, (enters, y) in enumerate(wires)
        )
        if tracks not in self.relays:
            run = max(HOP, floor.pitch) + floor.pitch // 2
            lead = PIN_LEAD.plus({LOW: run, CROSS: floor.row_height})
            name = f"{self.band.hookup.circuit.fabric.name}_outlet_relay{len(self.relays)}"
            rows = self._height // grid.row
            cell = relay(name, tracks, rows, run + floor.row_height, {LOW: lead}, self.library)
            if cell.box.width + 4 * grid.gap > self.band.room:
                raise UnmetError(f"a way to fit {name} over a PE this narrow", proved=False)
            self.relays[tracks] = cell
        return self.relays[tracks], tracks
