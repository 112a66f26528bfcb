"""New pages on a fixed spine, by Culberson's iterated greedy colouring.

Filling pages greedily, with the edges of each old page kept together, never takes more pages than
before, and in a new order it often takes fewer. The same holds under a cap on the width.
"""

import numpy as np
from numpy.typing import NDArray

from diogenes.book.embedding import Embedding
from diogenes.book.kinds import kinds_from, queues_among
from diogenes.book.search.control import Control
from diogenes.book.search.greedy import arc_ends
from diogenes.book.search.problem import Incumbent
from diogenes.common.arrays import Ints, inverse
from diogenes.common.compiled import compiled

_PATIENCE = 150
_LONGEST_ROUND = 3_000_000_000


class Repager:
    """Lowers the pages, or the width within the pages allowed, one round at a time."""

    def __init__(self, incumbent: Incumbent, control: Control, cost: str) -> None:
        self._incumbent, self._control, self._cost = incumbent, control, cost
        self._west, self._east = arc_ends(incumbent.best.graph, incumbent.best.spine)
        self._last = incumbent.best
        self._failures, self._stride = 0, max(incumbent.best.costs.width // 4, 1)

    def try_again(self, work: int) -> bool:
        """One round. False if another is too costly or unlikely to help."""
        best, problem = self._incumbent.best, self._incumbent.problem
        graph, caps = best.graph, problem.caps_before(self._cost, best)
        cap = min(caps.get("width", graph.m), graph.m)
        if self._cost == "width":
            cap = max(best.costs.width - self._stride, 1)
        length = self._east - self._west
        estimate = int(length.sum()) // 3 + (graph.m + graph.n) * (150 + 2 * best.costs.pages)
        if estimate > min(work, _LONGEST_ROUND) or self._failures > _PATIENCE:
            return False
        self._control.work += estimate
        self._last = self._refilled(length, cap)
        allowed = best.costs.pages - 1 if self._cost == "pages" else caps.get("pages", graph.m)
        self._failures += 1
        if self._last.costs.pages <= allowed:
            if self._incumbent.offer(self._last):
                self._failures = 0
        elif self._stride > 1 and self._cost == "width" and self._failures > 4:
            self._failures, self._stride, self._last = 0, self._stride // 2, best
        return True

    def _refilled(self, length: Ints, cap: int) -> Embedding:
        """The old pages in reverse, by their load or shuffled; long edges first on each."""
        last, random = self._last, self._control.random
        graph, pages = last.graph, last.costs.pages
        ranks = (-np.arange(pages), -np.bincount(last.page, length), random.random(pages))
        old_pages = np.argsort(ranks[random.choice([0, 0, 1, 2])], kind="stable")
        order = np.argsort(
            inverse(old_pages)[last.page] * (length.max() + 1) - length, kind="stable"
        )
        is_queue = np.resize(queues_among(last.page_kinds)[old_pages], graph.m)
        page, scratch = np.empty(graph.m, np.int64), np.empty((3, graph.n), np.int32)
        _fill(self._west, self._east, order, is_queue, cap, page, scratch)
        kinds = kinds_from(is_queue[: page.max() + 1])
        return Embedding.of(graph, last.spine, page, "search", kinds)


@compiled
def _fill(
    west: Ints,
    east: Ints,
    waiting: Ints,
    is_queue: NDArray[np.bool_],
    cap: int,
    page: Ints,
    scratch: NDArray[np.int32],
) -> None:
    """Fill one page after another.

    On a stack, a position's limits are the ends of the edge just over it. In a queue, they are the
    least and the most that an edge from there may reach.
    """
    low, high, depth = scratch[0], scratch[1], scratch[2]
    count, sheet, longest = len(waiting), 0, (east - west).max()
    while count:
        for place in range(len(depth)):
            low[place], high[place], depth[place] = 0, len(depth), 0
        left = 0
        for edge in waiting[:count]:
            start, stop = west[edge], east[edge]
            fits = high[start] >= stop and (
                low[start] <= stop if is_queue[sheet] else low[stop] <= start
            )
            if fits and (cap == len(page) or _deepest(depth[start:stop]) < cap):
                page[edge] = sheet
                if is_queue[sheet]:
                    _queue_up(low, high, start, stop, longest)
                else:
                    _cover(low[start + 1 : stop], high[start + 1 : stop], start, stop)
                gaps = depth[start:stop]
                for gap in range(len(gaps)):
                    gaps[gap] += 1
            else:
                waiting[left] = edge
                left += 1
        count, sheet = left, sheet + 1


@compiled
def _queue_up(
    low: NDArray[np.int32], high: NDArray[np.int32], start: int, stop: int, longest: int
) -> None:
    """Edges that start later must end no sooner, and those that start sooner no later."""
    for place in range(start + 1, stop):
        if low[place] >= stop:
            break
        low[place] = stop
    for place in range(start - 1, max(stop - longest, 0) - 1, -1):
        if high[place] <= stop:
            break
        high[place] = stop


@compiled
def _deepest(depths: NDArray[np.int32]) -> int:
    deepest = np.int32(0)
    for gap in range(len(depths)):
        deepest = max(deepest, depths[gap])
    return int(deepest)


@compiled
def _cover(
    west_limits: NDArray[np.int32], east_limits: NDArray[np.int32], start: int, stop: int
) -> None:
    for place in range(len(west_limits)):
        west_limits[place] = max(west_limits[place], np.int32(start))
        east_limits[place] = min(east_limits[place], np.int32(stop))
