"""Each LEF against the GDS and the netlist. KLayout's parser reads its shapes."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from diogenes.common.errors import CheckError
from diogenes.common.text import read_text
from diogenes.layout.lef import Abstract, Foreign, read_lef
from diogenes.layout.technology import NM_PER_UM, Metal
from diogenes.layout_checks.antenna import pin_areas
from diogenes.layout_checks.floorplan import die_of
from diogenes.layout_checks.folder import LayoutFolder, refuse
from diogenes.layout_checks.geometry import db, found, place, read_layout

_PIN_NAME = "pin"
_AREA_TOLERANCE, _LEAST_AREA = 0.2, 0.01  # a library's LEF and its GDS do not quite agree


def check_abstracts(folder: LayoutFolder) -> str:
    for macro in folder.macros:
        file = folder.file(f"{macro}.lef")
        if not (abstract := read_lef(file).get(macro)):
            raise CheckError(f"{file.name} has no macro {macro}")
        refuse(f"{file.name}: {fault}" for fault in _faults(folder, abstract))
    covered = "the size, and each pin's name, direction and place"
    if folder.array not in folder.macros:
        return covered
    covered += ", which is on a track, and at the boundary or over a PE's pin"
    return f"{covered}; antenna areas; obstructions cover all other metal"


def _faults(folder: LayoutFolder, abstract: Abstract) -> Iterator[str]:
    cell, is_whole = folder.cell(abstract.name), folder.array in folder.macros
    if db.Box(0, 0, *abstract.size) != die_of(folder, cell) or abstract.origin != (0, 0):
        yield "its SIZE or ORIGIN is not that of the GDS"
    if abstract.foreign not in (None, Foreign(abstract.name)):
        yield f"its FOREIGN is not {abstract.name} as it stands"
    yield from _wrong_ports(folder, abstract)
    drawn = _drawn(abstract.file, abstract.name)
    for number, metal in enumerate(folder.technology.metals):
        pins, obstacles = (drawn(metal, purpose) for purpose in ("PIN", "OBS"))
        yield from _misplaced_pins(cell, metal, pins)
        pins, obstacles = db.Region(pins), db.Region(obstacles)
        # Version 1 left some of the upper metal open.
        if is_whole or number == 0:
            bare = db.Region(cell.bbox()) - obstacles - pins
            yield from found(f"it hides {metal.name}", _metal_in(cell, metal, bare))
        if is_whole:
            yield from found(f"an obstruction covers a pin on {metal.name}", pins & obstacles)
            yield from _unreachable_pins(folder, abstract, number)
    if is_whole:
        if not re.search(rf"DATABASE\s+MICRONS\s+{NM_PER_UM}\s*;", read_text(abstract.file)):
            yield f"it lacks DATABASE MICRONS {NM_PER_UM}"
        yield from _wrong_areas(folder, abstract)


def _wrong_ports(folder: LayoutFolder, abstract: Abstract) -> Iterator[str]:
    ports = folder.spice[f"{abstract.name}.spice"][abstract.name].ports
    inputs = folder.gates[abstract.name][abstract.name].inputs
    supplies = dict(zip(folder.technology.supplies, ("ground", "power"), strict=True))
    metals = {metal.name for metal in folder.technology.metals}
    yield from (f"it lacks the pin {port}" for port in ports if not abstract.pins.get(port))
    for pin, facts in abstract.facts.items():
        direction = "inout" if pin in supplies else "input" if pin in inputs else "output"
        uses = [supplies[pin]] if pin in supplies else ["signal", "clock"]
        if pin not in ports:
            yield f"{pin} is no port of the netlist"
        elif facts.direction != direction or facts.use not in uses:
            yield f"{pin} should be {direction.upper()} with USE {uses[0].upper()}"
        elif any(layer not in metals for layer, _ in abstract.pins[pin]):
            yield f"{pin} is on a layer that is no metal"


def _drawn(file: Path, macro: str) -> Any:
    """A function from a metal and a purpose to the macro's shapes."""
    options = db.LoadLayoutOptions()
    config = options.lefdef_config
    config.dbu, config.pin_property_name, config.macro_resolution_mode = 1 / NM_PER_UM, _PIN_NAME, 1
    layout = read_layout(file, options)
    layers = {layout.get_info(index).name: index for index in layout.layer_indexes()}

    def shapes(metal: Metal, purpose: str) -> Any:
        index = layers.get(f"{metal.name}.{purpose}")
        return layout.cell(macro).shapes(layout.layer() if index is None else index)

    return shapes


