"""A simulated die: a script of what to do to its pins and plant in it, and of what must follow."""

import re
import shutil
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from diogenes.common.errors import CheckError
from diogenes.common.resources import Templates
from diogenes.common.text import read_text
from diogenes.dft.bist.subject import is_clock, supply_level
from diogenes.dft.options import DftOptions
from diogenes.fabric.model import Fabric
from diogenes.fabric.repair import plan_repair
from diogenes.pe.binding import Binding, SignalBit
from diogenes.rtl.tools import listed_sources, run_simulator

_FIELDS = ("test_done", "test_failed", "ready", "unrepairable", "active", "was_active")


class Command(IntEnum):
    """At some sites, BREAK puts noise on the outputs of the PE. BLIND sticks the signature register
    at 0, CUT the switch's rx, and JAM its scan output."""

    CLOCK = 0
    PINS = 1
    FAULT = 2
    BREAK = 3
    BLIND = 4
    CUT = 5
    SHOW = 6
    TCK = 7
    JAM = 8


class _Expected(NamedTuple):
    when: str
    values: dict[str, int]


def mask_of(sites: Iterable[int]) -> int:
    return sum(1 << site for site in set(sites))


def active_after_repair(fabric: Fabric, faults: Iterable[int]) -> int:
    placement = plan_repair(fabric, faults).placement
    return mask_of(site for site, vertex in enumerate(placement) if vertex is not None)


class Script:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self.expected: list[_Expected] = []
        self.reset()

    def do(self, command: Command, argument: int = 0) -> None:
        self.lines.append(f"{command.value} {argument:x}\n")

    def pins(
        self, trst_n: int = 1, cfg_rst_n: int = 1, cfg_en: int = 0, cfg_in: int = 0, start: int = 0
    ) -> None:
        self.do(Command.PINS, trst_n << 4 | cfg_rst_n << 3 | cfg_en << 2 | cfg_in << 1 | start)

    def clock(self, **pins: int) -> None:
        """One cycle with these levels."""
        self.pins(**pins)
        self.do(Command.CLOCK, 1)
        self.pins()

    def reset(self) -> None:
        self.pins(cfg_rst_n=0)
        self.pins()

    def expect(self, when: str, **values: int) -> None:
        """`was_active` says whether any site has been in use since the last look."""
        self.do(Command.SHOW)
        self.expected.append(_Expected(when, values))


@dataclass(frozen=True)
class SimulatedDie:
    folder: Path
    fabric: Fabric
    options: DftOptions
    binding: Binding | None
    self_repair: bool
    simulator: str

    @property
    def has_gates(self) -> bool:
        return (self.folder / "netlist" / f"{self.fabric.name}_fabric.v").exists()

    def run(self, script: Script, in_gates: bool = False) -> str:
        """Returns what was read at tdo. Verilator takes over where Icarus cannot read the PE."""
        sources = listed_sources(self.folder / ("netlist" if in_gates else "rtl") / "array.f")
        with TemporaryDirectory() as scratch:
            # A PE looks for its memory images in rtl/.
            work = Path(shutil.copytree(self.folder / "rtl", Path(scratch, "rtl")))
            (work / "script.txt").write_text("".join(script.lines))
            for kind, sabotage in (("array", _with_noise), ("switch", _with_cut)):
                file = work / f"{self.fabric.name}_{kind}.v"
                file.write_text(sabotage(read_text(file)), encoding="utf-8")
                sources = [file if source.name == file.name else source for source in sources]
            (bench := work / "diogenes_die.v").write_text(self._bench(in_gates), encoding="utf-8")
            try:
                printed = run_simulator(self.simulator, [bench, *sources], "diogenes_die", work)
            except CheckError:
                if self.simulator == "verilator" or not self.binding:
                    raise
                printed = run_simulator("verilator", [bench, *sources], "diogenes_die", work)
        states = re.findall(r"(?m)^@state (.*)$", printed)
        _compare(script.expected, states, " in the gate netlist" * in_gates)
        return "".join(re.findall(r"(?m)^@tdo (.)$", printed))

    def _bench(self, in_gates: bool) -> str:
        return Templates().render(
            "dft/die_bench.v.j2",
            fabric=self.fabric,
            ports=self._ports(),
            outputs=self._tested_outputs(),
            is_rtl=not in_gates,
            Command=Command,
        )

    def _ports(self) -> dict[str, str]:
        own = ["cfg_rst_n", "cfg_en", "cfg_in", "active", *self.options.ports]
        ports = {"cfg_clk": "clk"} | {name: name for name in own}
        if self.self_repair:
            ports |= {name: name for name in ("fault", "ready", "unrepairable")}
            ports["repair_start"] = "level0"
        array = read_text(self.folder / "rtl" / f"{self.fabric.name}_array.v")
        if re.search(r"\binput\b.*\bgraph_select\b", array):
            ports["graph_select"] = f"{(len(self.fabric.programs) - 1).bit_length()}'d0"
        for name, signal in self.binding.signals.items() if self.binding else ():
            if signal.kind == "supply":
                ports[name] = f"level{supply_level(name)}"
            elif signal.kind == "broadcast" and (signal.use == "clock" or self._clocks_pe(name)):
                ports[name] = f"{{{signal.width}{{clk}}}}"
        return ports

    def _clocks_pe(self, signal: str) -> bool:
        assert self.binding
        return any(
            isinstance(source, SignalBit) and source.signal == signal
            for bit, sources in self.binding.inputs.items()
            if is_clock(bit, self.binding.module)
            for source in sources
        )

    def _tested_outputs(self) -> int:
        pins = self.binding.module.pins.values() if self.binding and self.options.self_test else ()
        return sum(pin.width for pin in pins if pin.direction == "output")


def _with_noise(array: str) -> str:
    """On the outputs of broken PEs. Verilator cannot be relied on to force a port."""
    site = "".join(re.findall(r"\bgenvar (\w+);", array)[:1])
    noise = f"(diogenes_die.broken[{site}] ? diogenes_die.noise : 0)"
    return re.sub(r"(?m)\.observed\((.*)\),$", rf".observed(\1 ^ {noise}),", array)


def _with_cut(switch: str) -> str:
    """The bench's `cut` sticks rx at 0."""
    switch = re.sub(r"(?m)^\);", ");\nreg cut = 0;", switch, count=1)
    return re.sub(r"(assign rx\b[^=]*=)", r"\1 cut ? 0 :", switch)


def _compare(expected: Sequence[_Expected], states: Sequence[str], where: str) -> None:
    for (when, values), state in zip(expected, states, strict=False):
        found = dict(zip(_FIELDS, state.split(), strict=True))
        for field, value in values.items():
            if found[field] != (wanted := f"{value:0{len(found[field])}b}"):
                raise CheckError(
                    f"{when}{where}, {field} is {found[field]:.200}, not {wanted:.200}"
                )
    if len(states) < len(expected):
        raise CheckError(f"the simulation{where} stops early")
