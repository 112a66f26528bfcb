"""The self-test of one PE: its patterns, what is flushed and masked, its compactor and signature.

Whatever the config leaves open is chosen by simulation, one change at a time.
"""

import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from diogenes.common.errors import InputError
from diogenes.common.outputs import Files
from diogenes.dft.areas import GATE_AREAS, area_of
from diogenes.dft.assembly import verilog_number
from diogenes.dft.bist.compactor import Compactor, Style, arrange
from diogenes.dft.bist.coverage import Coverage, FaultList
from diogenes.dft.bist.netlist import PENetlists, pe_netlists
from diogenes.dft.bist.patterns import CERTAIN, PatternSource, PatternWire, Timetable
from diogenes.dft.bist.simulator import UNKNOWN, Levels, as_words, good_outputs
from diogenes.dft.bist.subject import Subject
from diogenes.dft.bist.wishes import RARE, Wishes, pattern_source, read_wishes
from diogenes.dft.options import DftOptions
from diogenes.pe.module import PinBit

_log = logging.getLogger(__name__)
_AREA_AIM, _AREA_LIMIT = 0.135, 0.15  # the aim leaves room for buffers
_PATTERNS, _POOL, _LONGEST_FLUSH = 1024, 16, 1 << 14
_ENOUGH, _WORTH_HAVING, _AFFORDABLE_LOSS = 0.99, 0.003, 0.01
_SEARCH_WORK, _TRIAL_WORK = 1 << 32, 1 << 26
_STYLES = (Style(15, 1), Style(7, 1), Style(7, 2), Style(7, 4), Style(4, 4))
_PLAIN = Style(7, 1)
_COMPARATOR = ("flop", "xor2", "mux2", "nand2", "nand2", "nand2", "not")


@dataclass(frozen=True)
class SelfTest:
    """`unknown` outputs are `masked`, as are those that the config names.

    Bit 0 of the `signature` is compared last.
    """

    subject: Subject
    source: PatternSource
    times: Timetable
    compactor: Compactor
    signature: tuple[int, ...]
    unknown: frozenset[PinBit]
    masked: frozenset[PinBit]
    coverage: Coverage
    netlists: PENetlists

    @property
    def pe_area(self) -> int:
        """In the units of GATE_AREAS."""
        return max(self.netlists.synthesised.area, 1)

    def clocks(self, sites: int) -> int:
        """From the edge that takes `test_start` to the one that raises `test_done`."""
        return self.times.cycles + sites + 2

    @property
    def signature_text(self) -> str:
        """As a Verilog number."""
        return verilog_number(self.signature)

    @property
    def local_inputs(self) -> list[PinBit]:
        """Those that need a gate at each site. One that is held at 0 has that anyway."""
        wires, shared = self.source.wires, self.subject.shared
        return [
            b
            for b, n in self.source.feeds.items()
            if b not in shared and wires[n] != PatternWire(0)
        ]

    @property
    def estimated_share(self) -> float:
        """A site's logic beside the PE's, before synthesis."""
        gates = len(self.local_inputs) * GATE_AREAS["or2"] + area_of(_COMPARATOR)
        return (gates + self.compactor.area) / self.pe_area


@dataclass(frozen=True)
class _Choices:
    wishes: Wishes
    patterns: int
    pool: int = _POOL
    style: Style = _PLAIN


def plan_self_test(subject: Subject, options: DftOptions, stored: Files) -> SelfTest:
    """`stored` are the PE's files in the output folder."""
    if not subject.outputs:
        raise InputError("the PE has no output for a self-test to observe", "remove `self_test`")
    wishes = read_wishes(options, subject)
    _log.info("synthesising the PE")
    search = _Search(subject, options, stored, wishes)
    _log.info("simulating the PE's faults")
    search.raise_coverage()
    plan = search.fit_compactor()
    if len(plan.masked) == len(subject.outputs):
        raise InputError(
            "every output of the PE is masked or stays unknown, so a self-test would see nothing",
            "reset its registers (initial values do not count), or use test.hold, test.weights or "
            "test.vectors to load them",
        )
    return plan


