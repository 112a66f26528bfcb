"""Lower bounds on the types, roles and area of a graph with at least one edge.

The propositions are those of Buss, Rosenberg and Knott. Numbers 5 to 10 need a simple graph, and
5, 8 and 9 are used only for stacks.
"""

from math import isqrt

import numpy as np

from diogenes.book.costs import link_bits
from diogenes.book.embedding import Embedding
from diogenes.book.rotation import rotation_types
from diogenes.common.arrays import Ints, Rows, offsets_of
from diogenes.graphs.graph import Graph


def least_types(graph: Graph, is_simple: bool, only_stacks: bool, deep: bool) -> int:
    """Each degree has types of its own (Proposition 4), and some degrees need more than one."""
    degrees = graph.degrees
    needed = np.minimum(np.bincount(degrees), 1)
    lone, needed[0] = int(needed[0]), 0
    if is_simple and deep:
        np.maximum.at(needed, degrees, _adjacent_twins(graph) * (degrees > 0))
    types = int(needed.sum())
    # Proposition 3: there are a source and a sink. For either to be the only type of its degree,
    # no two vertices of that degree may be adjacent.
    first, second = degrees[graph.edges.T]
    if needed.max() == 1 and types - len(np.unique(first[first == second])) < 2:
        types += 1
    if is_simple and only_stacks:
        if np.minimum(first, second).max() > 1:  # Proposition 5: only stars have two types.
            types = max(types, 3)
        types = max(types, _complete_bipartite_types(graph))
    return types + lone


def _adjacent_twins(graph: Graph) -> Ints:
    """How many vertices have the same closed neighbourhood as each.

    They all differ in their number of pops, which is the proof of Proposition 7.
    """
    vertices = np.arange(graph.n)
    owner = np.concatenate((np.repeat(vertices, graph.degrees), vertices))
    member = np.concatenate((graph.adjacency.neighbours, vertices))
    classes = _set_classes(owner, member, graph.n)
    return np.bincount(classes)[classes]


def _set_classes(owner: Ints, member: Ints, n: int) -> Ints:
    """A number for each vertex, equal for those that own the same members."""
    offsets = offsets_of(np.bincount(owner, minlength=n))
    return Rows(offsets, member[np.lexsort((member, owner))]).classes()


def _complete_bipartite_types(graph: Graph) -> int:
    """Proposition 8, or 0 for any other graph."""
    edges = graph.edges
    near = np.zeros(graph.n, bool)
    near[edges[(edges == edges[0, 0]).any(axis=1)]] = True
    near[edges[0, 0]] = False
    sides = int(near.sum()), int((graph.degrees > 0).sum() - near.sum())
    complete = graph.m == sides[0] * sides[1] and (near[edges].sum(axis=1) == 1).all()
    return 1 + min(sides) if complete else 0


def types_for_pages(pages: int) -> int:
    """Proposition 10: t types use at most t(t - 1) / 2 stacks. The proof holds for queues too."""
    return (isqrt(8 * pages - 7) + 3) // 2


def one_page_types(graph: Graph) -> int:
    """The types of an outerplanar graph in one page if it is biconnected, and otherwise 0.

    Its embedding is unique up to rotation and reversal (Lemma 2), which gives Proposition 9.
    """
    from diogenes.graphs.planarity import outer_cycle

    if graph.degrees.min() < 2 or (spine := outer_cycle(graph)) is None:
        return 0
    embedding = Embedding.of(graph, spine, np.zeros(graph.m), "outerplanar")
    steps = np.abs(np.subtract(*embedding.position[graph.edges.T]))
    hamiltonian = np.isin(steps, (1, graph.n - 1)).sum() == graph.n
    return int(rotation_types(embedding).min()) if hamiltonian else 0


def _sites(graph: Graph) -> Ints:
    return np.delete(np.arange(graph.n), [] if graph.host is None else graph.host)


def least_roles(graph: Graph) -> int:
    """Sites that use different ports have different roles."""
    classes = graph.degrees
    if graph.ports:
        classes = _set_classes(graph.edges.ravel(), graph.ports.ends.ravel(), graph.n)
    return len(np.unique(classes[_sites(graph)]))


def least_area(graph: Graph, pages: int) -> int:
    """Count the bits of taps: those of one site, of each page, or of a source and a sink."""
    bits = link_bits(graph)
    tapped = np.bincount(graph.edges.ravel(), np.repeat(bits, 2), graph.n)[_sites(graph)]
    sides = 2 if graph.host is None else 1
    return int(max(tapped.max(), sides * pages * bits.min(), sides * tapped[tapped > 0].min()))
