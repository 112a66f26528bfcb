"""The rows and columns of a graph that is a two-dimensional grid."""

import re
from dataclasses import dataclass

import numpy as np

from diogenes.common.arrays import Ints, inverse
from diogenes.graphs.graph import Graph
from diogenes.graphs.ports import without_host
from diogenes.graphs.recognise import matches

_GRIDS = ("mesh", "torus", "hexmesh", "klein", "projective")


@dataclass(frozen=True, eq=False)
class GraphGrid:
    """`cells` has the row and column of each vertex but the host."""

    rows: int
    columns: int
    cells: Ints


def find_grid(graph: Graph) -> GraphGrid | None:
    """Names such as `2_3` or `row[2].pe[3]` say which way up it is; otherwise any way will do."""
    processors = without_host(graph).simple()[0]
    if named := _from_names(processors):
        return named
    for family, vertices in matches(processors):
        size = (2, *family.size) if family.name == "ladder" else family.size
        if family.name in (*_GRIDS, "ladder") and len(size) == 2 and min(size) > 1:
            return GraphGrid(
                size[0], size[1], np.stack(np.divmod(inverse(vertices), size[1]), axis=1)
            )
    return None


def _from_names(graph: Graph) -> GraphGrid | None:
    numbers = [re.findall(r"[0-9]{1,9}", name) for name in graph.names]
    if len(set(map(len, numbers))) != 1:
        return None
    places = [np.unique(axis, return_inverse=True)[1] for axis in np.array(numbers, np.int64).T]
    axes = [axis for axis in places if axis.any()]
    if len(axes) != 2:
        return None
    cells = np.stack(axes, axis=1)
    sides = cells.max(axis=0) + 1
    if not sides.prod() == graph.n == len(np.unique(cells, axis=0)):
        return None
    steps = np.abs(cells[graph.edges[:, 0]] - cells[graph.edges[:, 1]])
    are_neighbours = (np.minimum(steps, sides - steps) <= 1).all()
    return (
        GraphGrid(int(sides[0]), int(sides[1]), cells)
        if are_neighbours and graph.m >= graph.n
        else None
    )
