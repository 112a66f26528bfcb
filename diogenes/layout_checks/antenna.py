"""Antenna ratios, measured on the GDS by the rules of the technology's LEF.

While a layer is etched, a net is only the piece that this layer and those below it join. The side
area of that piece's metal on the layer, or the area of its cuts, may be so many times the area of
its gates, and more if it reaches diffusion. Each cell's pieces are measured once, and summed
upwards. Metal that overlaps across cells counts twice, so a sum over the limit is measured again.
"""

from bisect import bisect_left
from collections.abc import Iterator
from typing import Any, NamedTuple

from diogenes.common.verdict import Verdict
from diogenes.layout.technology import NM_PER_UM, AntennaRule, Devices, Metal, Via
from diogenes.layout_checks.folder import LayoutFolder, refuse
from diogenes.layout_checks.geometry import db, layers_of, place

_UM2 = NM_PER_UM**2


class PinAreas(NamedTuple):
    """In µm²."""

    gate: float = 0
    diffusion: float = 0
    exposed: float = 0


def check_antennas(folder: LayoutFolder) -> str | Verdict:
    devices = folder.cells.devices
    if not devices or not any(metal.antenna for metal in folder.technology.metals):
        return Verdict("skipped", "the technology has no antenna rules, or no `devices`")
    refuse(_violations(folder, devices))
    return "the ratio of every metal and via to its gates, and a diode on every input pin"


def pin_areas(folder: LayoutFolder, devices: Devices, macro: str) -> dict[str, PinAreas]:
    """The gates and diffusion behind each label of a cell, with the PE's as its LEF has them."""
    pieces = _Pieces(folder, devices, macro, trusts_lef=True)
    for layer in layers_of(folder.technology):
        pieces.join(layer)
    return pieces.labelled()


def limit(rule: AntennaRule, diffusion: float) -> float:
    """On the line through the rule's points, whose last piece goes on."""
    after = min(bisect_left(rule, (diffusion,)), len(rule) - 1)
    (x0, y0), (x1, y1) = rule[max(after - 1, 0)], rule[after]
    return y0 + (y1 - y0) * (diffusion - x0) / (x1 - x0) if x1 > x0 else y1


def _violations(folder: LayoutFolder, devices: Devices) -> Iterator[str]:
    pieces = _Pieces(folder, devices, folder.array)
    for layer in layers_of(folder.technology):
        pieces.join(layer)
        if layer.antenna:
            yield from pieces.violations(layer)
    for macro in folder.macros:
        inputs = folder.gates[macro][macro].inputs
        labelled = pieces.labelled() if macro == folder.array else pin_areas(folder, devices, macro)
        for pin, areas in labelled.items():
            if pin in inputs and areas.gate and not areas.diffusion:
                yield f"the input {pin} of {macro} reaches a gate and has no diode"


class _Pieces:
    """The nets of a cell as its layers are added, from the transistors up."""

    def __init__(
        self, folder: LayoutFolder, devices: Devices, top: str, trusts_lef: bool = False
    ) -> None:
        self._trusts_lef = trusts_lef
        self._folder, self._top, layout = folder, top, folder.gds
        self._extractor = db.LayoutToNetlist(
            db.RecursiveShapeIterator(layout, folder.cell(top), [])
        )
        self._extractor.include_floating_subcircuits = True
        poly, active, self._last = (
            self._extractor.make_polygon_layer(layout.layer(*layer))
            for layer in (devices.gate, devices.diffusion, devices.contact)
        )
        self._gates, self._diffusion = poly & active, active - poly
        wired = poly.interacting(self._gates)  # any other is a resistor, as in a tie cell
        self._drawn: dict[str, Any] = {}
        self._kept = [self._gates, self._diffusion, wired, self._last]
        for shapes in self._kept:
            self._extractor.connect(shapes)
        for pair in ((self._gates, wired), (wired, self._last), (self._diffusion, self._last)):
            self._extractor.connect(*pair)

    def join(self, layer: Metal | Via) -> None:
        extractor, layout = self._extractor, self._folder.gds
        extractor.reset_extracted()
        shapes = self._drawn[layer.name] = extractor.make_polygon_layer(
            layout.layer(*layer.drawing)
        )
        extractor.connect(shapes)
        extractor.connect(self._last, shapes)
        self._last = shapes
        if isinstance(layer, Metal):
            self._kept.append(extractor.make_text_layer(layout.layer(*layer.label)))
            extractor.connect(shapes, self._kept[-1])

    def violations(self, layer: Metal | Via) -> Iterator[str]:
        for net, areas, is_whole in self._summed(layer):
            most = limit(layer.antenna, areas.diffusion)
            if is_whole and 0 < areas.gate < areas.exposed / most:
                shapes = self._shapes(net, self._drawn[layer.name], True)
                if (ratio := _exposed(layer, shapes) / areas.gate) > most:
                    gate = place(next(self._shapes(net, self._gates, True).each(), None) or shapes)
                    where = f"at the gate at {gate} in {net.circuit().name}"
                    yield f"{layer.name} has a ratio of {ratio:.0f}, over {most:.0f}, {where}"

    def labelled(self) -> dict[str, PinAreas]:
        return {
            label: areas
            for net, areas, _ in self._summed(None)
            if net.name and net.circuit().name == self._top
            for label in net.name.split(",")
        }

    def _summed(self, layer: Metal | Via | None) -> Iterator[tuple[Any, PinAreas, bool]]:
        """Each net of each cell, and whether it ends within that cell."""
        if not self._extractor.is_extracted():
            self._extractor.extract_netlist()
        at_pins: dict[tuple[int, int], PinAreas] = {}
        for circuit in self._extractor.netlist().each_circuit_bottom_up():
            for net in circuit.each_net():
                inside = [
                    at_pins[end.subcircuit().circuit_ref().cell_index, end.pin_id()]
                    for end in net.each_subcircuit_pin()
                ]
                areas = PinAreas(*map(sum, zip(self._own(net, layer), *inside, strict=True)))
                if circuit.name.startswith(self._folder.macro_prefix):
                    areas = self._by_lef(net, areas)
                at_pins |= {(circuit.cell_index, pin.pin_id()): areas for pin in net.each_pin()}
                yield net, areas, not net.pin_count()

    def _by_lef(self, net: Any, measured: PinAreas) -> PinAreas:
        """A PE's GDS may have no transistors."""
        abstract = self._folder.pe_abstract
        if abstract and (self._trusts_lef or not (measured.gate or measured.diffusion)):
            for facts in filter(None, map(abstract.facts.get, net.name.split(","))):
                return PinAreas(facts.gate_area or 0, facts.diffusion_area or 0, measured.exposed)
        return measured

    def _own(self, net: Any, layer: Metal | Via | None) -> PinAreas:
        gate, diffusion = (self._shapes(net, s).area() for s in (self._gates, self._diffusion))
        exposed = _exposed(layer, self._shapes(net, self._drawn[layer.name])) if layer else 0
        return PinAreas(gate / _UM2, diffusion / _UM2, exposed)

    def _shapes(self, net: Any, layer: Any, with_inner_cells: bool = False) -> Any:
        return self._extractor.shapes_of_net(net, layer, with_inner_cells)


def _exposed(layer: Metal | Via, shapes: Any) -> float:
    area: int = shapes.perimeter() * layer.thickness if isinstance(layer, Metal) else shapes.area()
    return area / _UM2
