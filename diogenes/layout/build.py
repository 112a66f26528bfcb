"""The stage from a circuit to its layout."""

import logging
from dataclasses import replace
from typing import NamedTuple

from diogenes.circuit.model import Circuit
from diogenes.common.limits import MAX_LAYOUT_PINS, MAX_LISTED_WIRES, check_layout_size
from diogenes.layout.array import ArrayMaker
from diogenes.layout.assembly import Assembly
from diogenes.layout.cells.library import Library
from diogenes.layout.cells.parts import synthesise_parts
from diogenes.layout.cells.strip import cell_switch, fittings
from diogenes.layout.dock import Dock, DockMaker
from diogenes.layout.docking import Docking
from diogenes.layout.floor import Floor, check_reach
from diogenes.layout.floorplan import block_switch
from diogenes.layout.geometry import Box, Placement
from diogenes.layout.grid import Grid
from diogenes.layout.hookup import Hookup
from diogenes.layout.imported import Macro, read_macro
from diogenes.layout.line import draw_line
from diogenes.layout.model import Layout, LayoutCell, Outline, Placed
from diogenes.layout.options import LayoutOptions
from diogenes.layout.pe import PeShape, with_macro_as_pe
from diogenes.layout.pe_cells import SeatedPe, outline_cell, pe_leaf
from diogenes.layout.plan import (
    areas_of,
    block_frame,
    macro_shape,
    outline_shape,
    parts_length,
    plan_floor,
    unfolded,
)
from diogenes.layout.shape import riser_count
from diogenes.layout.site import LaidSwitch, draw_site
from diogenes.layout.snake import Snake
from diogenes.layout.technology import NM_PER_UM, load_technology, technology_file

_log = logging.getLogger(__name__)
_MARGIN_ALLOWED, _DOCK_ALLOWED = 150_000, 100_000  # for a chain's wires, before these are known


class _Drawn(NamedTuple):
    cells: list[LayoutCell]
    floor: Floor
    pe: SeatedPe


def lay_out(circuit: Circuit, options: LayoutOptions) -> Layout:
    file, fabric = technology_file(options.technology), circuit.fabric
    grid = Grid.of(technology := load_technology(file))
    check_layout_size(
        fabric.sites * riser_count(fabric),
        MAX_LAYOUT_PINS,
        "pins in its GDS",
    )
    macro, size = None, options.pe_size
    if options.pe_macro:
        macro = read_macro(options.pe_macro, technology, f"{fabric.name}_macro_")
        circuit = with_macro_as_pe(circuit, macro.abstract)
        pe = macro_shape(macro.abstract, circuit, grid)
        size = pe.width / NM_PER_UM, pe.height / NM_PER_UM
    else:
        pe = outline_shape(size, circuit, grid)
    library = Library(technology, technology.cells, file) if technology.cells else None
    if library:
        check_layout_size(fabric.wires, MAX_LISTED_WIRES, "wires between its cells")
        cells, floor, seated = _in_cells(Hookup(circuit), pe, macro, options, library)
    else:
        cells, floor, seated = _as_floorplan(Hookup(circuit), pe, macro, options)
    _log.info("laid out %d rows of %d sites", floor.rows, floor.columns)
    areas = areas_of(floor, size[0] * size[1], cells[-1].box.width * cells[-1].box.height)
    by_name = {cell.name: cell for cell in (seated.outline, *cells)}
    return Layout(fabric.name, technology, file, by_name, floor, areas, library, macro, seated.leaf)


