"""The standard cells of a technology, found on this machine."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TypeVar

import gdstk
import numpy as np
from numpy.typing import NDArray

from diogenes.common.errors import InputError, MissingToolError
from diogenes.common.text import read_text
from diogenes.layout.antenna import Device, is_exposed
from diogenes.layout.cells.access import Access, low_metal, nodes_near, pin_access
from diogenes.layout.geometry import Point
from diogenes.layout.grid import Grid
from diogenes.layout.imported import read_gds
from diogenes.layout.lef import Abstract, read_lef
from diogenes.layout.technology import LOW, RISER, Cells, GateCell, Source, Technology

MOST_DIODES, _DIODE_SITES = 6, 3
Member = TypeVar("Member")


@dataclass(frozen=True)
class Master:
    """A cell of the library. Its `width` counts sites.

    By track and site, `blocked` says where no other wire fits on the low metal, and `cramped`
    where no via does. `areas` are those of each pin's gates and diffusion.
    """

    name: str
    width: int
    access: dict[str, Access]
    blocked: NDArray[np.bool_]
    cramped: NDArray[np.bool_]
    areas: dict[str, tuple[float, float]]

    def device(self, pin: str, point: Point) -> Device:
        return Device(LOW, point, *self.areas[pin])


class Library:
    def __init__(self, technology: Technology, cells: Cells, file: Path) -> None:
        self.technology, self.cells, self.grid = technology, cells, Grid.of(technology)
        self._source, self._folder = _find_source(cells, file)
        self._read_gds, self._read_lef = cache(read_gds), cache(read_lef)
        self._file = cache(self._find_file)
        self._masters: dict[GateCell, Master] = {}
        self.tap, fill, *decaps = (
            self.master(GateCell(cell=name, pins=()))
            for name in (cells.tap, cells.fill, *cells.decaps)
        )
        if fill.width != 1:
            raise InputError("the fill cell is not one site wide", "name one that is", file)
        self.fillers = [*sorted(decaps, key=lambda decap: -decap.width), fill]

    def layout(self, name: str) -> gdstk.Cell:
        return _member(self._read_gds, self._file(self._source.gds, name), name)

    def abstract(self, name: str) -> Abstract:
        return _member(self._read_lef, self._file(self._source.lef, name), name)

    def width(self, gate: GateCell) -> int:
        """In sites."""
        return self.abstract(self.cells.prefix + gate.cell).size[0] // self.grid.column

    def master(self, gate: GateCell) -> Master:
        if gate not in self._masters:
            name, grid, width = self.cells.prefix + gate.cell, self.grid, self.width(gate)
            abstract = self.abstract(name)
            access = pin_access(abstract, gate.pins, grid, self.cells)
            metal = [*low_metal(abstract, self.technology), *(a.patch for a in access.values())]
            wire, pad = (self.technology.wire_width(LOW),) * 2, self.technology.pad(LOW)[::-1]
            masks = (nodes_near(metal, width, size, grid) for size in (wire, pad))
            least = self.cells.diode_area if gate == self.cells.diode else 0
            facts = {pin: abstract.facts[pin] for pin in gate.pins}
            areas = {p: (f.gate_area or 0, f.diffusion_area or least) for p, f in facts.items()}
            self._masters[gate] = Master(name, width, access, next(masks), next(masks), areas)
        return self._masters[gate]

    def diodes_for(self, ports: Sequence[Device], inputs: Sequence[tuple[GateCell, int]]) -> int:
        """How many a net needs for what leads to its ports. `inputs` are cells and pin numbers."""
        if not (diode := self.cells.diode):
            return 0
        *joined, drain = (
            self.master(c).device(c.pins[n], (0, 0)) for c, n in (*inputs, (diode, 0))
        )
        joined += ports
        count = int(any(d.gate for d in joined) and any(port.lead.exposed for port in ports))
        for metal in range(ports[0].metal, RISER + 1):
            while count < MOST_DIODES and is_exposed(
                metal, 0, joined + [drain] * count, self.technology
            ):
                count += 1
        return count

    def receiver(self, load: float, ports: Sequence[Device]) -> GateCell:
        """The smallest buffer for a load, with its diodes: a larger input needs fewer of them."""
        ladder = self.cells.fast.get("buf") or self.cells.drivers

        def cost(cell: GateCell) -> tuple[bool, int]:
            diodes = self.diodes_for(ports, [(cell, 0)])
            return diodes == MOST_DIODES, self.width(cell) + _DIODE_SITES * diodes

        strong = [ladder[most] for most in sorted(ladder) if most >= min(load, max(ladder))]
        best = min(strong, key=cost)
        return strong[-1] if cost(best)[0] else best

    def spice(self, names: list[str]) -> str:
        """The library's own subcircuits for these cells, under its copyright notice."""
        texts = [read_text(self._file(self._source.spice, name)) for name in names]
        notice = re.match(r"(\*.*\n)*", texts[0] if texts else "")
        found = [notice[0] if notice else ""]
        for name, text in zip(names, texts, strict=True):
            if not (match := re.search(rf"^\.subckt {name}\s.*?^\.ends", text, re.I | re.M | re.S)):
                raise InputError(f"the library has no SPICE for {name}", "use a whole library")
            found.append(f"{match[0]}\n")
        return "".join(found)

    def verilog(self, names: list[str]) -> str:
        """The library's own models of these cells, with what they include."""
        seen: set[Path] = set()

        def inlined(file: Path) -> str:
            if file.resolve() in seen:
                return ""
            seen.add(file.resolve())

            def included(line: re.Match[str]) -> str:
                target = file.parent / line[1]
                return inlined(target) if target.is_file() else line[0]

            return re.sub(r'^\s*`include "(.*)"', included, read_text(file), flags=re.MULTILINE)

        patterns = self._source.verilog
        return "\n".join(inlined(self._file(p, name)) for name in names for p in patterns)

    def _find_file(self, pattern: str, cell: str) -> Path:
        if not (found := _matching(self._folder, pattern, cell)):
            raise MissingToolError(
                f"no file of {cell} matches {pattern}", self.cells.install, self._folder
            )
        return found[0]


def _member(read: Callable[[Path], Mapping[str, Member]], file: Path, name: str) -> Member:
    if name not in read(file):
        raise InputError(f"{name} is missing", "use a whole library", file)
    return read(file)[name]


def _matching(folder: Path, pattern: str, cell: str) -> list[Path]:
    return sorted(folder.glob(pattern.replace("{cell}", cell)))


def _find_source(cells: Cells, file: Path) -> tuple[Source, Path]:
    for source in cells.sources:
        root: str | Path | None = file.parent
        if source.environment:
            root = os.environ.get(source.environment)
        elif source.package:
            # Only its files are wanted; importing it would take seconds.
            package = find_spec(source.package)
            root = next(iter((package and package.submodule_search_locations) or ()), None)
        if root and _matching(Path(root, source.folder), source.gds, cells.prefix + cells.fill):
            return source, Path(root, source.folder)
    raise MissingToolError("the standard cells of the technology are not installed", cells.install)
