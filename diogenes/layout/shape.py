"""The shape of a switch, by the same rules for a floorplan and for cells.

Under its PE, the wires along the line set its least height, and it is as wide as the PE before it
grows taller. Beside a PE that they may cross, it is as tall as the PE, and as narrow as it can be.
"""

import math
from dataclasses import dataclass, replace

from diogenes.fabric.model import Fabric
from diogenes.fabric.switch import Terminal
from diogenes.layout.crossing import Crossing
from diogenes.layout.grid import Frame, NoRoomError
from diogenes.layout.pe import PeShape
from diogenes.layout.ports import Track, evenly, lines_per_row, through_lines
from diogenes.layout.power import least_rows, open_columns, strap_margin
from diogenes.layout.technology import HIGH, LOW
from diogenes.rtl.modules import Bit

DENSITY = 0.42
"""The share of a block that its gates may take."""
_FULLEST_TRACKS, _ROOMY = 0.9, 0.3  # a share of the tracks; the density under a wide PE
_COLUMNS_PER_RISER, _LEAST_COLUMNS, _TALLEST = 1.3, 72, 3
_COLUMNS_PER_WIRE, _TALL_COLUMNS_PER_WIRE = 1.4, 0.75
_GROWTH, _AIMED_TRIES = 0.05, 3
_WORTH_CROSSING = 0.97  # of the area without
_EDGE_TRACKS = 4  # lost at the top and the bottom


def bundle_tracks(fabric: Fabric, bits: range | None = None) -> list[Track]:
    """From the bottom up. A bit's wires that run one way lie together, as they feed one another."""
    tracks = []
    for bit in bits or range(fabric.link_width):
        for eastward in (True, False):
            for page, slots in enumerate(fabric.bundles):
                for slot in range(slots):
                    west = fabric.word(Terminal("west", page, slot), "in" if eastward else "out")
                    east = fabric.word(Terminal("east", page, slot), "out" if eastward else "in")
                    if bit < west.width:
                        ends = (west.vector, west.low + bit), (east.vector, east.low + bit)
                        tracks.append(Track(*ends, eastward))
    return tracks


def port_words(fabric: Fabric) -> list[Bit]:
    """The lowest bit of each word of `tx` and `rx`."""
    return [(way, port * fabric.link_width) for way in ("tx", "rx") for port in range(fabric.ports)]


def riser_bits(fabric: Fabric) -> list[Bit]:
    """The pins under a PE, from the west."""
    bits = range(fabric.ports * fabric.link_width)
    return [("active", 0), *((way, bit) for way in ("tx", "rx") for bit in bits)]


def riser_count(fabric: Fabric) -> int:
    return 2 * fabric.ports * fabric.link_width + 1


def wire_columns(fabric: Fabric, is_tall: bool) -> float:
    """For what crosses a row of a switch: risers, selects, and the wires within one bit.

    In a tall one the cells lie far apart, and leave most of the tracks free.
    """
    within = fabric.line_wires // fabric.link_width
    wires = riser_count(fabric) + 2 * len(fabric.switch.selects) + within
    return max(
        wires * (_TALL_COLUMNS_PER_WIRE if is_tall else _COLUMNS_PER_WIRE), riser_count(fabric)
    )


