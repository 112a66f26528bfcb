"""`<name>_array` as parts and nets. Verilog, gates, layout, timing and `verify` all read this.

    head parts | site 0              | site 1              | ...
               | site parts, PE      | site parts, PE      |
               | ---------------- the fabric ------------- |

Every site has the same parts, wired alike, and the array has no logic outside its parts.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from diogenes.fabric.model import Fabric

Direction = Literal["input", "output", "inout"]
Reach = Literal["shared", "site", "eastward", "westward"]
Use = Literal["signal", "clock", "reset", "supply"]
SITE_PINS = ("tx", "rx", "active")


@dataclass(frozen=True)
class Net:
    """`width` bits, which `reach` makes one of three things.

    shared      One word for the whole array. A port, the fabric or a head part drives it.
    site        A word for each site. A site part sees its own; a port sees them all, site 0
                lowest, as does a head part if the net is an input port.
    eastward,   A chain with a word in each gap between sites. A site part's input reads the gap
    westward    upstream, and its output drives the gap downstream. Head parts meet the gap west
                of site 0. A gap that nothing drives holds 0.

    `port` makes the net a port of the array. A port of `site` reach may give `words`: for each
    site, the word of the port that it meets, or None, where an input reads 0. `values` makes a
    `site` net a constant for each site.
    """

    name: str
    width: int = 1
    reach: Reach = "shared"
    port: Direction | None = None
    words: tuple[int | None, ...] | None = None
    values: tuple[int, ...] | None = None
    use: Use = "signal"
    comment: str = ""

    @property
    def bits(self) -> tuple["NetBit", ...]:
        return tuple(NetBit(self.name, number) for number in range(self.width))

    def port_words(self, sites: int) -> int:
        """How many words it has as a port."""
        if self.words is None:
            return sites if self.reach == "site" else 1
        return sum(word is not None for word in self.words)


class NetBit(NamedTuple):
    """One bit of a net's word. Without a net, `number` is the constant 0 or 1."""

    net: str | None
    number: int


LOW, HIGH = NetBit(None, 0), NetBit(None, 1)


class Pin(NamedTuple):
    """A port of a part, and its bits, lowest first. Each bit of an output has a net of its own.

    The PE's pins have `names`: what a hard macro calls each bit, as `d[1]` for bit 0 of `[2:1] d`.
    """

    direction: Direction
    bits: tuple[NetBit, ...]
    names: tuple[str, ...] = ()


def reading(net: Net) -> Pin:
    return Pin("input", net.bits)


def driving(net: Net) -> Pin:
    return Pin("output", net.bits)


@dataclass(frozen=True)
class Part:
    """An instance of a Verilog module. `files` define it, in reading order, by path below rtl/.

    The fabric has none here: its files are those of fabric.f.
    """

    instance: str
    module: str
    pins: Mapping[str, Pin]
    files: Mapping[str, str | bytes]
    parameters: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Circuit:
    """`line` is `<name>_fabric`. `head` parts stand once, and `site` parts and `pe` at every site.

    The SITE_PINS of `line` give one site's word, which may mix `site` nets and constants.
    All but the PE are synthesizable Verilog-2005, with no parameters, latches or tri-states.
    """

    fabric: Fabric
    nets: Mapping[str, Net]
    line: Part
    head: tuple[Part, ...] = ()
    site: tuple[Part, ...] = ()
    pe: Part | None = None

    @property
    def parts(self) -> tuple[Part, ...]:
        return (self.line, *self.head, *self.site, *([self.pe] if self.pe else []))

    @property
    def ports(self) -> tuple[Net, ...]:
        """In the order of the module's header, which users may connect by position."""
        first = {*self.line.pins, "graph_select"}
        ports = (net for net in self.nets.values() if net.port)
        return tuple(sorted(ports, key=lambda net: (net.name in SITE_PINS, net.name not in first)))

    def part(self, instance: str) -> Part:
        return next(part for part in self.parts if part.instance == instance)
