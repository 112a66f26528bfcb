"""The PE in gates, twice: as written, to follow unknown values, and synthesised, for its faults.

Neither has initial values, as silicon has none, and a test in the field starts from any state.
"""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

from diogenes.adopt.netlist import yosys_outputs
from diogenes.circuit.model import NetBit
from diogenes.circuit.synthesis import MAP_GATES, MappedGate, Node, genlib
from diogenes.circuit.verilog import concatenation
from diogenes.common.errors import CheckError, InputError
from diogenes.common.outputs import Files
from diogenes.common.resources import Templates
from diogenes.dft.areas import GATE_AREAS, area_of
from diogenes.dft.bist.subject import Subject
from diogenes.pe.module import PEPin
from diogenes.rtl.names import escaped

_TOP = "diogenes_subject"
_REGISTERS = "dfflegalize" + "".join(
    f" -cell $_{cell}_ x" for cell in ("DFF_P", "DFF_PN?", "DFFSR_PNN", "DLATCH_P")
)
_SCRIPT = f"""
    read_slang -j 1 --single-unit --compat vcs --allow-use-before-declare --timescale 1ns/1ps \
        --ignore-timing --ignore-assertions --unroll-limit 1000000 --error-limit 3 \
        --top {_TOP} {{files}}
    flatten -noscopeinfo; hierarchy -top {_TOP}; delete t:$print t:$check
    tribuf -logic; bwmuxmap; demuxmap; bmuxmap; opt_clean; memory_map; setattr -unset init
    design -save read
    techmap -max_iter 1 -map unknowns.v; techmap; dffunmap; {_REGISTERS}
    aigmap t:$_ANDNOT_ t:$_ORNOT_ t:$_NAND_ t:$_NOR_; opt_clean
    json -o written.out {_TOP}
    design -load read
    synth -nofsm -noabc -run coarse:check; setundef -zero -undriven; dffunmap; {_REGISTERS}
    {MAP_GATES}; opt_clean
    json -o synthesised.out {_TOP}
    """
_KINDS = {"BUF": "buf", "NOT": "not", "AND": "and2", "OR": "or2", "XOR": "xor2", "MUX": "mux2"}
_KINDS |= {"XNOR": "xnor2"}


class PERegister(NamedTuple):
    """It takes `data` when `clock` rises, or while that is high if it `is_latch`.

    `clear` and `preset` act at once, when low.
    """

    output: Node
    data: Node
    clock: Node
    clear: Node
    preset: Node
    is_latch: bool

    @property
    def inputs(self) -> tuple[Node, Node]:
        """Those that reach the output at once."""
        return self.clear, self.preset

    @property
    def kind(self) -> str:
        return "latch" if self.is_latch else "flop" if self.clear == self.preset else "dff"


@dataclass(frozen=True)
class PELogic:
    """Gates and registers, in the `order` that signals pass them. An undriven node is unknown.

    `inputs` and `outputs` follow the subject's `driven` and `outputs`. `names` are those that the
    Verilog gives to its registers and outputs.
    """

    clock: Node
    inputs: Sequence[Node]
    outputs: Sequence[Node]
    order: Sequence[MappedGate | PERegister]
    names: Mapping[Node, str]

    @cached_property
    def gates(self) -> list[MappedGate]:
        return [part for part in self.order if isinstance(part, MappedGate)]

    @cached_property
    def registers(self) -> list[PERegister]:
        return [part for part in self.order if isinstance(part, PERegister)]

    @property
    def area(self) -> int:
        return area_of(part.kind for part in self.order)

    @cached_property
    def clocked(self) -> set[Node]:
        """The nodes that the clock reaches through gates alone."""
        reached = {self.clock}
        for gate in self.gates:
            if not reached.isdisjoint(gate.inputs):
                reached.add(gate.output)
        return reached

    @cached_property
    def is_synchronous(self) -> bool:
        """Whether one step for each cycle shows all that it does."""
        return all(
            r.clock == self.clock
            and not r.is_latch
            and self.clocked.isdisjoint((r.data, r.clear, r.preset))
            for r in self.registers
        )


