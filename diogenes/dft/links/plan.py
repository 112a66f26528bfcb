"""The fabric's test: configurations, and under each a few patterns that tell all senders apart.

Pattern k gives every group of sent bits the k-th binary digit of its number. This counting sequence
gives each its own word, with a 0 and a 1 in it, so a stuck wire or a wrong choice always shows.
"""

import logging
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from diogenes.dft.links.configurations import choose_configurations, uses_of
from diogenes.dft.links.coverage import MOST_SITES, FabricCoverage, applied, measure, possible
from diogenes.dft.links.routing import Flags, Numbers, SenderTracer
from diogenes.fabric.model import Fabric

_log = logging.getLogger(__name__)
FLUSH = "00110"
"""Shifted through the whole scan chain, it makes every bit rise, fall and stay."""


class Configuration(NamedTuple):
    """The senders that reach each site's received groups, and the host's."""

    codes: Sequence[int]
    received: Numbers
    at_host: Numbers


class Pattern(NamedTuple):
    """A level for each group: of the sites, as [site, group], and of the host."""

    sent: Flags
    host_sent: Flags
    received: Flags
    host_received: Flags
    active: Flags


@dataclass(frozen=True)
class FabricTest:
    fabric: Fabric
    configurations: Sequence[Configuration]
    senders: int
    host_senders: int
    coverage: FabricCoverage

    @property
    def patterns_each(self) -> int:
        return _digits(self.senders)

    def bitstream(self, configuration: Configuration) -> str:
        return "".join(f"{c:0{self.fabric.control_bits}b}" for c in reversed(configuration.codes))

    def patterns(self, configuration: Configuration) -> Iterator[Pattern]:
        sent, host_sent = np.split(np.arange(self.senders) + 1, [self.senders - self.host_senders])
        numbers = sent.reshape(self.fabric.sites, -1), host_sent, *configuration[1:]
        active = np.array(configuration.codes) != 0
        for digit in range(self.patterns_each):
            yield Pattern._make([*(words >> digit & 1 != 0 for words in numbers), active])


def plan_fabric_test(fabric: Fabric, seed: int) -> FabricTest:
    _log.info("planning the fabric's test")
    router = SenderTracer(fabric)
    uses, senders = uses_of(router), router.senders(fabric.sites)
    sample = random.Random(seed).sample(range(fabric.sites), min(fabric.sites, MOST_SITES))
    configurations, settings = [], []
    for routes in choose_configurations(router, uses):
        received = routes.leaving[:, router.slots :].copy()
        configurations.append(
            Configuration(routes.codes, received, routes.leaving[0, router.to_host])
        )
        settings.append([applied(routes, site, _digits(senders)) for site in sample])
    used = [[possible(u.routes, row) for u in uses for row in u.rows(site)] for site in sample]
    coverage = measure(router, list(zip(*settings, strict=True)), used, seed)
    return FabricTest(fabric, configurations, senders, len(router.from_host), coverage)


def _digits(senders: int) -> int:
    """So many that no number is all ones."""
    return (senders + 1).bit_length()


def packed(*levels: Flags) -> int:
    """The first level of the first array is bit 0."""
    bits = np.concatenate([each.ravel() for each in levels]).astype(bool)
    return int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")
