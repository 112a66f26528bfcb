"""Users' edited copies of the first release's templates, which released_templates/ holds."""

import json
import re
import shutil

import pytest

import diogenes
from diogenes.common.resources import Templates
from diogenes.design.templates import released_copies
from diogenes.layout.abstracts import lef_files
from diogenes.layout.lef import read_lef
from tests.command import ROOT, contents

RELEASED = ROOT / "tests" / "released_templates"
PE = """module node (input clk, on, input [1:0] id, d, e, output reg [1:0] q, output r, seen);
    always @(posedge clk) q <= d;
    assign {r, seen} = q;
endmodule
"""
HOSTED = {"family": "line:3", "host_links": [["0", "west"]]}


def edited(tmp_path, *names, source=RELEASED):
    folder = tmp_path / "mine"
    for name in names or contents(source):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        mark = {"lef": "# ours", "svg": "<!-- ours -->"}.get(name.split(".")[1], "// ours")
        (folder / name).write_text(f"{(source / name).read_text()}{mark}\n")
    return folder


def run(tmp_path, templates, out="out", **config):
    plain = {"name": "t", "layout": False, "embedding": {"effort": 0}, "templates": templates}
    return diogenes.run(plain | config, tmp_path / out)


def with_pe(tmp_path, **pe):
    (tmp_path / "node.v").write_text(PE)
    ports = {"west": {"rx": "d"}, "east": {"tx": "q"}, "up": {"rx": "e"}}
    signals = {"clock": "clk", "active": "on", "index": "id", "outputs": "seen"}
    return {
        "graph": HOSTED,
        "array": {"link_width": 2, "spares": 1, "named_ports": True, "self_repair": True},
        "pe": {"file": tmp_path / "node.v", "module": "node", "ports": ports, **signals, **pe},
    }


def test_edited_copies_make_a_design_that_verifies(tmp_path):
    folder = run(tmp_path, edited(tmp_path), **with_pe(tmp_path)).folder
    files = {name: text.decode() for name, text in contents(folder).items()}
    for module in ("switch", "fabric", "array", "tb"):
        assert files[f"rtl/t_{module}.v"].endswith("// ours\n")
    assert files["netlist/t_fabric.v"].endswith("// ours\n")
    assert "page 0, width 1" in files["embedding.svg"]
    assert "host word 0: 0, to port west of 0" in files["rtl/t_array.v"]
    assert files["rtl/array.f"] == "t_switch.v\nt_fabric.v\nt_repair.v\nt_array.v\npe/node.v\n"
    stated = json.loads(files["fabric.json"])["yield"]["value"]
    assert f"<dt>yield</dt><dd>{stated:.2%}</dd>" in files["report.html"]
    view = json.loads(re.search(r"const design = (.*);", files["report.html"])[1])
    assert view["graphs"][0]["hostLinks"] == [[0, 0, view["portNames"].index("west")]]
    assert [len(role["pushes"][0]) for role in view["roles"]] == [1, 0]
    assert "inputs/mine/report/line.js" in files
    assert diogenes.verify(folder, trials=2).passed


def test_a_copy_of_the_switch_clears_the_host_words_that_a_graph_leaves_idle(tmp_path):
    graphs = {"wide": {"family": "line:3", "host_links": [["0"], ["2"]]}, "ring": "ring:3"}
    done = run(tmp_path, edited(tmp_path, "rtl/switch.v.j2"), graphs=graphs, netlist=False)
    assert any(action.cleared for role in done.fabric.roles for action in role.actions)
    assert diogenes.verify(done.folder, trials=2).passed


def test_a_copy_of_the_lef_has_the_same_pins_and_obstacles(tmp_path):
    config = {"graph": "line:2", "array": {"link_width": 1, "spares": 0}}
    config["layout"] = {"technology": "sky130", "pe_size": [20, 20]}
    done = run(tmp_path, edited(tmp_path, "layout/abstract.lef.j2"), **config)
    theirs = done.folder / "layout" / "t_fabric.lef"
    assert theirs.read_text().endswith("# ours\n")
    (ours := tmp_path / "ours.lef").write_text(lef_files(done.layout, Templates())["t_fabric.lef"])
    old, new = (read_lef(file)["t_fabric"] for file in (theirs, ours))
    assert (old.pins, old.obstacles) == (new.pins, new.obstacles)
    for pin, facts in new.facts.items():
        assert (old.facts[pin].direction, old.facts[pin].use) == (facts.direction, facts.use)


@pytest.mark.parametrize(
    ("template", "pe", "more", "lack"),
    [
        ("rtl/array.v.j2", {"outputs": [], "vertex_outputs": "seen"}, {}, "pe.vertex_outputs"),
        ("rtl/array.v.j2", {"active": None}, {}, "a side signal or supply on 'on'"),
        ("rtl/array.v.j2", {"outputs": "q[0]"}, {}, "not one whole port"),
        ("rtl/array.v.j2", {}, {"test": {"jtag": True}}, "test logic"),
        ("rtl/fabric.v.j2", {}, {"embedding": {"kind": "queue", "effort": 0}}, "not stacks"),
    ],
)
def test_what_a_copy_cannot_describe_is_refused(tmp_path, template, pe, more, lack):
    with pytest.raises(diogenes.InputError, match=f"{template}: .* earlier release.*{lack}"):
        run(tmp_path, edited(tmp_path, template), **with_pe(tmp_path, **pe), **more)


def test_untouched_copies_give_way_and_none_of_todays_is_taken_for_a_released_one(tmp_path):
    assert released_copies(shutil.copytree(RELEASED, tmp_path / "untouched")) == set()
    assert released_copies(edited(tmp_path, source=ROOT / "templates")) == set()
