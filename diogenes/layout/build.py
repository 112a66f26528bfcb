"""The stage from a circuit to its layout."""

import logging
from dataclasses import replace
from typing import NamedTuple

from diogenes.circuit.model import Circuit
from diogenes.common.errors import UnmetError
from diogenes.common.limits import MAX_LAYOUT_PINS, MAX_LISTED_WIRES, check_layout_size
from diogenes.layout.array import ArrayMaker
from diogenes.layout.assembly import Assembly
from diogenes.layout.cells.library import Library
from diogenes.layout.cells.parts import synthesise_parts
from diogenes.layout.cells.strip import SwitchPlan, cell_switch, fittings, plan_switch
from diogenes.layout.dock import DockMaker
from diogenes.layout.docking import Docking
from diogenes.layout.floor import Floor, check_reach
from diogenes.layout.floorplan import block_demand, block_switch
from diogenes.layout.geometry import Box, Placement
from diogenes.layout.grid import Grid
from diogenes.layout.imported import Macro, read_macro
from diogenes.layout.line import draw_line
from diogenes.layout.model import Layout, LayoutCell, Outline, Placed
from diogenes.layout.options import LayoutOptions
from diogenes.layout.pe_cells import SeatedPe, seat_in_dock, seat_on_risers
from diogenes.layout.plan import (
    Setting,
    areas_of,
    parts_length,
    plan_floor,
    setting_of,
    unfolded,
    without_dock,
)
from diogenes.layout.shape import riser_count
from diogenes.layout.site import LaidSwitch, draw_site
from diogenes.layout.snake import Snake
from diogenes.layout.technology import load_technology, technology_file

_log = logging.getLogger(__name__)
_MARGIN_ALLOWED, _DOCK_ALLOWED = 150_000, 100_000  # for a chain's wires, before these are known


class _Drawn(NamedTuple):
    cells: list[LayoutCell]
    floor: Floor
    pe: SeatedPe
    switch: LaidSwitch


def lay_out(circuit: Circuit, options: LayoutOptions) -> Layout:
    file, fabric = technology_file(options.technology), circuit.fabric
    grid = Grid.of(technology := load_technology(file))
    check_layout_size(fabric.sites * riser_count(fabric), MAX_LAYOUT_PINS, "pins in its GDS")
    macro = None
    if options.pe_macro:
        macro = read_macro(options.pe_macro, technology, f"{fabric.name}_macro_")
    setting = setting_of(circuit, options, macro.abstract if macro else None, grid)
    library = Library(technology, technology.cells, file) if technology.cells else None
    if library:
        check_layout_size(fabric.wires, MAX_LISTED_WIRES, "wires between its cells")
        cells, floor, seated, switch = _in_cells(setting, macro, options, library)
    else:
        cells, floor, seated, switch = _as_floorplan(setting, macro, options)
    _log.info("laid out %d rows of %d sites", floor.rows, floor.columns)
    crossing, die = switch.crossing, cells[-1].box
    over = sum(bool(crossing and crossing.metal(track, switch.frame)) for track in switch.tracks)
    areas = areas_of(floor, setting, over, die.width * die.height)
    by_name = {cell.name: cell for cell in (seated.outline, *cells)}
    return Layout(fabric.name, technology, file, by_name, floor, areas, library, macro, seated.leaf)


def _in_cells(
    setting: Setting, macro: Macro | None, options: LayoutOptions, library: Library
) -> _Drawn:
    fabric = setting.hookup.circuit.fabric
    plan = plan_switch(fabric, setting.pe, setting.crossing, library)
    if plan.demand.crossing:
        try:
            return _as_planned(setting, plan, macro, options, library)
        except UnmetError as error:
            _log.info("the bundles stay under the PE: %s", error)
            plan = plan_switch(fabric, setting.pe, None, library)
    return _as_planned(setting, plan, macro, options, library)


