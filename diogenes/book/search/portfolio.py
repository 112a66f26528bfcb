"""The order of the search: starts, rules and limits, each objective in turn, proofs and ties."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from diogenes.book.embedding import Embedding
from diogenes.book.options import EmbedOptions
from diogenes.book.rotation import best_rotation
from diogenes.book.search import exact, starts
from diogenes.book.search.control import Control
from diogenes.book.search.greedy import greedy, split_pages
from diogenes.book.search.lowering import MEDIUM_EDGES, Lowerer
from diogenes.book.search.problem import Incumbent, Problem
from diogenes.book.search.proofs import SMALL_EDGES
from diogenes.book.search.twin import twin

SEARCHES = ("auto", "search", "exact")
_MOST_WORK = 1_600_000_000
_WORK_BY_EDGE_PAIR = 250_000
_LEAST_WORK_FOR_LIMITS = 300_000_000
"""These three are for each unit of effort."""
_GUESSED_EDGES, _GUESSES = 25, 8
"""On so few edges, a few greedy tries often meet the limits, and cost less than anything else."""
_TIE_SHARES = {"area": 1 / 60, "span": 1 / 300}
"""Of the work, on top of it."""
_LEADING_TIES = ("slots", "area")
"""Of two equals, that with fewer slots is better to go on from, though not the better result."""


class Portfolio:
    """One search. `method` is auto, search (which uses no construction and no SAT) or exact."""

    def __init__(self, result: Incumbent, control: Control, method: str, effort: float) -> None:
        self._result, self._problem = result, replace(result.problem, ties=_LEADING_TIES)
        self._incumbent = result.aside(self._problem)
        self._control, self._method, self._effort = control, method, effort
        self._work = int(effort * min(_MOST_WORK, _WORK_BY_EDGE_PAIR * self._problem.graph.m**2))

    def run(self, first: bool = False) -> None:
        """Search from nothing. With `first`, stop as soon as the limits are met."""
        incumbent, problem = self._incumbent, self._problem
        for start in self._starts(is_hasty=first and bool(problem.limits)):
            incumbent.offer(start)
            if start.costs.width > problem.limits.get("width", problem.graph.m) > 0:
                incumbent.offer(split_pages(start, problem.limits["width"]))
            if self._control.should_stop() or (first and problem.limits and self._is_within):
                return
        if not problem.graph.m or incumbent.proofs.exclude(problem.limits):
            return
        self.resume(first)

    def resume(self, first: bool = False) -> None:
        """Go on from the best so far."""
        if self._problem.objective[0] == "width" and not (first and self._is_within):
            self._incumbent.offer(_narrowest(self._incumbent))
        if self._is_within and (first or self._keeps_pattern):
            return
        self._meet_limits()
        if self._is_within and not first:
            self._improve()
            self._break_ties()

    @property
    def _is_within(self) -> bool:
        return self._incumbent.is_within_limits

    @property
    def _keeps_pattern(self) -> bool:
        """Only plain stacks have a pattern that is known to be good without a proof."""
        is_known = self._problem.rules.allow_turning and not self._problem.minds_span
        return self._has_pattern and (is_known or self._incumbent.is_least("pages"))

    @cached_property
    def _has_pattern(self) -> bool:
        is_free = self._method == "auto" and self._problem.rules.spine is None
        return is_free and starts.keeps_pattern(self._problem)

    def _lowerer(self, incumbent: Incumbent) -> Lowerer:
        return Lowerer(incumbent, self._control, self._method, self._effort)

    def _starts(self, is_hasty: bool) -> Iterator[Embedding]:
        incumbent, problem = self._incumbent, self._problem
        graph, rules = problem.graph, problem.rules
        if is_hasty and rules.allow_turning and rules.first is None and graph.m <= _GUESSED_EDGES:
            tries = (greedy(graph, first=root) for root in range(graph.n)[:_GUESSES])
            yield from filter(problem.admits, tries)
        if self._method != "search" and rules.spine is None and graph.m:
            yield from starts.patterns(problem)
            if self._is_within and self._keeps_pattern and incumbent.is_least("pages"):
                return
            yield from starts.constructions(incumbent)
        is_needed = incumbent.found is None or not rules.allow_turning or problem.minds_span
        if is_needed or graph.m <= 2 * SMALL_EDGES:
            yield from starts.baselines(problem)

    def _meet_limits(self) -> None:
        incumbent, control, limits = self._incumbent, self._control, self._problem.limits
        if self._is_within:
            return
        work = max(self._work, int(self._effort * _LEAST_WORK_FOR_LIMITS))
        if self._problem.rules.broken_by(incumbent.best):
            self._meet_pins(work // 4)
        if not self._problem.rules.broken_by(incumbent.best):
            self._approach_limits(work)
        if (
            not self._is_within
            and self._method != "search"
            and not incumbent.proofs.exclude(limits)
        ):
            exact.decide(incumbent, control, limits, self._conflicts(4))

    def _meet_pins(self, work: int) -> None:
        """Pinned edges conflict on every spine so far."""
        if self._method != "search":
            exact.decide_pins(self._incumbent, self._control, self._conflicts(4))
        lowerer = self._lowerer(self._incumbent)
        if not self._incumbent.proofs.exclude(self._problem.limits) and lowerer.fits:
            lowerer.population.meet_pins(work)

    def _approach_limits(self, work: int) -> None:
        """Reach each limit in turn, whatever the later ones."""
        incumbent, limits = self._incumbent, self._problem.limits
        for index, (cost, limit) in enumerate(limits.items()):
            earlier = dict(list(limits.items())[:index])
            aside = incumbent.aside(replace(self._problem, objective=(cost,), limits=earlier))
            if cost == "width" and aside.is_within_limits:
                aside.offer(_narrowest(aside))
            if aside.is_within_limits and not incumbent.proofs.exclude(limits):
                self._lowerer(aside).lower(cost, limit, work // len(limits))

    def _improve(self) -> None:
        """Lower each objective in turn. What one leaves of its share goes to the later ones."""
        incumbent, problem, control = self._incumbent, self._problem, self._control
        end = control.work + (self._work // 4 if self._method == "exact" else self._work)
        lowerer = self._lowerer(incumbent)
        for cost in problem.objective:
            share = 0.3 if cost == "pages" and problem.graph.m < MEDIUM_EDGES else 0.7
            share = 1 if cost == problem.objective[-1] else share
            lowerer.lower(cost, incumbent.bound(cost), int((end - control.work) * share))
        if problem.rules.first is None and problem.graph.m <= 2 * SMALL_EDGES:
            incumbent.offer(best_rotation(incumbent.best))
        if self._method != "search":
            exact.minimise(incumbent, control, self._conflicts())

    def _break_ties(self) -> None:
        """A short search for the area and the span, if the objective does not name them."""
        problem = self._result.problem
        if problem.objective == ("pages",) or problem.graph.m > SMALL_EDGES or not self._work:
            return
        ranked = tuple(cost for cost in problem.ranking if cost != "slots")
        ties = self._result.aside(replace(problem, objective=ranked))
        lowerer = self._lowerer(ties)
        for cost, share in _TIE_SHARES.items():
            if cost not in problem.objective and not ties.is_least(cost) and lowerer.fits:
                lowerer.population.lower(cost, ties.bound(cost), int(self._work * share))

    def _conflicts(self, share: int = 1) -> int | None:
        if self._method == "exact":
            return None
        problem = self._problem  # Proofs of the least area do not finish even on tiny graphs.
        is_tiny = problem.graph.n <= exact.TINY_VERTICES and "area" not in problem.objective
        return int(self._effort * (exact.TINY_CONFLICTS if is_tiny else share * exact.CONFLICTS))


def _narrowest(incumbent: Incumbent) -> Embedding:
    """The best so far on as many pages as the limit allows. Without a limit its width is 1."""
    best, most = incumbent.best, incumbent.problem.limits.get("pages")
    if most is None:
        return split_pages(best, 1)
    widths = range(1, best.costs.width)
    able = (w for w in widths if sum(-(-own // w) for own in best.costs.page_widths) <= most)
    return split_pages(best, width) if (width := next(able, None)) else best


def search(problem: Problem, control: Control, options: EmbedOptions) -> Incumbent:
    """Run the portfolio. Ctrl-C keeps the best so far, if there is one."""
    searched, back = twin(problem, options)
    is_hasty = options.first and set(problem.limits) <= {"pages"} and problem.graph.m <= SMALL_EDGES
    incumbent = Incumbent.of(searched, thorough=not is_hasty)
    with control.interruptible():
        Portfolio(incumbent, control, options.method, options.effort).run(options.first)
    if incumbent.found is None:
        raise KeyboardInterrupt
    return replace(incumbent, problem=problem, found=back(incumbent.best))
