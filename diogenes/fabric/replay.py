"""The fabric's checker: send every signal along the line, and see where it arrives."""

from collections import Counter
from collections.abc import Mapping
from itertools import accumulate

import numpy as np

from diogenes.book.embedding import Embedding
from diogenes.common.arrays import Ints
from diogenes.common.errors import CheckError
from diogenes.fabric.bundle import WAYS, Role, Way
from diogenes.fabric.contract import Promise, promises
from diogenes.fabric.model import HOST, End, Fabric, Program
from diogenes.fabric.switch import Terminal

_ZERO, _ANYTHING = -1, -2
_NamedEnd = tuple[str | None, str, int]  # the vertex, its port, and the bits that it sends


def check_fabric(fabric: Fabric, embeddings: Mapping[str, Embedding]) -> None:
    """Raise CheckError unless each program's codes build exactly the graph of its embedding."""
    check_programs(fabric)
    for program in fabric.programs:
        embedding = embeddings[program.name]
        if _named_links(fabric, program) != _wanted_links(embedding, fabric.link_width):
            raise CheckError(f"the links of {program.name!r} are not the edges of its embedding")
        spine = [embedding.graph.names[v] for v in embedding.spine if v != embedding.graph.host]
        if list(program.vertices) != spine:
            raise CheckError(f"the vertices of {program.name!r} are not its embedding's spine")


def check_programs(fabric: Fabric) -> None:
    """Raise CheckError unless each program's codes make its links, bit for bit, and no others."""
    _check_host_ports(fabric)
    for code, role in enumerate(fabric.roles, start=1):
        _check_role(fabric, role, f"code {code}")
    promised = [promises(fabric, role) for role in fabric.roles]
    links = [link for p in fabric.programs for link in (*p.links, *p.host_links)]
    # Between two of these bits, every bit takes the same path.
    bits = {0, *(width for link in links for width in link.bits)}
    bits |= {width for port in fabric.host_ports for width in port.bits}
    bits |= {edge for role in promised for p in role for edge in (p.bits.start, p.bits.stop)}
    if max(bits) > fabric.link_width:
        raise CheckError("a link is wider than link_width")
    for bit in sorted(bits - {fabric.link_width}):
        for way in WAYS:
            wire = _OneWire(fabric, promised, way, bit)
            for program in fabric.programs:
                wire.check(program)


def _check_host_ports(fabric: Fabric) -> None:
    taken = Counter((port.page, port.slot) for port in fabric.host_ports)
    for word, port in enumerate(fabric.host_ports):
        slots = fabric.bundle_table[port.page].slots
        if port.slot >= len(slots) or taken[port.page, port.slot] > 1:
            raise CheckError(f"host port {word} is not on a slot of its own")
        if any(used > there for used, there in zip(port.bits, slots[port.slot], strict=True)):
            raise CheckError(f"host port {word} is wider than its slot")


def _check_role(fabric: Fabric, role: Role, name: str) -> None:
    uses = Counter(role.ports)
    if any(uses[tap.port] > 1 and (tap.rx or not fabric.port_names) for tap in role.taps):
        raise CheckError(f"{name} uses a port twice")
    for page, action in enumerate(role.actions):
        slots = range(fabric.bundles[page])
        if any(use.slot not in slots for use in action.taps + action.cleared):
            raise CheckError(f"{name} overflows bundle {page}")
        if len({tap[:2] for tap in action.taps}) < len(action.taps):
            raise CheckError(f"{name} taps a slot of bundle {page} twice")
        zero_from = dict(action.cleared)
        for tap in action.taps:
            slot = Terminal(tap.side, page, tap.slot)
            room = 0 if tap.passes else fabric.word(slot, "out").width
            room = min(room, zero_from.get(tap.slot, room)) if tap.side == "west" else room
            if tap.tx > room or tap.rx > fabric.word(slot, "in").width:
                raise CheckError(f"{name} has a tap wider than slot {tap.slot} of bundle {page}")


