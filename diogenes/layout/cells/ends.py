"""The small blocks along the line: relays, and those at its two ends."""

from collections.abc import Mapping, Sequence

from diogenes.fabric.model import Fabric
from diogenes.layout.antenna import Device
from diogenes.layout.cells.comb import Feed, add_branches, branch_ports, feed_column
from diogenes.layout.cells.fitting import fit_width
from diogenes.layout.cells.gates import Gates
from diogenes.layout.cells.library import Library
from diogenes.layout.grid import Frame
from diogenes.layout.model import LayoutCell, Lead
from diogenes.layout.ports import PIN_LEAD, Port, Track, boundary_lines, edge_port, track_ports
from diogenes.layout.technology import LOW, GateCell
from diogenes.rtl.modules import ZERO, Bit
from diogenes.rtl.structure import idle_host_bits, line_ports, west_end

Leads = Mapping[int, Lead]
"""What comes before a track, by its metal."""
_PADDING = {"cfg_clk": 0, "cfg_rst_n": 2, "cfg_en": 2, "cfg_in": 1}
"""Delay cells, so that an input which changes with the clock's edge at the pins still holds."""
_PIN_LOAD, _RELAY_DENSITY = 40, 0.7


def _receiver(load: float, metal: int, leads: Leads, library: Library) -> GateCell:
    return library.receiver(load, [Device(metal, (0, 0), lead=leads[metal])])


def relay(
    name: str, tracks: Sequence[Track], rows: int, length: int, leads: Leads, library: Library
) -> LayoutCell:
    """A repeater on every track, for this length of wire."""
    gates = Gates(name, library.cells)
    buffers = {metal: _receiver(gates.load(length), metal, leads, library) for metal in leads}
    for track in tracks:
        for ports, (port, bit) in ((gates.inputs, track.enters), (gates.outputs, track.leaves)):
            ports[port] = max(ports.get(port, 0), bit + 1)
        gates.put(buffers[track.metal], track.enters, output=track.leaves)

    def both_ends(frame: Frame) -> list[Port]:
        return [port for t in tracks for port in track_ports(frame, t, leads[t.metal])]

    return fit_width(gates, Frame(library.grid, rows, 0), both_ends, library, _RELAY_DENSITY)


def end_port(bit: Bit) -> Bit:
    """What the block at an end of the line calls the port of the site that it meets."""
    return f"site_{bit[0]}_{bit[1]}", 0


def _add_port(ports: dict[str, int], bit: Bit) -> Bit:
    ports[end_port(bit)[0]] = 1
    return end_port(bit)


def boundary_bits(fabric: Fabric) -> list[Bit]:
    """The fabric's pins on its west side."""
    inputs, outputs = line_ports(fabric)
    words = [("host_tx", inputs.get("host_tx", 0)), ("host_rx", outputs.get("host_rx", 0))]
    return [
        *((pin, 0) for pin in _PADDING),
        *((word, n) for word, bits in words for n in range(bits)),
    ]


def entry(
    fabric: Fabric,
    tracks: Sequence[Track],
    feeds: Sequence[Feed],
    rows: int,
    spans: tuple[int, int],
    leads: Leads,
    library: Library,
) -> LayoutCell:
    """The west end: diodes, buffers and ties, and the root of the comb.

    It is as tall as a rib and a switch. `spans` are the wires that it drives, along and across.
    """
    gates, grid, pins = (
        Gates(f"{fabric.name}_west_end", library.cells),
        library.grid,
        boundary_bits(fabric),
    )
    for port, index in pins:
        (gates.outputs if port == "host_rx" else gates.inputs)[port] = index + 1
    for feed in feeds:
        add_branches(gates, feed, gates.delayed((feed.name, 0), _PADDING[feed.name]), *spans)
    outside = west_end(fabric) | {("cfg_in", 0): gates.delayed(("cfg_in", 0), _PADDING["cfg_in"])}
    met = [track for track in tracks if track.eastward or track.west in outside]
    for track in met:
        net = outside.get(track.west, ZERO)
        if not track.eastward:
            buffer = _receiver(_PIN_LOAD, track.metal, leads, library)
            gates.put(buffer, _add_port(gates.inputs, track.west), output=net)
        else:
            source = gates.constant(0) if net == ZERO else net
            gates.drive(
                source, gates.load(spans[0]), _add_port(gates.outputs, track.west), net != ZERO
            )
    for bit in idle_host_bits(fabric):
        gates.drive(gates.constant(0), _PIN_LOAD, bit)
    gates.buffer_fanout()

    def ports(frame: Frame) -> list[Port]:
        per_row = len(grid.tracks)
        facing = {outside.get(track.west, ZERO): track.line + per_row for track in met}
        facing |= {(feed.name, 0): feed.line for feed in feeds} | {("cfg_in", 0): per_row}
        found = branch_ports(frame, feeds)
        for bit, line in boundary_lines(frame, pins, facing).items():
            found.append(
                edge_port(frame, bit, "west", line, LOW, None if bit[0] == "host_rx" else PIN_LEAD)
            )
        for t in met:
            lead = None if t.eastward else leads[t.metal]
            found.append(
                edge_port(frame, end_port(t.west), "east", t.line + per_row, t.metal, lead)
            )
        return found

    frame = Frame(grid, rows + 1, feed_column(grid, len(feeds) + 1), flipped=True)
    return fit_width(gates, frame, ports, library)


def terminus(
    name: str,
    tracks: Sequence[Track],
    rows: int,
    spans: tuple[int, int],
    leads: Leads,
    library: Library,
) -> LayoutCell:
    """The east end: it ties the westward wires to 0, and sends the scan chain out at its top."""
    gates, grid = Gates(f"{name}_east_end", library.cells), library.grid
    met = [track for track in tracks if not track.eastward or track.east == ("cfg_out", 0)]
    gates.outputs["cfg_out"] = 1
    for track in met:
        if track.eastward:
            load = gates.load(spans[1]) + _PIN_LOAD
            gates.drive(_add_port(gates.inputs, track.east), load, ("cfg_out", 0), fast=True)
        else:
            gates.drive(
                gates.constant(0), gates.load(spans[0]), _add_port(gates.outputs, track.east)
            )
    gates.buffer_fanout()

    def ports(frame: Frame) -> list[Port]:
        found = [edge_port(frame, ("cfg_out", 0), "top", feed_column(grid, 0))]
        for t in met:
            lead = leads[t.metal] if t.eastward else None
            found.append(edge_port(frame, end_port(t.east), "west", t.line, t.metal, lead))
        return found

    return fit_width(gates, Frame(grid, rows, feed_column(grid, 2)), ports, library)
