"""The header of a tester's table: which columns hold dies, sites and results."""

import re
from dataclasses import dataclass

from diogenes.common.errors import InputError
from diogenes.fabric.faults.words import flag_of, is_failure, says_faulty, words_of
from diogenes.graphs.readers.listing import Row, quoted

_FILLER = re.compile(r"id|no|nr|num|number|index|idx|name|coord|list|test|tested")
_SITE = re.compile(r"(site|pe|core|processor|tile)s?")
_MAYBE_SITE = re.compile(r"position|pos|slot|unit|node|index|idx|id")
_DIE = re.compile(r"(die|chip|dut|part|device|serial|sample)( (x|y|row|col|column))?|wafer|lot")
_PLACE = re.compile(r"x|y|row|col|column")
_RESULT = re.compile(r"results?|status|state|outcome|verdict|pf|p f|pass fail|flag")
_REMARK = re.compile(r"(note|comment|remark|reason|cause|description)s?|date|time|operator|")


@dataclass(frozen=True)
class Columns:
    """Places in a row. Without `site`, each of `results` is the column of one site."""

    dies: list[int]
    site: int | None
    results: dict[int, int | None]  # for each place, its site if it has one


def is_header(cells: list[str]) -> bool:
    has_numbers = any(re.fullmatch(r"[\W\d]*\d\W*", cell[:100]) for cell in cells)
    return bool(_columns_of_sites(cells) or (_site_columns(cells) and not has_numbers))


def find_columns(header: Row, body: list[Row]) -> Columns:
    line, labels = header
    dies = _matching(_DIE, labels)
    if own := _columns_of_sites(labels):
        return Columns(dies + _matching(_PLACE, labels), None, dict(own))
    site, *others = _site_columns(labels)
    if others:
        cause = f"both {quoted(labels[site])} and {quoted(labels[others[0]])} may hold the sites"
        raise InputError(cause, "rename one of them", line=line)
    sites = [(*(cells[die] for die in dies), cells[site]) for _, cells in body]
    if len(set(sites)) < len(sites) or says_faulty(labels[site]):  # x and y may be a site's
        dies += _matching(_PLACE, labels)
    rest = [place for place in range(len(labels)) if place != site and place not in dies]
    results = [p for p in rest if _holds_results(labels[p], [cells[p] for _, cells in body])]
    unknown = [p for p in rest if any(cells[p] for _, cells in body)]
    unknown = [p for p in unknown if not (labels[p] and _REMARK.fullmatch(_core(labels[p])))]
    meaning = says_faulty(labels[site])
    if meaning is False or not (results or meaning or not unknown):
        cause = f"cannot tell from {quoted(labels[(unknown or [site])[0]])} which sites are faulty"
        fix = "add a column of pass and fail, or list only those under the heading 'faulty sites'"
        raise InputError(cause, fix, line=line)
    return Columns(dies, site, dict.fromkeys(results))


def _holds_results(label: str, cells: list[str]) -> bool:
    filled = {cell for cell in cells if cell}
    if label and _REMARK.fullmatch(_core(label)):
        return False
    if _RESULT.fullmatch(_core(re.sub(r"\(.*", "", label))):
        return True
    if says_faulty(label) is not None:  # unlike "fail reason" or "passes run"
        return len(words_of(label)) == 1 or any(flag_of(cell) is not None for cell in filled)
    return bool(filled) and 2 * sum(is_failure(cell) is not None for cell in filled) >= len(filled)


def _site_columns(labels: list[str]) -> list[int]:
    named = [
        place
        for place, label in enumerate(labels)
        if _SITE.fullmatch(" ".join(w for w in _core(label).split() if says_faulty(w) is None))
    ]
    if named or len(labels) < 2:
        return named
    lists = _matching(re.compile("faults|failures|defects"), labels)
    vague = [p for p, label in enumerate(labels) if _MAYBE_SITE.fullmatch(label.lower())]
    return lists if lists and _matching(_DIE, labels) else vague


def _columns_of_sites(labels: list[str]) -> dict[int, int]:
    """The columns of a table with a row for each die, headed 0, 1, ... or site0, site1, ..."""
    found = [re.fullmatch(r"(?i)(?:site|pe|s)?[ _]?([0-9]{1,9})", label) for label in labels]
    own = {place: int(match[1]) for place, match in enumerate(found) if match}
    return own if len(own) > 1 and _matching(_DIE, labels) else {}


def _matching(pattern: re.Pattern[str], labels: list[str]) -> list[int]:
    return [place for place, label in enumerate(labels) if pattern.fullmatch(_core(label))]


def _core(label: str) -> str:
    words = words_of(re.sub(r"\(.*\)|\[.*\]", "", label[:100]))
    return " ".join(word for word in words if not _FILLER.fullmatch(word)) or " ".join(words)
