"""A family's member in the family's own numbering, so that labels cannot change the result."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from diogenes.book.embedding import Embedding
from diogenes.book.options import EmbedOptions
from diogenes.book.search.problem import Problem
from diogenes.common.arrays import Rows, inverse
from diogenes.graphs.graph import Graph
from diogenes.graphs.recognise import recognise

_MOST_EDGES = 20_000


def twin(
    problem: Problem, options: EmbedOptions
) -> tuple[Problem, Callable[[Embedding], Embedding]]:
    """The problem to search and the way back. Only a plain family member is renumbered."""
    graph, rules = problem.graph, problem.rules
    names_none = rules.first is None and not rules.constraints
    is_plain = graph.m <= _MOST_EDGES and names_none and problem.simple[0] is graph
    is_wanted = is_plain and options.method != "search" and not options.first
    if not is_wanted or (match := recognise(replace(graph, family=None))) is None:
        return problem, lambda made: made
    number = inverse(match.vertices)
    edges = np.sort(number[graph.edges], axis=1)
    order = np.lexsort(edges.T)
    faces = graph.faces and Rows(graph.faces.offsets, number[graph.faces.items])
    renumbered = replace(Graph.numbered(graph.n, edges[order]), faces=faces)

    def back(made: Embedding) -> Embedding:
        return replace(
            made, graph=graph, spine=match.vertices[made.spine], page=made.page[inverse(order)]
        )

    return replace(problem, graph=renumbered), back
