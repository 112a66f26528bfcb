"""The search for one net's tree, by A*. Nodes are numbered by metal, line and column."""

import heapq
import math
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from diogenes.common.arrays import Ints
from diogenes.common.compiled import compiled
from diogenes.layout.grid import Grid
from diogenes.layout.technology import CROSS, HIGH, LOW, RISER

FREE, BLOCKED = 0, -1
ALONG = 10  # the cost of one column of wire, to which the others compare
_LATTICE_TOLL = 4  # else two nets cross on the riser metal, at one fresh node after another
_BRIDGE_REACH = 12  # in lines and in columns
_VIA, _JOG, _ASKEW, _GREED, _NODE_BITS = 22, 14, 1, 1.15, 31


class Maze(NamedTuple):
    """`owner` is FREE, BLOCKED, or the one net, counted from 1, that may use a node.

    `load` counts the nets that are on a node or too near to it. No via fits on a `cramped` one.
    """

    owner: NDArray[np.int32]
    cramped: NDArray[np.bool_]
    load: NDArray[np.int16]
    history: NDArray[np.int16]
    distance: NDArray[np.int32]
    previous: NDArray[np.int32]
    visit: NDArray[np.int32]
    visits: Ints  # one number: the mark of the latest search
    columns: int
    lines: int
    across: int  # the cost of one line of wire
    cross_reach: int
    high_reach: int


class Search(NamedTuple):
    """The net stays on metals up to `ceiling`, and within `margin` nodes of its ends' box."""

    net: int
    toll: float
    ceiling: int
    margin: int


def cheapest_bridge(maze: Maze, grid: Grid, end: int, toll: float) -> list[int]:
    """Nodes near an end that go up from the high metal, across to its next line, and down."""
    plane, per_row = maze.columns * maze.lines, len(grid.tracks)
    line, column = divmod(end % plane, maze.columns)
    near = range(max(line - _BRIDGE_REACH, 0), min(line + _BRIDGE_REACH, maze.lines))
    lines = [n for n in near if n % per_row in grid.high_tracks]
    columns = range(max(column - _BRIDGE_REACH, 0), min(column + _BRIDGE_REACH, maze.columns))
    best, least = [], math.inf
    for ends, x in product(pairwise(lines), [x for x in columns if x % grid.riser_step == 0]):
        span = [RISER * plane + y * maze.columns + x for y in range(ends[0], ends[1] + 1)]
        span = span if abs(ends[0] - line) <= abs(ends[1] - line) else span[::-1]
        nodes = [span[0] - plane, *span, span[-1] - plane]
        vias = [*nodes[:2], *nodes[-2:]]
        if maze.cramped[vias].any() or maze.owner[nodes].any():
            continue
        crowding = (ALONG + maze.history[nodes]) * (1 + toll * maze.load[nodes])
        if (cost := crowding.sum() + _remaining(maze, end, nodes[0])) < least:
            best, least = nodes, cost
    return best


@compiled
def claim(maze: Maze, nodes: Ints, sign: int) -> None:
    """Add a net to the load, or take it off."""
    maze.visits[0] += 1
    plane = maze.columns * maze.lines
    for node in nodes:
        metal = node // plane
        reach = maze.cross_reach if metal == CROSS else maze.high_reach if metal == HIGH else 0
        for step in range(-reach, reach + 1):
            near = node + step * (maze.columns if metal == CROSS else 1)
            if near // plane == metal and maze.visit[near] != maze.visits[0]:
                maze.visit[near] = maze.visits[0]
                maze.load[near] += sign


