"""One switch of the gate netlist, simulated on integers with or without a stuck-at fault."""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from diogenes.fabric.model import Fabric
from diogenes.rtl.netlist import Gate, switch_netlist

_OUTPUT = -1


class GateFault(NamedTuple):
    """`pin` numbers an input of the gate, or is its output."""

    gate: int
    pin: int
    level: int


class SwitchGates:
    """The control block, and one slice of each lane, whose nets start with the lane's number.

    A gate of a slice stands for one in each of its `bits`. A register is cut into two buffers:
    from `held_<net>` to its output, and from its input to `stored[<net>]`.
    """

    def __init__(self, fabric: Fabric) -> None:
        netlist = switch_netlist(fabric)
        registers = [gate for gate in netlist.control.gates if gate.kind == "dff"]
        self.stored = {gate.output: f"next_{gate.output}" for gate in registers}
        self.gates = [Gate("dff", (f"held_{gate.output}",), gate.output) for gate in registers]
        self.gates += [gate for gate in netlist.control.gates if gate.kind != "dff"]
        self.gates += [Gate("dff", g.inputs[1:2], self.stored[g.output]) for g in registers]
        self.bits = [range(0)] * len(self.gates)
        for number, lane in enumerate(fabric.switch.lanes):
            for gate in netlist.slices[number].gates:
                nets = (n if n.startswith("sel") else f"{number}.{n}" for n in gate.inputs)
                self.gates.append(Gate(gate.kind, tuple(nets), f"{number}.{gate.output}"))
                self.bits.append(lane.bits)
        self._readers = defaultdict(list)
        for number, gate in enumerate(self.gates):
            for net in gate.inputs:
                self._readers[net].append(number)

    def faults(self) -> Iterator[GateFault]:
        """On every pin, but for those that clock and reset a register."""
        for number, gate in enumerate(self.gates):
            pins = range(_OUTPUT, 0 if gate.kind == "dff" else len(gate.inputs))
            yield from (GateFault(number, pin, level) for pin in pins for level in (0, 1))

    def copies(self, fault: GateFault) -> int:
        return len(self.bits[fault.gate]) or 1

    def settle(self, inputs: Mapping[str, int]) -> dict[str, int]:
        values = defaultdict(int, inputs)
        for gate in self.gates:
            values[gate.output] = _output(gate.kind, [values[net] for net in gate.inputs])
        return values

    def changes(self, good: Mapping[str, int], fault: GateFault) -> dict[str, int]:
        """The nets that the fault changes, and their values."""
        changed: dict[str, int] = {}
        pending, last = [fault.gate], None
        while pending:
            if (number := heapq.heappop(pending)) == last:
                continue
            gate, last = self.gates[number], number
            inputs = [changed.get(net, good[net]) for net in gate.inputs]
            if number == fault.gate and fault.pin != _OUTPUT:
                inputs[fault.pin] = -fault.level
            is_stuck = number == fault.gate and fault.pin == _OUTPUT
            value = -fault.level if is_stuck else _output(gate.kind, inputs)
            if value != good[gate.output]:
                changed[gate.output] = value
                for reader in self._readers[gate.output]:
                    heapq.heappush(pending, reader)
        return changed


def _output(kind: str, inputs: Sequence[int]) -> int:
    match kind:
        case "mux2":
            low, high, select = inputs
            return low & ~select | high & select
        case "and2":
            return inputs[0] & inputs[1]
        case "or2":
            return inputs[0] | inputs[1]
        case "not":
            return ~inputs[0]
    return inputs[0] if inputs else 0
