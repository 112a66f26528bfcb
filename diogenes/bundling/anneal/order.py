"""Annealing the order alone, for few links over each gap and no long link.

A move takes one vertex to another place, by swaps with its neighbours on the line. The user's
`before` and `next_to` are links without bits that pull on their ends.
"""

from math import log
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from diogenes.book.costs import link_bits
from diogenes.book.rules import Rules
from diogenes.book.search.anneal.primitives import inlined
from diogenes.book.search.control import Control
from diogenes.common.arrays import Ints, ints, inverse, offsets_of
from diogenes.common.compiled import compiled
from diogenes.graphs.graph import Graph

_LINK, _NEXT_TO, _BEFORE, _AFTER = range(4)
_STAGES = 40
_COLD = 0.2
_OUT_OF_REACH = 10  # temperatures
_LAX, _FIRM = 0.1, 10  # the energy of each place by which a link is too long
_PULL_OF_A_RULE = 20
_LONGEST_MOVE = 200


class _Row(NamedTuple):
    """Vertex v is tied to `other[i]`, for `offsets[v] <= i < offsets[v + 1]`.

    `strain[kind, n + d]` is the energy of a tie to a vertex that lies d places further east.
    """

    offsets: Ints
    other: Ints
    kind: Ints
    bits: NDArray[np.float64]
    strain: NDArray[np.float64]
    spine: Ints
    place: Ints
    cut: NDArray[np.float64]
    widest_cut: float
    first_free: int


class Wish(NamedTuple):
    """Links longer than `span` cost extra. `heat` is the first temperature."""

    span: int
    heat: float
    work: int
    seed: int


def annealed_order(graph: Graph, start: Ints, rules: Rules, wish: Wish, control: Control) -> Ints:
    """The order at the end of the cooling, which may still break the wish or a rule."""
    row = _row(graph, start, rules, wish)
    random = np.random.default_rng(wish.seed)
    for temperature, firmness in np.geomspace((wish.heat, _LAX), (_COLD, _FIRM), _STAGES).tolist():
        if control.should_stop() or graph.n - row.first_free < 2:
            break
        row = row._replace(widest_cut=float(row.cut.max()), strain=_strain(graph.n, wish, firmness))
        _anneal(row, temperature, wish.work // _STAGES, int(random.integers(1 << 31)))
    return row.spine


def _row(graph: Graph, start: Ints, rules: Rules, wish: Wish) -> _Row:
    bits, wished = link_bits(graph) / link_bits(graph).mean(), rules.constraints
    pairs = np.concatenate((graph.edges, wished.next_to, wished.before))
    counts = graph.m, len(wished.next_to), len(wished.before)
    kinds = np.repeat([(_LINK, _LINK), (_NEXT_TO, _NEXT_TO), (_BEFORE, _AFTER)], counts, axis=0)
    ends = np.argsort(pairs.ravel(), kind="stable")
    place = inverse(start)
    west, east = np.sort(place[graph.edges], axis=1).T
    return _Row(
        offsets=offsets_of(np.bincount(pairs.ravel(), minlength=graph.n)),
        other=ints(pairs.ravel()[ends ^ 1]),
        kind=ints(kinds.ravel()[ends]),
        bits=np.pad(bits, (0, len(pairs) - graph.m))[ends >> 1],
        strain=_strain(graph.n, wish, 1),
        spine=ints(start).copy(),
        place=place,
        cut=np.cumsum(np.bincount(west, bits, graph.n) - np.bincount(east, bits, graph.n)),
        widest_cut=1.0,
        first_free=int(rules.first is not None),
    )


def _strain(n: int, wish: Wish, firmness: float) -> NDArray[np.float64]:
    distance = np.arange(-n, n + 1)
    length, pull = np.abs(distance), _PULL_OF_A_RULE * firmness
    return np.stack(
        (
            firmness * np.maximum(length - wish.span, 0),
            pull * (length - 1),
            pull * np.maximum(-distance, 0),
            pull * np.maximum(distance, 0),
        )
    )


@compiled
def _anneal(row: _Row, temperature: float, work: int, seed: int) -> None:
    np.random.seed(seed)
    n = len(row.spine)
    longest = min(n, _LONGEST_MOVE)
    while work > 0:
        source = np.random.randint(row.first_free, n)
        step = 1 if np.random.random() < 0.5 else -1
        distance = int(longest ** np.random.random())
        target = min(max(source + step * distance, row.first_free), n - 1)
        _move(row, source, target, step, temperature)
        work -= 60 + 20 * (1 + len(row.other) // n) * abs(target - source)


@inlined
def _move(row: _Row, source: int, target: int, step: int, temperature: float) -> None:
    """Of the places on the way, the vertex stays in one with Boltzmann's odds."""
    energy, best, least = 0.0, source, _noise(temperature)
    for place in range(source, target, step):
        energy += _swap(row, min(place, place + step))
        noisy = energy + (
            _noise(temperature) if energy < least + _OUT_OF_REACH * temperature else 0
        )
        if noisy < least:
            best, least = place + step, noisy
    for place in range(target, best, -step):
        _swap(row, min(place, place - step))


@inlined
def _noise(temperature: float) -> float:
    """Gumbel's: the least of some energies, each with this added, is a Boltzmann draw."""
    return temperature * log(-log(np.random.random() + 1e-300))


@inlined
def _swap(row: _Row, place: int) -> float:
    """Swap this place and the next, and return the change of energy."""
    one, other, n = row.spine[place], row.spine[place + 1], len(row.spine)
    change, cut = 0.0, row.cut[place]
    for vertex, here, step in ((one, place, 1), (other, place + 1, -1)):
        for index in range(row.offsets[vertex], row.offsets[vertex + 1]):
            distance, strain = row.place[row.other[index]] - here, row.strain[row.kind[index]]
            if distance == step:
                change += (strain[n - step] - strain[n + step]) / 2
            else:
                change += strain[n + distance - step] - strain[n + distance]
                cut += row.bits[index] if distance * step < 0 else -row.bits[index]
    change += _pressure(row, cut) - _pressure(row, row.cut[place])
    row.spine[place], row.spine[place + 1] = other, one
    row.place[one], row.place[other], row.cut[place] = place + 1, place, cut
    return change


@inlined
def _pressure(row: _Row, cut: float) -> float:
    """The energy of one gap. Those near the widest count most."""
    return (cut + cut * (cut / row.widest_cut) ** 3) / 4
