"""The user's limits and wishes, as an embedding states them and as the checker holds it to them.

Its lower bounds hold only among the embeddings that keep these conditions. The check goes by
names, and shares nothing with the search.
"""

from collections.abc import Iterator, Mapping
from typing import Any, cast

import numpy as np

from diogenes.book.embedding import Embedding
from diogenes.book.options import EmbedKeywords, EmbedOptions, options_from
from diogenes.common.errors import CheckError

_LIMITS = {"max_pages": "pages", "max_width": "width", "max_span": "span"}
_KEYS = (*_LIMITS, "kind", "stacks", "queues", "first_vertex", "before", "next_to", "on_page")


def stated_conditions(options: EmbedOptions) -> dict[str, Any]:
    """Those that differ from the defaults, for `Embedding.details`."""
    defaults = EmbedOptions()
    given = {
        key: value for key in _KEYS if (value := getattr(options, key)) != getattr(defaults, key)
    }
    return given | ({} if options.spine is None else {"fixed_spine": True})


def conditions_in(details: Mapping[str, Any], embedding: Embedding) -> EmbedOptions:
    """The options that `stated_conditions` made these details from."""
    given = {key: details[key] for key in _KEYS if key in details}
    if details.get("fixed_spine"):
        given["spine"] = [embedding.graph.names[vertex] for vertex in embedding.spine.tolist()]
    return options_from(cast(EmbedKeywords, {"kind": narrowest_kind(embedding)} | given))


def narrowest_kind(embedding: Embedding) -> str:
    kinds = set(embedding.kinds)
    return "stack" if "queue" not in kinds else "mixed" if "stack" in kinds else "queue"


def check_conditions(embedding: Embedding, options: EmbedOptions) -> None:
    """Raise CheckError unless the embedding keeps every limit and wish."""
    for faults in (_beyond_limits, _out_of_order, _off_their_pages):
        for fault in faults(embedding, options):
            raise CheckError(fault)


def _beyond_limits(embedding: Embedding, options: EmbedOptions) -> Iterator[str]:
    for key, cost in _LIMITS.items():
        limit = getattr(options, key)
        if limit is not None and (reached := getattr(embedding.costs, cost)) > limit:
            yield f"{key} is {limit}, but the embedding has {reached}"
    for kind, most in (("stack", options.stacks), ("queue", options.queues)):
        allowed = most if options.kind in (kind, "mixed") else 0
        if allowed is not None and (count := embedding.page_kinds.count(kind)) > allowed:
            yield f"the embedding has {count} {kind}(s), and {allowed} are allowed"


def _out_of_order(embedding: Embedding, options: EmbedOptions) -> Iterator[str]:
    graph = embedding.graph

    def place(name: str) -> int:
        return int(embedding.position[graph.vertex(name)])

    if options.first_vertex is not None and place(options.first_vertex):
        yield f"{options.first_vertex!r} is not first on the spine"
    if (np.diff([place(name) for name in options.spine or ()]) != 1).any():
        yield "the spine is not the one that was asked for"
    yield from (f"{u!r} is not before {v!r}" for u, v in options.before if place(u) >= place(v))
    for u, v in options.next_to:
        if abs(place(u) - place(v)) != 1:
            yield f"{u!r} is not next to {v!r}"


def _off_their_pages(embedding: Embedding, options: EmbedOptions) -> Iterator[str]:
    graph = embedding.graph
    for u, v, page in options.on_page:
        between = np.isin(graph.edges, (graph.vertex(u), graph.vertex(v))).all(axis=1)
        if set(embedding.page[between].tolist()) != {page}:
            yield f"the edge {u}-{v} is not on page {page}"
