"""The annealer's moves. Each lifts some links, changes one thing, and refits what it can.

reroute   one link takes another lane or other ports, and evicts the links in its way
toggle    a bundle starts or stops shifting at one place
slide     a bundle's shift moves to the next place
swap      two neighbours on the line change places
"""

from math import log

from diogenes.book.search.anneal.primitives import below, happens, inlined
from diogenes.bundling.anneal.fits import any_of, choose_port, refit, tapped, wired
from diogenes.bundling.anneal.links import (
    depth,
    forget_emptied,
    lane,
    lay,
    lift,
    loosen,
    own_gaps,
    place_of,
    west_end,
)
from diogenes.bundling.anneal.state import ALL_SLOTS, LOOSE, SLOTS, Board
from diogenes.bundling.lineup import EAST, WEST
from diogenes.common.compiled import compiled

_RESOLUTION = 1 << 30
_REROUTE, _TOGGLE, _SLIDE, _SWAP, _SWAP_WITH_SHIFTS = range(5)
_ROUNDING = 1e-6
_LOOSE_FIRST, _ONE_NEW_TAP, _ANY_SLOT, _SHIFTS_GO_ALONG = 50, 40, 3, 20  # percent


@compiled
def anneal(board: Board, temperature: float, work: int) -> None:
    """Make moves at one temperature until `board.work` reaches `work`."""
    if not board.work:
        _lay_best(board)
    while board.work < work:
        board.work += 40
        board.change = 0.0
        move, place = _pick(board), 0
        bundle = board.still + below(board, board.bundles - board.still)
        if move == _REROUTE:
            _reroute(board)
        else:
            place = below(board, board.places - 1)
            if not _make_room(board, move, bundle, place):
                continue
            _rearrange(board, move, bundle, place)
        _refit_lifted(board)
        if board.change > 0 and board.change > temperature * _luck(board):
            _undo(board, move, bundle, place)
        _finish(board)


@inlined
def _luck(board: Board) -> float:
    return -log((1 + below(board, _RESOLUTION)) / _RESOLUTION)


@inlined
def _lay_best(board: Board) -> None:
    """The start is handed in as the best so far, and all links are loose."""
    for link in range(board.links):
        if board.best_bundle[link] != LOOSE:
            lay(board, link, board.best_bundle[link], board.best_exit[link])
    board.best_hardware = board.hardware


@inlined
def _pick(board: Board) -> int:
    if happens(board, board.swap_odds):
        return _SWAP_WITH_SHIFTS if happens(board, _SHIFTS_GO_ALONG) else _SWAP
    if board.bundles > board.still and happens(board, board.shift_odds):
        return _TOGGLE if below(board, 2) else _SLIDE
    return _REROUTE


@inlined
def _reroute(board: Board) -> None:
    link = below(board, board.links)
    if board.loose_count and happens(board, _LOOSE_FIRST):
        link = board.loose[below(board, board.loose_count)]
    end, model = west_end(board, link), below(board, board.links)
    if board.sibling[link] != link and below(board, 2):
        model = board.sibling[link]
    bundle = board.bundle[model] if board.bundle[model] != LOOSE else below(board, board.bundles)
    shifts = depth(board, bundle, end)
    if shifts >= SLOTS:
        return
    west_ports, east_ports = _ports(board, end), _ports(board, end ^ 1)
    exits = _exits(board, end, bundle, west_ports, east_ports) & ALL_SLOTS >> shifts
    if not exits:
        return
    slot = any_of(board, exits)
    lift(board, link)
    board.port[end] = choose_port(board, end, bundle, WEST, slot + shifts, west_ports)
    board.port[end ^ 1] = choose_port(board, end, bundle, EAST, slot, east_ports)
    for each in range(2 * link, 2 * link + 2):
        _evict_from_port(board, each)
    its_lane = slot + board.moved[bundle, place_of(board, end ^ 1) - 1]
    first, stop = own_gaps(board, link, bundle, its_lane)
    for gap in range(first, stop):
        _evict(board, bundle, gap, 1 << (its_lane - board.moved[bundle, gap]))
    board.work += stop - first
    lay(board, link, bundle, slot)


@inlined
def _ports(board: Board, end: int) -> int:
    """Those that the end may take, if need be from another link."""
    if board.is_named or board.is_host[board.vertex[end]]:
        return 1 << board.port[end]
    return board.all_ports


@inlined
def _exits(board: Board, end: int, bundle: int, west_ports: int, east_ports: int) -> int:
    """Mostly those that need no new hardware, sometimes those that need one tap, seldom any."""
    roll = below(board, 100)
    if roll >= _ONE_NEW_TAP:
        return wired(board, end, bundle, west_ports, east_ports)
    if roll < _ANY_SLOT:
        return ALL_SLOTS
    if roll & 1 or board.is_host[board.vertex[end]]:
        return tapped(board, end, bundle, EAST, east_ports)
    return tapped(board, end, bundle, WEST, west_ports) >> depth(board, bundle, end)


