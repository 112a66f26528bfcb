"""Files that are easy to misread, and files that must be refused."""

import random

import pytest

from diogenes.common import limits
from diogenes.common.errors import InputError
from diogenes.graphs.readers import listing
from diogenes.graphs.readers.table import Table
from tests.graphs.readers.files import PAW, links

GRAPHML = "<graphml><graph>{}</graph></graphml>"
ABC, NUMBERS = ["a-b", "b-c"], ["0-1", "1-2"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("My chip;;\n\nSOURCE;Target;MB/s\na;b;0,5\n;;\nb;c;1\n", ABC),
        ("sep=;\nid;to;from\n1;b;a\n2;c;b\n", ABC),
        (',Source ID,Target ID\n0, "a" , b\n1,b,c\n', ABC),
        (",a,b\n,b,c\n", ABC),
        ("from,to,rate\n-,-,MB/s\na,b,1\nb,c,2\nTotal,,3\n", ABC),
        ("```csv\na,b\nb,c\n```\n", ABC),
        ("producer,consumer,rate\na,b,1\nb,c,2\n", ABC),
        ("node1,node2\na,b\nb,c\n", ABC),
        ("node1 node2\nnode2 node3\n", ["node1-node2", "node2-node3"]),
        ("src dst\nsrc a\n", ["a-src", "dst-src"]),
        ("u v\n0 1\n1 2\n", NUMBERS),
        ("Links of the chip\n0 1\n1 2\n", NUMBERS),
        ("0\t1\n1 2 # last\n", NUMBERS),
        ("0 1 0,5\n1 2 1,5\n", NUMBERS),
        ("a -> b\nb -- c\n", ABC),
        ("a b {'x': 1, 'y': 2}\nb c {}\n", ABC),
        ("0,0 3,1\n3,1 1,1\n", ["0,0-3,1", "1,1-3,1"]),
        ("(0, 0) (0, 1) {}\n", ["(0, 0)-(0, 1)"]),
        ('"Du Bois, W.",b\nb,"x ""y"""\n', ["Du Bois, W.-b", 'b-x "y"']),
        ("007 7\n7 8\n8 9\n", ["007-7", "7-8", "8-9"]),
        ("3\n0 1\n1 2\n", NUMBERS),
        ("3 2\n1 2 7\n2 3 7\n", ["1-2", "2-3"]),
        ("0 1 5\n1 2 3\n2 0 4\n", ["0-1", "0-2", "1-2"]),
        ("0 1 0\n1 0 1\n0 1 0\n", NUMBERS),
        ("010\n101\n010\n", NUMBERS),
        ("3\n0 9 INF\n9 0 4\nINF 4 0\n", NUMBERS),
        ("Title\n;a;b;c\nc;;1;\nb;1;;1\na;;1;\n", ABC),
        ("a,b,c\n0,1,0\n1,0,1\n0,1,0\n", ABC),
        ("[[0,1,0],[1,0,1],[0,1,0]]", NUMBERS),
        ("[[0,1],[1,2]]", NUMBERS),
        ("3 2 011 2\n5 5 2 9\n5 5 1 9 3 9\n5 5 2 9\n", ["1-2", "2-3"]),
        ("p edge 3 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", ["1-2", "2-3"]),
        ("%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 1\n2 1 1\n1 3 0\n", ["1-2"]),
        ("/* x */ strict digraph { rankdir=LR; subgraph s {a; {c}} -> b // c -> a\n}", ABC),
        ('graph { subgraph s {a} subgraph s {c} -- "" + "b" [label="x -- y"] }', ABC),
        ("graph { a, c -- b; node [label=<<i>p -- q</i>>] }", ABC),
        ('graph { "node" -- -1.5 -- "a\\"b" }', ['-1.5-a"b', "-1.5-node"]),
        (b'graph { charset="iso-8859-2"; \xb3 -- a }', ["a-ł"]),
        ('graph [ node [ id 1 label "&#252;" ] node [ id 2 label "\\"]x\\"" graphics [ id 1 ] ]'
         " edge [ source 1 target 2 ] ]", ['"]x"-ü']),
        ('<!DOCTYPE graphml SYSTEM "absent.dtd">'
         + GRAPHML.format('<edge source="a" target="&lt;"/><node id="a"/>'), ["<-a"]),
        ('{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}',
         ["a-b"]),
        ('{"nodes": [{"id": [0, 0]}, {"id": 1.0}], "edges": [[[0, 0], 1.0]]}', ["(0, 0)-1.0"]),
        ('{"graph": {"nodes": {"a": {}, "b": {}}, "edges": [{"from": "a", "to": "b"}]}}', ["a-b"]),
        ('{"spine": ["a", "b", "c"], "edges": [["a", "b", 0], ["b", "c", 1]]}', ABC),
        ("edges:\n- on -- no\n- [1_0, 010]\n", ["010-1_0", "no-on"]),
    ],
)  # fmt: skip
def test_links(read, text, expected):
    assert links(read(text, parallel=True)) == expected


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("a b\nc\n", "g"),
        ("source,target\na,b\nc,\n", "g"),
        ("3\n0 1\n", "g.arch"),
        ("graph { a -- b; c }", "g"),
        ("3 1\n3\n\n1\n", "g"),
        ("p edge 3 1\ne 1 2\n", "g"),
        ("edges: [[a, b], [c]]", "g"),
        ("a: [b]\nc:\n", "g.yaml"),
    ],
)
def test_lone_vertices(read, text, name):
    assert sorted(read(text, name).degrees) == [0, 1, 1]


