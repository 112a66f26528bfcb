"""The rivals of an edge: those that conflict with it if they share its page.

Sets of edges are bit sets. An edge crosses those that have just one end under it, which is the
exclusive or of the cuts at its ends. It nests with those of the others that have an end under it,
or that pass over one of its ends.

          .-------.              .-----------.
      .---|---.   |              |   .---.   |
      a   b   c   d              a   b   c   d
         crossing                   nesting
"""

from typing import NamedTuple

from diogenes.book.search.anneal.primitives import inlined
from diogenes.book.search.anneal.state import QUEUE, STACK, State


class Carry(NamedTuple):
    """The stretch of positions start <= p < stop goes to `gap`, reversed if `flip`."""

    start: int
    stop: int
    gap: int
    flip: bool


@inlined
def find_rivals(state: State, edge: int, kind: int) -> None:
    """Set `rivals[kind]`."""
    u, v = state.ends[edge, 0], state.ends[edge, 1]
    one, other = state.position[u], state.position[v]
    for word in range(state.words):
        crossing = state.cut[one, word] ^ state.cut[other, word]
        state.rivals[STACK, word] = crossing & ~(state.touching[u, word] | state.touching[v, word])
    if kind == QUEUE:
        for word in range(state.words):
            under = state.first_ends[one, word] ^ state.first_ends[other, word]
            _set_nesting(state, u, v, word, under | state.cut[one, word])
    state.work += 10 + 3 * state.words


@inlined
def find_rivals_after(state: State, edge: int, move: Carry) -> None:
    """Set `rivals` as they will be after the move, for an edge with an end in its stretch.

    What lies west of a vertex afterwards is a few runs of today's spine, so its cut is the
    exclusive or of today's cuts at their borders. Over both ends, all but four of them cancel.
    """
    start, stop, gap, flip = move
    u, v = state.ends[edge, 0], state.ends[edge, 1]
    inner, other = state.position[u], state.position[v]
    if not start <= inner < stop:
        inner, other = other, inner
    own_border = stop if flip ^ (gap >= stop) else start
    border = start + stop - own_border if (other >= stop) ^ (other >= gap) else own_border
    if start <= other < stop:
        border = gap
    cut = state.cut
    for word in range(state.words):
        crossing = cut[inner, word] ^ cut[other, word] ^ cut[gap, word] ^ cut[border, word]
        state.rivals[STACK, word] = crossing & ~(state.touching[u, word] | state.touching[v, word])
    state.work += 12 + 2 * state.words
    if state.has_queues:
        firsts = state.first_ends
        state.work += 3 * state.words
        for word in range(state.words):
            under = firsts[inner, word] ^ firsts[other, word]
            under ^= firsts[gap, word] ^ firsts[border, word]
            over = cut[inner, word] ^ cut[gap, word] ^ cut[own_border, word]
            _set_nesting(state, u, v, word, under | over)


@inlined
def _set_nesting(state: State, u: int, v: int, word: int, overlapping: int) -> None:
    harmless = state.rivals[STACK, word] | state.touching[u, word] | state.touching[v, word]
    state.rivals[QUEUE, word] = overlapping & ~harmless
