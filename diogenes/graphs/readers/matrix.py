"""Adjacency matrices, with or without labels. Any entry but zero, blank or `inf` is a link."""

import re
import sys
from array import array
from collections.abc import Iterable, Iterator
from itertools import islice
from math import isqrt

import numpy as np

from diogenes.common.errors import InputError
from diogenes.common.limits import check_graph_size
from diogenes.graphs.readers.cells import (
    find_separator,
    is_number,
    names_both_ends,
    plain_table,
    split_rows,
)
from diogenes.graphs.readers.listing import (
    Listing,
    Row,
    blocks,
    check_matrix_size,
    numbered_names,
    once_per_link,
    quoted,
)
from diogenes.graphs.readers.points import find_points

_NO_LINK = re.compile(r"|-|[-+]?0*[.,]?0*([eE][-+]?\d+)?|(?i:inf|nan|false)")
_STAND_IN = re.compile(r"-1(\.0*)?|9{3,}|2147483647|1e\+?0?9|10{9}")
_MARKS = {"", "-", "x", "true", "false"}


def read_matrix(text: str) -> Listing:
    return matrix_listing(_without_margins(list(_rows(text))))


def matrix_listing(rows: list[Row]) -> Listing:
    names, body = _split_labels(rows)
    n = len(body)
    top = rows[0][1] if rows else []
    if n > 2 and _is_label_row(top) and not _labels(rows):
        odd = sorted(set(top[1:]) ^ {cells[0] for _, cells in rows[1:]})
        cause = "the labels of the rows and of the columns differ"
        cause += f", as in {quoted(odd[0])}" if odd else ""
        raise InputError(cause, "give each vertex one row and one column", line=rows[0][0])
    arcs, absent = array("q"), _mark_of_absence(body)
    for u, (line, cells) in enumerate(body):
        if len(cells) != n:
            cause = (
                f"the matrix is not square: it has {n} rows, and {len(cells)} entries in this one"
            )
            raise InputError(cause, "give each vertex one row and one column", line=line)
        if wrong := [cell for cell in set(cells) if not _is_entry(cell)]:
            cause = f"the matrix entry {quoted(min(wrong))} is not a number"
            raise InputError(cause, "write 0 for no link and 1 for a link", line=line)
        links = {cell for cell in set(cells) if not _NO_LINK.fullmatch(cell)} - absent
        arcs.extend([u * n + v for v, cell in enumerate(cells) if cell in links])
        check_graph_size(n, len(arcs) // 2)
    if names and (len(set(names)) != n or "" in names):
        cause = f"the matrix needs {n} different labels"
        raise InputError(cause, "label each vertex once", line=rows[0][0])
    pairs = np.transpose(np.divmod(arcs, n))
    _refuse_incidence(pairs, n, rows[0][0] if rows else 1)
    notes = [f"the entry {mark} is taken as no link" for mark in absent]
    return Listing(names or numbered_names(n, 0), once_per_link(pairs), notes=notes)


def _mark_of_absence(body: list[Row]) -> set[str]:
    """-1 or 9999 stands for no link, if nothing else does and other entries are positive."""
    entries = {cell for u, (_, row) in enumerate(body) for cell in {*row[:u], *row[u + 1 :]}}
    marks = {cell for cell in entries if _STAND_IN.fullmatch(cell)}
    others = entries - marks
    if len(marks) != 1 or not others or any(_NO_LINK.fullmatch(c) or c[0] == "-" for c in others):
        return set()
    return marks


def _refuse_incidence(arcs: np.ndarray, n: int, line: int) -> None:
    """Two entries in each column, without symmetry, and some on the diagonal."""
    u, v = arcs.T
    has_pairs = n > 2 and (np.bincount(v, minlength=n) == 2).all() and (u == v).any()
    if has_pairs and set(u * n + v) != set(v * n + u):
        cause = "this looks like an incidence matrix, with a column for each link"
        raise InputError(cause, "give an adjacency matrix or an edge list", line=line)


def is_matrix(text: str) -> bool:
    """Whether a table is a matrix and not an edge list; an error if it could well be either."""
    most = isqrt(len(text)) + 10  # n rows of a matrix take n * n characters
    rows = list(islice(_rows(text), most))
    has_header = any(names_both_ends(cells) for _, cells in rows[:1]) or find_points(rows[:10])
    if has_header and not (len(rows) > 2 and _labels(rows)):
        return False
    return len(rows) < most and rows_are_matrix(_without_margins(rows))


def rows_are_matrix(rows: list[Row]) -> bool:
    if len(rows) < 2:
        return False
    if _labels(rows):
        return True
    if any(names_both_ends(cells) for _, cells in rows[:10]):
        return False
    top = rows[0][1]
    if _is_label_row(top) and (len(top) > 4 or (len(top) == 4 and rows[1][1][0] == top[1])):
        return True  # so that `matrix_listing` objects to the labels
    names, body = _split_labels(rows)
    table = [cells for _, cells in body]
    n, entries = len(table), {cell for cells in table for cell in cells}
    if not all(map(_is_entry, entries)):
        return False
    binary = entries <= {"0", "1"}
    if any(len(cells) != n for cells in table):
        return binary and n > 1 and min(map(len, table)) > 2
    hollow = all(_NO_LINK.fullmatch(table[i][i]) for i in range(n))
    symmetric = n <= 4 and all(table[i][j] == table[j][i] for i in range(n) for j in range(i))
    if n > 4 or (hollow and symmetric and n > 1) or (binary and n > 2):
        return True
    if n == 4 or (n == 3 and hollow):
        if hollow and (names or n == 4):
            return True
        cause = f"these {n} rows of {n} numbers may be a matrix or a list of weighted edges"
        raise InputError(cause, "add --format matrix or --format edgelist", line=body[0][0])
    return False


def _rows(text: str) -> Iterator[Row]:
    text = plain_table(text)
    separator, entries, ones = find_separator(text), 0, 0
    for first, block in blocks(text):
        for line, cells in split_rows(block, separator, first):
            entries, ones = entries + len(cells), ones + cells.count("1")
            check_matrix_size(entries, line)
            check_graph_size(0, ones // 2)
            yield line, list(map(sys.intern, cells))  # so that equal entries share their memory


def _without_margins(rows: list[Row]) -> list[Row]:
    """The rows without titles, a line with the size, or columns that are empty throughout."""
    if all(len(row) == 1 and re.fullmatch(f"[01]{{{len(rows)}}}", row[0]) for _, row in rows):
        return [(line, list(cells[0])) for line, cells in rows]
    for _ in range(3):
        if len(rows) > 2 and _is_title(rows[0][1], len(rows) - 1):
            del rows[0]
    for _, cells in rows:
        if not any(cells[len(rows) :]):
            del cells[len(rows) :]
    return rows


def _is_title(cells: list[str], rows_below: int) -> bool:
    if not cells[0] or (is_number(cells[0]) and cells[0] != str(rows_below)):
        return False
    return not any(cells[1:]) or (len(cells) < rows_below and not any(map(is_number, cells)))


def _labels(rows: list[Row]) -> bool:
    """Whether the top row and the left column hold the same labels."""
    top, left = rows[0][1], [cells[0] for _, cells in rows[1:]]
    if len(top) - len(left) not in (0, 1) or len(left) < 2:
        return False
    if any(len(cells) != len(left) + 1 for _, cells in islice(rows, 1, 3)):
        return False
    corner_is_entry = len(top) > len(left) and is_number(top[0])
    same = len(set(left)) == len(left) and sorted(top[-len(left) :]) == sorted(left)
    return same and not corner_is_entry and (all if top[0] else any)(map(_is_entry, rows[1][1][1:]))


def _split_labels(rows: list[Row]) -> tuple[list[str], list[Row]]:
    """The names of the vertices, if any are given, and the entries in that order."""
    if not rows:
        return [], []
    top, rest = rows[0][1], rows[1:]
    if _labels(rows):
        by_label = {cells[0]: (line, cells[1:]) for line, cells in rest}
        names = top[-len(rest) :]
        return names, [by_label[name] for name in names]
    if len(top) == len(rest) and (_are_words(top) or len(set(top)) == len(top) > 4):
        return top, rest
    left = [cells[0] for _, cells in rows]
    if len(top) == len(rows) + 1 and _are_words(left):
        return left, [(line, cells[1:]) for line, cells in rows]
    return [], rows


def _is_label_row(cells: list[str]) -> bool:
    """An empty corner, then cells that all differ."""
    return not cells[0] and len(set(cells)) == len(cells)


def _are_words(cells: Iterable[str]) -> bool:
    return not all(map(_is_entry, cells))


def _is_entry(cell: str) -> bool:
    return is_number(cell) or cell.lower() in _MARKS
