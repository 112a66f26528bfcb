"""Running many short transients of one cell in one call of ngspice."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from diogenes.liberty.table import Floats
from diogenes.rtl.tools import run_tool
from scripts.characterise.circuit import CellCircuit
from scripts.characterise.wheel import wheel_folder

LOW, MIDDLE, HIGH = 0.2, 0.5, 0.8
"""Slews run from LOW to HIGH of the supply, and delays between MIDDLEs."""
_DEVICES = {"n": ("nfet_01v8", "0"), "p": ("pfet_01v8_hvt", "VPWR")}
_MISMATCH = re.compile(r"\{(\S+?)\+MC_MM_SWITCH[^}]*\}")


class Conditions(NamedTuple):
    """At the corner that is `for_hold`, the worst case of an arc is its quickest."""

    process: str
    celsius: float
    volts: float
    for_hold: bool = False


Wave = Sequence[tuple[float, float]]
"""Points of time in ns and level, from 0 to 1."""


def ramp(middle: float, slew: float, to: int) -> Wave:
    half = slew / (HIGH - LOW) / 2
    return [(middle - half, 1 - to), (middle + half, to)]


@dataclass(frozen=True)
class Trial:
    """It runs to `end`, or until the output has nearly reached `target` after `watch_from`.

    A `probe` is a node to trace instead of the output.
    """

    waves: Mapping[str, Wave]
    load: float
    step: float
    end: float
    target: int | None = None
    watch_from: float = 0
    probe: str | None = None


class Trace(NamedTuple):
    """The output's `level`, and the current into each input in mA per volt of supply."""

    time: Floats
    level: Floats
    currents: dict[str, Floats]

    def crossing(self, level: float) -> float:
        """When the output last crossed the level; infinity if it never did."""
        above = self.level > level
        if not len(changes := np.flatnonzero(above[1:] != above[:-1])):
            return np.inf
        (t0, t1), (v0, v1) = (row[changes[-1] :][:2] for row in (self.time, self.level))
        return float(t0 + (t1 - t0) * (level - v0) / (v1 - v0))

    @property
    def slew(self) -> float:
        return abs(self.crossing(HIGH) - self.crossing(LOW))

    def capacitance(self, pin: str, start: float = 0) -> float:
        """In pF, if the pin swings once after `start`."""
        late = self.time >= start - 1e-5
        return abs(float(np.trapezoid(self.currents[pin][late], self.time[late])))


