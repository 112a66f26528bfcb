"""The baseline: a given or depth-first spine, and each edge on the first page that takes it."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from diogenes.book.embedding import Embedding
from diogenes.book.kinds import PageKinds, kinds_from, queues_among
from diogenes.book.orders import depth_first_order
from diogenes.common.arrays import Ints, inverse
from diogenes.common.kernels import sized
from diogenes.graphs.graph import Graph


def greedy(
    graph: Graph,
    spine: Ints | None = None,
    first: int | None = None,
    is_queue: NDArray[np.bool_] | None = None,
) -> Embedding:
    """First fit on `spine`, or on the depth-first order from `first`. O(m p).

    `is_queue` has a place for m pages, which are stacks without it. On queues alone, no embedding
    on that spine has fewer pages.
    """
    if spine is None:
        spine = depth_first_order(graph, first or 0)
    if is_queue is None:
        is_queue = np.zeros(graph.m, bool)
    west, east = arc_ends(graph, spine)
    order = np.argsort(west * graph.n - east, kind="stable")
    page, top, under = np.full((3, graph.m), -1)
    sized(_first_fit, 4 * graph.m)(west[order], east[order], is_queue, page, top, under)
    kinds = kinds_from(is_queue[: page.max(initial=-1) + 1])
    return Embedding.of(graph, spine, page[inverse(order)], "greedy", kinds)


def first_fits(graph: Graph, spine: Ints, kinds: PageKinds) -> Iterator[Embedding]:
    """First fit on a few of the allowed sequences of stacks and queues."""
    return (greedy(graph, spine, is_queue=each) for each in kinds.sequences(graph.m))


def split_pages(embedding: Embedding, width: int) -> Embedding:
    """Cut each page into pages of its kind and at most this width.

    A stack is cut from the outermost edges inwards. The edges of a queue are dealt out in turn.
    """
    graph, page = embedding.graph, embedding.page
    west, east = (end + page * graph.n for end in arc_ends(graph, embedding.spine))
    queued = queues_among(embedding.page_kinds)[page]
    turn = inverse(np.lexsort((np.where(queued, east, -east), west)))
    depth = turn - np.searchsorted(np.sort(east), west, side="right")
    parts = -(-np.array(embedding.costs.page_widths, np.int64) // min(width, graph.m or 1))
    part = np.where(queued, turn % parts[page], depth // width)
    kinds = [
        kind for kind, count in zip(embedding.kinds, parts, strict=False) for _ in range(count)
    ]
    lowest = np.cumsum(parts) - parts
    return Embedding.of(graph, embedding.spine, lowest[page] + part, "search", kinds)


def arc_ends(graph: Graph, spine: Ints) -> tuple[Ints, Ints]:
    """The positions of the west and the east end of each edge."""
    one, other = inverse(spine)[graph.edges].T
    return np.minimum(one, other), np.maximum(one, other)


def _first_fit(
    west: Ints, east: Ints, is_queue: NDArray[np.bool_], page: Ints, top: Ints, under: Ints
) -> None:
    """Each page is a list of edges, linked from `top[page]` through `under`.

    A stack lists its open edges. A queue lists the longest from each vertex.
    """
    for edge in range(len(west)):
        sheet = 0
        while True:
            last = top[sheet]
            if is_queue[sheet]:
                is_sibling = last >= 0 and west[last] == west[edge]
                last = under[last] if is_sibling else last
                if last < 0 or east[last] <= east[edge]:
                    if not is_sibling:
                        under[edge], top[sheet] = last, edge
                    break
            else:
                while last >= 0 and east[last] <= west[edge]:
                    last = top[sheet] = under[last]
                if last < 0 or east[edge] <= east[last]:
                    under[edge], top[sheet] = last, edge
                    break
            sheet += 1
        page[edge] = sheet
