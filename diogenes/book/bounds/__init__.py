"""Lower bounds on the costs of every book embedding of a graph that keeps some rules."""

from collections.abc import Callable
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from diogenes.book.bounds.cutwidth import known_family, least_cutwidth
from diogenes.book.bounds.pages import (
    pages_by_density,
    pages_by_planarity,
    queues_by_family,
    queues_on_spine,
)
from diogenes.book.bounds.span import least_span
from diogenes.book.bounds.switch import (
    least_area,
    least_roles,
    least_types,
    one_page_types,
    types_for_pages,
)
from diogenes.book.embedding import Embedding
from diogenes.book.rules import NO_RULES, Rules
from diogenes.graphs.graph import Graph

__all__ = ["lower_bounds", "span_bound"]

THOROUGH_EDGES = 50_000
"""Larger graphs get only the bounds that whole-array operations give."""

Fact = TypeVar("Fact")
_facts: WeakKeyDictionary[Graph, dict[Any, Any]] = WeakKeyDictionary()


def lower_bounds(
    graph: Graph,
    pages: int | None = None,
    width: int | None = None,
    *,
    rules: Rules = NO_RULES,
    planar: bool | None = None,
    outerplanar: bool | None = None,
    thorough: bool = True,
) -> dict[str, int]:
    """Bounds on each cost but the span, among the embeddings within the caps `pages` and `width`.

    `planar` and `outerplanar` save the tests where the caller knows. Unless `thorough`, only
    counting arguments are used. What does not depend on the caps is remembered with the graph.
    """
    if not graph.m:
        sites = graph.n - (graph.host is not None)
        return {"pages": 0, "width": 0, "types": min(graph.n, 1), "roles": min(sites, 1), "area": 0}
    kinds, deep = rules.kinds, thorough and graph.m <= THOROUGH_EDGES
    simple = _known(Graph.simple, graph)[0]
    least_pages = max(_least_pages(graph, rules, deep), rules.constraints.least_pages)
    if least_pages < 3:
        by_planarity = _known(pages_by_planarity, simple, kinds, planar, outerplanar, thorough)
        least_pages = max(least_pages, by_planarity)
    if rules.spine is None:
        cutwidth = _known(least_cutwidth, graph, deep)
    else:
        cutwidth = _known(_on_fixed_spine, graph, rules)["cutwidth"]
    if width:
        least_pages = max(least_pages, -(-cutwidth // width))
    is_simple = simple.m == graph.m
    types = _known(least_types, graph, is_simple, kinds.only_stacks, deep)
    if is_simple:  # In a mixed book, a stack and a queue may share a pair of types.
        types = max(types, types_for_pages(-(-least_pages // 2) if kinds.is_mixed else least_pages))
    if deep and is_simple and kinds.only_stacks and pages == least_pages == 1:
        types = max(types, _known(one_page_types, simple))
    return {
        "pages": least_pages,
        "width": -(-cutwidth // pages) if pages else 1,
        "types": types,
        "roles": max(_known(least_roles, graph), types - (graph.host is not None)),
        "area": least_area(graph, least_pages),
    }


def span_bound(graph: Graph, rules: Rules = NO_RULES, thorough: bool = True) -> int:
    """A bound on the span, for any kind of page."""
    if not graph.m:
        return 0
    if rules.spine is not None:
        return _known(_on_fixed_spine, graph, rules)["span"]
    simple, first = (
        _known(Graph.simple, graph)[0],
        rules.first if graph.host is None else graph.host,
    )
    family = _known(known_family, simple, thorough and graph.m <= THOROUGH_EDGES)
    return _known(least_span, simple, first, family, thorough)


def _known(measure: Callable[..., Fact], graph: Graph, *arguments: object) -> Fact:
    facts = _facts.setdefault(graph, {})
    if (measure, *arguments) not in facts:
        facts[measure, *arguments] = measure(graph, *arguments)
    return facts[measure, *arguments]


def _least_pages(graph: Graph, rules: Rules, deep: bool) -> int:
    simple = _known(Graph.simple, graph)[0]
    pages = _known(pages_by_density, simple, rules.kinds, deep)
    if not rules.kinds.only_queues:
        return pages
    if rules.spine is not None:
        return _known(queues_on_spine, simple, rules)
    return max(pages, queues_by_family(_known(known_family, simple, deep)))


def _on_fixed_spine(graph: Graph, rules: Rules) -> dict[str, int]:
    """The costs that the pages do not change."""
    assert rules.spine is not None
    costs = Embedding(graph, rules.spine, np.zeros(graph.m, np.int64), "given").costs
    return {"cutwidth": costs.cutwidth, "span": costs.span}
