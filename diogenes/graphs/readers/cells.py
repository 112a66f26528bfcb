"""Splitting text into rows of cells, whichever separator it uses."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from diogenes.common.errors import InputError
from diogenes.graphs.readers.listing import SOURCE, TARGET, Row, link_field, quoted

BLANK = " "  # as a separator: any run of white space
COMMENT_MARKS = ("#", "%", "//")
_SEPARATORS = "\t;,|"
_ENCLOSED = r'"[^"]*"|\([^()]*\)|\{[^{]*\}|\{.*'
_WORD = re.compile(r'"([^"]*)"(?!\S)|(\([^()]*\)(?!\S)|\{.*|\S+)')
_NEEDS_CARE = re.compile(r'["({#]|\s<?[-=]')
_ARROWS = ("-", "--", "->", "-->", "<->", "=>")
_NUMBER = re.compile(r"[-+]?(\d[\d.,' \u202f]*+|[.,]\d+)([eE][-+]?\d+)?|-?(?i:inf|nan)")
SECTION_WORD = re.compile(
    r"(?i)\W*(nodes|vertices|edges|links|arcs|connections|(di)?graph|(un)?directed|begin|end|eof)\W*"
)
_TOP = 4096  # characters
_RULE = re.compile(r"^(?=.*[|+])(?=.*[-=])[-=|+: ]+$", re.MULTILINE)
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;]*\n')


def is_number(cell: str) -> bool:
    return cell.isdecimal() or bool(_NUMBER.fullmatch(cell))


def names_both_ends(cells: list[str]) -> bool:
    """Whether a row is a header such as `source,target`."""
    return {SOURCE, TARGET} <= {link_field(cell) for cell in cells[:200]}


def shown(cells: list[str]) -> str:
    """A row for a message."""
    return quoted(" ".join(cells))


def plain_table(text: str) -> str:
    """A Markdown table, or one drawn with + and |, as plain rows on the same lines."""
    if "|" not in text[:_TOP] or not (_RULE.search(text[:_TOP]) or text.lstrip()[0] == "|"):
        return text
    lines = ("" if _RULE.match(line) else line.strip() for line in text.split("\n"))
    text = "\n".join(line.removeprefix("|").removesuffix("|") for line in lines)
    return re.sub(r"(`|\*\*)([^|\n]+?)\1", r"\2", text)


def first_lines(text: str) -> list[str]:
    """The lines by which a file is judged: the first 200 that are not empty or comments."""
    filled = (found[0].strip() for found in re.finditer(r"\S.{0,4000}(?=(.*))\1", text))
    return list(islice((line for line in filled if not line.startswith(COMMENT_MARKS)), 200))


def find_separator(text: str) -> str:
    """The separator that gives a header, or else the first that most lines hold."""
    if hint := _EXCEL_HINT.match(text):
        return hint[1] if hint[1] in _SEPARATORS else BLANK
    lines = first_lines(text)
    for line in lines[:10]:
        for separator in _SEPARATORS:
            if separator in line and names_both_ends(line.split(separator)):
                return separator
    bare = [re.sub(_ENCLOSED, "x", line[:4000]).partition(" #")[0] for line in lines]
    split = [line for line in bare if re.search(r"[\s;,|]", line)]
    for separator in _SEPARATORS:
        holders = [line for line in split if separator in line]
        if 2 * len(holders) < len(split) or not holders:
            continue
        if separator == "\t" and len(holders) < len(split):
            return BLANK
        if not all(_is_inside_words(separator, line.split()) for line in holders):
            return separator
    return BLANK


def _is_inside_words(separator: str, words: list[str]) -> bool:
    """As in the grid points `0,0 3,1`, or the decimal comma of `1 2 0,5`."""
    if separator != "," or len(words) < 2 or any(word.strip(",") != word for word in words):
        return False
    commas = words[0].count(",")
    return commas == words[1].count(",") and (commas > 0 or all(map(is_number, words[2:])))


def split_rows(block: str, separator: str, first: int) -> Iterator[Row]:
    """The rows that hold anything, without comments and with their cells trimmed."""
    lines = block.split("\n")
    if first == 1 and _EXCEL_HINT.match(block):
        lines[0] = ""
    if separator != BLANK:
        yield from _delimited_rows(lines, separator, first)
        return
    for number, line in enumerate(lines, first):
        words = line.split()
        if words and not words[0].startswith(COMMENT_MARKS):
            yield number, _careful_words(line) if _NEEDS_CARE.search(line) else words


def _careful_words(line: str) -> list[str]:
    words: list[str] = []
    for in_quotes, word in _WORD.findall(line):
        if word == "#" or (word.startswith("#") and len(words) >= 2):
            break
        words.append(word or in_quotes)
    if len(words) > 2 and words[1] in _ARROWS:
        del words[1]
    return words


def _delimited_rows(lines: list[str], separator: str, first: int) -> Iterator[Row]:
    kept = ("\n" if line.lstrip().startswith(COMMENT_MARKS) else line + "\n" for line in lines)
    trimmed = (re.sub(rf'" +(?=[{separator}\n])', '"', x) if '" ' in x else x for x in kept)
    reader = csv.reader(trimmed, delimiter=separator, skipinitialspace=True, strict=True)
    start = first
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells):
                yield start, cells
            start = reader.line_num + first
    except csv.Error as error:
        fix = 'close each quote, and write "" for a quote inside one'
        raise InputError(f"not a valid table row ({error})", fix, line=start) from None
