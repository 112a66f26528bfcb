"""Clauses that cap the area of an embedding. Tests hold them to `Costs.area`.

The area is counted in layers. A layer holds the links that have at least so many bits one way,
and each tap and each joined slot that any of them uses adds the layer's weight. Without widths
there is one layer, which weighs a bit each way.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from diogenes.book.ends import POP, PUSH
from diogenes.book.search.sat.ends import EndLiterals
from diogenes.book.search.sat.formula import FALSE, TRUE, Formula, constant, padded
from diogenes.common.arrays import Ints, row_numbers
from diogenes.graphs.graph import Graph


class _Layer(NamedTuple):
    """`has[e, i]` says whether edge e is in it, as seen from its end i."""

    weight: int
    has: Ints


def cap_area(ends: EndLiterals, widths: Ints, most: int) -> None:
    """`widths` is what `BookClauses.widths` returns."""
    formula, graph = ends.book.formula, ends.book.graph
    taps, joined = _Taps(ends), _joined_slots(ends)
    slots = None if graph.bits is None else _slots_at_gaps(ends)
    by_weight: dict[int, list[Ints]] = defaultdict(list)
    for layer in _layers(graph):
        filled = formula.fresh(ends.book.pages, ends.width)
        if slots is None:
            formula.add(-widths[..., : ends.width], filled)
        else:
            eastward = ends.book.before[graph.edges[:, 0], graph.edges[:, 1]]
            member = formula.choose(eastward, *constant(layer.has.T))
            formula.add(-slots, -member[:, None], filled[:, None])
        by_weight[layer.weight] += [taps.used_by(layer), _moved(formula, joined, filled)]
    formula.weigh_at_most({w: np.concatenate(parts) for w, parts in by_weight.items()}, most)


def _layers(graph: Graph) -> list[_Layer]:
    if graph.bits is None:
        return [_Layer(2, np.ones((graph.m, 2), np.int64))]
    levels = np.union1d(graph.bits, [0])
    return [
        _Layer(weight, (bits >= level).astype(np.int64))
        for level, weight in zip(levels[1:].tolist(), np.diff(levels).tolist(), strict=True)
        for bits in (graph.bits, graph.bits[:, ::-1])
    ]


class _Taps:
    """Each way for a site to use a tap: a clause that denies it, the tap, and the link end."""

    def __init__(self, ends: EndLiterals) -> None:
        self._ends, self._formula, self._graph = ends, ends.book.formula, ends.book.graph
        uses = [self._uses(vertex) for vertex in ends.sites if self._graph.degrees[vertex]]
        self._denials, taps, self._link_end = map(np.concatenate, zip(*uses, strict=True))
        self._tap = row_numbers(*taps.T)

    def used_by(self, layer: _Layer) -> Ints:
        """A literal for each tap, true if a link of the layer uses it."""
        rows = np.flatnonzero(layer.has.ravel()[self._link_end])
        distinct, tap = np.unique(self._tap[rows], return_inverse=True)
        used = self._formula.fresh(len(distinct))
        self._formula.add_rows(np.column_stack((self._denials[rows], used[tap])))
        return used

    def _uses(self, vertex: int) -> tuple[Ints, Ints, Ints]:
        ends, graph = self._ends, self._graph
        edges, are_alike = ends.book.links_at[vertex][0], not graph.ports and graph.bits is None
        ranks = ends.at[vertex].counts[:, :, None] if are_alike else ends.ranks(vertex)
        offsets, waiting = padded(self._port_offsets(vertex)), padded(ends.waiting[vertex])
        shape = (*ranks.shape, offsets.shape[-1] - 1, waiting.shape[-1] - 1)
        side, page, link, rank, offset, wait = np.indices(shape).reshape(len(shape), -1)
        denials = np.column_stack(
            (
                -ranks[side, page, link, rank],
                -offsets[side, page, offset],
                offsets[side, page, offset + 1],
                np.where(side == PUSH, -waiting[page, wait], constant(wait > 0)),
                np.where(side == PUSH, waiting[page, wait + 1], FALSE),
            )
        )
        port = ends.ports(edges, vertex)[link] if graph.ports else offset + rank
        can_be = (offset + rank < len(edges)) & (wait + rank < ends.width)
        can_be &= (denials != TRUE).all(axis=1)
        link_end = 2 * edges + (graph.edges[edges, 1] == vertex)
        taps = np.column_stack((side, page, wait + rank, port))
        return denials[can_be], taps[can_be], link_end[link][can_be]

    def _port_offsets(self, vertex: int) -> Ints:
        """`[side, page]`: the anonymous ports of the pops on lower and pushes on higher pages."""
        pops, pushes = self._ends.at[vertex].counts
        degree = 0 if self._graph.ports else pops.shape[-1]
        offsets, total = np.full((2, len(pops), degree), FALSE), np.empty((2, 0), np.int64)
        for step in range(1, len(pops) if degree else 0):
            total = self._formula.total(total, np.stack((pops[step - 1], pushes[-step])), degree)
            offsets[POP, step], offsets[PUSH, -1 - step] = total
        return offsets


def _joined_slots(ends: EndLiterals) -> Ints:
    """`[page, shift, slot]`: a site shifts so far and pushes nothing to that east slot.

    A shift below 0 is an index from the end.
    """
    book, formula, width = ends.book, ends.book.formula, ends.width
    most = min(int(book.graph.degrees[ends.sites].max()), width)
    joined = formula.fresh(book.pages, 2 * most + 1, width + 1)
    queued = book.is_queue[:, None, None]
    formula.add(queued, -joined[..., :-1], joined[..., 1:])
    for vertex in ends.sites:
        pops, pushes = padded(ends.at[vertex].counts)[..., : most + 2]
        count = np.arange(pops.shape[1] - 1)
        popping = -pops[:, :-1, None], pops[:, 1:, None]
        pushing = -pushes[:, None, :-1], pushes[:, None, 1:]
        formula.add(queued, *popping, *pushing, joined[:, count[:, None] - count, count])
        if (waiting := ends.waiting[vertex]).shape[-1]:
            held = formula.total(waiting, ends.at[vertex].counts[PUSH], width)
            for pushed_to_or_not in (-waiting, held):
                formula.add(-queued, *popping, pushed_to_or_not[:, None], joined[:, count, :width])
    return joined


def _moved(formula: Formula, joined: Ints, filled: Ints) -> Ints:
    """A literal for each page, shift and slot, true if it joins two slots that the layer fills."""
    most, width = joined.shape[1] // 2, filled.shape[1]
    shift, slot = np.mgrid[-most : most + 1, :width].reshape(2, -1)
    is_inside = (shift != 0) & (slot + shift >= 0) & (slot + shift < width)
    shift, slot = shift[is_inside], slot[is_inside]
    moved = formula.fresh(len(filled), len(slot))
    formula.add(-joined[:, shift, slot], -filled[:, slot], -filled[:, slot + shift], moved)
    return moved.ravel()


def _slots_at_gaps(ends: EndLiterals) -> Ints:
    """`[vertex, page, edge, slot]`: the edge lies in that slot, east of the vertex."""
    formula, passing = ends.book.formula, ends.book.passing
    ahead = formula.both(passing[:, :, None, :], _ahead(ends))
    depth = padded(formula.count(ahead, ends.width))
    return formula.both(passing[..., None], formula.both(depth[..., :-2], -depth[..., 1:-1]))


def _ahead(ends: EndLiterals) -> Ints:
    """`[page, e, f]`: edge f has a lower slot than edge e, wherever both lie on that page."""
    book, formula, edges = ends.book, ends.book.formula, ends.book.graph.edges
    west_of = -book.before[edges[:, None, :, None], edges[None, :, None, :]]  # f's end j of e's i
    starts_first = formula.either(
        *formula.both(west_of[:, :, 0], west_of[:, :, 1]).transpose(2, 0, 1)
    )
    ends_first = formula.either(*formula.both(west_of[..., 0], west_of[..., 1]).transpose(2, 0, 1))
    by_start = formula.choose(book.is_queue[:, None, None], starts_first, starts_first.T)
    low, high = np.sort(edges, axis=1).T
    orders = (ends.tie_order(np.arange(len(edges)), west_end) for west_end in (low, high))
    is_parallel = (low[:, None] == low) & (high[:, None] == high)
    ties = (constant(is_parallel & (order < order[:, None])) for order in orders)
    by_tie = formula.choose(book.before[low, high][:, None], *ties)
    return formula.either(by_start, formula.either(ends_first, by_tie))
