"""From the pins of a macro onto the routing grid.

macro | pin ---+          A pin runs straight out, steps aside onto a track if it must,
      |        +---o      and runs on to a node at which a via is clear of that step.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from diogenes.common.errors import InputError
from diogenes.layout.geometry import Box, Placement, Point
from diogenes.layout.grid import Frame, Grid, Node
from diogenes.layout.model import Patch
from diogenes.layout.pe import EdgePin, PeShape
from diogenes.layout.ports import Port
from diogenes.layout.technology import HIGH, RISER, Technology
from diogenes.rtl.modules import ZERO

_OUTWARD = {"west": (0, -1), "east": (0, 1), "bottom": (1, -1), "top": (1, 1)}
"""The axis and the sign."""


def aligned_corner(pe: PeShape, at: Placement) -> Placement:
    """From here to the east, and away from its bottom edge, where most pins are on tracks."""
    grid, step, up = pe.grid, pe.grid.technology.grid, -1 if at.mirror_y else 1
    shifts: tuple[Counter[int], Counter[int]] = (Counter({0: 0}), Counter({0: 0}))
    for pin in pe.pins.values():
        x, y = at.point(*pin.box.centre)
        if _OUTWARD[pin.edge][0]:
            shifts[0][(grid.x(0) - x) % grid.column] += 1
        else:
            tracks = grid.high_tracks if pin.metal == HIGH else range(len(grid.tracks))
            shifts[1].update(up * (grid.tracks[n] - y) % grid.row for n in tracks)
    dx, dy = (min(counts, key=lambda shift: (-counts[shift], shift)) for counts in shifts)
    return at._replace(x=at.x + dx // step * step, y=at.y + up * (dy // step * step))


def obstacles(pe: PeShape, at: Placement) -> list[Patch]:
    """The whole macro on each metal that it uses. Wires may cross it on the others."""
    abstract, metals = pe.abstract, pe.grid.technology.metals[: RISER + 1]
    shapes = (
        [*abstract.obstacles, *(s for pin in abstract.pins.values() for s in pin)]
        if abstract
        else []
    )
    found = []
    for number, metal in enumerate(metals):
        used = [box for layer, box in shapes if layer == metal.name]
        if used or number < pe.metals:
            found.append(Patch(number, at.box(Box.spanning([pe.box, *used]))))
    return found


def escapes(
    pins: Mapping[str, EdgePin], pe: PeShape, at: Placement, frame: Frame
) -> dict[str, Port]:
    """A port for each pin, without its net."""
    technology, ports = frame.grid.technology, {}
    bodies = dict(obstacles(pe, at))
    choices = {
        name: list(_ways(pin, pe, at, bodies[pin.metal], frame)) for name, pin in pins.items()
    }
    taken = {name: _shapes(ways[0], frame.grid)[-1:] for name, ways in choices.items() if ways}
    for name, pin in sorted(pins.items(), key=lambda item: item[1]):
        spacing = technology.metals[pin.metal].spacing
        near = [
            box
            for other, boxes in taken.items()
            if other != name and pins[other].metal == pin.metal and pins[other].edge == pin.edge
            for box in boxes
        ]
        for port in choices[name]:
            shapes = _shapes(port, frame.grid)
            if not any(shape.near(box, spacing) for shape in shapes for box in near):
                ports[name], taken[name] = port, shapes
                break
        else:
            fix = "leave room for a wire and a via between pins, or put them on the default tracks"
            raise InputError(
                f"the pin {name!r} is too close to another",
                fix,
                pe.abstract.file if pe.abstract else None,
            )
    return ports


def _ways(pin: EdgePin, pe: PeShape, at: Placement, body: Box, frame: Frame) -> Iterator[Port]:
    """By the nearest track, and by the next nearest."""
    grid, technology, (axis, sign) = frame.grid, frame.grid.technology, _OUTWARD[pin.edge]
    sign *= -1 if axis and at.mirror_y else 1
    centre = [value // technology.grid * technology.grid for value in at.box(pin.box).centre]
    centre[axis] = at.box(pe.box)[axis + 1 + sign]
    step = body[axis + 1 + sign] + sign * _clearance(technology, pin.metal, body)
    least = step + sign * _clearance(technology, pin.metal, Box(0, 0, 0, 0))
    columns = {
        grid.x(c): c
        for c in range(1, frame.columns - 1)
        if pin.metal != RISER or c % grid.riser_step == 0
    }
    lines = {
        grid.y(line): line
        for line in range(frame.first_line + 1, frame.lines - 1)
        if pin.metal != HIGH or line % len(grid.tracks) in grid.high_tracks
    }
    outward, sideways = (lines, columns) if axis else (columns, lines)
    if not (beyond := [value for value in outward if sign * value >= sign * least]):
        return
    depth = min(beyond, key=lambda value: sign * value)

    def point(out: int, side: int) -> Point:
        return (side, out) if axis else (out, side)

    for side in sorted(sideways, key=lambda value: abs(value - centre[1 - axis]))[:2]:
        x, y = point(depth, side)
        bends = point(step, side), point(step, centre[1 - axis])
        yield Port(ZERO, Node(pin.metal, lines[y], columns[x]), (centre[0], centre[1]), bends=bends)


def _clearance(technology: Technology, metal: int, box: Box) -> int:
    return technology.snap(technology.spacing(metal, box) + max(technology.pad(metal)))


def _shapes(port: Port, grid: Grid) -> Sequence[Box]:
    """The pad at its node, and then its wires. The last is the one at the pin."""
    metal, start = port.node.metal, grid.point(port.node)
    across, along = grid.technology.pad(metal)
    half = grid.technology.metals[metal].width // 2
    wires = [Box.between(*ends).grown(half) for ends in pairwise((start, *port.bends, port.point))]
    return [Box.around(*start, *((across, along) if metal % 2 else (along, across))), *wires]
