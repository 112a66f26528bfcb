"""The power grid. Stripes on the top metal cross the straps of the blocks, and end on trunks."""

from collections.abc import Container, Iterable, Sequence

from diogenes.layout.geometry import Box, Placement
from diogenes.layout.grid import Frame, Grid
from diogenes.layout.model import Cut, LayoutCell, Patch, PinShape
from diogenes.layout.technology import POWER, RISER, Technology

_FIRST_STRAP, _STRAP_DISTANCE, _STACK_ROWS = 2, 240_000, 10
_STRIPE_DISTANCE = 40  # in widths of a stripe


def strap_pitch(grid: Grid) -> int:
    """The columns from the ground strap of a pair to the other."""
    cells = grid.technology.cells
    return (
        max(grid.columns_over(cells.strap_width + grid.technology.pitch(RISER)), 3) if cells else 0
    )


def strap_margin(grid: Grid) -> int:
    """The first column that is clear of the first pair of straps."""
    return _FIRST_STRAP + 2 * strap_pitch(grid)


def strap_columns(frame: Frame) -> list[tuple[int, int]]:
    """For each pair, the west column of the ground's strap and of the power's. Each has two."""
    grid, pitch = frame.grid, strap_pitch(frame.grid)
    last = max(frame.columns - 4 * pitch, _FIRST_STRAP + 1) if frame.rows and pitch else 0
    return [(c, c + pitch) for c in range(_FIRST_STRAP, last, grid.columns_over(_STRAP_DISTANCE))]


def open_columns(frame: Frame) -> list[int]:
    """Those where no block has a strap, so that ports may cross the top and the bottom."""
    period, margin = frame.grid.columns_over(_STRAP_DISTANCE), strap_margin(frame.grid)
    return [column for column in range(frame.columns - 2) if column % period >= margin]


def stack_lines(frame: Frame, taken: Container[int] = ()) -> list[int]:
    """The lines of the high metal on which vias climb from the straps. None is `taken`."""
    grid, per_row, chosen = frame.grid, len(frame.grid.tracks), []
    lines = [row * per_row + track for row in range(frame.rows) for track in grid.high_tracks]
    step = _STACK_ROWS * len(grid.high_tracks)
    for first in range(len(grid.high_tracks) // 2, len(lines) * bool(grid.technology.cells), step):
        chosen += [line for line in lines[first : first + step] if line not in taken][:1]
    return chosen


def stripe_size(technology: Technology) -> tuple[int, int]:
    """Their width and their pitch."""
    top = technology.metals[POWER]
    width = max(technology.cells.strap_width if technology.cells else 0, top.width)
    return width, technology.snap(width + top.spacing)


def least_rows(grid: Grid) -> int:
    """Those under one pair of stripes."""
    return grid.rows_over(2 * stripe_size(grid.technology)[1]) if grid.technology.cells else 1


def strap_height(frame: Frame) -> int:
    """A flipped frame starts a row below the stripes' own."""
    return max(frame.rows, least_rows(frame.grid) + frame.flipped) * frame.grid.row


def stripe_heights(technology: Technology, bottom: int, top: int) -> list[tuple[str, int]]:
    """The supply and the y of each stripe over a band."""
    width, pitch = stripe_size(technology)
    return [
        (net, y + number * pitch + pitch // 2)
        for y in range(bottom, top - 2 * pitch + 1, _STRIPE_DISTANCE * width)
        for number, net in enumerate(technology.supplies)
    ]


def straps_of(cell: LayoutCell, at: Placement, technology: Technology) -> list[PinShape]:
    return [
        PinShape(pin.net, pin.metal, at.box(pin.box), at.point(*pin.point))
        for pin in cell.pins
        if pin.net in technology.supplies and pin.metal == RISER
    ]


def trunks(grid: Grid, width: int, height: int) -> list[PinShape]:
    """A pair at each side. The west one is in line with the straps of a block at x = `grid.gap`."""
    technology, pins = grid.technology, []
    for number, net in enumerate(technology.supplies):
        inset = grid.gap + (_FIRST_STRAP + 1 + number * strap_pitch(grid)) * grid.column
        half = stripe_size(technology)[0] // 2
        for x in (inset, width - inset):
            pins.append(PinShape(net, RISER, Box(x - half, 0, x + half, height), (x, height // 2)))
    return pins


def lay_stripes(
    cell: LayoutCell,
    stripes: Iterable[tuple[str, int]],
    span: tuple[int, int],
    straps: Sequence[PinShape],
    technology: Technology,
) -> None:
    """Each stripe runs over the span of x, with a via wherever it crosses a strap of its supply."""
    half, via = stripe_size(technology)[0] // 2, technology.vias[RISER]
    room = via.size // 2 + max(via.below)
    for net, y in stripes:
        route = cell.route(net)
        route.patches.append(Patch(POWER, Box(span[0], y - half, span[1], y + half)))
        crossed = {
            strap.point[0]
            for strap in straps
            if strap.net == net and strap.box.bottom + room <= y <= strap.box.top - room
        }
        route.cuts += [Cut(RISER, (x, y)) for x in sorted(crossed) if span[0] < x < span[1]]
