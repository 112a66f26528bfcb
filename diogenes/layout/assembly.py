"""Putting finished cells together in a larger one, with its netlist."""

from collections import defaultdict
from collections.abc import Mapping

from diogenes.layout.geometry import Box, Placement, Point
from diogenes.layout.model import Cut, LayoutCell, PinShape, Placed, Route, Wire
from diogenes.layout.power import straps_of
from diogenes.layout.technology import Technology
from diogenes.rtl.modules import Bit, Instance, Module


class Assembly:
    """`straps` gathers those of the cells placed so far. A floorplan keeps no netlist."""

    def __init__(
        self,
        name: str,
        box: Box,
        technology: Technology,
        inputs: Mapping[str, int],
        outputs: Mapping[str, int],
    ) -> None:
        self.cell, self.technology = LayoutCell(name, box), technology
        self.ports = Module(name, inputs, outputs, ())
        self.straps: list[PinShape] = []
        self._instances: list[Instance] = []
        self._routes: dict[Bit, Route] = defaultdict(Route)

    def put(self, cell: LayoutCell, at: Placement, name: str, nets: Mapping[Bit, Bit]) -> None:
        """`nets` has the net on each bit of its ports. Any other bit gets a net of its own."""
        self.cell.placed.append(Placed(cell.name, at, name))
        if self.technology.cells and cell.module:
            self.straps += straps_of(cell, at, self.technology)
            pins = {
                port: [nets.get((port, bit)) or (f"{name}_{port}", bit) for bit in range(width)]
                for port, width in cell.module.ports.items()
            }
            self._instances.append(Instance(name, cell.name, pins))

    def put_leaf(self, cell: str, at: Placement, instance: Instance) -> None:
        self.cell.placed.append(Placed(cell, at, instance.name))
        self._instances.append(instance)

    def wire(self, net: Bit, metal: int, start: Point, end: Point) -> None:
        if start != end:
            self._routes[net].wires.append(
                Wire(metal, start, end, self.technology.wire_width(metal))
            )

    def via(self, net: Bit, one: int, other: int, point: Point) -> None:
        self._routes[net].cuts += [
            Cut(lower, point) for lower in range(min(one, other), max(one, other))
        ]

    def pin(self, net: Bit, shape: PinShape, at: Placement) -> None:
        """Make a pin of a cell that is placed `at` here one of this cell's too."""
        name = self.ports.bit_name(net)
        self.cell.pins.append(
            PinShape(name, shape.metal, at.box(shape.box), at.point(*shape.point))
        )

    def edge_pin(self, net: Bit, metal: int, start: Point, end: Point) -> None:
        """A wire from `start` to a pin that lies just inside the boundary at `end`."""
        half = self.technology.wire_width(metal) // 2
        length = self.technology.snap(
            max(2 * half, self.technology.metals[metal].area * 1e6 / half / 2)
        )
        dx, dy = ((a > b) - (a < b) for a, b in zip(start, end, strict=True))
        outer, inner = ((end[0] + dx * n, end[1] + dy * n) for n in (half, length))
        self.wire(net, metal, start, outer)
        box = Box.between(outer, inner).grown(half)
        self.cell.pins.append(PinShape(self.ports.bit_name(net), metal, box, outer))

    def finish(self) -> LayoutCell:
        module = Module(self.cell.name, self.ports.inputs, self.ports.outputs, self._instances)
        for net, route in self._routes.items():
            known = net[0] in module.ports or net[0] in module.wires
            self.cell.route(module.bit_name(net) if known else f"{net[0]}[{net[1]}]").add(route)
        self.cell.module = module if self.technology.cells else None
        return self.cell


def pin_of(cell: LayoutCell, bit: Bit) -> PinShape:
    names = bit[0], f"{bit[0]}[{bit[1]}]"
    return next(pin for pin in cell.pins if pin.net in names)
