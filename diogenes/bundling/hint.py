"""Telling the user of pages what `bundles: auto` would save."""

from diogenes.book.embedding import Embedding
from diogenes.book.options import EmbedOptions
from diogenes.book.rules import Rules
from diogenes.bundling.first_drafts import first_drafts
from diogenes.bundling.goal import Goal

_WORTH_SAYING = 3 / 4  # of the multiplexers
_MOST_LINKS = 50_000  # Beyond, the drafts would be felt in the time of a run.


def saving_hint(embedding: Embedding, options: EmbedOptions, link_width: int) -> str | None:
    """One line if `bundle` would be much cheaper. It never does worse than these figures."""
    graph, costs, goal = embedding.graph, embedding.costs, Goal.of(options)
    if not 0 < graph.m <= _MOST_LINKS or goal.priority == "span" or options.on_page:
        return None
    promised = first_drafts(graph, Rules.of(graph, options), goal).goal
    if promised.area_ceiling > _WORTH_SAYING * costs.area:
        return None
    scale, area = link_width if graph.bits is None else 1, int(promised.area_ceiling)
    hint = f"`array.bundles: auto` needs at most {area * scale:,} multiplexers a site"
    hint += f" ({area:,} a bit)" * (scale > 1) + f", not {costs.area * scale:,}"
    if goal.priority == "balance" and promised.span_ceiling < costs.span:
        switches = promised.span_ceiling + 1
        hint += f", and {switches:,} switches in the longest link, not {costs.span + 1:,}"
    return hint
