"""From embeddings to a fabric: pages become bundles, and roles become control codes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from diogenes.book.embedding import Embedding
from diogenes.book.ends import POP, Kind
from diogenes.common import limits
from diogenes.common.arrays import Ints, inverse
from diogenes.common.errors import InputError
from diogenes.fabric.bundle import Action, Bits, Bundle, BundleKind, Cleared, Role, Tap
from diogenes.fabric.model import End, Fabric, HostPort, Link, Program
from diogenes.fabric.replay import check_fabric
from diogenes.graphs.graph import Graph
from diogenes.graphs.ports import check_ports, site_port_names

_Slot = tuple[int, int]  # page and slot
_NO_BITS = Bits(0, 0)


def build_fabric(
    embeddings: Mapping[str, Embedding], name: str = "array", spares: int = 0, link_width: int = 1
) -> Fabric:
    """The one fabric that builds each of these graphs, whichever `spares` sites fail.

    `link_width` is for the graphs that have no widths of their own.
    """
    fabric = draft_fabric(embeddings, name, spares, link_width)
    check_size(fabric)
    check_fabric(fabric, {key: _with_bits(e, link_width) for key, e in embeddings.items()})
    return fabric


def draft_fabric(
    embeddings: Mapping[str, Embedding], name: str = "array", spares: int = 0, link_width: int = 1
) -> Fabric:
    """The same, unchecked, for comparing costs."""
    port_names = _port_names([embedding.graph for embedding in embeddings.values()])
    pages = max(embedding.costs.pages for embedding in embeddings.values())
    parts = [_Part(key, e, pages, port_names, link_width) for key, e in embeddings.items()]
    host: dict[_Slot, Bits] = {}
    for part in parts:
        for slot, bits in part.host_slots.items():
            host[slot] = _widest(bits, host.get(slot, bits))
    codes: dict[Role, int] = {}
    programs = tuple(part.program(host, codes) for part in parts)
    taps = [tap for role in codes for tap in role.taps]
    return Fabric(
        name=name,
        sites=max(len(program.vertices) for program in programs) + spares,
        ports=max((tap.port for tap in taps), default=0) + 1,
        link_width=max((max(tap.tx, tap.rx) for tap in taps), default=link_width),
        bundle_table=tuple(_bundle(page, parts, list(codes)) for page in range(pages)),
        roles=tuple(codes),
        programs=programs,
        port_names=port_names,
        host_ports=tuple(HostPort(*slot, bits) for slot, bits in host.items()),
    )


def check_size(fabric: Fabric) -> None:
    """Refuse a fabric too large to write."""
    slots = sum(fabric.bundles)
    for size, limit, what in (
        (len(fabric.roles) * slots, limits.MAX_SWITCH_SIZE, "roles times slots in the switch"),
        (fabric.wires, limits.MAX_LINE_WIRES, "wires along the line"),
    ):
        if size > limit:
            raise InputError(
                f"the fabric needs {size:,} {what}, over the limit of {limit:,}",
                "use a smaller graph, fewer spares or narrower links",
            )


def _with_bits(embedding: Embedding, link_width: int) -> Embedding:
    graph = embedding.graph
    if graph.bits is not None:
        return embedding
    return replace(embedding, graph=replace(graph, bits=np.full((graph.m, 2), link_width)))


def _port_names(graphs: list[Graph]) -> tuple[str, ...] | None:
    if not any(graph.ports for graph in graphs):
        return None
    for graph in graphs:
        check_ports(graph)
    return tuple(dict.fromkeys(name for graph in graphs for name in site_port_names(graph))) or None


def _widest(*bits: Bits) -> Bits:
    return Bits(*map(max, zip(*bits, strict=True)))


def _bundle(page: int, parts: Sequence["_Part"], roles: Sequence[Role]) -> Bundle:
    users = [part for part in parts if page < part.embedding.costs.pages]
    slots = zip_longest(*(part.slots(page) for part in users), fillvalue=_NO_BITS)
    rules = {part.embedding.page_kinds[page] for part in users}
    shifts = {role.actions[page].shift for role in roles}
    return Bundle(_kind(rules, shifts), tuple(_widest(*bits) for bits in slots))


def _kind(rules: set[Kind], shifts: set[int]) -> BundleKind:
    if len(rules) == 1 and rules != {"free"}:
        return rules.pop()
    return "track" if shifts == {0} else "conveyor" if shifts == {1} else "free"


class _Part:
    """One graph's share of the fabric."""

    def __init__(
        self,
        name: str,
        embedding: Embedding,
        pages: int,
        port_names: tuple[str, ...] | None,
        link_width: int,
    ) -> None:
        self.embedding, self._name, self._pages = embedding, name, pages
        graph, ends = embedding.graph, embedding.costs.ends
        self._first = int(graph.host is not None)
        if graph.n == self._first:
            raise InputError(f"the graph {name!r} has only a host", "add a processor")
        self._scale = link_width if graph.bits is None else 1
        self._port = _fabric_ports(graph, ends.port, port_names)
        # Stable, so each edge's west end comes before its east end.
        west, east = np.argsort(ends.edge, kind="stable").reshape(-1, 2).T
        position, tx = ends.position - self._first, ends.tx * self._scale
        columns = (position[west], self._port[west], position[east], self._port[east])
        self._links = [
            Link(End(a, p), End(b, q), Bits(eastward, westward))
            for a, p, b, q, eastward, westward in np.stack(
                (*columns, tx[west], tx[east]), 1
            ).tolist()
        ]
        hosted = np.flatnonzero(position[west] < 0).tolist()
        self._hosted = {int(west[edge]): self._links[edge] for edge in hosted}
        self.host_slots = {self._slot(end): link.bits for end, link in self._hosted.items()}

    def slots(self, page: int) -> list[Bits]:
        return list(map(Bits._make, (self.embedding.costs.slot_bits[page] * self._scale).tolist()))

    def program(self, host: Mapping[_Slot, Bits], codes: dict[Role, int]) -> Program:
        """Add this graph's roles to `codes`. `host` has the host's slots of all the graphs."""
        graph, word_of = self.embedding.graph, {slot: word for word, slot in enumerate(host)}
        vertices = self.embedding.spine[self._first :].tolist()
        role_at = self.embedding.costs.role_at[self._first :].tolist()
        first_role = self._clearing(self._role(self._first), host)
        code_at, known = [codes.setdefault(first_role, len(codes) + 1)], {}
        for position, number in enumerate(role_at[1:], start=self._first + 1):
            if number not in known:
                known[number] = codes.setdefault(self._role(position), len(codes) + 1)
            code_at.append(known[number])
        return Program(
            name=self._name,
            vertices=tuple(graph.names[vertex] for vertex in vertices),
            indices=_indices(graph, vertices),
            codes=tuple(code_at),
            links=tuple(sorted(link for link in self._links if link.west.position >= 0)),
            host_links=tuple(
                link._replace(west=link.west._replace(port=word_of[self._slot(end)]))
                for end, link in self._hosted.items()
            ),
            host_names=tuple(
                self._port_name(end) or graph.names[vertices[link.east.position]]
                for end, link in self._hosted.items()
            ),
        )

    def _role(self, position: int) -> Role:
        ends, shifts = self.embedding.costs.ends, self.embedding.costs.shifts
        taps: list[dict[Tap, None]] = [{} for _ in range(self._pages)]
        for end in range(*np.searchsorted(ends.position, (position, position + 1))):
            tap = Tap(
                side="west" if ends.side[end] == POP else "east",
                slot=int(ends.slot[end]),
                port=int(self._port[end]),
                tx=int(ends.tx[end]) * self._scale,
                rx=int(ends.rx[end]) * self._scale,
                passes=bool(ends.passes[end]),
            )
            taps[ends.page[end]][tap] = None
        here = slice(*np.searchsorted(shifts.position, (position, position + 1)))
        shift = dict(zip(shifts.page[here].tolist(), shifts.distance[here].tolist(), strict=True))
        return Role(tuple(Action(shift.get(page, 0), tuple(on)) for page, on in enumerate(taps)))

    def _clearing(self, role: Role, host: Mapping[_Slot, Bits]) -> Role:
        """The first vertex also sends 0 on the bits of the host that only other graphs use."""
        actions = list(role.actions)
        for (page, slot), bits in sorted(host.items()):
            used = self.host_slots.get((page, slot), _NO_BITS).westward
            if used < bits.westward:
                cleared = (*actions[page].cleared, Cleared(slot, used))
                actions[page] = replace(actions[page], cleared=cleared)
        return Role(tuple(actions))

    def _slot(self, end: int) -> _Slot:
        ends = self.embedding.costs.ends
        return int(ends.page[end]), int(ends.slot[end])

    def _port_name(self, end: int) -> str | None:
        ports, port = self.embedding.graph.ports, self.embedding.costs.ends.port[end]
        return ports.names[port] if ports and port >= 0 else None


def _fabric_ports(graph: Graph, ports: Ints, names: tuple[str, ...] | None) -> Ints:
    """The graph's port numbers as the fabric's. The host's own ports map to nothing."""
    if not (graph.ports and names):
        return ports
    number = {name: port for port, name in enumerate(names)}
    return np.array([number.get(name, -1) for name in graph.ports.names])[ports]


def _indices(graph: Graph, vertices: list[int]) -> tuple[int, ...]:
    """The names themselves if they are 0 .. n-1, and otherwise the order in the graph."""
    names = [graph.names[vertex] for vertex in vertices]
    if set(names) == set(map(str, range(len(names)))):
        return tuple(map(int, names))
    return tuple(inverse(np.argsort(vertices)).tolist())
