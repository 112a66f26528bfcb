"""Whole runs on small PEs that a test writes, and a bench for a repaired die."""

import diogenes
from diogenes.fabric.repair import plan_repair
from diogenes.rtl.tools import run_simulator, run_tool
from diogenes.verification import folder_checks
from tests.samples import listed_files

CHAIN = {"west": {"rx": "d"}, "east": {"tx": "q"}}


def stage(ports="", body="always @(posedge clk) q <= d;", header=""):
    return (
        f"module stage {header} (input clk, input [7:0] d, output reg [7:0] q{ports});\n"
        f"{body}\nendmodule\n"
    )


def build(folder, files, graph="line:3", array=None, **pe):
    """Of several `files`, those that are no header or data are the PE's."""
    files = {"stage.v": files} if isinstance(files, str) else files
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    sources = [str(folder / name) for name in files if name.endswith((".v", ".sv"))]
    config = {
        "name": "chip",
        "graph": graph,
        "embedding": {"effort": 0},
        "array": {"spares": 1, "named_ports": True} | (array or {}),
        "pe": {"file": sources, "module": "stage", "clock": "clk", "ports": CHAIN} | pe,
        "layout": False,
        "netlist": False,
    }
    return diogenes.run(config, folder / "out")


def prove(run):
    (check,) = (check for check in folder_checks(run.folder) if check.name == "array")
    assert "every fault set" in check.run()


def lint(run):
    run_tool(["verilator", "--lint-only", "-Wno-WIDTH", "-f", "array.f"], run.folder / "rtl")


def settled(run, faults, inputs, output):
    """The output's words after 8 clocks with these inputs held, while faulty PEs send X."""
    nets = run.circuit.nets
    loading = (f"in = {bit}; tick;" for bit in plan_repair(run.fabric, faults).bitstream)
    broken = (f"force die.site[{site}].site_pe_out = 'bx;" for site in faults)
    given = [
        f".{name}({{{', '.join(f'{nets[name].width}{chr(39)}d{w}' for w in reversed(words))}}})"
        for name, words in inputs.items()
    ]
    bench = run.folder.parent / "bench.v"
    bench.write_text(f"""
        module bench;
            reg clk = 0, en = 1, in;
            chip_array die ({", ".join([*given, ".clk(clk)"])},
                .cfg_clk(clk), .cfg_rst_n(1'b1), .cfg_en(en), .cfg_in(in));
            task tick; begin #1 clk = 1; #1 clk = 0; end endtask
            initial begin
                {" ".join(broken)} {" ".join(loading)} en = 0;
                repeat (8) tick;
                $display("%b", die.{output});
            end
        endmodule""")
    files = [bench, *listed_files(run.folder, "array.f")]
    bits = run_simulator("icarus", files, "bench", run.folder / "rtl").split()[-1]
    width = nets[output].width
    return [int(bits[low : low + width], 2) for low in range(0, len(bits), width)][::-1]
