"""The head: the parts that stand once, and a buffer on each net between the pins and the rows.

It stands west of the first row, and starts level with that row's rib.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from diogenes.circuit.model import NetBit
from diogenes.circuit.synthesis import Synthesised
from diogenes.layout.antenna import lead_of
from diogenes.layout.cells.fitting import fit_width
from diogenes.layout.cells.gates import FANOUT, Gates
from diogenes.layout.cells.library import Library
from diogenes.layout.cells.mapping import sites_of
from diogenes.layout.cells.parts import add_part
from diogenes.layout.grid import Frame
from diogenes.layout.hookup import Hookup, bit_label
from diogenes.layout.model import LayoutCell
from diogenes.layout.ports import PIN_LEAD, Port, boundary_lines, edge_port
from diogenes.layout.technology import CROSS, LOW
from diogenes.rtl.modules import ZERO, Bit

_DENSITY, _TALLEST, _PINS_PER_ROW, _PIN_LOAD = 0.55, 6, 3, 40
_RESET_PADDING, _DATA_PADDING = 2, 1
"""Delay cells, so that what changes with the clock's edge still holds at a later flip-flop."""


class Strand(NamedTuple):
    """A wire at the head's east side: its `net` in the array, and the circuit's bit on it."""

    net: Bit
    bit: NetBit
    leaves: bool
    metal: int
    line: int


@dataclass(frozen=True)
class Head:
    """`pins` has its port for each bit of the array's, and `strands` for each wire to the east."""

    cell: LayoutCell
    pins: dict[Bit, Bit]
    strands: dict[Strand, Bit]


def _pin_bits(hookup: Hookup) -> list[NetBit]:
    """The bits of the array's ports that are on the head."""
    circuit, elsewhere = hookup.circuit, {bit.net for bit in hookup.site_pins}
    elsewhere |= set() if hookup.reads_scan else {hookup.sides["cfg_out", 0].net}
    return [
        NetBit(net.name, number)
        for net in circuit.ports
        if net.name not in elsewhere and net.use != "supply"
        for number in range(net.port_words(circuit.fabric.sites) * net.width)
    ]


def least_head_rows(hookup: Hookup) -> int:
    """Those that its pins need."""
    return max(len(_pin_bits(hookup)) // _PINS_PER_ROW + 1, 4)


def make_head(
    hookup: Hookup,
    strands: list[Strand],
    logic: Mapping[str, Synthesised],
    lengths: tuple[int, int],
    library: Library,
) -> Head:
    """`lengths` are the longest strand, and the height that the head may have at no cost."""
    grid, builder = library.grid, _HeadGates(hookup, library)
    gates, pins = builder.gates, builder.add_pins()
    eastern = builder.add_logic(strands, logic, lengths[0])
    gates.buffer_fanout()

    def ports(frame: Frame) -> list[Port]:
        facing = {pins.get((s.bit.net or "", s.bit.number), ZERO): s.line for s in strands}
        found = [
            edge_port(frame, port, "west", line, LOW, PIN_LEAD if port[0] in gates.inputs else None)
            for port, line in boundary_lines(frame, list(pins.values()), facing).items()
        ]
        for strand, port in eastern.items():
            lead = None if strand.leaves else lead_of({strand.metal: lengths[0], CROSS: lengths[0]})
            found.append(edge_port(frame, port, "east", strand.line, strand.metal, lead))
        return found

    area = sites_of(gates, library) / _DENSITY * grid.column * grid.row
    rows = max(
        min(grid.rows_over((_TALLEST * area) ** 0.5), lengths[1] // grid.row - 1),
        least_head_rows(hookup),
        max(strand.line for strand in strands) // len(grid.tracks) + 1,
    )
    frame = Frame(grid, rows, 0, flipped=True)
    return Head(fit_width(gates, frame, ports, library, _DENSITY), pins, eastern)


class _HeadGates:
    def __init__(self, hookup: Hookup, library: Library) -> None:
        self._hookup = hookup
        self.gates = Gates(f"{hookup.circuit.fabric.name}_head", library.cells)
        self._entered: dict[NetBit, Bit] = {}
        self._padded: dict[NetBit, Bit] = {}

    def add_pins(self) -> dict[Bit, Bit]:
        hookup, gates, pins = self._hookup, self.gates, {}
        for bit in _pin_bits(hookup):
            port = pins[bit.net or "", bit.number] = f"{bit_label(bit)}_pin", 0
            if hookup.net(bit).port == "input":
                gates.inputs[port[0]], self._entered[bit] = 1, port
            else:
                gates.outputs[port[0]] = 1
                gates.drive(self._net(bit), _PIN_LOAD, port)
        return pins

    def add_logic(
        self, strands: list[Strand], logic: Mapping[str, Synthesised], length: int
    ) -> dict[Strand, Bit]:
        gates, hookup, ports = self.gates, self._hookup, {}
        for bit, port in self._entered.items():
            if (use := hookup.net(bit).use) in ("clock", "reset"):
                padded = gates.delayed(port, _RESET_PADDING * (use == "reset"))
                self._entered[bit] = gates.drive(padded, 2 * FANOUT)
        for part in hookup.circuit.head:
            for target, source in add_part(
                gates, part, logic[part.module], self._read, self._net
            ).items():
                gates.add("buf", source, output=target)
        made = {gate.output for gate in gates.gates} | {
            self._net(s.bit) for s in strands if not s.leaves
        }
        for number, strand in enumerate(strands):
            if not strand.leaves:
                ports[strand] = net = self._net(strand.bit)
                if strand.bit == hookup.sides["cfg_out", 0]:  # it comes from afar, to several gates
                    ports[strand] = f"strand{number}", 0
                    gates.drive(ports[strand], 2 * FANOUT, net)
                gates.inputs[ports[strand][0]] = 1
                continue
            source = self._net(strand.bit)
            source = source if source in made or strand.bit in self._entered else gates.constant(0)
            source = gates.delayed(source, _DATA_PADDING * self._is_early(strand))
            ports[strand] = gates.drive(source, gates.load(length) + FANOUT, (f"strand{number}", 0))
            gates.outputs[ports[strand][0]] = 1
        return ports

    def _is_early(self, strand: Strand) -> bool:
        """Whether the head's logic drives it for the sites, whose clock comes later."""
        hookup, bit = self._hookup, strand.bit
        is_fed = bit in hookup.feeds and not hookup.feeds[bit].is_clock and bit not in self._entered
        return bit in hookup.chains or is_fed

    def _net(self, bit: NetBit) -> Bit:
        if not bit.net:
            return self.gates.constant(bit.number)
        return self._entered.get(bit) or (bit_label(bit), 0)

    def _read(self, bit: NetBit) -> Bit:
        net = self._hookup.net(bit) if bit in self._entered else None
        if net and net.reach == "shared" and net.use == "signal" and bit not in self._padded:
            self._padded[bit] = self.gates.delayed(self._entered[bit], _DATA_PADDING)
        return self._padded.get(bit) or self._net(bit)
