"""The PE in its site: an outline or the user's macro, and the channels that its pins need."""

import logging
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from diogenes.circuit.model import Circuit, Part, Pin
from diogenes.common.errors import InputError
from diogenes.layout.geometry import Box
from diogenes.layout.grid import Grid
from diogenes.layout.lef import Abstract
from diogenes.layout.pe_power import MacroPower
from diogenes.layout.ports import Edge
from diogenes.layout.technology import RISER, Technology

_log = logging.getLogger(__name__)
_RELAY_COLUMNS = 80  # the least that a site leaves beside its outlets, for their relay
_ESCAPE = 8  # the columns beside a macro in which its pins get onto the grid


class EdgePin(NamedTuple):
    metal: int
    box: Box
    edge: Edge


@dataclass(frozen=True)
class PeShape:
    """A macro has an `abstract`, and those `pins` that are to be wired.

    It takes all of the lowest `metals`. So many `outlets` rise east of the PE, a column each.
    """

    grid: Grid
    width: int
    height: int
    abstract: Abstract | None = None
    pins: Mapping[str, EdgePin] = field(default_factory=dict)
    power: MacroPower = field(default_factory=MacroPower)
    metals: int = 0
    outlets: int = 0

    @property
    def box(self) -> Box:
        return Box(0, 0, self.width, self.height)

    @cached_property
    def crowd(self) -> Counter[Edge]:
        return Counter(pin.edge for pin in self.pins.values())

    def channel(self, side: Edge) -> int:
        """The columns beside a macro. Its top pins go round it on both sides."""
        wires = self.crowd[side] + (self.crowd["top"] + 1) // 2
        return max(wires + _ESCAPE * bool(wires), self.grid.gap // self.grid.column)

    @property
    def top_rows(self) -> int:
        wires = self.crowd["top"]
        return (
            2 + wires // (2 * len(self.grid.tracks))
            if wires
            else int(bool(self.crowd["west"] + self.crowd["east"]))
        )

    @property
    def pitch(self) -> int:
        grid = self.grid
        beside = (
            self.channel("west") + self.channel("east") + 1
            if self.abstract
            else grid.gap // grid.column
        )
        return self.with_outlets(self.width / grid.column + beside)

    def with_outlets(self, columns: float) -> int:
        """The pitch of a site that has so many columns west of its outlets."""
        if self.outlets:
            columns = max(columns, _RELAY_COLUMNS) + self.outlets + 2
        return self.grid.even(columns) * self.grid.column

    @property
    def furthest_pin(self) -> int:
        """The most wire from a riser to a pin of a macro. It may have to go round either side."""
        rises = (p.box.bottom + self.width // 2 * (p.edge == "top") for p in self.pins.values())
        return max((self.width + rise for rise in rises), default=0)


def with_macro_as_pe(circuit: Circuit, abstract: Abstract) -> Circuit:
    """Without a `pe` section, the macro's pins are the site's `tx`, `rx` and perhaps `active`."""
    if circuit.pe:
        return circuit
    pins, nets = {}, dict(circuit.nets)
    for port in ("tx", "rx", "active") if "active" in abstract.pins else ("tx", "rx"):
        net = nets[port]
        names = tuple(f"{port}[{bit}]" if net.width > 1 else port for bit in range(net.width))
        pins[port] = Pin("output" if port == "tx" else "input", net.bits, names)
        nets[port] = net if port == "active" else replace(net, port=None)
    return replace(circuit, nets=nets, pe=Part("pe_i", abstract.name, pins, {}))


def macro_pins(circuit: Circuit, abstract: Abstract, technology: Technology) -> dict[str, EdgePin]:
    """How to reach each bit of the PE's ports, by the name that the RTL gives it.

    A floorplan wires only the links. Any other pin that cannot be reached is left, with a warning.
    """
    links = {
        bit for port in ("tx", "rx", "active") for bit in circuit.line.pins[port].bits if bit.net
    }
    found = {}
    for pin in circuit.pe.pins.values() if circuit.pe else ():
        for name, bit in zip(pin.names, pin.bits, strict=False):
            is_supply = bit.net is not None and circuit.nets[bit.net].use == "supply"
            if is_supply or not (technology.cells or bit in links):
                continue
            try:
                found[name] = edge_pin(abstract, abstract.pin_name(name), technology)
            except InputError as error:
                if bit in links:
                    raise
                _log.warning("the PE's %s is not connected: %s", name, error.cause)
    return found


def edge_pin(abstract: Abstract, name: str, technology: Technology) -> EdgePin:
    """Of the pin's shapes at an edge, the best is one whose metal runs towards that edge."""
    metals, (width, height) = (
        [metal.name for metal in technology.metals[: RISER + 1]],
        abstract.size,
    )
    edges: tuple[Edge, ...] = ("bottom", "west", "east", "top")
    found = [
        EdgePin(metals.index(layer), box, edge)
        for layer, box in abstract.pins[name]
        for edge, gap in zip(
            edges, (box.bottom, box.left, width - box.right, height - box.top), strict=True
        )
        if layer in metals and gap <= 0
    ]
    if not found:
        fix = f"put it at an edge, on {metals[0]} to {metals[-1]}"
        raise InputError(f"the pin {name!r} cannot be reached", fix, abstract.file)
    return min(
        found,
        key=lambda pin: ((pin.edge in ("west", "east")) == pin.metal % 2, edges.index(pin.edge)),
    )
