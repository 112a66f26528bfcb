"""The least change that makes an embedding keep the user's rules.

Vertices that a wish names are moved, pinned edges go to their pages, and whatever is then in the
way finds another page. Only pinned edges that conflict with each other are beyond this repair.
"""

import numpy as np
from numpy.typing import NDArray

from diogenes.book.embedding import Embedding
from diogenes.book.ends import Kind, in_conflict
from diogenes.book.kinds import queues_among
from diogenes.book.rules import Rules
from diogenes.book.search.greedy import arc_ends, first_fits
from diogenes.common.arrays import Ints

_LOOSE = -1
_MOST_PAIRS = 100_000_000
"""Of a loose edge and any other. Beyond these, a repair is slower than starting afresh."""


def conformed(made: Embedding, rules: Rules) -> Embedding:
    if not rules.broken_by(made):
        return made
    graph, constraints = made.graph, rules.constraints
    spine = rules.arrange(graph, made.spine)
    named = np.concatenate((constraints.before.ravel(), constraints.next_to.ravel(), spine[:1]))
    is_loose = np.isin(graph.edges, named).any(axis=1) & (spine != made.spine).any()
    if not rules.kinds.allow(made.page_kinds) or is_loose.sum() * graph.m > _MOST_PAIRS:
        made = min(first_fits(graph, spine, rules.kinds), key=lambda each: each.costs.pages)
        is_loose[:] = False
    repair = _Repair(made, spine, rules, is_loose)
    repair.pin_edges()
    repair.place_loose_edges()
    repair.fill_lower_pages()
    return Embedding.of(graph, spine, repair.page, "search", repair.kinds)


class _Repair:
    def __init__(
        self, made: Embedding, spine: Ints, rules: Rules, is_loose: NDArray[np.bool_]
    ) -> None:
        self._rules, self._pins = rules, rules.constraints.on_page
        self._west, self._east = arc_ends(made.graph, spine)
        self._is_pinned = np.zeros(made.graph.m, bool)
        self.kinds: tuple[Kind, ...] = made.page_kinds
        while len(self.kinds) < rules.constraints.least_pages:
            self._add_page()
        order = self._numbering(made.page)
        self.kinds = tuple(self.kinds[page] for page in order)
        self.page = np.where(is_loose, _LOOSE, np.argsort(order)[made.page])

    def _numbering(self, page: Ints) -> list[int]:
        """The old page for each new one, so that most pinned edges are on theirs already."""
        edges, wanted = self._pins.T
        votes = np.zeros((len(self.kinds), self._rules.constraints.least_pages))
        np.add.at(votes, (page[edges], wanted), 1)
        chosen = {}
        for new in np.unique(wanted).tolist():
            chosen[new] = int(votes[:, new].argmax())
            votes[chosen[new]] = -1
        others = iter(sorted(set(range(len(self.kinds))) - set(chosen.values())))
        return [chosen[new] if new in chosen else next(others) for new in range(len(self.kinds))]

    def _add_page(self) -> None:
        self.kinds += (self._rules.kinds.next_kind(self.kinds),)

    def _rivals(self, edge: int, page: Ints | int) -> Ints:
        """The edges that would conflict with this one on a page of the kind of `page`."""
        queued = queues_among(self.kinds)[page]
        clash = in_conflict(queued, self._west[edge], self._east[edge], self._west, self._east)
        return np.flatnonzero(clash & (self.page != _LOOSE))

    def pin_edges(self) -> None:
        self.page[self._pins[:, 0]] = _LOOSE
        for edge, page in self._pins.tolist():
            rivals = self._rivals(edge, page)
            rivals = rivals[self.page[rivals] == page]
            if not self._is_pinned[rivals].any():
                self.page[rivals] = _LOOSE
                self.page[edge], self._is_pinned[edge] = page, True

    def place_loose_edges(self) -> None:
        for edge in np.flatnonzero(self.page == _LOOSE).tolist():
            taken = self.page[self._rivals(edge, self.page)]
            self.page[edge] = (
                np.bincount(taken, minlength=len(self.kinds) + 1).astype(bool).argmin()
            )
            if self.page[edge] == len(self.kinds):
                self._add_page()

    def fill_lower_pages(self) -> None:
        """An empty page would be dropped, and those above it would lose their numbers."""
        needed = self._rules.constraints.least_pages
        for page in np.setdiff1d(np.arange(needed), self.page).tolist():
            can_go = (np.bincount(self.page)[self.page] > 1) | (self.page >= needed)
            self.page[np.flatnonzero(can_go & ~self._is_pinned)[:1]] = page
