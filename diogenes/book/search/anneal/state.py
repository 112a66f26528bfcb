"""The annealer's working state: an embedding in which edges may conflict, in one record.

Two edges of a stack conflict if they cross, and two of a queue if they nest. The record has a
fixed size, which bounds the cost of a move; larger graphs are annealed a window at a time.
"""

from typing import Any, cast, get_type_hints

import numpy as np
from numpy.typing import NDArray

WORDS = 41  # Odd sizes keep the rows of a table from competing for the same cache lines.
MAX_EDGES = 64 * WORDS
MAX_VERTICES = 1_501
MAX_PAGES = 161
MAX_PAIRS = 20_000
BUCKETS = 1 << 18
UNLIMITED = 1 << 30
STACK, QUEUE = 0, 1

COSTS = 10
EXCESS, PAGES, WIDTH, ROLES, AREA, SPAN, SLOTS, PEAKS, LONGEST, SPILL = range(COSTS)
COST_INDEX = {
    "excess": EXCESS,  # the width and the span beyond the user's limits
    "pages": PAGES,
    "width": WIDTH,
    "types": ROLES,  # A chain counts one or the other: see `by_type`.
    "roles": ROLES,
    "area": AREA,
    "span": SPAN,
    "slots": SLOTS,  # the total width
    "peaks": PEAKS,  # the places where a page is at or near the width
    "longest": LONGEST,  # the edges that set the span
    "spill": SPILL,  # the edges on the last page
}
MOVES = 6
RECOLOUR, JOIN, STEP, CARRY, REVERSE, ROTATE = range(MOVES)

Table = NDArray[Any]


def _table(kind: str, *shape: int) -> Table:
    """Declares a field. In a record it is an array of this type and shape.

    An unsigned index spares numba a test for the negative ones that count from the end.
    """
    return cast(Table, np.dtype((kind, shape)))


class _Graph:
    n: int
    m: int
    words: int  # in a set of edges
    ends: Table = _table("u2", MAX_EDGES, 2)
    port: Table = _table("i4", MAX_EDGES, 2)
    offsets: Table = _table("i2", MAX_VERTICES + 1)
    incident: Table = _table("u2", 2 * MAX_EDGES)
    touching: Table = _table("i8", MAX_VERTICES, WORDS)
    first_end_at: Table = _table("i8", MAX_VERTICES, WORDS)
    named_ports: int
    host: int
    has_bits: int
    bits: Table = _table("i4", MAX_EDGES, 2)  # that each end sends
    bits_hash: Table = _table("i4", MAX_EDGES, 2)  # of what each end sends and receives
    link_bits: float  # of the mean link, both ways


class _Rules:
    pages: int
    kind: Table = _table("u1", MAX_PAGES)
    has_queues: int
    first_free: int  # Only the vertices at first_free <= position < end_free may move.
    end_free: int
    banned: Table = _table("i1", MAX_EDGES, MAX_PAGES)
    has_mates: int
    mates: Table = _table("i2", MAX_VERTICES, 2)  # the vertices that must stay beside each, or -1
    pairs: int
    before: Table = _table("i2", MAX_PAIRS, 2)
    milestone: Table = _table("i4", MAX_VERTICES)  # where each position lies on the whole spine
    width_limit: int
    span_limit: int


class _Aims:
    move_ends: Table = _table("i8", MOVES)  # where each kind of move ends among a hundred draws
    two_hop_odds: int
    swap_odds: int
    longest_carry: int
    wired: int  # whether to follow the port and slot of every link end
    by_type: int  # whether `role` tells apart only types
    pressure: Table = _table("f8", MAX_EDGES + 1)  # the energy of one page at one gap, by its depth
    rarity: Table = _table("f8", 2 * MAX_EDGES + 1)  # the energy of one more, by the count so far
    span_cap: int
    span_softness: float
    width_weight: float
    span_weight: float
    role_weight: float
    area_weight: float
    spill_weight: float
    slack: float  # the most conflicts that a gain in the other terms is expected to pay for
    ranking: Table = _table("i8", COSTS)
    goal: Table = _table("i8", COSTS)


