"""What is proved about the embeddings of one graph under one set of rules.

No bound is stored. Only the caps that nothing meets are, exactly as they were refuted, so a bound
is always worked out for the conditions at hand and cannot outlive them.
"""

from dataclasses import dataclass, field
from math import inf

from diogenes.book.bounds import lower_bounds, span_bound
from diogenes.book.costs import Caps
from diogenes.book.rules import NO_RULES, Rules
from diogenes.graphs.graph import Graph
from diogenes.graphs.planarity import is_outerplanar, is_planar

SMALL_EDGES = 50_000
"""Up to here, a planarity test or a measure of the area costs too little to avoid."""


@dataclass
class Proofs:
    """Lower bounds from counting, and from the caps that a search has shown nothing to meet."""

    graph: Graph
    rules: Rules = NO_RULES
    thorough: bool = True
    refuted: list[Caps] = field(default_factory=list)

    def bound(self, cost: str, caps: Caps) -> int:
        """The least that `cost` can be among the embeddings within the caps."""
        others = {other: cap for other, cap in caps.items() if other != cost}
        bound = self._counted(cost, others)
        for refuted in self.refuted:
            if cost in refuted and _implies({**others, cost: refuted[cost]}, refuted):
                bound = max(bound, refuted[cost] + 1)
        return bound

    def exclude(self, caps: Caps) -> bool:
        """Whether no embedding is within the caps."""
        is_refuted = any(_implies(caps, refuted) for refuted in self.refuted)
        return is_refuted or any(self.bound(cost, caps) > cap for cost, cap in caps.items())

    def _counted(self, cost: str, caps: Caps) -> int:
        graph, rules, thorough = self.graph, self.rules, self.thorough
        if cost == "span":
            return span_bound(graph, rules, thorough)
        known = {}
        if not thorough and graph.m <= SMALL_EDGES:
            known = {"planar": is_planar(graph), "outerplanar": is_outerplanar(graph)}
        pages, width = caps.get("pages"), caps.get("width")
        return lower_bounds(graph, pages, width, rules=rules, **known, thorough=thorough)[cost]


def _implies(caps: Caps, looser: Caps) -> bool:
    return all(caps.get(cost, inf) <= cap for cost, cap in looser.items())
