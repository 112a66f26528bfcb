"""What the rows of a block have besides its gates: rails, straps, taps, decaps and fill.

Each supply has straps on the cross metal, which meet its rails and leave the other metals free.
A wider strap on the riser metal lies over each, and stacks of vias join the two.
"""

from itertools import groupby

import numpy as np

from diogenes.common.arrays import Ints
from diogenes.layout.cells.library import Library
from diogenes.layout.cells.placer import FIXED, FREE
from diogenes.layout.geometry import Box, Placement
from diogenes.layout.grid import Frame
from diogenes.layout.model import Cut, LayoutCell, Patch, PinShape, Placed, Wire
from diogenes.layout.power import strap_columns, strap_height
from diogenes.layout.technology import CROSS, HIGH, LOW, RISER

_EDGE_COLUMNS = 3  # no pin may shut a port in


def cell_at(frame: Frame, row: int, column: int, width: int, mirrored: bool = False) -> Placement:
    grid, upside_down = frame.grid, frame.is_upside_down(row)
    x, y = (column + width * mirrored) * grid.column, (row + upside_down) * grid.row
    return Placement(x, y, mirrored, upside_down)


def reserve(
    frame: Frame, library: Library, cell: LayoutCell, pairs: int | None, stacks: list[int]
) -> Ints:
    """Draw the rails, taps and so many pairs of straps. Returns which sites are FREE."""
    occupant = np.full((frame.rows, frame.columns), FREE)
    if not frame.rows:
        return occupant
    tap = library.tap
    step = max(library.cells.tap_distance // frame.grid.column - tap.width, 2 * tap.width)
    starts = [*range(0, frame.columns - 2 * tap.width + 1, step), frame.columns - tap.width]
    for row in range(frame.rows):
        for column in starts:
            cell.placed.append(Placed(tap.name, cell_at(frame, row, column, tap.width)))
            occupant[row, column : column + tap.width] = FIXED
    for row in range(frame.rows + 1):
        net, y = library.technology.supplies[frame.is_upside_down(row)], row * frame.grid.row
        half = library.cells.rail_width // 2
        cell.route(net).patches.append(Patch(LOW, Box(0, y - half, frame.width, y + half)))
    occupant[:, :_EDGE_COLUMNS] = occupant[:, -_EDGE_COLUMNS:] = FIXED
    for pair in strap_columns(frame)[:pairs]:
        for supply, column in enumerate(pair):
            _draw_strap(frame, library, cell, supply, column, [frame.grid.y(n) for n in stacks])
            occupant[:, column : column + 2] = FIXED
    return occupant


def _draw_strap(
    frame: Frame, library: Library, cell: LayoutCell, supply: int, column: int, stacks: list[int]
) -> None:
    grid, technology = frame.grid, library.technology
    route, xs = cell.route(net := technology.supplies[supply]), (grid.x(column), grid.x(column + 1))
    rails = [row * grid.row for row in range(frame.rows + 1) if frame.is_upside_down(row) == supply]
    across, along = (length // 2 for length in technology.pad(CROSS))
    low, high = min(rails + stacks) - along, max(rails + stacks) + along
    route.patches.append(Patch(CROSS, Box(xs[0] - across, low, xs[1] + across, high)))
    route.cuts += [Cut(LOW, (x, y)) for x in xs for y in rails]
    route.cuts += [Cut(metal, (x, y)) for metal in (CROSS, HIGH) for x in xs for y in stacks]
    width = technology.wire_width(HIGH)
    route.wires += [Wire(HIGH, (xs[0], y), (xs[1], y), width) for y in stacks]
    middle, half = sum(xs) // 2, library.cells.strap_width // 2
    strap = Box(middle - half, 0, middle + half, strap_height(frame))
    cell.pins.append(PinShape(net, RISER, strap, (middle, grid.row // 2)))


def fill(frame: Frame, library: Library, cell: LayoutCell, occupant: Ints) -> None:
    """Decaps wherever one fits, the widest first, and fill in what is left."""
    empty = occupant < 0
    for placed in cell.placed:
        if placed.cell == library.tap.name:
            row = placed.at.y // frame.grid.row - placed.at.mirror_y
            column = placed.at.x // frame.grid.column
            empty[row, column : column + library.tap.width] = False
    for row, sites in enumerate(empty.tolist()):
        column = 0
        for is_empty, run in groupby(sites):
            end = column + len(list(run))
            while is_empty and column < end:
                master = next(master for master in library.fillers if master.width <= end - column)
                cell.placed.append(Placed(master.name, cell_at(frame, row, column, master.width)))
                column += master.width
            column = end
