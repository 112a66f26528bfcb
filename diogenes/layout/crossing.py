"""Bundles that cross over the PE, which then stands beside its switch.

+----------------------------+    The PE hangs under the dock, upside down, so that its bottom
|            dock            |    edge still faces it. Without a dock it is upright, and the
+--------+  +--------------+ |    risers bend over to its west edge. A wire crosses on the high
|        |==|===== PE =====|=|    metal, or where the PE uses that, on the riser metal. Wires
| switch |  +--------------+ |    that find no room over the PE pass under it.
|        |===================|
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from diogenes.layout.escape import aligned_corner
from diogenes.layout.geometry import Box, Placement
from diogenes.layout.grid import Frame
from diogenes.layout.pe import PeShape
from diogenes.layout.ports import Track, through_lines
from diogenes.layout.power import stripe_size
from diogenes.layout.technology import HIGH, POWER, RISER


@dataclass(frozen=True)
class Crossing:
    """All is measured from the top of the switch's east side, and so is mostly negative.

    `seat` is the PE's corner, and `rows` are those of the switch that have the PE beside them.
    `metals` has the one on which each line may cross. Risers bend in `hook` rows over the switch.
    """

    pe: PeShape
    seat: Placement
    rows: int
    metals: Mapping[int, int]
    hook: int

    @property
    def _first_line(self) -> int:
        return -self.rows * len(self.pe.grid.tracks)

    @property
    def is_even(self) -> bool:
        """Whether every line of the high metal may cross."""
        return len(self.metals) == self.rows * len(self.pe.grid.high_tracks)

    def lines(self, frame: Frame) -> list[tuple[int, int]]:
        """Those of a switch with this frame that reach the next, each with its metal."""
        return [
            (line, metal)
            for line, metal in through_lines(frame)
            if line - frame.lines < self._first_line
            or (metal == HIGH and line - frame.lines in self.metals)
        ]

    def metal(self, track: Track, frame: Frame) -> int | None:
        """That on which it crosses the PE, if it does."""
        return self.metals.get(track.line - frame.lines)

    def allows_stripe(self, y: int) -> bool:
        """Whether one of the fabric's own may pass at this height."""
        pe, (width, pitch) = self.pe, stripe_size(self.pe.grid.technology)
        taken = [box for box, _ in _shapes(pe, POWER)]
        taken += [Box.around(0, height, 0, width) for _, height in pe.power.stripes]
        reach = pitch - width // 2
        return not any(
            box.bottom - reach < y < box.top + reach for box in map(self.seat.box, taken)
        )


def crossing_of(pe: PeShape, risers: int, has_dock: bool) -> Crossing | None:
    """None if the PE leaves no line free, or is too wide to cross without a relay."""
    grid, technology, per_row = pe.grid, pe.grid.technology, len(pe.grid.tracks)
    if technology.cells and pe.pitch > technology.cells.reach:
        return None
    hook = 0 if has_dock else (risers + 1) // per_row + 1
    if hook * grid.row > pe.height:
        return None
    seat = Placement(grid.gap, hook * grid.row - pe.height)
    if has_dock:
        # Under the dock lie a row for its ties, one for its wires, and one for a macro's pins.
        seat = Placement(grid.gap, -grid.row, mirror_y=True)
    if pe.abstract:
        west = grid.gap + pe.channel("west") * grid.column
        seat = aligned_corner(pe, Placement(west, -2 * grid.row, mirror_y=True))
    rows = grid.rows_over(grid.gap - seat.box(pe.box).bottom) + pe.top_rows
    lines = [line for line in range(-rows * per_row, 0) if line % per_row in grid.high_tracks]
    metals: dict[int, int] = {}
    for metal in (RISER, HIGH):
        bands = list(_bands(pe, metal, seat))
        free = (n for n in lines if not any(low < grid.y(n) < high for low, high in bands))
        metals |= dict.fromkeys(free, metal)
    is_useful = len(metals) > (pe.top_rows + 4) * len(grid.high_tracks)  # over more than its rims
    return Crossing(pe, seat, rows, metals, hook) if is_useful else None


def _shapes(pe: PeShape, metal: int) -> Iterator[tuple[Box, bool]]:
    """What the PE has on a metal, and whether that is a pin which a wire must reach."""
    if metal < pe.metals:
        yield pe.box, False
    if not pe.abstract:
        return
    layer = pe.grid.technology.metals[metal].name
    shapes = [*pe.abstract.obstacles, *(s for pin in pe.abstract.pins.values() for s in pin)]
    yield from ((box, False) for on, box in shapes if on == layer)
    yield from ((pin.box, True) for pin in pe.pins.values() if pin.metal == metal)


def _bands(pe: PeShape, metal: int, seat: Placement) -> set[tuple[int, int]]:
    """The heights between which no wire may cross on this metal."""
    technology, bands = pe.grid.technology, set()
    for box, is_wired in _shapes(pe, metal):
        room = technology.spacing(metal, box) + technology.wire_width(metal) // 2
        _, bottom, _, top = seat.box(box).grown(room + pe.grid.row * is_wired)
        bands.add((bottom, top))
    return bands
