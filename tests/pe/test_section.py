"""The `pe` section, from a config to a repaired die."""

import pytest

import diogenes
from diogenes.common.errors import InputError
from diogenes.rtl.tools import run_tool
from tests.pe.building import CHAIN, build, lint, prove, settled, stage

ADDER = stage(", input [7:0] k", "always @(posedge clk) q <= d + k;")
PACKED = """module stage (input clk, input [1:0][7:0] d, output logic [1:0][7:0] q);
    always @(posedge clk) q <= {d[0] + 8'd1, 8'd0};
endmodule"""

# The PE, the section, the inputs, and what q settles to at each vertex.
BEHAVIOUR = {
    "an input by vertex": (ADDER, {"inputs": ["k"]}, {"k": [1, 2, 4]}, [1, 3, 7]),
    "an input left out": (ADDER, {}, {"k": [1, 2, 4]}, [1, 3, 7]),
    "a broadcast": (ADDER, {"broadcast": "k"}, {"k": [5]}, [5, 10, 15]),
    "a constant": (ADDER, {"constants": {"k": -1}}, {}, [255, 254, 253]),
    "constants by index": (ADDER, {"constants": {"k": [1, "0x10", "8'b100"]}}, {}, [1, 17, 21]),
    "constants by name": (ADDER, {"constants": {"k": {"1": 9}}}, {}, [0, 9, 9]),
    "a tie-off at the edge": (ADDER, {"constants": {"k": 1, "d": 6}}, {}, [7, 8, 9]),
    "an input at the edge": (ADDER, {"inputs": "d", "index": "k"}, {"d": [40]}, [40, 41, 43]),
    "inputs at some vertices": (
        ADDER,
        {"inputs": {"k": ["2", "0"]}, "constants": {"k": 100}},
        {"k": [1, 2]},
        [2, 102, 103],
    ),
    "slices of one input": (
        ADDER,
        {"broadcast": "k[7:4]", "constants": {"k[0 +: 3]": 2}, "active": "k[3]"},
        {"k_7_4": [1]},
        [26, 52, 78],
    ),
    "lists on a link": (
        ADDER,
        {
            "ports": {"west": {"rx": ["d[3:0]", "d[7:4]"]}, "east": {"tx": "q"}},
            "constants": {"k": 1},
        },
        {},
        [0x01, 0x11, 0x12],
    ),
    "elements of an array": (
        PACKED,
        {"ports": {"west": {"rx": "d[0]", "tx": "q[0]"}, "east": {"rx": "d[1]", "tx": "q[1]"}}},
        {},
        [0x100, 0x200, 0x300],
    ),
    "packed ports in order": (
        PACKED,
        {"ports": {}, "rx": "d", "tx": "q", "order": ["west", "east"]},
        {},
        [0x100, 0x200, 0x300],
    ),
    "a string and a macro": (
        stage(
            header='#(parameter MODE = "ADD")',
            body='always @(posedge clk) q <= MODE == "SUB" ? d - `STEP : d;',
        ),
        {"parameters": {"MODE": "SUB"}, "defines": ["STEP=2"]},
        {},
        [254, 252, 250],
    ),
}


@pytest.mark.parametrize(("text", "pe", "inputs", "wanted"), BEHAVIOUR.values(), ids=BEHAVIOUR)
def test_a_repaired_die_behaves(tmp_path, text, pe, inputs, wanted):
    run = build(tmp_path, {"stage.sv": text}, vertex_outputs="q", **pe)
    prove(run)
    assert settled(run, [1], inputs, "q") == wanted


def test_coordinates_are_the_row_and_the_column(tmp_path, caplog):
    text = stage(", input [3:0] x, y", "always @(posedge clk) q <= {x, y};")
    ports = {"north": {"rx": "d[0]"}, "south": {"tx": "q[0]"}}
    ports |= {"west": {"rx": "d[7:1]"}, "east": {"tx": "q[7:1]"}}
    run = build(tmp_path, text, "mesh:2x3", ports=ports, index=["x", "y"], vertex_outputs="q")
    assert settled(run, [2], {}, "q") == [0x00, 0x01, 0x02, 0x10, 0x11, 0x12]
    assert "the row to 'x'" in caplog.text


def test_outputs_stay_by_site_and_unlinked_ones_come_from_the_edge(tmp_path):
    text = stage(", output [7:0] mine", "always @(posedge clk) q <= d + 1; assign mine = q;")
    run = build(tmp_path, text, outputs="mine", vertex_outputs={"q": "unlinked"})
    assert settled(run, [], {}, "mine") == [1, 2, 3, 1]
    assert settled(run, [0], {}, "q") == [3]


def test_links_take_their_widths_from_the_module(tmp_path):
    text = stage(", input stall, output reg full", "always @(posedge clk) {full, q} <= {stall, d};")
    ports = {"west": {"rx": "d", "tx": "full"}, "east": {"tx": "q", "rx": "stall"}}
    run = build(tmp_path, text, array={"link_width": 3}, ports=ports)
    assert sorted(bus.width for bus in run.fabric.buses) == [1, 8]
    prove(run)


