"""`embedding.json`: writing it, and reading one that anybody may have written."""

import json
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from diogenes.book.check import check_embedding
from diogenes.book.embedding import Embedding
from diogenes.book.ends import KINDS, Kind, Routes
from diogenes.common.arrays import Ints, ints
from diogenes.common.errors import CheckError, InputError, suggest
from diogenes.common.limits import MAX_VERTICES, check_graph_size
from diogenes.common.stored import json_lines, read_stored
from diogenes.graphs.graph import Graph, Ports

FORMAT, VERSION = "diogenes-embedding", 2
_VERSION_OF_STACKS = 1  # which earlier releases can read too
BOOK_COSTS = ("pages", "width", "types", "span")
SWITCH_COSTS = ("roles", "area", "wires")


def embedding_json(embedding: Embedding) -> str:
    graph, costs, bounds = embedding.graph, embedding.costs, embedding.lower_bounds
    members: dict[str, Any] = {
        "format": FORMAT,
        "version": VERSION if set(embedding.kinds) - {"stack"} else _VERSION_OF_STACKS,
        "method": embedding.method,
        "objective": embedding.objective,
        "pages": costs.pages,
        "page_widths": costs.page_widths,
        "width": costs.width,
        "cutwidth": costs.cutwidth,
        "types": costs.types,
        "span": costs.span,
        "lower_bounds": {cost: int(bounds[cost]) for cost in BOOK_COSTS if cost in bounds},
        "optimal": {cost: bool(proved) for cost, proved in embedding.optimal.items()},
    }
    if switch_costs := [cost for cost in bounds if cost in SWITCH_COSTS]:
        members |= {cost: getattr(costs, cost) for cost in switch_costs}
        members["switch_lower_bounds"] = {cost: int(bounds[cost]) for cost in switch_costs}
    if "bundles" in embedding.details:
        members |= {cost: getattr(costs, cost) for cost in SWITCH_COSTS}
    members |= {key: value for key, value in embedding.details.items() if key != "spine"}
    if embedding.kinds or "kind" in embedding.details:
        members["kinds"] = embedding.page_kinds
    if routes := embedding.routes:
        members["routes"] = {
            "slots": routes.slot.tolist(),
            "shifts": routes.shifts.T.tolist(),
            "ports": routes.ports.tolist(),
        }
    if graph.bits is not None:
        members["bits"] = graph.bits.tolist()
    if graph.host is not None:
        members["host"] = graph.names[graph.host]
    if graph.ports:
        members["ports"] = np.array([*graph.ports.names, None], object)[graph.ports.ends].tolist()
        if graph.simple()[0].m < graph.m:  # Parallel links take slots in the order of their ports.
            members["port_order"] = graph.ports.names

    # Joining encoded names is several times faster than encoding a list for each edge.
    names = np.array(list(map(json.encoder.encode_basestring_ascii, graph.names)), object)
    endings = np.array([f", {page}], [" for page in range(costs.pages)], object)
    pieces = np.full((graph.m, 4), ", ", object)
    pieces[:, 0], pieces[:, 2] = names[graph.edges].T
    pieces[:, 3] = endings[embedding.page]
    edges = "[[" + "".join(pieces.ravel().tolist()).removesuffix(", [") + "]" if graph.m else "[]"
    spine = "[" + ", ".join(names[embedding.spine].tolist()) + "]"
    return json_lines(members, {"spine": spine, "edges": edges})


def read_embedding(path: Path) -> Embedding:
    """The checked embedding in a file. Its costs are measured afresh and its bounds ignored."""
    return embedding_in(read_document(path), path)


def read_document(path: Path) -> dict[str, Any]:
    return read_stored(path, FORMAT, VERSION)


def embedding_in(document: dict[str, Any], path: Path) -> Embedding:
    spine, edges = document.get("spine"), document.get("edges")
    if not (isinstance(spine, list) and spine and isinstance(edges, list)):
        fix = 'write {"spine": ["a", "b"], "edges": [["a", "b", 0]]}'
        raise InputError("`spine` or `edges` is missing", fix, path)
    check_graph_size(len(spine), len(edges), path)
    if not all(type(name) in (str, int) for name in spine):
        raise InputError("the spine holds something other than names", "list strings", path)
    number = {str(name): vertex for vertex, name in enumerate(spine)}
    if len(number) < len(spine):
        raise InputError("a vertex is on the spine twice", "list each vertex once", path)
    rows = np.array([_edge(edge, number, path) for edge in edges], np.int64).reshape(-1, 3)
    host = document.get("host")
    if host is not None and str(host) not in number:
        raise InputError(f"the host {host!r} is not on the spine", "put it first there", path)
    graph = Graph(
        tuple(number),
        np.ascontiguousarray(rows[:, :2]),
        _ports(document.get("ports"), document.get("port_order"), len(edges), path),
        None if host is None else number[str(host)],
        bits=_table(document, "bits", (len(edges), 2), path) if "bits" in document else None,
    )
    kinds = _kinds(document.get("kinds"), int(rows[:, 2].max(initial=-1)) + 1, path)
    routes = _routes(document.get("routes"), graph, len(kinds), path) if "free" in kinds else None
    return _checked(Embedding.of(graph, range(graph.n), rows[:, 2], "given", kinds, routes), path)


