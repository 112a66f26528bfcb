"""The whole flow: from a config to an output folder."""

import logging
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import jinja2

from diogenes.book.document import embedding_json
from diogenes.common.errors import InputError, blaming
from diogenes.common.limits import MAX_LISTED_WIRES
from diogenes.common.outputs import Files, write_file, write_folder
from diogenes.common.resources import Templates
from diogenes.config import Config, config_files
from diogenes.design import Design, SearchInterrupted, build_design, embed_graphs
from diogenes.fabric.document import embedding_file, fabric_json
from diogenes.layout.build import layout_files
from diogenes.partition import partition_graph
from diogenes.report.arcs import arc_diagram
from diogenes.report.datasheet import datasheet
from diogenes.report.layers import partition_files
from diogenes.report.tables import table_files
from diogenes.rtl.netlist_files import netlist_files
from diogenes.rtl.pe import bind_pe
from diogenes.rtl.verilog import verilog_files

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Run(Design):
    """A design, and the `files` that were written for it in `folder`."""

    folder: Path
    files: tuple[str, ...]


def run_flow(config: Config, folder: Path) -> Run:
    """Nothing is written until every stage has succeeded."""
    try:
        embeddings = embed_graphs(config)
    except SearchInterrupted as stop:
        rescued = folder / "interrupted-embedding.json"
        write_file(rescued, embedding_json(stop.best))
        _log.warning("the best embedding so far is in %s; embedding.file can use it", rescued)
        raise
    design = build_design(config, embeddings)
    try:
        files = _views(design, Templates(config.templates))
    except jinja2.TemplateError as error:
        file, line = getattr(error, "filename", None), getattr(error, "lineno", None)
        cause = f"a template cannot be rendered ({error.message})"
        raise InputError(cause, "correct or remove it", file or config.templates, line) from None
    write_folder(folder, files)
    return Run(**vars(design), folder=folder, files=tuple(sorted(files)))


def _views(design: Design, templates: Templates) -> Files:
    config, fabric = design.config, design.fabric
    with blaming("pe"):
        pe = bind_pe(config.pe, fabric) if config.pe else None
    files = config_files(config)
    if config.layout:
        _log.info("laying out the line")
        with blaming("layout"):
            files |= layout_files(fabric, config.layout, templates, pe.link_pins if pe else None)
    _log.info("writing tables and Verilog")
    for position, (name, embedding) in enumerate(design.embeddings.items()):
        files[embedding_file(position, name)] = embedding_json(embedding)
        files[embedding_file(position, name, "svg")] = arc_diagram(
            embedding, templates, fabric.types_of(name)
        )
    yields = _yield_figures(design)
    files["fabric.json"] = fabric_json(fabric, {"yield": yields})
    files |= table_files(fabric, design.embeddings, yields["curve"])
    files |= verilog_files(fabric, templates, pe, config.array.self_repair)
    if config.netlist and fabric.wires > MAX_LISTED_WIRES:
        _log.warning("no gate netlist is written for a line of %d wires", fabric.wires)
    elif config.netlist:
        files |= netlist_files(fabric, templates)
    partitions = {}
    if config.partition:
        _log.info("finding planar layers")
        for name, embedding in design.embeddings.items():
            partitions[name] = partition_graph(embedding.graph, config.partition)
            folder = f"partition/{name}" if len(design.embeddings) > 1 else "partition"
            views = partition_files(partitions[name], templates)
            files |= {f"{folder}/{file}": content for file, content in views.items()}
    _log.info("writing the datasheet")
    files["report.html"] = datasheet(
        fabric, design.embeddings, yields, partitions, files, templates
    )
    return files


def _yield_figures(design: Design) -> dict[str, Any]:
    model, spares = design.yield_model, design.fabric.spares
    return {
        "value": round(model.good_fraction(spares), 6),
        "without_spares": round(model.good_fraction(0), 6),
        "model": asdict(model),
        "curve": model.curve(spares),
    }
