"""The Metropolis loop, and the record of the best embedding without conflicts that it meets."""

from math import exp, log

from diogenes.book.search.anneal import state as record
from diogenes.book.search.anneal.area import measure_area
from diogenes.book.search.anneal.energy import (
    changed_places,
    exchange,
    page_width,
    restore_depths,
    tension,
    update_depths,
)
from diogenes.book.search.anneal.moves import propose
from diogenes.book.search.anneal.primitives import below, inlined, lowest_bit
from diogenes.book.search.anneal.rivals import find_rivals
from diogenes.book.search.anneal.state import State
from diogenes.book.search.anneal.wiring import rewire, rewire_move
from diogenes.common.compiled import compiled

_RESOLUTION = 1 << 30
_DRAW_WORK = 65


@compiled
def anneal(state: State, temperature: float, work: int) -> None:
    """Make moves at one temperature until `state.work` reaches `work` or the goal is reached."""
    if not state.work:
        _prepare(state)
    # The luck that one, two and three more conflicts take. Few moves then need a logarithm.
    one, step = exp((state.slack - 1) / temperature), exp(-1 / temperature)
    two, three = one * step, one * step * step
    while state.work < work and not state.reached:
        state.work += _DRAW_WORK
        luck = (1 + below(state, _RESOLUTION)) / _RESOLUTION
        few = (luck <= one) + (luck <= two)
        allowed = few if luck > three else int(state.slack - temperature * log(luck))
        conflicts = propose(state, allowed)
        if conflicts <= allowed:
            _try_move(state, -temperature * log(luck) - conflicts)


@inlined
def _prepare(state: State) -> None:
    for edge in range(state.m):
        _count_conflicts(state, edge, 1)
        state.on_page[state.page[edge], edge >> 6] |= 1 << (edge & 63)
    for vertex in range(state.n if state.wired else 0):
        rewire(state, vertex)
    if state.area_weight:
        state.area = measure_area(state)
    _keep_if_best(state)


@inlined
def _try_move(state: State, allowance: float) -> None:
    change = -tension(state) if state.span_weight else 0.0
    change += exchange(state)
    if state.span_weight:
        change += tension(state)
    first, last = changed_places(state)
    change += update_depths(state, first, last)
    area, taps = state.area, state.taps
    if state.wired:
        change += rewire_move(state, first, last)
    if state.area_weight:  # A tap of the mean width has been paid for already, by its rarity.
        area = measure_area(state)
        change += state.area_weight * ((area - state.area) / state.link_bits - (state.taps - taps))
    if change > allowance:
        exchange(state)
        restore_depths(state, first, last)
        if state.wired:
            rewire_move(state, first, last)
        return
    state.area = area
    _update_conflicts(state)
    _keep_if_best(state)


@inlined
def _update_conflicts(state: State) -> None:
    """Bring the bit sets and the counts of conflicts up to date with the move."""
    for place in range(state.start, state.stop):  # The cuts are still those of the old order.
        state.position[state.other_spine[place]] = place
    for index in range(state.changes):
        edge, page = state.changed[index], state.page[state.changed[index]]
        if index < state.repriced and state.conflicts_of[edge]:
            state.page[edge] = state.other_page[index]
            _count_conflicts(state, edge, -1)
            state.page[edge] = page
        state.on_page[state.other_page[index], edge >> 6] &= ~(1 << (edge & 63))
    _update_cuts(state)
    for index in range(state.changes - 1, -1, -1):
        edge = state.changed[index]
        if index < state.repriced:
            _count_conflicts(state, edge, 1)
        state.on_page[state.page[edge], edge >> 6] |= 1 << (edge & 63)
    state.work += 5 * state.changes


@inlined
def _update_cuts(state: State) -> None:
    for place in range(state.start, state.stop):
        vertex = state.spine[place]
        state.position[vertex] = place
        for word in range(state.words):
            state.cut[place + 1, word] = state.cut[place, word] ^ state.touching[vertex, word]
    for place in range(state.start, state.stop if state.has_queues else 0):
        vertex = state.spine[place]
        for word in range(state.words):
            passed = state.first_ends[place, word] | state.first_end_at[vertex, word]
            state.first_ends[place + 1, word] = passed
    state.work += (state.stop - state.start) * (3 + (1 + state.has_queues) * state.words)


@inlined
def _count_conflicts(state: State, edge: int, sign: int) -> None:
    page = state.page[edge]
    kind = state.kind[page]
    find_rivals(state, edge, kind)
    for word in range(state.words):
        found = state.rivals[kind, word] & state.on_page[page, word]
        while found:
            state.conflicts_of[64 * word + lowest_bit(found)] += sign
            state.conflicts_of[edge] += sign
            state.conflicts += sign
            found &= found - 1


@inlined
def _keep_if_best(state: State) -> None:
    """An equal replaces the best, so that successive chains drift across a plateau."""
    if state.conflicts:
        return
    _measure(state)
    state.recent_width = min(state.recent_width, state.costs[record.WIDTH])
    state.recent_span = min(state.recent_span, state.costs[record.SPAN])
    for cost in state.ranking:
        if state.costs[cost] > state.best_costs[cost]:
            return
        if state.costs[cost] < state.best_costs[cost]:
            break
    state.work += (state.n + state.m) // 4
    state.reached = True
    for cost in range(record.COSTS):
        state.best_costs[cost] = state.costs[cost]
        state.reached &= state.costs[cost] <= state.goal[cost]
    for place in range(state.n):
        state.best_spine[place] = state.spine[place]
    for edge in range(state.m):
        state.best_page[edge] = state.page[edge]


@inlined
def _measure(state: State) -> None:
    """Set `costs`. The area and the span are 0 unless they have a weight."""
    costs = state.costs
    pages = widest = slots = peaks = 0
    for page in range(state.pages):
        width = page_width(state, page)
        pages, widest, slots = pages + (width > 0), max(widest, width), slots + width
    state.work += 20 + state.pages * (5 + state.n // 4)
    for page in range(state.pages if widest <= state.best_costs[record.WIDTH] else 0):
        for gap in range(state.n):  # A peak counts 3, and a place just below it 1.
            peaks += max(2 * (state.depth[page, gap] - widest) + 3, 0)
    if state.span_weight:
        _measure_span(state)
    too_long = max(costs[record.SPAN] - state.span_limit, 0)
    costs[record.EXCESS] = max(widest - state.width_limit, 0) + too_long
    costs[record.PAGES], costs[record.WIDTH], costs[record.SLOTS] = pages, widest, slots
    costs[record.ROLES], costs[record.AREA] = state.roles, state.area
    costs[record.PEAKS], costs[record.SPILL] = peaks, state.spill


@inlined
def _measure_span(state: State) -> None:
    span = longest = 0
    for edge in range(state.m):
        one, other = state.position[state.ends[edge, 0]], state.position[state.ends[edge, 1]]
        length = abs(state.milestone[one] - state.milestone[other])
        if length > span:
            span, longest = length, 0
        longest += length == span
    state.costs[record.SPAN], state.costs[record.LONGEST] = span, longest
    state.work += 2 * state.m
