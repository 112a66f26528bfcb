"""Plain static timing of a netlist at one corner: every arc counts, whatever the codes are."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from diogenes.common.arrays import Ints, ints
from diogenes.liberty import Liberty
from diogenes.liberty.table import Floats
from diogenes.timing.arrivals import NEVER, Stages, carry, worst_arcs
from diogenes.timing.delays import FALL, RISE, Boundary, net_loads, pack_tables, wire_stage
from diogenes.timing.graph import TimingGraph
from diogenes.timing.logic import NONE, UNKNOWN, open_inputs
from diogenes.timing.parasitics import Parasitics

LATE, EARLY = 1.0, -1.0
"""Arrivals are kept times this sign, so that the greater is always the worse."""


class Excess(NamedTuple):
    """How many pins are over their limit, and the greatest value of any with its pin."""

    pins: int
    greatest: float
    worst_pin: str


class Timer:
    def __init__(
        self, graph: TimingGraph, wires: Parasitics, liberty: Liberty, boundary: Boundary
    ) -> None:
        self.graph, self.liberty, self.boundary = graph, liberty, boundary
        loads = net_loads(graph, wires, liberty, boundary.load)
        self.stages = Stages(graph.gates, pack_tables(graph, liberty), loads)
        self._slews: dict[float, Floats] = {}

    def slews(self, sign: float) -> Floats:
        """By net and edge, at the driver."""
        if sign not in self._slews:
            self._slews[sign] = np.full(self.nowhere.shape, self.boundary.slew)
            worst_arcs(self.stages, self._slews[sign], sign)
        return self._slews[sign]

    def gate_delays(self) -> Floats:
        """By gate and edge, that of its slowest arc, with the wire that leads to it."""
        return worst_arcs(self.stages, self.slews(LATE), LATE)

    @cached_property
    def nowhere(self) -> Floats:
        return np.full((len(self.graph.netlist.nets), 2), NEVER)

    def from_pins(self, pins: Ints, sign: float, edges: Sequence[int] = (RISE, FALL)) -> Floats:
        """The arrivals, outside the links, of edges that leave these pins at time 0."""
        arrivals = self.nowhere.copy()
        arrivals[np.ix_(self.graph.netlist.pin_nets[pins], ints(edges))] = 0
        carry(self.stages, self.graph.control_gates, self.nowhere, arrivals, self.slews(sign), sign)
        return arrivals

    def from_registers(self, clocks: Floats, sign: float) -> Floats:
        """The same for the edges that flip-flops send when their clocks arrive."""
        arrivals = self.nowhere.copy()
        carry(self.stages, self.graph.control_gates, clocks, arrivals, self.slews(sign), sign)
        return arrivals

    def at(self, pins: Ints, arrivals: Floats, sign: float) -> Floats:
        """By pin and edge, behind the wire. Still times `sign`."""
        return arrivals[self.graph.netlist.pin_nets[pins]] + sign * self._wires(pins, sign)[0]

    def slews_at(self, pins: Ints, sign: float) -> Floats:
        return self._wires(pins, sign)[1]

    def _wires(self, pins: Ints, sign: float) -> tuple[Floats, Floats]:
        slews = self.slews(sign)[self.graph.netlist.pin_nets[pins]]
        return wire_stage(np.repeat(self.stages.loads.elmore[pins, None], 2, 1), slews)

    def slew_excess(self) -> Excess:
        """A port or a PE's pin has the library's default limit."""
        default = self.liberty.default_max_transition
        pins = np.arange(len(self.graph.netlist.pin_nets))
        return self._excess(self.slews_at(pins, LATE).max(1), "max_transition", default)

    def load_excess(self) -> Excess:
        loads = self.stages.loads.total.max(1)[self.graph.netlist.pin_nets]
        drives = self.graph.is_driver(np.arange(len(loads)))
        return self._excess(loads * drives, "max_capacitance", np.inf)

    @cached_property
    def _switches(self) -> NDArray[np.bool_]:
        """By pin. A net that a tie cell holds has no edges, so no limit applies to it."""
        levels = np.full(len(self.graph.netlist.nets), UNKNOWN, np.int8)
        open_inputs(self.graph.gates, levels, np.zeros(len(levels), np.bool_))
        return levels[self.graph.netlist.pin_nets] == UNKNOWN

    def _excess(self, values: Floats, limit: str, default: float) -> Excess:
        values = values * self._switches
        limits = np.full(len(values), default)
        for (cell, name), pins in self.graph.cell_pins.items():
            if pin := self.liberty.cell(cell).pins.get(name):
                limits[pins[pins != NONE]] = getattr(pin, limit)
        worst = self.graph.netlist.pin_path(int(np.argmax(values / limits)))
        return Excess(int((values > limits).sum()), float(values.max()), worst)
