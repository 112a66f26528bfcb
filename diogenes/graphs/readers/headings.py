"""What the top of an edge list says: its titles, its header and which column holds what."""

import re
from dataclasses import dataclass

from diogenes.common.errors import InputError
from diogenes.graphs.linkbits import way_of
from diogenes.graphs.readers.cells import is_number, names_both_ends, shown, split_rows
from diogenes.graphs.readers.listing import (
    SOURCE,
    SOURCE_PORT,
    TARGET,
    TARGET_PORT,
    Row,
    link_field,
    quoted,
)
from diogenes.graphs.readers.unknown_headers import INDEX, unknown_header

TITLE_ROWS = 10
_MOST_COMMENT = 1 << 16  # characters
_COUNT = re.compile(r"(?i)((n|m|v|e|nodes|vertices|edges|links) ?[:=]? ?\d+[ ,;]*){1,2}")
_UNIT = re.compile(r"-?|\[.*\]")


@dataclass(frozen=True)
class Headings:
    """`columns` gives the place of SOURCE, TARGET and any ports. `labels` is the header, if any."""

    rows: int
    columns: dict[int, int]
    labels: list[str]


def find_headings(rows: list[Row], notes: list[str], has_header: bool = False) -> Headings:
    """Judge a table by its first rows, and add a note for each doubtful reading."""
    header = _find_header(rows, notes)
    if header is None:
        if len(rows) > 1 and (unknown := unknown_header(rows, has_header)):
            labels, source = unknown
            notes.append(f"line {rows[0][0]}, {shown(rows[0][1])}, is taken as a header")
            return Headings(1, {SOURCE: source, TARGET: source + 1}, labels)
        margin = min((next((i for i, c in enumerate(row) if c), 0) for _, row in rows), default=0)
        titles = _count_titles([(line, cells[margin:]) for line, cells in rows], notes)
        return Headings(titles, {SOURCE: margin, TARGET: margin + 1}, [])
    columns, count = _columns(rows[header]), header + 1
    for line, cells in rows[count : count + 1]:
        ends = {cell for i, cell in enumerate(cells) if i in (columns[SOURCE], columns[TARGET])}
        if len(ends) == 1 and _UNIT.fullmatch(ends.pop()) and not any(map(is_number, cells)):
            notes.append(f"skipped line {line}, {shown(cells)}, as a row of units")
            count += 1
    return Headings(count, columns, rows[header][1])


def commented_header(text: str, separator: str, rows: list[Row]) -> list[Row]:
    """The header in a comment above the rows, such as `% src dst rate`, if it fits them."""
    if not rows or names_both_ends(rows[0][1]):
        return []
    above = text[:_MOST_COMMENT].split("\n")[: rows[0][0] - 1]
    for line, comment in reversed(list(enumerate(above, 1))):
        if '"' not in comment:
            for row in split_rows(comment.lstrip("#%/ \t"), separator, line):
                ends = [role for role in map(link_field, row[1]) if role in (SOURCE, TARGET)]
                is_first = link_field(row[1][0]) is not None or INDEX.fullmatch(row[1][0])
                if is_first and ends[:2] == [SOURCE, TARGET] and len(row[1]) == len(rows[0][1]) > 2:
                    return [row]
    return []


def _find_header(rows: list[Row], notes: list[str]) -> int | None:
    """Where a header such as `source,target` is, unless those are names of vertices."""
    for place, (line, cells) in enumerate(rows[:TITLE_ROWS]):
        if not names_both_ends(cells):
            continue
        ends = {cell for cell in cells if link_field(cell) in (SOURCE, TARGET)}
        used = any(row != cells and not ends.isdisjoint(row) for _, row in rows)
        plain = {end.lower() for end in ends} in ({"source", "target"}, {"from", "to"})
        if not (plain and place == 0) and (used or _are_like_others(ends, rows[place + 1 :])):
            return None
        if used:
            notes.append(f"line {line} is taken as a header, though vertices have its names")
        if place:
            notes.append(f"skipped {place} title row(s) above the header on line {line}")
        return place
    return None


def _are_like_others(ends: set[str], later: list[Row]) -> bool:
    """`node1 node2` is an edge, not a header, above `node3 node4` or above nothing."""
    stems = {end.rstrip("0123456789") for end in ends}
    return len(stems) == 1 and all(row[0].rstrip("0123456789") in stems for _, row in later[:5])


def _columns(header: Row) -> dict[int, int]:
    line, labels = header
    columns: dict[int, int] = {}
    for role in (SOURCE, TARGET, SOURCE_PORT, TARGET_PORT):
        places = [place for place, label in enumerate(labels) if link_field(label) == role]
        places = [place for place in places if not way_of(labels[place])] or places  # tx and rx
        exact = [place for place in places if labels[place].lower() in ("source", "target")]
        if len(places) > 1 and len(exact) != 1:
            first, second = (quoted(labels[place]) for place in places[:2])
            cause = f"the columns {first} and {second} both name the same end of a link"
            raise InputError(cause, "rename one of them", line=line)
        if places:
            columns[role] = (exact or places)[0]
    return columns


def _count_titles(rows: list[Row], notes: list[str]) -> int:
    """The rows at the top that differ in kind from all the rest: titles, or an unknown header."""
    count = 0
    while count < min(TITLE_ROWS, len(rows) - 1) and _is_title(rows[count][1], rows[count + 1 :]):
        notes.append(f"skipped line {rows[count][0]}, {shown(rows[count][1])}, as a heading")
        count += 1
    return count


def _is_title(cells: list[str], later: list[Row]) -> bool:
    is_count = _COUNT.fullmatch(" ".join(cells)) and all(cells[0] not in row for _, row in later)
    if is_count and (len(cells[0]) > 1 or all(row[0].isdecimal() for _, row in later[1:])):
        return True
    if is_number(cells[0]) or any(cells[0] in row[:2] for _, row in later):
        return False
    data = [row for _, row in later[min(2, len(later) // 2) :]]
    if len(cells) == 1:
        return " " in cells[0] and not any(" " in name for row in data for name in row[:2])
    numbered = all(name.isdecimal() for row in data for name in row[:2])
    if numbered and (len(cells) > 2 or (len(later) > 1 and not is_number(cells[1]))):
        return not all(map(is_number, cells[2:])) or len(cells) == 2
    weighted = all(len(row) > 2 and is_number(row[2]) for row in data)
    return weighted and len(cells) > 2 and not is_number(cells[2])
