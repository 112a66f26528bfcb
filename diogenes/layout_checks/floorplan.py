"""The outlines of the GDS, and the figures of layout.json measured on them."""

import json
import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from diogenes.common.errors import CheckError
from diogenes.common.text import read_text
from diogenes.layout.technology import NM_PER_UM, Layer
from diogenes.layout_checks.folder import LayoutFolder, refuse
from diogenes.layout_checks.geometry import db, found, named_instances, place, shapes_under

_TOLERANCE = 1e-3


def check_floorplan(folder: LayoutFolder) -> str:
    sites = _numbered(folder.cell(folder.array), "site", folder)
    if sorted(sites) != list(range(folder.fabric.sites)):
        raise CheckError(f"the GDS does not have sites 0 to {folder.fabric.sites - 1}")
    refuse(_wrong_outlines(folder))
    refuse(_wrong_numbers(folder, sites))
    try:
        stated = json.loads(read_text(folder.file("layout.json")))
    except (ValueError, RecursionError):
        raise CheckError("layout.json is damaged") from None
    refuse(_false_figures(stated, _figures(folder, sites), "layout.json"))
    return "a PE of its size at each site, the sites' numbers, and the figures of layout.json"


def die_of(folder: LayoutFolder, cell: Any) -> Any:
    """The boundary of the array or the fabric."""
    return cell.bbox(folder.gds.layer(*folder.technology.outlines.boundary))


def _placements(top: Any, masters: list[Any]) -> Iterator[Any]:
    """The iterator itself, as it stands at each instance of these cells under `top`."""
    walk = top.begin_instances_rec()
    walk.targets = [master.cell_index() for master in masters]
    return walk.each()


def _numbered(top: Any, word: str, folder: LayoutFolder) -> dict[int, tuple[Any, Any]]:
    """The cell and transformation of each instance named as the word and a number."""
    placed, pending = {}, [(top, db.ICplxTrans())]
    for cell, outer in pending:
        for name, instance in named_instances(cell):
            if match := re.fullmatch(rf"{word}(\d+)", name):
                placed[int(match[1])] = instance.cell, outer * instance.cplx_trans
            elif instance.cell.name == folder.line:
                pending.append((instance.cell, outer * instance.cplx_trans))
    return placed


def _boxes(cell: Any, layer: Layer) -> set[Any]:
    return {at.shape().bbox().transformed(at.trans()) for at in shapes_under(cell, layer).each()}


def _wrong_outlines(folder: LayoutFolder) -> Iterator[str]:
    top, sites, layer = (
        folder.cell(folder.array),
        folder.fabric.sites,
        folder.technology.outlines.pe,
    )
    macro, tile = folder.pe_abstract, folder.gds.cell(f"{folder.fabric.name}_pe")
    boxes = _boxes(top, layer)
    if macro:  # it may use the layer too
        boxes = {box for box in boxes if (box.width(), box.height()) == macro.size}
    elif not tile or not _boxes(tile, layer) or sum(1 for _ in _placements(top, [tile])) != sites:
        yield f"the GDS does not have {sites} of {folder.fabric.name}_pe, with its outline"
    if len(boxes) != sites:
        yield f"the GDS has {len(boxes)} outlines of the PE for {sites} sites"
    width, height = macro.size if macro else (NM_PER_UM * side for side in folder.options.pe_size)
    for box in boxes:
        if box.width() + 1 < width or box.height() + 1 < height:
            yield f"the PE at {place(box)} is smaller than in config.yaml"
    outlines = db.Region(list(map(db.Polygon, boxes)))
    yield from found("two PEs overlap", outlines.merged(False, 2))
    yield from found("a PE is off the die", outlines - db.Region(die_of(folder, top)))


def _wrong_numbers(folder: LayoutFolder, sites: Mapping[int, tuple[Any, Any]]) -> Iterator[str]:
    """Every PE lies alike beside the site of its number, and so does every text with a number."""
    top = folder.cell(folder.array)
    pes = _numbered(top, "pe", folder).items()
    marks = [("pe", number, cell.bbox().transformed(at)) for number, (cell, at) in pes]
    texts = shapes_under(top, folder.technology.outlines.text)
    texts.unselect_cells(f"{folder.macro_prefix}*")
    for at in texts.each():
        if at.shape().is_text() and (
            match := re.fullmatch(r"(site |PE )(\d+)", at.shape().text_string)
        ):
            marks.append((match[1], int(match[2]), at.shape().bbox().transformed(at.trans())))
    size = min(min(box.width(), box.height()) for box in (c.bbox() for c, _ in sites.values()))
    first: dict[str, Any] = {}
    for word, number, box in sorted(marks, key=lambda mark: mark[:2]):
        if number not in sites:
            yield f"there is no site for {word}{number}"
            continue
        point = sites[number][1].inverted() * box.center()
        if first.setdefault(word, point).distance(point) >= size:
            yield f"{word}{number} at {place(box)} is not at site {number}"


def _figures(folder: LayoutFolder, sites: Mapping[int, tuple[Any, Any]]) -> dict[str, Any]:
    technology, macro = folder.technology, folder.pe_abstract
    die, rows = (
        die_of(folder, folder.cell(folder.array)),
        Counter(at.disp.y for _, at in sites.values()),
    )
    switch = folder.cell(f"{folder.fabric.name}_switch")
    cells = list(_footprints(folder, switch)) if folder.has_cells else []
    outline = sum(
        (box for box, _ in cells), switch.bbox(folder.gds.layer(*technology.outlines.switch))
    )
    logic = sum(box.area() for box, is_named in cells if is_named)
    width, height = _um(outline)
    pe = _um(db.Box(0, 0, *macro.size)) if macro else folder.options.pe_size
    along = math.sqrt(math.prod(pe)) if macro else pe[0]
    lowest = min(box.bottom for box in _boxes(folder.cell(folder.array), technology.outlines.pe))
    if lowest < outline.transformed(sites[0][1]).top:  # the PE stands beside the switch
        along = 0
    return {
        "technology": technology.name,
        "rows": len(rows),
        "columns": max(rows.values()),
        "size_um": _um(die),
        "switch_size_um": [width, height],
        "site_areas_um2": {"pe": math.prod(pe), "unprotected": max(width, along) * height},
        "cell_coverage": logic / outline.area() if cells else None,
    }


def _um(box: Any) -> list[float]:
    return [box.width() / NM_PER_UM, box.height() / NM_PER_UM]


def _footprints(folder: LayoutFolder, cell: Any) -> Iterator[tuple[Any, bool]]:
    """Each library cell under this one, and whether it is of the netlist."""
    for at in _placements(cell, folder.library_cells()):
        box = folder.footprint(at.inst_cell()).transformed(at.trans() * at.inst_trans())
        yield box, at.current_inst_element().inst().has_prop_id()


def _false_figures(stated: Any, measured: Any, name: str) -> Iterator[str]:
    if isinstance(measured, dict) and isinstance(stated, dict):
        for key, value in measured.items():
            yield from _false_figures(stated.get(key, "nothing"), value, f"{key} in {name}")
    elif not _agrees(stated, measured):
        yield f"{name} is {stated}, but the GDS has {measured}"


def _agrees(stated: Any, measured: Any) -> bool:
    if isinstance(measured, list) and isinstance(stated, list):
        return len(stated) == len(measured) and all(map(_agrees, stated, measured))
    if isinstance(measured, float) and isinstance(stated, int | float):
        return math.isclose(stated, measured, rel_tol=_TOLERANCE)
    return bool(stated == measured)
