"""The routing grid, and the frame of one block on it.

A column is the middle of a site, and a line is one of a row's tracks. The low and the cross metal
have a node wherever the two meet. The high metal uses only some lines, and the riser some columns.

    line 3  -+-+-+-    -  low metal, along the line
    line 2  =+=+=+=    =  low and high metal
    line 1  -+-+-+-    +  cross metal, across it
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Self

from diogenes.layout.geometry import Box, Point
from diogenes.layout.technology import CROSS, HIGH, LOW, RISER, Technology

_FLOORPLAN_TRACKS = 4


class NoRoomError(Exception):
    """A block needs a larger frame: about so many times its `rows` and `columns`, if that is known.

    One that is `close` missed by so little that another placement may do.
    """

    def __init__(self, rows: float = 1, columns: float = 1, close: bool = False) -> None:
        super().__init__()
        self.rows, self.columns, self.close = rows, columns, close


class Node(NamedTuple):
    metal: int
    line: int
    column: int


@dataclass(frozen=True)
class Grid:
    """`column` and `row` are pitches, and `tracks` the heights of the lines in a row."""

    technology: Technology
    column: int
    row: int
    tracks: tuple[int, ...]

    @classmethod
    def of(cls, technology: Technology) -> Self:
        if technology.cells:
            return cls(technology, *technology.cells.site, technology.cells.tracks)
        line = max(technology.pitch(LOW), technology.pitch(HIGH), _end_to_end(technology, CROSS))
        line = technology.snap(max(line, _end_to_end(technology, RISER)))
        column = technology.snap(max(technology.pitch(CROSS), _end_to_end(technology, LOW)))
        tracks = tuple(line // 2 + number * line for number in range(_FLOORPLAN_TRACKS))
        return cls(technology, column, _FLOORPLAN_TRACKS * line, tracks)

    def x(self, column: int) -> int:
        return column * self.column + self.column // 2

    def y(self, line: int) -> int:
        row, track = divmod(line, len(self.tracks))
        return row * self.row + self.tracks[track]

    def line_at(self, y: int) -> int:
        row, height = divmod(y, self.row)
        return row * len(self.tracks) + self.tracks.index(height)

    def point(self, node: Node) -> Point:
        return self.x(node.column), self.y(node.line)

    def columns_over(self, length: float) -> int:
        return -int(-length // self.column)

    def even(self, columns: float) -> int:
        """Up to a width that leaves the riser metal's tracks the same in a mirrored row."""
        return -int(-columns // self.riser_step) * self.riser_step

    def rows_over(self, length: float) -> int:
        return -int(-length // self.row)

    @cached_property
    def low_tracks(self) -> tuple[int, ...]:
        """Those that are clear of the rails."""
        technology, cells = self.technology, self.technology.cells
        room = technology.metals[LOW].spacing + technology.pad(LOW)[0] // 2
        margin = cells.rail_width // 2 + room if cells else 0
        return tuple(n for n, y in enumerate(self.tracks) if margin <= y <= self.row - margin)

    @cached_property
    def high_tracks(self) -> tuple[int, ...]:
        pitch = max(self.technology.pitch(HIGH), _end_to_end(self.technology, RISER))
        chosen, limit = [0], self.tracks[0] + self.row - pitch
        for number, y in enumerate(self.tracks):
            if self.tracks[chosen[-1]] + pitch <= y <= limit:
                chosen.append(number)
        return tuple(chosen)

    @cached_property
    def is_crowded(self) -> bool:
        """Whether two nets on the cross metal must leave a line between them."""
        closest = min(b - a for a, b in pairwise((*self.tracks, self.tracks[0] + self.row)))
        return closest < _end_to_end(self.technology, CROSS)

    @cached_property
    def high_reach(self) -> int:
        """The columns that two nets on the high metal must leave between them."""
        return self.columns_over(_end_to_end(self.technology, HIGH)) - 1

    @cached_property
    def riser_step(self) -> int:
        return self.columns_over(self.technology.pitch(RISER))

    @cached_property
    def gap(self) -> int:
        """What keeps wells and metals of two blocks apart. It keeps x and y on the grid."""
        cells = self.technology.cells
        least = max(2 * self.technology.pitch(RISER), cells.well_spacing if cells else 0)
        return self.even(least / self.column) * self.column

    def up_to_line(self, length: int) -> int:
        """The least height from this one at which a cell's pins are still on their tracks."""
        pitch = (self.technology.metals[LOW].track or (2 * self.technology.grid,))[0]
        return -(-length // pitch) * pitch


def _end_to_end(technology: Technology, metal: int) -> int:
    """The distance between the vias at the facing ends of two wires in one track."""
    return technology.pad(metal)[1] + technology.metals[metal].spacing


@dataclass(frozen=True)
class Frame:
    """`rows` of cells, between `headroom` and `footroom` rows that have only wires.

    The footroom lies below y = 0 and line 0, and is no part of the block's box.
    Ground is the bottom rail, unless the frame is `flipped`. Every other row is upside down.
    """

    grid: Grid
    rows: int
    columns: int
    flipped: bool = False
    headroom: int = 0
    footroom: int = 0

    @property
    def width(self) -> int:
        return self.columns * self.grid.column

    @property
    def height(self) -> int:
        return (self.rows + self.headroom) * self.grid.row

    @property
    def box(self) -> Box:
        return Box(0, 0, self.width, self.height)

    @property
    def lines(self) -> int:
        return (self.rows + self.headroom) * len(self.grid.tracks)

    @property
    def first_line(self) -> int:
        return -self.footroom * len(self.grid.tracks)

    def is_upside_down(self, row: int) -> bool:
        return (row + self.flipped) % 2 == 1
