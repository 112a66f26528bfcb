"""Small fabrics of every kind, embedded without the search so that tests stay quick."""

import networkx as nx

from diogenes.book.embedding import Embedding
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


def write_rtl(fabric, folder, **options):
    """Write the Verilog and the netlist, and return the files that fabric.f lists."""
    write_folder(
        folder, verilog_files(fabric, Templates(), **options) | netlist_files(fabric, Templates())
    )
    return listed_files(folder, "fabric.f")


def listed_files(folder, listing):
    return [folder / "rtl" / name for name in (folder / "rtl" / listing).read_text().split()]


def plant(file, old, new):
    """Put a fault into a file: the first `old` becomes `new`."""
    text = file.read_text()
    assert old in text
    file.write_text(text.replace(old, new, 1))
