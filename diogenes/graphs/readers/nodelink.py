"""The graph in parsed data: nodes and links, a list of pairs, a matrix or a map of neighbours."""

from typing import Any

from diogenes.common.errors import InputError
from diogenes.common.limits import check_graph_size
from diogenes.graphs.graph import Ports
from diogenes.graphs.readers.arrows import is_symmetric
from diogenes.graphs.readers.cells import names_both_ends
from diogenes.graphs.readers.listing import (
    Collector,
    Listing,
    numbered_names,
    quoted,
)
from diogenes.graphs.readers.matrix import matrix_listing, rows_are_matrix
from diogenes.graphs.readers.neighbours import adjacency_map, rotation_system
from diogenes.graphs.readers.values import (
    EXAMPLE,
    ID_KEYS,
    DataError,
    Place,
    WrittenLink,
    link_of,
    list_of,
    name_of,
    port_of,
    unwrapped,
)

_NODE_KEYS = ("nodes", "vertices", "spine")
_EDGE_KEYS = ("links", "edges", "connections")
_OTHER_EDGE_KEYS = ("coupling_map", "edge_list", "edgelist", "arcs", "edge_index")
_MATRIX_KEYS = ("matrix", "adjacency_matrix", "adjacency", "adj")
_COUNT_KEYS = ("n_qubits", "num_qubits", "num_nodes", "num_vertices", "n")


def data_listing(data: Any) -> Listing:
    if isinstance(data, list):
        return _bare_list(data)
    if not isinstance(data, dict):
        raise InputError("this is not a graph", EXAMPLE)
    path: Place = ()
    for wrapper in ("graph", "elements"):  # the JSON Graph Format and Cytoscape
        inner = data.get(wrapper)
        if isinstance(inner, dict) and _has_lists(inner) and not _has_lists(data):
            data, path = inner, (wrapper,)
    if isinstance(data.get("rotation"), dict):
        return rotation_system(data)
    if isinstance(data.get("adjacency"), dict):
        return adjacency_map(data["adjacency"], ("adjacency",))
    for key in _OTHER_EDGE_KEYS:
        if isinstance(data.get(key), list) and not _key(data, _EDGE_KEYS, path):
            data = data | {"edges": _pairs(data[key], key == "edge_index")}
    if _has_lists(data):
        return _node_link(data, path)
    for key in _MATRIX_KEYS:
        if isinstance(rows := data.get(key), list) and rows and isinstance(rows[0], list):
            return _bare_list(rows)
    if records := _records(data):
        return _bare_list(records)
    return adjacency_map(data, path)


def _has_lists(data: dict[str, Any]) -> bool:
    return any(key.lower() in _NODE_KEYS + _EDGE_KEYS for key in data)


def _key(data: dict[str, Any], choices: tuple[str, ...], path: Place) -> str | None:
    """The key, in any letter case, that is the first of `choices` to hold anything."""
    keys = [key for choice in choices for key in data if key.lower() == choice]
    filled = [key for key in keys if isinstance(data[key], list | dict) and data[key]]
    if choices == _EDGE_KEYS and len(filled) > 1:
        raise DataError(path, f"both {filled[0]!r} and {filled[1]!r} list edges", "keep one")
    return next(iter(filled + keys), None)


def _bare_list(items: list[Any]) -> Listing:
    if all(isinstance(row, list) and len(row) == len(items) for row in items):
        rows = [(1, [name_of(cell, (i,)) for cell in row]) for i, row in enumerate(items)]
        if len(rows) > 2 and rows_are_matrix(rows):
            return matrix_listing(rows)
    if _is_neighbour_lists(items):
        return adjacency_map({str(vertex): row for vertex, row in enumerate(items)}, ())
    if (
        items
        and isinstance(items[0], list)
        and items[0][:2] in (["source", "target"], ["from", "to"])
    ):
        items = [dict(zip(map(str, items[0]), list_of(row, ()), strict=False)) for row in items[1:]]
    found = Collector()
    for place, item in enumerate(_pairs(items)):
        _add_link(found, link_of(item, (place,)))
    return found.listing()


def _is_neighbour_lists(items: list[Any]) -> bool:
    """Whether item i lists the neighbours of vertex i, all of which list i in return."""
    if len(items) < 3 or not all(isinstance(row, list) for row in items) or "0" in items[0]:
        return False
    return is_symmetric({str(vertex): set(map(str, row)) for vertex, row in enumerate(items)})


