"""Placement by simulated annealing, on the sites of the rows, legal after every move.

A move slides or mirrors a cell, or exchanges two stretches of row that are equally long. The cost
is the nets' bounding boxes, with charges for regions that are too full of cells, and for
stretches of the line that too many wires cross.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from diogenes.common.arrays import Ints
from diogenes.common.compiled import compiled

FREE, FIXED = -1, -2
ROW, COLUMN, MIRRORED = range(3)
REGION_ROWS, REGION_COLUMNS = 2, 24
_STAGES, _LAST_TEMPERATURE, _LONGEST_STRETCH, _MIRRORING = 50, 0.25, 32, 0.1
_COST, _RISE, _FIRST, _LAST = range(4)  # of a net: its rows of wire across, and its regions
_JAM, _PIN_RISE = 20.0, 0.4
Floats = NDArray[np.float64]


class Puzzle(NamedTuple):
    """Pins are listed net by net. A net's `anchors` are the box of its fixed ends."""

    widths: Ints
    pin_offsets: Ints
    pin_cells: Ints
    pin_sites: Ints
    net_offsets: Ints
    cell_nets: Ints
    anchors: Floats  # in columns and rows
    weights: Floats
    row_cost: float
    roomy: int  # the sites of a region that may be taken at no charge
    crowding: float  # the cost, in columns of wire, of the square of its excess
    climbable: float  # the rows of wire that may cross a column of regions at no charge


@compiled
def free_spot(occupant: Ints, row: int, column: int, width: int) -> tuple[int, int]:
    """The nearest row and column with room for a cell, or (-1, -1)."""
    rows, columns = occupant.shape
    best, spot = 1 << 40, (-1, -1)
    for step in range(2 * rows):
        rise = (step + 1) // 2
        here, run = row + (rise if step % 2 else -rise), 0
        if 6 * rise >= best:
            break
        if not 0 <= here < rows:
            continue
        for end in range(max(column - best, 0), columns):
            run = run + 1 if occupant[here, end] == FREE else 0
            distance = 6 * rise + abs(end + 1 - width - column)
            if run >= width and distance < best:
                best, spot = distance, (here, end + 1 - width)
            elif end - width - column > best:
                break
    return spot