class _Search:
    def __init__(
        self, subject: Subject, options: DftOptions, stored: Files, wishes: Wishes
    ) -> None:
        self._subject, self._options, self._work = subject, options, 0
        self._netlists = pe_netlists(subject, stored)
        self._choices = _Choices(wishes, options.patterns or len(wishes.vectors) or _PATTERNS)
        self._faults = FaultList(self._netlists.synthesised, self._choices.patterns, options.seed)
        self._best = self._plan(self._choices)

    def raise_coverage(self) -> None:
        for change in self._changes():
            if self._best.coverage.share >= _ENOUGH or self._work > _SEARCH_WORK:
                break
            plan = self._plan(choices := change(self._choices))
            if plan.coverage.share > self._best.coverage.share + _WORTH_HAVING:
                self._choices, self._best = choices, plan

    def fit_compactor(self) -> SelfTest:
        """The richest that meets the aim for area. Where none meets the limit, the plain one."""
        plain = chosen = self._best
        for style in _STYLES if plain.estimated_share < 3 * _AREA_LIMIT else ():
            if style.bits > _PLAIN.bits and plain.estimated_share > _AREA_AIM:
                continue
            plan = plain if style == _PLAIN else self._plan(replace(self._choices, style=style))
            loss = plain.coverage.share - plan.coverage.share
            if plan.estimated_share < _AREA_LIMIT and loss < _AFFORDABLE_LOSS:
                chosen = plan
                if plan.estimated_share < _AREA_AIM:
                    break
        return chosen

    def _changes(self) -> Iterator[Callable[[_Choices], _Choices]]:
        subject, wishes = self._subject, self._choices.wishes
        for bit in wishes.resets if self._options.reset is None else ():
            yield partial(_with_other_reset_level, bit)
        for pool in (2 * _POOL, 4 * _POOL, 16 * _POOL):
            if len(subject.driven) > pool // 4:
                yield partial(replace, pool=pool)
        if wishes.vectors:
            return
        given = {*wishes.weights, *wishes.resets}
        for bit in subject.driven:
            if subject.module.pins[bit.pin].width == 1 and bit not in given:
                yield from (partial(_with_weight, bit, w) for w in (RARE, CERTAIN - RARE))
        if self._options.patterns is None:
            yield partial(replace, patterns=4 * _PATTERNS)

    def _plan(self, choices: _Choices) -> SelfTest:
        subject, logic = self._subject, self._netlists.written
        source = pattern_source(subject, choices.wishes, choices.pool, self._options.seed)
        watched = [
            number
            for number, bit in enumerate(subject.outputs)
            if bit not in choices.wishes.masked and logic.outputs[number] not in logic.clocked
        ]
        times = Timetable(choices.patterns, 0, choices.style.burst)
        good = good_outputs(logic, source.stimulus(times))[-times.window :]
        if (good[:, watched] == UNKNOWN).any():
            longest = replace(times, flush=_LONGEST_FLUSH)
            outputs = good_outputs(logic, source.stimulus(longest))[:, watched]
            flush = _shortest_flush(outputs[-longest.window - longest.flush :], times.window)
            times = replace(times, flush=flush)
            good = good_outputs(logic, source.stimulus(times))[-times.window :]
        known = {subject.outputs[n]: n for n in watched if (good[:, n] != UNKNOWN).all()}
        pins = [[known[b] for b in pin.bits if b in known] for pin in subject.module.pins.values()]
        compactor = arrange(good, list(filter(None, pins)), choices.style, times)
        masked = frozenset(subject.outputs).difference(known)
        self._work += self._faults.work(times.cycles) + _TRIAL_WORK
        return SelfTest(
            subject,
            source,
            times,
            compactor,
            tuple(int(word != 0) for (word,) in compactor.signatures(as_words(good), times)),
            masked - choices.wishes.masked,
            masked,
            self._faults.measure(source.stimulus(times), good, compactor, times),
            self._netlists,
        )


def _with_other_reset_level(bit: PinBit, choices: _Choices) -> _Choices:
    resets = {**choices.wishes.resets, bit: 1 - choices.wishes.resets[bit]}
    return replace(choices, wishes=replace(choices.wishes, resets=resets))


def _with_weight(bit: PinBit, weight: int, choices: _Choices) -> _Choices:
    weights = {**choices.wishes.weights, bit: weight}
    return replace(choices, wishes=replace(choices.wishes, weights=weights))


def _shortest_flush(outputs: Levels, window: int) -> int:
    """The first start of a window in which the fewest outputs are ever unknown."""
    so_far = np.pad((outputs == UNKNOWN).cumsum(axis=0, dtype=np.int32), ((1, 0), (0, 0)))
    return int((so_far[window:] != so_far[:-window]).sum(axis=1).argmin())
