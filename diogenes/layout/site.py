"""One site of the fabric: its switch, the wires on to the next site, and those up to the PE."""

from collections.abc import Sequence
from dataclasses import dataclass

from diogenes.layout.assembly import Assembly
from diogenes.layout.crossing import Crossing
from diogenes.layout.geometry import Box, Placement, Point
from diogenes.layout.grid import Frame, Grid
from diogenes.layout.model import LayoutCell, Patch, PinShape
from diogenes.layout.ports import Track
from diogenes.layout.power import stripe_heights
from diogenes.layout.technology import CROSS, HIGH, LOW, RISER
from diogenes.rtl.modules import Bit, Module


@dataclass(frozen=True)
class LaidSwitch:
    """`ports` has those of its module. `risers` gives the column of each at the top.

    A sliced switch is made of `blocks`.
    """

    cell: LayoutCell
    frame: Frame
    ports: Module
    tracks: Sequence[Track]
    risers: dict[Bit, int]
    pitch: int
    crossing: Crossing | None
    blocks: Sequence[LayoutCell] = ()

    @property
    def stripes(self) -> list[tuple[str, int]]:
        """The supply and the height of each that feeds it."""
        crossing, height = self.crossing, self.frame.height
        every = stripe_heights(self.frame.grid.technology, 0, height)
        return [(net, y) for net, y in every if not crossing or crossing.allows_stripe(y - height)]

    def pe_seat(self, y: int) -> Placement:
        """Where a PE stands that is crossed, from the site's west side at this height."""
        assert self.crossing
        seat = self.crossing.seat
        return seat._replace(x=seat.x + self.frame.width, y=seat.y + self.frame.height - y)

    def crossing_wires(self, y: int) -> list[Patch]:
        """The metal between this switch and the next, measured from this height."""
        grid, found = self.frame.grid, []
        for track in self.tracks:
            for metal, start, end in self.stretches(track, self.frame.width, self.pitch):
                box = Box.between(*((x, grid.y(track.line) - y) for x in (start, end)))
                found.append(Patch(metal, box.grown(grid.technology.pad(metal)[0] // 2)))
        return found

    def stretches(self, track: Track, start: int, end: int) -> list[tuple[int, int, int]]:
        """The metal and the ends of each wire that takes a track from one block to the next."""
        if not self.crossing or self.crossing.metal(track, self.frame) != RISER:
            return [(track.metal, start, end)]
        up, down = start + 2 * self.frame.grid.column, end - 2 * self.frame.grid.column
        return [(HIGH, start, up), (RISER, up, down), (HIGH, down, end)]


def stub(name: str, metal: int, start: Point, way: Point, grid: Grid) -> PinShape:
    """A pin that reaches a little `way` from its start: (0, 1) is upwards."""
    half, length = grid.technology.wire_width(metal) // 2, 2 * grid.column
    (x, y), (dx, dy) = start, way
    corner = x + dx * length + dy * half, y + dy * length + dx * half
    return PinShape(name, metal, Box.between((x - dy * half, y - dx * half), corner), start)


def relay_places(frame: Frame, pitch: int) -> list[int]:
    """The x of each relay between two switches. They divide the pitch evenly."""
    grid, cells = frame.grid, frame.grid.technology.cells
    spans = -(-pitch // cells.reach) if cells else 1
    places = [grid.even(pitch * n / spans / grid.column) * grid.column for n in range(1, spans)]
    return [x for x in places if x >= frame.width + grid.gap]


def draw_site(
    name: str, switch: LaidSwitch, riser_top: int, has_dock: bool, relay: LayoutCell | None = None
) -> LayoutCell:
    """The risers end under a dock, or else over the pins of the PE."""
    frame, ports, grid, pitch = switch.frame, switch.ports, switch.frame.grid, switch.pitch
    site = Assembly(name, Box(0, 0, pitch, riser_top), grid.technology, ports.inputs, ports.outputs)
    blocks = [(0, switch.cell)]
    blocks += [(x, relay) for x in relay_places(frame, pitch)] if relay else []
    nets = {(port, bit): (port, bit) for port, width in ports.ports.items() for bit in range(width)}
    for number, (x, block) in enumerate(blocks):
        is_last, end = number == len(blocks) - 1, [*(x for x, _ in blocks), pitch][number + 1]
        for track in switch.tracks:
            nets[track.west] = nets[track.east] if number else track.west
            nets[track.east] = (
                track.east if is_last else (f"{track.east[0]}_{number}", track.east[1])
            )
            stretches = switch.stretches(track, x + block.box.width, end) if track.east[0] else []
            for metal, *xs in stretches:
                site.wire(nets[track.east], metal, *((x, grid.y(track.line)) for x in xs))
            for _, joint, _ in stretches[1:]:
                site.via(nets[track.east], HIGH, RISER, (joint, grid.y(track.line)))
        site.put(block, Placement(x, 0), f"relay{number}" if number else "switch_i", nets)

    _draw_risers(site, switch, riser_top, has_dock)
    risers, east = (
        {ports.bit_name(bit) for bit in bits if bit[0]}
        for bits in (switch.risers, (t.east for t in switch.tracks))
    )
    for pin in switch.cell.pins:
        if pin.net not in risers and pin.net not in grid.technology.supplies:
            at = Placement(pitch - frame.width if pin.net in east else 0, 0)
            site.cell.pins.append(
                PinShape(pin.net, pin.metal, at.box(pin.box), at.point(*pin.point))
            )
    site.cell.pins += site.straps
    return site.finish()


def riser_pins(site: LayoutCell, switch: LaidSwitch) -> dict[Bit, PinShape]:
    by_name = {pin.net: pin for pin in site.pins}
    return {bit: by_name[switch.ports.bit_name(bit)] for bit in switch.risers}


def _draw_risers(site: Assembly, switch: LaidSwitch, top: int, has_dock: bool) -> None:
    frame, grid = switch.frame, switch.frame.grid
    for number, (bit, column) in enumerate(switch.risers.items()):
        x, name = grid.x(column), switch.ports.bit_name(bit)
        if switch.crossing and not has_dock:
            bend = x, grid.y(frame.lines + 1 + number)
            pin = stub(name, LOW, (switch.pe_seat(0).x, bend[1]), (1, 0), grid)
            site.via(bit, LOW, CROSS, bend)
            site.wire(bit, LOW, bend, pin.point)
        else:
            bend = x, top
            pin = stub(name, CROSS, bend, (0, -1 if has_dock else 1), grid)
        site.wire(bit, CROSS, (x, frame.height), bend)
        site.cell.pins.append(pin)
