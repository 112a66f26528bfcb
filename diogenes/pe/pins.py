"""The ports of an elaborated instance as flat pins."""

from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

from diogenes.circuit.edit import free_name
from diogenes.circuit.model import Direction
from diogenes.common.errors import InputError
from diogenes.pe.module import PEPin, Shape
from diogenes.pe.paths import Flow
from diogenes.pe.sources import Sources
from diogenes.pe.spelling import fields_of
from diogenes.rtl.names import escaped

_DIRECTIONS: dict[str, Direction] = {"In": "input", "Out": "output", "InOut": "inout"}


class Leaf(NamedTuple):
    """A packed value within a pin, such as `d[2]` or `bus.req`, and its bits in the pin."""

    expression: str
    bits: range


class Contact(NamedTuple):
    """A port, or a signal of an interface port. `inside` is the symbol that the module uses."""

    port: Any
    path: str
    direction: str
    type: Any
    inside: Any


def flat_pins(sources: Sources, instance: Any) -> dict[str, PEPin]:
    """One for each port, and for each signal of an interface port: `d.x` is the pin `d_x`."""
    return {pin.name: pin for pin, _ in pins_and_contacts(sources, instance)}


def pins_and_contacts(sources: Sources, instance: Any) -> Iterator[tuple[PEPin, Contact]]:
    taken = {port.name for port in instance.body.portList}
    for contact in _contacts(sources, instance):
        name, place = contact.port.name, sources.place(contact.port.location)
        if contact.direction not in _DIRECTIONS or not _is_hardware(contact.type):
            cause = f"the port {contact.path!r} is not an input or output made of bits"
            raise InputError(cause, "wrap the module in one whose ports are", *place)
        if contact.port.kind.name == "InterfacePort":
            words = "".join(c if c.isalnum() or c == "_" else " " for c in contact.path).split()
            taken.add(name := free_name("_".join(words), taken))
        shape, names = _shape(contact.type, 0), _bit_names(name, contact.type)
        yield (
            PEPin(name, _DIRECTIONS[contact.direction], contact.path, shape, names, *place),
            contact,
        )


def leaves(pin: PEPin) -> list[Leaf]:
    def within(expression: str, shape: Shape) -> Iterator[Leaf]:
        if not shape.unpacked:
            yield Leaf(expression, shape.bits)
            return
        for key, part in shape.parts.items():
            step = f"[{key}]" if isinstance(key, int) else f".{escaped(key)}"
            yield from within(expression + step, part)

    return list(within(pin.path, pin.shape))


def _contacts(sources: Sources, instance: Any) -> Iterator[Contact]:
    flow = None
    for port in instance.body.portList:
        if port.kind.name != "InterfacePort":
            # A port may be a concatenation of signals, or the nothing after a last comma.
            inside = getattr(port, "ports", [port])[0].internalSymbol
            if port.name:
                yield Contact(
                    port, escaped(port.name), port.direction.name, port.type, inside or port
                )
            continue
        if port.connection[0] is None:
            cause = f"the port {port.name!r} can be any interface"
            fix = "declare it with the name of its interface"
            raise InputError(cause, fix, *sources.place(port.location))
        modport = port.connection[1]
        for path, element in interface_elements(port):
            if modport is not None:
                for signal in element.body.find(modport.name):
                    if signal.kind.name == "ModportPort":
                        inside = signal.internalSymbol or signal
                        name = f"{path}.{escaped(signal.name)}"
                        yield Contact(port, name, signal.direction.name, signal.type, inside)
                continue
            # Without a modport, only the module's use of a signal tells its direction.
            flow = flow or Flow(instance)
            for signal in element.body:
                if signal.kind.name in ("Net", "Variable") and (way := flow.use_of(signal)):
                    yield Contact(port, f"{path}.{escaped(signal.name)}", way, signal.type, signal)


def interface_elements(port: Any) -> Iterator[tuple[str, Any]]:
    """The path and the instance of each interface behind the port, leftmost first."""
    for indices in product(*map(_indices, port.declaredRange)):
        element = port.connection[0]
        for index, declared in zip(indices, port.declaredRange, strict=True):
            element = element.elements[index - declared.lower]
        yield escaped(port.name) + "".join(f"[{index}]" for index in indices), element


def _indices(declared: Any) -> range:
    """From left to right."""
    step = 1 if declared.left <= declared.right else -1
    return range(declared.left, declared.right + step, step)


def _is_hardware(kind: Any) -> bool:
    plain = kind.canonicalType
    if plain.kind.name == "FixedSizeUnpackedArrayType":
        return _is_hardware(plain.elementType)
    if plain.isUnpackedStruct:
        return all(_is_hardware(field.type) for field in fields_of(plain))
    return bool(plain.isIntegral)


def _shape(kind: Any, low: int) -> Shape:
    plain = kind.canonicalType
    inner: list[tuple[int | str, Any]] = []
    if plain.isStruct:
        inner = [(field.name, field.type) for field in fields_of(plain)]
    elif plain.isArray:
        inner = [(index, plain.elementType) for index in _indices(plain.range)]
    parts, top = {}, low + plain.bitstreamWidth
    for key, part in inner:
        top -= part.bitstreamWidth
        parts[key] = _shape(part, top)
    if not inner and plain.bitWidth > 1:
        parts = {bit: Shape(range(low + bit, low + bit + 1)) for bit in range(plain.bitWidth)[::-1]}
    return Shape(range(low, low + plain.bitstreamWidth), parts, not plain.isIntegral)


def _bit_names(name: str, kind: Any) -> tuple[str, ...]:
    """A vector keeps its declared range. Synthesis numbers the bits of anything else from 0."""
    plain = kind.canonicalType
    if plain.isScalar:
        return (name,)
    is_vector = plain.isPackedArray and plain.elementType.bitWidth == 1
    numbers = _indices(plain.range)[::-1] if is_vector else range(plain.bitstreamWidth)
    return tuple(f"{name}[{number}]" for number in numbers)