def _node_link(data: dict[str, Any], path: Place) -> Listing:
    found = Collector()
    node_key, edge_key = _key(data, _NODE_KEYS, path), _key(data, _EDGE_KEYS, path)
    has_ids = _add_nodes(found, data[node_key], (*path, node_key)) if node_key else True
    names = list(found.index)
    if edge_key is None:
        return _without_edge_list(data, names)
    path, items = (*path, edge_key), data[edge_key] or []
    if isinstance(items, dict):
        items = _records(items) or items
    if isinstance(items, dict):
        return adjacency_map(items, path, found)
    links = [link_of(item, (*path, place)) for place, item in enumerate(list_of(items, path))]
    ends = {end for link in links for end in link.parts[:2]}
    unknown = ends - found.index.keys() if names else set()
    if unknown or not has_ids:
        by_index = {str(place): name for place, name in enumerate(names)}
        if ends <= by_index.keys():
            if unknown != ends and any(by_index[end] != end for end in ends):
                found.notes.append("the ends of the links are taken as places in the node list")
            for link in links:
                link.parts[:2] = [by_index[end] for end in link.parts[:2]]
        elif unknown:
            place, end = next(
                (i, e) for i, x in enumerate(links) for e in x.parts[:2] if e in unknown
            )
            cause = f"{quoted(end)} is not among the {node_key}"
            raise DataError((*path, place), cause, "add it there, or correct the name")
    for link in links:
        _add_link(found, link)
    if not node_key:
        _add_counted(found, data)
    listing = found.listing()
    if node_key == "spine" and data.get("ports"):
        pairs = [list_of(pair, ("ports",)) for pair in list_of(data["ports"], ("ports",))]
        if list(map(len, pairs)) != [2] * len(links):
            raise DataError(("ports",), "they do not match the edges", "give a pair for each edge")
        listing.ports = Ports.of([port_of(port, ("ports",)) for port in pair] for pair in pairs)
    return listing


def _without_edge_list(data: dict[str, Any], names: list[str]) -> Listing:
    """networkx's adjacency data, or vertices alone."""
    if isinstance(rows := data.get("adjacency"), list) and len(rows) == len(names):
        return adjacency_map(dict(zip(names, rows, strict=True)), ("adjacency",))
    lists = [key for key, value in data.items() if isinstance(value, list | dict) and value]
    if others := [key for key in lists if key.lower() not in (*_NODE_KEYS, "graph")]:
        cause = f"there is no list of 'edges' or 'links', only {quoted(others[0])}"
        raise DataError((), cause, EXAMPLE)
    return Listing(names, [], notes=["there is no list of 'edges' or 'links'"])


def _add_nodes(found: Collector, nodes: Any, path: Place) -> bool:
    """Declare the vertices, and tell whether they have ids, as opposed to labels or nothing."""
    items = list(nodes) if isinstance(nodes, dict) else list_of(nodes, path)
    check_graph_size(len(items), 0)
    items = [unwrapped(item) for item in items]
    records = [item for item in items if isinstance(item, dict)]
    key = next((key for key in ID_KEYS if all(key in record for record in records)), None)
    if key is None and any("id" in record for record in records):
        raise DataError(path, "only some nodes have an id", "give each node its own id")
    names = [
        name_of(item.get(key, str(place)) if isinstance(item, dict) else item, (*path, place))
        for place, item in enumerate(items)
    ]
    has_ids = key in ("id", "key")
    if not has_ids and len(set(names)) < len(names):
        names = list(map(str, range(len(names))))
    for place, name in enumerate(names):
        if found.vertex(name) != place:
            raise DataError((*path, place), f"{quoted(name)} is repeated", "list each node once")
    return has_ids


def _add_link(found: Collector, link: WrittenLink) -> None:
    if len(link.parts) == 1:
        found.vertex(link.parts[0])
    else:
        found.link(*link.parts, attributes=link.attributes)


def _add_counted(found: Collector, data: dict[str, Any]) -> None:
    """Add the vertices without links that a count such as `n_qubits` implies."""
    count = next((data[key] for key in _COUNT_KEYS if key in data), None)
    if isinstance(count, str) and count.isdecimal() and len(count) < 10:
        names = numbered_names(int(count), int("0" not in found.index and count in found.index))
        for name in names if found.index.keys() <= set(names) else ():
            found.vertex(name)


def _records(columns: dict[str, Any]) -> list[Any] | None:
    """The rows of a table that is kept by columns, as pandas writes one."""
    lists = [list(c.values()) if isinstance(c, dict) else c for c in columns.values()]
    if not names_both_ends(list(columns)) or not all(isinstance(cells, list) for cells in lists):
        return None
    if len(set(map(len, lists))) > 1 or any(cell in list(columns) for c in lists for cell in c):
        return None
    return [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]


def _pairs(items: list[Any], is_edge_index: bool = False) -> list[Any]:
    """The items, or the columns of two long rows: all sources, and all targets."""
    if len(items) == 2 and all(isinstance(row, list) for row in items):
        is_long = len(items[0]) > 5 or (len(items[0]) > 3 and str(items[0][-1]).isdecimal())
        if len(items[0]) == len(items[1]) and (is_edge_index or is_long):
            return [list(pair) for pair in zip(*items, strict=True)]
    return items