@pytest.mark.parametrize(
    "text",
    [
        "source,target,source_port,target_port\na,b,east,west\n",
        "To Port;From;To;From Port\nwest;a;b;east\n",
        "src src_port dst dst_port\na east b west\n",
        "graph { a:east:n -- b:west }",
        "graph { edge [headport=west]; a -- b [tailport=east] }",
        GRAPHML.format('<edge source="a" target="b" sourceport="east" targetport="west"/>'),
        '<graphml><key id="d" attr.name="target_port"/><graph><edge source="a" target="b" '
        'sourceport="east"><data key="d"> west </data></edge></graph></graphml>',
        "graph [ node [ id 0 ] node [ id 1 ] "
        'edge [ source 0 target 1 sourcePort "east" target_port "west" ] ]',
        '{"links": [{"source": 0, "target": 1, "source_port": "east", "targetPort": "west"}]}',
        '{"spine": ["a", "b"], "edges": [["a", "b", 0]], "ports": [["east", "west"]]}',
        "links: [[a, b, east, west]]",
    ],
)
def test_named_ports(read, text):
    graph = read(text)
    assert graph.edges.tolist() == [[0, 1]]
    assert [graph.ports.names[port] for port in graph.ports.ends[0]] == ["east", "west"]


def test_repeats_and_loops_are_reported(read, caplog):
    text = "a b\nb a\na a\n"
    assert (read(text).m, read(text, parallel=True).m) == (1, 2)
    assert "dropped 1 loop" in caplog.text and "merged 1 repeated" in caplog.text
    assert read("2 2\n2 2\n1 1\n", "g.metis", parallel=True).m == 2


@pytest.mark.parametrize(
    ("text", "name", "warning"),
    [
        ("3\n0 1\n1 2\n", "g", "size of the graph"),
        ("9\n0 1\n1 2\n", "g", "--format counted"),
        ("foo,bar\na,b\nb,c\n", "g", "if it is a header"),
        ("a,b\nb,c\nTotal\n", "g", "without links"),
        ("0 1 2\n1 2\n2 3\n3 4\n", "g", "--format adjlist"),
        ("1,2\n2.0,3\n3,4\n", "g", "different vertices"),
        ("cpu,a\nCPU.,b\n", "g", "'cpu' and 'CPU.' look alike"),
        ("1E+00,2\n1,3\n", "g", "look alike"),
        ("graph { a:east -- b; c:East -- d }", "g", "different ports"),
        ("a,b\n#1,b\n", "g", "skipped as a comment"),
        ("#DIV/0!,b\na,b\n", "g", "line 1 is skipped as a comment"),
        ("a,b\n#N/A,b\n", "g", "line 2 is skipped as a comment"),
        ("a,b\nb,#REF!\n", "g", "may be a missing value"),
        ("0 1\n1 2\n2 NaN\n", "g", "may be a missing value"),
        ("a b\n", "g.gml", "read as edgelist"),
    ],
)
def test_a_choice_between_two_readings_is_reported(read, caplog, text, name, warning):
    read(text, name)
    assert warning in caplog.text


