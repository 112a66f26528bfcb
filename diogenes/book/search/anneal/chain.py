"""Markov chains: each cools one record on a schedule, and several race on threads."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from math import inf
from typing import NamedTuple

import numpy as np

from diogenes.book.costs import Caps
from diogenes.book.embedding import Embedding
from diogenes.book.search.anneal import state as record
from diogenes.book.search.anneal.load import Start, load
from diogenes.book.search.anneal.loop import anneal
from diogenes.book.search.anneal.state import COST_INDEX, UNLIMITED, blank_state
from diogenes.book.search.control import Control
from diogenes.book.search.problem import Problem

_SLICE = 20_000_000
"""The most work between two looks at the clock."""
_SET_UP = 1_000_000
"""The work of loading a record."""
_COUNTS = np.arange(2 * record.MAX_EDGES + 2)
_RARITY = np.diff(_COUNTS**0.4)


class Ramp(NamedTuple):
    """A value that changes geometrically over a schedule, in units of one conflict."""

    start: float
    end: float

    def at(self, progress: float) -> float:
        return float(self.start and self.start * (self.end / self.start) ** progress)


OFF = Ramp(0, 0)


@dataclass(frozen=True)
class Schedule:
    """The temperature, and the weight of each cost."""

    work: int
    temperature: Ramp
    width: Ramp = OFF
    roles: Ramp = OFF
    area: Ramp = OFF
    span: Ramp = OFF
    spill: float = 0
    softness: float = 0
    """How much the depths just below the cap count, from 0 to 1."""
    span_softness: float = 0


@dataclass(frozen=True)
class Task:
    """Find the best by `ranking`, and stop on reaching all of `goal`.

    Depth beyond `width` and length beyond `span` cost energy. The cap that `narrowing` names
    stays below the best found.
    """

    problem: Problem
    ranking: tuple[str, ...]
    goal: Caps = field(default_factory=dict)
    width: int | None = None
    span: int | None = None
    narrowing: str | None = None


@dataclass(frozen=True)
class Outcome:
    """The best that a chain met, and its costs in the order of the task's ranking."""

    embedding: Embedding
    key: tuple[int, ...]


def fits(n: int, m: int, pages: int) -> bool:
    return n <= record.MAX_VERTICES and m <= record.MAX_EDGES and pages <= record.MAX_PAGES


def narrower(reached: int) -> int:
    """The cap to aim for. A wide page is pressed on a broad front, not only at its peaks."""
    return max(reached - 1 - reached // 12, 1)


class Chain:
    def __init__(self, task: Task, schedule: Schedule, start: Start, seed: int) -> None:
        problem, graph = task.problem, task.problem.graph
        self._task, self._schedule, self.kinds = task, schedule, start.kinds
        self._caps = {"width": task.width, "span": task.span}
        self._strain, self._squeeze = 1.0, dict.fromkeys(self._caps, 1.0)  # Factors on weights.
        self.steps = max(min(schedule.work // 500_000, 100), schedule.work // _SLICE, 10)
        self.state = state = load(graph, problem.rules, start)
        state.by_type = problem.counts_types_only or not any(schedule.roles)
        state.wired = any(schedule.area) or not state.by_type
        state.random, state.rarity[:] = np.uint64(seed), _RARITY
        state.width_limit = min(problem.limits.get("width", UNLIMITED), UNLIMITED)
        state.span_limit = min(problem.limits.get("span", UNLIMITED), UNLIMITED)
        state.spill_weight, state.span_softness = schedule.spill, schedule.span_softness
        state.ranking[1 : 1 + len(task.ranking)] = [COST_INDEX[cost] for cost in task.ranking]
        for cost, most in task.goal.items():
            state.goal[COST_INDEX[cost]] = min(most, UNLIMITED)
        self._press()

    def advance(self, step: int) -> bool:
        """Take one of `steps` steps of the schedule. Returns whether the goal is reached."""
        state, schedule, progress = self.state, self._schedule, step / (self.steps - 1)
        self._weigh(progress)
        is_valid = step and not state.conflicts
        state.recent_width = state.costs[record.WIDTH] if is_valid else UNLIMITED
        state.recent_span = state.costs[record.SPAN] if is_valid else UNLIMITED
        anneal(state, schedule.temperature.at(progress), schedule.work * (step + 1) // self.steps)
        if progress > 0.3:
            self._adapt({"width": int(state.recent_width), "span": int(state.recent_span)})
        if cost := self._task.narrowing:
            cap = narrower(int(state.best_costs[COST_INDEX[cost]]))
            if cap < (self._caps[cost] or 0):
                self._caps[cost] = cap
                self._press()
        return bool(state.reached)

    def _weigh(self, progress: float) -> None:
        state, schedule, strain = self.state, self._schedule, self._strain
        state.width_weight = schedule.width.at(progress) * (strain * self._squeeze["width"])
        state.span_weight = schedule.span.at(progress) * (strain * self._squeeze["span"])
        state.role_weight = strain * schedule.roles.at(progress)
        state.area_weight = strain * schedule.area.at(progress)
        gain = 4 * (state.width_weight + state.span_weight) + state.role_weight
        state.slack = min(gain + 2 * state.area_weight, 1.5)

    def _adapt(self, recent: Caps) -> None:
        """Shift the weights towards whichever rule the chain has been breaking all this step."""
        if recent["width"] == UNLIMITED:
            self._strain = max(self._strain * 0.9, 0.1)
            return
        self._strain = min(self._strain * 1.1, 1.5)
        for cost, cap in self._caps.items():
            if cap is not None and cost != self._task.narrowing:
                factor = 1.15 if recent[cost] > cap else 0.93
                self._squeeze[cost] = min(max(self._squeeze[cost] * factor, 0.5), 6)

    def _press(self) -> None:
        self.state.span_cap = min(self._caps["span"] or UNLIMITED, UNLIMITED)
        if (cap := self._caps["width"]) is not None:
            depth = _COUNTS[: len(self.state.pressure)]
            below = self._schedule.softness * (depth / (cap + 1)) ** 4
            self.state.pressure[:] = np.cumsum(np.where(depth > cap, 1, below))

    def outcome(self) -> Outcome | None:
        state, graph = self.state, self._task.problem.graph
        if state.best_costs[record.PAGES] == UNLIMITED:
            return None
        spine, page = state.best_spine[: graph.n], state.best_page[: graph.m]
        key = state.best_costs[state.ranking][: 1 + len(self._task.ranking)]
        return Outcome(Embedding.of(graph, spine, page, "search", self.kinds), tuple(key.tolist()))


def race(chains: Sequence[Chain], control: Control) -> list[Outcome | None]:
    """Run the chains. If any reaches its goal, only the one that took fewest steps counts.

    The others are stopped wherever they happen to be, so their results would not repeat.
    """
    finished = [inf] * len(chains)

    def run(index: int) -> None:
        for step in range(chains[index].steps):
            if step > min(finished) or control.should_stop():
                return
            if chains[index].advance(step):
                finished[index] = step
                return

    if not anneal.signatures:  # type: ignore[attr-defined]
        anneal(blank_state(), 1.0, 0)  # Compile where Ctrl-C works.
    control.together([partial(run, index) for index in range(len(chains))])
    control.work += _SET_UP * len(chains)
    if min(finished) == inf or control.stopped:
        control.work += sum(int(chain.state.work) for chain in chains)
        return [chain.outcome() for chain in chains]
    winner = chains[finished.index(min(finished))]
    control.work += len(chains) * int(winner.state.work)
    return [chain.outcome() if chain is winner else None for chain in chains]
