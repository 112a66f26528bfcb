"""The PEs in the array: each an outline with pins, or the user's macro inside its outline."""

from collections.abc import Mapping
from dataclasses import dataclass

from diogenes.circuit.model import Circuit
from diogenes.layout.assembly import Assembly
from diogenes.layout.floor import Floor
from diogenes.layout.geometry import Box, Placement
from diogenes.layout.hookup import Hookup
from diogenes.layout.model import LayoutCell, Outline, PeLeaf, PinShape, Placed
from diogenes.layout.pe import PeShape
from diogenes.layout.site import riser_pin
from diogenes.rtl.modules import Instance


@dataclass(frozen=True)
class SeatedPe:
    """It stands `at` this place above the top of the risers. Without a `leaf` it has no nets."""

    shape: PeShape
    outline: LayoutCell
    at: Placement
    leaf: PeLeaf | None

    def place(self, array: Assembly, floor: Floor, hookup: Hookup) -> None:
        leaf, part, is_macro = self.leaf, hookup.circuit.pe, bool(self.shape.abstract)
        for site in range(floor.sites):
            base = floor.site(site)
            at = Placement(*base.point(self.at.x, floor.riser_top + self.at.y), base.mirror_x)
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


def outline_cell(name: str, pe: PeShape, pins: Mapping[str, int]) -> LayoutCell:
    """`pins` has the x of each on the bottom edge. Those named by a number get no label."""
    cell = LayoutCell(f"{name}_pe", Box(0, 0, pe.width, pe.height))
    cell.outlines.append(
        Outline(pe.grid.technology.outlines.pe, cell.box, "" if pe.abstract else "PE")
    )
    cell.pins = [
        riser_pin("" if pin.isdigit() else pin, x, 0, pe.grid, upwards=True)
        for pin, x in pins.items()
    ]
    return cell


def pe_leaf(circuit: Circuit, kind: str, wired: set[str], supplies: Mapping[str, str]) -> PeLeaf:
    """With the ports of which every bit is `wired`."""
    pins = circuit.pe.pins.items() if circuit.pe else ()
    return PeLeaf(
        kind,
        {port: pin.names for port, pin in pins if pin.names and wired.issuperset(pin.names)},
        supplies,
    )
