"""The function, delays, slews and pin capacitances of a gate."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from statistics import fmean
from typing import NamedTuple

import numpy as np

from diogenes.liberty.model import EDGES
from diogenes.liberty.syntax import Group
from diogenes.liberty.table import Floats, LookupTable
from scripts.characterise.spice import MIDDLE, Bench, Trace, Trial, ramp

SLEWS = np.array([0.01, 0.025, 0.06, 0.14, 0.3, 0.55, 0.95, 1.5])
LOADS, LEAST_LOAD = 8, 0.0005
DELAY_TEMPLATE = "delay"
PROBE_SLEW, PROBE_LOAD = 0.12, 0.02
_LONGEST = 20.0  # ns; a run stops much sooner, when the output has switched


class Stimulus(NamedTuple):
    """One way to make the output rise or fall. The last edge on `pin` is the cause."""

    pin: str
    target: int
    trial: Callable[[float, float, float], Trial]
    """From the input's slew, the load and the time step."""


class Measured(NamedTuple):
    delays: LookupTable
    slews: LookupTable


def gate_pins(bench: Bench) -> list[Group]:
    inputs, (output,) = bench.cell.inputs, bench.cell.outputs
    vectors = list(product((0, 1), repeat=len(inputs)))
    steady = [Trial(_levels(inputs, vector), LEAST_LOAD, 0.1, 0.3) for vector in vectors]
    values = [round(trace.level[-1]) for trace in bench.run(steady)]
    truth = dict(zip(vectors, values, strict=True))
    arcs = dict(_worst_stimuli(bench, truth))
    measured = measure(bench, [stimulus for pair in arcs.values() for stimulus in pair])
    pins = []
    for pin in inputs:
        (_, sense), pair = next(arc for arc in arcs.items() if arc[0][0] == pin)
        pins.append(input_pin(bench, pin, pair if sense == "positive_unate" else pair[::-1]))
    timings = [
        timing_group({"related_pin": pin, "timing_sense": sense}, [measured[s] for s in pair])
        for (pin, sense), pair in arcs.items()
    ]
    return [*pins, output_pin(output, _function(inputs, truth), list(measured.values()), timings)]


def _levels(inputs: Sequence[str], vector: Sequence[int]) -> dict[str, list[tuple[float, float]]]:
    return {pin: [(0.001, level)] for pin, level in zip(inputs, vector, strict=True)}


def _worst_stimuli(
    bench: Bench, truth: dict[tuple[int, ...], int]
) -> Iterator[tuple[tuple[str, str], list[Stimulus]]]:
    """For each pin and sense, a rise and a fall with the other inputs at their worst levels."""
    inputs, worst = bench.cell.inputs, np.argmin if bench.conditions.for_hold else np.argmax
    for (place, pin), follows in product(enumerate(inputs), (1, 0)):
        sensitive = [
            vector
            for vector, value in truth.items()
            if vector[place] and value == follows != truth[*vector[:place], 0, *vector[place + 1 :]]
        ]
        pair = []
        for target in (1, 0) if sensitive else ():
            ways = [_stimulus(inputs, v, pin, int(target == follows), target) for v in sensitive]
            pair.append(ways[int(worst([t.crossing(MIDDLE) for t in _probe(bench, ways)]))])
        if pair:
            yield (pin, "positive_unate" if follows else "negative_unate"), pair


def _stimulus(inputs: list[str], vector: Sequence[int], pin: str, to: int, target: int) -> Stimulus:
    def trial(slew: float, load: float, step: float) -> Trial:
        waves = {**_levels(inputs, vector), pin: ramp(0.01 + slew, slew, to)}
        return Trial(waves, load, step, _LONGEST, target)

    return Stimulus(pin, target, trial)


def _probe(bench: Bench, stimuli: Sequence[Stimulus], load: float = PROBE_LOAD) -> list[Trace]:
    return bench.run([stimulus.trial(PROBE_SLEW, load, load / 2) for stimulus in stimuli])


