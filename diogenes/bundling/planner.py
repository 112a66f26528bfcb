"""From a graph and the user's options to the cheapest bundles found."""

from dataclasses import replace

import numpy as np

from diogenes.book.check import check_embedding
from diogenes.book.constraints import Constraints
from diogenes.book.embedder import embed
from diogenes.book.embedding import Embedding
from diogenes.book.options import EmbedOptions
from diogenes.book.search.greedy import depth_first_order
from diogenes.book.search.problem import Problem
from diogenes.bundling.goal import Figures, Goal
from diogenes.bundling.grids import grids_of
from diogenes.bundling.lineup import Lineup
from diogenes.bundling.patterns import routings
from diogenes.common.errors import UnmetError
from diogenes.graphs.graph import Graph


def bundle(graph: Graph, options: EmbedOptions) -> Embedding:
    """The embedding with the cheapest hardware. Raises UnmetError if none is within the limits."""
    goal = Goal.of(options)
    return min(bundle_front(graph, options), key=lambda each: goal.key(Figures.of(each)))


def bundle_front(graph: Graph, options: EmbedOptions) -> list[Embedding]:
    """Embeddings of which none beats another in multiplexers, wires and span, smallest first."""
    problem, goal = Problem.of(graph, options), Goal.of(options)
    rules = Constraints.of(graph, options)
    found = []
    if problem.spine is None:
        for grid in grids_of(graph):
            for spine in grid.spines(problem.first):
                line = Lineup.of([graph], [spine])
                found += [line.embeddings(w)[0] for w in routings(line, grid.directions(spine))]
    found = [each for each in found if not rules.broken_by_order(each.position)]
    if not found:
        stacks = embed(graph, replace(options, objective=("area",), effort=options.effort // 10))
        found.append(stacks)
        spines = [stacks.spine]
        if problem.spine is None and not rules.binds_order:
            spines.append(depth_first_order(graph, problem.first or 0))
        for spine in spines if graph.m else ():
            line = Lineup.of([graph], [np.asarray(spine)])
            found += [line.embeddings(routing)[0] for routing in routings(line)]
    front: dict[Figures, Embedding] = {}
    for figures, each in sorted(((Figures.of(e), e) for e in found), key=lambda row: row[0]):
        if figures.span <= goal.max_span and not any(kept.covers(figures) for kept in front):
            check_embedding(each)
            front[figures] = each
    if not front:
        raise UnmetError(f"an order with a span of at most {goal.max_span}", proved=False)
    return list(front.values())
