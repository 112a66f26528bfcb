"""A switch that is a stack of slices."""

import math
from collections import Counter

import gdstk
import pytest

import diogenes
from tests.layout.layouts import assert_clean, lay_out, write_toy_technology
from tests.pe.bound import circuit_of, probe_binding
from tests.samples import sample_fabric
from tests.timing.opensta import ends, on_macro, paths


@pytest.fixture(autouse=True)
def small_slices(monkeypatch):
    monkeypatch.setattr("diogenes.layout.cells.mapping._LARGEST_BLOCK", 0)
    monkeypatch.setattr("diogenes.layout.cells.mapping._LEAST_SLICE", 1)


def blocks_of(folder):
    switch = gdstk.read_gds(folder / "layout" / "chip.gds")["chip_switch"]
    return Counter(reference.cell.name.removeprefix("chip_") for reference in switch.references)


def test_links_of_two_widths_have_two_slices_which_verify_and_opensta_accept(tmp_path):
    (tmp_path / "links.csv").write_text("from,to,width\na,b,3\nb,c,1\nc,a,3\n")
    config = {"name": "chip", "graph": tmp_path / "links.csv", "array": {"spares": 1}}
    run = diogenes.run(config | {"layout": "sky130"}, tmp_path / "out")
    assert blocks_of(run.folder) == {"control": 1, "slice0": 1, "slice1": 2}
    assert diogenes.verify(run.folder).passed
    (printed,) = on_macro(run.folder, "chip_fabric", None, paths("-to link_clk"))
    slowest = max(arrival for arrival, _ in ends(printed).values())
    assert slowest == pytest.approx(run.timing.figures.fabric.typical.worst_link_ns, rel=0.15)


def test_weak_drivers_need_boosters_between_the_slices(tmp_path):
    fabric = sample_fabric("ring:4", link_width=5)
    lay_out(fabric, tmp_path / "out", technology=write_toy_technology(tmp_path))
    assert_clean(fabric, tmp_path / "out")
    assert blocks_of(tmp_path / "out")["booster"] > 1


def test_slices_of_several_bits_stand_beside_a_pe_with_a_dock(tmp_path, monkeypatch):
    monkeypatch.setattr("diogenes.layout.cells.mapping._LEAST_SLICE", 10)
    monkeypatch.setattr("diogenes.layout.shape._WORTH_CROSSING", math.inf)
    fabric = sample_fabric("ring:4", link_width=5, spares=0)
    circuit = circuit_of(fabric, probe_binding(fabric))
    figures = lay_out(circuit, tmp_path, technology="sky130", pe_metals=2)
    assert_clean(fabric, tmp_path)
    assert figures["switch_size_um"][1] > 100
    assert blocks_of(tmp_path) == {"control": 1, "slice0": 2, "slice4": 1}
