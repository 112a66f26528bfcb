"""From a routing to the annealer's record, and back."""

from typing import NamedTuple

import numpy as np

from diogenes.bundling.anneal import state
from diogenes.bundling.anneal.state import LOOSE, Board
from diogenes.bundling.lineup import EAST, NONE, WEST, Draft, Lineup, Routing, loads
from diogenes.bundling.tracks import with_tracks
from diogenes.common.arrays import Ints, ints, offsets_of, row_numbers

_SPARE_TRACKS = 1.5


class Freedom(NamedTuple):
    """By place: the vertices that stay where they are, and those that keep their order."""

    fixed: Ints
    ordered: Ints
    max_span: int


def fits(line: Lineup) -> bool:
    """Whether the record has room for the line, with slots to spare."""
    return bool(
        line.length <= state.MAX_PLACES
        and 0 < len(line.ends) <= state.MAX_LINKS
        and line.port_count <= state.MAX_PORTS
        and loads(line.ends, line.length).max() <= state.SLOTS * state.MAX_BUNDLES // 3
    )


def load(start: Draft, freedom: Freedom, spare_shifts: Ints) -> Board:
    """The bundles of `start`, and an empty one for each column of `spare_shifts`."""
    board, line = np.zeros(1, state.BOARD)[0], start.line
    _load_links(board, line)
    _load_layers(board, line)
    _load_siblings(board, line)
    _load_routing(board, start, spare_shifts)
    is_fixed = np.append(line.is_host, True)
    is_fixed[freedom.fixed] = True
    board["may_swap"][: line.length] = ~is_fixed[:-1] & ~is_fixed[1:]
    board["may_swap"][line.starts[1:] - 1] = False
    board["is_ordered"][freedom.ordered], board["max_span"] = True, freedom.max_span
    return board


def _load_routing(board: Board, start: Draft, spare_shifts: Ints) -> None:
    """All tracks go into the still bundles. Links for which there is no room are loose."""
    line, (bundle, slot, shifts, ports) = start
    n, m, (west, east) = line.length, len(line.ends), line.ends.T
    still = int(_SPARE_TRACKS * loads(line.ends, n).max()) // state.SLOTS + 1
    is_moving = np.append(shifts.any(axis=0), False)
    track = row_numbers(bundle, slot, is_moving[bundle] | (bundle == NONE))
    has_room = np.where(is_moving[bundle], slot < state.SLOTS, track < still * state.SLOTS)
    slot = np.where(is_moving[bundle], slot, track % state.SLOTS)
    new = np.where(
        is_moving[bundle], still + np.cumsum(is_moving)[bundle] - 1, track // state.SLOTS
    )
    columns = np.zeros((n, still), np.int64), shifts[:, is_moving[:-1]], spare_shifts
    shifts = np.hstack(columns)[:, : state.MAX_BUNDLES].T
    is_laid = has_room & (bundle != NONE) & (new < len(shifts))
    moved, new = np.cumsum(shifts, axis=1), np.where(is_laid, new, LOOSE)
    board["still"], board["bundles"], board["moved"][: len(shifts), :n] = still, len(shifts), moved
    board["best_bundle"][:m] = new
    board["best_exit"][:m] = (slot - moved[new, east - 1] + moved[new, west]) * is_laid
    for prefix in ("", "best_"):
        board[f"{prefix}vertex_at"][:n] = np.arange(n)
        board[f"{prefix}shift"][: len(shifts), :n] = shifts
        board[f"{prefix}port"][: 2 * m] = np.maximum(ports, 0).ravel()


def _load_links(board: Board, line: Lineup) -> None:
    """Vertices are numbered by the place that they start in, and all links are loose."""
    n, m = line.length, len(line.ends)
    board["places"], board["links"], board["is_named"] = n, m, line.is_named
    board["vertex"][: 2 * m] = line.ends.ravel()
    board["offsets"][: n + 1] = offsets_of(np.bincount(line.ends.ravel(), minlength=n))
    board["incident"][: 2 * m] = np.argsort(line.ends.ravel(), kind="stable")
    board["is_host"][:n], board["place"][:n] = line.is_host, np.arange(n)
    board["all_ports"] = board["free_ports"][:n] = (1 << line.port_count) - 1
    board["bundle"][:m], board["loose_count"] = LOOSE, m
    board["loose"][:m] = board["loose_index"][:m] = np.arange(m)


