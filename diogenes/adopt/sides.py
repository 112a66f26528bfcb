"""The binding of an adopted PE: its links, and what its other nets become."""

import logging
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass

from diogenes.adopt.links import Links, Nets, find_links
from diogenes.adopt.netlist import Bit, Netlist, cell_bits
from diogenes.circuit.model import Direction, Use
from diogenes.graphs.graph import Graph
from diogenes.pe.binding import (
    ARRAY_NAMES,
    TEST_NAMES,
    Binding,
    LinkBit,
    Signal,
    SignalBit,
    SignalKind,
    Source,
    VertexConstant,
)
from diogenes.pe.module import PEModule, PinBit
from diogenes.rtl.names import is_identifier

_log = logging.getLogger(__name__)
# Test benches break a PE by the name site[k].site_pe_out, so no signal may displace those words.
_RESERVED = {*ARRAY_NAMES, *TEST_NAMES, "site", "pe_out", "site_pe_out"}
_Words = tuple[int, ...]
"""The vertices that have a word of a signal."""


@dataclass(frozen=True)
class SideWiring:
    """`joined` has the top's net on each bit of each of the array's signals."""

    graph: Graph
    binding: Binding
    joined: Mapping[str, Sequence[Bit]]


def wire_array(netlist: Netlist, module: PEModule) -> SideWiring:
    inputs, outputs = pin_nets(netlist, module, "input"), pin_nets(netlist, module, "output")
    shared = {bit: nets for bit, nets in inputs.items() if len(set(nets)) == 1}
    varied = {bit: nets for bit, nets in inputs.items() if bit not in shared}
    links = find_links(list(netlist.boxes), module.pins, varied, outputs)
    binder = _Binder(module, links)
    binder.warn_of_open_inputs(inputs)
    binder.bind_shared(pin_nets(netlist, module, "inout"), "supply")
    binder.bind_shared(shared, "broadcast")
    binder.bind_side_inputs(varied)
    read = {bit for cell in netlist.cells.values() for bit in cell_bits(cell, "input")}
    read |= {*netlist.port_bits("output"), *(n for nets in binder.joined.values() for n in nets)}
    binder.bind_side_outputs(outputs, read)
    sources = {bit: tuple(found) for bit, found in binder.sources.items()}
    fed_back = _fed_back(netlist, binder, outputs) if module.through else {}
    binding = Binding(module, binder.signals, sources, binder.sent, fed_back)
    return SideWiring(links.graph, binding, binder.joined)


def _fed_back(netlist: Netlist, binder: "_Binder", outputs: Nets) -> dict[str, frozenset[str]]:
    output_on = {net: bit.pin for bit, nets in outputs.items() for net in nets}
    signals: dict[str, set[str]] = defaultdict(set)
    for bit, sources in binder.sources.items():
        signals[bit.pin] |= {source.signal for source in sources if isinstance(source, SignalBit)}
    reached = {
        pin: netlist.fan_in(net for name in names for net in binder.joined[name])
        for pin, names in signals.items()
    }
    return {
        pin: frozenset(output_on[net] for net in nets if net in output_on)
        for pin, nets in reached.items()
    }


def pin_nets(netlist: Netlist, module: PEModule, direction: Direction) -> Nets:
    boxes = netlist.boxes.values()
    return {
        bit: nets
        for pin in module.pins.values()
        if pin.direction == direction
        for bit, nets in zip(
            pin.bits, zip(*(box[pin.name] for box in boxes), strict=True), strict=True
        )
    }


class _Binder:
    def __init__(self, module: PEModule, links: Links) -> None:
        self._module, self._links, self._names = module, links, links.graph.names
        self.signals: dict[str, Signal] = {}
        self.joined: dict[str, list[Bit]] = {}
        self.sources: dict[PinBit, list[Source]] = defaultdict(list)
        self.sent: dict[LinkBit | SignalBit, PinBit] = {}
        for name, port in links.ports.items():
            self.sent |= {LinkBit(name, number): bit for number, bit in enumerate(port.tx)}
            for number, fed in enumerate(port.rx):
                for bit in fed:
                    self.sources[bit].append(LinkBit(name, number))

    def warn_of_open_inputs(self, inputs: Nets) -> None:
        found: dict[str, dict[int, None]] = defaultdict(dict)
        for bit, nets in inputs.items():
            found[bit.pin] |= {v: None for v, net in enumerate(nets) if net in ("x", "z")}
        for pin, vertices in found.items():
            if vertices:
                others = f" and {len(vertices) - 1} more" if len(vertices) > 1 else ""
                path, first = self._module.pins[pin].path, self._names[min(vertices)]
                _log.warning("the input %s of %s%s is open or x; it gets 0", path, first, others)

    def bind_shared(self, shared: Nets, kind: SignalKind) -> None:
        """Those that are the same at every PE: a broadcast, a supply or a tie-off."""
        words: dict[PinBit, _Words] = {}
        for bit, (net, *_) in shared.items():
            if isinstance(net, int) or kind == "supply":
                words[bit] = (0,)
            elif net == "1":
                self.sources[bit].append("one")
        for bit, source in self._add_signals(kind, words, shared).items():
            self.sources[bit].append(source)

    def bind_side_inputs(self, inputs: Nets) -> None:
        words = {}
        for bit, nets in inputs.items():
            linked = self._links.received.get(bit, ())
            words[bit] = tuple(
                v for v, net in enumerate(nets) if isinstance(net, int) and v not in linked
            )
            if ones := frozenset(self._names[v] for v, net in enumerate(nets) if net == "1"):
                self.sources[bit].append(VertexConstant((ones,)))
        for bit, source in self._add_signals("vertex_input", words, inputs).items():
            self.sources[bit].append(source)

    def bind_side_outputs(self, outputs: Nets, read: Set[Bit]) -> None:
        words = {
            bit: tuple(v for v, net in enumerate(nets) if net in read)
            for bit, nets in outputs.items()
        }
        brought = self._add_signals("vertex_output", words, outputs)
        self.sent |= {target: bit for bit, target in brought.items()}

    def _add_signals(
        self, kind: SignalKind, words: Mapping[PinBit, _Words], nets: Nets
    ) -> dict[PinBit, SignalBit]:
        """One signal for those bits of a pin that the same vertices need."""
        groups = defaultdict(list)
        for bit, vertices in words.items():
            if vertices:
                groups[bit.pin, vertices].append(bit)
        found: dict[PinBit, SignalBit] = {}
        for (pin, vertices), bits in groups.items():
            word = re.sub(r"\W", "_", pin, flags=re.ASCII)
            wanted = word if is_identifier(word) and word not in _RESERVED else f"pe_{word}"
            names = (wanted, *(f"{wanted}_{k}" for k in range(2, len(self.signals) + 3)))
            name = next(name for name in names if name not in self.signals)
            named = tuple(self._names[v] for v in vertices) if "vertex" in kind else None
            use = "supply" if kind == "supply" else self._use(bits)
            self.signals[name] = Signal(name, kind, len(bits), named, use)
            self.joined[name] = [nets[bit][v] for v in vertices for bit in bits]
            found |= {bit: SignalBit(name, number) for number, bit in enumerate(bits)}
        return found

    def _use(self, bits: Sequence[PinBit]) -> Use:
        if all(bit in self._module.resets for bit in bits):
            return "reset"
        return "clock" if self._module.clocks.issuperset(bits) else "signal"
