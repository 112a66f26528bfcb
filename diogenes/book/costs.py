"""What an embedding costs: the one definition of pages, widths, types, roles, area and span.

A vertex pops the edges that come from the west and pushes those that go east. Its *type* is the
number of pops and pushes on each page. Its *role* is all that its switch does: the slot, port and
bits of each pop and push, and the shift of each bundle.
"""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from diogenes.book.ends import POP, PUSH, Arcs, Kind, LinkEnds, Routes, Shifts
from diogenes.common.arrays import Ints, Rows, offsets_of, row_numbers
from diogenes.graphs.graph import Graph

Caps = Mapping[str, int]
"""The most that each cost may be, by its name in `Costs`."""


def searched_cost(graph: Graph, objective: str) -> str:
    """With named ports or a host, the objective `types` stands for roles."""
    is_wired = graph.ports is not None or graph.host is not None
    return "roles" if objective == "types" and is_wired else objective


def roles_are_types(graph: Graph, only_stacks: bool) -> bool:
    """Whether the slots, ports and bits of a vertex follow from its type."""
    return only_stacks and not graph.ports and graph.bits is None


def link_bits(graph: Graph) -> Ints:
    """The bits of each link, both ways together, which is what a tap for it costs."""
    return np.full(graph.m, 2) if graph.bits is None else graph.bits.sum(axis=1)


def area_step(graph: Graph) -> int:
    """Every area of this graph is a multiple of this."""
    return 2 if graph.bits is None else max(int(np.gcd.reduce(graph.bits.ravel())), 1)


