"""First rows that are headers, though they do not say which columns are the ends of a link."""

import re

from diogenes.common.errors import InputError
from diogenes.graphs.linkbits import way_of
from diogenes.graphs.readers.cells import is_number, shown
from diogenes.graphs.readers.listing import Row

INDEX = re.compile(r"(?i)|#|no\.?|nr|idx|index|(edge|link|net|wire)?[ _]?(id|name|no)?|unnamed: 0")
_VALUE = re.compile(
    r"(?i)weight|cost|bandwidth|length|rate|latency|capacity|label|type|kind|age|value|colou?r|name|area|power|neighbou?rs|connections|targets"
)
_ROLE = re.compile(
    r"(?i)(?=..)((left|right|parent|child|master|slave|in|out|input|output|call(er|ee)|driver|load|client"
    r"|server|requester|requestor|completer|manager|subordinate|(up|down)stream|pred(ecessor)?"
    r"|succ(essor)?|before|after|neighbou?r|peer|node|vertex|task|block|module|unit|column|col|side"
    r"|begin|finish|stop|reader|writer|local|remote|transmitter|connected|connects|depends|on|to"
    r"|von|nach|quelle|ziel|origen|destino|de|vers|one|two|other|[ab12])[ _-]?){1,3}"
)
_TITLE_WORD = re.compile(r"(?i)graph|network|list|edges|links|topology|connections|example")


def unknown_header(rows: list[Row], is_marked: bool) -> tuple[list[str], int] | None:
    """The labels and the place of the source, which the target follows.

    `is_marked` says that the file sets its first row apart, as a Markdown table does.
    """
    (line, top), body = rows[0], [cells for _, cells in rows[1:]]
    if top == ["0", "1"] and len(body) > 2 and all(len(cells) == 3 for cells in body):
        top = ["", *top]  # as pandas prints a table
    names = {cell for cells in body for cell in cells[:2]}
    is_words = names.isdisjoint(top[:2]) and not any(map(is_number, top))
    if _has_index(top, [cells[0] for cells in body], is_words):
        return top, 1
    if len(top) < 2 or not all(top[:2]) or any(len(cells) > len(top) for cells in body):
        return None
    is_points = top[:2] == ["x", "y"] and any("." in name for name in names)
    if is_words and (is_points or _is_value(top[1]) or (_is_value(top[0]) and len(top) > 2)):
        cause = f"the header {shown(top)} does not start with the two ends of a link"
        raise InputError(cause, "head them source and target, with one link a row", line=line)
    has_widths = any(map(way_of, top[2:])) and all(map(_is_value, top[2:]))
    is_even = len(top) == 2 or all(map(_is_value, top[2:]))
    if is_marked or has_widths or (is_words and is_even and body[1:] and _differ(top[:2], names)):
        return top, 0
    return None


def _has_index(top: list[str], firsts: list[str], is_words: bool) -> bool:
    """Whether the first column only numbers or names the links."""
    if len(top) < 3 or not INDEX.fullmatch(top[0]) or _is_value(top[1]):
        return False
    counts = any(firsts == [str(i + start) for i in range(len(firsts))] for start in (0, 1))
    return (counts and not top[0]) or (is_words and all(firsts) and len({*firsts}) == len(firsts))


def _is_value(label: str) -> bool:
    return bool(_VALUE.fullmatch(label) or way_of(label))


def _differ(labels: list[str], names: set[str]) -> bool:
    """Whether two words that meet no link are of another kind than all the names."""
    kinds = (_ROLE.fullmatch, re.compile(r"\w{2,}(er|or|ee)").fullmatch, lambda w: len(w) == 1)
    if any(all(map(kind, labels)) and not any(map(kind, names)) for kind in kinds):
        return True
    if not all(re.fullmatch(r"[^\W\d]{2,}([ -]\w+)*", label) for label in labels):
        return False
    is_capital = any(label[0].isupper() for label in labels) and all(map(str.islower, names))
    has_digits = all(re.search(r"\d", name) for name in names)
    return is_capital or has_digits or any(map(_TITLE_WORD.fullmatch, labels))
