"""The blocks of the fabric in cells: the switch, and those that are sized by it."""

from dataclasses import dataclass
from itertools import count, pairwise
from typing import NamedTuple

from diogenes.common.limits import MAX_LAYOUT_GATES, check_layout_size
from diogenes.fabric.model import Fabric
from diogenes.layout.antenna import Lead, lead_of
from diogenes.layout.assembly import pin_of
from diogenes.layout.cells import comb, ends
from diogenes.layout.cells.fitting import first_fit
from diogenes.layout.cells.gates import Gates
from diogenes.layout.cells.library import Library
from diogenes.layout.cells.mapping import Loads, map_switch, sites_of
from diogenes.layout.grid import Frame
from diogenes.layout.model import LayoutCell, Outline
from diogenes.layout.pe import PeShape
from diogenes.layout.ports import PIN_LEAD, Track, edge_port, on_lines, track_ports
from diogenes.layout.shape import (
    Demand,
    bundle_tracks,
    riser_bits,
    riser_columns,
    riser_room,
    wires_across,
)
from diogenes.layout.site import LaidSwitch, relay_places
from diogenes.layout.snake import close_pitch
from diogenes.layout.technology import CROSS, HIGH, LOW
from diogenes.rtl.structure import CONTROL_PINS

_SCAN = Track(("cfg_in", 0), ("cfg_out", 0), True)
_TURN_SHARE, _OVERLOAD = 0.65, 1.3  # of the reach: a turn without relays, and it with its link
_RISE_SLACK, _END_ROOM = 1.25, 60_000


class Spans(NamedTuple):
    """The wires of a link: between drivers along a row, beside a row, and up to the next row.

    With a `rise` of 0, the turns have relays.
    """

    along: int
    beside: int
    rise: int

    def leads(self, rise: int | None = None) -> dict[int, Lead]:
        rise = self.rise if rise is None else rise
        # A turn cuts the low metal in two, but its high metal is one piece with the rest.
        low = max(self.along, self.beside + _END_ROOM)
        high = max(self.along + 2 * self.beside * bool(self.rise), 2 * self.beside + _END_ROOM)
        return {LOW: lead_of({LOW: low, CROSS: rise}), HIGH: lead_of({HIGH: high, CROSS: rise})}


def switch_demand(fabric: Fabric, pe: PeShape, library: Library) -> tuple[Gates, Demand, Spans]:
    """The switch's gates, sized for the pitch that they themselves lead to."""
    check_layout_size(fabric.multiplexers, MAX_LAYOUT_GATES, "multiplexers in a switch")
    grid, reach, tracks = library.grid, library.cells.reach, fabric.line_wires + 1
    rows = len(ends.boundary_bits(fabric)) // len(grid.low_tracks)
    pitch, height = pe.pitch, 0
    for _ in range(2):
        along = pitch // -(-pitch // reach)
        gates = map_switch(fabric, library, Loads(along, height // 2 + pe.furthest_pin))
        sites = sites_of(gates, library)
        demand = Demand(grid, tracks, wires_across(fabric), sites, pe.pitch, pe.height, rows)
        frame = demand.frame()
        pitch, height = max(pe.pitch, frame.width), frame.height
    rise, beside = round(_RISE_SLACK * (pe.height + height)), tracks * close_pitch(grid.technology)
    fits = rise + beside <= min(_TURN_SHARE * reach, _OVERLOAD * reach - along)
    return gates, demand, Spans(max(along, frame.width), beside, rise * fits)


def cell_switch(fabric: Fabric, pe: PeShape, library: Library) -> tuple[LaidSwitch, Spans]:
    from diogenes.layout.cells.block import Job, place_and_route

    gates, demand, spans = switch_demand(fabric, pe, library)
    grid = library.grid

    def attempt(frame: Frame) -> tuple[LaidSwitch, Spans]:
        tracks = on_lines([_SCAN, *bundle_tracks(fabric)], frame)
        room = riser_room(fabric, frame, pe.width)
        pitch = max(pe.pitch, frame.width)
        stops = [0, *relay_places(frame, pitch), pitch]
        longest = spans._replace(along=max(b - a for a, b in pairwise(stops)))
        leads = longest.leads()
        ports = [port for track in tracks for port in track_ports(frame, track, leads[track.metal])]
        for bit, column in riser_columns(fabric, room).items():
            port = edge_port(frame, bit, "top", column, lead=PIN_LEAD if bit[0] == "tx" else None)
            ports.append(port._replace(slides=True))
        for number, pin in enumerate(CONTROL_PINS):
            column = comb.feed_column(grid, number)
            ports.append(edge_port(frame, (pin, 0), "bottom", column, lead=lead_of({})))
        cell = place_and_route(Job(gates, frame, ports, spare_columns=room), library)
        risers = {bit: pin_of(cell, bit).point[0] // grid.column for bit in riser_bits(fabric)}
        cell.outlines.append(Outline(grid.technology.outlines.switch, frame.box))
        return LaidSwitch(cell, frame, cell.module or gates.module, tracks, risers), longest

    return first_fit(gates.name, demand.frames(), attempt)


@dataclass(frozen=True)
class Fittings:
    """`ribs` are those of a plain and of a mirrored row. Either relay may be needless."""

    ribs: list[LayoutCell]
    trunk: LayoutCell
    entry: LayoutCell
    terminus: LayoutCell
    span_relay: LayoutCell | None
    turn_relay: LayoutCell | None

    @property
    def cells(self) -> list[LayoutCell]:
        others = self.trunk, self.entry, self.terminus, self.span_relay, self.turn_relay
        return [*self.ribs, *filter(None, others)]


def fittings(
    fabric: Fabric, switch: LaidSwitch, spans: Spans, pitch: int, rise: int, library: Library
) -> Fittings:
    """`rise` is the height of a row."""
    from diogenes.layout.cells.block import Job, place_and_route

    name, grid, rows, tracks = fabric.name, library.grid, switch.frame.rows, switch.tracks
    feeds, leads = comb.control_feeds(grid), spans.leads()

    def rib(mirrored: bool) -> LayoutCell:
        gates = comb.rib_gates(f"{name}_rib{int(mirrored)}", feeds, pitch, library)
        frame = Frame(grid, 1, pitch // grid.column, flipped=True)
        ports = comb.rib_ports(frame, feeds, mirrored, pitch + spans.beside)
        # A rib cannot grow, so it is placed afresh instead.
        jobs = (Job(gates, frame, ports, strap_pairs=1, seed=seed) for seed in count())
        return first_fit(gates.name, jobs, lambda job: place_and_route(job, library))

    span_relay = turn_relay = None
    if relay_places(switch.frame, pitch):
        span_relay = ends.relay(f"{name}_relay", tracks, rows, spans.along, leads, library)
    if rise > spans.rise:
        length = max(spans.along, rise + spans.beside)
        turn_relay = ends.relay(
            f"{name}_turn_relay", tracks, rows, length, spans.leads(rise), library
        )
    first = spans.along + spans.beside, rise
    return Fittings(
        [rib(False), rib(True)],
        comb.trunk(f"{name}_trunk", feeds, Frame(grid, 1, 0, flipped=True), pitch, rise, library),
        ends.entry(fabric, tracks, feeds, rows, (pitch, rise), leads, library),
        ends.terminus(name, tracks, rows, first, leads, library),
        span_relay,
        turn_relay,
    )
