"""The rotation of an embedding with the fewest types (Buss, Rosenberg and Knott, section 4.3).

A rotation keeps every edge on its stack, so it keeps the page count; types and width may change.
The pivot moves from the west end to the east end, one vertex at a time, while a bag counts the
vertices of each type. A type is the paper's numeral of 2p digits in base d + 1, so the whole turn
takes O(p m log d) bit operations. The bag is a hash table, in place of their array or trie.
"""

from collections import Counter

import numpy as np

from diogenes.book.embedding import Embedding
from diogenes.common.arrays import Ints, Rows, ints
from diogenes.common.errors import InputError


def rotation_types(embedding: Embedding) -> Ints:
    """The number of types with `spine[i]` as the pivot (the first vertex), for each i."""
    if set(embedding.kinds) - {"stack"}:
        raise InputError(
            "only stacks can be rotated: in a queue or a free page, the edges would no longer fit",
            "give an embedding of the kind stack, or embed again with another first vertex",
        )
    graph, position = embedding.graph, embedding.position
    adjacency, base = graph.adjacency, graph.max_degree + 1
    left = [base ** (2 * page) for page in range(embedding.costs.pages)]
    swing = [digit * base - digit for digit in left]
    offsets, neighbours = adjacency.offsets.tolist(), adjacency.neighbours.tolist()
    pages = embedding.page[adjacency.edges].tolist()

    goes_right = position[adjacency.neighbours] > np.repeat(position, graph.degrees)
    digits = [*left, *(digit * base for digit in left)]
    ends = Rows(adjacency.offsets, ints(pages) + goes_right * len(left))
    numeral = [sum(map(digits.__getitem__, row)) for row in ends]
    bag = dict(Counter(numeral))

    def retype(vertex: int, new: int) -> None:
        old, numeral[vertex] = numeral[vertex], new
        if remaining := bag.pop(old) - 1:
            bag[old] = remaining
        bag[new] = bag.get(new, 0) + 1

    counts = []
    for pivot in embedding.spine.tolist():
        counts.append(len(bag))
        retype(pivot, numeral[pivot] // base)  # Each row (0, R) becomes (R, 0).
        for end in range(offsets[pivot], offsets[pivot + 1]):
            retype(neighbours[end], numeral[neighbours[end]] + swing[pages[end]])
    return ints(counts)


def rotated(embedding: Embedding, pivot: int) -> Embedding:
    """The embedding with `spine[pivot]` first. Bounds are dropped: they depend on the width."""
    spine = np.roll(embedding.spine, -pivot)
    return Embedding(
        embedding.graph,
        spine,
        embedding.page,
        embedding.method,
        embedding.objective,
        details=embedding.details,
    )


def best_rotation(embedding: Embedding) -> Embedding:
    """The first rotation with the fewest types. A host or a page that is no stack allows none."""
    if embedding.graph.host is not None or set(embedding.kinds) - {"stack"}:
        return embedding
    pivot = int(rotation_types(embedding).argmin())
    return rotated(embedding, pivot) if pivot else embedding
