"""Queues and mixed books: known values, limits on the span, and what cannot be done with them."""

import random
from itertools import combinations

import networkx as nx
import pytest

import diogenes
from diogenes.book.check import check_embedding
from diogenes.book.search.greedy import split_pages
from diogenes.common.errors import InputError, UnmetError
from tests import command
from tests.oracles import arcs_of, conflict, graph_of
from tests.planar_samples import shuffled
from tests.samples import any_kind_of_embedding

QUEUE_NUMBERS = {
    **{f"complete:{n}": n // 2 for n in (2, 5, 6, 9, 30)},
    **{f"bipartite:{a}x{b}": -(-min(a, b) // 2) for a, b in ((1, 6), (3, 3), (8, 5), (12, 20))},
    **dict.fromkeys(("tree:3x5", "mesh:5x8", "mesh:30x21", "ring:9"), 1),
    **dict.fromkeys(("torus:9x12", "butterfly:5", "benes:4", "debruijn:7", "mesh:4x5x6"), 2),
}


def embedded(graph, **options):
    made = diogenes.embed(graph, **options)
    pairs = combinations(arcs_of(made), 2) if made.graph.m < 300 else ()
    assert not any(conflict(*pair, made.page_kinds) for pair in pairs)
    return made


@pytest.mark.parametrize("family", QUEUE_NUMBERS)
def test_known_queue_numbers_are_reached_and_proved_under_any_labels(family):
    graph = diogenes.load_graph(family)
    copy = shuffled(graph.n, graph.edges.tolist(), random.Random(1))
    made = embedded(copy, kind="queue", effort=0)
    assert made.kinds == ("queue",) * QUEUE_NUMBERS[family] and made.optimal["pages"]


def test_a_planar_graph_is_walked_in_the_order_of_its_drawing():
    graph = nx.triangular_lattice_graph(20, 30)
    graph = graph_of(graph.subgraph(list(graph)[3:]))
    copy = shuffled(graph.n, graph.edges.tolist(), random.Random(1))
    assert embedded(copy, kind="queue", effort=0).costs.pages <= 3
    assert embedded(copy, max_span=60, effort=0).costs.pages <= 4


def test_any_forest_takes_one_queue():
    forest = nx.disjoint_union(*(nx.random_labeled_tree(300, seed=seed) for seed in (1, 2)))
    assert embedded(forest, kind="queue", method="greedy", first_vertex=7).costs.pages == 1


@pytest.mark.parametrize("method", ["auto", "search", "exact"])
def test_k6_fits_one_stack_and_one_queue(method):
    for counts in ({"kind": "mixed"}, {"stacks": 1, "queues": 1}):
        made = embedded("complete:6", method=method, objective="pages", **counts)
        assert sorted(made.kinds) == ["queue", "stack"] and made.optimal["pages"]


@pytest.mark.parametrize("counts", [{"kind": "queue"}, {"stacks": 1, "queues": 1}])
def test_annealing_alone_finds_two_pages_for_a_torus(counts):
    made = embedded("torus:6x6", method="search", objective="pages", effort=1, **counts)
    assert (made.method, made.costs.pages) == ("search", 2)


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        ("complete:7", {"stacks": 1, "queues": 1}, "proved impossible: a mixed .* 1 queue"),
        ("complete:4", {"kind": "queue", "max_pages": 1}, "proved impossible: a queue"),
        ("mesh:9x9", {"max_span": 8}, "proved impossible: .* span at most 8"),
        ("ring:8", {"max_span": 6, "max_pages": 1}, "proved impossible"),
        ("torus:5x5", {"max_span": 8, "method": "greedy"}, "not found: .* max_span is 8"),
        ("mesh:4x4", {"max_span": 4, "method": "yannakakis"}, "not found"),
    ],
)
def test_unmet_limits_tell_impossible_from_not_found(graph, options, message):
    with pytest.raises(UnmetError, match=message):
        embedded(graph, effort=1, **options)


@pytest.mark.parametrize("kind", ["stack", "queue", "mixed"])
def test_the_span_as_a_limit_and_as_an_objective(kind):
    assert embedded("mesh:20x14", kind=kind, max_span=14, effort=0).costs.span == 14
    made = embedded(nx.petersen_graph(), kind=kind, method="search", objective="span", effort=1)
    assert made.costs.span == 5 == made.lower_bounds["span"]


@pytest.mark.parametrize("seed", [0, 1, 2, 6])
def test_split_pages_keep_their_kinds(seed):
    made = any_kind_of_embedding(graph_of(nx.gnm_random_graph(20, 50, seed=seed)), seed)
    narrow = split_pages(made, 3)
    check_embedding(narrow)
    assert narrow.costs.width == 3
    assert narrow.costs.pages == sum(-(-width // 3) for width in made.costs.page_widths)


def test_explore_keeps_the_kind_and_the_span():
    front = diogenes.explore("complete:4", kind="queue", max_span=3, effort=1)
    assert len(front) > 1 and {kind for row in front for kind in row.kinds} == {"queue"}


def test_what_makes_only_stacks_says_so():
    with pytest.raises(InputError, match="makes only stacks"):
        embedded("mesh:3x3", kind="queue", method="yannakakis")
    with pytest.raises(InputError, match="only stacks can be rotated"):
        diogenes.rotations(embedded("mesh:3x3", kind="queue", effort=0))
    with pytest.raises(InputError, match="only in a mixed book"):
        embedded("mesh:3x3", kind="queue", stacks=1)


@pytest.mark.parametrize("kind", ["stack", "queue", "mixed"])
def test_the_command_always_lists_the_kinds(kind, tmp_path):
    arguments = (
        "embed",
        "line:3",
        "--method",
        "greedy",
        "--kind",
        kind,
        "--svg",
        tmp_path / "arcs.svg",
    )
    (written,) = command.diogenes_json(*arguments)["kinds"]
    assert kind in (written, "mixed")
