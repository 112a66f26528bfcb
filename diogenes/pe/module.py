"""A PE as the array sees it: a black box with flat pins."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from diogenes.circuit.model import Direction

_SUPPLY = re.compile(r"(?i)(^|_)[ad]?(v(dd|ss|cc|ee|pwr|gnd|pb|nb|pw|nw)|gnd|pwr|power|ground)")


class PinBit(NamedTuple):
    """Bit 0 is the rightmost as declared, also of a struct or an unpacked array."""

    pin: str
    number: int


@dataclass(frozen=True)
class Shape:
    """The `bits` of a pin that a value takes, and its elements by index or its fields by name."""

    bits: range
    parts: Mapping[int | str, "Shape"] = field(default_factory=dict)
    unpacked: bool = False


@dataclass(frozen=True)
class PEPin:
    """`path` is the port in the user's words: `d`, or `d.x` for a signal of an interface.

    `bit_names` are what a hard macro calls the bits, lowest first.
    """

    name: str
    direction: Direction
    path: str
    shape: Shape
    bit_names: tuple[str, ...]
    file: Path
    line: int

    @property
    def place(self) -> tuple[Path, int]:
        return self.file, self.line

    @property
    def width(self) -> int:
        return len(self.bit_names)

    @property
    def bits(self) -> tuple[PinBit, ...]:
        return tuple(PinBit(self.name, number) for number in range(self.width))

    @property
    def is_supply(self) -> bool:
        """Whether it looks like a power pin, such as `inout vdd`."""
        return self.direction == "inout" and self.width == 1 and bool(_SUPPLY.search(self.name))


class Core(NamedTuple):
    """The user's module inside a shell, and the values of all its parameters."""

    name: str
    parameters: Mapping[str, str]


@dataclass(frozen=True)
class PEModule:
    """What each site instantiates: the user's module, or a shell that makes its ports flat.

    `files` define it, in reading order, by path below rtl/. `through` gives, for each output bit
    that has any, the input bits that reach it without passing a register. `clocks` are the input
    bits whose edges it waits for, and `resets` has the active level of each reset.
    """

    name: str
    parameters: Mapping[str, str]
    pins: Mapping[str, PEPin]
    files: Mapping[str, str | bytes]
    through: Mapping[PinBit, frozenset[PinBit]] = field(default_factory=dict)
    clocks: frozenset[PinBit] = frozenset()
    resets: Mapping[PinBit, int] = field(default_factory=dict)
    core: Core | None = None
