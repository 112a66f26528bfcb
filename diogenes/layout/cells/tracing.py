"""From a net's pairs of nodes to wires and vias, with patches where they would leave a notch."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from diogenes.layout.geometry import Box
from diogenes.layout.grid import Grid, Node
from diogenes.layout.model import Cut, Patch, Route, Wire
from diogenes.layout.technology import CROSS, HIGH, LOW

_Neighbours = dict[Node, list[Node]]


def trace(pairs: Sequence[tuple[Node, Node]], ends: set[Node], grid: Grid) -> Route:
    neighbours: _Neighbours = defaultdict(list)
    for one, other in pairs:
        neighbours[one].append(other)
        neighbours[other].append(one)
    corners = {node for node, near in neighbours.items() if not _is_straight(node, near)} | ends
    route = Route()
    for node in sorted(corners):
        for ahead in neighbours[node]:
            if ahead.metal > node.metal:
                route.cuts.append(Cut(node.metal, grid.point(node)))
            elif ahead > node:
                while ahead not in corners:
                    ahead = max(neighbours[ahead])
                width = grid.technology.wire_width(node.metal)
                route.wires.append(Wire(node.metal, grid.point(node), grid.point(ahead), width))
        route.patches += _patches(node, neighbours, corners, grid)
    return route


def _is_straight(node: Node, near: list[Node]) -> bool:
    if len(near) != 2 or not near[0].metal == near[1].metal == node.metal:
        return False
    return near[0].line == near[1].line or near[0].column == near[1].column


def _patches(
    node: Node, neighbours: _Neighbours, corners: set[Node], grid: Grid
) -> Iterator[Patch]:
    """Two nets keep their distance, but the pads of one net may lie too close to each other."""
    metal, line, column = node
    if metal == HIGH:
        others = [Node(HIGH, line, column + step) for step in range(1, grid.high_reach + 1)]
        others = [other for other in others if other not in neighbours[node]]
    else:
        others = [Node(metal, line + 1, column)] if metal <= CROSS and grid.is_crowded else []
    found = [other for other in others if other in corners]
    if metal == CROSS and grid.is_crowded and _has_via(node, neighbours):
        # A pad is also too close to a jog that passes on the next line.
        beside = (Node(CROSS, line + step, column) for step in (-1, 1))
        passing = (other for other in beside if other in neighbours and other not in corners)
        found += [other for other in passing if other not in neighbours[node]]
    for other in found:
        if metal == LOW and not all(_has_via(end, neighbours) for end in (node, other)):
            continue
        half = grid.technology.pad(metal)[metal == LOW] // 2
        left, bottom, right, top = Box.between(grid.point(node), grid.point(other))
        if metal == HIGH:
            yield Patch(metal, Box(left, bottom - half, right, top + half))
        else:
            yield Patch(metal, Box(left - half, bottom, right + half, top))


def _has_via(node: Node, neighbours: _Neighbours) -> bool:
    return any(other.metal != node.metal for other in neighbours[node])
