"""Sequential equivalence by register correspondence (van Eijk and Jess), which needs no names.

All flip-flops start as one class with the constant 0. A class is split wherever two members could
come to differ while all classes hold: by simulation while that finds such cases, then by SAT. What
is left holds for ever, by induction, and the outputs are compared under it.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from random import Random
from typing import NamedTuple

from diogenes.layout_checks.logic.graph import FALSE, AndGraph, Prover

_PATTERNS = 1024
_ONES = (1 << _PATTERNS) - 1
_MOST_CASES = 16  # that one round of SAT hands to the simulation


class Register(NamedTuple):
    """Literals. The `state` takes `data` on a rising `clock`, and is 0 while `clear` is 1."""

    state: int
    data: int
    clock: int
    clear: int


_ZERO = Register(FALSE, FALSE, FALSE, FALSE)


def first_difference(
    graph: AndGraph, registers: Sequence[Register], pairs: Mapping[str, tuple[int, int]]
) -> str | None:
    """The name of a pair of literals that is not proved equal at all times."""
    unlike = {name: pair for name, pair in pairs.items() if pair[0] != pair[1]}
    classes = _Classes(graph, registers)
    nodes = graph.cone(x for literals in (*registers, *unlike.values()) for x in literals)
    cases: list[set[int]] = [set()]
    while cases:
        classes.split(cases)
        prover = Prover(graph, nodes, classes.leaders())
        differences = (prover.difference(*claim) for claim in classes.claims())
        found = (case for case in differences if case is not None)
        cases = [case for case, _ in zip(found, range(_MOST_CASES), strict=False)]
    return next((n for n, pair in unlike.items() if prover.difference(*pair) is not None), None)


class _Classes:
    def __init__(self, graph: AndGraph, registers: Sequence[Register]) -> None:
        self._graph, self._random = graph, Random(0)
        self._classes = [[_ZERO, *sorted(registers)]]
        self._nodes = graph.cone(literal for register in self._classes[0] for literal in register)

    def leaders(self) -> dict[int, int]:
        return {
            register.state >> 1: first.state for first, *rest in self._classes for register in rest
        }

    def claims(self) -> Iterator[tuple[int, int]]:
        for first, *rest in self._classes:
            for register in rest:
                yield first.data, register.data
                if first != _ZERO:
                    yield from ((first.clock, register.clock), (first.clear, register.clear))

    def split(self, cases: Sequence[set[int]]) -> None:
        """Simulate these cases, and others near them, until no class splits."""
        lanes = [
            sum(1 << bit for bit in range(lane, _PATTERNS, len(cases)))
            for lane in range(len(cases))
        ]
        variables = [node for node in self._nodes if node and not self._graph.gates[node]]
        exact = {
            node: sum(lane for lane, case in zip(lanes, cases, strict=True) if node in case)
            for node in variables
        }
        near = {node: value ^ self._noise() for node, value in exact.items()}
        count = 0
        while count < (count := len(self._classes)):
            leaders = {node: near.get(first >> 1, 0) for node, first in self.leaders().items()}
            values = self._graph.simulate(self._nodes, near | leaders, _ONES)
            self._classes = [part for group in self._classes for part in _parts(group, values)]

    def _noise(self) -> int:
        """Flips none of the first patterns, and more and more of the later ones."""
        noise, flips = 0, _ONES
        for eighth in range(7, 0, -1):
            flips &= self._random.getrandbits(_PATTERNS // 8)
            noise |= flips << eighth * _PATTERNS // 8
        return noise


def _parts(registers: list[Register], values: list[int]) -> list[list[Register]]:
    """A register that stays 0 may have any clock."""
    parts, with_zero = defaultdict(list), registers[0] == _ZERO
    for register in registers:
        behaviour = tuple(values[literal] for literal in register[1:])
        parts[() if with_zero and not behaviour[0] else behaviour].append(register)
    return list(parts.values())
