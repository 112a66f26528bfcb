"""The slowest link under every repair at once, without trying them one by one.

A repair matters to a site only through how many sites west of it are bypassed, and whether it is
itself. With s spares that makes 2 (s + 1) states, each of which fixes the site's code. An edge is
carried through the gates with its state, so it takes exactly the routes of real links. Where two
routes meet in one state, the later time and the slower slew go on, so the bound is safe.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from diogenes.common.arrays import Ints, ints
from diogenes.fabric.model import Program
from diogenes.liberty.table import Floats
from diogenes.timing.arrivals import NEVER, States, carry_links
from diogenes.timing.delays import wire_stage
from diogenes.timing.graph import TimingGraph
from diogenes.timing.logic import NONE, UNKNOWN, open_inputs
from diogenes.timing.timer import Timer

RUNNING = {"cfg_en": 0, "cfg_rst_n": 1}
"""The levels of the fabric's pins while it carries links."""
_LANE_NETS = 10_000


@dataclass(frozen=True)
class SlowestLink:
    """The link from one pin to another, on a die with these `faults` that builds this `graph`."""

    ns: float = 0
    graph: str = ""
    source: str = ""
    target: str = ""
    faults: tuple[int, ...] = ()


class LinkTimes(NamedTuple):
    """The latest arrival and its slew, by receiver and edge."""

    arrivals: Floats
    slews: Floats
    slowest: SlowestLink


class _Lane(NamedTuple):
    """Nets that no gate joins to other data, their gates, and the receivers on them by number."""

    nets: Ints
    gates: Ints
    receivers: Ints


class LinkTimer:
    """It holds what is the same at every corner."""

    def __init__(self, graph: TimingGraph) -> None:
        self._graph = graph
        codes, sites = range(len(graph.fabric.roles) + 1), graph.fabric.sites
        self._opened = np.stack([opened_by(graph, np.full(sites, code)) for code in codes])
        self._lanes = list(self._find_lanes())

    def times(self, timer: Timer, with_faults: bool) -> LinkTimes:
        graph, slowest = self._graph, SlowestLink()
        arrivals, slews = (
            np.full((len(graph.receivers), 2), NEVER),
            np.zeros((len(graph.receivers), 2)),
        )
        for program in graph.fabric.programs:
            codes = _codes(program, graph.fabric.sites, with_faults)
            for lane in self._lanes:
                pins = graph.receivers[lane.receivers]
                states = self._carry(timer, lane, codes)
                rows = np.searchsorted(lane.nets, graph.netlist.pin_nets[pins])
                elmore = timer.stages.loads.elmore[pins, None, None] + np.zeros(
                    states.slews.shape[1:]
                )
                wires, slowed = wire_stage(elmore, states.slews[rows])
                times = states.arrivals[rows] + wires
                arrivals[lane.receivers] = np.maximum(arrivals[lane.receivers], times.max(1))
                slews[lane.receivers] = np.maximum(slews[lane.receivers], slowed.max(1))
                if times.max() > slowest.ns:
                    last, state, edge = np.unravel_index(times.argmax(), times.shape)
                    net, faults = _trace(states, int(rows[last]), int(state), int(edge))
                    ends = (int(graph.drivers[lane.nets[net]]), int(pins[last]))
                    source, target = map(graph.netlist.pin_path, ends)
                    slowest = SlowestLink(float(times.max()), program.name, source, target, faults)
        return LinkTimes(arrivals, slews, slowest)

    def _carry(self, timer: Timer, lane: _Lane, codes: Ints) -> States:
        graph, shape = self._graph, (len(lane.nets), codes.shape[1], 2)
        rows = np.full(len(graph.netlist.nets), NONE)
        rows[lane.nets] = np.arange(len(lane.nets))
        states = States(
            arrivals=np.full(shape, NEVER),
            slews=np.zeros(shape),
            causes=np.full(shape, NONE),
            sites=np.full(len(lane.nets), NONE),
        )
        sent = rows[graph.netlist.pin_nets[graph.senders]]
        states.arrivals[sent[sent != NONE], 0] = 0
        states.slews[sent[sent != NONE], 0] = timer.boundary.slew
        carry_links(timer.stages, lane.gates, rows, codes, self._opened, states)
        return states

    def _find_lanes(self) -> Iterator[_Lane]:
        """Timing them one at a time bounds the memory that the states take."""
        graph, gates = self._graph, self._graph.gates
        is_data, outputs = graph.carries_data, gates.pin_nets[gates.outputs]
        inputs = gates.pin_nets[gates.inputs]
        joins = (gates.inputs != NONE) & is_data[inputs] & ~gates.is_register[:, None]
        ends = (inputs[joins], outputs[np.nonzero(joins)[0]])
        matrix = coo_array((np.ones(len(ends[0]), bool), ends), (len(is_data), len(is_data)))
        parts = connected_components(matrix, directed=False)[1]
        received = gates.pin_nets[graph.receivers]
        # Small parts are taken together.
        sizes = np.bincount(parts[is_data], minlength=parts.max() + 1)
        lanes = np.where(is_data, ((np.cumsum(sizes) - sizes) // _LANE_NETS)[parts], NONE)
        for lane in np.setdiff1d(lanes[received], NONE):
            yield _Lane(
                *(np.flatnonzero(of == lane) for of in (lanes, lanes[outputs], lanes[received]))
            )


def opened_by(graph: TimingGraph, codes: Ints) -> NDArray[np.uint8]:
    """By gate, a bit for each input that can change its output while the sites hold these codes."""
    gates, levels = graph.gates, np.full(len(graph.netlist.nets), UNKNOWN, np.int8)
    bits = codes[:, None] >> np.arange(graph.fabric.control_bits) & 1
    levels[gates.pin_nets[gates.outputs[graph.chain]]] = bits
    for port, level in RUNNING.items():
        levels[graph.netlist.fabric_nets(port)] = level
    return open_inputs(gates, levels, graph.carries_data)


def _codes(program: Program, sites: int, with_faults: bool) -> Ints:
    """The code of each site in each state, or NONE where no repair brings it into that state."""
    count, spares = len(program.vertices), sites - len(program.vertices)
    site, skipped = np.ogrid[:sites, : spares + 1 if with_faults else 1]
    place = site - skipped
    holds = np.where((place >= 0) & (place < count), ints(program.codes)[place % count], NONE)
    bypassed = np.where((place >= 0) & (skipped < spares * with_faults), 0, NONE)
    return ints(np.stack((holds, bypassed), 2).reshape(sites, -1))


def _trace(states: States, row: int, state: int, edge: int) -> tuple[int, tuple[int, ...]]:
    """The row at which an edge started, and faults that put its sites into their states."""
    passed, entry = {}, int(np.ravel_multi_index((row, state, edge), states.causes.shape))
    while entry != NONE:
        row, state, _ = map(int, np.unravel_index(entry, states.causes.shape))
        passed[int(states.sites[row])] = state
        entry = int(states.causes.flat[entry])
    faults: list[int] = []
    start = 0
    for site in sorted(passed.keys() - {NONE}):
        skipped, bypassed = divmod(passed[site], 2)
        faults += range(start, start + skipped - len(faults))
        faults += [site] * bypassed
        start = site + 1
    return row, tuple(faults)
