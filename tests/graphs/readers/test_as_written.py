"""Files as people write them: each is read rightly or refused."""

import bz2
import gzip
import json
import lzma
import random

import openpyxl
import pytest

from diogenes.common import jsontext
from diogenes.common.errors import InputError
from diogenes.common.stored import read_stored
from diogenes.graphs.readers import dot_scan, read_graph
from tests.graphs.readers.files import PAW, links
from tests.graphs.readers.test_formats import damaged

NAMED, NUMBERED = ["cpu-ram", "dma-ram"], ["0-1", "1-2"]


@pytest.mark.parametrize(
    "line",
    [
        *("{}->{}", "{} <-> {};", "{}<-{}", "{} → {}", "{}-{}", "- {} -- {}", "{} -> {} [w=3]"),
        *("({}, {})", "[{},{}],", "'{}' '{}'", "{}: {}", "{} {};", "| {} | {} |", "{} -5-> {}"),
    ],
)
def test_punctuation_is_no_part_of_a_name(read, line):
    for (a, b, c), expected in ((("cpu", "ram", "dma"), NAMED), ("012", NUMBERED)):
        assert links(read(f"{line.format(a, b)}\n{line.format(b, c)}\n")) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ram -> cpu, dma", NAMED),
        ("ram: [cpu, dma]\ncpu: [ram]", NAMED),
        ("graph = {'ram': {'cpu', 'dma'}}", NAMED),
        ("master,slave\ncpu,ram\ndma,ram\n", NAMED),
        ("My network\ncpu ram\ndma ram\n", NAMED),
        (",0,1\n0,cpu,ram\n1,ram,dma\n", NAMED),
        ("| Foo | Bar |\n|---|---|\n| `cpu` | ram |\n| ram | dma |\n", NAMED),
        ('{"source": ["cpu", "dma"], "target": ["ram", "ram"]}', NAMED),
        ("a b\nc d\nd e\n", ["a-b", "c-d", "d-e"]),
        ("0 1\n1 0 2\n2 1\n", NUMBERED),
        ("3\n2\n0 1\n1 2\n", NUMBERED),
        ("[[0 1 0]\n [1 0 1]\n [0 1 0]]", NUMBERED),
        ("array([[0., 1.],\n [1., 2.]])", NUMBERED),
        ("0 5 -1\n5 0 2\n-1 2 0\n", NUMBERED),
        ("1 -1 0 0\n-1 2 -1 0\n0 -1 1 0\n0 0 0 0\n", None),
        ("% src dst rate on off\n0 1 .1 0 9\n1 2 .2 0 9\n", NUMBERED),
        ('{"n_qubits": 3, "coupling_map": [[0, 1], [1, 0], [1, 2]]}', NUMBERED),
        ('{"edge_index": [[0, 1], [1, 2]]}', NUMBERED),
        ("x1,y1,x2,y2\n0,0,0,1\n0,1,1,1\n", ["0_0-0_1", "0_1-1_1"]),
    ],
)
def test_links(read, text, expected):
    assert links(read(text, format=None if expected else "matrix")) == (expected or NUMBERED)


@pytest.mark.parametrize("header", ["source,target\n", ""])
def test_names_may_hold_markup(read, header):
    names = ("<script>alert(1)</script>", "@SUM(1)", "${x}", "*/ endmodule", "a[0]")
    assert read(header + "".join(f"{name},hub\n" for name in names)).n == len(names) + 1


@pytest.mark.parametrize("name", ["[{}]", "({})", "<{}>", "@{}", "[{}][0]", "[{}]x"])
@pytest.mark.parametrize("row", ["{} {}\n", "{},{}\n", "{}\t{}\t2.5\n"])
def test_marks_that_lead_or_enclose_a_name_are_part_of_it(read, name, row):
    a, b, c = map(name.format, "abc")
    graph = read(row.format(a, b) + row.format(b, c))
    assert (graph.names, graph.edges.tolist()) == ((a, b, c), [[0, 1], [1, 2]])


