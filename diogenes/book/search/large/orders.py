"""Spines on which edges are short, or lie along long paths. Both kinds have few crossings."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from diogenes.book.orders import depth_first_order
from diogenes.book.search.control import Control
from diogenes.common.arrays import Ints, ints, inverse
from diogenes.graphs.graph import Graph

_SMOOTHING_WORK = 400_000_000
_TRIES = 3


def narrow_orders(graph: Graph, control: Control) -> Iterator[Ints]:
    """Depth-first and breadth-first orders, spectral orders, and paths that follow those."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    adjacency = graph.adjacency
    parts = np.ones(2 * graph.m), adjacency.neighbours, adjacency.offsets
    matrix = csr_array(parts, shape=(graph.n, graph.n))
    yield depth_first_order(graph, int(graph.degrees.argmin()), graph.degrees)
    banded = ints(reverse_cuthill_mckee(matrix, symmetric_mode=True))
    yield depth_first_order(graph, int(banded[0]), inverse(banded))
    yield banded
    weights = np.maximum(graph.degrees, 1)
    for attempt in range(_TRIES):
        # Lazy random walks draw any vector towards the Fiedler vector.
        place: NDArray[np.float64] = (
            control.random.random(graph.n) if attempt else inverse(banded) / graph.n
        )
        for _ in range(steps := min(max(_SMOOTHING_WORK // (8 * graph.m), 10), graph.n)):
            place = place + 3 * (matrix @ place) / weights
            place -= (place * weights).sum() / weights.sum()
            place /= np.abs(place).max() or 1
        control.work += 8 * graph.m * steps
        spectral = np.argsort(place, kind="stable")
        yield depth_first_order(graph, int(spectral[0]), inverse(spectral))
        yield spectral
