"""Nets that every site reads: a trunk up the west side, and a repeater at each place of a row.

trunk -> o -> o -> o     They run from the west in every row, mirrored or not, so neighbours in
  ^                      the line are one repeater apart. A clock has the strongest repeaters.
trunk -> o -> o -> o     What follows it therefore arrives a little later everywhere.
"""

from collections.abc import Sequence
from typing import NamedTuple

from diogenes.layout.antenna import lead_of
from diogenes.layout.cells.fitting import fit_width
from diogenes.layout.cells.gates import Gates
from diogenes.layout.cells.library import Library
from diogenes.layout.grid import Frame, Grid
from diogenes.layout.model import LayoutCell, Lead
from diogenes.layout.ports import Port, Track, edge_port, track_ports
from diogenes.layout.power import least_rows, strap_margin
from diogenes.layout.technology import CROSS, HIGH, LOW
from diogenes.rtl.modules import Bit

SCAN = Track(("cfg_in", 0), ("cfg_out", 0), True)
_TAP_LOAD, _REPEATER_INPUTS = 20, 4


class Feed(NamedTuple):
    """One such net, and the track that it has in a row."""

    name: str
    is_clock: bool
    metal: int = LOW
    line: int = 0

    def port(self, kind: str) -> Bit:
        """`in`, `on` to the next repeater, `row` from a trunk into its row, or a site's `tap`."""
        return f"{self.name}_{kind}", 0

    def net(self, kind: str, place: int) -> Bit:
        return f"{self.name}_{kind}{place}", 0

    def track(self, mirrored: bool) -> Track:
        ends = self.port("in"), self.port("on")
        return Track(*(ends[::-1] if mirrored else ends), not mirrored, self.metal, self.line)


def feed_column(grid: Grid, number: int) -> int:
    """Where a feed crosses the top or bottom of a block."""
    return strap_margin(grid) + 2 * number


def add_repeater(gates: Gates, feed: Feed, source: Bit, kind: str, length: int) -> None:
    gates.outputs[feed.port(kind)[0]] = 1
    if feed.is_clock or not gates.cells.fast:
        gates.put(gates.cells.clock_buffer, source, output=feed.port(kind))
    else:
        gates.drive(source, gates.load(length) + _REPEATER_INPUTS, feed.port(kind))


def control_feeds(grid: Grid) -> list[Feed]:
    """The fabric's, on the tracks of its ribs."""
    clock = Feed("cfg_clk", True, HIGH, grid.high_tracks[-1])
    ends = zip(("cfg_rst_n", "cfg_en"), (grid.low_tracks[0], grid.low_tracks[-1]), strict=True)
    return [clock, *(Feed(name, False, LOW, line) for name, line in ends)]


def control_ports(frame: Frame) -> list[Port]:
    """Where a switch takes them from its rib."""
    return [
        edge_port(frame, (feed.name, 0), "bottom", feed_column(frame.grid, n), lead=lead_of({}))
        for n, feed in enumerate(control_feeds(frame.grid))
    ]


def rib_gates(name: str, feeds: Sequence[Feed], pitch: int, library: Library) -> Gates:
    gates = Gates(name, library.cells)
    for feed in feeds:
        gates.inputs[feed.port("in")[0]] = gates.outputs[feed.port("tap")[0]] = 1
        add_repeater(gates, feed, feed.port("in"), "on", pitch)
        gates.drive(feed.port("in"), _TAP_LOAD, feed.port("tap"))
    return gates


def rib_ports(frame: Frame, feeds: Sequence[Feed], mirrored: bool, lead: int) -> list[Port]:
    """A rib is one row of cells under a switch, which it serves through its top."""
    ports = []
    for number, feed in enumerate(feeds):
        ports += track_ports(frame, feed.track(mirrored), lead_of({feed.metal: lead}))
        ports.append(edge_port(frame, feed.port("tap"), "top", feed_column(frame.grid, number)))
    return ports


def passing(
    name: str, feeds: Sequence[Feed], frame: Frame, length: int, library: Library
) -> LayoutCell:
    """Repeaters for an empty place."""
    gates = Gates(name, library.cells)
    for feed in feeds:
        gates.inputs[feed.port("in")[0]] = 1
        add_repeater(gates, feed, feed.port("in"), "on", length)

    def ports(frame: Frame) -> list[Port]:
        return [
            p for f in feeds for p in track_ports(frame, f.track(False), lead_of({f.metal: length}))
        ]

    return fit_width(gates, frame, ports, library)


def add_branches(gates: Gates, feed: Feed, source: Bit, pitch: int, rise: int) -> None:
    add_repeater(gates, feed, source, "row", pitch)
    add_repeater(gates, feed, source, "on", rise)


def branch_ports(frame: Frame, feeds: Sequence[Feed]) -> list[Port]:
    ports = []
    for number, feed in enumerate(feeds):
        ports.append(edge_port(frame, feed.port("row"), "east", feed.line, feed.metal))
        ports.append(edge_port(frame, feed.port("on"), "top", feed_column(frame.grid, number)))
    return ports


def trunk(
    name: str,
    feeds: Sequence[Feed],
    frame: Frame,
    pitch: int,
    rise: int,
    library: Library,
    first: bool = False,
) -> LayoutCell:
    """It serves one row. It is fed from below, or in the `first` row from the west."""
    gates, grid = Gates(name, library.cells), library.grid
    for feed in feeds:
        gates.inputs[feed.port("in")[0]] = 1
        add_branches(gates, feed, feed.port("in"), pitch, rise)

    def entering(frame: Frame, number: int, feed: Feed) -> Port:
        lead: Lead = lead_of({feed.metal: pitch} if first else {CROSS: rise})
        if first:
            return edge_port(frame, feed.port("in"), "west", feed.line, feed.metal, lead)
        return edge_port(frame, feed.port("in"), "bottom", feed_column(grid, number), lead=lead)

    def ports(frame: Frame) -> list[Port]:
        return [*(entering(frame, *feed) for feed in enumerate(feeds)), *branch_ports(frame, feeds)]

    rows, columns = (
        max(frame.rows, least_rows(grid) + frame.flipped),
        feed_column(grid, len(feeds) + 1),
    )
    return fit_width(
        gates, Frame(grid, rows, columns, frame.flipped), ports, library, strap_pairs=1
    )
