"""The delays and checks of a flip-flop with the pins CLK, D, Q and perhaps RESET_B.

Every run first clocks in the opposite value, and then has its own edges.
"""

from collections.abc import Callable
from itertools import product

import numpy as np

from diogenes.liberty.syntax import Group
from diogenes.liberty.table import Floats, LookupTable
from scripts.characterise.gates import (
    PROBE_LOAD,
    Stimulus,
    input_pin,
    measure,
    output_pin,
    timing_group,
)
from scripts.characterise.spice import HIGH, LOW, MIDDLE, Bench, Trace, Trial, Wave, ramp

CHECK_SLEWS = np.array([0.01, 0.5, 1.5])
CHECK_TEMPLATE = "check"
RESET = "RESET_B"
_FIRST_PULSE = [*ramp(0.1, 0.04, 1), *ramp(0.9, 0.04, 0)]
_SETTLED = 1.5  # ns, after which the first pulse has had its effect
_STEP = 0.03
_HALVINGS = 8
_PUSH_OUT = 1.1  # a check fails where the harm is this many times what it otherwise would be


def register_groups(bench: Bench) -> list[Group]:
    has_reset = RESET in bench.cell.inputs
    clocked = [_clocked(has_reset, value) for value in (1, 0)]
    cleared = [_cleared()] if has_reset else []
    measured = measure(bench, clocked + cleared)
    edge = {"related_pin": "CLK", "timing_sense": "non_unate", "timing_type": "rising_edge"}
    timings = [timing_group(edge, [measured[stimulus] for stimulus in clocked])]
    state = Group("ff", ("IQ", "IQ_N"), {"clocked_on": "CLK", "next_state": "D"})
    pins = {
        pin: input_pin(bench, pin, [_swing(has_reset, pin, to) for to in (1, 0)])
        for pin in bench.cell.inputs
    }
    pins["CLK"].values["clock"] = "true"
    pins["CLK"].groups.append(_pulse_widths(bench))
    for kind in ("setup", "hold"):
        pins["D"].groups.append(_check(bench, kind, "D", {"rise": 1, "fall": 0}))
    if has_reset:
        state.values["clear"] = f"!{RESET}"
        clear = {"related_pin": RESET, "timing_sense": "positive_unate", "timing_type": "clear"}
        timings.append(timing_group(clear, [None, measured[cleared[0]]]))
        for kind in ("recovery", "removal"):
            pins[RESET].groups.append(_check(bench, kind, RESET, {"rise": 1}))
    return [state, *pins.values(), output_pin("Q", "IQ", list(measured.values()), timings)]


def _waves(has_reset: bool, stored: int, **later: Wave) -> dict[str, Wave]:
    waves: dict[str, Wave] = {"CLK": _FIRST_PULSE, "D": [(0.001, stored)]}
    waves |= {RESET: [(0.001, 1)]} if has_reset else {}
    return {pin: [*wave, *later.get(pin, ())] for pin, wave in waves.items()}


def _moment(slew: float, step: float) -> float:
    """A long step goes with a heavy load, under which the first value takes longer to settle."""
    return _SETTLED + slew + 50 * step


def _clocked(has_reset: bool, value: int) -> Stimulus:
    def trial(slew: float, load: float, step: float) -> Trial:
        clock, data = ramp(_moment(slew, step), slew, 1), ramp(0.8, 0.04, value)
        waves = _waves(has_reset, 1 - value, CLK=clock, D=data)
        return Trial(waves, load, max(step, 0.008), 20, value, _moment(slew, step))

    return Stimulus("CLK", value, trial)


def _cleared() -> Stimulus:
    def trial(slew: float, load: float, step: float) -> Trial:
        waves = _waves(True, 1, RESET_B=ramp(_moment(slew, step), slew, 0))
        return Trial(waves, load, max(step, 0.008), 20, 0, _moment(slew, step))

    return Stimulus(RESET, 0, trial)


def _swing(has_reset: bool, pin: str, to: int) -> Stimulus:
    """For the pin's capacitance."""

    def trial(slew: float, load: float, step: float) -> Trial:
        resting = int(pin == RESET)
        before = ramp(_SETTLED - 0.3, 0.04, 1 - to) if to == resting else []
        waves = _waves(has_reset, 0, **{pin: [*before, *ramp(_moment(slew, step), slew, to)]})
        return Trial(waves, load, step, 20)

    return Stimulus(pin, to, trial)


