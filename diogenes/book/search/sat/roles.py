"""Clauses that cap the types and the roles of an embedding, as `Costs` defines them."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from diogenes.book.costs import roles_are_types
from diogenes.book.ends import PUSH
from diogenes.book.search.sat.ends import EndLiterals
from diogenes.book.search.sat.formula import FALSE, TRUE, Formula
from diogenes.common.arrays import Ints


def cap_types(ends: EndLiterals, vertices: Iterable[int], most: int) -> None:
    book, groups = ends.book, defaultdict(list)
    for vertex in vertices:
        # The number of pops follows from the type, but refutes an order without any pages.
        far = book.links_at[vertex][1]
        pops = book.formula.count(book.before[far, vertex], len(far))
        groups[len(far)].append(np.concatenate((pops, ends.at[vertex].counts.ravel())))
    _cap_distinct(book.formula, groups.values(), most)


def cap_roles(ends: EndLiterals, most: int) -> None:
    book, groups = ends.book, defaultdict(list)
    if roles_are_types(book.graph, bool((book.is_queue == FALSE).all())):
        cap_types(ends, ends.sites, most)
        return
    for vertex in ends.sites:
        labels = _labels(ends, vertex)
        groups[tuple(sorted(labels))].append(_role(ends, vertex, labels))
    _cap_distinct(book.formula, groups.values(), most)


def _labels(ends: EndLiterals, vertex: int) -> list[tuple[int, ...]]:
    """What tells the links of a vertex apart: the port, and the bits sent and received."""
    (edges, far), bits = ends.book.links_at[vertex], ends.book.graph.bits
    columns = ends.ports(edges, vertex), ends.own(bits, edges, vertex), ends.own(bits, edges, far)
    return list(map(tuple, np.column_stack(columns).tolist()))


def _role(ends: EndLiterals, vertex: int, labels: list[tuple[int, ...]]) -> Ints:
    """For each label, side, page and rank, whether a link has them; and where the pushes start."""
    formula, ranks, distinct = ends.book.formula, ends.ranks(vertex), sorted(set(labels))
    by_label = np.full((*ranks.shape[:2], len(distinct), len(labels)), FALSE)
    for link, label in enumerate(map(distinct.index, labels)):
        by_label[:, :, label] = formula.either(by_label[:, :, label], ranks[:, :, link])
    pushes = ends.at[vertex].counts[PUSH, :, :1, None]
    return np.concatenate(
        (by_label.ravel(), formula.both(pushes, ends.waiting[vertex, :, None]).ravel())
    )


def _cap_distinct(formula: Formula, groups: Iterable[list[Ints]], most: int) -> None:
    """At most `most` rows of literals differ in value; rows of two groups always do."""
    listed, novel = list(groups), [np.empty(0, np.int64)]
    for rows in map(np.array, listed):
        later, earlier = np.tril_indices(len(rows), -1)
        repeats = np.full((len(rows), len(rows)), FALSE)
        repeats[later, earlier] = same = formula.fresh(len(later))
        formula.add(-same[:, None], rows[later], -rows[earlier])
        formula.add(-same[:, None], -rows[later], rows[earlier])
        is_new = np.concatenate(([TRUE], formula.fresh(len(rows) - 1)))
        formula.add_rows(np.column_stack((is_new, repeats)))
        formula.add(-same, is_new[earlier])
        formula.add(-same, -is_new[later])
        novel.append(is_new[1:])
    formula.at_most(np.concatenate(novel), most - len(listed))
