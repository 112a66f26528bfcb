"""From the switch's generic gates to the cells of a library, with buffers and ties."""

from collections import Counter
from dataclasses import dataclass

from diogenes.fabric.model import Fabric
from diogenes.layout.cells.library import Library, Master
from diogenes.layout.switch import CHAINED, TIES
from diogenes.layout.technology import GateCell
from diogenes.rtl.modules import Instance, Module
from diogenes.rtl.netlist import Gate, switch_netlist


@dataclass(frozen=True)
class Mapped:
    """A module of library cells, and the master of each of its instances."""

    module: Module
    masters: list[Master]

    @property
    def sites(self) -> int:
        return sum(master.width for master in self.masters)


def map_switch(fabric: Fabric, library: Library) -> tuple[Mapped, Mapped]:
    """The control block and the one-bit slice."""
    netlist, cells = switch_netlist(fabric), library.cells
    loads = Counter(net for gate in netlist.slices[0].gates for net in gate.inputs)

    def driver(net: str) -> GateCell:
        enough = [most for most in cells.drivers if most >= loads[net] * fabric.link_width]
        return cells.drivers[min(enough, default=max(cells.drivers))]

    def mapped(
        kind: str,
        inputs: tuple[str, ...],
        outputs: tuple[str, ...],
        gates: list[tuple[GateCell, Gate]],
    ) -> Mapped:
        masters = [library.master(cell) for cell, _ in gates]
        instances = [
            Instance(
                f"g_{gate.output}",
                master.layout.name,
                {
                    pin: [(net, 0)]
                    for pin, net in zip(cell.pins, (*gate.inputs, gate.output), strict=True)
                },
            )
            for master, (cell, gate) in zip(masters, gates, strict=True)
        ]
        ports = dict.fromkeys(inputs, 1), dict.fromkeys(outputs, 1)
        return Mapped(Module(f"{fabric.name}_{kind}", *ports, instances), masters)

    control, one_bit = netlist.control, netlist.slices[0]
    control_gates = [
        *(
            (driver(g.output) if g.output in loads else cells.gates[g.kind], g)
            for g in control.gates
        ),
        *((cells.clock_buffer, Gate("buf", (pin,), out)) for pin, out in CHAINED.items()),
        *((cells.gates["zero"], Gate("zero", (), tie)) for tie in TIES),
    ]
    return (
        mapped(
            "control", control.inputs, (*control.outputs, *CHAINED.values(), *TIES), control_gates
        ),
        mapped(
            "slice",
            one_bit.inputs,
            one_bit.outputs,
            [(cells.gates[g.kind], g) for g in one_bit.gates],
        ),
    )
