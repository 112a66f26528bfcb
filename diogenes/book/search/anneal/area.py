"""The multiplexers of the state, which tests hold to `Costs.area`. Its taps must be up to date."""

from diogenes.book.search.anneal.energy import page_width
from diogenes.book.search.anneal.primitives import inlined
from diogenes.book.search.anneal.state import MAX_EDGES, QUEUE, State
from diogenes.book.search.anneal.wiring import first_push_slot

_NO_SHIFT = MAX_EDGES
"""The index of the shift 0 in the tables that are indexed by a shift."""


@inlined
def measure_area(state: State) -> int:
    total = _tap_bits(state) if state.has_bits else 2 * state.taps
    for page in range(state.pages):
        width = page_width(state, page)
        if state.has_bits:
            _find_slot_bits(state, page, width)
        for index in range(_list_shifts(state, page)):
            total += _joined_bits(state, state.shifts[index], width)
    state.work += 4 * state.pages * state.n
    return total


@inlined
def _shift(state: State, vertex: int, page: int) -> int:
    return int(state.pops[page, vertex] if state.kind[page] == QUEUE else -state.rise[page, vertex])


@inlined
def _list_shifts(state: State, page: int) -> int:
    """Fill `shifts`, and note for each the slots that all its sites push to. Returns how many."""
    count = 0
    for vertex in range(state.n):
        shift = _shift(state, vertex, page)
        if shift and vertex != state.host:
            low = first_push_slot(state, vertex, page)
            high = low + state.rise[page, vertex] + state.pops[page, vertex]
            row = _NO_SHIFT + shift
            if state.is_listed[row]:
                low, high = max(low, state.pushed_from[row]), min(high, state.pushed_to[row])
            else:
                state.is_listed[row], state.shifts[count] = True, shift
                count += 1
            state.pushed_from[row], state.pushed_to[row] = low, high
    for index in range(count):
        state.is_listed[_NO_SHIFT + state.shifts[index]] = False
    return count


@inlined
def _joined_bits(state: State, shift: int, width: int) -> int:
    """East slot i joins west slot i + shift, unless a link is always pushed there."""
    first, end = max(-shift, 0), width - max(shift, 0)
    low, high = state.pushed_from[_NO_SHIFT + shift], state.pushed_to[_NO_SHIFT + shift]
    if not state.has_bits:
        return int(2 * (end - first - max(min(high, end) - max(low, first), 0)))
    total = 0
    for slot in range(first, end):
        if not low <= slot < high:
            for way in range(2):
                total += min(state.slot_bits[slot, way], state.slot_bits[slot + shift, way])
    state.work += 3 * width
    return total


@inlined
def _find_slot_bits(state: State, page: int, width: int) -> None:
    """Follow each link along its bundle. A slot has the most bits that ever lie in it."""
    for slot in range(width):
        state.slot_bits[slot, 0] = state.slot_bits[slot, 1] = 0
    for edge in range(state.m):
        if state.page[edge] == page:
            end, slot = state.west_end[edge], state.entry_slot[edge] + 0
            west, east = (
                state.position[state.ends[edge, end]],
                state.position[state.ends[edge, 1 - end]],
            )
            for place in range(west + 1, east + 1):
                for way in range(2):
                    bits = state.bits[edge, end ^ way]
                    state.slot_bits[slot, way] = max(state.slot_bits[slot, way], bits)
                slot -= _shift(state, state.spine[place], page)
            state.work += 5 + 3 * (east - west)
    state.work += state.m


@inlined
def _tap_bits(state: State) -> int:
    """A tap has the most bits that any of its links sends, and the most that any receives."""
    total = 0
    for vertex in range(state.n):
        if vertex != state.host:
            for index in range(state.offsets[vertex], state.offsets[vertex + 1]):
                edge, tap = state.incident[index], state.tap[index]
                end = int(state.ends[edge, 1] == vertex)
                for way in range(2):
                    more = max(state.bits[edge, end ^ way] - state.tap_bits[tap, way], 0)
                    state.tap_bits[tap, way] += more
                    total += more
    for index in range(2 * state.m):
        state.tap_bits[state.tap[index], 0] = state.tap_bits[state.tap[index], 1] = 0
    state.work += 12 * state.m
    return total
