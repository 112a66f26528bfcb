"""Which page of each graph lies on which bundle, when several graphs share one fabric."""

from collections.abc import Iterator, Mapping
from itertools import combinations

import numpy as np

from diogenes.book.embedding import Embedding
from diogenes.book.options import EmbedOptions
from diogenes.bundling import Figures, bundle_together
from diogenes.fabric.build import draft_fabric

_MOST_LINKS_TRIED = 200_000  # over all the fabrics that are drafted to compare them


def share_bundles(embeddings: Mapping[str, Embedding], link_width: int) -> dict[str, Embedding]:
    """The pages renumbered for the smallest common switch.

    Anonymous ports follow the order of the pages, so a new order can change an embedding's own
    area. No order is taken that is worse by that embedding's objective.
    """
    if len(embeddings) == 1:
        return dict(embeddings)
    area_first = any("area" in e.objective or e.routes for e in embeddings.values())

    def cost(trial: Mapping[str, Embedding]) -> tuple[int, int]:
        fabric = draft_fabric(trial, link_width=link_width)
        figures = fabric.line_wires, fabric.multiplexers
        return figures[::-1] if area_first else figures

    sorted_pages = {name: _widest_first(embedding) for name, embedding in embeddings.items()}
    best = min(dict(embeddings), sorted_pages, key=cost)
    least = cost(best)
    tries = _MOST_LINKS_TRIED // sum(e.graph.m + e.graph.n for e in best.values())
    improved = True
    while improved:
        improved = False
        for name in embeddings:
            for swapped in _swaps(best[name]):
                if (tries := tries - 1) < 0:
                    return best
                if _is_as_good(swapped, best[name]) and (
                    (found := cost(best | {name: swapped})) < least
                ):
                    best, least, improved = best | {name: swapped}, found, True
    return best


def plan_together(
    embeddings: Mapping[str, Embedding], options: EmbedOptions, link_width: int
) -> dict[str, Embedding]:
    """For `bundles: auto`: new routes on common bundles and taps, if they make a smaller switch."""

    def judge(trial: tuple[Embedding, ...]) -> Figures:
        fabric = draft_fabric(dict(zip(embeddings, trial, strict=True)), link_width=link_width)
        span = max(embedding.costs.span for embedding in trial)
        roles = len(fabric.roles)
        return Figures(fabric.multiplexers, fabric.line_wires, span, roles, fabric.link_width)

    alone = list(share_bundles(embeddings, link_width).values())
    return dict(zip(embeddings, bundle_together(alone, options, link_width, judge), strict=True))


def _widest_first(embedding: Embedding) -> Embedding:
    wires = [-int(bits.sum()) for bits in embedding.costs.slot_bits]
    renumbered = embedding.with_pages(np.argsort(wires, kind="stable"))
    return renumbered if _is_as_good(renumbered, embedding) else embedding


def _swaps(embedding: Embedding) -> Iterator[Embedding]:
    for one, other in combinations(range(embedding.costs.pages), 2):
        order = list(range(embedding.costs.pages))
        order[one], order[other] = other, one
        yield embedding.with_pages(order)


def _is_as_good(new: Embedding, old: Embedding) -> bool:
    if "on_page" in old.details:  # the user has numbered the pages
        return False
    return new.costs.key(old.objective) <= old.costs.key(old.objective)
