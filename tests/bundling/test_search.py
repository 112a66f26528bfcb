import logging
import random
from dataclasses import replace
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest

from diogenes.book.document import embedding_json
from diogenes.book.embedder import embed
from diogenes.book.options import EmbedOptions, OnPage, Pair
from diogenes.book.rules import Rules
from diogenes.bundling import bundle, bundle_front, hardware_bounds, saving_hint
from diogenes.bundling.anneal import recipes
from diogenes.bundling.shortlist import Shortlist
from diogenes.common.errors import InputError, UnmetError
from diogenes.fabric.build import build_fabric
from diogenes.fabric.sharing import plan_together, share_bundles
from diogenes.graphs.families import family_graph
from diogenes.graphs.graph import Graph, Ports
from diogenes.graphs.source import load_graph
from tests.bundling.samples import anonymous, fabric_for, shuffled, systolic
from tests.samples import any_kind_of_embedding

QUICK = EmbedOptions(effort=1)
CUBIC = load_graph(nx.random_regular_graph(3, 20, seed=1))


def odd_graph(seed):
    """Parallel links and lone vertices, and by turns a host, widths and named ports.

    With both, all one-way links leave by one port.
    """
    rng = random.Random(seed)
    has_host, has_bits, has_ports = (seed >> bit & 1 for bit in range(3))
    n = rng.randint(3, 9)
    edges = [rng.sample(range(n), 2) for _ in range(rng.randint(4, 14))]
    widths = [(2, 0), (2, 0), (0, 2), (3, 3), (1, 2)] if has_bits else [(1, 1)]
    bits, used, names = rng.choices(widths, k=len(edges)), [0] * n, []
    for edge, sent in zip(edges, bits, strict=True):
        for vertex, received in zip(edge, sent[::-1], strict=True):
            used[vertex] += 1
            is_host = has_host and vertex == 0
            names.append(None if is_host else f"in{used[vertex]}" if received else "out")
    return replace(
        Graph.numbered(n, edges),
        ports=Ports.of(zip(names[::2], names[1::2], strict=True)) if has_ports else None,
        host=0 if has_host else None,
        bits=np.array(bits) if has_bits else None,
    )


@pytest.mark.parametrize("seed", range(16))
def test_every_candidate_is_built_as_it_was_priced(seed, monkeypatch):
    graph, offer, met = odd_graph(seed), Shortlist.offer, []

    def note(shortlist, embeddings, draft=None):
        met.extend(embeddings)
        return offer(shortlist, embeddings, draft)

    monkeypatch.setattr(Shortlist, "offer", note)
    best = bundle(graph, QUICK)
    for embedding in met:
        fabric = build_fabric({"graph": embedding})
        assert fabric.multiplexers == embedding.costs.area
        assert graph.ports or fabric.ports <= graph.max_degree
    assert best.costs.area <= min(
        each.costs.area for each in met if not each.routes or each is met[0]
    )


@pytest.mark.parametrize("seed", range(32))
def test_no_embedding_of_any_kind_is_below_the_bounds(seed):
    graph = odd_graph(seed)
    bounds = hardware_bounds(graph, Rules.of(graph, QUICK))
    for kind in range(4):
        costs = any_kind_of_embedding(graph, 4 * seed + kind).costs
        assert all(getattr(costs, cost) >= bound for cost, bound in bounds.items())


@pytest.mark.parametrize("graph", [CUBIC, anonymous("xtree:4"), family_graph("debruijn:4")])
def test_it_is_below_the_smallest_stacks(graph):
    stacks = embed(graph, replace(QUICK, objective=("area",)))
    assert fabric_for(graph, effort=1).multiplexers < stacks.costs.area


def test_a_stack_is_returned_where_it_is_cheaper():
    found = bundle(anonymous("tree:4x5"), EmbedOptions(effort=0))
    assert (found.page_kinds, found.details["bundles"]) == (("stack",), "auto")


def test_the_annealer_gains_on_the_drafts_and_repeats_itself():
    first, again = bundle(CUBIC, QUICK), bundle(CUBIC, QUICK)
    assert embedding_json(first) == embedding_json(again)
    assert first.costs.area < bundle(CUBIC, EmbedOptions(effort=0)).costs.area


def test_the_front_runs_from_the_least_area_to_the_least_span():
    graph = anonymous("xtree:4")
    rows = [(e.costs.area, e.costs.wires, e.costs.span) for e in bundle_front(graph, QUICK)]
    small, short = (bundle(graph, replace(QUICK, objective=(c,))).costs for c in ("area", "span"))
    assert rows[0][0] == small.area <= short.area
    assert min(span for *_, span in rows) == short.span <= small.span
    assert not any(np.less_equal(one, other).all() for one, other in permutations(rows, 2))


def test_delay_first_leaves_the_rows_of_a_hypercube():
    found = bundle(anonymous("hypercube:4"), replace(QUICK, objective=("span",)))
    assert (found.costs.span, found.optimal["span"]) == (7, True)


