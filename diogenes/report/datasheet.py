"""report.html: one file that works offline."""

from base64 import b64encode
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from diogenes.book.embedding import Embedding
from diogenes.common.outputs import Files
from diogenes.common.resources import Templates
from diogenes.fabric.bundle import Action
from diogenes.fabric.document import embedding_file
from diogenes.fabric.model import Fabric
from diogenes.fabric.repair import longest_link
from diogenes.graphs.grid import GraphGrid
from diogenes.partition import Partition
from diogenes.report.charts import winner_chart, yield_chart
from diogenes.report.drawing import graph_drawing
from diogenes.report.embeddings import cost_rows
from diogenes.report.style import label, page_colour, type_colour
from diogenes.report.tables import role_rows
from diogenes.report.yields import HEADINGS, comparison_rows, conditions, verdict
from diogenes.timing.figures import TimingFigures
from diogenes.yields.model import YieldModel
from diogenes.yields.rivals import Shape, outcomes, winner_map

_MOST_SITES = 20_000
_MOST_ROLE_CELLS = 20_000


def datasheet(
    fabric: Fabric,
    embeddings: Mapping[str, Embedding],
    grids: Mapping[str, GraphGrid | None],
    model: YieldModel,
    grid: Shape | None,
    partitions: Mapping[str, Partition],
    findings: Mapping[str, Mapping[str, str]],
    timing: TimingFigures | None,
    files: Files,
    templates: Templates,
) -> str:
    """`files` are the run's other outputs, which the page lists and takes its pictures from."""
    picture = files.get(f"layout/{fabric.name}.png")
    compared = outcomes(model, fabric.spares, grid)
    port_names = [label(fabric.port_name(port)) for port in range(fabric.ports)]
    graphs = [
        {
            "name": name,
            "embedding": embedding,
            "costs": cost_rows(embedding),
            "drawing": graph_drawing(embedding, grids[name], templates, fabric.types_of(name)),
            "arcs": files[embedding_file(position, name, "svg")],
            "partition": partitions.get(name),
        }
        for position, (name, embedding) in enumerate(embeddings.items())
    ]
    line = {
        "sites": fabric.sites,
        "bundles": fabric.bundles,
        "controlBits": fabric.control_bits,
        "portNames": port_names,
        "hostPorts": list(map(asdict, fabric.host_ports)),
        "pageColours": list(map(page_colour, range(len(fabric.bundles)))),
        "roles": [
            {"actions": list(map(_action, role.actions)), "colour": type_colour(number)}
            for role, number in zip(fabric.roles, fabric.role_types, strict=True)
        ],
        "graphs": [
            {
                "name": p.name,
                "vertices": p.vertices,
                "codes": p.codes,
                "hostWords": [link.west.port for link in p.host_links],
            }
            for p in fabric.programs
        ],
    }
    return templates.render(
        "report/datasheet.html.j2",
        fabric=fabric,
        graphs=graphs,
        findings=findings,
        roles=role_rows(fabric)[: _MOST_ROLE_CELLS // max(len(fabric.bundles), 1)],
        port_names=port_names,
        idle=Action(),
        line=line if fabric.sites <= _MOST_SITES else None,
        longest_link=longest_link(fabric),
        model=model,
        grid=grid,
        compared=compared,
        comparison=[HEADINGS, *comparison_rows(compared)],
        conditions=conditions(model, fabric.spares),
        verdict=verdict(compared),
        yield_chart=yield_chart(model.curve(fabric.spares), fabric.spares, compared),
        winner_chart=winner_chart(winner_map(model, grid), model),
        picture=b64encode(picture).decode() if isinstance(picture, bytes) else None,
        timing=timing.rows() if timing else None,
        files=sorted(files),
        label=label,
        page_colour=page_colour,
        type_colour=type_colour,
    )


def _action(action: Action) -> dict[str, Any]:
    return {"shift": action.shift, "taps": [tap._asdict() for tap in action.taps]}
