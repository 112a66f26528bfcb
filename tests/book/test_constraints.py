from itertools import permutations

import networkx as nx
import numpy as np
import pytest

import diogenes
from diogenes.book.arrange import arranged
from diogenes.book.conditions import check_conditions
from diogenes.book.constraints import Constraints
from diogenes.book.embedding import Embedding
from diogenes.book.options import options_from
from diogenes.common.errors import CheckError, InputError, UnmetError
from tests import command
from tests.book.search.samples import random_wishes
from tests.oracles import graph_of

CUBIC = graph_of(nx.random_regular_graph(3, 30, seed=1))


@pytest.mark.parametrize("seed", range(60))
def test_an_order_is_found_whenever_there_is_one(seed):
    graph, first = graph_of(nx.path_graph(5)), (None, 3)[seed % 2]
    wishes = random_wishes(graph, seed, most=3)

    def keeps(spine):
        place = {str(vertex): index for index, vertex in enumerate(spine)}
        is_ordered = all(place[u] < place[v] for u, v in wishes["before"])
        is_close = all(abs(place[u] - place[v]) == 1 for u, v in wishes["next_to"])
        return is_ordered and is_close and first in (None, spine[0])

    arguments = graph, np.arange(5), Constraints.of(graph, options_from(wishes)), first
    if any(map(keeps, permutations(range(5)))):
        assert keeps(arranged(*arguments))
    else:
        with pytest.raises(UnmetError, match="proved impossible"):
            arranged(*arguments)


@pytest.mark.parametrize("kind", ["stack", "queue", "mixed"])
@pytest.mark.parametrize("method", ["auto", "search", "greedy"])
def test_every_search_keeps_every_wish(method, kind):
    (a, b), (c, d) = CUBIC.edges[[0, 20]].tolist()
    wishes = {
        "before": [(29, 0), (0, 5)],
        "next_to": [(3, 17), (17, 9)],
        "on_page": [(a, b, 3), (c, d, 0)],
    }
    made = diogenes.embed(CUBIC, method=method, kind=kind, objective="pages", effort=1, **wishes)
    at = made.position
    assert at[29] < at[0] < at[5] and abs(at[3] - at[17]) == abs(at[17] - at[9]) == 1
    assert made.page[[0, 20]].tolist() == [3, 0]
    assert method == "greedy" or (made.costs.pages == 4 and made.optimal["pages"])


@pytest.mark.parametrize("method", ["auto", "search"])
def test_the_order_is_found_for_pages_that_are_all_given(method):
    known = diogenes.embed("hypercube:3", method="family")
    names = np.array(known.graph.names)[known.graph.edges].tolist()
    pins = [(*edge, page) for edge, page in zip(names, known.page, strict=True)]
    made = diogenes.embed(names[::-1], on_page=pins, method=method, objective="pages", effort=1)
    assert made.page.tolist() == known.page.tolist()[::-1]


def test_a_large_array_is_repaired_around_the_wishes():
    made = diogenes.embed("mesh:40x40", next_to=[("0_0", "20_20")], effort=0)
    assert made.costs.pages <= 4 and made.costs.types < 40


K4_ON_ONE_PAGE = [(u, v, 0) for u, v in nx.complete_graph(4).edges]


@pytest.mark.parametrize(
    ("wishes", "message"),
    [
        ({"before": [(0, 1), (1, 2), (2, 0)]}, "impossible.* in a circle"),
        ({"next_to": [(0, 1), (0, 2), (0, 3)]}, "impossible.* more than two"),
        ({"before": [(1, 0)], "first_vertex": 0}, "impossible.* which is first"),
        ({"next_to": [(0, 2)], "spine": range(40)}, "impossible.* on this spine"),
        ({"on_page": [(0, 1, 0), (1, 0, 1)]}, "impossible.* on two pages"),
        ({"on_page": [(0, 1, 2)], "max_pages": 2}, "impossible"),
        ({"on_page": [(0, 1, 10**30)]}, "impossible.* too few edges"),
        ({"on_page": K4_ON_ONE_PAGE}, "impossible.* keeps the constraints"),
        ({"on_page": K4_ON_ONE_PAGE, "method": "greedy"}, "not found.* is not on page 0"),
    ],
)
def test_wishes_that_are_not_met(wishes, message):
    with pytest.raises(UnmetError, match=message):
        diogenes.embed(nx.lollipop_graph(4, 36), effort=1, **wishes)


@pytest.mark.parametrize(
    ("wishes", "message"),
    [
        ({"before": [("0", "x")]}, "no vertex 'x'"),
        ({"next_to": [("0", "0")]}, "two different vertices"),
        ({"before": ["01"]}, "give pairs"),
        ({"on_page": [("0", "2", 0)]}, "no edge 0-2"),
        ({"on_page": [("0", "1", -1)]}, "a page from 0"),
        ({"before": [("0", "1")], "method": "outerplanar"}, "cannot keep before"),
    ],
)
def test_bad_wishes_are_explained(wishes, message):
    with pytest.raises(InputError, match=message):
        diogenes.embed(nx.path_graph(3), **wishes)


@pytest.mark.parametrize(
    ("wishes", "message"),
    [
        ({"before": [(2, 1)]}, "'2' is not before '1'"),
        ({"next_to": [(0, 2)]}, "'0' is not next to '2'"),
        ({"on_page": [(1, 0, 1)]}, "1-0 is not on page 1"),
        ({"first_vertex": 1}, "'1' is not first"),
        ({"spine": [0, 2, 1]}, "not the one"),
        ({"max_span": 0}, "max_span is 0"),
        ({"stacks": 0}, "1 stack"),
    ],
)
def test_the_checker_sees_each_broken_wish(wishes, message):
    made = Embedding.of(graph_of(nx.path_graph(3)), range(3), [0, 0], "given")
    with pytest.raises(CheckError, match=message):
        check_conditions(made, options_from(wishes))


def test_the_command_takes_wishes_and_states_them():
    flags = "--before", "3,0", "--before", "2,1", "--next-to", "0,2", "--on-page", "0,1,1"
    document = command.diogenes_json("embed", "ring:4", *flags, "--effort", "0")
    assert document["before"] == [["3", "0"], ["2", "1"]] and ["0", "1", 1] in document["edges"]
    assert (
        "next to: 0,2" in command.diogenes("embed", "ring:4", *flags, "--method", "greedy").stdout
    )