def test_a_limit_on_the_span_is_met_or_refuted():
    petersen = load_graph(nx.petersen_graph())
    assert bundle(petersen, replace(QUICK, max_span=5)).costs.span == 5
    assert bundle(anonymous("hypercube:4"), replace(QUICK, max_span=7)).costs.span == 7
    with pytest.raises(UnmetError, match="proved impossible: an order with span at most 4"):
        bundle(petersen, replace(QUICK, max_span=4))


def test_a_span_that_is_only_not_found_is_not_called_impossible():
    graph = load_graph(nx.random_regular_graph(3, 150, seed=1))
    with pytest.raises(UnmetError, match=r"not found: .* before the time limit; the nearest has"):
        bundle(graph, EmbedOptions(max_span=30, time_limit=0))


@pytest.mark.parametrize("graph", [CUBIC, shuffled(family_graph("mesh:3x4"))])
def test_the_order_keeps_the_users_wishes(graph):
    wishes = {"first_vertex": "5", "before": (Pair("9", "2"),), "next_to": (Pair("1", "7"),)}
    place = bundle(graph, replace(QUICK, **wishes)).position[[graph.vertex(v) for v in "59217"]]
    assert (place[0], place[1] < place[2], abs(place[3] - place[4])) == (0, True, 1)
    fixed = bundle(graph, replace(QUICK, spine=graph.names))
    assert fixed.spine.tolist() == list(range(graph.n))


def test_a_time_limit_and_ctrl_c_keep_the_best_so_far(monkeypatch):
    assert bundle(CUBIC, EmbedOptions(time_limit=0)).details["stopped"] == "time limit"

    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(recipes, "anneal", interrupted)
    found = bundle(CUBIC, QUICK)
    assert found.details["stopped"] == "interrupt"
    assert build_fabric({"graph": found}).multiplexers == found.costs.area


def test_options_about_pages_are_named(caplog):
    graph = anonymous("mesh:3x3")
    with caplog.at_level(logging.WARNING, "diogenes"):
        assert bundle(graph, EmbedOptions(kind="queue", max_pages=1)).costs.pages == 2
    assert "ignores kind, max_pages" in caplog.text
    with pytest.raises(InputError, match="take on_page out"):
        bundle(graph, EmbedOptions(on_page=(OnPage("0_0", "0_1", 0),)))


@pytest.mark.parametrize("host", [None, 1])
def test_a_graph_without_links_needs_nothing(host):
    fabric = fabric_for(replace(Graph.numbered(3, []), host=host), effort=1)
    assert (fabric.multiplexers, fabric.bundles) == (0, ())


def test_a_narrow_link_rides_a_wide_slot_only_if_that_is_cheaper():
    path = replace(Graph.numbered(3, [(0, 1), (1, 2)]), bits=np.array([(8, 8), (1, 1)]))
    assert fabric_for(path, effort=1).line_wires == 16
    opposed = replace(path, bits=np.array([(8, 0), (0, 8)]))
    fabric = fabric_for(opposed, effort=1, spine=path.names)
    assert (fabric.multiplexers, fabric.line_wires) == (32, 16)


@pytest.mark.parametrize(
    "graphs",
    [
        [anonymous("mesh:3x3"), anonymous("tree:2x3"), anonymous("ring:8")],
        [anonymous("hypercube:4"), anonymous("mesh:4x4"), anonymous("line:16")],
    ],
)
def test_graphs_planned_together_share_more(graphs):
    alone = {f"graph{k}": bundle(graph, QUICK) for k, graph in enumerate(graphs)}
    renumbered = build_fabric(share_bundles(alone, 1))
    assert build_fabric(plan_together(alone, QUICK, 1)).multiplexers < renumbered.multiplexers


@pytest.mark.parametrize("seeds", [*combinations(range(4), 2), (5, 6), (6, 7)])
def test_any_graphs_can_be_planned_together(seeds):
    alone = {f"graph{seed}": bundle(odd_graph(seed), EmbedOptions(effort=0)) for seed in seeds}
    together = build_fabric(plan_together(alone, QUICK, 2), link_width=2)
    assert together.multiplexers <= build_fabric(alone, link_width=2).multiplexers


@pytest.mark.parametrize("graph", [family_graph("mesh:8x8"), systolic(5, 5)])
def test_the_hint_gives_figures_that_are_reached(graph):
    options = EmbedOptions(effort=0)
    stacks, auto = embed(graph, options), bundle(graph, options)
    hint = saving_hint(stacks, options, link_width=8)
    assert f"at most {8 * auto.costs.area} multiplexers a site ({auto.costs.area} a bit)" in hint
    assert graph.host or f"and {auto.costs.span + 1} switches in the longest link" in hint
    assert saving_hint(embed(anonymous("line:9")), options, link_width=8) is None
