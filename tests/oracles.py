"""Slow, plain restatements of the definitions, for checking the fast code against."""

from collections import Counter
from itertools import combinations

import networkx as nx

from diogenes.graphs.graph import Graph


def graph_of(nx_graph):
    numbered = nx.convert_node_labels_to_integers(nx_graph)
    return Graph.numbered(len(numbered), list(numbered.edges()))


def arcs_of(embedding):
    """(west, east, page) for each edge."""
    place = {vertex: index for index, vertex in enumerate(embedding.spine.tolist())}
    edges = zip(embedding.graph.edges.tolist(), embedding.page.tolist(), strict=True)
    return [(*sorted((place[u], place[v])), page) for (u, v), page in edges]


def has_crossing(arcs):
    return any(p == q and a < c < b < d for (a, b, p), (c, d, q) in combinations(sorted(arcs), 2))


def conflict(arc, other, kinds):
    """Whether two arcs cross on a stack or nest in a queue."""
    (a, b, page), (c, d, its_page) = sorted((arc, other))
    return page == its_page and (a < c < d < b if kinds[page] == "queue" else a < c < b < d)


def page_widths(arcs, n):
    return tuple(
        max(sum(a <= gap < b and p == page for a, b, p in arcs) for gap in range(n))
        for page in sorted({arc[2] for arc in arcs})
    )


def type_count(arcs, n):
    ends = [Counter() for _ in range(n)]
    for west, east, page in arcs:
        ends[west]["push", page] += 1
        ends[east]["pop", page] += 1
    return len({frozenset(end.items()) for end in ends})
