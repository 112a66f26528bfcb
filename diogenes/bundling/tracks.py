"""Tracks, which never shift, for links of any length. One sweep from west to east.

A wire takes a free track that already has the taps that it needs. Failing that it opens a new one,
until there are as many as the widest gap needs; only then do tracks get more taps.
Sets of tracks are the bits of an integer.
"""

from collections import Counter, defaultdict
from functools import reduce
from heapq import heappop, heappush
from itertools import groupby, islice
from operator import and_, ge
from typing import NamedTuple

import numpy as np

from diogenes.bundling.lineup import EAST, NONE, WEST, Lineup, Routing, loads, wire_extents
from diogenes.common.arrays import Ints

_Bits = tuple[int, ...]
_PORTS_TRIED = 16
_MOST_WIDTHS = 16


class _WireEnd(NamedTuple):
    place: int
    side: int
    port: int


def with_tracks(line: Lineup, begun: Routing, wire: Ints) -> Routing:
    """The links that have no bundle yet go on the tracks of one more.

    Links with one number in `wire` share a wire.
    """
    waiting = np.flatnonzero(begun.bundle == NONE)
    slot, ports = begun.slot.copy(), begun.ports.copy()
    if len(waiting):
        extents = wire_extents(line.ends[waiting], wire[waiting])
        order = waiting[np.lexsort((wire[waiting], extents.of_links[:, WEST]))].tolist()
        layer = _TrackLayer(
            line, ports, _needed(line, line.bits[waiting[extents.first]], extents.of_wires)
        )
        for _, group in groupby(order, wire.tolist().__getitem__):
            links = list(group)
            slot[links] = layer.lay(links)
        ports = np.array(layer.ports)
    bundle = np.where(begun.bundle == NONE, begun.shifts.shape[1], begun.bundle)
    return Routing(bundle, slot, np.pad(begun.shifts, ((0, 0), (0, 1))), ports)


def _needed(line: Lineup, bits: Ints, extents: Ints) -> Counter[_Bits]:
    """The most wires over a gap, for each of the commonest widths."""
    common = Counter(map(tuple, bits.tolist())).most_common(_MOST_WIDTHS)
    return Counter(
        {
            own: int(loads(extents[(bits == own).all(axis=1)], line.length).max())
            for own, _ in common
        }
    )


class _TrackLayer:
    def __init__(self, line: Lineup, ports: Ints, needed: Counter[_Bits]) -> None:
        self._needed = needed
        self.ports: list[list[int]] = ports.tolist()
        self._ends, self._bits = line.ends.tolist(), line.bits.tolist()
        self._is_host = line.is_host.tolist()
        self._all_ports = range(line.port_count)
        self._free_ports: dict[int, dict[int, None]] = {}
        self._taken_ports: dict[int, set[int]] = defaultdict(set)
        if not line.is_named:
            for place, port in np.stack((line.ends, ports), axis=2)[ports != NONE].tolist():
                self._taken_ports[place].add(port)
        self._room = np.bincount(line.ends.ravel(), minlength=line.length) + _PORTS_TRIED
        self._count = self._free = 0
        self._busy: list[tuple[int, int]] = []  # the place where each busy track ends
        self._of_bits: dict[_Bits, int] = defaultdict(int)
        self._tapped: dict[tuple[int, int], int] = defaultdict(int)  # by side and port

    def lay(self, links: list[int]) -> int:
        """The track for the links of one wire. Their anonymous ports are chosen too."""
        ends = [
            _WireEnd(self._ends[link][side], side, self.ports[link][side])
            for link in links
            for side in (WEST, EAST)
        ]
        while self._busy and self._busy[0][0] <= min(ends).place:
            self._free |= 1 << heappop(self._busy)[1]
        on_sites = [end for end in ends if not self._is_host[end.place]]
        track = self._track(on_sites, tuple(self._bits[links[0]]))
        self._free &= ~(1 << track)
        heappush(self._busy, (max(ends).place, track))
        for end in on_sites:
            port = end.port
            if port == NONE:
                port = self.ports[links[0]][end.side] = self._take_port(end, track)
            self._tapped[end.side, port] |= 1 << track
        return track

    def _track(self, ends: list[_WireEnd], bits: _Bits) -> int:
        tapped = [self._with_tap(end) for end in ends]
        ready, alike = reduce(and_, tapped, self._free), self._of_bits[bits]
        if not (tracks := ready & alike):
            wider = (own for other, own in self._of_bits.items() if all(map(ge, other, bits)))
            tracks = ready & sum(wider)
        if not tracks and alike.bit_count() >= self._needed[bits]:
            tracks = reduce(lambda some, more: some & more or some, tapped, self._free & alike)
        if tracks:
            return (tracks & -tracks).bit_length() - 1
        self._of_bits[bits] |= 1 << self._count
        self._count += 1
        return self._count - 1

    def _with_tap(self, end: _WireEnd) -> int:
        tracks = 0
        for port in self._choices(end):
            tracks |= self._tapped[end.side, port]
        return tracks

    def _choices(self, end: _WireEnd) -> list[int]:
        if end.port != NONE:
            return [end.port]
        if end.place not in self._free_ports:
            ports = self._all_ports[: self._room[end.place]]
            taken = self._taken_ports.pop(end.place, ())
            self._free_ports[end.place] = {port: None for port in ports if port not in taken}
        return list(islice(self._free_ports[end.place], _PORTS_TRIED))

    def _take_port(self, end: _WireEnd, track: int) -> int:
        """A new tap counts up on one side and down on the other, so that the two seldom clash."""
        choices = self._choices(end)
        tapped = (port for port in choices if self._tapped[end.side, port] >> track & 1)
        port = next(tapped, choices[0 if end.side == EAST else -1])
        del self._free_ports[end.place][port]
        return port
