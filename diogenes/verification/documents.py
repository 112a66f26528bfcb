"""Checks of the JSON and YAML files in a folder, against one another."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from diogenes.book.claims import check_claims
from diogenes.book.document import read_embedding
from diogenes.book.embedding import Embedding
from diogenes.bundling import hardware_bounds
from diogenes.common.errors import CheckError
from diogenes.common.stored import read_stored
from diogenes.config import Config, load_config
from diogenes.design.inputs import link_width_of, load_graphs, pe_binding
from diogenes.fabric import document as fabric_document
from diogenes.fabric.document import derived_figures, embedding_file
from diogenes.fabric.model import Fabric
from diogenes.fabric.replay import check_fabric
from diogenes.graphs.graph import Graph
from diogenes.partition.document import read_partition
from diogenes.pe.binding import Binding
from diogenes.verification.spreadsheets import read_table
from diogenes.yields.figures import yield_figures
from diogenes.yields.model import YieldModel


class Documents:
    """Each file is read once, by the first check that needs it."""

    def __init__(self, folder: Path, fabric: Fabric) -> None:
        self.folder, self.fabric = folder, fabric

    @cached_property
    def config(self) -> Config:
        return load_config(self.folder / "config.yaml")

    @cached_property
    def binding(self) -> Binding | None:
        return pe_binding(self.config, self.fabric)

    @cached_property
    def embeddings(self) -> dict[str, Embedding]:
        return {
            program.name: read_embedding(self.folder / embedding_file(position, program.name))
            for position, program in enumerate(self.fabric.programs)
        }

    @cached_property
    def stated(self) -> dict[str, Any]:
        """All of `fabric.json`."""
        path = self.folder / "fabric.json"
        return read_stored(path, fabric_document.FORMAT, fabric_document.VERSION)

    @property
    def is_version_1(self) -> bool:
        return str(self.stated.get("version", 1)) == "1"

    def check_embeddings(self) -> str:
        check_fabric(self.fabric, self.embeddings)
        files = (embedding_file(position, name) for position, name in enumerate(self.embeddings))
        claims = dict.fromkeys(check_claims(self.folder / file, hardware_bounds) for file in files)
        return "; ".join(("the control codes build exactly these edges", *claims))

    def check_figures(self) -> str:
        """Those that an older release did not store are passed over."""
        wanted = derived_figures(self.fabric)
        if stated := self.stated.get("yield"):
            try:
                model = TypeAdapter(YieldModel).validate_python(stated["model"])
                wanted["yield"] = yield_figures(model, self.fabric.spares, stated.get("grid"))
            except (ArithmeticError, KeyError, TypeError, ValueError):
                raise CheckError("fabric.json: the yield's model is damaged") from None
            if model.processors != self.fabric.sites - self.fabric.spares:
                raise CheckError("fabric.json: the yield is for another number of PEs")
        for key, value in wanted.items():
            if key in self.stated and not _agrees(self.stated[key], value):
                raise CheckError(f"fabric.json: `{key}` does not follow from the rest of the file")
        return "the counts and yields in fabric.json follow from its roles and areas"

    def check_config(self) -> str:
        config, fabric = self.config, self.fabric
        if config.name != fabric.name or config.array.spares not in ("auto", fabric.spares):
            raise CheckError("config.yaml has another name or number of spares than fabric.json")
        graphs = load_graphs(config)
        if list(graphs) != list(self.embeddings):
            raise CheckError("config.yaml names other graphs than fabric.json")
        for name, graph in graphs.items():
            built = self.embeddings[name].graph
            # Version 1 had one width for all links, whatever a graph file said.
            wanted = replace(graph, bits=None) if self.is_version_1 else graph
            same_links = _links(wanted, link_width_of(config)) == _links(built, fabric.link_width)
            if set(wanted.names) != set(built.names) or not same_links:
                raise CheckError(f"the graph {name!r} of config.yaml is not the one that was built")
        return "config.yaml and its inputs describe the graphs that were built"

    def check_partitions(self) -> str:
        for name, embedding in self.embeddings.items():
            folder = self.folder / "partition" / (name if len(self.embeddings) > 1 else "")
            layers = read_partition(folder / "partition.json", embedding.graph).layers
            listed = read_table(folder / "layers.csv", ("source", "target", "layer"))
            if Counter((frozenset(row[:2]), row[2]) for row in listed) != Counter(
                (frozenset(edge), str(number))
                for number, edges in enumerate(layers)
                for edge in edges
            ):
                raise CheckError("layers.csv does not list the layers of partition.json")
        return "every edge lies on one layer, and every layer is planar"


def _agrees(stated: Any, wanted: Any) -> bool:
    if isinstance(stated, Mapping) and isinstance(wanted, Mapping):
        return all(_agrees(stated[key], wanted[key]) for key in stated.keys() & wanted.keys())
    if isinstance(stated, list) and isinstance(wanted, list | tuple):
        return len(stated) == len(wanted) and all(map(_agrees, stated, wanted))
    if isinstance(stated, int | float) and isinstance(wanted, float):
        return math.isclose(stated, wanted, rel_tol=1e-4, abs_tol=2e-6)
    return bool(stated == wanted)


def _links(graph: Graph, link_width: int) -> Counter[frozenset[tuple[str, int, str | None]]]:
    """Each end has its vertex, the bits that it sends, and its port."""
    vertices = [graph.names[vertex] for vertex in graph.edges.ravel().tolist()]
    bits = [link_width] * len(vertices) if graph.bits is None else graph.bits.ravel().tolist()
    ports: list[str | None] = [None] * len(vertices)
    if graph.ports:
        ports = [
            graph.ports.names[p] if p >= 0 else None for p in graph.ports.ends.ravel().tolist()
        ]
    ends = list(zip(vertices, bits, ports, strict=True))
    return Counter(map(frozenset, zip(ends[::2], ends[1::2], strict=True)))
