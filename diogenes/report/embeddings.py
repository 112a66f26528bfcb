"""What the commands say of embeddings at the terminal."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from diogenes.report.style import label
from diogenes.report.summary import listed, table

if TYPE_CHECKING:
    from diogenes.book.embedding import Embedding

_BUNDLE_COSTS = ("area", "wires", "span", "roles", "pages")


def _is_bundled(embedding: Embedding) -> bool:
    """Whether it was chosen for its hardware, and not for the costs of a book."""
    return bool(embedding.routes) or embedding.details.get("bundles") == "auto"


def cost_rows(embedding: Embedding) -> list[tuple[str, int, int | str, str]]:
    """Each cost, what was reached, its lower bound, and the verdict."""
    rows = []
    leading = _BUNDLE_COSTS if _is_bundled(embedding) else ("pages", "width", "types")
    for cost in dict.fromkeys((*leading, *embedding.lower_bounds, "span", "cutwidth")):
        reached, bound = getattr(embedding.costs, cost), embedding.lower_bounds.get(cost)
        verdict = (
            "" if bound is None else f"gap {reached - bound}" if bound < reached else "optimal"
        )
        rows.append((cost, reached, "" if bound is None else bound, verdict))
    return rows


def page_names(embedding: Embedding) -> list[str]:
    """The kind of each page. A free page that always shifts by 1, or never, has its own name."""
    if not (routes := embedding.routes):
        return list(embedding.page_kinds)
    inner = routes.shifts[1:-1].T  # Nothing passes the two ends.
    return [
        "track" if not shifts.any() else "conveyor" if (shifts == 1).all() else "free"
        for shifts in inner
    ]


def embedding_summary(embedding: Embedding, name: str = "") -> str:
    graph = embedding.graph
    facts = [f"{key.replace('_', ' ')}: {_fact(value)}" for key, value in embedding.details.items()]
    return "\n".join(
        (
            f"{name and name + ': '}{graph.n:,} vertices, {graph.m:,} edges, by {embedding.method}",
            table([("", "reached", "lower bound", ""), *cost_rows(embedding)]),
            _pages(embedding),
            *(label(fact, 100) for fact in facts),
        )
    )


def _fact(value: object) -> str:
    """A list of constraints is shown as the command line takes them."""
    if isinstance(value, tuple) and all(isinstance(item, tuple) for item in value):
        return "  ".join(",".join(map(str, item)) for item in value)
    return str(value)


def _pages(embedding: Embedding) -> str:
    costs = embedding.costs
    if embedding.routes:
        pages = zip(map(len, costs.slot_bits), page_names(embedding), strict=True)
        return f"slots of the bundles: {listed([f'{slots} ({rule})' for slots, rule in pages])}"
    widths = [str(width) for width in costs.page_widths]
    if embedding.kinds:
        widths = [f"{width} ({kind})" for width, kind in zip(widths, embedding.kinds, strict=True)]
    return f"page widths: {listed(widths) or 'none'}"


def spine_summary(embedding: Embedding) -> str:
    return "spine: " + listed(
        [embedding.graph.names[vertex] for vertex in embedding.spine.tolist()]
    )


def front_summary(front: Sequence[Embedding]) -> str:
    costs: tuple[str, ...] = ("pages", "width", "types", "roles", "area", "cutwidth", "span")
    costs = _BUNDLE_COSTS if any(map(_is_bundled, front)) else costs
    rows = [(row, *(getattr(e.costs, cost) for cost in costs)) for row, e in enumerate(front)]
    if any("queue" in row.kinds for row in front):
        rows = [(*row, e.kinds.count("queue")) for row, e in zip(rows, front, strict=True)]
        costs += ("queues",)
    return table([("row", *costs), *rows]) + "\nChoose one in a config: embedding: {front: ROW}"


def rotations_summary(counts: Sequence[int]) -> str:
    return (
        f"types with each spine position first: {listed(counts)}\n"
        f"best: position {counts.index(min(counts))}, with {min(counts)} types (now {counts[0]})"
    )
