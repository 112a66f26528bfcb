"""The LEF of the fabric and of the whole array, for placing either as a macro."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from diogenes.common.outputs import Files
from diogenes.common.resources import Templates
from diogenes.layout.geometry import Box
from diogenes.layout.lef import PinFacts
from diogenes.layout.model import Layout, LayoutCell
from diogenes.layout.obstructions import obstructions
from diogenes.layout.technology import NM_PER_UM


class _LefPin(NamedTuple):
    """`sides` is the side area of the pin's net on each metal that the pin is on, in µm²."""

    facts: PinFacts
    shapes: list[tuple[str, Box]]
    sides: dict[str, float]


def lef_files(layout: Layout, templates: Templates) -> Files:
    """By their names under layout/. A floorplan has none."""
    loads = _Loads(layout)
    return {
        f"{cell.name}.lef": templates.render(
            "layout/abstract.lef.j2",
            name=cell.name,
            size=(cell.box.right, cell.box.top),
            pins=dict(_pins(layout, cell, loads)),
            obstructions={
                metal.name: obstructions(layout, cell, number)
                for number, metal in enumerate(layout.technology.metals)
            },
            um=_um,
        )
        for cell in ((layout.fabric, layout.array) if layout.library else ())
    }


def _um(lengths: Iterable[int]) -> str:
    return " ".join(f"{length / NM_PER_UM:.3f}" for length in lengths)


def _pins(layout: Layout, cell: LayoutCell, loads: "_Loads") -> Iterator[tuple[str, _LefPin]]:
    assert cell.module
    metals, shapes = layout.technology.metals, defaultdict(list)
    for pin in cell.pins:
        shapes[pin.net].append((metals[pin.metal].name, pin.box))
    for net, use in zip(layout.technology.supplies, ("ground", "power"), strict=True):
        yield net, _LefPin(PinFacts("inout", use), shapes[net], {})
    for port, rows in loads.of_ports(cell.name).items():
        direction = "input" if port in cell.module.inputs else "output"
        for bit, (gate, diffusion, *lengths) in enumerate(rows.tolist()):
            name = cell.module.bit_name((port, bit))
            sides = {
                metal.name: 2 * length * metal.thickness / NM_PER_UM**2
                for metal, length in zip(metals, lengths, strict=True)
                if any(layer == metal.name for layer, _ in shapes[name])
            }
            yield name, _LefPin(PinFacts(direction, "signal", gate, diffusion), shapes[name], sides)


class _Loads:
    """What hangs on a net: a row of its gate and diffusion areas, and its wire on each metal."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._columns = layout, 2 + len(layout.technology.metals)
        self.of_ports = cache(self._of_ports)

    def _of_ports(self, name: str) -> dict[str, NDArray[np.float64]]:
        cell = self._layout.cells[name]
        assert cell.module
        loads = {port: np.zeros((n, self._columns)) for port, n in cell.module.ports.items()}
        for port, rows in loads.items():
            for bit, row in enumerate(rows):
                route = cell.routes.get(cell.module.bit_name((port, bit)))
                for wire in route.wires if route else ():
                    row[2 + wire.metal] += wire.length + wire.width
        for instance in cell.module.instances:
            for pin, bits in instance.pins.items():
                for number, (port, bit) in enumerate(bits):
                    if port in loads:
                        loads[port][bit] += self._of_pin(instance.kind, pin, number)
        return loads

    def _of_pin(self, kind: str, pin: str, bit: int) -> NDArray[np.float64]:
        layout, library = self._layout, self._layout.library
        assert library
        if layout.pe and kind == layout.pe.kind:
            abstract, name = layout.macro and layout.macro.abstract, layout.pe.names[pin][bit]
            facts = abstract.facts[abstract.pin_name(name)] if abstract else PinFacts()
        elif kind in layout.cells:
            return self.of_ports(kind)[pin][bit]
        else:
            facts = library.abstract(kind).facts[pin]
        cells, row = library.cells, np.zeros(self._columns)
        is_diode = cells.diode and kind == cells.prefix + cells.diode.cell
        row[0] = facts.gate_area or 0
        row[1] = facts.diffusion_area or (cells.diode_area if is_diode else 0)
        return row
