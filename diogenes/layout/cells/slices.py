"""A large switch as a stack of blocks, each of which is placed and routed once.

  ^  ^  ^     The risers lie over all blocks, on the riser metal. A slice brings each of its
o-+--+--x     ports to a bar, o, on the high metal. Its copies differ only in the via, x, from
o-+--x        that bar to the riser of their bit.
o-x           The selects rise from the control through every slice, and have a booster
control       after each few.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from diogenes.fabric.model import Fabric
from diogenes.layout.antenna import lead_of
from diogenes.layout.assembly import Assembly, pin_of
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
from diogenes.layout.geometry import Box, Placement
from diogenes.layout.grid import Frame, Node, NoRoomError
from diogenes.layout.model import LayoutCell, Lead, Patch, PinShape
from diogenes.layout.ports import (
    PIN_LEAD,
    Port,
    Track,
    edge_port,
    evenly,
    on_lines,
    port_pin,
    through_lines,
    track_ports,
)
from diogenes.layout.power import least_rows, open_columns, straps_of
from diogenes.layout.shape import DENSITY, Demand, bundle_tracks, port_words
from diogenes.layout.site import LaidSwitch
from diogenes.layout.technology import CROSS, HIGH, RISER
from diogenes.rtl.modules import Bit
from diogenes.rtl.structure import switch_ports

_ACTIVE: Bit = "active", 0
_DRIVER_MARGIN = 1.3  # for the wire in the driver's own block
_BESIDE_STRAPS, _PER_SELECT = 1.03, 1.4  # in columns
_FULLEST_TRACKS, _GROWTH, _CONTROL_DENSITY = 0.95, 1.15, 0.5


class _Block(NamedTuple):
    """`bars` has the port at the west end of each."""

    cell: LayoutCell
    rows: int
    tracks: Sequence[Track] = ()
    bars: Sequence[Port] = ()


def _slots(fabric: Fabric) -> int:
    """Columns of the riser metal: one for each riser, and one before each word for its bars."""
    return len(port_words(fabric)) * (fabric.link_width + 1) + 2


def in_slices(demand: Demand, fabric: Fabric, mapped: MappedSwitch) -> Demand:
    """Each bit needs a track for its bars, and the risers or else the selects set the width."""
    for_risers = _slots(fabric) * demand.pe.grid.riser_step * _BESIDE_STRAPS
    for_selects = (len(mapped.selects) + fabric.line_wires // fabric.link_width / 2) * _PER_SELECT
    return replace(
        demand,
        tracks=demand.tracks + fabric.link_width,
        columns=max(for_risers, for_selects),
        slices=sum(len(one.starts) for one in mapped.slices),
    )


def sliced_switch(
    fabric: Fabric,
    mapped: MappedSwitch,
    frame: Frame,
    demand: Demand,
    leads: Leads,
    library: Library,
) -> LaidSwitch:
    """It has the frame's columns, and about its rows."""
    return _Stacker(fabric, mapped, frame, demand, leads, library).switch()