def adopt_embedding(path: Path, graph: Graph) -> Embedding:
    """The spine and pages in a file, applied to `graph` with its own ports and host."""
    given = read_embedding(path)
    fix = "give an embedding of the config's graph"
    if odd := set(given.graph.names) ^ set(graph.names):
        raise InputError(f"only one of embedding and graph has the vertex {min(odd)!r}", fix, path)
    spine = np.array([graph.vertex(name) for name in given.graph.names])
    between: dict[frozenset[int], list[int]] = defaultdict(list)
    for edge, pair in enumerate(spine[given.graph.edges].tolist()):
        between[frozenset(pair)].append(edge)
    chosen = []
    for u, v in graph.edges.tolist():
        if not between[frozenset((u, v))]:
            raise InputError(f"the edge {graph.names[u]}-{graph.names[v]} is missing", fix, path)
        chosen.append(between[frozenset((u, v))].pop(0))
    if given.graph.m > graph.m:
        raise InputError("the embedding has edges that the graph lacks", fix, path)
    if routes := given.routes:
        same_way = spine[given.graph.edges[chosen, :1]] == graph.edges[:, :1]
        ports = np.where(same_way, routes.ports[chosen], routes.ports[chosen, ::-1])
        routes = Routes(routes.slot[chosen], routes.shifts, ports)
    adopted = Embedding.of(graph, spine, given.page[chosen], "given", given.kinds, routes)
    return _checked(adopted, path)


def _kinds(kinds: Any, pages: int, path: Path) -> list[Kind]:
    if kinds is None:
        return []
    if not (isinstance(kinds, list) and len(kinds) >= pages and all(k in KINDS for k in kinds)):
        fix = f"give one of {', '.join(KINDS)} for each page"
        raise InputError("`kinds` does not match the pages", fix, path)
    return kinds


def _routes(routes: Any, graph: Graph, pages: int, path: Path) -> Routes:
    if not isinstance(routes, dict):
        fix = "use stacks or queues, or the embedding.json that `diogenes run` wrote"
        raise InputError("there are free pages but no `routes`", fix, path)
    return Routes(
        slot=_table(routes, "slots", (graph.m,), path),
        shifts=_table(routes, "shifts", (pages, graph.n), path).T,
        ports=_table(routes, "ports", (graph.m, 2), path),
    )


def _table(members: dict[str, Any], key: str, shape: tuple[int, ...], path: Path) -> Ints:
    try:
        table = np.array(members.get(key)).reshape(shape)
    except ValueError:
        table = np.array(None)
    if table.size and (table.dtype.kind != "i" or np.abs(table).max() > MAX_VERTICES):
        fix = f"give {' lists of '.join(map(str, shape))} small whole numbers"
        raise InputError(f"`{key}` does not match the edges and the spine", fix, path)
    return ints(table)


def _edge(edge: Any, number: dict[str, int], path: Path) -> tuple[int, int, int]:
    match edge:
        case [u, v, int(page)] if 0 <= page < 1 << 62 and str(u) != str(v):
            if unknown := [str(end) for end in (u, v) if str(end) not in number]:
                cause = f"an edge ends at {unknown[0]!r}, which is not on the spine"
                raise InputError(cause, suggest(unknown[0], number), path)
            return number[str(u)], number[str(v)], page
    fix = "write [u, v, page] with two different vertices of the spine and a page from 0"
    raise InputError(f"the edge {json.dumps(edge)[:80]} is not valid", fix, path)


def _ports(pairs: Any, order: Any, edges: int, path: Path) -> Ports | None:
    def is_pair(pair: Any) -> bool:
        return isinstance(pair, list) and [isinstance(n, str | None) for n in pair] == [True] * 2

    if pairs is None:
        return None
    if not (isinstance(pairs, list) and len(pairs) == edges and all(map(is_pair, pairs))):
        raise InputError("`ports` does not match `edges`", "give two names for each edge", path)
    named = [name for name in order if isinstance(name, str)] if isinstance(order, list) else []
    ports = Ports.of([*([name, None] for name in named), *pairs])
    return Ports(ports.names, ports.ends[len(named) :])


def _checked(embedding: Embedding, path: Path) -> Embedding:
    try:
        check_embedding(embedding)
    except CheckError as error:
        raise InputError(str(error), "change the spine or the pages", path) from None
    return embedding
