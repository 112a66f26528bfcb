"""The commands on graphs and embeddings."""

import csv
import gc
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Context, Option

from diogenes import api
from diogenes.book.options import DEFAULT_EFFORT, DEFAULT_OBJECTIVE
from diogenes.cli import parameters as p
from diogenes.cli.terminal import show, show_json
from diogenes.common.outputs import write_file, write_folder
from diogenes.report import summary
from diogenes.report.embeddings import (
    embedding_summary,
    front_summary,
    rotations_summary,
    spine_summary,
)

if TYPE_CHECKING:
    from diogenes.book.embedding import Embedding

_READING = ("format", "parallel_links", "named_ports", "host")
_SEARCH = (
    *("method", "max_pages", "max_width", "max_span", "kind", "bundles", "stacks", "queues"),
    *("effort", "time_limit", "seed"),
)
_CONSTRAINTS = ("before", "next_to", "on_page")


def embed(
    context: Context,
    graph: p.GraphText,
    method: p.Method = "auto",
    objective: Annotated[
        str, Option(help="Any order of pages, width, types, area, span.")
    ] = ",".join(DEFAULT_OBJECTIVE),
    max_pages: p.MaxPages = None,
    max_width: p.MaxWidth = None,
    max_span: p.MaxSpan = None,
    kind: p.BookKind = None,
    bundles: p.Bundles = "pages",
    stacks: p.Stacks = None,
    queues: p.Queues = None,
    before: p.Before = None,
    next_to: p.NextTo = None,
    on_page: p.OnPage = None,
    first: Annotated[bool, Option("--first", help="Stop once inside the limits.")] = False,
    effort: p.Effort = DEFAULT_EFFORT,
    time_limit: p.TimeLimit = None,
    seed: p.Seed = 0,
    spine: Annotated[str | None, Option(metavar="A,B,...", help="Fix the spine order.")] = None,
    first_vertex: Annotated[str | None, Option(metavar="VERTEX", help="Start there.")] = None,
    format: p.Format = None,
    parallel_links: p.ParallelLinks = False,
    named_ports: p.NamedPorts = False,
    host: p.Host = None,
    out: Annotated[
        Path | None, Option("--out", "-o", metavar="FILE", help="Save the embedding as JSON.")
    ] = None,
    svg: Annotated[Path | None, Option(metavar="FILE", help="Save the arc diagram.")] = None,
    as_json: p.Json = False,
) -> None:
    """Find a book embedding of a graph."""
    from diogenes.book.document import embedding_json

    found = api.embed(
        **_search_arguments(context.params),
        objective=objective,
        first=first,
        spine=spine and _rows([spine])[0],
        first_vertex=first_vertex,
    )
    found = _naming_kind(found, kind)
    if as_json:
        show(embedding_json(found))
    else:
        show(embedding_summary(found), spine_summary(found))
    if out:
        api.save_embedding(found, out)
    if svg:
        from diogenes.common.resources import Templates
        from diogenes.report.arcs import arc_diagram

        write_file(svg, arc_diagram(found, Templates()))
    gc.freeze()  # spares the exit a last walk over the graph and the compiler's objects


def explore(
    context: Context,
    graph: p.GraphText,
    method: p.Method = "auto",
    max_pages: p.MaxPages = None,
    max_width: p.MaxWidth = None,
    max_span: p.MaxSpan = None,
    kind: p.BookKind = None,
    bundles: p.Bundles = "pages",
    stacks: p.Stacks = None,
    queues: p.Queues = None,
    before: p.Before = None,
    next_to: p.NextTo = None,
    on_page: p.OnPage = None,
    effort: p.Effort = DEFAULT_EFFORT,
    time_limit: p.TimeLimit = None,
    seed: p.Seed = 0,
    format: p.Format = None,
    parallel_links: p.ParallelLinks = False,
    named_ports: p.NamedPorts = False,
    host: p.Host = None,
    plot: Annotated[Path | None, Option(metavar="FILE", help="Save a plot as SVG.")] = None,
    as_json: p.Json = False,
) -> None:
    """Find the Pareto front of pages, width and types."""
    from diogenes.book.document import embedding_json

    front = api.explore(**_search_arguments(context.params))
    front = [_naming_kind(row, kind) for row in front]
    if as_json:
        show('{"front": [' + ",".join(map(embedding_json, front)) + "]}")
    else:
        show(front_summary(front))
    if plot:
        from diogenes.report.charts import front_chart

        write_file(plot, front_chart(front))


def _search_arguments(given: Mapping[str, Any]) -> dict[str, Any]:
    """For the API, from the options that `embed` and `explore` share."""
    return {
        "graph": api.load_graph(given["graph"], **{name: given[name] for name in _READING}),
        **{name: given[name] for name in _SEARCH},
        **{name: _rows(given[name]) for name in _CONSTRAINTS},
    }


def _naming_kind(embedding: "Embedding", kind: str | None) -> "Embedding":
    """With `--kind`, the file lists the kinds of its pages even if they are the default."""
    if kind != "stack":
        return embedding
    return replace(embedding, details={"kind": kind, **embedding.details})


def _rows(texts: list[str] | None) -> list[list[str]]:
    """Each text as a row of CSV, so that a name with a comma can be quoted."""
    return [next(csv.reader([text], skipinitialspace=True), []) for text in texts or ()]


def rotations(
    embedding: Annotated[Path, Argument(metavar="EMBEDDING.json")], as_json: p.Json = False
) -> None:
    """Count the vertex types of each rotation of an embedding."""
    counts = api.rotations(embedding)
    if as_json:
        show_json({"types": counts, "best": counts.index(min(counts))})
    else:
        show(rotations_summary(counts))


def partition(
    graph: p.GraphText,
    method: Annotated[str, Option(help="step, pfep, pqep or best.")] = "best",
    max_degree: Annotated[
        int | None, Option(metavar="D", help="The most wires at a vertex on one layer.")
    ] = None,
    seed: p.Seed = 0,
    format: p.Format = None,
    out: Annotated[
        Path | None, Option("--out", "-o", metavar="DIR", help="Save JSON, CSV and drawings.")
    ] = None,
    as_json: p.Json = False,
) -> None:
    """Split a graph's edges into the fewest planar layers."""
    layers = api.planar_partition(api.load_graph(graph, format=format), method, max_degree, seed)
    written = ""
    if out:
        from diogenes.common.resources import Templates
        from diogenes.report.layers import partition_files

        write_folder(out, files := partition_files(layers, Templates()), owner="partition")
        written = summary.files_summary(out, files)
    if as_json:
        show_json(layers.to_json())
    else:
        show(summary.partition_summary(layers), written)


def families() -> None:
    """List the graph families."""
    from diogenes.graphs.families import FAMILIES

    rows = [(family.usage, family.example, family.summary) for family in FAMILIES.values()]
    show(summary.table([("family", "example", ""), *rows]))
