"""The files under layout/, each a view of the layout."""

import math
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir

import gdstk

from diogenes.common.errors import InputError
from diogenes.common.outputs import Files
from diogenes.common.resources import Templates
from diogenes.common.stored import json_lines
from diogenes.layout.abstracts import lef_files
from diogenes.layout.canvas import gds_cells
from diogenes.layout.cells.library import Library
from diogenes.layout.geometry import Box
from diogenes.layout.model import Layout, LayoutCell
from diogenes.layout.options import LayoutOptions
from diogenes.layout.picture import layer_colours, picture
from diogenes.layout.spice import subcircuits
from diogenes.layout.technology import NM_PER_UM
from diogenes.rtl.modules import Module
from diogenes.rtl.netlist_files import structural_verilog

_END_OF_GDS, _END_OF_OASIS = b"\0\x04\x04\0", bytes(64)  # the last record, and its padding
_TIMESTAMP = datetime(2000, 1, 1)  # fixed, so that two runs give the same bytes


def layout_files(layout: Layout, options: LayoutOptions, templates: Templates) -> Files:
    name, drawn = layout.name, gds_cells(layout)
    files = _stream_files(drawn[layout.array.name], name, options.oasis)
    files[f"{name}.lyp"] = templates.render(
        "layout/layers.lyp.j2", layers=layer_colours(layout.technology)
    )
    files[f"{name}.png"] = picture(layout, drawn)
    files["technology.yaml"] = layout.technology_file.read_bytes()
    files["layout.json"] = _figures(layout, options)
    if layout.library:
        files |= _netlists(layout, layout.library, templates) | lef_files(layout, templates)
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


def _size(box: Box) -> list[float]:
    return [box.width / NM_PER_UM, box.height / NM_PER_UM]


def _gate_area(layout: Layout, library: Library, cell: LayoutCell) -> int:
    return sum(
        _gate_area(layout, library, layout.cells[kind])
        if kind in layout.cells
        else math.prod(library.abstract(kind).size)
        for kind, _, name in cell.placed
        if name
    )


def _figures(layout: Layout, options: LayoutOptions) -> str:
    """A site's `unprotected` area is here only its switch, and its wires under the PE."""
    switch, library, pe = layout.cells[f"{layout.name}_switch"], layout.library, layout.areas.pe
    (width, height), coverage = _size(switch.box), None
    along = 0 if layout.areas.over_pe else pe**0.5 if layout.macro else options.pe_size[0]
    if library:
        coverage = round(
            _gate_area(layout, library, switch) / switch.box.width / switch.box.height, 6
        )
    die = _size(layout.array.box)
    figures = {
        "technology": layout.technology.name,
        "rows": layout.floor.rows,
        "columns": layout.floor.columns,
        "size_um": die,
        "switch_size_um": [width, height],
        "site_areas_um2": {"pe": pe, "unprotected": max(width, along) * height},
        "cell_coverage": coverage,
    }
    return json_lines(figures)


def _netlists(layout: Layout, library: Library, templates: Templates) -> Files:
    """The array's files have only what the fabric's lack."""

    def cells_in(modules: Sequence[Module]) -> set[str]:
        kinds = {instance.kind for module in modules for instance in module.instances}
        return kinds - {*layout.cells, layout.pe and layout.pe.kind}

    line, array = layout.fabric.name, layout.array.name
    inner = layout.modules(layout.fabric)
    outer = [
        module for module in layout.modules(layout.array) if all(module is not m for m in inner)
    ]
    first, every = cells_in(inner), sorted(cells_in([*inner, *outer]))
    leaves, more = library.spice(every), library.spice(sorted({*every} - first))
    return {
        f"{line}.v": structural_verilog(layout.name, inner, templates),
        f"{array}.v": structural_verilog(layout.name, outer, templates),
        f"{line}.spice": f"* {line}, after the library's cells\n"
        + library.spice(sorted(first))
        + subcircuits(layout, inner, leaves),
        f"{array}.spice": f"* {array}\n.include {line}.spice\n"
        + more
        + subcircuits(layout, outer, leaves),
        "cell_models.v": library.verilog(every),
    }
