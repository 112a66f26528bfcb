"""The search for graphs that are too large to anneal whole. Importing it loads numba.

First come new spines, then new pages on the best spine, and last, annealing a window at a time.
"""

from collections.abc import Iterator

import numpy as np

from diogenes.book.embedding import Embedding
from diogenes.book.rotation import rotated
from diogenes.book.search.control import Control
from diogenes.book.search.greedy import split_pages
from diogenes.book.search.large.hamiltonian import two_page_embedding
from diogenes.book.search.large.orders import narrow_orders
from diogenes.book.search.large.repage import Repager
from diogenes.book.search.large.windows import anneal_windows, has_windows
from diogenes.book.search.problem import Incumbent, measure
from diogenes.book.search.starts import on_spine

__all__ = ["improve_in_place", "new_spines"]

_ORDER_WORK, _ROTATION_WORK = 1_500, 200
"""For each edge, to find one order and give it pages, and to measure one rotation."""
_ROTATIONS = 64


def new_spines(incumbent: Incumbent, control: Control, cost: str, enough: int, work: int) -> None:
    """Offer other orders, with about this much work."""
    end = control.work + work
    candidates = _candidates(incumbent, control, cost, work)
    while _goes_on(incumbent, control, cost, enough, end) and (made := next(candidates, None)):
        incumbent.offer(made)


def improve_in_place(
    incumbent: Incumbent, control: Control, cost: str, enough: int, work: int
) -> None:
    """Lower one cost by changes to the best embedding, with about this much work."""
    end = control.work + work
    if cost == "width" or (cost == "pages" and not incumbent.problem.rules.kinds.only_queues):
        repager = Repager(incumbent, control, cost)
        turn = end - work // 2 if has_windows(incumbent.problem, incumbent.best, cost) else end
        while _goes_on(incumbent, control, cost, enough, turn):
            if not repager.try_again(end - control.work):
                break
    anneal_windows(
        incumbent, control, cost, lambda: _goes_on(incumbent, control, cost, enough, end)
    )


def _goes_on(incumbent: Incumbent, control: Control, cost: str, enough: int, end: int) -> bool:
    is_open = control.work < end and measure(incumbent.best, cost) > enough
    return is_open and not control.should_stop()


def _candidates(
    incumbent: Incumbent, control: Control, cost: str, work: int
) -> Iterator[Embedding]:
    problem, best = incumbent.problem, incumbent.best
    graph, rules = problem.simple[0], problem.rules
    if cost == "width" and rules.first is None and not best.kinds:  # A rotation keeps the stacks.
        for pivot in control.random.permutation(np.arange(0, graph.n, 1 + graph.n // _ROTATIONS)):
            control.work += graph.m * _ROTATION_WORK
            yield rotated(best, int(pivot))
    may_take_two = cost == "pages" and not rules.kinds.only_queues and incumbent.bound("pages") <= 2
    if may_take_two and (cycle := two_page_embedding(graph, control, work)):
        yield problem.adopt(cycle)
    order_work = graph.m * (_ORDER_WORK + 2 * best.costs.pages)
    if cost in ("pages", problem.objective[0]) and order_work <= work:
        width = problem.caps_before(cost, best).get("width", graph.m)
        for spine in narrow_orders(graph, control):
            for made in on_spine(problem, spine, "search"):
                control.work += order_work
                yield split_pages(made, width) if made.costs.width > width else made
