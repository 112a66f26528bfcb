"""Every way to hand Diogenes a graph: a file, a family, a networkx graph or a list of links."""

import os
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Union

from diogenes.common.errors import InputError
from diogenes.graphs.families import family_graph, is_family
from diogenes.graphs.graph import Graph, graph_from_links
from diogenes.graphs.linkbits import split_widths
from diogenes.graphs.networks import networkx_links
from diogenes.graphs.ports import check_ports, with_host
from diogenes.graphs.readers import read_graph

if TYPE_CHECKING:
    import networkx as nx

GraphSource = Union[Graph, str, os.PathLike[str], "nx.Graph", Iterable[Sequence[Hashable]]]


def load_graph(
    source: GraphSource,
    *,
    format: str | None = None,
    parallel_links: bool = False,
    named_ports: bool = False,
    host: str | None = None,
) -> Graph:
    """Port names are dropped unless `named_ports` is set, but a `Graph` keeps all that it has."""
    if isinstance(source, Graph):
        return source if host is None else with_host(source, str(host))
    if isinstance(source, str) and is_family(source) and not os.path.isfile(source):
        graph = family_graph(source)
    elif isinstance(source, str | os.PathLike):
        graph = read_graph(Path(source), format=format, parallel=parallel_links)
    elif hasattr(source, "adj"):
        graph = graph_from_links(*networkx_links(source), parallel=parallel_links)
    else:
        links = [[str(part) for part in link] for link in source]
        if any(len(split_widths(link)[0]) not in (2, 4) for link in links):
            raise InputError(
                "a link has neither 2 nor 4 parts",
                "give (u, v) or (u, v, port of u, port of v), then any 'bits=8'",
            )
        graph = graph_from_links(links, parallel=parallel_links)
    return for_hardware(graph, named_ports, host)


def for_hardware(
    graph: Graph, named_ports: bool, host: str | None, host_links: Sequence[Sequence[str]] = ()
) -> Graph:
    """The graph with its host, and with its port names either checked or dropped."""
    if host is not None or host_links:
        graph = with_host(graph, "host" if host is None else str(host), host_links)
    if not named_ports:
        return replace(graph, ports=None)
    check_ports(graph)
    return graph
