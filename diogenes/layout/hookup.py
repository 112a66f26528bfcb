"""The circuit's nets, sorted by where the layout must bring them."""

from dataclasses import dataclass
from functools import cached_property

from diogenes.circuit.model import SITE_PINS, Circuit, Net, NetBit, Part
from diogenes.common.errors import InputError
from diogenes.layout.cells.comb import Feed
from diogenes.rtl.modules import Bit

CONSTANTS: tuple[Bit, Bit] = ("zero", 0), ("one", 0)


def bit_label(bit: NetBit) -> str:
    return f"{bit.net}_{bit.number}"


def _bits_of(parts: tuple[Part, ...]) -> dict[NetBit, None]:
    return {
        bit: None for part in parts for pin in part.pins.values() for bit in pin.bits if bit.net
    }


@dataclass(frozen=True)
class Hookup:
    """In a dock and in the head, each bit of a net is a wire of its own."""

    circuit: Circuit

    def net(self, bit: NetBit) -> Net:
        return self.circuit.nets[bit.net or ""]

    @cached_property
    def risers(self) -> dict[Bit, NetBit]:
        pins = self.circuit.line.pins
        return {(port, n): bit for port in SITE_PINS for n, bit in enumerate(pins[port].bits)}

    @cached_property
    def sides(self) -> dict[Bit, NetBit]:
        """What is on the fabric's other pins."""
        pins = self.circuit.line.pins.items()
        return {
            (p, n): bit for p, pin in pins if p not in SITE_PINS for n, bit in enumerate(pin.bits)
        }

    @cached_property
    def at_site(self) -> list[NetBit]:
        """The bits that a site reads or drives, or that are its pins."""
        circuit = self.circuit
        bits = _bits_of((*circuit.site, *filter(None, [circuit.pe])))
        bits |= dict.fromkeys(bit for bit in self.risers.values() if bit.net)
        headed = {bit.net for bit in _bits_of(circuit.head) if self.net(bit).reach == "site"}
        if both := sorted(str(bit.net) for bit in bits if bit.net in headed):
            cause = f"{both[0]} would need a wire from every site to the head of the array"
            raise InputError(cause, "use the generic technology")
        ports = (net for net in circuit.ports if net.reach == "site" and net.name not in headed)
        return list(bits | dict.fromkeys(bit for net in ports for bit in net.bits))

    @cached_property
    def feeds(self) -> dict[NetBit, Feed]:
        """The shared bits that the sites read."""
        shared = (bit for bit in self.at_site if self.net(bit).reach == "shared")
        return {
            b: Feed(bit_label(b), self.net(b).use == "clock")
            for b in shared
            if self.net(b).use != "supply"
        }

    @cached_property
    def chains(self) -> dict[NetBit, Feed]:
        nets = (net for net in self.circuit.nets.values() if net.reach in ("eastward", "westward"))
        return {bit: Feed(bit_label(bit), False) for net in nets for bit in net.bits}

    @cached_property
    def site_pins(self) -> list[NetBit]:
        """The bits of each site that are pins of the array."""
        return [b for b in self.at_site if self.net(b).reach == "site" and self.net(b).port]

    @cached_property
    def at_outline(self) -> list[NetBit]:
        """Those of them that lie over the pins of a PE which the user puts there."""
        return [] if self.circuit.pe else [b for b in self.site_pins if b.net in SITE_PINS]

    @cached_property
    def outer(self) -> dict[NetBit, Bit]:
        """The others, which are wired to the boundary, each with the dock's port for that wire."""
        others = (bit for bit in self.site_pins if self.circuit.pe or bit.net not in SITE_PINS)
        return {bit: (f"{bit_label(bit)}_outlet", 0) for bit in others}

    @cached_property
    def tied(self) -> list[NetBit]:
        """The bits that are a constant at some sites."""
        nets = [(bit, self.net(bit)) for bit in self.at_site]
        return [
            b
            for b, net in nets
            if net.values or (net.port == "input" and None in (net.words or ()))
        ]

    @property
    def has_dock(self) -> bool:
        return bool(self.circuit.pe or self.circuit.site)

    @property
    def has_head(self) -> bool:
        return bool(self.circuit.head or self.feeds or self.chains)

    @cached_property
    def reads_scan(self) -> bool:
        """Whether the end of the scan chain must be brought back to the head."""
        bit = self.sides["cfg_out", 0]
        return bit in _bits_of(self.circuit.head) or bit in self.feeds

    def in_dock(self, bit: NetBit, driving: bool = False) -> Bit:
        if not bit.net:
            return CONSTANTS[bit.number]
        if bit in self.chains:
            return self.chains[bit].port("on" if driving else "in")
        return self.feeds[bit].port("tap") if bit in self.feeds else (bit_label(bit), 0)

    def tie_port(self, bit: NetBit) -> Bit:
        return self.outer.get(bit) or self.in_dock(bit)

    def in_array(self, bit: NetBit, site: int) -> Bit:
        """The array's net for a bit of one site, between its switch, dock and PE."""
        if not bit.net:
            return _constant(bit.number, site)
        if bit in self.feeds:
            return self.feeds[bit].net("tap", site)
        net = self.net(bit)
        if net.values:
            return _constant(net.values[site] >> bit.number & 1, site)
        if bit in self.outer:
            return f"{net.name}_docked", site * net.width + bit.number
        return self.at_pin(bit, site)

    def at_pin(self, bit: NetBit, site: int) -> Bit:
        """The array's port for it, or what stands for that at a site which has none."""
        net = self.net(bit)
        if (word := net.words[site] if net.words else site) is not None:
            return net.name, word * net.width + bit.number
        if net.port == "input":
            return _constant(0, site)
        return f"{net.name}_idle", site * net.width + bit.number


def _constant(value: int, site: int) -> Bit:
    return f"site_{CONSTANTS[value][0]}", site
