"""GraphML. No DTD is loaded and no entity is expanded."""

import re
from xml.parsers import expat

from diogenes.common.errors import InputError
from diogenes.common.limits import MAX_NESTING, check_graph_size
from diogenes.common.text import line_at, too_deep
from diogenes.graphs.linkbits import DRAWING, way_of
from diogenes.graphs.readers.listing import (
    SOURCE_PORT,
    TARGET_PORT,
    Collector,
    Listing,
    link_field,
    quoted,
    second_graph,
)

_ENTITY_FIX = "write the text in its place"
_ENTITY_USE = re.compile(
    r"<!--(?s:.*?)(?:-->|\Z)|<!\[CDATA\[(?s:.*?)(?:\]\]>|\Z)|&(?!(?:lt|gt|amp|quot|apos);)([\w.-]+);"
)


def read_graphml(text: str) -> Listing:
    check_graph_size(text.count("<node "), text.count("<edge "))
    reader = _Reader()
    start = len(text) - len(text.lstrip())
    try:
        reader.parser.Parse(text[start:], True)
    except expat.ExpatError as error:
        cause = f"not valid XML: {expat.ErrorString(error.code)}"
        line = error.lineno + text.count("\n", 0, start)
        raise InputError(cause, "correct it, unless the file is cut short", line=line) from None
    # After a DOCTYPE, the parser would drop an unknown entity from a name without a word.
    for use in _ENTITY_USE.finditer(text) if "<!DOCTYPE" in text else ():
        if use[1]:
            cause = f"the XML entity {quoted(use[0])} is not allowed"
            raise InputError(cause, _ENTITY_FIX, line=line_at(text, use.start()))
    return reader.listing()


class _Reader:
    def __init__(self) -> None:
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.EntityDeclHandler = self._refuse_entity
        self.found = Collector()
        self.open: list[str] = []
        self.links: list[list[str]] = []
        self.nodes: list[str] = []
        self.groups: set[str] = set()  # nodes that hold a nested graph
        self.labels: dict[str | None, str] = {}  # of the keys whose data is of use
        self.defaults: dict[str, str] = {}
        self.data: dict[int, dict[str, str]] = {}  # by link
        self.key: str | None = None
        self.graphs = 0

    def listing(self) -> Listing:
        found = self.found
        boxes = self.groups and self.groups - {end for link in self.links for end in link[:2]}
        for node in self.nodes:
            if node not in boxes:
                found.vertex(node)
        declared = len(found.index)
        for place, link in enumerate(self.links):
            data = self.defaults | self.data.get(place, {})
            for label, value in data.items():
                if (role := link_field(label)) in (SOURCE_PORT, TARGET_PORT):
                    link[role] = value
            found.link(link[0], link[1], link[2].strip(), link[3].strip(), attributes=data)
        if extra := list(found.index)[declared:]:
            found.notes.append(f"added {len(extra)} undeclared node(s), such as {quoted(extra[0])}")
        if linked := self.groups - boxes:
            found.notes.append(f"{len(linked)} node(s) that hold a nested graph count as vertices")
        return found.listing()

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag, parent = name.rpartition(":")[2], self.open[-1] if self.open else ""
        if parent == "data" or parent == "(data)":  # other tools' markup may reuse GraphML's tags
            tag = "(data)"
        self.open.append(tag)
        if len(self.open) > MAX_NESTING:
            raise too_deep(self.parser.CurrentLineNumber)
        if not parent and tag != "graphml":
            raise self._error(f"this XML starts with <{tag}>, not <graphml>", "export GraphML")
        if tag == "node":
            self.nodes.append(self._required(attributes, "id"))
        elif tag == "edge":
            ends = [self._required(attributes, "source"), self._required(attributes, "target")]
            ends += attributes.get("sourceport", ""), attributes.get("targetport", "")
            self.links.append(ends)
        elif tag == "data" and parent == "edge" and attributes.get("key") in self.labels:
            self._gather(self.data.setdefault(len(self.links) - 1, {}), attributes["key"])
        elif tag == "key" and attributes.get("for") not in ("node", "graph"):
            self.key = attributes.get("id")
            label = attributes.get("attr.name", self.key or "")
            if link_field(label) in (SOURCE_PORT, TARGET_PORT) or way_of(label) or label in DRAWING:
                self.labels[self.key] = label
        elif tag == "default" and parent == "key" and self.key in self.labels:
            self._gather(self.defaults, self.key)
        elif tag == "graph":
            self.graphs += parent == "graphml"
            self.groups.update(self.nodes[-1:] if parent == "node" else ())
            if self.graphs > 1:
                raise second_graph(self.parser.CurrentLineNumber)
        elif tag == "hyperedge":
            raise self._error("a hyperedge is not a link", "replace it with edges")

    def _end(self, name: str) -> None:
        if (tag := self.open.pop()) in ("data", "default"):
            self.parser.CharacterDataHandler = None
        elif tag == "key":
            self.key = None

    def _gather(self, values: dict[str, str], key: str | None) -> None:
        def add(text: str) -> None:
            values[self.labels[key]] += text

        values[self.labels[key]] = ""
        self.parser.CharacterDataHandler = add

    def _required(self, attributes: dict[str, str], key: str) -> str:
        if not attributes.get(key):
            raise self._error(f"<{self.open[-1]}> has no {key}", f'add {key}="..."')
        return attributes[key]

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise self._error(f"the XML entity {quoted(name)} is not allowed", _ENTITY_FIX)

    def _error(self, cause: str, fix: str) -> InputError:
        return InputError(cause, fix, line=self.parser.CurrentLineNumber)
