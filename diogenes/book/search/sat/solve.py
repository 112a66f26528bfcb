"""One question to the solver: is there an embedding within these caps?"""

import logging
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from diogenes.book.check import find_crossing, find_nesting
from diogenes.book.costs import Caps, roles_are_types
from diogenes.book.embedding import Embedding
from diogenes.book.kinds import kinds_from
from diogenes.book.rules import NO_RULES, Rules
from diogenes.book.search.conform import conformed
from diogenes.book.search.problem import is_within
from diogenes.book.search.sat.area import cap_area
from diogenes.book.search.sat.book import BookClauses
from diogenes.book.search.sat.ends import EndLiterals
from diogenes.book.search.sat.formula import Formula, StoppedError
from diogenes.book.search.sat.question import Answer, formula_size, usable_pages
from diogenes.book.search.sat.roles import cap_roles, cap_types
from diogenes.book.search.sat.symmetry import ordered_pairs
from diogenes.common.arrays import Ints
from diogenes.common.errors import CheckError
from diogenes.graphs.graph import Graph

_log = logging.getLogger(__name__)
MAX_CLAUSES = 20_000_000
"""About 3 GB. A larger question gets no answer."""


def decide(
    graph: Graph,
    caps: Caps,
    rules: Rules = NO_RULES,
    *,
    hint: Embedding | None = None,
    conflicts: int | None = None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Answer:
    """Find an embedding within the caps or prove that there is none, unless `conflicts` run out.

    The search sets out from `hint`, or else from a page for each edge.
    """
    rules = rules if graph.host is None else replace(rules, first=graph.host)
    start = hint or _page_for_each_edge(graph, rules)
    if _is_answer(start, caps, rules):
        return Answer(start)
    pages = usable_pages(graph, caps, rules)
    if pages < max(rules.constraints.least_pages, 1) or min(caps.values(), default=1) < 1:
        return Answer(impossible=True)
    if (size := formula_size(graph, caps, rules)) > MAX_CLAUSES:
        _log.info("too large for exact search: about %d million clauses", size // 10**6)
        return Answer()
    formula = Formula(should_stop)
    try:
        book = _state_book(formula, start, caps, rules)
        _state_caps(book, caps)
        while verdict := formula.solve(conflicts):
            found, cyclic = book.read_model()
            if not (find_crossing(found) or find_nesting(found)) and _is_answer(found, caps, rules):
                return Answer(found, conflicts=formula.conflicts)
            if not cyclic:
                raise CheckError("the solver's embedding has a conflict or breaks a limit")
    except StoppedError:
        verdict = None
    return Answer(impossible=verdict is False, conflicts=formula.conflicts)


def _is_answer(embedding: Embedding, caps: Caps, rules: Rules) -> bool:
    is_counted = embedding.costs.pages <= (rules.kinds.most_pages or embedding.graph.m)
    return is_counted and not rules.broken_by(embedding) and is_within(embedding, caps)


def _page_for_each_edge(graph: Graph, rules: Rules) -> Embedding:
    spine, kinds = rules.arrange(graph, np.arange(graph.n)), rules.kinds.sequences(graph.m)[0]
    return conformed(Embedding.of(graph, spine, range(graph.m), "exact", kinds_from(kinds)), rules)


def _state_book(formula: Formula, start: Embedding, caps: Caps, rules: Rules) -> BookClauses:
    graph, pinned = start.graph, rules.constraints.least_pages
    order, settled = _settle_order(start, caps, rules)
    edge_order = np.argsort(-graph.degrees[graph.edges].sum(axis=1), kind="stable")
    # Anonymous ports are numbered page by page, so the area depends on the order of the pages.
    pages_alike = "area" not in caps or graph.ports is not None
    if pages_alike and not pinned:
        start = start.with_pages(
            np.argsort(np.unique(start.page[edge_order], return_index=True)[1])
        )
    pages = usable_pages(graph, caps, rules)
    book = BookClauses(formula, replace(start, spine=order), pages, rules.kinds, settled)
    book.keep(rules.constraints)
    if pages_alike:
        book.number_pages_by_first_use(edge_order, pinned)
    return book


def _state_caps(book: BookClauses, caps: Caps) -> None:
    formula, graph = book.formula, book.graph
    ends = EndLiterals(book, min(caps.get("width", graph.m), graph.m))
    if "span" in caps:
        formula.at_most(book.spans, caps["span"])
    if "width" in caps or "area" in caps:
        widths = book.widths(ends.width + 1)
        formula.add(-widths[..., ends.width :])
        if "area" in caps:
            cap_area(ends, widths, caps["area"])
    if "types" in caps:
        cap_types(ends, range(graph.n), caps["types"])
    if "roles" in caps:
        cap_roles(ends, caps["roles"])


def _settle_order(start: Embedding, caps: Caps, rules: Rules) -> tuple[Ints, NDArray[np.bool_]]:
    """The order to set out from, and the pairs (west, east) that the user or symmetry settles."""
    graph, order, first = start.graph, start.spine, rules.first
    if rules.spine is not None:
        return order, start.position[:, None] < start.position
    settled = np.zeros((graph.n, graph.n), bool)
    settled[tuple(rules.constraints.before.T)] = True
    circular = rules.allow_turning and set(caps) <= {"pages"}  # No other cost survives a rotation.
    if circular and first is None:
        first = int(graph.degrees.argmax())
        order = np.roll(order, -start.position[first])
    if first is not None:
        settled[first] = np.arange(graph.n) != first
    minds_slots = bool(caps.keys() & {"roles", "area"})
    is_symmetric = not minds_slots or roles_are_types(graph, rules.kinds.only_stacks)
    if is_symmetric and not rules.constraints:
        for pair in ordered_pairs(graph, order, first, reversible=circular or first is None):
            settled[pair] = True
    return order, settled
