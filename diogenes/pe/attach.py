"""Puts a PE at every site of a circuit, joined as its binding says."""

from collections.abc import Sequence
from dataclasses import replace

from diogenes.circuit.build import LINE
from diogenes.circuit.edit import extended, free_name, rewired
from diogenes.circuit.model import HIGH, LOW, Circuit, Net, NetBit, Part, Pin
from diogenes.circuit.side import Gather, Merge, SideLane, SidePlan, with_side_part
from diogenes.common.resources import Templates
from diogenes.fabric.model import Fabric
from diogenes.pe.binding import Binding, LinkBit, Signal, SignalBit, Source, VertexConstant
from diogenes.pe.loops import with_waiver
from diogenes.pe.module import PEPin, PinBit

PE = "pe_i"


def with_pe(circuit: Circuit, binding: Binding, templates: Templates) -> Circuit:
    """`tx` and `rx` cease to be ports, and the binding's signals become ports."""
    fabric, module = circuit.fabric, binding.module
    nets = {name: net for name, net in circuit.nets.items() if name != "tx"}
    nets["rx"] = replace(nets["rx"], port=None)
    ports = [_port(signal, fabric) for signal in binding.signals.values()]
    wiring = _Wiring(extended(replace(circuit, nets=nets), ports), binding)
    pins = {name: wiring.pin(pin) for name, pin in module.pins.items()}

    def sent(bit: LinkBit | SignalBit) -> NetBit:
        source = binding.outputs.get(bit)
        return pins[source.pin].bits[source.number] if source else LOW

    gathers = [
        Gather(bit, sent(SignalBit(net.name, bit.number)))
        for net in ports
        if binding.signals[net.name].kind == "vertex_output"
        for bit in net.bits
    ]
    lanes = wiring.lanes()
    circuit = replace(
        wiring.circuit, pe=Part(PE, module.name, pins, module.files, module.parameters)
    )
    circuit = rewired(circuit, LINE, {"tx": map(sent, wiring.word)})
    circuit = with_side_part(circuit, SidePlan(lanes, wiring.merges, gathers), templates)
    return with_waiver(circuit, binding, templates)


def _port(signal: Signal, fabric: Fabric) -> Net:
    net = Net(signal.name, signal.width, "site", "output", use=signal.use)
    if signal.kind == "supply":
        return replace(net, reach="shared", port="inout", use="supply", comment="to every PE")
    if signal.kind == "broadcast":
        return replace(net, reach="shared", port="input", comment="to every PE")
    if signal.kind == "site_output":
        return replace(net, comment="from each site")
    net = replace(net, words=_words(signal, fabric), comment="by vertex")
    return replace(net, port="input") if signal.kind == "vertex_input" else net


def _words(signal: Signal, fabric: Fabric) -> tuple[int | None, ...]:
    """The word of a side signal at each place on the spine."""
    first, *others = fabric.programs
    words: Sequence[int | None] = first.indices
    if signal.vertices is not None:
        word_of = {vertex: word for word, vertex in enumerate(signal.vertices)}
        words = [word_of.get(vertex) for vertex in first.vertices]
    elif others:
        words = range(fabric.sites - fabric.spares)
    return (*words, *[None] * (fabric.sites - len(words)))


class _Wiring:
    """Finds the net of each bit of the PE, and notes what the side part must do for it."""

    def __init__(self, circuit: Circuit, binding: Binding) -> None:
        self.circuit, self._binding, fabric = circuit, binding, circuit.fabric
        self.word = [
            LinkBit(fabric.port_name(port), bit)
            for port in range(fabric.ports)
            for bit in range(fabric.link_width)
        ]
        self._lanes: dict[tuple[Source, ...], int] = {}
        self._received = dict(zip(self.word, circuit.nets["rx"].bits, strict=True))
        self._nets = {
            source: NetBit(bit.signal, bit.number)
            for bit, source in binding.outputs.items()
            if isinstance(bit, SignalBit) and binding.signals[bit.signal].kind == "site_output"
        }
        pins = binding.module.pins.values()
        outputs = [bit for pin in pins if pin.direction == "output" for bit in pin.bits]
        inputs = [bit for pin in pins if pin.direction != "output" for bit in pin.bits]
        self._nets |= {bit: net for bit in inputs if (net := self._only_source(bit))}
        self._own_net("pe_out", outputs)
        self.merges = [self._merge(bit) for bit in self._own_net("pe_in", inputs)]

    def pin(self, pin: PEPin) -> Pin:
        return Pin(pin.direction, tuple(self._nets[bit] for bit in pin.bits), pin.bit_names)

    def _own_net(self, name: str, bits: list[PinBit]) -> list[PinBit]:
        """Put those bits that have no net yet on a new one, and return them."""
        rest = [bit for bit in bits if bit not in self._nets]
        self._nets |= zip(rest, self._add(name, len(rest)), strict=True)
        return rest

    def lanes(self) -> list[SideLane]:
        """Also adds a table of the constants for each graph."""
        constants = [[s for s in lane if isinstance(s, VertexConstant)] for lane in self._lanes]
        columns = [column for column in constants if column]
        tables = [self._table(graph, columns) for graph in range(len(self.circuit.fabric.programs))]
        bits = zip(*tables, strict=True)
        return [
            SideLane(
                tuple(NetBit(s.signal, s.number) for s in lane if isinstance(s, SignalBit)),
                next(bits) if column else (),
            )
            for lane, column in zip(self._lanes, constants, strict=True)
        ]

    def _table(self, graph: int, columns: list[list[VertexConstant]]) -> tuple[NetBit, ...]:
        fabric = self.circuit.fabric
        values = [0] * fabric.sites
        for place, vertex in enumerate(fabric.programs[graph].vertices):
            for number, column in enumerate(columns):
                values[place] |= any(vertex in part.ones[graph] for part in column) << number
        return self._add(f"constants{graph}", len(columns), tuple(values))

    def _add(
        self, name: str, width: int, values: tuple[int, ...] | None = None
    ) -> tuple[NetBit, ...]:
        net = Net(free_name(name, self.circuit.nets), width, "site", values=values)
        self.circuit = extended(self.circuit, [net] if width else [])
        return net.bits

    def _only_source(self, bit: PinBit) -> NetBit | None:
        """The net of an input bit that needs no logic."""
        direct, by_vertex = self._sources(bit)
        return None if by_vertex or len(direct) > 1 else direct[0] if direct else LOW

    def _merge(self, bit: PinBit) -> Merge:
        direct, by_vertex = self._sources(bit)
        lane = self._lanes.setdefault(by_vertex, len(self._lanes)) if by_vertex else None
        return Merge(self._nets[bit], direct, lane)

    def _sources(self, bit: PinBit) -> tuple[tuple[NetBit, ...], tuple[Source, ...]]:
        """Those that the site has at hand, and those that must follow the vertex."""
        direct, by_vertex = [], list[Source]()
        for source in self._binding.inputs.get(bit, ()):
            if isinstance(source, str):
                direct.append(HIGH if source == "one" else NetBit("active", 0))
            elif isinstance(source, LinkBit):
                direct += [self._received[source]] if source in self._received else []
            elif (
                isinstance(source, SignalBit)
                and self._binding.signals[source.signal].kind != "vertex_input"
            ):
                direct.append(NetBit(source.signal, source.number))
            else:
                by_vertex.append(source)
        return tuple(direct), tuple(by_vertex)
