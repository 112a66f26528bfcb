"""What the embedder calls optimal or impossible, against brute force."""

import random
from itertools import permutations

import pytest

import diogenes
from diogenes.book.options import OBJECTIVES
from diogenes.common.errors import UnmetError
from tests.book.search.samples import random_wishes
from tests.brute_force import all_costs, awkward_graph, optimum
from tests.samples import with_random_widths

DIAMOND = diogenes.load_graph(["ab", "ac", "bc", "bd", "cd"])
KINDS = [
    {"kind": "stack"},
    {"kind": "queue"},
    {"kind": "mixed"},
    {"kind": "mixed", "stacks": 1, "queues": 1},
    {"kind": "mixed", "stacks": 1},
]


def assert_proved(made, least):
    assert made.costs.key(made.objective) == least
    proved = {**made.optimal, "types": made.optimal.get("roles", made.optimal["types"])}
    assert all(proved[cost] for cost in made.objective)


@pytest.mark.parametrize("effort", [0, 1])
def test_every_order_of_the_objectives(effort):
    reachable = all_costs(DIAMOND, OBJECTIVES)
    for objective in permutations(OBJECTIVES):
        made = diogenes.embed(DIAMOND, objective=objective, method="exact", effort=effort)
        columns = list(map(OBJECTIVES.index, objective))
        assert_proved(made, min(tuple(costs[at] for at in columns) for costs in reachable))


def test_a_bound_does_not_outlive_the_earlier_cost_that_it_assumed():
    edges = ["cd", "bd", "bc", "ac", "be"]
    made = diogenes.embed(edges, objective="area,pages,width", method="exact", effort=0)
    assert_proved(made, (10, 2, 1))


def random_request(seed):
    chance, graph = random.Random(-seed), awkward_graph(seed)
    graph = with_random_widths(graph, seed) if chance.random() < 0.4 else graph
    keywords = {
        "objective": tuple(chance.sample(OBJECTIVES, chance.randint(1, 3))),
        "max_pages": chance.choice([2, 2 if graph.n + graph.m > 8 else None]),
        "max_width": chance.choice([None, None, None, 2]),
        "max_span": chance.choice([None, None, None, 2]),
    }
    wishes = random_wishes(graph, seed) if chance.random() < 0.4 else {}
    return graph, keywords | wishes | KINDS[seed % len(KINDS)]


@pytest.mark.parametrize("seed", range(60))
def test_any_kind_objective_limit_and_wish(seed):
    graph, keywords = random_request(seed)
    if (least := optimum(graph, **keywords)) is None:
        with pytest.raises(UnmetError, match="proved impossible"):
            diogenes.embed(graph, method="exact", effort=seed % 2, **keywords)
    else:
        assert_proved(diogenes.embed(graph, method="exact", effort=seed % 2, **keywords), least)


@pytest.mark.parametrize("edges", [["ab", "bc", "cd", "da"], ["ab", "ac", "ad", "bc"]])
def test_ties_are_broken_by_area_and_then_span(edges):
    ranking, graph = ("pages", "width", "types", "area", "span"), diogenes.load_graph(edges)
    assert diogenes.embed(graph).costs.key(ranking) == optimum(graph, ranking)
