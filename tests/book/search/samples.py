"""Random graphs with parallel links, and often with named ports or a host; and random rules."""

import random
from dataclasses import replace

from diogenes.graphs.graph import Graph, Ports


def wired_graph(seed, n, m):
    rng = random.Random(seed)
    edges = [rng.sample(range(n), 2) for _ in range(m)]
    free = [
        rng.sample(range(degree), degree)
        for degree in (sum(vertex in edge for edge in edges) for vertex in range(n))
    ]
    ports = Ports.of([f"p{free[vertex].pop()}" for vertex in edge] for edge in edges)
    graph = Graph.numbered(n, edges)
    return replace(graph, ports=ports if seed & 1 else None, host=1 if seed & 2 else None)


def random_wishes(graph, seed, most=2, pages=2):
    """Keywords for `options_from`. They may contradict each other."""
    rng = random.Random(seed)
    edges = [[graph.names[vertex] for vertex in edge] for edge in graph.edges.tolist()]
    return {
        "before": [rng.sample(graph.names, 2) for _ in range(rng.randint(0, most))],
        "next_to": [rng.sample(graph.names, 2) for _ in range(rng.randint(0, most))],
        "on_page": [
            (*rng.choice(edges), rng.randrange(pages)) for _ in range(rng.randint(0, most))
        ],
    }
