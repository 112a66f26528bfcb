"""PQEP, the PQ-tree edge partitioning algorithm (Smith, section 4.3).

Vertices are added in st-order. Where the edges into a vertex cannot be made adjacent, some are
deleted: first all but the largest group that the bubble pass leaves, then those that Algorithms
4.3.2 and 4.3.3 pick in a trial reduction. The trial only labels nodes, so it needs no copy of the
tree. A vertex costs O(n) beyond its edges, and as each layer takes an edge into every vertex but
one, the whole partition stays within O(n m).
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from diogenes.common.arrays import Ints
from diogenes.graphs.graph import Graph
from diogenes.partition.peel import PalmTree, peel_by_blocks
from diogenes.partition.pqtree import Pertinent, PQNode, PQTree, is_full, p_node, runs

_Leaves = dict[PQNode, list[PQNode]]  # the pertinent leaves under each node


def pqep(graph: Graph) -> Ints:
    """The layer of each edge."""
    return peel_by_blocks(graph, _planar_edges)


def st_numbers(tree: PalmTree) -> list[int]:
    """Numbers under which all but the first and last vertex have a lower and a higher neighbour.

    This is Tarjan's list form of Even and Tarjan's method; s and t are the first tree edge.
    """
    n = len(tree.parent)
    after, before = [1] + [-1] * (n - 1), [-1, 0] + [-1] * (n - 2)
    is_left = [True] * n
    for v in range(2, n):
        parent, goes_left = tree.parent[v], is_left[tree.low1[v]]
        left, right = (before[parent], parent) if goes_left else (parent, after[parent])
        after[left], before[v], after[v], before[right] = v, left, right, v
        is_left[parent] = not goes_left
    number, v = [0] * n, 0
    for place in range(n):
        number[v], v = place, after[v]
    return number


def _planar_edges(palm: PalmTree) -> Iterator[int]:
    """Algorithm 4.3.4."""
    number = st_numbers(palm)
    entering: list[list[PQNode]] = [[] for _ in number]
    leaving: list[list[PQNode]] = [[] for _ in number]
    for v, arcs in enumerate(palm.arcs):
        for w, edge in arcs:
            low, high = sorted((number[v], number[w]))
            leaving[low].append(leaf := PQNode(edge))
            entering[high].append(leaf)
    tree = PQTree(leaving[0])
    for leaves, new in zip(entering[1:-1], leaving[1:-1], strict=True):
        for rule in (_largest_group, _trial_reduction):
            kept = rule(tree.pertinent(leaves))
            for leaf in _without(leaves, kept):
                tree.delete(leaf)
            leaves = kept
        tree.reduce_and_replace(leaves, p_node(new))
        yield from (leaf.edge for leaf in leaves)
    yield from (leaf.edge for leaf in entering[-1])


def _without(leaves: list[PQNode], kept: list[PQNode]) -> list[PQNode]:
    staying = set(kept)
    return [leaf for leaf in leaves if leaf not in staying]


def _joined(nodes: Iterable[PQNode], leaves: _Leaves) -> list[PQNode]:
    """The leaves of these nodes in one list, made by extending the longest."""
    lists = sorted((leaves[node] for node in nodes), key=len, reverse=True) or [[]]
    for shorter in lists[1:]:
        lists[0] += shorter
    return lists[0]


def _largest_group(pertinent: Pertinent) -> list[PQNode]:
    """The bubble pass stops at each block: a run of a Q-node's children away from its ends."""
    rising: _Leaves = {}
    blocks = []
    for node, children in pertinent.items():
        passing = [child for child in children if rising[child]]
        if node.ends:
            found, passing = list(runs(passing)), []
            for run in found:
                if run[0] in node.ends or run[-1] in node.ends:
                    passing += run
                else:
                    blocks.append(_joined(run, rising))
        rising[node] = _joined(passing, rising) if children else [node]
    return max([rising[node], *blocks], key=len)


def _trial_reduction(pertinent: Pertinent) -> list[PQNode]:
    """The leaves that survive. Each node keeps a singly partial group, or becomes the root."""
    leaves: _Leaves = {}
    partial: set[PQNode] = set()
    remaining = sum(not children for children in pertinent.values())

    def size(group: list[PQNode]) -> int:
        return sum(len(leaves[child]) for child in group)

    for node, below in pertinent.items():
        if not below:
            leaves[node] = [node]
            continue
        children = [child for child in below if leaves[child]]
        if node.ends:
            singly = max(_qsp_groups(node, children, partial), key=size, default=[])
            doubly = max(_qdp_groups(children, partial), key=size, default=[])
        else:
            full = [child for child in children if child not in partial]
            ranked = sorted(_without(children, full), key=lambda child: -len(leaves[child]))
            singly, doubly = full + ranked[:1], full + ranked[:2]
        elsewhere = remaining - size(children)  # the thesis's R_t
        if elsewhere + size(singly) <= size(doubly):
            return _joined(doubly, leaves)
        remaining = elsewhere + size(singly)
        if not is_full(node, singly, partial):
            partial.add(node)
        leaves[node] = _joined(singly, leaves)
    return leaves[node]


def _qsp_groups(
    node: PQNode, children: list[PQNode], partial: set[PQNode]
) -> Iterator[list[PQNode]]:
    """From an end: the full children, and the partial one that follows them."""
    for run in runs(children):
        for inwards in (run, run[::-1]):
            if inwards[0] in node.ends:
                stops = (place for place, child in enumerate(inwards) if child in partial)
                yield inwards[: next(stops, len(run)) + 1]


def _qdp_groups(children: list[PQNode], partial: set[PQNode]) -> Iterator[list[PQNode]]:
    """Adjacent full children, with a partial one at either side."""
    for run in runs(children):
        cuts = [0, *(place for place, child in enumerate(run) if child in partial), len(run)]
        yield from (run[start : end + 1] for start, end in pairwise(cuts))
