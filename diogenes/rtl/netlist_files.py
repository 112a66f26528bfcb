"""The gate netlist's written forms: structural Verilog, yosys JSON and cell counts."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from diogenes.common.outputs import Files
from diogenes.common.resources import Templates
from diogenes.fabric.model import Fabric
from diogenes.rtl.modules import ZERO, Bit, Module
from diogenes.rtl.netlist import GATE_INPUTS
from diogenes.rtl.structure import gate_modules

_YOSYS_CELLS = {
    "buf": "$_BUF_",
    "not": "$_NOT_",
    "and2": "$_AND_",
    "or2": "$_OR_",
    "mux2": "$_MUX_",
    "dff": "$_DFF_PN0_",
}


def netlist_files(fabric: Fabric, templates: Templates) -> Files:
    """Everything under netlist/."""
    modules = gate_modules(fabric)
    inner = {module.name: module for module in modules}
    counts = Counter(
        gate.kind for block in modules[-2].instances for gate in inner[block.kind].instances
    )
    rows = [f"{kind},{count},{count * fabric.sites}\n" for kind, count in sorted(counts.items())]
    return {
        f"netlist/{fabric.name}_fabric.v": structural_verilog(fabric.name, modules, templates),
        f"netlist/{fabric.name}_fabric.json": _yosys_json(modules),
        "netlist/cells.csv": "".join(["cell,per_site,total\n", *rows]),
    }


def structural_verilog(name: str, modules: Sequence[Module], templates: Templates) -> str:
    """The modules, after a definition of each generic gate that they use."""
    gates = {instance.kind for module in modules for instance in module.instances} & {*GATE_INPUTS}
    return templates.render(
        "rtl/netlist.v.j2", design=name, modules=modules, gates=gates, net=_verilog_net
    )


def _verilog_net(module: Module, bits: Sequence[Bit]) -> str:
    """The bits, lowest first, as a Verilog expression."""
    parts = []
    for (wire, _), group in groupby(
        enumerate(bits), lambda item: (item[1][0], item[1][0] and item[1][1] - item[0])
    ):
        indices = [index for _, (_, index) in group]
        if not wire:
            parts.append(f"{len(indices)}'d0")
        elif len(indices) == module.width(wire):
            parts.append(wire)
        else:
            parts.append(f"{wire}[{indices[-1]}{f':{indices[0]}' if len(indices) > 1 else ''}]")
    return parts[0] if len(parts) == 1 else "{" + ", ".join(reversed(parts)) + "}"


def _yosys_json(modules: Sequence[Module]) -> str:
    outputs = {kind: {"Q", "Y"} for kind in _YOSYS_CELLS}
    outputs |= {module.name: set(module.outputs) for module in modules}
    written = {module.name: _json_module(module, outputs) for module in modules}
    written[modules[-1].name]["attributes"] = {"top": 1}
    return json.dumps({"creator": "Diogenes", "modules": written}, separators=(",", ":")) + "\n"


def _json_module(module: Module, outputs: Mapping[str, set[str]]) -> dict[str, Any]:
    numbers: dict[str, Sequence[int | str]] = {}
    count = 2  # yosys keeps 0 and 1 for the constants
    for wire, width in (module.ports | module.wires).items():
        numbers[wire], count = range(count, count + width), count + width
    for wire in {wire for wire, _ in module.grounded}:
        zeros = {index for name, index in module.grounded if name == wire}
        numbers[wire] = ["0" if index in zeros else net for index, net in enumerate(numbers[wire])]
    netnames = {wire: {"bits": list(bits)} for wire, bits in numbers.items()}
    numbers[ZERO[0]] = "0"
    ports = {
        wire: {"direction": direction} | netnames[wire]
        for direction, wires in (("input", module.inputs), ("output", module.outputs))
        for wire in wires
    }
    cells = {
        instance.name: {
            "type": _YOSYS_CELLS.get(instance.kind, instance.kind),
            "port_directions": {
                pin: "output" if pin in outputs[instance.kind] else "input" for pin in instance.pins
            },
            "connections": {
                pin: [numbers[wire][index] for wire, index in bits]
                for pin, bits in instance.pins.items()
            },
        }
        for instance in module.instances
    }
    return {"ports": ports, "cells": cells, "netnames": netnames}
