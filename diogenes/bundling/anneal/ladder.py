"""Orders from the narrowest to the shortest: each rung anneals with another wish for the span."""

from functools import partial

from diogenes.book.rules import Rules
from diogenes.book.search.control import Control
from diogenes.bundling.anneal.order import Wish, annealed_order
from diogenes.bundling.goal import Goal, Priority
from diogenes.bundling.outlines import OrderOutline, promising
from diogenes.graphs.graph import Graph

_SHORTER = None
_RUNGS: dict[Priority, tuple[float | None, ...]] = {
    "area": (4, 1.5, 0.75, 4, 1.5, 0.75),
    "balance": (_SHORTER, _SHORTER, _SHORTER, 1.3, 1.1, 0.9),
    "span": (_SHORTER,) * 8,
}
"""After one without a wish: a span below the shortest so far, or this many times the best one's."""
_MELTING_WORK = 1_500  # times vertices times links: with less, a molten order does not set again
_AMPLE = 8  # times that
_HOT, _WARM = 14.0, 3.0


def annealed_outlines(
    graph: Graph, rules: Rules, goal: Goal, starts: list[OrderOutline], control: Control, work: int
) -> list[OrderOutline]:
    """The starts, and the orders that annealing makes of them."""
    rungs = (graph.n, *_RUNGS[goal.priority])
    found, work, too_short = list(starts), work // (2 * len(rungs)), 0
    melting = _MELTING_WORK * graph.n * graph.m
    work = min(work, _AMPLE * melting)
    heats = (_HOT if work >= melting else 2 * _WARM, _WARM)
    for factor in rungs:
        if control.should_stop():
            break
        shortest = min(each.span for each in found)
        if factor is None:  # Halve the gap to a span that was out of reach.
            span = (shortest + min(max(too_short, shortest // 3), shortest - 1)) // 2
        else:
            span = int(factor * promising(found, goal, 1)[0].span)
        span = int(min(max(span, 1), goal.max_span, graph.n))
        start = promising(found, Goal("area", span), 1)[0].spine
        wishes = [Wish(span, heat, work, control.seed()) for heat in heats]
        jobs = [partial(annealed_order, graph, start, rules, wish, control) for wish in wishes]
        found += [OrderOutline.of(graph, rules.arrange(graph, s)) for s in control.together(jobs)]
        if all(each.span > span for each in found):
            too_short = span
    return found
