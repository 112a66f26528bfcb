import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from diogenes.book.bounds import lower_bounds, span_bound
from diogenes.book.bounds.cutwidth import least_cutwidth
from diogenes.book.kinds import PageKinds
from diogenes.book.rules import Rules
from diogenes.book.search.sat import decide
from diogenes.graphs.families import family_graph
from diogenes.graphs.graph import Graph
from tests.brute_force import awkward_graph, optimum
from tests.oracles import graph_of
from tests.samples import with_random_widths

ATLAS = nx.graph_atlas_g()
STACKS, QUEUES, MIXED = (Rules(PageKinds(*most)) for most in ((None, 0), (0, None), (None, None)))


def cutwidth(graph):
    least = {frozenset(): 0}
    for size in range(1, graph.n + 1):
        for west in map(frozenset, combinations(range(graph.n), size)):
            cut = sum((u in west) != (v in west) for u, v in graph.edges.tolist())
            least[west] = max(cut, min(least[west - {last}] for last in west))
    return least[west]


def assert_nothing_is_cheaper(graph, costs, pages=None, width=None, rules=STACKS):
    """The solver knows nothing of the bounds, and is itself tested against brute force."""
    bounds = lower_bounds(graph, pages, width, rules=rules) | {"span": span_bound(graph)}
    for cost in costs:
        caps = {name: cap for name, cap in (("pages", pages), ("width", width)) if cap is not None}
        caps[cost] = min(bounds[cost] - 1, caps.get(cost) or bounds[cost])
        assert decide(graph, caps, rules).impossible, (cost, bounds, graph.edges.tolist())


def test_pages_are_exact_on_the_atlas_up_to_five_vertices():
    for graph in map(graph_of, ATLAS[1:53]):
        assert (lower_bounds(graph)["pages"],) == optimum(graph, ("pages",))


def test_bounds_are_sound_on_the_atlas():
    for graph in map(graph_of, ATLAS[1:53] + ATLAS[53:209:3] + ATLAS[209::41]):
        assert_nothing_is_cheaper(graph, ["pages", "types"])
        assert_nothing_is_cheaper(graph, ["width", "types"], lower_bounds(graph)["pages"])


@pytest.mark.parametrize("seed", range(60))
def test_bounds_are_sound_with_parallel_links_ports_and_a_host(seed):
    costs, graph = ["pages", "width", "types", "roles", "area", "span"], awkward_graph(seed)
    graph = with_random_widths(graph, seed) if seed % 7 < 2 else graph
    rules = (STACKS, QUEUES, MIXED)[seed // 20]
    assert_nothing_is_cheaper(graph, costs, 1 + seed % 3, seed % 4 or None, rules)


@pytest.mark.parametrize("rules", [QUEUES, MIXED])
def test_bounds_on_queues_are_sound_on_the_atlas(rules):
    for graph in map(graph_of, ATLAS[1:209:4] + ATLAS[1252::-97]):
        assert_nothing_is_cheaper(graph, ["pages", "types"], rules=rules)


@pytest.mark.parametrize(
    "family", ["mesh:3x4", "hypercube:3", "bipartite:3x4", "bipartite:2x5", "ring:7", "complete:5"]
)
def test_the_span_bound_of_a_family_is_exact(family):
    graph = family_graph(family)
    assert decide(graph, {"span": span_bound(graph) - 1}, QUEUES).impossible
    assert decide(graph, {"span": span_bound(graph)}, QUEUES).embedding


@pytest.mark.parametrize("seed", range(20))
def test_cutwidth_is_exact_on_small_graphs(seed):
    chance = random.Random(seed)
    graph = Graph.numbered(8, [chance.sample(range(8), 2) for _ in range(1 + seed)])
    assert least_cutwidth(graph, deep=True) == cutwidth(graph) >= least_cutwidth(graph, deep=False)


@pytest.mark.parametrize(
    "family", ["mesh:3x3", "mesh:3x4", "torus:3x3", "torus:3x4", "hypercube:3"]
)
def test_the_cutwidth_of_a_family_is_that_of_its_graph(family):
    graph = family_graph(family)
    assert least_cutwidth(graph, deep=False) == cutwidth(graph)


def test_large_graphs_get_more_than_their_degree():
    mesh = nx.grid_2d_graph(10, 10)
    assert least_cutwidth(graph_of(mesh), deep=True) == 11
    mesh.remove_node((0, 0))
    assert 7 <= least_cutwidth(graph_of(mesh), deep=True) <= 11


def test_a_clique_is_found_inside_a_denser_graph():
    graph = nx.random_regular_graph(12, 200, seed=1)
    graph.add_edges_from(combinations(range(11), 2))
    assert lower_bounds(graph_of(graph))["pages"] == 6


def test_graphs_without_triangles_need_more_pages():
    assert lower_bounds(graph_of(nx.complete_bipartite_graph(8, 8)))["pages"] == 5


def test_pages_and_width_share_the_cutwidth():
    star = graph_of(nx.star_graph(12))
    assert lower_bounds(star, pages=2)["width"] == lower_bounds(star, width=2)["pages"] == 3


def test_what_the_caller_knows_is_used():
    graph = graph_of(nx.petersen_graph())
    assert lower_bounds(graph, thorough=False)["pages"] == 1
    assert lower_bounds(graph, outerplanar=False, thorough=False)["pages"] == 2
    assert lower_bounds(graph, planar=False, thorough=False)["pages"] == 3


def test_a_long_path_is_bounded_by_counting():
    ends = np.arange(60_000)
    path = Graph.numbered(60_001, np.column_stack((ends, ends + 1)))
    bounds = lower_bounds(path, 1, outerplanar=True)
    assert bounds == {"pages": 1, "width": 1, "types": 3, "roles": 3, "area": 4}
