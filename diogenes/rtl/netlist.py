"""The switch as gates, free of any process: a control block and one-bit slices.

A switch is one control block beside a slice for each bit. The control block stores the code and
drives the select lines `sel0`, `sel1`, ...; each slice carries one bit of every terminal.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from diogenes.fabric.model import Fabric
from diogenes.fabric.switch import Lane, Multiplexer, Switch

GATE_INPUTS = {
    "zero": (),
    "buf": ("A",),
    "not": ("A",),
    "and2": ("A", "B"),
    "or2": ("A", "B"),
    "mux2": ("A", "B", "S"),  # S ? B : A
    "dff": ("C", "D", "R"),  # rising clock C; R low clears at once
}


@dataclass(frozen=True)
class Gate:
    """`inputs` are nets in the order of `GATE_INPUTS[kind]`."""

    kind: str
    inputs: tuple[str, ...]
    output: str


@dataclass(frozen=True)
class Logic:
    """Gates between named one-bit nets. Each output has a gate of its own."""

    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    gates: tuple[Gate, ...]


@dataclass(frozen=True)
class SwitchNetlist:
    """`slices` has the gates of one bit of each of the switch's lanes."""

    control: Logic
    slices: tuple[Logic, ...]


def switch_netlist(fabric: Fabric) -> SwitchNetlist:
    switch = fabric.switch
    selects = tuple(f"sel{number}" for number in switch.selects.values())
    return SwitchNetlist(
        _control(switch, fabric.control_bits, selects),
        tuple(_slice(lane, switch) for lane in switch.lanes),
    )


def _slice(lane: Lane, switch: Switch) -> Logic:
    used = {switch.selects[choice.codes] for mux in lane.multiplexers for choice in mux.choices}
    return Logic(
        (*(f"sel{number}" for number in sorted(used)), *(end.input for end in lane.inputs)),
        tuple(mux.target.output for mux in lane.multiplexers),
        tuple(gate for mux in lane.multiplexers for gate in _chain(mux, switch)),
    )


def _chain(mux: Multiplexer, switch: Switch) -> list[Gate]:
    """One gate per choice. A chain of multiplexers, unlike a tree of sums, needs no idle select."""
    output = mux.target.output
    so_far = mux.default.input if mux.default else None
    if not mux.choices:
        return [Gate("buf", (so_far,), output) if so_far else Gate("zero", (), output)]
    gates = []
    for count, choice in enumerate(mux.choices, start=1):
        net = output if count == len(mux.choices) else f"{output}_m{count}"
        if not choice.source:
            gates.append(Gate("zero", (), f"{output}_zero"))
        source = choice.source.input if choice.source else f"{output}_zero"
        taken = (source, f"sel{switch.selects[choice.codes]}")
        gates.append(Gate("mux2", (so_far, *taken), net) if so_far else Gate("and2", taken, net))
        so_far = net
    return gates


def _control(switch: Switch, bits: int, selects: tuple[str, ...]) -> Logic:
    gates: list[Gate] = []

    @cache
    def gate(kind: str, *inputs: str) -> str:
        gates.append(Gate(kind, inputs, f"n{len(gates)}"))
        return gates[-1].output

    def tree(kind: str, nets: Sequence[str]) -> str:
        if len(nets) == 1:
            return nets[0]
        half = len(nets) // 2
        return gate(kind, tree(kind, nets[:half]), tree(kind, nets[half:]))

    stored = [*(f"code{bit}" for bit in range(bits - 1)), "cfg_out"]
    for before, net in zip(["cfg_in", *stored], stored, strict=False):
        gates.append(
            Gate("dff", ("cfg_clk", gate("mux2", net, before, "cfg_en"), "cfg_rst_n"), net)
        )
    running = gate("not", "cfg_en")

    def holds(code: int) -> str:
        literals = [net if code >> bit & 1 else gate("not", net) for bit, net in enumerate(stored)]
        return tree("and2", [running, *literals])

    gates.append(Gate("and2", (running, tree("or2", stored)), "active"))
    for codes, select in zip(switch.selects, selects, strict=True):
        gates.append(Gate("buf", (tree("or2", [holds(code) for code in codes]),), select))
    return Logic(
        ("cfg_clk", "cfg_rst_n", "cfg_en", "cfg_in"), ("cfg_out", "active", *selects), tuple(gates)
    )
