"""Spines on which a family's edges are short and seldom nest. First fit gives them their pages.

In queues they give Heath and Rosenberg's numbers: one for a tree or a mesh, floor(n / 2) for K_n,
ceil(min(s, t) / 2) for K_s,t, and two for butterflies and Benes networks. A torus gets two as well.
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
        layers = at[_folded(len(at))].reshape(len(at), -1)
        yield layers.ravel()
        is_turned = _folded(len(at)) % 2 == 1  # Then the links between layers nest.
        yield np.where(is_turned[:, None], layers[:, ::-1], layers).ravel()
        if name == "torus" and len(size) == 2:
            yield _by_quarters(*size)
    elif name in ("butterfly", "benes"):
        yield _by_stages(size[0], size[0] * (2 if name == "benes" else 1) + 1)


def _by_quarters(rows: int, columns: int) -> Ints:
    """A torus by distance from a corner. Each level goes through the four quarters in turn."""
    row, column = np.divmod(np.arange(rows * columns), columns)
    level = np.minimum(row, rows - row) + np.minimum(column, columns - column)
    return np.lexsort((row, 2 * row < rows, 2 * column < columns, level))


def _by_stages(dimension: int, levels: int) -> Ints:
    """Each level is sorted first by the bit that its stage changes, so each half is one queue."""
    level, row = np.divmod(np.arange(levels << dimension), 1 << dimension)
    stage = np.minimum(level, 2 * dimension - level)
    bits = [row >> (stage + step) % dimension & 1 for step in reversed(range(dimension))]
    return np.lexsort((*bits, level))


def _folded(count: int) -> Ints:
    """A ring laid flat, so that neighbours are at most two apart: 0, n - 1, 1, n - 2 and so on."""
    return np.column_stack((np.arange(count), np.arange(count)[::-1])).ravel()[:count]
