"""Names, ports and links in parsed JSON, YAML or Python data, where every scalar is text."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

from diogenes.common.errors import InputError
from diogenes.graphs.linkbits import split_widths, way_of
from diogenes.graphs.readers.arrows import ARROW
from diogenes.graphs.readers.listing import (
    SOURCE,
    SOURCE_PORT,
    TARGET,
    TARGET_PORT,
    link_field,
    quoted,
)

Place = tuple[str | int, ...]
ID_KEYS = ("id", "key", "name", "label")
_PLAIN_ENDS = {"u": SOURCE, "v": TARGET, "source": SOURCE, "target": TARGET}  # the last wins
EXAMPLE = 'write {"nodes": ["a", "b"], "edges": [["a", "b"]]}'
_field = lru_cache(maxsize=256)(link_field)


class DataError(InputError):
    """A fault in the value at `path`, for which YAML can give the line."""

    def __init__(self, path: Place, cause: str, fix: str) -> None:
        place = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in path)
        super().__init__(f"{place.lstrip('.')}: {cause}" if path else cause, fix)
        self.path = path


class WrittenLink(NamedTuple):
    """`parts` is one vertex, two vertices, or two vertices and their ports."""

    parts: list[str]
    attributes: dict[str, Any] | None = None


def members(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        last = {key: place for place, (key, _) in enumerate(pairs)}
        key = next(key for place, (key, _) in enumerate(pairs) if last[key] != place)
        raise InputError(f"the key {quoted(key)} is repeated", "keep one")
    return members


def link_of(item: Any, path: Place) -> WrittenLink:
    item = unwrapped(item)
    if isinstance(item, dict):
        fields = {_field(key): value for key, value in item.items() if way_of(key) is None}
        fields |= {role: item[key] for key, role in _PLAIN_ENDS.items() if key in item}
        if SOURCE not in fields:  # tx and rx are the ends, if nothing else is
            fields, item = {_field(key): value for key, value in item.items()}, _without_ways(item)
        if SOURCE in fields and TARGET in fields:
            ends = [name_of(fields[role], path) for role in (SOURCE, TARGET)]
            ports = [port_of(fields.get(role), path) for role in (SOURCE_PORT, TARGET_PORT)]
            return WrittenLink(ends + ports, item)
    elif isinstance(item, list) and item:
        if len(item) > 2 and isinstance(item[-1], dict):
            link = link_of(item[-1] | {"source": item[0], "target": item[1]}, path)
            return WrittenLink(link_of(item[:4], path).parts, item[-1]) if len(item) == 5 else link
        parts, widths = (
            split_widths(item) if all(isinstance(p, str) for p in item[2:]) else (item, {})
        )
        if len(parts) in (1, 2, 4) or (
            len(parts) == 3 and str(parts[2]).lstrip("-.")[:1].isdigit()
        ):
            ports = [port_of(port, path) for port in parts[2:] if len(parts) == 4]
            return WrittenLink([name_of(end, path) for end in parts[:2]] + ports, widths or None)
    elif (
        isinstance(item, str) and len(words := re.sub(f"{ARROW}|--| - |,", " ", item).split()) == 2
    ):
        return WrittenLink(words)
    fix = "write [u, v], [u, v, weight], [u, v, port, port] or {source: u, target: v}"
    raise DataError(path, "this is not a link", fix)


def _without_ways(item: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in item.items() if _field(key) is None}


def name_of(value: Any, path: Place) -> str:
    """A vertex: text, a list of texts as networkx writes a tuple, or a node with an id."""
    if isinstance(value, dict):
        value = next((value[key] for key in ID_KEYS if key in value), None)
    if isinstance(value, str) and value:
        return value
    if isinstance(value, list) and value and all(isinstance(part, str) for part in value):
        return f"({', '.join(value)})"
    raise DataError(path, "a vertex has no name here", "give a string or a number")


def port_of(value: Any, path: Place) -> str:
    if not isinstance(value, str | None):
        raise DataError(path, "a port is not a name", "give a string or a number")
    return value or ""


def list_of(value: Any, path: Place) -> list[Any]:
    if not isinstance(value, list | None):
        raise DataError(path, "expected a list", EXAMPLE)
    return value or []


def unwrapped(item: Any) -> Any:
    """Cytoscape keeps the fields of a node or an edge under `data`."""
    if isinstance(item, dict) and isinstance(item.get("data"), dict):
        return item["data"] | item
    return item