def riser_room(fabric: Fabric, frame: Frame, reach: int) -> list[int]:
    """The columns that risers may take: every other if that is enough, and within this reach."""
    count, columns = riser_count(fabric), open_columns(frame)
    if len(columns) < count:
        raise NoRoomError(rows=0, columns=count / len(columns))
    under = sum(column < reach // frame.grid.column - 1 for column in columns)
    columns = columns[: max(under, round(_COLUMNS_PER_RISER * count))]
    return columns[:: 2 if len(columns) >= 2 * count else 1]


def riser_columns(fabric: Fabric, room: list[int]) -> dict[Bit, int]:
    bits = riser_bits(fabric)
    return dict(zip(bits, evenly(room, len(bits)), strict=True))


@dataclass(frozen=True)
class Demand:
    """What a switch holds: `tracks` along it, gates of so many `sites`, and `columns` of wires.

    It has so many `rows` at least. One of several `slices` grows by two rows in each.
    """

    pe: PeShape
    crossing: Crossing | None
    tracks: int
    columns: float
    sites: float
    rows: int = 1
    slices: int = 0

    def pitch(self, frame: Frame) -> int:
        if not self.crossing:
            return max(self.pe.pitch, frame.width)
        beside = frame.width + frame.grid.gap + self.crossing.pe.pitch
        return max(beside, self.pe.with_outlets(0))

    def height(self, frame: Frame) -> int:
        """That of the switch and the PE together."""
        beyond = self.crossing.hook * frame.grid.row if self.crossing else self.pe.height
        return frame.height + beyond

    def area(self, frame: Frame) -> int:
        return self.pitch(frame) * self.height(frame)

    def riser_reach(self, frame: Frame) -> int:
        """Risers had best lie west of this."""
        return frame.width if self.crossing else self.pe.width

    def lines(self, frame: Frame) -> list[tuple[int, int]]:
        """Those that the tracks may take in the switch, or in a slice of it."""
        if self.crossing and not self.slices:
            return self.crossing.lines(frame)
        return through_lines(frame, [HIGH] if self.crossing else [LOW, HIGH])

    def frame(self) -> Frame:
        """The one that makes the smallest site."""
        grid, lowest = self.pe.grid, self._least_rows()
        narrowest = max(
            self.columns + 2 * strap_margin(grid) + 4, _LEAST_COLUMNS * bool(grid.technology.cells)
        )

        def of(rows: int, density: float = DENSITY) -> Frame:
            columns = max(self.sites / rows / density + strap_margin(grid), narrowest)
            return Frame(grid, rows, grid.even(columns))

        tallest = grid.rows_over((_TALLEST * self.sites / DENSITY * grid.column * grid.row) ** 0.5)
        frame = min(map(of, range(lowest, max(tallest, lowest) + 1)), key=self.area)
        roomy = min(of(frame.rows, _ROOMY).columns, self._free_columns)
        return self._within_pitch(replace(frame, columns=max(frame.columns, roomy)))

    def grown(self, frame: Frame, error: NoRoomError, tries: int) -> Frame:
        """Larger in the way that it fell short, and after a few tries in both."""
        least, is_stubborn = 1 + _GROWTH * (tries + 2) / 2, tries >= _AIMED_TRIES
        taller, wider, rows = error.rows, error.columns, frame.rows
        if taller > 1 or taller >= wider or is_stubborn:
            rows = max(int(rows * max(taller, least)), rows + max(2 * self.slices, 1))
        if wider >= 1 or wider > taller or is_stubborn:
            columns = frame.columns * max(wider, least**2)
        else:
            # Wires along it set the height, so the cells may no longer need all of its width.
            for_cells = replace(self, rows=rows, sites=self.sites * least**3).frame().columns
            columns = min(frame.columns, max(for_cells, frame.columns * wider, self._free_columns))
        if frame.columns < self._free_columns:
            columns = min(columns, self._free_columns)
        return self._within_pitch(replace(frame, rows=rows, columns=frame.grid.even(columns)))

    @property
    def _free_columns(self) -> int:
        return 0 if self.crossing else self.pe.grid.columns_over(self.pe.pitch)

    def _least_rows(self) -> int:
        grid, crossing = self.pe.grid, self.crossing
        metals = [HIGH] if crossing and self.slices else [LOW, HIGH]
        per_row = lines_per_row(grid, metals)
        lines = max(self.tracks / _FULLEST_TRACKS, self.tracks + _EDGE_TRACKS)
        if not crossing:
            return max(math.ceil(lines / per_row), least_rows(grid), self.rows)
        over = len(crossing.lines(Frame(grid, crossing.rows, 0)))
        under = max(math.ceil((lines - over) / per_row), least_rows(grid))
        return max(crossing.rows + under, self.rows)

    def _within_pitch(self, frame: Frame) -> Frame:
        """Switches abut, or are well apart."""
        if 0 < self._free_columns - frame.columns < 4 * frame.grid.gap // frame.grid.column:
            return replace(frame, columns=self._free_columns)
        return frame


def pays_to_cross(under: Demand, beside: Demand) -> bool:
    return beside.area(beside.frame()) < _WORTH_CROSSING * under.area(under.frame())
