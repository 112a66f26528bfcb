"""The graphs of the search benchmarks. Each is made from a fixed seed, with its labels shuffled."""

import networkx as nx
import numpy as np
from scipy.spatial import Delaunay

import diogenes
from diogenes.graphs.graph import Graph

STACKS = {
    "benes:3": (3, 7, 18),
    "butterfly:3": (3, 3, 11),
    "ccc:3": (2, 3, 7),
    "cubic:60": (3, 4, 9),
    "debruijn:6": (3, 9, 24),
    "delaunay:100": (2, 16, 37),
    "hypercube:4": (3, 4, 8),
    "hypercube:5": (4, 6, 18),
    "hypercube:6": (5, 10, 39),
    "complete:12": (6, 9, 12),
    "bipartite:6x6": (5, 4, 12),
    "mesh:10x10": (2, 8, 14),
    "mesh:4x4x4": (3, 9, 23),
    "petersen": (3, 2, 6),
    "pyramid:3": (3, 4, 10),
    "pyramid:4": (3, 9, 30),
    "shuffle-exchange:6": (3, 4, 15),
    "stellation:3": (3, 8, 17),
    "torus:6x6": (3, 6, 9),
    "torus:8x8": (3, 8, 9),
    "xtree:6": (2, 6, 15),
}
"""Each graph, and the pages, width and types that the default search is to match or beat."""


def shuffled(graph):
    """Only the edges, with them and the vertices in random order."""
    random = np.random.default_rng(0)
    return Graph.numbered(graph.n, random.permutation(graph.n)[random.permutation(graph.edges)])


def benchmark_graph(name):
    """A family's member, `petersen`, or a random graph: `cubic:N`, `delaunay:N` or `sparse:N`."""
    kind, _, size = name.partition(":")
    makers = {
        "petersen": nx.petersen_graph,
        "cubic": lambda: nx.random_regular_graph(3, int(size), seed=1),
        "delaunay": lambda: _triangulation(int(size)),
        "sparse": lambda: nx.gnm_random_graph(int(size), int(size) * 4 // 3, seed=1),
    }
    return shuffled(diogenes.load_graph(makers[kind]() if kind in makers else name))


def _triangulation(points):
    graph = nx.Graph()
    for triangle in Delaunay(np.random.default_rng(1).random((points, 2))).simplices.tolist():
        nx.add_cycle(graph, triangle)
    return graph