@inlined
def _evict_from_port(board: Board, end: int) -> None:
    vertex = board.vertex[end]
    if not board.is_named and not board.free_ports[vertex] >> board.port[end] & 1:
        for index in range(board.offsets[vertex], board.offsets[vertex + 1]):
            other = board.incident[index]
            if board.port[other] == board.port[end] and board.bundle[other >> 1] != LOOSE:
                lift(board, other >> 1)


@inlined
def _evict(board: Board, bundle: int, gap: int, slots: int) -> None:
    """Lift the links that lie in these slots over a gap. They are found by their east ends."""
    place = gap
    while board.busy[bundle, gap] & slots:
        place += 1
        vertex = board.vertex_at[place]
        for index in range(board.offsets[vertex], board.offsets[vertex + 1]):
            end = board.incident[index]
            link = end >> 1
            is_over = board.bundle[link] == bundle and place_of(board, end ^ 1) <= gap
            if is_over and slots >> (lane(board, link) - board.moved[bundle, gap]) & 1:
                lift(board, link)
        board.work += 3 * (board.offsets[vertex + 1] - board.offsets[vertex])


@inlined
def _make_room(board: Board, move: int, bundle: int, place: int) -> bool:
    """Lift the links whose slots the move would change. False if it cannot be made."""
    if move == _TOGGLE:
        _evict(board, bundle, place, ALL_SLOTS)
        return True
    if move == _SLIDE and board.shift[bundle, place] == board.shift[bundle, place + 1]:
        return False
    if move != _SLIDE and not _may_swap(board, place):
        return False
    for each in range(place, place + 2):
        vertex = board.vertex_at[each]
        for index in range(board.offsets[vertex], board.offsets[vertex + 1]):
            link = board.incident[index] >> 1
            if move != _SLIDE or board.bundle[link] == bundle or board.bundle[link] == LOOSE:
                lift(board, link)
    return True


@inlined
def _may_swap(board: Board, place: int) -> bool:
    one, other = board.vertex_at[place], board.vertex_at[place + 1]
    if not board.may_swap[place] or (board.is_ordered[one] and board.is_ordered[other]):
        return False
    for vertex, target in ((one, place + 1), (other, place)):
        for index in range(board.offsets[vertex], board.offsets[vertex + 1]):
            if abs(place_of(board, board.incident[index] ^ 1) - target) > board.max_span:
                return False
    return True


@inlined
def _rearrange(board: Board, move: int, bundle: int, place: int) -> None:
    """The change itself, which is its own inverse."""
    if move == _TOGGLE:
        board.shift[bundle, place] ^= 1
        step = 2 * board.shift[bundle, place] - 1
        for later in range(place, board.places):
            board.moved[bundle, later] += step
        board.work += board.places // 16
    if move >= _SWAP:
        one, other = board.vertex_at[place], board.vertex_at[place + 1]
        board.vertex_at[place], board.vertex_at[place + 1] = other, one
        board.place[one], board.place[other] = place + 1, place
    for each in range(board.still, board.bundles):
        if move == _SWAP_WITH_SHIFTS or (move == _SLIDE and each == bundle):
            _exchange_shifts(board, each, place)


@inlined
def _exchange_shifts(board: Board, bundle: int, place: int) -> None:
    """The links that pass both places keep their slots, but for the gap between."""
    here, there = board.shift[bundle, place + 1], board.shift[bundle, place]
    board.shift[bundle, place], board.shift[bundle, place + 1] = here, there
    board.moved[bundle, place] += here - there
    board.busy[bundle, place] = board.busy[bundle, place + 1] << there


@inlined
def _refit_lifted(board: Board) -> None:
    start = below(board, board.lifted_count)
    for index in range(board.lifted_count):
        link = board.lifted[index - start + (index < start) * board.lifted_count]
        if board.bundle[link] == LOOSE:
            refit(board, link)


@inlined
def _undo(board: Board, move: int, bundle: int, place: int) -> None:
    for index in range(board.lifted_count):
        loosen(board, board.lifted[index])
    _rearrange(board, move, bundle, place)
    for index in range(board.lifted_count):
        link = board.lifted[index]
        for end in range(2 * link, 2 * link + 2):
            board.port[end] = board.old_port[end]
        if board.old_bundle[link] != LOOSE:
            lay(board, link, board.old_bundle[link], board.old_exit[link])


@inlined
def _finish(board: Board) -> None:
    for index in range(board.lifted_count):
        board.is_lifted[board.lifted[index]] = 0
    board.lifted_count = 0
    forget_emptied(board)
    if board.hardware < board.best_hardware - _ROUNDING:
        _keep_as_best(board)


@inlined
def _keep_as_best(board: Board) -> None:
    board.best_hardware = board.hardware
    for place in range(board.places):
        board.best_vertex_at[place] = board.vertex_at[place]
    for bundle in range(board.bundles):
        for place in range(board.places):
            board.best_shift[bundle, place] = board.shift[bundle, place]
    for link in range(board.links):
        board.best_bundle[link], board.best_exit[link] = board.bundle[link], board.exit[link]
    for end in range(2 * board.links):
        board.best_port[end] = board.port[end]
    board.work += board.links // 4
