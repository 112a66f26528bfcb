"""Verilog as people write it."""

import pytest

import diogenes
from diogenes.common.errors import InputError
from diogenes.pe.module import PinBit
from diogenes.pe.reader import pe_module
from diogenes.pe.sources import read_sources
from diogenes.rtl.tools import run_yosys
from tests.pe.building import build, lint, prove, settled, stage

COUNTER = stage(body="always @(posedge clk) q <= d + `STEP;")
GUARDED = "`ifndef STEP_VH\n`define STEP_VH\n`define STEP 1\n`endif\n"
HOLD = "module hold (input clk, input [7:0] d, output reg [7:0] q);\n"
HOLD += "always @(posedge clk) q <= d + 1; endmodule\n"
HOLDER = "module stage (input clk, input [7:0] d, output [7:0] q); hold h (clk, d, q); endmodule\n"

# Each adds 1.
COUNTERS = {
    "a header twice": {"stage.v": '`include "s.vh"\n' * 2 + COUNTER, "s.vh": GUARDED},
    "a header below": {"stage.v": '`include "s.vh"\n' + COUNTER, "inc/s.vh": GUARDED},
    "a header by the project's path": {
        "rtl/stage.v": '`include "defs/s.vh"\n' + COUNTER,
        "defs/s.vh": '`include "t.vh"',
        "defs/t.vh": GUARDED,
    },
    "macros listed last": {"stage.v": COUNTER, "macros.v": GUARDED},
    "a file both listed and included": {"hold.v": HOLD, "stage.v": '`include "hold.v"\n' + HOLDER},
    "a missing module in a branch not taken": {
        "stage.v": stage(body="if (0) vendor_cell c (); always @(posedge clk) q <= d + 1;")
    },
    "a space in a name": {"my hold.v": HOLD, "stage.v": HOLDER},
    "names before their declaration": {
        "stage.v": """module stage (input clk, input [W-1:0] d, output [W-1:0] q);
            parameter W = 8; assign q = held; reg [7:0] held;
            always @(posedge clk) held <= d + 1; endmodule"""
    },
    "a keyword of SystemVerilog as a name": {
        "stage.v": stage(body="wire bit = 1; always @(posedge clk) q <= d + bit;")
    },
    "a keyword as a port, in one line": {
        "stage.v": "module stage (input clk, input [7:0] d, output reg [7:0] q, output logic); "
        "assign logic = 0; always @(posedge clk) q <= d + 1; endmodule"
    },
    "a memory image": {
        "rtl/stage.v": stage(
            body="""reg [7:0] rom [0:0]; localparam FILE = {"data/", "one.hex"};
            initial $readmemh(FILE, rom); always @(posedge clk) q <= d + rom[0];"""
        ),
        "data/one.hex": "01\n",
    },
    "a memory image above": {
        "rtl/stage.v": stage(
            body="""reg [7:0] rom [0:0]; initial $readmemb("../data/one.txt", rom);
            always @(posedge clk) q <= d + rom[0];"""
        ),
        "data/one.txt": "1\n",
    },
}


@pytest.mark.parametrize("files", COUNTERS.values(), ids=COUNTERS)
def test_the_folder_compiles_without_flags_and_runs_again_by_itself(tmp_path, files):
    run = build(tmp_path, files, vertex_outputs="q")
    for name in files:
        (tmp_path / name).unlink()
    again = diogenes.run(run.folder / "config.yaml", tmp_path / "again")
    assert again.files == run.files
    for name in run.files:
        assert (again.folder / name).read_bytes() == (run.folder / name).read_bytes(), name
    assert settled(again, [0], {}, "q") == [1, 2, 3]
    lint(again)
    prove(again)


def test_yosys_reads_a_keyword_as_a_name_too(tmp_path):
    run = build(tmp_path, COUNTERS["a keyword of SystemVerilog as a name"])
    files = (run.folder / "rtl" / "array.f").read_text().replace("\n", " ")
    run_yosys(f"read_verilog {files}; hierarchy -check -top chip_array", run.folder / "rtl")


