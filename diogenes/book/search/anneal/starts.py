"""Where each chain sets out: an embedding fitted to a number of pages, or a melted one."""

import numpy as np

from diogenes.book.embedding import Embedding
from diogenes.book.ends import Kind
from diogenes.book.kinds import kinds_from, queues_among
from diogenes.book.orders import breadth_first, depth_first_order
from diogenes.book.search.anneal.load import Start
from diogenes.book.search.control import Control
from diogenes.book.search.problem import Problem
from diogenes.common.arrays import Ints, inverse

_OTHER_MIX_CHANCE = 0.3
"""That a chain which is not melted tries another mix of stacks and queues."""
_NEXT_BEST_MIX_CHANCE = 0.35


def fullest_first(embedding: Embedding, fixed: int) -> Ints:
    """The pages in order of falling load, but for the first `fixed`, which pins have numbered."""
    load = np.bincount(embedding.page)
    load[:fixed] = embedding.graph.m + 1
    return np.argsort(-load, kind="stable")


class Starter:
    """A chain keeps the kinds of its pages, so in a mixed book this learns which mix does best."""

    def __init__(self, problem: Problem, control: Control) -> None:
        self._graph, self._rules, self._random = problem.graph, problem.rules, control.random
        self._fewest_conflicts: dict[tuple[int, int], float] = {}

    def start(self, parent: Embedding, pages: int, melt: bool, is_short: bool) -> Start:
        """Edges on the emptiest pages are scattered over those that remain.

        A melted start has a new spine: by levels if the edges are to be short, or in queues.
        """
        spine, page, kinds = parent.spine, parent.page, parent.page_kinds
        if parent.costs.pages > pages:
            order = fullest_first(parent, self._rules.constraints.least_pages)
            page, kinds = inverse(order)[page], tuple(kinds[each] for each in order[:pages])
            page = np.where(page < pages, page, self._random.integers(pages, size=len(page)))
        kinds = self._kinds(kinds, pages, melt)
        if melt and self._rules.spine is None:
            spine = self._new_spine(is_short or 2 * kinds.count("queue") > pages)
        return Start(spine, self._random.integers(pages, size=len(page)) if melt else page, kinds)

    def note(self, kinds: tuple[Kind, ...], conflicts: int) -> None:
        """A chain with these pages has ended with so many conflicts."""
        mix = len(kinds), kinds.count("queue")
        self._fewest_conflicts[mix] = min(self._fewest_conflicts.get(mix, np.inf), conflicts)

    def _new_spine(self, by_levels: bool) -> Ints:
        graph, first = self._graph, self._rules.first
        root = int(self._random.integers(graph.n)) if first is None else first
        rank = self._random.permutation(graph.n)
        if by_levels:
            return self._rules.arrange(graph, breadth_first(graph, root, rank).order)
        return self._rules.arrange(graph, depth_first_order(graph, root, rank))

    def _kinds(self, inherited: tuple[Kind, ...], pages: int, melt: bool) -> tuple[Kind, ...]:
        """The inherited kinds, changed from the last page down to give the chosen mix."""
        allowed, random = self._rules.kinds.queue_counts(pages), self._random
        is_queue = np.resize(queues_among(inherited), pages)
        queues = int(is_queue.sum())
        if len(allowed) > 1 and (melt or random.random() < _OTHER_MIX_CHANCE):
            near = [count for count in allowed if melt or abs(count - queues) <= 1]
            queues = self._promising(pages, near or list(allowed), queues)
        surplus = int(is_queue.sum()) - min(max(queues, allowed[0]), allowed[-1])
        is_queue[np.flatnonzero(is_queue == (surplus > 0))[::-1][: abs(surplus)]] ^= True
        if melt and is_queue.any() and len(self._rules.constraints.on_page):
            random.shuffle(is_queue)
        return kinds_from(is_queue)

    def _promising(self, pages: int, counts: list[int], inherited: int) -> int:
        """A number of queues: mostly one not tried yet, or else that with the fewest conflicts."""
        fewest = self._fewest_conflicts
        ranked = sorted(counts, key=lambda n: (fewest.get((pages, n), -1), abs(n - inherited)))
        place = int(self._random.geometric(1 - _NEXT_BEST_MIX_CHANCE)) - 1
        chosen = ranked[place % len(ranked)]
        fewest.setdefault((pages, chosen), np.inf)
        return chosen
