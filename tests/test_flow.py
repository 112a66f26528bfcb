import csv
import json
import re
from xml.etree import ElementTree

import networkx as nx
import pytest

import diogenes
from tests import oracles
from tests.command import ROOT, contents

QUICK = {"embedding.effort": 1}
ODD_NAMES = [
    "<script>",
    "=1+1",
    "a */ b",
    "module",
    "no",
    "Zürich",
    "e\u0301\u00a0,'",
    "</script>\x07",
]


def table(folder, name):
    with (folder / "tables" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("example", ["mesh", "tree", "hypercube", "soc", "reconfigurable"])
def test_examples_run_and_verify(example, tmp_path):
    diogenes.run(ROOT / "configs" / f"{example}.yaml", tmp_path, QUICK)
    stored = json.loads((tmp_path / "embedding.json").read_text())
    place = stored["spine"].index
    arcs = [(*sorted((place(u), place(v))), page) for u, v, page in stored["edges"]]
    assert stored.get("kinds") or not oracles.has_crossing(arcs)
    assert tuple(stored["page_widths"]) == oracles.page_widths(arcs, len(stored["spine"]))
    assert stored["types"] == oracles.type_count(arcs, len(stored["spine"]))
    checks = diogenes.verify(tmp_path, trials=4).to_json()
    assert set(checks["checks"].values()) == {"pass"}, checks


def test_the_tables_describe_the_embedding(tmp_path):
    config = {"graph": {"family": "mesh:3x3", "host_links": ["0_0", "2_2"]}, "layout": False}
    done = diogenes.run(config, tmp_path, QUICK)
    stored = json.loads((tmp_path / "embedding.json").read_text())
    links = {
        (frozenset((r["source"], r["target"])), int(r["page"]))
        for r in table(tmp_path, "links.csv")
    }
    assert links == {(frozenset((u, v)), page) for u, v, page in stored["edges"]}
    stacks, types = table(tmp_path, "stacks.csv"), table(tmp_path, "types.csv")
    assert [row["vertex"] for row in stacks] == stored["spine"]
    assert len(types) == len(done.fabric.roles)
    for page, width in enumerate(stored["page_widths"]):
        assert max(int(row[f"slots_{page}"]) for row in stacks) == width
        for row in stacks[1:]:
            assert types[int(row["code"]) - 1][f"pops_{page}"] == row[f"pops_{page}"]


def test_two_runs_and_a_run_of_the_saved_config_give_the_same_bytes(tmp_path):
    first, second, third = (tmp_path / name for name in ("a", "deeper/b", "c"))
    for config, out in (
        (ROOT / "configs/soc.yaml", first),
        (ROOT / "configs/soc.yaml", second),
        (first / "config.yaml", third),
    ):
        diogenes.run(config, out, QUICK)
    assert contents(first) == contents(second) == contents(third)


def test_odd_names_stay_text_everywhere(tmp_path):
    graph = nx.cycle_graph(ODD_NAMES)
    graph.add_node("alone")
    diogenes.run({"graph": graph, "partition": "step"}, tmp_path, QUICK)
    assert set(diogenes.repair(tmp_path).placement) == {*graph, None}
    shown = {row["vertex"] for row in table(tmp_path, "stacks.csv")}
    assert shown == {*graph, "'=1+1"} - {"=1+1"}
    for picture in tmp_path.rglob("*.svg"):
        assert {*filter(str.isprintable, ODD_NAMES), "</script>\\x07"} <= set(
            ElementTree.parse(picture).getroot().itertext()
        )
    assert len(re.findall("</?script", (tmp_path / "report.html").read_text())) == 2
    assert diogenes.verify(tmp_path, trials=2).passed


def test_a_users_embedding_and_a_row_of_the_front_can_be_chosen(tmp_path):
    front = diogenes.explore("mesh:3x3", effort=1)
    diogenes.save_embedding(front[-1], tmp_path / "mine.json")
    base = {"graph": "mesh:3x3", "layout": False}
    for chosen in ({"file": tmp_path / "mine.json"}, {"front": len(front) - 1, "effort": 1}):
        done = diogenes.run(base | {"embedding": chosen}, tmp_path / "out")
        assert done.embedding.spine.tolist() == front[-1].spine.tolist()
    with pytest.raises(diogenes.InputError, match="no row 99"):
        diogenes.run(base | {"embedding": {"front": 99, "effort": 1}}, tmp_path / "out")


def test_templates_can_be_overridden_and_a_broken_one_changes_nothing(tmp_path):
    template = tmp_path / "mine" / "rtl" / "switch.v.j2"
    template.parent.mkdir(parents=True)
    template.write_text("// ours\n" + (ROOT / "templates/rtl/switch.v.j2").read_text())
    config, out = (
        {"graph": "ring:4", "templates": tmp_path / "mine", "layout": False},
        tmp_path / "out",
    )
    diogenes.run(config, out)
    before = contents(out)
    assert before["rtl/array_switch.v"].startswith(b"// ours")
    template.write_text("\n{% if %}")
    with pytest.raises(diogenes.InputError, match=r"switch\.v\.j2:2: a template"):
        diogenes.run(config, out)
    template.write_bytes("// é".encode("cp1252"))
    with pytest.raises(diogenes.InputError, match=r"switch\.v\.j2: the template is not UTF-8"):
        diogenes.run(config, out)
    assert contents(out) == before


def test_spares_auto_meets_a_yield_target(tmp_path):
    config = {
        "graph": "ring:20",
        "array": {"spares": "auto"},
        "yield": {"pe_area": 5, "defect_density": 1, "target": 0.9},
    }
    done = diogenes.run(config, tmp_path)
    curve = [float(row["yield"]) for row in table(tmp_path, "yield.csv")]
    assert curve[done.fabric.spares - 1] < 0.9 <= curve[done.fabric.spares]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("graph: mesh:0x3", "c.yaml:2: "),
        ("graph: ring:4\nembedding: {first_vertex: z}", "c.yaml:3: the graph has no vertex 'z'"),
    ],
)
def test_an_error_in_a_later_stage_names_its_line_of_the_config(text, message, tmp_path):
    (tmp_path / "c.yaml").write_text(f"name: c\n{text}")
    with pytest.raises(diogenes.InputError, match=message):
        diogenes.run(tmp_path / "c.yaml", tmp_path / "out")
