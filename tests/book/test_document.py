import json

import pytest

from diogenes.book.document import adopt_embedding, embedding_json, read_embedding
from diogenes.common.errors import InputError
from diogenes.graphs.source import load_graph
from tests import oracles
from tests.samples import plain_embedding, random_graph, sample_embeddings


@pytest.fixture
def stored(tmp_path):
    def store(document):
        path = tmp_path / "embedding.json"
        path.write_text(document if isinstance(document, str) else json.dumps(document))
        return path

    return store


@pytest.mark.parametrize("seed", range(8))
def test_an_embedding_reads_back_the_same(stored, seed):
    embedding = plain_embedding(load_graph(random_graph(seed)))
    again = read_embedding(stored(embedding_json(embedding)))
    assert oracles.arcs_of(again) == oracles.arcs_of(embedding)
    assert again.graph.names == embedding.graph.names


def test_ports_host_and_odd_names_read_back(stored):
    links = [('a "x", [', "Zürich\n", "out", "in")]
    (embedding,) = sample_embeddings(
        links, named_ports=True, host_links=[("Zürich\n", "up")]
    ).values()
    document = json.loads(embedding_json(embedding))
    assert document["edges"][0] == [*links[0][:2], 0]
    assert document["ports"] == [["out", "in"], ["up", None]]
    assert read_embedding(stored(document)).graph.host == 0


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ('{\n"spine": [}', r"embedding.json:2: this is not JSON"),
        ("[" * 100_000, "nested too deeply"),
        ({"format": "diogenes-fabric"}, "not a diogenes-embedding"),
        ({"version": 3}, "upgrade Diogenes"),
        ({"spine": ["a"]}, "`edges` is missing"),
        ({"spine": ["a", "a"], "edges": []}, "twice"),
        ({"spine": [["a"]], "edges": []}, "other than names"),
        ({"spine": ["a", "b"], "edges": [["a", "c", 0]]}, "'c', which is not on the spine"),
        ({"spine": ["a", "b"], "edges": [["a", "b", -1]]}, "is not valid"),
        ({"spine": ["a", "b"], "edges": [], "host": "c"}, "not on the spine"),
        ({"spine": ["a", "b"], "edges": [["a", "b", 0]], "ports": [["x"]]}, "does not match"),
        ({"spine": list("abcd"), "edges": [["a", "c", 0], ["b", "d", 0]]}, "a-c and b-d cross"),
    ],
)
def test_bad_files_are_explained(stored, document, message):
    with pytest.raises(InputError, match=message):
        read_embedding(stored(document))


def test_an_adopted_embedding_must_be_of_the_graph(stored):
    path = stored({"spine": ["c", "a", "b"], "edges": [["a", "b", 4], ["c", "b", 0]]})
    adopted = adopt_embedding(path, load_graph(["ab", "bc"]))
    assert (adopted.spine.tolist(), adopted.page.tolist()) == ([2, 0, 1], [1, 0])
    for links, message in (
        (["ab", "ac"], "a-c is missing"),
        (["ab", "bd"], "the vertex 'c'"),
        (["ab", "cc"], "edges that the graph lacks"),
    ):
        with pytest.raises(InputError, match=message):
            adopt_embedding(path, load_graph(links))
