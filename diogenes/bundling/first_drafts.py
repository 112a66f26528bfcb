"""What can be had without a search. It needs no compiler, and the search starts from it."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from diogenes.book.costs import link_bits
from diogenes.book.orders import depth_first_order, level_orders
from diogenes.book.rules import Rules
from diogenes.bundling.drafts import drafts
from diogenes.bundling.goal import Goal
from diogenes.bundling.grids import GridReading, grids_of
from diogenes.bundling.lineup import Lineup
from diogenes.bundling.outlines import OrderOutline, promising
from diogenes.bundling.shortlist import Shortlist
from diogenes.common.arrays import Ints, inverse
from diogenes.graphs.graph import Graph

_MOST_ORDERS = 12
_LINKS_ROUTED = 10_000  # over all the orders of a grid


class GridOrder(NamedTuple):
    """It is in rows if the grid is whole, and the user's rules have moved no vertex."""

    grid: GridReading
    spine: Ints
    is_in_rows: bool

    @property
    def directions(self) -> Ints:
        return self.grid.directions(self.spine)


def grid_orders(graph: Graph, rules: Rules) -> Iterator[GridOrder]:
    """There are none unless the graph is made of grids."""
    for grid in grids_of(graph):
        for spine in grid.spines(rules.first) if rules.spine is None else [rules.spine]:
            arranged = rules.arrange(graph, spine)
            yield GridOrder(grid, arranged, grid.is_whole and arranged is spine)


def first_drafts(graph: Graph, rules: Rules, goal: Goal) -> Shortlist:
    """Its goal has ceilings, so that no later choice is larger, nor on a grid any longer."""
    shortlist, orders = Shortlist(goal), list(grid_orders(graph, rules))
    in_rows = [order for order in orders if order.is_in_rows]
    if graph.host is not None and goal.priority == "balance" and _has_even_links(graph):
        in_rows = _with_shortest_rows(graph, in_rows, goal)
    is_plain = graph.host is None and graph.bits is None and not rules.constraints
    count = min(1 if is_plain else _MOST_ORDERS, 1 + _LINKS_ROUTED // graph.m)
    for grid, own in groupby(in_rows or orders, lambda order: order.grid):
        for outline in promising(
            (OrderOutline.of(graph, order.spine) for order in own), goal, count
        ):
            line = Lineup.of([graph], [outline.spine])
            shortlist.offer_all(drafts(line, grid.directions(outline.spine)))
    if not in_rows:
        outlines = (OrderOutline.of(graph, rules.arrange(graph, s)) for s in _walks(graph, rules))
        for outline in promising(outlines, Goal("area", goal.max_span), 1):
            shortlist.offer_all(drafts(Lineup.of([graph], [outline.spine])))
    best = shortlist.best.figures
    if best.span <= goal.max_span:
        span = best.span if in_rows else goal.span_ceiling
        shortlist.goal = replace(goal, area_ceiling=best.area, span_ceiling=span)
    return shortlist


def _has_even_links(graph: Graph) -> bool:
    """Otherwise the wide links should be the short ones, whichever way the rows then run."""
    return len(np.unique(link_bits(graph)[(graph.edges != graph.host).all(axis=1)])) == 1


def _with_shortest_rows(graph: Graph, orders: list[GridOrder], goal: Goal) -> list[GridOrder]:
    """A host's long links must not hide long links between the PEs."""
    inner, lengths = (graph.edges != graph.host).all(axis=1), []
    for order in orders:
        spans = np.ptp(inverse(order.spine)[graph.edges], axis=1)
        lengths.append((max(spans.max(), goal.max_span), spans[inner].max()))
    return [order for order, own in zip(orders, lengths, strict=True) if own == min(lengths)]


def _walks(graph: Graph, rules: Rules) -> list[Ints]:
    root = int(graph.degrees.argmin()) if rules.first is None else rules.first
    deep = depth_first_order(graph, root, graph.degrees)
    return [np.arange(graph.n), deep, *level_orders(graph, rules.first)]
