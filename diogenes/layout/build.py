"""From a fabric to the files under layout/."""

import logging
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir

import gdstk

from diogenes.common.errors import InputError
from diogenes.common.limits import MAX_LAYOUT_GATES, MAX_LAYOUT_PINS, MAX_LISTED_WIRES
from diogenes.common.outputs import Files
from diogenes.common.resources import Templates
from diogenes.common.stored import json_lines
from diogenes.fabric.model import Fabric
from diogenes.layout.canvas import Box, Canvas, Placement
from diogenes.layout.cells.library import Library
from diogenes.layout.circuits import (
    circuits_of,
    line_module,
    read_spice,
    site_module,
    spice,
)
from diogenes.layout.line import Floor, Line, draw_site, plan_floor
from diogenes.layout.options import LayoutOptions
from diogenes.layout.pe import Tile, macro_tile, outline_tile, pe_area
from diogenes.layout.picture import layer_colours, picture
from diogenes.layout.switch import SwitchLayout, block_switch
from diogenes.layout.technology import (
    NM_PER_UM,
    Technology,
    load_technology,
    technology_file,
)
from diogenes.rtl.modules import Bit, Module
from diogenes.rtl.netlist_files import structural_verilog

_log = logging.getLogger(__name__)
_END_OF_GDS, _END_OF_OASIS = b"\0\x04\x04\0", bytes(64)  # the last record, and its padding
_TIMESTAMP = datetime(2000, 1, 1)  # fixed, so that two runs give the same bytes


@dataclass(frozen=True)
class SiteAreas:
    """In µm². `unprotected` is the switch and its wires along the whole site."""

    pe: float
    unprotected: float


@dataclass(frozen=True)
class _Parts:
    technology: Technology
    library: Library | None
    switch: SwitchLayout


@lru_cache(maxsize=1)
def _parts(fabric: Fabric, file: Path, contents: bytes) -> _Parts:
    """Kept, because the yield needs the switch's area before the line is laid out."""
    technology = load_technology(file)
    if not technology.cells:
        return _Parts(technology, None, block_switch(fabric, technology))
    from diogenes.layout.cells.stack import cell_switch

    library = Library(technology, technology.cells, file)
    if (
        len(fabric.switch.lanes) > 1
        or fabric.line_wires < 2 * sum(fabric.bundles) * fabric.link_width
    ):
        raise InputError("cells need links of one width", "use the generic technology")
    _check_size(
        fabric.switch.lanes[0].area, MAX_LAYOUT_GATES, "multiplexers for each bit of a switch"
    )
    return _Parts(technology, library, cell_switch(fabric, library))


def _parts_for(fabric: Fabric, options: LayoutOptions) -> _Parts:
    file = technology_file(options.technology)
    return _parts(replace(fabric, sites=1, programs=()), file, file.read_bytes())


def site_areas(fabric: Fabric, options: LayoutOptions, pe: float | None = None) -> SiteAreas:
    """`pe` overrules the PE's area. The wires run the width of the PE, taken as a square."""
    pe_width = None if pe or options.pe_macro else options.pe_size[0]
    switch, pe = _parts_for(fabric, options).switch, pe or pe_area(options)
    pe_width = pe_width or pe**0.5
    return SiteAreas(pe, max(switch.width / NM_PER_UM, pe_width) * switch.height / NM_PER_UM)


