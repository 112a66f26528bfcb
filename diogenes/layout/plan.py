"""What can be known of a layout without placing a cell: the PE's shape, the floor and the areas."""

import math
from dataclasses import replace
from typing import NamedTuple

from diogenes.circuit.model import Circuit, Part
from diogenes.layout.crossing import Crossing, crossing_of
from diogenes.layout.floor import Floor, fold
from diogenes.layout.floorplan import block_demand, part_gates, track_count
from diogenes.layout.grid import Frame, Grid
from diogenes.layout.head import least_head_rows
from diogenes.layout.hookup import Hookup
from diogenes.layout.imported import read_macro
from diogenes.layout.lef import Abstract
from diogenes.layout.model import Areas
from diogenes.layout.options import LayoutOptions
from diogenes.layout.outlets import Band
from diogenes.layout.pe import PeShape, edge_pin, macro_pins, with_macro_as_pe
from diogenes.layout.pe_power import macro_power
from diogenes.layout.ports import lines_per_row
from diogenes.layout.power import strap_margin
from diogenes.layout.shape import DENSITY, riser_count
from diogenes.layout.snake import close_pitch
from diogenes.layout.technology import NM_PER_UM, load_technology, technology_file

_LEAST_PE_COLUMNS, _END_COLUMNS = 8, 60


class Setting(NamedTuple):
    """The circuit with any macro as its PE, and that PE's shape and area in µm²."""

    hookup: Hookup
    pe: PeShape
    pe_area: float

    @property
    def has_dock(self) -> bool:
        """A floorplan has one only to wire a macro."""
        return self.hookup.has_dock if self.pe.grid.technology.cells else bool(self.pe.abstract)

    @property
    def crossing(self) -> Crossing | None:
        """Beside a switch, the dock's outlets rise from its top and need no room at the PE."""
        risers = riser_count(self.hookup.circuit.fabric)
        return crossing_of(replace(self.pe, outlets=0), risers, self.has_dock)

    def band(self, rows: Floor) -> Band:
        """Outlets may go west if the head can stay below them."""
        hookup, grid = self.hookup, self.pe.grid
        is_low = not hookup.has_head or (least_head_rows(hookup) + 1) * grid.row < rows.row_height
        return Band(hookup, grid, rows.pitch - (self.pe.outlets + 2) * grid.column, is_low)


def setting_of(
    circuit: Circuit, options: LayoutOptions, abstract: Abstract | None, grid: Grid
) -> Setting:
    if abstract:
        hookup = Hookup(with_macro_as_pe(circuit, abstract))
        pe, area = _macro_shape(abstract, hookup.circuit, grid), math.prod(abstract.size) / 1e6
    else:
        hookup = Hookup(circuit)
        pe, area = _outline_shape(options, hookup, grid), math.prod(options.pe_size)
    pe = replace(pe, metals=options.pe_metals or pe.metals, outlets=len(hookup.outer))
    return Setting(hookup, pe, area)


