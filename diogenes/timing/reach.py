"""Which ports of which sites a link may join, over all repairs and graphs."""

from collections.abc import Iterator
from typing import NamedTuple

from diogenes.fabric.bundle import Side, Way
from diogenes.fabric.model import HOST, Bus, End, Fabric, Program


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
    """The low `width` bits of a word, from a sender to one of the places of its listener.

    It runs on one of the bundles in `pages`.
    """

    source: Endpoint
    target: Endpoint
    way: Way
    width: int
    pages: tuple[int, ...]


def possible_hops(fabric: Fabric) -> Iterator[Hop]:
    """The east end of a link moves east at least as far as its west end does."""
    for program in fabric.programs:
        spares = fabric.sites - len(program.vertices)
        for west, east, bits in (*program.links, *program.host_links):
            pages = _pages(fabric, program, west, "east"), _pages(fabric, program, east, "west")
            for first in range(1 if west.position == HOST else spares + 1):
                for second in range(first, spares + 1):
                    one, other = _moved(west, first), _moved(east, second)
                    if bits.eastward:
                        yield Hop(one, other, "eastward", bits.eastward, pages[0])
                    if bits.westward:
                        yield Hop(other, one, "westward", bits.westward, pages[1])


def furthest_sites(fabric: Fabric) -> dict[tuple[Endpoint, Bus], int]:
    """For each sender and each bus that a role puts it on, the last site that it must reach there.

    That is HOST for a link to the host, and its own site where no link leaves it.
    """
    buses = {(bus.page, bus.way): bus for bus in fabric.buses}
    sent = {
        (tap.port, buses[page, "eastward" if tap.side == "east" else "westward"])
        for role in fabric.roles
        for page, action in enumerate(role.actions)
        for tap in action.taps
        if tap.tx
    }
    furthest = {
        (Endpoint(site, port), bus): site
        for site in range(fabric.sites)
        for port, bus in sorted(sent)
    }
    for source, target, way, _, pages in possible_hops(fabric):
        there = HOST if target.site is None else target.site
        further = max if way == "eastward" else min
        for key in ((source, buses[page, way]) for page in pages):
            furthest[key] = further(furthest.get(key, there), there)
    return furthest


def _pages(fabric: Fabric, program: Program, end: End, side: Side) -> tuple[int, ...]:
    """The bundles on which an end of a link sends to this side."""
    if end.position == HOST:
        return (fabric.host_ports[end.port].page,)
    actions = fabric.roles[program.codes[end.position] - 1].actions
    return tuple(
        page
        for page, action in enumerate(actions)
        if any(tap.port == end.port and tap.tx for tap in action.taps_on(side))
    )


def _moved(end: End, by: int) -> Endpoint:
    return Endpoint(None if end.position == HOST else end.position + by, end.port)
