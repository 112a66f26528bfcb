"""Timing one macro at every corner, from its netlist and its wires."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property

import numpy as np

from diogenes.common.errors import CheckError
from diogenes.fabric.repair import longest_link
from diogenes.liberty import Corner, Corners
from diogenes.timing.arrivals import NEVER
from diogenes.timing.control import ClockTiming, time_clock
from diogenes.timing.delays import RISE, Boundary
from diogenes.timing.figures import CornerFigures, MacroFigures, SdcAssumptions
from diogenes.timing.graph import CONFIG_CLOCK, TEST_CLOCK, TimingGraph
from diogenes.timing.links import LinkTimer, LinkTimes
from diogenes.timing.options import TimingOptions
from diogenes.timing.parasitics import Parasitics
from diogenes.timing.timer import LATE, Timer

_USUAL_PERIOD = 20.0  # ns, of cfg_clk and tck where nothing is asked for
# What the SDC allows beyond our figures, for another timer and other tables.
_CLOCK_MARGIN, _LINK_MARGIN = 1.15, 1.5
_LATENCY_MARGIN, _HOLD_MARGIN = 0.1, 0.15


@dataclass(frozen=True, eq=False)
class CornerTiming:
    """`links` are under the worst repair."""

    timer: Timer
    links: LinkTimes
    clocks: Mapping[str, ClockTiming]


@dataclass(frozen=True, eq=False)
class TimedMacro:
    """`<name>_fabric` or `<name>_array`. `pe_clocks` are the ports that clock the PEs."""

    graph: TimingGraph
    wires: Parasitics
    libraries: Corners
    wanted: TimingOptions
    pe_clocks: Sequence[str] = ()

    @property
    def name(self) -> str:
        return self.graph.netlist.top.name

    @cached_property
    def link_timer(self) -> LinkTimer:
        return LinkTimer(self.graph)

    def timed(self, corner: Corner, boundary: Boundary) -> CornerTiming:
        timer = Timer(self.graph, self.wires, self.libraries[corner], boundary)
        clocks = {domain.clock: time_clock(timer, domain) for domain in self.graph.domains}
        return CornerTiming(timer, self.link_timer.times(timer, with_faults=True), clocks)

    @cached_property
    def corners(self) -> dict[Corner, CornerTiming]:
        if CONFIG_CLOCK not in self.graph.netlist.top.inputs:
            raise CheckError(f"{self.name} has no input {CONFIG_CLOCK}")
        return {corner: self.timed(corner, Boundary()) for corner in self.libraries}

    @cached_property
    def constraints(self) -> SdcAssumptions:
        """Where the config asks for no period, one that every corner meets."""
        corners, delays, periods = self.corners.values(), {}, {}
        for clock in (domain.clock for domain in self.graph.domains):
            timings = [corner.clocks[clock] for corner in corners]
            holds = (
                window.hold.time + _LATENCY_MARGIN * timing.latency[1] + _HOLD_MARGIN
                for timing in timings
                for window in timing.inputs.values()
            )
            delays[clock] = _rounded_up(max((0, *holds)))
            least = max(timing.least_period(delays[clock]).time for timing in timings)
            periods[clock] = max(_USUAL_PERIOD, _rounded_up(least * _CLOCK_MARGIN))
        periods[CONFIG_CLOCK] = self.wanted.cfg_clock_period or periods[CONFIG_CLOCK]
        slowest = max(0.1, *(corner.links.slowest.ns for corner in corners))
        link_period = self.wanted.clock_period or _rounded_up(slowest * _LINK_MARGIN)
        return SdcAssumptions(link_period, periods, delays, tuple(self.pe_clocks))

    @cached_property
    def figures(self) -> MacroFigures:
        by_corner = {corner: self._figures(timing) for corner, timing in self.corners.items()}
        return MacroFigures(by_corner, self.constraints)

    def _figures(self, timing: CornerTiming) -> CornerFigures:
        timer, worst, delays = timing.timer, timing.links.slowest, self.constraints.input_delays_ns
        periods = {name: clock.least_period(delays[name]) for name, clock in timing.clocks.items()}
        mhz = {name: round(1000 / max(need.time, 0.1), 1) for name, need in periods.items()}
        hold = max(clock.hold_need(delays[name]) for name, clock in timing.clocks.items())
        slews, loads, config = timer.slew_excess(), timer.load_excess(), timing.clocks[CONFIG_CLOCK]
        skew, link_skew = self._skews(timer)
        where = {"worst_link": {key: value for key, value in asdict(worst).items() if key != "ns"}}
        return CornerFigures(
            link_ns=round(self.link_timer.times(timer, with_faults=False).slowest.ns, 3),
            worst_link_ns=round(worst.ns, 3),
            cfg_clk_mhz=mhz[CONFIG_CLOCK],
            hold_slack_ns=round(-hold.time, 3),
            cfg_clk_latency_ns=round(config.latency[1], 3),
            settle_ns=round(config.settled + worst.ns, 3),
            worst_slew_ns=round(slews.greatest, 3),
            slew_violations=slews.pins,
            load_violations=loads.pins,
            tck_mhz=mhz.get(TEST_CLOCK),
            pe_clock_skew_ns=skew,
            link_skew_ns=link_skew,
            where=where
            | {name: need.pin for name, need in periods.items()}
            | {"hold": hold.pin, "slew": slews.worst_pin, "load": loads.worst_pin},
        )

    def _skews(self, timer: Timer) -> tuple[float, float] | tuple[None, None]:
        """Of the rising edge: over all PEs, and between any two within the reach of a link."""
        netlist, pins = self.graph.netlist, self.graph.pe_pins
        reach, overall, near = longest_link(self.graph.fabric)[1], [], [0.0]
        for clock in self.pe_clocks:
            arrivals = timer.from_pins(netlist.port_pins(clock), LATE, [RISE])
            times = timer.at(pins, arrivals, LATE).max(1)
            owners = (netlist.instances[i] for i in netlist.pin_instances[pins[times > NEVER]])
            sites = np.array([int(name.removeprefix("pe")) for name in owners])
            if len(times := times[times > NEVER]):
                overall.append(float(np.ptp(times)))
                near += (float(np.ptp(times[(sites >= s) & (sites < s + reach)])) for s in sites)
        return (round(max(overall), 3), round(max(near), 3)) if overall else (None, None)


def _rounded_up(time: float) -> float:
    return math.ceil(time * 10) / 10
