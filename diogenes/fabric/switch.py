"""The switch's multiplexers, from which Verilog, gates and layout all come.

This is the makers' reading of a role. The checkers have their own, in `contract.py`.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple, Self

from diogenes.fabric.bundle import Action, Bundle, Role, Side


class Terminal(NamedTuple):
    """Where a link meets the switch: a slot on the "west" or "east" side, or a "port" (page 0).

    Each terminal has one word into the switch and one word out of it.
    """

    side: Side | Literal["port"]
    page: int
    number: int

    @property
    def input(self) -> str:
        return f"tx{self.number}" if self.side == "port" else f"{self._slot}_in"

    @property
    def output(self) -> str:
        return f"rx{self.number}" if self.side == "port" else f"{self._slot}_out"

    @property
    def _slot(self) -> str:
        return f"{self.side}{self.page}_{self.number}"


@dataclass(frozen=True)
class Choice:
    """A multiplexer input, taken under these control codes. A `source` of None is 0."""

    source: Terminal | None
    codes: tuple[int, ...]


@dataclass(frozen=True)
class Multiplexer:
    """What drives one terminal. At most one choice holds; otherwise `default` does (None is 0)."""

    target: Terminal
    default: Terminal | None
    choices: tuple[Choice, ...]


@dataclass(frozen=True)
class Lane:
    """These `bits` of every word are switched alike. A slot without them has no multiplexer."""

    bits: range
    multiplexers: tuple[Multiplexer, ...]

    @property
    def inputs(self) -> tuple[Terminal, ...]:
        """The terminals that some multiplexer reads."""
        defaults = [mux.default for mux in self.multiplexers]
        chosen = [choice.source for mux in self.multiplexers for choice in mux.choices]
        return tuple(sorted({source for source in (*defaults, *chosen) if source}))

    @property
    def area(self) -> int:
        """Two-input multiplexers for one of its bits."""
        return sum(len(mux.choices) for mux in self.multiplexers)


@dataclass(frozen=True)
class Switch:
    """Links that are all equally wide make one lane. Bypass and idle codes take every default."""

    lanes: tuple[Lane, ...]

    @classmethod
    def serving(
        cls, roles: tuple[Role, ...], bundles: tuple[Bundle, ...], ports: int, link_width: int
    ) -> Self:
        """The switch with only the connections that these roles use."""
        actions = [action for role in roles for action in role.actions]
        edges = {0, link_width}
        edges.update(width for bundle in bundles for bits in bundle.slots for width in bits)
        edges.update(width for a in actions for tap in a.taps for width in (tap.tx, tap.rx))
        edges.update(cleared.first_bit for action in actions for cleared in action.cleared)
        return cls(
            tuple(
                Lane(range(low, high), _multiplexers(roles, bundles, ports, low))
                for low, high in pairwise(sorted(edges))
            )
        )

    @property
    def multiplexers(self) -> tuple[Multiplexer, ...]:
        """Those of every lane."""
        return tuple(mux for lane in self.lanes for mux in lane.multiplexers)

    @cached_property
    def selects(self) -> dict[tuple[int, ...], int]:
        """A number for each set of codes that some choice is taken under: the select lines."""
        used = {choice.codes for mux in self.multiplexers for choice in mux.choices}
        return {codes: number for number, codes in enumerate(sorted(used))}

    @property
    def area(self) -> int:
        """Two-input multiplexers, over all bits."""
        return sum(lane.area * len(lane.bits) for lane in self.lanes)


def _multiplexers(
    roles: tuple[Role, ...], bundles: tuple[Bundle, ...], ports: int, bit: int
) -> tuple[Multiplexer, ...]:
    defaults: dict[Terminal, Terminal | None] = {}
    for page, bundle in enumerate(bundles):
        for slot, bits in enumerate(bundle.slots):
            if bit < bits.eastward:
                defaults[Terminal("east", page, slot)] = Terminal("west", page, slot)
        for slot, bits in enumerate(bundle.slots):
            if bit < bits.westward:
                defaults[Terminal("west", page, slot)] = Terminal("east", page, slot)
    defaults |= {Terminal("port", 0, port): None for port in range(ports)}
    codes: dict[Terminal, dict[Terminal | None, list[int]]] = defaultdict(lambda: defaultdict(list))
    for code, role in enumerate(roles, start=1):
        for page, (action, bundle) in enumerate(zip(role.actions, bundles, strict=True)):
            for target, source in dict(_sources(action, bundle, page, bit)).items():
                codes[target][source].append(code)
    return tuple(
        Multiplexer(
            target,
            default,
            tuple(
                Choice(source, tuple(codes[target][source]))
                for source in sorted(codes[target], key=lambda source: source or ())
            ),
        )
        for target, default in defaults.items()
    )


def _sources(
    action: Action, bundle: Bundle, page: int, bit: int
) -> Iterator[tuple[Terminal, Terminal | None]]:
    """Each terminal that does not take its default, and what drives it. The later entry wins."""
    ended = {(tap.side, tap.slot) for tap in action.taps if not tap.passes}
    slots, shift = bundle.slots, action.shift
    for east in range(max(-shift, 0), len(slots) - max(shift, 0)) if shift else ():
        west = east + shift
        if ("east", east) not in ended and ("west", west) not in ended:
            if bit < min(slots[west].eastward, slots[east].eastward):
                yield Terminal("east", page, east), Terminal("west", page, west)
            if bit < min(slots[west].westward, slots[east].westward):
                yield Terminal("west", page, west), Terminal("east", page, east)
    for tap in action.taps:
        slot, port = Terminal(tap.side, page, tap.slot), Terminal("port", 0, tap.port)
        if bit < tap.tx:
            yield slot, port
        if bit < tap.rx:
            yield port, slot
    for cleared in action.cleared:
        if cleared.first_bit <= bit:
            yield Terminal("west", page, cleared.slot), None
