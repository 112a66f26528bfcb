"""Graphs as other tools would hand them over, and the switch that the fabric makes of a plan."""

from dataclasses import replace
from itertools import product

import numpy as np

from diogenes.book.options import EmbedOptions
from diogenes.bundling import bundle
from diogenes.fabric.build import build_fabric
from diogenes.graphs.families import family_graph
from diogenes.graphs.graph import Graph, Ports, graph_from_links
from diogenes.graphs.ports import with_host


def shuffled(graph, named=True, seed=0):
    """Vertices, links and link ends in random order, and ports under names that say nothing."""
    random = np.random.default_rng(seed)
    number, order = random.permutation(graph.n), random.permutation(graph.m)
    turned = random.random((graph.m, 1)) < 0.5

    def mixed(pairs):
        return np.where(turned, pairs[:, ::-1], pairs)[order]

    ports = None
    if named and graph.ports:
        names = [f"p{k}" for k in random.permutation(len(graph.ports.names))]
        ports = Ports.of(np.array([*names, None])[mixed(graph.ports.ends)])
    return Graph(
        tuple(map(str, range(graph.n))),
        mixed(number[graph.edges]),
        ports,
        None if graph.host is None else int(number[graph.host]),
        bits=None if graph.bits is None else mixed(graph.bits),
    )


def anonymous(text):
    return replace(family_graph(text), ports=None)


def systolic(rows, columns):
    """A mesh that the host feeds along its west and north edges."""
    links = [(f"{row}_0", "west") for row in range(rows)]
    links += [(f"0_{column}", "north") for column in range(columns)]
    return with_host(family_graph(f"mesh:{rows}x{columns}"), "host", links)


def life(side, wraps=False):
    """Each cell has one output, of one bit, which its eight neighbours read."""
    cells = list(product(range(side), repeat=2))
    links = [
        (f"{r}_{c}", f"{(r + a) % side}_{(c + b) % side}", "alive", f"from{a}{b}")
        for (r, c), (a, b) in product(cells, product((-1, 0, 1), repeat=2))
        if (a or b) and (wraps or (0 <= r + a < side and 0 <= c + b < side))
    ]
    graph = graph_from_links(links, parallel=True)
    return replace(graph, bits=np.tile([1, 0], (graph.m, 1)))


def fabric_for(graph, effort=0, **options):
    """The fabric's own replay checks every link."""
    embedding = bundle(graph, EmbedOptions(effort=effort, **options))
    fabric = build_fabric({"graph": embedding})
    assert fabric.multiplexers == embedding.costs.area
    return fabric


def longest_link(fabric):
    """In switches, between two PEs."""
    return 1 + max(link.span for program in fabric.programs for link in program.links)
