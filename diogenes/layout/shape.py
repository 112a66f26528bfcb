"""The shape of a switch under its PE, by the same rules for a floorplan and for cells.

The wires along the line set its least height. It is as wide as the PE before it grows taller.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from diogenes.fabric.model import Fabric
from diogenes.fabric.switch import Terminal
from diogenes.layout.grid import Frame, Grid, NoRoomError
from diogenes.layout.ports import Track, evenly, through_lines
from diogenes.layout.power import least_rows, open_columns, strap_margin
from diogenes.rtl.modules import Bit

DENSITY = 0.42
"""The share of a block that its gates may take."""
_FULLEST_TRACKS, _ROOMY = 0.9, 0.3  # a share of the tracks; the density under a wide PE
_COLUMNS_PER_RISER, _LEAST_COLUMNS, _TALLEST = 1.3, 72, 3
_GROWTH, _COLUMNS_PER_WIRE = 1.05, 1.4
_LARGE, _TANGLED = 6000, 24  # sites, and sites for each wire, of a switch that jams when dense
_WIDER, _TALLER = 1.7, 1.6
_EDGE_TRACKS = 4  # lost at the top and the bottom


def bundle_tracks(fabric: Fabric) -> list[Track]:
    """From the bottom up. A bit's wires that run one way lie together, as they feed one another."""
    tracks = []
    for bit in range(fabric.link_width):
        for eastward in (True, False):
            for page, slots in enumerate(fabric.bundles):
                for slot in range(slots):
                    west = fabric.word(Terminal("west", page, slot), "in" if eastward else "out")
                    east = fabric.word(Terminal("east", page, slot), "out" if eastward else "in")
                    if bit < west.width:
                        ends = (west.vector, west.low + bit), (east.vector, east.low + bit)
                        tracks.append(Track(*ends, eastward))
    return tracks


def riser_bits(fabric: Fabric) -> list[Bit]:
    """The pins under a PE, from the west."""
    bits = range(fabric.ports * fabric.link_width)
    return [("active", 0), *((way, bit) for way in ("tx", "rx") for bit in bits)]


def riser_count(fabric: Fabric) -> int:
    return 2 * fabric.ports * fabric.link_width + 1


def wires_across(fabric: Fabric) -> int:
    """The most that cross one row of a switch: risers, selects, and those within one bit."""
    within = fabric.line_wires // fabric.link_width
    return riser_count(fabric) + 2 * len(fabric.switch.selects) + within


def riser_room(fabric: Fabric, frame: Frame, pe_width: int) -> list[int]:
    """The columns that risers may take: every other if that is enough, and under the PE."""
    count, columns = riser_count(fabric), open_columns(frame)
    if len(columns) < count:
        raise NoRoomError
    under = sum(column < pe_width // frame.grid.column - 1 for column in columns)
    columns = columns[: max(under, round(_COLUMNS_PER_RISER * count))]
    return columns[:: 2 if len(columns) >= 2 * count else 1]


def riser_columns(fabric: Fabric, room: list[int]) -> dict[Bit, int]:
    bits = riser_bits(fabric)
    return dict(zip(bits, evenly(room, len(bits)), strict=True))


@dataclass(frozen=True)
class Demand:
    """What a switch holds: wires along and `across`, and gates of so many `sites`.

    `pitch` and `height` are the PE's.
    """

    grid: Grid
    tracks: int
    across: int
    sites: float
    pitch: int
    height: int
    rows: int = 1

    def frame(self) -> Frame:
        """The one that makes the smallest site."""
        grid, pe_columns = self.grid, self.grid.columns_over(self.pitch)
        per_row = len(through_lines(Frame(grid, 10, 0))) / 10
        lowest = max(-int(-self.tracks // (per_row * _FULLEST_TRACKS)), least_rows(grid), self.rows)
        lowest = max(lowest, -int(-(self.tracks + _EDGE_TRACKS) // per_row))
        narrowest = max(
            _COLUMNS_PER_WIRE * self.across + 2 * strap_margin(grid) + 4,
            _LEAST_COLUMNS * bool(grid.technology.cells),
        )

        def columns(rows: int, density: float = DENSITY) -> int:
            return grid.even(max(self.sites / rows / density + strap_margin(grid), narrowest))

        def area(rows: int) -> int:
            return max(columns(rows), pe_columns) * (rows * grid.row + self.height)

        tallest = grid.rows_over((_TALLEST * self.sites / DENSITY * grid.column * grid.row) ** 0.5)
        rows = min(range(lowest, max(tallest, lowest) + 1), key=area)
        return self._within_pitch(
            Frame(grid, rows, max(columns(rows), min(columns(rows, _ROOMY), pe_columns)))
        )

    def frames(self) -> Iterator[Frame]:
        """Ever larger, in whichever way costs less area, and at times in both."""
        frame, growth, tries = self.frame(), _GROWTH, 0
        if self.sites > _LARGE and self.sites > _TANGLED * self.tracks:
            # Each failure would take minutes, and small steps do not end it.
            columns = self.grid.even(frame.columns * _WIDER)
            frame = self._within_pitch(
                replace(frame, rows=int(frame.rows * _TALLER), columns=columns)
            )
            growth = _GROWTH**3
        while True:
            yield frame
            tries += 1
            if frame.width < self.pitch or tries > 1:
                wider = self.grid.even(frame.columns * growth**3)
                limit = self.grid.columns_over(self.pitch) if frame.width < self.pitch else wider
                frame = self._within_pitch(replace(frame, columns=min(wider, limit)))
            frame = replace(frame, rows=max(int(frame.rows * growth), frame.rows + 1))
            growth += (_GROWTH - 1) / 2

    def _within_pitch(self, frame: Frame) -> Frame:
        """Switches abut, or are well apart."""
        if 0 < self.pitch - frame.width < 4 * self.grid.gap:
            return replace(frame, columns=self.grid.columns_over(self.pitch))
        return frame
