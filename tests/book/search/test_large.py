from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy.spatial import Delaunay

from diogenes.book.check import check_embedding
from diogenes.book.conditions import check_conditions
from diogenes.book.embedder import embed
from diogenes.book.options import EmbedOptions, options_from
from diogenes.book.search.control import Control
from diogenes.book.search.greedy import greedy
from diogenes.book.search.large.hamiltonian import two_page_embedding
from diogenes.book.search.large.repage import Repager
from diogenes.book.search.large.windows import anneal_windows
from diogenes.book.search.problem import Incumbent, Problem, measure
from diogenes.book.search.starts import on_spine
from diogenes.graphs.families import family_graph
from diogenes.graphs.graph import tidy_graph
from tests.oracles import graph_of


def checked_incumbent(graph, objective, **keywords):
    problem = Problem.of(graph, options_from({"objective": objective, **keywords}))
    incumbent = replace(Incumbent.of(problem), watch=check_embedding)
    *_, start = on_spine(problem, greedy(graph).spine)
    incumbent.offer(start)
    return incumbent


def test_a_large_random_graph_beats_the_baseline():
    graph = graph_of(nx.gnm_random_graph(2500, 4500, seed=1))
    made = embed(graph, EmbedOptions(effort=1))
    assert made.costs.pages < 0.95 * greedy(graph).costs.pages


def test_a_hamiltonian_cycle_gives_two_pages():
    corners = Delaunay(np.random.default_rng(1).random((1000, 2))).simplices
    edges = np.stack((corners, np.roll(corners, 1, axis=1)), axis=2)
    graph = tidy_graph(list(map(str, range(1000))), edges, source="points")
    made = two_page_embedding(graph, Control(0, None), 10**9)
    check_embedding(made)
    assert made.costs.pages == 2
    assert two_page_embedding(family_graph("complete:5"), Control(0, None), 10**8) is None


@pytest.mark.parametrize(
    ("cost", "keywords"),
    [
        ("pages", {}),
        ("width", {"max_pages": 45}),
        ("pages", {"kind": "mixed"}),
        ("width", {"kind": "queue", "max_pages": 60}),
    ],
)
def test_new_pages_on_a_fixed_spine(cost, keywords):
    incumbent = checked_incumbent(graph_of(nx.gnm_random_graph(400, 900, seed=2)), cost, **keywords)
    start, repager = incumbent.best, Repager(incumbent, Control(0, None), cost)
    while repager.try_again(10**9):
        pass
    assert measure(incumbent.best, cost) < measure(start, cost)
    assert np.array_equal(incumbent.best.spine, start.spine)


@pytest.mark.parametrize(
    ("cost", "kind"),
    [
        ("pages", "stack"),
        ("width", "stack"),
        ("types", "stack"),
        ("span", "stack"),
        ("pages", "queue"),
        ("width", "mixed"),
    ],
)
def test_windows_lower_each_cost_and_conflict_with_nothing_outside(cost, kind):
    graph = graph_of(nx.random_regular_graph(3, 400, seed=3))
    incumbent, control = checked_incumbent(graph, cost, kind=kind), Control(0, None)
    start = incumbent.best
    anneal_windows(incumbent, control, cost, lambda: control.work < 4 * 10**8)
    assert measure(incumbent.best, cost) < measure(start, cost)


def test_windows_keep_the_wishes():
    graph = graph_of(nx.random_regular_graph(3, 400, seed=3))
    wishes = {
        "before": [(v, v + 1) for v in range(0, 100, 2)],
        "next_to": [(v, v + 1) for v in range(100, 200, 2)],
        "on_page": [(*edge, page) for page, edge in enumerate(graph.edges[:5])],
    }
    incumbent, control = checked_incumbent(graph, "types", **wishes), Control(0, None)
    start = incumbent.best
    anneal_windows(incumbent, control, "types", lambda: control.work < 10**8)
    assert incumbent.best.costs.types < start.costs.types
    check_conditions(incumbent.best, options_from(wishes))
