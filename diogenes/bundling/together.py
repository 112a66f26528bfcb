"""Several graphs on one chip, routed as one long line so that they share bundles and taps."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from diogenes.book.check import check_embedding
from diogenes.book.embedder import warn_if_stopped
from diogenes.book.embedding import Embedding
from diogenes.book.options import EmbedOptions
from diogenes.book.rules import Rules
from diogenes.book.search.control import Control
from diogenes.bundling.drafts import drafts
from diogenes.bundling.first_drafts import GridOrder, grid_orders
from diogenes.bundling.goal import Goal
from diogenes.bundling.lineup import Lineup, loads
from diogenes.bundling.outlines import OrderOutline
from diogenes.bundling.search import work_for
from diogenes.bundling.shortlist import Judge, Shortlist
from diogenes.common.arrays import Ints, offsets_of

_LINKS_ROUTED = 50_000  # over all the ways to turn the grids
_FEW_LINKS = 1_000  # With more, grids keep their few roles.


def bundle_together(
    alone: Sequence[Embedding], options: EmbedOptions, link_width: int, judge: Judge
) -> tuple[Embedding, ...]:
    """Embeddings of the same graphs, whose common switch is no larger and no slower than theirs.

    `alone` come from `bundle`, and `judge` measures the switch that some embeddings share.
    """
    if sum(each.graph.m > 0 for each in alone) < 2 or options.first:
        return tuple(alone)
    shortlist, links = Shortlist(Goal.of(options), judge), sum(each.graph.m for each in alone)
    given = shortlist.offer(tuple(alone)).figures
    shortlist.goal = replace(shortlist.goal, area_ceiling=given.area, span_ceiling=given.span)
    control = Control(options.seed, options.time_limit)
    choices = [list(_turns(each, options)) for each in alone]
    with control.interruptible():
        line = _turn_grids(shortlist, alone, choices, link_width, control)
        work = work_for(links, options.effort)
        if work and not (all(choices) and links > _FEW_LINKS):
            from diogenes.bundling.anneal.recipes import Contest

            Contest(shortlist, None, control).run([line], work)
    warn_if_stopped(control)
    stopped = {"stopped": control.stopped} if control.stopped else {}
    shared = tuple(
        replace(
            new,
            objective=old.objective,
            lower_bounds=old.lower_bounds,
            details={**old.details, **stopped},
        )
        for new, old in zip(shortlist.best.embeddings, alone, strict=True)
    )
    for embedding in shared:
        check_embedding(embedding)
    return shared


def _turns(embedding: Embedding, options: EmbedOptions) -> Iterator[GridOrder]:
    """The orders of a grid in rows that are as short and as narrow as its own."""
    graph = embedding.graph
    if graph.m:
        own = OrderOutline.of(graph, embedding.spine)
        for order in grid_orders(graph, Rules.of(graph, options)):
            turned = OrderOutline.of(graph, order.spine)
            if order.is_in_rows and turned.span <= own.span and turned.cut <= own.cut:
                yield order


def _turn_grids(
    shortlist: Shortlist,
    alone: Sequence[Embedding],
    choices: list[list[GridOrder]],
    link_width: int,
    control: Control,
) -> Lineup:
    """Draft the line with each grid turned each way in turn, and return the best line."""
    graphs = [each.graph for each in alone]
    chosen = [own[0] if own else None for own in choices]
    changes = [(number, order) for number, own in enumerate(choices) for order in own[1:]]
    tries = _LINKS_ROUTED // sum(graph.m for graph in graphs)
    best = None
    for number, order in [(0, chosen[0]), *changes[:tries]]:
        trial = [*chosen[:number], order, *chosen[number + 1 :]]
        spines = [(grid or each).spine for grid, each in zip(trial, alone, strict=True)]
        line = Lineup.of(graphs, spines, link_width)
        offered = shortlist.offer_all(drafts(line, _matched_directions(line, trial)))
        key = shortlist.goal.key(shortlist.ranked(offered)[0].figures)
        if best is None or key < best[0]:
            best, chosen = (key, line), trial
        if control.should_stop():
            break
    assert best
    return best[1]


def _matched_directions(line: Lineup, orders: Sequence[GridOrder | None]) -> Ints | None:
    """Each direction of a grid shares its number with the one of the nearest width so far.

    The links of other graphs each have a number of their own.
    """
    if not any(orders):
        return None
    numbers, first_link = -1 - np.arange(len(line.ends)), offsets_of([g.m for g in line.graphs])
    widths: list[int] = []
    for order, first in zip(orders, first_link, strict=False):
        directions = order.directions if order else np.zeros(0, np.int64)
        members = [first + np.flatnonzero(directions == each) for each in np.unique(directions)]
        own = [int(loads(line.ends[links], line.length).max()) for links in members]
        free = list(range(len(widths)))
        for width, links in sorted(zip(own, members, strict=True), key=lambda pair: -pair[0]):
            number = min(free, key=lambda each: abs(widths[each] - width), default=len(widths))
            widths[number : number + 1] = [max([width, *widths[number : number + 1]])]
            free = [each for each in free if each != number]
            numbers[links] = number
    return numbers
