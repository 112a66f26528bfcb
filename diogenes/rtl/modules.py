"""Netlists as modules, instances and one-bit nets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

Bit = tuple[str, int]
"""A wire and an index into it."""
ZERO: Bit = ("", 0)


@dataclass(frozen=True)
class Instance:
    """`kind` is a gate or the name of a module."""

    name: str
    kind: str
    pins: Mapping[str, Sequence[Bit]]


@dataclass(frozen=True)
class Module:
    """`inputs` and `outputs` give the width of each port. The `grounded` output bits are 0."""

    name: str
    inputs: Mapping[str, int]
    outputs: Mapping[str, int]
    instances: Sequence[Instance]
    grounded: Sequence[Bit] = ()

    @cached_property
    def ports(self) -> dict[str, int]:
        return {**self.inputs, **self.outputs}

    @property
    def port_bits(self) -> list[str]:
        return [self.bit_name((p, bit)) for p, width in self.ports.items() for bit in range(width)]

    def width(self, wire: str) -> int:
        return self.ports.get(wire) or self.wires[wire]

    def bit_name(self, bit: Bit) -> str:
        return f"{bit[0]}[{bit[1]}]" if self.width(bit[0]) > 1 else bit[0]

    @cached_property
    def wires(self) -> dict[str, int]:
        """The width of each wire that is not a port."""
        widths: dict[str, int] = {}
        for instance in self.instances:
            for bits in instance.pins.values():
                for wire, index in bits:
                    widths[wire] = max(widths.get(wire, 0), index + 1)
        return {wire: n for wire, n in widths.items() if wire and wire not in self.ports}


def word_bits(wire: str, width: int = 1, word: int = 0) -> list[Bit]:
    return [(wire, word * width + bit) for bit in range(width)]
