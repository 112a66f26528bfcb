"""The resistance and capacitance of a layout's wires.

Each edge of a wire has the capacitance that the technology gives for the distance to the next wire
of its cell. Coupling is counted as if that neighbour stood still.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from diogenes.common.arrays import Ints, ints
from diogenes.layout.geometry import Placement
from diogenes.layout.model import Layout, LayoutCell, Wire
from diogenes.layout.technology import NM_PER_UM, Metal, Technology
from diogenes.liberty.table import Floats
from diogenes.timing.netlist import Block, FlatNetlist, Numbering, is_pe
from diogenes.timing.parasitics import Parasitics

PER_KILO = 1e-3  # from ohms to kΩ, and from fF to pF
_SAMPLE_STEP, _MOST_SAMPLES = 500, 500_000  # along the wires of a metal, in nm
_Place = tuple[int, ...]
"""A metal and a point."""


class _Pieces(NamedTuple):
    """A cell's wires and vias, each between two `ends`, and its `landings` for some `pins`."""

    ends: Ints
    resistances: Floats
    capacitances: Floats
    landings: Ints
    pins: Ints
    contacts: Floats


def extract(
    layout: Layout, netlist: FlatNetlist, drivers: Ints, technology: Technology
) -> Parasitics:
    """`technology` has the figures of the layers."""
    pieces: dict[str, _Pieces] = {}
    keys, pins, placed = [], [], []
    top = layout.cells[netlist.top.name]
    for path, cell, at in _placed_blocks(layout, netlist, top, "", Placement(0, 0)):
        block = netlist.blocks[path]
        if cell.name not in pieces:
            pieces[cell.name] = _pieces(layout, cell, block.numbering, technology)
        placed.append(own := pieces[cell.name])
        keys.append((_keys(own.ends, at).ravel(), _keys(own.landings, at)))
        pins.append(own.pins + block.first_pin)
    ports = list(_boundary_places(layout, top, netlist.blocks[""]))
    port_keys = _keys(ints([place for _, place in ports]).reshape(-1, 3), Placement(0, 0))
    pins.append(ints([pin for pin, _ in ports]))

    wired = np.concatenate([ends for ends, _ in keys])
    every = np.concatenate([wired, *(landings for _, landings in keys), port_keys])
    nodes = np.unique(every, return_inverse=True)[1] + len(netlist.pin_nets)
    wires = nodes[: len(wired)].reshape(-1, 2)
    ends = np.concatenate((wires, np.stack((np.concatenate(pins), nodes[len(wired) :]), 1)))
    resistances = [
        *(p.resistances for p in placed),
        *(p.contacts for p in placed),
        np.zeros(len(ports)),
    ]
    halves = np.repeat(np.concatenate([own.capacitances for own in placed]) / 2, 2)
    loads = np.bincount(wires.ravel(), halves, nodes.max() + 1).astype(float)
    whole = Parasitics.rooted(netlist, drivers, ends, np.concatenate(resistances), loads)
    return whole.reduced(len(netlist.pin_nets))


def _boundary_places(layout: Layout, top: LayoutCell, block: Block) -> Iterator[tuple[int, _Place]]:
    """Where the ports are. A PE's pin is at the nearest place where its net leaves another cell."""
    numbering = block.numbering
    for pin in top.pins:
        if (net := numbering.nets.get(pin.net, numbering.port_count)) < numbering.port_count:
            yield net, (pin.metal, *pin.point)
    seats = {placed.name: placed.at for placed in top.placed if is_pe(placed.name or "")}
    places: dict[int | None, list[_Place]] = defaultdict(list)
    for cell, at, name in top.placed if seats else ():
        for pin in layout.cells[cell].pins if name and name in numbering.inner else ():
            places[numbering.net_on(name or "", pin.net)].append((pin.metal, *at.point(*pin.point)))
    by_net = {net: ints(found) for net, found in places.items()}
    for (instance, _), number in numbering.pins.items():
        if instance in seats and (found := by_net.get(numbering.pin_nets[number])) is not None:
            box = seats[instance].box(layout.cells[f"{layout.name}_pe"].box)
            ways = abs(found[:, 1:] - found[:, 1:].clip(box[:2], box[2:])).sum(1)
            yield block.first_pin + number, tuple(found[ways.argmin()])


