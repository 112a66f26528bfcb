"""The link test: the self-test's logic run on a repaired line, so that it needs no gate of its own.

The PEs send to each other, with sparse patterns ORed in, and a wrong word changes the signature of
the PE that receives it. Each round ends with one bit: the parity of a bit from every site in use,
and of all that reached the host. A vertex sees the same words at any site, so these bits are the
same under every repair.
"""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from diogenes.dft.bist.algebra import Algebra, ThreeValued, TwoValued, Value
from diogenes.dft.bist.netlist import PELogic
from diogenes.dft.bist.patterns import Timetable
from diogenes.dft.bist.plan import SelfTest
from diogenes.dft.bist.simulator import LANES, OUTPUT, Move, Spot, Words, as_words, build_step, run
from diogenes.dft.links.misroutes import HIGH, BitLink, bit_links, sample_misroutes
from diogenes.fabric.model import HOST, Fabric
from diogenes.pe.binding import Binding, LinkBit

ROUNDS = 24
_PATTERNS, _MOST_BATCHES, _WORK, _MOST_WORK = 32, 8, 1 << 30, 1 << 35
_ALL = (1 << LANES) - 1


@dataclass(frozen=True)
class LinkTest:
    """Of `simulated` faults that spoil the repair of a die without faults, some are `detected`."""

    times: Timetable
    parities: int
    simulated: int
    detected: int

    def clocks(self, sites: int) -> int:
        return ROUNDS * (self.times.cycles + sites + 2)


class _Trace(NamedTuple):
    """As [cycle, bit, site] and [cycle, bit]."""

    outputs: Words
    at_host: Words


def host_feeds(plan: SelfTest, fabric: Fabric) -> dict[int, int]:
    """For each bit of host_tx, the input of the PE whose pattern it carries."""
    inputs = [plan.subject.driven.index(bit) for bit in plan.local_inputs] or [0]
    bits = (
        word * fabric.link_width + bit
        for word, port in enumerate(fabric.host_ports)
        for bit in range(port.bits.eastward)
    )
    return {bit: random.Random(bit).choice(inputs) for bit in bits}


