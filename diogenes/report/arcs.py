"""The arc diagram: the spine as a line, even pages above it and odd pages below.

Arcs of one stack never cross, and arcs of one queue never nest.
"""

from collections import defaultdict

from diogenes.book.embedding import Embedding
from diogenes.common.resources import Templates
from diogenes.report.embeddings import page_names
from diogenes.report.style import label, page_colour, type_colour

MOST_VERTICES = 5000
_MOST_ARCS = 50_000
_PITCH, _MARGIN, _TALLEST = 30, 30, 220
_LEGEND_PITCH, _LEGEND_LINE, _LETTER = 180, 20, 6


def arc_diagram(embedding: Embedding, templates: Templates, types: list[int] | None = None) -> str:
    """An SVG coloured by page and type. Of a very long spine it shows the start.

    `types` are the fabric's numbers for the types along the spine, which leave out the host.
    """
    graph, costs = embedding.graph, embedding.costs
    type_at = costs.type_at.tolist() if types is None else [None] * (graph.n - len(types)) + types
    shown = min(graph.n, MOST_VERTICES)
    places = embedding.position[graph.edges]
    places.sort(axis=1)
    visible = (places[:, 0] < shown).nonzero()[0][:_MOST_ARCS]
    longest = int((places[visible, 1] - places[visible, 0]).max(initial=1))
    # Flattening every arc alike keeps nested arcs apart.
    rise = min(_PITCH / 2, _TALLEST / longest)

    paths: dict[int, list[str]] = defaultdict(list)
    heights = [0.0, 0.0]
    for (west, east), page in zip(
        places[visible].tolist(), embedding.page[visible].tolist(), strict=True
    ):
        span = east - west
        heights[page % 2] = max(heights[page % 2], span * rise)
        paths[page].append(
            f"M{west * _PITCH} 0a{span * _PITCH / 2:g} {span * rise:.4g} 0 0 {1 - page % 2} "
            f"{span * _PITCH} 0"
        )
    vertices = [
        {
            "x": position * _PITCH,
            "name": label(graph.names[vertex]),
            "label": label(graph.names[vertex], 16),
            "type": type_at[position],
            "colour": type_colour(type_at[position]),
        }
        for position, vertex in enumerate(embedding.spine[:shown].tolist())
    ]
    width = max((shown - 1) * _PITCH + 2 * _MARGIN, 4 * _LEGEND_PITCH)
    per_line = min(width // _LEGEND_PITCH, 6)
    names = page_names(embedding) if embedding.kinds else ["page"] * costs.pages
    widths = list(map(len, costs.slot_bits)) if embedding.routes else costs.page_widths
    legend = [
        {
            "x": 14 + page % per_line * _LEGEND_PITCH,
            "y": (page // per_line + 2) * _LEGEND_LINE,
            "name": names[page],
            "page": page,
            "width": widths[page],
            "colour": page_colour(page),
            "path": "".join(paths[page]),
        }
        for page in sorted(paths)
    ]
    spine_y = (-(-costs.pages // per_line) + 2) * _LEGEND_LINE + round(heights[0]) + 10
    label_y = round(heights[1]) + 20
    return templates.render(
        "report/arcs.svg.j2",
        width=width,
        height=spine_y + label_y + _LETTER * max(len(str(v["label"])) for v in vertices) + 16,
        margin=_MARGIN,
        spine_y=spine_y,
        label_y=label_y,
        pages=legend,
        vertices=vertices,
        costs=costs,
        is_routed=bool(embedding.routes),
        total=graph.n,
        is_part=shown < graph.n or len(visible) < graph.m,
    )
