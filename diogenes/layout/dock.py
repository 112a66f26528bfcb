"""The dock: a site's other parts, and the wires that join them, the PE and the switch.

| channel |   PE   | channel | outlets
|          channel           |
| chains: rows of cells      |   A row's feeds come from the west, so a mirrored row has a dock
| feeds:  rows of cells      |   of its own. So has the last site, if it must tie chains off.
  | | risers | |   ties | |

A PE that the bundles cross hangs below the dock instead.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from diogenes.circuit.model import NetBit
from diogenes.circuit.synthesis import Synthesised
from diogenes.layout.antenna import lead_of
from diogenes.layout.cells.comb import Feed
from diogenes.layout.cells.dock_gates import dock_gates
from diogenes.layout.cells.fitting import first_fit
from diogenes.layout.cells.library import Library
from diogenes.layout.cells.mapping import sites_of
from diogenes.layout.escape import aligned_corner, escapes, obstacles
from diogenes.layout.geometry import Box, Placement
from diogenes.layout.grid import Frame, Node, NoRoomError
from diogenes.layout.hookup import CONSTANTS, Hookup, bit_label
from diogenes.layout.model import LayoutCell, Lead, Patch
from diogenes.layout.outlets import HOP
from diogenes.layout.pe import PeShape
from diogenes.layout.pe_power import strap_port
from diogenes.layout.ports import (
    PIN_LEAD,
    Port,
    Track,
    edge_port,
    evenly,
    through_lines,
    track_ports,
)
from diogenes.layout.power import least_rows, open_columns
from diogenes.layout.site import LaidSwitch
from diogenes.layout.technology import CROSS, LOW, RISER
from diogenes.rtl.modules import Bit

_DENSITY, _TRACKS_PER_ROW, _PINS_PER_ROW, _GROWTH = 0.5, 5.8, 12, 1.15
_DETOUR = 1.3  # for a chain's branches and diodes
_SMALL_GATE = 0.126  # in µm², for a pin whose LEF is silent


class Variant(NamedTuple):
    mirrored: bool = False
    last: bool = False


@dataclass(frozen=True)
class Dock:
    """The feeds have the lowest `feed_rows`. Ports are by the PE's pin, or the circuit's bit."""

    frame: Frame
    feed_rows: int
    feeds: list[Feed]
    chains: list[Track]
    pe_at: Placement
    height: int
    pe_ports: dict[str, Port]
    outer: dict[NetBit, Port]
    ties: dict[Bit, Port]
    cells: Mapping[Variant, LayoutCell]

    def cell(self, mirrored: bool, last: bool) -> LayoutCell:
        wanted = Variant(mirrored and bool(self.feeds), last)
        return self.cells.get(wanted) or self.cells[wanted._replace(last=False)]


@dataclass(frozen=True)
class DockMaker:
    """`turn` is the most wire that a chain meets beside a row, and from one row up to the next."""

    hookup: Hookup
    pe: PeShape
    switch: LaidSwitch
    turn: tuple[int, int]

    @property
    def pitch(self) -> int:
        return self.switch.pitch

    def in_cells(self, logic: Mapping[str, Synthesised], library: Library) -> Dock:
        from diogenes.layout.cells.block import Job, place_and_route

        hookup, reach = self.hookup, round(_DETOUR * (self.pitch + 2 * self.turn[0] + self.turn[1]))
        variants = [Variant(mirrored) for mirrored in (False, True)[: 1 + bool(hookup.feeds)]]
        if any(hookup.net(bit).reach == "westward" for bit in hookup.chains):
            variants += [variant._replace(last=True) for variant in variants]
        name = f"{hookup.circuit.fabric.name}_dock"
        gates = [
            dock_gates(
                f"{name}{number}",
                hookup,
                self._pe_bits,
                logic,
                library,
                (self.pitch, reach, HOP + self.pitch + self.turn[1]),
                variant.last,
            )
            for number, variant in enumerate(variants)
        ]

        def attempt(dock: Dock) -> Dock:
            cells, blocked = {}, self._obstacles(dock)
            for variant, netlist in zip(variants, gates, strict=True):
                ports = [p for p in self._ports(dock, variant) if p.net[0] in netlist.module.ports]
                ports += self._supply_ports(dock)
                cells[variant] = place_and_route(Job(netlist, dock.frame, ports, blocked), library)
            return replace(dock, cells=cells)

        sites = sites_of(gates[0], library) + 2 * len(self._pe_bits) + 2 * len(hookup.chains)
        return first_fit(name, self._sizes(sites), lambda size: attempt(self._plan(*size)))

    def in_wires(self) -> Dock:
        """For a floorplan: only the links of a macro."""
        from diogenes.layout.cells.wiring import wires_only

        hookup, name = self.hookup, f"{self.hookup.circuit.fabric.name}_dock"

        def attempt(size: tuple[int, int]) -> Dock:
            dock = self._plan(0, size[1])
            ports = [*self._riser_ports(dock.frame), *dock.pe_ports.values()]
            linked = {hookup.in_dock(bit) for bit in self._pe_bits.values()}
            ports = [port for port in ports if port.net in linked]
            cell = wires_only(name, dock.frame, ports, self._obstacles(dock))
            return replace(dock, cells={Variant(): cell})

        return first_fit(name, self._sizes(0), attempt)

    @property
    def _pe_bits(self) -> dict[str, NetBit]:
        if not self.hookup.circuit.pe:
            return {bit_label(bit): bit for bit in self.hookup.at_outline}
        pins = self.hookup.circuit.pe.pins.values()
        named = {name: bit for pin in pins for name, bit in zip(pin.names, pin.bits, strict=False)}
        if self.pe.abstract:
            return {name: bit for name, bit in named.items() if name in self.pe.pins}
        return {n: b for n, b in named.items() if not b.net or self.hookup.net(b).use != "supply"}

    def _sizes(self, sites: int) -> Iterator[tuple[int, int]]:
        """The rows of cells, and those of the channel between them and the PE."""
        grid, hookup = self.pe.grid, self.hookup
        tracks = (len(hookup.feeds) + len(hookup.chains)) / _TRACKS_PER_ROW
        rows = max(sites * grid.column / self.pitch / _DENSITY, tracks)
        # From a switch beside the PE all wires run one way, and from one under it both ways.
        passing = len(self._pe_bits) if self.switch.crossing else len(self.pe.pins) / 2
        channel = 1 + passing / _PINS_PER_ROW
        while True:
            yield max(int(rows) + 1, least_rows(grid)), int(channel)
            rows, channel = max(rows, least_rows(grid) - 1) * _GROWTH + 1, channel * _GROWTH + 0.5

    def _seating(self, rows: int, channel: int) -> tuple[Frame, Placement, int]:
        """The frame, the PE's place, and the height of both."""
        grid, pe, y = self.pe.grid, self.pe, (rows + channel) * self.pe.grid.row
        frame = Frame(grid, rows, self.pitch // grid.column, headroom=channel)
        if self.switch.crossing:
            at = self.switch.pe_seat(self._base)
            below = grid.rows_over(pe.height * bool(pe.top_rows) - at.y) + pe.top_rows
            return replace(frame, footroom=below), at, frame.height
        at = Placement(0, y)
        if pe.abstract:
            at = aligned_corner(pe, Placement(pe.channel("west") * grid.column, y + grid.row))
            above = grid.rows_over(at.y - y + pe.height * bool(pe.top_rows)) + pe.top_rows
            frame = replace(frame, headroom=channel + above)
        return frame, at, max(frame.height, at.y + pe.height)

    @property
    def _base(self) -> int:
        """Its height in the site."""
        return self.switch.frame.height + self.pe.grid.row

    def _obstacles(self, dock: Dock) -> list[Patch]:
        found, switch, grid = obstacles(self.pe, dock.pe_at), self.switch, self.pe.grid
        if not switch.crossing:
            return found
        body = Box(0, -self._base, switch.frame.width, -grid.column)
        found += [Patch(metal, body) for metal in range(RISER + 1)]
        found += switch.crossing_wires(self._base)
        if dock.ties:
            found.append(Patch(LOW, Box(0, -grid.row, self.pitch, 0)))
        half = grid.technology.pad(CROSS)[0] // 2
        for x, _ in (port.point for port in dock.ties.values()):
            found.append(Patch(CROSS, Box(x - half, -grid.row, x + half, -half)))
        return found

    def _plan(self, rows: int, channel: int) -> Dock:
        grid, (frame, at, height) = self.pe.grid, self._seating(rows, channel)
        if not rows:
            return Dock(frame, 0, [], [], at, height, self._pe_ports(frame, at), {}, {}, {})
        hookup = self.hookup
        share = rows * len(hookup.feeds) // max(len(hookup.feeds) + len(hookup.chains), 1)
        feed_rows = max(share, least_rows(grid)) if hookup.feeds else 0
        lines = through_lines(frame)
        lower = [pair for pair in lines if pair[0] < feed_rows * len(grid.tracks)]
        feeds = _on(lower, list(hookup.feeds.values()))
        chains = _on(lines[len(lower) :], list(hookup.chains.values()))
        westward = (hookup.net(bit).reach == "westward" for bit in hookup.chains)
        tracks = [chain.track(way) for chain, way in zip(chains, westward, strict=True)]
        ports = self._pe_ports(frame, at), self._outer_ports(frame), self._tie_ports(frame)
        return Dock(frame, feed_rows, feeds, tracks, at, height, *ports, {})

    def _pe_ports(self, frame: Frame, at: Placement) -> dict[str, Port]:
        hookup, bits = self.hookup, self._pe_bits
        if abstract := self.pe.abstract:
            ports = escapes(self.pe.pins, self.pe, at, frame)
            pins = hookup.circuit.pe.pins.values() if hookup.circuit.pe else ()
            outputs = {name for pin in pins if pin.direction == "output" for name in pin.names}
            for name, bit in bits.items():
                facts, net = abstract.facts[abstract.pin_name(name)], hookup.in_dock(bit)
                gate = facts.gate_area or (0 if name in outputs else _SMALL_GATE)
                ports[name] = ports[name]._replace(
                    net=net, gate=gate, diffusion=facts.diffusion_area or 0
                )
            return ports
        # An outline has its pins straight above their risers, where it can.
        grid = frame.grid
        room = range(at.x // grid.column + 1, (at.x + self.pe.width) // grid.column - 1)
        above = {hookup.risers[riser]: c for riser, c in self.switch.risers.items() if c in room}
        direct = {name: above.pop(bit) for name, bit in bits.items() if bit.net and bit in above}
        others = [name for name in bits if name not in direct]
        free = evenly(sorted({*room} - {*direct.values()}), len(others))
        line, ports = frame.first_line if at.mirror_y else frame.lines - 1, {}
        for name, column in (direct | dict(zip(others, free, strict=True))).items():
            bit, node = bits[name], Node(CROSS, line, column)
            ports[name] = Port(hookup.in_dock(bit), node, (grid.x(column), at.y))
            if bit.net and not hookup.circuit.pe and hookup.net(bit).port == "input":
                ports[name] = ports[name]._replace(lead=PIN_LEAD)
        return ports

    def _outer_ports(self, frame: Frame) -> dict[NetBit, Port]:
        """At the top, in the last columns."""
        hookup, lead = self.hookup, PIN_LEAD.plus({CROSS: self.turn[1]})
        columns = range(frame.columns - 2, 0, -1)
        return {
            bit: edge_port(
                frame, net, "top", column, lead=lead if hookup.net(bit).port == "input" else None
            )
            for (bit, net), column in zip(hookup.outer.items(), columns, strict=False)
        }

    def _tie_ports(self, frame: Frame) -> dict[Bit, Port]:
        nets = (
            [*CONSTANTS, *map(self.hookup.tie_port, self.hookup.tied)] if self.hookup.tied else []
        )
        free = sorted({*open_columns(frame)} - {*self.switch.risers.values()})
        free = [column for column in free if column % 2 == 0]
        if len(free) < len(nets):
            raise NoRoomError
        columns = zip(nets, evenly(free, len(nets)), strict=True)
        return {net: edge_port(frame, net, "bottom", column) for net, column in columns}

    def _riser_ports(self, frame: Frame) -> Iterator[Port]:
        for riser, column in self.switch.risers.items():
            net = self.hookup.in_dock(self.hookup.risers[riser])
            lead = self.switch.cell.leads.get(riser, Lead()).plus({CROSS: frame.grid.row})
            yield edge_port(frame, net, "bottom", column, lead=lead)

    def _ports(self, dock: Dock, variant: Variant) -> Iterator[Port]:
        frame, (beside, rise) = dock.frame, self.turn
        yield from self._riser_ports(frame)
        yield from (*dock.pe_ports.values(), *dock.outer.values(), *dock.ties.values())
        for feed in dock.feeds:
            lead = lead_of({feed.metal: self.pitch + max(beside, self.pitch * variant.mirrored)})
            yield from track_ports(frame, feed.track(variant.mirrored), lead)
        for track in dock.chains:
            yield from track_ports(
                frame, track, lead_of({track.metal: self.pitch + 2 * beside, CROSS: rise})
            )

    def _supply_ports(self, dock: Dock) -> list[Port]:
        """For a macro's supply that no stripe can reach."""
        routed = self.pe.power.routed
        ports = [dock.pe_ports[pin]._replace(net=(net, 0)) for pin, net in routed.items()]
        return ports + [strap_port(dock.frame, net) for net in dict.fromkeys(routed.values())]


def _on(lines: list[tuple[int, int]], feeds: list[Feed]) -> list[Feed]:
    if len(lines) < len(feeds):
        raise NoRoomError
    chosen = zip(feeds, evenly(lines, len(feeds)), strict=True)
    return [feed._replace(line=line, metal=metal) for feed, (line, metal) in chosen]
