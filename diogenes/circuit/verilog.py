"""`<name>_array.v` and its file list, from the circuit alone.

Each site has wires of its own for its words and chains. One vector for a whole chain would be a
loop to Verilator, and would wake every site at each change in Icarus.
"""

from collections.abc import Iterable, Iterator, Mapping

from diogenes.circuit.edit import free_name
from diogenes.circuit.model import LOW, SITE_PINS, Circuit, Direction, Net, NetBit, Part
from diogenes.common.outputs import Files
from diogenes.common.resources import Templates
from diogenes.rtl.names import comment, escaped


def array_files(circuit: Circuit, templates: Templates) -> Files:
    """The array's module, the files of its parts, and array.f."""
    text = templates.render(
        "rtl/array.v.j2",
        circuit=circuit,
        fabric=circuit.fabric,
        wires=_Wires(circuit),
        comment=comment,
        escaped=escaped,
    )
    files = {name: content for part in circuit.parts for name, content in part.files.items()}
    files[f"{circuit.fabric.name}_array.v"] = text
    # A user's template may do a part's job itself, and a lint would take that part for a top.
    idle = {n for p in (*circuit.head, *circuit.site) if p.module not in text for n in p.files}
    files["array.f"] = "".join(f"{name}\n" for name in listed_files(circuit) if name not in idle)
    return {f"rtl/{name}": content for name, content in files.items()}


def listed_files(circuit: Circuit) -> list[str]:
    """In reading order. The PE's come last, so that its macros cannot touch ours."""
    switch, fabric, array = (f"{circuit.fabric.name}_{m}.v" for m in ("switch", "fabric", "array"))
    parts = [name for part in (*circuit.head, *circuit.site) for name in part.files]
    pe = circuit.pe.files if circuit.pe else ()
    return list(dict.fromkeys((switch, fabric, *parts, array, *pe)))


def concatenation(bits: Iterable[NetBit], widths: Mapping[str, int] | None = None) -> str:
    """Bits of wires, lowest first, as Verilog. A whole wire of a known width stands by its name."""
    runs: list[tuple[NetBit, int]] = []
    for bit in bits:
        if runs and bit == (runs[-1][0].net, runs[-1][0].number + (runs[-1][1] if bit.net else 0)):
            runs[-1] = runs[-1][0], runs[-1][1] + 1
        else:
            runs.append((bit, 1))
    terms = [_run(first, length, widths or {}) for first, length in reversed(runs)]
    return f"{{{', '.join(terms)}}}" if len(terms) > 1 else "".join(terms)


def _run(first: NetBit, length: int, widths: Mapping[str, int]) -> str:
    wire, low = first
    if wire is None:
        return f"{{{length}{{1'b1}}}}" if low and length > 1 else f"{length}'d{low}"
    if length == widths.get(wire):
        return wire
    return f"{wire}[{low + length - 1}:{low}]" if length > 1 else f"{wire}[{low}]"


class _Wires:
    """The Verilog wires of the circuit's nets, and the text that joins a pin to them."""

    def __init__(self, circuit: Circuit) -> None:
        self._circuit, self._nets = circuit, circuit.nets
        self._taken = {*circuit.nets, *(part.instance for part in circuit.parts)}
        self._names: dict[str, str] = {}
        self.shared, self.words, self.chains = (
            [net for net in circuit.nets.values() if net.reach in reaches]
            for reaches in (("shared",), ("site",), ("eastward", "westward"))
        )
        self.at_head = {b.net for part in circuit.head for p in part.pins.values() for b in p.bits}
        self.line_words = {pin: circuit.line.pins[pin].bits for pin in SITE_PINS}
        # The fabric's pins that are just the net of their name; the others are mixtures.
        self.plain = [
            pin
            for pin, bits in self.line_words.items()
            if pin in self._nets and bits == self._nets[pin].bits
        ]
        self.mixed = [pin for pin in SITE_PINS if pin not in self.plain]
        self.has_sites = bool(circuit.pe or circuit.site or self.mixed)

    @property
    def sliced(self) -> Iterator[tuple[str, int, str]]:
        """Each vector with a word for many sites, its width, and its direction at the sites."""
        sites = self._circuit.fabric.sites
        for pin, bits in self.line_words.items() if self.has_sites else ():
            if pin in self.mixed or self._nets[pin].port != "input":
                yield self.line_vector(pin), sites * len(bits), "output" if pin == "tx" else "input"
        for net in self.words if self.has_sites else ():
            if net.port and (net.name not in self.plain or net.port == "input"):
                yield net.name, net.port_words(sites) * net.width, net.port

    def name(self, wanted: str) -> str:
        """The same name each time, and one that no net has."""
        if wanted not in self._names:
            self._names[wanted] = free_name(wanted, self._taken)
            self._taken.add(self._names[wanted])
        return self._names[wanted]

    def line_vector(self, pin: str) -> str:
        if pin in self.plain:
            return pin
        return self.name(f"line_{pin}" if pin in self._nets else pin)

    def line_word(self, pin: str) -> str:
        return self.name(f"site_{self.line_vector(pin)}")

    def connections(self, part: Part, at_site: bool) -> Iterator[tuple[str, str]]:
        for name, pin in part.pins.items():
            if part is self._circuit.line and name in SITE_PINS:
                yield name, self.line_vector(name)
            else:
                yield name, self.expression(pin.bits, pin.direction, at_site)

    def expression(self, bits: Iterable[NetBit], direction: Direction, at_site: bool) -> str:
        bits = tuple(bits)
        nets = [self._nets[name] for name in dict.fromkeys(bit.net for bit in bits) if name]
        wire = {net.name: self._wire(net, direction) if at_site else net.name for net in nets}
        return concatenation(
            (NetBit(net and wire[net], number) for net, number in bits),
            {wire[net.name]: net.width for net in nets},
        )

    def west_end(self, chain: Net) -> str:
        """What enters an eastward chain: the bits that head parts drive, and 0."""
        pins = (pin for part in self._circuit.head for pin in part.pins.values())
        driven = {bit for pin in pins if pin.direction == "output" for bit in pin.bits}
        return self.expression(
            (bit if bit in driven else LOW for bit in chain.bits), "input", False
        )

    def _wire(self, net: Net, direction: Direction) -> str:
        """The wire by which a part at a site meets the net."""
        if net.reach == "shared":
            return net.name
        if net.reach == "site":
            return self.name(f"site_{net.name}")
        return self.name(f"{net.name}_{'out' if direction == 'output' else 'in'}")
