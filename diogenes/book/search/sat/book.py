"""The clauses that make a book embedding: an order, a page for each edge, and no conflict.

`spans[e, v]` says that edge e passes over the gap east of v. Two edges cross exactly when one
spans just one end of the other, and nest when it spans both. The same literals count the width
and the span. On a large graph, transitivity is stated only for triples that contain an edge,
O(mn) clauses; the rest are added when a model breaks them.
"""

from functools import cached_property
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from diogenes.book.constraints import Constraints
from diogenes.book.embedding import Embedding
from diogenes.book.kinds import PageKinds, kinds_from, queues_among
from diogenes.book.search.sat.formula import FALSE, TRUE, Formula, constant
from diogenes.book.search.sat.question import EAGER_VERTICES
from diogenes.common.arrays import Ints, ints


class BookClauses:
    """`before[u, v]`: u is v or lies west of it. `on[e, k]`: edge e lies on page k.

    The solver sets out from `start`. `settled[u, v]` fixes u west of v.
    """

    def __init__(
        self,
        formula: Formula,
        start: Embedding,
        pages: int,
        kinds: PageKinds,
        settled: NDArray[np.bool_],
    ) -> None:
        graph, is_on = start.graph, start.page[:, None] == range(pages)
        self.formula, self.graph, self.pages = formula, graph, pages
        self.before = self._order(start.position, settled)
        self.on = formula.fresh(graph.m, pages) * np.where(is_on, -1, 1)
        formula.add_rows(self.on)
        lower, upper = np.triu_indices(pages, 1)
        formula.add(-self.on[:, lower], -self.on[:, upper])
        self.is_queue = self._kinds(kinds, np.resize(queues_among(start.page_kinds), pages))
        self.spans = formula.differ(*self.before[graph.edges.T])
        if (abs(self.before) != TRUE).any():
            self._forbid_cycles(self._first_triples())
        self._forbid_conflicts()

    def _kinds(self, kinds: PageKinds, was_queue: NDArray[np.bool_]) -> Ints:
        """Empty pages may be counted too, since there are no more pages than the counts allow."""
        if not kinds.is_mixed:
            return constant(np.full(self.pages, kinds.only_queues))
        is_queue = self.formula.fresh(self.pages) * np.where(was_queue, -1, 1)
        for literals, most in ((is_queue, kinds.queues), (-is_queue, kinds.stacks)):
            self.formula.at_most(literals, self.pages if most is None else most)
        return is_queue

    def _order(self, position: Ints, settled: NDArray[np.bool_]) -> Ints:
        before = np.where(settled.T, FALSE, TRUE)
        west, east = np.nonzero((position[:, None] < position) & ~settled & ~settled.T)
        before[east, west] = self.formula.fresh(len(west))
        before[west, east] = -before[east, west]
        return before

    def _first_triples(self) -> Ints:
        n = self.graph.n
        if n <= EAGER_VERTICES:
            return ints(list(combinations(range(n), 3))).reshape(-1, 3)
        edge, third = np.nonzero((self.graph.edges[:, :, None] != range(n)).all(axis=1))
        return np.column_stack((self.graph.edges[edge], third))

    def _forbid_cycles(self, triples: Ints) -> None:
        cycle = self.before[triples, np.roll(triples, 1, axis=1)]
        self.formula.add_rows(np.stack((cycle, -cycle)))

    def _forbid_conflicts(self) -> None:
        edges = self.graph.edges
        apart = (edges[:, None, :, None] != edges[None, :, None, :]).all(axis=(2, 3))
        e, f = np.nonzero(np.triu(apart))
        if (self.is_queue != TRUE).any():
            self._forbid_crossings(e, f)
        if (self.is_queue != FALSE).any():
            self._forbid_nestings(e, f)

    def _ends_under(self, over: Ints, under: Ints) -> Ints:
        return self.spans[over, self.graph.edges[under].T]

    def _forbid_crossings(self, e: Ints, f: Ints) -> None:
        formula, (one, other) = self.formula, self._ends_under(e, f)
        e, f = e[one != other], f[one != other]
        cross = formula.fresh(len(e))
        for one, other in (self._ends_under(e, f), self._ends_under(f, e)):
            formula.add(np.stack((one, -one)), np.stack((-other, other)), cross)
        formula.add(-cross[:, None], -self.on[e], -self.on[f], self.is_queue)

    def _forbid_nestings(self, e: Ints, f: Ints) -> None:
        under = np.stack((self._ends_under(e, f), self._ends_under(f, e)))
        may_nest = (under != FALSE).all(axis=1).any(axis=0)
        e, f, nest = e[may_nest], f[may_nest], self.formula.fresh(int(may_nest.sum()))
        self.formula.add(-under[:, 0, may_nest], -under[:, 1, may_nest], nest)
        self.formula.add(-nest[:, None], -self.on[e], -self.on[f], -self.is_queue)

    def keep(self, constraints: Constraints) -> None:
        """State `next_to` and `on_page`. The pairs of `before` are among the settled ones."""
        formula = self.formula
        for pair in constraints.next_to:
            one, other = np.delete(self.before[pair], pair, axis=1)
            formula.add(np.stack((one, -one)), np.stack((-other, other)))
        formula.add(self.on[tuple(constraints.on_page.T)])
        formula.add_rows(self.on.T[: constraints.least_pages])

    def number_pages_by_first_use(self, edge_order: Ints, pinned: int) -> None:
        """Break the symmetry of all but the first `pinned` pages: k + 1 is not used before k is."""
        on = self.on[edge_order, pinned:]
        seen = np.vstack((np.full(on.shape[1], FALSE), self.formula.fresh(*on.shape)))
        self.formula.add(-seen[1:], seen[:-1], on)
        self.formula.add(-on[:, 1:], seen[:-1, :-1])

    @cached_property
    def passing(self) -> Ints:
        """`[vertex, page, edge]`: the edge lies on that page east of the vertex."""
        return self.formula.both(self.spans.T[:, None, :], self.on.T)

    def widths(self, limit: int) -> Ints:
        """For each vertex and page, a unary number no less than the width east of the vertex."""
        return self.formula.count(self.passing, limit, exact=False)

    @cached_property
    def links_at(self) -> list[tuple[Ints, Ints]]:
        """For each vertex, its edges and the vertices at their far ends."""
        adjacency = self.graph.adjacency
        cuts = adjacency.offsets[1:-1]
        edges, neighbours = np.split(adjacency.edges, cuts), np.split(adjacency.neighbours, cuts)
        return list(zip(edges, neighbours, strict=True))

    def read_model(self) -> tuple[Embedding, bool]:
        """The model as an embedding, and whether its order had cycles, which may spoil it.

        Those cycles are forbidden from now on.
        """
        before, on, is_queue = self.formula.values(self.before, self.on, self.is_queue)
        spine = np.argsort(before.sum(axis=0), kind="stable")
        ranked = before[np.ix_(spine, spine)]
        triples = []
        for east, west in np.argwhere(np.tril(ranked, -1)).tolist():
            closing = np.flatnonzero(ranked[west] & ranked[:, east])
            triples += [(east, west, v) for v in closing.tolist() if v not in (east, west)]
        self._forbid_cycles(spine[ints(triples).reshape(-1, 3)])
        found = Embedding.of(self.graph, spine, on.argmax(axis=1), "exact", kinds_from(is_queue))
        return found, bool(triples)
