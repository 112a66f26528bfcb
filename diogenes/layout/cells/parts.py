"""A synthesised part of the circuit, as gates of a block."""

from collections.abc import Callable, Sequence

from diogenes.circuit.model import NetBit, Part
from diogenes.circuit.synthesis import Node as _Signal
from diogenes.circuit.synthesis import Synthesised, synthesise
from diogenes.layout.cells.gates import Gates
from diogenes.layout.cells.library import Library
from diogenes.rtl.modules import Bit


def synthesise_parts(parts: Sequence[Part], library: Library) -> dict[str, Synthesised]:
    return synthesise(parts, {kind: library.width(c) for kind, c in library.cells.gates.items()})


def add_part(
    gates: Gates,
    part: Part,
    logic: Synthesised,
    read: Callable[[NetBit], Bit],
    driven: Callable[[NetBit], Bit],
) -> dict[Bit, Bit]:
    """`read` and `driven` name the nets at its inputs and outputs.

    Returns the outputs that no gate of its own drives, each with the net that it copies.
    """
    nets: dict[_Signal, Bit] = {}
    made, copies = {output for *_, output in logic.gates}, list[tuple[Bit, _Signal]]()
    for port, pin in part.pins.items():
        signals, bits = logic.ports[port], pin.bits
        if len(signals) > len(bits):  # a part of the head sees the words of all sites
            bits = tuple(NetBit(bits[0].net, number) for number in range(len(signals)))
        for signal, bit in zip(signals, bits, strict=True):
            if pin.direction == "input":
                nets[signal] = read(bit)
            elif signal in made and signal not in nets:
                nets[signal] = driven(bit)
            else:
                copies.append((driven(bit), signal))

    def net(signal: _Signal) -> Bit:
        if signal not in nets:
            nets[signal] = gates.wire() if signal in made else gates.constant(signal == "1")
        return nets[signal]

    for kind, inputs, output in logic.gates:
        if kind in ("zero", "one"):
            copies.append((net(output), str(int(kind == "one"))))
        else:
            gates.add(kind, *map(net, inputs), output=net(output))
    return {target: net(signal) for target, signal in copies}
