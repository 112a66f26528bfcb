"""Named ports and the host: adding them to a graph, and checking that hardware can have them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from diogenes.common.arrays import ints
from diogenes.common.errors import InputError
from diogenes.graphs.graph import DEFAULT_BITS, UNNAMED, Graph, Ports


def check_ports(graph: Graph) -> None:
    """Every link end at a processor must have a name that no other end there has.

    Only one-way links that all leave a port may share it: one output feeds several neighbours.
    """
    vertices = graph.edges.ravel()
    ports = graph.ports.ends.ravel() if graph.ports else np.full(len(vertices), UNNAMED)
    unnamed = np.flatnonzero((ports == UNNAMED) & (vertices != graph.host))
    if len(unnamed):
        here, there = (graph.names[vertices[end]] for end in (unnamed[0], unnamed[0] ^ 1))
        raise InputError(
            f"the link from {here!r} to {there!r} names no port of {here!r}",
            "name the port at each end of every link, or turn named_ports off",
        )
    named = np.stack((vertices, ports), axis=1)[ports != UNNAMED]
    pairs, pair, counts = np.unique(named, axis=0, return_inverse=True, return_counts=True)
    if graph.bits is not None:
        receives = (graph.bits[:, ::-1].ravel() != 0)[ports != UNNAMED]
        counts[np.bincount(pair.ravel(), receives, len(counts)) == 0] = 1
    if graph.ports and counts.max(initial=0) > 1:
        vertex, port = pairs[counts.argmax()]
        raise InputError(
            f"{counts.max()} links use the port {graph.ports.names[port]!r} "
            f"of {graph.names[vertex]!r}",
            "give each link of a vertex its own port",
        )


def site_port_names(graph: Graph) -> list[str]:
    """The port names that processors use, as opposed to the host."""
    if not graph.ports:
        return []
    used = np.unique(graph.ports.ends[graph.edges != graph.host])
    return [graph.ports.names[port] for port in used.tolist()]


def with_host(graph: Graph, host: str, links: Sequence[Sequence[str]] = ()) -> Graph:
    """Make `host` the outside world. Each of `links` is (vertex[, its port[, the host's port]]).

    With links, the host may be a new vertex.
    """
    if not links:
        return replace(graph, host=graph.vertex(host))
    names = graph.names if host in graph.names else (*graph.names, host)
    number = names.index(host)
    if any(link[0] == host for link in links):
        raise InputError(f"the host {host!r} has a link to itself", "link it to processors only")
    edges = np.concatenate((graph.edges, [(graph.vertex(link[0]), number) for link in links]))
    known = graph.ports or Ports((), np.full((graph.m, 2), UNNAMED))
    added = Ports.of([*link[1:], "", ""][:2] for link in links)
    port_names = tuple(dict.fromkeys(known.names + added.names))
    renumbered = ints([*map(port_names.index, added.names), UNNAMED])[added.ends]
    ports = Ports(port_names, np.concatenate((known.ends, renumbered))) if port_names else None
    bits = graph.bits
    if bits is not None:
        bits = np.concatenate((bits, np.full((len(links), 2), DEFAULT_BITS)))
    return Graph(names, edges, ports, number, bits=bits)


def without_host(graph: Graph) -> Graph:
    """The processors and the links between them. Only their names and edges are sure to stay."""
    if (host := graph.host) is None:
        return graph
    edges = graph.edges[(graph.edges != host).all(axis=1)]
    return Graph(graph.names[:host] + graph.names[host + 1 :], edges - (edges > host))
