"""Which gates of a routed net would collect too much charge while a metal is etched.

At that time a gate is joined only to what the metals up to that one join it to. The sides of that
metal may be so many times the gates' area, and many times more if diffusion drains the piece.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from diogenes.layout.geometry import Point
from diogenes.layout.model import Route
from diogenes.layout.technology import HIGH, NM_PER_UM, RISER, Technology

_SAFETY = 0.92
_AT_DRIVER, _DRIVER = 25_000, 0.3  # wire on any metal near a driver, and its least diffusion
_PAD_LENGTH = 700  # what a via's pad or a contact's adds, counted as wire
_Spot = tuple[int, Point]


class Lead(NamedTuple):
    """What lies beyond a port, at worst: the length of each metal, and the driver's diffusion.

    The driver is `joined` from that metal up. An `exposed` port is a pin of the macro.
    """

    lengths: tuple[int, ...] = (0, 0, 0, 0)
    diffusion: float = 0
    exposed: bool = False
    joined: int = HIGH

    def plus(self, more: Mapping[int, int]) -> "Lead":
        """With so much more of some metals."""
        lengths = tuple(length + more.get(metal, 0) for metal, length in enumerate(self.lengths))
        return self._replace(lengths=lengths)


def lead_of(lengths: Mapping[int, int], joined: int = HIGH) -> Lead:
    """From another block, by so much of these metals and some of each that leaves its driver."""
    return Lead(
        tuple(lengths.get(metal, 0) + _AT_DRIVER * (metal <= HIGH) for metal in range(RISER + 1)),
        _DRIVER,
        joined=joined,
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


def exposures(route: Route, devices: Sequence[Device], technology: Technology) -> list[Exposure]:
    """Those of the lowest metal that has any."""
    leader: dict[_Spot, _Spot] = {}

    def piece(spot: _Spot) -> _Spot:
        while leader.setdefault(spot, spot) != spot:
            leader[spot] = spot = leader[leader[spot]]
        return spot

    for metal in range(RISER + 1):
        lengths: dict[_Spot, int] = defaultdict(int)
        for cut in route.cuts:
            if cut.lower == metal - 1:
                leader[piece((cut.lower, cut.point))] = piece((metal, cut.point))
            if metal - 1 <= cut.lower <= metal:
                lengths[metal, cut.point] += _PAD_LENGTH
        for wire in route.wires:
            if wire.metal == metal:
                leader[piece((metal, wire.start))] = piece((metal, wire.end))
                lengths[metal, wire.start] += wire.length
        members: dict[_Spot, list[Device]] = defaultdict(list)
        for device in devices:
            if device.metal <= metal:
                members[piece((device.metal, device.point))].append(device)
        totals: dict[_Spot, int] = defaultdict(int)
        for spot, length in lengths.items():
            totals[piece(spot)] += length
        found = [
            Exposure(
                metal,
                max(joined, key=lambda d: d.gate),
                [s for s in leader if piece(s) == root],
            )
            for root, joined in members.items()
            if is_exposed(metal, totals[root], joined, technology)
        ]
        if found:
            return found
    return []


def is_exposed(metal: int, length: int, joined: Sequence[Device], technology: Technology) -> bool:
    """Whether this much of a metal, and what leads to the devices, is too much for their gates."""
    rule, gates = technology.metals[metal], sum(device.gate for device in joined)
    if not (gates and rule.antenna):
        return False
    length += sum(device.lead.lengths[metal] for device in joined) + _PAD_LENGTH * len(joined)
    diffusion = sum(d.diffusion + d.lead.diffusion * (metal >= d.lead.joined) for d in joined)
    areas, ratios = np.transpose(rule.antenna)
    ratio = np.interp(diffusion, areas, ratios)
    return bool(2 * length * rule.thickness / NM_PER_UM**2 > _SAFETY * ratio * gates)
