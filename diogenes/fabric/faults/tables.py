"""A tester's table: sites with their results, for one die or for a wafer."""

import logging
import re
from collections import defaultdict
from collections.abc import Iterator

from diogenes.common.errors import InputError
from diogenes.fabric.faults.columns import Columns, find_columns, is_header
from diogenes.fabric.faults.lists import refuse_flags, site_words, sites_of
from diogenes.fabric.faults.words import flag_of, is_failure, says_faulty
from diogenes.graphs.readers.cells import BLANK, plain_table, shown, split_rows
from diogenes.graphs.readers.listing import Row, quoted

Wafer = dict[str, set[int]]  # the faulty sites of each die

_log = logging.getLogger(__name__)
_TITLE_LINES = 50
_SITE_AND_RESULT = re.compile(r"(?i)(?:site|pe)?[ _]?(\d+)\W+(\w+)\W*")
_DECIMAL_ZEROS = re.compile(r",0+$")
_UNIT = re.compile(r"[-=]*|\[[^\d]*\]")
_SUMMARY = re.compile(r"(?i)(grand )?(totals?|sum|count|yield)\b.*")


def read_table(text: str, sites: int) -> set[int] | Wafer | None:
    """The faults in a table, for each die if it names dies; None if the text is no table."""
    rows = _rows_from_header(plain_table(text)) or _rows_without_header(text)
    if not rows:
        return None
    header, body = rows[0], _body(rows)
    columns = find_columns(header, body)
    faulty, passed = defaultdict[str, set[int]](set), defaultdict[str, set[int]](set)
    for die, site, failed in _results(header[1], body, columns, sites):
        faulty[die].update(site if failed else ())
        passed[die].update(() if failed else site)
    if not body and (columns.results or columns.dies):
        raise InputError("the table has no rows", "add the tester's results", line=header[0])
    _note_gaps(faulty, passed, sites)
    return dict(faulty) if columns.dies else faulty[""]


def _rows_from_header(text: str) -> list[Row]:
    lines = text.split("\n")
    for place, line in enumerate(lines[:_TITLE_LINES]):
        heading = line.lstrip("#% ")  # numpy writes the header as a comment
        separator = max("\t;,|", key=heading.count) if re.search("[\t;,|]", heading) else BLANK
        cells = [cell.strip(' "') for cell in heading.split(separator.strip(" ") or None)]
        if len(cells) < 2 or not is_header(cells):
            continue
        rows = list(split_rows("\n".join([heading, *lines[place + 1 :]]), separator, place + 1))
        widths = {len(cells) for _, cells in rows[1:]}
        is_sure = separator != BLANK and heading == line
        if is_sure or widths == {len(cells)}:
            is_title = separator == BLANK and says_faulty(cells[0])  # as "faulty sites" is
            return [] if is_title else rows
    return []


def _rows_without_header(text: str) -> list[Row]:
    """Lines such as `3,fail` and `site 4: pass` need no header."""
    rows = [(1, ["site", "result"])]
    for line, whole in enumerate(text.split("\n"), 1):
        if content := whole.partition("#")[0].strip(' \t,;"'):
            found = _SITE_AND_RESULT.fullmatch(content)
            if not found or is_failure(found[2]) is None:
                return []
            rows.append((line, list(found.groups())))
    return rows if rows[1:] else []


def _body(rows: list[Row]) -> list[Row]:
    """The rows of data, each as long as the header."""
    labels, body = rows[0][1], []
    for line, cells in rows[1:]:
        cells = [re.sub(r"\s+#.*", "", cell) for cell in cells]
        if _SUMMARY.fullmatch(next(filter(None, cells), "")):
            _log.warning("skipped line %d, %s, as a total", line, shown(cells))
        elif cells != labels and not all(map(_UNIT.fullmatch, cells)):
            last = " ".join(cells[len(labels) - 1 :]).strip()  # a list of sites may lack its quotes
            body.append((line, [*(cells + [""] * len(labels))[: len(labels) - 1], last]))
    return body


def _results(
    labels: list[str], body: list[Row], columns: Columns, sites: int
) -> Iterator[tuple[str, list[int], bool]]:
    """A die, some of its sites, and whether they failed."""
    failures = {place: _failures(labels[place], place, body) for place in columns.results}
    parts = [""] * len(columns.dies)
    for line, cells in body:
        # Of merged cells, only the first is filled.
        parts = [cells[place] or above for place, above in zip(columns.dies, parts, strict=True)]
        if not all(parts):
            raise InputError(f"the row {shown(cells)} names no die", "fill it in", line=line)
        die = ",".join(parts)
        if columns.site is None:
            for place, site in columns.results.items():
                yield die, sites_of([str(site)], sites, line), failures[place][cells[place]]
            continue
        listed = cells[columns.site]
        words = site_words(_DECIMAL_ZEROS.sub("", listed) if failures else listed)
        failed = not failures or any(failures[place][cells[place]] for place in failures)
        if failures and failed and not words:
            raise InputError(f"the row {shown(cells)} names no site", "fill it in", line=line)
        refuse_flags(words, sites)
        yield die, sites_of(words, sites, line), failed


def _failures(label: str, place: int, body: list[Row]) -> dict[str, bool]:
    """Whether each value in a column of results is a failure."""
    first_lines = {cells[place]: line for line, cells in reversed(body)}
    values = {value.lower() for value in first_lines}
    heading = says_faulty(label)
    is_ticked = heading is not None and values - {""} == {"x"}
    f_is_false = "t" in values or (heading is True and "p" not in values)
    failures = {}
    for value, line in sorted(first_lines.items(), key=lambda item: item[1]):
        failed = None if f_is_false and value.lower() == "f" else is_failure(value)
        flag = bool(value) if is_ticked else flag_of(value)
        if failed is None and flag is None:
            cause = f"{quoted(value)} under {quoted(label)} is neither a pass nor a fail"
            raise InputError(cause, "write pass or fail", line=line)
        if failed is None and heading is None:
            cause = f"{quoted(value)} under {quoted(label)} may mean a pass or a fail"
            fix = "head the column 'failed' or 'passed', or write pass and fail in it"
            raise InputError(cause, fix, line=line)
        failures[value] = flag == heading if failed is None else failed
    return failures


def _note_gaps(faulty: Wafer, passed: Wafer, sites: int) -> None:
    def where(die: str, some: set[int]) -> str:
        return f"site {min(some)}" + (f" of die {quoted(die)}" if die else "")

    if both := [where(die, twice) for die in faulty if (twice := faulty[die] & passed[die])]:
        _log.warning("sites that both pass and fail count as faulty, such as %s", both[0])
    for die, good in passed.items():
        if good and len(good | faulty[die]) < sites:
            missing = set(range(sites)) - good - faulty[die]
            _log.warning("sites without a result count as good, such as %s", where(die, missing))
            break