@compiled
def anneal(puzzle: Puzzle, spots: Ints, occupant: Ints, moves: int, heat: float, seed: int) -> None:
    """Improve `spots`: the ROW, COLUMN and whether MIRRORED of each cell."""
    np.random.seed(seed)
    rows, columns = occupant.shape
    taken = np.zeros((rows // REGION_ROWS + 1, columns // REGION_COLUMNS + 1), np.int64)
    nets = len(puzzle.weights)
    spans, climbing = np.zeros((nets, 4)), np.zeros(taken.shape[1])
    for cell in range(len(spots)):
        _occupy(puzzle, spots, taken, cell, 1)
    for net in range(nets):
        _measure(puzzle, spots, net, spans)
        _climb(puzzle, climbing, spans, net, 1)
    fresh, seen, touched = spans.copy(), np.full(nets, -1), np.zeros(nets, np.int64)
    move, before = np.zeros((2 * _LONGEST_STRETCH, 4), np.int64), climbing.copy()
    reach, tries = 4.0 * heat, moves // _STAGES
    for stage in range(_STAGES):
        temperature = heat * (_LAST_TEMPERATURE / heat) ** (stage / (_STAGES - 1))
        accepted = 0
        for attempt in range(stage * tries, (stage + 1) * tries):
            count = _propose(puzzle, spots, occupant, reach, move)
            if not count:
                continue
            change, changed = _exchange(puzzle, spots, taken, move, count), 0
            for entry in range(count):
                cell = move[entry, 3]
                for index in range(puzzle.net_offsets[cell], puzzle.net_offsets[cell + 1]):
                    net = puzzle.cell_nets[index]
                    if seen[net] != attempt:
                        seen[net], touched[changed] = attempt, net
                        changed += 1
                        _measure(puzzle, spots, net, fresh)
                        change += fresh[net, _COST] - spans[net, _COST]
                        change += _climb(puzzle, climbing, spans, net, -1)
                        change += _climb(puzzle, climbing, fresh, net, 1)
            is_refused = change > -temperature * np.log(1 - np.random.random())
            for region in range(len(climbing)):
                if is_refused:
                    climbing[region] = before[region]
                before[region] = climbing[region]
            if is_refused:
                _exchange(puzzle, spots, taken, move, count)
                continue
            accepted += 1
            for index in range(changed):
                for field in range(4):
                    spans[touched[index], field] = fresh[touched[index], field]
            for entry in range(2 * count):
                cell = move[entry % count, 3]
                spot = move[entry] if entry < count else spots[cell]
                for column in range(spot[COLUMN], spot[COLUMN] + puzzle.widths[cell]):
                    occupant[spot[ROW], column] = FREE if entry < count else cell
        # Keep moves short enough that a fair share is accepted.
        reach = min(max(reach * (0.75 + accepted / tries), 10.0), 4.0 * heat + 10)


@compiled
def _propose(puzzle: Puzzle, spots: Ints, occupant: Ints, reach: float, move: Ints) -> int:
    """Fill `move` with new spots, each followed by its cell, and return their number."""
    rows, columns = occupant.shape
    cell = np.random.randint(len(spots))
    row, start, width = spots[cell, ROW], spots[cell, COLUMN], puzzle.widths[cell]
    move[0, ROW], move[0, COLUMN], move[0, MIRRORED], move[0, 3] = row, start, spots[cell, 2], cell
    if np.random.random() < _MIRRORING:
        move[0, MIRRORED] ^= 1
        return 1
    across, along = min(int(reach / 6), rows - 1), min(int(reach), columns)
    other = row + np.random.randint(-across, across + 1)
    shift, end = np.random.randint(-along, along + 1), start + width
    if not (0 <= other < rows and start + shift > 0 and end + shift < columns):
        return 0
    if other == row and abs(shift) < width:
        for column in range(start + shift, end + shift):
            if occupant[row, column] != FREE and occupant[row, column] != cell:
                return 0
        move[0, COLUMN] += shift
        return 1
    # The first and the last column are FIXED, so neither stretch can grow out of its row.
    while _cuts(occupant, row, start) or _cuts(occupant, other, start + shift):
        start -= 1
    while _cuts(occupant, row, end) or _cuts(occupant, other, end + shift):
        end += 1
    if end - start > _LONGEST_STRETCH or (other == row and abs(shift) < end - start):
        return 0
    count = 0
    for source, target, offset, by in ((row, other, 0, shift), (other, row, shift, -shift)):
        for column in range(start + offset, end + offset):
            cell = occupant[source, column]
            if cell == FIXED:
                return 0
            if cell != FREE and spots[cell, COLUMN] == column:
                move[count, ROW], move[count, COLUMN] = target, column + by
                move[count, MIRRORED], move[count, 3] = spots[cell, MIRRORED], cell
                count += 1
    return count


@compiled
def _cuts(occupant: Ints, row: int, column: int) -> bool:
    """Whether the west edge of this site is inside a cell."""
    return bool(occupant[row, column] >= 0 and occupant[row, column] == occupant[row, column - 1])


@compiled
def _exchange(puzzle: Puzzle, spots: Ints, taken: Ints, move: Ints, count: int) -> float:
    """Make the move, leave its undoing in its place, and return the change in crowding."""
    change = 0.0
    for entry in range(count):
        cell = move[entry, 3]
        change += _occupy(puzzle, spots, taken, cell, -1)
        for field in range(3):
            spots[cell, field], move[entry, field] = move[entry, field], spots[cell, field]
        change += _occupy(puzzle, spots, taken, cell, 1)
    return change


@compiled
def _occupy(puzzle: Puzzle, spots: Ints, taken: Ints, cell: int, sign: int) -> float:
    row = spots[cell, ROW] // REGION_ROWS
    column = (spots[cell, COLUMN] + puzzle.widths[cell] // 2) // REGION_COLUMNS
    before = max(taken[row, column] - puzzle.roomy, 0)
    taken[row, column] += sign * puzzle.widths[cell]
    return float(puzzle.crowding * (max(taken[row, column] - puzzle.roomy, 0) ** 2 - before**2))


@compiled
def _climb(puzzle: Puzzle, climbing: Floats, spans: Floats, net: int, sign: int) -> float:
    """Add a net's wire across the rows to the regions that it spans, and return the charge."""
    first, last, change = int(spans[net, _FIRST]), int(spans[net, _LAST]), 0.0
    for region in range(first, last + 1):
        change -= max(climbing[region] - puzzle.climbable, 0) ** 2
        climbing[region] += sign * spans[net, _RISE] / (last + 1 - first)
        change += max(climbing[region] - puzzle.climbable, 0) ** 2
    return _JAM * change / puzzle.climbable


@compiled
def _measure(puzzle: Puzzle, spots: Ints, net: int, spans: Floats) -> None:
    left, bottom = puzzle.anchors[net, 0], puzzle.anchors[net, 1]
    right, top = puzzle.anchors[net, 2], puzzle.anchors[net, 3]
    west, east = 1 << 30, 0
    for pin in range(puzzle.pin_offsets[net], puzzle.pin_offsets[net + 1]):
        cell, site = puzzle.pin_cells[pin], puzzle.pin_sites[pin]
        x = spots[cell, COLUMN] + (
            puzzle.widths[cell] - 1 - site if spots[cell, MIRRORED] else site
        )
        y, west, east = spots[cell, ROW], min(west, x), max(east, x)
        left, bottom, right, top = min(left, x), min(bottom, y), max(right, x), max(top, y)
    spans[net, _COST] = puzzle.weights[net] * (right - left + puzzle.row_cost * (top - bottom))
    pins = puzzle.pin_offsets[net + 1] - puzzle.pin_offsets[net]
    spans[net, _RISE] = top - bottom + _PIN_RISE * pins
    spans[net, _FIRST], spans[net, _LAST] = west // REGION_COLUMNS, east // REGION_COLUMNS
