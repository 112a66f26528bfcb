"""Design rules from the technology file, checked with KLayout. Repeated cells are checked once."""

from collections.abc import Iterator, Mapping
from typing import Any

from diogenes.layout.technology import NM_PER_UM, Metal, Via
from diogenes.layout_checks.folder import LayoutFolder, refuse
from diogenes.layout_checks.geometry import (
    cells_under,
    db,
    found,
    layers_of,
    place,
    shapes_under,
    stack_of,
)


def check_drc(folder: LayoutFolder) -> str:
    refuse(_violations(folder))
    covered = "width, spacing, enclosure, area and grid of every metal and via"
    return f"{covered}; wells and taps" if folder.has_cells else covered


def _violations(folder: LayoutFolder) -> Iterator[str]:
    """Each broken rule, with one place."""
    top, technology = folder.cell(folder.array), folder.technology
    metals, vias = stack_of(technology)
    layers = layers_of(technology)
    store = db.DeepShapeStore()
    shapes = {layer.name: db.Region(shapes_under(top, layer.drawing), store) for layer in layers}
    for metal in metals:
        yield from _metal_rules(metal, shapes[metal.name])
    for via, below, above in zip(vias, metals, metals[1:], strict=False):
        yield from _via_rules(via, shapes, below, above)
    for layer in layers:
        yield from _off_grid(top, layer, technology.grid)
    if folder.has_cells:
        yield from _well_rules(folder)


def _um(length: int) -> str:
    return f"{length / NM_PER_UM:g} µm"


def _size_rules(layer: Metal | Via, width: int, drawn: Any) -> Iterator[str]:
    yield from found(f"{layer.name} width under {_um(width)}", drawn.width_check(width))
    spacing = layer.spacing
    yield from found(f"{layer.name} spacing under {_um(spacing)}", drawn.space_check(spacing))


def _metal_rules(metal: Metal, drawn: Any) -> Iterator[str]:
    yield from _size_rules(metal, metal.width, drawn)
    small = drawn.with_area(0, round(metal.area * NM_PER_UM**2), False)
    yield from found(f"{metal.name} area under {metal.area:g} µm²", small)
    for width, spacing in metal.wide:
        wide = drawn.sized(-width // 2).sized(width // 2)
        if not wide.is_empty():
            rule = f"{metal.name} spacing under {_um(spacing)} from metal over {_um(width)} wide"
            yield from found(rule, wide.edges().separation_check(drawn.edges(), spacing))


def _via_rules(via: Via, shapes: Mapping[str, Any], below: Metal, above: Metal) -> Iterator[str]:
    yield from _size_rules(via, via.size, shapes[via.name])
    for side, rim, metal in (("below", via.below, below), ("above", via.above, above)):
        # The larger margin may lie either way, so a via is wrong only if both ways fail.
        bare = shapes[via.name]
        for way in dict.fromkeys((rim[::-1], rim)):
            uncovered = bare.sized(*way, 2) - shapes[metal.name]
            bare = bare.interacting(uncovered.sized(max(rim)))
        yield from found(f"{via.name} enclosure {side}", bare)


def _off_grid(top: Any, layer: Metal | Via, grid: int) -> Iterator[str]:
    """A shape is on the grid if it is so in its cell, and every instance above it is too."""
    index = top.layout().layer(*layer.drawing)
    for cell in cells_under(top):
        own = db.Region(cell.shapes(index))
        own.merged_semantics = False
        wrong = [*own.grid_check(grid, grid).each()]
        wrong += [
            instance
            for instance in cell.each_inst()
            if (instance.trans.disp.x % grid or instance.trans.disp.y % grid)
            and not instance.cell.bbox(index).empty()
        ]
        if wrong:
            yield f"{layer.name} off the grid in {cell.name} at {place(wrong[0])}"


def _well_rules(folder: LayoutFolder) -> Iterator[str]:
    """Rows have no gap, and each well has a tap in reach. Two rows share the well between them."""
    cells, layout = folder.cells, folder.gds.dup()
    top, rows, taps = layout.cell(folder.array), layout.layer(), layout.layer()
    for cell in folder.library_cells():
        layout.cell(cell.name).shapes(rows).insert(box := folder.footprint(cell))
        if cell.name == cells.prefix + cells.tap:
            layout.cell(cell.name).shapes(taps).insert(box)
    store = db.DeepShapeStore()
    drawn, tapped = (db.Region(top.begin_shapes_rec(layer), store) for layer in (rows, taps))
    gaps = drawn.space_check(cells.well_spacing)
    yield from found(f"a gap under {_um(cells.well_spacing)} between cells", gaps)
    reach = cells.tap_distance // 2 + cells.site[0]
    bare = drawn - tapped.sized(reach, cells.site[1] // 2, 2)
    yield from found(f"no tap within {_um(reach)} of the cell", bare)
