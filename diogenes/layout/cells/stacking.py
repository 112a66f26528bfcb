"""The risers of a sliced switch, and its blocks put on one another under them.

|    ^  ^  ^     The risers lie over all blocks, on the riser metal. A slice brings each of its
|  o-+--+--x     ports to a bar, o, on the high metal. Its copies differ only in the via, x, from
|  o-+--x        that bar to the riser of their bit. At the top, in a row of their own, the risers
|  o-x           come down to the cross metal.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from diogenes.fabric.model import Fabric
from diogenes.layout.assembly import Assembly
from diogenes.layout.cells.comb import control_ports
from diogenes.layout.geometry import Box, Placement, Point
from diogenes.layout.grid import Frame, Node, NoRoomError
from diogenes.layout.model import LayoutCell, Lead, Patch
from diogenes.layout.ports import PIN_LEAD, Port, Track, edge_port, evenly, port_pin, track_ports
from diogenes.layout.power import open_columns, straps_of
from diogenes.layout.shape import Demand, port_words
from diogenes.layout.site import LaidSwitch
from diogenes.layout.technology import CROSS, HIGH, RISER
from diogenes.rtl.modules import Bit
from diogenes.rtl.structure import switch_ports

ACTIVE: Bit = "active", 0


class Tier(NamedTuple):
    """A routed block. `bars` has the port at the west end of each."""

    cell: LayoutCell
    rows: int
    tracks: Sequence[Track] = ()
    bars: Sequence[Port] = ()


class TierUse(NamedTuple):
    """`nets` has the switch's net on each port."""

    name: str
    tier: Tier
    nets: Mapping[Bit, Bit]


def riser_slots(fabric: Fabric) -> int:
    """Columns of the riser metal: one for each riser, and one before each word for its bars."""
    return len(port_words(fabric)) * (fabric.link_width + 1) + 2


class Risers:
    """`columns` has that of each. The frame is the switch's, with about its final height."""

    def __init__(self, fabric: Fabric, frame: Frame, demand: Demand) -> None:
        self._fabric, self._frame, self._demand = fabric, frame, demand
        grid, count = frame.grid, riser_slots(fabric)
        room = [column for column in open_columns(frame) if column % grid.riser_step == 0]
        if len(room) < count:
            raise NoRoomError(rows=0, columns=count / len(room))
        under = sum(column < demand.riser_reach(frame) // grid.column - 1 for column in room)
        slots = iter(evenly(room[: max(under, count)], count))
        self._words = {
            word: [next(slots) for _ in range(1 + (1 if word == ACTIVE else fabric.link_width))]
            for word in (ACTIVE, *port_words(fabric))
        }
        self.columns = {
            (way, low + bit): column
            for (way, low), columns in self._words.items()
            for bit, column in enumerate(columns[1:])
        }

    def obstacles(self, height: int) -> list[Patch]:
        grid = self._frame.grid
        half, xs = grid.technology.wire_width(RISER) // 2, map(grid.x, self.columns.values())
        return [Patch(RISER, Box(x - half, 0, x + half, height)) for x in xs]

    def bar(self, net: Bit, word: Bit, line: int) -> tuple[Port, Patch]:
        """For a net of a slice that belongs to this word: its port, and the room for its bar."""
        frame, grid, columns = self._frame, self._frame.grid, self._words[word]
        across, along = (side // 2 for side in grid.technology.pad(HIGH))
        x, y = grid.point(node := Node(HIGH, line, columns[0]))
        room = Box(x + grid.column, y - across, grid.x(columns[-1]) + along, y + across)
        lead = PIN_LEAD.plus({HIGH: room.width, RISER: frame.height})
        return Port(net, node, (x, y), lead if word[0] == "tx" else Lead()), Patch(HIGH, room)

    def over(self, stack: Sequence[TierUse]) -> LaidSwitch:
        """The switch that has these blocks, from the bottom up."""
        grid, fabric, technology = self._frame.grid, self._fabric, self._frame.grid.technology
        frame = replace(self._frame, rows=sum(use.tier.rows for use in stack), headroom=1)
        switch = Assembly(f"{fabric.name}_switch", frame.box, technology, *switch_ports(fabric))
        row, tracks = 0, []
        for name, tier, nets in stack:
            switch.put(tier.cell, at := Placement(0, row * grid.row), name, nets)
            for west, east, eastward, metal, line in tier.tracks:
                moved = row * len(grid.tracks) + line
                tracks.append(Track(nets[west], nets[east], eastward, metal, moved))
            for port in tier.bars:
                lead = tier.cell.leads[port.net]
                self._draw(switch, frame, nets[port.net], at.point(*port.point), lead)
            row += tier.rows
        ports = [edge_port(frame, net, "top", column) for net, column in self.columns.items()]
        ports += [port for track in tracks for port in track_ports(frame, track, Lead())]
        for port in (*ports, *control_ports(frame)):
            switch.cell.pins.append(port_pin(port, switch.ports.bit_name(port.net), grid))
        for strap in straps_of(stack[0].tier.cell, Placement(0, 0), technology):
            switch.cell.pins.append(strap._replace(box=strap.box._replace(top=row * grid.row)))
        return LaidSwitch(
            cell=switch.finish(),
            frame=frame,
            ports=switch.ports,
            tracks=tracks,
            risers=self.columns,
            pitch=self._demand.pitch(frame),
            crossing=self._demand.crossing,
            blocks=tuple({use.tier.cell.name: use.tier.cell for use in stack}.values()),
        )

    def _draw(self, switch: Assembly, frame: Frame, net: Bit, start: Point, lead: Lead) -> None:
        """From the port of its bar, behind which is the `lead`, to the top."""
        grid, x = frame.grid, frame.grid.x(self.columns[net])
        low, high = (frame.rows * grid.row + grid.tracks[n] for n in grid.high_tracks[-2:])
        switch.wire(net, HIGH, start, (x, start[1]))
        switch.via(net, HIGH, RISER, (x, start[1]))
        switch.wire(net, RISER, (x, start[1]), (x, low))
        switch.via(net, HIGH, RISER, (x, low))
        switch.wire(net, HIGH, (x, low), (x, high))
        switch.via(net, CROSS, HIGH, (x, high))
        switch.wire(net, CROSS, (x, high), (x, frame.height))
        # The top is joined to nothing until the riser metal is there.
        zeros = (0,) * RISER
        switch.cell.leads[net] = Lead(
            lengths=(*zeros, lead.lengths[RISER] + low - start[1]),
            diffusion=(*zeros, lead.diffusion[RISER]),
            gates=(*zeros, lead.gates[RISER]),
        )
