"""Combinational PEs, in the tools that their loops would stop."""

import pytest

from diogenes.common.errors import CheckError
from diogenes.rtl.tools import run_tool, run_yosys
from tests.pe.building import build, lint

ADDER = "module stage (input [1:0] a, input b, output [1:0] y); assign y = a + b; endmodule"
FLOP = """cell(DFF) { area: 1; ff(IQ, IQN) { clocked_on: "C"; next_state: "D"; clear: "R"; }
pin(C) { direction: input; clock: true; } pin(D) { direction: input; } pin(R) { direction: input; }
pin(Q) { direction: output; function: "IQ"; } }
"""
GATES = {"BUF": "A", "NOT": "!A", "NAND": "!(A&B)", "NOR": "!(A|B)"}


def library():
    def cell(name, function):
        inputs = [pin for pin in "AB" if pin in function]
        arcs = "".join(
            f'timing() {{ related_pin: "{pin}"; cell_rise(scalar) {{ values("1"); }} '
            'rise_transition(scalar) { values("1"); } }\n'
            for pin in inputs
        )
        pins = "".join(f"pin({pin}) {{ direction: input; }}\n" for pin in inputs)
        output = f'pin(Y) {{ direction: output; function: "{function}";\n{arcs} }}'
        return f"cell({name}) {{ area: 1;\n{pins}{output} }}\n"

    levels = {"input": 50, "output": 50, "slew_lower": 20, "slew_upper": 80}
    header = "".join(
        f"{name}_threshold_pct_{edge}: {level};\n"
        for name, level in levels.items()
        for edge in ("rise", "fall")
    )
    return f"library(gates) {{\n{header}{FLOP}{''.join(cell(*gate) for gate in GATES.items())}}}\n"


@pytest.fixture(scope="module")
def looped(tmp_path_factory):
    """A ring must send some links east and some west."""
    ports = {"in": {"rx": "a"}, "out": {"tx": "y"}}
    ring = [[0, 1, "out", "in"], [1, 2, "out", "in"], [2, 0, "out", "in"]]
    folder = tmp_path_factory.mktemp("looped")
    return build(folder, ADDER, ring, clock=None, ports=ports, broadcast="b", vertex_outputs="y")


def reading(run):
    files = (run.folder / "rtl" / "array.f").read_text().replace("\n", " ")
    return f"read_verilog {files}; hierarchy -top chip_array"


def test_verilator_needs_the_waiver_and_passes_with_it(looped):
    lint(looped)
    files = (looped.folder / "rtl" / "array.f").read_text().split()
    files.remove("chip_waiver.v")
    with pytest.raises(CheckError, match="UNOPTFLAT"):
        run_tool(["verilator", "--lint-only", "-Wno-WIDTH", *files], looped.folder / "rtl")


def test_yosys_needs_the_script_and_passes_with_it(looped):
    rtl, check = looped.folder / "rtl", "proc; flatten; check -assert"
    run_yosys(f"{reading(looped)}; script chip_loops.ys; {check}", rtl)
    with pytest.raises(CheckError, match="problems in 'check -assert'"):
        run_yosys(f"{reading(looped)}; {check}", rtl)


def test_the_timing_exceptions_cut_every_loop(looped):
    rtl = looped.folder / "rtl"
    (rtl / "gates.lib").write_text(library())
    run_yosys(
        f"{reading(looped)}; script chip_loops.ys; synth -flatten -noabc; "
        "dfflibmap -liberty gates.lib; abc -liberty gates.lib; "
        "splitnets; opt_clean -purge; write_verilog -noattr gates.v",
        rtl,
    )

    def timed(exceptions):
        (rtl / "time.tcl").write_text(
            f"read_liberty gates.lib\nread_verilog gates.v\nlink_design chip_array\n{exceptions}\n"
            "check_setup -loops\nputs finished\n"
        )
        return run_tool(["sta", "-no_splash", "-exit", "time.tcl"], rtl)

    assert "combinational loop" in timed("")
    assert timed("read_sdc chip_loops.sdc").split() == ["finished"]


def test_links_that_all_run_one_way_close_no_loop(tmp_path, caplog):
    ports = {"west": {"rx": "a"}, "east": {"tx": "y"}}
    run = build(tmp_path, ADDER, clock=None, ports=ports, broadcast="b", vertex_outputs="y")
    assert "rtl/chip_loops.sdc" not in run.files
    assert "loops" not in caplog.text
    run_yosys(f"{reading(run)}; synth -flatten -noabc; check -assert", run.folder / "rtl")
    lint(run)
