import _thread
import random
from dataclasses import replace
from itertools import count, permutations

import networkx as nx
import numpy as np
import pytest

from diogenes.book.check import check_embedding
from diogenes.book.options import BOOK_KINDS, DEFAULT_OBJECTIVE, OBJECTIVES, options_from
from diogenes.book.search import exact, starts
from diogenes.book.search.control import Control
from diogenes.book.search.problem import Incumbent, Problem, is_within
from diogenes.book.search.sat import Answer, book, decide
from diogenes.book.search.sat.symmetry import ordered_pairs
from diogenes.common.errors import CheckError
from diogenes.graphs.families import family_graph
from diogenes.graphs.graph import Graph
from tests.brute_force import awkward_graph, optimum
from tests.oracles import graph_of
from tests.samples import with_random_widths

HARD = graph_of(nx.random_regular_graph(7, 24, seed=0))


def minimised(graph, conflicts=None, control=None, **keywords):
    """The solver's work alone, from the greedy embedding."""
    control = control or Control(0, None)
    incumbent = Incumbent.of(Problem.of(graph, options_from(keywords)))
    incumbent.offer(next(starts.baselines(incumbent.problem)))
    with control.interruptible():
        exact.decide(incumbent, control, incumbent.problem.limits, conflicts)
        if incumbent.is_within_limits:
            exact.minimise(incumbent, control, conflicts)
    check_embedding(incumbent.best)
    return incumbent


def proved_key(graph, **keywords):
    incumbent = minimised(graph, **keywords)
    if incumbent.proofs.exclude(incumbent.problem.limits):
        return None
    assert all(map(incumbent.is_least, incumbent.problem.objective))
    return incumbent.best.costs.key(incumbent.problem.objective)


def test_the_default_objective_matches_brute_force_on_the_atlas():
    atlas = nx.graph_atlas_g()
    for graph in map(graph_of, atlas[1:50] + atlas[60:150:30]):
        assert proved_key(graph) == optimum(graph, DEFAULT_OBJECTIVE)


@pytest.mark.parametrize("seed", range(30))
def test_any_objective_matches_brute_force(seed):
    chance, graph = random.Random(-seed), awkward_graph(seed)
    keywords = {
        "objective": tuple(chance.sample(OBJECTIVES, chance.randint(1, 3))),
        "max_pages": chance.choice([1, 2, 2 if graph.n + graph.m > 7 else None]),
        "max_width": chance.choice([None, None, 1, 2]),
    }
    assert proved_key(graph, **keywords) == optimum(graph, **keywords)


@pytest.mark.parametrize("seed", range(42))
def test_the_formula_measures_an_embedding_as_costs_does(seed):
    graph = awkward_graph(seed)
    graph = with_random_widths(graph, seed) if seed % 2 else graph
    spine = random.Random(seed).sample(range(graph.n), graph.n)
    spine.sort(key=lambda vertex: vertex != graph.host)
    for objective in [("area",), ("types",)]:
        keywords = {"objective": objective, "max_pages": 3, "kind": BOOK_KINDS[seed % 3]}
        least = optimum(graph, spines=[tuple(spine)], **keywords)
        assert proved_key(graph, spine=spine, **keywords) == least


@pytest.mark.parametrize("first", range(5))
def test_a_fixed_first_vertex(first):
    graph = graph_of(nx.bull_graph())
    least = optimum(graph, DEFAULT_OBJECTIVE, first_vertex=first)
    assert proved_key(graph, first_vertex=first) == least


@pytest.mark.parametrize("eager", [0, 100])
@pytest.mark.parametrize(
    ("graph", "pages"),
    [(nx.petersen_graph(), 3), (nx.complete_graph(7), 4), (nx.hypercube_graph(3), 2)],
)
def test_page_numbers_with_eager_and_lazy_transitivity(monkeypatch, eager, graph, pages):
    monkeypatch.setattr(book, "EAGER_VERTICES", eager)
    check_embedding(decide(graph_of(graph), {"pages": pages}).embedding)
    assert decide(graph_of(graph), {"pages": pages - 1}).impossible


@pytest.mark.parametrize(
    ("family", "caps"),
    [
        ("mesh:3x3", {"pages": 2, "width": 2}),
        ("mesh:4x4", {"pages": 2, "width": 3, "types": 6}),
        ("xtree:3", {"pages": 2, "types": 4}),
    ],
)
def test_embeddings_that_beat_the_papers(family, caps):
    embedding = decide(replace(family_graph(family), ports=None), caps).embedding
    check_embedding(embedding)
    assert is_within(embedding, caps)


@pytest.mark.parametrize("index", range(20, 209, 7))
def test_every_order_has_an_image_that_symmetry_breaking_allows(index):
    graph = nx.graph_atlas(index)
    pairs = ordered_pairs(graph_of(graph), np.arange(len(graph)), None, reversible=True)
    maps = list(nx.isomorphism.GraphMatcher(graph, graph).isomorphisms_iter())
    assert pairs
    for place in permutations(graph):
        assert any(
            all(sign * place[image[u]] < sign * place[image[v]] for u, v in pairs)
            for image in maps
            for sign in (1, -1)
        )


def test_a_wrong_formula_is_caught(monkeypatch):
    monkeypatch.setattr(book.BookClauses, "_forbid_conflicts", lambda self: None)
    with pytest.raises(CheckError, match="has a conflict"):
        decide(graph_of(nx.complete_graph(5)), {"pages": 2})


def test_a_spent_budget_proves_nothing_and_repeats():
    first, second = (minimised(HARD, 2000, objective="pages") for _ in range(2))
    assert first.best.page.tolist() == second.best.page.tolist()
    assert not first.is_least("pages")
    answer = decide(HARD, {"pages": 4}, conflicts=100)
    assert not answer.impossible and 0 < answer.conflicts < 200


def test_stopping_keeps_the_start():
    assert minimised(HARD, control=Control(0, time_limit=0)).best.method == "greedy"
    assert decide(HARD, {"pages": 3}, should_stop=lambda: True) == Answer()


def test_ctrl_c_keeps_the_best_so_far():
    calls, control = count(), Control(0, None)

    def press_ctrl_c():
        if next(calls) == 25:
            _thread.interrupt_main()

    control.should_stop = press_ctrl_c
    minimised(HARD, control=control)
    assert control.stopped == "interrupt"


def test_a_huge_question_is_left_open():
    path = Graph.numbered(20_000, [(v, v + 1) for v in range(19_999)])
    assert decide(path, {"pages": 2}) == Answer()
