"""Making a move, and what it does to the width and the span, in units of one conflict."""

from diogenes.book.ends import POP, PUSH
from diogenes.book.search.anneal.primitives import far_end, inlined
from diogenes.book.search.anneal.state import State
from diogenes.book.search.anneal.wiring import END_HASH, recast


@inlined
def exchange(state: State) -> float:
    """Make the noted move, or undo it if it was made. Returns the energy of types and spill."""
    for place in range(state.start, state.stop):
        vertex = state.other_spine[place]
        state.other_spine[place], state.spine[place] = state.spine[place], vertex
        state.position[vertex] = place
    change = 0.0
    for index in range(state.changes):
        edge, page = state.changed[index], state.other_page[index]
        state.other_page[index] = state.page[edge]
        west_end = state.position[state.ends[edge, 1]] < state.position[state.ends[edge, 0]]
        if page != state.page[edge] or west_end != state.west_end[edge]:
            for end in range(2):
                change += _move_end(state, edge, end, page, PUSH if end == west_end else POP)
            spilt = (page == state.pages - 1) - (state.page[edge] == state.pages - 1)
            state.spill += spilt
            change += state.spill_weight * spilt
            state.page[edge], state.west_end[edge] = page, west_end
    state.work += 10 + 2 * (state.stop - state.start) + 10 * state.changes
    return change


@inlined
def _move_end(state: State, edge: int, end: int, page: int, side: int) -> float:
    vertex, old_page = state.ends[edge, end], state.page[edge]
    old_side = PUSH if end == state.west_end[edge] else POP
    state.pops[old_page, vertex] -= 1 - old_side
    state.rise[old_page, vertex] -= 2 * old_side - 1
    state.pops[page, vertex] += 1 - side
    state.rise[page, vertex] += 2 * side - 1
    if not state.by_type or vertex == state.host:
        return 0.0
    hashes = state.role[vertex] - END_HASH[old_page, old_side] + END_HASH[page, side]
    return recast(state, vertex, hashes)


@inlined
def changed_places(state: State) -> tuple[int, int]:
    """The first and the last position that the move, once made, has touched."""
    first, last = (state.start, state.stop - 1) if state.stop else (state.n, 0)
    for index in range(state.changes):
        edge = state.changed[index]
        if state.other_page[index] != state.page[edge]:
            first = min(first, state.position[state.ends[edge, state.west_end[edge]]])
            last = max(last, state.position[state.ends[edge, 1 - state.west_end[edge]]])
    return first, last


@inlined
def update_depths(state: State, first: int, last: int) -> float:
    """Exchange the depths between two positions for the true ones. Returns the change in energy."""
    overflow = 0.0
    for page in range(state.pages):
        depth = state.depth[page, first] + 0
        for place in range(first, last):
            depth += state.rise[page, state.spine[place]]
            overflow += state.pressure[depth] - state.pressure[state.depth[page, place + 1]]
            state.trial_depth[page, place + 1] = state.depth[page, place + 1]
            state.depth[page, place + 1] = depth
    state.work += state.pages * (4 + max(last - first, 0))
    return state.width_weight * overflow


@inlined
def restore_depths(state: State, first: int, last: int) -> None:
    for page in range(state.pages):
        for gap in range(first + 1, last + 1):
            state.depth[page, gap] = state.trial_depth[page, gap]


@inlined
def page_width(state: State, page: int) -> int:
    width = 0
    for gap in range(state.n):
        width = max(width, state.depth[page, gap])
    return width


@inlined
def tension(state: State) -> float:
    """The energy of the edges at the positions that the move reorders, by their lengths.

    Each place beyond the cap costs 1. Below it, a soft pull grows with the fourth power.
    """
    total, cap = 0.0, state.span_cap
    scale = 1 / (cap + 1)
    for place in range(state.start, state.stop):
        vertex = state.spine[place]
        for index in range(state.offsets[vertex], state.offsets[vertex + 1]):
            other = state.position[far_end(state, state.incident[index], vertex)]
            if not state.start <= other < place:  # Otherwise it has been counted.
                length = abs(state.milestone[other] - state.milestone[place])
                share = min(length, cap) * scale
                total += max(length - cap, 0) + state.span_softness * share**4
        state.work += 2 + 4 * (state.offsets[vertex + 1] - state.offsets[vertex])
    return state.span_weight * total
