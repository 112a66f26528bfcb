"""The bits that each link carries each way, from the graph's own widths and those of its ports."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from diogenes.common.arrays import Ints
from diogenes.common.errors import InputError, suggest
from diogenes.graphs.graph import DEFAULT_BITS, Graph


class PortBits(NamedTuple):
    """The bits that a PE sends and receives at one port."""

    tx: int
    rx: int


def with_widths(graph: Graph, link_width: int, ports: Mapping[str, PortBits]) -> Graph:
    """The graph with no width left open; it has no `bits` if all are `link_width`.

    A port that `ports` leaves out has the width that the graph gives its link, or `link_width`.
    The host takes whatever its partner has.
    """
    if graph.bits is None and not ports:
        return graph
    given = np.full((graph.m, 2), DEFAULT_BITS) if graph.bits is None else graph.bits
    listed = _listed_widths(graph, ports)
    sends, receives = (
        np.where(own >= 0, own, np.where(link >= 0, link, link_width))
        for own, link in ((listed[:, :, 0], given), (listed[:, :, 1], given[:, ::-1]))
    )
    at_host = graph.edges == graph.host
    sends[at_host], receives[at_host] = receives[:, ::-1][at_host], sends[:, ::-1][at_host]
    for edge, end in np.argwhere(sends != receives[:, ::-1])[:1].tolist():
        raise InputError(
            f"{_end_name(graph, edge, end)} sends {sends[edge, end]} bits on its link to "
            f"{_end_name(graph, edge, 1 - end)}, which receives {receives[edge, 1 - end]}",
            "in array.port_widths, make each port's tx equal to its partner's rx",
        )
    for edge, end in np.argwhere((given >= 0) & (given != sends))[:1].tolist():
        raise InputError(
            f"the graph gives {given[edge, end]} bits to the link from "
            f"{_end_name(graph, edge, end)} to {_end_name(graph, edge, 1 - end)}, "
            f"but array.port_widths gives {sends[edge, end]}",
            "give the width in one place",
        )
    for edge in np.flatnonzero(~sends.any(axis=1))[:1].tolist():
        raise InputError(
            f"the link from {_end_name(graph, edge, 0)} to {_end_name(graph, edge, 1)} "
            "has no bits either way",
            "give it a width, or take it out of the graph",
        )
    return replace(graph, bits=None if (sends == link_width).all() else sends)


def evenly_wide(graphs: Mapping[str, Graph], link_width: int) -> dict[str, Graph]:
    """Every link as wide as the widest, and as `link_width`, both ways."""
    given = [int(graph.bits.max(initial=0)) for graph in graphs.values() if graph.bits is not None]
    widest = max((link_width, *given))
    return {
        name: replace(graph, bits=None if widest == link_width else np.full((graph.m, 2), widest))
        for name, graph in graphs.items()
    }


def _listed_widths(graph: Graph, ports: Mapping[str, PortBits]) -> Ints:
    """tx and rx of the port at each link end, where `ports` has it."""
    if not graph.ports:
        return np.full((graph.m, 2, 2), DEFAULT_BITS)
    unlisted = PortBits(DEFAULT_BITS, DEFAULT_BITS)
    widths = [*(ports.get(name, unlisted) for name in graph.ports.names), unlisted]
    return np.array(widths)[graph.ports.ends]


def check_port_names(wanted: Mapping[str, PortBits], known: list[str]) -> None:
    """Refuse widths for a port that no link uses."""
    for name in wanted:
        if name not in known:
            fix = suggest(name, known) if known else "name the ports, and set array.named_ports"
            raise InputError(f"array.port_widths: no link uses a port {name!r}", fix)


def _end_name(graph: Graph, edge: int, end: int) -> str:
    vertex = repr(graph.names[graph.edges[edge, end]])
    if not graph.ports or (port := graph.ports.ends[edge, end]) < 0:
        return vertex
    return f"port {graph.ports.names[port]!r} of {vertex}"
