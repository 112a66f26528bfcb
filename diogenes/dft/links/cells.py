"""The ends of links in groups, and the scan cells by which JTAG drives and reads them.

The bits of a port that are switched alike form a group. The test sets them all 0 or all 1, so one
cell drives a group, and its AND and its OR show any wrong bit.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from diogenes.fabric.model import Fabric
from diogenes.graphs.widths import PortBits


class AccessGroup(NamedTuple):
    """`bits` count within a site's tx or rx, or within host_tx or host_rx."""

    port: int
    lane: int
    bits: tuple[int, ...]


class Groups(NamedTuple):
    sent: list[AccessGroup]
    received: list[AccessGroup]


@dataclass(frozen=True)
class Cell:
    """It drives the bits `sent`, and captures `operator` over those `received`: group `watched`."""

    sent: tuple[int, ...]
    received: tuple[int, ...] = ()
    operator: str = ""
    watched: int | None = None


def site_groups(fabric: Fabric) -> Groups:
    return _groups(fabric, fabric.port_bits)


def host_groups(fabric: Fabric) -> Groups:
    return _groups(fabric, [PortBits(*port.bits) for port in fabric.host_ports])


def site_cells(fabric: Fabric) -> list[Cell]:
    """Nearest to tdo first; cell k drives group k. `active` counts as the bit after rx."""
    sent, received = site_groups(fabric)
    active = AccessGroup(fabric.ports, 0, (fabric.ports * fabric.link_width,))
    return _cells(Groups(sent, [*received, active]))


def host_cells(fabric: Fabric) -> list[Cell]:
    return _cells(host_groups(fabric))


def _groups(fabric: Fabric, ports: Iterable[PortBits]) -> Groups:
    found = Groups([], [])
    for port, widths in enumerate(ports):
        for groups, width in zip(found, widths, strict=True):
            groups += [
                AccessGroup(
                    port, number, tuple(port * fabric.link_width + bit for bit in lane.bits)
                )
                for number, lane in enumerate(fabric.switch.lanes)
                if lane.bits.start < width
            ]
    return found


def _cells(groups: Groups) -> list[Cell]:
    captures = [
        (group.bits, operator, number)
        for number, group in enumerate(groups.received)
        for operator in "&|"[: len(group.bits)]
    ]
    sent = (group.bits for group in groups.sent)
    return [Cell(bits, *capture) for bits, capture in zip_longest(sent, captures, fillvalue=())]
