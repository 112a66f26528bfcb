"""What `<name>_array` must do, from the binding and the fabric's programs alone.

It is written apart from `attach.py` and `circuit/`, which make the array, and shares no code with
them.
"""

from collections.abc import Iterator, Mapping

from diogenes.common.errors import CheckError
from diogenes.fabric.model import Fabric, Program
from diogenes.pe.binding import Binding, LinkBit, Signal, SignalBit, Source, VertexConstant
from diogenes.pe.check.gates import FlatGates, Trace
from diogenes.pe.check.logic import Repairs, Value
from diogenes.pe.check.outer import Array, NetClaim, free_bit, net_of
from diogenes.pe.module import PinBit


def check_wiring(
    gates: FlatGates,
    fabric: Fabric,
    binding: Binding | None,
    self_repair: bool,
    idle: Mapping[str, int],
) -> None:
    """Raise CheckError at the first net that is wrong under some fault set."""
    array = Array(gates, fabric, binding, self_repair)
    held = {net: bool(idle[name]) for name in idle for net in gates.ports.get(name, ())}
    any_repair = Repairs(fabric.sites, fabric.sites)
    quiet = {**held, **gates.idle_state(any_repair, held)}
    for shifting in (False, True)[: 1 + self_repair]:
        shift = dict.fromkeys(array.controller.get("shift", ()), shifting)
        _check(Trace(gates, any_repair, quiet | shift), array.outer_claims(shifting), "")
    if not binding:
        return
    active = array.line["active"]
    for number, program in enumerate(fabric.programs):
        repairs = Repairs(fabric.sites, len(program.vertices))
        given = quiet | {net: repairs.when(site, -1) for site, net in enumerate(active)}
        given |= {
            net: bool(number >> n & 1) for n, net in enumerate(gates.ports.get("graph_select", ()))
        }
        sites = Sites(array, binding, program, number, repairs)
        of_graph = f" for the graph {program.name!r}" * (len(fabric.programs) > 1)
        _check(Trace(gates, repairs, given), sites.claims(), of_graph)
    bypassed = Trace(gates, any_repair, quiet | dict.fromkeys(active, False))
    _check(bypassed, sites.silence(), " while every site is bypassed")


def _check(trace: Trace, claims: Iterator[NetClaim], context: str) -> None:
    for net, value, what, details in claims:
        if net is None or not trace.repairs.same(trace.value(net), value):
            raise CheckError(f"{what.format(*details)} is not driven as it must be{context}")


class Sites:
    """The claims about the PEs under one graph: place p is at site p + k if k sites are skipped."""

    def __init__(
        self, array: Array, binding: Binding, program: Program, graph: int, repairs: Repairs
    ) -> None:
        self._array, self._binding, self._program = array, binding, program
        self._graph, self._repairs, fabric = graph, repairs, array.fabric
        self._port = {fabric.port_name(port): port for port in range(fabric.ports)}
        self._word_at = {name: self._words(signal) for name, signal in binding.signals.items()}

    def claims(self) -> Iterator[NetClaim]:
        array, module = self._array, self._binding.module
        inputs = [b for pin in module.pins.values() if pin.direction != "output" for b in pin.bits]
        for site, pins in enumerate(array.pes):
            for bit in inputs:
                sources = self._binding.inputs.get(bit, ())
                value = self._repairs.any_of(self._source(site, source) for source in sources)
                yield NetClaim(
                    net_of(pins, *bit),
                    value,
                    "bit {1} of {0!r} of the PE at site {2}",
                    (*bit, site),
                )
            for name, port in self._port.items():
                for number in range(array.fabric.port_bits[port].tx):
                    net = net_of(array.line, "tx", self._in_line(site, port, number))
                    value = self._sent(site, self._binding.outputs.get(LinkBit(name, number)))
                    yield NetClaim(
                        net, value, "bit {} of tx of port {!r} at site {}", (number, name, site)
                    )
        for signal in self._binding.signals.values():
            if signal.kind.endswith("output"):
                yield from self._output_claims(signal)

    def silence(self) -> Iterator[NetClaim]:
        for name, signal in self._binding.signals.items():
            for net in self._array.ports[name] if signal.kind == "vertex_output" else ():
                yield NetClaim(net, False, "the output {!r}", (name,))

    def _output_claims(self, signal: Signal) -> Iterator[NetClaim]:
        place_of = {word: place for place, word in self._word_at[signal.name].items()}
        for position, net in enumerate(self._array.ports[signal.name]):
            word, number = divmod(position, signal.width)
            source = self._binding.outputs.get(SignalBit(signal.name, number))
            if signal.kind == "site_output":
                value = self._sent(word, source)
            else:
                value = self._repairs.any_of(
                    self._at(place_of[word] + k, k, self._sent(place_of[word] + k, source))
                    for k in range(self._repairs.spares + 1 if word in place_of else 0)
                )
            yield NetClaim(net, value, "bit {} of word {} of {!r}", (number, word, signal.name))

    def _source(self, site: int, source: Source) -> Value:
        array, repairs = self._array, self._repairs
        if isinstance(source, str):
            return source == "one" or repairs.when(site, -1)
        if isinstance(source, LinkBit):
            if source.port not in self._port or source.number >= array.fabric.link_width:
                return False
            return free_bit(
                array.line, "rx", self._in_line(site, self._port[source.port], source.number)
            )
        vertices = self._program.vertices
        skips = range(max(site - len(vertices) + 1, 0), min(site, repairs.spares) + 1)
        if isinstance(source, VertexConstant):
            ones = source.ones[self._graph]
            return repairs.when(site, sum(1 << k for k in skips if vertices[site - k] in ones))
        name, width = source.signal, self._binding.signals[source.signal].width
        if self._binding.signals[name].kind != "vertex_input":
            return free_bit(array.ports, name, source.number)
        words = self._word_at[name]
        return repairs.any_of(
            self._at(site, k, free_bit(array.ports, name, words[site - k] * width + source.number))
            for k in skips
            if site - k in words
        )

    def _at(self, site: int, skipped: int, value: Value) -> Value:
        """The value if this site is active with so many unused sites to its west, and else 0."""
        return self._repairs.both(value, self._repairs.when(site, 1 << skipped))

    def _sent(self, site: int, bit: PinBit | None) -> Value:
        return bit is not None and free_bit(self._array.pes[site], *bit)

    def _in_line(self, site: int, port: int, number: int) -> int:
        return site * self._array.word + port * self._array.fabric.link_width + number

    def _words(self, signal: Signal) -> dict[int, int]:
        """The word of a side signal that belongs to each place on the spine."""
        program = self._program
        if signal.vertices is not None:
            place_of = {vertex: place for place, vertex in enumerate(program.vertices)}
            return {place_of[v]: word for word, v in enumerate(signal.vertices) if v in place_of}
        by_index = len(self._array.fabric.programs) == 1
        return dict(enumerate(program.indices if by_index else range(len(program.indices))))
