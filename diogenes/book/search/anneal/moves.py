"""The moves. Each is written into the record and priced in conflicts without being made.

All but the first take a vertex `here`, and a neighbour or a neighbour's neighbour `there`.

    recolour  an edge goes to another page, alone or with its Kempe chain
    join      a H b c T d  ->  a b c H T d     the vertex goes next to the other
    step      a H b c T d  ->  a b H c T d     or a few places along
    carry     a H b c T d  ->  a c b H T d     or takes a stretch along, turned to face the other
    reverse   a H b c T d  ->  a H T c b d     the stretch between the two is reversed
    rotate    a H b c T d  ->  b c T d a H     the spine is cut open at the vertex
"""

from diogenes.book.search.anneal.primitives import (
    REFUSED,
    below,
    far_end,
    happens,
    inlined,
    lowest_bit,
    note_change,
    popcount,
)
from diogenes.book.search.anneal.relocate import relocate
from diogenes.book.search.anneal.rivals import Carry, find_rivals
from diogenes.book.search.anneal.state import CARRY, JOIN, RECOLOUR, REVERSE, STEP, State

_FOCUS_ODDS = 30
"""In a hundred: the last edge found in conflict is tried again."""
_ALONE_ONE_IN = 3
"""How seldom an edge changes page without its Kempe chain."""
_LONGEST_KEMPE_CHAIN = 24
_LONGEST_STEP = 3
_CARRY_SCALES = 5
"""A stretch is up to the longest allowed, or a half, a quarter and so on of that."""


@inlined
def propose(state: State, allowance: int) -> int:
    """A random move and the conflicts that it adds, or REFUSED if it adds over `allowance`."""
    draw = below(state, 100)
    edge = _pick_edge(state)
    if draw < state.move_ends[RECOLOUR] or state.end_free - state.first_free < 2:
        return _recolour(state, edge, below(state, _ALONE_ONE_IN) > 0)
    move = _draw_carry(state, edge, draw)
    if not _is_possible(state, move):
        return REFUSED
    if state.has_mates:
        move = _with_mates(state, move)
        if not _is_possible(state, move):
            return REFUSED
    if _breaks_a_pair(state, move):
        return REFUSED
    return relocate(state, move, allowance)


@inlined
def _pick_edge(state: State) -> int:
    """Any edge, but often one that is in conflict."""
    edge = below(state, state.m)
    if state.conflicts_of[edge]:
        state.focus = edge
    elif state.conflicts_of[state.focus] and happens(state, _FOCUS_ODDS):
        return state.focus
    return edge


@inlined
def _draw_carry(state: State, edge: int, draw: int) -> Carry:
    end = below(state, 2)
    here = state.position[state.ends[edge, end]] + 0  # The sum widens it to 64 bits.
    target = state.ends[edge, 1 - end] + 0
    if happens(state, state.two_hop_odds):
        target = _any_neighbour(state, target) + 0
    there, east = state.position[target] + 0, below(state, 2)
    if draw < state.move_ends[JOIN]:
        return Carry(start=here, stop=here + 1, gap=there + east, flip=False)
    if draw < state.move_ends[STEP]:
        gap = here - _LONGEST_STEP + below(state, 2 * _LONGEST_STEP + 2)
        return Carry(start=here, stop=here + 1, gap=gap, flip=False)
    if draw < state.move_ends[CARRY]:
        longest = min(state.end_free - state.first_free, state.longest_carry)
        length = 1 + below(state, 1 + (longest >> below(state, _CARRY_SCALES)))
        if below(state, 2):
            stop = min(here + 1 + length, state.end_free)
            return Carry(start=here, stop=stop, gap=there + east, flip=east == 0)
        start = max(here - length, state.first_free)
        return Carry(start=start, stop=here + 1, gap=there + east, flip=east > 0)
    if draw < state.move_ends[REVERSE]:
        start = min(here, there) + east
        return Carry(start=start, stop=max(here, there) + east, gap=start, flip=True)
    return Carry(start=state.first_free, stop=here + east, gap=state.end_free, flip=False)


@inlined
def _any_neighbour(state: State, vertex: int) -> int:
    start = state.offsets[vertex]
    edge = state.incident[start + below(state, state.offsets[vertex + 1] - start)]
    return far_end(state, edge, vertex)


@inlined
def _is_possible(state: State, move: Carry) -> bool:
    first, last = min(move.start, move.gap), max(move.stop, move.gap)
    if first < state.first_free or last > state.end_free or move.start < move.gap < move.stop:
        return False
    return move.start < move.stop and last - first > 1


@inlined
def _with_mates(state: State, move: Carry) -> Carry:
    """The stretch grows, and the gap gives way, until neither parts two mates."""
    start, stop, gap, flip = move
    while _parts_mates(state, start):
        start -= 1
    while _parts_mates(state, stop):
        stop += 1
    gap = start if start <= gap <= stop else gap
    while _parts_mates(state, gap):
        gap += 1
    if stop - start > move.stop - move.start:
        flip = below(state, 2) > 0
    return Carry(start=start, stop=stop, gap=gap, flip=flip)


@inlined
def _parts_mates(state: State, gap: int) -> bool:
    if not 0 < gap < state.n:
        return False
    west, east = state.spine[gap - 1], state.spine[gap]
    return bool(state.mates[west, 0] == east or state.mates[west, 1] == east)


@inlined
def _breaks_a_pair(state: State, move: Carry) -> bool:
    """Whether a vertex would pass one that it must stay before."""
    start, stop, gap, flip = move
    for pair in range(state.pairs):
        state.work += 2
        west, east = state.position[state.before[pair, 0]], state.position[state.before[pair, 1]]
        if start <= west < stop:
            if flip if east < stop else east < gap:
                return True
        elif start <= east < stop and gap <= west:
            return True
    return False


@inlined
def _recolour(state: State, edge: int, chained: bool) -> int:
    old = state.page[edge] + 0
    new = (old + 1 + below(state, state.pages - 1)) % state.pages
    state.start = state.stop = state.changes = 0
    note_change(state, edge, new)
    if chained and state.kind[old] == state.kind[new]:
        state.repriced = 0
        return _note_kempe_chain(state, edge, old, new)
    if state.banned[edge, new]:
        return REFUSED
    kind, added = state.kind[new], 0
    find_rivals(state, edge, kind)
    for word in range(state.words):
        added += popcount(state.rivals[kind, word] & state.on_page[new, word])
    state.repriced = 1
    return int(added - state.conflicts_of[edge])


@inlined
def _note_kempe_chain(state: State, edge: int, old: int, new: int) -> int:
    """Its rivals on both pages change places too, and theirs in turn, which adds no conflict."""
    for word in range(state.words):
        state.chosen[word] = 0
    state.chosen[edge >> 6] = 1 << (edge & 63)
    kind, done = state.kind[new], 0
    while done < state.changes:
        link = state.changed[done]
        if state.banned[link, state.other_page[done]]:
            return REFUSED
        find_rivals(state, link, kind)
        done += 1
        for word in range(state.words):
            found = state.rivals[kind, word] & (state.on_page[old, word] | state.on_page[new, word])
            found &= ~state.chosen[word]
            state.chosen[word] |= found
            while found:
                other = 64 * word + lowest_bit(found)
                found &= found - 1
                note_change(state, other, old + new - state.page[other])
        if state.changes > _LONGEST_KEMPE_CHAIN:
            return REFUSED
    return 0
