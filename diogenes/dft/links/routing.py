"""Under any control codes: whose word is on each wire, and which wires reach a receiver.

A wire here is one lane of a terminal. Every group of bits that enters the fabric has a number,
from 1 on: those of site 0, of site 1, and so on, and then the host's. 0 is the constant.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from diogenes.dft.links.cells import AccessGroup, host_groups, site_groups
from diogenes.fabric.model import Fabric
from diogenes.fabric.switch import Terminal

Numbers = NDArray[np.uint32]
Flags = NDArray[np.bool_]


class LaneWire(NamedTuple):
    lane: int
    terminal: Terminal


class Senders(NamedTuple):
    """For each site, the senders on its inputs and its outputs, and the outputs that are `seen`."""

    codes: Sequence[int]
    entering: Numbers
    leaving: Numbers
    seen: Flags

    @property
    def live(self) -> Flags:
        return self.seen & (self.leaving != 0)


class SenderTracer:
    """A switch's `inputs` are eastward, westward and tx; its `outputs` eastward, westward and rx.

    A slot has the same place in both. `entering` has one more column, the last, which is 0.
    """

    def __init__(self, fabric: Fabric) -> None:
        self.fabric, lanes = fabric, fabric.switch.lanes
        muxes = {
            LaneWire(number, mux.target): mux
            for number, lane in enumerate(lanes)
            for mux in lane.multiplexers
        }
        east, west = ([w for w in muxes if w.terminal.side == side] for side in ("east", "west"))
        sent, received = (
            [LaneWire(group.lane, Terminal("port", 0, group.port)) for group in groups]
            for groups in site_groups(fabric)
        )
        facing = [LaneWire(w.lane, muxes[w].default or w.terminal) for w in east + west]
        self.inputs, self.outputs = facing + sent, east + west + received
        self.slots = len(facing)
        self._east, self._west = slice(len(east)), slice(len(east), self.slots)
        places: dict[tuple[int, Terminal | None], int] = {w: n for n, w in enumerate(self.inputs)}
        self._table = np.empty((len(fabric.roles) + 1, len(self.outputs)), np.intp)
        for number, wire in enumerate(self.outputs):
            self._table[:, number] = places.get((wire.lane, muxes[wire].default), -1)
            for choice in muxes[wire].choices:
                self._table[choice.codes, number] = places.get((wire.lane, choice.source), -1)

        def at_host(group: AccessGroup) -> LaneWire:
            port = fabric.host_ports[group.port]
            return LaneWire(group.lane, Terminal("west", port.page, port.slot))

        host = host_groups(fabric)
        self.from_host = [self.inputs.index(at_host(group)) for group in host.sent]
        self.to_host = [self.outputs.index(at_host(group)) for group in host.received]

    def senders(self, sites: int) -> int:
        return sites * (len(self.inputs) - self.slots) + len(self.from_host)

    def route(self, codes: Sequence[int]) -> Senders:
        sites, east, west = len(codes), self._east, self._west
        taken = self._table[list(codes)]
        numbers = np.arange(1, self.senders(sites) + 1, dtype=np.uint32)
        own = len(numbers) - len(self.from_host)
        entering = np.zeros((sites, len(self.inputs) + 1), np.uint32)
        entering[:, self.slots : -1] = numbers[:own].reshape(sites, -1)
        entering[0, self.from_host] = numbers[own:]
        for site in range(1, sites):
            entering[site, east] = entering[site - 1, taken[site - 1, east]]
            entering[-site - 1, west] = entering[-site, taken[-site, west]]

        seen = np.zeros(taken.shape, bool)
        seen[:, self.slots :] = seen[0, self.to_host] = True

        def needed(site: int) -> Flags:
            flags = np.zeros(entering.shape[1], bool)
            flags[taken[site, seen[site]]] = True
            return flags

        for site in range(1, sites):
            seen[-site - 1, east] = needed(-site)[east]
            seen[site, west] = needed(site - 1)[west]
        return Senders(codes, entering, np.take_along_axis(entering, taken, 1), seen)

    def reroute(self, routes: Senders, site: int, wrong: Mapping[int, int]) -> Senders:
        """With these words on some outputs of one site. Only `leaving` changes."""
        entering, leaving = routes.entering.copy(), routes.leaving.copy()
        leaving[site, list(wrong)] = list(wrong.values())
        for way, step, end in ((self._east, 1, len(leaving)), (self._west, -1, -1)):
            for later in range(site + step, end, step):
                if (entering[later, way] == leaving[later - step, way]).all():
                    break
                entering[later, way] = leaving[later - step, way]
                leaving[later] = entering[later, self._table[routes.codes[later]]]
        return routes._replace(leaving=leaving)
