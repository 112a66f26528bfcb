"""Spines from a walk over the graph: depth first for stacks, and breadth first for queues."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from diogenes.common.arrays import Ints, Rows, inverse
from diogenes.common.kernels import sized
from diogenes.graphs.graph import Graph


class Levels(NamedTuple):
    """`distance` is from the root, or in another component from the first vertex found there."""

    order: Ints
    distance: Ints

    @property
    def reached(self) -> Ints:
        """The root's component, in order."""
        roots = np.flatnonzero(self.distance[self.order] == 0)
        return self.order[: roots[1]] if len(roots) > 1 else self.order

    def spines(self, for_stacks: bool) -> Iterator[Ints]:
        """For stacks, also with every second level reversed: edges that crossed then nest."""
        yield self.order
        if not for_stacks:
            return
        depth, place = self.distance[self.order], np.arange(len(self.order))
        level = np.cumsum(np.diff(depth, prepend=0) != 0)
        yield self.order[np.lexsort((np.where(depth % 2, -place, place), level))]


def depth_first_order(graph: Graph, root: int, rank: Ints | None = None) -> Ints:
    """Vertices in the order found. With `rank`, lower ranks are tried first."""
    neighbours, roots = _ranked(graph, rank)
    waiting = np.concatenate((roots[::-1], [root], neighbours))
    found = np.full(graph.n, -1)
    sized(_dive, graph.n + graph.m)(graph.adjacency.offsets, neighbours, waiting, found)
    return inverse(found)


def breadth_first(graph: Graph, root: int, rank: Ints | None = None) -> Levels:
    """The same, level by level. No two edges of its tree nest."""
    neighbours, roots = _ranked(graph, rank)
    return _levels(Rows(graph.adjacency.offsets, neighbours), np.append(root, roots), False)


def plane_levels(rotation: Rows, root: int) -> Levels:
    """Breadth first in a plane drawing, so each level is in its order round the root."""
    return _levels(rotation, np.append(root, np.arange(len(rotation))), True)


def _levels(neighbours: Rows, roots: Ints, is_cyclic: bool) -> Levels:
    order, distance, parent = np.full((3, len(neighbours)), -1)
    spread = sized(_spread, len(neighbours) + len(neighbours.items) // 2)
    spread(neighbours.offsets, neighbours.items, is_cyclic, roots, order, distance, parent)
    return Levels(order, distance)


def level_orders(graph: Graph, first: int | None, for_stacks: bool = False) -> Iterator[Ints]:
    """Breadth-first orders from `first`, or else from both ends of a long way through the graph.

    A child that a later parent shares goes last, which keeps the levels of a mesh untangled.
    """
    sparsest = int(np.where(graph.degrees, graph.degrees, graph.m + 1).argmin())
    root = sparsest if first is None else first
    for _ in range(2 if first is None else 1):
        levels = breadth_first(graph, root)
        depth = levels.distance[graph.edges]
        parents = np.bincount(graph.edges[depth > depth[:, ::-1]], minlength=graph.n)
        rank = parents * (graph.m + 1) + graph.degrees
        yield from breadth_first(graph, root, rank).spines(for_stacks)
        root = int(levels.reached[-1])


def _ranked(graph: Graph, rank: Ints | None) -> tuple[Ints, Ints]:
    """The neighbours of each vertex, and all the vertices, in order of rank."""
    neighbours, vertices = graph.adjacency.neighbours, np.arange(graph.n)
    if rank is None:
        return neighbours, vertices
    owner = np.repeat(vertices, graph.degrees)
    return neighbours[np.lexsort((rank[neighbours], owner))], np.argsort(rank, kind="stable")


def _dive(offsets: Ints, neighbours: Ints, waiting: Ints, found: Ints) -> None:
    height, clock = len(found) + 1, 0
    while height:
        height -= 1
        vertex = waiting[height]
        if found[vertex] < 0:
            found[vertex], clock = clock, clock + 1
            for index in range(offsets[vertex + 1] - 1, offsets[vertex] - 1, -1):
                waiting[height] = neighbours[index]
                height += 1


def _spread(
    offsets: Ints,
    neighbours: Ints,
    is_cyclic: bool,
    roots: Ints,
    order: Ints,
    distance: Ints,
    parent: Ints,
) -> None:
    """If the neighbours are in cyclic order, each vertex takes them from its parent on."""
    done = found = 0
    for root in roots:
        if distance[root] < 0:
            order[found], distance[root], found = root, 0, found + 1
        while done < found:
            vertex, done = order[done], done + 1
            around, turn = neighbours[offsets[vertex] : offsets[vertex + 1]], 0
            while is_cyclic and distance[vertex] and around[turn] != parent[vertex]:
                turn += 1
            for step in range(len(around)):
                other = around[turn + step - len(around)]
                if distance[other] < 0:
                    order[found], distance[other] = other, distance[vertex] + 1
                    parent[other], found = vertex, found + 1