def _in_cells(
    hookup: Hookup, pe: PeShape, macro: Macro | None, options: LayoutOptions, library: Library
) -> _Drawn:
    circuit, fabric, grid = hookup.circuit, hookup.circuit.fabric, pe.grid
    logic = synthesise_parts((*circuit.head, *circuit.site), library)
    switch, spans = cell_switch(fabric, pe, library)
    pitch, pe, dock = max(pe.pitch, switch.frame.width), _over_risers(pe, switch), None
    if hookup.has_dock:
        turn = spans.beside + _MARGIN_ALLOWED, switch.frame.height + pe.height + _DOCK_ALLOWED
        dock = DockMaker(hookup, pe, switch, pitch, turn).in_cells(logic, library)
    under, above = (grid.row, dock.height) if dock else (grid.gap, pe.height)
    rows = unfolded(switch.frame, pitch, under, above)
    parts = fittings(fabric, switch, spans, pitch, rows.row_height, library)
    snake = Snake(grid, switch.tracks, parts.turn_relay)
    ends = parts.entry.box.width, parts.trunk.box.width, parts.terminus.box.width
    floor = plan_floor(fabric.sites, rows, snake.width, ends, grid, options)
    check_reach(floor)
    site = draw_site(f"{fabric.name}_site", switch, pitch, floor.riser_top, parts.span_relay)
    line = draw_line(fabric, site, switch, snake, floor, parts)[-1]
    seated = _seated(circuit, pe, switch, dock, macro)
    docking = Docking.of(hookup, dock, floor, library) if dock else None
    array = ArrayMaker(hookup, line, floor, seated, docking, logic, library)
    used = {placed.cell for cell in (site, line) for placed in cell.placed}
    cells = [cell for cell in (switch.cell, *parts.cells, site) if cell.name in used]
    return _Drawn([*cells, line, *array.cells], array.floor, seated)


def _as_floorplan(
    hookup: Hookup, pe: PeShape, macro: Macro | None, options: LayoutOptions
) -> _Drawn:
    """The head and the sites' other parts are outlines without wires."""
    circuit, fabric, grid = hookup.circuit, hookup.circuit.fabric, pe.grid
    switch = block_switch(fabric, block_frame(fabric, pe), pe.width)
    pitch, pe = max(pe.pitch, switch.frame.width + grid.gap), _over_risers(pe, switch)
    dock = DockMaker(hookup, pe, switch, pitch, (0, 0)).in_wires() if macro else None
    parts = parts_length(circuit.site, pitch, grid)
    rows = unfolded(switch.frame, pitch, grid.gap + parts, dock.height if dock else pe.height)
    snake = Snake(grid, [track for track in switch.tracks if track.west[0] and track.east[0]])
    floor = plan_floor(fabric.sites, rows, snake.width, (0, 0, 0), grid, options)
    check_reach(floor)
    site = draw_site(f"{fabric.name}_site", switch, pitch, floor.riser_top)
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
        body = Box(0, -parts, pitch - grid.gap, 0)
        extras.append(
            LayoutCell(f"{fabric.name}_parts", body, outlines=[Outline(layers.switch, body)])
        )
    for at in map(floor.site, range(floor.sites)):
        array.cell.placed += [
            Placed(cell.name, at._replace(y=at.y + floor.riser_top)) for cell in extras
        ]
    seated = _seated(circuit, pe, switch, dock, macro)
    seated.place(array, floor, hookup)
    return _Drawn([*cells, *extras, array.finish()], floor, seated)


def _over_risers(pe: PeShape, switch: LaidSwitch) -> PeShape:
    least = (max(switch.risers.values()) + 2) * pe.grid.column
    return pe if pe.abstract else replace(pe, width=max(pe.width, least))


def _seated(
    circuit: Circuit, pe: PeShape, switch: LaidSwitch, dock: Dock | None, macro: Macro | None
) -> SeatedPe:
    name = circuit.fabric.name
    if not (dock and circuit.pe):
        pins = {} if dock else {str(column): pe.grid.x(column) for column in switch.risers.values()}
        return SeatedPe(
            pe, outline_cell(name, pe, pins), dock.pe_at if dock else Placement(0, 0), None
        )
    pins = {} if macro else {pin: port.point[0] for pin, port in dock.pe_ports.items()}
    kind = macro.cell.name if macro else circuit.pe.module
    leaf = pe_leaf(circuit, kind, set(dock.pe_ports), pe.power.supplies)
    return SeatedPe(pe, outline_cell(name, pe, pins), dock.pe_at, leaf)
