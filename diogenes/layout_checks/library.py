"""What the layout took from others is as they gave it: the library's cells, and the PE's macro."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

import gdstk
import numpy as np

from diogenes.common.errors import MissingToolError
from diogenes.common.text import read_text
from diogenes.common.verdict import Verdict
from diogenes.layout.geometry import Box
from diogenes.layout.imported import read_gds, read_macro
from diogenes.layout.options import MacroOptions
from diogenes.layout.technology import NM_PER_UM, technology_file
from diogenes.layout_checks.folder import LayoutFolder, refuse
from diogenes.layout_checks.logic.models import cell_behaviours
from diogenes.layout_checks.netlist import spice_cards


def check_library(folder: LayoutFolder) -> str | Verdict:
    drawn, covered = read_gds(folder.file("{}.gds")), []
    if macro := folder.options.pe_macro:
        refuse(_altered_macro(folder, macro, drawn))
        covered.append("the PE is the macro under inputs/, with its pins where its LEF has them")
    if folder.has_cells:
        try:
            refuse(_altered_cells(folder, drawn))
        except MissingToolError as error:
            return Verdict("skipped", "; ".join([*covered, str(error)]))
        covered.append("each cell's shapes, transistors and model are the installed library's")
    return "; ".join(covered)


def _altered_cells(folder: LayoutFolder, drawn: Mapping[str, gdstk.Cell]) -> Iterator[str]:
    from diogenes.layout.cells.library import Library

    cells = folder.cells
    library = Library(folder.technology, cells, technology_file(folder.options.technology))
    names = sorted(cell.name for cell in folder.library_cells())
    for name in names:
        given = library.layout(name)
        if _shapes(given) != _shapes(drawn[name]) or _labels(given) != _labels(drawn[name]):
            yield f"the shapes of {name} in the GDS are not those of the installed library"
    for macro in folder.macros:
        stated = spice_cards(read_text(folder.file(f"{macro}.spice")))
        used = [name for name in names if name in stated]
        for name, cards in spice_cards(library.spice(used) if used else "").items():
            if _devices(cards) != _devices(stated[name]):
                yield f"{name} in {macro}.spice is not the library's"
    modelled = list(folder.behaviours)
    with TemporaryDirectory() as scratch:
        (models := Path(scratch, "library.v")).write_text(library.verilog(modelled), "utf-8")
        for name, does in cell_behaviours(
            models, modelled, cells.defines, folder.simulator
        ).items():
            if does != folder.behaviours[name]:
                yield f"{name} in cell_models.v does not behave as the library's"


def _altered_macro(
    folder: LayoutFolder, options: MacroOptions, drawn: Mapping[str, gdstk.Cell]
) -> Iterator[str]:
    macro = read_macro(options, folder.technology, folder.macro_prefix)
    for cell in (c for c in macro.cell.dependencies(True) if isinstance(c, gdstk.Cell)):
        if cell.name not in drawn or _shapes(cell) != _shapes(drawn[cell.name]):
            yield f"{cell.name} in the GDS is not as in {options.gds.name}"
    if not (top := drawn.get(macro.cell.name)):
        # Version 1 placed a macro with an ORIGIN directly, without a cell round it.
        if macro.cell.polygons or not macro.cell.references:
            yield f"the GDS lacks {macro.cell.name}"
        return
    if _shapes(top) != _shapes(macro.cell):
        yield f"{top.name} in the GDS is not as in {options.gds.name}"
    names = {metal.label: metal.name for metal in folder.technology.metals}
    for text, layer, point in _labels(top) - _labels(macro.cell):
        spot, shapes = Box(*point, *point), macro.abstract.pins[macro.abstract.pin_name(text)]
        if not any(on == names.get(layer) and box.near(spot, 1) for on, box in shapes):
            yield f"the label {text} of the PE is not on that pin of {options.lef.name}"


def _devices(cards: list[list[str]]) -> tuple[list[str], list[str]]:
    return cards[0], sorted(" ".join(card).lower() for card in cards[1:])


def _shapes(cell: gdstk.Cell) -> Counter[Hashable]:
    """Its own polygons and references, however a tool has ordered them."""
    shapes = Counter[Hashable]()
    for polygon in cell.get_polygons(depth=0):
        corners = np.round(np.asarray(polygon.points) * NM_PER_UM).tolist()
        shapes[polygon.layer, polygon.datatype, frozenset(map(tuple, corners))] += 1
    for use in cell.references:
        turn = round(use.rotation, 6), use.x_reflection, use.magnification
        for x, y in use.repetition.get_offsets() if use.repetition.size else [(0, 0)]:
            shapes[use.cell_name, _nm(use.origin[0] + x, use.origin[1] + y), turn] += 1
    return shapes


def _labels(cell: gdstk.Cell) -> set[tuple[str, tuple[int, int], tuple[int, int]]]:
    return {(at.text, (at.layer, at.texttype), _nm(*at.origin)) for at in cell.labels}


def _nm(x: float, y: float) -> tuple[int, int]:
    return round(x * NM_PER_UM), round(y * NM_PER_UM)
