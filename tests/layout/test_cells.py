"""The fabric in standard cells."""

import re
from collections import Counter
from importlib.util import find_spec
from pathlib import Path

import gdstk
import networkx as nx
import pytest
from klayout import db

from diogenes.circuit.build import bare_circuit
from diogenes.common.errors import MissingToolError, UnmetError
from diogenes.common.resources import TECHNOLOGIES
from diogenes.layout import build
from diogenes.layout.cells import library
from diogenes.layout.cells.router import Router
from diogenes.layout.lef import read_lef
from diogenes.layout.options import LayoutOptions
from diogenes.layout.plan import estimate_areas
from tests.layout.layouts import (
    assert_clean,
    check_lvs,
    lay_out,
    write_first_sky130,
    write_toy_technology,
)
from tests.layout_checks.folders import checks_of
from tests.samples import random_graph, sample_fabric


@pytest.fixture(scope="module")
def fabric():
    return sample_fabric("mesh:2x2", spares=1, named_ports=True, host_links=[("0_0", "west")])


@pytest.fixture(scope="module")
def folder(fabric, tmp_path_factory):
    lay_out(fabric, folder := tmp_path_factory.mktemp("sky130"), technology="sky130")
    return folder


def test_a_folded_layout_with_a_host_is_clean(fabric, folder):
    assert_clean(fabric, folder)


def test_the_same_design_gives_the_same_bytes(fabric, folder, tmp_path):
    lay_out(fabric, tmp_path, technology="sky130")
    for file in (folder / "layout").iterdir():
        assert file.read_bytes() == (tmp_path / "layout" / file.name).read_bytes()


@pytest.mark.parametrize("seed", range(4))
def test_random_fabrics_are_clean(seed, tmp_path):
    graphs = [nx.petersen_graph(), "tree:2x3"] if seed == 3 else [random_graph(seed * 5 + 2)]
    fabric = sample_fabric(*graphs, spares=seed % 2, link_width=(1, 2, 3, 1)[seed])
    lay_out(fabric, tmp_path, technology="sky130", pe_size=(3 + 90 * (seed % 2), 20))
    assert_clean(fabric, tmp_path)


def test_wide_pes_get_relays_diodes_and_decaps(tmp_path):
    fabric = sample_fabric("ring:5", spares=0, link_width=1)
    lay_out(fabric, tmp_path, technology="sky130", pe_size=(1000, 1000), aspect_ratio=2)
    assert_clean(fabric, tmp_path)
    gds = gdstk.read_gds(tmp_path / "layout" / "chip.gds")
    used = Counter(r.cell.name for cell in gds.cells for r in cell.references)
    assert (used["chip_relay"], used["chip_turn_relay"]) == (1, 2)
    assert used["sky130_fd_sc_hd__diode_2"] and used["sky130_fd_sc_hd__decap_12"]


def test_a_block_that_does_not_route_gets_more_room_but_not_for_ever(tmp_path, monkeypatch):
    fabric, negotiate, answers = sample_fabric("ring:4"), Router.negotiate, iter([False] * 3)
    tight = lay_out(fabric, tmp_path, technology="sky130")["cell_coverage"]
    monkeypatch.setattr(Router, "negotiate", lambda self: next(answers, True) and negotiate(self))
    assert lay_out(fabric, tmp_path, technology="sky130")["cell_coverage"] < tight
    assert check_lvs(tmp_path, fabric)
    monkeypatch.setattr(Router, "negotiate", lambda self: False)
    with pytest.raises(UnmetError, match="chip_switch could not be routed"):
        lay_out(fabric, tmp_path, technology="sky130")


@pytest.mark.parametrize("technology", ["generic", "sky130"])
def test_the_estimated_areas_are_near_those_of_the_layout(technology):
    circuit, options = bare_circuit(sample_fabric("ring:30")), LayoutOptions(technology=technology)
    guess, layout = estimate_areas(circuit, options), build.lay_out(circuit, options)
    real, die = layout.areas, layout.array.box
    assert 32 * (real.pe + real.unprotected) + real.shared + real.empty == pytest.approx(
        die.width * die.height / 1e6
    )
    assert guess.unprotected == pytest.approx(real.unprotected, rel=0.2)
    assert guess.shared == pytest.approx(real.shared, rel=0.2)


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


@pytest.mark.parametrize("write_technology", [write_toy_technology, write_first_sky130])
def test_another_technology_file_needs_no_code(write_technology, tmp_path):
    fabric = sample_fabric("mesh:2x3", link_width=2)
    lay_out(fabric, tmp_path / "out", technology=write_technology(tmp_path))
    assert_clean(fabric, tmp_path / "out")


def test_cells_come_from_pdk_root_without_the_wheel(tmp_path, monkeypatch):
    cells = Path(find_spec("sky130").origin).parent / "src" / "sky130_fd_sc_hd"
    monkeypatch.setattr(library, "find_spec", lambda name: None)
    monkeypatch.setenv("PDK_ROOT", str(tmp_path))
    fabric = sample_fabric("line:2", name="pdk", spares=0)
    with pytest.raises(MissingToolError, match=r"pip install '\.\[sky130\]'"):
        lay_out(fabric, tmp_path / "out", technology="sky130")

    # An installed PDK has each view of all cells in one file.
    kinds = {*re.findall(r"\b([a-z]\w+)_\d+\b", (TECHNOLOGIES / "sky130.yaml").read_text())}
    stems = [
        gds.with_suffix("")
        for kind in sorted(kinds)
        for gds in (cells / "cells" / kind).glob("*.gds")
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
        for udp in ("udp_mux_2to1", "udp_dff_pr", "udp_dff_p")
    ]
    (root / "verilog" / "primitives.v").write_text("".join(model.read_text() for model in models))
    (root / "gds").mkdir()
    merged.add(*(gdstk.read_gds(stem.with_suffix(".gds"))[stem.name] for stem in stems))
    merged.write_gds(root / "gds" / "sky130_fd_sc_hd.gds")
    lay_out(fabric, tmp_path / "out", technology="sky130")
    assert check_lvs(tmp_path / "out", fabric)
    assert checks_of(tmp_path / "out", fabric)["cell_proof"]()
