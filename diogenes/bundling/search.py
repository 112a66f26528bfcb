"""The order of the search: drafts, stacks and queues, new orders, and annealed routings."""

import logging
from dataclasses import replace
from functools import cached_property
from itertools import chain
from math import inf

import numpy as np

from diogenes.book.construct.family.orders import short_orders
from diogenes.book.embedding import Embedding
from diogenes.book.options import EmbedOptions
from diogenes.book.rules import Rules
from diogenes.book.search.control import Control
from diogenes.book.search.problem import Problem
from diogenes.bundling.bounds import hardware_bounds
from diogenes.bundling.drafts import drafts
from diogenes.bundling.first_drafts import first_drafts
from diogenes.bundling.goal import Goal
from diogenes.bundling.lineup import METHOD, Lineup
from diogenes.bundling.outlines import Outline, promising
from diogenes.bundling.shortlist import Shortlist
from diogenes.common.arrays import Ints
from diogenes.common.errors import UnmetError
from diogenes.graphs.graph import Graph

_log = logging.getLogger(__name__)
_MOST_WORK, _WORK_BY_LINK_PAIR = 400_000_000, 40_000  # for each unit of effort
_SMALL_GRID = 300  # links; a larger grid keeps its few roles
_ORDERS_ROUTED = 3
_BELOW_BOOKS = 0.8  # of their area: only below this does a balance spend area on shorter links
_GLANCE = 10  # Stacks first get this part of the effort,
_CLOSE = 1.3  # and all of it if their area is then within this factor of the best.


def work_for(links: int, effort: int) -> int:
    return effort * min(_MOST_WORK, _WORK_BY_LINK_PAIR * links**2)


class BundleSearch:
    """All runs on one graph share the clock, the bounds and the embeddings in books."""

    def __init__(self, graph: Graph, options: EmbedOptions) -> None:
        self.graph, self.options, self.rules = graph, options, Rules.of(graph, options)
        self.control = Control(options.seed, options.time_limit)
        self._books: dict[EmbedOptions, Embedding | None] = {}

    @cached_property
    def bounds(self) -> dict[str, int]:
        return hardware_bounds(self.graph, self.rules)

    def run(self, goal: Goal) -> Shortlist:
        """Raises UnmetError if no candidate is within the limit on the span."""
        graph, control = self.graph, self.control
        if not graph.m:
            spine = self.rules.arrange(graph, np.arange(graph.n))
            (shortlist := Shortlist(goal)).offer((Embedding.of(graph, spine, [], METHOD),))
            return shortlist
        if self.bounds["span"] > goal.max_span:
            raise UnmetError(f"{self._request}; it needs {self.bounds['span']}", proved=True)
        control.random = np.random.default_rng(self.options.seed)
        shortlist = first_drafts(graph, self.rules, goal)
        with control.interruptible():
            self._improve(shortlist)
        if (span := shortlist.best.figures.span) > goal.max_span:
            if control.stopped == "interrupt":
                raise KeyboardInterrupt
            when = " before the time limit" if control.stopped else ""
            raise UnmetError(f"{self._request}{when}; the nearest has {span}", proved=False)
        return shortlist

    @property
    def _request(self) -> str:
        return f"an order with span at most {self.options.max_span}"

    def _improve(self, shortlist: Shortlist) -> None:
        goal, best = shortlist.goal, shortlist.best.figures
        keeps_rows = goal.span_ceiling < inf
        keeps_rows &= goal.priority != "span" or best.span == self.bounds["span"]
        if self._is_done(shortlist) or (
            keeps_rows and (best.area == self.bounds["area"] or self.graph.m > _SMALL_GRID)
        ):
            return
        books = self._offer_books(shortlist, self.options.effort // _GLANCE)
        keeps_order = self.rules.spine is not None or (keeps_rows and goal.priority != "area")
        spines = (
            [shortlist.best.embeddings[0].spine] if keeps_order else self._spines(shortlist, books)
        )
        lines = [Lineup.of([self.graph], [spine]) for spine in spines]
        for line in lines:
            if not self._is_done(shortlist):
                shortlist.offer_all(drafts(line))
        if (work := work_for(self.graph.m, self.options.effort)) and not self._is_done(shortlist):
            from diogenes.bundling.anneal.recipes import Contest

            _log.info("lowering the multiplexers from %d", shortlist.best.figures.area)
            Contest(shortlist, None if keeps_order else self.rules, self.control).run(lines, work)
        best = shortlist.best.figures
        is_close = any(book.costs.area <= _CLOSE * best.area for book in books[:1])
        if is_close or best.span > goal.max_span:
            self._offer_books(shortlist, self.options.effort)

    def _is_done(self, shortlist: Shortlist) -> bool:
        best = shortlist.best.figures
        if self.options.first and best.span <= shortlist.goal.max_span:
            return True
        is_least = all(getattr(best, cost) == bound for cost, bound in self.bounds.items())
        return is_least or self.control.should_stop()

    def _spines(self, shortlist: Shortlist, books: list[Embedding]) -> list[Ints]:
        """The orders that are worth routing."""
        from diogenes.book.search.large.orders import narrow_orders

        graph, goal = self.graph, shortlist.goal
        spines = chain(
            (candidate.embeddings[0].spine for candidate in shortlist.candidates),
            (book.spine for book in books),
            short_orders(graph.simple()[0]),
            narrow_orders(graph, self.control),
        )
        outlines = [Outline.of(graph, self.rules.arrange(graph, spine)) for spine in spines]
        if work := work_for(graph.m, self.options.effort) * 2 // 3:
            from diogenes.bundling.anneal.ladder import annealed_outlines

            outlines = annealed_outlines(graph, self.rules, goal, outlines, self.control, work)
        return [outline.spine for outline in promising(outlines, goal, _ORDERS_ROUTED)]

    def _offer_books(self, shortlist: Shortlist, effort: int) -> list[Embedding]:
        """Stacks for the least area, and a quick try of queues. Both lower the ceiling."""
        leads = ("span",) if shortlist.goal.priority == "span" else ()
        stacks = replace(self.options, objective=(*leads, "area"), effort=effort)
        asked = stacks, replace(stacks, kind="queue", effort=0)
        books = [book for book in map(self._book, asked) if book]
        for book in books:
            area = shortlist.offer((book,)).figures.area
            if book.costs.span <= shortlist.goal.span_ceiling:
                ceiling = min(_BELOW_BOOKS * area, shortlist.goal.area_ceiling)
                shortlist.goal = replace(shortlist.goal, area_ceiling=ceiling)
        return books

    def _book(self, options: EmbedOptions) -> Embedding | None:
        """Any order fits in some book, so a proof that there is no book holds for all bundles."""
        from diogenes.book.search.portfolio import search

        if options not in self._books and not self.control.should_stop():
            # The search draws its own random numbers, and finds just what `embed` would.
            control, ours = self.control, self.control.random
            control.random = np.random.default_rng(options.seed)
            found = search(Problem.of(self.graph, options), control, options)
            control.random = ours
            if not found.is_within_limits and found.proofs.exclude(found.problem.limits):
                raise UnmetError(self._request, proved=True)
            self._books[options] = found.best if found.is_within_limits else None
        return self._books.get(options)
