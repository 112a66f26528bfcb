"""Refusing text that splits into pairs of words, but is not a list of links."""

import re
from collections import Counter
from collections.abc import Sequence

from diogenes.common.arrays import Ints
from diogenes.common.errors import InputError
from diogenes.common.text import line_at
from diogenes.graphs.readers.arrows import ARROW
from diogenes.graphs.readers.cells import is_number, shown
from diogenes.graphs.readers.listing import quoted

_PLAIN = re.compile(r"(?:[\w\n]++|\.(?=\w))*+")
_SYNTAX = re.compile(
    rf"""{ARROW}|\w--\w|^[,;:|\[{{<>*@`]|[,;:|=]$|\w=[\w"']|[{{}}]|^[-=+.~&!?/\\]+$|^['"].*['"]$"""
    r"|^[-•] |\w\.\.\w|^--|--$|^\d+\(\d|^\([^,]*\)$|^\w+\(\w+, ?\w+\)\.?$"
)
_SURELY_SYNTAX = re.compile(rf"\w ?({ARROW}|--) ?\w|^\w+[,;:]$|^({ARROW}|[-=.:|]+|[][{{}}*>~&])$")
# Such as [a], <a>, @a, [a][0] or [0,1].
_MARKED = re.compile(
    r"[@*]?(?:[\w.-]|\[[\w.,;-]+\]|\([\w.,;-]+\)|<[\w.-]+>|\{[\w.-]+\}|`[\w.-]+`)++"
)
_MOST_WORDS = 4
_LINK_WORD = re.compile(r"(?i)e|edge|arc|link|connects?|wire|add|to|and|with")
_FIX = "give two plain names on each line, quote a name that needs such marks, or use --format"


def check_names(names: Sequence[str], text: str, are_declared: bool = False) -> None:
    """A name may hold anything but a list of other names, if it is in double quotes or declared.

    A header such as `source,target` declares the cells below it to be names.
    """
    if _PLAIN.fullmatch("\n".join(names)):
        return
    known = set(names)
    in_quotes = {name.replace('""', '"') for name in re.findall(r'"((?:[^"]|"")*+)"', text)}
    odd = set() if are_declared else _with_syntax(known - in_quotes, known)
    for name in names:
        parts = re.split(r"[,;|\s]+", name)
        if len(parts) > 1 and known.issuperset(parts):
            cause, fix = "lists several vertices", "give each link its own row"
        elif name in odd:
            cause, fix = "holds punctuation that is hardly part of a name", _FIX
        else:
            continue
        raise InputError(f"{quoted(name)} {cause}", fix, line=line_at(text, text.find(name) + 1))


def _with_syntax(names: set[str], known: set[str]) -> set[str]:
    """Syntax repeats itself, or clings to a name that also stands alone. One odd name does not."""
    marks = {
        name: re.sub(r"[\w\s]", "", name)
        for name in names
        if not _is_marked(name, known)
        if _SYNTAX.search(name) or _is_unbalanced(name) or (name[-1:] == "." and name[:-1] in known)
    }
    uses = Counter(marks.values())
    return {
        name
        for name, own in marks.items()
        if uses[own] > 1 or len(known) <= 2 or _SURELY_SYNTAX.search(name) or _bare(name) in known
    }


def _is_marked(name: str, known: set[str]) -> bool:
    """Whether marks lead or enclose a name wherever it stands, so that they hide no link."""
    is_whole = name[:1] in "[(<{@*`" and _MARKED.fullmatch(name) and "--" not in name
    return bool(is_whole) and _bare(name) not in known


def _bare(name: str) -> str:
    return re.sub(r"^\W+|\W+$", "", name)


def refuse_other_text(names: list[str], pairs: Ints, top: list[str], lone: int) -> None:
    """Without a header, rows must be links. `top` is the first, and `lone` counts lone vertices."""
    if names and (cause := _odd_names(names, pairs, lone) or _odd_rows(names, pairs, top, lone)):
        fix = "start a remark with #, or start the file with a header such as source,target"
        raise InputError(cause, fix)


def _odd_names(names: list[str], pairs: Ints, lone: int) -> str | None:
    if sentence := next((name for name in names[:1000] if len(name.split()) > _MOST_WORDS), None):
        return f"{quoted(sentence)} looks like prose, not like a name"
    if lone == len(pairs) and not all(re.fullmatch(r"[\w.-]+", name) for name in names):
        return "no line holds a link"
    if len(names) == pairs.size > 4 and all(re.fullmatch(r"-?\d+\.\d+", name) for name in names):
        return "the rows look like coordinates, not like links"
    return None


def _odd_rows(names: list[str], pairs: Ints, top: list[str], lone: int) -> str | None:
    first, last = ([names[end] for end in pairs[place]] for place in (0, -1))
    is_apart = len(pairs) > 2 and pairs[2:].min() > pairs[0].max() and not is_number(names[-1])
    counts = [str(len(names) - len(set(first))), str(len(pairs) - 1)]
    if is_apart and first in (counts, counts[:1] * 2):
        return f"the first line, {shown(top)}, may be a link or the size of the graph"
    is_new = len(pairs) > 1 and pairs[:-1].max() < pairs[-1].max()
    is_count = is_number(last[0]) and last[1] in ("edges", "links", "nodes", "vertices")
    if is_new and (is_count or last in (["-1", "-1"], ["0", "0"])):
        return f"the last line, {shown(last)}, looks like an end mark"
    for end, word in enumerate(first if len(top) > 2 and len(pairs) > 1 else ()):
        if _LINK_WORD.fullmatch(word) and (pairs[:, end] == pairs[0, end]).all():
            return f"every line has {quoted(word)}, which is hardly a vertex"
    loops = (pairs[:, 0] == pairs[:, 1]).sum() - lone
    if len(top) > 3 and top[2].isdecimal() and 4 * loops > len(pairs):
        return "the first two columns often agree, so they are hardly the ends of links"
    return None


def _is_unbalanced(name: str) -> bool:
    return any(
        name.count(opening) != name.count(closing) for opening, closing in ("()", "[]", "<>")
    )
