"""An order that keeps `before`, `next_to` and a first vertex, or the proof that there is none.

Vertices that must be neighbours form runs. A pair within a run says which way it faces, and the
pairs between runs must not form a cycle. So the answer is exact, in linear time bar one sort.
"""

from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from typing import NoReturn

import numpy as np

from diogenes.book.constraints import Constraints
from diogenes.common.arrays import Ints, inverse
from diogenes.common.errors import UnmetError
from diogenes.graphs.graph import Graph

Run = list[int]


def arranged(graph: Graph, spine: Ints, constraints: Constraints, first: int | None) -> Ints:
    """An order near `spine`, in which vertices that no wish names keep their order.

    Raises UnmetError if the wishes contradict each other.
    """
    position = inverse(spine)
    if first in (None, spine[0]) and not constraints.broken_by_order(position):
        return spine
    runs = _runs(graph, constraints, first)
    run_of = {vertex: number for number, run in enumerate(runs) for vertex in run}
    inner: dict[int, list[list[int]]] = defaultdict(list)
    earlier: dict[int, list[int]] = {number: [] for number in range(len(runs))}
    for west, east in constraints.before.tolist():
        if run_of[west] == run_of[east]:
            inner[run_of[west]].append([west, east])
        else:
            earlier[run_of[east]].append(run_of[west])
    if first is not None and earlier[run_of[first]]:
        _impossible(graph, "a vertex must come before {}, which is first", [first])

    anchor, tie, count = position.copy(), np.zeros(graph.n, np.int64), 0
    for number in _in_order(graph, runs, earlier):
        run = _facing(graph, runs[number], inner[number], first, position)
        own = -1 if run[0] == first else position[run[len(run) // 2]]
        anchor[run] = max([own, *(anchor[runs[other][0]] for other in earlier[number])])
        tie[run], count = count + np.arange(len(run)), count + len(run)
    return np.lexsort((tie, anchor))


def _runs(graph: Graph, constraints: Constraints, first: int | None) -> list[Run]:
    """Each vertex that a wish names, in the path that `next_to` makes of it."""
    named = [*constraints.before.ravel().tolist(), *([] if first is None else [first])]
    mates: dict[int, set[int]] = defaultdict(set, {vertex: set() for vertex in named})
    for u, v in constraints.next_to.tolist():
        mates[u].add(v)
        mates[v].add(u)
    for vertex, others in mates.items():
        if len(others) > 2:
            _impossible(graph, "{} must be next to more than two vertices", [vertex])
    runs, seen = [], set[int]()
    for end in (vertex for vertex, others in mates.items() if len(others) < 2):
        run, ahead = [], {end}
        while ahead := ahead - seen:
            run.append(last := min(ahead))
            seen.add(last)
            ahead = mates[last]
        runs += [run] if run else []
    if ring := [vertex for vertex in mates if vertex not in seen]:
        _impossible(graph, "next_to joins {} in a ring", ring)
    return runs


def _in_order(graph: Graph, runs: list[Run], earlier: dict[int, list[int]]) -> list[int]:
    try:
        return list(TopologicalSorter(earlier).static_order())
    except CycleError as error:
        cycle = [vertex for number in error.args[1][1:] for vertex in runs[number]]
        _impossible(graph, "the wishes for {} go round in a circle", cycle)


def _facing(
    graph: Graph, run: Run, before: list[list[int]], first: int | None, position: Ints
) -> Run:
    """The run or its reverse, whichever keeps the pairs within it; if both do, as it lies now."""
    for turned in sorted((run, run[::-1]), key=lambda each: position[each[0]]):
        place = {vertex: index for index, vertex in enumerate(turned)}
        leads = first is None or place.get(first, 0) == 0
        if leads and all(place[west] < place[east] for west, east in before):
            return turned
    _impossible(graph, "{} must be side by side, and fit neither way round", run)


def _impossible(graph: Graph, reason: str, vertices: list[int]) -> NoReturn:
    names = ", ".join(repr(graph.names[vertex]) for vertex in vertices[:8])
    names += ", ..." if len(vertices) > 8 else ""
    raise UnmetError(f"an order that keeps the constraints: {reason.format(names)}", proved=True)
