"""Faults in the files under layout/, each with the check that must fail."""

import atexit
import re
import shutil
from pathlib import Path
from tempfile import mkdtemp

import gdstk
from PIL import Image

from diogenes.layout.canvas import NAME_PROPERTY
from tests.layout_checks.folders import (
    in_figures,
    in_gds,
    in_text,
    name_of,
    on_layer,
    replaced,
    swapped,
    together,
)
from tests.layout_checks.macros import pe_config

POLY, LI1, MET1, VIA1, MET2, MET3, MET4, VIA4 = (
    (66, 20), (67, 20), (68, 20), (68, 44), (69, 20), (70, 20), (71, 20), (71, 44),
)  # fmt: skip
SKY130 = "sky130_fd_sc_hd__"
FLOP, DIODE, DIFFUSION = f"{SKY130}dfrtp_1", f"{SKY130}diode_2", (65, 20)

atexit.register(shutil.rmtree, _inputs := Path(mkdtemp()))
_SMALL = {"name": "chip", "graph": "line:3", "embedding": {"effort": 0}}
_ARRAY = {"link_width": 2, "spares": 1}
DESIGNS = {
    "floorplan": _SMALL | {"array": _ARRAY, "layout": {"oasis": True}},
    "cells": _SMALL | {"array": _ARRAY, "layout": {"technology": "sky130"}},
    "floorplan with a macro": _SMALL | {"array": _ARRAY} | pe_config(_inputs, "generic"),
    "cells with a macro": _SMALL
    | {"array": _ARRAY | {"self_repair": True}}
    | pe_config(_inputs, "sky130"),
}


def written(file, content):
    return lambda folder: (folder / "layout" / file).write_bytes(content)


def deleted(file):
    return lambda folder: (folder / "layout" / file).unlink()


def removing(layer, having=None):
    """All shapes of a layer, from the design's cells."""

    def change(cells):
        own = [cell for name, cell in cells.items() if name.startswith(having or "chip_")]
        assert any(on_layer(cell, layer) for cell in own)
        for cell in own:
            cell.remove(*on_layer(cell, layer))

    return in_gds(change)


def adding(*boxes, to="chip_array"):
    shapes = [gdstk.rectangle(box[:2], box[2:], *layer) for layer, box in boxes]
    return in_gds(lambda cells: cells[to].add(*shapes))


def references(cells, kind):
    return [(cell, r) for cell in cells.values() for r in cell.references if kind in r.cell_name]


def labels_swapped(cell, one, other):
    def change(cells):
        for label in cells[cell].labels:
            label.text = swapped(label.text, one, other)

    return in_gds(change)


def ports_swapped(file, module, one, other):
    """Two pins trade places inside one subcircuit, which keeps its list of ports."""

    def change(text):
        return re.sub(
            rf"(?s)(\.subckt {module} .*?\n)(X.*?\.ends)",
            lambda found: found[1] + swapped(found[2], one, other),
            text,
        )

    return in_text(file, change)


def cell_replaced(file, old, new):
    return replaced(file, rf"{SKY130}{old}\b", SKY130 + new)


@in_gds
def taps_as_fill(cells):
    for _, reference in references(cells, "tapvpwrvgnd"):
        reference.cell = cells[f"{SKY130}fill_1"]


@in_gds
def fill_removed(cells):
    for cell, reference in references(cells, "fill_1"):
        cell.remove(reference)


@in_gds
def pes_removed(cells):
    for cell, reference in references(cells, "chip_pe"):
        cell.remove(reference)


@in_gds
def pe_moved(cells):
    _, reference = references(cells, "chip_pe")[1]
    reference.origin = reference.origin[0] + 60, reference.origin[1]


@in_gds
def pe_numbers_reversed(cells):
    pes = [r for r in cells["chip_array"].references if re.fullmatch(r"pe\d+", name_of(r))]
    for reference, name in zip(pes, [*map(name_of, pes)][::-1], strict=True):
        reference.set_gds_property(NAME_PROPERTY, name)


@in_gds
def site_texts_reversed(cells):
    for label in (label for cell in cells.values() for label in cell.labels):
        label.text = re.sub(r"site (\d+)", lambda found: f"site {3 - int(found[1])}", label.text)


@in_gds
def wire_across_all(cells):
    (left, bottom), (right, top) = cells["chip_fabric"].bounding_box()
    layer = MET3 if any(SKY130 in name for name in cells) else (30, 0)
    for x in range(round(left), round(right), 20):
        cells["chip_array"].add(gdstk.rectangle((x, bottom), (x + 1, top), *layer))


@in_gds
def pes_shorted(cells):
    (cell,) = (cell for name, cell in cells.items() if name == "chip_pe")
    for layer in ((20, 0), (40, 0)):
        cell.add(gdstk.rectangle(*cell.bounding_box(), *layer))


