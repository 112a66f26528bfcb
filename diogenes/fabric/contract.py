"""What a role promises of the switch. The replay and the proof both take the rule from here.

It is written apart from `switch.py`, which makes the multiplexers, so that each checks the other.
An output that the contract leaves out may carry anything.
"""

from collections.abc import Iterator
from typing import NamedTuple

from diogenes.fabric.bundle import Action, Role, Side
from diogenes.fabric.model import Fabric
from diogenes.fabric.switch import Terminal

_FACING: dict[Side, Side] = {"west": "east", "east": "west"}


class Promise(NamedTuple):
    """These bits leave at `target` as they entered at `source`, or are 0 if that is None."""

    target: Terminal
    source: Terminal | None
    bits: range


def promises(fabric: Fabric, role: Role) -> list[Promise]:
    made, received = [], [0] * fabric.ports
    for page, action in enumerate(role.actions):
        for tap in action.taps:
            slot, port = Terminal(tap.side, page, tap.slot), Terminal("port", 0, tap.port)
            made += [Promise(slot, port, range(tap.tx)), Promise(port, slot, range(tap.rx))]
            received[tap.port] += tap.rx
        made += _through(fabric, page, action)
    for number, used in enumerate(received):
        made.append(Promise(Terminal("port", 0, number), None, range(used, fabric.link_width)))
    return [promise for promise in made if promise.bits]


def _through(fabric: Fabric, page: int, action: Action) -> Iterator[Promise]:
    slots = range(fabric.bundles[page])
    ends = {Terminal(tap.side, page, tap.slot) for tap in action.taps if not tap.passes}
    zero_from = {Terminal("west", page, slot): bit for slot, bit in action.cleared}
    for side, other_side in _FACING.items():
        for slot in slots:
            target = Terminal(side, page, slot)
            width = fabric.word(target, "out").width
            if target in zero_from:
                yield Promise(target, None, range(zero_from[target], width))
            partner = slot + action.shift if side == "east" else slot - action.shift
            source = Terminal(other_side, page, partner)
            if partner in slots and target not in ends and source not in ends:
                carried = min(width, fabric.word(source, "in").width, zero_from.get(target, width))
                yield Promise(target, source, range(carried))