def _load_layers(board: Board, line: Lineup) -> None:
    """Too many different widths are rounded up. The average link has 1 for its bits."""
    m, is_symmetric = len(line.ends), (line.bits[:, WEST] == line.bits[:, EAST]).all()
    widths = np.unique(line.bits[line.bits > 0])
    room = min(state.MAX_LAYERS // (1 if is_symmetric else 2), len(widths))
    tops = widths[np.linspace(len(widths) - 1, 0, room).astype(int)[::-1]]
    bottoms = np.append(0, tops[:-1])
    one_way = line.bits[:, :, None] > bottoms
    has_layer = one_way if is_symmetric else np.concatenate((one_way, one_way[:, ::-1]), axis=2)
    bits = np.resize(tops - bottoms, has_layer.shape[2])
    link_bits = has_layer[:, WEST] @ bits
    board["layers_of"][: 2 * m] = (has_layer @ (1 << np.arange(len(bits)))).ravel()
    board["layer_bits"][: len(bits)] = bits / link_bits.mean()
    board["link_bits"][:m] = link_bits / link_bits.mean()
    board["hardware"] = (2 - line.is_host[line.ends[:, WEST]]) @ board["link_bits"][:m]


def _load_siblings(board: Board, line: Lineup) -> None:
    links = np.arange(len(line.ends))
    order = np.argsort(line.outputs, kind="stable")
    output = line.outputs[order]
    is_last = np.append(output[1:] != output[:-1], True)
    board["sibling"][order] = order[np.where(is_last, np.searchsorted(output, output), links + 1)]
    board["sender"][links] = 2 * links + np.maximum(line.sender, 0)


def unload(board: Board, line: Lineup) -> Draft:
    """The best routing met, in its own order. Links that were still loose go on tracks."""
    n, m = line.length, len(line.ends)
    order = ints(board["best_vertex_at"][:n])
    vertices = np.concatenate(line.spines)[order]
    found = Lineup.of(line.graphs, np.split(vertices, line.starts[1:-1]), line.link_width)
    bundle, exits = (ints(board[name][:m]) for name in ("best_bundle", "best_exit"))
    ports = ints(board["best_port"][: 2 * m]).reshape(-1, 2)
    ports = np.where((found.flipped != line.flipped)[:, None], ports[:, ::-1], ports)
    ports = found.ports if line.is_named else np.where(bundle[:, None] == LOOSE, NONE, ports)
    shifts = ints(board["best_shift"][: board["bundles"], :n]).T
    moved, (west, east) = np.cumsum(shifts, axis=0), found.ends.T
    entries = exits + moved[east - 1, bundle] - moved[west, bundle]
    routing = _in_pieces(found, Routing(bundle, entries, shifts, ports), exits)
    return Draft(found, with_tracks(found, routing, np.arange(m)))


def _in_pieces(line: Lineup, routing: Routing, exits: Ints) -> Routing:
    """Each run of joined slots becomes a bundle, and all the lone slots become one of tracks."""
    laid = np.flatnonzero(routing.bundle != LOOSE)
    stretch = routing.bundle[laid, None] * state.SLOTS + np.stack((exits, routing.slot), 1)[laid]
    is_joined = loads(stretch, state.SLOTS * state.MAX_BUNDLES) > 0
    run = np.append(0, np.cumsum(~is_joined))
    lowest, piece = np.unique(np.searchsorted(run, run[stretch[:, 0]]), return_inverse=True)
    is_track = ~is_joined[lowest]
    bundle, slot = routing.bundle.copy(), routing.slot.copy()
    bundle[laid] = np.where(is_track, np.count_nonzero(~is_track), np.cumsum(~is_track) - 1)[piece]
    slot[laid] = np.where(
        is_track[piece], np.cumsum(is_track)[piece] - 1, stretch[:, 1] - lowest[piece]
    )
    shifts = np.pad(routing.shifts[:, lowest[~is_track] // state.SLOTS], ((0, 0), (0, 1)))
    for number in range(shifts.shape[1]):
        # Shifts that move no link would only make more roles.
        shifts[:, number] *= loads(line.ends[bundle == number] + [1, 0], line.length) > 0
    return Routing(bundle, slot, shifts, routing.ports)
