"""Pricing the move of a stretch of the spine: its edges are lifted, and each takes its best page.

Most moves add too many conflicts, and are dropped after an edge or two have been priced.
"""

from diogenes.book.search.anneal.primitives import (
    REFUSED,
    below,
    happens,
    inlined,
    lowest_bit,
    note_change,
    popcount,
)
from diogenes.book.search.anneal.rivals import Carry, find_rivals, find_rivals_after
from diogenes.book.search.anneal.state import State

_DISLOYAL_ONE_IN = 4
"""How seldom the edges leave their pages for others that are only as good."""


@inlined
def relocate(state: State, move: Carry, allowance: int) -> int:
    """Note the move and return the conflicts that it adds, or REFUSED if over `allowance`."""
    _lift_edges(state, move)
    added = -_conflicts_of_lifted(state, move)
    one = other = 0
    if move.stop - move.start > 1 and happens(state, state.swap_odds):
        one = below(state, state.pages)
        other = (one + 1 + below(state, state.pages - 1)) % state.pages
        _swap_inner_pages(state, move, one, other)
    loyal = below(state, _DISLOYAL_ONE_IN) > 0
    state.changes = 0
    for word in range(state.words):
        lifted = state.lifted[word]
        while lifted:
            edge = 64 * word + lowest_bit(lifted)
            lifted &= lifted - 1
            find_rivals_after(state, edge, move)
            added += _take_best_page(state, edge, loyal)
            if added > allowance:
                return REFUSED
    state.repriced = state.changes
    if (move.flip or one != other) and not state.has_queues:
        _note_inner_edges(state, move, one, other)
    _note_order(state, move)
    return added


@inlined
def _lift_edges(state: State, move: Carry) -> None:
    """Set `lifted` to the edges whose rivals may change, and `trial_page` to the pages without.

    Those are the edges that leave the stretch. One within it crosses nothing outside wherever it
    goes, but it may nest there, so with queues it is lifted too.
    """
    for word in range(state.words):
        lifted = state.cut[move.start, word] ^ state.cut[move.stop, word]
        if state.has_queues:
            lifted |= state.first_ends[move.start, word] ^ state.first_ends[move.stop, word]
        state.lifted[word] = lifted
        for page in range(state.pages):
            state.trial_page[page, word] = state.on_page[page, word] & ~lifted
    state.work += state.pages * state.words


@inlined
def _conflicts_of_lifted(state: State, move: Carry) -> int:
    """A conflict between two lifted edges counts once. Edges at one vertex have none."""
    twice = 0
    for word in range(state.words if state.conflicts else 0):
        lifted = state.lifted[word]
        while lifted:
            edge = 64 * word + lowest_bit(lifted)
            lifted &= lifted - 1
            twice += 2 * state.conflicts_of[edge]
            state.work += 2
            if state.conflicts_of[edge] and move.stop - move.start > 1:
                page = state.page[edge]
                kind = state.kind[page]
                find_rivals(state, edge, kind)
                for part in range(state.words):
                    beside = state.lifted[part] & state.on_page[page, part]
                    twice -= popcount(state.rivals[kind, part] & beside)
    return twice // 2


@inlined
def _take_best_page(state: State, edge: int, loyal: bool) -> int:
    """Put the edge where it has the fewest conflicts, and count them. If `loyal`, ties stay."""
    page = best = state.page[edge] + 0 if loyal else below(state, state.pages)
    fewest = REFUSED
    for _ in range(state.pages):
        if not state.banned[edge, page]:
            kind, count = state.kind[page], 0
            for word in range(state.words):
                count += popcount(state.rivals[kind, word] & state.trial_page[page, word])
            state.work += 3 + state.words
            if count < fewest:
                best, fewest = page, count
                if not count:
                    break
        page = page + 1 if page + 1 < state.pages else 0
    state.trial_page[best, edge >> 6] |= 1 << (edge & 63)
    note_change(state, edge, best)
    return fewest


@inlined
def _find_inner_edges(state: State, move: Carry) -> None:
    """Set `chosen` to the edges with both ends in the stretch."""
    for word in range(state.words):
        touched = 0
        for place in range(move.start, move.stop):
            touched |= state.touching[state.spine[place], word]
        state.chosen[word] = touched & ~state.lifted[word]
    state.work += (move.stop - move.start) * state.words


@inlined
def _swap_inner_pages(state: State, move: Carry, one: int, other: int) -> None:
    """Within a stretch, two stacks may be exchanged freely."""
    _find_inner_edges(state, move)
    for word in range(state.words):
        either = (state.trial_page[one, word] | state.trial_page[other, word]) & state.chosen[word]
        state.trial_page[one, word] ^= either
        state.trial_page[other, word] ^= either


@inlined
def _note_inner_edges(state: State, move: Carry, one: int, other: int) -> None:
    _find_inner_edges(state, move)
    for word in range(state.words):
        inner = state.chosen[word]
        while inner:
            edge = 64 * word + lowest_bit(inner)
            inner &= inner - 1
            page = state.page[edge]
            note_change(state, edge, other if page == one else one if page == other else page)


@inlined
def _note_order(state: State, move: Carry) -> None:
    start, stop, gap, flip = move
    length = stop - start
    state.start, state.stop = min(start, gap), max(stop, gap)
    for place in range(gap, start):
        state.other_spine[place + length] = state.spine[place]
    for place in range(stop, gap):
        state.other_spine[place - length] = state.spine[place]
    target = gap if gap <= start else gap - length
    for step in range(length):
        state.other_spine[target + step] = state.spine[stop - 1 - step if flip else start + step]
