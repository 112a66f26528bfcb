"""A site's compactor: gates that fold the PE's outputs, and a multiple-input signature register.

templates/dft/self_test_site.v.j2 is the hardware.
"""

import random
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from diogenes.dft.areas import GATE_AREAS, area_of
from diogenes.dft.bist.patterns import Timetable
from diogenes.dft.bist.simulator import LANES, ONES, Levels, Words, as_words

Term = tuple[int, ...]
"""One output, the NAND of two, or the AND-OR-invert of four."""
_FOLDING_GATES = {2: "nand2", 4: "aoi22"}
_ORDERS, _BALANCED = 8, 0.2


class Style(NamedTuple):
    """The register's `bits`, for which x^bits + x + 1 is primitive, and the outputs in a term."""

    bits: int
    fold: int

    @property
    def burst(self) -> int:
        return 1 << (self.bits - 1).bit_length()


@dataclass(frozen=True)
class Compactor:
    """A stage takes the XOR of its terms and the stage below. The top feeds stages 0 and 1."""

    stages: Sequence[Sequence[Term]]

    @property
    def observed(self) -> list[int]:
        return [output for stage in self.stages for term in stage for output in term]

    @property
    def area(self) -> int:
        terms = [term for stage in self.stages for term in stage]
        folding = area_of(_FOLDING_GATES[len(term)] for term in terms if len(term) > 1)
        register = len(self.stages) * area_of(("flop", "nor2"))
        return folding + register + (len(terms) + 1) * GATE_AREAS["xor2"]

    def signatures(self, outputs: Words, times: Timetable) -> Words:
        """[bit, word], from the outputs during the window."""
        inputs = np.zeros((times.window, len(self.stages), outputs.shape[2]), np.uint64)
        for number, stage in enumerate(self.stages):
            for term in stage:
                inputs[:, number] ^= _folded([outputs[:, output] for output in term])
        state, tops = np.zeros_like(inputs[0]), np.empty_like(inputs[:, 0])
        below = np.roll(np.arange(len(self.stages)), 1)
        for cycle, taken in enumerate(inputs):
            tops[cycle] = state[-1]
            state = state[below] ^ taken
            state[1] ^= tops[cycle]
        return tops[times.compared]


def arrange(
    good: Levels, pins: Sequence[Sequence[int]], style: Style, times: Timetable
) -> Compactor:
    """`pins` has the observed outputs of each pin, and `good` their levels during the window.

    Errors can cancel within a stage, so this seeks an order in which no whole pin can fail unseen.
    """
    observed = [output for pin in pins for output in pin]
    groups = [observed, *pins][: LANES // 3]
    broken = as_words(good)
    for number, group in enumerate(groups):
        low, high, inverted = (np.uint64(1 << 3 * number + k + 1) for k in range(3))
        broken[:, group] = (broken[:, group] & ~low | high) ^ inverted
    best, most = Compactor(()), -1
    for order in range(_ORDERS):
        terms = _terms(good, observed, style.fold, random.Random(order))
        compactor = Compactor([terms[stage :: style.bits] for stage in range(style.bits)])
        found = _lanes_unlike_the_first(compactor.signatures(broken, times))
        if found > most:
            best, most = compactor, found
        if found == _lanes_unlike_the_first(broken[:, observed]):
            break
    return best


def _lanes_unlike_the_first(words: Words) -> int:
    first = np.where(words & np.uint64(1), ONES, np.uint64(0))
    return int(np.bitwise_or.reduce(words ^ first, axis=None)).bit_count()


def _terms(good: Levels, observed: Sequence[int], fold: int, rng: random.Random) -> list[Term]:
    """Copies of one signal never meet in a term, and alone they go to neighbouring stages.

    An AND shows one input only while the other is 1, so only outputs that are often both fold.
    """
    copies = defaultdict(list)
    for output in observed:
        copies[(good[:, output] ^ good[0, output]).tobytes()].append(output)
    groups, folded = list(copies.values()), list[Term]()
    balanced = [g for g in groups if fold > 1 and abs(good[:, g[0]].mean() - 0.5) < _BALANCED]
    for layer in range(max(map(len, balanced), default=0)):
        free = [group[layer] for group in balanced if layer < len(group)]
        rng.shuffle(free)
        folded += [tuple(free[n : n + fold]) for n in range(0, len(free) - fold + 1, fold)]
    rng.shuffle(groups)
    taken = {output for term in folded for output in term}
    return folded + [(output,) for group in groups for output in group if output not in taken]


def _folded(outputs: Sequence[Words]) -> Words:
    if len(outputs) == 1:
        return outputs[0]
    return ~(outputs[0] & outputs[1] | outputs[-2] & outputs[-1])
