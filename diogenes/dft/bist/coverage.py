"""Which stuck-at faults of the synthesised PE change its signature."""

import random
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from diogenes.circuit.synthesis import Node
from diogenes.common.errors import CheckError
from diogenes.dft.bist.compactor import Compactor
from diogenes.dft.bist.netlist import PELogic
from diogenes.dft.bist.patterns import Timetable
from diogenes.dft.bist.simulator import (
    LANES,
    OUTPUT,
    PORT,
    Fault,
    Levels,
    Spot,
    Words,
    all_faults,
    as_words,
    faulty_outputs,
    steps_per_cycle,
)

_FEWEST_FAULTS, _MOST_FAULTS = 1000, 20_000
_WORK = 1 << 29  # gates x steps x words, for which all faults are simulated
_BATCH_WORDS, _TRACE_WORDS = 16, 1 << 23
_NO_FAULT = Fault(Spot("", OUTPUT), 0)


@dataclass(frozen=True)
class Coverage:
    """Of all `faults`, some were `simulated`. The `aliased` reached an output, but no signature.

    `missed` counts those not `detected`, by the register or output that their logic feeds.
    """

    faults: int
    simulated: int
    detected: int
    aliased: int
    missed: Mapping[str, int]

    @property
    def share(self) -> float:
        return self.detected / self.simulated if self.simulated else 1.0


class FaultList:
    """The faults to simulate: all of them, or for a large PE a seeded sample."""

    def __init__(self, logic: PELogic, cycles: int, seed: int) -> None:
        self._logic, self._seed, faults = logic, seed, all_faults(logic)
        affordable = LANES * _WORK // ((len(logic.order) + 1) * cycles * steps_per_cycle(logic))
        count = min(max(affordable, _FEWEST_FAULTS), _MOST_FAULTS, len(faults))
        self._total, self._faults = len(faults), random.Random(seed).sample(faults, count)
        self._owners = _owners(logic)

    def work(self, cycles: int) -> int:
        steps = cycles * steps_per_cycle(self._logic)
        return len(self._logic.order) * steps * len(self._faults) // LANES

    def measure(
        self, stimulus: Levels, good: Levels, compactor: Compactor, times: Timetable
    ) -> Coverage:
        """`good` has the outputs during the window, of the PE as it is written."""
        wanted = as_words(good)
        signature = compactor.signatures(wanted, times)
        words = min(max(_TRACE_WORDS // (times.cycles * good.shape[1]), 1), _BATCH_WORDS)
        missed, aliased, size = Counter[str](), 0, words * LANES - 1
        for first in range(0, len(self._faults), size):
            batch = [_NO_FAULT, *self._faults[first : first + size]]
            outputs = faulty_outputs(self._logic, stimulus, batch, self._seed)[-times.window :]
            shown = _lanes(np.bitwise_or.reduce(outputs ^ wanted)[compactor.observed])
            if shown[0]:
                raise CheckError("the synthesised PE does not behave as its Verilog does")
            found = _lanes(compactor.signatures(outputs, times) ^ signature)
            for lane in np.flatnonzero(~found[1 : len(batch)]) + 1:
                missed[self._owner(batch[lane].spot)] += 1
                aliased += bool(shown[lane])
        count = len(self._faults)
        return Coverage(
            self._total, count, count - missed.total(), aliased, dict(missed.most_common())
        )

    def _owner(self, spot: Spot) -> str:
        node = self._logic.outputs[int(spot.node)] if spot.pin == PORT else spot.node
        return self._owners.get(node, "unnamed logic")


def _lanes(rows: Words) -> NDArray[np.bool_]:
    """Whether each lane is set in some row."""
    words = np.bitwise_or.reduce(rows).astype("<u8")
    return np.unpackbits(words.view(np.uint8), bitorder="little").astype(bool)


def _owners(logic: PELogic) -> dict[Node, str]:
    """For each node, the name of a register or output that it feeds."""
    ends: Sequence[Node] = [*(register.output for register in logic.registers), *logic.outputs]
    owners = {node: logic.names[node] for node in ends if node in logic.names}
    for register in logic.registers:
        for node in (register.data, register.clock) if register.output in owners else ():
            owners.setdefault(node, owners[register.output])
    for part in reversed(logic.order):
        for node in part.inputs if part.output in owners else ():
            owners.setdefault(node, owners[part.output])
    return owners
