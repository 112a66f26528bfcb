"""Annealing a large embedding one window of the spine at a time.

Only the vertices in the window move, and only their edges change page. The rest is summed up
once for each window: the pages that it bans for each leaving edge, the depth that it adds to each
gap, and the types that it uses. So the cost of a move does not depend on the size of the graph.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from diogenes.book.embedding import Embedding
from diogenes.book.ends import in_conflict
from diogenes.book.kinds import queues_among
from diogenes.book.search.anneal.chain import OFF, Chain, Ramp, Schedule, Task, narrower, race
from diogenes.book.search.anneal.load import Start, count_roles, type_hashes
from diogenes.book.search.anneal.starts import fullest_first
from diogenes.book.search.anneal.state import MAX_EDGES, MAX_PAGES, MAX_VERTICES, State
from diogenes.book.search.conform import conformed
from diogenes.book.search.control import Control
from diogenes.book.search.greedy import arc_ends
from diogenes.book.search.problem import Incumbent, Problem
from diogenes.common.arrays import Ints
from diogenes.graphs.graph import Graph

_WINDOW_ENDS = 500
"""About this many link ends lie in a window."""
_WINDOW_WORK = 30_000_000
_MOST_EDGES = MAX_VERTICES // 2
_LARGEST_GRAPH = 200_000
_WINDOWS_TO_AN_OFFER = 8
_TEMPERATURE, _PRESSURE, _ROLE_WEIGHT = Ramp(0.35, 0.12), Ramp(0.2, 0.4), Ramp(0.8, 0.8)
_SPILL_WEIGHT, _SOFTNESS = 0.6, 0.1


def has_windows(problem: Problem, embedding: Embedding, cost: str) -> bool:
    """Slots, ports and the area need the whole graph, and a window must fit the record."""
    graph, costs = embedding.graph, embedding.costs
    if cost == "area" or (cost == "roles" and not problem.counts_types_only):
        return False
    if graph.m > _LARGEST_GRAPH or problem.rules.broken_by(embedding):
        return False
    return costs.pages <= MAX_PAGES and costs.width <= MAX_EDGES - _MOST_EDGES


def anneal_windows(
    incumbent: Incumbent, control: Control, cost: str, goes_on: Callable[[], bool]
) -> None:
    """Lower the pages, the width, the types or the span."""
    best, problem = incumbent.best, incumbent.problem
    while goes_on() and has_windows(problem, best, cost):
        sheet = _Sheet(incumbent, control, cost, best)
        for _ in range(_WINDOWS_TO_AN_OFFER):
            sheet.anneal_somewhere()
        made = Embedding.of(problem.graph, sheet.spine, sheet.page, "search", sheet.kinds)
        incumbent.offer(best := conformed(made, problem.rules))


class _Sheet:
    """An embedding that is being changed, with its emptiest page last."""

    def __init__(self, incumbent: Incumbent, control: Control, cost: str, start: Embedding) -> None:
        self._problem, self._control, self._cost = incumbent.problem, control, cost
        self._graph, self._pages = start.graph, start.costs.pages
        self._caps = self._problem.caps_before(cost, incumbent.best)
        self._reached = 0  # the width or the span, if that is being lowered
        start = start.with_pages(fullest_first(start, self._problem.rules.constraints.least_pages))
        self.spine, self.page, self.kinds = start.spine.copy(), start.page, start.page_kinds

    def anneal_somewhere(self) -> None:
        graph = self._graph
        self._control.work += 60 * graph.m + 6 * self._pages * graph.n
        west, east = arc_ends(graph, self.spine)
        start, stop = self._window(west, east)
        is_own = ((start <= west) & (west < stop)) | ((start <= east) & (east < stop))
        if not 0 < is_own.sum() <= _MOST_EDGES or self._control.should_stop():
            return
        # The positions -1 and n close the spine, and carry the depth of its two ends.
        kept = (west[is_own], east[is_own], np.arange(start - 1, stop + 1), [-1, graph.n])
        places = np.unique(np.concatenate(kept))
        edges = np.searchsorted(places, np.stack((west[is_own], east[is_own]), axis=1))
        part = self._part(places, edges, np.flatnonzero(is_own))
        begin = Start(np.arange(len(places)), self.page[is_own], self.kinds)
        chain = Chain(*self._plan(part), begin, self._control.seed())
        state = chain.state
        state.first_free, end_free = np.searchsorted(places, (start, stop))
        state.end_free, state.milestone[: len(places)] = min(end_free, state.end_free), places
        fixed = west[~is_own], east[~is_own], self.page[~is_own]
        self._ban(state, places[edges], start, stop, *fixed)
        self._raise_floor(state, places, _depths(*fixed, self._pages, graph.n))
        self._count_types(state, places, west, east)
        race([chain], self._control)
        order = state.best_spine[np.searchsorted(places, start) :][: stop - start]
        if chain.outcome():
            self.spine[start:stop] = self.spine[places[order]]
            self.page[is_own] = state.best_page[: len(edges)]

    def _part(self, places: Ints, edges: Ints, own: Ints) -> Problem:
        """The window as a graph. Its first and last vertex are none of the whole graph's."""
        rules = self._problem.rules.within(self._graph, self.spine[places[1:-1]], own)
        wishes = rules.constraints
        wishes = replace(wishes, before=wishes.before + 1, next_to=wishes.next_to + 1)
        graph = Graph.numbered(len(places), edges)
        return Problem(graph, (self._cost,), self._caps, replace(rules, constraints=wishes))

    def _window(self, west: Ints, east: Ints) -> tuple[int, int]:
        """Around an edge of the last page, a widest gap or a longest edge, or else anywhere."""
        graph, random = self._graph, self._control.random
        troubled = np.arange(graph.n)
        if self._cost == "pages" and (is_last := self.page == self._pages - 1).any():
            troubled = np.concatenate((west[is_last], east[is_last]))
        elif self._cost == "width":
            depth = _depths(west, east, self.page, self._pages, graph.n).max(axis=0)
            self._reached = int(depth.max())
            troubled = np.flatnonzero(depth == self._reached)
        elif self._cost == "span":
            self._reached = int((east - west).max())
            is_longest = east - west == self._reached
            troubled = np.concatenate((west[is_longest], east[is_longest]))
        ends = np.cumsum(graph.degrees[self.spine] + 1)
        low = ends[random.choice(troubled)] - random.integers(_WINDOW_ENDS)
        start, stop = np.searchsorted(ends, (low, low + _WINDOW_ENDS), side="right")
        return max(int(start) - 1, self._problem.rules.first is not None), int(stop)

    def _plan(self, part: Problem) -> tuple[Task, Schedule]:
        cost, caps = self._cost, dict(self._caps)
        if cost in ("width", "span"):
            caps[cost] = narrower(self._reached)
        task = Task(part, (cost,), {cost: 0}, width=caps.get("width"), span=caps.get("span"))
        width, span = (_PRESSURE if each in caps else OFF for each in ("width", "span"))
        schedule = Schedule(_WINDOW_WORK, _TEMPERATURE, width=width, span=span)
        if cost == "pages":
            task = replace(task, ranking=("spill",), goal={"spill": 0, "excess": 0})
            return task, replace(schedule, spill=_SPILL_WEIGHT)
        if cost == "width":
            return replace(task, ranking=(cost, "peaks")), replace(schedule, softness=_SOFTNESS)
        if cost == "span":
            return replace(task, ranking=(cost, "longest")), schedule
        return task, replace(schedule, roles=_ROLE_WEIGHT)

    def _ban(
        self, state: State, own: Ints, start: int, stop: int, west: Ints, east: Ints, page: Ints
    ) -> None:
        """No fixed edge ends in the window, so it does not matter where in it an edge ends."""
        low, high = own.min(), own.max()
        queued = queues_among(self.kinds)[page]
        ends_near = ((low < west) & (west < high)) | ((low < east) & (east < high))
        is_near = ends_near | (queued & (west < high) & (low < east))
        west, east, page, queued = west[is_near], east[is_near], page[is_near], queued[is_near]
        leaves = (own[:, 0] < start) | (own[:, 1] >= stop)
        for edge in np.flatnonzero(leaves | queued.any()):
            clash = in_conflict(queued, own[edge, 0], own[edge, 1], west, east)
            state.banned[edge, page[clash]] = True
            self._control.work += 10_000 + 3 * len(west)

    def _raise_floor(self, state: State, places: Ints, depths: Ints) -> None:
        """Each gap between kept vertices gets the most that the fixed edges take there."""
        padded = np.pad(depths, ((0, 0), (1, 1)))
        floor = np.maximum.reduceat(padded, places[:-1] + 1, axis=1)
        state.depth[: self._pages, 1 : len(places)] += floor
        state.rise[: self._pages, : len(places)] += np.diff(floor, prepend=0, append=0)

    def _count_types(self, state: State, places: Ints, west: Ints, east: Ints) -> None:
        hashes = type_hashes(self._graph.n, west, east, self.page)
        state.role[1 : len(places) - 1] = hashes[places[1:-1]]
        state.role_count[:] = 0
        count_roles(state, hashes)


def _depths(west: Ints, east: Ints, page: Ints, pages: int, n: int) -> Ints:
    """For each page, the edges over the gap east of each position."""
    opened, closed = (np.bincount(page * n + end, minlength=pages * n) for end in (west, east))
    return (opened - closed).reshape(pages, n).cumsum(axis=1)
