"""The CSV tables of a fabric."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from diogenes.book.embedding import Embedding
from diogenes.common.outputs import Files
from diogenes.fabric.bundle import SIDES
from diogenes.fabric.model import HOST, End, Fabric, Link, Program

Row = dict[str, Any]
_LINK_COLUMNS = (
    *("source", "target", "source_port", "target_port", "page", "west", "east", "span", "graph"),
    *("eastward_bits", "westward_bits"),
)
_FORMULA = re.compile(r"\s*[=+\-@]|['\t\r]")
_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")


def csv_text(rows: Iterable[Mapping[str, Any]], columns: Sequence[str] = ()) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    listed = list(rows)
    columns = columns or list(dict.fromkeys(key for row in listed for key in row))
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_as_text, columns))
    writer.writerows([_as_text(row.get(column)) for column in columns] for row in listed)
    return text.getvalue()


def _as_text(value: Any) -> Any:
    risky = isinstance(value, str) and _FORMULA.match(value) and not _NUMBER.fullmatch(value)
    return f"'{value}" if risky else value


def table_files(
    fabric: Fabric, embeddings: Mapping[str, Embedding], yield_curve: Sequence[Mapping[str, float]]
) -> Files:
    stacks, links = [], []
    for program in fabric.programs:
        stacks += _stack_rows(fabric, program, embeddings[program.name])
        links += _link_rows(fabric, program, embeddings[program.name])
    return {
        "tables/types.csv": csv_text(role_rows(fabric)),
        "tables/stacks.csv": csv_text(stacks),
        "tables/links.csv": csv_text(links, _LINK_COLUMNS),
        "tables/yield.csv": csv_text(yield_curve),
    }


def role_rows(fabric: Fabric) -> list[Row]:
    """One row for each control code but bypass."""
    uses = Counter(code for program in fabric.programs for code in program.codes)
    rows = []
    for code, role in enumerate(fabric.roles, start=1):
        row: Row = {"code": code, "bits": f"{code:0{fabric.control_bits}b}"}
        row |= {"type": fabric.role_types[code - 1], "vertices": uses[code]}
        for page, action in enumerate(role.actions):
            taps = {"pop": action.taps_on("west"), "push": action.taps_on("east")}
            row |= {f"pops_{page}": len(taps["pop"]), f"pushes_{page}": len(taps["push"])}
            for verb, listed in taps.items():
                row[f"{verb}_ports_{page}"] = " ".join(fabric.port_name(tap.port) for tap in listed)
        # After the columns of every bundle above, whose places scripts may rely on.
        for page, action in enumerate(role.actions):
            row[f"shift_{page}"] = action.shift
            for verb, side in zip(("pop", "push"), SIDES, strict=True):
                row[f"{verb}_slots_{page}"] = " ".join(str(t.slot) for t in action.taps_on(side))
        rows.append(row)
    return rows


def _stack_rows(fabric: Fabric, program: Program, embedding: Embedding) -> list[Row]:
    """`slots_k` counts the slots of bundle k that are in use east of the position."""
    graph, ends, pages = embedding.graph, embedding.costs.ends, len(fabric.bundles)
    counts = np.zeros((graph.n, pages, 3), np.int64)
    np.add.at(counts, (ends.position, ends.page, ends.side), 1)
    counts[:, :, 2] = np.cumsum(counts[:, :, 1] - counts[:, :, 0], axis=0)
    columns = [f"{what}_{page}" for page in range(pages) for what in ("pops", "pushes", "slots")]
    host = [None] * (graph.host is not None)
    return [
        {"position": position, "vertex": graph.names[vertex], "index": index, "code": code}
        | dict(zip(columns, counts[position].ravel().tolist(), strict=True))
        | {"graph": program.name}
        for position, (vertex, index, code) in enumerate(
            zip(embedding.spine, [*host, *program.indices], [*host, *program.codes], strict=True)
        )
    ]


def _link_rows(fabric: Fabric, program: Program, embedding: Embedding) -> list[Row]:
    names = [embedding.graph.names[vertex] for vertex in embedding.spine.tolist()]
    first = len(names) - len(program.vertices)
    page_at = [
        {(tap.side, tap.port): page for page, a in enumerate(role.actions) for tap in a.taps}
        for role in fabric.roles
    ]

    def page_of(link: Link) -> int:
        """Ask the end that receives: one that only sends may feed several bundles."""
        if link.bits.eastward or link.west.position == HOST:
            return page_at[program.codes[link.east.position] - 1]["west", link.east.port]
        return page_at[program.codes[link.west.position] - 1]["east", link.west.port]

    def port_name(end: End) -> str:
        return str(end.port) if end.position == HOST else fabric.port_name(end.port)

    return [
        {
            "source": names[link.west.position + first],
            "target": names[link.east.position + first],
            "source_port": port_name(link.west),
            "target_port": port_name(link.east),
            "page": page_of(link),
            "west": link.west.position + first,
            "east": link.east.position + first,
            "span": link.span,
            "graph": program.name,
            "eastward_bits": link.bits.eastward,
            "westward_bits": link.bits.westward,
        }
        for link in sorted((*program.host_links, *program.links))
    ]
