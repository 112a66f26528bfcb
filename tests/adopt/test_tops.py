"""Tops with the traits of real ones become drop-ins, which are proved and simulated."""

import random
import re
import shutil
from functools import cache

import pytest

import diogenes
from diogenes.common.errors import CheckError, InputError
from diogenes.rtl.tools import run_tool
from tests.adopt.designs import CONFIGS, TOPS, adopting, checked
from tests.command import ROOT, contents
from tests.command import diogenes as command

QUICK = {"embedding.effort": 0, "layout": False, "netlist": False}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return cache(lambda name: diogenes.run(CONFIGS[name], tmp_path_factory.mktemp(name)))


FOUND = {
    "fir": {
        "PEs": "4 x tap, t0 to t3",
        "links": "3 x x_out -> x_in (4 bits); 2 x sum_out -> sum_in (8 bits)",
        "broadcasts": "clk, rst_n",
        "side inputs": "x_in at 1, sum_in at 1, gain at 4",
        "side outputs": "sum_out at 2",
        "tie-offs": "saturate",
    },
    "life": {"side inputs": "seed at 16", "side outputs": "alive at 16", "glue": "wires only"},
    "align": {
        "PEs": "6 x score_pe, lower.stage[0].pe to upper.stage[2].pe",
        "links": "5 x stall_out+base_in+valid_in+... <-> base_out+valid_out+score_out+... "
        "(1 and 8 bits)",
        "constants by PE": "id",
    },
    "sorter": {"side inputs": "a at 2, b at 2", "side outputs": "low at 2, high at 2"},
    "cgra": {"supplies": "vdd", "side inputs": "clk at 6, op at 6, own at 6"},
    "noc": {"links": "2 x west.stall+west.flit <-> east.flit+east.stall (1 and 6 bits)"},
    "lanes": {"links": "none", "broadcasts": "clk, b", "tie-offs": "spare_input"},
    "single": {"PEs": "1 x lane, u[0]", "broadcasts": "clk, a, b"},
    "ripple": {"links": "2 x carry_out -> carry_in (1 bit)", "constants by PE": "carry_in"},
}


@pytest.mark.parametrize("name", CONFIGS)
def test_a_top_drops_in(built, name):
    done = built(name)
    assert FOUND[name].items() <= done.adoption.findings.items()
    *_, simulated = checked(done.folder, "config", "array", "top_proof", "top_simulation")
    assert ("Verilator" if name == "noc" else "Icarus") in simulated
    assert int(re.search(r"([\d,]+) output bits", simulated)[1].replace(",", "")) > 1000


def test_an_output_that_feeds_eight_neighbours_leaves_by_one_port(built):
    done = built("life")
    assert (done.embedding.graph.m, done.fabric.ports) == (84, 9)
    assert sum(done.fabric.bundles) <= 2 * (4 + 1)  # a row and one more, each way


def test_the_glue_is_charged_as_unprotected_area(built):
    assert built("life").yield_model.shared_area == 0
    size = built("sorter").adoption.glue.size
    assert size.stored_bits == 8 < size.area / 2
    assert built("sorter").yield_model.shared_area == pytest.approx(size.area * 12e-6)


def test_the_array_knows_the_clock_and_the_reset(built):
    nets = built("cgra").circuit.nets
    assert [nets[name].use for name in ("clk", "rst", "vdd")] == ["clock", "reset", "supply"]


def compiled(done, body, listing="top.f"):
    (bench := done.folder.parent / "bench.v").write_text(f"module bench; {body} endmodule")
    model = str(bench.with_suffix(""))
    return run_tool(["iverilog", "-o", model, "-f", listing, str(bench)], done.folder / "rtl")


@pytest.mark.parametrize("listing", ["top.f", "macro.f"])
def test_the_ports_are_the_originals_and_ours_give_way(built, listing):
    body = "fir_top #(.W(4)) dut (.cfg_en(1'b0), .array_cfg_en(1'b0), .ready(), .array_ready());"
    compiled(built("fir"), body, listing)
    with pytest.raises(CheckError, match="fir_was_adopted_with_another_W"):
        compiled(built("fir"), body.replace("W(4)", "W(5)"), listing)


@pytest.mark.parametrize("name", ["fir", "sorter", "noc", "ripple"])
def test_verilator_has_no_warning(built, name):
    done = built(name)
    lint = ["verilator", "--lint-only", "--top-module", f"{done.fabric.name}_top", "-f", "top.f"]
    assert "%" not in run_tool(lint, done.folder / "rtl")


