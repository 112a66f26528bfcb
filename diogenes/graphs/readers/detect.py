"""Telling a file's format: first by a signature in the text, then by extension, then by shape."""

import re

from diogenes.common.errors import InputError
from diogenes.graphs.readers.adjlist import is_adjlist
from diogenes.graphs.readers.arrows import has_arrows
from diogenes.graphs.readers.cells import (
    BLANK,
    find_separator,
    first_lines,
    names_both_ends,
    plain_table,
)
from diogenes.graphs.readers.exchange import is_tgf
from diogenes.graphs.readers.foreign import refuse_foreign
from diogenes.graphs.readers.graph6 import has_graph6_length
from diogenes.graphs.readers.literal import WRAPPERS
from diogenes.graphs.readers.matrix import is_matrix
from diogenes.graphs.readers.numbered import has_counts_apart, read_metis

_HEAD = 1 << 16
_COMMENTS = re.compile(r"(?:\s+|(?:#|%|//).*|/\*(?s:.*?)\*/)*+")
_STRING = r'"(?:[^"\\]|\\.)*+"'
_TWO_POINTS = (
    r"[(\[][^()\[\]\n]*[)\]][^()\[\]\n]*[(\[][^()\[\]\n]*[)\]]([ \t;][^()\[\]\n]*|,[\d.]+| \{.*)?\n"
)
_BRACKETED = r"(?:[\[({][\w.-]+[\])}]|\w)++"
_TWO_NAMES = rf"{_BRACKETED}[ \t,;]++{_BRACKETED}[\s,;]"
_SIGNATURES = {
    "graph6": r">>graph6<<",
    "sparse6": r">>sparse6<<|:[?-~]+\s*\Z",
    "gexf": r"(?s:<.{0,2000}?)?<gexf\b",
    "pajek": r"(?i:\*(vertices|network))\b",
    "mermaid": r"(graph[ \t]+(TB|TD|BT|LR|RL)|flowchart([ \t]+\w\w)?)[ \t]*[;\n](?!\s*\{)",
    "graphml": r"<\?xml|<!--|<!DOCTYPE|<(\w+:)?graphml\b",
    "dot": rf"(?i:(strict\s+)?(di)?graph)\b{_COMMENTS.pattern}({_STRING}|[\w.]+)?"
    rf"{_COMMENTS.pattern}\{{",
    "gml": rf"(\w++\s++({_STRING}|[-+.\d]++)\s++){{0,20}}(?i:graph)\s*\[",
    "json": r'\{\s*["}]|\[\s*[\[{"]',
    "yaml": r"---\s|\{\s*\w+:|- +[\[{]|(\w[\w -]*:(\s.*)?\n(([ \t#-].*)?\n)*+){0,20}"
    r"""["']?(?i:nodes|vertices|edges|links|rotation|graph|adjacency)["']?:\s""",
    "python": rf"(?!{_TWO_POINTS}|{_TWO_NAMES})([\w.]+ *= *)?([\[({{]|(\w+\.)*({WRAPPERS})\()",
    "dimacs": r"(c\b.*\n\s*)*+p[ \t]+[a-zA-Z]+[ \t]+\d+[ \t]+\d+\s",
    "off": r"(ST)?C?N?4?OFF\s+(#.*\s+)*+\d+[ \t]+\d+[ \t]+\d+\s",
    "obj": r"((mtllib|usemtl|[ogs]\b|#).*\s+)*+v([ \t]+[-+.\deE]+){3}(?s:.*)\n[vfl][ \t]",
    "anynet": r"(router|node)[ \t]+\d+[ \t]+(router|node)[ \t]+\d",
}
TABLES = ("edgelist", "csv", "tsv")
# A file without any of these characters cannot be what its extension says.
_NEEDS = {"dot": "{}", "gml": "[]", "graphml": "<>", "json": "[{", "yaml": ":[", "sparse6": ":"}
_NEVER_PAIRS = ("dimacs", "mtx", "obj", "off", "graph6", "metis")
_PAIRS = re.compile(r"(\w+[ \t,;]+\w+[ \t]*\n\s*)++")


def detect_format(text: str, expected: str | None, extension: str) -> str:
    """The format of `text`, where the file's `extension` suggests `expected`."""
    if text[:100].lstrip().lower().startswith(("%%matrixmarket", "%matrixmarket")):
        return "mtx"
    if re.match(r"#!\s?/\w+/", text):
        raise InputError("this is a script, not a graph", "give the file that it writes")
    comments = _COMMENTS.match(text)
    start = comments.end() if comments else 0
    head = text[start : start + _HEAD] + "\n"
    signed = next((name for name, mark in _SIGNATURES.items() if re.match(mark, head)), None)
    if signed in (None, "graphml", "python", "yaml", "dimacs"):
        refuse_foreign(head, "" if signed else extension)
    if signed:
        return "yaml" if signed in ("json", "python") and expected == "yaml" else signed
    if expected in ("pajek", "gexf", "mermaid", "python"):  # these always have their signature
        expected = None
    if expected in _NEEDS and not any(mark in text for mark in _NEEDS[expected]):
        expected = None
    if expected in _NEVER_PAIRS and _is_plainly_pairs(text[start:]):
        expected = None
    if expected in (None, *TABLES) and _is_metis(text, head):
        return "metis"
    if expected is None and _is_graph6(text):
        return "graph6"
    if expected and expected not in TABLES:
        return expected
    return _by_shape(text)


def _by_shape(text: str) -> str:
    """An edge list comes last, and its reader refuses what does not fit one."""
    if is_tgf(text):
        return "tgf"
    if has_counts_apart(text):
        return "counted"
    if is_matrix(text):
        return "matrix"
    lines = first_lines(plain_table(text))
    if not lines or any(names_both_ends(re.split(r"[\s,;|]+", line)) for line in lines[:1]):
        return "edgelist"
    separator = find_separator(text)
    if separator != BLANK and any(names_both_ends(line.split(separator)) for line in lines[:10]):
        return "edgelist"
    if has_arrows(lines, separator != BLANK):
        return "arrows"
    return "adjlist" if is_adjlist(text, lines) else "edgelist"


def _is_plainly_pairs(text: str) -> bool:
    """Two cells on each line. A cycle in METIS, perhaps damaged, has them too but starts `n n`."""
    return bool(_PAIRS.fullmatch(text + "\n")) and not re.match(r"(\d+)\s+\1\s", text)


def _is_metis(text: str, head: str) -> bool:
    """METIS has no signature, but an edge list hardly ever meets its counts and symmetry."""
    header = re.match(r"(\d{1,9})[ \t]+(\d{1,9})([ \t]+\d+){0,2}[ \t]*\n", head)
    if not header or not int(header[2]):
        return False
    n, lines = int(header[1]), text.count("\n")
    if not n <= lines <= n + text.count("%") + 20:
        return False
    try:
        read_metis(text)
    except InputError:
        return False
    return True


def _is_graph6(text: str) -> bool:
    code = re.match(r"\s*([?-~]{2,})\n?([?-~]+\n?)*+\s*\Z", text)
    if not code:
        return False
    return has_graph6_length(code[1]) and len(set(map(len, text.split()))) == 1
