"""The parameters and ports of an elaborated module, as Verilog that declares them again."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from diogenes.adopt.hierarchy import Instance, is_type, settable
from diogenes.pe.module import PEPin
from diogenes.pe.pins import Contact, interface_elements, leaves, pins_and_contacts
from diogenes.pe.sources import Sources
from diogenes.pe.spelling import declaration, global_name, parameter_values
from diogenes.rtl.names import escaped


class Parameter(NamedTuple):
    """`differs` is true in Verilog if it has another value. An array has no such test."""

    name: str
    declaration: str
    differs: str | None
    is_verilog: bool = False


class TopPort(NamedTuple):
    """`is_verilog` unless it needs SystemVerilog."""

    name: str
    declaration: str
    is_verilog: bool = False


class HeaderPin(NamedTuple):
    """A vector can be used as it is. `cast` names an enumeration, which takes no plain vector."""

    pin: PEPin
    is_vector: bool
    cast: str | None

    def assignments(self, vector: str) -> Iterator[str]:
        """Inside the module, these join the pin to a plain vector."""
        parts = leaves(self.pin)
        if self.pin.direction == "input":
            yield f"assign {vector} = {{" + ",\n        ".join(leaf for leaf, _ in parts) + "};"
            return
        for leaf, bits in parts:
            word = vector + (f"[{bits[-1]}:{bits[0]}]" if len(bits) < self.pin.width else "")
            yield f"assign {leaf} = " + (f"{self.cast}'({word});" if self.cast else f"{word};")


@dataclass(frozen=True)
class Header:
    parameters: Sequence[Parameter]
    ports: Sequence[TopPort]
    pins: Sequence[HeaderPin]

    @property
    def is_verilog(self) -> bool:
        return all(entry.is_verilog for entry in self.entries)

    @property
    def entries(self) -> list[Parameter | TopPort]:
        return [*self.parameters, *self.ports]

    @property
    def flat(self) -> Mapping[str, PEPin]:
        return {entry.pin.name: entry.pin for entry in self.pins}


def read_header(sources: Sources, instance: Instance) -> Header:
    pins = [_pin(*pair) for pair in pins_and_contacts(sources, instance)]
    values = parameter_values(instance)
    return Header(
        [_parameter(parameter, values[parameter.name]) for parameter in settable(instance)],
        [_port(p) if p.kind.name == "Port" else _interface(p) for p in instance.body.portList],
        pins,
    )


def _pin(pin: PEPin, contact: Contact) -> HeaderPin:
    element = contact.type
    while element.isUnpackedArray:
        element = element.canonicalType.elementType
    is_vector = contact.port.kind.name == "Port" and contact.type.isIntegral and not element.isEnum
    return HeaderPin(pin, is_vector, global_name(element) if element.isEnum else None)


def _parameter(parameter: Any, value: str) -> Parameter:
    name = escaped(parameter.name)
    if is_type(parameter):
        bits = parameter.targetType.type.bitstreamWidth
        return Parameter(parameter.name, f"type {name} = {value}", f"$bits({name}) != {bits}")
    kind = parameter.type
    if kind.isAggregate or kind.isStruct or (kind.isEnum and global_name(kind)):
        differs = None if kind.isAggregate else f"{name} != {value}"
        return Parameter(parameter.name, f"{declaration(kind, name)} = {value}", differs)
    return Parameter(parameter.name, f"{name} = {value}", f"{name} != {value}", is_verilog=True)


def _interface(port: Any) -> TopPort:
    interface = escaped(next(interface_elements(port))[1].definition.name)
    modport = f".{escaped(port.modport)}" if port.modport else ""
    ranges = "".join(f" {bounds}" for bounds in port.declaredRange)
    return TopPort(port.name, f"{interface}{modport} {escaped(port.name)}{ranges}")


def _port(port: Any) -> TopPort:
    name, kind = escaped(port.name), port.type.canonicalType
    direction = {"In": "input ", "Out": "output", "InOut": "inout "}[port.direction.name]
    default = direction == "input " and port.initializer and port.initializer.constant
    if kind.isSimpleBitVector and not default:
        bounds = "" if kind.isScalar else f"{kind.getBitVectorRange()} "
        signed = "signed " * kind.isSigned
        return TopPort(port.name, f"{direction} wire {signed}{bounds}{name}", is_verilog=True)
    text = declaration(port.type, name)
    if text.startswith(("reg ", "logic ")):
        text = f"wire {text.partition(' ')[2]}"
    return TopPort(port.name, f"{direction} {text}" + (f" = {default}" if default else ""))
