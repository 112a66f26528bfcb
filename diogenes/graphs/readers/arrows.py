"""Links written with arrows or dashes: `a -> b`, `a -- b -- c`, `a -> b, c`, `0-1`."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from diogenes.common.errors import InputError
from diogenes.graphs.readers.cells import SECTION_WORD, is_number
from diogenes.graphs.readers.listing import Collector, Listing, numbered_lines, quoted

ARROW = r"<?[-=~]{1,4}>|<[-=]{1,4}|<>|[→←↔⟶⟵⟷⇒⇔➔]"
_DASH = r"-{2,4}|={2,4}|[\u2013\u2014]|(?<=\s)-(?=\s)"
_HYPHENATED = r"(?:\d+(?:-\d+)+|[^\W\d]\w*(?:-[^\W\d]\w*)+)"
_WORD = r"[-+]?[\w$](?:[\w$/+'*@#]|[.-](?=\w)|\[\d+\])*+"
_TOKEN = re.compile(
    rf"""\s*(?: (?P<comment>(?:\#|//|%).*)
      | (?P<link>(?<=\s)[-=]+[\[(]?[\w.]+[\])]?[-=]+>|{ARROW}|{_DASH})
      | (?P<name>"[^"]+"|'[^']+'|\(-?\d+(?:,\ ?-?\d+)+\)|{_WORD})(?::(?P<port>\w+))?
      | (?P<remark>\[[^\[\]]*\]|\{{[^{{}}]*\}}|\([^()]*\)|[:=](?:(?!{ARROW})[^;])*)
      | (?P<mark>[,;]|\.$) | (?P<other>\S) )""",
    re.VERBOSE,
)
_BULLET = re.compile(r"\s*(?:[-*•]|\d+[.)])\s+(?=[\w\"'(])")
_GROUP = re.compile(rf"((?:{ARROW}|--)\s*)[\[{{]([^\[\]{{}}=:]*)[\]}}]")
_FIX = "write links such as a -> b, quote names with blanks, and start a remark with #"


@dataclass
class _Chain:
    """Vertices joined in turn, each with a port or "". `extras` follow without an arrow."""

    line: int
    ends: list[tuple[str, str]]
    extras: list[str] = field(default_factory=list)
    is_listed: bool = False  # the extras have commas or brackets
    attributes: dict[str, str] = field(default_factory=dict)


def has_arrows(lines: list[str], is_delimited: bool) -> bool:
    """Whether a file's first lines are links of this kind. A table's names may hold dashes."""
    bare = [re.sub(r'"[^"]*"|\s#.*', "x", line) for line in lines]
    marks = re.compile(f"{ARROW}|{_DASH}" if not is_delimited else ARROW)
    longer = [line for line in bare if not re.fullmatch(r"[\w.]+[:;]?", line)]
    linked = sum(marks.search(line) is not None for line in longer)
    is_dashed = all(re.search(_DASH, line) for line in bare)
    return is_dashed or 0 < len(longer) <= 2 * linked or _is_hyphenated("\n".join(lines))


def _is_hyphenated(text: str) -> bool:
    """One `a-b` on each line, or three or more: two on a line would be the ends of a link."""
    rows = [re.findall(r"[^\s,;]+", line.partition("#")[0]) for line in text.split("\n", 200)[:200]]
    fits = all(re.fullmatch(_HYPHENATED, word) for row in rows for word in row)
    return fits and any(len(row) not in (0, 2) for row in rows)


def read_arrows(text: str) -> Listing:
    if _is_hyphenated(text):
        text = re.sub(r"(?<=\w)[ \t]+(?=\w)", ";", text).replace("-", "--")
    found, chains = Collector(), list[_Chain]()
    for line, content in numbered_lines(text):
        is_words = re.fullmatch(r"\s*[^\W\d][\w .,()]*(:\s*)?", content)
        is_title = not chains and len(content.split()) > 2
        if is_words and (is_words[1] or is_title or SECTION_WORD.fullmatch(content)):
            found.notes.append(f"skipped line {line}, {quoted(content)}, as a heading")
        else:
            chains += _chains(content, line)
    are_neighbours = _extras_are_neighbours(chains)
    _refuse_linked_lists(chains)
    for chain in chains:
        found.vertex(chain.ends[0][0])
        for (u, u_port), (v, v_port) in pairwise(chain.ends):
            found.link(u, v, u_port, v_port, attributes=chain.attributes, line=chain.line)
        for extra in chain.extras if are_neighbours else ():
            found.link(chain.ends[-2][0], extra, attributes=chain.attributes, line=chain.line)
    return found.listing()


def _chains(content: str, line: int) -> list[_Chain]:
    bullet = _BULLET.match(content)
    plain, groups = _GROUP.subn(r"\1\2", content[bullet.end() if bullet else 0 :].rstrip())
    chains: list[_Chain] = []
    tokens = [token for token in _TOKEN.finditer(plain) if not token["comment"]]
    before, is_backward = ";", False
    for token, following in zip(tokens, [*tokens[1:], None], strict=False):
        end = (_unquoted(token["name"] or ""), token["port"] or "")
        starts_link = following is not None and following["link"]
        if token["name"] and before == "link":
            _join(chains, end, is_backward, bool(starts_link))
        elif token["name"] and (before == ";" or (before == "," and starts_link)):
            chains.append(_Chain(line, [end], is_listed=bool(groups)))
        elif token["name"] and len(chains[-1].ends) > 1 and not starts_link and not is_backward:
            chains[-1].extras.append(end[0])
            chains[-1].is_listed |= before == ","
        elif token["name"] and len(tokens) == 2 and line > 1:
            chains[-1].ends.append(end)
        elif token["remark"] and before in ("name", "remark") and len(chains[-1].ends) > 1:
            chains[-1].attributes |= re.findall(r"""(\w+)["']? *[=:] *["']?([\w.]+)""", token[0])
        elif token["link"] and before == "name" and not chains[-1].extras:
            is_backward = token["link"][0] in "<←⟵" and token["link"][-1] != ">"
        elif not (token["mark"] and chains and before != "link"):
            raise InputError(f"cannot read {quoted(content.strip())} as links", _FIX, line=line)
        before = token["mark"] or ("name" if token["name"] else token.lastgroup or "")
    if before == "link" and (len(chains[-1].ends) > 1 or not re.search(ARROW, plain)):
        raise InputError(f"{quoted(content.strip())} lacks its last vertex", _FIX, line=line)
    return chains


def _join(chains: list[_Chain], end: tuple[str, str], is_backward: bool, goes_on: bool) -> None:
    """A backward arrow starts a chain of its own, so that tx is the way in which it points."""
    last = chains[-1]
    if not is_backward:
        last.ends.append(end)
        return
    chains.append(_Chain(last.line, [end, last.ends[-1]]))
    if goes_on:
        chains.append(_Chain(last.line, [end]))


def _unquoted(name: str) -> str:
    return name[1:-1] if name[:1] in ("'", '"') else name


def _extras_are_neighbours(chains: list[_Chain]) -> bool:
    """Whether the c of `a -> b c` is a neighbour of a, as opposed to a weight."""
    longer = [chain for chain in chains if chain.extras]
    if not longer:
        return False
    extras = {extra for chain in longer for extra in chain.extras}
    names = {name for chain in chains for name, _ in chain.ends}
    is_single = all(len(chain.extras) == 1 for chain in longer)
    are_numbers = is_single and all(map(is_number, extras))
    if are_numbers and not (any(map(str.isdecimal, names)) and all(map(str.isdecimal, extras))):
        return False
    rows = {c.ends[0][0]: {name for name, _ in c.ends[1:]} | set(c.extras) for c in chains}
    if len(rows) == len(chains) and is_symmetric(rows):
        return True
    is_even = is_single and len(longer) == sum(len(chain.ends) > 1 for chain in chains)
    is_listed = all(chain.is_listed for chain in longer)
    if are_numbers and not is_listed and (is_even or not extras <= names):
        return False
    if not are_numbers and (
        is_listed or extras <= names or all(map(str.isdecimal, extras | names))
    ):
        return True
    if is_listed and len(rows) == len(chains) and not is_even:
        return True
    cause = f"{quoted(longer[0].extras[0])} may be a vertex, a weight or part of a name"
    raise InputError(cause, "write one link on each line, and a weight as [5]", line=longer[0].line)


def is_symmetric(rows: dict[str, set[str]]) -> bool:
    """Whether each vertex is listed by all that it lists, as in a full adjacency list."""
    return all(u != v and u in rows.get(v, ()) for u, row in rows.items() for v in row)


def _refuse_linked_lists(chains: list[_Chain]) -> None:
    """Textbooks write the neighbours of 0 as `0 -> 1 -> 2 -> NULL`."""
    rows = {chain.ends[0][0]: {name for name, _ in chain.ends[1:]} for chain in chains}
    longer = [chain for chain in chains if len(chain.ends) > 2]
    has_null = any(chain.ends[-1][0].lower() in ("null", "nil", "none") for chain in longer)
    if has_null or (longer and len(rows) == len(chains) and is_symmetric(rows)):
        cause = "these chains may be paths, or each a vertex and then its neighbours"
        raise InputError(cause, "write neighbours as 0: 1 2", line=longer[0].line)
