"""One site of the fabric: its switch, the wires on to the next site, and those up to the PE."""

from collections.abc import Sequence
from dataclasses import dataclass

from diogenes.layout.assembly import Assembly
from diogenes.layout.geometry import Box, Placement
from diogenes.layout.grid import Frame, Grid
from diogenes.layout.model import LayoutCell, PinShape
from diogenes.layout.ports import Track
from diogenes.layout.technology import CROSS
from diogenes.rtl.modules import Bit, Module


@dataclass(frozen=True)
class LaidSwitch:
    """`ports` has those of its module. `risers` gives the column of each at the top."""

    cell: LayoutCell
    frame: Frame
    ports: Module
    tracks: Sequence[Track]
    risers: dict[Bit, int]


def riser_pin(name: str, x: int, y: int, grid: Grid, upwards: bool = False) -> PinShape:
    """It ends at this y, where the fabric meets the PE."""
    half, length = grid.technology.wire_width(CROSS) // 2, 2 * grid.column
    bottom = y if upwards else y - length
    return PinShape(name, CROSS, Box(x - half, bottom, x + half, bottom + length), (x, y))


def relay_places(frame: Frame, pitch: int) -> list[int]:
    """The x of each relay between two switches. They divide the pitch evenly."""
    grid, cells = frame.grid, frame.grid.technology.cells
    spans = -(-pitch // cells.reach) if cells else 1
    places = [grid.even(pitch * n / spans / grid.column) * grid.column for n in range(1, spans)]
    return [x for x in places if x >= frame.width + grid.gap]


def draw_site(
    name: str, switch: LaidSwitch, pitch: int, riser_top: int, relay: LayoutCell | None = None
) -> LayoutCell:
    frame, ports, grid = switch.frame, switch.ports, switch.frame.grid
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
            if track.east[0]:
                y = grid.y(track.line)
                site.wire(nets[track.east], track.metal, (x + block.box.width, y), (end, y))
        site.put(block, Placement(x, 0), f"relay{number}" if number else "switch_i", nets)

    for bit, column in switch.risers.items():
        x = grid.x(column)
        site.wire(bit, CROSS, (x, frame.height), (x, riser_top))
        site.cell.pins.append(riser_pin(ports.bit_name(bit), x, riser_top, grid))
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
