"""`<name>_array` in cells: the fabric, and round it all that the circuit adds.

| head | scan return | feed trunks | chains' turns |  fabric, docks and PEs  | chains' turns |
"""

from collections.abc import Mapping
from dataclasses import replace
from itertools import product

from diogenes.circuit.synthesis import Synthesised
from diogenes.layout.assembly import Assembly, pin_of
from diogenes.layout.cells.library import Library
from diogenes.layout.docking import Docking
from diogenes.layout.floor import Floor
from diogenes.layout.geometry import Box, Placement, Point
from diogenes.layout.head import Head, Strand, make_head
from diogenes.layout.hookup import Hookup, bit_label
from diogenes.layout.model import LayoutCell, Outline, PinShape
from diogenes.layout.pe_cells import SeatedPe
from diogenes.layout.power import lay_stripes, stripe_heights
from diogenes.layout.scan_return import FIRST_NET, HOP, LAST_NET, ScanReturn
from diogenes.layout.technology import CROSS, LOW, RISER
from diogenes.rtl.modules import Bit

_SCAN_OUT = "cfg_out", 0


class ArrayMaker:
    """`cells` has those that it made, the array last. `floor` is moved to the fabric's place."""

    def __init__(
        self,
        hookup: Hookup,
        line: LayoutCell,
        floor: Floor,
        pe: SeatedPe,
        docking: Docking | None,
        logic: Mapping[str, Synthesised],
        library: Library,
    ) -> None:
        self._hookup, self._line, self._grid = hookup, line, library.grid
        self.floor, self._docking = floor, docking
        fabric, grid = hookup.circuit.fabric, library.grid
        back = ScanReturn.of(fabric.name, floor, library) if hookup.reads_scan else None
        turn = docking.turn_width if docking else 0
        between = (back.width if back else 0) + (docking.trunk_width + turn if docking else 0)
        head = None
        if hookup.has_head:
            longest = max(between + floor.west, (HOP + floor.row_height) * bool(back))
            is_crossed = docking and floor.band and docking.band.west
            tallest = floor.row_height - floor.band - grid.row if is_crossed else floor.height
            head = make_head(hookup, self._strands(), logic, (longest, tallest), library)
        self._head_east = head.cell.box.width + grid.gap if head else 0
        x = self._head_east + grid.gap * bool(head) + between
        self.floor, self._docking = replace(floor, origin=x), docking.moved(x) if docking else None
        tops = [floor.height, floor.y(0) + head.cell.box.height if head else 0]
        box = Box(
            0, 0, x + floor.width + turn, max(*tops, back.band(floor)[1] + grid.row if back else 0)
        )
        self._array = array = Assembly(f"{fabric.name}_array", box, grid.technology, *self._ports())
        array.cell.outlines.append(Outline(grid.technology.outlines.boundary, box))

        self._add_line(head)
        if head:
            self._add_head(head, back)
        outlets = self._docking.draw(array) if self._docking else None
        pe.place(array, self.floor, hookup)
        if docking:
            self._add_outline_pins(pe)
        self._add_power(pe, back, head, outlets.stripes if outlets else [])
        made = [
            *(docking.cells if docking else ()),
            head.cell if head else None,
            back.repeater if back else None,
        ]
        made += outlets.relays.values() if outlets else ()
        self.cells = [*filter(None, made), array.finish()]

    def _ports(self) -> tuple[dict[str, int], dict[str, int]]:
        circuit, ports = self._hookup.circuit, (dict[str, int](), dict[str, int]())
        for net in circuit.ports:
            if net.use != "supply":
                ports[net.port != "input"][net.name] = net.width * net.port_words(
                    circuit.fabric.sites
                )
        return ports

    def _side_net(self, pin: Bit) -> Bit:
        """The array's net on a pin at the fabric's boundary."""
        hookup = self._hookup
        if pin == _SCAN_OUT and hookup.reads_scan:
            return FIRST_NET
        if pin == _SCAN_OUT or not hookup.has_head:
            return hookup.sides[pin].net or "", hookup.sides[pin].number
        return f"line_{pin[0]}", pin[1]

    def _strands(self) -> list[Strand]:
        hookup, grid, floor, strands = self._hookup, self._grid, self.floor, []
        per_row, bottom = len(grid.tracks), floor.y(0) - grid.row
        for pin, bit in hookup.sides.items():
            if pin != _SCAN_OUT:
                line = grid.line_at(pin_of(self._line, pin).point[1] - bottom)
                strands.append(Strand(self._side_net(pin), bit, pin[0] != "host_rx", LOW, line))
        offset = (floor.riser_top // grid.row + 1) * per_row
        if docking := self._docking:
            for bit, feed in zip(hookup.feeds, docking.dock.feeds, strict=True):
                strands.append(Strand(feed.net("in", 0), bit, True, feed.metal, offset + feed.line))
            for bit, track in zip(hookup.chains, docking.dock.chains, strict=True):
                net = docking.snake.net(track, 0)
                strands.append(Strand(net, bit, track.eastward, track.metal, offset + track.line))
        if hookup.reads_scan:
            taken = {strand.line + step for strand in strands for step in (-1, 0, 1)}
            lines = (n for n in range(offset + per_row) if n % per_row in grid.low_tracks)
            line = next(n for n in lines if n not in taken)
            strands.append(Strand(LAST_NET, hookup.sides[_SCAN_OUT], False, LOW, line))
        return strands

    def _add_line(self, head: Head | None) -> None:
        hookup, array, at = self._hookup, self._array, Placement(self.floor.origin, 0)
        nets = {pin: self._side_net(pin) for pin in hookup.sides}
        for (port, number), bit in hookup.risers.items():
            width = len(hookup.circuit.line.pins[port].bits)
            nets |= {
                (port, n * width + number): hookup.in_array(bit, n) for n in range(self.floor.sites)
            }
        array.put(self._line, at, "fabric_i", nets)
        shapes = {pin.net: pin for pin in self._line.pins}
        for pin, net in nets.items():
            shape = shapes.get(pin[0]) or shapes[f"{pin[0]}[{pin[1]}]"]
            if (
                pin == _SCAN_OUT
                and net[0] in array.ports.ports
                and array.cell.box.top > self.floor.height
            ):
                x, y = at.point(*shape.point)
                array.edge_pin(net, CROSS, (x, y), (x, array.cell.box.top))
            elif net[0] in array.ports.ports and (pin in hookup.sides or not self._docking):
                array.pin(net, shape, at)

    def _add_outline_pins(self, pe: SeatedPe) -> None:
        """Where a dock comes between the fabric and a PE that the user puts there."""
        assert self._docking
        shapes = dict(zip(self._docking.dock.pe_ports, pe.outline.pins, strict=False))
        for site, bit in product(range(self.floor.sites), self._hookup.at_outline):
            net = self._hookup.at_pin(bit, site)
            self._array.pin(net, shapes[bit_label(bit)], pe.seat(self.floor, site))

    def _add_head(self, head: Head, back: ScanReturn | None) -> None:
        array, grid, floor = self._array, self._grid, self.floor
        at = Placement(grid.gap, floor.y(0) - grid.row)
        for net, port in head.pins.items():
            x, y = at.point(*pin_of(head.cell, port).point)
            array.edge_pin(net, LOW, (x, y), (0, y))
        ends = {self._side_net(pin): self._line_point(pin)[0] for pin in self._hookup.sides}
        if docking := self._docking:
            x = floor.origin - docking.turn_width - docking.trunk_width
            ends |= {feed.net("in", 0): x for feed in docking.dock.feeds}
        for strand in head.strands:
            start = self._head_east, at.y + grid.y(strand.line)
            if back and strand.net == LAST_NET:
                back.draw(
                    array, floor, self._line_point(_SCAN_OUT), self._head_east + grid.gap, start
                )
            else:
                end = ends.get(strand.net, floor.site(0).x), start[1]
                array.wire(strand.net, strand.metal, start, end)
        nets = {port: net for net, port in head.pins.items()}
        array.put(head.cell, at, "head_i", nets | {p: s.net for s, p in head.strands.items()})

    def _line_point(self, pin: Bit) -> Point:
        return Placement(self.floor.origin, 0).point(*pin_of(self._line, pin).point)

    def _add_power(
        self, pe: SeatedPe, back: ScanReturn | None, head: Head | None, more: list[tuple[str, int]]
    ) -> None:
        """The fabric's trunks are the array's pins. Its first stripes in each row run on west."""
        array, floor, technology = self._array, self.floor, self._grid.technology
        _, _, width, height = array.cell.box
        trunks = [
            PinShape(pin.net, RISER, pin.box._replace(top=height), pin.point)
            for pin in array.straps[: 2 * len(technology.supplies)]
        ]
        array.cell.pins += trunks
        straps, inner = [*trunks, *array.straps], array.straps[len(trunks) :]
        stripes = more + (stripe_heights(technology, *back.band(floor)) if back else [])
        for row in range(floor.rows):
            y = floor.y(row) + floor.riser_top
            if self._docking:
                stripes += stripe_heights(
                    technology, y, y + self._docking.dock.frame.rows * self._grid.row
                )
            stripes += [(net, y + pe.at.point(0, rise)[1]) for net, rise in pe.shape.power.stripes]
            if head:
                own = stripe_heights(technology, floor.y(row), y)[: len(technology.supplies)]
                lay_stripes(array.cell, own, (0, floor.origin + self._grid.gap), inner, technology)
        lay_stripes(array.cell, stripes, (0, width), straps, technology)
