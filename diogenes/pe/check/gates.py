"""A module as yosys elaborates it: simple gates between black boxes, and the value of any net."""

import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from diogenes.common.errors import CheckError
from diogenes.pe.check.logic import UNKNOWN, Repairs, Value, free
from diogenes.rtl.tools import run_yosys

_LOW, _HIGH, _UNDEFINED = 0, 1, 2
_CONSTANTS: dict[int | str, int] = {"0": _LOW, "1": _HIGH, "x": _UNDEFINED, "z": _UNDEFINED}
_INPUTS = {"$_NOT_": "A", "$_AND_": "AB", "$_OR_": "AB", "$_XOR_": "AB", "$_XNOR_": "AB"}
_INPUTS |= {"$_MUX_": "ABS", "$_BUF_": "A"}
_WITH_RESET = re.compile(r"\$_DFF_[NP]([NP])([01])_")

Nets = Mapping[str, Sequence[int]]


class BlackBox(NamedTuple):
    name: str
    module: str
    pins: Nets


class _Register(NamedTuple):
    data: int
    reset: int
    reset_level: bool
    reset_value: bool


def read_gates(top: str, sources: Sequence[bytes], boxes: Sequence[bytes]) -> "FlatGates":
    """Of the modules in `boxes`, only the ports are read."""
    with TemporaryDirectory() as scratch:
        folder, reads = Path(scratch), list[str]()
        for flag, texts in (("-lib", boxes), ("", sources)):
            for text in texts:
                (folder / f"{len(reads)}.v").write_bytes(text)
                reads.append(f"read_verilog -sv {flag} {len(reads)}.v")
        run_yosys(
            f"{'; '.join(reads)}; hierarchy -check -top {top}; proc -noopt; memory_collect; "
            "memory_map; techmap; write_json gates.json",
            folder,
        )
        return FlatGates(json.loads((folder / "gates.json").read_bytes())["modules"], top)


class FlatGates:
    """The hierarchy made flat, with a number for each net. Other cells drive unknown values."""

    def __init__(self, modules: Mapping[str, Any], top: str) -> None:
        self._modules, self._count = modules, len(set(_CONSTANTS.values()))
        self.gates: dict[int, tuple[str, tuple[int, ...]]] = {}
        self.registers: dict[int, _Register] = {}
        self.boxes: list[BlackBox] = []
        self.free: set[int] = set()
        self._driven = set(_CONSTANTS.values())
        ports, local = modules[top]["ports"], dict(_CONSTANTS)
        self.directions = {name: port["direction"] for name, port in ports.items()}
        self.ports: Nets = {name: self._nets(port["bits"], local) for name, port in ports.items()}
        for name, nets in self.ports.items():
            if self.directions[name] != "output":
                self.free.update(self._drive(nets, name))
        self._add_cells(modules[top], local, "")

    def idle_state(self, repairs: Repairs, inputs: Mapping[int, Value]) -> dict[int, Value]:
        """The registers that, from their reset, keep their value for as long as `inputs` hold."""
        state = {net: register.reset_value for net, register in self.registers.items()}
        while True:
            trace, moving = Trace(self, repairs, {**inputs, **state}), []
            for net, value in state.items():
                data, reset, level, _ = self.registers[net]
                if trace.value(reset) is not level and trace.value(data) is not value:
                    moving.append(net)
            if not moving:
                return dict(state)
            for net in moving:
                del state[net]

    def _nets(self, bits: Sequence[int | str], local: dict[int | str, int]) -> list[int]:
        for bit in bits:
            if bit not in local:
                local[bit], self._count = self._count, self._count + 1
        return [local[bit] for bit in bits]

    def _drive(self, nets: Sequence[int], driver: str) -> Sequence[int]:
        for net in nets:
            if net in self._driven:
                raise CheckError(f"{driver} drives a net that has another driver")
            self._driven.add(net)
        return nets

    def _add_cells(self, module: Mapping[str, Any], local: dict[int | str, int], path: str) -> None:
        for name, cell in module["cells"].items():
            kind, inner = cell["type"], self._modules.get(cell["type"])
            pins = {pin: self._nets(bits, local) for pin, bits in cell["connections"].items()}
            if inner and "blackbox" not in inner["attributes"]:
                self._add_instance(inner, pins, f"{path}{name}.")
                continue
            directions = cell.get("port_directions", {})
            driven = [net for pin in pins if directions.get(pin) == "output" for net in pins[pin]]
            self._drive(driven, path + name if inner else path or "some logic")
            if inner:
                self.boxes.append(BlackBox(path + name, kind, pins))
                self.free.update(driven)
            elif kind in _INPUTS:
                self.gates[driven[0]] = kind, tuple(pins[pin][0] for pin in _INPUTS[kind])
            elif reset := _WITH_RESET.fullmatch(kind):
                levels = reset[1] == "P", reset[2] == "1"
                self.registers[driven[0]] = _Register(pins["D"][0], pins["R"][0], *levels)

    def _add_instance(self, module: Mapping[str, Any], pins: Nets, path: str) -> None:
        local = dict(_CONSTANTS)
        ports = sorted(module["ports"].items(), key=lambda port: port[1]["direction"] == "output")
        for name, port in ports:
            for bit, outer in zip(port["bits"], pins.get(name, ()), strict=False):
                if bit not in local:
                    local[bit] = outer
                elif port["direction"] == "output":
                    self.gates[self._drive([outer], path + name)[0]] = "$_BUF_", (local[bit],)
                else:
                    raise CheckError(f"{path}{name} is an input, but something inside drives it")
        self._add_cells(module, local, path)


class Trace:
    """The values of nets, given those of some. The other inputs and boxes' outputs are free."""

    def __init__(self, gates: FlatGates, repairs: Repairs, given: Mapping[int, Value]) -> None:
        self._gates, self.repairs = gates, repairs
        self._known: dict[int, Value] = {_LOW: False, _HIGH: True, **given}

    def value(self, wanted: int) -> Value:
        """Without recursion, since a chain is as long as the line. A loop is unknown."""
        known, gates, pending, entered = self._known, self._gates.gates, [wanted], set()
        while pending:
            net = pending[-1]
            if net in known:
                pending.pop()
            elif net not in gates:
                known[net] = free(net) if net in self._gates.free else UNKNOWN
            elif net in entered:
                kind, inputs = gates[net]
                known[net] = self._output(kind, [known.get(source, UNKNOWN) for source in inputs])
            else:
                entered.add(net)
                pending += gates[net][1]
        return known[wanted]

    def _output(self, kind: str, inputs: list[Value]) -> Value:
        repairs = self.repairs
        match kind:
            case "$_AND_":
                return repairs.both(*inputs)
            case "$_OR_":
                return repairs.either(*inputs)
            case "$_BUF_":
                return inputs[0]
            case "$_NOT_":
                return repairs.invert(inputs[0])
            case "$_MUX_":
                return repairs.choose(*inputs)
        data, flip = sorted(inputs, key=lambda value: isinstance(value, bool | tuple))
        odd = repairs.choose(data, repairs.invert(data), flip)
        return odd if kind == "$_XOR_" else repairs.invert(odd)
