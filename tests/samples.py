"""Small fabrics of every kind, embedded without the search so that tests stay quick."""

import random
from dataclasses import replace

import networkx as nx
import numpy as np

from diogenes.book.embedding import Embedding
from diogenes.book.ends import Routes
from diogenes.circuit.build import bare_circuit, with_self_repair
from diogenes.circuit.verilog import array_files
from diogenes.common.outputs import write_folder
from diogenes.common.resources import Templates
from diogenes.fabric.build import build_fabric
from diogenes.graphs.ports import with_host
from diogenes.graphs.source import load_graph
from diogenes.rtl.netlist_files import netlist_files
from diogenes.rtl.verilog import verilog_files
from tests.oracles import has_crossing


def plain_embedding(graph):
    """The vertices in order, the host first, and each edge on the first page that takes it."""
    spine = sorted(range(graph.n), key=lambda vertex: vertex != graph.host)
    arcs = []
    for edge in graph.edges.tolist():
        west, east = sorted(map(spine.index, edge))
        blocked = {p for a, b, p in arcs if has_crossing([(a, b, p), (west, east, p)])}
        arcs.append((west, east, min(set(range(len(blocked) + 1)) - blocked)))
    return Embedding.of(graph, spine, [page for *_, page in arcs], "plain")


def any_kind_of_embedding(graph, seed):
    """A random order on stacks, on queues, on both, or on bundles that shift at random."""
    rng = random.Random(seed)
    spine = sorted(rng.sample(range(graph.n), graph.n), key=lambda vertex: vertex != graph.host)
    spans = [sorted(map(spine.index, edge)) for edge in graph.edges.tolist()]
    if seed % 4 == 3:
        return _routed(graph, spine, spans, rng)
    kinds = [("stack", "queue")[seed % 4 == 1 or (seed % 4 == 2 and k % 2)] for k in range(graph.m)]
    pages = []
    for west, east in spans:
        blocked = {
            page
            for (a, b), page in zip(spans, pages, strict=False)
            if (
                (a < west < b < east or west < a < east < b)
                if kinds[page] == "stack"
                else (a < west < east < b or west < a < b < east)
            )
        }
        pages.append(min(set(range(len(blocked) + 1)) - blocked))
    return Embedding.of(graph, spine, pages, "plain", kinds)


def _routed(graph, spine, spans, rng):
    shifts = np.array([[rng.choice((-1, 0, 1, 1, 2)), 1, 0] for _ in spine])
    moved, pages = shifts.cumsum(axis=0), [rng.randrange(3) for _ in spans]
    taken, slots = set(), []
    for (west, east), page in zip(spans, pages, strict=True):
        thread = moved[west:east, page].max()  # a link's slot plus the shifts so far is constant
        while any((page, thread, gap) in taken for gap in range(west, east)):
            thread += 1
        taken |= {(page, thread, gap) for gap in range(west, east)}
        slots.append(thread - moved[west, page])
    free = [iter(rng.sample(range(degree), degree)) for degree in graph.degrees.tolist()]
    ports = [[next(free[vertex]) for vertex in edge] for edge in graph.edges.tolist()]
    routes = Routes(np.array(slots), shifts, np.array(ports))
    return Embedding.of(graph, spine, pages, "plain", ["free"] * 3, routes)


def with_random_widths(graph, seed):
    choices = [(3, 3), (3, 0), (0, 2), (1, 3), (2, 2)]
    return replace(graph, bits=np.array(random.Random(seed).choices(choices, k=graph.m)))


def sample_embeddings(*sources, named_ports=False, host_links=()):
    """`sources` are what `load_graph` takes; `host_links` are (vertex, port) pairs."""
    graphs = [load_graph(s, named_ports=named_ports, parallel_links=True) for s in sources]
    if host_links:
        links = host_links if named_ports else [link[:1] for link in host_links]
        graphs = [with_host(graph, "host", links) for graph in graphs]
    return {f"graph{number}": plain_embedding(graph) for number, graph in enumerate(graphs)}


def sample_fabric(*sources, name="chip", spares=2, link_width=2, **options):
    return build_fabric(sample_embeddings(*sources, **options), name, spares, link_width)


def random_graph(seed):
    """Often disconnected, with lone vertices."""
    return nx.gnm_random_graph(4 + seed % 7, 3 + seed % 13, seed=seed)


def write_rtl(fabric, folder, self_repair=False):
    """Write the Verilog and the netlist, and return the files that fabric.f lists."""
    files = verilog_files(fabric, Templates()) | netlist_files(fabric, Templates())
    if self_repair:
        files |= array_files(with_self_repair(bare_circuit(fabric), Templates()), Templates())
    write_folder(folder, files)
    return listed_files(folder, "fabric.f")


def listed_files(folder, listing):
    return [folder / "rtl" / name for name in (folder / "rtl" / listing).read_text().split()]


def plant(file, old, new):
    """Put a fault into a file: the first `old` becomes `new`."""
    text = file.read_text()
    assert old in text
    file.write_text(text.replace(old, new, 1))
