"""The user's macro in the layout."""

import pytest

import diogenes
from diogenes.common.errors import CheckError, InputError
from diogenes.layout.technology import RISER
from tests.layout.layouts import assert_clean, check_lvs, edit_gds, lay_out, on_layer
from tests.layout.macros import BUSES, LAYERS, write_macro
from tests.layout_checks.folders import checks_of
from tests.samples import sample_fabric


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


def test_the_far_pins_of_a_large_macro_get_jumpers_instead_of_diodes(tmp_path):
    macro = write_macro(tmp_path, BUSES, "sky130", (90, 900), taken=3)
    config = {"name": "chip", "graph": "ring:3", "array": {"link_width": 2, "spares": 0}}
    run = diogenes.run(
        config | {"layout": {"technology": "sky130", "pe_macro": macro}}, tmp_path / "o"
    )
    checks, dock = checks_of(run.folder), run.layout.cells["chip_dock0"]
    assert all(checks[name]() for name in ("drc", "lvs", "antenna", "timing"))
    assert sum("diode" in placed.cell for placed in dock.placed) < 3
    bridges = [
        wire for route in dock.routes.values() for wire in route.wires if wire.metal == RISER
    ]
    assert any(wire.length < 1000 and wire.start[1] > 800_000 for wire in bridges)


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
