"""The checker that every embedding passes before it leaves `book`. O(m log m).

A page is free of crossings exactly when its edges, read as brackets along the spine, match up.
A queue has no edge inside another. The slots of free pages are judged by the fabric's replay.
"""

import numpy as np

from diogenes.book.embedding import Embedding
from diogenes.book.ends import KINDS, Kind
from diogenes.common.arrays import Ints
from diogenes.common.errors import CheckError


def check_embedding(embedding: Embedding) -> None:
    """Raise CheckError unless this is a book embedding of its graph with possible bounds."""
    graph, page = embedding.graph, embedding.page
    if not np.array_equal(np.sort(embedding.spine), np.arange(graph.n)):
        raise CheckError("the spine does not hold each vertex once")
    if page.shape != (graph.m,) or page.min(initial=0) < 0:
        raise CheckError("not every edge has a page")
    if not embedding.routes and (page.max(initial=-1) >= graph.m or not np.bincount(page).all()):
        raise CheckError("a page is empty")
    if graph.host is not None and embedding.spine[0] != graph.host:
        raise CheckError(f"the host {graph.names[graph.host]!r} is not first on the spine")
    _check_kinds(embedding)
    for pair, verb in ((find_crossing(embedding), "cross"), (find_nesting(embedding), "nest")):
        if pair:
            first, second = ("-".join(graph.names[v] for v in graph.edges[e]) for e in pair)
            raise CheckError(f"edges {first} and {second} {verb} on page {page[pair[0]]}")
    for cost, bound in embedding.lower_bounds.items():
        if bound > (reached := getattr(embedding.costs, cost)):
            raise CheckError(f"the lower bound {bound} on {cost} exceeds the {reached} reached")


def _check_kinds(embedding: Embedding) -> None:
    graph, kinds, routes = embedding.graph, embedding.page_kinds, embedding.routes
    if len(kinds) != embedding.costs.pages or not set(kinds) <= set(KINDS):
        raise CheckError(f"not every page is one of {', '.join(KINDS)}")
    if any((kind == "free") != bool(routes) for kind in kinds):
        raise CheckError("free pages need routes, and routes need every page to be free")
    if not routes:
        return
    shapes = (routes.slot.shape, routes.shifts.shape, routes.ports.shape)
    if shapes != ((graph.m,), (graph.n, len(kinds)), (graph.m, 2)):
        raise CheckError("the routes do not match the edges, the spine and the pages")
    ends = embedding.costs.ends
    if min(ends.slot.min(initial=0), routes.ports.min(initial=0)) < 0:
        raise CheckError("a route uses a slot or port below 0")


def _arcs(embedding: Embedding, kind: Kind) -> tuple[Ints, Ints, Ints]:
    """The edges on pages of this kind and their ends, with the pages laid end to end."""
    graph = embedding.graph
    chosen = np.array([each == kind for each in embedding.page_kinds], bool)
    edges = np.flatnonzero(chosen[embedding.page])
    places = embedding.position[graph.edges[edges]] + (embedding.page[edges] * graph.n)[:, None]
    return edges, np.minimum(places[:, 0], places[:, 1]), np.maximum(places[:, 0], places[:, 1])


def find_nesting(embedding: Embedding) -> tuple[int, int] | None:
    """An edge of a queue and another inside it, if there are any."""
    edges, west, east = _arcs(embedding, "queue")
    order = np.lexsort((east, west))
    for outer in np.flatnonzero(np.diff(east[order]) < 0)[:1].tolist():
        return int(edges[order[outer]]), int(edges[order[outer + 1]])
    return None


def find_crossing(embedding: Embedding) -> tuple[int, int] | None:
    """Two edges that cross on one stack, if there are any."""
    edges, west, east = _arcs(embedding, "stack")
    opening = np.lexsort((-east, west))
    west, east = west[opening], east[opening]
    count = np.arange(len(opening))
    closing = len(opening) - 1 - np.argsort(east[::-1], kind="stable")
    depth_opened = count - np.searchsorted(east[closing], west, side="right")
    depth_closed = np.searchsorted(west, east[closing], side="left") - count - 1
    unmatched = np.flatnonzero(depth_opened[closing] != depth_closed)
    if not len(unmatched):
        return None
    # The first bracket to close at the wrong depth has a later one still open inside it.
    edge = closing[unmatched[0]]
    other = np.flatnonzero((west[edge] < west) & (west < east[edge]) & (east[edge] < east))[0]
    return int(edges[opening[edge]]), int(edges[opening[other]])
