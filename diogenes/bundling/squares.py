"""Finding a flat grid with holes or extra links from its squares, where no ports show the way.

One square is put on the plane. Each other square that shares a side with a placed one is its
mirror image in that side. Vertices in no square then go next to a neighbour.
"""

from collections import deque
from itertools import product

import numpy as np

from diogenes.bundling.lattice import Axis, Lattice
from diogenes.graphs.graph import Graph

_MOST_LINKS = 50_000  # The walk is interpreted.
_MOST_DEGREE = 8
_LEAST_SHARE = 0.75  # of the vertices, in placed squares
_STEPS = (1, 1j, -1, -1j)

_Around = list[set[int]]


def by_squares(graph: Graph) -> Lattice | None:
    """The grid that most of a connected graph is."""
    if not graph.n < graph.m <= _MOST_LINKS:
        return None
    around: _Around = [set() for _ in range(graph.n)]
    for u, v in graph.edges.tolist():
        around[u].add(v)
        around[v].add(u)
    if max(map(len, around)) > _MOST_DEGREE:
        return None
    at = _unfolded(around)
    if len(at) < _LEAST_SHARE * graph.n:
        return None
    _add_the_rest(around, at)
    spots = np.array([at[vertex] for vertex in range(graph.n)], complex)
    points = np.stack((spots.real, spots.imag), axis=1).astype(np.int64)
    points -= points.min(axis=0)
    sides = (points.max(axis=0) + 1).tolist()
    return Lattice(tuple(Axis(side, False) for side in sides), points, is_whole=False)


def _squares_on(around: _Around, u: int, v: int) -> list[tuple[int, int]]:
    """The far sides of the squares on the side u-v, with the neighbour of u first."""
    pairs = product(sorted(around[u] - {v}), sorted(around[v] - {u}))
    return [
        (x, y) for x, y in pairs if y in around[x] and x not in around[v] and y not in around[u]
    ]


def _unfolded(around: _Around) -> dict[int, complex]:
    """The places of the vertices that squares reach, from a side that lies between two."""
    sides = ((u, v) for u, others in enumerate(around) for v in sorted(others))
    start = next((side for side in sides if len(_squares_on(around, *side)) == 2), None)
    if start is None:
        return {}
    at: dict[int, complex] = {start[0]: 0, start[1]: 1}
    taken, seen = set(at.values()), set()
    waiting = deque([(*start, 1j), (*start, -1j)])  # a side, and the way out of it
    while waiting:
        u, v, out = waiting.popleft()
        if (centre := at[u] + at[v] + out) in seen:
            continue
        for x, y in _squares_on(around, u, v):
            wanted = {x: at[u] + out, y: at[v] + out}
            if all(at[w] == spot if w in at else spot not in taken for w, spot in wanted.items()):
                at |= wanted
                taken.update(wanted.values())
                seen.add(centre)
                waiting += [(x, y, out), (u, x, at[u] - at[v]), (v, y, at[v] - at[u])]
                break
    return at


def _add_the_rest(around: _Around, at: dict[int, complex]) -> None:
    """Each takes the free place that is nearest to its placed neighbours, or else shares one."""
    taken, waiting = set(at.values()), deque(at)
    while waiting:
        vertex = waiting.popleft()
        for other in sorted(each for each in around[vertex] if each not in at):
            free = [spot for step in _STEPS if (spot := at[vertex] + step) not in taken]
            near = [at[each] for each in sorted(around[other]) if each in at]
            at[other] = min(free, key=lambda s: sum(abs(s - p) for p in near), default=at[vertex])
            taken.add(at[other])
            waiting.append(other)
