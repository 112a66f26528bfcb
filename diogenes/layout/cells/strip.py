"""The blocks of the fabric in cells: the switch, and those that are sized by it."""

from dataclasses import dataclass
from itertools import count, pairwise
from typing import NamedTuple

from diogenes.common.limits import MAX_LAYOUT_GATES, check_layout_size
from diogenes.fabric.model import Fabric
from diogenes.layout.antenna import lead_of
from diogenes.layout.assembly import pin_of
from diogenes.layout.cells import comb, ends, slices
from diogenes.layout.cells.fitting import first_fit, grown_to_fit
from diogenes.layout.cells.library import Library
from diogenes.layout.cells.mapping import Loads, MappedSwitch, is_sliced, map_switch
from diogenes.layout.crossing import Crossing
from diogenes.layout.grid import Frame
from diogenes.layout.model import LayoutCell, Lead, Outline
from diogenes.layout.pe import PeShape
from diogenes.layout.ports import PIN_LEAD, edge_port, on_lines, track_ports
from diogenes.layout.shape import (
    Demand,
    bundle_tracks,
    pays_to_cross,
    riser_bits,
    riser_columns,
    riser_room,
    wire_columns,
)
from diogenes.layout.site import LaidSwitch, relay_places
from diogenes.layout.snake import close_pitch
from diogenes.layout.technology import CROSS, HIGH, LOW, RISER

_TURN_SHARE, _OVERLOAD = 0.65, 1.3  # of the reach: a turn without relays, and it with its link
_RISE_SLACK, _END_ROOM = 1.25, 60_000


class Spans(NamedTuple):
    """The wires of a link: between drivers along a row, beside a row, and up to the next row.

    With a `rise` of 0, the turns have relays. Those that are `bridged` cross on the riser metal.
    """

    along: int
    beside: int
    rise: int
    bridged: bool

    def leads(self, rise: int | None = None) -> dict[int, Lead]:
        rise = self.rise if rise is None else rise
        # A turn cuts the low metal in two, but its high metal is one piece with the rest.
        low = max(self.along, self.beside + _END_ROOM)
        high = max(self.along + 2 * self.beside * bool(self.rise), 2 * self.beside + _END_ROOM)
        upper = {HIGH: high, CROSS: rise, RISER: self.along * self.bridged}
        return {
            LOW: lead_of({LOW: low, CROSS: rise}),
            HIGH: lead_of(upper, RISER if self.bridged else HIGH),
        }


class SwitchPlan(NamedTuple):
    mapped: MappedSwitch
    demand: Demand
    spans: Spans


def plan_switch(
    fabric: Fabric, pe: PeShape, crossing: Crossing | None, library: Library
) -> SwitchPlan:
    """Under the PE, or beside it if that makes the site smaller."""
    widest = max(lane.area for lane in fabric.switch.lanes)
    check_layout_size(widest, MAX_LAYOUT_GATES, "multiplexers for each bit of a switch")
    under = _plan(fabric, pe, None, library)
    # All copies of a slice have the same tracks, wherever they lie.
    if not crossing or (is_sliced(fabric) and not crossing.is_even):
        return under
    beside = _plan(fabric, pe, crossing, library)
    return beside if pays_to_cross(under.demand, beside.demand) else under


