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
from diogenes.partition import Partition
from diogenes.report.charts import yield_chart
from diogenes.report.drawing import graph_drawing
from diogenes.report.embeddings import cost_rows
from diogenes.report.style import label, page_colour, type_colour
from diogenes.report.tables import role_rows

_MOST_SITES = 20_000
_MOST_ROLE_CELLS = 20_000


def datasheet(
    fabric: Fabric,
    embeddings: Mapping[str, Embedding],
    yields: Mapping[str, Any],
    partitions: Mapping[str, Partition],
    files: Files,
    templates: Templates,
) -> str:
    """`files` are the run's other outputs, which the page lists and takes its pictures from."""
    picture = files.get(f"layout/{fabric.name}.png")
    roles = role_rows(fabric)
    graphs = [
        {
            "name": name,
            "embedding": embedding,
            "costs": cost_rows(embedding),
            "drawing": graph_drawing(embedding, templates, fabric.types_of(name)),
            "arcs": files[embedding_file(position, name, "svg")],
            "partition": partitions.get(name),
        }
        for position, (name, embedding) in enumerate(embeddings.items())
    ]
    line = {
        "sites": fabric.sites,
        "bundles": fabric.bundles,
        "controlBits": fabric.control_bits,
        "portNames": [fabric.port_name(port) for port in range(fabric.ports)],
        "hostPorts": list(map(asdict, fabric.host_ports)),
        "pageColours": list(map(page_colour, range(len(fabric.bundles)))),
        "roles": [
            {"actions": list(map(_action, role.actions)), "colour": type_colour(row["type"])}
            for role, row in zip(fabric.roles, roles, strict=True)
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
        roles=roles[: _MOST_ROLE_CELLS // max(len(fabric.bundles), 1)],
        line=line if fabric.sites <= _MOST_SITES else None,
        longest_link=longest_link(fabric),
        yields=yields,
        yield_chart=yield_chart(yields["curve"], fabric.spares),
        picture=b64encode(picture).decode() if isinstance(picture, bytes) else None,
        files=sorted(files),
        label=label,
        page_colour=page_colour,
        type_colour=type_colour,
    )


def _action(action: Action) -> dict[str, Any]:
    return {"shift": action.shift, "taps": [tap._asdict() for tap in action.taps]}
