"""Which ports of which sites a link may join, over all repairs and graphs."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from diogenes.fabric.bundle import Way
from diogenes.fabric.model import HOST, End, Fabric


class Endpoint(NamedTuple):
    """A port of a site, or with no site a word of the host."""

    site: int | None
    port: int

    def bits(self, fabric: Fabric, received: bool = False) -> tuple[str, range]:
        """A port of the fabric, and the word's bits in it."""
        word = self.port if self.site is None else self.site * fabric.ports + self.port
        port = ("host_" if self.site is None else "") + ("rx" if received else "tx")
        return port, range(word * fabric.link_width, (word + 1) * fabric.link_width)


class Hop(NamedTuple):
    """The low `width` bits of a word, from a sender to one of the places of its listener."""

    source: Endpoint
    target: Endpoint
    way: Way
    width: int


def possible_hops(fabric: Fabric) -> Iterator[Hop]:
    """The east end of a link moves east at least as far as its west end does."""
    for program in fabric.programs:
        spares = fabric.sites - len(program.vertices)
        for west, east, bits in (*program.links, *program.host_links):
            for first in range(1 if west.position == HOST else spares + 1):
                for second in range(first, spares + 1):
                    one, other = _moved(west, first), _moved(east, second)
                    if bits.eastward:
                        yield Hop(one, other, "eastward", bits.eastward)
                    if bits.westward:
                        yield Hop(other, one, "westward", bits.westward)


def furthest_sites(fabric: Fabric) -> dict[Endpoint, dict[Way, int]]:
    """For each sender and each way, the last site that it must reach, unless that is the host."""
    furthest: dict[Endpoint, dict[Way, int]] = defaultdict(dict)
    for site in range(fabric.sites):
        for port in range(fabric.ports):
            furthest[Endpoint(site, port)] = {"eastward": site, "westward": site}
    for source, target, way, _ in possible_hops(fabric):
        there = HOST if target.site is None else target.site
        further = max if way == "eastward" else min
        furthest[source][way] = further(furthest[source].get(way, there), there)
    return {
        sender: {way: site for way, site in ways.items() if site != HOST}
        for sender, ways in furthest.items()
    }


def _moved(end: End, by: int) -> Endpoint:
    return Endpoint(None if end.position == HOST else end.position + by, end.port)
