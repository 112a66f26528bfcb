"""The user's wishes for the order of the vertices and the pages of the edges, by number."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from diogenes.book.options import EmbedOptions, Pair
from diogenes.common.arrays import Ints, ints
from diogenes.common.errors import InputError
from diogenes.graphs.graph import Graph


def _no_rows() -> Ints:
    return np.zeros((0, 2), np.int64)


@dataclass(frozen=True, eq=False)
class Constraints:
    """`before` and `next_to` have a row (u, v) for each pair, and `on_page` a row (edge, page)."""

    before: Ints = field(default_factory=_no_rows)
    next_to: Ints = field(default_factory=_no_rows)
    on_page: Ints = field(default_factory=_no_rows)

    @classmethod
    def of(cls, graph: Graph, options: EmbedOptions) -> Self:
        pinned = [
            (edge, min(page, graph.m))
            for u, v, page in options.on_page
            for edge in _edges_between(graph, u, v)
        ]
        return cls(
            before=_numbered(graph, options.before),
            next_to=_numbered(graph, options.next_to),
            on_page=ints(pinned).reshape(-1, 2),
        )

    def __bool__(self) -> bool:
        return self.binds_order or bool(len(self.on_page))

    @property
    def binds_order(self) -> bool:
        return bool(len(self.before) or len(self.next_to))

    @property
    def least_pages(self) -> int:
        """No page is empty, so an edge on page k means k + 1 pages."""
        return int(self.on_page[:, 1].max(initial=-1)) + 1

    def broken_by_order(self, position: Ints) -> int:
        """The number of pairs that these places of the vertices do not keep."""
        before, next_to = position[self.before], position[self.next_to]
        apart = np.abs(next_to[:, 0] - next_to[:, 1]) != 1
        return int(np.count_nonzero(before[:, 0] > before[:, 1]) + np.count_nonzero(apart))

    def broken_by_pages(self, page: Ints) -> int:
        return int(np.count_nonzero(page[self.on_page[:, 0]] != self.on_page[:, 1]))


def _numbered(graph: Graph, pairs: tuple[Pair, ...]) -> Ints:
    return ints([graph.vertex(name) for pair in pairs for name in pair]).reshape(-1, 2)


def _edges_between(graph: Graph, u: str, v: str) -> list[int]:
    adjacency, one, other = graph.adjacency, graph.vertex(u), graph.vertex(v)
    around = slice(adjacency.offsets[one], adjacency.offsets[one + 1])
    edges: list[int] = adjacency.edges[around][adjacency.neighbours[around] == other].tolist()
    if not edges:
        raise InputError(f"on_page: the graph has no edge {u}-{v}", "name the two ends of an edge")
    return edges