class Costs:
    """The costs of one embedding, each measured when it is first read."""

    def __init__(
        self,
        graph: Graph,
        position: Ints,
        page: Ints,
        kinds: tuple[Kind, ...] = (),
        routes: Routes | None = None,
    ) -> None:
        self._graph, self._arcs = graph, Arcs(graph, position, page, kinds, routes)
        self._all_stacks = all(kind == "stack" for kind in kinds)
        self.pages = self._arcs.pages

    def key(self, objective: tuple[str, ...]) -> tuple[int, ...]:
        """The costs to compare."""
        return tuple(getattr(self, searched_cost(self._graph, cost)) for cost in objective)

    @property
    def ends(self) -> LinkEnds:
        return self._arcs.ends

    @property
    def shifts(self) -> Shifts:
        return self._arcs.shifts

    @cached_property
    def page_widths(self) -> tuple[int, ...]:
        if not self.pages:
            return ()
        arcs = self._arcs
        start = arcs.page * self._graph.n
        events = np.sort(
            np.concatenate(((start + arcs.east) * 2 + POP, (start + arcs.west) * 2 + PUSH))
        )
        depth = np.cumsum((events & 1) * 2 - 1)
        loads = np.bincount(arcs.page)
        return tuple(
            (np.maximum.reduceat(depth, 2 * offsets_of(loads)[:-1]) * (loads > 0)).tolist()
        )

    @property
    def width(self) -> int:
        return max(self.page_widths, default=0)

    @cached_property
    def cutwidth(self) -> int:
        n, arcs = self._graph.n, self._arcs
        change = np.bincount(arcs.west, minlength=n) - np.bincount(arcs.east, minlength=n)
        return int(np.cumsum(change).max(initial=0))

    @cached_property
    def span(self) -> int:
        """The longest edge, in spine positions. Its link passes one switch more than that."""
        return int((self._arcs.east - self._arcs.west).max(initial=0))

    @cached_property
    def type_at(self) -> Ints:
        """The type at each spine position, numbered from 0 in order of appearance."""
        arcs = self._arcs
        return Rows(arcs.offsets, np.sort(arcs.groups) % max(2 * self.pages, 1)).classes()

    @property
    def types(self) -> int:
        return int(self.type_at.max(initial=-1)) + 1

    @cached_property
    def role_at(self) -> Ints:
        """A number for the role at each spine position."""
        graph = self._graph
        if roles_are_types(graph, self._all_stacks):
            return self.type_at
        ends, shifts = self.ends, self.shifts
        taps = row_numbers(
            ends.side, ends.page, ends.slot, ends.port, ends.tx, ends.rx, ends.passes
        )
        moves = len(taps) + row_numbers(shifts.page, shifts.distance)
        kinds = len(taps) + len(moves) + 1
        places = np.concatenate((ends.position, shifts.position))
        position, part = np.divmod(np.unique(places * kinds + np.concatenate((taps, moves))), kinds)
        return Rows(offsets_of(np.bincount(position, minlength=graph.n)), part).classes()

    @cached_property
    def roles(self) -> int:
        """The host takes no site, so it needs no role."""
        on_site = np.arange(self._graph.n) != self._arcs.host_position
        return int(np.count_nonzero(np.bincount(self.role_at[on_site])))

    @cached_property
    def slot_bits(self) -> tuple[Ints, ...]:
        """For each page, a row for each slot of its bundle: the bits eastward and westward."""
        if self._graph.bits is None and not self._arcs.routes:
            return tuple(np.ones((width, 2), np.int64) for width in self.page_widths)
        return tuple(map(self._bits_of_bundle, range(self.pages)))

    @property
    def wires(self) -> int:
        """Those along the line, both ways. Like `area`, per bit if the graph has no widths."""
        return sum(int(bits.sum()) for bits in self.slot_bits)

    @cached_property
    def area(self) -> int:
        """Two-input multiplexers in one switch; for one bit, if the graph has no widths.

        Each bit that a tap sends or receives costs one. So does each bit that a shift moves.
        """
        ends = self.ends
        on_site = ends.position != self._arcs.host_position
        tap = row_numbers(ends.side, ends.page, ends.slot, ends.port)[on_site]
        widest = np.zeros((len(ends.edge), 2), np.int64)
        np.maximum.at(widest, tap, np.stack((ends.tx, ends.rx), axis=1)[on_site])
        return int(widest.sum()) + sum(map(self._shifted_bits, range(self.pages)))

    def _shifted_bits(self, page: int) -> int:
        """A shift joins two slots, unless a link ends at one of them wherever the shift is used."""
        ends, shifts, bits = self.ends, self.shifts, self.slot_bits[page]
        here = (shifts.page == page) & (shifts.position != self._arcs.host_position)
        shift_at = np.zeros(self._graph.n, np.int64)
        shift_at[shifts.position[here]] = shifts.distance[here]
        ending = (ends.page == page) & ~ends.passes
        position, slot, is_pop = ends.position[ending], ends.slot[ending], ends.side[ending] == POP
        total, slots = 0, len(bits)
        for shift, uses in zip(*np.unique(shifts.distance[here], return_counts=True), strict=True):
            east = slot - shift * is_pop
            cut = (shift_at[position] == shift) & (east >= 0) & (east < slots)
            cuts = np.unique(position[cut] * slots + east[cut]) % slots
            joined = np.flatnonzero(np.bincount(cuts, minlength=slots) < uses)
            joined = joined[(joined + shift >= 0) & (joined + shift < slots)]
            total += int(np.minimum(bits[joined], bits[joined + shift]).sum())
        return total

    def _bits_of_bundle(self, page: int) -> Ints:
        """A slot has the bits of the widest link that ever lies in it."""
        ends, shifts, arcs = self.ends, self.shifts, self._arcs
        shift_at = np.zeros(self._graph.n, np.int64)
        shift_at[shifts.position[shifts.page == page]] = shifts.distance[shifts.page == page]
        moved = np.cumsum(shift_at)
        pushes = (ends.page == page) & (ends.side == PUSH)
        west, east = arcs.west[ends.edge[pushes]], arcs.east[ends.edge[pushes]]
        links = np.stack(
            (west, east, ends.slot[pushes] + moved[west], ends.tx[pushes], ends.rx[pushes]), axis=1
        )
        if (
            len(np.unique(shift_at[1:-1])) <= 1
        ):  # then only a link's span says which slots it visits
            alike = row_numbers(east - west, ends.slot[pushes], ends.tx[pushes], ends.rx[pushes])
            links = links[np.unique(alike, return_index=True)[1]]
        visits = [(start - moved[a:b], bits) for a, b, start, *bits in links.tolist()]
        widths = np.zeros((max((slots.max() + 1 for slots, _ in visits), default=0), 2), np.int64)
        for slots, bits in visits:
            widths[slots] = np.maximum(widths[slots], bits)
        return widths