def _outline_shape(options: LayoutOptions, hookup: Hookup, grid: Grid) -> PeShape:
    """Too narrow an outline is widened to hold its pins."""
    width, height = (grid.technology.snap(round(side * NM_PER_UM)) for side in options.pe_size)
    part, pins = hookup.circuit.pe, 0
    if grid.technology.cells and hookup.has_dock:
        pins = sum(len(pin.bits) for pin in part.pins.values()) if part else len(hookup.at_outline)
    least = _LEAST_PE_COLUMNS * grid.column
    width, metals = max(width, least + 3 * pins * grid.column // 2), len(grid.technology.metals)
    return PeShape(grid, width, max(height, least), metals=metals)


def _macro_shape(abstract: Abstract, circuit: Circuit, grid: Grid) -> PeShape:
    power = macro_power(abstract, grid.technology)
    pins = macro_pins(circuit, abstract, grid.technology)
    pins |= {name: edge_pin(abstract, name, grid.technology) for name in power.routed}
    return PeShape(grid, *abstract.size, abstract, pins, power)


def parts_length(parts: tuple[Part, ...], side: int, grid: Grid) -> int:
    """The other side of a box with this side that would hold these parts."""
    area = part_gates(parts) * grid.technology.gate_area * NM_PER_UM**2 / DENSITY
    return grid.even(area / side / grid.column) * grid.column


def plan_floor(
    rows: Floor, band: Band, turn: int, ends: tuple[int, int, int], options: LayoutOptions
) -> Floor:
    """`rows` has the sizes of a site. `ends` are the widths of the entry, trunk and terminus."""
    (entry, trunk, terminus), grid, sites = ends, band.grid, band.hookup.circuit.fabric.sites

    def floor(columns: int) -> Floor:
        count = -(-sites // columns)
        east = max(turn * (count > 1), terminus + 2 * grid.gap + strap_margin(grid) * grid.column)
        west = trunk + max(turn * (count > 2), (terminus + grid.gap) * (count % 2 == 0))
        margins = max(entry, west) + 2 * grid.gap, east + grid.gap
        west, east = (grid.even(margin / grid.column) * grid.column for margin in margins)
        plain = replace(rows, sites=sites, columns=columns, west=west, east=east)
        height = band.height(plain)
        return replace(plain, row_height=rows.row_height + height, band=height)

    return fold(sites, floor, options)


def unfolded(frame: Frame, pitch: int, under: int, above: int) -> Floor:
    """One site. Its risers cross what is `under` their top; the rest is `above` it."""
    grid = frame.grid
    base = grid.up_to_line(grid.gap) + grid.row * bool(grid.technology.cells)
    riser_top = frame.height + under
    return Floor(1, 1, pitch, grid.up_to_line(base + riser_top + above), base, riser_top, 0, 0)


def without_dock(
    frame: Frame, pitch: int, pe: PeShape, crossing: Crossing | None, parts: int = 0
) -> Floor:
    """One site, with `parts` of this height that are only a box."""
    if crossing:
        return unfolded(frame, pitch, crossing.hook * frame.grid.row, parts)
    return unfolded(frame, pitch, frame.grid.gap + parts, pe.height)


def areas_of(floor: Floor, setting: Setting, crossing_wires: int, die: int) -> Areas:
    site = floor.pitch * (floor.row_height - floor.band) / NM_PER_UM**2
    places, pe = floor.rows * floor.columns, setting.pe
    wire = pe.grid.row / lines_per_row(pe.grid) * pe.width / NM_PER_UM**2
    return Areas(
        pe=setting.pe_area,
        unprotected=site - setting.pe_area,
        shared=die / NM_PER_UM**2 - places * site,
        empty=(places - floor.sites) * site,
        over_pe=crossing_wires * wire,
    )


def estimate_areas(circuit: Circuit, options: LayoutOptions, pe_area: float | None = None) -> Areas:
    """Those that the layout will have, nearly. With `pe_area` in µm², the PE is such a square."""
    file, fabric = technology_file(options.technology), circuit.fabric
    grid = Grid.of(technology := load_technology(file))
    abstract = None
    if pe_area:
        options = options.model_copy(update={"pe_size": (math.sqrt(pe_area),) * 2})
    elif options.pe_macro:
        abstract = read_macro(options.pe_macro, technology, "").abstract
    setting = setting_of(circuit, options, abstract, grid)
    if technology.cells:
        from diogenes.layout.cells.library import Library
        from diogenes.layout.cells.strip import plan_switch

        library = Library(technology, technology.cells, file)
        demand = plan_switch(fabric, setting.pe, setting.crossing, library).demand
    else:
        demand = block_demand(fabric, setting.pe, setting.crossing)
    frame, crossing, tracks = demand.frame(), demand.crossing, track_count(fabric)
    pitch, end = demand.pitch(frame), _END_COLUMNS * grid.column * bool(technology.cells)
    rows = without_dock(frame, pitch, setting.pe, crossing, parts_length(circuit.site, pitch, grid))
    turn = tracks * close_pitch(technology) + grid.gap
    floor = plan_floor(rows, setting.band(rows), turn, (end, end // 2, end), options)
    width = floor.width + parts_length(circuit.head, floor.height, grid)
    over = min(tracks, len(crossing.metals)) if crossing else 0
    return areas_of(floor, setting, over, width * floor.height)
