"""Literals for where the links of each vertex meet the bundles. Tests hold them to `Costs.ends`."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from diogenes.book.ends import POP, PUSH
from diogenes.book.search.sat.book import BookClauses
from diogenes.book.search.sat.formula import FALSE, constant, padded
from diogenes.common.arrays import Ints


class VertexEnds(NamedTuple):
    """`links[side, page, link]`: the link ends there. `counts[side, page]` is how many do."""

    links: Ints
    counts: Ints


class EndLiterals:
    """The slot of an end is its rank on its side and page, plus what waits in a queue before it."""

    def __init__(self, book: BookClauses, width: int) -> None:
        self.book, self.width, self._formula, self._graph = book, width, book.formula, book.graph
        self.sites = [v for v in range(book.graph.n) if v != book.graph.host]
        self._ranks: dict[int, Ints] = {}

    @cached_property
    def at(self) -> dict[int, VertexEnds]:
        """Vertices of one degree are handled as one array."""
        book, ends = self.book, dict[int, VertexEnds]()
        for degree in np.unique(self._graph.degrees).tolist():
            vertices = np.flatnonzero(self._graph.degrees == degree)
            edges, far = np.stack([book.links_at[v] for v in vertices], axis=1)
            from_west = book.before[far, vertices[:, None]]
            sides = np.stack((from_west, -from_west), axis=1)[:, :, None, :]
            links = self._formula.both(sides, book.on[edges].transpose(0, 2, 1)[:, None])
            counts = self._formula.count(links, degree)
            ends.update(zip(vertices.tolist(), map(VertexEnds, links, counts), strict=True))
        return ends

    def ranks(self, vertex: int) -> Ints:
        """`[side, page, link, rank]`: the link ends there, with so many of the vertex's ahead."""
        if vertex not in self._ranks:
            formula, links = self._formula, self.at[vertex].links
            ahead = formula.both(links[:, :, None, :], self._ahead_at(vertex))
            depth = padded(formula.count(ahead, links.shape[-1]))
            rank = formula.both(depth[..., :-2], -depth[..., 1:-1])
            self._ranks[vertex] = formula.both(links[..., None], rank)
        return self._ranks[vertex]

    @cached_property
    def waiting(self) -> Ints:
        """`[vertex, page]`: the unary number of links that pass the vertex in a queue."""
        book, graph = self.book, self._graph
        if (book.is_queue == FALSE).all():
            return np.zeros((graph.n, book.pages, 0), np.int64)
        is_apart = (graph.edges[None] != np.arange(graph.n)[:, None, None]).all(axis=2)
        passing = np.where(is_apart[:, None], book.passing, FALSE)
        return self._formula.count(self._formula.both(passing, book.is_queue[:, None]), self.width)

    def own(self, values: Ints | None, edges: Ints, vertex: int | Ints) -> Ints:
        """From a value for each end of each edge, those at this vertex; 0 without values."""
        if values is None:
            return np.zeros(len(edges), np.int64)
        return values[edges, (self._graph.edges[edges, 1] == vertex).astype(np.int64)]

    def ports(self, edges: Ints, vertex: int | Ints) -> Ints:
        return self.own(self._graph.ports.ends if self._graph.ports else None, edges, vertex)

    def tie_order(self, edges: Ints, west_end: int | Ints) -> Ints:
        """Of parallel links, the lower of these numbers is ahead."""
        return self.ports(edges, west_end) * self._graph.m + edges

    def _ahead_at(self, vertex: int) -> Ints:
        """`[side, page, e, f]`: link f is ahead of link e, if both end on that side and page.

        The shorter link is, except that a queue pops the longer first.
        """
        edges, far = self.book.links_at[vertex]
        farther_west = self.book.before[np.ix_(far, far)]
        pops = self._formula.choose(self.book.is_queue[:, None, None], farther_west.T, farther_west)
        ahead = np.stack((pops, np.broadcast_to(farther_west.T, pops.shape)))
        for side, west_end in ((POP, far), (PUSH, vertex)):
            order = self.tie_order(edges, west_end)
            ahead[side] = np.where(
                far[:, None] == far, constant(order < order[:, None]), ahead[side]
            )
        return ahead
