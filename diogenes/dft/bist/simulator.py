"""Simulating a PE's gates: one good PE in three values, or 64 faulty ones to a word in two.

Inputs change just after the clock rises, and outputs are read just before. A PE with latches, or
with gated, divided or falling clocks, takes several steps for each half of a cycle.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from diogenes.circuit.synthesis import Node
from diogenes.dft.bist.algebra import Algebra, ThreeValued, TwoValued, Value
from diogenes.dft.bist.netlist import PELogic, PERegister

Words = NDArray[np.uint64]
Levels = NDArray[np.uint8]
LANES, UNKNOWN, ONES = 64, 2, ~np.uint64(0)
OUTPUT, DATA, PORT = -1, -2, -3
_MOST_SETTLING = 8


class Spot(NamedTuple):
    """A pin of the gate or register that drives `node`: an input's number, DATA or OUTPUT.

    With PORT, `node` counts the PE's outputs. An input of the PE has only an OUTPUT.
    """

    node: Node
    pin: int


class Fault(NamedTuple):
    spot: Spot
    level: int


class Move(NamedTuple):
    """Some `lanes` of one word of a literal go to a word of a row."""

    row: int
    word: int
    source: int
    source_word: int
    lanes: int


def as_words(levels: Levels) -> Words:
    """The same in all lanes of one word."""
    return np.where(levels == 1, ONES, np.uint64(0))[..., None]


def all_faults(logic: PELogic) -> list[Fault]:
    """Both levels on every pin, but for those that clock and reset a register."""

    def spots() -> Iterator[Spot]:
        yield from (Spot(node, OUTPUT) for node in logic.inputs if node in read)
        yield from (Spot(n, PORT) for n, node in enumerate(logic.outputs) if isinstance(node, int))
        for gate in logic.gates:
            pins = range(OUTPUT, len(gate.inputs)) if gate.inputs else ()
            yield from (Spot(gate.output, pin) for pin in pins)
        yield from (Spot(r.output, pin) for r in logic.registers for pin in (DATA, OUTPUT))

    read = {*logic.outputs, *(node for gate in logic.gates for node in gate.inputs)}
    read |= {node for r in logic.registers for node in (r.data, r.clear, r.preset)}
    return [Fault(spot, level) for spot in spots() for level in (0, 1)]


def steps_per_cycle(logic: PELogic) -> int:
    return 1 if logic.is_synchronous else 2 * _settling(logic) + 1


def good_outputs(logic: PELogic, stimulus: Levels) -> Levels:
    """0, 1 or UNKNOWN for each cycle and output, from a state that is all unknown."""
    algebra = ThreeValued(1 + len(logic.inputs))
    outputs = build_step(logic, algebra, lambda _, value: value)
    values = np.zeros((algebra.rows, 1), np.uint64)
    rails = run(logic, algebra, outputs, values, as_words(stimulus)[..., 0])[:, :, 0] != 0
    return np.where(rails[:, 0::2], 0, np.where(rails[:, 1::2], 1, UNKNOWN)).astype(np.uint8)


def faulty_outputs(logic: PELogic, stimulus: Levels, faults: Sequence[Fault], seed: int) -> Words:
    """[cycle, output, word], with fault k in lane k. Each PE starts in a random state."""
    words = -(-len(faults) // LANES)
    stuck: dict[Spot, Words] = defaultdict(lambda: np.zeros((2, words), np.uint64))
    for lane, (spot, level) in enumerate(faults):
        stuck[spot][level, lane // LANES] |= np.uint64(1 << lane % LANES)
    algebra, masks = TwoValued(1 + len(logic.inputs)), {}

    def inject(spot: Spot, value: int) -> int:
        if spot not in stuck:
            return value
        low, high = algebra.new_row(), algebra.new_row()
        masks[low >> 1], masks[high >> 1] = stuck[spot]
        return algebra.sum(value, low ^ 1, high, high)

    outputs = build_step(logic, algebra, inject)
    values = np.random.PCG64(seed).random_raw((algebra.rows, words))
    values[0] = 0
    for row, mask in masks.items():
        values[row] = mask
    return run(logic, algebra, outputs, values, as_words(stimulus)[..., 0])


def _settling(logic: PELogic) -> int:
    """One register may clock the next."""
    return min(1 + len({register.clock for register in logic.registers}), _MOST_SETTLING)


def build_step(
    logic: PELogic, algebra: Algebra[Value], inject: Callable[[Spot, Value], Value]
) -> list[Value]:
    """Adds one step of the logic, and returns its outputs."""
    nodes: dict[Node, Value] = defaultdict(algebra.unknown)
    nodes |= {"0": algebra.known(0), "1": algebra.known(1)}
    for row, node in enumerate((logic.clock, *logic.inputs), start=1):
        nodes[node] = inject(Spot(node, OUTPUT), algebra.known(2 * row))

    def overridden(register: PERegister, value: Value) -> Value:
        if register.preset != "1":
            value = algebra.either(value, algebra.invert(nodes[register.preset]))
        return value if register.clear == "1" else algebra.both(value, nodes[register.clear])

    states = {register.output: algebra.unknown() for register in logic.registers}
    for part in logic.order:
        if isinstance(part, PERegister):
            value = overridden(part, states[part.output])
        else:
            inputs = [inject(Spot(part.output, n), nodes[i]) for n, i in enumerate(part.inputs)]
            value = algebra.gate(part.kind, inputs)
        nodes[part.output] = inject(Spot(part.output, OUTPUT), value)
    rising = {} if logic.is_synchronous else _rising_clocks(logic, algebra, nodes)
    for register in logic.registers:
        state = states[register.output]
        value = inject(Spot(register.output, DATA), nodes[register.data])
        if not logic.is_synchronous:
            takes = nodes[register.clock] if register.is_latch else rising[register.clock]
            value = algebra.choose(state, value, takes)
        algebra.store(state, overridden(register, value))
    return [inject(Spot(number, PORT), nodes[node]) for number, node in enumerate(logic.outputs)]


def _rising_clocks(
    logic: PELogic, algebra: Algebra[Value], nodes: dict[Node, Value]
) -> dict[Node, Value]:
    rising = {}
    for clock in dict.fromkeys(register.clock for register in logic.registers):
        before = algebra.unknown()
        algebra.store(before, nodes[clock])
        rising[clock] = algebra.both(nodes[clock], algebra.invert(before))
    return rising


def run(
    logic: PELogic,
    algebra: Algebra[Value],
    outputs: list[Value],
    values: Words,
    stimulus: Words,
    moves: Sequence[Move] = (),
) -> Words:
    """The literals of the outputs, as [cycle, literal, word]. `values` keeps the last state."""
    from diogenes.dft.bist.kernel import run_steps

    steps = steps_per_cycle(logic)
    inputs = np.pad(stimulus, ((0, 0), (1, 0))).repeat(steps, axis=0)
    if steps > 1:  # the first step of a cycle is the edge itself, which meets the old inputs
        inputs[steps::steps] = inputs[steps - 1 : -1 : steps]
        inputs[np.arange(len(inputs)) % steps <= steps // 2, 0] = ONES
    table = np.array(moves, np.uint64).reshape(-1, 5)
    return run_steps(
        values,
        np.array(algebra.products, np.int32).reshape(-1, 5),
        np.ascontiguousarray(inputs),
        table[:, :4].astype(np.int32, order="C"),
        table[:, 4].copy(),
        np.array(algebra.updates, np.int32).reshape(-1, 2),
        np.array([literal for value in outputs for literal in algebra.literals(value)], np.int32),
        steps,
    )