def test_a_loop_through_the_glue_gets_its_waiver(built):
    rtl = built("ripple").folder / "rtl"
    read = f"read_verilog {' '.join((rtl / 'top.f').read_text().split())}; hierarchy -top chip_top"
    check = "proc; flatten; techmap; opt_clean; check -assert"
    with pytest.raises(CheckError, match="check -assert"):
        run_tool(["yosys", "-q", "-p", f"{read}; {check}"], rtl)
    run_tool(["yosys", "-q", "-p", f"{read}; script chip_loops.ys; {check}"], rtl)
    assert not (built("fir").folder / "rtl" / "fir_loops.ys").exists()


@pytest.mark.parametrize("name", ["align", "cgra"])
def test_the_folder_stands_alone_and_rebuilds_the_same_bytes(built, name, tmp_path):
    moved = shutil.copytree(built(name).folder, tmp_path / "moved")
    assert str(TOPS) not in (moved / "config.yaml").read_text()
    assert contents(diogenes.run(moved / "config.yaml", tmp_path / "again").folder) == contents(
        moved
    )


def test_an_edited_source_is_read_again(tmp_path):
    config = adopting(source := shutil.copy(TOPS / "lanes.v", tmp_path))
    assert diogenes.run(config, tmp_path / "one").embedding.graph.n == 3
    (tmp_path / source).write_text((TOPS / "lanes.v").read_text().replace("N = 3", "N = 2"))
    assert diogenes.run(config, tmp_path / "two").embedding.graph.n == 2


def test_init_writes_a_config_that_runs(tmp_path):
    (tmp_path / "bench.v").write_text("module bench; matmul dut (); endmodule")
    design = ROOT / "designs" / "matmul.v"
    printed = command("init", "--adopt", design, "bench.v", "--parameter", "N=2", cwd=tmp_path)
    assert "4 x mac, row[0].column[0].pe to row[1].column[1].pe" in printed.stdout
    done = diogenes.run(tmp_path / "diogenes.yaml", tmp_path / "out", QUICK)
    assert (done.config.array.bundles, done.fabric.sites) == ("auto", 6)
    assert "rtl/matmul_top.v" in done.files


def test_adopt_stands_instead_of_a_graph(tmp_path):
    with pytest.raises(InputError, match="`adopt` finds the graph"):
        diogenes.run(CONFIGS["lanes"] | {"graph": "ring:3"}, tmp_path)


def random_top(rng):
    """Each input bit of each PE follows a rule that it shares with others, or goes its own way."""
    pes, width = rng.randint(2, 6), 5

    def anything():
        net = f"q[{rng.randrange(pes * width)}]"
        return rng.choice([net, net, f"~{net}", f"x[{rng.randrange(4)}]", "1'b0", "1'b1", "late"])

    rules = [(rng.choice([-2, -1, 1, 1, 2]), rng.randrange(width)) for _ in range(width)]
    lines = []
    for pe in range(pes):
        bits = [
            f"q[{(pe + step) * width + bit}]"
            if pe + step in range(pes) and rng.random() < 0.85
            else anything()
            for step, bit in rules
        ]
        lines.append(f"pe u{pe} (clk, rst, {{{', '.join(bits)}}}, q[{pe * width} +: {width}]);")
    return f"""
        module pe (input clk, input rst, input [4:0] d, output reg [4:0] q);
            always @(posedge clk) q <= rst ? 0 : q + d + 1;
        endmodule
        module top (input clk, input rst, input [3:0] x, output [7:0] y);
            wire [{pes * width - 1}:0] q;
            reg late;
            always @(posedge clk) late <= !rst && {anything()};
            {" ".join(lines)}
            assign y = {{{", ".join(anything() for _ in range(8))}}};
        endmodule"""


@pytest.mark.parametrize("seed", range(4))
def test_any_wiring_drops_in(seed, tmp_path):
    (tmp_path / "top.v").write_text(random_top(random.Random(seed)))
    config = adopting(tmp_path / "top.v", {"bundles": ("auto", "pages")[seed % 2]})
    checked(diogenes.run(config, tmp_path / "out").folder, "array", "top_proof", "top_simulation")


def test_the_examples_own_bench_passes_on_a_faulty_die_only_once_repaired(tmp_path):
    designs = ROOT / "designs"
    rtl = diogenes.run(ROOT / "configs" / "matmul.yaml", tmp_path, QUICK).folder / "rtl"
    build = ["iverilog", f"-I{designs}", str(designs / "matmul_tb.v"), "-o"]
    run_tool([*build, "plain", str(designs / "matmul.v")], rtl)
    run_tool([*build, "die", "-DDIE", "-f", "top.f"], rtl)
    assert "PASS" in run_tool(["vvp", "plain"], rtl)
    for faults, verdict in (([0, 9, 17], "PASS"), ([0, 9], "FAIL")):
        bitstream = f"+bitstream={diogenes.repair(tmp_path, faults).bitstream}"
        dead = f"+faults={1 | 1 << 9 | 1 << 17:b}"
        assert verdict in run_tool(["vvp", "die", dead, bitstream], rtl)
