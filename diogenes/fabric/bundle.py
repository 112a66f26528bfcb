"""Bundles, and what a role does to them: stacks, queues, conveyors and tracks alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Literal, NamedTuple

Side = Literal["west", "east"]
SIDES: tuple[Side, Side] = ("west", "east")
Way = Literal["eastward", "westward"]
WAYS: tuple[Way, Way] = ("eastward", "westward")
BundleKind = Literal["stack", "queue", "conveyor", "track", "free"]


class Bits(NamedTuple):
    """The wires of a link or a slot, each way."""

    eastward: int
    westward: int


@dataclass(frozen=True)
class Bundle:
    """`kind` only names the pattern of its shifts and taps; the roles say what it does."""

    kind: BundleKind
    slots: tuple[Bits, ...]

    @cached_property
    def offsets(self) -> dict[Way, tuple[int, ...]]:
        """Where each slot starts among the wires that run one way, and where the last ends."""
        return {way: (0, *accumulate(getattr(bits, way) for bits in self.slots)) for way in WAYS}


class Tap(NamedTuple):
    """A slot on one side of the switch joins a port, which sends `tx` bits and receives `rx`.

    The link ends there, unless the tap `passes` it on to a further listener.
    """

    side: Side
    slot: int
    port: int
    tx: int
    rx: int
    passes: bool = False


class Cleared(NamedTuple):
    """A west slot sends 0 westward from this bit up, for a host word that a graph leaves idle."""

    slot: int
    first_bit: int


@dataclass(frozen=True)
class Action:
    """West slot i + `shift` joins east slot i, unless a link ends in one of the two."""

    shift: int = 0
    taps: tuple[Tap, ...] = ()
    cleared: tuple[Cleared, ...] = ()

    def taps_on(self, side: Side) -> tuple[Tap, ...]:
        return tuple(tap for tap in self.taps if tap.side == side)

    def describe(self, port_names: Sequence[str]) -> str:
        """Such as "north@0 -> south@7, shift 1": the west taps, the east taps and the shift."""
        west, east = (
            " ".join(f"{port_names[tap.port]}@{tap.slot}" for tap in self.taps_on(side)) or "none"
            for side in SIDES
        )
        return f"{west} -> {east}" + (f", shift {self.shift}" if self.shift else "")


@dataclass(frozen=True)
class Role:
    """What a site does to each bundle under one control code."""

    actions: tuple[Action, ...]

    @cached_property
    def pops(self) -> tuple[tuple[int, ...], ...]:
        """For each bundle, the ports that west slots join, lowest slot first."""
        return self._ports_on("west")

    @cached_property
    def pushes(self) -> tuple[tuple[int, ...], ...]:
        """For each bundle, the ports that east slots join, lowest slot first."""
        return self._ports_on("east")

    @property
    def taps(self) -> tuple[Tap, ...]:
        return tuple(tap for action in self.actions for tap in action.taps)

    @property
    def ports(self) -> tuple[int, ...]:
        return tuple(tap.port for tap in self.taps)

    @property
    def type(self) -> tuple[tuple[int, int], ...]:
        """(L, R) for each bundle."""
        return tuple(zip(map(len, self.pops), map(len, self.pushes), strict=True))

    def _ports_on(self, side: Side) -> tuple[tuple[int, ...], ...]:
        return tuple(tuple(tap.port for tap in action.taps_on(side)) for action in self.actions)
