"""From a die's faults to the placement, links and bitstream that repair it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from diogenes.common.errors import InputError, UnmetError
from diogenes.fabric.model import Fabric


@dataclass(frozen=True)
class Repair:
    """`placement` has the vertex at each site, or None where the site is bypassed.

    A link is (site, port, site, port) and a host link (host port, site, port). The bitstream is
    shifted in first character first, so it starts with the top bit of the last site's code.
    """

    placement: tuple[str | None, ...]
    links: tuple[tuple[int, int, int, int], ...]
    host_links: tuple[tuple[int, int, int], ...]
    bitstream: str

    def to_json(self) -> dict[str, Any]:
        document = {
            "placement": list(self.placement),
            "links": list(map(list, self.links)),
            "bitstream": self.bitstream,
        }
        if self.host_links:
            document["host_links"] = list(map(list, self.host_links))
        return document


def plan_repair(fabric: Fabric, faults: Iterable[int] = (), graph: str | None = None) -> Repair:
    """Put the vertices on the westmost good sites, in spine order, and bypass the rest."""
    program, faulty = fabric.program(graph), set(faults)
    for fault in sorted(faulty):
        if fault not in range(fabric.sites):
            raise InputError(f"there is no site {fault}", f"use sites 0 to {fabric.sites - 1}")
    good = [site for site in range(fabric.sites) if site not in faulty]
    if len(good) < len(program.vertices):
        fitting = [other.name for other in fabric.programs if len(other.vertices) <= len(good)]
        raise UnmetError(
            f"{len(faulty)} faults are more than the {fabric.sites - len(program.vertices)} "
            f"spares of {program.name!r}"
            + (f"; this die can still build {', '.join(fitting)}" if fitting else ""),
            proved=True,
        )
    placement: list[str | None] = [None] * fabric.sites
    codes = [0] * fabric.sites
    for site, vertex, code in zip(good, program.vertices, program.codes, strict=False):
        placement[site], codes[site] = vertex, code
    return Repair(
        tuple(placement),
        tuple((good[a], p, good[b], q) for (a, p), (b, q), _ in program.links),
        tuple((word, good[b], q) for (_, word), (b, q), _ in program.host_links),
        "".join(f"{code:0{fabric.control_bits}b}" for code in reversed(codes)),
    )


def longest_link(fabric: Fabric) -> tuple[int, int]:
    """The switches that the longest link passes, its own two included: no faults, and at worst.

    At worst, every spare is a fault between the link's ends.
    """
    crossings = [
        (switches, switches + fabric.sites - len(program.vertices))
        for program in fabric.programs
        for switches in (
            *(link.span + 1 for link in program.links),
            *(link.span for link in program.host_links),
        )
    ]
    best, worst = zip((0, 0), *crossings, strict=True)
    return max(best), max(worst)