def test_meshes_and_rotation_systems_keep_their_faces(read):
    assert list(read(PAW["obj"]).faces) == list(read(PAW["off"]).faces) == [[0, 1, 2]]
    triangle = "rotation: {a: [b, c], b: [c, a], c: [a, b]}\n"
    assert [len(face) for face in read(triangle).faces] == [3, 3]
    assert [len(face) for face in read(triangle + "twisted: [[a, b]]").faces] == [6]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g", " \n", "empty"),
        ("g", "source,target\n", "no vertices"),
        ("g", "a b\nb c d\n", ":2: cannot tell which cells"),
        ("g", "a,b\nb,c\nc;d\n", ":3: 'c;d' may be one vertex"),
        ("g", 'a,b\n"b,c\nc,d\n', ":2: not a valid table row"),
        ("g", "source,target\nDu Bois, W.,b\n", ":2: the row has 3 cells"),
        ("g", "source,target\n,b\n", "has no source"),
        ("g", "from,src,to\na,b,c\n", "same end"),
        ("g", "0 1 5\n1 0 3\n2 1 0\n", "--format matrix"),
        ("g", "0 1 0 1\n1 0 1 0\n0 1 0 1\n", "not square"),
        ("g", ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\nSum,1,2,1\n", "differ, as in 'Sum'"),
        ("g", ",a,b\na,0,n/a\nb,1,0\n", ":2: the matrix entry 'n/a'"),
        ("g.arch", "2\n0 1\n1 2\n", "both 0 and 2"),
        ("g", "p edge 3 1\ne 1 2\ne 1 3\ne 2 3\n", ":4: the header promises 1 edges"),
        ("g.graph", "2 1\n2\n1\n1\n", ":4: the header promises 2 vertices"),
        ("g", "Cx\nCx\n", "2 graphs"),
        ("g", "*Vertices 2\n*Matrix\n", "Pajek"),
        ("g.g6", "Dx\n", "needs 2 characters"),
        ("g", "p edge 3 3\ne 1 2\n", "promises 3 edges"),
        ("g", "p edge 3 1\ne 0 2\n", ":2: there is no vertex 0"),
        ("g.graph", "3 2\n2\n1 3\n1\n", "do not list each other"),
        ("g", "%%MatrixMarket matrix coordinate pattern general\n2 3 0\n", "not square"),
        ("g", PAW["off"][:-6], "promises 2 faces"),
        ("g", "graph { a -- b", "end of the file"),
        ("g", "graph { core-1 -- b }", "quote"),
        ("g", "graph { 1a -- 1b; a.b -- c }", "quote"),
        ("g", "graph {a} graph {b}", "second graph"),
        ("g", "graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "no node's id"),
        ("g", PAW["gml"][:-3], "end of the file"),
        ("g", GRAPHML.format("<hyperedge/>"), "hyperedge"),
        ("g", '{"edges": [], "edges": []}', "repeated"),
        ("g", '{"edges": [["\\ud800", "a"]]}', "surrogate"),
        ("g", '{"nodes": ["a"], "edgs": [["a", "b"]]}', "only 'edgs'"),
        ("g", "nodes: [a, b]\nedges:\n- [a, b]\n- [a, c]\n", r":4: edges\[1\]: 'c' is not among"),
        ("g", "rotation:\n  a: [b]\n  b: []\n", ":2: .*in return"),
    ],
)
def test_errors_name_the_cause(read, name, text, message):
    with pytest.raises(InputError, match=message):
        read(text, name)