def test_one_output_for_all_neighbours_shares_a_wire(tmp_path):
    text = """module stage (input clk, n, s, e, w, seed, output reg q, output reg [2:0] count);
        always @(posedge clk) begin q <= seed; count <= n + s + e + w; end
    endmodule"""
    ports = {port: {"tx": "q", "rx": port[0]} for port in ("north", "south", "east", "west")}
    pe = {"ports": ports, "inputs": "seed", "vertex_outputs": "count"}
    run = build(tmp_path, text, "mesh:3x3", {"bundles": "auto"}, **pe)
    assert run.fabric.line_wires == 2 * 3
    prove(run)
    seeds = [1, 0, 0, 0, 1, 1, 0, 0, 0]
    assert settled(run, [3], {"seed": seeds}, "count") == [0, 2, 1, 2, 1, 1, 0, 1, 1]


def test_supplies_and_clashing_names_become_ports(tmp_path):
    text = stage(", inout vdd, input bias, output ready, input site", "assign ready = site;")
    run = build(tmp_path, text, power="bias", outputs="ready", broadcast="site", prefix="my_")
    ports = {net.name: net.port for net in run.circuit.ports}
    assert ports.items() >= {("vdd", "inout"), ("bias", "inout"), ("my_ready", "output")}
    assert ports["site"] == "input"
    prove(run)


def test_the_released_ports_keep_their_order(tmp_path):
    text = stage(", input rst, chain_in, output seen", "always @(posedge clk) q <= d;")
    graph = {"family": "line:3", "host_links": [["0", "west"]]}
    pe = {"reset": "rst", "broadcast": "chain_in", "outputs": "seen"}
    run = build(tmp_path, text, graph, {"self_repair": True}, **pe)
    assert " ".join(net.name for net in run.circuit.ports) == (
        "cfg_clk cfg_rst_n cfg_en cfg_in cfg_out host_tx host_rx fault repair_start ready "
        "unrepairable clk rst chain_in seen active"
    )
    lint(run)


def test_graph_select_and_the_words_keep_their_released_places(tmp_path):
    config = {"graphs": {"a": "line:2", "b": "line:3"}, "layout": False, "embedding": {"effort": 0}}
    (tmp_path / "pe.v").write_text(
        "module pe (input c, input [15:0] d, i, output [15:0] q); endmodule"
    )
    pe = {
        "file": tmp_path / "pe.v",
        "module": "pe",
        "tx": "q",
        "rx": "d",
        "clock": "c",
        "index": "i",
    }
    for more, last in (
        ({"pe": pe}, "graph_select c active"),
        (
            {"array": {"self_repair": True}},
            "graph_select fault repair_start ready unrepairable tx rx active",
        ),
    ):
        ports = diogenes.run(config | more, tmp_path / "out").circuit.ports
        assert [net.name for net in ports[5:]] == last.split()


@pytest.mark.parametrize(
    "pe",
    [
        {"ports": {"0": {"rx": "d[3:0]", "tx": "q[3:0]"}, "1": {"rx": "d[7:4]", "tx": "q[7:4]"}}},
        {"ports": {"0": {"rx": "d"}, "1": {}, "unused": {"tx": "q"}}},
        {"ports": {}, "rx": "d", "tx": "q"},
    ],
)
def test_anonymous_ports_lint_without_a_warning(tmp_path, pe):
    run = build(tmp_path, stage(), "ring:4", {"named_ports": False, "link_width": 4}, **pe)
    assert "%" not in run_tool(
        ["verilator", "--lint-only", "-Wall", "-f", "array.f"], run.folder / "rtl"
    )
    prove(run)


def west(rx):
    return {"ports": CHAIN | {"west": {"rx": rx}}}


REFUSED = [
    ({"module": "stag"}, "no module 'stag'.*did you mean 'stage'"),
    ({"clock": "clock"}, "no port 'clock'.*did you mean 'clk'"),
    ({"clock": None}, "stage.v:1: nothing drives the input 'clk'"),
    ({"clock": "k"}, "'k' has 8 bits, but the config needs 1"),
    ({"reset": "clk"}, "maps 'clk' twice"),
    ({"broadcast": "d[0]"}, "maps 'd.0.' twice"),
    ({"ports": {"west": {"rx": "d"}}}, "does not map the port 'east'"),
    ({"tx": "q"}, "both `ports` and `tx`"),
    ({"order": ["west"]}, "pe.order is for"),
    ({"ports": {}, "tx": "q", "rx": "d"}, "'q' has 8 bits, but the config needs 2 words of 8"),
    (west("q"), "'q' is an output"),
    (west("d[3:0]"), "'east' sends 8 bits to the port 'west', which receives 4"),
    (west("d[8]"), r"has no part 'd\[8\]'"),
    (west("d[0:7]"), "in its direction"),
    (west("d[W]"), "with plain numbers"),
    ({"index": "k[0]"}, "too narrow"),
    ({"constants": {"k": 256}}, "does not fit the 8 bit"),
    ({"constants": {"k": "many"}}, "is not a number"),
    ({"constants": {"k": [1, 2]}}, "2 values for 'k', but 3 vertices"),
    ({"constants": {"k": {"7": 1}}}, "no vertex '7'"),
    ({"inputs": {"d": ["1"]}}, "at the vertex '1', both a link and"),
    ({"parameters": {"ID": [0, 1, 2]}}, "turn `parameter ID` into an input"),
    ({"parameters": {"N": 2}}, "no parameter 'N'"),
    ({"defines": {"A B": 1}}, "not the name of a macro"),
    ({"prefix": "1"}, "cannot start a name"),
]


@pytest.mark.parametrize(("pe", "message"), REFUSED)
def test_a_wrong_mapping_is_explained(tmp_path, pe, message):
    with pytest.raises(InputError, match=message):
        build(tmp_path, ADDER, **pe)
