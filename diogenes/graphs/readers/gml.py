"""GML. Labels name the vertices where every node has its own; otherwise ids do."""

import html
import re
from collections.abc import Iterator

from diogenes.common.errors import InputError
from diogenes.common.limits import MAX_NESTING, check_graph_size
from diogenes.common.text import line_at, too_deep
from diogenes.graphs.readers.listing import (
    SOURCE_PORT,
    TARGET_PORT,
    Collector,
    Listing,
    link_field,
    quoted,
    second_graph,
)

_GAP = r"(?:\s+|#.*)*+"
# OGDF escapes a quote with a backslash, but for other writers a backslash may end a string.
_STRING = r'"(?:[^"\\]+|\\"(?![ \t]*\n|[ \t]+\])|\\\\?)*+"'
_ENTRY = re.compile(rf'{_GAP}(?:([^\s\[\]"]++){_GAP}(\[|{_STRING}|[^\s\[\]"]+)|(\])|(\Z)|(?s:.))')
_ENTITY = re.compile(r"&(?:#\d{1,7}|#x[\da-fA-F]{1,6}|\w+);")
_Record = tuple[str, dict[str, str], int]  # "node" or "edge", its plain values, its position


def read_gml(text: str) -> Listing:
    counts = [text.count(f"{key} [") + text.count(f"{key}\n") for key in ("node", "edge")]
    check_graph_size(counts[0], counts[1])
    found = Collector()
    labels: list[str] = []
    edges: list[_Record] = []
    records = list(_records(text))
    linked = {values.get(end) for _, values, _ in records for end in ("source", "target")}
    for record in records:
        kind, values, position = record
        if values.get("isgroup") == "1" and values.get("id") not in linked:  # yEd's boxes
            continue
        if kind == "edge":
            edges.append(record)
        elif "id" not in values or values["id"] in found.index:
            cause = f"the id {quoted(values['id'])} is repeated" if "id" in values else "no id"
            fix = "give each node its own id"
            raise InputError(f"in a node: {cause}", fix, line=line_at(text, position))
        else:
            found.vertex(values["id"])
            labels.append(values.get("label") or values.get("name", ""))
    keys = sorted({key for _, values, _ in edges for key in values})
    port_key = {link_field(key): key for key in keys}
    for _, values, position in edges:
        for end in ("source", "target"):
            if values.get(end) not in found.index:
                cause = f"the {end} of an edge, {quoted(values.get(end, ''))}, is no node's id"
                raise InputError(cause, "add the node", line=line_at(text, position))
        ports = (values.get(port_key.get(role, "")) for role in (SOURCE_PORT, TARGET_PORT))
        found.link(values["source"], values["target"], *ports, attributes=values)
    return found.labelled(labels)


def _records(text: str) -> Iterator[_Record]:
    """The nodes and edges directly inside `graph [...]`."""
    path: list[str] = []
    values: dict[str, str] = {}
    start = graphs = 0
    for entry in _ENTRY.finditer(text):
        key, value, closing, end = entry.groups()
        if value == "[":
            path.append(key.lower())
            if len(path) == 2:
                values, start = {}, entry.start(1)
            elif path == ["graph"] and (graphs := graphs + 1) > 1:
                raise second_graph(line_at(text, entry.start(1)))
            elif len(path) > MAX_NESTING:
                raise too_deep(line_at(text, entry.end()))
        elif key and not key[0].isdigit():
            if len(path) == 2:
                values[key.lower()] = _unquoted(value) if value[0] == '"' else value
        elif closing and path:
            kind = path.pop()
            if path == ["graph"] and kind in ("node", "edge"):
                yield kind, values, start
        elif end is None or path:
            found = quoted(entry[0].strip()) if end is None else "the end of the file"
            fix = "write a key before each value, and close every bracket and quote"
            cause = f"not valid GML: {found} is not expected here"
            raise InputError(cause, fix, line=line_at(text, entry.end()))
    if not graphs:
        raise InputError("there is no 'graph [ ... ]' in this GML", "add it, or name the format")


def _unquoted(string: str) -> str:
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), string[1:-1].replace('\\"', '"'))
