from itertools import combinations

import pytest

from diogenes.common.errors import InputError
from diogenes.fabric.repair import plan_repair
from diogenes.pe.bind import bind_pe
from diogenes.pe.options import PEOptions
from diogenes.pe.plan import plan_pe
from diogenes.rtl.tools import run_simulator, run_tool
from tests.pe.bound import circuit_of, write_array
from tests.samples import listed_files, sample_fabric

PE = """`timescale 1ns/1ps
`include "sizes.vh"
module node #(parameter W = 1) (a_in, a_out, b_in, b_out, clk, id, seen, spare);
    input [W-1:0] a_in, b_in;
    output [W-1:0] a_out, b_out;
    input clk;
    input [`ID_BITS-1:0] id;
    output reg [`ID_BITS-1:0] seen;
    output spare;
    assign {a_out, b_out, spare} = {b_in, a_in, clk};
    always @(posedge clk) seen <= id;
endmodule
"""
PORTS = {"0": {"tx": "a_out", "rx": "a_in"}, "1": {"tx": "b_out", "rx": "b_in"}}


@pytest.fixture
def bind(tmp_path):
    (tmp_path / "sizes.vh").write_text("`define ID_BITS 3\n")

    def bound(fabric, text=PE, **changes):
        (tmp_path / "node.v").write_text(text)
        options = {
            "file": tmp_path / "node.v",
            "module": "node",
            "parameters": {"W": 2},
            "ports": PORTS,
            "clock": "clk",
            "index": "id",
            "outputs": "seen",
        }
        return bind_pe(plan_pe(PEOptions.model_validate(options | changes), "chip"), fabric)

    return bound


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"module": "nod"}, "no module 'nod'.*did you mean 'node'"),
        (
            {"text": PE.replace("node", "chip_switch"), "module": "chip_switch"},
            "also a generated module",
        ),
        ({"parameters": {"N": 2}}, "no parameter 'N'"),
        ({"clock": "clock"}, "no port 'clock'.*did you mean 'clk'"),
        ({"clock": None}, "node.v:6: nothing drives the input 'clk'"),
        ({"reset": "clk"}, "maps 'clk' twice"),
        ({"ports": {"0": PORTS["0"]}}, "does not map the port '1'"),
        ({"ports": PORTS | {"0": {"tx": "a_in"}}}, "'a_in' is an input"),
        ({"tx": "a_out"}, "both `ports` and `tx`"),
        ({"text": PE.replace("`ID_BITS-1", "0")}, "too narrow"),
        ({"text": PE.replace("input clk;", "input clk +;")}, "node.v:6: expected"),
        ({"text": PE.replace("output spare", "inout spare")}, "is an inout"),
    ],
)
def test_a_wrong_mapping_is_explained(bind, changes, message):
    with pytest.raises(InputError, match=message):
        bind(sample_fabric("ring:5"), **changes)


@pytest.mark.parametrize(
    ("graph", "changes"),
    [
        ("ring:5", {}),
        ("line:2", {}),  # the PE has a port that the graph does not use
        (
            "ring:5",
            {"ports": {}, "tx": "a_out", "rx": "a_in", "broadcast": "b_in", "parameters": {"W": 4}},
        ),
        ("ring:5", {"ports": {"0": {"rx": "a_in"}, "1": {"rx": "b_in"}}, "outputs": []}),
    ],
)
def test_every_form_of_mapping_lints(bind, tmp_path, graph, changes):
    fabric = sample_fabric(graph)
    text = PE.replace("{b_in, a_in, clk}", "{{2*W{clk}}, ^{a_in, b_in}}")
    write_array(circuit_of(fabric, bind(fabric, text, **changes)), tmp_path / "out")
    lint = ["verilator", "--lint-only", "-Wall", "-f", "array.f"]
    assert "%" not in run_tool(lint, tmp_path / "out" / "rtl")


def test_each_pe_gets_its_vertexs_index_under_every_fault_set(bind, tmp_path):
    fabric = sample_fabric([(3, 1), (1, 4), (4, 0), (0, 2)], [(2, 0), (0, 1)], spares=1)
    write_array(circuit_of(fabric, bind(fabric)), tmp_path / "out")
    steps, wanted = [], []
    for number, program in enumerate(fabric.programs):
        for faults in combinations(range(6), 6 - len(program.vertices)):
            repair = plan_repair(fabric, faults, program.name)
            steps += [
                f"graph = {number}; en = 1;",
                *(f"in = {bit}; tick;" for bit in repair.bitstream),
            ]
            steps.append('en = 0; tick; $display("=%o", seen);')
            wanted.append("=" + "".join(vertex or "0" for vertex in reversed(repair.placement)))
    (tmp_path / "bench.v").write_text(f"""
        module bench;
            reg clk = 0, en, in, graph;
            wire [17:0] seen;
            chip_array die (.cfg_clk(clk), .cfg_rst_n(1'b1), .cfg_en(en), .cfg_in(in), .clk(clk),
                            .graph_select(graph), .seen(seen));
            task tick; begin #1 clk = 1; #1 clk = 0; end endtask
            initial begin {" ".join(steps)} end
        endmodule""")
    files = [tmp_path / "bench.v", *listed_files(tmp_path / "out", "array.f")]
    assert run_simulator("icarus", files, "bench", tmp_path).split() == wanted
