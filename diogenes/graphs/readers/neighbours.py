"""Parsed data that maps each vertex to its neighbours, in any order or in cyclic order."""

from typing import Any

from diogenes.common.arrays import Rows, ints
from diogenes.graphs.graph import distinct_edges
from diogenes.graphs.linkbits import merged_bits
from diogenes.graphs.readers.listing import (
    Collector,
    Listing,
    once_per_link,
    quoted,
)
from diogenes.graphs.readers.values import (
    EXAMPLE,
    DataError,
    Place,
    link_of,
    list_of,
    name_of,
)


def _neighbours(data: dict[str, Any], path: Place) -> dict[str, list[str]]:
    rows = {}
    for vertex, row in data.items():
        here = (*path, vertex)
        if isinstance(row, dict) and all(isinstance(v, dict) for v in row.values()):
            row = list(row)
        if not isinstance(row, list | None):
            raise DataError(here, "expected a list of neighbours", f"list them, or {EXAMPLE}")
        rows[vertex] = [name_of(neighbour, here) for neighbour in row or []]
    return rows


def adjacency_map(data: dict[str, Any], path: Place, found: Collector | None = None) -> Listing:
    found = found or Collector()
    rows = _neighbours(data, path)
    for vertex in rows:
        found.vertex(vertex)
    for vertex, row in rows.items():
        given = data[vertex].values() if isinstance(data[vertex], dict) else data[vertex] or []
        for neighbour, details in zip(row, given, strict=True):
            if neighbour[0] == "(" and neighbour not in rows:
                cause = "these are not vertices" if path else "this key is not 'edges' or 'links'"
                raise DataError((*path, vertex), cause, EXAMPLE)
            found.link(vertex, neighbour, attributes=details if isinstance(details, dict) else None)
    names, arcs = list(found.index), ints(found.ends).reshape(-1, 2)
    if (bits := found.widths.bits(len(arcs))) is None:
        return Listing(names, once_per_link(arcs))
    kept, into = distinct_edges(arcs, len(names))
    return Listing(names, arcs[kept], bits=merged_bits(names, arcs, bits, kept, into))


def rotation_system(data: dict[str, Any]) -> Listing:
    """Each vertex's neighbours in cyclic order, and the edges that reverse the orientation."""
    from diogenes.graphs.surfaces import faces_of_rotation

    rows = _neighbours(data["rotation"], ("rotation",))
    number = {name: vertex for vertex, name in enumerate(rows)}
    arcs = {(u, v) for u, row in rows.items() for v in row}
    for u, row in rows.items():
        if u in row or len(set(row)) < len(row):
            raise DataError(("rotation", u), "a loop or a repeated neighbour", "remove it")
        for v in row:
            if (v, u) not in arcs:
                cause = f"{quoted(v)} does not list {quoted(u)} in return"
                raise DataError(("rotation", u), cause, "list each edge at both of its ends")
    twisted = []
    for place, item in enumerate(list_of(data.get("twisted"), ("twisted",))):
        pair = tuple(link_of(item, ("twisted", place)).parts[:2])
        if pair not in arcs:
            raise DataError(("twisted", place), "this is not an edge", "name two neighbours")
        twisted.append([number[end] for end in pair])
    rotation = Rows.of([number[v] for v in row] for row in rows.values())
    edges = [(u, v) for u, row in enumerate(rotation) for v in row if u < v]
    faces = faces_of_rotation(len(rows), rotation, ints(twisted).reshape(-1, 2)) if edges else None
    return Listing(list(rows), edges, faces=faces)
