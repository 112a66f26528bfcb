"""Loops that carry edges through the gates: as a plain timer does, and link by link."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from diogenes.common.arrays import Ints
from diogenes.common.compiled import compiled
from diogenes.liberty.table import Floats
from diogenes.timing.delays import NetLoads, Tables, stage
from diogenes.timing.logic import NONE, GateRows

NEVER = -np.inf


class Stages(NamedTuple):
    """What the loops need of a netlist at one corner."""

    gates: GateRows
    tables: Tables
    loads: NetLoads


class States(NamedTuple):
    """By row, state and edge. `causes` has the flat index of the entry that an edge came from.

    State 2 d + b says that d sites west of the row's site are bypassed, and with b = 1 that too.
    """

    arrivals: Floats
    slews: Floats
    causes: Ints
    sites: Ints


@compiled
def carry(
    stages: Stages, chosen: Ints, clocks: Floats, arrivals: Floats, slews: Floats, sign: float
) -> None:
    """The latest edges of each chosen gate's net, or with `sign` -1 the earliest.

    Arrivals are times `sign`, so that NEVER is the least in both. Flip-flops read `clocks`.
    """
    gates, (arcs, packed), loads = stages
    for gate in chosen:
        net = gates.pin_nets[gates.outputs[gate]]
        for way in range(4 * gates.counts[gate]):
            place, before, after = way // 4, way // 2 % 2, way % 2
            pin, table = gates.inputs[gate, place], arcs[gates.kinds[gate], place, before, after]
            source = gates.pin_nets[pin]
            start = clocks[source, before] if gates.is_register[gate] else arrivals[source, before]
            if table != NONE and start != NEVER:
                load = loads.total[net, after], loads.far[net], loads.lags[net]
                delay, _ = stage(
                    packed, table, slews[source, before], loads.elmore[pin], load, sign
                )
                arrivals[net, after] = max(arrivals[net, after], start + delay)


@compiled
def worst_arcs(stages: Stages, slews: Floats, sign: float) -> Floats:
    """Gives each gate's net its worst slews, and returns the worst delays by gate and edge."""
    gates, (arcs, packed), loads = stages
    delays = np.zeros((len(gates.outputs), 2))
    for gate in range(len(gates.outputs)):
        net = gates.pin_nets[gates.outputs[gate]]
        for after in range(2):
            load = loads.total[net, after], loads.far[net], loads.lags[net]
            latest = slowest = NEVER
            for way in range(2 * gates.counts[gate]):
                pin, before = gates.inputs[gate, way // 2], way % 2
                table = arcs[gates.kinds[gate], way // 2, before, after]
                slew = slews[gates.pin_nets[pin], before]
                if table != NONE:
                    delay, slew = stage(packed, table, slew, loads.elmore[pin], load, sign)
                    latest, slowest = max(latest, delay), max(slowest, slew)
            slews[net, after] = 0.0 if slowest == NEVER else sign * slowest
            delays[gate, after] = 0.0 if latest == NEVER else sign * latest
    return delays


@compiled
def carry_links(
    stages: Stages, chosen: Ints, rows: Ints, codes: Ints, opened: NDArray[np.uint8], states: States
) -> None:
    """Follow only the inputs that a site's code opens, for each state in which it has a code.

    `rows` has each net's row of `states`, and `codes[site, state]` a row of `opened` or NONE.
    """
    gates, (arcs, packed), loads = stages
    (arrivals, slews, causes, sites), count = states, codes.shape[1]
    for gate in chosen:
        net, site = gates.pin_nets[gates.outputs[gate]], gates.sites[gate]
        for way in range(4 * gates.counts[gate]):
            place, before, after = way // 4, way // 2 % 2, way % 2
            pin, table = gates.inputs[gate, place], arcs[gates.kinds[gate], place, before, after]
            row, source = rows[net], rows[gates.pin_nets[pin]]
            if table == NONE or source == NONE:
                continue
            sites[row] = site if site != NONE else max(sites[source], sites[row])
            load = loads.total[net, after], loads.far[net], loads.lags[net]
            for old in range(count):
                start, entering = arrivals[source, old, before], slews[source, old, before]
                first, last = _next_states(sites[source], site, old, count)
                for new in range(first, first if start == NEVER else last):
                    code = codes[site, new]
                    if site != NONE and (code == NONE or not opened[code, gate] >> place & 1):
                        continue
                    delay, slew = stage(packed, table, entering, loads.elmore[pin], load, 1.0)
                    slews[row, new, after] = max(slews[row, new, after], slew)
                    if start + delay > arrivals[row, new, after]:
                        arrivals[row, new, after] = start + delay
                        causes[row, new, after] = (source * count + old) * 2 + before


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
