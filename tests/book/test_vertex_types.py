"""The propositions of Buss, Rosenberg and Knott, each reached and proved by the solver alone."""

import networkx as nx
import pytest

from diogenes.book.bounds import lower_bounds
from diogenes.book.search.sat import decide
from tests.oracles import arcs_of, graph_of, has_crossing, type_count


def assert_typenumber(nx_graph, types, pages=None):
    graph = graph_of(nx_graph)
    arcs = arcs_of(decide(graph, {"pages": pages or graph.m, "types": types}).embedding)
    assert not has_crossing(arcs)
    assert type_count(arcs, graph.n) == types
    assert decide(graph, {"pages": pages or graph.m, "types": types - 1}).impossible
    assert lower_bounds(graph, pages)["types"] == types


def test_proposition_5_only_stars_have_two_types():
    for graph in filter(nx.is_connected, nx.graph_atlas_g()[2:120]):
        is_star = nx.is_isomorphic(graph, nx.star_graph(len(graph) - 1))
        assert decide(graph_of(graph), {"types": 2}).impossible != is_star
        assert (lower_bounds(graph_of(graph))["types"] == 2) == is_star


@pytest.mark.parametrize("arity", [2, 3])
@pytest.mark.parametrize("height", [1, 2, 3])
def test_proposition_6_complete_trees(arity, height):
    assert_typenumber(nx.balanced_tree(arity, height - 1), height)


@pytest.mark.parametrize("n", range(2, 7))
def test_proposition_7_complete_graphs(n):
    assert_typenumber(nx.complete_graph(n), n)


@pytest.mark.parametrize("sides", [(1, 4), (2, 2), (2, 5), (3, 3), (3, 4), (4, 4)])
def test_proposition_8_complete_bipartite_graphs(sides):
    assert_typenumber(nx.complete_bipartite_graph(*sides), 1 + min(sides))


@pytest.mark.parametrize("height", range(1, 7))
def test_proposition_9_ladders_in_one_page(height):
    assert_typenumber(nx.ladder_graph(height), min(height + 1, 5), pages=1)


@pytest.mark.parametrize("height", [4, 5, 6])
def test_a_second_page_refutes_the_conjecture_on_ladders(height):
    graph = graph_of(nx.ladder_graph(height))
    assert decide(graph, {"pages": 2, "types": 4}).embedding.costs.types == 4
