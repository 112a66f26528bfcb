"""Checks that the shell around a PE is only wires, each bit to the pin of its name."""

from collections.abc import Iterator
from typing import Any

from diogenes.common.errors import CheckError
from diogenes.pe.module import Core
from diogenes.pe.pins import pins_and_contacts
from diogenes.pe.sources import Sources
from diogenes.pe.spelling import parameter_values

_Bit = tuple[str, int]


def check_shell(sources: Sources, shell: Any, core: Core) -> None:
    name, members = shell.definition.name, list(shell.body)
    inner = [m for m in members if m.kind.name == "Instance" and m.isModule]
    has_logic = any(
        m.kind.name.startswith(("Procedural", "Primitive", "Generate")) for m in members
    )
    if has_logic or [each.definition.name for each in inner] != [core.name]:
        raise CheckError(f"{name} is not one {core.name} and wires")
    if parameter_values(inner[0]) != core.parameters:
        raise CheckError(f"{name} gives {core.name} other parameters than the config does")
    driver: dict[_Bit, _Bit] = {}
    for targets, given in _connections(members):
        if len(targets) != len(given) or not driver.keys().isdisjoint(targets):
            raise CheckError(f"{name} joins signals of different widths, or drives one twice")
        driver.update(zip(targets, given, strict=True))

    def origin(bit: _Bit) -> _Bit:
        for _ in driver:
            if bit not in driver:
                break
            bit = driver[bit]
        return bit

    for pin, contact in pins_and_contacts(sources, inner[0]):
        outside = shell.body.find(pin.name)
        for far, near in zip(
            _whole(contact.inside), _whole(outside) if outside else (), strict=False
        ):
            target, source = (near, far) if pin.direction == "output" else (far, near)
            if origin(target) != source:
                raise CheckError(f"{name} does not join {pin.path!r} to its port {pin.name!r}")


def _connections(members: list[Any]) -> Iterator[tuple[list[_Bit], list[_Bit]]]:
    """The bits that each assignment or port drives, and those that drive them."""
    for member in members:
        if member.kind.name == "ContinuousAssign":
            yield _bits(member.assignment.left), _bits(member.assignment.right)
        elif member.kind.name == "Net" and member.initializer is not None:
            yield _whole(member), _bits(member.initializer)
        elif member.kind.name == "InstanceArray":
            yield from _connections(list(member.elements))
        for connection in member.portConnections if member.kind.name == "Instance" else ():
            if connection.port.kind.name == "Port" and connection.expression is not None:
                inside, outside = (
                    _whole(connection.port.internalSymbol),
                    _bits(connection.expression),
                )
                yield (
                    (outside, inside)
                    if connection.port.direction.name == "Out"
                    else (inside, outside)
                )


def _whole(symbol: Any) -> list[_Bit]:
    return [(symbol.hierarchicalPath, bit) for bit in range(symbol.type.bitstreamWidth)]


def _bits(expression: Any) -> list[_Bit]:
    """Lowest first."""
    kind, width = expression.kind.name, expression.type.bitstreamWidth
    if kind in ("NamedValue", "HierarchicalValue"):
        return _whole(expression.symbol)
    if kind == "Assignment":
        return _bits(expression.left)
    if kind == "Conversion":
        return _bits(expression.operand)
    if kind == "Concatenation":
        return [bit for part in reversed(list(expression.operands)) for bit in _bits(part)]
    if kind == "MemberAccess" and expression.value.type.isStruct:
        fields = [m for m in expression.value.type.canonicalType if m.kind.name == "Field"]
        later = fields[[field.name for field in fields].index(expression.member.name) + 1 :]
        low = sum(field.type.bitstreamWidth for field in later)
        return _bits(expression.value)[low : low + width]
    if kind == "ElementSelect" or (
        kind == "RangeSelect" and expression.selectionKind.name == "Simple"
    ):
        index = (expression.selector if kind == "ElementSelect" else expression.right).constant
        if index is not None:
            declared, whole = expression.value.type.fixedRange, _bits(expression.value)
            low = abs(int(index.value) - declared.right) * (len(whole) // declared.width)
            return whole[low : low + width]
    raise CheckError(f"the shell has logic, or a form that cannot be followed: {expression.syntax}")
