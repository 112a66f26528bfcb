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
from diogenes.bundling.outlines import OrderOutline, promising
from diogenes.bundling.shortlist import Shortlist
from diogenes.common.arrays import Ints
from diogenes.common.errors import UnmetError
from diogenes.graphs.graph import Graph

_log = logging.getLogger(__name__)
_MOST_WORK, _WORK_BY_LINK_PAIR = 450_000_000, 70_000  # for each unit of effort
_SMALL_GRID = 300  # links; a larger grid keeps its few roles
_ORDERS_DRAFTED, _LINKS_DRAFTED, _ORDERS_ROUTED = 6, 20_000, 3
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
        """Raises UnmetError only if the limit on the span is proved impossible."""
        graph, control = self.graph, self.control
        if not graph.m:
            spine = self.rules.arrange(graph, np.arange(graph.n))
            (shortlist := Shortlist(goal)).offer((Embedding.of(graph, spine, [], METHOD),))
            return shortlist
        if self.bounds["span"] > goal.max_span:
            raise UnmetError(f"{self._request}; the least is {self.bounds['span']} or more", True)
        control.random = np.random.default_rng(self.options.seed)
        shortlist = first_drafts(graph, self.rules, goal)
        with control.interruptible():
            self._improve(shortlist)
        return shortlist

    def check_span(self, span: int) -> None:
        """Raise UnmetError if this, the shortest found, is beyond the limit."""
        if self.options.max_span is not None and span > self.options.max_span:
            if self.control.stopped == "interrupt":
                raise KeyboardInterrupt
            when = " before the time limit" if self.control.stopped else ""
            raise UnmetError(f"{self._request}{when}; the nearest has {span}", proved=False)

    @property
    def _request(self) -> str:
        return f"an order with span at most {self.options.max_span}"

    def _improve(self, shortlist: Shortlist) -> None:
        goal, best, effort = shortlist.goal, shortlist.best.figures, self.options.effort
        keeps_rows = goal.span_ceiling < inf
        keeps_rows &= goal.priority != "span" or best.span == self.bounds["span"]
        is_large = self.graph.m > _SMALL_GRID and self.rules.spine is None
        is_settled = is_large or best.area == self.bounds["area"]
        if self._is_done(shortlist) or (keeps_rows and is_settled):
            return
        books = self._offer_books(shortlist, effort // _GLANCE)
        if self.rules.spine is not None or (keeps_rows and goal.priority != "area"):
            self._route(shortlist, [shortlist.best.embeddings[0].spine], None)
        elif not self._is_done(shortlist):
            starts = self._starts(shortlist, books)
            # These are regular, so they may need fewer taps than a narrower order that is not.
            count = min(_ORDERS_DRAFTED, 1 + _LINKS_DRAFTED // self.graph.m)
            self._draft(shortlist, [each.spine for each in promising(starts, goal, count)])
            self._route(shortlist, self._better_spines(shortlist.goal, starts), self.rules)
        is_close = any(book.costs.area <= _CLOSE * shortlist.best.figures.area for book in books)
        if is_close and goal.priority != "span" and not self._is_done(shortlist):
            self._offer_books(shortlist, effort)

    def _draft(self, shortlist: Shortlist, spines: list[Ints]) -> None:
        """The first is drafted even when the time is up, since it may be all that was found."""
        for number, spine in enumerate(spines):
            if not number or not self._is_done(shortlist):
                shortlist.offer_all(drafts(Lineup.of([self.graph], [spine])))

    def _route(self, shortlist: Shortlist, spines: list[Ints], rules: Rules | None) -> None:
        """With `rules`, the orders may still change a little."""
        self._draft(shortlist, spines)
        if (work := work_for(self.graph.m, self.options.effort)) and not self._is_done(shortlist):
            from diogenes.bundling.anneal.recipes import Contest

            _log.info("lowering the multiplexers from %d", shortlist.best.figures.area)
            lines = [Lineup.of([self.graph], [spine]) for spine in spines]
            Contest(shortlist, rules, self.control).run(lines, work)

    def _is_done(self, shortlist: Shortlist) -> bool:
        best = shortlist.best.figures
        if self.options.first and best.span <= shortlist.goal.max_span:
            return True
        is_least = all(getattr(best, cost) == bound for cost, bound in self.bounds.items())
        return is_least or self.control.should_stop()

    def _starts(self, shortlist: Shortlist, books: list[Embedding]) -> list[OrderOutline]:
        from diogenes.book.search.large.orders import narrow_orders

        graph = self.graph
        spines = chain(
            (candidate.embeddings[0].spine for candidate in shortlist.candidates),
            (book.spine for book in books),
            short_orders(graph.simple()[0]),
            narrow_orders(graph, self.control),
        )
        return [OrderOutline.of(graph, self.rules.arrange(graph, spine)) for spine in spines]

    def _better_spines(self, goal: Goal, starts: list[OrderOutline]) -> list[Ints]:
        """The orders that are worth routing."""
        graph, outlines = self.graph, list(starts)
        if work := work_for(graph.m, self.options.effort) * 2 // 3:
            from diogenes.bundling.anneal.ladder import annealed_outlines

            outlines = annealed_outlines(graph, self.rules, goal, outlines, self.control, work)
        wanted = self.bounds["span"] if goal.priority == "span" else goal.max_span
        if min(outline.span for outline in outlines) > wanted:  # The embedder also has a solver.
            asked = replace(self.options, kind="queue", objective=("span",))
            if book := self._book(replace(asked, first=goal.priority != "span")):
                outlines.append(OrderOutline.of(graph, book.spine))
        return [outline.spine for outline in promising(outlines, goal, _ORDERS_ROUTED)]

    def _offer_books(self, shortlist: Shortlist, effort: int) -> list[Embedding]:
        """Stacks for the least area, and a quick try of queues. They lower the ceiling."""
        stacks = replace(self.options, objective=("area",), effort=effort)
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
