"""The graph of a top: its nets from PE to PE, gathered into links between named ports.

A *wire* joins one output bit of the PE to one input bit, and runs between some pairs of PEs. Wires
that run between the same pairs make a *channel*, so all that passes from a PE to its neighbour
travels together. A channel is split where only some of its bits are also used elsewhere; those can
then share one port, and one slot, with their other uses. Two channels that run between the same
pairs, in opposite directions, make links that go both ways, unless an output of theirs feeds
several neighbours: only one-way links may leave one port together.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from diogenes.adopt.netlist import Bit
from diogenes.circuit.edit import free_name
from diogenes.common.arrays import ints
from diogenes.common.limits import MAX_LINK_WIDTH
from diogenes.graphs.graph import Graph, Ports
from diogenes.pe.module import PEPin, PinBit

Nets = Mapping[PinBit, Sequence[Bit]]
"""For each bit of the PE's pins, its net at each vertex."""
_Pairs = tuple[tuple[int, int], ...]
_NAMED_SIGNALS = 3


class LinkPort(NamedTuple):
    """The PE's output behind each bit that is sent, and the inputs that each received bit feeds."""

    tx: tuple[PinBit, ...]
    rx: tuple[tuple[PinBit, ...], ...]


@dataclass(frozen=True)
class Links:
    """`received` has, for each input bit of the PE, the vertices at which a link brings it."""

    graph: Graph
    ports: Mapping[str, LinkPort]
    received: Mapping[PinBit, frozenset[int]]


class _Channel(NamedTuple):
    """`pairs` are the vertices that send and receive."""

    pairs: _Pairs
    tx: tuple[PinBit, ...]
    rx: tuple[tuple[PinBit, ...], ...]


def find_links(
    names: Sequence[str], pins: Mapping[str, PEPin], inputs: Nets, outputs: Nets
) -> Links:
    wires = _wires(inputs, outputs)
    ports: dict[LinkPort, int] = {}
    rows = []
    for pairs, here, there in _joined_ports(list(_channels(wires))):
        ends = [ports.setdefault(port, len(ports)) for port in (here, there)]
        rows += [(*pair, *ends, len(here.tx), len(there.tx)) for pair in pairs]
    named: dict[str, LinkPort] = {}
    for port in ports:
        named[free_name(_port_name(port, pins), named)] = port
    table = ints(sorted(rows)).reshape(-1, 3, 2)
    edges, port_numbers, bits = (table[:, column].copy() for column in range(3))
    graph = Graph(tuple(names), edges, Ports(tuple(named), port_numbers), bits=bits)
    received: dict[PinBit, frozenset[int]] = defaultdict(frozenset)
    for (_, target), pairs in wires.items():
        received[target] |= {receiver for _, receiver in pairs}
    return Links(graph if rows else Graph(graph.names, edges), named, dict(received))


def _wires(inputs: Nets, outputs: Nets) -> dict[tuple[PinBit, PinBit], _Pairs]:
    """A net that returns to its own PE is no link, since it need not leave the site."""
    senders = {net: (v, bit) for bit, nets in outputs.items() for v, net in enumerate(nets)}
    wires = defaultdict(list)
    for target, nets in inputs.items():
        for receiver, net in enumerate(nets):
            if net in senders and senders[net][0] != receiver:
                sender, source = senders[net]
                wires[source, target].append((sender, receiver))
    place = {bit: number for number, bit in enumerate((*outputs, *inputs))}
    order = sorted(wires, key=lambda wire: (place[wire[0]], place[wire[1]]))
    return {wire: tuple(sorted(wires[wire])) for wire in order}


def _channels(wires: Mapping[tuple[PinBit, PinBit], _Pairs]) -> Iterator[_Channel]:
    routes = {pairs: number for number, pairs in enumerate(dict.fromkeys(wires.values()))}
    uses: dict[PinBit, frozenset[int]] = defaultdict(frozenset)
    for wire, pairs in wires.items():
        for bit in wire:
            uses[bit] |= {routes[pairs]}
    groups: dict[tuple[_Pairs, object], dict[PinBit, list[PinBit]]] = defaultdict(dict)
    for (source, target), pairs in wires.items():
        groups[pairs, (uses[source], uses[target])].setdefault(source, []).append(target)
    for (pairs, _), fed in groups.items():
        tx, rx = tuple(fed), tuple(map(tuple, fed.values()))
        for low in range(0, len(tx), MAX_LINK_WIDTH):
            yield _Channel(pairs, tx[low : low + MAX_LINK_WIDTH], rx[low : low + MAX_LINK_WIDTH])


def _joined_ports(channels: Sequence[_Channel]) -> Iterator[tuple[_Pairs, LinkPort, LinkPort]]:
    """Pairs of vertices, and the port at the first and at the second of each."""
    listeners = Counter((channel.tx, sender) for channel in channels for sender, _ in channel.pairs)
    unanswered: dict[_Pairs, list[_Channel]] = defaultdict(list)
    one_way = []
    for channel in channels:
        opposite = tuple(sorted((v, u) for u, v in channel.pairs))
        if any(listeners[channel.tx, sender] > 1 for sender, _ in channel.pairs):
            one_way.append(channel)
        elif opposite != channel.pairs and unanswered[opposite]:
            first = unanswered[opposite].pop(0)
            yield first.pairs, LinkPort(first.tx, channel.rx), LinkPort(channel.tx, first.rx)
        else:
            unanswered[channel.pairs].append(channel)
    for channel in (*one_way, *(channel for rest in unanswered.values() for channel in rest)):
        yield channel.pairs, LinkPort(channel.tx, ()), LinkPort((), channel.rx)


def _port_name(port: LinkPort, pins: Mapping[str, PEPin]) -> str:
    """As `data+valid+ready`, after the PE's signals."""
    signals = []
    bits = (*port.tx, *(fed[0] for fed in port.rx))
    for name, used in groupby(bits, key=lambda bit: bit.pin):
        numbers, pin = [bit.number for bit in used], pins[name]
        low, high = min(numbers), max(numbers)
        part = f"[{high}:{low}]" if low < high else f"[{low}]"
        signals.append(pin.path + (part if len(numbers) < pin.width else ""))
    more = len(signals) > _NAMED_SIGNALS
    return "+".join(signals[:_NAMED_SIGNALS]) + ("+..." if more else "")
