"""The nets of one block: their ends for the router, and their shapes for the layout."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from diogenes.layout.cells.router import Router, Tree
from diogenes.layout.cells.tracing import trace
from diogenes.layout.geometry import Box
from diogenes.layout.grid import Frame, Node, NoRoomError
from diogenes.layout.model import LayoutCell, Patch, Route, Wire
from diogenes.layout.ports import Port, port_pin
from diogenes.layout.technology import HIGH, RISER
from diogenes.rtl.modules import Bit, Module


class Wiring:
    """The nets keep clear of the `obstacles`, and of all that the cell already has."""

    def __init__(self, frame: Frame, cell: LayoutCell, obstacles: Sequence[Patch]) -> None:
        self._grid, self._cell = frame.grid, cell
        self.router = Router(frame)
        self.trees: dict[Bit, Tree] = {}
        self._fixed: dict[Bit, Route] = defaultdict(Route)
        self._ports: list[Port] = []
        shapes = [*obstacles, *(Patch(pin.metal, pin.box) for pin in cell.pins)]
        for route in cell.routes.values():
            shapes += [*route.patches, *(Patch(wire.metal, wire.box) for wire in route.wires)]
        for metal, box in shapes:
            if metal <= RISER:
                self.router.block(metal, box)

    def add_end(self, net: Bit, node: Node) -> Route:
        """Returns the shapes that the net keeps however it is routed, to add to."""
        if net not in self.trees:
            self.trees[net] = self.router.new_tree()
        self.router.add_end(self.trees[net], node)
        return self._fixed[net]

    def add_ports(self, ports: Sequence[Port]) -> None:
        grid, technology = self._grid, self._grid.technology
        self._ports += ports
        paths = [(grid.point(port.node), *port.bends, port.point) for port in ports]
        for port, path in zip(ports, paths, strict=True):
            metal = port.node.metal
            for stretch in pairwise(path[1:]):
                self.router.block(
                    metal, Box.between(*stretch).grown(technology.wire_width(metal) // 2)
                )
            if metal == RISER and not port.bends:
                self.router.block(metal, port_pin(port, "", grid).box)
        for port, path in zip(ports, paths, strict=True):
            metal = port.node.metal
            width = technology.metals[metal].width if port.bends else technology.wire_width(metal)
            fixed = self.add_end(port.net, port.node)
            fixed.wires += [
                Wire(metal, *ends, width) for ends in pairwise(path) if ends[0] != ends[1]
            ]
        # The block that reads a net counts on its driver being joined by the high metal.
        driven = {port.net for port in ports} - {
            port.net for port in ports if any(port.lead.lengths)
        }
        for net in driven - {port.net for port in ports if port.node.metal == RISER}:
            self.trees[net].ceiling = HIGH

    def route(self, net: Bit) -> Route:
        tree, fixed, nodes = self.trees[net], self._fixed[net], self.router.nodes
        pairs = list(zip(nodes(tree.pairs[:, 0]), nodes(tree.pairs[:, 1]), strict=True))
        route = trace(pairs, set(nodes(tree.ends)), self._grid)
        return Route(
            route.wires + fixed.wires, route.cuts, route.patches + fixed.patches, fixed.landings
        )

    def name(self, net: Bit, module: Module) -> str:
        return net[0] if net[0] in self._grid.technology.supplies else module.bit_name(net)

    def draw(self, module: Module) -> None:
        names = {net: self.name(net, module) for net in self.trees}
        for net, name in names.items():
            self._cell.route(name).add(self.route(net))
        self._cell.pins += [port_pin(port, names[port.net], self._grid) for port in self._ports]


def wires_only(
    name: str, frame: Frame, ports: Sequence[Port], obstacles: Sequence[Patch]
) -> LayoutCell:
    """A cell that is mere geometry."""
    cell = LayoutCell(name, frame.box)
    wiring = Wiring(frame, cell, obstacles)
    wiring.add_ports(ports)
    if not wiring.router.negotiate():
        raise NoRoomError
    cell.routes = {net[0]: wiring.route(net) for net in wiring.trees}
    return cell
