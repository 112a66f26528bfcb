import random

import numpy as np
import pytest

from diogenes.graphs.grid import find_grid
from diogenes.graphs.ports import with_host
from diogenes.graphs.source import load_graph


def test_names_say_which_way_up_a_grid_is():
    grid = find_grid(with_host(load_graph("mesh:5x3"), "host", [("0_0",)]))
    assert (grid.rows, grid.columns, grid.cells[4].tolist()) == (5, 3, [1, 1])


def test_a_grid_with_shuffled_names_is_found():
    mesh, names = load_graph("mesh:4x6"), random.Random(1).sample(range(99), 24)
    graph = load_graph([(names[u], names[v]) for u, v in mesh.edges.tolist()])
    steps = np.diff(find_grid(graph).cells[graph.edges], axis=1)
    assert (np.abs(steps).sum(axis=2) == 1).all()


@pytest.mark.parametrize("family", ["tree:2x4", "mesh:3x3x3", "line:6", "butterfly:3"])
def test_other_graphs_are_no_grids(family):
    assert find_grid(load_graph(family)) is None