class PENetlists(NamedTuple):
    written: PELogic
    synthesised: PELogic


def pe_netlists(subject: Subject, stored: Files) -> PENetlists:
    """`stored` are the PE's files in the output folder, of which it may load memory images."""
    templates, module = Templates(), subject.module
    nets = {bit: NetBit(None, level) for bit, level in subject.tied.items()}
    nets |= dict.fromkeys(subject.clocks, NetBit("clock", 0))
    for wire, bits in (("driven", subject.driven), ("outputs", subject.outputs)):
        nets |= {bit: NetBit(wire, number) for number, bit in enumerate(bits)}

    def joined(pin: PEPin) -> str:
        return concatenation((nets[bit] for bit in pin.bits), {"clock": 1})

    top = templates.render(
        "dft/subject.sv.j2", top=_TOP, subject=subject, joined=joined, escaped=escaped
    )
    sources = {**module.files, f"{_TOP}.sv": top}
    files = {name.removeprefix("rtl/"): content for name, content in stored.items()} | sources
    files["unknowns.v"] = templates.render("dft/unknowns.v.j2")
    files["gates.genlib"] = genlib(GATE_AREAS)
    try:
        written = yosys_outputs(_SCRIPT.format(files=" ".join(sources)), files)
    except CheckError as error:
        fix = "put what is only for simulation inside `ifndef SYNTHESIS"
        raise InputError(f"the self-test needs the PE in gates, but {error}", fix) from None
    return PENetlists(*(_logic(written[form], subject) for form in PENetlists._fields))


def _logic(text: str, subject: Subject) -> PELogic:
    (module,) = json.loads(text)["modules"].values()
    parts: dict[Node, MappedGate | PERegister] = {}
    for cell in module["cells"].values():
        kind, pins = (
            cell["type"],
            {pin: bits[0] for pin, bits in cell["connections"].items() if bits},
        )
        if kind.startswith(("$_DFF", "$_DLATCH")):
            parts[pins["Q"]] = _register(kind, pins)
        elif (kind := _KINDS.get(kind.strip("$_"), kind.removeprefix("k_"))) in GATE_AREAS:
            inputs = [pins[pin] for pin in "ABCDS" if pin in pins]
            parts[pins["Y"]] = MappedGate(kind, inputs, pins["Y"])
    ports = {name: port["bits"] for name, port in module["ports"].items()}
    paths = (subject.module.pins[bit.pin].path for bit in subject.outputs)
    names = dict(zip(ports["outputs"], paths, strict=True))
    return PELogic(
        ports["clock"][0],
        ports["driven"][:-1],
        ports["outputs"],
        _in_order(parts),
        _node_names(module) | names,
    )


def _register(kind: str, pins: Mapping[str, Node]) -> PERegister:
    clear, preset = pins.get("R", "1"), pins.get("S", "1")
    if kind == "$_DFF_PN1_":
        clear, preset = preset, clear
    clock = pins["E" if "E" in pins else "C"]
    return PERegister(pins["Q"], pins["D"], clock, clear, preset, "E" in pins)


def _in_order(parts: Mapping[Node, MappedGate | PERegister]) -> list[MappedGate | PERegister]:
    try:
        order = TopologicalSorter({node: part.inputs for node, part in parts.items()})
        return [parts[node] for node in order.static_order() if node in parts]
    except CycleError:
        cause = "the PE has a loop of gates or resets, so it has no one signature"
        raise InputError(cause, "put a register in the loop") from None


def _node_names(module: Any) -> dict[Node, str]:
    """The shortest name of each, without the index of a memory's word."""
    nets = {n: net["bits"] for n, net in module["netnames"].items() if n.startswith("pe.")}
    return {
        node: re.sub(r"\[\d+\]$", "", name.removeprefix("pe."))
        for name in sorted(nets, key=len, reverse=True)
        for node in nets[name]
    }
