"""The line: one site cell, folded into rows, with turns, tied ends, a power grid and pins.

Odd rows are mirrored, so the line snakes upwards. Sites in a row connect by abutment.
"""

import math
from dataclasses import dataclass

import gdstk

from diogenes.common.errors import InputError
from diogenes.fabric.model import Fabric
from diogenes.layout.canvas import Box, Canvas, Placement
from diogenes.layout.options import LayoutOptions
from diogenes.layout.pe import Tile
from diogenes.layout.switch import TIES, SwitchLayout, riser_pin
from diogenes.layout.technology import CROSS, POWER, RISER, Technology
from diogenes.rtl.modules import Module

_MOST_COORDINATE = (1 << 31) - 1
_STRIPE_STRAPS = 40  # strap widths between two stripes of one supply


@dataclass(frozen=True)
class Floor:
    """The PE starts `riser_top` above its site; `side` lies beside the rows, `gap` under each."""

    sites: int
    columns: int
    pitch: int
    row_height: int
    riser_top: int
    side: int
    gap: int

    @property
    def rows(self) -> int:
        return -(-self.sites // self.columns)

    @property
    def width(self) -> int:
        return self.columns * self.pitch + 2 * self.side

    @property
    def height(self) -> int:
        return self.rows * self.row_height

    def site(self, number: int) -> Placement:
        row, column = divmod(number, self.columns)
        along = self.side + column * self.pitch
        y = row * self.row_height + self.gap
        return Placement(self.width - along if row % 2 else along, y, mirror_x=row % 2 == 1)


def plan_floor(
    sites: int, switch: SwitchLayout, tile: Tile, options: LayoutOptions, technology: Technology
) -> Floor:
    gap = max(4 * technology.pitch(RISER), technology.cells.well_spacing if technology.cells else 0)
    gap = technology.snap(gap)
    # Switches in cells may abut; anything else keeps a gap.
    abuts = technology.cells and tile.width + gap <= switch.width
    pitch = switch.width if abuts else technology.snap(max(switch.width, tile.width)) + 2 * gap
    riser_top = switch.height + gap
    trunks = len(technology.supplies) * _power_pitch(technology)
    turn = len(switch.tracks) * technology.pitch(CROSS)

    def floor(columns: int) -> Floor:
        side = 2 * gap + trunks + (turn if columns < sites else 0)
        return Floor(sites, columns, pitch, gap + riser_top + tile.height, riser_top, side, gap)

    chosen = floor(sites)
    if options.fold:
        rows = {*range(1, math.isqrt(sites) + 2)}
        counts = sorted({-(-sites // count) for count in rows} | (rows - {sites + 1}), reverse=True)
        floors = map(floor, counts)
        chosen = min(floors, key=lambda f: abs(math.log(f.width / f.height / options.aspect_ratio)))
    if max(chosen.width, chosen.height) > _MOST_COORDINATE:
        raise InputError(
            f"the layout is {chosen.width / 1e6:,.0f} by {chosen.height / 1e6:,.0f} mm, "
            "too large for the 32-bit coordinates of GDS",
            "fold the line, or use fewer or smaller sites, or set `layout: false`",
        )
    return chosen


def _power_pitch(technology: Technology) -> int:
    if not technology.cells:
        return 0
    width = max(technology.cells.strap_width, technology.metals[POWER].width)
    return technology.snap(width + technology.metals[POWER].spacing)


def draw_site(
    fabric: Fabric, switch: SwitchLayout, tile: Tile, floor: Floor, technology: Technology
) -> gdstk.Cell:
    """The switch, its wires out to the next site, and the port wires up to the PE's outline."""
    canvas = Canvas(f"{fabric.name}_site", technology)
    canvas.place(switch.cell, Placement(0, 0), "switch_i")
    canvas.box(technology.outlines.pe, Placement(0, floor.riser_top).box(tile.body))
    for track in switch.tracks:
        if track.east:
            canvas.wire(track.metal, (switch.width, track.y), (floor.pitch, track.y))
    for x in switch.risers.values():
        canvas.wire(RISER, (x, switch.height), (x, floor.riser_top))
    for pin in switch.edge_pins(technology, floor.pitch, floor.riser_top):
        canvas.label(pin[0], pin[1], *pin[2].centre)
    for net, x in switch.straps.items():
        canvas.label(RISER, net, x, switch.height // 2)
    return canvas.cell


class Line:
    """`<name>_fabric`. `pins` has the metal, name and shape of each of its pins.

    Of `module`, it reads the ports and the first and last site.
    """

    def __init__(
        self,
        module: Module,
        site: gdstk.Cell,
        switch: SwitchLayout,
        floor: Floor,
        technology: Technology,
    ) -> None:
        self._module, self._switch, self._floor = module, switch, floor
        self._technology, self._canvas = technology, Canvas(module.name, technology)
        self.cell = self._canvas.cell
        self.pins: list[tuple[int, str, Box]] = []
        self._canvas.box(technology.outlines.boundary, Box(0, 0, floor.width, floor.height))
        self._place_sites(site)
        self._turn_corners()
        self._finish_end(0, "west")
        self._finish_end(floor.sites - 1, "east")
        self._lay_power_grid()
        for pin in self.pins:
            self._canvas.pin(*pin)

    def _place_sites(self, site: gdstk.Cell) -> None:
        technology, floor, widths = self._technology, self._floor, self._switch.modules[-1].ports
        risers = [
            (bit, riser_pin(technology, x, floor.riser_top))
            for bit, x in self._switch.risers.items()
        ]
        for number in range(floor.sites):
            at = floor.site(number)
            self._canvas.place(site, at, f"site{number}")
            self._canvas.text(
                technology.outlines.text, f"site {number}", *at.point(floor.pitch // 2, 0)
            )
            for (port, index), box in risers:
                self.pins.append(
                    (
                        RISER,
                        self._module.bit_name((port, number * widths[port] + index)),
                        at.box(box),
                    )
                )

    def _turn_corners(self) -> None:
        """Every wire climbs to the next row in a column of its own."""
        floor, turn = self._floor, Canvas(f"{self._module.name}_turn", self._technology)
        x = floor.gap
        for track in self._switch.tracks:
            if track.west and track.east:
                for y in (track.y, track.y + floor.row_height):
                    turn.wire(track.metal, (0, y), (x, y))
                    turn.via(track.metal, CROSS, x, y)
                turn.wire(CROSS, (x, track.y), (x, track.y + floor.row_height))
                x += self._technology.pitch(CROSS)
        for row in range(1, floor.rows):
            last = floor.site(row * floor.columns - 1)
            self._canvas.place(turn.cell, Placement(*last.point(floor.pitch, 0), last.mirror_x))

    def _finish_end(self, site: int, side: str) -> None:
        """Ports run out to the boundary, idle inputs are tied to 0, and idle outputs stop."""
        floor, canvas, module = self._floor, self._canvas, self._module
        at, pins = floor.site(site), module.instances[0 if side == "west" else -1].pins
        start = at.point(0 if side == "west" else floor.pitch, 0)[0]
        outward = 1 if (side == "east") != at.mirror_x else -1
        boundary, stub = floor.width if outward > 0 else 0, start + outward * floor.gap
        tie, tied = pins[TIES[side == "east"]][0], []
        for track in self._switch.tracks:
            if not (port := getattr(track, side)):
                continue
            net, y = pins[port[0]][port[1]], at.y + track.y
            is_port = net[0] in module.ports
            canvas.wire(track.metal, (start, y), (boundary if is_port else stub, y))
            if is_port:
                width = self._technology.wire_width(track.metal)
                box = Box.around(boundary - outward * floor.gap // 2, y, floor.gap, width)
                self.pins.append((track.metal, module.bit_name(net), box))
            elif net == tie:
                canvas.via(track.metal, CROSS, stub, y)
                tied.append(y)
        canvas.wire(CROSS, (stub, min(tied)), (stub, max(tied)))

    def _lay_power_grid(self) -> None:
        """Stripes on the top metal join the straps of each row to trunks at both sides."""
        floor, canvas, cells = self._floor, self._canvas, self._technology.cells
        if not cells:
            return
        pitch = _power_pitch(self._technology)
        width = pitch - self._technology.metals[POWER].spacing
        for number, (net, strap) in enumerate(self._switch.straps.items()):
            inset = (2 * number + 1) * pitch // 2
            trunks = (inset, floor.width - inset)
            for x in trunks:
                trunk = Box.around(x, floor.height // 2, cells.strap_width, floor.height)
                self.pins.append((RISER, net, trunk))
            for y in range(inset, self._switch.height - width, _STRIPE_STRAPS * width):
                for site in range(floor.sites):
                    x, stripe = floor.site(site).point(strap, y)
                    canvas.via(RISER, POWER, x, stripe)
                    if site % floor.columns == 0:
                        canvas.wire(POWER, (0, stripe), (floor.width, stripe), width)
                        for x in trunks:
                            canvas.via(RISER, POWER, x, stripe)
