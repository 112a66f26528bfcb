"""Routings that take no search: conveyors for each way of grouping the links, and plain tracks."""

from collections.abc import Iterator

import numpy as np

from diogenes.bundling.conveyors import on_conveyors
from diogenes.bundling.lineup import NONE, Draft, Lineup, Routing
from diogenes.bundling.tracks import with_tracks
from diogenes.common.arrays import Ints, row_numbers

_FEW_LINKS = 500  # more on a grid are never better off on tracks alone


def drafts(line: Lineup, directions: Ints | None = None) -> Iterator[Draft]:
    """`directions` numbers the links by their move, if the line holds grids."""
    own_wires = np.arange(len(line.ends))
    can_share = line.shared_wires.max() < own_wires.max()
    for wire in (line.shared_wires, own_wires) if can_share else (own_wires,):
        seen: list[Ints] = []
        for classes in _groupings(line, directions, wire is not own_wires):
            if not any(_same_groups(classes, other) for other in seen):
                seen.append(classes)
                yield Draft(line, on_conveyors(line, classes, wire))
        if directions is None or len(wire) <= _FEW_LINKS:
            yield Draft(line, with_tracks(line, Routing.empty(line), wire))


def _groupings(line: Lineup, directions: Ints | None, shares: bool) -> Iterator[Ints]:
    """Links are alike if they have the same direction, ports or span, and perhaps the same bits."""
    spans = np.diff(line.ends).ravel()
    likenesses = [spans if directions is None else directions]
    if line.is_named:
        pairs = row_numbers(*line.ports.T)
        likenesses += [pairs, row_numbers(pairs, likenesses[0])]
    sender = line.sender if shares else np.full(len(spans), NONE)
    output = line.ports[np.arange(len(spans)), sender]
    for likeness in likenesses:
        kind = row_numbers(sender, np.where(sender == NONE, likeness, output))
        yield row_numbers(kind, *line.bits.T)
        yield row_numbers(kind, *(line.bits > 0).T)
        yield kind


def _same_groups(one: Ints, other: Ints) -> bool:
    return bool(one.max() == other.max() == row_numbers(one, other).max())
