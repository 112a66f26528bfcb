"""`<name>_fabric`: the sites in their rows, the turns, the ends, the comb and the power grid."""

from collections.abc import Sequence

from diogenes.fabric.model import Fabric
from diogenes.layout.assembly import Assembly, pin_of
from diogenes.layout.cells.comb import Feed, control_feeds, feed_column
from diogenes.layout.cells.ends import boundary_bits, end_port
from diogenes.layout.cells.strip import Fittings
from diogenes.layout.floor import Floor
from diogenes.layout.floorplan import finish_ends
from diogenes.layout.geometry import Box, Placement
from diogenes.layout.grid import Grid
from diogenes.layout.model import LayoutCell, Outline
from diogenes.layout.power import lay_stripes, trunks
from diogenes.layout.site import LaidSwitch, riser_pins
from diogenes.layout.snake import Snake
from diogenes.layout.technology import CROSS
from diogenes.rtl.modules import Bit
from diogenes.rtl.structure import line_ports


def draw_line(
    fabric: Fabric,
    site: LayoutCell,
    switch: LaidSwitch,
    snake: Snake,
    floor: Floor,
    fittings: Fittings | None,
) -> list[LayoutCell]:
    """The fabric's cell, after any that it has made for itself."""
    grid, technology = snake.grid, snake.grid.technology
    box = Box(0, 0, floor.width, floor.height)
    line = Assembly(f"{fabric.name}_fabric", box, technology, *line_ports(fabric))
    line.cell.outlines.append(Outline(technology.outlines.boundary, box))
    feeds = control_feeds(grid) if fittings else []
    risers = riser_pins(site, switch).items()
    for number in range(floor.sites):
        at, nets = floor.site(number), snake.site_nets(number, floor) if fittings else {}
        for (port, bit), pin in risers:
            nets[port, bit] = port, number * switch.ports.ports[port] + bit
            line.pin(nets[port, bit], pin, at)
        nets |= {(feed.name, 0): feed.net("tap", number) for feed in feeds}
        line.put(site, at, f"site{number}", nets)
        mark = at.box(Box(floor.pitch // 2, 0, floor.pitch // 2, 0))
        line.cell.outlines.append(Outline(None, mark, f"site {number}"))
    turn = snake.draw_turns(line, floor)
    if not fittings:
        finish_ends(line, fabric, switch, floor)
        return [*filter(None, [turn]), line.finish()]

    _add_entry(line, fabric, fittings.entry, snake, floor, feeds)
    _add_terminus(line, fittings.terminus, snake, floor)
    _add_ribs(line, fittings, feeds, floor, grid)
    line.cell.pins += (sides := trunks(grid, floor.width, floor.height))
    for row in range(floor.rows):
        stripes = [(net, floor.y(row) + y) for net, y in switch.stripes]
        lay_stripes(line.cell, stripes, (0, floor.width), [*line.straps, *sides], technology)
    return [line.finish()]


def _add_entry(
    line: Assembly,
    fabric: Fabric,
    entry: LayoutCell,
    snake: Snake,
    floor: Floor,
    feeds: Sequence[Feed],
) -> None:
    at = Placement(snake.grid.gap, floor.y(0) - snake.grid.row)
    nets = {bit: bit for bit in boundary_bits(fabric)}
    for bit in nets:
        pin = pin_of(entry, bit)
        line.edge_pin(bit, pin.metal, at.point(*pin.point), (0, at.y + pin.point[1]))
    for track in snake.tracks:
        if entry.module and (port := end_port(track.west))[0] in entry.module.ports:
            nets[port], y = snake.net(track, 0), floor.y(0) + snake.y(track)
            line.wire(nets[port], track.metal, (at.x + entry.box.width, y), (floor.west, y))
    nets |= {feed.port(kind): feed.net(kind, 0) for feed in feeds for kind in ("row", "on")}
    line.put(entry, at, "west_end", nets)


def _add_terminus(line: Assembly, terminus: LayoutCell, snake: Snake, floor: Floor) -> None:
    end, gap, out = floor.after(floor.sites - 1), snake.grid.gap, ("cfg_out", 0)
    at, nets = Placement(*end.point(gap, 0), end.mirror_x), {out: out}
    for track in snake.tracks:
        if terminus.module and (port := end_port(track.east))[0] in terminus.module.ports:
            nets[port], y = snake.net(track, floor.sites), snake.y(track)
            line.wire(nets[port], track.metal, end.point(0, y), end.point(gap, y))
    x, y = at.point(*pin_of(terminus, out).point)
    line.edge_pin(out, CROSS, (x, y), (x, floor.height))
    line.put(terminus, at, "east_end", nets)


def _add_ribs(
    line: Assembly, fittings: Fittings, feeds: Sequence[Feed], floor: Floor, grid: Grid
) -> None:
    roots = [fittings.entry, *[fittings.trunk] * (floor.rows - 1)]
    for number, nets in enumerate(
        lay_trunk(line, roots, feeds, floor, grid, Placement(grid.gap, -grid.row)), 1
    ):
        line.put(
            fittings.trunk, Placement(grid.gap, floor.y(number) - grid.row), f"trunk{number}", nets
        )
    for row, root in enumerate(roots):
        # The end of the line lies in the first empty place, so there the wires pass by themselves.
        places = [place for place in floor.row_from_west(row) if place != floor.sites]
        stops = [(place, floor.pitch) for place in places]
        for place, nets in lay_row(
            line, feeds, floor, grid, row, grid.gap + root.box.width, -grid.row, stops
        ):
            at = floor.site(place)
            line.put(fittings.ribs[row % 2], at._replace(y=at.y - grid.row), f"rib{place}", nets)


def lay_trunk(
    cell: Assembly,
    roots: Sequence[LayoutCell],
    feeds: Sequence[Feed],
    floor: Floor,
    grid: Grid,
    at: Placement,
) -> list[dict[Bit, Bit]]:
    """The wires between the blocks that serve the rows, and the nets of all but the first.

    `at` is where they stand, with y above the base of their row.
    """
    for row, root in enumerate(roots[:-1]):
        for number, feed in enumerate(feeds):
            x = at.x + grid.x(feed_column(grid, number))
            start, end = floor.y(row) + at.y + root.box.height, floor.y(row + 1) + at.y
            cell.wire(feed.net("on", row), CROSS, (x, start), (x, end))
    return [
        {feed.port("in"): feed.net("on", row - 1) for feed in feeds}
        | {feed.port(kind): feed.net(kind, row) for feed in feeds for kind in ("row", "on")}
        for row in range(1, len(roots))
    ]


def lay_row(
    cell: Assembly,
    feeds: Sequence[Feed],
    floor: Floor,
    grid: Grid,
    row: int,
    x: int,
    rise: int,
    stops: Sequence[tuple[int, int]],
) -> list[tuple[int, dict[Bit, Bit]]]:
    """The wires from x along a row, and each stop's nets. A stop is a place and a block's width."""
    nets, found = [feed.net("row", row) for feed in feeds], []
    for place, width in stops:
        west = min(floor.site(place).x, floor.after(place).x)
        wired = {}
        for number, feed in enumerate(feeds):
            y = floor.y(row) + rise + grid.y(feed.line)
            cell.wire(nets[number], feed.metal, (x, y), (west, y))
            wired[feed.port("in")], nets[number] = nets[number], feed.net("past", place)
            wired |= {feed.port("on"): nets[number], feed.port("tap"): feed.net("tap", place)}
        found.append((place, wired))
        x = west + width
    return found
