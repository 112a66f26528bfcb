"""Checks of the CSV tables. Rows may come in any order, and a user may add columns."""

import json
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from diogenes.book.embedding import Embedding
from diogenes.common.errors import CheckError
from diogenes.common.text import read_text
from diogenes.fabric.model import Fabric, Program
from diogenes.verification.documents import Documents
from diogenes.verification.spreadsheets import read_rows, read_table, require_columns

_Row = Mapping[str, Any]
_NOT_IN_VERSION_1 = ("shift_", "pop_slots_", "push_slots_", "eastward_bits", "westward_bits")
_GATE_OF_YOSYS_CELL = {"and": "and2", "or": "or2", "mux": "mux2", "dff_pn0": "dff"}


def check_tables(documents: Documents) -> str:
    fabric, tables = documents.fabric, documents.folder / "tables"
    graphs = [(program, documents.embeddings[program.name]) for program in fabric.programs]
    optional = _NOT_IN_VERSION_1 if documents.is_version_1 else ()
    for name, rows in (
        ("types.csv", _roles(fabric)),
        ("stacks.csv", (row for pair in graphs for row in _positions(fabric, *pair))),
        ("links.csv", (row for pair in graphs for row in _links(fabric, *pair))),
    ):
        _compare(tables / name, rows, optional)
    _check_curve(tables / "yield.csv", documents.stated)
    return "the tables list exactly the roles, vertices, links and yields of the design"


def check_cell_counts(folder: Path, fabric: Fabric) -> None:
    """`netlist/cells.csv` against the JSON netlist, which has been proved."""
    modules = json.loads(read_text(folder / "netlist" / f"{fabric.name}_fabric.json"))["modules"]

    def gates(module: str) -> Iterator[str]:
        for cell in modules[module]["cells"].values():
            kind = cell["type"].strip("$_").lower()
            inner = cell["type"] in modules
            yield from gates(cell["type"]) if inner else [_GATE_OF_YOSYS_CELL.get(kind, kind)]

    counts = Counter(gates(f"{fabric.name}_switch"))
    rows = [{"cell": g, "per_site": n, "total": n * fabric.sites} for g, n in counts.items()]
    _compare(folder / "netlist" / "cells.csv", rows)


def _compare(path: Path, rows: Iterable[_Row], optional: tuple[str, ...] = ()) -> None:
    wanted, (headings, found) = list(rows), read_rows(path)
    columns = [
        column
        for column in (wanted[0] if wanted else headings)
        if column in headings or not column.startswith(optional)
    ]
    require_columns(path, headings, columns or ["source"])

    def cells(row: _Row) -> tuple[str, ...]:
        texts = ("" if row.get(column) is None else str(row[column]) for column in columns)
        # A spreadsheet drops the leading zeros of a code's bits.
        return tuple(
            t.lstrip("0") if c == "bits" else t for c, t in zip(columns, texts, strict=True)
        )

    missing, extra = Counter(map(cells, wanted)), Counter(map(cells, found))
    for difference, fault in ((missing - extra, "lacks the"), (extra - missing, "has a false")):
        for row in difference:
            raise CheckError(f"{path.name} {fault} row {','.join(row)}")


def _roles(fabric: Fabric) -> Iterator[_Row]:
    uses = Counter(code for program in fabric.programs for code in program.codes)
    for code, (role, kind) in enumerate(zip(fabric.roles, fabric.role_types, strict=True), start=1):
        row: dict[str, Any] = {"code": code, "bits": f"{code:b}", "type": kind}
        row["vertices"] = uses[code]
        for page, action in enumerate(role.actions):
            row[f"shift_{page}"] = action.shift
            for side, count, verb in (("west", "pops", "pop"), ("east", "pushes", "push")):
                taps = [tap for tap in action.taps if tap.side == side]
                row[f"{count}_{page}"] = len(taps)
                row[f"{verb}_ports_{page}"] = " ".join(fabric.port_name(tap.port) for tap in taps)
                row[f"{verb}_slots_{page}"] = " ".join(str(tap.slot) for tap in taps)
        yield row


def _arcs(embedding: Embedding) -> Iterator[tuple[int, int, int]]:
    """The west end, east end and page of each edge."""
    places = embedding.position[embedding.graph.edges].tolist()
    for ends, page in zip(places, embedding.page.tolist(), strict=True):
        yield min(ends), max(ends), page


def _positions(fabric: Fabric, program: Program, embedding: Embedding) -> Iterator[_Row]:
    pushes = Counter((west, page) for west, _, page in _arcs(embedding))
    pops = Counter((east, page) for _, east, page in _arcs(embedding))
    held, first = [0] * len(fabric.bundles), embedding.graph.n - len(program.vertices)
    for position, vertex in enumerate(embedding.spine.tolist()):
        row: dict[str, Any] = {"position": position, "vertex": embedding.graph.names[vertex]}
        for key, values in (("index", program.indices), ("code", program.codes)):
            row[key] = values[position - first] if position >= first else None
        for page in range(len(held)):
            held[page] += pushes[position, page] - pops[position, page]
            row[f"pops_{page}"], row[f"pushes_{page}"] = (
                pops[position, page],
                pushes[position, page],
            )
            row[f"slots_{page}"] = held[page]
        yield row | {"graph": program.name}


def _links(fabric: Fabric, program: Program, embedding: Embedding) -> Iterator[_Row]:
    names = [embedding.graph.names[vertex] for vertex in embedding.spine.tolist()]
    first, unlisted = len(names) - len(program.vertices), Counter(_arcs(embedding))
    for (west, west_port), (east, east_port), bits in (*program.host_links, *program.links):
        # A port may send on several bundles, but it receives from one.
        arriving = bits.eastward or west < 0
        position, side, port = (east, "west", east_port) if arriving else (west, "east", west_port)
        actions = fabric.roles[program.codes[position] - 1].actions
        page = max(
            k for k, a in enumerate(actions) for t in a.taps if (t.side, t.port) == (side, port)
        )
        unlisted[west + first, east + first, page] -= 1
        yield {
            "source": names[west + first],
            "target": names[east + first],
            "source_port": fabric.port_name(west_port) if west >= 0 else west_port,
            "target_port": fabric.port_name(east_port),
            "page": page,
            "west": west + first,
            "east": east + first,
            "span": east - west,
            "graph": program.name,
            "eastward_bits": bits.eastward,
            "westward_bits": bits.westward,
        }
    if any(unlisted.values()):
        raise CheckError(f"the pages of {program.name!r} are not the bundles that its links use")


def _check_curve(path: Path, stated: Mapping[str, Any]) -> None:
    columns = ("spares", "yield", "good_dies_per_cm2")
    try:
        found = sorted(
            [float(c.replace(",", ".")) for c in row] for row in read_table(path, columns)
        )
        wanted = [[float(point[key]) for key in columns] for point in stated["yield"]["curve"]]
    except (KeyError, TypeError, ValueError):
        raise CheckError("yield.csv, or the curve in fabric.json, is damaged") from None
    if len(found) != len(wanted) or not all(
        math.isclose(a, b, rel_tol=1e-4)
        for one, other in zip(found, wanted, strict=True)
        for a, b in zip(one, other, strict=True)
    ):
        raise CheckError("yield.csv is not the curve in fabric.json")
