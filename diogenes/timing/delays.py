"""The delay of one stage: a gate from its tables, and then the wire to one of its loads.

A net is reduced to its first three moments (O'Brien and Savarino), from which the gate sees an
effective capacitance (Qian, Pullela and Pillage). A wire is one pole, at its Elmore delay.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from diogenes.common.arrays import Ints
from diogenes.common.compiled import compiled
from diogenes.liberty import Liberty
from diogenes.liberty.table import Floats, LookupTable
from diogenes.timing.graph import TimingGraph
from diogenes.timing.logic import MOST_INPUTS, NONE
from diogenes.timing.parasitics import Parasitics

RISE, FALL = 0, 1
_FOLLOWS = {
    "positive_unate": ((RISE, RISE), (FALL, FALL)),
    "negative_unate": ((RISE, FALL), (FALL, RISE)),
}
_EITHER = tuple(pair for pairs in _FOLLOWS.values() for pair in pairs)
_CLOCKED = ((RISE, RISE), (RISE, FALL))
_HEAD, _ROWS, _COLUMNS, _VALUES = range(4)
_HALF_SWING = 0.7  # the time that a driver takes to the threshold, in slews
# An edge into a wire has a longer tail than the tables' edge into a capacitor. These two follow
# OpenSTA, whose driver is a ramp behind a resistor (Dartu, Menezes and Pileggi).
_TAIL, _LAG_SLEW = 1.08, 0.45
_POLE_SLEW = math.log(4)  # a step through one pole, from 20 to 80 percent


class Boundary(NamedTuple):
    """The slew of what drives an input, in ns, and the load on an output, in pF."""

    slew: float = 0.1
    load: float = 0.005


class Tables(NamedTuple):
    """`arcs[kind, input, its edge, the output's edge]` is a delay table; its slew table follows.

    `packed` is one array, since each one that a compiled call takes costs it time. Its rows for a
    table are: the two sizes and the next table of the same arc, the two axes, and the values.
    """

    arcs: Ints
    packed: Floats


class NetLoads(NamedTuple):
    """By net: the `total` for each edge, the part `far` behind the wire's resistance, and the time
    that this `lags`. By pin: the `elmore` delay."""

    total: Floats
    far: Floats
    lags: Floats
    elmore: Floats


def pack_tables(graph: TimingGraph, liberty: Liberty) -> Tables:
    tables: list[tuple[LookupTable, int]] = []
    arcs = np.full((len(graph.kinds), MOST_INPUTS, 2, 2), NONE)
    for number, kind in enumerate(graph.kinds):
        for arc in liberty.cell(kind.cell.name).arcs:
            if arc.target != kind.output or arc.source not in kind.inputs:
                continue
            edges = _CLOCKED if kind.cell.is_register else _FOLLOWS.get(arc.sense, _EITHER)
            for before, after in edges:
                if (delay := arc.delays[after]) and (slew := arc.slews[after]):
                    key = number, kind.inputs.index(arc.source), before, after
                    tables += ((delay, arcs[key]), (slew, NONE))
                    arcs[key] = len(tables) - 2
    size = max((3, *(max(table.values.shape) for table, _ in tables)))
    packed = np.zeros((len(tables), _VALUES + size, size))
    for rows, (table, following) in zip(packed, tables, strict=True):
        height, width = table.values.shape
        rows[_HEAD, :3] = height, width, following
        rows[_ROWS, :height], rows[_COLUMNS, :width] = table.rows, table.columns
        rows[_VALUES : _VALUES + height, :width] = table.values
    return Tables(arcs, packed)


def net_loads(
    graph: TimingGraph, wires: Parasitics, liberty: Liberty, port_load: float
) -> NetLoads:
    """An input of a PE counts as a port."""
    netlist, nets = graph.netlist, len(graph.netlist.nets)
    loads = np.zeros((2, len(wires.nets)))
    loads[:, netlist.port_pins(*netlist.top.outputs)] = port_load
    loads[:, graph.pe_pins[~graph.is_driver(graph.pe_pins)]] = port_load
    for (cell, name), pins in graph.cell_pins.items():
        if pin := liberty.cell(cell).pins.get(name):
            loads[:, pins[pins != NONE]] = np.array(pin.capacitances)[:, None]
    loads += wires.capacitances
    mean = loads.mean(0)
    elmore = wires.along(wires.resistances * wires.below(mean))
    second, third = (np.maximum(wires.by_net(mean * elmore**n, nets), 1e-30) for n in (1, 2))
    total = np.stack([wires.by_net(edge, nets) for edge in loads], 1)
    return NetLoads(total, second**2 / third, third / second * (second > 1e-30), elmore)


@compiled
def stage(
    packed: Floats, table: int, slew: float, elmore: float, load: tuple[float, ...], sign: float
) -> tuple[float, float]:
    """From the driver of a gate's input to its output: the worst delay and slew, times `sign`.

    `load` is the output net's total, far part and lag.
    """
    (total, far, lag), (wire, slew) = load, wire_stage(elmore, slew)
    worst_delay = worst_slew = -np.inf
    while table != NONE:
        own_slew, effective = _look_up(packed, table + 1, slew, total), total
        if lag:
            own_slew = own_slew * _TAIL + lag * _LAG_SLEW
            spans = _HALF_SWING * max(own_slew, 1e-3) / lag
            effective -= far * (1 - math.exp(-min(spans, 30.0))) / spans
        worst_delay = max(worst_delay, sign * (wire + _look_up(packed, table, slew, effective)))
        worst_slew = max(worst_slew, sign * own_slew)
        table = int(packed[table, _HEAD, 2])
    return worst_delay, worst_slew


@compiled
def wire_stage(elmore: Any, slew: Any) -> tuple[Any, Any]:
    """The delay, and the slew at the load. A slow edge lags by all of Elmore's delay.

    It takes numbers or arrays.
    """
    spread = _POLE_SLEW * elmore
    slowed = np.sqrt(slew * slew + spread * spread)
    return elmore * (1 - (1 - math.log(2)) * spread / (slowed + 1e-9)), slowed


@compiled
def _look_up(packed: Floats, table: int, row: float, column: float) -> float:
    i = j = 0
    while i < packed[table, _HEAD, 0] - 2 and row > packed[table, _ROWS, i + 1]:
        i += 1
    while j < packed[table, _HEAD, 1] - 2 and column > packed[table, _COLUMNS, j + 1]:
        j += 1
    top, left = packed[table, _ROWS, i], packed[table, _COLUMNS, j]
    down = (row - top) / (packed[table, _ROWS, i + 1] - top)
    across = (column - left) / (packed[table, _COLUMNS, j + 1] - left)
    i += _VALUES
    upper = packed[table, i, j] * (1 - across) + packed[table, i, j + 1] * across
    lower = packed[table, i + 1, j] * (1 - across) + packed[table, i + 1, j + 1] * across
    return upper * (1 - down) + lower * down
