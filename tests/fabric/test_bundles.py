"""Every kind of bundle, with any widths, hosts and several graphs, through the one model."""

import json
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import diogenes
from diogenes.book.check import check_embedding
from diogenes.book.document import embedding_json, read_embedding
from diogenes.book.embedding import Embedding
from diogenes.book.ends import Routes
from diogenes.common.errors import CheckError
from diogenes.fabric.build import build_fabric
from diogenes.fabric.document import fabric_json, read_fabric
from diogenes.graphs.graph import graph_from_links
from diogenes.graphs.ports import with_host
from diogenes.graphs.source import load_graph
from diogenes.rtl.proof import elaborate, prove_equivalent, prove_fabric
from diogenes.rtl.simulate import simulate
from tests.samples import any_kind_of_embedding, random_graph, with_random_widths, write_rtl

ONE_WAY = {
    **{port: {"tx": 8, "rx": 0} for port in ("east", "south")},
    **{port: {"tx": 0, "rx": 8} for port in ("west", "north")},
}


def sample(seed, hosted, uneven):
    graph = load_graph(random_graph(seed // 4))
    if hosted:
        graph = with_host(graph, "host", [("0",), ("2",), ("2",)][: 1 + seed % 3])
    return any_kind_of_embedding(with_random_widths(graph, seed) if uneven else graph, seed)


def conveyors(graph, pages):
    """The vertices in order, and a link of span k entering at slot k - 1."""
    spans = np.abs(np.diff(graph.edges, axis=1)).ravel()
    count = max(pages) + 1
    routes = Routes(spans - 1, np.ones((graph.n, count), int), np.zeros((graph.m, 2), int))
    return Embedding.of(graph, range(graph.n), pages, "plain", ["free"] * count, routes)


def assert_hardware_works(fabric, folder):
    sources = write_rtl(fabric, folder)
    assert simulate(fabric, sources, 6).status == "pass"
    prove_fabric(fabric, switch := elaborate(fabric, sources))
    prove_equivalent(fabric, switch, sorted((folder / "netlist").glob("*_fabric.*")))
    lint = ["verilator", "--lint-only", "-Wall", "-f", "fabric.f"]
    subprocess.run(lint, cwd=folder / "rtl", check=True)


@settings(max_examples=150)
@given(st.integers(0, 10_000), st.booleans(), st.booleans())
def test_the_costs_are_those_of_the_real_switch(seed, hosted, uneven):
    check_embedding(embedding := sample(seed, hosted, uneven))
    costs, fabric = embedding.costs, build_fabric({"graph": embedding})
    built = (fabric.multiplexers, fabric.line_wires, len(fabric.roles))
    assert built == (costs.area, costs.wires, costs.roles)


@pytest.mark.parametrize("seed", range(40, 48))
def test_graphs_of_unlike_kinds_and_widths_share_a_proved_fabric(seed, tmp_path):
    embeddings = {"one": sample(seed, True, seed > 43), "other": sample(7 * seed + 2, True, True)}
    fabric = build_fabric(embeddings, spares=1, link_width=2)
    assert_hardware_works(fabric, tmp_path)
    (tmp_path / "fabric.json").write_text(fabric_json(fabric))
    assert read_fabric(tmp_path) == fabric
    (tmp_path / "embedding.json").write_text(embedding_json(embeddings["one"]))
    assert read_embedding(tmp_path / "embedding.json").costs.area == embeddings["one"].costs.area


def test_a_mesh_is_two_conveyors():
    mesh = load_graph("mesh:8x8", named_ports=True)
    fabric = build_fabric({"mesh": conveyors(mesh, (np.diff(mesh.edges).ravel() > 1).astype(int))})
    assert [(b.kind, len(b.slots)) for b in fabric.bundle_table] == [
        ("conveyor", 1),
        ("conveyor", 8),
    ]
    assert fabric.multiplexers == 22


def test_one_wire_serves_every_listener_of_an_output(tmp_path):
    """Each vertex sends to the two before it and the two after it."""
    pairs = [(u, v) for u in range(6) for v in range(6) if 0 < abs(u - v) <= 2]
    links = [(str(u), str(v), "out", f"from{u - v}") for u, v in pairs]
    graph = graph_from_links(links, map(str, range(6)), parallel=True)
    graph = replace(graph, bits=np.tile([2, 0], (graph.m, 1)))
    slots = np.array([1 if u < v else u - v - 1 for u, v in pairs])
    routes = Routes(slots, np.ones((6, 2), int), np.zeros((graph.m, 2), int))
    pages = [int(u > v) for u, v in pairs]
    embedding = Embedding.of(graph, range(6), pages, "plain", ["free"] * 2, routes)
    fabric = build_fabric({"graph": embedding}, spares=2)
    assert (fabric.line_wires, fabric.multiplexers) == (8, embedding.costs.area)
    assert_hardware_works(fabric, tmp_path)


def test_two_links_in_one_slot_are_found():
    graph = load_graph(
        [("0", "1", "a", "b"), ("1", "2", "a", "b"), ("0", "2", "c", "d")], named_ports=True
    )
    with pytest.raises(CheckError, match="taps a slot of bundle 0 twice"):
        build_fabric({"graph": conveyors(graph, [0, 0, 0])})
    routes = Routes(np.zeros(2, int), np.zeros((4, 1), int), np.zeros((2, 2), int))
    crossed = load_graph([("0", "2"), ("1", "3")])
    with pytest.raises(CheckError, match="do not make its links"):
        build_fabric({"graph": Embedding.of(crossed, [0, 2, 1, 3], [0, 0], "", ["free"], routes)})


def test_a_one_way_mesh_has_half_the_multiplexers_and_wires(tmp_path):
    def fabric(**array):
        config = {"graph": "mesh:4x4", "array": {"named_ports": True, "bundles": "auto", **array}}
        return diogenes.run(config, tmp_path, {"embedding.effort": 0}).fabric

    both, one = fabric(), fabric(port_widths=ONE_WAY)
    assert (2 * one.multiplexers, 2 * one.line_wires) == (both.multiplexers, both.line_wires)
    assert json.loads((tmp_path / "fabric.json").read_text())["multiplexers"] == one.multiplexers
    assert diogenes.verify(tmp_path, trials=3).passed


@pytest.mark.parametrize(
    ("widths", "message"),
    [
        (
            {"east": {"tx": 4}},
            "port 'east' of '0_0' sends 4 bits .* port 'west' of '0_1', which receives 8",
        ),
        ({"eats": 4}, "no link uses a port 'eats'. Fix: did you mean 'east'"),
        ({"east": 0, "west": 0}, "the link from port 'east' of '0_0' .* has no bits"),
    ],
)
def test_widths_that_cannot_be_built_name_the_link(widths, message, tmp_path):
    config = {"graph": "mesh:2x2", "array": {"named_ports": True, "port_widths": widths}}
    with pytest.raises(diogenes.InputError, match=message):
        diogenes.run(config, tmp_path)
