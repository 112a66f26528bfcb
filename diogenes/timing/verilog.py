"""Reading the structural Verilog of a layout: ports, wires and instances with named pins."""

import re
from collections.abc import Mapping
from pathlib import Path

from diogenes.common.errors import CheckError
from diogenes.common.text import read_text
from diogenes.rtl.modules import ZERO, Bit, Instance, Module

_IGNORED = re.compile(r"//.*|/\*(?s:.*?)\*/|^[ \t]*`.*|\(\*(?s:.*?)\*\)", re.MULTILINE)
_MODULE = re.compile(r"\bmodule\s+(\S+?)\s*\((.*?)\)\s*;(.*?)\bendmodule\b", re.DOTALL)
_NAME = r"\\\S+|[A-Za-z_][\w$]*"
_DECLARED = re.compile(
    rf"\s*(?:(input|output|inout|wire)\s+(?:wire\s+)?(?:\[(\d+):(\d+)\])?)?\s*({_NAME})\s*"
)
_INSTANCE = re.compile(rf"\s*({_NAME})\s+({_NAME})\s*\((.*)\)\s*", re.DOTALL)
_PIN = re.compile(rf"\s*\.({_NAME})\s*\(([^()]*)\)\s*(?:,|\Z)")
_PART = re.compile(rf"\s*(?:(\d+)'[bdh]0+|({_NAME})\s*(?:\[(\d+)(?::(\d+))?\])?)\s*")


def read_modules(file: Path) -> list[Module]:
    try:
        text = _IGNORED.sub("", read_text(file))
        return [_module(*found.groups()) for found in _MODULE.finditer(text)]
    except ValueError as error:
        words = " ".join(str(error).split())[:60]
        raise CheckError(f"{file.name} is not a plain netlist at {words!r}") from None


def _module(name: str, header: str, body: str) -> Module:
    declared: dict[str, dict[str, int]] = {"input": {}, "output": {}, "inout": {}, "wire": {}}
    uses = []
    for statement in (header, *body.split(";")):
        if statement.split(maxsplit=1)[:1] in (["input"], ["output"], ["inout"], ["wire"]):
            for part in statement.split(","):
                found = _match(_DECLARED, part)
                if found[1]:
                    kind, width = found[1], abs(int(found[2] or 0) - int(found[3] or 0)) + 1
                declared[kind][found[4].lstrip("\\")] = width
        elif statement is not header and statement.strip():
            uses.append(_match(_INSTANCE, statement))
    widths = {wire: width for wires in declared.values() for wire, width in wires.items()}
    instances = [
        Instance(use[2].lstrip("\\"), use[1].lstrip("\\"), _pins(use[3], widths)) for use in uses
    ]
    return Module(name, declared["input"] | declared["inout"], declared["output"], instances)


def _pins(text: str, widths: Mapping[str, int]) -> dict[str, list[Bit]]:
    if _PIN.sub("", text).strip():
        raise ValueError(text)
    return {pin.lstrip("\\"): _bits(net, widths) for pin, net in _PIN.findall(text) if net.strip()}


def _bits(expression: str, widths: Mapping[str, int]) -> list[Bit]:
    bits: list[Bit] = []
    for part in reversed(expression.replace("{", " ").replace("}", " ").split(",")):
        zeros, wire, high, low = _match(_PART, part).groups()
        if zeros:
            bits += [ZERO] * int(zeros)
        else:
            wire = wire.lstrip("\\")
            top = int(high) if high else widths.get(wire, 1) - 1
            bits += [(wire, index) for index in range(int(low or high or 0), top + 1)]
    return bits


def _match(pattern: re.Pattern[str], text: str) -> re.Match[str]:
    if not (found := pattern.fullmatch(text)):
        raise ValueError(text)
    return found