def test_a_box_around_vertices_is_no_vertex(read):
    assert read("graph [ node [ id 0 isGroup 1 ] node [ id 1 gid 0 ] ]").names == ("1",)
    nested = '<graphml><graph><node id="g"><graph><node id="a"/></graph></node></graph></graphml>'
    assert read(nested).names == ("a",)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("LEDA.GRAPH\nvoid\nvoid\n", "LEDA"),
        ("1\n0 0 0\n1 5 1 0\n2 0 1 1\n", "STG"),
        ("4 bcd,adc,abd,acb\n", "plantri"),
        (b">>planar_code<<\x04\x02\x03\x00", "plantri"),
        ("<?xml version='1.0'?>\n<sdf3/>", "SDF3"),
        ("nodedef>name\na\n", "GDF"),
        ("import os\nimport sys\n", "Python source"),
        ("name: chip\nspares: 2\n", "punctuation"),
        ("edge(a, b)\nedge(b, c)\n", "punctuation"),
        ("a [b]\nb [c]\n", "punctuation"),
        ("edge 0 1\nedge 1 2\n", "hardly a vertex"),
        ('a,"b,c"\nb,c\n', "several vertices"),
        ("Dear Bob, here is the graph that you wanted\n", "prose"),
        ("id,label\n0,cpu\n1,ram\n", "two ends"),
        ("3 2\na b\nb c\n", "size of the graph"),
        ("0 1\n1 2\n-1 -1\n", "end mark"),
        ("a -> Decode Unit\n", "part of a name"),
        ("0 -> 1 -> 2\n1 -> 0\n2 -> 0\n", "may be paths"),
        ("[[0 1]\n ...\n [8 9]]", r"\.\.\."),
        ("1 0 1\n1 1 0\n0 1 1\n", "incidence"),
        (gzip.compress(b"a b\n", mtime=0)[:-6], "cannot unpack"),
        (b"PK\x03\x04 and no more", "zip archive"),
    ],
)
def test_what_is_not_read_is_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_compressed_files_and_workbooks(read, tmp_path):
    for module in (gzip, bz2, lzma):
        assert links(read(module.compress(b"0 1\n1 2\n"), "g.edges.gz")) == NUMBERED
    book, path = openpyxl.Workbook(), tmp_path / "links.xlsx"
    for row in [["Links"], ["from", "to"], [0, 1.0], [1, 2]]:
        book.active.append(row)
    book.save(path)
    assert links(read_graph(path)) == NUMBERED
    book.create_sheet("more").append([2, 3])
    book.save(path)
    with pytest.raises(InputError, match="several sheets"):
        read_graph(path)


@pytest.mark.parametrize("scan_from", [0, jsontext.SCAN_FROM])
def test_json_may_nest_100_levels_and_no_more(read, tmp_path, monkeypatch, scan_from):
    def nested(levels):
        return '{"edges": [["[\\"[", "b"]], "x": ' + "[" * (levels - 1) + "]" * (levels - 1) + "}"

    monkeypatch.setattr(jsontext, "SCAN_FROM", scan_from)
    assert read(nested(100)).m == 1
    with pytest.raises(InputError, match="limit of 100 levels"):
        read(nested(101))
    with pytest.raises(InputError, match="limit of 100 levels"):
        read_stored(tmp_path / "graph", "fabric", 1)


@pytest.mark.parametrize("format", ["dot", "json"])
def test_the_scan_of_large_files_passes_all_that_is_valid_and_little_else(
    read, monkeypatch, format
):
    def passes(check, text):
        try:
            check(text)
        except (InputError, ValueError):
            return False
        return True

    rng = random.Random(0)
    texts = [damaged(PAW[format], rng) for _ in range(150)]
    parse = json.loads if format == "json" else lambda text: read(text, format="dot")
    valid = [passes(parse, text) for text in texts]
    module, scan = (
        (dot_scan, dot_scan.scan_dot) if format == "dot" else (jsontext, jsontext.check_json)
    )
    monkeypatch.setattr(module, "SCAN_FROM", 0)
    passed = [passes(scan, text) for text in texts]
    assert [t for t, v, p in zip(texts, valid, passed, strict=True) if v and not p] == []
    assert 0 < sum(valid) <= sum(passed) < sum(valid) + 15
