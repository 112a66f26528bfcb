"""Elaborated types and parameter values, written as Verilog that holds outside their module."""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

from diogenes.rtl.names import escaped


class NamedType(NamedTuple):
    """A type that the text being written has a typedef for."""

    type: Any
    name: str


def global_name(kind: Any, named: Sequence[NamedType] = ()) -> str | None:
    """What the type is called in a package, outside any module, or in `named`."""
    while kind.isAlias:
        scope, scoped, name = kind.lexicalPath.partition("::")
        if scoped and kind.declaringDefinition is None:
            return escaped(name) if scope == "$unit" else f"{escaped(scope)}::{escaped(name)}"
        if kind.declaringDefinition is None:
            return escaped(kind.name)
        kind = kind.targetType.type
    return next((name for known, name in named if known.isMatching(kind)), None)


def declaration(kind: Any, name: str = "", named: Sequence[NamedType] = ()) -> str:
    """Such as `logic [7:0] d [0:1]`. An enum that has no global name becomes its base type."""
    plain = kind.canonicalType
    if known := global_name(kind, named):
        return f"{known} {name}".strip()
    if plain.isUnpackedArray:
        return declaration(plain.elementType, f"{name} {plain.range}", named)
    if plain.isEnum:
        return declaration(plain.baseType, name, named)
    if plain.isStruct or plain.isPackedUnion:
        fields = " ".join(
            f"{declaration(f.type, escaped(f.name), named)};" for f in fields_of(plain)
        )
        packed = " packed" + " signed" * plain.isSigned if plain.isIntegral else ""
        return f"{'struct' if plain.isStruct else 'union'}{packed} {{ {fields} }} {name}".strip()
    ranges, signed = "", plain.isSigned
    while kind.canonicalType.isPackedArray and not (ranges and global_name(kind, named)):
        ranges, kind = ranges + str(kind.canonicalType.range), kind.canonicalType.elementType
    if not ranges:
        return f"{plain} {name}".strip()
    element = declaration(kind, "", named)
    if kind.canonicalType.isScalar and not global_name(kind, named):
        element = element.removesuffix(" signed") + " signed" * signed
    return f"{element} {ranges} {name}".strip()


def fields_of(struct: Any) -> list[Any]:
    return [member for member in struct if member.kind.name == "Field"]


def parameter_values(instance: Any) -> dict[str, str]:
    """The value or type of each parameter that can be set from outside."""
    return {
        parameter.name: _parameter_value(parameter)
        for parameter in instance.body.parameters
        if not parameter.isLocalParam
    }


def _parameter_value(parameter: Any) -> str:
    if parameter.kind.name == "TypeParameter":
        return declaration(parameter.targetType.type)
    default, value = parameter.initializer, parameter.value
    if default is not None and default.isImplicitString and parameter.type.isIntegral:
        text = str(value.convertToStr().value)
        if text.isascii() and text.isprintable() and 8 * len(text) == parameter.type.bitWidth:
            return json.dumps(text)
    return _literal(value.value, parameter.type)


def _literal(value: Any, kind: Any) -> str:
    import pyslang

    plain = kind.canonicalType
    if isinstance(value, list):
        kinds = [f.type for f in fields_of(plain)] if plain.isStruct else None
        kinds = kinds or [plain.elementType] * len(value)
        return f"'{{{', '.join(_literal(v.value, k) for v, k in zip(value, kinds, strict=True))}}}"
    if not isinstance(value, pyslang.SVInt):
        return json.dumps(value, ensure_ascii=False) if isinstance(value, str | float) else "$"
    base = pyslang.LiteralBase.Binary if value.hasUnknown else pyslang.LiteralBase.Decimal
    text: str = value.toString(
        base, value.hasUnknown or (value.bitWidth, value.isSigned) != (32, True)
    )
    return f"{name}'({text})" if plain.isEnum and (name := global_name(kind)) else text