@dataclass(frozen=True)
class Bench:
    cell: CellCircuit
    conditions: Conditions

    def run(self, trials: Sequence[Trial]) -> list[Trace]:
        commands = [line for trial in trials for line in self._commands(trial)]
        control = ["set appendwrite", "set wr_singlescale", "set num_threads=1", *commands, "quit"]
        deck = [self.cell.name, *self._circuit(), ".control", *control, ".endc", ".end"]
        with TemporaryDirectory() as scratch:
            Path(scratch, "deck.sp").write_text("\n".join(deck) + "\n")
            run_tool(["ngspice", "-b", "-n", "deck.sp"], Path(scratch))
            rows = np.loadtxt(Path(scratch, "traces"))
        runs = np.split(rows, np.flatnonzero(np.diff(rows[:, 0]) < 0) + 1)
        if len(runs) != len(trials):
            raise SystemExit(f"ngspice did not finish every run of {self.cell.name}")
        volts = self.conditions.volts
        return [
            Trace(
                run[:, 0] * 1e9,
                run[:, 1] / volts,
                dict(zip(self.cell.inputs, run[:, 2:].T * 1e3 / volts, strict=True)),
            )
            for run in runs
        ]

    def _commands(self, trial: Trial) -> Iterator[str]:
        volts, output = self.conditions.volts, f"v({trial.probe or self.cell.outputs[0]})"
        for pin, wave in trial.waves.items():
            points = [(0, wave[0][1]), *wave, (trial.end + 1, wave[-1][1])]
            words = " ".join(f"{time:.6f}n {level * volts:.4f}" for time, level in points)
            yield f"alter @v{pin}[pwl] = [ {words} ]"
        yield f"alter cload = {trial.load:.6f}p"
        if trial.target is not None:
            reached = f"> {0.9 * volts:.3f}" if trial.target else f"< {0.1 * volts:.3f}"
            yield f"stop when {output} {reached} when time > {trial.watch_from:.4f}n"
        yield f"tran {trial.step:.5f}n {trial.end:.4f}n 0 {trial.step:.5f}n"
        yield f"wrdata traces {output} " + " ".join(f"i(v{pin})" for pin in self.cell.inputs)
        yield from ("delete all", "destroy all")

    def _circuit(self) -> Iterator[str]:
        cell, (process, celsius, volts, _) = self.cell, self.conditions
        # At the default tolerance, which is more than a gate's whole charge, no step is shortened.
        yield f".option scale=1u temp={celsius} noinit chgtol=1e-18 trtol=3"
        yield from ("vground VGND 0 0", f"vpower VPWR 0 {volts}", f"cload {cell.outputs[0]} 0 1f")
        yield from (f"v{pin} {pin} 0 pwl(0 0 1n 0)" for pin in cell.inputs)
        for (one, other), ohms in cell.wiring.ohms.items():
            yield f"r{one}_{other} {one} {other} {ohms:.6g}"
        for (one, other), femtofarads in cell.wiring.femtofarads.items():
            yield f"c{one}_{other} {one} {other} {femtofarads:.4g}f"
        models = {}
        for number, fet in enumerate(cell.transistors):
            device, bulk = _DEVICES[fet.kind]
            name, models[name] = _model(device, process, fet.sizes["L"], fet.sizes["W"])
            sizes = " ".join(f"{size}={value:.4f}" for size, value in fet.sizes.items())
            nodes = " ".join([*fet.ports, bulk])
            yield f"m{number} {nodes} {name} {sizes} nrd=0 nrs=0 m={fet.fingers}"
        yield from models.values()


def diode_capacitance(cell: CellCircuit, conditions: Conditions) -> float:
    """In pF: the wiring, and the charge of a whole swing on the junction of an n transistor."""
    _, card = _model(_DEVICES["n"][0], conditions.process, length=0.15, width=1)
    model = dict(re.findall(r"(\w+) = (\S+)", card))
    wires = cell.wiring.femtofarads
    total = sum(wires[ends] for ends in wires if cell.inputs[0] in ends) / 1000
    area, perimeter = cell.diode
    for size, part in ((area, "s"), (perimeter * 1e6, "sws")):
        at_zero, built_in, grading = (float(model[name + part]) for name in ("cj", "pb", "mj"))
        bias = np.linspace(0, conditions.volts)
        total += size * at_zero * float(np.mean((1 + bias / built_in) ** -grading))
    return total


@cache
def _model(device: str, process: str, length: float, width: float) -> tuple[str, str]:
    """The name and card of the one bin for this size. Loading them all takes ngspice seconds."""
    file = f"sky130_fd_pr/cells/{device}/sky130_fd_pr__{device}__{process}.pm3.spice"
    cards = re.findall(r"^\.model \S+ (.*(?:\n[+*].*)*)", (wheel_folder() / file).read_text(), re.M)
    for number, card in enumerate(cards):
        bound = {key: float(um) * 1e6 for key, um in re.findall(r"\b([lw]m..) = (\S+)", card)[:4]}
        # A size on the edge of two bins belongs to the upper one.
        sizes = {"l": length + 1e-4, "w": width + 1e-4}
        if all(bound[f"{key}min"] <= size < bound[f"{key}max"] for key, size in sizes.items()):
            name = f"{device}_{number}"
            return name, f".model {name} " + _MISMATCH.sub(r"\1", card)
    raise SystemExit(f"{device} has no model for {width} by {length} µm")
