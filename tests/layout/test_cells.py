"""Standard cells: clean layouts, their views, and the checks on planted faults."""

import re
import shutil
from importlib.util import find_spec
from pathlib import Path

import gdstk
import networkx as nx
import pytest
from klayout import db

from diogenes.common.errors import MissingToolError
from diogenes.layout import simulation
from diogenes.layout.cells import block, library
from diogenes.layout.circuits import read_spice
from diogenes.layout.imported import read_lef
from diogenes.layout.simulation import simulate_cells
from tests.layout.layouts import (
    assert_clean,
    check_lvs,
    lay_out,
    write_toy_technology,
)
from tests.samples import plant, random_graph, sample_fabric


@pytest.fixture(scope="module")
def fabric():
    return sample_fabric("mesh:2x2", spares=1, named_ports=True, host_links=[("0_0", "west")])


@pytest.fixture(scope="module")
def original(fabric, tmp_path_factory):
    lay_out(fabric, folder := tmp_path_factory.mktemp("sky130"), technology="sky130")
    return folder


@pytest.fixture
def folder(original, tmp_path):
    return Path(shutil.copytree(original, tmp_path / "moved"))


def test_a_folded_layout_with_a_host_is_clean_and_its_gates_pass_the_bench(fabric, folder):
    assert_clean(fabric, folder)
    assert simulate_cells(folder, fabric, 0, "icarus").status == "pass"
    plant(folder / "layout" / "chip_fabric.v", "sky130_fd_sc_hd__or2_1", "sky130_fd_sc_hd__and2_1")
    assert simulate_cells(folder, fabric, 0, "icarus").status == "fail"


def test_a_long_line_is_simulated_with_cells_at_one_site_for_each_code(tmp_path, monkeypatch):
    monkeypatch.setattr(simulation, "MOST_MULTIPLEXERS", 0)
    lay_out(fabric := sample_fabric("ring:12"), tmp_path, technology="sky130")
    verdict = simulate_cells(tmp_path, fabric, 0, "icarus")
    assert (verdict.status, verdict.detail.endswith("at 4 of the sites")) == ("pass", True)
    netlist = tmp_path / "layout" / "chip_fabric.v"
    original = netlist.read_text()
    for old, new in (("hd__or2_1", "hd__and2_1"), (".cfg_in(scan5)", ".cfg_in(scan4)")):
        netlist.write_text(original.replace(old, new))
        assert simulate_cells(tmp_path, fabric, 0, "icarus").status == "fail"


@pytest.mark.parametrize("seed", range(6))
def test_random_fabrics_are_clean(seed, tmp_path):
    graphs = [nx.petersen_graph(), "tree:2x3"] if seed == 5 else [random_graph(seed * 5 + 2)]
    fabric = sample_fabric(*graphs, spares=seed % 2, link_width=(1, 2, 3, 5, 17, 2)[seed])
    lay_out(fabric, tmp_path, technology="sky130", pe_size=(10 + 90 * (seed % 2), 20))
    assert_clean(fabric, tmp_path)


def test_a_block_that_does_not_route_gets_more_room(tmp_path, monkeypatch):
    fabric, route, answers = sample_fabric("complete:5"), block.route, iter([False] * 20)
    tight = lay_out(fabric, tmp_path, technology="sky130")["cell_coverage"]
    monkeypatch.setattr(block, "route", lambda *job: route(*job) if next(answers, True) else None)
    fabric = sample_fabric("complete:5", name="roomy")
    assert lay_out(fabric, tmp_path, technology="sky130")["cell_coverage"] < tight
    assert_clean(fabric, tmp_path)


def test_every_port_and_supply_has_a_pin_in_gds_and_lef(fabric, folder):
    bits = fabric.sites * fabric.ports * fabric.link_width
    widths = {"tx": bits, "rx": bits, "active": fabric.sites, "host_tx": 2, "host_rx": 2}
    wanted = {f"{port}[{bit}]" for port, width in widths.items() for bit in range(width)}
    wanted |= {"cfg_clk", "cfg_rst_n", "cfg_en", "cfg_in", "cfg_out", "VPWR", "VGND"}
    line = gdstk.read_gds(folder / "layout" / "chip.gds")["chip_fabric"]
    assert {label.text for label in line.labels if label.texttype == 5} == wanted
    assert set(read_lef(folder / "layout" / "chip_fabric.lef")["chip_fabric"].pins) == wanted
    abstract = db.Layout()
    abstract.read(str(folder / "layout" / "chip_fabric.lef"))
    assert abstract.top_cell().name == "chip_fabric"
    circuits = read_spice((folder / "layout" / "chip_fabric.spice").read_text())
    assert set(circuits["chip_fabric"].ports) == wanted


def test_a_second_process_needs_no_code(tmp_path):
    fabric = sample_fabric("mesh:2x3", link_width=3)
    lay_out(fabric, tmp_path / "out", technology=write_toy_technology(tmp_path))
    assert_clean(fabric, tmp_path / "out")
    assert simulate_cells(tmp_path / "out", fabric, 0, "icarus").status == "pass"


def test_cells_come_from_pdk_root_without_the_wheel(tmp_path, monkeypatch):
    cells = Path(find_spec("sky130").origin).parent / "src" / "sky130_fd_sc_hd"
    monkeypatch.setattr(library, "find_spec", lambda name: None)
    monkeypatch.setenv("PDK_ROOT", str(tmp_path))
    fabric = sample_fabric("line:2", name="pdk", spares=0)
    with pytest.raises(MissingToolError, match=r"pip install '\.\[sky130\]'"):
        lay_out(fabric, tmp_path / "out", technology="sky130")

    # An installed PDK has each view of all cells in one file.
    kinds = "conb buf inv and2 or2 mux2 dfrtp clkbuf fill tapvpwrvgnd".split()  # noqa: SIM905
    stems = [
        gds.with_suffix("") for kind in kinds for gds in (cells / "cells" / kind).glob("*.gds")
    ]
    root, merged = tmp_path / "sky130A/libs.ref/sky130_fd_sc_hd", gdstk.Library()
    for folder, suffix, name in (
        ("lef", ".lef", ""),
        ("spice", ".spice", ""),
        ("verilog", ".functional.v", ".v"),
    ):
        (root / folder).mkdir(parents=True)
        text = "".join(
            stem.with_suffix(suffix).read_text()
            for stem in stems
            if stem.with_suffix(suffix).exists()
        )
        (root / folder / f"sky130_fd_sc_hd{name or suffix}").write_text(
            re.sub("`include.*", "", text)
        )
    models = [
        cells / "models" / udp / f"sky130_fd_sc_hd__{udp}.v"
        for udp in ("udp_mux_2to1", "udp_dff_pr")
    ]
    (root / "verilog" / "primitives.v").write_text("".join(model.read_text() for model in models))
    (root / "gds").mkdir()
    merged.add(*(gdstk.read_gds(stem.with_suffix(".gds"))[stem.name] for stem in stems))
    merged.write_gds(root / "gds" / "sky130_fd_sc_hd.gds")
    lay_out(fabric, tmp_path / "out", technology="sky130")
    assert check_lvs(tmp_path / "out", fabric)
    assert simulate_cells(tmp_path / "out", fabric, 0, "icarus").status == "pass"
