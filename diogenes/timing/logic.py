"""Loops over the gates that need no delays: their order, cones, and what constants switch off."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from diogenes.common.arrays import Ints
from diogenes.common.compiled import compiled

NONE = -1
MOST_INPUTS = 6
UNKNOWN = 2
"""The level of a net that is neither 0 nor 1."""
Levels = NDArray[np.int8]
_COLUMNS = np.array(
    [sum(1 << row for row in range(64) if row >> place & 1) for place in range(MOST_INPUTS)],
    np.uint64,
).view(np.int64)
"""The rows of a truth table in which each input is 1."""


class GateRows(NamedTuple):
    """A row for each wired output of a cell, after those that drive it. It has `counts` inputs."""

    kinds: Ints
    outputs: Ints
    inputs: Ints
    counts: Ints
    truth: Ints
    is_register: NDArray[np.bool_]
    sites: Ints
    pin_nets: Ints


@compiled
def signal_order(pins: Ints, pin_nets: Ints, drivers: Ints) -> Ints:
    """Depth first. A row of `pins` is an output and its inputs. It stops short at a loop."""
    gate_of = np.full(len(pin_nets), NONE)
    for gate in range(len(pins)):
        gate_of[pins[gate, 0]] = gate
    order, stack = np.empty(len(pins), np.int64), np.empty(len(pins), np.int64)
    seen_inputs, done, count = np.zeros(len(pins), np.int64), np.zeros(len(pins), np.bool_), 0
    for first in range(len(pins)):
        stack[0], depth = first, 0 if done[first] else 1
        while depth:
            gate = stack[depth - 1]
            seen_inputs[gate] += 1
            if seen_inputs[gate] > MOST_INPUTS or pins[gate, seen_inputs[gate]] == NONE:
                order[count], done[gate] = gate, True
                count, depth = count + 1, depth - 1
                continue
            before = gate_of[drivers[pin_nets[pins[gate, seen_inputs[gate]]]]]
            if before != NONE and not done[before]:
                if seen_inputs[before]:
                    return order[:count]
                stack[depth], depth = before, depth + 1
    return order


@compiled
def spread(gates: GateRows, marked: NDArray[np.bool_], backward: bool) -> None:
    """Mark every net that a marked one reaches through gates."""
    for step in range(len(gates.outputs)):
        gate = len(gates.outputs) - 1 - step if backward else step
        output = gates.pin_nets[gates.outputs[gate]]
        for place in range(0 if gates.is_register[gate] else gates.counts[gate]):
            net = gates.pin_nets[gates.inputs[gate, place]]
            if backward:
                marked[net] |= marked[output]
            else:
                marked[output] |= marked[net]


@compiled
def open_inputs(
    gates: GateRows, levels: Levels, carries_data: NDArray[np.bool_]
) -> NDArray[np.uint8]:
    """For each gate, a bit for each input that can change its output.

    `levels` has those of the flip-flops and ports, and gets the rest. Data stays UNKNOWN.
    """
    opened = np.zeros(len(gates.outputs), np.uint8)
    for gate in range(len(gates.outputs)):
        if gates.is_register[gate]:
            continue
        truth, rows = gates.truth[gate], _possible_rows(gates, gate, levels)
        output = gates.pin_nets[gates.outputs[gate]]
        if (
            levels[output] == UNKNOWN
            and not carries_data[output]
            and (truth & rows == 0 or truth & rows == rows)
        ):
            levels[output] = 1 if truth & rows else 0
        for place in range(gates.counts[gate]):
            if levels[gates.pin_nets[gates.inputs[gate, place]]] == UNKNOWN and (
                (truth ^ truth >> (1 << place)) & rows & ~_COLUMNS[place]
            ):
                opened[gate] |= 1 << place
    return opened


@compiled
def _possible_rows(gates: GateRows, gate: int, levels: Levels) -> int:
    rows = -1
    for place in range(MOST_INPUTS):
        used = place < gates.counts[gate]
        level = levels[gates.pin_nets[gates.inputs[gate, place]]] if used else 0
        if level != UNKNOWN:
            rows &= _COLUMNS[place] if level else ~_COLUMNS[place]
    return rows
