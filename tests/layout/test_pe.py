"""The user's macro in the layout."""

import gdstk
import pytest

import diogenes
from diogenes.common.errors import CheckError, InputError
from tests.layout.layouts import assert_clean, check_lvs, edit_gds, lay_out, lef_macro, on_layer
from tests.samples import sample_fabric

SIZE = (30, 20)
LAYERS = {
    "generic": {"metal": [(10, 0), (20, 0), (30, 0)]},
    "sky130": {"met": [(68, 20), (69, 20), (70, 20)]},
}


def write_macro(folder, names, technology):
    """A macro with pins on all four edges, stored in other units than the layout's."""
    ((prefix, layers),) = LAYERS[technology].items()
    library, pins = gdstk.Library(unit=1e-9, precision=1e-9), {}
    cell = library.new_cell("my_pe")
    for number, name in enumerate(names):
        at = 2 + number // 4 * 1.5
        metal, box = [
            (1, (at, 0, at + 0.3, 1)),
            (1, (at, SIZE[1] - 1, at + 0.3, SIZE[1])),
            (2, (0, at, 1, at + 0.3)),
            (0, (SIZE[0] - 1, at, SIZE[0], at + 0.3)),
        ][number % 4]
        pins[name] = f"{prefix}{metal + 1}", box
        cell.add(gdstk.rectangle(box[:2], box[2:], *layers[metal]).scale(1000))
    if technology == "sky130":  # one supply for a stripe, and one that needs a wire
        pins |= {"VPWR": ("met4", (10, 2, 11.6, 18)), "VGND": ("met1", (0, 17, 3, 17.48))}
        for pin, layer in (("VPWR", (71, 20)), ("VGND", (68, 20))):
            cell.add(gdstk.rectangle(pins[pin][1][:2], pins[pin][1][2:], *layer).scale(1000))
    library.write_gds(folder / "pe.gds")
    (folder / "pe.lef").write_text(lef_macro("my_pe", SIZE, pins))
    return {"gds": folder / "pe.gds", "lef": folder / "pe.lef"}


BUSES = [f"{way}[{bit}]" for way in ("tx", "rx") for bit in range(4)]


@pytest.mark.parametrize("technology", LAYERS)
def test_a_macro_is_wired_to_its_ports(technology, tmp_path):
    fabric, out = sample_fabric("ring:4"), tmp_path / "out"
    lay_out(
        fabric,
        out,
        technology=technology,
        pe_macro=write_macro(tmp_path, [*BUSES, "active"], technology),
    )
    assert_clean(fabric, out)
    cross = next(iter(LAYERS[technology].values()))[1]
    dock = "chip_dock0" if technology == "sky130" else "chip_dock"
    edit_gds(out, dock, lambda cell: cell.remove(*on_layer(cell, cross)))
    with pytest.raises(CheckError, match=r"is not joined|dock0"):
        check_lvs(out, fabric)


def test_the_pe_section_names_the_macros_pins(tmp_path):
    (tmp_path / "pe.v").write_text(
        "module my_pe (input [1:0] a, output [1:0] y, input on); assign y = a; endmodule"
    )
    config = {
        "graph": "line:2",
        "array": {"link_width": 2},
        "pe": {
            "file": tmp_path / "pe.v",
            "module": "my_pe",
            "active": "on",
            "ports": {"0": {"tx": "y", "rx": "a"}},
        },
        "layout": {
            "pe_macro": write_macro(tmp_path, ["a[0]", "a[1]", "y[0]", "y[1]", "on"], "generic")
        },
    }
    diogenes.run(config, tmp_path / "out")
    assert diogenes.verify(tmp_path / "out").passed


def test_a_bad_macro_is_explained(tmp_path):
    fabric, macro = sample_fabric("ring:4"), write_macro(tmp_path, BUSES, "generic")
    lef = macro["lef"].read_text()
    for text, changes, message in (
        (lef.replace("tx[3]", "t[3]"), {}, r"no pin 'tx\[3\]'"),
        (lef.replace("BY 20.000", "BY 25.000"), {}, "cannot be reached"),
        (lef.replace("30.000 BY", "wide BY"), {}, "pe.lef:2: SIZE has a bad number"),
        (lef.replace("my_pe", "other"), {}, "no cell 'other'"),
        (lef, {"cell": "mype"}, "did you mean 'my_pe'"),
        (lef, {"gds": macro["lef"]}, "not a readable GDS"),
    ):
        macro["lef"].write_text(text)
        with pytest.raises(InputError, match=message):
            lay_out(fabric, tmp_path / "out", pe_macro=macro | changes)
