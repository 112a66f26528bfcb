"""Node-and-line drawings of a graph."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from diogenes.book.embedding import Embedding
from diogenes.common.arrays import Ints
from diogenes.common.resources import Templates
from diogenes.graphs.graph import Graph
from diogenes.graphs.grid import GraphGrid
from diogenes.report.style import label, page_colour, type_colour

Points = NDArray[np.float64]
MOST_EDGES = 20_000
_MARGIN, _LONGEST_LABEL = 40, 12
_PIVOTS, _MOST_FOR_STRESS, _STRESS_STEPS, _MOST_LABELS = 50, 400, 150, 150


def draw(
    graph: Graph,
    points: Points,
    edge_groups: Sequence[tuple[str, Ints]],
    fills: Sequence[str],
    title: str,
    templates: Templates,
    bend_from: float = np.inf,
) -> str:
    """An SVG of the vertices at `points`, in pixels, with a line for each edge.

    An edge group is a colour and the pairs of vertices that it joins. Lines longer than `bend_from`
    curve aside, so that a grid's wrapping links do not hide its rows.
    """
    radius = 6 if graph.n <= _MOST_LABELS else 3
    placed = np.round(points - points.min(axis=0) + _MARGIN, 2)
    width, height = np.ceil(placed.max(axis=0) + np.array([2 * _MARGIN, _MARGIN])).astype(int)
    return templates.render(
        "report/graph.svg.j2",
        title=title,
        width=width,
        height=height,
        radius=radius,
        labelled=graph.n <= _MOST_LABELS,
        groups=[
            (colour, "".join(_line(ends, bend_from) for ends in placed[pairs].tolist()))
            for colour, pairs in edge_groups
        ],
        vertices=[
            (x, y, label(name), _short(name), fill)
            for (x, y), name, fill in zip(placed.tolist(), graph.names, fills, strict=True)
        ],
    )


def _short(name: str) -> str:
    """Long names of instances differ in their indices, not in their beginnings."""
    indices = re.findall(r"\[([0-9]+)\]", name) if len(name) > _LONGEST_LABEL else ()
    return label(",".join(indices) or name, _LONGEST_LABEL)


def _line(ends: list[list[float]], bend_from: float) -> str:
    (a, b), (c, d) = sorted(ends)
    if (length := np.hypot(c - a, d - b)) <= bend_from:
        return f"M{a} {b}L{c} {d}"
    aside = min(0.4 * bend_from, _MARGIN * 1.5) / length
    aside *= 1 if abs(d - b) > c - a else -1  # to the west, or to the north
    return (
        f"M{a} {b}Q{(a + c) / 2 - (d - b) * aside:.2f} {(b + d) / 2 + (c - a) * aside:.2f} {c} {d}"
    )


def graph_drawing(
    embedding: Embedding, grid: GraphGrid | None, templates: Templates, types: list[int]
) -> str | None:
    """The graph with its edges coloured by page and vertices by type; None if it is too large."""
    graph, costs = embedding.graph, embedding.costs
    if max(graph.m, graph.n) > MOST_EDGES:
        return None
    type_at = [None] * (graph.n - len(types)) + types
    points = _on_grid(graph, grid) if grid else _upright(_place(graph), graph.edges)
    scale = min(110 * np.sqrt(graph.n), 640) / max(np.ptp(points, axis=0).max(), 1e-9)
    return draw(
        graph,
        points * scale,
        [(page_colour(page), graph.edges[embedding.page == page]) for page in range(costs.pages)],
        [type_colour(type_at[position]) for position in embedding.position.tolist()],
        "The connection graph",
        templates,
        bend_from=1.5 * scale if grid else np.inf,
    )


def _on_grid(graph: Graph, grid: GraphGrid) -> Points:
    """The host stands off the north-west corner."""
    points = grid.cells[:, ::-1].astype(np.float64)
    return points if graph.host is None else np.insert(points, graph.host, (-1, -0.7), axis=0)


def _upright(points: Points, edges: Ints) -> Points:
    """Turned so that the edges lie as nearly along the axes as they can."""
    places = points[:, 0] + 1j * points[:, 1]
    directions = np.angle(places[edges[:, 0]] - places[edges[:, 1]])
    # Rounded, so that noise cannot turn a drawing whose edges favour no direction.
    places *= np.exp(-0.25j * np.angle(np.round(np.exp(4j * directions).sum(), 3) + 1e-9))
    return np.stack((places.real, places.imag), axis=1)


def _place(graph: Graph) -> Points:
    """Pivot scaling (Brandes and Pich), then stress majorization where all pairs are affordable."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import shortest_path

    n = graph.n
    if n < 3:
        return np.array([[0.0, 0.0], [1.0, 0.0]])[:n]
    matrix = coo_array((np.ones(graph.m), graph.edges.T.astype(np.int32)), shape=(n, n)).tocsr()
    rng = np.random.default_rng(0)
    pivots = np.arange(n) if n <= _MOST_FOR_STRESS else rng.choice(n, _PIVOTS, replace=False)
    distance = shortest_path(matrix, directed=False, unweighted=True, indices=pivots).T
    apart = np.isinf(distance)
    distance[apart] = distance[~apart].max() + 1
    squares = distance**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    # Power iteration from a seeded start: an eigensolver's choice among the equal eigenvalues of a
    # symmetric graph would differ from machine to machine.
    axes = rng.normal(size=(len(pivots), 2))
    for _ in range(60):
        axes = np.linalg.qr(centred.T @ (centred @ axes) + 1e-9 * axes)[0]
    points: Points = centred @ axes
    if n > _MOST_FOR_STRESS:
        return points
    points = points / np.abs(points).max() * distance.max() / 2 + rng.normal(0, 0.05, (n, 2))
    weight = np.divide(1, squares, out=np.zeros_like(squares), where=squares > 0)
    for _ in range(_STRESS_STEPS):
        gaps = np.maximum(np.hypot(*(axis[:, None] - axis for axis in points.T)), 1e-9)
        push = weight * distance / gaps
        wanted = (weight - push) @ points + push.sum(axis=1)[:, None] * points
        points = (points + wanted / weight.sum(axis=1)[:, None]) / 2
    return points
