"""Judging an order before it is routed, by its cutwidth and its span."""

from collections.abc import Iterable
from typing import NamedTuple, Self

import numpy as np

from diogenes.book.costs import link_bits
from diogenes.bundling.goal import Figures, Goal
from diogenes.bundling.lineup import loads
from diogenes.common.arrays import Ints, inverse
from diogenes.graphs.graph import Graph


class OrderOutline(NamedTuple):
    """`cut` is the most bits over a gap, and `length` their sum over all the gaps."""

    spine: Ints
    cut: int
    span: int
    length: int

    @classmethod
    def of(cls, graph: Graph, spine: Ints) -> Self:
        ends = np.sort(inverse(spine)[graph.edges], axis=1)
        bits = loads(ends, graph.n, link_bits(graph))
        return cls(spine, int(bits.max()), int(np.diff(ends).max()), int(bits.sum()))

    @property
    def on_tracks(self) -> Figures:
        """What tracks would cost if no slot needed more than one tap on each side."""
        return Figures(area=2 * self.cut, wires=self.cut, span=self.span, roles=0, word=0)


def promising(outlines: Iterable[OrderOutline], goal: Goal, count: int) -> list[OrderOutline]:
    """The best for the goal, then the narrowest within the limit, then the next best ones.

    Of those that are alike in all three figures, only the first is taken.
    """
    unlike = {each[1:]: each for each in reversed(list(outlines))}.values()
    best, narrowest = (
        sorted(unlike, key=lambda each: (aim.key(each.on_tracks), each.length))
        for aim in (goal, Goal("area", goal.max_span))
    )
    return list({id(each): each for each in (*best[:1], *narrowest[:1], *best)}.values())[:count]
