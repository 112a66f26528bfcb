"""The prover on netlists that are written otherwise, against yosys's own synthesis."""

import pytest

from diogenes.common.errors import CheckError
from diogenes.layout_checks.logic.equivalence import first_difference
from diogenes.layout_checks.logic.flatten import Flattened
from diogenes.layout_checks.logic.graph import AndGraph
from diogenes.layout_checks.logic.models import YOSYS_CELLS
from diogenes.layout_checks.netlist import verilog_netlist

# Only after 2**20 cycles, and then for one key in 2**24, does anything reach `found`.
LOCK = """module top (input clk, rst_n, input [23:0] key, output found, output reg idle);
    reg [19:0] count;
    reg [5:0] trail;
    always @(posedge clk or negedge rst_n)
        if (!rst_n) {count, trail, idle} <= 27'd1;
        else begin
            count <= count + 1;
            idle <= key == 0;
            if (&count && key == 24'hc0ffee) trail <= {trail[4:0], 1'b1};
        end
    assign found = trail[5];
endmodule"""
PLAIN = "proc; techmap; dffunmap"
SYNTHESISED = "synth -nofsm; dfflegalize -cell $_DFF_?N0_ x; abc -g AND,XOR,MUX; opt_clean"


def difference(tmp_path, *sides):
    graph, logics = AndGraph(), []
    for text, script in sides:
        (tmp_path / "top.v").write_text(text)
        netlist = verilog_netlist([tmp_path / "top.v"], script, lambda kind: {})
        flat = Flattened(graph, netlist, YOSYS_CELLS, "top")
        logics.append(flat.logic(netlist["top"].inputs, netlist["top"].outputs))
    one, other = (dict(logic.sinks) for logic in logics)
    registers = [register for logic in logics for register in logic.registers]
    return first_difference(graph, registers, {name: (one[name], other[name]) for name in one})


@pytest.mark.parametrize(
    ("old", "new", "wrong"),
    [
        ("count + 1", "~(~count - 1)", None),
        ("c0ffee", "c0ffef", "found"),
        ("trail[4:0]", "trail[3:0], 1'b1", "found"),
        ("27'd1", "27'd0", "idle"),
        ("posedge clk", "negedge clk", "found"),
    ],
)
def test_a_difference_is_found_however_deep_it_lies(old, new, wrong, tmp_path):
    assert difference(tmp_path, (LOCK, PLAIN), (LOCK.replace(old, new), SYNTHESISED)) == wrong


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("wire w = a & y; assign y = ~w;", "loop of gates"),
        ("assign y = ~a; assign y = a & b;", "drive one net"),
        ("other u (.a(a), .y(y));", "no model of other"),
    ],
)
def test_a_netlist_that_is_no_logic_is_refused(body, message, tmp_path):
    with pytest.raises(CheckError, match=message):
        difference(tmp_path, (f"module top (input a, b, output y); {body} endmodule", PLAIN))
