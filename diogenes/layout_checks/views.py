"""The files that go with the GDS: its OASIS twin, its colours, its picture and its rules."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree

from diogenes.layout.technology import Technology, load_technology, technology_file
from diogenes.layout_checks.folder import LayoutFolder, refuse
from diogenes.layout_checks.geometry import db, read_layout, stack_of

_LEAST_COLOURS = 4


def check_views(folder: LayoutFolder) -> str:
    for faults in (_wrong_colours, _wrong_picture, _loosened_rules, _wrong_oasis):
        refuse(faults(folder))
    oasis = "the OASIS is the GDS; " if folder.has("{}.oas") else ""
    return f"{oasis}the layers are rightly named, the picture opens, and no rule is loosened"


def _wrong_oasis(folder: LayoutFolder) -> Iterator[str]:
    if folder.has("{}.oas"):
        diff, file = db.LayoutDiff, folder.file("{}.oas")
        flags = diff.Silent | diff.BoxesAsPolygons | diff.PathsAsPolygons | diff.FlattenArrayInsts
        flags |= diff.NoProperties | diff.NoTextOrientation | diff.NoTextDetails | diff.NoLayerNames
        if not diff().compare(read_layout(folder.file("{}.gds")), read_layout(file), flags):
            yield f"{file.name} is not the layout of the GDS"


def _wrong_colours(folder: LayoutFolder) -> Iterator[str]:
    """Any name will do for a layer, but that of another."""
    file, (metals, vias) = folder.file("{}.lyp"), stack_of(folder.technology)
    if not folder.has("{}.lyp"):
        return
    try:
        entries = [e for e in ElementTree.parse(file).iter() if e.find("source") is not None]
    except (ElementTree.ParseError, LookupError, ValueError):
        yield f"{file.name} is not a file of layer properties"
        return
    names = {
        (int(found[1]), int(found[2])): entry.findtext("name")
        for entry in entries
        if (found := re.search(r"(\d+)/(\d+)", entry.findtext("source", "")))
    }
    drawings = {metal.name: metal.drawing for metal in metals} | {v.name: v.drawing for v in vias}
    for name, layer in drawings.items():
        if layer not in names or drawings.get(names[layer] or "", layer) != layer:
            yield f"{file.name} does not show {layer[0]}/{layer[1]} as {name}"


def _wrong_picture(folder: LayoutFolder) -> Iterator[str]:
    from PIL import Image

    if folder.has("{}.png"):
        try:
            with Image.open(file := folder.file("{}.png")) as image:
                if image.convert("RGB").getcolors(_LEAST_COLOURS):
                    yield f"{file.name} is blank"
        except (OSError, SyntaxError, ValueError):
            yield f"{file.name} is not a picture"


def _loosened_rules(folder: LayoutFolder) -> Iterator[str]:
    """With cells, the other checks are only as good as the rules in the folder."""
    if not folder.has_cells:
        return
    named = load_technology(technology_file(folder.options.technology))
    is_whole = folder.array in folder.macros
    stated = dict(_rules(folder.technology, is_whole))
    for rule, least in _rules(named, is_whole):
        if rule not in stated or stated[rule] < least:
            yield f"technology.yaml has a looser rule than {named.name} for {rule}"


def _rules(technology: Technology, with_sign_off: bool) -> Iterator[tuple[str, float]]:
    """Each as a number that grows as the rule gets stricter."""
    metals, vias = stack_of(technology)
    yield "the grid", technology.grid
    if cells := technology.cells:
        yield from (("taps", -cells.tap_distance), ("wells", cells.well_spacing))
        if cells.devices and with_sign_off:
            yield f"the devices on {cells.devices}", 0
    for metal in metals:
        name = f"{metal.name} on {metal.drawing}"
        yield from (
            (f"the {key} of {name}", getattr(metal, key)) for key in ("width", "spacing", "area")
        )
        if with_sign_off:
            yield f"the thickness of {name}", metal.thickness
            yield from ((f"{name} over {width} nm wide", gap) for width, gap in metal.wide)
            yield from ((f"antennas of {name} at {at:g} µm²", -most) for at, most in metal.antenna)
    for via in vias:
        name = f"{via.name} on {via.drawing}"
        yield from ((f"the size of {name}", via.size), (f"the spacing of {name}", via.spacing))
        yield from (
            (f"enclosure {n} of {name}", rim) for n, rim in enumerate(via.below + via.above)
        )
        if with_sign_off:
            yield from ((f"antennas of {name} at {at:g} µm²", -most) for at, most in via.antenna)
