"""The PEs in the array: each an outline with pins, or the user's macro inside its outline."""

from dataclasses import dataclass, replace

from diogenes.circuit.model import Circuit
from diogenes.layout.assembly import Assembly
from diogenes.layout.dock import Dock
from diogenes.layout.floor import Floor
from diogenes.layout.geometry import Placement
from diogenes.layout.hookup import Hookup
from diogenes.layout.imported import Macro
from diogenes.layout.model import LayoutCell, Outline, PeLeaf, PinShape, Placed
from diogenes.layout.pe import PeShape
from diogenes.layout.site import LaidSwitch, riser_pins, stub
from diogenes.layout.technology import CROSS
from diogenes.rtl.modules import Instance


@dataclass(frozen=True)
class SeatedPe:
    """It stands `at` this place above the top of the risers. Without a `leaf` it has no nets."""

    shape: PeShape
    outline: LayoutCell
    at: Placement
    leaf: PeLeaf | None

    def seat(self, floor: Floor, site: int) -> Placement:
        base = floor.site(site)
        corner = base.point(self.at.x, floor.riser_top + self.at.y)
        return Placement(*corner, base.mirror_x, self.at.mirror_y)

    def place(self, array: Assembly, floor: Floor, hookup: Hookup) -> None:
        leaf, part, is_macro = self.leaf, hookup.circuit.pe, bool(self.shape.abstract)
        for site in range(floor.sites):
            at = self.seat(floor, site)
            if is_macro or not leaf:
                array.cell.placed.append(Placed(self.outline.name, at))
            if leaf and part:
                pins = {
                    port: [hookup.in_array(bit, site) for bit in part.pins[port].bits]
                    for port in leaf.names
                }
                array.put_leaf(
                    leaf.kind if is_macro else self.outline.name,
                    at,
                    Instance(f"pe{site}", leaf.kind, pins),
                )
            array.straps += [
                PinShape(s.net, s.metal, at.box(s.box), at.point(*s.point))
                for s in self.shape.power.straps
            ]


def seat_on_risers(circuit: Circuit, pe: PeShape, site: LayoutCell, switch: LaidSwitch) -> SeatedPe:
    """An outline whose pins are under the fabric's. It is widened to reach them all."""
    top, pins = site.box.top, riser_pins(site, switch).values()
    at = switch.pe_seat(top) if switch.crossing else Placement(0, 0)
    inside = Placement(-at.x, -at.y - top)
    shapes = [
        PinShape("", pin.metal, inside.box(pin.box), inside.point(*pin.point)) for pin in pins
    ]
    pe = replace(pe, width=max(pe.width, *(pin.box.right + pe.grid.column for pin in shapes)))
    return SeatedPe(pe, _outline_cell(circuit, pe, shapes), at, None)


def seat_in_dock(circuit: Circuit, pe: PeShape, dock: Dock, macro: Macro | None) -> SeatedPe:
    """Without a PE in the circuit, the outline's pins have no names."""
    pins = [
        stub(name if circuit.pe else "", CROSS, (port.point[0] - dock.pe_at.x, 0), (0, 1), pe.grid)
        for name, port in ({} if macro else dock.pe_ports).items()
    ]
    leaf = None
    if circuit.pe:
        # The netlists have the ports of which every bit is wired.
        names = {port: pin.names for port, pin in circuit.pe.pins.items() if pin.names}
        wired = {port: bits for port, bits in names.items() if dock.pe_ports.keys() >= {*bits}}
        leaf = PeLeaf(macro.cell.name if macro else circuit.pe.module, wired, pe.power.supplies)
    return SeatedPe(pe, _outline_cell(circuit, pe, pins), dock.pe_at, leaf)


def _outline_cell(circuit: Circuit, pe: PeShape, pins: list[PinShape]) -> LayoutCell:
    outline = Outline(pe.grid.technology.outlines.pe, pe.box, "" if pe.abstract else "PE")
    return LayoutCell(f"{circuit.fabric.name}_pe", pe.box, pins=pins, outlines=[outline])