PACKAGE = """package kinds;
    typedef enum logic [1:0] {IDLE, BUSY} state_t;
    typedef struct packed {logic valid; logic [6:0] data;} word_t;
endpackage"""
LANE = """interface lane #(W = 8) (input logic clk);
    logic [W-1:0] data; logic ready;
    modport source (output data, input ready); modport sink (input clk, data, output ready);
endinterface"""
SYSTEM_VERILOG = {
    "in a .v file": ({"stage.v": stage(body="always_ff @(posedge clk) q <= d;")}, {}),
    "a package listed last": (
        {
            "stage.sv": """module stage import kinds::*; #(state_t S = IDLE)
                (input clk, input word_t d, input state_t mode, output word_t q);
                always_ff @(posedge clk) if (mode == S) q <= d; endmodule""",
            "kinds.sv": PACKAGE,
        },
        {
            "parameters": {"S": "BUSY"},
            "broadcast": ["mode", "d.valid"],
            "ports": {"west": {"rx": "d.data"}, "east": {"tx": "q.data"}},
        },
    ),
    "a type parameter": (
        {
            "stage.sv": """module stage #(type T = logic) (input clk, input T d, output T q);
                always_ff @(posedge clk) q <= d; endmodule""",
            "kinds.sv": PACKAGE,
        },
        {"parameters": {"T": "kinds::word_t [1:0]"}},
    ),
    "unpacked ports": (
        {
            "stage.sv": """module stage (input clk, input [3:0] d [2], output logic [3:0] q [2]);
                always_ff @(posedge clk) q <= d; endmodule"""
        },
        {"ports": {}, "rx": "d", "tx": "q", "order": ["west", "east"]},
    ),
    "an enum in an unpacked struct": (
        {
            "stage.sv": """typedef struct {kinds::state_t state; logic [5:0] data;} pair_t;
                module stage (input clk, input pair_t d, output logic [7:0] q);
                always_ff @(posedge clk) q <= {d.state, d.data}; endmodule""",
            "kinds.sv": PACKAGE,
        },
        {},
    ),
    "interfaces": (
        {
            "stage.sv": """module stage (lane.sink d, lane q);
                always_ff @(posedge d.clk) {q.data, d.ready} <= {d.data, q.ready}; endmodule""",
            "lane.sv": LANE,
        },
        {
            "clock": "d.clk",
            "ports": {"west": {"rx": "d.data", "tx": "d"}, "east": {"tx": "q", "rx": "q"}},
        },
    ),
}


@pytest.mark.parametrize(("files", "pe"), SYSTEM_VERILOG.values(), ids=SYSTEM_VERILOG)
def test_system_verilog_lints_and_is_proved(tmp_path, files, pe):
    run = build(tmp_path, files, **pe)
    lint(run)
    prove(run)


SIZED = stage(header="#(parameter W = 1)")
REFUSED = [
    (HOLDER, {}, "stage.v:1: unknown module 'hold'.*list the file"),
    (COUNTER, {}, "stage.v:2: .*`STEP.*under `defines`"),
    ('`include "none.vh"\n' + COUNTER, {}, "none.vh.*under `include`"),
    (stage(body="wire bit;\nwire +;"), {}, "stage.v:3: expected"),
    (stage(body="logic fine;\nwire +;"), {}, "stage.v:3: expected"),
    (stage(", inout [1:0] bus"), {}, "'bus' is an inout"),
    (stage(", input real level"), {}, "'level' is not an input or output made of bits"),
    (stage(header="#(parameter W)"), {}, "'W' of stage has no value"),
    (stage() + "module chip_side; endmodule", {"module": "chip_side"}, "also a generated module"),
    (SIZED, {"parameters": {"W": "1); x"}}, "not a value for the parameter 'W'"),
    (SIZED, {"parameters": {"W": "1; wire x"}}, "correct `parameters`"),
    (SIZED, {"parameters": {"W": "eight"}}, "correct `parameters`"),
]


@pytest.mark.parametrize(("text", "pe", "message"), REFUSED)
def test_what_cannot_be_read_is_explained(tmp_path, text, pe, message):
    with pytest.raises(InputError, match=message):
        build(tmp_path, text, **pe)


def read(tmp_path, text):
    (tmp_path / "m.sv").write_text(text)
    sources = read_sources([tmp_path / "m.sv"])
    return pe_module(sources, sources.elaborate("m"), "chip")


def test_pins_keep_their_declared_ranges(tmp_path):
    text = "module m (input [0:1] up, input [2:1] high, input one, input [0:0] lone); endmodule"
    assert [pin.bit_names for pin in read(tmp_path, text).pins.values()] == [
        ("up[1]", "up[0]"),
        ("high[1]", "high[2]"),
        ("one",),
        ("lone[0]",),
    ]


def test_a_port_may_be_a_concatenation_or_nothing(tmp_path):
    text = "module m (.d({high, low}), q, ); input [3:0] high, low; output q; endmodule"
    assert {name: pin.width for name, pin in read(tmp_path, text).pins.items()} == {"d": 8, "q": 1}


def test_paths_clocks_and_resets_are_found_at_any_depth(tmp_path):
    module = read(
        tmp_path,
        """module flop (input c, r, d, output reg q);
            always @(posedge c or negedge r) if (!r) q <= 0; else q <= d; endmodule
        module gate (input i, output o); not (o, i); endmodule
        module m (input tick, wipe, rst, a, b, c, d, output held, inverted, output reg picked);
            function hidden(input x); hidden = x & d; endfunction
            flop f (tick, wipe, a, held);
            for (genvar n = 0; n < 1; n++) gate g [0:0] (b, inverted);
            always @* if (c) picked = hidden(held); else picked = 0;
        endmodule""",
    )
    through = {out.pin: {bit.pin for bit in bits} for out, bits in module.through.items()}
    assert through == {"inverted": {"b"}, "picked": {"c", "d"}}
    assert module.clocks == {PinBit("tick", 0)}
    assert module.resets == {PinBit("wipe", 0): 0, PinBit("rst", 0): 1}
