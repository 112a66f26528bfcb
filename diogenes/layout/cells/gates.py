"""A netlist of library cells while it is being made: gates by kind, buffers and sizes."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from diogenes.layout.technology import Cells, GateCell
from diogenes.rtl.modules import Bit, Instance, Module

FANOUT = 24
"""The most inputs on one buffer of a tree."""
PLAIN_LOAD = 14
"""The load, in inputs, that any gate may drive by itself."""
_WIDEST, _WIRED = 4, 1.5  # the inputs of a NAND; the load of an input with its share of wire


class CellGate(NamedTuple):
    """A diode has one input and no output."""

    name: str
    cell: GateCell
    inputs: tuple[Bit, ...]
    output: Bit | None

    @property
    def pins(self) -> dict[str, Bit]:
        nets = (*self.inputs, self.output) if self.output else self.inputs
        return dict(zip(self.cell.pins, nets, strict=True))


def rung(ladder: Mapping[int, GateCell], load: float) -> GateCell:
    """The weakest cell for this load, or the strongest of all."""
    return ladder[min((most for most in ladder if most >= load), default=max(ladder))]


class Gates:
    """A kind of gate that the technology lacks is built from those that all must have."""

    def __init__(self, name: str, cells: Cells) -> None:
        self.name, self.cells = name, cells
        self.inputs: dict[str, int] = {}
        self.outputs: dict[str, int] = {}
        self.gates: list[CellGate] = []
        self._shared: dict[tuple[str, tuple[Bit, ...]], Bit] = {}
        self._count = 0

    def copy(self) -> "Gates":
        twin = Gates(self.name, self.cells)
        vars(twin).update(vars(self), gates=list(self.gates), _shared=dict(self._shared))
        return twin

    @property
    def module(self) -> Module:
        instances = [
            Instance(
                gate.name,
                self.cells.prefix + gate.cell.cell,
                {p: [n] for p, n in gate.pins.items()},
            )
            for gate in self.gates
        ]
        return Module(self.name, self.inputs, self.outputs, instances)

    def wire(self, stem: str = "n") -> Bit:
        while True:
            self._count += 1
            if (name := f"{stem}{self._count}") not in self.inputs and name not in self.outputs:
                return name, 0

    def put(self, cell: GateCell, *inputs: Bit, output: Bit | None = None, name: str = "") -> Bit:
        output = output or self.wire()
        self.gates.append(CellGate(name or self.wire("g")[0], cell, inputs, output))
        return output

    def add(self, kind: str, *inputs: Bit, output: Bit | None = None, name: str = "") -> Bit:
        if kind in self.cells.gates:
            return self.put(self.cells.gates[kind], *inputs, output=output, name=name)
        if kind == "flop":
            return self.add("dff", *inputs, self.constant(1), output=output, name=name)
        if kind == "delay":
            return self.add("buf", self.add("buf", self.add("buf", *inputs)), output=output)
        positive = {"nand2": "and2", "nor2": "or2"}[kind]
        return self.add("not", self.add(positive, *inputs), output=output)

    def shared(self, kind: str, *inputs: Bit) -> Bit:
        """The output of such a gate, which is made only once."""
        if (kind, inputs) not in self._shared:
            made = self.nand(inputs, shared=True) if kind == "nand" else self.add(kind, *inputs)
            self._shared[kind, inputs] = made
        return self._shared[kind, inputs]

    def constant(self, value: int) -> Bit:
        return self.shared("not", self.shared("zero")) if value else self.shared("zero")

    def nand(self, inputs: Sequence[Bit], output: Bit | None = None, shared: bool = False) -> Bit:
        """Of any number of inputs. The first have the shortest way through."""
        widest = max(n for n in range(2, _WIDEST + 1) if n == 2 or f"nand{n}" in self.cells.gates)
        rest, make = list(inputs), self.shared if shared else self.add
        while len(rest) > widest:
            # Two NANDs and a NOR are the cheapest AND of many.
            take = min(len(rest) - widest + 1, 2 * widest)
            rest, group = rest[:-take], rest[-take:]
            halves = [group] if take <= widest else [group[: take // 2], group[take // 2 :]]
            lows = [self.shared("nand", *h) if shared else self.nand(h) for h in halves]
            rest.insert(min(len(rest), 1), make("not" if len(lows) == 1 else "nor2", *lows))
        return self.add("not" if len(rest) == 1 else f"nand{len(rest)}", *rest, output=output)

    def load(self, length: float) -> float:
        """A wire, as so many inputs."""
        return length / self.cells.wire_per_input

    def drive(self, net: Bit, load: float, output: Bit | None = None, fast: bool = False) -> Bit:
        """A buffer for this load: one that is quick, or one that only keeps the slew."""
        ladder = (fast and self.cells.fast.get("buf")) or self.cells.drivers
        return self.put(rung(ladder, load), net, output=output)

    def delayed(self, net: Bit, stages: int) -> Bit:
        for _ in range(stages):
            net = self.add("delay", net)
        return net

    def add_diode(self, net: Bit) -> None:
        if self.cells.diode:
            self.gates.append(CellGate(self.wire("diode")[0], self.cells.diode, (net,), None))

    def readers(self) -> dict[Bit, list[tuple[int, int]]]:
        """The gate and the place among its inputs, for each reader of each net."""
        readers = defaultdict(list)
        for number, gate in enumerate(self.gates):
            for place, net in enumerate(gate.inputs):
                readers[net].append((number, place))
        return readers

    def reconnect(self, number: int, place: int, net: Bit) -> None:
        inputs = self.gates[number].inputs
        self.gates[number] = self.gates[number]._replace(
            inputs=(*inputs[:place], net, *inputs[place + 1 :])
        )

    def buffer_fanout(self) -> None:
        """Give each net with many readers a tree of buffers, with all readers equally deep.

        Readers that were made one after another share a buffer, as they will lie together.
        """
        for net, readers in self.readers().items():
            while len(readers) > FANOUT:
                count, leaves = -(-len(readers) // FANOUT), []
                for part in range(count):
                    branch = self.drive(net, _WIRED * FANOUT, self.wire(f"{net[0]}_b"))
                    leaves.append((len(self.gates) - 1, 0))
                    for reader in readers[
                        part * len(readers) // count : (part + 1) * len(readers) // count
                    ]:
                        self.reconnect(*reader, branch)
                readers = leaves
