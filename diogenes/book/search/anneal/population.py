"""Lowering one cost by annealing, for a graph that fits the annealer's record.

The coarse shape of an embedding freezes early, and decides how good it can become. So many chains
start hot, and the best of their results are then reheated gently, again and again.
"""

import logging
from dataclasses import replace
from typing import NamedTuple

from diogenes.book.embedding import Embedding
from diogenes.book.search.anneal.chain import Chain, Outcome, Ramp, Schedule, Task, narrower, race
from diogenes.book.search.anneal.starts import Starter
from diogenes.book.search.anneal.state import MAX_PAGES, UNLIMITED
from diogenes.book.search.control import Control
from diogenes.book.search.problem import Incumbent, is_within, measure

_log = logging.getLogger(__name__)
CHAINS = 4
"""Chains that run side by side, whatever the number of cores."""
_CHAIN_WORK = 6_000_000_000
"""A larger budget than this for each chain adds chains."""
_SHORTEST = 2_000_000
_QUEUE_HEAT = 3
"""Queues freeze sooner than stacks. To melt them takes this much more heat on top."""
_FINER = {"width": "peaks", "span": "longest"}
"""For the costs that are a maximum, how often it is reached: the way down across a plateau."""


class _Parent(NamedTuple):
    embedding: Embedding
    melt: bool


