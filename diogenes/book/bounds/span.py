"""Lower bounds on the span, which is the bandwidth of the spine. They hold for any kind of page."""

from math import comb

import numpy as np

from diogenes.book.orders import breadth_first
from diogenes.graphs.graph import Family, Graph

_WALK_WORK = 30_000
"""Vertices and edges, over all the walks."""


def least_span(graph: Graph, first: int | None, family: Family | None, deep: bool) -> int:
    """For a simple graph with at least one edge, and its family if it has one."""
    degrees = graph.degrees
    # The westmost vertex with an edge has all its neighbours on one side.
    bound = max((graph.max_degree + 1) // 2, degrees[degrees > 0].min(), _by_family(family))
    return int(max(bound, _by_balls(graph, first) if deep else 0))


def _by_balls(graph: Graph, first: int | None) -> int:
    """The vertices within r steps lie within r spans: on both sides, or on one of an end vertex."""
    roots = np.argsort(-graph.degrees, kind="stable")[: 1 + _WALK_WORK // (graph.n + graph.m)]
    bound, as_an_end = 0, {}
    for root in {*roots.tolist(), roots[0] if first is None else first}:
        levels = breadth_first(graph, int(root))
        others = np.cumsum(np.bincount(levels.distance[levels.reached]))[1:] - 1
        radius = np.arange(1, len(others) + 1)
        bound = max(bound, (-(-others // (2 * radius))).max(initial=0))
        if len(others):
            as_an_end[root] = (-(-others // radius)).max()
    if first is not None:
        bound = max(bound, as_an_end.get(first, 0))
    return int(max(bound, min(as_an_end.values()) if len(roots) == graph.n else 0))


def _by_family(family: Family | None) -> int:
    """Exact values: Harper's for hypercubes, and Chvatalova's for meshes."""
    if family is None:
        return 0
    name, size = family.name, family.size
    if name == "hypercube":
        return sum(comb(k, k // 2) for k in range(size[0]))
    if name == "bipartite":  # Half of the larger side lies on each side of the smaller.
        return (max(size) - 1) // 2 + min(size)
    if name in ("mesh", "hexmesh", "torus") and len(size) == 2:  # Each holds a mesh.
        return min(size)
    return 0
