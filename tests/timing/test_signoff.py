import csv
import json
import re
import shutil
from dataclasses import replace

import pytest

import diogenes
from diogenes.common.errors import CheckError, InputError, UnmetError
from diogenes.common.resources import TECHNOLOGIES
from diogenes.liberty import LibertyFiles
from diogenes.timing import simulation
from diogenes.timing.options import TimingOptions
from diogenes.timing.periods import missed_periods
from diogenes.timing.signoff import time_layout
from tests.command import ROOT
from tests.layout_checks.folders import checks_of, in_text, replaced
from tests.layout_checks.planted import DESIGNS
from tests.timing.planted import LIB, SDC, SPEF, in_figures, late_clock


def timed(run, layout=None, liberty=None, **wanted):
    options = run.config.layout.model_copy(update={"liberty": liberty})
    return time_layout(run.circuit, layout or run.layout, options, TimingOptions(**wanted))


@pytest.fixture
def copy_of(tmp_path):
    return lambda run: shutil.copytree(run.folder, tmp_path / "out")


def test_the_figures_are_in_timing_json_and_the_datasheet(mesh):
    stored = json.loads((mesh.folder / "layout" / "timing.json").read_text())
    page = (mesh.folder / "report.html").read_text()
    fast, slow = stored["corners"]["fast"], stored["corners"]["slow"]
    assert fast["worst_link_ns"] < stored["worst_link_ns"] < slow["worst_link_ns"]
    assert fast["cfg_clk_mhz"] > stored["cfg_clk_mhz"] > slow["cfg_clk_mhz"] > 50
    for figures in (stored, fast, slow):
        assert f"{figures['worst_link_ns']:.2f} ns" in page


def test_a_period_is_judged_under_the_worst_repair_at_its_corner(mesh, caplog):
    found = mesh.timing.figures.fabric.typical
    enough = found.worst_link_ns + 0.01
    assert timed(mesh, clock_period=enough).fabric.constraints.link_period_ns == enough
    assert "missed at the slow corner" in caplog.text
    with pytest.raises(UnmetError, match=r"with the faults \d+,\d+.*fewer spares.*shorter links"):
        timed(mesh, clock_period=found.link_ns + 0.01)
    with pytest.raises(UnmetError, match="slow corner"):
        timed(mesh, clock_period=enough, corner="slow")
    with pytest.raises(UnmetError, match=r"cfg_clock_period of 0.5 ns is missed"):
        timed(mesh, cfg_clock_period=0.5)


@pytest.mark.parametrize(("bundles", "advised"), [("auto", []), ("pages", ["4"])])
def test_no_span_is_advised_that_the_graph_cannot_have(mesh, tmp_path, bundles, advised):
    config = {"graph": "mesh:4x4", "embedding": {"effort": 0}, "array": {"bundles": bundles}}
    figures = replace(mesh.timing.figures, wanted=TimingOptions(clock_period=0.1))
    fabric = diogenes.run(config | {"layout": False}, tmp_path).fabric
    (miss,) = missed_periods(figures, fabric, "typical")
    assert re.findall(r"max_span: (\d+)", miss) == advised


def test_a_missed_period_writes_nothing_and_one_without_cells_is_refused(tmp_path):
    config = DESIGNS["cells"] | {"timing": {"clock_period": 0.1}}
    with pytest.raises(UnmetError, match="What would help") as raised:
        diogenes.run(config, tmp_path / "out")
    assert raised.value.exit_status == 3
    assert not (tmp_path / "out").exists()
    for layout in ("generic", False):
        with pytest.raises(InputError, match="a period cannot be checked"):
            diogenes.run(config | {"layout": layout}, tmp_path / "out")


def test_the_users_liberty_is_used_and_must_have_the_cells(mesh, tmp_path):
    slow, before = TECHNOLOGIES / "sky130" / "slow.lib", mesh.timing.figures.fabric.corners
    figures = timed(mesh, liberty=LibertyFiles(typical=slow)).figures
    assert figures.fabric.typical.worst_link_ns == before["slow"].worst_link_ns
    (other := tmp_path / "other.lib").write_text(slow.read_text().replace("__dfrtp_1", "__flop"))
    with pytest.raises(InputError, match=r"other.lib has no sky130_fd_sc_hd__dfrtp_1"):
        timed(mesh, liberty=LibertyFiles(fast=other))


def test_violations_are_counted_and_warned_of(mesh, tmp_path, caplog):
    text = (TECHNOLOGIES / "sky130" / "typical.lib").read_text()
    text = re.sub(r"(max_transition|max_capacitance) : [\d.]+", r"\1 : 0.05", text)
    (strict := tmp_path / "strict.lib").write_text(text)
    found = timed(mesh, liberty=LibertyFiles(fast=strict)).figures.fabric.corners["fast"]
    assert found.slew_violations and found.load_violations
    assert "over their slew limit" in caplog.text and "over their load limit" in caplog.text


