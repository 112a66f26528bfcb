"""Configurations that use every slot and multiplexer input wherever some repair can.

With k sites unused at the west end, for each k, every site takes every role that it can have.
What is left is to bypass each site with all those slots in use that a repair can lead past it.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from diogenes.dft.links.routing import Flags, Senders, SenderTracer
from diogenes.fabric.model import Program

_BACK_OFF = 3


class Uses(NamedTuple):
    """A graph with a bypassed site before each vertex and after the last, and its `spares`.

    A bypass changes no slot, so these show each switch as it is in every repair.
    """

    program: Program
    spares: int
    routes: Senders

    def bypasses(self, site: int) -> range:
        """How many vertices can be west of the site while it is bypassed."""
        return range(max(site - self.spares + 1, 0), min(site, len(self.program.codes)) + 1)

    def rows(self, site: int) -> list[int]:
        """Those of `routes` that the site can be."""
        places = range(max(site - self.spares, 0), min(site + 1, len(self.program.codes)))
        return [2 * place + 1 for place in places] + [2 * place for place in self.bypasses(site)]


def uses_of(router: SenderTracer) -> list[Uses]:
    return [
        Uses(
            program,
            router.fabric.sites - len(program.codes),
            router.route([0, *(each for code in program.codes for each in (code, 0))]),
        )
        for program in router.fabric.programs
    ]


def choose_configurations(router: SenderTracer, uses: list[Uses]) -> Iterator[Senders]:
    chooser = _Chooser(router)
    for use in uses:
        for unused in range(use.spares + 1):
            routes = chooser.route([0] * unused + list(use.program.codes))
            yield from [routes] * chooser.take(routes)
    for use in uses:
        yield from chooser.bypasses(use)


def _masks(flags: Flags) -> list[int]:
    return [int.from_bytes(row.tobytes()) for row in np.packbits(flags, axis=1)]


class _Chooser:
    def __init__(self, router: SenderTracer) -> None:
        self._router, self._sites = router, router.fabric.sites
        self._covered: dict[tuple[int, int], int] = {}

    def route(self, codes: list[int]) -> Senders:
        return self._router.route((codes + [0] * self._sites)[: self._sites])

    def take(self, routes: Senders) -> bool:
        """Whether some site has a code, or a wire in use under it, for the first time."""
        is_new = False
        for key, live in zip(enumerate(routes.codes), _masks(routes.live), strict=True):
            before = self._covered.get(key)
            self._covered[key] = (before or 0) | live
            is_new |= self._covered[key] != before
        return is_new

    def bypasses(self, use: Uses) -> Iterator[Senders]:
        """A repair bypasses few sites. So first try more, and let the graph's tail fall off the
        line, which does no harm unless links from here lead there."""
        passing, codes = _masks(use.routes.live[::2]), use.program.codes

        def lacking(site: int, placed: int) -> int:
            return passing[placed] & ~self._covered.get((site, 0), 0)

        def continued(site: int, placed: int, spares: int) -> Senders:
            line = [*codes[:placed], *[0] * (site - placed + 1)]
            while len(line) < self._sites and placed < len(codes):
                skips = len(line) - placed < spares and bool(lacking(len(line), placed))
                line.append(0 if skips else codes[placed])
                placed += not skips
            return self.route(line)

        for site in range(self._sites):
            for placed in reversed(use.bypasses(site)):
                spares = self._sites - site
                while wanted := lacking(site, placed):
                    spares = max(spares // _BACK_OFF, use.spares)
                    routes = continued(site, placed, spares)
                    if spares == use.spares or not wanted & ~_masks(routes.live[site, None])[0]:
                        self.take(routes)
                        yield routes
                        break
