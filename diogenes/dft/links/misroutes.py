"""The links of a die without faults, bit by bit, and what a stuck-at fault makes of them.

Under fixed codes a faulty switch is still wiring: each output has a constant, or some input's word.
"""

import random
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from diogenes.dft.links.cells import host_groups, site_groups
from diogenes.dft.links.gates import SwitchGates
from diogenes.dft.links.routing import Senders, SenderTracer
from diogenes.fabric.model import HOST, Fabric

LOW, HIGH = 0, 1
_STUCK_HIGH, _TRIES = 0xFFFFFFFF, 40


class BitLink(NamedTuple):
    """A bit of rx at a site or HOST, and the bit of tx that reaches it.

    Without a `sender`, `sent` is LOW or HIGH.
    """

    receiver: int
    received: int
    sender: int | None
    sent: int


class _Line:
    def __init__(self, fabric: Fabric) -> None:
        self.router, self._lanes = SenderTracer(fabric), fabric.switch.lanes
        self._site, self._host = site_groups(fabric), host_groups(fabric)
        codes = fabric.programs[0].codes
        self.routes = self.router.route([*codes, *[0] * (fabric.sites - len(codes))])

    def links(
        self, routes: Senders, bits: Collection[int], only_changed: bool
    ) -> Iterator[BitLink]:
        """Those on these bits of the words."""
        router = self.router
        for places, groups, sites in (
            (range(router.slots, len(router.outputs)), self._site.received, slice(None)),
            (router.to_host, self._host.received, slice(1)),
        ):
            found, usual = (each.leaving[sites, list(places)] for each in (routes, self.routes))
            for site, place in np.argwhere((found != usual) | (not only_changed)).tolist():
                group, receiver = groups[place], HOST if sites.stop else site
                for offset, bit in enumerate(self._lanes[group.lane].bits):
                    if bit in bits:
                        sender, sent = self._sender(int(found[site, place]), offset)
                        yield BitLink(receiver, group.bits[offset], sender, sent)

    def _sender(self, number: int, offset: int) -> tuple[int | None, int]:
        if number in (0, _STUCK_HIGH):
            return None, HIGH if number else LOW
        own = len(self.routes.codes) * len(self._site.sent)
        if number > own:
            return HOST, self._host.sent[number - own - 1].bits[offset]
        site, place = divmod(number - 1, len(self._site.sent))
        return site, self._site.sent[place].bits[offset]


def bit_links(fabric: Fabric) -> list[BitLink]:
    line = _Line(fabric)
    return list(line.links(line.routes, range(fabric.link_width), only_changed=False))


def sample_misroutes(fabric: Fabric, count: int, seed: int) -> list[list[BitLink]]:
    """The links that each fault changes, for a sample of the faults that change any."""
    line, switch, rng = _Line(fabric), SwitchGates(fabric), random.Random(seed)
    router, routes, faults = line.router, line.routes, list(switch.faults())
    outputs = [f"{lane}.{terminal.output}" for lane, terminal in router.outputs]
    weights = list(map(switch.copies, faults))
    settled: dict[int, dict[str, int]] = {}
    sample: list[list[BitLink]] = []
    for fault in rng.choices(faults, weights, k=count * _TRIES):
        site = rng.randrange(fabric.sites)
        if site not in settled:
            words = zip(router.inputs, routes.entering[site].tolist(), strict=False)
            inputs = {f"{lane}.{terminal.input}": word for (lane, terminal), word in words}
            held = enumerate(switch.stored)
            inputs |= {f"held_{net}": -(routes.codes[site] >> bit & 1) for bit, net in held}
            settled[site] = switch.settle(inputs)
        changed = switch.changes(settled[site], fault)
        wrong = {n: changed[net] & _STUCK_HIGH for n, net in enumerate(outputs) if net in changed}
        if routes.seen[site, list(wrong)].any():
            lane = switch.bits[fault.gate]
            bits = [rng.choice(lane)] if lane else range(fabric.link_width)
            sample.append(list(line.links(router.reroute(routes, site, wrong), bits, True)))
        if len(sample) == count:
            break
    return sample
