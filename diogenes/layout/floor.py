"""The fold: where each site lies. Odd rows are mirrored, so the line snakes upwards."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from diogenes.common.errors import InputError
from diogenes.layout.geometry import Placement
from diogenes.layout.options import LayoutOptions

_MOST_COORDINATE = (1 << 31) - 1
_ASPECT_WEIGHT = 0.1  # a die that is off its aspect by a factor e is as bad as one 10% larger


@dataclass(frozen=True)
class Floor:
    """A row's switches start at its `base`, and their pins are `riser_top` above that.

    `west` and `east` are the margins beside the rows, and `origin` is the x of the fabric. The
    top of each row but the last is a `band` for the wires to the array's pins.
    """

    sites: int
    columns: int
    pitch: int
    row_height: int
    base: int
    riser_top: int
    west: int
    east: int
    origin: int = 0
    band: int = 0

    @property
    def rows(self) -> int:
        return -(-self.sites // self.columns)

    @property
    def width(self) -> int:
        return self.west + self.columns * self.pitch + self.east

    @property
    def height(self) -> int:
        return self.rows * self.row_height - self.band

    def y(self, row: int) -> int:
        return row * self.row_height + self.base

    def site(self, number: int) -> Placement:
        """The lower corner at which the line enters it. There are places beyond the last site."""
        row, column = divmod(number, self.columns)
        along = self.columns - column if row % 2 else column
        return Placement(
            self.origin + self.west + along * self.pitch, self.y(row), mirror_x=row % 2 == 1
        )

    def after(self, number: int) -> Placement:
        """The lower corner at which the line leaves a site."""
        at = self.site(number)
        return Placement(*at.point(self.pitch, 0), at.mirror_x)

    def row_from_west(self, row: int) -> range:
        """Its sites, and before them any empty places."""
        first = row * self.columns
        if row % 2:
            return range(first + self.columns - 1, first - 1, -1)
        return range(first, min(first + self.columns, self.sites))


def fold(sites: int, floor_for: Callable[[int], Floor], options: LayoutOptions) -> Floor:
    """The floor, among those for each number of columns, with a small area and the aspect asked."""

    def cost(floor: Floor) -> float:
        off = math.log(floor.width / floor.height / options.aspect_ratio)
        return math.log(floor.width * floor.height) + _ASPECT_WEIGHT * off**2 + _too_far(off)

    few = range(1, math.isqrt(sites) + 1) if options.fold else ()
    counts = sorted({sites, *few, *(-(-sites // rows) for rows in few)}, reverse=True)
    return min(map(floor_for, counts), key=cost)


def check_reach(floor: Floor) -> None:
    if max(floor.width, floor.height) > _MOST_COORDINATE:
        raise InputError(
            f"the layout is {floor.width / 1e6:,.0f} by {floor.height / 1e6:,.0f} mm, "
            "too large for the 32-bit coordinates of GDS",
            "fold the line, or use fewer or smaller sites, or set `layout: false`",
        )


def _too_far(off: float) -> float:
    """No saving of area buys an aspect that is off by more than half."""
    return 100 * max(abs(off) - math.log(1.5), 0)