def _as_planned(
    setting: Setting,
    plan: SwitchPlan,
    macro: Macro | None,
    options: LayoutOptions,
    library: Library,
) -> _Drawn:
    hookup, pe, grid = setting.hookup, setting.pe, library.grid
    circuit, fabric, dock = hookup.circuit, hookup.circuit.fabric, None
    logic = synthesise_parts((*circuit.head, *circuit.site), library)
    switch, spans = cell_switch(fabric, plan, library)
    rows = without_dock(switch.frame, switch.pitch, pe, switch.crossing)
    if hookup.has_dock:
        turn = spans.beside + _MARGIN_ALLOWED, rows.row_height + _DOCK_ALLOWED
        dock = DockMaker(hookup, pe, switch, turn).in_cells(logic, library)
        rows = unfolded(switch.frame, switch.pitch, grid.row, dock.height)
    band = setting.band(rows)
    # The band's height depends on the fold, which depends on these blocks, so it is guessed.
    rise = plan_floor(rows, band, 0, (0, 0, 0), options).row_height
    parts = fittings(fabric, switch, spans, rise, library)
    snake = Snake(grid, switch.tracks, parts.turn_relay)
    ends = parts.entry.box.width, parts.trunk.box.width, parts.terminus.box.width
    floor = plan_floor(rows, band, snake.width, ends, options)
    check_reach(floor)
    site = draw_site(f"{fabric.name}_site", switch, floor.riser_top, bool(dock), parts.span_relay)
    line = draw_line(fabric, site, switch, snake, floor, parts)[-1]
    seated = (
        seat_in_dock(circuit, pe, dock, macro)
        if dock
        else seat_on_risers(circuit, pe, site, switch)
    )
    docking = Docking.of(band, dock, floor, library) if dock else None
    array = ArrayMaker(hookup, line, floor, seated, docking, logic, library)
    used = {placed.cell for cell in (site, line) for placed in cell.placed}
    cells = [cell for cell in (switch.cell, *parts.cells, site) if cell.name in used]
    return _Drawn([*switch.blocks, *cells, line, *array.cells], array.floor, seated, switch)


def _as_floorplan(setting: Setting, macro: Macro | None, options: LayoutOptions) -> _Drawn:
    """The head and the sites' other parts are outlines without wires, and the band is empty."""
    hookup, pe, grid = setting.hookup, setting.pe, setting.pe.grid
    circuit, fabric, dock = hookup.circuit, hookup.circuit.fabric, None
    switch = block_switch(fabric, block_demand(fabric, pe, setting.crossing))
    frame, pitch, crossing = switch.frame, switch.pitch, switch.crossing
    parts = parts_length(circuit.site, pitch, grid)
    rows = without_dock(frame, pitch, pe, crossing, parts)
    if macro:
        dock = DockMaker(hookup, pe, switch, (0, 0)).in_wires()
        heights = (grid.row, dock.height + parts) if crossing else (grid.gap + parts, dock.height)
        rows = unfolded(frame, pitch, *heights)
    snake = Snake(grid, [track for track in switch.tracks if track.west[0] and track.east[0]])
    floor = plan_floor(rows, setting.band(rows), snake.width, (0, 0, 0), options)
    check_reach(floor)
    site = draw_site(f"{fabric.name}_site", switch, floor.riser_top, bool(dock))
    cells = [switch.cell, site, *draw_line(fabric, site, switch, snake, floor, None)]

    floor = replace(floor, origin=parts_length(circuit.head, floor.height, grid))
    box, layers = Box(0, 0, floor.origin + floor.width, floor.height), grid.technology.outlines
    array = Assembly(f"{fabric.name}_array", box, grid.technology, {}, {})
    array.put(cells[-1], Placement(floor.origin, 0), "fabric_i", {})
    if circuit.head:
        array.cell.outlines += [
            Outline(layers.boundary, box),
            Outline(layers.switch, box._replace(right=floor.origin), "head"),
        ]
    extras = [dock.cell(False, False)] if dock else []
    if parts:
        bottom = (dock.height if dock else 0) if crossing else -parts
        body = Box(0, bottom, pitch - grid.gap, bottom + parts)
        extras.append(
            LayoutCell(f"{fabric.name}_parts", body, outlines=[Outline(layers.switch, body)])
        )
    for at in map(floor.site, range(floor.sites)):
        array.cell.placed += [
            Placed(cell.name, at._replace(y=at.y + floor.riser_top)) for cell in extras
        ]
    seated = (
        seat_in_dock(circuit, pe, dock, macro)
        if dock
        else seat_on_risers(circuit, pe, site, switch)
    )
    seated.place(array, floor, hookup)
    return _Drawn([*cells, *extras, array.finish()], floor, seated, switch)
