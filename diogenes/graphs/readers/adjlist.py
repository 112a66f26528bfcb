"""Adjacency lists: each line is a vertex and then its neighbours."""

import re
from itertools import islice

from diogenes.common.errors import InputError
from diogenes.graphs.readers.arrows import is_symmetric
from diogenes.graphs.readers.listing import Collector, Listing, once_per_link, word_lines
from diogenes.graphs.readers.punctuation import check_names

_WITH_COLON = re.compile(r"(?i:node |vertex )?[\w.-]+ ?:(\s[^:]*|[\d\s,;]*|[\w,]*)")
_LINES_JUDGED = 2000


def read_adjlist(text: str) -> Listing:
    found = Collector()
    for vertex, *neighbours in _rows(text):
        found.vertex(vertex)
        for neighbour in neighbours:
            found.link(vertex, neighbour)
    check_names(list(found.index), text)
    return Listing(list(found.index), once_per_link(found.ends))


def is_adjlist(text: str, lines: list[str]) -> bool:
    """Whether `lines`, the first of the text, have colons, or all links are listed at both ends."""
    has_colons = all(_WITH_COLON.fullmatch(line.partition("#")[0].strip()) for line in lines)
    if not has_colons and all(len(line.replace(",", " ").split()) < 3 for line in lines):
        return False
    rows = _rows("".join(islice(re.findall(".*\n?", text[: 1 << 20]), _LINES_JUDGED)))
    neighbours = {vertex: set(rest) for vertex, *rest in rows}
    if has_colons:  # settings, such as "name: chip", have colons too, but share no words
        if {len(row) for row in rows} == {3} and "1" in neighbours and not is_symmetric(neighbours):
            cause = "these lines may be numbered links, or each a vertex and two neighbours"
            raise InputError(cause, "remove the numbers of the links, or add --format adjlist")
        words = [word for row in rows for word in row]
        return len(set(words)) < len(words) or len(rows) == 1 or all(map(str.isdecimal, words))
    by_networkx = re.match(r"#.*\n# GMT ", text) is not None
    is_plain = all(len(set(row)) == len(row) for row in rows) and len(neighbours) == len(rows)
    return by_networkx or (is_plain and is_symmetric(neighbours))


def _rows(text: str) -> list[list[str]]:
    text = re.sub(r"(?im)^[ \t]*(?:(?:node|vertex) )?([^\s:#]+) ?:(?![^\s\d]\S*:)", r"\1: ", text)
    text = re.sub(r"(?m)(?<=: )[ \t]*[\[{](.*)[\]}],?[ \t]*$", r"\1", text)
    rows = (words for _, words in word_lines(re.sub(r"[,;]|(?m:^(%|//).*)", " ", text), "#"))
    return [
        [first.removesuffix(":"), *(word.strip("'\"") for word in rest if word != "-")]
        for first, *rest in rows
    ]
