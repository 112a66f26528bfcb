"""Widths beside links, in files, networkx graphs and lists."""

import networkx as nx
import pytest

from diogenes.common.errors import InputError
from diogenes.graphs.source import load_graph

GML = "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 {} ] ]"


@pytest.fixture
def bits(tmp_path):
    def of(source, **options):
        if isinstance(source, str):
            (tmp_path / "graph").write_text(source)
            source = tmp_path / "graph"
        found = load_graph(source, **options).bits
        return None if found is None else found.tolist()

    return of


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("source,target,width\na,b,8\nlone\nc,c,2\nb,c,\n", [[8, 8], [-1, -1]]),
        ("from;to;Width (bits)\na;b;8,0\nb;a;8\n", [[8, 8]]),
        ("from,to,tx,rx\na,b,8,0\nb,c,4,2\n", [[8, 0], [4, 2]]),
        ("from,to,forward,back\na,b,8,0\nb,a,4,0\n", [[8, 4]]),
        ("tx,rx,bits\na,b,8\n", [[8, 8]]),
        ("u v bits\n0 1 8\n", [[8, 8]]),
        ("# src dst width\n0 1 8\n", [[8, 8]]),
        ("a <- b [tx=8, rx=0]\n", [[8, 0]]),
        ("digraph { edge [bits=4]; a -> b; b -> c [tx=8] }", [[4, 4], [8, 4]]),
        (GML.format("width 8"), [[8, 8]]),
        ('<graphml><key id="w" for="edge" attr.name="bits"><default>4</default></key><graph>'
         '<edge source="a" target="b"><data key="w">8</data></edge>'
         '<edge source="b" target="c"/></graph></graphml>', [[8, 8], [4, 4]]),
        ('{"links": [{"from": "a", "to": "b", "tx": 8, "rx": 0}]}', [[8, 0]]),
        ('{"a": {"b": {"width": 8}}, "b": {"a": {"width": 8}}}', [[8, 8]]),
        ([("a", "b", "width=8"), ("b", "c", "e", "w", "tx=2", "rx=0")], [[8, 8], [2, 0]]),
        (nx.Graph([(0, 1, {"width": 8}), (1, 2, {"bits": {2: 4, 1: 0}})]), [[8, 8], [0, 4]]),
        (nx.DiGraph([(0, 1, {"tx": 8, "rx": 0})]), [[8, 0]]),
        ("source,target,weight,bandwidth\na,b,8,16\n", None),
        ("source,target,tx,rx\na,b,east,west\n", None),
        ("source,target,width (um)\na,b,2\n", None),
        ("graph { a -- b [penwidth=2, width=3] }", None),
        (GML.format("graphics [ width 2 ]"), None),
        ('{"edges": [{"from": 1, "to": 2, "width": 3, "color": "red"}]}', None),
        (nx.Graph([(0, 1, {"width": 1.5})]), None),
    ],
)  # fmt: skip
def test_widths(bits, source, expected):
    assert bits(source) == expected


def test_parallel_links_keep_their_own_widths(bits):
    assert bits("from,to,bits\na,b,8\nb,a,4\n", parallel_links=True) == [[8, 8], [4, 4]]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("from,to,bits\na,b,8\nb,a,4\n", "two widths, 4 and 8"),
        ("from,to,tx,rx\na,b,8,2\nb,a,8,2\n", "two widths"),
        ("from,to,tx,rx\na,b,8,0\nb,a,,0\n", "two widths"),
        ("from,to,width\na,b,8\nb,c,1.5\n", ":3: the width '1.5' is not a number of bits"),
        ("from,to,width\na,b,-1\n", "not a number of bits"),
        ("from,to,width,bits\na,b,8,4\n", "two widths"),
        (nx.Graph([(1, 0, {"tx": 8, "rx": 0})]), "DiGraph"),
    ],
)
def test_widths_that_are_refused(bits, source, message):
    with pytest.raises(InputError, match=message):
        bits(source)