def measure(bench: Bench, stimuli: Sequence[Stimulus]) -> dict[Stimulus, Measured]:
    """The loads run up to about the one that makes the slowest edge as slow as the last slew."""
    light, heavy = (
        np.array([trace.slew for trace in _probe(bench, stimuli, load)])
        for load in (PROBE_LOAD, 5 * PROBE_LOAD)
    )
    slopes = (heavy - light) / (4 * PROBE_LOAD)
    most = (PROBE_LOAD + (SLEWS[-1] - light) / slopes).min()
    loads = np.array([float(f"{load:.3g}") for load in np.geomspace(LEAST_LOAD, most, LOADS)])
    tables = {}
    for stimulus, slope in zip(stimuli, slopes, strict=True):
        points = list(product(SLEWS, loads))
        steps = [(0.04 + slew / 4 + slope * load) / 12 for slew, load in points]
        trials = [stimulus.trial(*point, step) for point, step in zip(points, steps, strict=True)]
        traces = bench.run(trials)
        moments = np.array([trial.waves[stimulus.pin][-2:] for trial in trials])[..., 0].mean(1)
        delays = np.array([trace.crossing(MIDDLE) for trace in traces]) - moments
        slews = np.array([trace.slew for trace in traces])
        tables[stimulus] = Measured(*(_table(loads, values) for values in (delays, slews)))
    return tables


def _table(loads: Floats, values: Floats) -> LookupTable:
    if not np.isfinite(values).all():
        raise SystemExit("an output did not switch")
    return LookupTable(SLEWS, loads, values.reshape(len(SLEWS), len(loads)))


def input_pin(bench: Bench, pin: str, rise_and_fall: Sequence[Stimulus]) -> Group:
    """The capacitance is the charge that an edge takes while it lasts, as a mean over the slews.

    What flows later, when the cell's inner nodes follow, does not delay the driver.
    """

    def capacitance(stimulus: Stimulus) -> float:
        trials = [stimulus.trial(slew, PROBE_LOAD, slew / 10) for slew in SLEWS]
        edges = [[time for time, _ in trial.waves[pin][-2:]] for trial in trials]
        cut = [replace(t, end=e[1], target=None) for t, e in zip(trials, edges, strict=True)]
        traces = zip(bench.run(cut), edges, strict=True)
        return fmean(trace.capacitance(pin, start) for trace, (start, _) in traces)

    rise, fall = map(capacitance, rise_and_fall)
    values = {"capacitance": (rise + fall) / 2, "rise_capacitance": rise, "fall_capacitance": fall}
    return Group("pin", (pin,), {"direction": "input"} | {k: f"{v:.4g}" for k, v in values.items()})


def output_pin(pin: str, function: str, tables: list[Measured], timings: list[Group]) -> Group:
    """The largest load is that at which some edge gets as slow as the last slew."""
    loads = np.linspace(LEAST_LOAD, 1.2 * tables[0].slews.columns[-1], 1000)
    slowest = np.max([measured.slews.at(SLEWS[-1], loads) for measured in tables], axis=0)
    most = loads[slowest <= SLEWS[-1]][-1]
    values = {"direction": "output", "function": function, "max_capacitance": f"{most:.4g}"}
    return Group("pin", (pin,), values, groups=timings)


def timing_group(values: dict[str, str], by_edge: Sequence[Measured | None]) -> Group:
    group = Group("timing", values=values)
    for edge, measured in zip(EDGES, by_edge, strict=True):
        if measured:
            group.groups.append(measured.delays.group(f"cell_{edge}", DELAY_TEMPLATE))
            group.groups.append(measured.slews.group(f"{edge}_transition", DELAY_TEMPLATE))
    return group


def _function(inputs: Sequence[str], truth: dict[tuple[int, ...], int]) -> str:
    """The shorter of a sum and an inverted sum, in which a timer sees what a constant cuts off."""
    ones, zeros = ({vector for vector in truth if truth[vector] == value} for value in (1, 0))
    return min(_sum_of_primes(inputs, ones), f"!({_sum_of_primes(inputs, zeros)})", key=len)


def _sum_of_primes(inputs: Sequence[str], ones: set[tuple[int, ...]]) -> str:
    def covered(cube: Sequence[int | None]) -> set[tuple[int, ...]]:
        return set(product(*((0, 1) if level is None else (level,) for level in cube)))

    cubes = [cube for cube in product((None, 0, 1), repeat=len(inputs)) if covered(cube) <= ones]
    for cube in sorted(cubes, key=lambda cube: cube.count(None)):
        if ones == set().union(*(covered(other) for other in cubes if other != cube)):
            cubes.remove(cube)
    terms = (
        "&".join("!" * (1 - v) + pin for pin, v in zip(inputs, cube, strict=True) if v is not None)
        for cube in cubes
    )
    return " | ".join(f"({term})" for term in terms)