class _Embedding:
    spine: Table = _table("u2", MAX_VERTICES)
    position: Table = _table("i2", MAX_VERTICES)
    page: Table = _table("u2", MAX_EDGES)
    west_end: Table = _table("u2", MAX_EDGES)
    # Gap g lies west of position g. These hold the edges over it, and those with end 0 west of it.
    cut: Table = _table("i8", MAX_VERTICES + 1, WORDS)
    first_ends: Table = _table("i8", MAX_VERTICES + 1, WORDS)
    on_page: Table = _table("i8", MAX_PAGES, WORDS)
    conflicts_of: Table = _table("i2", MAX_EDGES)
    conflicts: int
    pops: Table = _table("i2", MAX_PAGES, MAX_VERTICES)
    rise: Table = _table("i4", MAX_PAGES, MAX_VERTICES)  # pushes less pops
    depth: Table = _table("i4", MAX_PAGES, MAX_VERTICES + 2)
    role: Table = _table("i4", MAX_VERTICES)  # a bucket: the sum of the hashes of the link ends
    role_count: Table = _table("i4", BUCKETS)
    roles: int
    tap: Table = _table("i4", 2 * MAX_EDGES)  # the bucket of each link end
    tap_count: Table = _table("i2", BUCKETS)
    taps: int
    entry_slot: Table = _table("i2", MAX_EDGES)
    area: int
    spill: int
    costs: Table = _table("i8", COSTS)


class _Move:
    start: int  # The positions start <= p < stop take the order in `other_spine`.
    stop: int
    other_spine: Table = _table("u2", MAX_VERTICES)
    changes: int  # Each edge in `changed` goes to the page in `other_page`.
    repriced: int  # Only this many of them, the first, may gain or lose conflicts.
    changed: Table = _table("u2", MAX_EDGES)
    other_page: Table = _table("u2", MAX_EDGES)
    trial_page: Table = _table("i8", MAX_PAGES, WORDS)
    chosen: Table = _table("i8", WORDS)
    lifted: Table = _table("i8", WORDS)
    rivals: Table = _table("i8", 2, WORDS)  # of one edge, by the kind of page
    trial_depth: Table = _table("i4", MAX_PAGES, MAX_VERTICES + 2)
    rewired: Table = _table("i8", MAX_VERTICES)
    focus: int
    random: np.uint64
    work: int  # In about nanoseconds. It is counted, not timed, so that runs repeat.


class _AreaScratch:
    shifts: Table = _table("i2", MAX_VERTICES)
    is_listed: Table = _table("i1", 2 * MAX_EDGES + 1)  # These three are indexed by a shift.
    pushed_from: Table = _table("i2", 2 * MAX_EDGES + 1)
    pushed_to: Table = _table("i2", 2 * MAX_EDGES + 1)
    slot_bits: Table = _table("i4", MAX_EDGES, 2)
    tap_bits: Table = _table("i4", BUCKETS, 2)


class _Best:
    best_costs: Table = _table("i8", COSTS)
    best_spine: Table = _table("i2", MAX_VERTICES)
    best_page: Table = _table("i2", MAX_EDGES)
    reached: int
    recent_width: int  # the least without conflicts since these two were last reset
    recent_span: int


class State(_Best, _AreaScratch, _Move, _Embedding, _Aims, _Rules, _Graph):
    """The fields of the record, which numba passes as one pointer."""


_FIELDS = [
    (name, np.dtype(getattr(State, name, kind))) for name, kind in get_type_hints(State).items()
]
# With the small fields together, a move touches few cache lines and a chain few memory pages.
_RECORD = np.dtype(sorted(_FIELDS, key=lambda field: field[1].itemsize), align=True)


def blank_state() -> State:
    return cast(State, np.zeros(1, _RECORD).view(np.recarray)[0])