@in_gds
def long_wire_on_a_gate(cells):
    """Far more met1 on a flip-flop's clock than its gates may take."""
    flop = cells[FLOP]
    x, y = next(label.origin for label in flop.labels if label.text == "CLK")
    top = cells["chip_array"].add(gdstk.Reference(flop, (-100, -100)))
    top.add(gdstk.rectangle((x - 100.085, y - 100.085), (x - 99.915, y - 99.915), 67, 44))
    top.add(gdstk.rectangle((x - 400, y - 100.15), (x - 99.85, y - 99.85), *MET1))


@in_gds
def transistor_shrunk(cells):
    on_layer(cells[FLOP], POLY)[0].scale(0.9)


def blank_picture(folder):
    Image.new("RGB", (90, 90)).save(folder / "layout" / "chip.png")


def other_oasis(folder):
    library = gdstk.read_gds(folder / "layout" / "chip.gds")
    library["chip_site"].remove(library["chip_site"].polygons[-1])
    library.write_oas(folder / "layout" / "chip.oas")


def figure_scaled(*keys):
    def change(figures):
        for key in keys[:-1]:
            figures = figures[key]
        figures[keys[-1]] = figures[keys[-1]] * 0.9

    return in_figures(change)


WHOLE_FILES = {
    "floorplan": {
        "chip.gds": "drc",
        "chip.oas": "layout_views",
        "chip.lyp": "layout_views",
        "chip.png": "layout_views",
        "layout.json": "floorplan",
        "technology.yaml": "drc",
    },
    "cells": {
        "chip_fabric.lef": "lef",
        "chip_fabric.spice": "lvs",
        "chip_fabric.v": "cell_proof",
        "cell_models.v": "cell_proof",
        "chip_array.lef": "lef",
        "chip_array.spice": "lvs",
        "chip_array.v": "cell_proof",
    },
}
FIGURES = [("rows",), ("columns",), ("size_um", 0), ("switch_size_um", 1), ("cell_coverage",)]
FIGURES += [("site_areas_um2", "pe"), ("site_areas_um2", "unprotected")]
LEF, SPICE, GATES = (f"chip_fabric.{kind}" for kind in ("lef", "spice", "v"))
TX = ("tx[0]", "tx[1]")
reversed_in_gds_and_spice = together(
    labels_swapped("chip_macro_my_pe", "a[0]", "a[1]"),
    in_text("chip_array.spice", lambda text: swapped(text, "a[0]", "a[1]")),
)
BY_DESIGN = {
    "floorplan": {
        "an OASIS of another layout": (other_oasis, "layout_views"),
        "a blank picture": (blank_picture, "layout_views"),
        "layers misnamed": (
            in_text("chip.lyp", lambda text: swapped(text, "metal1", "metal2")),
            "layout_views",
        ),
        "PE outlines removed": (removing((100, 0)), "floorplan"),
        "the outline of the PE's cell removed": (removing((100, 0), "chip_pe"), "floorplan"),
        "PEs removed": (pes_removed, "floorplan"),
        "a PE moved": (pe_moved, "floorplan"),
        "sites numbered backwards": (site_texts_reversed, "floorplan"),
        "two pins swapped in a floorplan": (labels_swapped("chip_fabric", *TX), "lvs"),
        "a floorplan's vias removed": (removing((25, 0)), "lvs"),
        "a wire across a floorplan": (wire_across_all, "lvs"),
    },
    "floorplan with a macro": {
        "PEs numbered backwards": (pe_numbers_reversed, "lvs"),
        "a PE's pins shorted": (pes_shorted, "lvs"),
        "a macro's port reversed": (labels_swapped("chip_macro_my_pe", "a[0]", "a[1]"), "lvs"),
        "a macro's labels moved": (labels_swapped("chip_macro_my_pe", "b[1]", "b[2]"), "library"),
        "a macro's metal removed": (removing((20, 0), "chip_macro"), "library"),
    },
    "cells": {
        **{
            f"a false {' '.join(map(str, keys))}": (figure_scaled(*keys), "floorplan")
            for keys in FIGURES
        },
        "close wires": (adding((MET1, (-9, 0, -8, 1)), (MET1, (-7.9, 0, -7, 1))), "drc"),
        "taps replaced by fill": (taps_as_fill, "drc"),
        "fill removed": (fill_removed, "drc"),
        "a rule loosened": (
            replaced("technology.yaml", "spacing: 0.14", "spacing: 0.1"),
            "layout_views",
        ),
        "an antenna": (long_wire_on_a_gate, "antenna"),
        "diodes without diffusion": (removing(DIFFUSION, DIODE), "antenna"),
        "vias removed": (removing(VIA1), "lvs"),
        "power cut off": (removing(VIA4), "lvs"),
        "a wire across the cells": (wire_across_all, "lvs"),
        "supplies swapped in the GDS and the SPICE": (
            together(
                labels_swapped("chip_fabric", "VPWR", "VGND"),
                ports_swapped(SPICE, "chip_fabric", "VPWR", "VGND"),
            ),
            "lvs",
        ),
        "two pins swapped in the GDS and the SPICE": (
            together(labels_swapped("chip_fabric", *TX), ports_swapped(SPICE, "chip_fabric", *TX)),
            "lvs",
        ),
        "a resistor in the SPICE": (
            replaced(SPICE, r"\.ends\n$", "R1 VPWR VGND 1\n.ends\n"),
            "lvs",
        ),
        "a subcircuit without its cells": (
            replaced(SPICE, r"(?s)(\.subckt chip_switch .*?\n)X.*?\.ends", r"\1.ends"),
            "lvs",
        ),
        "another cell in the Verilog": (replaced(GATES, rf"{FLOP}\b", f"{SKY130}dfrtp_2"), "lvs"),
        "a flip-flop's pins swapped": (
            in_text(
                GATES,
                lambda text: (
                    text.replace(".CLK(", ".was(", 1)
                    .replace(".D(", ".CLK(", 1)
                    .replace(".was(", ".D(")
                ),
            ),
            "cell_proof",
        ),
        "the scan chain cut short": (
            replaced(GATES, r"\.cfg_in\(\w+2\)", ".cfg_in(cfg_in)"),
            "cell_proof",
        ),
        "a false model": (replaced("cell_models.v", r"(?m)^(\s*)not\b", r"\1buf", 0), "cell_proof"),
        "a model unlike the library's": (
            replaced("cell_models.v", r"(?m)^(\s*)buf\b", r"\1not", 0),
            "library",
        ),
        "a library cell's gate altered": (transistor_shrunk, "library"),
        "a library cell's pins swapped": (labels_swapped(FLOP, "D", "CLK"), "library"),
        "a transistor altered in the SPICE": (replaced(SPICE, "w=420000u", "w=360000u"), "library"),
        "pins swapped in the LEF": (in_text(LEF, lambda text: swapped(text, *TX)), "lef"),
        "a pin missing from the LEF": (replaced(LEF, r"(?s)PIN cfg_en.*?END cfg_en", ""), "lef"),
        "a false direction in the LEF": (replaced(LEF, "INPUT", "OUTPUT"), "lef"),
        "a false size in the LEF": (replaced(LEF, "SIZE ", "SIZE 1"), "lef"),
        "a pin on another metal in the LEF": (replaced(LEF, r"LAYER met\d", "LAYER met5"), "lef"),
        "no obstructions in the LEF": (replaced(LEF, r"(?s)OBS.*?END\n", ""), "lef"),
        "some metal hidden in the LEF": (replaced(LEF, r"(OBS[^&]*met5 ;\n).*\n", r"\1"), "lef"),
        "a pin obstructed in the LEF": (
            replaced(LEF, "OBS\n", "OBS LAYER met1 ; RECT 0 0 5 500 ;\n"),
            "lef",
        ),
        "no antenna data in the LEF": (replaced(LEF, "ANTENNAGATEAREA.*", ""), "lef"),
        "other units in the LEF": (replaced(LEF, "MICRONS 1000", "MICRONS 100"), "lef"),
    },
    "cells with a macro": {
        "a port reversed in the GDS and the SPICE": (reversed_in_gds_and_spice, "lvs"),
        "a port reversed in the gates": (
            replaced("chip_array.v", r"\.a\((\w+)\[1:0\]\)", r".a({\1[0], \1[1]})"),
            "cell_proof",
        ),
        "two faults swapped at the controller": (
            in_text("chip_array.v", lambda text: swapped(text, "fault[1]", "fault[2]")),
            "cell_proof",
        ),
        "a gate of the controller changed": (
            cell_replaced("chip_array.v", "nor2_1", "nand2_1"),
            "cell_proof",
        ),
        "a PE on another clock": (
            replaced("chip_array.v", r"\.clk\(\w+\)", ".clk(cfg_clk)"),
            "cell_proof",
        ),
        "a PE's supplies swapped": (
            together(
                labels_swapped("chip_macro_my_pe", "vdd", "vss"),
                in_text("chip_array.spice", lambda text: swapped(text, "vdd", "vss")),
            ),
            "lvs",
        ),
        "PEs of cells numbered backwards": (pe_numbers_reversed, "floorplan"),
    },
}
FAULTS = [
    *(
        (f"{file} {fate}", design, plant, check)
        for design, files in WHOLE_FILES.items()
        for file, check in files.items()
        for fate, plant in (
            ("emptied", written(file, b"")),
            ("deleted", deleted(file)),
            ("garbage", written(file, b"this is not it\n")),
        )
    ),
    *(
        (name, design, plant, check)
        for design, faults in BY_DESIGN.items()
        for name, (plant, check) in faults.items()
    ),
]
