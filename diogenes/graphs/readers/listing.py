"""What a reader finds in a file, and the pieces that readers share."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from diogenes.common.arrays import Ints, Rows, ints
from diogenes.common.errors import InputError
from diogenes.common.limits import MAX_EDGES, MAX_VERTICES, check_graph_size
from diogenes.graphs.graph import Ports
from diogenes.graphs.linkbits import LinkWidths

Row = tuple[int, list[str]]  # a line number and the cells of that line
SOURCE, TARGET, SOURCE_PORT, TARGET_PORT = range(4)
BLOCK_SIZE = 1 << 18  # characters
_MAX_MATRIX_ENTRIES = 100_000_000
_END_WORDS = (
    "source src from tail start origin sender tx 1 a u first initiator producer",
    "target tgt dst dest destination to head end sink receiver rx 2 b v second responder consumer",
)


@dataclass
class Listing:
    """Vertices and edges as the file gives them, loops and repeats included.

    `ends` holds two vertex numbers for each edge. `notes` are warnings for the user.
    """

    names: Sequence[str]
    ends: ArrayLike
    ports: Ports | None = None
    faces: Rows | None = None
    notes: list[str] = field(default_factory=list)
    bits: Ints | None = None


class Collector:
    """Builds a listing from named vertices, numbered in order of first appearance."""

    def __init__(self) -> None:
        self.index: dict[str, int] = {}
        self.ends: list[int] = []
        self.notes: list[str] = []
        self.widths = LinkWidths()
        self._ports: dict[int, Sequence[str | None]] = {}

    def vertex(self, name: str) -> int:
        if len(self.index) > MAX_VERTICES:
            check_graph_size(len(self.index), 0)
        return self.index.setdefault(name, len(self.index))

    def link(
        self,
        u: str,
        v: str,
        u_port: str | None = None,
        v_port: str | None = None,
        *,
        attributes: Mapping[str, Any] | None = None,
        line: int | None = None,
    ) -> None:
        if len(self.ends) > 4 * MAX_EDGES:  # each edge may be listed from both of its ends
            check_graph_size(0, len(self.ends))
        if u_port or v_port:
            self._ports[len(self.ends)] = (u_port, v_port)
        if attributes:
            self.widths.add(len(self.ends) // 2, attributes, line)
        self.ends += (self.vertex(u), self.vertex(v))

    def listing(self) -> Listing:
        ports = None
        if self._ports:
            ports = Ports.of(self._ports.get(end, ("", "")) for end in range(0, len(self.ends), 2))
        bits = self.widths.bits(len(self.ends) // 2)
        return Listing(list(self.index), self.ends, ports, notes=self.notes, bits=bits)

    def labelled(self, labels: list[str]) -> Listing:
        """The listing, with a label for the name of each vertex if all have their own."""
        listing = self.listing()
        if all(labels) and len(set(labels)) == len(labels):
            listing.names = labels
        elif any(labels):
            listing.notes.append("labels are missing or repeated, so the vertices are named by id")
        return listing


def link_field(label: str) -> int | None:
    """Which of SOURCE, TARGET, SOURCE_PORT and TARGET_PORT a column or attribute names."""
    word = re.sub(r"\(.*\)|[\W_]", "", label[:60].lower())
    core = re.sub(r"node|vertex|endpoint|router|core|name|label|id$|^id|^pe|pe$", "", word)
    is_port = "port" in core
    core = re.sub(r"^[nv](?=[12]$)", "", core.replace("port", ""))
    for end, words in enumerate(_END_WORDS):
        if core in words.split() and len(word) > 1:
            return end + 2 * is_port
    return None


def numbered_names(n: int, first: int, line: int | None = None) -> list[str]:
    check_graph_size(n, 0, line=line)
    return list(map(str, range(first, first + n)))


def once_per_link(arcs: ArrayLike) -> Ints:
    """Edges from a format that may list each from both ends: u-v and v-u pair off."""
    pairs = ints(arcs).reshape(-1, 2)
    u, v = pairs.T
    check_graph_size(0, max(int((u < v).sum()), int((u > v).sum())))
    span = int(pairs.max(initial=0)) + 1
    keys = (np.minimum(u, v) * span + np.maximum(u, v)) * 2 + (u > v)
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    run_start = np.searchsorted(keys, keys)
    rank = np.arange(len(keys)) - run_start
    forward = run_start - np.searchsorted(keys, keys & ~1)  # 0 unless the arc runs backward
    return pairs[np.sort(order[rank >= forward])]


def blocks(text: str) -> Iterator[tuple[int, str]]:
    """The text in pieces of whole lines, each with the number of its first line.

    A large file would take twenty times its size if it were split into words all at once.
    """
    start, line = 0, 1
    while start < len(text):
        end = text.find("\n", start + BLOCK_SIZE) + 1 or len(text)
        quotes = text.count('"', start, end)
        for _ in range(100):  # a quoted cell may run over several lines
            if quotes % 2:
                cut, end = end, text.find("\n", end) + 1 or len(text)
                quotes += text.count('"', cut, end)
        yield line, text[start:end].removesuffix("\n")
        start, line = end, line + text.count("\n", start, end)


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    for first, block in blocks(text):
        yield from enumerate(block.split("\n"), first)


def word_lines(text: str, comment: str) -> Iterator[Row]:
    """The number and the words of each line that holds more than a comment."""
    for number, line in numbered_lines(text):
        if words := line.partition(comment)[0].split():
            yield number, words


def whole_numbers(words: Iterable[str], line: int, count: int = 0) -> list[int]:
    """The words of a line as integers; there must be at least `count`."""
    try:
        numbers = list(map(int, words))
    except ValueError:
        cause = f"expected whole numbers but found {quoted(' '.join(words))}"
        raise InputError(cause, "correct the line", line=line) from None
    if len(numbers) < count:
        cause = f"expected {count} numbers but found {len(numbers)}"
        raise InputError(cause, "complete the line", line=line)
    return numbers


def vertex_numbers(numbers: list[int], first: int, n: int, line: int) -> list[int]:
    """The numbers themselves, once each is known to be one of the n from `first`."""
    for number in numbers:
        if not first <= number < first + n:
            cause = f"there is no vertex {number}; they run from {first} to {first + n - 1}"
            raise InputError(cause, "correct it, or the count of vertices", line=line)
    return numbers


def check_count(what: str, claimed: int, found: int, line: int) -> None:
    if claimed != found:
        cause = f"the header promises {claimed} {what} but the file has {found}"
        raise InputError(cause, "correct the header, unless the file is cut short", line=line)


def check_matrix_size(entries: int, line: int) -> None:
    if entries > _MAX_MATRIX_ENTRIES:
        cause = f"the matrix has more than the limit of {_MAX_MATRIX_ENTRIES:,} entries"
        raise InputError(cause, "give the graph as an edge list", line=line)


def second_graph(line: int) -> InputError:
    return InputError("a second graph starts here", "keep one graph in a file", line=line)


def quoted(text: object) -> str:
    """A user's text for a message, cut to a readable length."""
    shown = str(text)
    return repr(shown if len(shown) <= 60 else shown[:57] + "...")
