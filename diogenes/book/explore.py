"""The Pareto front over pages, width and types.

The default search gives the first row. Then, for each number of pages, one search finds the least
width, and others find the fewest types under falling limits on the width. Every embedding that
any of them meets may join the front.
"""

import logging
from dataclasses import replace

from diogenes.book.costs import Caps, searched_cost
from diogenes.book.embedder import embed, finished, warn_if_stopped
from diogenes.book.embedding import Embedding
from diogenes.book.options import DEFAULT_OBJECTIVE, EmbedOptions
from diogenes.book.search.control import Control
from diogenes.book.search.exact import TINY_VERTICES
from diogenes.book.search.portfolio import SEARCHES, Portfolio
from diogenes.book.search.problem import Incumbent, Problem
from diogenes.book.search.twin import twin
from diogenes.graphs.graph import Graph

_log = logging.getLogger(__name__)
_EXTRA_PAGES = 3
_WIDTH_LIMITS = 3
_SHARE_OF_EFFORT = 1 / 12


def explore(graph: Graph, options: EmbedOptions) -> list[Embedding]:
    """Embeddings within the limits of which none beats another, by pages and then by width."""
    options = replace(options, objective=DEFAULT_OBJECTIVE, first=False)
    if options.method not in SEARCHES:
        return [embed(graph, options)]
    control = Control(options.seed, options.time_limit)
    problem = Problem.of(graph, options)
    searched, back = twin(problem, options)
    explorer = _Explorer(searched, control, options)
    with control.interruptible():
        explorer.run()
    if explorer.main.found is None:
        raise KeyboardInterrupt
    warn_if_stopped(control)
    rows = [row for _, row in sorted(explorer.front.items())] or [explorer.main.best]
    results = (Incumbent(problem, explorer.main.proofs, found=back(row)) for row in rows)
    return [finished(result, options, control.stopped) for result in results]


class _Explorer:
    def __init__(self, problem: Problem, control: Control, options: EmbedOptions) -> None:
        self._problem, self._control, self._options = problem, control, options
        # Whether every number of pages and every width is tried.
        self._is_complete = problem.graph.n <= TINY_VERTICES or options.method == "exact"
        self.front: dict[tuple[int, ...], Embedding] = {}
        self.main = replace(Incumbent.of(problem), watch=self._note)

    def run(self) -> None:
        Portfolio(self.main, self._control, self._options.method, self._options.effort).run()
        if not self.front or not self._problem.graph.m:
            return
        fewest = self.main.best.costs.pages
        extra = self._problem.graph.m if self._is_complete else _EXTRA_PAGES
        most = min(fewest + extra, self._problem.limits.get("pages", fewest + extra))
        for pages in range(fewest, most + 1):
            if self._control.should_stop() or self._explore_pages(pages) == 1:
                break

    def _explore_pages(self, pages: int) -> int:
        """Returns the least width found in this many pages."""
        _log.info("exploring %d page(s)", pages)
        limits = {**self._problem.limits, "pages": pages}
        narrowest = self._search(("width", "types"), limits).costs.width
        for _ in range(self._problem.graph.m if self._is_complete else _WIDTH_LIMITS):
            width = self._search(("types", "width"), limits).costs.width
            if width <= narrowest + 1:
                break
            # Where few limits can be tried, they halve the gap.
            limits["width"] = width - 1 if self._is_complete else (width + narrowest) // 2
        return narrowest

    def _search(self, objective: tuple[str, ...], limits: Caps) -> Embedding:
        objective = tuple(searched_cost(self._problem.graph, cost) for cost in objective)
        problem = replace(self._problem, objective=objective, limits=dict(limits))
        incumbent = Incumbent(problem, self.main.proofs, self._note)
        for row in list(self.front.values()):
            incumbent.offer(row)
        effort = self._options.effort * _SHARE_OF_EFFORT
        Portfolio(incumbent, self._control, self._options.method, effort).resume()
        return incumbent.best

    def _note(self, embedding: Embedding) -> None:
        if not self._problem.admits(embedding):
            return
        key = embedding.costs.key(DEFAULT_OBJECTIVE)
        if key in self.front and not self._problem.prefers(embedding, self.front[key]):
            return
        if not any(_beats(other, key) for other in self.front):
            kept = {other: row for other, row in self.front.items() if not _beats(key, other)}
            self.front = {**kept, key: embedding}


def _beats(key: tuple[int, ...], other: tuple[int, ...]) -> bool:
    return key != other and all(ours <= theirs for ours, theirs in zip(key, other, strict=True))
