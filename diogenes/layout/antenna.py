"""Which gates of a routed net would collect too much charge while a metal is etched.

At that time a gate is joined only to what the metals up to that one join it to. The sides of that
metal may be so many times the gates' area, and many times more if diffusion drains the piece.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from diogenes.layout.geometry import Point
from diogenes.layout.model import Lead, Route
from diogenes.layout.technology import HIGH, NM_PER_UM, RISER, Technology

_SAFETY = 0.92
_AT_DRIVER, _DRIVER = 25_000, 0.3  # wire on any metal near a driver, and its least diffusion
_PAD_LENGTH = 700  # what a via's pad or a contact's adds, counted as wire
_METALS = range(RISER + 1)
_Spot = tuple[int, Point]


def lead_of(lengths: Mapping[int, int], joined: int = HIGH) -> Lead:
    """From a driver, by so much of these metals and some of each that leaves it.

    The driver is `joined` from that metal up.
    """
    return Lead(
        lengths=tuple(lengths.get(metal, 0) + _AT_DRIVER * (metal <= HIGH) for metal in _METALS),
        diffusion=tuple(_DRIVER * (metal >= joined) for metal in _METALS),
    )


class Device(NamedTuple):
    """A pin on the net, with its areas in µm²."""

    metal: int
    point: Point
    gate: float = 0
    diffusion: float = 0
    lead: Lead = Lead()


class Exposure(NamedTuple):
    """This `gate` is in danger from this metal. `spots` are the points of its piece."""

    metal: int
    gate: Device
    spots: list[_Spot]


class _Piece(NamedTuple):
    """What is joined while a metal is etched, and the `length` of that metal in it."""

    metal: int
    length: int
    devices: list[Device]
    spots: list[_Spot]


def _pieces(route: Route, devices: Sequence[Device]) -> Iterator[_Piece]:
    """Those with a device, from the lowest metal up."""
    leader: dict[_Spot, _Spot] = {}

    def root(spot: _Spot) -> _Spot:
        while leader.setdefault(spot, spot) != spot:
            leader[spot] = spot = leader[leader[spot]]
        return spot

    for metal in _METALS:
        lengths: dict[_Spot, int] = defaultdict(int)
        for cut in route.cuts:
            if cut.lower == metal - 1:
                leader[root((cut.lower, cut.point))] = root((metal, cut.point))
            if metal - 1 <= cut.lower <= metal:
                lengths[metal, cut.point] += _PAD_LENGTH
        for wire in route.wires:
            if wire.metal == metal:
                leader[root((metal, wire.start))] = root((metal, wire.end))
                lengths[metal, wire.start] += wire.length
        members: dict[_Spot, list[Device]] = defaultdict(list)
        for device in devices:
            if device.metal <= metal:
                members[root((device.metal, device.point))].append(device)
        spots: dict[_Spot, list[_Spot]] = defaultdict(list)
        for spot in [*lengths.keys() - leader.keys(), *leader]:
            spots[root(spot)].append(spot)
        for first, joined in members.items():
            length = sum(lengths.get(spot, 0) for spot in spots[first])
            yield _Piece(metal, length, joined, spots[first])


def exposures(route: Route, devices: Sequence[Device], technology: Technology) -> list[Exposure]:
    """Those of the lowest metal that has any."""
    found: list[Exposure] = []
    for metal, length, joined, spots in _pieces(route, devices):
        if (not found or found[0].metal == metal) and is_exposed(metal, length, joined, technology):
            gate = max(joined, key=lambda device: device.gate + device.lead.gates[metal])
            found.append(Exposure(metal, gate, spots))
    return found


def lead_behind(port: Device, route: Route, devices: Sequence[Device]) -> Lead:
    """What a block on the other side of this port, which is among the devices, has to allow for."""
    stages = {piece.metal: piece for piece in _pieces(route, devices) if port in piece.devices}
    joined = [stages[metal].devices if metal in stages else [] for metal in _METALS]
    return Lead(
        lengths=tuple(stages[metal].length if metal in stages else 0 for metal in _METALS),
        diffusion=tuple(sum(device.diffusion for device in stage) for stage in joined),
        gates=tuple(sum(device.gate for device in stage) for stage in joined),
    )


def is_exposed(metal: int, length: int, joined: Sequence[Device], technology: Technology) -> bool:
    """Whether this much of a metal, and what leads to the devices, is too much for their gates."""
    rule = technology.metals[metal]
    gates = sum(device.gate + device.lead.gates[metal] for device in joined)
    if not (gates and rule.antenna):
        return False
    length += sum(device.lead.lengths[metal] for device in joined) + _PAD_LENGTH * len(joined)
    diffusion = sum(device.diffusion + device.lead.diffusion[metal] for device in joined)
    areas, ratios = np.transpose(rule.antenna)
    ratio = np.interp(diffusion, areas, ratios)
    return bool(2 * length * rule.thickness / NM_PER_UM**2 > _SAFETY * ratio * gates)
