import random
from itertools import combinations

import pytest

from diogenes.fabric.repair import plan_repair
from diogenes.rtl.tools import run_simulator, run_tool
from tests.pe.bound import circuit_of, probe_binding, write_array
from tests.samples import listed_files, sample_fabric

SHUFFLED = [(3, 1), (1, 4), (4, 0), (0, 2)]
FABRICS = [([SHUFFLED], 0), ([SHUFFLED], 1), ([SHUFFLED], 3), ([SHUFFLED, [(2, 0), (0, 1)]], 1)]


@pytest.mark.parametrize(("graphs", "spares"), FABRICS)
def test_side_signals_follow_their_vertex_under_every_fault_set(tmp_path, graphs, spares):
    """Bypassed PEs drive X. One graph has words by index, and several by spine place."""
    fabric, rng = sample_fabric(*graphs, spares=spares), random.Random(spares)
    write_array(circuit_of(fabric, probe_binding(fabric)), tmp_path)
    steps, wanted = ['en = 1; tick; $display("%o", seen);'], ["00" * 5]
    for number, program in enumerate(fabric.programs):
        indices = program.indices if len(graphs) > 1 else range(5)
        for faults in combinations(range(fabric.sites), fabric.sites - len(indices)):
            given = [rng.randrange(8) for _ in range(5)]
            steps.append(f"graph = {number}; given = 'o{''.join(map(str, given[::-1]))}; en = 1;")
            bitstream = plan_repair(fabric, faults, program.name).bitstream
            steps += [f"in = {bit}; tick;" for bit in bitstream]
            steps.append('en = 0; tick; $display("%o", seen);')
            words = [f"{index}{given[word]}" for word, index in enumerate(indices)]
            wanted.append("".join(reversed(words)).zfill(10))
    (tmp_path / "bench.v").write_text(f"""
        module bench;
            reg clk = 0, en, in, graph;
            reg [14:0] given;
            wire [29:0] seen;
            chip_array die (.cfg_clk(clk), .cfg_rst_n(1'b1), .cfg_en(en), .cfg_in(in), .clk(clk),
                {".graph_select(graph)," * (len(graphs) > 1)} .given(given), .seen(seen));
            task tick; begin #1 clk = 1; #1 clk = 0; end endtask
            initial begin {" ".join(steps)} end
        endmodule""")
    files = [tmp_path / "bench.v", *listed_files(tmp_path, "array.f")]
    assert run_simulator("icarus", files, "bench", tmp_path).split() == wanted


@pytest.mark.parametrize(("graphs", "spares"), FABRICS)
@pytest.mark.parametrize("has_pe", [True, False])
def test_the_array_lints_without_a_warning(tmp_path, graphs, spares, has_pe):
    fabric = sample_fabric(*graphs, spares=spares, host_links=[("0", "")])
    write_array(circuit_of(fabric, has_pe and probe_binding(fabric), self_repair=True), tmp_path)
    lint = ["verilator", "--lint-only", "-Wall", "-f", "array.f"]
    assert "%" not in run_tool(lint, tmp_path / "rtl")
