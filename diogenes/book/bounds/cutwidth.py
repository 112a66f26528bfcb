"""Lower bounds on the cutwidth, the most links over one gap, which the pages must share."""

import numpy as np
from numpy.typing import NDArray

from diogenes.graphs.graph import Family, Graph

_SUBSET_VERTICES = 62
_SUBSETS_KEPT = 4000
_ROUTING_WORK = 10_000_000
_ROUNDING = 1e-6


def least_cutwidth(graph: Graph, deep: bool) -> int:
    """The graph has at least one edge."""
    bound = max(_by_degrees(graph), _by_family(known_family(graph, deep)))
    if deep and graph.n * max(graph.n, graph.m) <= _ROUTING_WORK // 20:
        bound = max(bound, _by_routing(graph))
    if deep and graph.n <= _SUBSET_VERTICES:
        bound = max(bound, _by_subsets(graph))
    return bound


def _by_degrees(graph: Graph) -> int:
    """Half of a vertex's links go one way, and the first k vertices keep few links among them."""
    degrees = np.sort(graph.degrees[graph.degrees > 0])
    ends = np.sort(graph.edges, axis=1)
    parallel = np.unique(ends[:, 0] * graph.n + ends[:, 1], return_counts=True)[1].max()
    k = np.arange(1, min(len(degrees), degrees[-1] + 1) + 1)
    leaving = np.cumsum(degrees[: len(k)]) - k * (k - 1.0) * parallel
    from_host = 0 if graph.host is None else graph.degrees[graph.host]
    return int(max((degrees[-1] + 1) // 2, leaving.max(), parallel, from_host))


def known_family(graph: Graph, deep: bool) -> Family | None:
    """The family that the graph was made as, or if `deep`, is recognised as."""
    if graph.family or not deep:
        return graph.family
    from diogenes.graphs.recognise import recognise

    match = recognise(graph.simple()[0])
    return match.family if match else None


def _by_family(family: Family | None) -> int:
    """Exact values: Harper's for hypercubes; Rolim, Sykora and Vrto's for meshes and tori."""
    if family is None:
        return 0
    name, size = family.name, family.size
    if name == "hypercube":
        return 2 ** (size[0] + 1) // 3
    if name in ("mesh", "torus") and len(size) == 2 and min(size) >= 3:
        return (min(size) + 1) * (2 if name == "torus" else 1)
    return 0


def _by_routing(graph: Graph) -> int:
    """Send a unit between all pairs of the largest component, evenly over their shortest paths.

    The units between its two halves all cross one gap, and no link carries more than the busiest.
    Arrays are indexed by vertex and source. A graph of too great a diameter gets no bound.
    """
    linked, edges = np.unique(graph.edges, return_inverse=True)
    n, (tail, head) = len(linked), edges.reshape(-1, 2).T
    adjacency = Graph.numbered(n, edges).adjacency

    def spread(amounts: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.add.reduceat(amounts[adjacency.neighbours], adjacency.offsets[:-1])

    paths, distance, depth = np.eye(n), np.where(np.eye(n), 0, -2), 0
    while (frontier := spread(paths * (distance == depth)) * (paths == 0)).any():
        depth += 1
        if depth * n * graph.m > _ROUTING_WORK:
            return 0
        distance[frontier > 0] = depth
        paths += frontier
    per_path = (paths > 0) / np.maximum(paths, 1)
    for level in range(depth, 1, -1):
        per_path += spread(per_path * (distance == level)) * (distance == level - 1)
    load = (paths[tail] * per_path[head] * (distance[head] == distance[tail] + 1)).sum(axis=1)
    reach = (paths > 0).sum(axis=1)
    busiest = load[paths[reach.argmax(), tail] > 0].max()
    return int(np.ceil((reach.max() ** 2 // 4) / busiest - _ROUNDING))


def _by_subsets(graph: Graph) -> int:
    """Dynamic programming over the sets that may start the spine, exact on small graphs.

    Only the best sets of each size are kept, so the best one dropped is a ceiling on the answer.
    """
    n, bits = graph.n, 1 << np.arange(graph.n)
    links = np.zeros((n, n), np.int64)
    np.add.at(links, (graph.edges, graph.edges[:, ::-1]), 1)
    starts = np.arange(n) if graph.host is None else np.array([graph.host])
    sets, cut, growth = bits[starts], graph.degrees[starts], graph.degrees - 2 * links[starts]
    worst, ceiling = cut, graph.m + 1
    for _ in range(n - 1):
        worse = np.maximum(cut[:, None] + growth, worst[:, None])
        row, vertex = np.nonzero(((sets[:, None] & bits) == 0) & (worse < ceiling))
        if not len(row):
            return int(ceiling)
        sets, worst = sets[row] | bits[vertex], worse[row, vertex]
        order = np.argsort(worst, kind="stable")
        kept = order[np.sort(np.unique(sets[order], return_index=True)[1])]
        if len(kept) > _SUBSETS_KEPT:
            ceiling = worst[kept[_SUBSETS_KEPT]]
        kept = kept[:_SUBSETS_KEPT]
        sets, worst, row, vertex = sets[kept], worst[kept], row[kept], vertex[kept]
        cut, growth = cut[row] + growth[row, vertex], growth[row] - 2 * links[vertex]
    return int(worst.min())
