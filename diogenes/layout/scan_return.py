"""The wire from the end of the scan chain back to the head, where a part of the head reads it.

It runs west above the last row, and then down a column of its own, through repeaters.
"""

from dataclasses import dataclass

from diogenes.layout.antenna import lead_of
from diogenes.layout.assembly import Assembly
from diogenes.layout.cells.ends import relay
from diogenes.layout.cells.library import Library
from diogenes.layout.floor import Floor
from diogenes.layout.geometry import Box, Placement, Point
from diogenes.layout.grid import Grid
from diogenes.layout.model import LayoutCell
from diogenes.layout.ports import Track
from diogenes.layout.power import least_rows
from diogenes.layout.technology import CROSS, LOW
from diogenes.rtl.modules import Bit

HOP = 1_000_000
FIRST_NET, LAST_NET = ("scan_return0", 0), ("scan_returned", 0)
_IN, _OUT = ("a", 0), ("y", 0)


@dataclass(frozen=True)
class ScanReturn:
    grid: Grid
    repeater: LayoutCell

    @classmethod
    def of(cls, name: str, floor: Floor, library: Library) -> "ScanReturn":
        grid, length = library.grid, max(HOP, floor.row_height) + floor.row_height
        track, leads = (
            Track(_OUT, _IN, False, LOW, grid.low_tracks[0]),
            {LOW: lead_of({LOW: HOP, CROSS: length})},
        )
        return cls(grid, relay(f"{name}_return", [track], least_rows(grid), length, leads, library))

    @property
    def width(self) -> int:
        """What it takes of the west margin."""
        return self.repeater.box.width + 3 * self.grid.gap

    def band(self, floor: Floor) -> tuple[int, int]:
        """The bottom and the top of the repeaters above the last row."""
        return floor.height + self.grid.row, floor.height + self.grid.row + self.repeater.box.height

    def draw(self, array: Assembly, floor: Floor, start: Point, west: int, end: Point) -> None:
        """From the fabric's pin at `start`, by the margin at x = `west`, to the head at `end`."""
        gap, width, rise = (
            self.grid.gap,
            self.repeater.box.width,
            self.grid.y(self.grid.low_tracks[0]),
        )
        column, top = west + gap, self.band(floor)[0]
        # Outlets rise through the band from the far end of a site, so a repeater takes the near.
        last = range((floor.rows - 1) * floor.columns, floor.rows * floor.columns)
        xs = [floor.site(place).box(Box(gap, 0, gap + width, 0)).left for place in last]
        xs = sorted((x for x in xs if x + width + 2 * gap < start[0]), reverse=True)
        xs = xs[:: max(HOP // floor.pitch, 1)]
        stops = [Placement(x, top) for x in (*xs, column)]
        step = max(HOP // floor.row_height, 1)
        for number, row in enumerate(range(floor.rows - step, 0, -step), start=1):
            stops.append(Placement(column + width * (number % 2), floor.y(row), number % 2 == 1))
        nets: list[Bit] = [*((f"scan_return{n}", 0) for n in range(len(stops))), LAST_NET]
        here, on_cross = start, True
        for number, at in enumerate(stops):
            inlet = at.point(width, rise)
            self._join(
                array,
                nets[number],
                here,
                inlet,
                start[0] if on_cross else at.point(width + gap, 0)[0],
                on_cross,
            )
            array.put(
                self.repeater, at, f"return{number}", {_IN: nets[number], _OUT: nets[number + 1]}
            )
            here, on_cross = at.point(0, rise), False
        self._join(array, LAST_NET, here, end, stops[-1].point(-gap, 0)[0], False)

    @staticmethod
    def _join(array: Assembly, net: Bit, start: Point, end: Point, x: int, on_cross: bool) -> None:
        """Along to x, across, and along again."""
        if start[1] == end[1]:
            array.wire(net, LOW, start, end)
            return
        if not on_cross:
            array.wire(net, LOW, start, (x, start[1]))
            array.via(net, LOW, CROSS, (x, start[1]))
        array.wire(net, CROSS, (x, start[1]), (x, end[1]))
        array.via(net, LOW, CROSS, (x, end[1]))
        array.wire(net, LOW, (x, end[1]), end)
