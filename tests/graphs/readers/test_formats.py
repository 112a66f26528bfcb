"""Every format: detected, re-encoded, written by networkx, and damaged at random."""

import json
import random
import subprocess
import sys

import networkx as nx
import pytest
import scipy.io

from diogenes.common.errors import InputError
from diogenes.graphs.readers import FORMATS, read_graph
from tests.graphs.readers.files import PAW, links

SAVED_AS = [
    lambda text: text.encode("utf-8-sig"),
    lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    lambda text: text.encode("utf-16-be"),
    lambda text: text.replace("\n", "\r").encode("cp1252"),
    lambda text: "\n" + text + "\n\n",
    lambda text: text.rstrip(),
    lambda text: text.replace("\n", " \n"),
]


@pytest.mark.parametrize("format", FORMATS)
def test_each_format_reads_the_same_however_it_is_saved(read, format):
    graph = read(PAW[format], format=format)
    assert sorted(graph.degrees) == [1, 2, 2, 3]
    assert links(read(PAW[format], format=format, parallel=True)) == links(graph)
    for save in SAVED_AS:
        assert links(read(save(PAW[format]), f"paw.{format}")) == links(graph)


@pytest.mark.parametrize("name", ["paw", "paw.txt", "paw.csv", "paw.gml", "paw.json"])
@pytest.mark.parametrize("format", sorted(set(FORMATS) - {"adjlist"}))
def test_the_content_tells_the_format(read, format, name):
    if name == "paw.csv" and format == "graph6":
        name = "paw.g6"  # in a table, "Cx" is the name of a vertex
    assert links(read(PAW[format], name)) == links(read(PAW[format], format=format))


def test_an_unknown_format_gets_a_suggestion(read):
    with pytest.raises(InputError, match="did you mean 'graphml'"):
        read("a b", format="grapml")


def write_json(data):
    return lambda graph, path: path.write_text(json.dumps(data(graph)))


WRITERS = {
    "gml": nx.write_gml,
    "graphml": nx.write_graphml,
    "g6": nx.write_graph6,
    "s6": nx.write_sparse6,
    "adjlist": nx.write_adjlist,
    "json": write_json(nx.node_link_data),
    "adjacency": write_json(nx.adjacency_data),
    "cyjs": write_json(nx.cytoscape_data),
    "lists": write_json(nx.to_dict_of_lists),
    "dicts": write_json(nx.to_dict_of_dicts),
    "mtx": lambda graph, path: scipy.io.mmwrite(path, nx.to_scipy_sparse_array(graph)),
    "dense.mtx": lambda graph, path: scipy.io.mmwrite(path, nx.to_numpy_array(graph)),
    "txt": lambda graph, path: path.write_text(
        "\n".join(" ".join(f"{x:.18e}" for x in row) for row in nx.to_numpy_array(graph))
    ),
}


@pytest.mark.parametrize("extension", WRITERS)
def test_files_written_by_other_libraries(tmp_path, extension):
    path = tmp_path / f"graph.{extension}"
    for seed, n in enumerate([2, 3, 4, 4, 5, 8, 8, 16, 16, 17, 63, 70]):
        expected = nx.gnm_random_graph(n, n - seed % 2, seed)
        WRITERS[extension](expected, path)
        graph = read_graph(path, parallel=True)
        assert graph.n == n
        first = min(map(int, graph.names))
        found = [sorted(int(graph.names[v]) - first for v in edge) for edge in graph.edges]
        assert sorted(found) == sorted(map(sorted, expected.edges))


def damaged(text, rng):
    pieces = [*"\"'{}[]<>&:;,#%-\\\n\t 0~²", "9" * 30, "9" * 5000, "-1", "null", "[]", "{}", "\n\n"]
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(text) + 1)
        end = rng.choice([start, start + 1, start + rng.randrange(12), len(text)])
        other = rng.choice(list(PAW.values()))
        borrowed = other[rng.randrange(len(other)) :][:12]
        text = text[:start] + rng.choice(["", borrowed, *rng.sample(pieces, 2)]) + text[end:]
    return text


@pytest.mark.parametrize("format", FORMATS)
def test_a_damaged_file_gives_a_graph_or_a_clean_error(read, format):
    rng, refused = random.Random(format), 0
    for trial in range(200):
        try:
            graph = read(damaged(PAW[format], rng), format=format if trial % 2 else None)
        except InputError as error:
            assert error.file and error.fix
            refused += 1
        else:
            assert len(set(graph.names)) == graph.n
            assert ((graph.edges >= 0) & (graph.edges < graph.n)).all()
    assert 0 < refused < 200


def test_an_edge_list_imports_nothing_heavy(tmp_path):
    (tmp_path / "g").write_text(PAW["edgelist"])
    script = (
        "import sys; from diogenes.graphs.readers import read_graph; read_graph('g');"
        "print({'numba', 'networkx', 'yaml', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path).strip() == b"set()"
