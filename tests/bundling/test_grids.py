from dataclasses import replace
from math import prod

import networkx as nx
import numpy as np
import pytest

from diogenes.book.options import EmbedOptions
from diogenes.bundling import bundle
from diogenes.graphs.families import family_graph
from diogenes.graphs.graph import Graph, Ports
from diogenes.graphs.ports import with_host
from diogenes.graphs.source import load_graph
from diogenes.graphs.widths import PortBits, with_widths
from tests.bundling.samples import anonymous, fabric_for, life, longest_link, shuffled, systolic

ONE_WAY = {
    "north": PortBits(0, 1),
    "west": PortBits(0, 1),
    "south": PortBits(1, 0),
    "east": PortBits(1, 0),
}


def on_conveyors(family, sides):
    """Multiplexers and longest link, if each direction has one conveyor of as many slots as it
    has links in flight. Such a conveyor has two taps, and a join less than it has slots."""
    sides = sorted(sides, reverse=True)
    strides = [prod(sides[axis + 1 :]) for axis in range(len(sides))]
    slots = {"mesh": strides, "torus": 2 * strides, "hexmesh": [*strides, strides[0] - 1]}[family]
    return sum(2 * (each + 1) for each in slots), strides[0] * (1 + (family == "torus")) + 1


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize(
    "text",
    [
        *("mesh:2x2", "mesh:3x40", "mesh:40x3", "mesh:8x8", "mesh:2x2x3", "mesh:3x5x4"),
        *("torus:3x3", "torus:4x4", "torus:5x8", "torus:9x4", "torus:4x4x3"),
        *("hexmesh:3x9", "hexmesh:7x4"),
    ],
)
def test_a_shuffled_grid_gets_a_conveyor_for_each_direction(text, named):
    graph = family_graph(text)
    multiplexers, longest = on_conveyors(graph.family.name, graph.family.size)
    fabric = fabric_for(shuffled(graph, named))
    assert fabric.multiplexers <= multiplexers
    assert longest_link(fabric) <= longest
    assert fabric.ports <= (len(graph.ports.names) if named else graph.max_degree)


@pytest.mark.parametrize("dimension", range(1, 7))
def test_a_hypercube_meets_the_bound_with_anonymous_ports(dimension):
    graph = family_graph(f"hypercube:{dimension}")
    free, named = (fabric_for(shuffled(graph, named)) for named in (False, True))
    assert free.multiplexers == 2 * (2 ** (dimension + 1) // 3 + dimension)
    assert named.multiplexers <= on_conveyors("mesh", [2] * dimension)[0]
    assert max(longest_link(free), longest_link(named)) <= 2 ** (dimension - 1) + 1


@pytest.mark.parametrize("text", ["mesh:6x9", "torus:6x7"])
def test_meshes_and_tori_are_proved_least_without_a_search(text):
    found = bundle(shuffled(family_graph(text)), EmbedOptions(objective=("area",)))
    assert found.optimal["area"]
    assert found.optimal["wires"]


@pytest.mark.parametrize(
    ("graph", "multiplexers", "longest"),
    [
        (nx.grid_2d_graph(6, 20, periodic=(True, False)), 2 * (7 + 4), 7),
        (nx.grid_graph((3, 3, 4, 3)), 2 * (28 + 10 + 4 + 2), 28),
        (nx.disjoint_union_all([nx.grid_2d_graph(5, 5), nx.grid_2d_graph(9, 5)]), 16, 6),
        (nx.disjoint_union(nx.empty_graph(3), nx.grid_2d_graph(5, 5)), 16, 6),
    ],
)
def test_other_products_and_several_grids_are_recognised(graph, multiplexers, longest):
    fabric = fabric_for(shuffled(load_graph(graph)))
    assert (fabric.multiplexers, longest_link(fabric)) == (multiplexers, longest)


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize(("rows", "columns"), [(6, 6), (3, 12), (12, 3)])
def test_the_links_of_a_host_cost_one_slot_each(rows, columns, named):
    fabric = fabric_for(shuffled(systolic(rows, columns), named))
    assert fabric.multiplexers == 2 * (rows + columns + 2)
    assert longest_link(fabric) == min(rows, columns) + 1
    assert len(fabric.roles) <= 9


@pytest.mark.parametrize(("text", "vertex"), [("mesh:5x7", "4_6"), ("torus:5x7", "2_3")])
def test_a_grid_is_turned_towards_its_host(text, vertex):
    graph = with_host(anonymous(text), "host", [(vertex,)])
    assert fabric_for(graph).program().vertices[0] == vertex
    assert fabric_for(anonymous(text), first_vertex=vertex).program().vertices[0] == vertex
    assert longest_link(fabric_for(graph)) == longest_link(fabric_for(anonymous(text)))


@pytest.mark.parametrize("graph", [family_graph("mesh:6x6"), systolic(6, 6)])
@pytest.mark.parametrize("named", [True, False])
def test_one_way_links_need_half(graph, named):
    both = fabric_for(shuffled(graph, named))
    one = fabric_for(shuffled(with_widths(graph, 1, ONE_WAY), named))
    assert (2 * one.multiplexers, 2 * one.line_wires) == (both.multiplexers, both.line_wires)


def test_the_wide_links_are_the_short_ones():
    wide = dict.fromkeys(("north", "south"), PortBits(8, 8))
    fabric = fabric_for(with_widths(family_graph("mesh:7x6"), 1, wide))
    assert fabric.line_wires == 2 * (8 + 7)


def test_one_output_reaches_eight_neighbours_on_one_conveyor_each_way():
    fabric = fabric_for(shuffled(life(7)))
    assert (fabric.bundles, fabric.line_wires) == ((8, 8), 16)
    assert fabric.multiplexers == 2 * (7 + 1 + 4)
    assert fabric_for(shuffled(life(7, wraps=True))).bundles == (16, 16)


@pytest.mark.parametrize("named", [True, False])
def test_a_grid_with_holes_is_still_a_grid(named):
    graph, kept = family_graph("mesh:8x8"), np.arange(112) % 19 != 7
    holed = Graph(graph.names, graph.edges[kept], replace(graph.ports, ends=graph.ports.ends[kept]))
    assert fabric_for(shuffled(holed, named)).multiplexers == 22


@pytest.mark.parametrize("named", [True, False])
def test_extra_links_leave_a_grid_its_conveyors(named):
    graph, express = family_graph("mesh:8x8"), [(v, v + 6) for v in range(0, 64, 8)]
    ends = np.concatenate((graph.ports.ends, [(4, 5)] * len(express)))
    ports = Ports((*graph.ports.names, "onward", "back"), ends)
    edges = np.concatenate((graph.edges, express))
    fabric = fabric_for(shuffled(Graph(graph.names, edges, ports), named))
    assert fabric.multiplexers == 22 + 4


def test_a_path_that_winds_through_a_grid_is_not_laid_in_rows():
    graph = family_graph("mesh:6x6")
    row, column = np.divmod(graph.edges, 6)
    kept = (row[:, 0] == row[:, 1]) | (column[:, 0] == 5 * (row[:, 0] % 2))
    snake = Graph(graph.names, graph.edges[kept], replace(graph.ports, ends=graph.ports.ends[kept]))
    assert longest_link(fabric_for(snake)) == 2
