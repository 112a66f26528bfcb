"""Spines from a walk over the graph: depth first for stacks, and breadth first for queues."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from diogenes.common.arrays import Ints, inverse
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
    levels = Levels(np.empty(graph.n, np.int64), np.full(graph.n, -1))
    spread = sized(_spread, graph.n + graph.m)
    spread(graph.adjacency.offsets, neighbours, np.append(root, roots), *levels)
    return levels


def level_orders(graph: Graph, first: int | None) -> Iterator[Ints]:
    """Breadth-first orders from `first`, or else from both ends of a long way through the graph.

    A child that a later parent shares goes last, which keeps the levels of a mesh untangled.
    """
    sparsest = int(np.where(graph.degrees, graph.degrees, graph.m + 1).argmin())
    root = sparsest if first is None else first
    for _ in range(2 if first is None else 1):
        levels = breadth_first(graph, root)
        depth = levels.distance[graph.edges]
        parents = np.bincount(graph.edges[depth > depth[:, ::-1]], minlength=graph.n)
        yield breadth_first(graph, root, parents * (graph.m + 1) + graph.degrees).order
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


def _spread(offsets: Ints, neighbours: Ints, roots: Ints, order: Ints, distance: Ints) -> None:
    done = found = 0
    for root in roots:
        if distance[root] < 0:
            order[found], distance[root], found = root, 0, found + 1
        while done < found:
            vertex, done = order[done], done + 1
            for other in neighbours[offsets[vertex] : offsets[vertex + 1]]:
                if distance[other] < 0:
                    order[found], distance[other], found = other, distance[vertex] + 1, found + 1
