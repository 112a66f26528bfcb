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


@dataclass(frozen=True)
class Net:
    """`width` bits, which `reach` makes one of three things.

    shared      One word for the whole array. A port, the fabric or a head part drives it.
    site        A word for each site. A site part sees its own; a port or the fabric sees them
                all, site 0 lowest, as does a head part if the net is an input port.
    eastward,   A chain with a word in each gap between sites. A site part's input reads the gap
    westward    upstream, and its output drives the gap downstream. Head parts meet the gap west
                of site 0. A gap that nothing drives holds 0.

    `port` makes the net a port of the array. A port of `site` reach may have only the first
    `words` words; the inputs beyond read 0. `values` makes a `site` net a constant for each site.
    """

    name: str
    width: int = 1
    reach: Reach = "shared"
    port: Direction | None = None
    words: int | None = None
    values: tuple[int, ...] | None = None
    use: Literal["signal", "clock", "reset", "supply"] = "signal"
    comment: str = ""


class NetBit(NamedTuple):
    """One bit of a net's word. Without a net, `number` is the constant 0 or 1."""

    net: str | None
    number: int


LOW, HIGH = NetBit(None, 0), NetBit(None, 1)


class Pin(NamedTuple):
    """A port of a part, and its bits, lowest first. An output that nothing reads has none."""

    direction: Direction
    bits: tuple[NetBit, ...]


@dataclass(frozen=True)
class Part:
    """An instance of a Verilog module. `files` define it, in reading order, by path below rtl/."""

    instance: str
    module: str
    pins: Mapping[str, Pin]
    files: Mapping[str, str | bytes]
    parameters: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Circuit:
    """`line` is `<name>_fabric`. `head` parts stand once, and `site` parts and `pe` at every site.

    All but the PE are synthesizable Verilog-2005, with no parameters, latches or tri-states.
    """

    fabric: Fabric
    nets: Mapping[str, Net]
    line: Part
    head: tuple[Part, ...] = ()
    site: tuple[Part, ...] = ()
    pe: Part | None = None
