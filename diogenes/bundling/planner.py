"""From a graph and the user's options to the cheapest bundles found, checked and with bounds."""

import logging
from dataclasses import replace
from typing import get_args

from diogenes.book.conditions import narrowest_kind
from diogenes.book.embedder import held_to, warn_if_stopped
from diogenes.book.embedding import Embedding
from diogenes.book.options import EmbedOptions
from diogenes.bundling.goal import Figures, Goal, Priority
from diogenes.bundling.search import BundleSearch
from diogenes.common.errors import InputError
from diogenes.graphs.graph import Graph

_log = logging.getLogger(__name__)
_DEFAULTS = EmbedOptions()
_FOR_PAGES = ("method", "kind", "stacks", "queues", "max_pages", "max_width")


def bundle(graph: Graph, options: EmbedOptions = _DEFAULTS) -> Embedding:
    """The embedding with the cheapest hardware. Raises UnmetError if none is within the limits."""
    search = BundleSearch(graph, applicable(options))
    best = search.run(Goal.of(options)).best.embeddings[0]
    search.check_span(best.costs.span)
    warn_if_stopped(search.control)
    return finished(best, search)


def bundle_front(graph: Graph, options: EmbedOptions = _DEFAULTS) -> list[Embedding]:
    """Embeddings of which none beats another in multiplexers, wires and span, smallest first."""
    search, goal = BundleSearch(graph, applicable(options)), Goal.of(options)
    met = [
        candidate
        for priority in get_args(Priority)
        for candidate in search.run(replace(goal, priority=priority)).candidates
    ]
    search.check_span(min(candidate.figures.span for candidate in met))
    front: dict[Figures, Embedding] = {}
    for figures, (embedding,), _ in sorted(met, key=lambda candidate: candidate.figures):
        if figures.span <= goal.max_span and not any(row.covers(figures) for row in front):
            front[figures] = embedding
    warn_if_stopped(search.control)
    return [finished(row, search) for row in front.values()]


def applicable(options: EmbedOptions) -> EmbedOptions:
    """The options without those that are about pages, which the user is told of."""
    if options.on_page:
        raise InputError(
            "on_page names pages, but with `bundles: auto` there are none to name",
            "take on_page out, or use `bundles: pages`",
        )
    defaults = {key: getattr(_DEFAULTS, key) for key in _FOR_PAGES}
    if given := [key for key, default in defaults.items() if getattr(options, key) != default]:
        _log.warning("`bundles: auto` chooses its own bundles, and ignores %s", ", ".join(given))
    return replace(options, **defaults)


def finished(embedding: Embedding, search: BundleSearch) -> Embedding:
    """With the claims that hold for any bundles, in place of those about pages."""
    stopped, options = search.control.stopped, search.options
    claimed = replace(
        embedding,
        objective=options.objective,
        lower_bounds=search.bounds,
        details={"bundles": "auto"} | ({"stopped": stopped} if stopped else {}),
    )
    vars(claimed).update(costs=embedding.costs)  # They are slow to measure again.
    return held_to(claimed, replace(options, kind=narrowest_kind(embedding)))
