"""The original and the drop-in, simulated on the same random inputs, with dead PEs sending noise.

Each is built by itself, from the files that a user would compile, so their names cannot collide.
"""

import random
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from diogenes.adopt.elaborate import SHELL, FlatTop
from diogenes.adopt.netlist import write_inputs
from diogenes.adopt.original import Original
from diogenes.adopt.stimulus import RESET_STEPS, STEPS_PER_CYCLE, input_roles, random_steps
from diogenes.common.errors import CheckError
from diogenes.common.resources import Templates
from diogenes.common.verdict import Verdict
from diogenes.fabric.model import Fabric
from diogenes.fabric.repair import Repair
from diogenes.pe.module import PEPin
from diogenes.rtl.bench import sample_trials
from diogenes.rtl.names import escaped
from diogenes.rtl.tools import build_model, run_tool

_BENCH = "diogenes_bench"
_CYCLES, _MOST_TRIALS, _SITE_CYCLES = 160, 8, 40_000


@dataclass(frozen=True)
class DropIn:
    """`controls` are its names for the array's own ports, and `array` is that instance's name."""

    top: FlatTop
    controls: Mapping[str, str]
    array: str


def simulate_both(
    original: Original, drop_in: DropIn, fabric: Fabric, trials: int | None, seed: int, tool: str
) -> Verdict:
    """Verilator takes over where Icarus cannot read the original."""
    count = trials or min(max(_SITE_CYCLES // (fabric.sites * _CYCLES), 1), _MOST_TRIALS)
    repairs = [trial.repair for trial in sample_trials(fabric, count, seed)]
    roles, rng = input_roles(original), random.Random(seed)
    runs = ["".join(f"{w:x}\n" for w in random_steps(roles, _CYCLES, rng)) for _ in repairs]
    noise = sum(pin.width for pin in original.pe.pins.values() if pin.direction == "output")
    with TemporaryDirectory() as scratch:
        reason = ""
        for simulator in dict.fromkeys((tool, "verilator")):
            try:
                first = _Model(Path(scratch, simulator), original.top, original, simulator, {})
                wanted = [first.run(steps) for steps in runs]
            except CheckError as error:
                reason = str(error)
                continue
            die = {"drop_in": drop_in, "fabric": fabric, "noise": noise}
            second = _Model(Path(scratch, "drop_in"), drop_in.top, original, simulator, die)
            known = sum(
                _compare(trace, second.run(steps, repair), second.outputs, repair)
                for steps, trace, repair in zip(runs, wanted, repairs, strict=True)
            )
            return Verdict(
                "pass",
                f"{len(repairs)} fault sets of {_CYCLES} cycles in {simulator.capitalize()}: "
                f"{known:,} output bits equal the original's",
            )
    return Verdict("skipped", f"no simulator can run the original: {reason}")


class _Model:
    def __init__(
        self, folder: Path, top: FlatTop, original: Original, simulator: str, die: Mapping[str, Any]
    ) -> None:
        pins = original.top.header.flat.values()
        self._folder, self.outputs = folder, [pin for pin in pins if pin.direction == "output"]
        bench = Templates().render(
            "adopt/bench.v.j2",
            bench=_BENCH,
            shell=SHELL,
            inputs=[pin for pin in pins if pin.direction == "input"],
            outputs=self.outputs,
            pins=top.header.flat,
            steps=_CYCLES * STEPS_PER_CYCLE,
            escaped=escaped,
            **{"drop_in": None, **die},
        )
        write_inputs(folder, top.images)
        sources = write_inputs(folder, {f"{_BENCH}.v": bench, **top.files})
        self._command = build_model(simulator, sources, _BENCH, folder, unroll=True)

    def run(self, steps: str, repair: Repair | None = None) -> list[str]:
        """The outputs at each step after the reset, until the design stops the simulation."""
        inputs = {"steps.txt": steps, "trace.txt": ""}
        if repair:
            inputs["bitstream.txt"] = "\n".join(repair.bitstream) + "\n"
            inputs["dead.txt"] = "".join(f"{vertex is None:d}\n" for vertex in repair.placement)
        write_inputs(self._folder, inputs)
        with suppress(CheckError):  # an assertion of the design may object to random inputs
            run_tool([*self._command, "+verilator+error+limit+1000000"], self._folder)
        trace = (self._folder / "trace.txt").read_text().splitlines()[RESET_STEPS:]
        if not trace:
            raise CheckError("the simulation stops before the reset is over")
        return trace


def _compare(
    wanted: Sequence[str], found: Sequence[str], outputs: Sequence[PEPin], repair: Repair
) -> int:
    """How many bits the original defines. All of them must agree."""
    if len(found) < len(wanted):
        raise CheckError("the simulation of the drop-in stops early")
    names = [name for pin in outputs for name in reversed(pin.bit_names)]
    for step, (ours, theirs) in enumerate(zip(wanted, found, strict=False), start=RESET_STEPS):
        for name, our, their in zip(names, ours, theirs, strict=False) if ours != theirs else ():
            if our in "01" and our != their:
                dead = [site for site, vertex in enumerate(repair.placement) if vertex is None]
                raise CheckError(
                    f"in cycle {step // STEPS_PER_CYCLE}, with the sites {dead} dead, "
                    f"{name} is {their}, but {our} in the original"
                )
    return sum(line.count("0") + line.count("1") for line in wanted)
