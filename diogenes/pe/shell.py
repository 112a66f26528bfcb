"""A shell with flat ports, for a PE that plain Verilog cannot instantiate."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from diogenes.circuit.edit import free_name
from diogenes.common.resources import Templates
from diogenes.pe.module import PEPin
from diogenes.pe.pins import Contact, interface_elements, leaves
from diogenes.pe.spelling import NamedType, declaration, fields_of, global_name, parameter_values
from diogenes.rtl.names import escaped

Pins = Sequence[tuple[PEPin, Contact]]


def needs_shell(instance: Any, pins: Pins, parameters: Mapping[str, str]) -> bool:
    def is_plain(parameter: Any) -> bool:
        if parameter.kind.name == "TypeParameter":
            return False
        return not (parameter.type.isAggregate or parameter.type.canonicalType.isEnum)

    return not (
        all(is_plain(p) for p in instance.body.parameters if p.name in parameters)
        and all(port.kind.name != "InterfacePort" for port in instance.body.portList)
        and all(_is_vector(contact.type) for _, contact in pins)
    )


def shell_text(name: str, instance: Any, pins: Pins, parameters: Mapping[str, str]) -> str:
    shell = _Shell(pins)
    overrides = shell.overrides(instance, parameters)
    connections = {
        escaped(port.name): shell.connect(port) for port in instance.body.portList if port.name
    }
    return Templates().render(
        "rtl/shell.sv.j2",
        name=name,
        module=escaped(instance.definition.name),
        pins=[(escaped(pin.name), pin) for pin, _ in pins],
        lines=shell.lines,
        overrides=overrides,
        instance=shell.new_name("core_i"),
        connections=connections,
    )


def _is_vector(kind: Any) -> bool:
    return bool(kind.isIntegral and not kind.canonicalType.isEnum)


def _leaf_types(kind: Any) -> list[Any]:
    plain = kind.canonicalType
    if plain.isUnpackedArray:
        return _leaf_types(plain.elementType) * int(plain.range.width)
    if plain.isUnpackedStruct:
        return [leaf for field in fields_of(plain) for leaf in _leaf_types(field.type)]
    return [kind]


class _Shell:
    """Gathers the declarations and assignments that stand before the PE's instance."""

    def __init__(self, pins: Pins) -> None:
        self.lines: list[str] = []
        self._pins, self._taken = pins, {pin.name for pin, _ in pins}
        self._types: list[NamedType] = []

    def new_name(self, wanted: str) -> str:
        self._taken.add(name := free_name(wanted, self._taken))
        return escaped(name)

    def overrides(self, instance: Any, values: Mapping[str, str]) -> str:
        texts = dict(values)
        for parameter in instance.body.parameters:
            if parameter.name in values and parameter.kind.name == "TypeParameter":
                texts[parameter.name] = self._type_name(parameter.targetType.type, parameter.name)
        listed = ", ".join(f".{escaped(name)}({text})" for name, text in texts.items())
        return f"#({listed}) " if listed else ""

    def connect(self, port: Any) -> str:
        """What goes on this port of the PE."""
        own = [(pin, contact) for pin, contact in self._pins if contact.port.name == port.name]
        if port.kind.name != "InterfacePort" and _is_vector(port.type):
            return escaped(port.name)
        inner = self.new_name(f"{port.name}_port")
        if port.kind.name != "InterfacePort":
            self.lines.append(f"{declaration(port.type, inner, self._types)};")
        else:
            own = self._interface(port, inner, own)
        for pin, contact in own:
            self.lines += self._assignments(pin, contact, inner)
        return inner

    def _type_name(self, kind: Any, parameter: str) -> str:
        if not (name := global_name(kind, self._types)):
            name = self.new_name(f"{parameter}_type")
            self.lines.append(f"typedef {declaration(kind, name, self._types)};")
            self._types.append(NamedType(kind.canonicalType, name))
        return name

    def _interface(self, port: Any, name: str, pins: Pins) -> list[tuple[PEPin, Contact]]:
        """Declare it, feed its own input ports, and return the pins that are still to be joined."""
        elements, left = list(interface_elements(port)), {pin.path: (pin, c) for pin, c in pins}
        first, connections = elements[0][1], []
        for own in first.body.portList:
            paths = [f"{path}.{escaped(own.name)}" for path, _ in elements]
            is_fed = own.kind.name == "Port" and own.direction.name == "In"
            fed = [escaped(left.pop(path)[0].name) for path in paths if is_fed and path in left]
            connections.append(f".{escaped(own.name)}({'{' + ', '.join(fed) + '}' if fed else ''})")
        values, ranges = self.overrides(first, parameter_values(first)), port.declaredRange
        self.lines.append(
            f"{escaped(first.definition.name)} {values}{name} "
            f"{''.join(map(str, ranges))}({', '.join(connections)});"
        )
        return list(left.values())

    def _assignments(self, pin: PEPin, contact: Contact, inner: str) -> Iterator[str]:
        for (expression, bits), kind in zip(leaves(pin), _leaf_types(contact.type), strict=True):
            inside = inner + expression.removeprefix(escaped(contact.port.name))
            outside = f"{escaped(pin.name)}[{bits[-1]}:{bits[0]}]"
            if pin.direction == "output":
                yield f"assign {outside} = {inside};"
                continue
            cast = kind.canonicalType.isEnum and global_name(kind, self._types)
            yield (
                f"assign {inside} = {cast}'({outside});"
                if cast
                else f"assign {inside} = {outside};"
            )
