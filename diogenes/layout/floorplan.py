"""A floorplan's switch, which is an outline with pins, and the ends of its line."""

from dataclasses import replace

from diogenes.circuit.model import Part
from diogenes.fabric.model import Fabric
from diogenes.layout.assembly import Assembly
from diogenes.layout.crossing import Crossing
from diogenes.layout.floor import Floor
from diogenes.layout.geometry import Placement
from diogenes.layout.model import LayoutCell, Outline
from diogenes.layout.pe import PeShape
from diogenes.layout.ports import Track, edge_port, on_lines, port_pin
from diogenes.layout.shape import (
    Demand,
    bundle_tracks,
    pays_to_cross,
    riser_columns,
    riser_room,
    wire_columns,
)
from diogenes.layout.site import LaidSwitch
from diogenes.layout.technology import CROSS, NM_PER_UM
from diogenes.rtl.modules import ZERO, Bit, Module
from diogenes.rtl.structure import (
    CONTROL_PINS,
    idle_host_bits,
    switch_ports,
    unread_host_bits,
    west_end,
)

_TIES = ("zero_west", 0), ("zero_east", 0)
_CONTROL = (
    Track(("cfg_in", 0), ("cfg_out", 0), True),
    *(Track((f"{pin}_out", 0), (pin, 0), False) for pin in CONTROL_PINS),
    Track(_TIES[0], ZERO, False),
    Track(ZERO, _TIES[1], True),
)
"""Each block passes the clock, reset and enable on, and has a 0 for the idle inputs at the ends."""
_GATES_PER_STORED_BIT, _CLOCKED_PART = 3, 120


def _unlinked_host_bits(fabric: Fabric) -> list[Bit]:
    return [*idle_host_bits(fabric), *unread_host_bits(fabric)]


def block_tracks(fabric: Fabric) -> list[Track]:
    """A bit of the host that no link uses has an empty track, for its pin."""
    spare = [Track(ZERO, ZERO, False)] * len(_unlinked_host_bits(fabric))
    return [*_CONTROL, *spare, *bundle_tracks(fabric)]


def track_count(fabric: Fabric) -> int:
    return len(_CONTROL) + len(_unlinked_host_bits(fabric)) + fabric.line_wires


def switch_gates(fabric: Fabric) -> int:
    """In multiplexers, with the flip-flops and the decoder."""
    return fabric.multiplexers + (_GATES_PER_STORED_BIT + len(fabric.roles)) * fabric.control_bits


def part_gates(parts: tuple[Part, ...]) -> int:
    """A guess without synthesis, in multiplexers: one for each bit of a pin, and some state."""
    clocked = sum(any(name.endswith(("clk", "tck")) for name in part.pins) for part in parts)
    bits = sum(len(pin.bits) for part in parts for pin in part.pins.values())
    return bits + _CLOCKED_PART * clocked


def block_demand(fabric: Fabric, pe: PeShape, crossing: Crossing | None) -> Demand:
    """Under the PE, or beside it if that makes the site smaller."""
    grid = pe.grid
    sites = switch_gates(fabric) * grid.technology.gate_area * NM_PER_UM**2 / grid.column / grid.row
    under = Demand(pe, None, track_count(fabric), wire_columns(fabric, False), sites)
    beside = replace(under, crossing=crossing, columns=wire_columns(fabric, True))
    return beside if crossing and pays_to_cross(under, beside) else under


def block_switch(fabric: Fabric, demand: Demand) -> LaidSwitch:
    frame = demand.frame()
    tracks = on_lines(block_tracks(fabric), demand.lines(frame))
    risers = riser_columns(fabric, riser_room(fabric, frame, demand.riser_reach(frame)))
    inputs, outputs = switch_ports(fabric)
    outputs |= {track.leaves[0]: 1 for track in _CONTROL}
    module = Module(f"{fabric.name}_switch", inputs, outputs, ())
    ports = [edge_port(frame, bit, "top", column) for bit, column in risers.items()]
    ports += [edge_port(frame, t.west, "west", t.line, t.metal) for t in tracks if t.west != ZERO]
    ports += [edge_port(frame, t.east, "east", t.line, t.metal) for t in tracks if t.east != ZERO]
    cell = LayoutCell(module.name, frame.box)
    cell.pins = [port_pin(port, module.bit_name(port.net), frame.grid) for port in ports]
    cell.outlines.append(Outline(frame.grid.technology.outlines.switch, frame.box, "switch"))
    pitch = max(demand.pitch(frame), frame.width + frame.grid.gap)
    return LaidSwitch(cell, frame, module, tracks, risers, pitch, demand.crossing)


def finish_ends(line: Assembly, fabric: Fabric, switch: LaidSwitch, floor: Floor) -> None:
    """Ports run out to the boundary, idle inputs are tied to 0, and idle outputs stop."""
    west: dict[Bit, Bit] = west_end(fabric) | {("cfg_in", 0): ("cfg_in", 0)}
    east = {(pin, 0): (pin, 0) for pin in (*CONTROL_PINS, "cfg_out")}
    first, grid, idle = floor.site(0), switch.frame.grid, iter(_unlinked_host_bits(fabric))
    ends = Placement(first.x, first.y, mirror_x=True), floor.after(fabric.sites - 1)
    for is_east, (at, pins, tie) in enumerate(zip(ends, (west, east), _TIES, strict=True)):
        boundary, tied = 0 if at.mirror_x else floor.width, []
        for track in switch.tracks:
            bit, y = track[is_east], grid.y(track.line)
            start, stub = at.point(0, y), at.point(grid.gap, y)
            if bit in pins:
                line.edge_pin(pins[bit], track.metal, start, (boundary, start[1]))
                continue
            if track.west == track.east and not is_east:
                line.edge_pin(unlinked := next(idle), track.metal, stub, (boundary, start[1]))
                if unlinked[0] == "host_tx":
                    continue
            elif bit == tie or (bit == track.enters and bit != ZERO):
                line.wire(tie, track.metal, start, stub)
            else:
                continue
            line.via(tie, track.metal, CROSS, stub)
            tied.append(stub)
        line.wire(tie, CROSS, min(tied), max(tied))