def _metal_in(cell: Any, metal: Metal, region: Any) -> Any:
    if region.is_empty():
        return region
    layer = cell.layout().layer(*metal.drawing)
    return db.Region(db.RecursiveShapeIterator(cell.layout(), cell, layer, region, True)) & region


def _misplaced_pins(cell: Any, metal: Metal, shapes: Any) -> Iterator[str]:
    """A shape is on a port's net if it is all metal, and holds that port's label."""
    labels, pins = defaultdict(list), defaultdict(list)
    for shape in cell.shapes(cell.layout().layer(*metal.label)).each(db.Shapes.STexts):
        labels[shape.text_string].append(shape.text_pos)
    for shape in shapes.each():
        pins[str(shape.property(_PIN_NAME))].append(shape.polygon)
    for name, polygons in pins.items():
        points = [db.Point(at.x, at.y) for at in labels[name.replace("\\", "")]]
        for polygon in db.Region(polygons).each_merged() if polygons[1:] else polygons:
            if not any(map(polygon.inside, points)):
                yield f"the pin {name} is not at {place(polygon)} in the GDS"
    every = db.Region([polygon for polygons in pins.values() for polygon in polygons])
    yield from found(f"a pin has no {metal.name} under it", every - _metal_in(cell, metal, every))


def _unreachable_pins(folder: LayoutFolder, abstract: Abstract, number: int) -> Iterator[str]:
    """Each signal pin is on a track, and at the boundary or over a pin of what it serves."""
    metal, inner = folder.technology.metals[number], []
    inside = db.Box(0, 0, *abstract.size).enlarged(-1)
    for name in abstract.pins.keys() - {*folder.technology.supplies}:
        for box in (box for layer, box in abstract.pins[name] if layer == metal.name):
            if metal.track and box.centre[1 - number % 2] % metal.track[0] != metal.track[1]:
                yield f"the pin {name} is off the tracks of {metal.name}"
            inner += [db.Polygon(db.Box(*box))] if db.Box(*box).inside(inside) else []
    if inner:
        stranded = db.Region(inner).not_interacting(_served_pins(folder, abstract.name, metal))
        yield from found("a pin is neither at the boundary nor over a PE's", stranded)


def _served_pins(folder: LayoutFolder, macro: str, metal: Metal) -> Any:
    """Those of the PEs' outlines. The fabric may serve its PEs through their docks."""
    array, name, region = folder.cell(folder.array), folder.fabric.name, db.Region()
    corner = db.ICplxTrans()
    for instance in array.each_inst():
        cell, is_pe = instance.cell, instance.cell.name == f"{name}_pe"
        if cell.name == macro:
            corner = instance.cplx_trans
        elif is_pe or (macro == folder.line and cell.name.startswith(f"{name}_dock")):
            pins = db.Region(
                cell.shapes(folder.gds.layer(*(metal.drawing if is_pe else metal.pin)))
            )
            for at in instance.cell_inst.each_cplx_trans():
                region += pins.transformed(at)
    return region.transformed(corner.inverted())


def _wrong_areas(folder: LayoutFolder, abstract: Abstract) -> Iterator[str]:
    devices = folder.cells.devices
    measured = pin_areas(folder, devices, abstract.name) if devices else {}
    for pin in sorted(abstract.facts.keys() & measured.keys() - {*folder.technology.supplies}):
        facts, areas = abstract.facts[pin], measured[pin]
        for what, stated, area in (
            ("ANTENNAGATEAREA", facts.gate_area, areas.gate),
            ("ANTENNADIFFAREA", facts.diffusion_area, areas.diffusion),
        ):
            if not math.isclose(stated or 0, area, rel_tol=_AREA_TOLERANCE, abs_tol=_LEAST_AREA):
                yield f"{pin} has an {what} of {stated or 0:g}, and {area:.4g} in the GDS"
