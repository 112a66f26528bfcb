"""Formats whose header gives the size: DIMACS, Matrix Market, METIS and counted edge lists."""

import re
from array import array
from itertools import islice

import numpy as np

from diogenes.common.arrays import ints
from diogenes.common.errors import InputError
from diogenes.common.limits import check_graph_size
from diogenes.graphs.readers.listing import (
    Listing,
    check_count,
    check_matrix_size,
    numbered_lines,
    numbered_names,
    once_per_link,
    quoted,
    vertex_numbers,
    whole_numbers,
    word_lines,
)


def read_counted(text: str) -> Listing:
    """A line `vertices [edges]`, then one edge a line, as in a quantum coupling map."""
    rows = word_lines(text.replace(",", " "), "#")
    line, header = next(rows, (1, []))
    if len(header) == 1 and has_counts_apart(text):
        header += next(rows)[1]
    n, m = _size([*header, "0"][:2], line)
    numbers = array("q")
    for at, words in rows:
        numbers.extend(vertex_numbers(whole_numbers(words[:2], at, 2), 0, n + 1, at))
        check_graph_size(n, len(numbers) // 2, line=at)
    ends = ints(numbers)
    if len(header) > 1:
        check_count("edges", m, len(ends) // 2, line)
    first = int(n in ends)
    if first and 0 in ends:
        raise InputError(f"both 0 and {n} are vertices, of {n}", "correct the count", line=line)
    return Listing(numbered_names(n, first), ends - first)


def has_counts_apart(text: str) -> bool:
    """Whether the counts of vertices and edges have a line each, and the edges are that many."""
    counts = re.match(r"\s*\d+ *\n\s*(\d{1,9}) *\n(?=\s*\d+[ \t,]+\d)", text)
    return counts is not None and int(counts[1]) == len(re.findall(r"\S.*", text[counts.end() :]))


def read_dimacs(text: str) -> Listing:
    """`p edge n m`, then `e u v` or `a u v` lines. PACE files leave out the `e`."""
    n = m = header_line = 0
    check_graph_size(0, text.count("\ne ") // 2)
    ends = array("q")
    for line, words in word_lines(text, "%"):
        kind = words[0].lower()
        if kind == "p" and not header_line and words[1:2] != ["cnf"]:
            (n, m), header_line = _size(words[2:4], line), line
        elif header_line and (kind in ("e", "a") or kind.isdecimal()):
            pair = words[:2] if kind.isdecimal() else words[1:3]
            ends.extend(vertex_numbers(whole_numbers(pair, line, 2), 1, n, line))
            if len(ends) > 4 * m:
                raise _too_many("edges", m, line)
        elif kind[0] not in "c#" and kind not in ("n", "v", "d", "x"):
            fix = "write 'p edge VERTICES EDGES' once, then 'e U V' for each edge"
            raise InputError(f"{quoted(' '.join(words))} is not expected in DIMACS", fix, line=line)
    edges = once_per_link(ints(ends) - 1)
    # Files count an edge that is listed from both ends once or twice; some double a single one.
    if m not in (len(edges), len(ends)):
        check_count("edges", m, len(ends) // 2, header_line)
    return Listing(numbered_names(n, 1), edges)


def read_mtx(text: str) -> Listing:
    """A square Matrix Market matrix. A stored zero is no link."""
    banner = text.lstrip()[:200].partition("\n")[0].lower().split()
    rows = word_lines(text, "%")
    line, header = next(rows, (1, []))
    n, columns, *stored = whole_numbers(header, line, 2 if "array" in banner else 3)
    if n != columns:
        cause = f"the matrix is {n} by {columns}, not square"
        raise InputError(cause, "give an adjacency matrix", line=line)
    _size([header[0], header[2] if stored else "0"], line)
    if "array" in banner:
        check_matrix_size(n * n, line)
        linked = np.fromiter((_is_nonzero(words, at) for at, words in rows), bool)
        arcs = _array_positions(n, banner, len(linked), line)[linked]
        return Listing(numbered_names(n, 1), once_per_link(arcs))
    ends, found = array("q"), 0
    for found, (at, words) in enumerate(rows, 1):
        if found > stored[0]:
            raise _too_many("entries", stored[0], at)
        pair = vertex_numbers(whole_numbers(words[:2], at, 2), 1, n, at)
        if len(words) == 2 or _is_nonzero(words[2:], at):
            ends.extend(pair)
    check_count("entries", stored[0], found, line)
    listing = Listing(numbered_names(n, 1), once_per_link(ints(ends) - 1))
    if zeros := found - len(ends) // 2:
        listing.notes.append(f"{zeros} stored zero(s) are not taken as links")
    return listing


def _array_positions(n: int, banner: list[str], found: int, line: int) -> np.ndarray:
    """The column and row of each entry of a dense matrix, which is stored by columns."""
    if "general" in banner:
        check_count("entries", n * n, found, line)
        return np.indices((n, n)).reshape(2, -1).T
    skew = int("skew-symmetric" in banner)
    check_count("entries", n * (n + 1) // 2 - n * skew, found, line)
    return np.transpose(np.triu_indices(n, skew))


def _is_nonzero(words: list[str], line: int) -> bool:
    try:
        return any(float(word.lower().replace("d", "e")) for word in words)
    except ValueError:
        cause = f"the entry {quoted(' '.join(words))} is not a number"
        raise InputError(cause, "correct it", line=line) from None


def read_metis(text: str) -> Listing:
    """`n m [fmt [ncon]]`, then line i lists the neighbours of vertex i; it may be empty."""
    rows = (
        (at, row.split())
        for at, row in numbered_lines(text + "\n")  # the last vertex may have no neighbours
        if row.lstrip()[:1] not in ("%", "#")
    )
    line, header = next((row for row in rows if row[1]), (1, []))
    n, m = _size(header[:2], line)
    skip, step = _metis_layout(header[2:], line)
    neighbours, degrees, lines = array("q"), array("q"), array("q")
    for at, words in islice(rows, n):
        if len(words[skip:]) % step:
            raise InputError("a neighbour has no edge weight", "add it", line=at)
        listed = vertex_numbers(whole_numbers(words[skip::step], at), 1, n, at)
        neighbours.extend(listed)
        degrees.append(len(listed))
        lines.append(at)
        if len(neighbours) > 2 * m + 1:
            raise _too_many("edges", m, at)
    check_count("vertices (one a line, in METIS)", n, len(lines), line)
    if beyond := next((at for at, words in rows if words), None):
        raise _too_many("vertices (one a line, in METIS)", n, beyond)
    u, v = np.repeat(np.arange(n), degrees), ints(neighbours) - 1
    forward, backward = np.sort(u * n + v), np.sort(v * n + u)
    if len(unmatched := np.flatnonzero(forward != backward)):
        a, b = divmod(int(min(forward[unmatched[0]], backward[unmatched[0]])), n)
        cause = f"vertices {a + 1} and {b + 1} do not list each other equally often"
        raise InputError(cause, "list each edge at both of its ends", line=lines[a])
    if m != len(u):  # some writers count both directions
        check_count("edges", m, len(u) // 2, line)
    return Listing(numbered_names(n, 1), np.stack((u, v), axis=1)[u <= v])


def _metis_layout(words: list[str], line: int) -> tuple[int, int]:
    """How many numbers come before a line's neighbours, and how many each neighbour takes."""
    code = (words[0] if words else "0").zfill(3)
    if not re.fullmatch("[01]{3}", code):
        cause = f"{quoted(code)} is not a METIS format code"
        raise InputError(cause, "use up to three binary digits, such as 011", line=line)
    weights = max([1, *whole_numbers(words[1:2], line)])
    return int(code[0]) + int(code[1]) * weights, 1 + int(code[2])


def _too_many(what: str, claimed: int, line: int) -> InputError:
    cause = f"the header promises {claimed} {what} but the file has more"
    return InputError(cause, "correct the header", line=line)


def _size(words: list[str], line: int) -> tuple[int, int]:
    """The counts of vertices and edges that a header claims, within the limits."""
    n, m = whole_numbers(words, line, 2)
    if min(n, m) < 0:
        raise InputError("a count in the header is negative", "correct it", line=line)
    check_graph_size(n, m, line=line)
    return n, m
