"""The search behind each value of `array.bundles`. Only the one that is asked for is loaded."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from diogenes.common.errors import InputError, suggest

if TYPE_CHECKING:
    from diogenes.book.embedding import Embedding
    from diogenes.book.options import EmbedOptions
    from diogenes.graphs.graph import Graph


class Embedder(NamedTuple):
    best: Callable[[Graph, EmbedOptions], Embedding]
    front: Callable[[Graph, EmbedOptions], list[Embedding]]


def search_for(bundles: str) -> Embedder:
    if bundles == "pages":
        from diogenes.book.embedder import embed
        from diogenes.book.explore import explore

        return Embedder(embed, explore)
    if bundles == "auto":
        from diogenes.bundling import bundle, bundle_front

        return Embedder(bundle, bundle_front)
    raise InputError(f"bundles cannot be {bundles!r}", suggest(bundles, ("pages", "auto")))
