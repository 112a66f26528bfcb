"""A book embedding: the vertices in a line, and a page for each edge."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from diogenes.book.costs import Costs
from diogenes.book.ends import Kind, Routes
from diogenes.book.options import DEFAULT_OBJECTIVE
from diogenes.common.arrays import Ints, ints, inverse
from diogenes.graphs.graph import Graph


@dataclass(frozen=True, eq=False)
class Embedding:
    """`spine` lists the vertices from west to east, and edge e lies on page `page[e]`.

    `lower_bounds` are proved, by the name of a cost. A bound holds among the embeddings that keep
    the user's conditions and are as good on the earlier objectives. `details` are facts for
    `embedding.json`: those conditions, and such as the genus used.

    `kinds` gives the rule of each page, or is empty if all are stacks. Free pages need `routes`.
    """

    graph: Graph
    spine: Ints
    page: Ints
    method: str
    objective: tuple[str, ...] = DEFAULT_OBJECTIVE
    lower_bounds: Mapping[str, int] = field(default_factory=dict)
    details: Mapping[str, Any] = field(default_factory=dict)
    kinds: tuple[Kind, ...] = ()
    routes: Routes | None = None

    @classmethod
    def of(
        cls,
        graph: Graph,
        spine: ArrayLike,
        page: ArrayLike,
        method: str,
        kinds: Sequence[Kind] = (),
        routes: Routes | None = None,
    ) -> Self:
        """The embedding with empty pages dropped and the others numbered from 0, in order.

        Free pages keep their numbers, which several graphs on one chip share.
        """
        given = cls(graph, ints(spine), ints(page), method, kinds=tuple(kinds), routes=routes)
        used = np.arange(given.page.max(initial=-1) + 1) if routes else np.unique(given.page)
        made = given.with_pages(used)
        return replace(made, kinds=()) if set(made.kinds) == {"stack"} else made

    def with_pages(self, order: ArrayLike) -> Self:
        """The same embedding, in which page `order[k]` has become page k."""
        pages = ints(order)
        ranked = np.argsort(pages)
        return replace(
            self,
            page=ranked[np.searchsorted(pages[ranked], self.page)],
            kinds=self.kinds and tuple(self.kinds[page] for page in pages.tolist()),
            routes=self.routes and replace(self.routes, shifts=self.routes.shifts[:, pages]),
        )

    @property
    def page_kinds(self) -> tuple[Kind, ...]:
        stack: Kind = "stack"
        return self.kinds or (stack,) * self.costs.pages

    @cached_property
    def position(self) -> Ints:
        """The place of each vertex on the spine."""
        return inverse(self.spine)

    @cached_property
    def costs(self) -> Costs:
        return Costs(self.graph, self.position, self.page, self.kinds, self.routes)

    @property
    def optimal(self) -> dict[str, bool]:
        """For each bounded cost, whether it is proved least."""
        return {
            cost: getattr(self.costs, cost) == bound for cost, bound in self.lower_bounds.items()
        }
