"""The whole flow: from a config to an output folder."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import jinja2

from diogenes.adopt.top import top_files
from diogenes.book.document import embedding_json
from diogenes.circuit.verilog import array_files
from diogenes.common.errors import InputError, blaming
from diogenes.common.limits import MAX_LISTED_WIRES
from diogenes.common.outputs import Files, write_file, write_folder
from diogenes.common.resources import Templates
from diogenes.config import Config, config_files
from diogenes.design import Design
from diogenes.design.embeddings import SearchInterrupted, embed_graphs
from diogenes.design.templates import DesignTemplates
from diogenes.dft.files import dft_files, dft_netlist_files
from diogenes.dft.findings import warn_of_gaps
from diogenes.fabric.document import embedding_file, fabric_json
from diogenes.layout.views import layout_files
from diogenes.pe.loops import loop_files
from diogenes.report.arcs import arc_diagram
from diogenes.report.datasheet import datasheet
from diogenes.report.layers import partition_files
from diogenes.report.tables import table_files
from diogenes.rtl.netlist_files import netlist_files
from diogenes.rtl.verilog import verilog_files
from diogenes.yields.figures import yield_figures

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Run(Design):
    """A design, and the `files` that were written for it in `folder`."""

    folder: Path

    @property
    def files(self) -> tuple[str, ...]:
        return tuple(sorted(self.contents))

    @cached_property
    def contents(self) -> Files:
        """What each of the files holds."""
        templates, files = DesignTemplates(self.config, self.fabric, self.binding), Files()
        for view in _VIEWS:
            files |= view(self, templates)
        _log.info("writing the datasheet")
        return files | {"report.html": _datasheet(self, templates, files)}


def run_flow(config: Config, folder: Path) -> Run:
    """Nothing is written until every stage has succeeded."""
    try:
        embeddings = embed_graphs(config)
    except SearchInterrupted as stop:
        rescued = folder / "interrupted-embedding.json"
        write_file(rescued, embedding_json(stop.best))
        _log.warning("the best embedding so far is in %s; embedding.file can use it", rescued)
        raise
    run = Run(config, embeddings, folder)
    try:
        write_folder(folder, run.contents)
    except jinja2.TemplateError as error:
        file, line = getattr(error, "filename", None), getattr(error, "lineno", None)
        cause = f"a template cannot be rendered ({error.message})"
        raise InputError(
            cause,
            "correct it, or make your changes to a copy of this release's template",
            file or config.templates,
            line,
        ) from None
    return run


def _config(design: Design, _: Templates) -> Files:
    return config_files(design.config)


def _embeddings(design: Design, templates: Templates) -> Files:
    files: Files = {}
    for position, (name, embedding) in enumerate(design.embeddings.items()):
        files[embedding_file(position, name)] = embedding_json(embedding)
        files[embedding_file(position, name, "svg")] = arc_diagram(
            embedding, templates, design.fabric.types_of(name)
        )
    return files


def _tables(design: Design, _: Templates) -> Files:
    fabric = design.fabric
    yields = yield_figures(design.yield_model, fabric.spares, design.grid)
    stored: Files = {"fabric.json": fabric_json(fabric, {"yield": yields})}
    return stored | table_files(fabric, design.embeddings, yields["curve"])


def _verilog(design: Design, templates: Templates) -> Files:
    fabric, circuit = design.fabric, design.circuit
    files = verilog_files(fabric, templates)
    if len(circuit.parts) > 1:
        files |= array_files(circuit, templates)
    if design.adoption:
        files |= top_files(design.adoption, circuit, templates)
    if design.binding:
        files |= loop_files(fabric, design.binding, templates)
    return files


def _layout(design: Design, templates: Templates) -> Files:
    if not (design.layout and design.config.layout):
        return {}
    with blaming("layout"):
        return layout_files(design.layout, design.config.layout, templates)


def _timing(design: Design, _: Templates) -> Files:
    return design.timing.files() if design.timing else {}


def _netlist(design: Design, templates: Templates) -> Files:
    if design.config.netlist and design.fabric.wires > MAX_LISTED_WIRES:
        _log.warning("no gate netlist is written for a line of %d wires", design.fabric.wires)
        return {}
    if not design.config.netlist:
        return {}
    return netlist_files(design.fabric, templates) | dft_netlist_files(design.circuit, templates)


def _tests(design: Design, templates: Templates) -> Files:
    if not (design.dft and design.fabric_test):
        return {}
    warn_of_gaps(design.dft, design.fabric_test)
    return dft_files(design.dft, design.fabric_test, design.circuit, templates)


def _partitions(design: Design, templates: Templates) -> Files:
    files: Files = {}
    for name, partition in design.partitions.items():
        folder = f"partition/{name}" if len(design.embeddings) > 1 else "partition"
        views = partition_files(partition, templates)
        files |= {f"{folder}/{file}": content for file, content in views.items()}
    return files


def _datasheet(design: Design, templates: Templates, files: Files) -> str:
    """It comes last, since it lists the other files and shows their pictures."""
    return datasheet(
        design.fabric,
        design.embeddings,
        design.grids,
        design.yield_model,
        design.grid,
        design.partitions,
        {
            "The adopted array": design.adoption.findings if design.adoption else {},
            "Test": design.test_findings,
        },
        design.timing.figures if design.timing else None,
        files,
        templates,
    )


_VIEWS: tuple[Callable[[Design, Templates], Files], ...] = (
    _config,
    _timing,
    _layout,  # early, since it is the first to refuse a huge line
    _verilog,
    _embeddings,
    _tables,
    _netlist,
    _tests,
    _partitions,
)
