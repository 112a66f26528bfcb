"""A large switch as a stack of blocks, each of which is placed and routed once.

The control is at the bottom. Its selects rise through a slice for every few bits, and have a
booster wherever one driver could serve no more.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from diogenes.fabric.model import Fabric
from diogenes.layout.antenna import lead_of
from diogenes.layout.assembly import pin_of
from diogenes.layout.cells import comb
from diogenes.layout.cells.ends import Leads
from diogenes.layout.cells.fitting import first_fit
from diogenes.layout.cells.gates import Gates, rung
from diogenes.layout.cells.library import Library
from diogenes.layout.cells.mapping import (
    MappedSwitch,
    Slice,
    sites_of,
    slice_port,
)
from diogenes.layout.cells.stacking import ACTIVE, Risers, Tier, TierUse, riser_slots
from diogenes.layout.grid import Frame, NoRoomError
from diogenes.layout.ports import (
    Port,
    Track,
    edge_port,
    evenly,
    on_lines,
    through_lines,
    track_ports,
)
from diogenes.layout.power import least_rows, open_columns
from diogenes.layout.shape import DENSITY, Demand, bundle_tracks, port_words
from diogenes.layout.site import LaidSwitch
from diogenes.layout.technology import HIGH
from diogenes.rtl.modules import Bit

_DRIVER_MARGIN = 1.3  # for the wire in the driver's own block
_BESIDE_STRAPS, _PER_SELECT = 1.03, 1.4  # in columns
_FULLEST_TRACKS, _GROWTH, _CONTROL_DENSITY = 0.95, 1.15, 0.5


def in_slices(demand: Demand, fabric: Fabric, mapped: MappedSwitch) -> Demand:
    """Each bit needs a track for its bars, and the risers or else the selects set the width."""
    for_risers = riser_slots(fabric) * demand.pe.grid.riser_step * _BESIDE_STRAPS
    for_selects = (len(mapped.selects) + fabric.line_wires // fabric.link_width / 2) * _PER_SELECT
    return replace(
        demand,
        tracks=demand.tracks + fabric.link_width,
        columns=max(for_risers, for_selects),
        slices=sum(len(one.starts) for one in mapped.slices),
    )


class Slicer:
    """Its `switch` has the frame's columns, and about its rows."""

    def __init__(
        self,
        fabric: Fabric,
        mapped: MappedSwitch,
        frame: Frame,
        demand: Demand,
        leads: Leads,
        library: Library,
    ) -> None:
        self._fabric, self._mapped, self._frame, self._demand = fabric, mapped, frame, demand
        self._leads, self._library, self._grid = leads, library, frame.grid
        self._risers = Risers(fabric, frame, demand)
        self._selects: dict[Bit, int] = {}

    def switch(self) -> LaidSwitch:
        mapped, library = self._mapped, self._library
        # The fullest slice comes first: it decides where the selects run, and whether all fits.
        first, *others = sorted(mapped.slices, key=lambda one: -sites_of(one.gates, library))
        blocks = {first.bits: self._slice(first, next(self._frames(first.gates, first)))}
        for one in others:
            frames = self._frames(one.gates, one)
            blocks[one.bits] = first_fit(one.gates.name, frames, partial(self._slice, one))
        copies = [(one, start) for one in mapped.slices for start in one.starts]
        sharing, loads = self._select_loads(list(blocks.values()), len(copies))
        booster = self._booster(loads) if len(copies) > sharing else None
        least, crossing = 0, self._demand.crossing
        if crossing:
            stacked = sum(blocks[one.bits].rows for one, _ in copies)
            least = crossing.rows + least_rows(self._grid) - stacked
        tall = (frame for frame in self._frames(mapped.base) if frame.rows >= least)
        control = first_fit(mapped.base.name, tall, partial(self._control, loads))

        selects = {net: net for net in self._selects}
        stack = [
            TierUse("control", control, {(port, 0): (port, 0) for port in mapped.base.module.ports})
        ]
        for number, (one, start) in enumerate(copies):
            if booster and number and number % sharing == 0:
                below, selects = selects, {net: (f"{net[0]}_{start}", 0) for net in selects}
                boosted = {_boosted(net): above for net, above in selects.items()}
                stack.append(TierUse(f"booster{start}", booster, below | boosted))
            stack.append(
                TierUse(f"slice{start}", blocks[one.bits], selects | self._nets(one, start))
            )
        return self._risers.over(stack)

    def _nets(self, one: Slice, start: int) -> dict[Bit, Bit]:
        """The switch's bit on each port of a copy."""
        bits = [end for track in bundle_tracks(self._fabric, one.bits) for end in track[:2]]
        bits += [(way, low + bit) for way, low in port_words(self._fabric) for bit in one.bits]
        return {slice_port(bit): (bit[0], bit[1] + start - one.bits.start) for bit in bits}

    def _frames(self, gates: Gates, one: Slice | None = None) -> Iterator[Frame]:
        """Ever taller. Each has an even number of rows, so that all blocks share their rails."""
        sites, grid = sites_of(gates, self._library), self._grid
        rows, lines = sites / _CONTROL_DENSITY / self._frame.columns, 2
        if one:
            copies = sum(len(other.starts) * _weight(other) for other in self._mapped.slices)
            base = sites_of(self._mapped.base, self._library) / DENSITY / self._frame.columns
            rows = (self._frame.rows - base) * _weight(one) / copies
            lines = len(bundle_tracks(self._fabric, one.bits)) + len(one.bits)
        rows = max(rows, least_rows(grid))
        while True:
            frame = replace(self._frame, rows=2 * round(rows / 2 + 0.25))
            if len(self._demand.lines(frame)) * _FULLEST_TRACKS >= lines:
                yield frame
                rows = frame.rows * _GROWTH
            rows = max(rows, frame.rows + 2)

    def _slice(self, one: Slice, frame: Frame) -> Tier:
        tracks = [
            track._replace(west=slice_port(track.west), east=slice_port(track.east))
            for track in bundle_tracks(self._fabric, one.bits)
        ]
        bars = [
            {slice_port((way, low + bit)): (way, low) for way, low in port_words(self._fabric)}
            for bit in one.bits
        ]
        room, columns = open_columns(frame), self._selects
        if not columns:
            count = len(self._mapped.selects)
            if len(room) < count:
                raise NoRoomError(rows=0, columns=count / len(room))
            room = room[:: max(min(len(room) // max(count, 1), 3), 1)]
            columns = dict(zip(self._mapped.selects, evenly(room, count), strict=True))
        ports = [
            port._replace(slides=not self._selects)
            for net, column in columns.items()
            for port in (self._select_in(frame, net, column), edge_port(frame, net, "top", column))
        ]
        block = self._routed(one.gates, frame, ports, tracks, bars, () if self._selects else room)
        self._selects = {
            net: pin_of(block.cell, net).point[0] // self._grid.column for net in columns
        }
        return block

    def _select_in(self, frame: Frame, net: Bit, column: int) -> Port:
        """Every slice adds its gates to a select as well as its wire, so its lead is short."""
        return edge_port(frame, net, "bottom", column, lead=lead_of({}))

    def _select_loads(self, slices: list[Tier], copies: int) -> tuple[int, dict[Bit, float]]:
        """How many copies one driver can serve, and the load of each select on it then."""
        cells, loads = self._library.cells, {}
        for net in self._selects:
            routes = (block.cell.routes[net[0]] for block in slices)
            loads[net] = max(
                len(route.landings)
                + sum(wire.length for wire in route.wires) / cells.wire_per_input
                for route in routes
            )
        most = max(int(max(cells.drivers) / _DRIVER_MARGIN / max(loads.values(), default=1)), 1)
        sharing = math.ceil(copies / math.ceil(copies / most))
        return sharing, {net: _DRIVER_MARGIN * sharing * load for net, load in loads.items()}

    def _control(self, loads: Mapping[Bit, float], frame: Frame) -> Tier:
        gates = self._mapped.base.copy()
        gates.gates = [
            gate._replace(cell=rung(gates.cells.drivers, loads[gate.output]))
            if gate.output and gate.output in loads
            else gate
            for gate in gates.gates
        ]
        ports = [edge_port(frame, net, "top", column) for net, column in self._selects.items()]
        ports += comb.control_ports(frame)
        return self._routed(gates, frame, ports, [comb.SCAN], [{ACTIVE: ACTIVE}])

    def _booster(self, loads: Mapping[Bit, float]) -> Tier:
        gates = Gates(f"{self._fabric.name}_booster", self._library.cells)
        for net, load in loads.items():
            gates.inputs[net[0]] = gates.outputs[_boosted(net)[0]] = 1
            gates.drive(net, load, _boosted(net))

        def make(frame: Frame) -> Tier:
            ports = [self._select_in(frame, *select) for select in self._selects.items()]
            ports += [edge_port(frame, _boosted(n), "top", c) for n, c in self._selects.items()]
            return self._routed(gates, frame, ports)

        return first_fit(gates.name, self._frames(gates), make)

    def _routed(
        self,
        gates: Gates,
        frame: Frame,
        ports: list[Port],
        tracks: Sequence[Track] = (),
        bars: Sequence[Mapping[Bit, Bit]] = (),
        spare_columns: Sequence[int] = (),
    ) -> Tier:
        """Each of the `bars` takes a line, and has the word that each of its nets belongs to."""
        from diogenes.layout.cells.block import Job, place_and_route

        obstacles, ends = self._risers.obstacles(frame.height), []
        taken = evenly(through_lines(frame, [HIGH]), len(bars))
        for (line, _), words in zip(taken, bars, strict=True):
            for net, word in words.items():
                port, room = self._risers.bar(net, word, line)
                ends.append(port)
                obstacles.append(room)
        tracks = on_lines(tracks, [line for line in self._demand.lines(frame) if line not in taken])
        ports = ports + [p for t in tracks for p in track_ports(frame, t, self._leads[t.metal])]
        job = Job(gates, frame, ports + ends, obstacles, spare_columns=spare_columns)
        return Tier(place_and_route(job, self._library), frame.rows, tracks, ends)


def _weight(one: Slice) -> int:
    return len(one.gates.gates)


def _boosted(select: Bit) -> Bit:
    return f"{select[0]}_on", 0
