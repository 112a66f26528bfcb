"""What can be known of a layout without placing a cell: the PE's shape, the floor and the areas."""

import math
from dataclasses import replace

from diogenes.circuit.model import Circuit, Part
from diogenes.fabric.model import Fabric
from diogenes.layout.floor import Floor, fold
from diogenes.layout.floorplan import part_gates, switch_gates, track_count
from diogenes.layout.grid import Frame, Grid
from diogenes.layout.imported import read_abstract
from diogenes.layout.lef import Abstract
from diogenes.layout.model import Areas
from diogenes.layout.options import LayoutOptions
from diogenes.layout.pe import PeShape, edge_pin, macro_pins
from diogenes.layout.pe_power import macro_power
from diogenes.layout.power import strap_margin
from diogenes.layout.shape import DENSITY, Demand, wires_across
from diogenes.layout.snake import close_pitch
from diogenes.layout.technology import NM_PER_UM, load_technology, technology_file

_LEAST_PE_COLUMNS, _END_COLUMNS = 8, 60


def outline_shape(size: tuple[float, float], circuit: Circuit, grid: Grid) -> PeShape:
    """Too narrow an outline is widened to hold its pins."""
    width, height = (grid.technology.snap(round(length * NM_PER_UM)) for length in size)
    pins = (
        sum(len(pin.bits) for pin in circuit.pe.pins.values())
        if circuit.pe and grid.technology.cells
        else 0
    )
    least = _LEAST_PE_COLUMNS * grid.column
    return PeShape(grid, max(width, least + 3 * pins * grid.column // 2), max(height, least))


def macro_shape(abstract: Abstract, circuit: Circuit, grid: Grid) -> PeShape:
    power = macro_power(abstract, grid.technology)
    pins = macro_pins(circuit, abstract, grid.technology)
    pins |= {name: edge_pin(abstract, name, grid.technology) for name in power.routed}
    return PeShape(grid, *abstract.size, abstract, pins, power)


def block_frame(fabric: Fabric, pe: PeShape) -> Frame:
    """That of a floorplan's switch."""
    grid = pe.grid
    sites = switch_gates(fabric) * grid.technology.gate_area * NM_PER_UM**2 / grid.column / grid.row
    tracks, across = track_count(fabric), wires_across(fabric)
    return Demand(grid, tracks, across, sites, pe.pitch, pe.height).frame()


def parts_length(parts: tuple[Part, ...], side: int, grid: Grid) -> int:
    """The other side of a box with this side that would hold these parts."""
    area = part_gates(parts) * grid.technology.gate_area * NM_PER_UM**2 / DENSITY
    return grid.even(area / side / grid.column) * grid.column


def plan_floor(
    sites: int,
    rows: Floor,
    turn: int,
    ends: tuple[int, int, int],
    grid: Grid,
    options: LayoutOptions,
) -> Floor:
    """`rows` has the sizes of a site. `ends` are the widths of the entry, trunk and terminus."""
    entry, trunk, terminus = ends

    def floor(columns: int) -> Floor:
        count = -(-sites // columns)
        east = max(turn * (count > 1), terminus + 2 * grid.gap + strap_margin(grid) * grid.column)
        west = trunk + max(turn * (count > 2), (terminus + grid.gap) * (count % 2 == 0))
        margins = max(entry, west) + 2 * grid.gap, east + grid.gap
        west, east = (grid.even(margin / grid.column) * grid.column for margin in margins)
        return replace(rows, sites=sites, columns=columns, west=west, east=east)

    return fold(sites, floor, options)


def unfolded(frame: Frame, pitch: int, under: int, above: int) -> Floor:
    """One site. Its risers cross what is `under` their top; the rest is `above` it."""
    grid = frame.grid
    base = grid.up_to_line(grid.gap) + grid.row * bool(grid.technology.cells)
    riser_top = frame.height + under
    return Floor(1, 1, pitch, grid.up_to_line(base + riser_top + above), base, riser_top, 0, 0)


def areas_of(floor: Floor, pe_area: float, die: int) -> Areas:
    site, places = floor.pitch * floor.row_height / NM_PER_UM**2, floor.rows * floor.columns
    shared = die / NM_PER_UM**2 - places * site
    return Areas(pe_area, site - pe_area, shared, (places - floor.sites) * site)


def estimate_areas(circuit: Circuit, options: LayoutOptions, pe_area: float | None = None) -> Areas:
    """Those that the layout will have, nearly. With `pe_area` in µm², the PE is such a square."""
    file, fabric = technology_file(options.technology), circuit.fabric
    grid = Grid.of(technology := load_technology(file))
    size = (math.sqrt(pe_area),) * 2 if pe_area else options.pe_size
    if options.pe_macro and not pe_area:
        width, height = read_abstract(options.pe_macro, technology).size
        size = width / NM_PER_UM, height / NM_PER_UM
    pe = outline_shape(size, circuit, grid)
    if technology.cells:
        from diogenes.layout.cells.library import Library
        from diogenes.layout.cells.strip import switch_demand

        frame = switch_demand(fabric, pe, Library(technology, technology.cells, file))[1].frame()
    else:
        frame = block_frame(fabric, pe)
    pitch, end = max(pe.pitch, frame.width), _END_COLUMNS * grid.column * bool(technology.cells)
    rows = unfolded(frame, pitch, grid.gap + parts_length(circuit.site, pitch, grid), pe.height)
    turn = track_count(fabric) * close_pitch(technology) + grid.gap
    floor = plan_floor(fabric.sites, rows, turn, (end, end // 2, end), grid, options)
    width = floor.width + parts_length(circuit.head, floor.height, grid)
    return areas_of(floor, pe_area or size[0] * size[1], width * floor.height)
