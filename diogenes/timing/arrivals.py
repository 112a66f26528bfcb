"""Loops that carry edges through the gates: as a plain timer does, and link by link."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from diogenes.common.arrays import Ints
from diogenes.common.compiled import compiled
from diogenes.liberty.table import Floats
from diogenes.timing.delays import Loads, Tables, gate_stage, wire_stage
from diogenes.timing.logic import NONE, Gates

NEVER = -np.inf


class Stages(NamedTuple):
    """What the loops need of a netlist at one corner."""

    gates: Gates
    tables: Tables
    loads: Loads


class States(NamedTuple):
    """By row, state and edge. `causes` has the flat index of the entry that an edge came from.

    State 2 d + b says that d sites west of the row's site are bypassed, and with b = 1 that too.
    """

    arrivals: Floats
    slews: Floats
    causes: Ints
    sites: Ints


@compiled
def _through(
    stages: Stages, gate: int, place: int, before: int, after: int, slew: float, sign: float
) -> tuple[float, float]:
    """From the driver of an input to the gate's output: delay and slew, each times `sign`."""
    gates, tables, loads = stages
    net = gates.pin_nets[gates.outputs[gate]]
    wire, slew = wire_stage(loads.elmore[gates.inputs[gate, place]], slew)
    total, far, lag = loads.total[net, after], loads.far[net], loads.lags[net]
    worst_delay = worst_slew = NEVER
    for choice in range(tables.arcs.shape[4]):
        table = tables.arcs[gates.kinds[gate], place, before, after, choice]
        if table != NONE:
            delay, own_slew = gate_stage(tables, table, slew, total, far, lag)
            worst_delay = max(worst_delay, sign * (wire + delay))
            worst_slew = max(worst_slew, sign * own_slew)
    return worst_delay, worst_slew


@compiled
def carry(
    stages: Stages, chosen: Ints, clocks: Floats, arrivals: Floats, slews: Floats, sign: float
) -> None:
    """The latest edge and worst slew of each chosen gate's net; with `sign` -1, the opposite.

    Arrivals are times `sign`, so that NEVER is the least in both. Flip-flops read `clocks`.
    """
    gates, arcs = stages.gates, stages.tables.arcs
    for gate in chosen:
        net = gates.pin_nets[gates.outputs[gate]]
        starts = clocks if gates.is_register[gate] else arrivals
        for after in range(2):
            slowest = NEVER
            for way in range(2 * gates.counts[gate]):
                place, before = divmod(way, 2)
                if arcs[gates.kinds[gate], place, before, after, 0] != NONE:
                    source = gates.pin_nets[gates.inputs[gate, place]]
                    slew = slews[source, before]
                    delay, slew = _through(stages, gate, place, before, after, slew, sign)
                    arrivals[net, after] = max(arrivals[net, after], starts[source, before] + delay)
                    slowest = max(slowest, slew)
            slews[net, after] = 0.0 if slowest == NEVER else sign * slowest


@compiled
def carry_links(
    stages: Stages, chosen: Ints, rows: Ints, codes: Ints, opened: NDArray[np.uint8], states: States
) -> None:
    """Follow only the inputs that a site's code opens, for each state in which it has a code.

    `rows` has each net's row of `states`, and `codes[site, state]` a row of `opened` or NONE.
    """
    gates, arcs, count = stages.gates, stages.tables.arcs, codes.shape[1]
    arrivals, slews, causes, sites = states
    for gate in chosen:
        row, site = rows[gates.pin_nets[gates.outputs[gate]]], gates.sites[gate]
        for place in range(gates.counts[gate]):
            source = rows[gates.pin_nets[gates.inputs[gate, place]]]
            if source == NONE:
                continue
            sites[row] = site if site != NONE else max(sites[source], sites[row])
            for entry in range(2 * count):
                old, before = divmod(entry, 2)
                if arrivals[source, old, before] == NEVER:
                    continue
                first, last = _next_states(sites[source], site, old, count)
                for way in range(2 * first, 2 * last):
                    new, after = divmod(way, 2)
                    code = codes[site, new]
                    if arcs[gates.kinds[gate], place, before, after, 0] == NONE or (
                        site != NONE and (code == NONE or not opened[code, gate] >> place & 1)
                    ):
                        continue
                    slew = slews[source, old, before]
                    delay, slew = _through(stages, gate, place, before, after, slew, 1.0)
                    slews[row, new, after] = max(slews[row, new, after], slew)
                    if arrivals[source, old, before] + delay > arrivals[row, new, after]:
                        arrivals[row, new, after] = arrivals[source, old, before] + delay
                        causes[row, new, after] = source * 2 * count + entry


@compiled
def _next_states(came: int, site: int, old: int, count: int) -> tuple[int, int]:
    """The states of `site` that agree with one of the site that the signal `came` from.

    A site between the two, which the signal passed as a plain wire, may be bypassed or not.
    """
    if site == NONE or site == came:  # noqa: SIM109
        return old, old + 1
    if came == NONE:
        return 0, count
    west, between = old // 2, abs(site - came) - 1
    if site > came:
        return 2 * (west + old % 2), min(2 * (west + old % 2 + between + 1), count)
    # State 2 d + 1 and the next both leave d + 1 sites bypassed for those further east.
    return max(2 * (west - between) - 1, 0), 2 * west + 1


@compiled
def gate_delays(stages: Stages, slews: Floats) -> Floats:
    """By gate and edge, those of its slowest arc, with the wire that leads to it."""
    gates = stages.gates
    delays = np.zeros((len(gates.outputs), 2))
    for gate in range(len(gates.outputs)):
        for way in range(4 * gates.counts[gate]):
            place, before, after = way // 4, way // 2 % 2, way % 2
            slew = slews[gates.pin_nets[gates.inputs[gate, place]], before]
            delay, _ = _through(stages, gate, place, before, after, slew, 1.0)
            delays[gate, after] = max(delays[gate, after], delay)
    return delays
