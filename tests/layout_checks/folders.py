"""Running one check of a layout, and changing the files that it reads."""

import json
import re

import gdstk

from diogenes.config.load import load_config
from diogenes.fabric.document import read_fabric
from diogenes.layout.canvas import NAME_PROPERTY
from diogenes.layout_checks import layout_checks


def checks_of(folder, fabric=None, deck=None):
    def options():
        return load_config(folder / "config.yaml").layout

    checks = layout_checks(folder, fabric or read_fabric(folder), options, "icarus", deck)
    return {check.name: check.run for check in checks}


def in_gds(change):
    """A plant that calls `change` on the cells of the GDS, by name."""

    def plant(folder):
        library = gdstk.read_gds(folder / "layout" / "chip.gds")
        change({cell.name: cell for cell in library.cells})
        library.write_gds(folder / "layout" / "chip.gds")

    return plant


def in_text(file, change):
    def plant(folder):
        before = (path := folder / "layout" / file).read_text()
        path.write_text(change(before))
        assert path.read_text() != before

    return plant


def replaced(file, pattern, new, count=1):
    return in_text(file, lambda text: re.sub(pattern, new, text, count=count))


def in_figures(change):
    def edited(text):
        change(figures := json.loads(text))
        return json.dumps(figures)

    return in_text("layout.json", edited)


def together(*plants):
    return lambda folder: [plant(folder) for plant in plants]


def swapped(text, one, other):
    pattern = "|".join(map(re.escape, (one, other)))
    return re.sub(rf"(?<!\w)({pattern})(?!\w)", lambda m: other if m[0] == one else one, text)


def on_layer(cell, layer):
    return [polygon for polygon in cell.polygons if (polygon.layer, polygon.datatype) == layer]


def name_of(reference):
    return (reference.get_gds_property(NAME_PROPERTY) or "").rstrip("\0")