class _OneWire:
    """One bit of every slot, one way. A signal is the number of the end that sends it."""

    def __init__(self, fabric: Fabric, promised: list[list[Promise]], way: Way, bit: int) -> None:
        self._fabric, self._way, self._bit = fabric, way, bit
        *self._first_slot, self._slots = (0, *accumulate(fabric.bundles))
        self._words = max(fabric.ports, len(fabric.host_ports))
        self._gathers = list(map(self._gather, promised))

    def check(self, program: Program) -> None:
        wanted = np.full((len(program.codes) + 1, self._words), _ZERO)
        for link in (*program.links, *program.host_links):
            sender, receiver = link[:2] if self._way == "eastward" else link[1::-1]
            if self._bit < getattr(link.bits, self._way):
                if wanted[receiver.position - HOST, receiver.port] != _ZERO:
                    raise CheckError(f"two links of {program.name!r} end at one port")
                wanted[receiver.position - HOST, receiver.port] = self._signal(sender)
        for row, port in np.argwhere(self._arrivals(program) != wanted)[:1].tolist():
            place = f"port {port} at spine position {row + HOST}" if row else f"host port {port}"
            raise CheckError(
                f"the codes of {program.name!r} do not make its links: "
                f"{place} receives the wrong {self._way} signal"
            )

    def _arrivals(self, program: Program) -> Ints:
        """The signal that each port receives from this way; row 0 is the host's."""
        slots, ports, eastward = self._slots, self._fabric.ports, self._way == "eastward"
        signals = np.full(slots + ports + 2, _ZERO)
        signals[_ANYTHING] = _ANYTHING
        hosted = {
            word: self._first_slot[port.page] + port.slot
            for word, port in enumerate(self._fabric.host_ports)
            if self._bit < getattr(port.bits, self._way)
        }
        for word, slot in hosted.items() if eastward else ():
            signals[slot] = self._signal(End(HOST, word))
        arrivals = np.full((len(program.codes) + 1, self._words), _ZERO)
        numbers, positions = np.arange(ports), range(len(program.codes))
        for position in positions if eastward else reversed(positions):
            signals[slots : slots + ports] = self._signal(End(position, 0)) + numbers
            leaving = signals[self._gathers[program.codes[position] - 1]]
            signals[:slots], arrivals[position - HOST, :ports] = leaving[:slots], leaving[slots:]
        for word, slot in () if eastward else hosted.items():
            arrivals[0, word] = signals[slot]
        return arrivals

    def _signal(self, end: End) -> int:
        return (end.position - HOST) * self._words + end.port

    def _gather(self, promised: list[Promise]) -> Ints:
        """For each slot and port that leaves a site, its source among `signals`."""
        upstream = "west" if self._way == "eastward" else "east"
        gather = np.repeat([_ANYTHING, _ZERO], [self._slots, self._fabric.ports])
        for target, source, bits in promised:
            from_downstream = target.side == "port" and source and source.side != upstream
            if self._bit in bits and target.side != upstream and not from_downstream:
                gather[self._index(target)] = self._index(source) if source else _ZERO
        return gather

    def _index(self, terminal: Terminal) -> int:
        start = self._slots if terminal.side == "port" else self._first_slot[terminal.page]
        return start + terminal.number


def _named_links(fabric: Fabric, program: Program) -> Counter[frozenset[_NamedEnd]]:
    def named(end: End, sends: int) -> _NamedEnd:
        if end.position == HOST:
            return None, "", sends
        port = fabric.port_names[end.port] if fabric.port_names else ""
        return program.vertices[end.position], port, sends

    return Counter(
        frozenset((named(west, bits.eastward), named(east, bits.westward)))
        for west, east, bits in (*program.links, *program.host_links)
    )


def _wanted_links(embedding: Embedding, link_width: int) -> Counter[frozenset[_NamedEnd]]:
    graph = embedding.graph
    ports = [""] * (2 * graph.m)
    if graph.ports:
        ports = [graph.ports.names[port] for port in graph.ports.ends.ravel().tolist()]
    bits = [link_width] * (2 * graph.m) if graph.bits is None else graph.bits.ravel().tolist()
    ends: list[_NamedEnd] = [
        (None, "", sends) if vertex == graph.host else (graph.names[vertex], port, sends)
        for vertex, port, sends in zip(graph.edges.ravel().tolist(), ports, bits, strict=True)
    ]
    return Counter(map(frozenset, zip(ends[::2], ends[1::2], strict=True)))