def plan_link_test(plan: SelfTest, binding: Binding, fabric: Fabric) -> LinkTest | str:
    """Or else why this array cannot have one."""
    line = _Line(plan, binding, fabric)
    if reason := line.obstacle():
        return reason
    for flush in (
        plan.times.flush,
        plan.times.flush + 32,
        2 * plan.times.flush + fabric.sites + 64,
    ):
        times = Timetable(_PATTERNS, flush, 0)
        work = len(plan.netlists.synthesised.order) * fabric.sites * times.cycles * ROUNDS
        if work > _MOST_WORK:
            return "the array is too large to simulate"
        if (parities := line.good_parities(times)) is not None:
            count = (LANES - 1) * min(max(_WORK // work, 1), _MOST_BATCHES)
            faults = sample_misroutes(fabric, count, plan.source.seed)
            batches = (faults[n : n + LANES - 1] for n in range(0, len(faults), LANES - 1))
            found = sum(line.detected(times, batch) for batch in batches)
            test = LinkTest(times, parities, len(faults), found)
            return test if 4 * found > len(faults) else "the PE hides most of what it receives"
    return "unknown values travel on its links"


class _Line:
    """Simulates every PE at once, one in each word. Links move bits between words."""

    def __init__(self, plan: SelfTest, binding: Binding, fabric: Fabric) -> None:
        self._plan, self._fabric, subject = plan, fabric, plan.subject
        self._links, self._host = bit_links(fabric), host_feeds(plan, fabric)
        places = {
            LinkBit(fabric.port_name(port), bit): port * fabric.link_width + bit
            for port in range(fabric.ports)
            for bit in range(fabric.link_width)
        }
        self._senders = {
            places[sent]: subject.outputs.index(bit)
            for sent, bit in binding.outputs.items()
            if isinstance(sent, LinkBit) and sent in places
        }
        sources = [binding.inputs.get(bit, ()) for bit in subject.driven]
        self._listens = [
            [places[s] for s in own if isinstance(s, LinkBit) and s in places] for own in sources
        ]
        self._is_high = ["active" in own or "one" in own for own in sources]

    def obstacle(self) -> str | None:
        logic, subject = self._plan.netlists.written, self._plan.subject
        if len(self._fabric.programs) > 1:
            return "it has several graphs"
        if not self._links or not any(self._listens):
            return "no PE receives on a link"
        if not logic.is_synchronous or not subject.shared.issuperset(subject.clocks):
            return "the PE's registers do not all take one broadcast clock"
        reached = {node for node, own in zip(logic.inputs, self._listens, strict=True) if own}
        for part in logic.order:
            if not reached.isdisjoint(part.inputs):
                reached.add(part.output)
        if any(logic.outputs[output] in reached for output in self._senders.values()):
            return "the PE passes words from link to link without a register"
        return None

    def good_parities(self, times: Timetable) -> int | None:
        """Round k is bit k, and is simulated in lane k. None if anything observed is unknown."""
        logic = self._plan.netlists.written
        stimulus = np.bitwise_or.reduce(
            [words & np.uint64(1 << lane) for lane, words in enumerate(self._rounds(times))]
        )
        algebra = ThreeValued(1 + len(logic.inputs))
        outputs, moves = self._build(logic, algebra, [])
        values = np.zeros((algebra.rows, self._fabric.sites), np.uint64)
        rails = run(logic, algebra, outputs, values, stimulus, moves)[-times.window :]
        low, high = (self._split(rails[:, rail::2]) for rail in (0, 1))
        observed = self._plan.compactor.observed
        known = (low.outputs | high.outputs)[:, observed], low.at_host | high.at_host
        rounds = (1 << ROUNDS) - 1
        if any(int(np.bitwise_and.reduce(part, axis=None)) & rounds != rounds for part in known):
            return None
        return self._parity(high, times) & rounds

    def detected(self, times: Timetable, faults: Sequence[Sequence[BitLink]]) -> int:
        """Lane 0 has no fault."""
        logic = self._plan.netlists.synthesised
        algebra = TwoValued(1 + len(logic.inputs))
        outputs, moves = self._build(logic, algebra, faults)
        values = np.random.PCG64(0).random_raw((algebra.rows, self._fabric.sites))
        values[0] = found = 0
        for stimulus in self._rounds(times):
            trace = run(logic, algebra, outputs, values, stimulus, moves)[-times.window :]
            parity = self._parity(self._split(trace), times)
            found |= parity ^ _ALL * (parity & 1)
        return found.bit_count()

    def _rounds(self, times: Timetable) -> Iterator[Words]:
        stimulus = self._plan.source.sparse_rounds(times, ROUNDS)
        return (as_words(levels)[..., 0] for levels in stimulus)

    def _build(
        self, logic: PELogic, algebra: Algebra[Value], faults: Sequence[Sequence[BitLink]]
    ) -> tuple[list[Value], list[Move]]:
        """The PE's outputs and then the host's inputs; and the links."""
        ends = {(link.receiver == HOST, link.received) for link in self._links}
        arrived = {end: algebra.unknown() for end in sorted(ends)}
        numbers = {Spot(node, OUTPUT): number for number, node in enumerate(logic.inputs)}

        def joined(spot: Spot, value: Value) -> Value:
            if (number := numbers.get(spot)) is None:
                return value
            for bit in self._listens[number]:
                value = algebra.either(value, arrived.get((False, bit), algebra.known(0)))
            return algebra.known(1) if self._is_high[number] else value

        outputs = build_step(logic, algebra, joined)

        def sent(link: BitLink) -> Value:
            if link.sender == HOST:
                return algebra.known(2 * (2 + self._host[link.sent]))
            if link.sender is None or link.sent not in self._senders:
                return algebra.known(link.sender is None and link.sent == HIGH)
            return outputs[self._senders[link.sent]]

        moves = [
            Move(target >> 1, max(link.receiver, 0), source, max(link.sender or 0, 0), lanes)
            for lanes, links in ((_ALL, self._links), *((2 << n, f) for n, f in enumerate(faults)))
            for link in links
            for target, source in zip(
                algebra.literals(arrived[link.receiver == HOST, link.received]),
                algebra.literals(sent(link)),
                strict=True,
            )
        ]
        return outputs + [value for (at_host, _), value in arrived.items() if at_host], moves

    def _split(self, trace: Words) -> _Trace:
        count = len(self._plan.subject.outputs)
        return _Trace(trace[:, :count], trace[:, count:, 0])

    def _parity(self, trace: _Trace, times: Timetable) -> int:
        tops = self._plan.compactor.signatures(trace.outputs, times)
        return int(np.bitwise_xor.reduce(np.append(tops, trace.at_host)))
