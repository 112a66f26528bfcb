"""Random inputs for a top that we know nothing about but its nets."""

import random
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from diogenes.adopt.netlist import Bit, is_register
from diogenes.adopt.original import Original

_CLOCK_NAME = re.compile(r"cl(oc)?k(?!_?(en|gat|sel))", re.I)
_RESET_NAME = re.compile(r"re?se?t(?![a-z]{2})", re.I)
_ACTIVE_LOW = re.compile(r"(n|_b|_l|_?ni)$|^n|_n_", re.I)
_RESET_CYCLES, _PHASE_CYCLES, _CONTROL_WIDTH = 4, 16, 4
_RESET_CHANCE = 0.15
STEPS_PER_CYCLE = 4
RESET_STEPS = _RESET_CYCLES * STEPS_PER_CYCLE


class InputRoles(NamedTuple):
    """Masks over all input bits. `edges` can clock or reset something, and `controls` are narrow.

    `released` is the level of the resets when they are not asserted.
    """

    width: int
    clocks: int
    resets: int
    released: int
    edges: int
    controls: int


def input_roles(original: Original) -> InputRoles:
    netlist, pe = original.netlist, original.pe
    registers = [cell for cell in netlist.cells.values() if is_register(cell)]
    boxes = netlist.boxes.values()
    clocked = {box[bit.pin][bit.number] for box in boxes for bit in pe.clocks}
    clocked |= {
        net for cell in netlist.cells.values() for net in cell["connections"].get("CLK", ())
    }
    asserted: dict[Bit, int] = {
        box[bit.pin][bit.number]: level for box in boxes for bit, level in pe.resets.items()
    }
    for cell in registers:
        for net in cell["connections"].get("ALOAD", ()):
            asserted[net] = int(cell["parameters"]["ALOAD_POLARITY"], 2)
    opened = {net for cell in registers for net in cell["connections"].get("EN", ())}
    gated, edges = netlist.fan_in(clocked), netlist.fan_in({*clocked, *asserted, *opened})
    pins = [pin for pin in original.top.header.flat.values() if pin.direction == "input"]
    bits = [(pin, net) for pin in pins for net in netlist.port(pin.name)]
    named = {net for pin, net in bits if net in gated and _CLOCK_NAME.search(pin.name)}
    clocks = (named | clocked).intersection(net for _, net in bits) or gated
    for pin, net in bits:
        if _RESET_NAME.search(pin.name):
            asserted.setdefault(net, not _ACTIVE_LOW.search(pin.name))

    def mask(chosen: Sequence[bool]) -> int:
        return sum(1 << number for number, is_in in enumerate(chosen) if is_in)

    return InputRoles(
        width=len(bits),
        clocks=mask([net in clocks for _, net in bits]),
        resets=mask([net in asserted and net not in clocks for _, net in bits]),
        released=mask([asserted.get(net) == 0 and net not in clocks for _, net in bits]),
        edges=mask([net in edges for _, net in bits]),
        controls=mask([pin.width <= _CONTROL_WIDTH for pin, _ in bits]),
    )


def random_steps(roles: InputRoles, cycles: int, rng: random.Random) -> Iterator[int]:
    """The inputs at each step. It starts with the resets asserted, for RESET_STEPS.

    In a cycle the data changes, then whatever else can make an edge, and then the clocks rise and
    fall, so that nothing races. A design that needs a control held for a while gets that: in each
    phase, about half of the controls stand still.
    """
    word = held = 0

    def noise() -> int:
        return rng.getrandbits(roles.width)

    for cycle in range(cycles):
        if cycle % _PHASE_CYCLES == 0:
            held, is_reset = roles.controls & noise(), rng.random() < _RESET_CHANCE
            levels = noise()
        resets = roles.released
        if cycle < _RESET_CYCLES or (is_reset and cycle % _PHASE_CYCLES == 0):
            resets ^= roles.resets
        wanted = (noise() & ~held | levels & held) & ~(roles.clocks | roles.resets) | resets
        yield wanted & ~roles.edges | word & roles.edges
        word = wanted
        yield from (word, word | roles.clocks, word)
