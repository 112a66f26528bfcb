"""Finding the grid in a graph, whatever its vertices and ports are called.

By shape: any product of paths and rings, such as a mesh, cylinder, torus or hypercube, and flat
grids with six or eight neighbours. The degrees and counts leave few shapes; each is built and
compared. By ports: if each pair of ports is a step along one axis, the steps give coordinates, even
where vertices or links are missing.
"""

from collections.abc import Iterator
from itertools import chain, combinations, product
from math import isqrt, prod
from typing import NamedTuple, Self

import numpy as np

from diogenes.book.orders import breadth_first
from diogenes.common.arrays import Ints, ints, inverse, row_numbers
from diogenes.graphs.graph import Graph
from diogenes.graphs.isomorphism import eccentricity, find_isomorphism

_SIX_NEIGHBOURS = ((0, 1), (1, 0), (1, -1))
_EIGHT_NEIGHBOURS = (*_SIX_NEIGHBOURS, (1, 1))
_MOST_AXES = 22  # the largest hypercube within the limits
_LEAST_FILL = 1 / 2  # of its box, for a grid with holes
_WHOLE = 0.9  # of the links
_COMMON_PAIRS = 4


class Axis(NamedTuple):
    side: int
    wraps: bool

    @property
    def reach(self) -> int:
        return self.side // 2 if self.wraps else self.side - 1


class Lattice(NamedTuple):
    """Each vertex has a row of `points`, with a coordinate from 0 for each axis.

    A whole lattice lacks few links and has no others, so that no order is better than its rows.
    """

    axes: tuple[Axis, ...]
    points: Ints
    is_whole: bool = True


class _Stencil(NamedTuple):
    """Each point has a link for each of the `moves` that stays inside."""

    axes: tuple[Axis, ...]
    moves: tuple[tuple[int, ...], ...]

    @classmethod
    def plain(cls, axes: tuple[Axis, ...]) -> Self:
        """One step along each axis."""
        return cls(axes, tuple(map(tuple, np.eye(len(axes), dtype=int).tolist())))

    @property
    def links(self) -> int:
        return sum(
            prod(a.side - (d != 0 and not a.wraps) for a, d in zip(self.axes, move, strict=True))
            for move in self.moves
        )

    def build(self) -> tuple[Graph, Ints]:
        """The graph, and the point of each vertex."""
        sides, wraps = (np.array(column) for column in zip(*self.axes, strict=True))
        points = np.indices(sides.tolist()).reshape(len(sides), -1).T
        edges = []
        for move in self.moves:
            there = points + move
            inside = np.flatnonzero((wraps | (there >= 0) & (there < sides)).all(axis=1))
            edges.append((inside, np.ravel_multi_index(there[inside].T, sides, mode="wrap")))
        return Graph(("",) * len(points), ints(np.hstack(edges).T)), points


def by_shape(graph: Graph) -> Lattice | None:
    """The grid that a connected graph is, if parallel links count as one."""
    simple = graph.simple()[0]
    for shape in _shapes(simple):
        if shape.links == simple.m:
            model, points = shape.build()
            if (vertices := find_isomorphism(model, simple)) is not None:
                return Lattice(shape.axes, points[inverse(vertices)])
    return None