def _check(bench: Bench, kind: str, pin: str, edges: dict[str, int]) -> Group:
    group = Group("timing", values={"related_pin": "CLK", "timing_type": f"{kind}_rising"})
    for edge, to in edges.items():
        values = _margins(bench, kind in ("setup", "recovery"), pin, to)
        table = LookupTable(CHECK_SLEWS, CHECK_SLEWS, values.reshape(len(CHECK_SLEWS), -1))
        group.groups.append(table.group(f"{edge}_constraint", CHECK_TEMPLATE))
    return group


def _margins(bench: Bench, before: bool, pin: str, to: int) -> Floats:
    """The least time by which the pin's edge must come before the clock's, or after it."""
    slews = list(product(CHECK_SLEWS, CHECK_SLEWS))
    reach = np.array([0.7 + 0.5 * max(pair) for pair in slews])
    moments = [_SETTLED + far + max(pair) for far, pair in zip(reach, slews, strict=True)]
    wanted, is_removal = to if before else 1 - to, pin == RESET and not before

    def trial(point: int, margin: float) -> Trial:
        (clock_slew, slew), moment = slews[point], moments[point]
        edge = ramp(moment - margin if before else moment + margin, slew, to)
        waves = _waves(RESET in bench.cell.inputs, 1 - wanted, CLK=ramp(moment, clock_slew, 1))
        if pin == RESET:
            waves |= {"D": [(0.001, 1)], RESET: edge}
        else:
            waves["D"] = [*(() if before else ramp(0.8, 0.04, wanted)), *edge]
        if is_removal:
            end = max(moment + clock_slew, edge[-1][0]) + 0.5
            return Trial(waves, PROBE_LOAD / 4, _STEP, end, probe=bench.cell.before_output)
        return Trial(waves, PROBE_LOAD / 4, _STEP, moment + 1.5 + clock_slew / 2, wanted, moment)

    def harm(point: int, trace: Trace) -> float:
        return _glitch(trace) if is_removal else _lateness(trace, wanted, moments[point])

    return _least(bench, trial, harm, -reach, reach)


def _lateness(trace: Trace, wanted: int, moment: float) -> float:
    if round(trace.level[-1]) != wanted:
        return np.inf
    return max(late, 0) if np.isfinite(late := trace.crossing(MIDDLE) - moment) else 0


def _glitch(trace: Trace) -> float:
    """An output that stays at 0 hides how nearly the state flipped; the node before it does not."""
    return float(1 - trace.level[trace.time > _SETTLED].min())


def _pulse_widths(bench: Bench) -> Group:
    """Measured with a sharp clock. A slow one needs the time of its whole ramp as well."""
    group = Group("timing", values={"related_pin": "CLK", "timing_type": "min_pulse_width"})
    slew, moment = CHECK_SLEWS[0], _SETTLED + 1.5

    def trial(point: int, width: float) -> Trial:
        waves = _waves(RESET in bench.cell.inputs, 0, D=ramp(0.8, 0.04, 1))
        high = [*_FIRST_PULSE, *ramp(moment, slew, 1), *ramp(moment + width, slew, 0)]
        low = [*_FIRST_PULSE[:2], *ramp(moment - width, slew, 0), *ramp(moment, slew, 1)]
        return Trial(waves | {"CLK": (high, low)[point]}, PROBE_LOAD / 4, _STEP, moment + 2)

    bounds = np.full(2, 0.03), np.full(2, 1.2)
    widths = _least(bench, trial, lambda _, trace: _lateness(trace, 1, moment), *bounds)
    for edge, width in zip(("rise", "fall"), widths, strict=True):
        values = np.maximum(width, CHECK_SLEWS / (HIGH - LOW))
        table = LookupTable(CHECK_SLEWS, CHECK_SLEWS, np.tile(values, (len(values), 1)).T)
        group.groups.append(table.group(f"{edge}_constraint", CHECK_TEMPLATE))
    return group


def _least(
    bench: Bench,
    trial: Callable[[int, float], Trial],
    harm: Callable[[int, Trace], float],
    failing: Floats,
    passing: Floats,
) -> Floats:
    """Bisects at every point at once, for the least margin that does little more harm than any."""

    def harms(margins: Floats) -> Floats:
        traces = bench.run([trial(point, margin) for point, margin in enumerate(margins)])
        return np.array([harm(point, trace) for point, trace in enumerate(traces)])

    allowed = harms(passing) * _PUSH_OUT
    if not np.isfinite(allowed).all() or (harms(failing) <= allowed).any():
        raise SystemExit(f"a check of {bench.cell.name} lies outside the range that is searched")
    for _ in range(_HALVINGS):
        middle = (failing + passing) / 2
        passed = harms(middle) <= allowed
        failing, passing = np.where(passed, failing, middle), np.where(passed, middle, passing)
    return passing