def _check_size(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(
            f"the layout would have {count:,} {what}, over the limit of {limit:,}",
            "use a smaller design, the generic technology, or `layout: false`",
        )


def layout_files(
    fabric: Fabric,
    options: LayoutOptions,
    templates: Templates,
    pe_pins: Mapping[Bit, str] | None = None,
) -> Files:
    """`pe_pins` names the macro's pin for each bit of a site's `tx`, `rx` and `active`."""
    pins = fabric.sites * (2 * fabric.ports * fabric.link_width + 1)
    _check_size(pins, MAX_LAYOUT_PINS, "pins in its GDS")
    parts, name = _parts_for(fabric, options), fabric.name
    technology, switch = parts.technology, parts.switch
    if parts.library:
        _check_size(fabric.wires, MAX_LISTED_WIRES, "wires between its cells")
    if options.pe_macro:
        tile = macro_tile(fabric, options.pe_macro, pe_pins, switch, technology)
    else:
        tile = outline_tile(fabric, options.pe_size, switch, technology)
    floor = plan_floor(fabric.sites, switch, tile, options, technology)
    _log.info("laying out %d rows of %d sites", floor.rows, floor.columns)
    modules = [
        *switch.modules,
        site_module(fabric, switch.modules[-1]),
        line_module(fabric, ends_only=not parts.library),
    ]
    site = draw_site(fabric, switch, tile, floor, technology)
    line = Line(modules[-1], site, switch, floor, technology)
    array = Canvas(f"{name}_array", technology)
    array.place(line.cell, Placement(0, 0), "fabric_i")
    for number in range(fabric.sites):
        at = floor.site(number)
        array.place(
            tile.cell,
            at._replace(y=at.y + floor.riser_top),
            (tile.circuits and f"pe{number}") or None,
        )

    files = _stream_files(array.cell, name, options.oasis)
    files[f"{name}.lyp"] = templates.render(
        "layout/layers.lyp.j2", layers=layer_colours(technology)
    )
    files[f"{name}.png"] = picture(site, tile, switch, floor, technology)
    files["technology.yaml"] = technology_file(options.technology).read_bytes()
    files["layout.json"] = _figures(fabric, options, parts, floor, tile)
    if parts.library:
        files |= _cell_views(fabric, modules, parts.library, templates)
        files[f"{name}_fabric.lef"] = _lef(line, modules[-1], floor, technology, templates)
    return {f"layout/{file}": content for file, content in files.items()}


def _stream_files(top: gdstk.Cell, name: str, oasis: bool) -> Files:
    library = gdstk.Library(name, unit=1e-6, precision=1e-9)
    library.add(*sorted(top.dependencies(True), key=lambda cell: cell.name), top)
    with TemporaryDirectory() as scratch:
        library.write_gds(Path(scratch, f"{name}.gds"), timestamp=_TIMESTAMP)
        if oasis:
            library.write_oas(Path(scratch, f"{name}.oas"))
        files = {file.name: file.read_bytes() for file in sorted(Path(scratch).iterdir())}
    # gdstk does not report a failed write.
    endings = {f"{name}.gds": _END_OF_GDS, f"{name}.oas": _END_OF_OASIS}
    if not all(content.endswith(endings[file]) for file, content in files.items()):
        raise InputError("the layout could not be written whole", "free some space", gettempdir())
    return dict(files)


def _figures(
    fabric: Fabric, options: LayoutOptions, parts: _Parts, floor: Floor, tile: Tile
) -> str:
    switch = parts.switch
    figures = {
        "technology": parts.technology.name,
        "rows": floor.rows,
        "columns": floor.columns,
        "size_um": [floor.width / NM_PER_UM, floor.height / NM_PER_UM],
        "switch_size_um": [switch.width / NM_PER_UM, switch.height / NM_PER_UM],
        "site_areas_um2": asdict(site_areas(fabric, options)),
        "cell_coverage": round(switch.cell_area / (switch.width * switch.height), 4) or None,
        "pe_circuits": spice(tile.circuits, tile.circuits),
    }
    return json_lines(figures)


def _cell_views(
    fabric: Fabric, modules: list[Module], library: Library, templates: Templates
) -> Files:
    used = sorted({instance.kind for module in modules[:2] for instance in module.instances})
    leaves = library.spice(used)
    circuits = circuits_of(modules, read_spice(leaves), library.technology)
    return {
        f"{fabric.name}_fabric.v": structural_verilog(fabric, modules, templates),
        f"{fabric.name}_fabric.spice": f"* {fabric.name}_fabric, after the library's cells\n"
        + leaves
        + spice(circuits, (module.name for module in modules)),
        "cell_models.v": library.verilog(used),
    }


def _lef(
    line: Line, module: Module, floor: Floor, technology: Technology, templates: Templates
) -> str:
    """The rows of switches and the sides are obstacles; the PEs and power trunks are left open."""
    pins: dict[str, list[tuple[str, Box]]] = {}
    for metal, name, box in line.pins:
        pins.setdefault(name, []).append((technology.metals[metal].name, box))
    tops = [row * floor.row_height + floor.riser_top for row in range(floor.rows)]
    rows = [Box(0, top - floor.riser_top, floor.width, top + floor.gap // 4) for top in tops]
    sides = [Box(x, 0, x + floor.side, floor.height) for x in (0, floor.width - floor.side)]
    inset = max(pins[net][0][1].right for net in technology.supplies) + floor.gap
    obstacles = [
        box._replace(left=max(box.left, inset), right=min(box.right, floor.width - inset))
        for box in rows + sides
    ]
    return templates.render(
        "layout/abstract.lef.j2",
        module=module,
        size=(floor.width, floor.height),
        pins=pins,
        supplies=dict(zip(technology.supplies, ("GROUND", "POWER"), strict=True)),
        metals=[metal.name for metal in technology.metals],
        obstacles=obstacles,
        um=lambda lengths: " ".join(f"{length / NM_PER_UM:.3f}" for length in lengths),
    )