@compiled
def grow(maze: Maze, search: Search, start: Ints, ends: Ints) -> Ints:
    """Join `ends` to the nodes `start`, nearest first. Returns pairs of nodes, or one of -1."""
    columns, lines = maze.columns, maze.lines
    tree, pairs = [node for node in start], [0][:0]  # noqa: C416 (numba needs the loop)
    window = np.array([columns, lines, 0, 0])
    for node in np.concatenate((start, ends)):
        column, line = node % columns, node // columns % lines
        window[0], window[1] = min(window[0], column), min(window[1], line)
        window[2], window[3] = max(window[2], column), max(window[3], line)
    window[:2] = np.maximum(window[:2] - search.margin, 0)
    window[2] = min(window[2] + search.margin, columns - 1)
    window[3] = min(window[3] + search.margin, lines - 1)
    gaps, latest = np.full(len(ends), 1 << 40), start[0]
    for _ in range(len(ends)):
        for end in range(len(ends)):
            if gaps[end] < 1 << 41:
                gaps[end] = min(gaps[end], _remaining(maze, latest, ends[end]))
        nearest = gaps.argmin()
        latest, gaps[nearest] = ends[nearest], 1 << 41
        if not _reach(maze, search, tree, latest, window):
            return np.full((1, 2), -1)
        step: int = latest
        while maze.previous[step] >= 0:
            tree.append(step)
            pairs.append(step)
            step = maze.previous[step]
            pairs.append(step)
    return np.array(pairs).reshape(-1, 2)


@compiled
def _reach(maze: Maze, search: Search, tree: list[int], goal: int, window: Ints) -> bool:
    """Leave the cheapest way back from `goal` to the tree in `previous`."""
    maze.visits[0] += 2
    opened, closed = maze.visits[0] - 1, maze.visits[0]
    columns, plane = maze.columns, maze.columns * maze.lines
    owner, cramped, visit, distance = maze.owner, maze.cramped, maze.visit, maze.distance
    previous, load, history = maze.previous, maze.load, maze.history
    goal_metal, goal_line, goal_column = goal // plane, goal % plane // columns, goal % columns
    frontier = [_remaining(maze, node, goal) << _NODE_BITS | node for node in tree]
    heapq.heapify(frontier)
    for node in tree:
        visit[node], distance[node], previous[node] = opened, 0, -1
    while frontier:
        node = heapq.heappop(frontier) & ((1 << _NODE_BITS) - 1)
        if node == goal:
            return True
        if visit[node] == closed:
            continue
        visit[node] = closed
        metal = node // plane
        line = (node - metal * plane) // columns
        column = node - metal * plane - line * columns
        for move in range(6):
            sign = move % 2 * 2 - 1
            z, y, x = metal, line, column
            if move < 2:
                x, cost = x + sign, ALONG + _JOG * (metal == CROSS) + _ASKEW * (metal > HIGH)
                allowed = window[0] <= x <= window[2]
            elif move < 4:
                y, cost = y + sign, maze.across + _JOG * (metal == LOW)
                allowed = metal % 2 == 1 or (metal == LOW and maze.cross_reach > 0)
                allowed = allowed and window[1] <= y <= window[3]
            else:
                # Two vias on one another would leave too small a piece of the high metal.
                stacked = metal == HIGH and previous[node] == node - sign * plane
                z, cost = z + sign, _VIA
                allowed = 0 <= z <= search.ceiling and not stacked and not cramped[node]
            ahead = z * plane + y * columns + x
            if not allowed or visit[ahead] == closed or (move >= 4 and cramped[ahead]):
                continue
            if owner[ahead] != FREE and owner[ahead] != search.net:
                continue
            toll = search.toll * load[ahead] * (_LATTICE_TOLL if z > HIGH else 1)
            total = distance[node] + int((cost + history[ahead]) * (1 + toll))
            if visit[ahead] != opened or total < distance[ahead]:
                visit[ahead], distance[ahead], previous[ahead] = opened, total, node
                rest = ALONG * abs(x - goal_column) + maze.across * abs(y - goal_line)
                total += int(_GREED * (rest + _VIA * abs(z - goal_metal)))
                heapq.heappush(frontier, total << _NODE_BITS | ahead)
    return False


@compiled
def _remaining(maze: Maze, node: int, goal: int) -> int:
    columns, lines = maze.columns, maze.lines
    rest = ALONG * abs(node % columns - goal % columns)
    rest += maze.across * abs(node // columns % lines - goal // columns % lines)
    return int(_GREED * (rest + _VIA * abs(node // columns // lines - goal // columns // lines)))
