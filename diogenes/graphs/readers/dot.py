"""Graphviz DOT: chains, subgraphs as ends of edges, ports and HTML strings."""

import re
from collections.abc import Iterator
from itertools import pairwise

from diogenes.common.errors import InputError
from diogenes.common.limits import MAX_EDGES, MAX_NESTING, check_graph_size
from diogenes.common.text import line_at, too_deep
from diogenes.graphs.readers.dot_scan import DOT_FIX, scan_dot
from diogenes.graphs.readers.listing import Collector, Listing, quoted, second_graph

_TOKEN = re.compile(
    r"""(?:\s+|//.*|\#.*|/\*(?s:.*?)\*/)*+
    (?: (?P<mark>--|->|[{}\[\]=;,:+])
      | (?P<word>-?(?:\d*\.\d+|\d+\.)|-\d+|[\w\x80-\U0010ffff]+)
      | "(?P<string>(?:[^"\\]+|\\(?s:.))*+)"
      | (?P<other>(?s:.)|\Z) )""",
    re.VERBOSE,
)
_ANGLE = re.compile("[<>]")
_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_NAME, _END = "a name", "the end of the file"
_Ends = list[tuple[str, str]]  # vertices, each with a port or ""


def read_dot(text: str) -> Listing:
    if text.count("-") // 2 + text.count(">") > MAX_EDGES:  # single characters are counted faster
        check_graph_size(0, text.count("->") + text.count("--") - 2 * text.count("---"))
    scan_dot(text)
    return _Parser(text).parse()


def _tokens(text: str) -> Iterator[tuple[str, str, int]]:
    """The kind, text and position of each token. A mark or keyword is its own kind."""
    position = 0
    while token := _TOKEN.match(text, position):
        group, position = token.lastgroup or "", token.end()
        value, start = token[group], token.start(group)
        if group == "word":
            if value[0] in "-." and text[start - 1 : start].isalnum():  # Graphviz splits core-1
                cause = f"a name runs into the number {quoted(value)}"
                raise InputError(cause, "quote the name", line=line_at(text, start))
            yield (value.lower() if value.lower() in _KEYWORDS else _NAME), value, start
        elif group == "string":
            yield _NAME, value.replace("\\\n", "").replace('\\"', '"'), start
        elif value == "<" and (position := _html_end(text, start)):
            yield _NAME, text[start + 1 : position - 1], start
        elif value in ('"', "<") or text.startswith("/*", start):
            cause = "a string or comment that starts here is never closed"
            raise InputError(cause, "close it", line=line_at(text, start))
        else:
            yield value or _END, value, start


def _html_end(text: str, start: int) -> int:
    depth = 0
    for angle in _ANGLE.finditer(text, start):
        depth += 1 if angle[0] == "<" else -1
        if depth == 0:
            return angle.end()
    return 0


class _Parser:
    """Recursive descent, bounded by the limit on nesting."""

    def __init__(self, text: str) -> None:
        self.text, self.tokens = text, _tokens(text)
        self.kind, self.value, self.position = next(self.tokens)
        self.found = Collector()
        self.subgraphs: dict[str, dict[str, None]] = {}
        self.depth = 0

    def parse(self) -> Listing:
        self._accept("strict")
        if not self._accept("digraph"):
            self._expect("graph")
        if self.kind == _NAME:
            self._name()
        self._block({}, {})
        self._accept(";")
        if self.kind in ("strict", "graph", "digraph"):
            raise second_graph(self._line())
        self._expect(_END)
        return self.found.listing()

    def _block(self, members: dict[str, None], inherited: dict[str, str]) -> None:
        """Read `{ statements }`, adding the vertices named there to `members`."""
        self._expect("{")
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise too_deep(self._line())
        defaults = dict(inherited)
        while not self._accept("}"):
            if self._accept("edge"):
                defaults |= self._attributes()
            elif self._accept("node") or self._accept("graph"):
                self._attributes()
            elif not self._accept(";"):
                self._statement(members, defaults)
        self.depth -= 1

    def _statement(self, members: dict[str, None], defaults: dict[str, str]) -> None:
        chain = [self._ends(defaults)]
        while self._accept("--") or self._accept("->"):
            chain.append(self._ends(defaults))
        attributes = defaults | self._attributes() if self.kind == "[" else defaults
        tail_port = attributes.get("tailport", "").partition(":")[0]
        head_port = attributes.get("headport", "").partition(":")[0]
        if "width" in attributes:  # in DOT, that of a drawing
            attributes = attributes | {"style": ""}
        if self.depth > 1:
            members.update((name, None) for ends in chain for name, _ in ends)
        added = sum(len(tails) * len(heads) for tails, heads in pairwise(chain))
        check_graph_size(0, len(self.found.ends) // 2 + added)
        for tails, heads in pairwise(chain):
            for u, u_port in tails:
                for v, v_port in heads:
                    self.found.link(
                        u, v, u_port or tail_port, v_port or head_port, attributes=attributes
                    )

    def _ends(self, defaults: dict[str, str]) -> _Ends:
        """A subgraph or a list of vertices. `name = value` gives none."""
        if self.kind in ("subgraph", "{"):
            members: dict[str, None] = {}
            if self._accept("subgraph") and self.kind == _NAME:
                members = self.subgraphs.setdefault(self._name(), members)
            if self.kind == "{":
                self._block(members, defaults)
            return [(name, "") for name in members]
        ends: _Ends = []
        while not ends or self._accept(","):
            name = self._name()
            if not ends and self._accept("="):
                self._name()
                break
            self.found.vertex(name)
            ends.append((name, self._name() if self._accept(":") else ""))
            if self._accept(":"):
                self._name()  # a compass point on the port
        return ends

    def _attributes(self) -> dict[str, str]:
        attributes = {}
        while self._accept("["):
            while not self._accept("]"):
                key = self._name()
                attributes[key] = self._name() if self._accept("=") else "true"
                if self.kind in (",", ";"):
                    self._accept(self.kind)
        return attributes

    def _name(self) -> str:
        parts = [self._expect(_NAME)]
        while self._accept("+"):
            parts.append(self._expect(_NAME))
        return "".join(parts)

    def _accept(self, kind: str) -> bool:
        if self.kind != kind:
            return False
        self.kind, self.value, self.position = next(self.tokens)
        return True

    def _expect(self, kind: str) -> str:
        value = self.value
        if not self._accept(kind):
            wanted = kind if kind in (_NAME, _END) else repr(kind)
            cause = f"not valid DOT: expected {wanted} but found {quoted(value) if value else _END}"
            raise InputError(cause, DOT_FIX, line=self._line())
        return value

    def _line(self) -> int:
        return line_at(self.text, self.position)
