"""Fill the annealer's record from a graph, its rules, a spine and pages."""

from typing import NamedTuple

import numpy as np

from diogenes.book.ends import POP, PUSH, Kind
from diogenes.book.rules import Rules
from diogenes.book.search.anneal.state import (
    BUCKETS,
    MAX_PAIRS,
    QUEUE,
    STACK,
    UNLIMITED,
    State,
    blank_state,
)
from diogenes.book.search.anneal.wiring import END_HASH
from diogenes.common.arrays import Ints, inverse, row_numbers
from diogenes.graphs.graph import Graph


class Start(NamedTuple):
    """Where a chain sets out. Edges may conflict, and a page may be empty."""

    spine: Ints
    page: Ints
    kinds: tuple[Kind, ...]


class _Odds(NamedTuple):
    """Draws in a hundred. `moves` has those of recolour, join, step, carry, reverse and rotate."""

    moves: tuple[int, ...]
    two_hops: int  # A move aims at a neighbour's neighbour.
    swap: int  # Two pages are exchanged within a stretch.
    longest_carry: int  # in places


_STACK_ODDS = _Odds(moves=(10, 20, 15, 33, 19, 3), two_hops=40, swap=40, longest_carry=UNLIMITED)
_QUEUE_ODDS = _Odds(moves=(6, 60, 29, 4, 1, 0), two_hops=70, swap=0, longest_carry=16)
_MIXED_ODDS = _Odds(moves=(10, 62, 20, 5, 3, 0), two_hops=60, swap=0, longest_carry=16)


def load(graph: Graph, rules: Rules, start: Start) -> State:
    """A record in which only conflicts cost energy. The spine must keep the rules."""
    state = blank_state()
    state.pages, state.has_queues = len(start.kinds), "queue" in start.kinds
    state.kind[: state.pages] = [QUEUE if kind == "queue" else STACK for kind in start.kinds]
    state.goal[:] = state.best_costs[:] = state.width_limit = state.span_limit = UNLIMITED
    _load_graph(state, graph)
    _load_odds(state, start.kinds)
    _load_order_rules(state, rules)
    _load_embedding(state, graph, start.spine, _pinned(state, rules, start.page))
    return state


def _load_graph(state: State, graph: Graph) -> None:
    n, m, adjacency = graph.n, graph.m, graph.adjacency
    state.n, state.m, state.words = n, m, -(-m // 64)
    state.host = -1 if graph.host is None else graph.host
    state.ends[:m], state.milestone[:n] = graph.edges, np.arange(n)
    state.offsets[: n + 1], state.incident[: 2 * m] = adjacency.offsets, adjacency.edges
    edge = np.arange(m)[:, None]
    np.bitwise_or.at(state.touching, (graph.edges, edge >> 6), 1 << (edge & 63))
    if state.has_queues:
        np.bitwise_or.at(state.first_end_at, (graph.edges[:, :1], edge >> 6), 1 << (edge & 63))
    if graph.ports:
        state.named_ports, state.port[:m] = True, graph.ports.ends
    state.bits_hash[:m], state.link_bits = 1, 2
    if (bits := graph.bits) is not None:
        state.has_bits, state.bits[:m], state.link_bits = True, bits, bits.sum() / m
        odd = 2 * np.random.default_rng(0).integers(BUCKETS, size=2 * m) + 1
        state.bits_hash[:m] = odd[row_numbers(bits.ravel(), bits[:, ::-1].ravel())].reshape(m, 2)


def _load_odds(state: State, kinds: tuple[Kind, ...]) -> None:
    odds = _STACK_ODDS if "queue" not in kinds else _MIXED_ODDS if "stack" in kinds else _QUEUE_ODDS
    state.move_ends[:] = np.cumsum(odds.moves)
    state.two_hop_odds, state.swap_odds = odds.two_hops, odds.swap
    state.longest_carry = odds.longest_carry


def _load_order_rules(state: State, rules: Rules) -> None:
    before, next_to = rules.constraints.before, rules.constraints.next_to
    state.first_free = rules.first is not None
    if rules.spine is not None or len(before) > MAX_PAIRS:
        return  # Then `end_free` is 0, and no vertex moves.
    state.end_free, state.pairs, state.has_mates = state.n, len(before), len(next_to) > 0
    state.before[: len(before)], state.mates[: state.n] = before, -1
    for pair in np.unique(np.sort(next_to, axis=1), axis=0).tolist() if len(next_to) else ():
        for vertex, mate in (pair, pair[::-1]):
            state.mates[vertex, int(state.mates[vertex, 0] >= 0)] = mate


def _pinned(state: State, rules: Rules, page: Ints) -> Ints:
    """The pages with every pinned edge on its own. One edge holds each lower page open."""
    edges, pages = rules.constraints.on_page.T
    if not len(edges):
        return page
    page = page.copy()
    page[edges] = pages
    used, holder = np.unique(page, return_index=True)
    held = np.append(edges, holder[(used < pages.max()) & ~np.isin(used, pages)])
    state.banned[held], state.swap_odds = True, 0
    state.banned[held, page[held]] = False
    return page


def _load_embedding(state: State, graph: Graph, spine: Ints, page: Ints) -> None:
    n, m, pages, position = graph.n, graph.m, state.pages, inverse(spine)
    state.spine[:n], state.position[:n], state.page[:m] = spine, position, page
    west_end = position[graph.edges].argmin(axis=1)
    state.west_end[:m], state.spill = west_end, (page == pages - 1).sum()
    west, east = graph.edges[np.arange(m), west_end], graph.edges[np.arange(m), 1 - west_end]
    state.cut[1 : n + 1] = np.bitwise_xor.accumulate(state.touching[spine])
    if state.has_queues:
        state.first_ends[1 : n + 1] = np.bitwise_or.accumulate(state.first_end_at[spine])
    np.add.at(state.pops, (page, east), 1)
    np.add.at(state.rise, (page, west), 1)
    state.rise[:pages, :n] -= state.pops[:pages, :n]
    state.depth[:pages, 1 : n + 1] = state.rise[:pages, spine].cumsum(axis=1)

    on_site = np.arange(n) != state.host
    state.role[:n] = type_hashes(n, west, east, page)
    count_roles(state, state.role[:n][on_site])
    # Every link end starts in bucket 0, from where the kernel moves it to its tap.
    state.tap_count[0], state.taps = graph.degrees[on_site].sum(), 1


def count_roles(state: State, hashes: Ints) -> None:
    roles, counts = np.unique(hashes, return_counts=True)
    state.role_count[roles], state.roles = counts, len(roles)


def type_hashes(n: int, west: Ints, east: Ints, page: Ints) -> Ints:
    """The bucket of each vertex's type."""
    hashes = np.zeros(n, np.int64)
    np.add.at(hashes, west, END_HASH[page, PUSH])
    np.add.at(hashes, east, END_HASH[page, POP])
    return hashes % BUCKETS
