"""The fabric: a line of identical sites, and the graphs that it can build."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from diogenes.common.errors import InputError, suggest
from diogenes.fabric.bundle import WAYS, Bits, Bundle, Role, Way
from diogenes.fabric.switch import Switch, Terminal
from diogenes.graphs.widths import PortBits

HOST = -1
"""The position of the host, just west of the first vertex. Its ports are its words."""


class End(NamedTuple):
    """A port of the vertex at a spine position."""

    position: int
    port: int


class Link(NamedTuple):
    """One-way links that leave the same end are one output with several listeners."""

    west: End
    east: End
    bits: Bits

    @property
    def span(self) -> int:
        return self.east.position - self.west.position


@dataclass(frozen=True)
class Program:
    """One graph as the fabric builds it.

    `vertices`, their `indices` in the graph and their control `codes` are in spine order, without
    the host. `host_links` start at HOST, and `host_names` has the name of each.
    """

    name: str
    vertices: tuple[str, ...]
    indices: tuple[int, ...]
    codes: tuple[int, ...]
    links: tuple[Link, ...]
    host_links: tuple[Link, ...] = ()
    host_names: tuple[str, ...] = ()


@dataclass(frozen=True)
class HostPort:
    """The low `bits` of a word of `host_tx` and `host_rx` are this slot at the line's west end."""

    page: int
    slot: int
    bits: Bits


class Word(NamedTuple):
    """`width` bits of a port of the switch, from bit `low`."""

    vector: str
    low: int
    width: int


class Bus(NamedTuple):
    """The wires of one bundle that run one way, and the switch's two ports for them."""

    page: int
    way: Way
    width: int

    @property
    def enters(self) -> str:
        return f"{'west' if self.way == 'eastward' else 'east'}{self.page}_in"

    @property
    def leaves(self) -> str:
        return f"{'east' if self.way == 'eastward' else 'west'}{self.page}_out"


@dataclass(frozen=True)
class Fabric:
    """`sites` sites from west to east. Code c selects `roles[c - 1]`, and code 0 bypasses.

    The scan chain enters site 0 at bit 0 of its code, climbs to the top bit and goes on east.
    Slots that leave an end of the line go nowhere, and those that enter carry 0 or a host port.
    `link_width` is the size of a word of `tx` and `rx`; a narrower port uses the low bits.
    """

    name: str
    sites: int
    ports: int
    link_width: int
    bundle_table: tuple[Bundle, ...]
    roles: tuple[Role, ...]
    programs: tuple[Program, ...]
    port_names: tuple[str, ...] | None = None
    host_ports: tuple[HostPort, ...] = ()

    @property
    def bundles(self) -> tuple[int, ...]:
        """The number of slots in each bundle."""
        return tuple(len(bundle.slots) for bundle in self.bundle_table)

    @property
    def spares(self) -> int:
        """The faults that every graph survives."""
        return self.sites - max(len(program.vertices) for program in self.programs)

    @cached_property
    def role_types(self) -> tuple[int, ...]:
        """The type of each role, numbered from 0 in order of appearance."""
        numbers: dict[object, int] = {}
        return tuple(numbers.setdefault(role.type, len(numbers)) for role in self.roles)

    @property
    def types(self) -> int:
        return max(self.role_types) + 1

    def types_of(self, graph: str) -> list[int]:
        """The type of each vertex of a graph, in spine order and without the host."""
        return [self.role_types[code - 1] for code in self.program(graph).codes]

    @property
    def type_bits(self) -> int:
        return (self.types - 1).bit_length()

    @property
    def control_bits(self) -> int:
        return len(self.roles).bit_length()

    def program(self, name: str | None = None) -> Program:
        """The graph of this name, or the first."""
        for program in self.programs:
            if name in (None, program.name):
                return program
        names = [program.name for program in self.programs]
        raise InputError(f"the fabric has no graph {name!r}", suggest(str(name), names))

    def port_name(self, port: int) -> str:
        return self.port_names[port] if self.port_names else str(port)

    @cached_property
    def port_bits(self) -> tuple[PortBits, ...]:
        """The low bits of each port's words that some role uses."""
        bits = [PortBits(0, 0)] * self.ports
        for tap in {tap for role in self.roles for tap in role.taps}:
            bits[tap.port] = PortBits(*map(max, bits[tap.port], (tap.tx, tap.rx)))
        return tuple(bits)

    @cached_property
    def is_uniform(self) -> bool:
        """Whether every link and slot carries a whole word, each way."""
        widths = {width for bundle in self.bundle_table for bits in bundle.slots for width in bits}
        widths.update(width for role in self.roles for t in role.taps for width in (t.tx, t.rx))
        return widths <= {self.link_width}

    @cached_property
    def buses(self) -> tuple[Bus, ...]:
        """A bundle of one-way links has no bus the other way."""
        return tuple(
            Bus(page, way, width)
            for page, bundle in enumerate(self.bundle_table)
            for way in WAYS
            if (width := bundle.offsets[way][-1])
        )

    def word(self, terminal: Terminal, direction: Literal["in", "out"]) -> Word:
        """The bits of the switch's ports that enter or leave it at this terminal."""
        side, page, number = terminal
        if side == "port":
            vector = "tx" if direction == "in" else "rx"
            return Word(vector, number * self.link_width, self.link_width)
        way = WAYS[(side == "west") != (direction == "in")]
        low, high = self.bundle_table[page].offsets[way][number : number + 2]
        return Word(f"{side}{page}_{direction}", low, high - low)

    @property
    def line_wires(self) -> int:
        """The wires of all bundles between two sites."""
        return sum(bus.width for bus in self.buses)

    @property
    def wires(self) -> int:
        """Those of all slots and ports along the line, both ways."""
        return self.sites * (self.line_wires + 2 * self.ports * self.link_width)

    @cached_property
    def switch(self) -> Switch:
        return Switch.serving(self.roles, self.bundle_table, self.ports, self.link_width)

    @property
    def multiplexers(self) -> int:
        """Two-input equivalents in one site."""
        return self.switch.area
