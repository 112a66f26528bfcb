"""Lower bounds on the pages of a simple graph with at least one edge.

One stack holds just the outerplanar graphs, and one queue or two stacks only planar ones. Beyond
that, edges are counted in the densest subgraphs that peeling and a greedy search for cliques find.
"""

from bisect import bisect_left
from collections.abc import Iterator
from heapq import heapify, heappop, heappush

import numpy as np

from diogenes.book.kinds import PageKinds
from diogenes.book.rules import Rules
from diogenes.common.arrays import Rows, inverse
from diogenes.graphs.graph import Family, Graph

_CLIQUE_WORK = 300_000


def pages_by_planarity(
    graph: Graph, kinds: PageKinds, planar: bool | None, outerplanar: bool | None, may_test: bool
) -> int:
    if outerplanar:
        return 1
    if may_test and planar is not False:
        from diogenes.graphs.planarity import is_outerplanar, is_planar

        if outerplanar is None and (outerplanar := is_outerplanar(graph)):
            return 1
        planar = planar or is_planar(graph)
    if not kinds.only_stacks:
        return 2 if planar is False else 1
    return 3 if planar is False else 2 if outerplanar is False else 1


def pages_by_density(graph: Graph, kinds: PageKinds, deep: bool) -> int:
    whole = _pages_for(int((graph.degrees > 0).sum()), graph.m, kinds, False, 1)
    # Counting gives more than 3 stacks only where there is a subgraph of least degree 4.
    if not deep or (kinds.only_stacks and (graph.degrees >= 4).sum() < 7):
        return whole
    rows = Rows(graph.adjacency.offsets, graph.adjacency.neighbours)
    neighbours = [set(row) for row in rows]
    triangle_free = all(neighbours[u].isdisjoint(neighbours[v]) for u, v in graph.edges.tolist())
    peeled = _peeling_order(neighbours)
    clique = _large_clique(neighbours, peeled)
    pages = _pages_for(clique, clique * (clique - 1) // 2, kinds, False, whole)
    for n, m in _cores(neighbours, peeled):
        pages = _pages_for(n, m, kinds, triangle_free, pages)
    return pages


def queues_by_family(family: Family | None) -> int:
    """Heath and Rosenberg's number for a complete bipartite graph, which counting misses."""
    return -(-min(family.size) // 2) if family and family.name == "bipartite" else 1


def queues_on_spine(graph: Graph, rules: Rules) -> int:
    """The most edges that all nest on the fixed spine, by patience sorting. It is exact."""
    assert rules.spine is not None
    west, east = np.sort(inverse(rules.spine)[graph.edges], axis=1).T
    piles: list[int] = []
    for reach in (-east[np.lexsort((east, west))]).tolist():
        place = bisect_left(piles, reach)
        piles[place : place + 1] = [reach]
    return len(piles)


def _pages_for(n: int, m: int, kinds: PageKinds, triangle_free: bool, pages: int) -> int:
    """The fewest pages, from `pages` on, that have room for m edges on n vertices."""
    while n > 3 and all(
        _room(n, pages - queues, queues, triangle_free) < m for queues in kinds.queue_counts(pages)
    ):
        pages += 1
    return pages


def _room(n: int, stacks: int, queues: int, triangle_free: bool) -> int:
    """The most edges that so many pages hold.

    Beside the n edges between neighbours on the closed spine, a stack holds n - 3. Edges with one
    midpoint all nest, so q queues hold q(2n - 2q - 1); without the shortest edges, as many as on
    one vertex less. Without triangles, one queue or two stacks hold 2n - 4 edges, being planar,
    and one stack holds (3n - 4) / 2.
    """
    places = n - 1 if stacks else n
    useful = min(queues, places // 2)
    room = (n + stacks * (n - 3) if stacks else 0) + useful * (2 * places - 2 * useful - 1)
    if not triangle_free:
        return room
    return min(room, (queues + stacks // 2) * (2 * n - 4) + stacks % 2 * ((3 * n - 4) // 2))


def _peeling_order(neighbours: list[set[int]]) -> list[int]:
    """The vertices as they go when one of least degree is removed again and again."""
    degree = [len(row) for row in neighbours]
    heap = [(count, vertex) for vertex, count in enumerate(degree)]
    heapify(heap)
    gone: dict[int, None] = {}
    while heap:
        vertex = heappop(heap)[1]
        if vertex not in gone:
            gone[vertex] = None
            for other in neighbours[vertex]:
                if other not in gone:
                    degree[other] -= 1
                    heappush(heap, (degree[other], other))
    return list(gone)


def _cores(neighbours: list[set[int]], peeled: list[int]) -> Iterator[tuple[int, int]]:
    """The vertices and edges of every component of every core, by undoing the peeling."""
    parent: dict[int, int] = {}
    size: dict[int, tuple[int, int]] = {}
    for vertex in reversed(peeled):
        parent[vertex], n, m = vertex, 1, 0
        for other in neighbours[vertex]:
            if other not in parent:
                continue
            m += 1
            while parent[other] != other:
                parent[other] = parent[parent[other]]
                other = parent[other]
            if other != vertex:
                parent[other] = vertex
                n, m = n + size[other][0], m + size[other][1]
        size[vertex] = n, m
        yield n, m


def _large_clique(neighbours: list[set[int]], peeled: list[int]) -> int:
    """Grow a clique from each vertex, among those that were peeled after it."""
    later: set[int] = set()
    best = work = 0
    for vertex in reversed(peeled):
        candidates, size = neighbours[vertex] & later, 1
        later.add(vertex)
        while candidates and size + len(candidates) > best and work < _CLIQUE_WORK:
            work += len(candidates) * (1 + len(candidates) // 32)
            chosen = max((len(neighbours[v] & candidates), v) for v in candidates)[1]
            candidates &= neighbours[chosen]
            size += 1
        best = max(best, size)
    return best
