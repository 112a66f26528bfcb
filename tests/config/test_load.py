import json

import jsonschema
import networkx as nx
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from diogenes.common.errors import InputError
from diogenes.common.outputs import write_folder
from diogenes.config import Config, ConfigError, config_files, load_config
from diogenes.config.load import parse_overrides
from diogenes.config.starter import config_schema, write_starter
from tests.command import ROOT

EXAMPLES = sorted((ROOT / "configs").glob("*.yaml"))


@pytest.fixture
def load(tmp_path):
    def loaded(text, *settings, name="my-chip.yaml"):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return load_config(tmp_path / name, parse_overrides(settings))

    return loaded


def test_all_errors_come_at_once_with_lines_and_the_nearest_key(load):
    with pytest.raises(ConfigError) as raised:
        load(
            "name: edge\n"
            "graph: missing.csv\n"
            "embeding: {}\n"
            "spares: 2\n"
            "array:\n"
            "  spares: many\n"
            "  link_widht: 8\n"
            "  link_width: 0\n"
            "embedding: {method: anneal, objective: [pages, widht]}\n"
            "layout: {tecnology: generic}\n"
        )
    wanted = [
        "1: name: 'edge' is not a Verilog identifier",
        "2: graph.file:",
        "3: embeding: unknown key. Fix: did you mean 'embedding'?",
        "4: spares: unknown key. Fix: move it under `array`",
        "6: array.spares: 'many' is not a number of spares",
        "7: array.link_widht: unknown key. Fix: did you mean 'link_width'?",
        "8: array.link_width: '0' is not valid. Fix: it should be greater than or equal to 1",
        "9: embedding.method: there is no method 'anneal'",
        "9: embedding.objective: there is no objective 'widht'. Fix: did you mean 'width'?",
        "10: layout.tecnology: unknown key. Fix: did you mean 'technology'?",
    ]
    for line, part in zip(str(raised.value).splitlines(), wanted, strict=True):
        assert f"my-chip.yaml:{part}" in line


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "not a list of keys"),
        ("name: x", "there is no `graph`"),
        ("graph: ring:3\ngraph: ring:4", ":2: the key 'graph' is repeated"),
        ("graph: ring:3\ngraphs: [ring:4]", "both"),
        ("graph:\n- [a, b]\n- [a, b, c]", ":3: graph.edges.1: an edge has 3 parts"),
        ("graph: {family: 'ring:3', edges: [[a, b]]}", "exactly one source"),
        ("graphs: {../x: 'ring:3'}", "not valid"),
        ("graph: ring:3\narray: 3", ":2: array: this needs keys and values"),
        ("graph: ring:3\npe: {file: my-chip.yaml}", "pe.module: this key is required"),
    ],
)
def test_bad_configs_are_explained(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


def test_vertex_names_stay_text_and_the_name_comes_from_the_file(load):
    config = load("graph: [[no, 007], 1_0 on]\narray:\n")
    assert (config.name, config.graph.edges) == ("my_chip", (("no", "007"), ("1_0", "on")))
    assert load("graph: ring:3", name="module.yaml").name == "chip_module"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings_and_line_ends_do_not_matter(load, encoding):
    assert load("graph:\r\n  - [Zürich, b]\r\n".encode(encoding)).graph.edges == (("Zürich", "b"),)


def test_overrides_reach_into_short_forms(load):
    config = load(
        "graph: ring:5\nlayout: false",
        "graph.host=0",
        "layout.technology=generic",
        "array.spares=auto",
        "embedding.objective=types,pages",
    )
    assert (config.graph.family, config.graph.host, config.array.spares) == ("ring:5", "0", "auto")
    assert (config.layout.technology, config.embedding.objective) == ("generic", ("types", "pages"))
    with pytest.raises(InputError, match=r"override of array\.spare: unknown key"):
        load("graph: ring:5", "array.spare=1")
    with pytest.raises(InputError, match="no key and value"):
        load("graph: ring:5", "spares")


def test_listed_graphs_get_names():
    config = load_config({"graphs": ["mesh:4x4", "mesh:3x3", nx.path_graph(2)]})
    assert list(config.named_graphs) == ["mesh", "mesh2", "graph"]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_examples_fit_the_schema_and_their_saved_form_stands_alone(example, tmp_path):
    files = config_files(load_config(example))
    for text in (example.read_text(), files["config.yaml"]):
        jsonschema.validate(yaml.safe_load(text), config_schema())
    write_folder(tmp_path, files)
    assert config_files(load_config(tmp_path / "config.yaml")) == files


def test_the_starter_loads_and_replaces_nothing(tmp_path):
    write_starter(path := tmp_path / "new.yaml", "torus:3x3")
    assert load_config(path).graph.family == "torus:3x3"
    schema = json.loads((tmp_path / "diogenes.schema.json").read_text())
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"graph": "ring:3", "array": {"spare": 1}}, schema)
    with pytest.raises(InputError, match="exists"):
        write_starter(path, "ring:3")


KEYS = st.sampled_from(
    [
        *Config.model_json_schema()["properties"],
        "file",
        "edges",
        "spares",
        "host_links",
        "technology",
        "ports",
        "x",
    ]
)
VALUES = st.recursive(
    st.sampled_from(
        [None, "", "1", "-1", "auto", "true", "ring:3", "a b", "\0", "nan", "9" * 5000]
    ),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=8,
)


@given(st.dictionaries(KEYS, VALUES, max_size=3))
@settings(max_examples=400)
def test_any_config_loads_or_is_explained(data):
    try:
        assert load_config({"graph": "ring:3"} | data).named_graphs
    except InputError as error:
        assert error.cause
