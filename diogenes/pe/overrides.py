"""From a config's parameter values to Verilog."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from diogenes.common.errors import InputError, suggest
from diogenes.rtl.names import escaped

_LITERAL = re.compile(r"-?[0-9][0-9_]*|[0-9]*'[sS]?[bBoOdDhH][0-9a-fA-F_]+|\"[^\"\\\n]*\"")
_ONE_ARGUMENT = re.compile(r"(?!.*(//|/\*))[^`\\\n]+")


def verilog_overrides(
    draft: Any, given: Mapping[str, str], place: tuple[Path, int]
) -> tuple[dict[str, str], dict[str, str]]:
    """The values and the types. `draft` is the instance with its defaults."""
    settable = {p.name: p for p in draft.body.parameters if not p.isLocalParam}
    values, types = {}, {}
    for name, text in given.items():
        if name not in settable:
            cause = f"{draft.definition.name} has no parameter {name!r}"
            raise InputError(cause, suggest(name, settable) if settable else "remove it", *place)
        if settable[name].kind.name == "TypeParameter":
            types[name] = _checked(name, text)
        else:
            values[name] = _value(settable[name], text)
    return values, types


def _value(parameter: Any, text: str) -> str:
    default, kind = parameter.initializer, parameter.type.canonicalType
    if _LITERAL.fullmatch(text):
        return text
    if kind.isString or (default is not None and default.isImplicitString):
        return json.dumps(text, ensure_ascii=False)
    package, scoped, _ = str(parameter.type).partition("::")
    if kind.isEnum and scoped and text.isidentifier():
        return f"{package}::{text}"
    return {"true": "1", "false": "0"}.get(text.lower()) or _checked(parameter.name, text)


def _checked(name: str, text: str) -> str:
    depths = (text[:end].count("(") - text[:end].count(")") for end in range(len(text) + 1))
    if not _ONE_ARGUMENT.fullmatch(text) or min(depths) < 0:
        cause = f"{text!r} is not a value for the parameter {name!r}"
        raise InputError(cause, "give one number, type or expression, without macros")
    return text


def probe_module(draft: Any, overrides: Mapping[str, str]) -> str:
    """A module around the instance, since slang cannot set a type parameter of a top."""
    lines, connections = [], []
    for number, port in enumerate(draft.body.portList):
        if port.kind.name == "InterfacePort" and port.interfaceDef:
            ranges = "".join(map(str, port.declaredRange))
            lines.append(f"{escaped(port.interfaceDef.name)} probed{number} {ranges} ();")
            connections.append(f".{escaped(port.name)}(probed{number})")
    module = escaped(draft.definition.name)
    values = ", ".join(f".{escaped(name)}({text})" for name, text in overrides.items())
    lines.append(f"{module} #({values}) {module} ({', '.join(connections)});")
    return f"module diogenes_probe; {' '.join(lines)} endmodule"