class Population:
    """The chains' best results, which are carried from one objective to the next."""

    def __init__(self, incumbent: Incumbent, control: Control) -> None:
        self._incumbent, self._control = incumbent, control
        self._starter = Starter(incumbent.problem, control)
        self._elite: list[Outcome] = []
        self._least_melt = 300 * incumbent.problem.graph.m**2  # Less cannot build from nothing.
        self._length = max(_SHORTEST, self._least_melt // 30)  # Of the chains that remove pages.

    def meet_pins(self, work: int) -> None:
        """Seek a spine on which the pinned edges fit. The others get pages to spare."""
        incumbent, end, length = self._incumbent, self._control.work + work, _SHORTEST
        while incumbent.problem.rules.broken_by(incumbent.best) and self._has_until(end):
            pages = min(2 * incumbent.best.costs.pages, MAX_PAGES)
            task = Task(incumbent.problem, ("pages", "slots"))
            self._run(task, pages, self._half_melted(CHAINS, length), length)
            length = min(2 * length, max((end - self._control.work) // CHAINS, _SHORTEST))

    def remove_pages(self, enough: int, work: int) -> None:
        """Ask for fewer pages. On failure ask for less, and then run longer chains."""
        incumbent, control = self._incumbent, self._control
        end, stride = control.work + work, incumbent.best.costs.pages
        while (pages := incumbent.best.costs.pages) > enough and self._has_until(end):
            stride = max(min(stride, (pages - enough) // 5), 1)
            length = min(self._length, max((end - control.work) // CHAINS, _SHORTEST))
            parents = self._half_melted(1 if length == _SHORTEST else CHAINS, length)
            self._run(self._task("pages", pages - stride), pages - stride, parents, length)
            if incumbent.best.costs.pages == pages:
                stride //= 2
                self._length *= 2 if self._length < work // 24 else 1

    def lower(self, cost: str, enough: int, work: int) -> None:
        """Lower any cost but the pages, and keep the objectives that come before it."""
        control, incumbent = self._control, self._incumbent
        start, end = control.work, control.work + work
        count = min(max(work // _CHAIN_WORK, CHAINS), 64)
        longest = max(work // (6 * count), _SHORTEST)
        exploring, turn = longest >= self._least_melt, 0
        length = _SHORTEST if exploring else longest
        self._elite = [replace(each, key=(UNLIMITED,)) for each in self._elite]  # Ranked anew.
        while measure(incumbent.best, cost) > enough and self._has_until(end):
            task, pages = self._task(cost, enough), self._pages_for(cost, turn := turn + 1)
            length = min(length, max((end - control.work) // count, _SHORTEST))
            exploring &= control.work < start + 0.45 * work
            if exploring and 16 * length < longest:  # Easy cases end here.
                self._run(task, pages, self._half_melted(count, length), length)
                length = 4 * length if 64 * length < longest else longest
            elif exploring:
                length = longest
                found = self._run(task, pages, [_Parent(incumbent.best, melt=True)] * count, length)
                exploring = any(self._keeps_earlier(cost, each.embedding) for each in found)
            else:
                self._run(task, pages, self._breeders(cost, count), max(length // 2, _SHORTEST))

    def _breeders(self, cost: str, count: int) -> list[_Parent]:
        """The best few, to reheat. Each child takes its parent's place, so the lines stay apart."""
        able = [each for each in self._elite if self._keeps_earlier(cost, each.embedding)]
        parents = [each.embedding for each in able[: count - 1]]
        parents += [self._incumbent.best] * (count - len(parents))
        self._elite = []
        return [_Parent(parent, melt=False) for parent in parents]

    def _half_melted(self, count: int, length: int) -> list[_Parent]:
        may_melt = length >= self._least_melt
        return [_Parent(self._incumbent.best, may_melt and index % 2 > 0) for index in range(count)]

    def _has_until(self, end: int) -> bool:
        return self._control.work < end and not self._control.should_stop()

    def _keeps_earlier(self, cost: str, embedding: Embedding) -> bool:
        problem, best = self._incumbent.problem, self._incumbent.best
        caps = problem.caps_before(cost, best)
        return is_within(embedding, {other: cap for other, cap in caps.items() if other != cost})

    def _pages_for(self, cost: str, turn: int) -> int:
        """The pages that an earlier objective or a limit allows, or else a few more than now."""
        best = self._incumbent.best
        caps = self._incumbent.problem.caps_before(cost, best)
        allowed = min(caps.get("pages", MAX_PAGES), MAX_PAGES, best.graph.m)
        if cost in _FINER:
            return min(allowed, 2 * best.costs.pages + 1)
        return min(allowed, best.costs.pages + turn % 3)

    def _task(self, cost: str, enough: int) -> Task:
        problem, best = self._incumbent.problem, self._incumbent.best
        caps = problem.caps_before(cost, best)
        earlier = problem.objectives_before(cost)
        narrowing = cost if cost in _FINER else None
        pressed = {**caps, cost: narrower(measure(best, cost))} if narrowing else caps
        return Task(
            problem,
            ranking=(*earlier, cost, _FINER.get(cost, "slots")),
            goal={**caps, cost: enough},
            width=pressed.get("width"),
            span=pressed.get("span"),
            narrowing=narrowing,
        )

    def _run(self, task: Task, pages: int, parents: list[_Parent], length: int) -> list[Outcome]:
        """Anneal from each parent in so many pages, for so much work."""
        control, starter, is_short = self._control, self._starter, task.span is not None
        schedules = [self._schedule(task, length, parent.melt) for parent in parents]
        chains = []
        for (embedding, melt), schedule in zip(parents, schedules, strict=True):
            start = starter.start(embedding, pages, melt, is_short)
            heat = 1 + start.kinds.count("queue") / pages * (_QUEUE_HEAT if melt else 1)
            cooling = Ramp(heat * schedule.temperature.start, schedule.temperature.end)
            chains.append(
                Chain(task, replace(schedule, temperature=cooling), start, control.seed())
            )
        found = [outcome for outcome in race(chains, control) if outcome]
        if not any(chain.state.reached for chain in chains):  # Otherwise they stopped anywhere.
            for chain in chains:
                starter.note(chain.kinds, int(chain.state.conflicts))
        for outcome in found:
            if self._incumbent.offer(outcome.embedding):
                costs = zip(task.ranking[:-1], outcome.key[1:], strict=False)
                _log.info("found %s", ", ".join(f"{cost} {value}" for cost, value in costs))
        self._elite = sorted(self._elite + found, key=lambda each: each.key)[: 2 * len(parents)]
        return found

    def _schedule(self, task: Task, work: int, melt: bool) -> Schedule:
        """Graphs differ in what suits them, so each chain draws its own weights."""

        def between(low: float, high: float) -> float:
            return float(low * (high / low) ** self._control.random.random())

        def pressure(cost: str) -> tuple[Ramp, float]:
            end = between(0.15, 0.7)
            start = between(0.03, 0.2) if melt else end * between(0.3, 1)
            softness = between(0.02, 0.5) if task.narrowing == cost else between(0.005, 0.1)
            return Ramp(start, end), softness

        def steady(low: float, high: float) -> Ramp:
            end = between(low, high)
            return Ramp(end * between(0.5, 1.5), end)

        if (task.width, task.span) == (None, None) and task.ranking == ("pages", "slots"):
            return Schedule(work, Ramp(between(0.5, 0.9) if melt else between(0.3, 0.5), 0.22))
        hot = between(0.5, 1.0) if melt else between(0.22, 0.6)
        schedule = Schedule(work, Ramp(hot, min(between(0.15, 0.25), hot)))
        if task.width is not None:
            weight, softness = pressure("width")
            schedule = replace(schedule, width=weight, softness=softness)
        if task.span is not None:
            weight, softness = pressure("span")
            schedule = replace(schedule, span=weight, span_softness=softness * task.span / 5)
        if "types" in task.ranking or "roles" in task.ranking:
            schedule = replace(schedule, roles=steady(0.55, 1.5))
        if "area" in task.ranking:
            schedule = replace(schedule, area=steady(0.2, 0.8))
        return schedule
