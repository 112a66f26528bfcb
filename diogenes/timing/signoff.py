"""The stage from a layout to its timing, and the files that give it."""

import json
import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from diogenes.circuit.model import Circuit
from diogenes.common.errors import InputError, UnmetError
from diogenes.common.limits import MAX_TIMED_GATES
from diogenes.common.outputs import Files
from diogenes.fabric.model import Fabric
from diogenes.layout.model import Layout, LayoutCell
from diogenes.layout.options import LayoutOptions
from diogenes.layout.technology import Technology
from diogenes.liberty import Corner, Corners, load_corners
from diogenes.timing.analysis import TimedMacro
from diogenes.timing.extract import extract
from diogenes.timing.figures import TimingFigures
from diogenes.timing.graph import CONFIG_CLOCK, TEST_CLOCK, build_graph, cells_of
from diogenes.timing.macro_liberty import macro_library
from diogenes.timing.netlist import flatten
from diogenes.timing.options import TimingOptions
from diogenes.timing.periods import missed_periods
from diogenes.timing.sdc import every_repair_sdc
from diogenes.timing.spef import spef_text
from diogenes.timing.technology import with_timing_data

_log = logging.getLogger(__name__)
FIGURES = "layout/timing.json"


@dataclass(frozen=True, eq=False)
class Timing:
    """There is an `array` where it has more than the fabric."""

    fabric: TimedMacro
    array: TimedMacro | None
    supplies: Sequence[str]

    @property
    def macros(self) -> list[TimedMacro]:
        return [self.fabric, *([self.array] if self.array else [])]

    @cached_property
    def figures(self) -> TimingFigures:
        array = self.array.figures if self.array else None
        return TimingFigures(self.fabric.figures, array, self.fabric.wanted)

    def files(self) -> Files:
        cells = cells_of(self.macros[-1].graph.netlist)
        files: Files = {FIGURES: json.dumps(self.figures.to_json(), indent=1) + "\n"}
        for corner, library in self.fabric.libraries.items():
            files[cells_file(corner)] = library.excerpt(cells)
        for macro in self.macros:
            files |= _macro_files(macro, self.supplies)
        return files


def cells_file(corner: Corner) -> str:
    return f"layout/cells_{corner}.lib"


def macro_file(macro: str, corner: Corner) -> str:
    return f"layout/{macro}.lib" if corner == "typical" else f"layout/{macro}_{corner}.lib"


def time_layout(
    circuit: Circuit, layout: Layout, options: LayoutOptions, wanted: TimingOptions
) -> Timing | None:
    """None where the technology has no figures to time its cells with, or the layout is huge.

    Raises UnmetError if a period is missed.
    """
    gates = _gate_count(layout)
    if gates > MAX_TIMED_GATES and not (wanted.clock_period or wanted.cfg_clock_period):
        _log.warning(
            "the layout is not timed: its %s gates would take many minutes and gigabytes; "
            "set timing.clock_period to time it all the same",
            f"{gates:,}",
        )
        return None
    technology = with_timing_data(layout.technology)
    sources = technology.cells.liberty if technology.cells else ()
    libraries = load_corners(options.liberty, sources, layout.technology_file)
    names = layout.pe.names if layout.pe else {}
    netlists = [flatten(layout.modules(top), top.name, names) for top in _tops(layout)]
    lacks = _lacks(technology, libraries, cells_of(netlists[-1]))
    if lacks and options.liberty:
        raise InputError(
            lacks, "give whole Liberty files, and a technology with its wires' figures"
        )
    if lacks or not libraries:
        wanted.refuse_periods(lacks)
        _log.warning("the layout is not timed: %s", lacks)
        return None
    if wanted.corner not in libraries:
        raise InputError(f"the {wanted.corner} corner has no Liberty", "give it in layout.liberty")
    _log.info("timing the layout")
    clocks = [n.name for n in circuit.ports if n.use == "clock" and n.port == "input"]
    macros = []
    for netlist in netlists:
        graph = build_graph(circuit.fabric, netlist, libraries["typical"])
        wires = extract(layout, netlist, graph.drivers, technology)
        own = [c for c in clocks if c in netlist.ports and c not in (CONFIG_CLOCK, TEST_CLOCK)]
        macros.append(TimedMacro(graph, wires, libraries, wanted, own))
    timing = Timing(macros[0], macros[1] if macros[1:] else None, technology.supplies)
    for fault in timing.figures.faults():
        _log.warning("%s", fault)
    _require_periods(timing.figures, circuit.fabric)
    return timing


def _gate_count(layout: Layout) -> int:
    counts: dict[str, int] = {}
    for module in layout.modules(layout.array):
        counts[module.name] = sum(counts.get(instance.kind, 1) for instance in module.instances)
    return counts[layout.array.name]


def _require_periods(figures: TimingFigures, fabric: Fabric) -> None:
    if missed := list(missed_periods(figures, fabric, figures.wanted.corner)):
        raise UnmetError(". ".join(missed), proved=False)
    for miss in missed_periods(figures, fabric, "slow") if "slow" in figures.whole.corners else ():
        _log.warning("%s", miss)


def _tops(layout: Layout) -> list[LayoutCell]:
    module = layout.array.module
    return (
        [layout.fabric, layout.array] if module and len(module.instances) > 1 else [layout.fabric]
    )


def _lacks(technology: Technology, libraries: Corners | None, cells: set[str]) -> str:
    if not all(metal.resistance and metal.edge_capacitance for metal in technology.metals):
        return "the technology does not give each metal's resistance and capacitance"
    if not libraries:
        return "there is no Liberty file for the cells; name one as layout.liberty.typical"
    missing = (
        f"{lib.file} has no {c}"
        for lib in libraries.values()
        for c in sorted(cells)
        if c not in lib
    )
    return next(missing, "")


def _macro_files(macro: TimedMacro, supplies: Sequence[str]) -> Iterator[tuple[str, str]]:
    yield f"layout/{macro.name}.spef", spef_text(macro.graph, macro.wires)
    yield f"layout/{macro.name}.sdc", every_repair_sdc(macro.graph, macro.constraints)
    for corner in macro.libraries:
        yield macro_file(macro.name, corner), macro_library(macro, corner, supplies).text
