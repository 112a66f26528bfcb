"""What cannot be adopted is refused by name, and what is left out is said."""

import pytest

from diogenes.adopt.adoption import adopt
from diogenes.adopt.options import AdoptOptions
from diogenes.common.errors import InputError

PE = """module pe #(parameter K = 1, W = 2, FLIP = 0) (input clk, input [1:0] d,
    output reg [1:0] q); reg [W-1:0] held;
    wire [1:0] step;
    scale #(K) scaled (step);
    if (FLIP) always @(posedge clk) held <= ~d; else always @(posedge clk) held <= d;
    always @(posedge clk) q <= held + step;
endmodule
module scale #(parameter J = 0, M = 0) (output [1:0] y); localparam L = J + M; assign y = L;
endmodule module ram (input clk, output q); endmodule
"""
CHAIN = "pe a (clk, x, m); pe b (clk, m, y);"


def top(body, ports="", pe=PE):
    header = f"module top (input clk, input [1:0] x, output [1:0] y{ports});"
    return f"{pe}{header}\nwire [1:0] m;\n{body}\nendmodule"


@pytest.fixture
def adopted(tmp_path):
    def run(text, name="chip", **options):
        (tmp_path / "top.v").write_text(text)
        return adopt(AdoptOptions(files=[tmp_path / "top.v"], **options), name)

    return run


REFUSED = {
    "a value": (
        top(CHAIN + "defparam b.K = 5;"),
        r"top.v:12: .* K is 1 in a but 5 in b. Fix: K could be an input: .*`input \[2:0\] K`"
        r".* by a port .* at top.v:4, .* derived from it at top.v:8",
    ),
    "a branch": (top(CHAIN + "defparam a.FLIP = 1;"), "`input FLIP`.* condition at top.v:5"),
    "a size": (top(CHAIN + "defparam b.W = 3;"), r"W cannot be an input.* size \(top.v:2\)"),
    "a deep defparam": (top(CHAIN + "defparam b.scaled.M = 2;"), "b.scaled.M is inside a PE"),
    "a look inside": (top(CHAIN + "wire z = b.held;"), "b.held is inside a PE"),
    "a look outside": (top(CHAIN, pe=PE.replace("+ step", "+ top.x")), "a reaches out to top.x"),
    "two PEs on a net": (top("pe a (clk, x, y), b (clk, x, y);"), "q of a and q of b drive .* y"),
    "a PE and a constant": (top(CHAIN + "assign m = 0;"), "a constant and q of a"),
    "logic and a constant": (
        top(CHAIN + "assign z = x + 1; assign z = 0;", ", output [1:0] z"),
        "a constant and the top's logic",
    ),
    "a tri-state": (
        top(CHAIN + "always @* if (x[0]) z = m[0]; else z = 1'bz;", ", output reg z"),
        "top.v:12: z is tri-state",
    ),
    "a pad": (top(CHAIN + "assign y2 = ~pad;", ", inout pad, output y2"), "pad is tri-state or"),
    "a bus": (
        "module pe (input c, inout d); assign d = c ? 1'b0 : 1'bz; endmodule\n"
        "module top (input [1:0] c, inout bus); pe a (c[0], bus), b (c[1], bus); endmodule",
        "the inout d of a, on bus, is not a supply",
    ),
    "a pull": (top(CHAIN + "tri1 pulled;"), "pulled is a tri1 net"),
    "a missing module": (top(CHAIN + "rom r (clk);"), "unknown module 'rom'"),
    "an empty module": (top(CHAIN + "ram r (clk, z);", ", output z"), "r is a ram, which has no"),
    "both edges": (
        top(CHAIN + "always @(posedge clk or negedge clk) z <= x[0];", ", output reg z"),
        "top.v:12: the logic around the PEs cannot be synthesized.* one clock edge",
    ),
    "no top": (PE.partition("\nmodule scale")[0].replace("scale #", "//"), "instantiates another"),
}


@pytest.mark.parametrize(("text", "message"), REFUSED.values(), ids=REFUSED)
def test_a_refusal_names_the_place_and_the_fix(adopted, text, message):
    with pytest.raises(InputError, match=message) as refusal:
        adopted(text, **({"pe": "pe"} if "module top" in text else {}))
    assert refusal.value.fix


def test_wrong_names_are_refused(adopted):
    with pytest.raises(InputError, match=r"top has no instance of 'pee'.* did you mean 'pe'"):
        adopted(top(CHAIN), pe="pee")
    with pytest.raises(InputError, match="my_glue is also a generated module"):
        adopted(top(CHAIN).replace("scale ", "my_glue "), "my", pe="pe")
    with pytest.raises(InputError, match="top and other could each be the top"):
        adopted(top(CHAIN) + " module other (input clk); ram r (clk, ); endmodule")


def test_what_is_only_for_simulation_is_left_out_with_a_warning(adopted, caplog):
    body = """supply1 high; pe a (clk, {high, x[0]}, m); pe b (clk, , y);
        initial begin $dumpfile("a;b.vcd"); $dumpvars(0, top); end
        `ifndef SYNTHESIS
        integer log; initial log = $fopen("log");
        `endif"""
    assert adopted(top(body), pe="pe").findings["constants by PE"] == "d"
    for warning in ("leaves out $dumpfile, $dumpvars", "SYNTHESIS", "the input d of b is open"):
        assert warning in caplog.text


def test_an_open_input_takes_its_default(adopted):
    pe = PE.replace("input [1:0] d", "input [1:0] d = 3")
    binding = adopted(top("pe a (.clk, .q(m)), b (.clk, .q(y));", pe=pe), pe="pe").binding
    assert [binding.inputs[bit] for bit in binding.module.pins["d"].bits] == [("one",)] * 2


def module(name, inner="", width=8):
    return f"""module {name} (input clk, input [{width - 1}:0] d, output reg [{width - 1}:0] q);
        always @(posedge clk) q <= q + d; {inner} endmodule """


def many(name, count):
    return " ".join(f"{name} {name}{k} (.clk(clk), .d(0), .q());" for k in range(count))


GUESSES = {
    "in rows": (module("unit") + module("strip", many("unit", 4), 1), many("strip", 2), "unit"),
    "with parts": (
        module("half", width=2) + module("unit", many("half", 2)),
        many("unit", 3),
        "unit",
    ),
    "beside small ones": (
        module("unit") + module("tiny", width=1),
        many("unit", 2) + many("tiny", 5),
        "unit",
    ),
    "by its name": (module("unit") + module("my_pe"), many("unit", 2) + many("my_pe", 2), "my_pe"),
    "two alike": (module("unit") + module("other"), many("unit", 2) + many("other", 2), None),
}


@pytest.mark.parametrize(("modules", "instances", "pe"), GUESSES.values(), ids=GUESSES)
def test_the_pe_is_guessed_only_if_it_is_plain(adopted, modules, instances, pe):
    text = f"{modules} module top (input clk); {instances} endmodule"
    if pe:
        assert adopted(text).original.pe_name == pe
    else:
        with pytest.raises(InputError, match=r"unit \(2 times\) and other \(2 times\).* adopt.pe"):
            adopted(text)
