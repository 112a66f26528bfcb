"""Graphs in a chosen order, and a way to route them. Everything here goes by place on the line.

The graphs of one chip lie end to end, so that a tap which one of them needs is free for the rest.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from diogenes.book.embedding import Embedding
from diogenes.book.ends import Kind, Routes
from diogenes.common.arrays import Ints, ints, inverse, offsets_of, row_numbers
from diogenes.graphs.graph import Graph

WEST, EAST = 0, 1
NONE = -1
METHOD = "bundles"
_FREE: Kind = "free"


class Routing(NamedTuple):
    """As `Routes`, with the bundle of each link, and its ports from west to east."""

    bundle: Ints
    slot: Ints
    shifts: Ints
    ports: Ints

    @classmethod
    def empty(cls, line: "Lineup") -> Self:
        """No link has a bundle yet."""
        nothing = np.full(len(line.ends), NONE)
        return cls(nothing, nothing, np.zeros((line.length, 0), np.int64), line.ports)


@dataclass(frozen=True, eq=False)
class Lineup:
    """Link e joins the places `ends[e]`, and `bits[e]` and `ports[e]` go with them, west first.

    `bits` are those that each end sends. A port is NONE if it is anonymous or the host's.
    """

    graphs: tuple[Graph, ...]
    spines: tuple[Ints, ...]
    ends: Ints
    bits: Ints
    ports: Ints
    flipped: NDArray[np.bool_]
    link_width: int

    @classmethod
    def of(cls, graphs: Sequence[Graph], spines: Sequence[Ints], link_width: int = 1) -> Self:
        """`link_width` is for the graphs that have no widths of their own."""
        starts = offsets_of([graph.n for graph in graphs])
        ends = np.concatenate(
            [inverse(s)[g.edges] + at for g, s, at in zip(graphs, spines, starts, strict=False)]
        )
        bits = [np.full((g.m, 2), link_width) if g.bits is None else g.bits for g in graphs]
        flipped = ends[:, 0] > ends[:, 1]
        tables = ends, np.concatenate(bits), _common_ports(graphs)
        ends, sent, ports = (_turned(table, flipped) for table in tables)
        return cls(tuple(graphs), tuple(spines), ends, sent, ports, flipped, link_width)

    @cached_property
    def starts(self) -> Ints:
        """The first place of each graph, and the length of the line."""
        return offsets_of([graph.n for graph in self.graphs])

    @property
    def length(self) -> int:
        return int(self.starts[-1])

    @property
    def is_named(self) -> bool:
        return any(graph.ports for graph in self.graphs)

    @cached_property
    def is_host(self) -> NDArray[np.bool_]:
        hosts = np.zeros(self.length, bool)
        hosts[self.starts[:-1]] = [graph.host is not None for graph in self.graphs]
        return hosts

    @cached_property
    def port_count(self) -> int:
        """A PE gets no more anonymous ports than it has links."""
        if self.is_named:
            return int(self.ports.max(initial=0)) + 1
        degrees = np.bincount(self.ends.ravel(), minlength=self.length)
        return int(degrees[~self.is_host].max(initial=0))

    @cached_property
    def sender(self) -> Ints:
        """WEST or EAST for a one-way link from a port that feeds several links, or else NONE."""
        links, side = np.arange(len(self.ends)), (self.bits[:, WEST] == 0).astype(np.int64)
        port = self.ports[links, side]
        may_share = (self.bits.min(axis=1) == 0) & (port != NONE)
        may_share &= ~self.is_host[self.ends[:, WEST]]
        outputs = (self.ends[links, side] * self.port_count + port)[may_share]
        outputs, listeners = np.unique(outputs, return_counts=True)
        fans_out = np.isin(port, outputs[listeners > 1] % max(self.port_count, 1))
        return np.where(may_share & fans_out, side, NONE)

    @cached_property
    def outputs(self) -> Ints:
        """A number for each link, equal for those that carry one signal to different sites."""
        links = np.arange(len(self.ends))
        if (self.sender == NONE).all():
            return links
        source = row_numbers(
            np.where(self.sender == NONE, links, NONE),
            self.ends[links, self.sender],
            self.ports[links, self.sender],
            self.bits.sum(axis=1),
        )
        # A switch taps a slot once, so two ports of one listener need two wires.
        return row_numbers(source, ranks(row_numbers(source, *self.ends.T)))

    @cached_property
    def shared_wires(self) -> Ints:
        """A number for each link, equal for those of one output that go the same way."""
        return row_numbers(self.sender, self.outputs)

    def embeddings(self, routing: Routing) -> tuple[Embedding, ...]:
        """Each graph's share. A bundle has one number in all of them."""
        used, bundle = np.unique(routing.bundle, return_inverse=True)
        ports, made = _turned(np.maximum(routing.ports, 0), self.flipped), []
        first_link = offsets_of([graph.m for graph in self.graphs])
        for number, (graph, spine) in enumerate(zip(self.graphs, self.spines, strict=True)):
            links = slice(*first_link[number : number + 2])
            pages = int(bundle[links].max(initial=-1)) + 1
            shifts = routing.shifts[slice(*self.starts[number : number + 2]), used[:pages]]
            routes = (
                Routes(ints(routing.slot[links]), ints(shifts), ports[links]) if pages else None
            )
            page, kinds = ints(bundle[links]), (_FREE,) * pages
            made.append(Embedding(graph, spine, page, METHOD, kinds=kinds, routes=routes))
        return tuple(made)


class Draft(NamedTuple):
    line: Lineup
    routing: Routing


def ranks(group: Ints) -> Ints:
    """How many earlier members each one has in its group."""
    order = np.argsort(group, kind="stable")
    return (np.arange(len(group)) - np.searchsorted(group[order], group[order]))[inverse(order)]


class Extents(NamedTuple):
    """The `first` link of each wire, the two ends of each wire, and those of each link's wire."""

    first: Ints
    of_wires: Ints
    of_links: Ints


def wire_extents(ends: Ints, wire: Ints) -> Extents:
    _, first, number = np.unique(wire, return_index=True, return_inverse=True)
    extents = ends[first]
    np.minimum.at(extents[:, WEST], number, ends[:, WEST])
    np.maximum.at(extents[:, EAST], number, ends[:, EAST])
    return Extents(first, extents, extents[number])


def loads(ends: Ints, length: int, weights: Ints | None = None) -> Ints:
    """The links, or their weight, over the gap east of each place."""
    starting, ending = (np.bincount(places, weights, length) for places in ends.T)
    return ints(np.cumsum(starting - ending))


def _turned(pairs: Ints, flipped: NDArray[np.bool_]) -> Ints:
    return ints(np.where(flipped[:, None], pairs[:, ::-1], pairs))


def _common_ports(graphs: Sequence[Graph]) -> Ints:
    """Ports of one name get one number."""
    numbers: dict[str, int] = {}
    tables = []
    for graph in graphs:
        ports = np.full((graph.m, 2), NONE)
        if graph.ports:
            on_site = graph.edges != graph.host
            used, port = np.unique(graph.ports.ends[on_site], return_inverse=True)
            names = (graph.ports.names[each] for each in used.tolist())
            ports[on_site] = ints([numbers.setdefault(name, len(numbers)) for name in names])[port]
        tables.append(ports)
    return np.concatenate(tables)