def _placed_blocks(
    layout: Layout, netlist: FlatNetlist, cell: LayoutCell, path: str, at: Placement
) -> Iterator[tuple[str, LayoutCell, Placement]]:
    yield path, cell, at
    for placed in cell.placed:
        if placed.name and (inner := f"{path}{placed.name}/") in netlist.blocks:
            x, y, mirror_x, mirror_y = placed.at
            there = Placement(*at.point(x, y), at.mirror_x ^ mirror_x, at.mirror_y ^ mirror_y)
            yield from _placed_blocks(layout, netlist, layout.cells[placed.cell], inner, there)


def _keys(places: Ints, at: Placement) -> Ints:
    """One number for each place. Coordinates repeat after half a metre."""
    x = at.x + places[..., 1] * (-1 if at.mirror_x else 1)
    y = at.y + places[..., 2] * (-1 if at.mirror_y else 1)
    return places[..., 0] << 58 | x % (1 << 29) << 29 | y % (1 << 29)


def _pieces(
    layout: Layout, cell: LayoutCell, numbering: Numbering, technology: Technology
) -> _Pieces:
    routes = [route for net, route in cell.routes.items() if net not in technology.supplies]
    rails = [cell.routes[net] for net in technology.supplies if net in cell.routes]
    wires = [wire for route in routes + rails for wire in route.wires]
    resistances, capacitances = wire_parasitics(wires, technology)
    signals = sum(len(route.wires) for route in routes)
    cuts = [cut for route in routes for cut in route.cuts]
    vias = ints([(c.lower, *c.point, c.lower + 1, *c.point) for c in cuts]).reshape(-1, 2, 3)
    landings = [landing for route in routes for landing in route.landings]
    contact = technology.cells.contact.resistance if technology.cells else 0
    via_resistances = np.array([via.resistance for via in technology.vias])[vias[:, 0, 0]]
    return _Pieces(
        ends=np.concatenate((_ends(wires[:signals]), vias)),
        resistances=np.append(resistances[:signals], via_resistances) * PER_KILO,
        capacitances=np.append(capacitances[:signals], np.zeros(len(cuts))) * PER_KILO,
        landings=ints([(landing.metal, *landing.point) for landing in landings]).reshape(-1, 3),
        pins=ints([numbering.pins[landing.instance, landing.pin] for landing in landings]),
        contacts=np.array([contact * bool(landing.contact) for landing in landings]) * PER_KILO,
    )


def _ends(wires: Sequence[Wire]) -> Ints:
    return ints([(w.metal, *w.start, w.metal, *w.end) for w in wires]).reshape(-1, 2, 3)


def wire_parasitics(wires: Sequence[Wire], technology: Technology) -> tuple[Floats, Floats]:
    """The ohms and the fF of each wire, among the others."""
    ends, widths = _ends(wires), ints([wire.width for wire in wires])
    lengths = abs(ends[:, 1] - ends[:, 0]).sum(1) / NM_PER_UM
    resistances, capacitances = np.zeros((2, len(wires)))
    for number, metal in enumerate(technology.metals):
        on = ends[:, 0, 0] == number
        edges = _edge_capacitances(ends[on, :, 1:], widths[on], metal)
        capacitances[on] = lengths[on] * (metal.area_capacitance * widths[on] / NM_PER_UM + edges)
        resistances[on] = metal.resistance * lengths[on] * NM_PER_UM / widths[on]
    return resistances, capacitances


def _edge_capacitances(ends: Ints, widths: Ints, metal: Metal) -> Floats:
    """Of both edges of each wire. Neighbours are found on cuts across the wires at even steps."""
    spacings, values = zip(*sorted(metal.edge_capacitance.items()), strict=True)
    alone = values[-1]
    means = np.full(len(ends), 2 * alone)
    for along in range(2):
        lows, highs = ends[:, :, along].min(1), ends[:, :, along].max(1)
        step = max(_SAMPLE_STEP, (highs - lows).sum() // _MOST_SAMPLES)
        counts = highs // step - lows // step
        wires = np.repeat(np.arange(len(ends)), counts)
        cuts = np.arange(len(wires)) - (np.cumsum(counts) - counts - lows // step)[wires]
        order = np.lexsort((ends[wires, 0, 1 - along], cuts))
        wires, beside = wires[order], np.diff(cuts[order]) == 0
        lower, upper = wires[:-1][beside], wires[1:][beside]
        pitches = ends[upper, 0, 1 - along] - ends[lower, 0, 1 - along]
        gaps = (pitches - (widths[lower] + widths[upper]) / 2) / NM_PER_UM
        extra = np.interp(gaps, spacings, values) - alone
        for wire in (lower, upper):
            means += np.bincount(wire, extra, len(ends)) / np.maximum(counts, 1)
    return means