def _shapes(graph: Graph) -> Iterator[_Stencil]:
    """Two sides of 2 are found as one ring of 4, which needs fewer slots."""
    most, least = graph.max_degree, int(graph.degrees.min())
    count, pair = divmod(most, 2)
    if least and most - least <= count <= _MOST_AXES and not (pair and graph.n % 2):
        reach = eccentricity(graph, int(graph.degrees.argmin()))
        for rest in _axes(graph.n >> pair, count, most - least, Axis(3, False)):
            axes = (Axis(2, False),) * pair + rest
            if sum(axis.reach for axis in axes) == reach:
                yield _Stencil.plain(axes)
    for moves in (_SIX_NEIGHBOURS, _EIGHT_NEIGHBOURS) if most <= 8 else ():
        for rows, wraps in product(_divisors(graph.n), product((False, True), repeat=2)):
            axes = Axis(rows, wraps[0]), Axis(graph.n // rows, wraps[1])
            if rows >= 2 and all(axis.side >= 3 for axis in axes if axis.wraps):
                yield _Stencil(axes, moves)


def _axes(n: int, count: int, open_ended: int, least: Axis) -> Iterator[tuple[Axis, ...]]:
    """Every rising list of `count` axes with n points, of which so many do not wrap."""
    if count == 0 or not 0 <= open_ended <= count:
        yield from [()] if (n, open_ended) == (1, 0) and count == 0 else []
        return
    for axis in map(Axis._make, product([n] if count == 1 else _divisors(n), (False, True))):
        if axis >= least and axis.side**count <= n:
            for rest in _axes(n // axis.side, count - 1, open_ended - (not axis.wraps), axis):
                yield axis, *rest


def _divisors(n: int) -> list[int]:
    """Those up to the square root."""
    return [side for side in range(1, isqrt(n) + 1) if n % side == 0]


def by_ports(graph: Graph) -> Lattice | None:
    """The grid in which each pair of ports of a connected graph is one axis.

    Failing that, a few of the commonest pairs may make one, and the other links are extras.
    """
    if not graph.ports:
        return None
    rising = graph.ports.ends[:, :1] <= graph.ports.ends[:, 1:]
    edges = np.where(rising, graph.edges, graph.edges[:, ::-1])
    ports = np.sort(graph.ports.ends, axis=1)
    # Of parallel links, such as one each way, that with the lowest ports stands for all.
    pair, pairs = row_numbers(*ports.T), row_numbers(*np.sort(edges, axis=1).T)
    by_pair = np.argsort(pair, kind="stable")
    kept = by_pair[np.unique(pairs[by_pair], return_index=True)[1]]
    used, counts = np.unique(pair[kept], return_counts=True)
    common = used[np.argsort(-counts, kind="stable")][:_COMMON_PAIRS].tolist()
    subsets = (axes for size in (2, 3) if size < len(used) for axes in combinations(common, size))
    for axes in chain([tuple(used.tolist())] if len(used) <= _MOST_AXES else [], subsets):
        links = kept[np.isin(pair[kept], axes)]
        if lattice := _stepped(graph.n, edges[links], ports[links]):
            return lattice._replace(is_whole=lattice.is_whole and len(links) == len(kept))
    return None


def _stepped(n: int, edges: Ints, ports: Ints) -> Lattice | None:
    """Each edge is one step, along the axis of its pair of ports. Cycles show which axes wrap."""
    _, first, axis = np.unique(row_numbers(*ports.T), return_index=True, return_inverse=True)
    steps = np.eye(len(first), dtype=np.int64)[axis]
    if (points := _summed_along_a_tree(n, edges, steps)) is None:
        return None
    period = np.gcd.reduce(points[edges[:, 1]] - points[edges[:, 0]] - steps)
    period[ports[first, 0] == ports[first, 1]] = 2
    points = np.where(period > 0, points % np.maximum(period, 1), points - points.min(axis=0))
    sides = (points.max(axis=0) + 1).tolist()
    if min(sides) < 2 or n < _LEAST_FILL * prod(sides) or row_numbers(*points.T).max() + 1 < n:
        return None
    full = _Stencil.plain(tuple(map(Axis, sides, (period > 2).tolist())))
    return Lattice(full.axes, points, len(edges) >= _WHOLE * full.links)


def _summed_along_a_tree(n: int, edges: Ints, steps: Ints) -> Ints | None:
    """For each vertex, the sum of the steps on a path from vertex 0, if each has one."""
    distance = breadth_first(Graph(("",) * n, edges), 0).distance
    if np.count_nonzero(distance) < n - 1:
        return None
    ends = np.concatenate((edges, edges[:, ::-1]))
    onward = np.flatnonzero(distance[ends[:, 1]] > distance[ends[:, 0]])
    tree = onward[np.unique(ends[onward, 1], return_index=True)[1]]
    parent = np.append(0, ends[tree, 0])
    points = np.pad(np.concatenate((steps, -steps))[tree], ((1, 0), (0, 0)))
    while parent.any():
        points, parent = points + points[parent], parent[parent]
    return points
