import csv
import json
from collections import Counter

import pytest

from diogenes.common.errors import CheckError
from diogenes.rtl.proof import elaborate, prove_equivalent, prove_fabric
from diogenes.rtl.simulate import simulate
from diogenes.rtl.tools import run_yosys
from tests.samples import plant, sample_fabric, write_rtl


@pytest.fixture(scope="module")
def fabric():
    return sample_fabric("mesh:3x3", host_links=[("0_0",)])


@pytest.mark.parametrize(
    ("module", "old", "new", "message"),
    [
        ("switch", "? tx[6 +: 2]", "? tx[4 +: 2]", "does not do what code"),
        ("switch", "        west0_in[0 +: 2];", "        ~west0_in[0 +: 2];", "bypassed"),
        ("switch", "        west0_in[0 +: 2];", "        east0_in[0 +: 2];", "back east"),
        ("switch", "        2'd0;", "        2'bx;", "bypassed|what code"),
        ("switch", "role == 4'd2", "role == 4'd3", "does not do what code [23]"),
        ("switch", "cfg_en ? 4'd0 : code", "code", "bypassed"),
        ("switch", "else if (cfg_en) code", "else code", "shift and hold"),
        ("switch", "cfg_out = code[3]", "cfg_out = code[2]", "shift and hold"),
        ("switch", "{code[2:0], cfg_in}", "{code[2:0], 1'b1}", "does not reach bit 0"),
        ("switch", "code <= 4'd0", "code <= 4'd1", "state is not"),
        ("fabric", "site[i-1].scan_out", "site[i > 4 ? i-2 : i-1].scan_out", "not reach site"),
        ("fabric", "= site[i-1].east1_out", "= site[i-1].west1_out", "west1_in of site 1"),
        ("fabric", "= site[i].west0_out", "= ~site[i].west0_out", "only wires"),
        ("fabric", "tx[i*SITE_BITS", "tx[(i == 7 ? 6 : i)*SITE_BITS", "tx of site 7"),
        ("fabric", "cfg_out = site[SITES-1]", "cfg_out = site[SITES-2]", "cfg_out"),
        ("fabric", "= site[0].west0_out[0", "= site[1].west0_out[0", "host_rx"),
    ],
)
def test_planted_bugs_fail_proof_and_simulation(fabric, tmp_path, module, old, new, message):
    sources = write_rtl(fabric, tmp_path)
    plant(tmp_path / "rtl" / f"chip_{module}.v", old, new)
    with pytest.raises(CheckError, match=message):
        prove_fabric(fabric, elaborate(fabric, sources))
    assert simulate(fabric, sources).status == "fail"


def test_the_proof_finds_a_bug_too_rare_for_simulation(tmp_path):
    fabric = sample_fabric("ring:4", link_width=32)
    sources = write_rtl(fabric, tmp_path)
    plant(sources[0], "        32'd0;", "        {31'd0, tx[31:0] === 32'hdeadbeef};")
    assert simulate(fabric, sources).status == "pass"
    with pytest.raises(CheckError):
        prove_fabric(fabric, elaborate(fabric, sources))


@pytest.mark.parametrize(
    ("kind", "old", "new", "message"),
    [
        ("v", "chip_or2 g_", "chip_and2 g_", "differs from the RTL"),
        ("v", ".cfg_in(scan3)", ".cfg_in(scan2)", "scan chain"),
        ("json", "$_AND_", "$_OR_", "differs from the RTL"),
    ],
)
def test_a_changed_netlist_is_not_equivalent(fabric, tmp_path, kind, old, new, message):
    switch = elaborate(fabric, write_rtl(fabric, tmp_path))
    plant(netlist := tmp_path / "netlist" / f"chip_fabric.{kind}", old, new)
    with pytest.raises(CheckError, match=f"chip_fabric.{kind}.*{message}"):
        prove_equivalent(fabric, switch, [netlist])


def test_cell_counts_are_those_that_yosys_finds(fabric, tmp_path):
    write_rtl(fabric, tmp_path)
    folder = tmp_path / "netlist"
    run_yosys("read_json chip_fabric.json; flatten; write_json flat.json", folder)
    cells = json.loads((folder / "flat.json").read_text())["modules"]["chip_fabric"]["cells"]
    found = Counter(cell["type"] for cell in cells.values())
    rows = csv.DictReader((folder / "cells.csv").read_text().splitlines())
    listed = {row["cell"]: int(row["total"]) for row in rows}
    assert sorted(listed.values()) == sorted(found.values())
    assert listed["dff"] == found["$_DFF_PN0_"] == fabric.sites * fabric.control_bits
