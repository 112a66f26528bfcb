"""Where each link meets its bundle, and how far each vertex shifts each bundle.

A shift of d joins west slot i + d to east slot i. This is the one place that makes slots and
shifts from the rule of a page:

    stack   pops and pushes are at the top, and the shift is pops minus pushes
    queue   pops are at the front and pushes at the back, and the shift is the pops
    free    no rule: `Routes` give them
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from diogenes.common.arrays import Ints, offsets_of
from diogenes.graphs.graph import Graph

POP, PUSH = 0, 1
Kind = Literal["stack", "queue", "free"]
KINDS: tuple[Kind, ...] = get_args(Kind)


def in_conflict(
    is_queue: NDArray[np.bool_], start: int, stop: int, west: Ints, east: Ints
) -> NDArray[np.bool_]:
    """Whether two arcs cannot share a page: they cross on a stack, or nest in a queue."""
    overlap = (west < stop) & (east > start)
    agreement = np.sign(west - start) * np.sign(east - stop)
    return overlap & (agreement == np.where(is_queue, -1, 1))


@dataclass(frozen=True, eq=False)
class Routes:
    """The slots of an embedding whose pages are all free.

    Edge e leaves its west end in east slot `slot[e]` of its page's bundle, and the vertex at spine
    position p shifts bundle k by `shifts[p, k]`. `ports[e, i]` is the port at `edges[e, i]`; a
    graph with named ports uses its own. One-way links that leave one port in the same slot share
    that wire, and the nearer ones only listen to it.
    """

    slot: Ints
    shifts: Ints
    ports: Ints


@dataclass(frozen=True, eq=False)
class LinkEnds:
    """Both ends of every edge, sorted by position, side (POP or PUSH), page and slot.

    An end sends `tx` bits and receives `rx`; without widths in the graph, both are 1. It `passes`
    if it only listens to a wire that runs on to another vertex.
    """

    position: Ints
    side: Ints
    page: Ints
    slot: Ints
    port: Ints
    edge: Ints
    tx: Ints
    rx: Ints
    passes: NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Shifts:
    """The shifts that are not 0, sorted by position and page."""

    position: Ints
    page: Ints
    distance: Ints


class Arcs:
    """The edges as arcs over the spine. Arrays of ends hold all pops, and then all pushes."""

    def __init__(
        self,
        graph: Graph,
        position: Ints,
        page: Ints,
        kinds: tuple[Kind, ...] = (),
        routes: Routes | None = None,
    ) -> None:
        self.graph, self.page, self.routes = graph, page, routes
        self.host_position = -1 if graph.host is None else int(position[graph.host])
        places = position[graph.edges]
        self._flipped = (places[:, 0] > places[:, 1]).astype(np.int64)
        self.west = np.minimum(places[:, 0], places[:, 1])
        self.east = np.maximum(places[:, 0], places[:, 1])
        self.pages = int(page.max(initial=-1)) + 1
        self._is_queue = np.array([kind == "queue" for kind in kinds] or [False] * self.pages, bool)

    @cached_property
    def groups(self) -> Ints:
        """A number for the position, side and page of each end."""
        sides = np.concatenate((self.east * 2 + POP, self.west * 2 + PUSH))
        return sides * self.pages + np.tile(self.page, 2)

    @cached_property
    def offsets(self) -> Ints:
        """Where each spine position starts in the sorted ends."""
        ends = np.concatenate((self.west, self.east))
        return offsets_of(np.bincount(ends, minlength=self.graph.n))

    def at_ends(self, pairs: Ints) -> Ints:
        """From a value for each of `edges[e, 0]` and `edges[e, 1]`, that of each end."""
        edge = np.tile(np.arange(self.graph.m), 2)
        return pairs[edge, np.concatenate((1 - self._flipped, self._flipped))]

    @cached_property
    def ends(self) -> LinkEnds:
        graph, m = self.graph, self.graph.m
        named = graph.ports.ends if graph.ports else self.routes.ports if self.routes else None
        port = np.zeros(2 * m, np.int64) if named is None else self.at_ends(named)
        tx = np.ones(2 * m, np.int64) if graph.bits is None else self.at_ends(graph.bits)
        rx = np.roll(tx, m)
        if self.routes:
            slot = self._routed_slots(self.routes)
            passes = self._listeners(slot, port, rx)
            order = np.lexsort((port, slot, self.groups))
            slot = slot[order]
        else:
            passes = np.zeros(2 * m, bool)
            order, slot = self._ruled_slots(port)
        rest, page = np.divmod(self.groups[order], max(self.pages, 1))
        position, side = np.divmod(rest, 2)
        return LinkEnds(
            position=position,
            side=side,
            page=page,
            slot=slot,
            port=self._anonymous_ports(order, position, side) if named is None else port[order],
            edge=order % max(m, 1),
            tx=tx[order],
            rx=rx[order],
            passes=passes[order],
        )

    @cached_property
    def shifts(self) -> Shifts:
        if self.routes:
            position, page = np.nonzero(self.routes.shifts)
            return Shifts(position, page, self.routes.shifts[position, page])
        stacked = ~self._is_queue[self.page]
        places = np.concatenate((self.east, self.west)) * self.pages + np.tile(self.page, 2)
        steps = np.concatenate((np.ones(self.graph.m), -1.0 * stacked))
        used, place = np.unique(places, return_inverse=True)
        distance = np.bincount(place, steps, len(used)).astype(np.int64)
        position, page = np.divmod(used[distance != 0], max(self.pages, 1))
        return Shifts(position, page, distance[distance != 0])

    def _ruled_slots(self, port: Ints) -> tuple[Ints, Ints]:
        """The order of the ends, and their slots in that order.

        A stack has the shortest edge on top. Of parallel edges, that with the lower port at its
        west end comes first, and then that with the lower number.
        """
        m, n = self.graph.m, self.graph.n
        edge, queued = np.tile(np.arange(m), 2), self._is_queue[self.page]
        span = self.east - self.west
        rank = np.concatenate((np.where(queued, -span, span), span))
        order = np.lexsort((edge, port[m:][edge], rank, self.groups))
        group = self.groups[order]
        slot = np.arange(2 * m) - np.searchsorted(group, group)
        if queued.any():
            starts, stops = self.page * n + self.west, self.page * n + self.east
            waiting = np.searchsorted(np.sort(starts), starts) - np.searchsorted(
                np.sort(stops), starts, side="right"
            )
            slot += np.concatenate((np.zeros(m, np.int64), waiting * queued))[order]
        return order, slot

    def _routed_slots(self, routes: Routes) -> Ints:
        moved = np.cumsum(routes.shifts, axis=0)
        on_the_way = moved[self.east - 1, self.page] - moved[self.west, self.page]
        return np.concatenate((routes.slot - on_the_way, routes.slot))

    def _listeners(self, slot: Ints, port: Ints, rx: Ints) -> NDArray[np.bool_]:
        """The ends of one-way links whose wire also serves a longer link from the same port."""
        if rx.all():
            return np.zeros(len(rx), bool)
        source = np.stack((self.groups, slot, port), axis=1)
        wire = np.unique(source, axis=0, return_inverse=True)[1].ravel()
        span, reach = np.tile(self.east - self.west, 2), np.zeros(len(wire), np.int64)
        np.maximum.at(reach, wire, span)
        return np.roll((rx == 0) & (span < reach[wire]), self.graph.m)

    def _anonymous_ports(self, order: Ints, position: Ints, side: Ints) -> Ints:
        """Pops count up from port 0 and the first page; pushes down from the last port and page.

        Starting at opposite ends lets more types share a multiplexer input.
        """
        group, count = self.groups[order], np.arange(len(order))
        degrees = np.diff(self.offsets)
        ports = degrees[np.arange(len(degrees)) != self.host_position].max(initial=0)
        on_later_pages = self.offsets[position + 1] - np.searchsorted(group, group, side="right")
        on_this_page = count - np.searchsorted(group, group)
        counts_up = (side == POP) | (position == self.host_position)
        return np.where(
            counts_up, count - self.offsets[position], ports - 1 - on_later_pages - on_this_page
        )
