"""What every embedding of one request must keep, whatever it costs."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from diogenes.book.arrange import arranged
from diogenes.book.constraints import Constraints
from diogenes.book.embedding import Embedding
from diogenes.book.kinds import STACKS, PageKinds
from diogenes.book.options import EmbedOptions
from diogenes.common.arrays import Ints, ints, inverse
from diogenes.common.errors import InputError, UnmetError
from diogenes.graphs.graph import Graph


@dataclass(frozen=True, eq=False)
class Rules:
    """`spine` fixes the whole order, and `first` its start. A host is always first."""

    kinds: PageKinds = STACKS
    spine: Ints | None = None
    first: int | None = None
    constraints: Constraints = field(default_factory=Constraints)

    @classmethod
    def of(cls, graph: Graph, options: EmbedOptions) -> Self:
        """Raises UnmetError if the wishes contradict each other."""
        spine = _fixed_spine(graph, options.spine)
        first, constraints = _first_vertex(graph, options, spine), Constraints.of(graph, options)
        if constraints.binds_order:
            arranged(graph, np.arange(graph.n), constraints, first)
        if spine is not None and constraints.broken_by_order(inverse(spine)):
            raise UnmetError("an embedding on this spine, which breaks `before` or `next_to`", True)
        _check_pins(graph, constraints)
        return cls(PageKinds.of(options), spine, first, constraints)

    @property
    def allow_turning(self) -> bool:
        """Whether any embedding, turned so that the first vertex leads, keeps the rules."""
        return self.kinds.only_stacks and self.spine is None and not self.constraints

    def broken_by(self, embedding: Embedding) -> int:
        """How many wishes the embedding does not keep."""
        count = int(not self.kinds.allow(embedding.page_kinds))
        count += self.first not in (None, embedding.spine[0])
        if constraints := self.constraints:
            count += constraints.broken_by_order(embedding.position)
            count += constraints.broken_by_pages(embedding.page)
        return count

    def arrange(self, graph: Graph, spine: Ints) -> Ints:
        """An order near this one that keeps the rules."""
        if self.spine is not None:
            return self.spine
        return arranged(graph, spine, self.constraints, self.first)

    def within(self, graph: Graph, vertices: Ints, edges: Ints) -> Self:
        """The rules of the subgraph with these vertices and edges, numbered as they are listed."""
        vertex, edge = np.full(graph.n, -1), np.full(graph.m, -1)
        vertex[vertices], edge[edges] = np.arange(len(vertices)), np.arange(len(edges))
        given = self.constraints
        pins = np.column_stack((edge[given.on_page[:, 0]], given.on_page[:, 1]))
        rows = vertex[given.before], vertex[given.next_to], pins
        has_first = self.first is not None and vertex[self.first] >= 0
        return replace(
            self,
            spine=None if self.spine is None else vertex[self.spine][vertex[self.spine] >= 0],
            first=int(vertex[self.first]) if has_first else None,
            constraints=Constraints(*(pairs[(pairs >= 0).all(axis=1)] for pairs in rows)),
        )


NO_RULES = Rules()


def _fixed_spine(graph: Graph, names: tuple[str, ...] | None) -> Ints | None:
    if names is None:
        return None
    spine = [graph.vertex(name) for name in names]
    if graph.host is not None and graph.host not in spine:
        spine.insert(0, graph.host)
    counts = np.bincount(ints(spine), minlength=graph.n)
    if len(wrong := np.flatnonzero(counts != 1)):
        fault = "repeats" if counts[wrong[0]] else "leaves out"
        raise InputError(f"the spine {fault} {graph.names[wrong[0]]!r}", "list each vertex once")
    return ints(spine)


def _first_vertex(graph: Graph, options: EmbedOptions, spine: Ints | None) -> int | None:
    named = None if options.first_vertex is None else graph.vertex(options.first_vertex)
    wishes = {
        "the host": graph.host,
        "the first vertex": named,
        "the start of the spine": None if spine is None else int(spine[0]),
    }
    given = {what: vertex for what, vertex in wishes.items() if vertex is not None}
    if len(set(given.values())) > 1:
        claims = " and ".join(f"{what} {graph.names[vertex]!r}" for what, vertex in given.items())
        raise InputError(f"{claims} cannot each come first", "name the same vertex, or only one")
    return next(iter(given.values()), None)


def _check_pins(graph: Graph, constraints: Constraints) -> None:
    edges, pages = np.unique(constraints.on_page, axis=0).T
    for edge in edges[1:][edges[1:] == edges[:-1]][:1].tolist():
        name = "-".join(graph.names[vertex] for vertex in graph.edges[edge])
        raise UnmetError(f"an embedding with the edge {name} on two pages", proved=True)
    if constraints.least_pages - len(np.unique(pages)) > graph.m - len(edges):
        what = "an embedding with these pages: too few edges are left to fill the lower ones"
        raise UnmetError(what, proved=True)
