"""Where a net leaves a block: at an edge, upwards, or into a pin of the PE."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, NamedTuple, TypeVar

from diogenes.layout.geometry import Box, Point
from diogenes.layout.grid import Frame, Grid, Node, NoRoomError
from diogenes.layout.model import Lead, PinShape
from diogenes.layout.power import stack_lines
from diogenes.layout.technology import CROSS, HIGH, LOW, RISER
from diogenes.rtl.modules import Bit

Item = TypeVar("Item")
Edge = Literal["west", "east", "bottom", "top"]
PIN_LEAD = Lead((400_000, 400_000, 200_000, 200_000), exposed=True)
"""What is allowed for at an input pin of the macro."""


class Port(NamedTuple):
    """The router reaches `node`, and a wire runs on by the `bends` to the pin at `point`.

    A pin of the PE has the areas of its `gate` and `diffusion`. The ports of a net that `slides`
    go to the column nearest to its cells, among those of all such ports and the spare ones.
    """

    net: Bit
    node: Node
    point: Point
    lead: Lead = Lead()
    bends: tuple[Point, ...] = ()
    slides: bool = False
    gate: float = 0
    diffusion: float = 0


class Track(NamedTuple):
    """A wire along the line, and a block's ports for it. It runs `eastward`, or else westward."""

    west: Bit
    east: Bit
    eastward: bool
    metal: int = LOW
    line: int = 0

    @property
    def enters(self) -> Bit:
        return self.west if self.eastward else self.east

    @property
    def leaves(self) -> Bit:
        return self.east if self.eastward else self.west


def edge_port(
    frame: Frame, net: Bit, edge: Edge, index: int, metal: int = CROSS, lead: Lead | None = None
) -> Port:
    """`index` is a line at the sides, and a column at the bottom and top."""
    grid = frame.grid
    if edge in ("west", "east"):
        node = Node(metal, index, 0 if edge == "west" else frame.columns - 1)
        point = 0 if edge == "west" else frame.width, grid.y(index)
    else:
        node = Node(metal, 0 if edge == "bottom" else frame.lines - 1, index)
        point = grid.x(index), 0 if edge == "bottom" else frame.height
    return Port(net, node, point, lead or Lead())


def track_ports(frame: Frame, track: Track, lead: Lead) -> list[Port]:
    """Both ends. `lead` is what comes before the one that enters."""
    west, east = (lead, None) if track.eastward else (None, lead)
    return [
        edge_port(frame, track.west, "west", track.line, track.metal, west),
        edge_port(frame, track.east, "east", track.line, track.metal, east),
    ]


def port_pin(port: Port, name: str, grid: Grid) -> PinShape:
    metal, half = port.node.metal, grid.technology.wire_width(port.node.metal) // 2
    stretch = Box.between((grid.point(port.node), *port.bends)[-1], port.point)
    if metal == RISER and not port.bends:
        return PinShape(name, metal, Box.around(*port.point, 2 * half, 6 * half), port.point)
    half = grid.technology.metals[metal].width // 2 if port.bends else half
    return PinShape(name, metal, stretch.grown(half), port.point)


def through_lines(frame: Frame, metals: Iterable[int] = (LOW, HIGH)) -> list[tuple[int, int]]:
    """The line and metal of each track that a port may use, from the bottom.

    In a row of cells the two middle tracks of the low metal are left to the cells' pins.
    """
    grid, per_row = frame.grid, len(frame.grid.tracks)
    low = sorted(grid.low_tracks, key=lambda track: abs(2 * grid.tracks[track] - grid.row))
    usable = {
        LOW: low[min(2, len(low) // 3) if grid.technology.cells else 0 :],
        HIGH: grid.high_tracks,
    }
    stacks = set(stack_lines(frame))
    return [
        (line, metal)
        for line in range(1, frame.rows * per_row - 1)
        for metal in metals
        if line % per_row in usable[metal] and not (metal == HIGH and line in stacks)
    ]


def lines_per_row(grid: Grid, metals: Iterable[int] = (LOW, HIGH)) -> float:
    """The mean number of those tracks."""
    return len(through_lines(Frame(grid, 10, 0), metals)) / 10


def evenly(items: Sequence[Item], count: int) -> list[Item]:
    """So many of the items, spread over all of them."""
    return [items[(2 * number + 1) * len(items) // (2 * count)] for number in range(count)]


def boundary_lines(frame: Frame, nets: Sequence[Bit], facing: Mapping[Bit, int]) -> dict[Bit, int]:
    """A line of the low metal for each pin: near the one that it is `facing`, or else anywhere."""
    grid, lines = frame.grid, {}
    free = [line for line in range(frame.lines) if line % len(grid.tracks) in grid.low_tracks]
    for net in sorted(facing.keys() & nets, key=lambda net: (facing[net], net)):
        lines[net] = min(free, key=lambda line: abs(line - facing[net]))
        free.remove(lines[net])
    others = [net for net in nets if net not in lines]
    return lines | dict(zip(others, evenly(free, len(others)), strict=True))


def on_lines(tracks: Sequence[Track], lines: Sequence[tuple[int, int]]) -> list[Track]:
    """The tracks, spread in this order over the lines, each of which has its metal."""
    if len(lines) < len(tracks):
        raise NoRoomError
    chosen = zip(tracks, evenly(lines, len(tracks)), strict=True)
    return [track._replace(line=line, metal=metal) for track, (line, metal) in chosen]
