from itertools import combinations

import numpy as np
import pytest

from diogenes.book.check import check_embedding
from diogenes.book.conditions import check_conditions
from diogenes.book.embedding import Embedding
from diogenes.book.options import options_from
from diogenes.book.search.anneal.chain import OFF, Chain, Ramp, Schedule, Task
from diogenes.book.search.anneal.load import Start
from diogenes.book.search.greedy import first_fits
from diogenes.book.search.problem import Problem, measure
from tests.book.search.samples import wired_graph
from tests.oracles import arcs_of, conflict
from tests.samples import with_random_widths

KINDS = ["stack", "queue", "mixed"]
OBJECTIVE = "pages,width,types,area,span"


def chain_on(graph, schedule, seed, pages=None, **keywords):
    problem = Problem.of(graph, options_from({"objective": OBJECTIVE, **keywords}))
    spine = problem.rules.arrange(graph, np.arange(graph.n))
    *_, made = first_fits(graph, spine, problem.rules.kinds)
    start = Start(spine, made.page % (pages or graph.m), made.page_kinds[:pages])
    task = Task(problem, (*problem.objective, "slots"), {"width": 0}, width=3, span=5)
    return Chain(task, schedule, start, seed), task


def schedule(work, temperature, weight, area=True):
    ramp = Ramp(weight, weight)
    return Schedule(
        work, temperature, width=ramp, roles=ramp, area=ramp if area else OFF, span=ramp
    )


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(8))
def test_running_totals_are_those_of_the_state(seed, kind):
    """Hot and with too few pages, so that every kind of move is made among conflicts."""
    graph = wired_graph(seed, n=30, m=70)
    chain, _ = chain_on(graph, schedule(3_000_000, Ramp(2, 1), 0.03, seed & 4), seed, 3, kind=kind)
    state = chain.state
    for step in range(chain.steps):
        chain.advance(step)
        made = Embedding.of(graph, state.spine[: graph.n], state.page[: graph.m], "search")
        pairs = combinations(arcs_of(made), 2)
        assert state.conflicts == sum(conflict(*pair, chain.kinds) for pair in pairs)
        assert tuple(state.depth[:3].max(axis=1)) == made.costs.page_widths
        assert graph.host in (None, state.spine[0])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(16))
def test_the_best_has_the_costs_that_the_kernel_says(seed, kind):
    graph = wired_graph(seed, n=14, m=24)
    graph = with_random_widths(graph, seed) if seed & 4 else graph
    chain, task = chain_on(graph, schedule(8_000_000, Ramp(0.6, 0.2), 0.1), seed, kind=kind)
    keys = set()
    for step in range(chain.steps):
        chain.advance(step)
        outcome = chain.outcome()
        check_embedding(outcome.embedding)
        assert outcome.key[1:] == tuple(measure(outcome.embedding, cost) for cost in task.ranking)
        keys.add(tuple(chain.state.spine[: graph.n]))
    assert len(keys) > 1


@pytest.mark.parametrize("kind", KINDS)
def test_no_move_breaks_a_wish(kind):
    graph = wired_graph(0, n=20, m=40)
    wishes = {
        "kind": kind,
        "first_vertex": "7",
        "before": [(19, 0), (3, 2), (12, 4), (4, 9)],
        "next_to": [(1, 15), (15, 8), (4, 17), (7, 6)],
        "on_page": [(*graph.edges[0], 2)],
    }
    chain, _ = chain_on(graph, schedule(10_000_000, Ramp(3, 2), 0.01), 0, 3, **wishes)
    state, facings = chain.state, set()
    for step in range(chain.steps):
        chain.advance(step)
        made = Embedding.of(graph, state.spine[:20], state.page[:40], "search", chain.kinds)
        check_conditions(made, options_from(wishes))
        facings.add(made.position[1] < made.position[8])
    assert facings == {True, False}
