"""Questions to the SAT solver. Answers go to the incumbent, and refutations to its proofs.

Budgets count the solver's conflicts, so that results repeat.
"""

import logging
from dataclasses import replace

import numpy as np

from diogenes.book.costs import Caps, area_step
from diogenes.book.search import sat
from diogenes.book.search.control import Control
from diogenes.book.search.problem import Incumbent, Problem, measure
from diogenes.graphs.graph import Graph

_log = logging.getLogger(__name__)
TINY_VERTICES = 8
"""Up to here the solver gets enough conflicts to prove the result."""
CONFLICTS, TINY_CONFLICTS = 1_500, 40_000
"""The solver's budget for each unit of effort."""
_PROBE_CONFLICTS = 3000
_MOST_CLAUSES = 400_000
"""The most that are worth stating within a budget."""
_EASY_CLAUSES = 40_000
"""Beyond these, the solver seldom beats annealing at the later objectives, and gets less."""


def decide(incumbent: Incumbent, control: Control, caps: Caps, conflicts: int | None) -> None:
    """Look for an embedding within the caps, or for a proof that there is none."""
    if _is_worth_asking(_clauses(incumbent.problem, caps), conflicts):
        _ask(incumbent, control, caps, conflicts)


def decide_pins(incumbent: Incumbent, control: Control, conflicts: int | None) -> None:
    """Whether the pinned edges fit their pages. The others could each have a page of their own."""
    graph, rules = incumbent.problem.graph, incumbent.problem.rules
    wishes = rules.constraints
    edges = np.unique(wishes.on_page[:, 0])
    named = (graph.edges[edges], wishes.before, wishes.next_to, [rules.first or 0])
    vertices = np.unique(np.concatenate([np.ravel(each) for each in named]))
    part = Graph.numbered(len(vertices), np.searchsorted(vertices, graph.edges[edges]))
    own = rules.within(graph, vertices, edges)
    used, pages = np.unique(own.constraints.on_page[:, 1], return_inverse=True)
    pins = np.column_stack((own.constraints.on_page[:, 0], pages))
    own = replace(own, constraints=replace(own.constraints, on_page=pins))
    caps = {"pages": len(used)}
    if _is_worth_asking(_clauses(Problem(part, (), rules=own), caps), conflicts):
        answer = sat.decide(part, caps, own, conflicts=conflicts, should_stop=control.should_stop)
        if answer.impossible:
            incumbent.proofs.refuted.append({})


def minimise(incumbent: Incumbent, control: Control, conflicts: int | None) -> None:
    """Lower and prove one objective after another. What one leaves of the budget goes on."""
    problem = incumbent.problem
    reached = {cost: measure(incumbent.best, cost) for cost in problem.objective}
    if all(map(incumbent.is_least, problem.objective)):
        return
    clauses = _clauses(problem, {**problem.limits, **reached})
    if conflicts and clauses > _EASY_CLAUSES:
        conflicts = conflicts * _EASY_CLAUSES // clauses
    if not _is_worth_asking(clauses, conflicts):
        return
    for index, cost in enumerate(problem.objective):
        if conflicts is None:
            _settle(incumbent, control, cost, None)
        else:
            share = conflicts // (len(problem.objective) - index)
            conflicts = max(conflicts - _settle(incumbent, control, cost, share), 0)
    if conflicts is None and not control.stopped:
        for cost in problem.objective:
            if not incumbent.is_least(cost):
                _log.warning("the graph is too large for a proof of the least %s", cost)


def _settle(incumbent: Incumbent, control: Control, cost: str, budget: int | None) -> int:
    """Minimise one cost among the embeddings that keep the earlier ones. Returns the conflicts.

    Short probes climb from the bound, where formulas are small and often refuted at once, in
    strides that double when one gets no answer. Then the search comes down from the best.
    """
    step = area_step(incumbent.problem.graph) if cost == "area" else 1
    probe, stride, spent = incumbent.bound(cost), step, 0
    while not incumbent.is_least(cost):
        conflicts = None if budget is None else max(budget - spent, 0)
        just_below = measure(incumbent.best, cost) - step
        climbing = probe < just_below
        if climbing and (conflicts is None or conflicts > _PROBE_CONFLICTS):
            conflicts = _PROBE_CONFLICTS
        # The cost is a multiple of the step, so the widest cap asks no more, and proves more.
        cap = (probe if climbing else just_below) + step - 1
        caps = {**incumbent.problem.caps_before(cost, incumbent.best), cost: cap}
        answer = _ask(incumbent, control, caps, conflicts)
        spent += answer.conflicts
        if answer.impossible:
            probe = cap + 1
        elif not answer.embedding:
            if not climbing:
                break
            probe, stride = probe + stride, 2 * stride
    return spent


def _ask(incumbent: Incumbent, control: Control, caps: Caps, conflicts: int | None) -> sat.Answer:
    if conflicts == 0 or control.should_stop():
        return sat.Answer()
    _log.info("exact search within %s", caps)
    answer = sat.decide(
        incumbent.problem.graph,
        caps,
        incumbent.problem.rules,
        hint=incumbent.best,
        conflicts=conflicts,
        should_stop=control.should_stop,
    )
    if answer.embedding:
        incumbent.offer(answer.embedding)
    elif answer.impossible:
        incumbent.proofs.refuted.append(caps)
    return answer


def _clauses(problem: Problem, caps: Caps) -> int:
    """About the size of the formula. A tiny graph is always asked, so its size counts as 0."""
    if problem.graph.n <= TINY_VERTICES:
        return 0
    return sat.formula_size(problem.graph, caps, problem.rules)


def _is_worth_asking(clauses: int, conflicts: int | None) -> bool:
    return conflicts is None or clauses < min(_MOST_CLAUSES, 40 * conflicts)
