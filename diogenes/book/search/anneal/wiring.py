"""The roles and taps of the state, kept up to date move by move. Tests hold them to `Costs`.

The number of roles is flat almost everywhere, so the energy is a concave function of how often
each role occurs: it draws vertices from rare roles to common ones. The same goes for the taps
that make up the area. Both are counted in hash buckets; a collision can mislead the search, but
every result is measured again.
"""

import numpy as np

from diogenes.book.search.anneal.primitives import far_end, inlined, scramble
from diogenes.book.search.anneal.state import BUCKETS, MAX_PAGES, QUEUE, State

END_HASH = np.random.default_rng(0).integers(BUCKETS, size=(MAX_PAGES, 2))
"""By page and side. The sum over a vertex's link ends stands for its type."""


@inlined
def recast(state: State, vertex: int, hashes: int) -> float:
    """Give a vertex a new role. Returns the change in energy."""
    old, new = state.role[vertex], hashes & (BUCKETS - 1)
    state.role[vertex] = new
    state.role_count[old] -= 1
    fewer, more = state.role_count[old], state.role_count[new]
    state.role_count[new] += 1
    state.roles += (more == 0) - (fewer == 0)
    last = len(state.rarity) - 1
    return state.role_weight * float(state.rarity[min(more, last)] - state.rarity[min(fewer, last)])


@inlined
def rewire_move(state: State, first: int, last: int) -> float:
    """Rewire the ends of the changed edges. The back of a queue also moves with its depth."""
    change, stamp, ends = 0.0, state.work, 2 * state.changes
    passed = max(last + 1 - first, 0) if state.has_queues else 0
    for index in range(ends + passed):
        if index < ends:
            vertex = state.ends[state.changed[index >> 1], index & 1]
        else:
            vertex = state.spine[first + index - ends]
        if state.rewired[vertex] != stamp:
            state.rewired[vertex] = stamp
            change += rewire(state, vertex)
    return change


@inlined
def rewire(state: State, vertex: int) -> float:
    """Count the taps of a vertex afresh. With their bits, they are its role."""
    is_host = vertex == state.host
    if is_host and not state.has_bits:  # Only bits make the slots of its links matter.
        return 0.0
    change, hashes = 0.0, 0
    for index in range(state.offsets[vertex], state.offsets[vertex + 1]):
        edge = state.incident[index]
        old, new = state.tap[index], _tap(state, vertex, edge)
        hashes += new * state.bits_hash[edge, int(state.ends[edge, 1] == vertex)]
        if old != new and not is_host:
            state.tap[index] = new
            state.tap_count[old] -= 1
            fewer, more = state.tap_count[old], state.tap_count[new]
            state.tap_count[new] += 1
            state.taps += (more == 0) - (fewer == 0)
            change += state.rarity[more] - state.rarity[fewer]
    change *= state.area_weight
    return change if is_host or state.by_type else change + recast(state, vertex, hashes)


@inlined
def first_push_slot(state: State, vertex: int, page: int) -> int:
    """The top of a stack, or the back of a queue."""
    if state.kind[page] != QUEUE:
        return 0
    return int(state.depth[page, state.position[vertex]] - state.pops[page, vertex])


@inlined
def _tap(state: State, vertex: int, edge: int) -> int:
    """The bucket of the side, page, slot and port of one link end. It also sets `entry_slot`."""
    here, page = state.position[vertex], state.page[edge]
    reach = state.position[far_end(state, edge, vertex)] - here
    pushes = reach > 0
    sense = 1 if pushes or state.kind[page] == QUEUE else -1
    rank = (sense * reach, state.port[edge, state.west_end[edge]], edge)
    base = first_push_slot(state, vertex, page) if pushes else 0
    slot, on_other_pages = base, 0
    for index in range(state.offsets[vertex], state.offsets[vertex + 1]):
        other = state.incident[index]
        its_reach = state.position[far_end(state, other, vertex)] - here
        if (its_reach > 0) != pushes:
            continue
        if state.page[other] == page:
            slot += (sense * its_reach, state.port[other, state.west_end[other]], other) < rank
        else:
            on_other_pages += (state.page[other] > page) == pushes
    state.work += 10 + 4 * (state.offsets[vertex + 1] - state.offsets[vertex])
    if pushes:
        state.entry_slot[edge] = slot
    port = on_other_pages - base  # An anonymous port counts up with the slot, from here.
    if state.named_ports:
        port = state.port[edge, int(state.ends[edge, 1] == vertex)]
    fields = (((port + 2) << 16 | slot) << 16 | page) << 1 | pushes
    return int(np.int64(scramble(fields)) & (BUCKETS - 1))
