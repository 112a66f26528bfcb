"""Lower bounds that hold for any bundles, stacks and queues among them.

Each link ends at a site, so each slot that is ever used must be left again: by a west tap, or by a
join to another slot. There are at least as many slots as the cutwidth. Besides, in any set of
sites the westmost one reaches all its neighbours in the set through east taps. So

    multiplexers >= (cutwidth + least degree of any set of sites) * bits of the narrowest link

which a mesh, a folded torus and a hypercube with anonymous ports all meet.
"""

import numpy as np

from diogenes.book.bounds import THOROUGH_EDGES, span_bound
from diogenes.book.bounds.cutwidth import least_cutwidth
from diogenes.book.costs import link_bits
from diogenes.book.rules import Rules
from diogenes.bundling.lineup import NONE, Lineup, loads
from diogenes.graphs.graph import Graph
from diogenes.graphs.ports import without_host

_MOST_PEELINGS = 50


def hardware_bounds(graph: Graph, rules: Rules) -> dict[str, int]:
    """On `area`, `wires` and `span`."""
    if not graph.m:
        return {"area": 0, "wires": 0, "span": 0}
    bits = np.ones((graph.m, 2), np.int64) if graph.bits is None else graph.bits
    received = np.bincount(graph.edges.ravel(), bits[:, ::-1].ravel(), graph.n)
    area, wires = int(received[np.arange(graph.n) != graph.host].max()), int(link_bits(graph).max())
    line = Lineup.of([graph], [np.arange(graph.n) if rules.spine is None else rules.spine])
    if (line.sender == NONE).all():  # A shared wire serves several links with one slot.
        narrowest, sites = int(link_bits(graph).min()), without_host(graph)
        deep = graph.m <= THOROUGH_EDGES
        if rules.spine is None:
            slots = max(least_cutwidth(each, deep) for each in {graph, sites} if each.m)
        else:
            slots = int(loads(line.ends, graph.n).max())
        area = max(area, narrowest * (slots + _densest_core(sites)))
        wires = max(wires, narrowest * slots)
    return {"area": area, "wires": wires, "span": span_bound(graph, rules)}


def _densest_core(graph: Graph) -> int:
    """The least degree of a subgraph, found by peeling off the vertices of low degree."""
    edges, best = graph.edges, 0
    for _ in range(_MOST_PEELINGS):
        if not len(edges):
            break
        degrees = np.bincount(edges.ravel())
        best = max(best, int(degrees[degrees > 0].min()))
        edges = edges[(degrees[edges] > best).all(axis=1)]
    return best
