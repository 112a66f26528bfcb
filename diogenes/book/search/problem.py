"""What is being searched for, the best embedding so far, and what is proved about it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from diogenes.book.costs import Caps, roles_are_types, searched_cost
from diogenes.book.embedding import Embedding
from diogenes.book.options import EmbedOptions
from diogenes.book.rules import NO_RULES, Rules
from diogenes.book.search.conform import conformed
from diogenes.book.search.proofs import SMALL_EDGES, Proofs
from diogenes.common.arrays import Ints
from diogenes.graphs.graph import Graph


@dataclass(frozen=True, eq=False)
class Problem:
    """`objective` names attributes of `Costs`, so the user's `types` may be `roles` here.

    `limits` are met in their order. `ties` decide between embeddings that are equal in the
    objective and in pages, width and types.
    """

    graph: Graph
    objective: tuple[str, ...]
    limits: Caps = field(default_factory=dict)
    rules: Rules = NO_RULES
    ties: tuple[str, ...] = ("area", "span", "slots")

    @classmethod
    def of(cls, graph: Graph, options: EmbedOptions) -> Self:
        objective = tuple(searched_cost(graph, cost) for cost in options.objective)
        pages = [options.max_pages]
        if options.stacks is not None and options.queues is not None:
            pages.append(options.stacks + options.queues)
        most_pages = min((limit for limit in pages if limit is not None), default=None)
        span = None if (options.max_span or 0) >= max(graph.n - 1, 1) else options.max_span
        limits = {"span": span, "pages": most_pages, "width": options.max_width}
        given = {cost: limit for cost, limit in limits.items() if limit is not None}
        return cls(graph, objective, given, Rules.of(graph, options))

    @cached_property
    def simple(self) -> tuple[Graph, Ints]:
        """As `Graph.simple`, but a simple graph stays itself and keeps what is known of it."""
        graph = self.graph
        simple, merged_into = graph.simple()
        is_bare = not graph.ports and graph.host is None and graph.bits is None
        return graph if is_bare and simple.m == graph.m else simple, merged_into

    @cached_property
    def ranking(self) -> tuple[str, ...]:
        """The objective, and then the costs that break ties."""
        others = ("pages", "width", searched_cost(self.graph, "types"))
        ties = self.ties if self.graph.m <= SMALL_EDGES else ("span",)
        return tuple(dict.fromkeys((*self.objective, *others, *ties)))

    @property
    def counts_types_only(self) -> bool:
        """Whether the objective `types` can be counted without slots and ports."""
        graph = self.graph
        is_alike = roles_are_types(graph, self.rules.kinds.only_stacks)
        return is_alike or searched_cost(graph, "types") == "types"

    @property
    def minds_span(self) -> bool:
        return "span" in self.limits or "span" in self.objective

    @property
    def puts_pages_first(self) -> bool:
        """Whether any embedding with fewer pages is better."""
        return self.objective[0] == "pages" and set(self.limits) <= {"pages"}

    def admits(self, embedding: Embedding) -> bool:
        return not self.rules.broken_by(embedding) and is_within(embedding, self.limits)

    def prefers(self, new: Embedding, old: Embedding) -> bool:
        """Whether `new` is strictly better. Costs are measured only as far as needed."""
        pairs = zip(self._key(new), self._key(old), strict=True)
        return next((ours < theirs for ours, theirs in pairs if ours != theirs), False)

    def _key(self, embedding: Embedding) -> Iterator[int]:
        yield self.rules.broken_by(embedding)
        yield from (max(measure(embedding, cost), limit) for cost, limit in self.limits.items())
        yield from (measure(embedding, cost) for cost in self.ranking)

    def objectives_before(self, cost: str) -> tuple[str, ...]:
        return self.objective[: self.objective.index(cost)] if cost in self.objective else ()

    def caps_before(self, cost: str, embedding: Embedding) -> Caps:
        """The limits, and the embedding's own costs for the objectives that come before `cost`."""
        earlier = self.objectives_before(cost)
        return {**self.limits, **{each: measure(embedding, each) for each in earlier}}

    def adopt(self, made: Embedding) -> Embedding:
        """An embedding of the simple graph as one of the graph. Stacks are turned to `first`."""
        first = self.rules.first
        turn = 0 if first is None or made.kinds else made.position[first]
        if made.graph is self.graph and not turn:
            return made
        spine, page = np.roll(made.spine, -turn), made.page[self.simple[1]]
        return replace(made, graph=self.graph, spine=spine, page=page)


def measure(embedding: Embedding, cost: str) -> int:
    """A cost by name. `slots` is the total width of the pages."""
    costs = embedding.costs
    return sum(costs.page_widths) if cost == "slots" else getattr(costs, cost)


def is_within(embedding: Embedding, caps: Caps) -> bool:
    return all(measure(embedding, cost) <= cap for cost, cap in caps.items())


@dataclass
class Incumbent:
    """The best embedding offered so far. `watch` sees every offer."""

    problem: Problem
    proofs: Proofs
    watch: Callable[[Embedding], object] = lambda _: None
    found: Embedding | None = None

    @classmethod
    def of(cls, problem: Problem, thorough: bool = True) -> Self:
        """One with nothing found or proved yet."""
        return cls(problem, Proofs(problem.graph, problem.rules, thorough))

    def aside(self, problem: Problem) -> "Incumbent":
        """One that sets out from here for another aim, and passes on all that it finds."""
        return Incumbent(problem, self.proofs, self.offer, self.found)

    @property
    def best(self) -> Embedding:
        assert self.found is not None
        return self.found

    def offer(self, embedding: Embedding) -> bool:
        embedding = conformed(embedding, self.problem.rules)
        self.watch(embedding)
        if is_better := self.found is None or self.problem.prefers(embedding, self.found):
            self.found = embedding
        return is_better

    @property
    def is_within_limits(self) -> bool:
        return self.found is not None and self.problem.admits(self.found)

    def bound(self, cost: str) -> int:
        """Among the embeddings that are as good as the best on the objectives before `cost`."""
        return self.proofs.bound(cost, self.problem.caps_before(cost, self.best))

    def is_least(self, cost: str) -> bool:
        return measure(self.best, cost) <= self.bound(cost)
