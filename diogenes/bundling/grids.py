"""Row-major orders for a graph that is made of grids, with every ring folded so no link is long."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations, product
from typing import Self

import numpy as np

from diogenes.book.orders import breadth_first
from diogenes.bundling.lattice import Lattice, by_ports, by_shape
from diogenes.bundling.squares import by_squares
from diogenes.common.arrays import Ints, inverse, row_numbers
from diogenes.graphs.graph import Graph, Ports

_MOST_PARTS = 64
_FEW_AXES = 3  # up to here every order and mirror image of the axes is tried


@dataclass(frozen=True, eq=False)
class GridReading:
    """Coordinates for the sites of a graph, with the longest axis of each connected part first.

    For each vertex and axis, `sides` has the length of the axis and `wraps` says if it is a ring.
    """

    graph: Graph
    part: Ints
    points: Ints
    sides: Ints
    wraps: Ints
    is_whole: bool

    @classmethod
    def of(cls, graph: Graph, part: Ints, lattices: dict[int, Lattice]) -> Self:
        count = max(len(lattice.axes) for lattice in lattices.values())
        points, wraps = np.zeros((2, graph.n, count), np.int64)
        sides = np.ones_like(points)
        for number, (axes, own, _) in lattices.items():
            # This order needs the fewest slots: a ring has twice the links in flight of a path.
            order = np.argsort([(1 - side) / (1 + ring) for side, ring in axes], kind="stable")
            cells = part == number, slice(len(axes))
            points[cells] = own[:, order]
            sides[cells], wraps[cells] = np.array(axes)[order].T
        is_whole = all(lattice.is_whole for lattice in lattices.values())
        return cls(graph, part, points, sides, wraps, is_whole)

    def spines(self, first: int | None) -> Iterator[Ints]:
        """`first` comes first, even if it is no corner. Rings start at it or at its neighbour."""
        graph, count = self.graph, self.points.shape[1]
        origin = first
        if first is not None and first == graph.host:
            origin = next(iter(graph.edges[(graph.edges == first)[:, ::-1]].tolist()), None)
        turned = self.points if origin is None else (self.points - self.points[origin]) % self.sides
        folded = np.minimum(2 * turned, 2 * (self.sides - turned) - 1)
        ranks = np.where(self.wraps, folded, self.points)
        later = np.arange(graph.n) != first
        for mirrored in self._mirrors(origin):
            seen = np.where(mirrored, self.sides - 1 - ranks, ranks)
            for axes in permutations(range(count)) if count <= _FEW_AXES else [range(count)]:
                yield np.lexsort((*seen.T[list(axes)[::-1]], self.part, later))

    def _mirrors(self, origin: int | None) -> Iterator[tuple[bool, ...]]:
        count = self.points.shape[1]
        if count <= _FEW_AXES and (origin is not None or count == 2):
            yield from product((False, True), repeat=count)
        elif origin is None:
            yield (False,) * count
        else:
            yield tuple((2 * self.points >= self.sides * (1 + self.wraps))[origin].tolist())

    def directions(self, spine: Ints) -> Ints:
        """A number for each link, equal for those that make the same move from west to east."""
        west, east = spine[np.sort(inverse(spine)[self.graph.edges], axis=1)].T
        move = self.points[east] - self.points[west]
        return row_numbers(*np.where(self.wraps[west], move % self.sides[west], move).T)


def grids_of(graph: Graph) -> list[GridReading]:
    """The ways to read the graph, without its host, as grids side by side."""
    inner = np.flatnonzero((graph.edges != graph.host).all(axis=1))
    order, distance = breadth_first(Graph(graph.names, graph.edges[inner]), 0)
    part = np.cumsum(distance[order] == 0)[inverse(order)]
    link_part = part[graph.edges[inner, 0]]
    if not 0 < len(linked := np.unique(link_part).tolist()) <= _MOST_PARTS:
        return []
    readings: list[dict[int, Lattice]] = [{}, {}]
    for number in linked:
        piece = _piece(graph, np.flatnonzero(part == number), inner[link_part == number])
        if not (found := _lattices(piece)):
            return []
        readings[0][number], readings[1][number] = found[0], found[-1]
    is_ambiguous = any(readings[0][number] is not readings[1][number] for number in linked)
    return [GridReading.of(graph, part, reading) for reading in readings[: 1 + is_ambiguous]]


def _lattices(piece: Graph) -> list[Lattice]:
    """Ports see two sides of 2 where the shape sees a ring of 4, and either may be cheaper."""
    named = by_ports(piece)
    if named and named.is_whole and sum(axis.side == 2 for axis in named.axes) < 2:
        return [named]
    whole = [lattice for lattice in (named, by_shape(piece)) if lattice and lattice.is_whole]
    partly = None if whole else named or by_squares(piece)
    return [partly] if partly else whole


def _piece(graph: Graph, vertices: Ints, links: Ints) -> Graph:
    ports = graph.ports and Ports(graph.ports.names, graph.ports.ends[links])
    return Graph(("",) * len(vertices), np.searchsorted(vertices, graph.edges[links]), ports)
