"""Embeddings to set out from: every construction that applies to the graph."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from diogenes.book.construct import construct
from diogenes.book.embedding import Embedding
from diogenes.book.orders import (
    Levels,
    breadth_first,
    depth_first_order,
    level_orders,
    plane_levels,
)
from diogenes.book.rotation import best_rotation
from diogenes.book.search.greedy import first_fits, greedy
from diogenes.book.search.problem import Incumbent, Problem
from diogenes.common.arrays import Ints
from diogenes.common.errors import InputError
from diogenes.graphs.graph import Graph
from diogenes.graphs.planarity import is_outerplanar, is_planar, planar_rotation
from diogenes.graphs.ports import without_host
from diogenes.graphs.recognise import recognise

ARRAYS = frozenset(
    (
        "mesh",
        "hexmesh",
        "ladder",
        "torus",
        "klein",
        "projective",
        "moebius-ladder",
        "triangle-cylinder",
    )
)
LARGEST_IRREGULAR_ARRAY = 150
"""A larger array keeps its periodic pattern, whose number of types does not grow with its size."""
_CHEAP_EDGES = 20_000


def baselines(problem: Problem) -> Iterator[Embedding]:
    """First fit on a depth-first spine for stacks, and by levels for queues or a short span."""
    graph, rules = problem.graph, problem.rules
    spines = [] if rules.spine is None else [rules.spine]
    if rules.spine is None and not rules.kinds.only_queues:
        spines.append(depth_first_order(graph, rules.first or 0))
    if rules.spine is None and _wants_levels(problem):
        spines += level_orders(graph, rules.first, for_stacks=not rules.kinds.only_queues)
    for spine in spines:
        yield from on_spine(problem, spine)


def on_spine(problem: Problem, spine: Ints, method: str = "greedy") -> Iterator[Embedding]:
    """First fit on the nearest order that keeps the rules."""
    graph, rules = problem.graph, problem.rules
    for made in first_fits(graph, rules.arrange(graph, spine), rules.kinds):
        yield made if made.method == method else replace(made, method=method)


def _wants_levels(problem: Problem) -> bool:
    return problem.minds_span or not problem.rules.kinds.only_stacks


def constructions(incumbent: Incumbent) -> Iterator[Embedding]:
    """The constructions for planar graphs and surfaces that could improve on the best so far."""
    problem = incumbent.problem
    graph = problem.simple[0]
    if _wants_levels(problem):
        for levels in _drawn_levels(problem):
            for spine in levels.spines(for_stacks=not problem.rules.kinds.only_queues):
                yield from on_spine(problem, spine)
    for method, pages in () if problem.rules.kinds.only_queues else _guarantees(graph):
        if problem.puts_pages_first:
            is_beaten = incumbent.found is not None and incumbent.best.costs.pages < pages
            if is_beaten and (graph.m > _CHEAP_EDGES or method in ("heath", "tradeoff")):
                continue
        with suppress(InputError):  # The graph, or its surface, is outside the method's class.
            yield from _turns(problem, construct(method, graph))


def _drawn_levels(problem: Problem) -> Iterator[Levels]:
    """The levels of a planar graph, each in the order of a drawing without crossings."""
    graph = problem.simple[0]
    if is_outerplanar(graph):
        rim = problem.adopt(construct("outerplanar", graph))
        yield breadth_first(graph, int(rim.spine[0]), rim.position)
    elif rotation := planar_rotation(graph):
        for order in level_orders(graph, problem.rules.first):
            yield plane_levels(rotation, int(order[0]))


def _guarantees(graph: Graph) -> Iterator[tuple[str, int]]:
    """Each method for the class of this graph, and the pages that it usually takes."""
    if is_outerplanar(graph):
        yield from (("outerplanar", 1), ("tradeoff", 2))
    elif is_planar(graph):
        yield from (("trivalent", 2), ("stellation", 3), ("yannakakis", 3), ("heath", 5))
    elif graph.faces is not None:
        yield "genus", 4


def patterns(problem: Problem) -> Iterator[Embedding]:
    """The constructions for the graph's family. A host is no part of the family."""
    if not problem.rules.kinds.only_queues:
        yield from _stack_patterns(problem)
    if _wants_levels(problem):
        yield from _level_patterns(problem)


def _level_patterns(problem: Problem) -> Iterator[Embedding]:
    from diogenes.book.construct.family.orders import short_orders

    graph, host = problem.simple[0], problem.graph.host
    spines = list(short_orders(graph))
    if host is not None and graph.n > 1:
        for spine in short_orders(_sites(problem)):
            spines += (_after_host(host, spine), _after_host(host, spine[::-1]))
    for spine in spines:
        yield from on_spine(problem, spine, "family")


def _stack_patterns(problem: Problem) -> Iterator[Embedding]:
    from diogenes.book.construct.family import candidates

    graph, host = problem.simple[0], problem.graph.host
    for made in candidates(graph):
        yield from _turns(problem, made)
    if host is not None and graph.n > 1:
        for made in candidates(_sites(problem)):
            for spine in (made.spine, made.spine[::-1]):
                yield problem.adopt(_with_host(graph, host, spine, made.page))


def keeps_pattern(problem: Problem) -> bool:
    """Whether the graph is a large regular array, and the objective allows its pattern."""
    graph, host = problem.simple[0], problem.graph.host
    if graph.n <= LARGEST_IRREGULAR_ARRAY or problem.objective[0] == "width":
        return False
    match = recognise(graph) or (host is not None and recognise(_sites(problem)))
    return bool(match and match.family.name in ARRAYS)


def _sites(problem: Problem) -> Graph:
    return without_host(replace(problem.simple[0], host=problem.graph.host))


def _after_host(host: int, sites: Ints) -> Ints:
    """An order of the graph without its host, as a spine of the whole."""
    return np.append(host, sites + (sites >= host))


def _with_host(graph: Graph, host: int, spine: Ints, page: Ints) -> Embedding:
    """Put the host first. Its links take the first page that is open above their other ends."""
    is_inner = (graph.edges != host).all(axis=1)
    whole = greedy(graph, _after_host(host, spine))
    west, east = np.sort(whole.position[graph.edges], axis=1).T
    pages = np.full(graph.m, page.max(initial=0) + 1)
    pages[is_inner] = page
    for sheet in range(page.max(initial=0), -1, -1):
        own = is_inner & (pages == sheet)
        opened = np.bincount(west[own] + 1, minlength=graph.n)
        covered = np.cumsum(opened - np.bincount(east[own], minlength=graph.n))
        pages[~is_inner & (covered[east] == 0)] = sheet
    return Embedding.of(graph, whole.spine, pages, "family")


def _turns(problem: Problem, made: Embedding) -> Iterator[Embedding]:
    """The embedding, and where it is cheap, its mirror image and its best rotation."""
    yield (adopted := problem.adopt(made))
    if problem.graph.m <= _CHEAP_EDGES:
        if problem.rules.first is not None or problem.graph.ports or problem.rules.constraints:
            yield problem.adopt(replace(made, spine=made.spine[::-1].copy()))
        if problem.rules.first is None:
            yield best_rotation(adopted)
