"""Where a loose link fits on the hardware that there is. Sets of slots are by the link's exit."""

from diogenes.book.search.anneal.primitives import below, inlined, lowest_bit, popcount
from diogenes.bundling.anneal.links import depth, lane, lay, own_gaps, place_of, west_end
from diogenes.bundling.anneal.state import ALL_SLOTS, SLOTS, Board
from diogenes.bundling.lineup import EAST, WEST


@inlined
def any_of(board: Board, members: int) -> int:
    """A random member of a set that is not empty."""
    if members & (members - 1):
        for _ in range(below(board, popcount(members))):
            members &= members - 1
    return lowest_bit(members)


@inlined
def free_ports(board: Board, end: int) -> int:
    return 1 << board.port[end] if board.is_named else board.free_ports[board.vertex[end]]


@inlined
def tapped(board: Board, end: int, bundle: int, side: int, ports: int) -> int:
    """The slots in which a link with this west end finds a tap to one of the ports."""
    if side == WEST and board.is_host[board.vertex[end]]:
        return ALL_SLOTS
    slots = 0
    while ports:
        port, found, layers = lowest_bit(ports), ALL_SLOTS, board.layers_of[end]
        while layers:
            found &= board.tapped[lowest_bit(layers), bundle, side, port]
            layers &= layers - 1
        slots |= found
        ports &= ports - 1
        board.work += 3
    return slots


@inlined
def wired(board: Board, end: int, bundle: int, west_ports: int, east_ports: int) -> int:
    """The exits for which both taps and all the joins between them are there."""
    shifts = depth(board, bundle, end)
    exits = tapped(board, end, bundle, EAST, east_ports) if shifts < SLOTS else 0
    if exits:
        exits &= tapped(board, end, bundle, WEST, west_ports) >> shifts
    if exits:
        joins, layers = ALL_SLOTS, board.layers_of[end]
        while layers:
            joins &= board.joined[lowest_bit(layers), bundle]
            layers &= layers - 1
        for step in range(shifts):
            exits &= joins >> step
    board.work += 6
    return exits


@inlined
def _unblocked(board: Board, link: int, bundle: int, exits: int) -> int:
    """Those of the exits whose lane is free. The wire of a sibling comes before all others."""
    end = west_end(board, link)
    east = place_of(board, end ^ 1)
    other = board.sibling[link]
    while other != link:
        if board.bundle[other] == bundle:
            slot = lane(board, other) - board.moved[bundle, east - 1]
            if 0 <= slot < SLOTS and exits >> slot & 1:
                first, stop = own_gaps(board, link, bundle, lane(board, other))
                if _free_over(board, bundle, first, stop, east, 1 << slot):
                    return 1 << slot
        other = board.sibling[other]
    return _free_over(board, bundle, place_of(board, end), east, east, exits)


@inlined
def _free_over(board: Board, bundle: int, first: int, stop: int, east: int, exits: int) -> int:
    gap = first
    while gap < stop and exits:
        shifts = board.moved[bundle, east - 1] - board.moved[bundle, gap]
        exits &= ~(board.busy[bundle, gap] >> shifts)
        gap += 1
    board.work += 5 + gap - first
    return exits


@inlined
def choose_port(board: Board, end: int, bundle: int, side: int, slot: int, ports: int) -> int:
    """One of the ports, and one with a tap to this slot if there is any."""
    choices, rest = 0, ports
    while rest and ports & (ports - 1):
        choices |= (tapped(board, end, bundle, side, rest & -rest) >> slot & 1) << lowest_bit(rest)
        rest &= rest - 1
    return any_of(board, choices if choices else ports)


@inlined
def refit(board: Board, link: int) -> None:
    """Lay a loose link, if that needs no new hardware and disturbs no other link."""
    end = west_end(board, link)
    west_ports, east_ports = free_ports(board, end), free_ports(board, end ^ 1)
    bundle = below(board, board.bundles)
    for _ in range(board.bundles):
        bundle = bundle - 1 if bundle else board.bundles - 1
        exits = wired(board, end, bundle, west_ports, east_ports)
        exits = _unblocked(board, link, bundle, exits) if exits else 0
        if exits:
            slot = any_of(board, exits)
            entry = slot + depth(board, bundle, end)
            board.port[end] = choose_port(board, end, bundle, WEST, entry, west_ports)
            board.port[end ^ 1] = choose_port(board, end, bundle, EAST, slot, east_ports)
            lay(board, link, bundle, slot)
            return
