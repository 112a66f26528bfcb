"""`<name>_glue`: all of the original but its PEs, which it reaches through the array's signals."""

import json
import re
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from diogenes.adopt.area import GlueSize, glue_size
from diogenes.adopt.memories import memories_of
from diogenes.adopt.netlist import (
    Bit,
    Cell,
    Netlist,
    cell_bits,
    is_register,
    settled,
    yosys_outputs,
)
from diogenes.adopt.sides import SideWiring
from diogenes.circuit.edit import free_name
from diogenes.common.errors import InputError

_SCRIPT = "read_json glue.json; write_verilog -noattr -simple-lhs glue.out"
_FUNCTION = re.compile(
    r"(?P<function>  function \[(?P<top>\d+):0\] (?P<name>_\d+_);\n.*\n.*\n"
    r"    input \[(?P<arm>\d+):0\] s;\n(?:    .*\n)+  endfunction\n)(?P<call>  assign .*\n)"
)
_LONG_LINE = re.compile(r"(.{80,}?,) (?=.{20})")


@dataclass(frozen=True)
class Glue:
    """The module has the original's ports, flat, and the port `ports[s]` for each signal s."""

    verilog: str
    ports: Mapping[str, str]
    size: GlueSize


def make_glue(netlist: Netlist, wiring: SideWiring, module: str) -> Glue:
    ports = {n: port for n, port in netlist.module["ports"].items() if port["direction"] != "inout"}
    names, taken = {}, netlist.module["netnames"]
    for name, signal in wiring.binding.signals.items():
        if signal.kind != "supply":
            enters = signal.kind == "vertex_output"
            names[name] = free_name(f"{'from' if enters else 'to'}_{name}", taken)
            direction = "input" if enters else "output"
            ports[names[name]] = {"direction": direction, "bits": wiring.joined[name]}
    cells = [_written(*cell) for cell in netlist.cells.items()]
    content = {
        "ports": dict(_own_outputs(ports, cells, netlist.fresh_nets())),
        "cells": {f"$cell{number}": cell for number, cell in enumerate(cells)},
        "memories": netlist.module.get("memories", {}),
        "netnames": dict(_wires(netlist, state_names(netlist))),
    }
    written = yosys_outputs(_SCRIPT, {"glue.json": json.dumps({"modules": {module: content}})})
    for kind in re.findall(r"(?m)^  \\(\$\w+) ", written["glue"]):
        cause = f"the logic around the PEs has a {kind} cell, which yosys cannot write as Verilog"
        raise InputError(cause, "keep to synthesizable Verilog outside the PE")
    text = _with_shared_functions(written["glue"][written["glue"].index("module ") :], taken)
    verilog = _LONG_LINE.sub("\\1\n      ", text)
    return Glue(verilog, names, glue_size(netlist))


def _written(name: str, cell: Cell) -> Cell:
    """An `if` stays a choice that takes one arm when its condition is unknown, as `?:` does not."""
    cell = settled(cell)
    if cell["type"] == "$mux" and re.search(r"\$procmux|\$auto\$ff", name):
        return cell | {"type": "$pmux", "parameters": cell["parameters"] | {"S_WIDTH": 1}}
    return cell


def _with_shared_functions(text: str, taken: Container[str]) -> str:
    """yosys writes a function for each choice. One for each width and number of arms will do."""
    shared: set[str] = set()

    def once(found: re.Match[str]) -> str:
        name = free_name(f"choice_{int(found['top']) + 1}x{int(found['arm']) + 2}", taken)
        is_new = name not in shared
        shared.add(name)
        definition = found["function"].replace(found["name"], name) if is_new else ""
        return definition + found["call"].replace(f"{found['name']}(", f"{name}(")

    return _FUNCTION.sub(once, text)


def _own_outputs(
    ports: Mapping[str, Any], cells: list[Cell], fresh: Iterator[int]
) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each output gets one assignment, added to `cells`, and nothing reads it back."""
    for name, port in ports.items():
        bits = port["bits"]
        if port["direction"] == "output":
            pins = {"A": bits, "Y": (bits := [next(fresh) for _ in bits])}
            cells.append({"type": "$buf", "parameters": {"WIDTH": len(bits)}, "connections": pins})
        yield name, {"direction": port["direction"], "bits": bits}


def state_names(netlist: Netlist) -> dict[str, list[Bit]]:
    """The glue's names for what its registers and memories put out. The proof pairs them so.

    A register keeps the original's name, unless that is a port's.
    """
    left = {b for c in netlist.cells.values() if is_register(c) for b in c["connections"]["Q"]}
    declared = {name.replace("$flatten\\", "").replace("$driver$", "") for name in netlist.cells}
    nets, names = netlist.nets, {}
    for name in sorted(nets, key=lambda name: (name not in declared, name.count("."))):
        if not left.isdisjoint(nets[name]):
            kept = free_name(f"{name}_reg", nets) if name in netlist.module["ports"] else name
            names[kept] = [bit if bit in left else "0" for bit in nets[name]]
            left.difference_update(nets[name])
    for name, memory in memories_of(netlist, netlist.cells.values()).items():
        for number, read in enumerate(memory.reads):
            names[free_name(f"{name}_read{number}", nets)] = read["connections"]["DATA"]
    return names


def _wires(netlist: Netlist, named: dict[str, list[Bit]]) -> Iterator[tuple[str, dict[str, Any]]]:
    """The registers with their initial values, and a wire for the output of each other cell."""
    taken = {bit for bits in named.values() for bit in bits}
    outputs = (list(cell_bits(cell, "output")) for cell in netlist.cells.values())
    others = {f"$wire{k}": bits for k, bits in enumerate(outputs) if not taken.issuperset(bits)}
    for name, bits in (named | others).items():
        initial = "".join(netlist.initial.get(bit, "x") for bit in reversed(bits))
        yield name, {"bits": bits, "attributes": {"init": initial} if initial.strip("x") else {}}
