import logging
import os
import random
import subprocess
import sys
from dataclasses import replace
from itertools import permutations

import networkx as nx
import numpy as np
import pytest

from diogenes.book.document import embedding_json
from diogenes.book.embedder import embed, with_bounds
from diogenes.book.embedding import Embedding
from diogenes.book.options import DEFAULT_OBJECTIVE, OBJECTIVES, EmbedOptions
from diogenes.book.search.anneal.chain import Chain
from diogenes.common.errors import CheckError, InputError, NotInClassError, UnmetError
from diogenes.graphs.families import family_graph
from diogenes.graphs.graph import Graph
from diogenes.graphs.ports import with_host
from tests.book.search.samples import wired_graph
from tests.brute_force import optimum
from tests.oracles import arcs_of, graph_of, has_crossing
from tests.planar_samples import random_outerplanar, random_planar, shuffled

PETERSEN = graph_of(nx.petersen_graph())
CUBIC = graph_of(nx.random_regular_graph(3, 40, seed=1))


def embedded(graph, **options):
    made = embed(graph, EmbedOptions(**options))
    assert graph.m > 300 or not has_crossing(arcs_of(made))
    return made


def key(embedding):
    return embedding.costs.key(embedding.objective)


@pytest.mark.parametrize("index", range(1, 53, 3))
def test_the_default_is_the_proved_optimum_on_the_atlas(index):
    graph = graph_of(nx.graph_atlas(index))
    made = embedded(graph)
    assert key(made) == optimum(graph, DEFAULT_OBJECTIVE)
    assert all(made.optimal.values())


def two_page_spines(graph):
    """Every spine on which the crossing edges can be told apart by two colours."""
    for rest in permutations(range(1, graph.n)):
        order = (0, *rest)
        if rest[0] < rest[-1]:  # A mirror image costs the same.
            arcs = [sorted(map(order.index, edge)) for edge in graph.edges.tolist()]
            crossings = [((a, b), (c, d)) for a, b in arcs for c, d in arcs if a < c < b < d]
            if nx.is_bipartite(nx.Graph(crossings)):
                yield from (order[turn:] + order[:turn] for turn in range(graph.n))


@pytest.mark.parametrize(("n", "m", "seed"), [(7, 13, 1), (8, 15, 2)])
def test_the_default_is_the_optimum_on_seven_and_eight_vertices(n, m, seed):
    drawn = (nx.gnm_random_graph(n, m, seed=100 * seed + attempt) for attempt in range(100))
    graph = graph_of(next(filter(nx.is_planar, drawn)))
    spines = list(two_page_spines(graph))
    assert key(embedded(graph)) == optimum(graph, DEFAULT_OBJECTIVE, spines=spines)


@pytest.mark.parametrize("seed", range(6))
def test_any_objective_with_ports_a_host_and_limits(seed):
    rng = random.Random(seed)
    graph = wired_graph(seed, n=4, m=5)
    objective = tuple(rng.sample(OBJECTIVES, rng.randint(1, 4)))
    limits = {"max_pages": rng.choice((2, 3)), "max_width": rng.choice((None, 2, 3))}
    if (least := optimum(graph, objective, **limits)) is None:
        with pytest.raises(UnmetError, match="proved impossible"):
            embedded(graph, objective=objective, **limits)
    else:
        assert key(embedded(graph, objective=objective, **limits)) == least


def test_exact_proves_every_objective():
    made = embedded(PETERSEN, method="exact", objective=("pages", "width"), effort=1)
    assert key(made) == (3, 2)
    assert made.optimal["pages"] and made.optimal["width"]


@pytest.mark.parametrize("seed", range(6))
def test_auto_is_never_worse_than_a_guarantee(seed):
    assert embedded(random_outerplanar(seed), effort=0).costs.pages <= 1
    graph = random_planar(seed)
    assert key(embedded(graph, effort=0)) <= key(embedded(graph, method="yannakakis"))


def test_search_alone_beats_the_baseline():
    made = embedded(CUBIC, method="search", effort=1)
    assert made.method == "search"
    assert made.costs.pages == 3 < embedded(CUBIC, method="greedy").costs.pages


def test_width_first_takes_as_many_pages_as_it_needs():
    assert key(embedded(PETERSEN, objective=("width", "pages"), effort=2)) == (1, 6)


def test_a_forced_construction_keeps_its_name_and_its_class():
    graph = with_host(family_graph("mesh:3x3"), "io", [(family_graph("mesh:3x3").names[0],)])
    made = embedded(graph, method="yannakakis")
    assert (made.method, made.spine[0]) == ("yannakakis", graph.host)
    with pytest.raises(NotInClassError):
        embedded(graph, method="outerplanar")
    with pytest.raises(InputError, match="its own spine"):
        embedded(graph, method="heath", spine=graph.names[::-1])


def test_a_forced_construction_does_not_load_numba():
    script = (
        "import sys, diogenes; diogenes.embed('tree:2x5', method='outerplanar');"
        "sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@pytest.mark.parametrize(
    ("graph", "options", "proved"),
    [
        (PETERSEN, {"max_pages": 2}, True),
        (PETERSEN, {"max_pages": 3, "max_width": 1}, True),
        (PETERSEN, {"max_width": 0}, True),
        (family_graph("bipartite:4x4"), {"max_pages": 2, "method": "greedy"}, True),
        (family_graph("bipartite:6x6"), {"max_pages": 4, "effort": 1}, True),
        (CUBIC, {"max_pages": 3, "method": "greedy"}, False),
        (CUBIC, {"max_pages": 3, "effort": 0}, False),
    ],
)
def test_unmet_limits_tell_impossible_from_not_found(graph, options, proved):
    with pytest.raises(UnmetError) as error:
        embedded(graph, **options)
    assert error.value.proved == proved


