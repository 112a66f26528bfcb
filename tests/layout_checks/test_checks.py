"""What the checks say of a fault, and that harmless edits pass. planted.py has the faults."""

import shutil
from functools import cache

import pytest
from klayout import db

import diogenes
from diogenes.common.errors import CheckError
from diogenes.layout.technology import load_technology, technology_file
from diogenes.layout_checks.antenna import limit
from tests.layout_checks import planted
from tests.layout_checks.folders import checks_of, in_figures, in_gds, in_text, on_layer, replaced
from tests.layout_checks.planted import DESIGNS, MET1, MET3, VIA1, adding


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return cache(lambda name: diogenes.run(DESIGNS[name], tmp_path_factory.mktemp("built")).folder)


@pytest.fixture
def folder(built, tmp_path):
    return shutil.copytree(built("cells"), tmp_path / "moved")


def saved_by_klayout(folder):
    (layout := db.Layout()).read(str(folder / "layout" / "chip.gds"))
    layout.top_cell().shapes(layout.layer(83, 44)).insert(db.Text("reviewed", 0, 0))
    for file in (folder / "layout").iterdir():
        if file.suffix in (".gds", ".oas"):
            layout.write(str(file))


@pytest.mark.parametrize("design", DESIGNS)
def test_harmless_edits_pass(built, design, tmp_path):
    folder = shutil.copytree(built(design), tmp_path / "moved")
    saved_by_klayout(folder)
    in_figures(lambda figures: figures.update(note="mine"))(folder)
    replaced("chip.lyp", "#[0-9a-f]{6}", "#123456", 0)(folder)
    for file in (folder / "layout").iterdir():
        mark = {".v": "//", ".spice": "*", ".lef": "#", ".yaml": "#"}.get(file.suffix)
        if mark:
            in_text(file.name, lambda text, mark=mark: f"{mark} reviewed\n\n{text}")(folder)
    checks = checks_of(folder)
    for name in checks.keys() - {"timing", "cell_simulation"}:
        assert isinstance(checks[name](), str)


@in_gds
def one_via_removed(cells):
    cell = max(cells.values(), key=lambda cell: len(on_layer(cell, VIA1)))
    cell.remove(on_layer(cell, VIA1)[-1])


@pytest.mark.parametrize(
    ("plant", "check", "message"),
    [
        (adding((MET3, (-9, 0, -8.8, 5))), "drc", r"met3 width under 0.3 µm at \(-8.900, 2.500"),
        (adding((MET1, (-9, 0, -8, 1)), (MET1, (-7.9, 0, -7, 1))), "drc", r"spacing .* \(-7.950"),
        (adding((MET1, (-9, 0, -5.9, 4)), (MET1, (-5.7, 0, -5, 1))), "drc", "0.28 µm from metal"),
        (adding((MET1, (-9, 0, -8.8, 0.2))), "drc", "met1 area"),
        (adding((MET1, (-9, 0, -8.002, 1))), "drc", "met1 off the grid in chip_array"),
        (
            adding((MET1, (-9, 0, -8, 1)), (VIA1, (-8.5, 0.02, -8.35, 0.17))),
            "drc",
            "via enclosure below",
        ),
        (one_via_removed, "lvs", r"in chip_\w+, \S+ is open between .* at \(\d"),
        (planted.wire_across_all, "lvs", "shorted|touches"),
        (replaced("technology.yaml", "0.46, 0.23", "0.46, 0.2"), "lef", "off the tracks of met2"),
        (planted.removing(planted.MET2, "chip_pe"), "lef", "neither at the boundary nor over a PE"),
    ],
)
def test_a_fault_is_named_with_its_place(folder, plant, check, message):
    plant(folder)
    with pytest.raises(CheckError, match=message):
        checks_of(folder)[check]()


def test_metal_of_just_the_wide_width_keeps_the_narrow_spacing(folder):
    adding((MET1, (-9, 0, -6, 4)), (MET1, (-5.8, 0, -5, 1)))(folder)
    assert "spacing" in checks_of(folder)["drc"]()


def test_diffusion_raises_the_antenna_limit_along_the_foundrys_line():
    rule = load_technology(technology_file("sky130")).metals[0].antenna
    limits = [limit(rule, diffusion) for diffusion in (0, 0.01, 0.4347, 22.5, 45)]
    assert limits == pytest.approx([400, 400, *(2600 + 400 * area for area in (0.4347, 22.5, 45))])


def test_an_outside_deck_is_run_and_its_findings_are_reported(folder):
    deck = folder / "rules.drc"
    rules = 'source($input, $top_cell)\nreport("", $report)\ninput(68, 20).width({}).output("m1.1")'
    deck.write_text(rules.format(0.14))
    assert "no violation" in checks_of(folder, deck=deck)["deck"]()
    deck.write_text(rules.format(0.4))
    with pytest.raises(CheckError, match=r"m1\.1.* at edge-pair"):
        checks_of(folder, deck=deck)["deck"]()
