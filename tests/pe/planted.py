"""Faults in `<name>_array` and what it lists, for tests/test_planted_faults.py."""

import re
from pathlib import Path

HERE = Path(__file__).parent / "designs"
QUICK = {"name": "chip", "embedding": {"effort": 0}, "layout": False, "netlist": False}
DESIGNS = {
    "pe": QUICK
    | {
        "graph": {"family": "mesh:2x2", "host_links": [["0_0", "north", "first"]]},
        "array": {"named_ports": True, "self_repair": True},
        "pe": {
            "file": [str(HERE / "cell.v"), str(HERE / "hold.v")],
            "module": "cell_pe",
            "parameters": {"W": 2},
            "defines": {"STEP": 1},
            "clock": "clk",
            "index": ["row", "column"],
            "inputs": ["a"],
            "constants": {"b": 2},
            "vertex_outputs": ["sum"],
            "outputs": ["busy"],
            "ports": {
                "west": {"rx": "a"},
                "east": {"tx": "a_out"},
                "north": {"rx": "b"},
                "south": {"tx": "b_out"},
            },
        },
    },
    "shell": QUICK
    | {
        "graph": "ring:3",
        "pe": {
            "file": str(HERE / "lanes.sv"),
            "module": "lanes",
            "parameters": {"T": "logic [1:0]"},
            "clock": "clk",
            "ports": {"0": {"rx": "d[0]", "tx": "q[0]"}, "1": {"rx": "d[1]", "tx": "q[1]"}},
        },
    },
    "controller": QUICK | {"graphs": ["ring:3", "line:2"], "array": {"self_repair": True}},
}


def edit(file, pattern, new):
    def plant(folder):
        text, count = re.subn(pattern, new, (folder / "rtl" / file).read_text(), count=1)
        assert count
        (folder / "rtl" / file).write_text(text)

    return plant


def swap(file, one, other):
    return edit(file, rf"(?s){re.escape(one)}(.*?){re.escape(other)}", rf"{other}\1{one}")


def delete(file):
    return lambda folder: (folder / "rtl" / file).unlink()


ARRAY, SIDE, SHELL = "chip_array.v", "chip_side.v", "chip_pe.sv"
_PLANTS = {
    "pe": {
        "two PE inputs swapped": swap(ARRAY, ".a(", ".b("),
        "two PE outputs swapped": swap(ARRAY, ".a_out(", ".b_out("),
        "row and column swapped": swap(ARRAY, ".row(", ".column("),
        "the array emptied": edit(ARRAY, r"(?s).*", ""),
        "the array deleted": delete(ARRAY),
        "the array's list emptied": edit("array.f", r"(?s).*", ""),
        "a submodule not listed": edit("array.f", r"pe/hold.v\n", ""),
        "a submodule emptied": edit("pe/hold.v", r"(?s).*", ""),
        "a header edited after expansion": edit("pe/widths.vh", "ONE 1", "ONE  (1)"),
        "another parameter": edit(ARRAY, r"\.W\(2\)", ".W(3)"),
        "the wrong clock": edit(ARRAY, r"\.clk\(clk\)", ".clk(cfg_clk)"),
        "a PE pin left open": edit(ARRAY, r"\.clk\(clk\)", ".clk()"),
        "two vertices' results swapped": edit(
            ARRAY, r"(?s)sum_words\[(\d)(\*.*?sum_words)\[(\d)", r"sum_words[\3\2[\1"
        ),
        "a wrong constant": edit(ARRAY, r"(constants0 = \{\s+\S+ \S+ \d+'h)\w+", r"\g<1>7"),
        "a chain that starts at 1": edit(ARRAY, r"skipped_in = 2'd0", "skipped_in = 2'd1"),
        "wrong only with two faults": edit(SIDE, r"holds2 = active", "holds2 = !active"),
        "a bypassed PE gets through": edit(
            SIDE, r"found2 = beyond1 && used_in\[1\]", "found2 = beyond1"
        ),
        "a port renamed": edit(ARRAY, r"(?s)\bbusy,(.*)assign busy", r"idle,\1assign idle"),
        "the host's words crossed": edit(ARRAY, r"\.host_tx\(host_tx\)", ".host_tx(~host_tx)"),
    },
    "shell": {
        "two elements swapped in the shell": swap(SHELL, "d_port[0]", "d_port[1]"),
        "logic in the shell": edit(SHELL, r"= d\[", "= ~d["),
        "another type in the shell": edit(SHELL, r"typedef logic", "typedef logic signed"),
    },
    "controller": {
        "flags swapped": swap(ARRAY, ".ready(", ".unrepairable("),
        "the controller cut off": edit("chip_handover.v", r"pin_en \|\| shift", "pin_en"),
        "the wrong graph repaired": edit(ARRAY, r"\.graph\(graph_select\)", ".graph(1'b0)"),
        "links shifted by a bit": edit(ARRAY, r"\.tx\(tx\)", ".tx(tx << 1)"),
    },
}
FAULTS = [
    (name, design, plant, "array")
    for design, plants in _PLANTS.items()
    for name, plant in plants.items()
]
