"""Lowering one cost, by whichever searches suit the size of the graph."""

import logging
from functools import cached_property
from typing import TYPE_CHECKING

from diogenes.book.embedding import Embedding
from diogenes.book.search import exact, starts
from diogenes.book.search.control import Control
from diogenes.book.search.problem import Incumbent, Problem, measure
from diogenes.book.search.reduce import improve_blocks, improve_without_chains

if TYPE_CHECKING:
    from diogenes.book.search.anneal.population import Population

_log = logging.getLogger(__name__)
MEDIUM_EDGES = 400
"""From here on, the pages are the hard part, and a good order is worth starting from."""


class Lowerer:
    """With the method `search`, it uses no construction and no SAT."""

    def __init__(self, incumbent: Incumbent, control: Control, method: str, effort: float) -> None:
        self._incumbent, self._problem, self._control = incumbent, incumbent.problem, control
        self._method, self._effort = method, effort

    def lower(self, cost: str, enough: int, work: int) -> None:
        """Lower one cost to `enough`, and keep the objectives that come before it."""
        incumbent, problem, control = self._incumbent, self._problem, self._control
        if measure(incumbent.best, cost) <= enough or work <= 0 or control.should_stop():
            return
        _log.info("lowering the %s from %d", cost, measure(incumbent.best, cost))
        end = control.work + work
        if cost == "pages" and problem.puts_pages_first and problem.rules.allow_turning:
            if improve_blocks(incumbent, control, enough, work, self._lower_part):
                return
            improve_without_chains(incumbent, enough, work // 2, self._lower_part)
        if problem.graph.m >= MEDIUM_EDGES and problem.rules.spine is None:
            from diogenes.book.search.large import new_spines

            new_spines(incumbent, control, cost, enough, (end - control.work) // 3)
        if not self.fits:
            from diogenes.book.search.large import improve_in_place

            improve_in_place(incumbent, control, cost, enough, end - control.work)
        if self.fits and cost == "pages":
            self._remove_pages(enough, end - control.work)
        elif self.fits:
            self.population.lower(cost, enough, end - control.work)

    @property
    def fits(self) -> bool:
        """Whether the whole graph can be annealed."""
        from diogenes.book.search.anneal.chain import fits

        graph = self._problem.graph
        return fits(graph.n, graph.m, self._incumbent.best.costs.pages)

    @cached_property
    def population(self) -> "Population":
        from diogenes.book.search.anneal.population import Population

        return Population(self._incumbent, self._control)

    def _lower_part(self, start: Embedding, enough: int, work: int) -> Incumbent:
        """Lower the pages of a block, or of a block with its chains shortened."""
        problem = Problem(start.graph, ("pages",), ties=self._problem.ties)
        block = Incumbent.of(problem, self._incumbent.proofs.thorough)
        block.offer(start)
        if self._method != "search":
            for made in starts.constructions(block):
                block.offer(made)
        part = Lowerer(block, self._control, self._method, self._effort)
        part.lower("pages", max(enough, block.bound("pages")), work)
        return block

    def _remove_pages(self, enough: int, work: int) -> None:
        """A proof that no page can go saves most of the work, so the solver is asked early."""
        incumbent = self._incumbent
        self.population.remove_pages(enough, work // 4)
        pages = incumbent.best.costs.pages
        incumbent.proofs.thorough |= pages > enough
        if pages > max(enough, incumbent.bound("pages")) and self._method != "search":
            caps = {**self._problem.caps_before("pages", incumbent.best), "pages": pages - 1}
            exact.decide(incumbent, self._control, caps, int(self._effort * exact.CONFLICTS))
        enough = max(enough, incumbent.bound("pages"))
        self.population.remove_pages(enough, work - work // 4)