def test_first_stops_inside_the_limits():
    made = embedded(CUBIC, max_pages=3, max_width=6, first=True)
    assert made.costs.pages <= 3 and made.costs.width <= 6
    assert made.details == {"max_pages": 3, "max_width": 6}


def test_a_fixed_spine_gets_its_own_optimum():
    graph = graph_of(nx.wheel_graph(6))
    order = (3, 1, 0, 4, 2, 5)
    made = embedded(graph, spine=tuple(map(str, order)))
    assert made.spine.tolist() == list(order)
    assert key(made) == optimum(graph, DEFAULT_OBJECTIVE, spines=[order])
    assert all(made.optimal.values()) and made.details["fixed_spine"]


@pytest.mark.parametrize("method", ["auto", "search", "greedy", "family"])
def test_a_fixed_first_vertex(method):
    graph = family_graph("mesh:3x4")
    made = embedded(graph, method=method, first_vertex=graph.names[5], effort=1)
    assert made.spine[0] == 5 and made.details["first_vertex"] == graph.names[5]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"spine": ("0", "1")}, "leaves out '2'"),
        ({"spine": ("0", "0", "1", "2")}, "repeats '0'"),
        ({"first_vertex": "x"}, "no vertex 'x'"),
        ({"spine": ("0", "1", "2"), "first_vertex": "1"}, "cannot each come first"),
    ],
)
def test_a_bad_order_is_explained(options, message):
    with pytest.raises(InputError, match=message):
        embedded(graph_of(nx.path_graph(3)), **options)


@pytest.mark.parametrize("method", ["auto", "search", "exact", "greedy"])
@pytest.mark.parametrize(("n", "kind"), [(3, "stack"), (1, "queue"), (3, "mixed")])
def test_a_graph_without_edges(method, n, kind):
    limits = {"max_pages": 0, "max_span": 0}
    assert key(embedded(Graph.numbered(n, []), method=method, kind=kind, **limits)) == (0, 0, 1)


@pytest.mark.parametrize("name", ["mesh", "torus"])
def test_the_types_of_a_large_array_do_not_grow(name):
    small, large = (embedded(family_graph(f"{name}:{n}x{n}")) for n in (16, 40))
    assert large.method == "family"
    assert large.costs.types <= small.costs.types < 20


def test_a_host_leaves_the_pattern_of_an_array():
    mesh = family_graph("mesh:20x20")
    made = embedded(with_host(mesh, "io", [(mesh.names[0],), (mesh.names[-1],)]))
    assert made.costs.pages <= 3 and made.costs.roles < 25


def test_a_shuffled_family_member_does_exactly_as_well():
    graph = family_graph("hypercube:4").simple()[0]
    copy = shuffled(graph.n, graph.edges.tolist(), random.Random(1))
    assert key(embedded(copy, effort=1)) == key(embedded(graph, effort=1))


def test_the_cores_do_not_change_the_bytes():
    cores = os.sched_getaffinity(0)
    on_all = embedding_json(embedded(CUBIC, effort=1, seed=5))
    os.sched_setaffinity(0, {min(cores)})
    try:
        assert embedding_json(embedded(CUBIC, effort=1, seed=5)) == on_all
    finally:
        os.sched_setaffinity(0, cores)


def test_a_time_limit_keeps_the_best_so_far(caplog):
    with caplog.at_level(logging.WARNING):
        made = embedded(CUBIC, effort=100_000, time_limit=0.3)
    assert made.details["stopped"] == "time limit"
    assert "time limit cut the search short" in caplog.text


def test_ctrl_c_keeps_what_the_chains_have_found(monkeypatch):
    advance, steps = Chain.advance, iter(range(10**9))

    def interrupted(chain, step):
        if next(steps) == 400:
            os.kill(os.getpid(), 2)
        return advance(chain, step)

    monkeypatch.setattr(Chain, "advance", interrupted)
    made = embedded(CUBIC, effort=100_000)
    assert made.details["stopped"] == "interrupt"
    assert made.costs.pages == 3


def test_an_embedding_from_elsewhere_is_checked_and_bounded():
    graph = graph_of(nx.complete_graph(4))
    own = Embedding.of(graph, range(4), [0, 1, 0, 0, 0, 0], "given")
    assert with_bounds(own, EmbedOptions()).optimal["pages"]
    with pytest.raises(UnmetError, match="not found"):
        with_bounds(own, EmbedOptions(max_width=2))
    with pytest.raises(CheckError, match="cross"):
        with_bounds(replace(own, page=np.zeros(6, np.int64)), EmbedOptions())


def test_the_objective_chooses_among_a_familys_constructions():
    tree = family_graph("tree:2x6")
    narrow = embed(tree, EmbedOptions(method="family")).costs
    simple = embed(tree, EmbedOptions(method="family", objective=("types",))).costs
    assert simple.types == 3
    assert narrow.width < simple.width
