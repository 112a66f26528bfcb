"""The clocked logic at one corner: how fast each clock may run, and whether its flip-flops hold.

Clocks are propagated, and are asynchronous to each other. Times count from the clock's edge at
its port.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

import numpy as np

from diogenes.common.arrays import Ints
from diogenes.liberty import Arc
from diogenes.liberty.table import Floats
from diogenes.timing.arrivals import NEVER
from diogenes.timing.delays import FALL, RISE
from diogenes.timing.graph import STILL, Domain
from diogenes.timing.logic import NONE
from diogenes.timing.timer import EARLY, LATE, Timer

_CHECKS = {LATE: ("setup_rising", "recovery_rising"), EARLY: ("hold_rising", "removal_rising")}


class Need(NamedTuple):
    """A time in ns, and the pin that needs it."""

    time: float = NEVER
    pin: str = ""


class Window(NamedTuple):
    """An input must be steady from `setup` before the clock's rise until `hold` after it."""

    setup: Need
    hold: Need


@dataclass
class ClockTiming:
    """`period` and `hold` are what the paths between flip-flops need; a positive `hold` is a fault.

    `outputs` has the earliest and latest change of each output after the clock's rise, and
    `passes` the same from an input to an output. `settled` is when all else has stopped changing.
    """

    latency: tuple[float, float] = (0, 0)
    period: Need = field(default_factory=Need)
    hold: Need = field(default_factory=Need)
    inputs: dict[str, Window] = field(default_factory=dict)
    outputs: dict[str, tuple[float, float]] = field(default_factory=dict)
    passes: dict[tuple[str, str], tuple[float, float]] = field(default_factory=dict)
    settled: float = 0

    def least_period(self, input_delay: float) -> Need:
        """If the inputs change `input_delay` after the clock's rise."""
        return max(
            self.period,
            *(Need(input_delay + w.setup.time, w.setup.pin) for w in self.inputs.values()),
            *(Need(late, port) for port, (_, late) in self.outputs.items() if port != STILL),
            *(
                Need(input_delay + late, port)
                for (_, port), (_, late) in self.passes.items()
                if port != STILL
            ),
            Need(0, ""),
        )

    def hold_need(self, input_delay: float) -> Need:
        held = (Need(w.hold.time - input_delay, w.hold.pin) for w in self.inputs.values())
        return max((self.hold, *held))


def time_clock(timer: Timer, domain: Domain) -> ClockTiming:
    return _ClockTimer(timer, domain).timing()


class _Check(NamedTuple):
    arc: Arc
    pins: Ints
    clock_pins: Ints


class _ClockTimer:
    def __init__(self, timer: Timer, domain: Domain) -> None:
        self._timer, self._domain, self._netlist = timer, domain, timer.graph.netlist
        self._checks = list(self._all_checks())
        port = self._netlist.port_pins(domain.clock)
        self._clocks = {
            (edge, sign): timer.from_pins(port, sign, [edge])
            for edge, sign in product((RISE, FALL), (LATE, EARLY))
        }

    def timing(self) -> ClockTiming:
        timing, timer = ClockTiming(period=self._pulses()), self._timer
        rises = [
            timer.at(c.clock_pins, self._clocks[RISE, LATE], LATE).ravel() for c in self._checks
        ]
        if len(reached := (times := np.concatenate([[], *rises]))[times > NEVER]):
            timing.latency = float(reached.min()), float(reached.max())
        for launch in (RISE, FALL):
            late, early = (timer.from_registers(self._clocks[launch, s], s) for s in (LATE, EARLY))
            setup, opposite = (self._need(late, LATE, edge) for edge in (launch, 1 - launch))
            # Half a period must cover both the setup and the hold of the opposite edge.
            opposite = max(opposite, self._need(early, EARLY, 1 - launch))
            timing.period = max(timing.period, setup, opposite._replace(time=2 * opposite.time))
            timing.hold = max(timing.hold, self._need(early, EARLY, launch))
            timing.settled = max(timing.settled, float(late.max()))
            for port, (first, last) in self._outputs(early, late):
                if launch == RISE:
                    timing.outputs[port] = first, last
                else:
                    timing.period = max(timing.period, Need(2 * last, port))
        for port in self._domain.inputs:
            late, early = (timer.from_pins(self._netlist.port_pins(port), s) for s in (LATE, EARLY))
            timing.inputs[port] = Window(
                self._need(late, LATE, RISE), self._need(early, EARLY, RISE)
            )
            timing.passes |= {(port, to): times for to, times in self._outputs(early, late)}
            timing.settled = max(timing.settled, float(late.max()))
        return timing

    def _all_checks(self) -> Iterator[_Check]:
        cell_pins = self._timer.graph.cell_pins
        for cell in dict.fromkeys(
            k.cell.name for k in self._timer.graph.kinds if k.cell.is_register
        ):
            for arc in self._timer.liberty.cell(cell).arcs:
                if arc.slews == (None, None) and {(cell, arc.source), (cell, arc.target)} <= {
                    *cell_pins
                }:
                    pins, clock_pins = cell_pins[cell, arc.target], cell_pins[cell, arc.source]
                    wired = (pins != NONE) & (clock_pins != NONE)
                    yield _Check(arc, pins[wired], clock_pins[wired])

    def _need(self, arrivals: Floats, sign: float, capture: int) -> Need:
        """By how much the worst arrival would miss a clock edge that left the port at time 0."""
        timer, needs = self._timer, [Need()]
        for arc, pins, clock_pins in self._checks:
            if arc.kind in _CHECKS[sign]:
                clock = timer.at(clock_pins, self._clocks[capture, -sign], -sign)[:, RISE]
                clock_slews = timer.slews_at(clock_pins, -sign)[:, RISE]
                times, slews = timer.at(pins, arrivals, sign), timer.slews_at(pins, sign)
                for edge, table in enumerate(arc.delays):
                    if table:
                        margins = table.at(clock_slews, slews[:, edge])
                        needs.append(self._greatest(times[:, edge] + clock + margins, pins))
        return max(needs)

    def _pulses(self) -> Need:
        """The period at which a square wave's pulses reach every flip-flop wide enough."""
        timer, needs = self._timer, [Need()]
        for (arc, pins, _), level, edge in product(self._checks, (RISE, FALL), (RISE, FALL)):
            if arc.kind == "min_pulse_width" and (table := arc.delays[level]):
                opens = timer.at(pins, self._clocks[edge, LATE], LATE)[:, level]
                closes = timer.at(pins, self._clocks[1 - edge, EARLY], EARLY)[:, 1 - level]
                slews = timer.slews_at(pins, LATE)[:, level]
                needs.append(self._greatest(2 * (table.at(slews, slews) + opens + closes), pins))
        return max(needs)

    def _outputs(self, early: Floats, late: Floats) -> Iterator[tuple[str, tuple[float, float]]]:
        for port in self._domain.outputs:
            pins = self._netlist.port_pins(port)
            if (last := float(self._timer.at(pins, late, LATE).max())) > NEVER:
                yield port, (-float(self._timer.at(pins, early, EARLY).max()), last)

    def _greatest(self, times: Floats, pins: Ints) -> Need:
        if times.max(initial=NEVER) == NEVER:
            return Need()
        return Need(float(times.max()), self._netlist.pin_path(int(pins[times.argmax()])))