def test_a_technology_without_wire_figures_is_not_timed_unless_it_is_sky130(mesh, caplog):
    technology = mesh.layout.technology
    metals = tuple(metal.model_copy(update={"resistance": 0}) for metal in technology.metals)
    released = technology.model_copy(update={"metals": metals})
    assert timed(mesh, replace(mesh.layout, technology=released)).figures == mesh.timing.figures
    cells = technology.cells.model_copy(update={"prefix": "other_"})
    other = replace(mesh.layout, technology=released.model_copy(update={"cells": cells}))
    assert timed(mesh, other) is None
    assert "the layout is not timed" in caplog.text


def test_a_huge_layout_is_timed_only_if_a_period_is_asked_for(mesh, caplog, monkeypatch):
    gates = len(mesh.timing.fabric.graph.netlist.instances)
    monkeypatch.setattr("diogenes.timing.signoff.MAX_TIMED_GATES", gates - 1)
    assert timed(mesh) is None
    assert f"its {gates:,} gates" in caplog.text
    assert timed(mesh, clock_period=100).figures.fabric.typical.worst_link_ns > 0


def test_an_sdc_is_refused_where_there_is_nothing_to_time(mesh):
    released = ROOT / "tests" / "released" / "version1"
    with pytest.raises(InputError, match="needs a timed layout"):
        diogenes.die_sdc(released, diogenes.repair(released))
    with pytest.raises(InputError, match="no cells beside the fabric"):
        diogenes.die_sdc(mesh.folder, diogenes.repair(mesh.folder), "array")
    with pytest.raises(InputError, match="of another design"):
        diogenes.die_sdc(mesh.folder, diogenes.repair(released))


def test_a_sweep_lists_the_figures_and_the_periods_that_are_missed(tmp_path):
    config = DESIGNS["cells"] | {"sweep": {"timing.clock_period": [0.1, 10]}}
    diogenes.sweep(config, tmp_path)
    missed, met = csv.DictReader((tmp_path / "sweep.csv").read_text().splitlines())
    assert (missed["status"], met["status"]) == ("unmet", "ok")
    assert float(met["link_ns"]) < float(met["worst_link_ns"]) < float(met["worst_link_ns_slow"])


def test_harmless_edits_pass(mesh, copy_of):
    folder = copy_of(mesh)
    in_figures(lambda figures: figures.update(note="mine"))(folder)
    replaced(SPEF, r"\*D_NET", "// reviewed\n*D_NET")(folder)
    replaced(SDC, r"(set_input_transition .*\n)(set_load .*\n)", r"# reviewed\n\2\1")(folder)
    replaced(SDC, "-period 20 ", "-period  20.000 ")(folder)
    in_text(LIB, lambda text: "/* reviewed */\n" + text.replace("  ", "\t"))(folder)
    assert "the SPEF fits the GDS" in checks_of(folder)["timing"]()


def test_a_clock_that_comes_after_the_controllers_data_fails_the_simulation(array, copy_of):
    folder = copy_of(array)
    assert "repairs itself" in checks_of(folder)["cell_simulation"]().detail
    in_text("chip_array.v", late_clock)(folder)
    with pytest.raises(CheckError, match="ready rises, but"):
        checks_of(folder)["cell_simulation"]()


def test_a_clock_that_comes_after_the_controllers_data_fails_timing(array, copy_of):
    """The netlist stays, and only the wire of the fabric's clock is slow."""
    folder = copy_of(array)

    def slowed(text):
        number = re.search(r"(?m)^(\*\d+) line_cfg_clk$", text)[1]
        net = re.search(rf"(?s)\*D_NET {re.escape(number)} .*?(\*RES.*?)\*END", text)
        return text[: net.start(1)] + re.sub(r"(?m) [\d.]+$", " 2e5", net[1]) + text[net.end(1) :]

    in_text("chip_array.spef", slowed)(folder)
    with pytest.raises(CheckError, match="in the array at the typical corner, the hold slack is -"):
        checks_of(folder)["timing"]()


def test_a_large_fabric_is_simulated_for_one_bit_of_each_link(array, copy_of, monkeypatch):
    monkeypatch.setattr(simulation, "MOST_GATES", 0)
    folder = copy_of(array)
    verdict = checks_of(folder)["cell_simulation"]()
    assert (verdict.status, "bit 0 of each link" in verdict.detail) == ("pass", True)
    replaced("cell_models.v", r"(?m)^(\s*)nand ", r"\1nor ", count=0)(folder)
    assert checks_of(folder)["cell_simulation"]().status == "fail"


def test_a_tied_net_is_held_to_no_limit(mesh, tmp_path):
    text = (TECHNOLOGIES / "sky130" / "typical.lib").read_text()
    tie = 'function : "0";'
    assert text.count(tie) == 1
    (strict := tmp_path / "strict.lib").write_text(
        text.replace(tie, f"{tie} max_capacitance : 1e-9;")
    )
    assert "__conb_1" in (mesh.folder / "layout" / f"{mesh.fabric.name}_fabric.v").read_text()
    found = timed(mesh, liberty=LibertyFiles(fast=strict)).figures.fabric.corners["fast"]
    assert not found.load_violations
