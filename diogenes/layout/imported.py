"""Other people's layouts: GDS cells, and a macro from its LEF and GDS together."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import gdstk

from diogenes.common.errors import InputError, suggest
from diogenes.layout.geometry import Box, Placement
from diogenes.layout.lef import ORIENTATIONS, Abstract, Foreign, Shapes, read_lef
from diogenes.layout.options import MacroOptions
from diogenes.layout.technology import NM_PER_UM, Metal, Technology

__all__ = ["Abstract", "Macro", "Shapes", "read_abstract", "read_gds", "read_lef", "read_macro"]

_GDS_HEADER = b"\0\x06\0\x02"
_MOST_STRAY_SHAPES = 1000


@dataclass(frozen=True)
class Macro:
    """The lower left corner is at (0, 0), in the cell and in the abstract alike."""

    abstract: Abstract
    cell: gdstk.Cell

    def extent(self, metal: Metal) -> list[Box]:
        """One box round all that the GDS has on this metal, or none."""
        polygons = _polygons(self.cell, metal)
        return [Box.spanning(map(bounds, polygons))] if polygons else []


def read_gds(path: Path) -> dict[str, gdstk.Cell]:
    """The cells of a file, rescaled to micrometres."""
    try:
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            if file.read(len(_GDS_HEADER)) == _GDS_HEADER:
                cells = gdstk.read_gds(path, unit=1e-6).cells
                return {cell.name: cell for cell in cells if isinstance(cell, gdstk.Cell)}
    except (OSError, RuntimeError):
        pass
    raise InputError("this is not a readable GDS file", "give a whole, uncompressed one", path)


def read_abstract(options: MacroOptions, technology: Technology) -> Abstract:
    macros = read_lef(options.lef, {metal.name: metal.width for metal in technology.metals})
    name = options.cell or (next(iter(macros)) if len(macros) == 1 else "")
    if name not in macros or min(macros[name].size) <= 0:
        fix = f"set pe_macro.cell: {suggest(name, macros)}" if macros else "give the macro's LEF"
        raise InputError("it is not clear which macro, with a SIZE, is the PE", fix, options.lef)
    return macros[name]


def read_macro(options: MacroOptions, technology: Technology, prefix: str) -> Macro:
    """Its cells get the prefix, so that none clashes with a library cell.

    On a layer for which the LEF has no obstruction, the metal of the GDS becomes one.
    """
    written, cells = read_abstract(options, technology), read_gds(options.gds)
    foreign = written.foreign or Foreign(written.name)
    if not (drawn := cells.get(foreign.cell) or cells.get(written.name)):
        cause = f"there is no cell {foreign.cell!r}"
        raise InputError(cause, "give the GDS that belongs to the LEF", options.gds)
    for cell in cells.values():
        if not all(isinstance(reference.cell, gdstk.Cell) for reference in cell.references):
            raise InputError(f"{cell.name} uses a missing cell", "include all cells", options.gds)
        cell.name = prefix + cell.name

    abstract = _from_corner(written)
    readings = [_placed(drawn, reading) for reading in _readings(foreign, written.origin)]
    bare, cell = min(
        ((_bare_pins(abstract, cell, technology), cell) for cell in readings),
        key=lambda reading: len(reading[0]),
    )
    if bare:
        cause = f"the GDS has no metal where the LEF puts the pin {bare[0]!r}"
        raise InputError(cause, "give files of one macro; check ORIGIN and FOREIGN", options.lef)
    for metal in technology.metals:
        if all(layer != metal.name for layer, _ in abstract.obstacles):
            abstract.obstacles += [(metal.name, box) for box in _stray(abstract, cell, metal)]
    return Macro(abstract, cell)


def _from_corner(abstract: Abstract) -> Abstract:
    def moved(shapes: Shapes) -> Shapes:
        return [(layer, Placement(*abstract.origin).box(box)) for layer, box in shapes]

    pins = {name: moved(shapes) for name, shapes in abstract.pins.items()}
    return replace(
        abstract, origin=(0, 0), foreign=None, pins=pins, obstacles=moved(abstract.obstacles)
    )


def _readings(foreign: Foreign, origin: tuple[int, int]) -> Iterator[Foreign]:
    """Where the corner may lie in the GDS. Tools disagree, so the metal under the pins decides."""
    (x, y), (dx, dy) = foreign.corner, origin
    corners = [(x, y), (x - dx, y - dy), (-x, -y), (-x - dx, -y - dy)]
    if foreign.corner == (0, 0):
        corners.reverse()  # as Magic writes it: the shapes are at their places in the GDS
    yield from (foreign._replace(corner=corner) for corner in dict.fromkeys(corners))


def _placed(drawn: gdstk.Cell, foreign: Foreign) -> gdstk.Cell:
    if foreign == Foreign(foreign.cell):
        return drawn
    reflected, turns = divmod(ORIENTATIONS.index(foreign.orientation), 4)
    origin = -foreign.corner[0] / NM_PER_UM, -foreign.corner[1] / NM_PER_UM
    reference = gdstk.Reference(drawn, origin, turns * math.pi / 2, x_reflection=bool(reflected))
    return gdstk.Cell(f"{drawn.name}_placed").add(reference)


def _polygons(cell: gdstk.Cell, metal: Metal) -> list[gdstk.Polygon]:
    return cell.get_polygons(layer=metal.drawing[0], datatype=metal.drawing[1])


def _bare_pins(abstract: Abstract, cell: gdstk.Cell, technology: Technology) -> list[str]:
    """The pins that have shapes on these metals, and metal under the middle of none."""
    met: dict[str, bool] = {}
    for metal in technology.metals:
        middles = [
            (name, (box.centre[0] / NM_PER_UM, box.centre[1] / NM_PER_UM))
            for name, shapes in abstract.pins.items()
            for layer, box in shapes
            if layer == metal.name
        ]
        if middles:
            inside = gdstk.inside([point for _, point in middles], _polygons(cell, metal))
            for (name, _), found in zip(middles, inside, strict=True):
                met[name] = found or met.get(name, False)
    return [name for name, found in met.items() if not found]


def _stray(abstract: Abstract, cell: gdstk.Cell, metal: Metal) -> list[Box]:
    """Boxes round the metal that is in no pin."""
    pins = [
        gdstk.rectangle(box[:2], box[2:]).scale(1 / NM_PER_UM)
        for shapes in abstract.pins.values()
        for layer, box in shapes
        if layer == metal.name
    ]
    polygons = _polygons(cell, metal)
    if len(polygons) > len(pins) + _MOST_STRAY_SHAPES:
        return [Box.spanning(map(bounds, polygons))]
    return list(map(bounds, gdstk.boolean(polygons, pins, "not")))


def bounds(polygon: gdstk.Polygon) -> Box:
    return Box(*(round(value * NM_PER_UM) for point in polygon.bounding_box() for value in point))