def clique(size):
    return "{" + " ".join(map(str, range(size))) + "}"


BEYOND_LIMITS = {
    "g.col": "p edge 1000000000 0\n",
    "g.graph": "1000000000 1\n2\n1\n",
    "g.mtx": "%%MatrixMarket matrix coordinate pattern general\n1000000000 1000000000 0\n",
    "g.off": "OFF\n1000000000 1 0\n",
    "g.arch": "1000000000\n0 1\n",
    "g.s6": ":~~~~~~~~",
    "g.g6": "~~~~~~~~",
    "wide.dot": f"graph {{ {clique(5000)} -- {clique(5000)} }}",
    "chain.dot": f"graph {{ {' -- '.join([clique(3000)] * 3)} }}",
    "deep.dot": "graph " + "{" * 100_000,
    "g.gml": "graph [ " + "a [ " * 100_000,
    "g.graphml": "<graphml>" + "<a>" * 100_000,
    "g.json": "[" * 100_000,
    "g.yaml": "edges: " + "[" * 100_000,
}


@pytest.mark.parametrize("name", BEYOND_LIMITS)
def test_limits(read, name):
    with pytest.raises(InputError, match="limit of"):
        read(BEYOND_LIMITS[name], name)


@pytest.mark.parametrize("limit", ["MAX_VERTICES", "MAX_EDGES"])
@pytest.mark.parametrize("format", PAW)
def test_every_format_is_read_up_to_the_limits_and_no_further(read, monkeypatch, format, limit):
    monkeypatch.setattr(limits, limit, 4)
    assert read(PAW[format], format=format).m == 4
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(InputError, match="limit of 3"):
        read(PAW[format], format=format)


@pytest.mark.parametrize(
    "doctype", ['[<!ENTITY x "y">]', '[<!ENTITY x SYSTEM "other.txt">]', 'SYSTEM "other.dtd"']
)
def test_xml_entities_are_refused(read, tmp_path, doctype):
    (tmp_path / "other.dtd").write_text('<!ENTITY x "y">')
    with pytest.raises(InputError, match=r"entity .* is not allowed"):
        read(f"<!DOCTYPE graphml {doctype}>" + GRAPHML.format('<node id="a&x;"/>'))


def long_table(rng):
    """Plain rows with a few odd ones, long enough to go past the rows that decide the layout."""
    separator, quote = rng.choice(" \t,;"), rng.choice(["", '"'])
    pool = rng.choice([range(50), [7, "07", 10**12, "9" * 20], ["cpu", "a.b", "Zürich", 1]])
    header = rng.choice([[], [], ["to", "id", "from"], ["src", "dst", "src_port", "dst_port"]])
    weights = [] if header else rng.choice([[], ["1.5e3"], ["{}"]])
    rows = [[f"{quote}{rng.choice(pool)}{quote}" for _ in header or "uv"] for _ in range(200)]
    lines = [separator.join(row + weights) for row in rows]
    odd = ["", "# remark", "lone", separator.join(header), separator.join("abcde")]
    for line in rng.sample(odd, rng.randrange(3)):
        lines.insert(rng.randrange(120, 200), line)
    return "\n".join([separator.join(header), *lines])


def test_reading_in_plain_blocks_agrees_with_reading_row_by_row(read, monkeypatch):
    def outcome(text):
        try:
            graph = read(text, parallel=True)
        except InputError as error:
            return str(error)
        ports = graph.ports and (graph.ports.names, graph.ports.ends.tolist())
        return graph.names, graph.edges.tolist(), ports

    def add_plain(table, block, original=Table.add_plain):
        taken.append(original(table, block))
        return taken[-1]

    rng, taken = random.Random(0), []
    texts = [long_table(rng) for _ in range(60)]
    expected = list(map(outcome, texts))
    monkeypatch.setattr(listing, "BLOCK_SIZE", 60)
    monkeypatch.setattr(Table, "add_plain", add_plain)
    assert list(map(outcome, texts)) == expected
    assert len(taken) / 2 < sum(taken) < len(taken)
