"""The pattern source, and the timetable of a test. templates/dft/self_test.v.j2 is the hardware.

One LFSR serves the line. Each random bit is the XOR of three of its stages, a phase shifter, so
that no wire repeats another a few cycles later. ANDs and ORs of such bits give a weight.
"""

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from diogenes.dft.bist.simulator import Levels
from diogenes.pe.module import PinBit

LFSR_BITS, LFSR_TAPS = 32, (31, 21, 1, 0)
SPARSE_TAPS = (7, 18)
"""In the link test, plain wires are 0 unless both these stages are 1."""
CERTAIN, EVEN = 256, 128
"""Weights: the chance of a 1, in 256ths."""
_RESET_CYCLES, _MOST_EARLY, _SIGNATURE_BITS = 16, 128, 64

Taps = tuple[int, ...]


class PatternWire(NamedTuple):
    """Random bits of a `weight`, or else a `column` of the user's vectors.

    With a `reset` level it has that before and after the patterns. If it `rests`, it is at the
    other level for all but the early patterns, so that the PE also runs for long.
    """

    weight: int = EVEN
    column: int | None = None
    reset: int | None = None
    rests: bool = False

    @property
    def digits(self) -> str:
        """Of the weight as a binary fraction, from its last 1 up. Each takes one random bit."""
        is_random = self.column is None and 0 < self.weight < CERTAIN
        return f"{self.weight:08b}".rstrip("0")[::-1] if is_random else ""


@dataclass(frozen=True)
class Timetable:
    """Reset, `flush` cycles that nothing observes, and then the `window` that the signature covers.

    In the last `burst` cycles of each `interval`, the signature register is compared as it shifts.
    A round of the link test has no burst, and ends with one comparison.
    The hardware counts the cycles that are `left`, down to 0.
    """

    patterns: int
    flush: int
    burst: int

    @property
    def window(self) -> int:
        return self.patterns + self.burst

    @property
    def cycles(self) -> int:
        return _RESET_CYCLES + self.flush + self.window

    @property
    def early(self) -> int:
        return min(self.patterns // 8, _MOST_EARLY) if self.burst else 0

    @property
    def interval(self) -> int:
        wanted = max(self.window * self.burst // _SIGNATURE_BITS, self.burst)
        return 1 << wanted.bit_length() - 1

    @property
    def comparisons(self) -> int:
        return self.window // self.interval

    @property
    def compared(self) -> list[int]:
        """The cycle of the window for each bit of the signature. Bit 0 comes last."""
        if not self.burst:
            return [self.window - 1]
        left = (k * self.interval + n for k in range(self.comparisons) for n in range(self.burst))
        return [self.window - 1 - count for count in left]


@dataclass(frozen=True)
class PatternSource:
    """The first `local` wires go to the sites, and `feeds` has the wire of each input bit.

    `vectors` are rows of bits, repeated as needed.
    """

    wires: Sequence[PatternWire]
    local: int
    feeds: Mapping[PinBit, int]
    vectors: Sequence[Sequence[int]]
    seed: int

    @cached_property
    def start(self) -> int:
        return random.Random(self.seed).randrange(1, 1 << LFSR_BITS)

    @cached_property
    def taps(self) -> list[list[Taps]]:
        """For each wire and each of its digits. No two are shifts of one another."""
        rng, used = random.Random(self.seed), set[Taps]()

        def fresh() -> Taps:
            while True:
                # Beyond some hundreds, three taps have too few spacings.
                count = 3 if len(used) < 200 else 7
                taps = sorted(rng.sample(range(LFSR_BITS), count))
                if (spacing := tuple(tap - taps[0] for tap in taps)) not in used:
                    used.add(spacing)
                    return tuple(taps)

        return [[fresh() for _ in wire.digits] for wire in self.wires]

    def stimulus(self, times: Timetable) -> Levels:
        """[cycle, input], in the order of `feeds`."""
        return self._levels(times, _lfsr_stages(self.start, times.cycles), [])

    def sparse_rounds(self, times: Timetable, rounds: int) -> list[Levels]:
        """The stimulus of each round of the link test. The LFSR runs on from one to the next."""
        stages = np.split(_lfsr_stages(self.start, rounds * times.cycles), rounds)
        return [self._levels(times, own, self.plain_wires) for own in stages]

    @property
    def plain_wires(self) -> list[int]:
        """The link test thins these, as the ORs along a path would fill a word with 1s."""
        return [
            number for number, wire in enumerate(self.wires[: self.local]) if wire == PatternWire()
        ]

    def _levels(self, times: Timetable, stages: Levels, sparse: list[int]) -> Levels:
        levels = np.zeros((times.cycles, len(self.wires)), np.uint8)
        rows = np.arange(times.cycles - _RESET_CYCLES) % max(len(self.vectors), 1)
        opens, vectors = times.cycles - times.window, np.array(self.vectors, np.uint8)
        for level, wire, taps in zip(levels.T, self.wires, self.taps, strict=True):
            level[:] = wire.weight == CERTAIN
            for digit, stage_numbers in zip(wire.digits, taps, strict=True):
                bit = np.bitwise_xor.reduce(stages[:, stage_numbers], axis=1)
                level[:] = level | bit if digit == "1" else level & bit
            if wire.column is not None:
                level[:] = vectors[np.pad(rows, (_RESET_CYCLES, 0)), wire.column]
            if wire.reset is not None:
                if wire.rests:
                    level[:opens] = level[opens + times.early :] = 1 - wire.reset
                level[:_RESET_CYCLES] = wire.reset
        levels[:, sparse] &= stages[:, SPARSE_TAPS].min(axis=1, keepdims=True)
        return levels[:, list(self.feeds.values())]


def _lfsr_stages(start: int, cycles: int) -> Levels:
    """[cycle, stage]. Each stage takes the one below, and stage 0 the XOR of the taps."""
    bits = [start >> stage & 1 for stage in reversed(range(LFSR_BITS))]
    for _ in range(cycles - 1):
        bits.append(sum(bits[-1 - tap] for tap in LFSR_TAPS) & 1)
    return np.lib.stride_tricks.sliding_window_view(np.array(bits, np.uint8), LFSR_BITS)[:, ::-1]
