"""A conveyor for each class of like links, such as one direction of a grid.

The links of a class all leave their bundle at one slot, or all enter it at one. If it shifts
where they start and end, and nowhere else, then k links in flight take k slots, however long they
are. That costs k - 1 joins and two taps, where tracks need 2k taps.

A link keeps its *lane*: its slot plus all the shifts to the west of it.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

import numpy as np

from diogenes.bundling.lineup import EAST, NONE, WEST, Lineup, Routing, loads, ranks, wire_extents
from diogenes.bundling.tracks import with_tracks
from diogenes.common.arrays import Ints, ints, row_numbers

_MOST_CLASSES = 64
_LEAST_USE = 1 / 4  # of a conveyor's slots along the line; sparser links do better on tracks


class _Conveyor(NamedTuple):
    """`slots` has the slot at each end of each of the `links`."""

    links: Ints
    slots: Ints
    shifts: Ints
    joins_and_taps: int


def on_conveyors(line: Lineup, classes: Ints, wire: Ints) -> Routing:
    """Links of one class share a conveyor if that pays, and the others go on tracks.

    Links with one number in `wire` share a wire.
    """
    loom = _Loom(line, wire)
    from_host = line.is_host[line.ends[:, WEST]]
    loom.add_classes(np.flatnonzero(~from_host), classes)
    loom.seat_host_links(np.flatnonzero(from_host))
    waiting = np.flatnonzero(from_host & (loom.bundle == NONE))
    loom.add_classes(waiting, row_numbers(line.ports[:, EAST], *line.bits.T))
    shifts = ints([conveyor.shifts for conveyor in loom.conveyors]).reshape(-1, line.length).T
    ports = line.ports if line.is_named else loom.anonymous_ports()
    return with_tracks(line, Routing(loom.bundle, loom.slots[:, WEST], shifts, ports), wire)


@dataclass
class _Loom:
    line: Lineup
    wire: Ints
    conveyors: list[_Conveyor] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.bundle = np.full(len(self.wire), NONE)
        self.slots = np.zeros((len(self.wire), 2), np.int64)

    def add_classes(self, links: Ints, classes: Ints) -> None:
        """The longest classes come first. Wires that end at one site go to different classes."""
        line, wire = self.line, self.wire[links]
        anchor = line.ends[links, np.where(line.sender[links] == WEST, WEST, EAST)]
        _, first, member = np.unique(wire, return_index=True, return_inverse=True)
        layer = ranks(row_numbers(classes[links][first], anchor[first]))[member]
        group = row_numbers(classes[links], layer)
        length = np.bincount(group, np.diff(line.ends[links]).ravel())
        for number in np.argsort(-length, kind="stable")[:_MOST_CLASSES].tolist():
            if conveyor := self._cheapest(links[group == number]):
                self.bundle[conveyor.links] = len(self.conveyors)
                self.slots[conveyor.links] = conveyor.slots
                self.conveyors.append(conveyor)

    def _cheapest(self, links: Ints) -> _Conveyor | None:
        line, ends = self.line, self.line.ends[links]
        load = loads(wire_extents(ends, self.wire[links]).of_wires, line.length)
        width = int(load.max())
        shortest_line = min(graph.n for graph in line.graphs)
        if load.sum() < _LEAST_USE * width * (shortest_line - 1):
            return None
        at_ends = np.zeros(line.length, np.int64)
        at_ends[ends] = 1
        patterns = (at_ends * ~line.is_host, ints(~line.is_host))
        tried = (self._conveyor(links, *way) for way in product(patterns, (EAST, WEST)))
        best = min(filter(None, tried), key=lambda each: each.joins_and_taps, default=None)
        ports = sum(len(np.unique(column)) for column in line.ports[links].T)
        listeners = np.bincount(self.wire[links]).max()
        on_tracks = (1 + listeners) * (width - 1) + ports
        return best if best and best.joins_and_taps <= on_tracks else None

    def _conveyor(self, links: Ints, shifts: Ints, anchor: int) -> _Conveyor | None:
        """All links have one slot on the `anchor` side. None if two of them would collide."""
        line, ends = self.line, self.line.ends[links]
        if np.isin(line.sender[links], 1 - anchor).any():
            return None
        moved = np.cumsum(shifts)[ends - np.arange(2)]
        lane = moved[:, anchor]
        slots = lane[:, None] - moved
        slots -= slots.min()
        first, extents, _ = wire_extents(ends, self.wire[links])
        stretches = extents + lane[first, None] * line.length
        if (np.diff(stretches[np.argsort(stretches[:, WEST])].ravel()) < 0).any():
            return None
        taps = (slots * (line.port_count + 1) + line.ports[links]) * 2 + [WEST, EAST]
        cost = int(slots.max()) + len(np.unique(taps[~line.is_host[ends]]))
        return _Conveyor(links, slots, shifts * slots.any(), cost)

    def seat_host_links(self, links: Ints) -> None:
        """A conveyor is still empty at the west end, so the host's links ride there for free."""
        line = self.line
        for number, conveyor in enumerate(self.conveyors if len(links) else ()):
            moved, top = np.cumsum(conveyor.shifts), conveyor.slots.max()
            west = line.ends[conveyor.links, WEST]
            start = line.starts[np.searchsorted(line.starts, west, side="right") - 1]
            lanes = np.stack((start, conveyor.slots[:, WEST] + moved[west], west), axis=1)
            taken_from: dict[tuple[int, int], int] = defaultdict(lambda: line.length)
            for host, lane, place in lanes[np.argsort(-west)].tolist():
                taken_from[host, lane] = place
            exits = np.stack((conveyor.slots[:, EAST], line.ports[conveyor.links, EAST]), axis=1)
            fits = (line.bits[links] <= line.bits[conveyor.links].max(axis=0)).all(axis=1)
            for link, (slot, port) in product(links[fits], np.unique(exits, axis=0)):
                host, east = line.ends[link]
                lane = slot + moved[east - 1]
                is_free = lane - moved[host] <= top and taken_from[host, lane] >= east
                if is_free and self.bundle[link] == NONE and port == line.ports[link, EAST]:
                    self.bundle[link], self.slots[link] = number, (lane - moved[host], slot)
                    taken_from[host, lane] = host

    def anonymous_ports(self) -> Ints:
        """Each tap, the busiest first, takes the port that is free at most of its sites."""
        line = self.line
        ports = np.full(line.ends.size, NONE)
        places = line.ends.ravel()
        ends = np.flatnonzero(np.repeat(self.bundle != NONE, 2) & ~line.is_host[places])
        tap = row_numbers(ends % 2, self.slots.ravel()[ends], self.bundle[ends // 2])
        uses, degree = np.bincount(tap), np.bincount(places[ends]).max(initial=0)
        is_free = np.ones((line.length, min(line.port_count, 2 * degree)), bool)
        by_tap = np.split(ends[np.argsort(tap, kind="stable")], np.cumsum(uses))
        for number in np.argsort(-uses, kind="stable").tolist():
            waiting = by_tap[number]
            while len(waiting):
                port = is_free[places[waiting]].sum(axis=0).argmax()
                served = is_free[places[waiting], port]
                ports[waiting[served]], is_free[places[waiting[served]], port] = port, False
                waiting = waiting[~served]
        return ports.reshape(-1, 2)