class _Stacker:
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
        grid, count = frame.grid, _slots(fabric)
        room = [column for column in open_columns(frame) if column % grid.riser_step == 0]
        if len(room) < count:
            raise NoRoomError("columns")
        under = sum(column < demand.riser_reach(frame) // grid.column - 1 for column in room)
        slots = iter(evenly(room[: max(under, count)], count))
        self._words = {
            word: [next(slots) for _ in range(1 + (1 if word == _ACTIVE else fabric.link_width))]
            for word in (_ACTIVE, *port_words(fabric))
        }
        self._risers = {
            (way, low + bit): column
            for (way, low), columns in self._words.items()
            for bit, column in enumerate(columns[1:])
        }
        self._selects: dict[Bit, int] = {}

    def switch(self) -> LaidSwitch:
        mapped, library = self._mapped, self._library
        # The fullest slice comes first: it decides where the selects run, and whether all fits.
        first, *others = sorted(mapped.slices, key=lambda one: -sites_of(one.gates, library))
        blocks = {first.bits: self._slice(first, next(self._frames(first.gates, first)))}
        for one in others:
            blocks[one.bits] = self._fitted(one.gates, partial(self._slice, one), one)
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
        stack = [("control", control, {(port, 0): (port, 0) for port in mapped.base.module.ports})]
        for number, (one, start) in enumerate(copies):
            if booster and number and number % sharing == 0:
                below, selects = selects, {net: (f"{net[0]}_{start}", 0) for net in selects}
                boosted = {_boosted(net): above for net, above in selects.items()}
                stack.append((f"booster{start}", booster, below | boosted))
            stack.append((f"slice{start}", blocks[one.bits], selects | self._nets(one, start)))
        return self._stacked(stack)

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

    def _fitted(
        self, gates: Gates, make: Callable[[Frame], _Block], one: Slice | None = None
    ) -> _Block:
        return first_fit(gates.name, self._frames(gates, one), make)

    def _slice(self, one: Slice, frame: Frame) -> _Block:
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
                raise NoRoomError("columns")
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
        """Every slice adds its gates to a select as well as its wire, so there is no lead."""
        return edge_port(frame, net, "bottom", column, lead=lead_of({}))

    def _select_loads(self, slices: list[_Block], copies: int) -> tuple[int, dict[Bit, float]]:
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

    def _control(self, loads: Mapping[Bit, float], frame: Frame) -> _Block:
        gates = self._mapped.base.copy()
        gates.gates = [
            gate._replace(cell=rung(gates.cells.drivers, loads[gate.output]))
            if gate.output and gate.output in loads
            else gate
            for gate in gates.gates
        ]
        ports = [edge_port(frame, net, "top", column) for net, column in self._selects.items()]
        ports += comb.control_ports(frame)
        return self._routed(gates, frame, ports, [comb.SCAN], [{_ACTIVE: _ACTIVE}])

    def _booster(self, loads: Mapping[Bit, float]) -> _Block:
        gates = Gates(f"{self._fabric.name}_booster", self._library.cells)
        for net, load in loads.items():
            gates.inputs[net[0]] = gates.outputs[_boosted(net)[0]] = 1
            gates.drive(net, load, _boosted(net))

        def make(frame: Frame) -> _Block:
            ports = [self._select_in(frame, *select) for select in self._selects.items()]
            ports += [edge_port(frame, _boosted(n), "top", c) for n, c in self._selects.items()]
            return self._routed(gates, frame, ports)

        return self._fitted(gates, make)

    def _routed(
        self,
        gates: Gates,
        frame: Frame,
        ports: list[Port],
        tracks: Sequence[Track] = (),
        bars: Sequence[Mapping[Bit, Bit]] = (),
        spare_columns: Sequence[int] = (),
    ) -> _Block:
        """Each of the `bars` takes a line, and has the word that each of its nets belongs to."""
        from diogenes.layout.cells.block import Job, place_and_route

        grid, half = self._grid, self._grid.technology.wire_width(RISER) // 2
        obstacles = [
            Patch(RISER, Box(grid.x(column) - half, 0, grid.x(column) + half, frame.height))
            for column in self._risers.values()
        ]
        taken, ends = evenly(through_lines(frame, [HIGH]), len(bars)), []
        across, along = (side // 2 for side in grid.technology.pad(HIGH))
        lead = PIN_LEAD.plus({HIGH: frame.width // len(self._words), RISER: self._frame.height})
        for (line, _), words in zip(taken, bars, strict=True):
            for net, word in words.items():
                columns = self._words[word]
                x, y = grid.point(node := Node(HIGH, line, columns[0]))
                ends.append(Port(net, node, (x, y), lead if word[0] == "tx" else Lead()))
                bar = Box(x + grid.column, y - across, grid.x(columns[-1]) + along, y + across)
                obstacles.append(Patch(HIGH, bar))
        tracks = on_lines(tracks, [line for line in self._demand.lines(frame) if line not in taken])
        ports = ports + [p for t in tracks for p in track_ports(frame, t, self._leads[t.metal])]
        job = Job(gates, frame, ports + ends, obstacles, spare_columns=spare_columns)
        return _Block(place_and_route(job, self._library), frame.rows, tracks, ends)

    def _stacked(self, stack: Sequence[tuple[str, _Block, dict[Bit, Bit]]]) -> LaidSwitch:
        """The risers come down to the cross metal in a row of their own, at the top."""
        grid, fabric, technology = self._grid, self._fabric, self._grid.technology
        frame = replace(self._frame, rows=sum(block.rows for _, block, _ in stack), headroom=1)
        switch = Assembly(f"{fabric.name}_switch", frame.box, technology, *switch_ports(fabric))
        per_row, row, tracks = len(grid.tracks), 0, []
        low, high = (grid.y(frame.rows * per_row + track) for track in grid.high_tracks[-2:])
        for name, block, nets in stack:
            switch.put(block.cell, at := Placement(0, row * grid.row), name, nets)
            for track in block.tracks:
                line = row * per_row + track.line
                tracks.append(
                    track._replace(west=nets[track.west], east=nets[track.east], line=line)
                )
            for port in block.bars:
                net, start = nets[port.net], at.point(*port.point)
                x = grid.x(self._risers[net])
                switch.wire(net, HIGH, start, (x, start[1]))
                switch.via(net, HIGH, RISER, (x, start[1]))
                switch.wire(net, RISER, (x, start[1]), (x, low))
                switch.via(net, HIGH, RISER, (x, low))
                switch.wire(net, HIGH, (x, low), (x, high))
                switch.via(net, CROSS, HIGH, (x, high))
                switch.wire(net, CROSS, (x, high), (x, frame.height))
                switch.cell.leads[net] = _up_a_riser(
                    block.cell.leads[port.net], frame.height - start[1]
                )
            row += block.rows
        ports = [edge_port(frame, net, "top", column) for net, column in self._risers.items()]
        ports += [port for track in tracks for port in track_ports(frame, track, Lead())]
        ports += comb.control_ports(frame)
        switch.cell.pins += [
            port_pin(port, switch.ports.bit_name(port.net), grid) for port in ports
        ]
        switch.cell.pins += [
            PinShape(net, metal, box._replace(top=frame.rows * grid.row), point)
            for net, metal, box, point in straps_of(stack[0][1].cell, Placement(0, 0), technology)
        ]
        blocks = {block.cell.name: block.cell for _, block, _ in stack}
        cell = switch.finish()
        return LaidSwitch(
            cell,
            frame,
            switch.ports,
            tracks,
            self._risers,
            self._demand.pitch(frame),
            self._demand.crossing,
            tuple(blocks.values()),
        )


def _up_a_riser(lead: Lead, length: int) -> Lead:
    """It joins nothing until the riser metal is there."""
    zeros = (0,) * RISER
    return Lead(
        lengths=(*zeros, lead.lengths[RISER] + length),
        diffusion=(*zeros, lead.diffusion[RISER]),
        gates=(*zeros, lead.gates[RISER]),
    )


def _weight(one: Slice) -> int:
    return len(one.gates.gates)


def _boosted(select: Bit) -> Bit:
    return f"{select[0]}_on", 0
