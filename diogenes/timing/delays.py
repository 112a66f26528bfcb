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
from diogenes.liberty.table import Floats, Table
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
    """`arcs[kind, input, its edge, the output's edge]` lists delay tables; each slew table follows.

    The tables are padded to one size, and `sizes` has their own.
    """

    arcs: Ints
    sizes: Ints
    rows: Floats
    columns: Floats
    values: Floats


class Loads(NamedTuple):
    """By net: the `total` for each edge, the part `far` behind the wire's resistance, and the time
    that this `lags`. By pin: the `elmore` delay."""

    total: Floats
    far: Floats
    lags: Floats
    elmore: Floats


def pack_tables(graph: TimingGraph, liberty: Liberty) -> Tables:
    tables: list[Table] = []
    arcs: dict[tuple[int, int, int, int], list[int]] = {}
    for number, kind in enumerate(graph.kinds):
        for arc in liberty.cell(kind.cell.name).arcs:
            if arc.target != kind.output or arc.source not in kind.inputs:
                continue
            edges = _CLOCKED if kind.cell.is_register else _FOLLOWS.get(arc.sense, _EITHER)
            for before, after in edges:
                if (delay := arc.delays[after]) and (slew := arc.slews[after]):
                    key = number, kind.inputs.index(arc.source), before, after
                    arcs.setdefault(key, []).append(len(tables))
                    tables += (delay, slew)
    most = max(map(len, arcs.values()), default=0)
    numbers = np.full((len(graph.kinds), MOST_INPUTS, 2, 2, most), NONE)
    for key, alike in arcs.items():
        numbers[key][: len(alike)] = alike
    sizes = np.array([table.values.shape for table in tables], np.int64).reshape(-1, 2)
    size = sizes.max(initial=2)
    rows, columns, values = (np.zeros((len(tables), *[size] * n)) for n in (1, 1, 2))
    for number, (table, (height, width)) in enumerate(zip(tables, sizes, strict=True)):
        rows[number, :height], columns[number, :width] = table.rows, table.columns
        values[number, :height, :width] = table.values
    return Tables(numbers, sizes, rows, columns, values)


def net_loads(graph: TimingGraph, wires: Parasitics, liberty: Liberty, port_load: float) -> Loads:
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
    return Loads(total, second**2 / third, third / second * (second > 1e-30), elmore)


@compiled
def gate_stage(
    tables: Tables, table: int, slew: float, total: float, far: float, lag: float
) -> tuple[float, float]:
    """The delay, and the slew at the gate's output."""
    own_slew = _look_up(tables, table + 1, slew, total)
    if lag:
        own_slew = own_slew * _TAIL + lag * _LAG_SLEW
    if lag * 100 < own_slew:
        return _look_up(tables, table, slew, total), own_slew
    spans = _HALF_SWING * max(own_slew, 1e-3) / max(lag, 1e-9)
    effective = total - far * (1 - math.exp(-spans)) / spans
    return _look_up(tables, table, slew, effective), own_slew


@compiled
def wire_stage(elmore: Any, slew: Any) -> tuple[Any, Any]:
    """The delay, and the slew at the load. A slow edge lags by all of Elmore's delay.

    It takes numbers or arrays.
    """
    spread = _POLE_SLEW * elmore
    slowed = np.sqrt(slew * slew + spread * spread)
    return elmore * (1 - (1 - math.log(2)) * spread / (slowed + 1e-9)), slowed


@compiled
def _look_up(tables: Tables, table: int, row: float, column: float) -> float:
    rows, columns, values = tables.rows, tables.columns, tables.values
    i = j = 0
    while i < tables.sizes[table, 0] - 2 and row > rows[table, i + 1]:
        i += 1
    while j < tables.sizes[table, 1] - 2 and column > columns[table, j + 1]:
        j += 1
    down = (row - rows[table, i]) / (rows[table, i + 1] - rows[table, i])
    across = (column - columns[table, j]) / (columns[table, j + 1] - columns[table, j])
    upper = values[table, i, j] * (1 - across) + values[table, i, j + 1] * across
    lower = values[table, i + 1, j] * (1 - across) + values[table, i + 1, j + 1] * across
    return upper * (1 - down) + lower * down
