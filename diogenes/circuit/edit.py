"""Circuits from circuits: adding nets and parts, and putting a part in front of a pin."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import replace

from diogenes.circuit.model import Circuit, Net, NetBit, Part


def free_name(wanted: str, taken: Container[str]) -> str:
    """`wanted`, with as many underscores after it as make it new."""
    while wanted in taken:
        wanted += "_"
    return wanted


def extended(
    circuit: Circuit,
    nets: Iterable[Net] = (),
    head: Iterable[Part] = (),
    site: Iterable[Part] = (),
) -> Circuit:
    """The circuit with more nets and parts. The PE's signals may have any name: use `free_name`."""
    known = dict(circuit.nets)
    for net in nets:
        if known.setdefault(net.name, net) != net:
            raise ValueError(f"the circuit already has another net {net.name}")
    return replace(circuit, nets=known, head=(*circuit.head, *head), site=(*circuit.site, *site))


def rewired(circuit: Circuit, instance: str, pins: Mapping[str, Iterable[NetBit]]) -> Circuit:
    """The circuit with these pins of one part moved to other bits.

    To insert a part before a pin, give it the pin's old bits and a new net, and move the pin there.
    """
    old = circuit.part(instance)
    moved = {name: old.pins[name]._replace(bits=tuple(bits)) for name, bits in pins.items()}
    new = replace(old, pins={**old.pins, **moved})

    def current(part: Part) -> Part:
        return new if part is old else part

    return replace(
        circuit,
        line=current(circuit.line),
        head=tuple(map(current, circuit.head)),
        site=tuple(map(current, circuit.site)),
        pe=circuit.pe and current(circuit.pe),
    )
