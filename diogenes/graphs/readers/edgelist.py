"""Edge lists, with blanks, commas, semicolons or tabs between the cells."""

import re
from collections.abc import Iterator

from diogenes.common.limits import check_graph_size
from diogenes.common.text import line_at
from diogenes.graphs.readers.cells import (
    BLANK,
    find_separator,
    first_lines,
    names_both_ends,
    plain_table,
    split_rows,
)
from diogenes.graphs.readers.headings import TITLE_ROWS, commented_header, find_headings
from diogenes.graphs.readers.listing import Listing, Row, blocks
from diogenes.graphs.readers.names import CELL_ERROR
from diogenes.graphs.readers.points import find_points
from diogenes.graphs.readers.punctuation import check_names
from diogenes.graphs.readers.table import Table, trim


def read_edgelist(text: str) -> Listing:
    has_rule = re.match(r"[^|]*\|.*\n[-|+: =]+\n", text[:4096]) is not None  # under a header
    text = plain_table(text)
    lines = first_lines(text)
    if all(re.fullmatch(r"[^;]*[\s,][^;]*;", line) for line in lines):  # ended like statements
        text = re.sub(r"(?m); *$", "", text)
    return _read_table(text, find_separator(text), has_rule)


def read_csv(text: str) -> Listing:
    return _read_table(text, ";" if find_separator(text) == ";" else ",")


def read_tsv(text: str) -> Listing:
    return _read_table(text, "\t")


def _read_table(text: str, separator: str, has_header: bool = False) -> Listing:
    _refuse_too_many_rows(text, separator)
    pieces, notes = blocks(text), list[str]()
    top = _top_rows(pieces, separator)
    top = commented_header(text, separator, top) + top
    if points := find_points(top[:TITLE_ROWS]):
        top = points.named(top)
    table = Table(find_headings(top, notes, has_header), separator, notes)
    table.add_rows(top[table.headings.rows :])
    for line, block in pieces:
        if points or not table.add_plain(block):
            rows = list(split_rows(block, separator, line))
            table.add_rows(points.named(rows) if points else rows)
    hidden_link = rf"\n(?:[#%]\w+|{CELL_ERROR})[{separator}]"
    if separator != BLANK and (
        hidden := re.match(CELL_ERROR, text) or re.search(hidden_link, text)
    ):
        line = line_at(text, hidden.end())
        notes.append(f"line {line} is skipped as a comment; if it is a link, quote its names")
    listing = table.listing()
    if all(re.fullmatch("'[^']+'", name) for name in listing.names):
        listing.names = [name[1:-1] for name in listing.names]
    check_names(listing.names, text, separator != BLANK and names_both_ends(table.headings.labels))
    return listing


def _refuse_too_many_rows(text: str, separator: str) -> None:
    """Counting takes a moment, where reading up to the limit takes many seconds."""
    rows = text.count("\n") - text.count("\n\n") - text.count("\n#")
    check_graph_size(0, min(rows, text.count(separator)) - TITLE_ROWS)


def _top_rows(pieces: Iterator[tuple[int, str]], separator: str) -> list[Row]:
    rows: list[Row] = []
    for line, block in pieces:
        rows += split_rows(block, separator, line)
        if len(rows) > 10 * TITLE_ROWS:
            break
    for _, cells in rows:
        trim(cells)
    return rows
