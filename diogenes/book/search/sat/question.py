"""What the solver answers, and how large its formula will be."""

from dataclasses import dataclass
from math import comb

import numpy as np

from diogenes.book.costs import Caps, area_step, link_bits
from diogenes.book.embedding import Embedding
from diogenes.book.rules import NO_RULES, Rules
from diogenes.graphs.graph import Graph

EAGER_VERTICES = 200
"""Up to here stating every transitivity clause at once is faster than waiting for cycles."""


@dataclass(frozen=True)
class Answer:
    """An embedding, or a proof that there is none, or neither when the search was cut short."""

    embedding: Embedding | None = None
    impossible: bool = False
    conflicts: int = 0


def usable_pages(graph: Graph, caps: Caps, rules: Rules) -> int:
    """The most pages that an embedding within the caps can have."""
    hosted = graph.host is not None
    most = [caps.get("pages", graph.m), graph.m, rules.kinds.most_pages or graph.m]
    if "area" in caps and graph.m:  # A page has a pop and a push, and only the host's are free.
        most.append(caps["area"] // (int(link_bits(graph).min()) * (1 if hosted else 2)))
    types = [
        caps[cost] + (hosted and cost == "roles") for cost in ("types", "roles") if cost in caps
    ]
    if types and graph.simple()[0].m == graph.m:  # Proposition 10, for each kind of page.
        most.append(comb(max(min(types), 0), 2) * (2 if rules.kinds.is_mixed else 1))
    return min(most)


def formula_size(graph: Graph, caps: Caps, rules: Rules = NO_RULES) -> int:
    """Roughly the number of clauses. A million take about a second to state."""
    n, m, pages = graph.n, graph.m, usable_pages(graph, caps, rules)
    size = m * m * (pages + 4) // 2 * (2 if rules.kinds.is_mixed else 1)
    size += m * pages * pages // 2 + n * n
    if rules.spine is not None:
        size //= 3
    else:
        size += 6 * m * n + (n**3 // 3 if n <= EAGER_VERTICES else 0)
        size += m * n * min(caps.get("span", 0), n)
    width = min(caps.get("width") or m, m)
    if caps.keys() & {"width", "area"}:
        size += n * m * pages * (width + 4)
    if caps.keys() & {"types", "roles", "area"}:
        squares = int((graph.degrees**2).sum())
        size += 4 * pages * (n * m + squares * (graph.max_degree if graph.ports else 2))
    if caps.keys() & {"roles", "area"} and not rules.kinds.only_stacks:
        size += 2 * n * m * pages * width
    return size + (_area_size(graph, caps, pages) if "area" in caps else 0)


def _area_size(graph: Graph, caps: Caps, pages: int) -> int:
    degree, width = graph.max_degree, caps.get("width") or graph.m
    size = pages * degree * (2 * degree + width) * (2 * caps["area"] // area_step(graph))
    if graph.bits is None:
        return size
    return size * len(np.unique(graph.bits)) + 2 * graph.n * pages * graph.m**2 * width
