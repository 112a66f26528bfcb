"""Making layouts for the tests, changing them, and a second process to make them in."""

import json

import gdstk
import yaml

from diogenes.circuit.build import bare_circuit
from diogenes.circuit.model import Circuit
from diogenes.circuit.verilog import array_files
from diogenes.common.outputs import write_folder
from diogenes.common.resources import TECHNOLOGIES, Templates
from diogenes.layout import build
from diogenes.layout.options import LayoutOptions
from diogenes.layout.views import layout_files
from diogenes.rtl.verilog import verilog_files
from tests.layout_checks.folders import checks_of


def lay_out(design, folder, **options):
    """Write the layout of a fabric or a circuit, and return the figures of layout.json."""
    circuit = design if isinstance(design, Circuit) else bare_circuit(design)
    chosen, templates = LayoutOptions(**options), Templates()
    files = layout_files(build.lay_out(circuit, chosen), chosen, templates)
    files["config.yaml"] = json.dumps({"graph": "line:2", "layout": options}, default=str)
    files |= verilog_files(circuit.fabric, templates)
    write_folder(folder, files | (array_files(circuit, templates) if circuit.parts[1:] else {}))
    return json.loads((folder / "layout" / "layout.json").read_text())


def assert_clean(fabric, folder):
    """Every check of the layout that needs no timing raises if it finds a fault."""
    for name, run in checks_of(folder, fabric).items():
        if name not in ("timing", "cell_simulation"):
            assert isinstance(run(), str) or name in ("antenna", "library")


def write_first_sky130(folder):
    """The technology as it was first released: fewer tracks, and only the plain gates."""
    technology = yaml.safe_load((TECHNOLOGIES / "sky130.yaml").read_text())
    cells = technology["cells"]
    for key in ("fast", "diode", "diode_area", "decaps", "reach", "wire_per_input", "devices"):
        del cells[key]
    for metal in technology["metals"]:
        del metal["track"]
    cells["gates"] = {kind: cells["gates"][kind] for kind in TOY_GATES}
    cells["tracks"] = [0, 0.635, 1.36, 2.085]
    cells["clock_buffer"]["cell"] = "clkbuf_4"
    (folder / "first.yaml").write_text(yaml.safe_dump(technology))
    return str(folder / "first.yaml")


def check_lvs(folder, fabric):
    return checks_of(folder, fabric)["lvs"]()


def edit_gds(folder, cell, change):
    """Call `change` on one cell of the GDS on disk."""
    library = gdstk.read_gds(folder / "layout" / "chip.gds")
    change(library[cell])
    library.write_gds(folder / "layout" / "chip.gds")


def on_layer(cell, layer):
    return [polygon for polygon in cell.polygons if (polygon.layer, polygon.datatype) == layer]


def lef_macro(name, size, pins):
    """`pins` maps a name to its layer and rectangle."""
    ports = "".join(
        f"PIN {pin}\nPORT\nLAYER {layer} ;\nRECT {' '.join(map(str, box))} ;\nEND\nEND {pin}\n"
        for pin, (layer, box) in pins.items()
    )
    return f"MACRO {name}\nSIZE {size[0]:.3f} BY {size[1]:.3f} ;\n{ports}END {name}\n"


TOY_GATES = {
    "zero": ("", "assign O = 0;"),
    "buf": ("A", "assign O = A;"),
    "not": ("A", "assign O = ~A;"),
    "and2": ("AB", "assign O = A & B;"),
    "or2": ("AB", "assign O = A | B;"),
    "mux2": ("ABS", "assign O = S ? B : A;"),
    "dff": ("CDR", "reg q; assign O = q; always @(posedge C or negedge R) q <= R ? D : 0;"),
}


def write_toy_technology(folder):
    """A process with other layers, pitches, tracks and pin names, and its cells."""
    site, height = 0.7, 5.0
    library, lef, spice, verilog = gdstk.Library(), "", "", ""
    for kind in (*TOY_GATES, "tap", "fill"):
        names = [*TOY_GATES[kind][0], "O"] if kind in TOY_GATES else []
        width, cell = site * (2 * len(names) or 1), library.new_cell(f"toy_{kind}")
        pins = {
            pin: ("local", ((2 * i + 0.2) * site, 1, (2 * i + 0.8) * site, 4))
            for i, pin in enumerate(names)
        }
        pins |= {
            "VSS": ("metal1", (0, -0.3, width, 0.3)),
            "VDD": ("metal1", (0, height - 0.3, width, height + 0.3)),
        }
        for pin, (layer, box) in pins.items():
            number = 5 if layer == "local" else 10
            cell.add(
                gdstk.rectangle(box[:2], box[2:], number),
                gdstk.Label(pin, (box[0] + 0.1, box[1] + 0.1), layer=number, texttype=5),
            )
        lef += lef_macro(cell.name, (width, height), pins)
        spice += f".subckt {cell.name} {' '.join(pins)}\n.ends\n"
        if names:
            ports = ", ".join([*(f"input {pin}" for pin in names[:-1]), "output O"])
            verilog += f"module {cell.name} ({ports}); {TOY_GATES[kind][1]} endmodule\n"
    library.write_gds(folder / "toy.gds")
    for suffix, text in (("lef", lef), ("spice", spice), ("v", verilog)):
        (folder / f"toy.{suffix}").write_text(text)

    def metal(name, number, width):
        layers = {"drawing": [number, 0], "pin": [number, 2], "label": [number, 5]}
        return {"name": name, "width": width, "spacing": width} | layers

    technology = yaml.safe_load((TECHNOLOGIES / "generic.yaml").read_text())
    via = technology["vias"][0]
    technology["metals"].append(metal("metal5", 50, 1.0))
    technology["vias"].append(via | {"name": "via4", "drawing": [45, 0], "above": [0.4, 0.4]})
    gates = {kind: {"cell": kind, "pins": [*pins, "O"]} for kind, (pins, _) in TOY_GATES.items()}
    technology["cells"] = {
        "site": [site, height],
        "tracks": [0, 1, 2, 3, 4],
        "rail_width": 0.6,
        "strap_width": 1,
        "tap_distance": 20,
        "well_spacing": 1,
        "pin_layer": metal("local", 5, 0.2),
        "contact": via | {"name": "contact", "drawing": [7, 0]},
        "power": ["VDD"],
        "ground": ["VSS"],
        "prefix": "toy_",
        "tap": "tap",
        "fill": "fill",
        "gates": gates,
        "clock_buffer": gates["buf"],
        "drivers": {8: gates["buf"]},
        "sources": [
            {"gds": "toy.gds", "lef": "toy.lef", "spice": "toy.spice", "verilog": ["toy.v"]}
        ],
    }
    (folder / "toy.yaml").write_text(json.dumps(technology, indent=1))
    return str(folder / "toy.yaml")
