"""Verilog in gates. Yosys maps a module to the kinds of gate on offer, for the least area."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from diogenes.circuit.model import Part
from diogenes.common.outputs import write_file
from diogenes.rtl.tools import run_wheel_yosys

FUNCTIONS = {
    "buf": "A",
    "not": "!A",
    "and2": "A*B",
    "or2": "A+B",
    "mux2": "A*!C+B*C",
    "nand2": "!(A*B)",
    "nand3": "!(A*B*C)",
    "nand4": "!(A*B*C*D)",
    "nor2": "!(A+B)",
    "xor2": "A*!B+!A*B",
    "xnor2": "A*B+!A*!B",
    "aoi21": "!(A*B+C)",
    "oai21": "!((A+B)*C)",
    "aoi22": "!(A*B+C*D)",
}
MAP_GATES = "abc -genlib gates.genlib -script +strash;dc2;dch;map,-a;topo"
"""The yosys command that maps to the cells `k_<kind>` of `genlib`."""
_FLIP_FLOPS = {"$_DFF_PN0_": ("dff", "CDR"), "$_DFF_P_": ("flop", "CD")}
_SCRIPT = """design -reset
read_verilog {files}
proc -norom; chtype -map $shiftx $shift; setundef -zero
synth -flatten -nofsm -noabc -top {module}
dfflegalize -cell $_DFF_PN0_ 01 -cell $_DFF_P_ 01
{map_gates}
opt_clean -purge
write_json {module}.json
"""
Node = int | str
"""A net's number, or "0" or "1"."""


class MappedGate(NamedTuple):
    """`kind` is one of FUNCTIONS, "zero", "one", "dff" (C, D, R) or "flop" (C, D)."""

    kind: str
    inputs: Sequence[Node]
    output: Node


@dataclass(frozen=True)
class Synthesised:
    ports: Mapping[str, Sequence[Node]]
    gates: Sequence[MappedGate]


def synthesise(parts: Sequence[Part], areas: Mapping[str, int]) -> dict[str, Synthesised]:
    """By module, in the kinds that have an area. No parts need no yosys."""
    modules = {part.module: part.files for part in parts}
    if not modules:
        return {}
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_file(folder / "gates.genlib", genlib(areas))
        for files in modules.values():
            for name, text in files.items():
                write_file(folder / name, text)
        scripts = (
            _SCRIPT.format(module=module, files=" ".join(files), map_gates=MAP_GATES)
            for module, files in modules.items()
        )
        run_wheel_yosys("".join(scripts), folder)
        read = {m: json.loads((folder / f"{m}.json").read_bytes())["modules"][m] for m in modules}
    return {module: _from_json(netlist) for module, netlist in read.items()}


def genlib(areas: Mapping[str, int]) -> str:
    lines = ["GATE k_zero 1 Y=CONST0;", "GATE k_one 1 Y=CONST1;"]
    for kind, function in FUNCTIONS.items():
        if kind in areas:
            lines.append(f"GATE k_{kind} {areas[kind]} Y={function}; PIN * UNKNOWN 1 999 1 0 1 0")
    return "\n".join(lines) + "\n"


def _from_json(netlist: Any) -> Synthesised:
    """The gates are ordered from the outputs backwards, so that those of one cone are together."""
    drivers: dict[Node, MappedGate] = {}
    for cell in netlist["cells"].values():
        if cell["type"] != "$scopeinfo":
            pins = {pin: bits[0] for pin, bits in cell["connections"].items()}
            kind, order = _FLIP_FLOPS.get(cell["type"], (cell["type"].removeprefix("k_"), "ABCD"))
            output = pins["Q" if "Q" in pins else "Y"]
            drivers[output] = MappedGate(kind, [pins[pin] for pin in order if pin in pins], output)
    ports = {name: port["bits"] for name, port in netlist["ports"].items()}
    gates, pending = [], [bit for bits in ports.values() for bit in bits]
    while pending:
        if gate := drivers.pop(pending.pop(), None):
            gates.append(gate)
            pending += gate.inputs
    return Synthesised(ports, gates[::-1])
