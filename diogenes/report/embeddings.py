"""What the commands say of embeddings at the terminal."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from diogenes.report.style import label
from diogenes.report.summary import listed, table

if TYPE_CHECKING:
    from diogenes.book.embedding import Embedding


def cost_rows(embedding: Embedding) -> list[tuple[str, int, int | str, str]]:
    """Each cost, what was reached, its lower bound, and the verdict."""
    rows = []
    for cost in dict.fromkeys(("pages", "width", "types", *embedding.lower_bounds, "cutwidth")):
        reached, bound = getattr(embedding.costs, cost), embedding.lower_bounds.get(cost)
        verdict = (
            "" if bound is None else f"gap {reached - bound}" if bound < reached else "optimal"
        )
        rows.append((cost, reached, "" if bound is None else bound, verdict))
    return rows


def embedding_summary(embedding: Embedding, name: str = "") -> str:
    graph = embedding.graph
    facts = [f"{key.replace('_', ' ')}: {value}" for key, value in embedding.details.items()]
    return "\n".join(
        (
            f"{name and name + ': '}{graph.n:,} vertices, {graph.m:,} edges, by {embedding.method}",
            table([("", "reached", "lower bound", ""), *cost_rows(embedding)]),
            f"page widths: {listed(embedding.costs.page_widths) or 'none'}",
            *(label(fact, 100) for fact in facts),
        )
    )


def spine_summary(embedding: Embedding) -> str:
    return "spine: " + listed(
        [embedding.graph.names[vertex] for vertex in embedding.spine.tolist()]
    )


def front_summary(front: Sequence[Embedding]) -> str:
    costs = ("pages", "width", "types", "roles", "area", "cutwidth")
    rows = [(row, *(getattr(e.costs, cost) for cost in costs)) for row, e in enumerate(front)]
    return table([("row", *costs), *rows]) + "\nChoose one in a config: embedding: {front: ROW}"


def rotations_summary(counts: Sequence[int]) -> str:
    return (
        f"types with each spine position first: {listed(counts)}\n"
        f"best: position {counts.index(min(counts))}, with {min(counts)} types (now {counts[0]})"
    )
