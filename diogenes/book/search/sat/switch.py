"""Clauses that cap the types, roles and area of an embedding, as `Costs` defines them."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from diogenes.book.ends import POP, PUSH
from diogenes.book.search.sat.book import Book
from diogenes.book.search.sat.formula import FALSE, TRUE, padded
from diogenes.common.arrays import Ints


class Switch:
    """What each vertex does to the stacks. Vertices of one degree are handled as one array."""

    def __init__(self, book: Book) -> None:
        self._book, self._formula, self._graph = book, book.formula, book.graph
        self._sites = [v for v in range(book.graph.n) if v != book.graph.host]

    def cap_types(self, most: int) -> None:
        self._cap_types_among(range(self._graph.n), most)

    def cap_roles(self, most: int) -> None:
        if not self._graph.ports:
            self._cap_types_among(self._sites, most)
            return
        groups = defaultdict(list)
        for vertex in self._sites:
            groups[tuple(sorted(self._ports(vertex)))].append(self._connections[vertex].ravel())
        self._cap_distinct(groups.values(), most)

    def cap_area(self, most: int, widths: Ints) -> None:
        """`widths` is what `Book.widths` returns."""
        connections = self._named_connections() if self._graph.ports else self._anonymous()
        multiplexers = np.concatenate((connections.ravel(), self._moved_slots(widths)))
        self._formula.at_most(multiplexers, most // 2)

    @cached_property
    def _ends(self) -> dict[int, tuple[Ints, Ints]]:
        """By vertex: `[side, page, link]` says where a link ends, `[side, page]` how many do."""
        book, ends = self._book, dict[int, tuple[Ints, Ints]]()
        for degree in np.unique(self._graph.degrees).tolist():
            vertices = np.flatnonzero(self._graph.degrees == degree)
            edges, far = np.stack([book.links_at[v] for v in vertices], axis=1)
            from_west = book.before[far, vertices[:, None]]
            sides = np.stack((from_west, -from_west), axis=1)[:, :, None, :]
            stacked = self._formula.both(sides, book.on[edges].transpose(0, 2, 1)[:, None])
            counts = self._formula.count(stacked, degree)
            ends.update(zip(vertices.tolist(), zip(stacked, counts, strict=True), strict=True))
        return ends

    def _cap_types_among(self, vertices: Iterable[int], most: int) -> None:
        groups = defaultdict(list)
        for vertex in vertices:
            # The number of pops follows from the type, but refutes an order without any pages.
            far = self._book.links_at[vertex][1]
            pops = self._formula.count(self._book.before[far, vertex], len(far))
            groups[len(far)].append(np.concatenate((pops, self._ends[vertex][1].ravel())))
        self._cap_distinct(groups.values(), most)

    def _cap_distinct(self, groups: Iterable[list[Ints]], most: int) -> None:
        """At most `most` rows of literals differ in value; rows of two groups always do."""
        formula, listed = self._formula, list(groups)
        novel = [np.empty(0, np.int64)]
        for rows in map(np.array, listed):
            later, earlier = np.tril_indices(len(rows), -1)
            repeats = np.full((len(rows), len(rows)), FALSE)
            repeats[later, earlier] = same = formula.fresh(len(later))
            formula.add(-same[:, None], rows[later], -rows[earlier])
            formula.add(-same[:, None], -rows[later], rows[earlier])
            is_new = np.concatenate(([TRUE], formula.fresh(len(rows) - 1)))
            formula.add_rows(np.column_stack((is_new, repeats)))
            formula.add(-same, is_new[earlier])
            formula.add(-same, -is_new[later])
            novel.append(is_new[1:])
        formula.at_most(np.concatenate(novel), most - len(listed))

    def _port_of(self, edges: Ints, vertex: int | Ints) -> Ints:
        assert self._graph.ports
        at_second_end = self._graph.edges[edges, 1] == vertex
        return self._graph.ports.ends[edges, at_second_end.astype(np.int64)]

    def _ports(self, vertex: int) -> list[int]:
        return self._port_of(self._book.links_at[vertex][0], vertex).tolist()

    @cached_property
    def _connections(self) -> dict[int, Ints]:
        """By vertex: `[side, page, port, slot]` is in use, for its distinct ports in order."""
        formula, connections = self._formula, {}
        for vertex in self._sites:
            stacked, ports = self._ends[vertex][0], np.array(self._ports(vertex))
            inside = formula.both(stacked[:, :, None, :], self._inner(vertex)[:, None])
            depth = padded(formula.count(inside, len(ports)))
            slot = formula.both(depth[..., :-2], -depth[..., 1:-1])
            by_link = formula.both(stacked[..., None], slot)
            by_port = np.full((*by_link.shape[:2], len(set(ports)), len(ports)), FALSE)
            for link, port in enumerate(np.unique(ports, return_inverse=True)[1]):
                by_port[:, :, port] = -formula.both(-by_port[:, :, port], -by_link[:, :, link])
            connections[vertex] = by_port
        return connections

    def _inner(self, vertex: int) -> Ints:
        """`[side, e, f]`: link f lies inside link e, if both are on that side and on one page."""
        edges, far = self._book.links_at[vertex]
        farther_west = self._book.before[np.ix_(far, far)]
        inner = np.stack((farther_west, farther_west.T))
        for side, west_end in ((POP, far), (PUSH, vertex)):
            rank = self._port_of(edges, west_end) * self._graph.m + edges
            parallel = far[:, None] == far
            inner[side][parallel] = np.where(rank < rank[:, None], TRUE, FALSE)[parallel]
        return inner

    def _named_connections(self) -> Ints:
        """A literal for each (side, page, port, slot), true if some site uses it."""
        used: dict[tuple[int, int], Ints] = {}
        for vertex, connections in self._connections.items():
            for index, port in enumerate(sorted(set(self._ports(vertex)))):
                for slot in range(connections.shape[-1]):
                    if (port, slot) not in used:
                        used[port, slot] = self._formula.fresh(2, self._book.pages)
                    self._formula.add(-connections[:, :, index, slot], used[port, slot])
        return np.array(list(used.values()))

    def _anonymous(self) -> Ints:
        """The same without names: the port follows from the slot and the links counted before."""
        formula, pages = self._formula, self._book.pages
        most = max(self._graph.degrees[self._sites])
        fits = np.add.outer(range(most), range(most)) < most
        used = np.full((pages, 2, most, most), FALSE)
        used[:, :, fits] = formula.fresh(pages, 2, int(fits.sum()))
        for vertex in self._sites:
            pops, pushes = self._ends[vertex][1]
            degree, earlier = pops.shape[-1], np.empty((2, 0), np.int64)
            for step, count in enumerate(np.stack((pops, pushes[::-1]), axis=1)):
                offset = padded(earlier)[:, : degree + 1, None]
                target = used[step, :, : offset.shape[1] - 1, :degree]
                formula.add(-offset[:, :-1], offset[:, 1:], -count[:, None, :], target)
                earlier = formula.total(earlier, count, degree)
        return used[used != FALSE]

    def _moved_slots(self, widths: Ints) -> Ints:
        """A literal for each (page, shift, slot), true if some site moves that slot that far."""
        formula, pages = self._formula, self._book.pages
        wide = formula.fresh(*widths.shape[1:])
        formula.add(-widths, wide)
        most = min(max(self._graph.degrees[self._sites]), wide.shape[1])
        occurs = formula.fresh(pages, most + 1, most + 1)
        for vertex in self._sites:
            pops, pushes = padded(self._ends[vertex][1])[..., : most + 2]
            pops, pushes, size = pops[:, :, None], pushes[:, None, :], pops.shape[1] - 1
            exactly = -pops[:, :-1], pops[:, 1:], -pushes[..., :-1], pushes[..., 1:]
            formula.add(*exactly, occurs[:, :size, :size])
        moved = [np.empty(0, np.int64)]
        for shift in (*range(-most, 0), *range(1, most + 1)):
            slots = formula.fresh(pages, wide.shape[1] - abs(shift))
            for kept in range(most + 1 - abs(shift)):
                popped = kept + max(-shift, 0)
                unused = -occurs[:, popped, popped + shift, None]
                formula.add(unused, -wide[:, kept + abs(shift) :], slots[:, kept:])
            moved.append(slots.ravel())
        return np.concatenate(moved)
