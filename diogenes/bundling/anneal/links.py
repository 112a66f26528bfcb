"""Laying one link in a bundle and lifting it, with the counts and the energy that follow.

`tapped` and `joined` keep what a move has emptied until the move is over, so that the links which
it lifted can go back to the same hardware.
"""

from diogenes.book.search.anneal.primitives import inlined, lowest_bit
from diogenes.bundling.anneal.state import JOIN_COST, LOOSE, MAX_PORTS, Board
from diogenes.bundling.lineup import EAST, WEST

_JOIN = MAX_PORTS  # in the place of a port, in `emptied`


@inlined
def west_end(board: Board, link: int) -> int:
    return 2 * link + (place_of(board, 2 * link) > place_of(board, 2 * link + 1))


@inlined
def place_of(board: Board, end: int) -> int:
    return board.place[board.vertex[end]]


@inlined
def depth(board: Board, bundle: int, end: int) -> int:
    """The shifts on the way of the link with this west end."""
    moved = board.moved[bundle]
    return moved[place_of(board, end ^ 1) - 1] - moved[place_of(board, end)]


@inlined
def lane(board: Board, link: int) -> int:
    east = place_of(board, west_end(board, link) ^ 1)
    return board.exit[link] + board.moved[board.bundle[link], east - 1]


@inlined
def own_gaps(board: Board, link: int, bundle: int, its_lane: int) -> tuple[int, int]:
    """The gaps that the link would fill in this lane, less those of a wire that it shares."""
    end = west_end(board, link)
    first, stop = place_of(board, end), place_of(board, end ^ 1)
    other = board.sibling[link]
    while other != link:
        if board.bundle[other] == bundle and lane(board, other) == its_lane:
            source, listener = board.sender[other], board.sender[other] ^ 1
            is_eastward = place_of(board, source) < place_of(board, listener)
            if is_eastward and board.sender[link] == end:
                first = max(first, place_of(board, listener))
            elif not is_eastward and board.sender[link] != end:
                stop = min(stop, place_of(board, listener))
        other = board.sibling[other]
    return first, stop


@inlined
def lay(board: Board, link: int, bundle: int, slot: int) -> None:
    """Put a loose link in a free lane. Its ports are set already."""
    board.bundle[link], board.exit[link] = bundle, slot
    _account(board, link, 1)
    board.loose_count -= 1
    last = board.loose[board.loose_count]
    board.loose[board.loose_index[link]] = last
    board.loose_index[last] = board.loose_index[link]


@inlined
def loosen(board: Board, link: int) -> None:
    if board.bundle[link] != LOOSE:
        _account(board, link, -1)
        board.bundle[link] = LOOSE
        board.loose[board.loose_count], board.loose_index[link] = link, board.loose_count
        board.loose_count += 1


@inlined
def lift(board: Board, link: int) -> None:
    """Make a link loose, and remember how it lay before this move."""
    if not board.is_lifted[link]:
        board.is_lifted[link], board.lifted[board.lifted_count] = 1, link
        board.lifted_count += 1
        board.old_bundle[link], board.old_exit[link] = board.bundle[link], board.exit[link]
        for end in range(2 * link, 2 * link + 2):
            board.old_port[end] = board.port[end]
    loosen(board, link)


@inlined
def _account(board: Board, link: int, sign: int) -> None:
    """Add the link to its slots, ports, taps and joins, or take it away."""
    end, bundle, slot = west_end(board, link), board.bundle[link], board.exit[link]
    its_lane, entry = lane(board, link), slot + depth(board, bundle, end)
    first, stop = own_gaps(board, link, bundle, its_lane)
    for gap in range(first, stop):
        board.busy[bundle, gap] ^= 1 << (its_lane - board.moved[bundle, gap])
    is_hosted = board.is_host[board.vertex[end]]
    for each in range(2 * link, 2 * link + 2):
        if not board.is_named and not board.is_host[board.vertex[each]]:
            board.free_ports[board.vertex[each]] ^= 1 << board.port[each]
    layers = board.layers_of[end]
    while layers:
        layer = lowest_bit(layers)
        layers &= layers - 1
        if not is_hosted:
            _use_tap(board, layer, bundle, WEST, board.port[end], entry, sign)
        _use_tap(board, layer, bundle, EAST, board.port[end ^ 1], slot, sign)
        for join in range(slot, entry):
            _use_join(board, layer, bundle, join, sign)
        board.work += 20 + 4 * (entry - slot)
    board.change -= sign * board.loose_cost * board.link_bits[link]
    board.hardware -= sign * (2 - is_hosted) * board.link_bits[link]
    board.work += 15 + stop - first


@inlined
def _use_tap(
    board: Board, layer: int, bundle: int, side: int, port: int, slot: int, sign: int
) -> None:
    others = board.tap_uses[layer, bundle, side, port, slot] - (sign < 0)
    board.tap_uses[layer, bundle, side, port, slot] += sign
    board.change += sign * board.layer_bits[layer] * board.next_use[others]
    if not others:
        board.hardware += sign * board.layer_bits[layer]
        board.tapped[layer, bundle, side, port] |= 1 << slot
        _note_emptied(board, layer, bundle, side, port, slot, sign)


@inlined
def _use_join(board: Board, layer: int, bundle: int, slot: int, sign: int) -> None:
    others = board.join_uses[layer, bundle, slot] - (sign < 0)
    board.join_uses[layer, bundle, slot] += sign
    board.change += sign * board.layer_bits[layer] * board.next_join[others]
    if not others:
        board.hardware += sign * JOIN_COST * board.layer_bits[layer]
        board.joined[layer, bundle] |= 1 << slot
        _note_emptied(board, layer, bundle, 0, _JOIN, slot, sign)


@inlined
def _note_emptied(
    board: Board, layer: int, bundle: int, side: int, port: int, slot: int, sign: int
) -> None:
    if sign < 0:
        if board.emptied_count == len(board.emptied):
            forget_emptied(board)
        row = board.emptied[board.emptied_count]
        row[0], row[1], row[2], row[3], row[4] = layer, bundle, side, port, slot
        board.emptied_count += 1


@inlined
def forget_emptied(board: Board) -> None:
    for index in range(board.emptied_count):
        row = board.emptied[index]
        layer, bundle, side, port, slot = row[0], row[1], row[2], row[3], row[4]
        if port == _JOIN and not board.join_uses[layer, bundle, slot]:
            board.joined[layer, bundle] &= ~(1 << slot)
        elif port != _JOIN and not board.tap_uses[layer, bundle, side, port, slot]:
            board.tapped[layer, bundle, side, port] &= ~(1 << slot)
    board.emptied_count = 0
