"""The files of an output folder that the layout's checks share, each read once."""

from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

from diogenes.common.errors import CheckError, DiogenesError
from diogenes.common.text import read_text
from diogenes.common.verdict import has_part
from diogenes.fabric.model import Fabric
from diogenes.layout.imported import read_abstract
from diogenes.layout.lef import Abstract
from diogenes.layout.options import LayoutOptions
from diogenes.layout.technology import NM_PER_UM, Cells, Technology, load_technology
from diogenes.layout_checks.extraction import Extraction, extract
from diogenes.layout_checks.geometry import cells_under, db, layers_of, read_layout
from diogenes.layout_checks.logic.flatten import FlipFlop, TruthGate
from diogenes.layout_checks.logic.models import cell_behaviours
from diogenes.layout_checks.netlist import (
    BitNames,
    Netlist,
    spice_cards,
    spice_netlist,
    verilog_netlist,
)
from diogenes.layout_checks.pe_ports import PEPorts, read_pe_ports
from diogenes.rtl.tools import listed_sources

ReadOptions = Callable[[], LayoutOptions | None]
"""Gives the `layout` section of the folder's config.yaml."""
_MOST_REPORTED = 3


def refuse(faults: Iterable[str]) -> None:
    if first := dict.fromkeys(islice(faults, _MOST_REPORTED)):
        raise CheckError("; ".join(first))


class LayoutFolder:
    """`line` and `array` are the names of the two cells that a user may take."""

    def __init__(self, path: Path, fabric: Fabric, options: ReadOptions, simulator: str) -> None:
        self._read_options = options
        self.path, self.fabric, self.simulator = path, fabric, simulator
        self.line, self.array = f"{fabric.name}_fabric", f"{fabric.name}_array"
        self.macro_prefix = f"{fabric.name}_macro_"

    def file(self, name: str) -> Path:
        """A file under layout/, with {} for the design's name."""
        return self.path / "layout" / name.format(self.fabric.name)

    def has(self, name: str) -> bool:
        return has_part(self.path, f"layout/{name.format(self.fabric.name)}")

    @cached_property
    def has_cells(self) -> bool:
        try:
            return self.has("{}_fabric.spice") or bool(self.technology.cells)
        except DiogenesError:
            return False

    @property
    def has_macro(self) -> bool:
        try:
            return bool(self.options.pe_macro)
        except DiogenesError:
            return False

    @cached_property
    def macros(self) -> list[str]:
        """The cells that have a netlist and a LEF. In version 1, the array has none."""
        is_whole = any(self.has(f"{{}}_array.{kind}") for kind in ("v", "spice", "lef"))
        return [self.line, self.array] if is_whole else [self.line]

    @cached_property
    def technology(self) -> Technology:
        technology = load_technology(self.file("technology.yaml"))
        names = [layer.name for layer in layers_of(technology)]
        if len(set(names)) < len(names):
            raise CheckError("two layers of technology.yaml have one name")
        return technology

    @property
    def cells(self) -> Cells:
        if not self.technology.cells:
            raise CheckError("technology.yaml has no cells, but the layout has")
        return self.technology.cells

    @cached_property
    def options(self) -> LayoutOptions:
        if not (options := self._read_options()):
            raise CheckError("config.yaml has no layout")
        return options

    @cached_property
    def pe_abstract(self) -> Abstract | None:
        macro = self.options.pe_macro
        return read_abstract(macro, self.technology) if macro else None

    @cached_property
    def gds(self) -> Any:
        layout = read_layout(self.file("{}.gds"))
        if round(layout.dbu * NM_PER_UM, 6) != 1:
            raise CheckError("the GDS is not in units of 1 nm")
        return layout

    def cell(self, name: str) -> Any:
        if not (cell := self.gds.cell(name)):
            raise CheckError(f"the GDS has no cell {name}")
        return cell

    def library_cells(self) -> list[Any]:
        """The cells of the GDS that are neither the design's own nor the PE's."""
        prefix, own = self.cells.prefix, f"{self.fabric.name}_"
        return [
            cell
            for cell in cells_under(self.cell(self.array))
            if cell.name.startswith(prefix)
            and (len(prefix) > len(own) or not cell.name.startswith(own))
        ]

    def footprint(self, cell: Any) -> Any:
        """A library cell is one row high, and as wide as its rails."""
        rails = cell.bbox(self.gds.layer(*self.technology.metals[0].drawing))
        return db.Box(rails.left, 0, rails.right, self.cells.site[1])

    @cached_property
    def pe(self) -> PEPorts:
        return read_pe_ports(self.rtl_files, self.fabric)

    def is_pe(self, leaf: str) -> bool:
        own = (self.pe.module, f"{self.fabric.name}_pe")
        return leaf in own or leaf.startswith(self.macro_prefix)

    def bit_names(self, leaf: str) -> BitNames:
        return self.pe.bits if self.is_pe(leaf) else {}

    @cached_property
    def rtl_files(self) -> list[Path]:
        listing = "rtl/array.f" if has_part(self.path, "rtl/array.f") else "rtl/fabric.f"
        return listed_sources(self.path / listing)

    @cached_property
    def extraction(self) -> Extraction:
        return extract(self.cell(self.array), self.technology, self.macro_prefix)

    @cached_property
    def extracted(self) -> Netlist:
        return self._with_pe_names(self.extraction.netlist)

    @cached_property
    def spice(self) -> dict[str, Netlist]:
        """By file. The array's may leave out what the fabric's defines."""
        netlists, cards = {}, dict[str, list[list[str]]]()
        for macro in self.macros:
            file = self.file(f"{macro}.spice")
            try:
                cards |= spice_cards(read_text(file))
                netlists[file.name] = self._with_pe_names(spice_netlist(cards))
            except CheckError as error:
                raise CheckError(f"{file.name}: {error}") from None
            _require_module(netlists[file.name], macro, file)
        return netlists

    @cached_property
    def gates(self) -> dict[str, Netlist]:
        """The gate Verilog, by the macro that each file is for."""
        netlists, known = {}, Netlist()
        for macro in self.macros:
            file = self.file(f"{macro}.v")
            known = known | verilog_netlist([file], "proc", self.bit_names)
            netlists[macro] = self._with_pe_names(known)
            _require_module(known, macro, file)
        return netlists

    @cached_property
    def behaviours(self) -> dict[str, TruthGate | FlipFlop]:
        """Of the library cells in the gate Verilog, by cell_models.v."""
        used = {
            use.kind
            for netlist in self.gates.values()
            for module in netlist.values()
            for use in module.instances.values()
            if use.kind not in netlist and not self.is_pe(use.kind)
        }
        models = self.file("cell_models.v")
        return cell_behaviours(models, sorted(used), self.cells.defines, self.simulator)

    def _with_pe_names(self, netlist: Netlist) -> Netlist:
        """Changes it in place, so that the pins of a PE are spelt as in the RTL."""
        composed = {name for name, module in netlist.items() if module.instances}
        for name, module in netlist.items():
            if name not in composed and self.is_pe(name):
                module.ports = self.pe.respelt(module.ports)
            for instance, use in module.instances.items():
                if use.kind not in composed and self.is_pe(use.kind):
                    module.instances[instance] = use._replace(pins=self.pe.respelt(use.pins))
        return netlist


def _require_module(netlist: Netlist, macro: str, file: Path) -> None:
    if macro not in netlist or not netlist[macro].instances:
        raise CheckError(f"{file.name} has no {macro}")
