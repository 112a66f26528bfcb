"""Spines on which a family's edges are short and seldom nest. First fit gives them their pages.

In queues they give Heath and Rosenberg's numbers: one for a tree or a mesh, floor(n / 2) for K_n,
and ceil(min(s, t) / 2) for K_s,t.
"""

from collections.abc import Iterator

import numpy as np

from diogenes.book.construct.family.meshes import longest_first
from diogenes.book.orders import breadth_first
from diogenes.common.arrays import Ints, inverse
from diogenes.graphs.graph import Family, Graph
from diogenes.graphs.recognise import matches


def short_orders(graph: Graph) -> Iterator[Ints]:
    """There are none for a graph of no known family."""
    for family, vertices in matches(graph):
        yield vertices
        yield breadth_first(graph, int(vertices[0]), inverse(vertices)).order
        yield from (vertices[order] for order in _own_orders(family))


def _own_orders(family: Family) -> Iterator[Ints]:
    name, size = family.name, family.size
    if name == "bipartite":
        sides = np.split(np.arange(sum(size)), size[:1])
        for outer, inner in (sides, sides[::-1]):
            yield np.insert(outer, len(outer) // 2, inner)
    elif name in ("mesh", "hexmesh", "ladder"):
        yield longest_first(*((2, *size) if name == "ladder" else size)).ravel()
    elif name in ("torus", "klein", "projective"):
        at = longest_first(*size)
        yield at[_folded(len(at))].ravel()


def _folded(count: int) -> Ints:
    """A ring laid flat, so that neighbours are at most two apart: 0, n - 1, 1, n - 2 and so on."""
    return np.column_stack((np.arange(count), np.arange(count)[::-1])).ravel()[:count]
