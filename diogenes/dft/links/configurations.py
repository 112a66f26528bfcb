"""Configurations that use every slot and multiplexer input wherever some repair can.

With k sites unused at the west end, for each k, every site takes every role that it can have.
What is left is to bypass each site with all those slots in use that a repair can lead past it.
"""

import random
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from diogenes.dft.links.routing import Flags, Router, Routes
from diogenes.fabric.model import Program

_MOST_STRETCHED = 64


class Uses(NamedTuple):
    """A graph with a bypassed site before each vertex and after the last, and its `spares`.

    A bypass changes no slot, so these show each switch as it is in every repair.
    """

    program: Program
    spares: int
    routes: Routes

    def bypasses(self, site: int) -> range:
        """How many vertices can be west of the site while it is bypassed."""
        return range(max(site - self.spares + 1, 0), min(site, len(self.program.codes)) + 1)

    def rows(self, site: int) -> list[int]:
        """Those of `routes` that the site can be."""
        places = range(max(site - self.spares, 0), min(site + 1, len(self.program.codes)))
        return [2 * place + 1 for place in places] + [2 * place for place in self.bypasses(site)]


def uses_of(router: Router) -> list[Uses]:
    return [
        Uses(
            program,
            router.fabric.sites - len(program.codes),
            router.route([0, *(each for code in program.codes for each in (code, 0))]),
        )
        for program in router.fabric.programs
    ]


def choose_configurations(router: Router, uses: list[Uses], seed: int) -> Iterator[Routes]:
    chooser = _Chooser(router)
    for use in uses:
        for unused in range(use.spares + 1):
            yield from chooser.if_new([0] * unused + list(use.program.codes))
    for use in uses:
        yield from chooser.bypasses(use, random.Random(seed))


def _masks(flags: Flags) -> list[int]:
    return [int.from_bytes(row.tobytes()) for row in np.packbits(flags, axis=1)]


class _Chooser:
    def __init__(self, router: Router) -> None:
        self._router, self._sites = router, router.fabric.sites
        self._covered: dict[tuple[int, int], int] = defaultdict(int)
        self._gain = 0

    def if_new(self, codes: list[int]) -> Iterator[Routes]:
        """Its routes, if some site has a wire in use under a code for the first time."""
        routes = self._router.route((codes + [0] * self._sites)[: self._sites])
        self._gain = 0
        for key, live in zip(enumerate(routes.codes), _masks(routes.live), strict=True):
            is_first = key not in self._covered
            self._gain += bool(live & ~self._covered[key]) or is_first
            self._covered[key] |= live
        if self._gain:
            yield routes

    def bypasses(self, use: Uses, rng: random.Random) -> Iterator[Routes]:
        """A repair bypasses few sites. Half of a long line goes at once if the graph's tail may
        fall off its end, so that comes first."""
        passing, codes = _masks(use.routes.live[::2]), use.program.codes

        def is_needed(site: int, placed: int) -> bool:
            return bool(passing[placed] & ~self._covered.get((site, 0), 0))

        def continued(line: list[int], placed: int, spares: int, chance: float) -> list[int]:
            while len(line) < self._sites and placed < len(codes):
                skips = spares > 0 and is_needed(len(line), placed) and rng.random() < chance
                line.append(0 if skips else codes[placed])
                placed, spares = placed + (not skips), spares - skips
            return line

        for _ in range(_MOST_STRETCHED if 0 < 8 * use.spares < self._sites else 0):
            yield from self.if_new(continued([], 0, self._sites, 0.7))
            if self._gain <= use.spares:
                break
        for site in range(self._sites):
            for placed in reversed(use.bypasses(site)):
                if is_needed(site, placed):
                    skipped = site - placed + 1
                    line = [*codes[:placed], *[0] * skipped]
                    yield from self.if_new(continued(line, placed, use.spares - skipped, 1))