def _plan(fabric: Fabric, pe: PeShape, crossing: Crossing | None, library: Library) -> SwitchPlan:
    """The switch's gates are sized for the pitch that they themselves lead to."""
    grid, reach, tracks = library.grid, library.cells.reach, fabric.line_wires + 1
    rows = len(ends.boundary_bits(fabric)) // len(grid.low_tracks)
    pitch, width, height = pe.pitch, 0, 0
    onward = pe.furthest_pin or (pe.width if crossing and not crossing.hook else 0)
    for _ in range(2):
        along = pitch if crossing else max(pitch // -(-pitch // reach), width)
        # Every slice must be able to drive the longest riser.
        riser = height if is_sliced(fabric) else height // 2
        mapped = map_switch(fabric, library, Loads(along, riser + onward))
        demand = Demand(
            pe, crossing, tracks, wire_columns(fabric, bool(crossing)), mapped.sites(library), rows
        )
        if mapped.slices:
            demand = slices.in_slices(demand, fabric, mapped)
        frame = demand.frame()
        pitch, width, height = demand.pitch(frame), frame.width, frame.height
    rise, beside = round(_RISE_SLACK * demand.height(frame)), tracks * close_pitch(grid.technology)
    fits = rise + beside <= min(_TURN_SHARE * reach, _OVERLOAD * reach - along)
    bridged = crossing is not None and RISER in crossing.metals.values()
    return SwitchPlan(mapped, demand, Spans(max(along, width), beside, rise * fits, bridged))


def cell_switch(fabric: Fabric, plan: SwitchPlan, library: Library) -> tuple[LaidSwitch, Spans]:
    mapped, demand, spans = plan

    def attempt(frame: Frame) -> tuple[LaidSwitch, Spans]:
        pitch = demand.pitch(frame)
        stops = [0, *([] if demand.crossing else relay_places(frame, pitch)), pitch]
        longest = spans._replace(along=max(b - a for a, b in pairwise(stops)))
        job = fabric, mapped, frame, demand, longest.leads(), library
        switch = slices.Slicer(*job).switch() if mapped.slices else _whole_switch(*job)
        switch.cell.outlines.append(Outline(library.technology.outlines.switch, switch.frame.box))
        return switch, longest

    return grown_to_fit(f"{fabric.name}_switch", demand.frame(), demand.grown, attempt)


def _whole_switch(
    fabric: Fabric,
    mapped: MappedSwitch,
    frame: Frame,
    demand: Demand,
    leads: ends.Leads,
    library: Library,
) -> LaidSwitch:
    from diogenes.layout.cells.block import Job, place_and_route

    tracks = on_lines([comb.SCAN, *bundle_tracks(fabric)], demand.lines(frame))
    room = riser_room(fabric, frame, demand.riser_reach(frame))
    ports = [port for track in tracks for port in track_ports(frame, track, leads[track.metal])]
    for bit, column in riser_columns(fabric, room).items():
        port = edge_port(frame, bit, "top", column, lead=PIN_LEAD if bit[0] == "tx" else None)
        ports.append(port._replace(slides=True))
    ports += comb.control_ports(frame)
    cell = place_and_route(Job(mapped.base, frame, ports, spare_columns=room), library)
    risers = {bit: pin_of(cell, bit).point[0] // frame.grid.column for bit in riser_bits(fabric)}
    module = cell.module or mapped.base.module
    return LaidSwitch(cell, frame, module, tracks, risers, demand.pitch(frame), demand.crossing)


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
    fabric: Fabric, switch: LaidSwitch, spans: Spans, rise: int, library: Library
) -> Fittings:
    """`rise` is the height of a row."""
    from diogenes.layout.cells.block import Job, place_and_route

    name, grid, rows, tracks = fabric.name, library.grid, switch.frame.rows, switch.tracks
    feeds, leads, pitch = comb.control_feeds(grid), spans.leads(), switch.pitch

    def rib(mirrored: bool) -> LayoutCell:
        gates = comb.rib_gates(f"{name}_rib{int(mirrored)}", feeds, pitch, library)
        frame = Frame(grid, 1, pitch // grid.column, flipped=True)
        ports = comb.rib_ports(frame, feeds, mirrored, pitch + spans.beside)
        # A rib cannot grow, so it is placed afresh instead.
        jobs = (Job(gates, frame, ports, strap_pairs=1, seed=seed) for seed in count())
        return first_fit(gates.name, jobs, lambda job: place_and_route(job, library))

    span_relay = turn_relay = None
    if relay_places(switch.frame, pitch) and not switch.crossing:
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
