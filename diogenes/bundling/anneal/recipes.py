"""Cooling schedules for the routing, and the contest between them.

A tap or join costs the same however many links use it, which gives an annealer no slope. So the
energy of one with c uses is c to a power below 1: each link gains by going where others are.
"""

from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from diogenes.book.rules import Rules
from diogenes.book.search.anneal.chain import Ramp
from diogenes.book.search.control import Control
from diogenes.bundling.anneal.board import Freedom, fits, load, unload
from diogenes.bundling.anneal.moves import anneal
from diogenes.bundling.lineup import Draft, Lineup, Routing
from diogenes.bundling.shortlist import Candidate, Shortlist
from diogenes.common.arrays import ints, inverse

_STAGES = 50
_LONGEST_CALL = 30_000_000  # of work, between two looks at the clock
_THREADS = 2
_FEW_LINKS = 700  # more are not worth routing afresh
_SHIFT_ODDS, _SWAP_ODDS = 25, 25  # percent of the moves


class Recipe(NamedTuple):
    """There are `spares` more bundles, which at first shift at this share of the places."""

    spares: int = 0
    shifting: float = 0
    join_weight: Ramp = Ramp(0.3, 0.6)
    temperature: Ramp = Ramp(0.2, 0.04)
    loose_cost: Ramp = Ramp(2, 0.8)
    swaps_from: float = 0.3


_TAP_POWER, _JOIN_POWER = Ramp(0.6, 0.4), Ramp(0.5, 0.4)
_AFRESH = (
    Recipe(),
    Recipe(spares=8, shifting=0.15),
    Recipe(spares=8, shifting=1, join_weight=Ramp(0.1, 0.4), swaps_from=0.6),
)
_POLISH = Recipe(2, 0.15, Ramp(0.5, 0.7), Ramp(0.1, 0.03), Ramp(1.2, 0.8), swaps_from=0)


class _Trial(NamedTuple):
    start: Draft
    recipe: Recipe


class Contest(NamedTuple):
    """With `rules` the order of the one graph may change, and without them no order does."""

    shortlist: Shortlist
    rules: Rules | None
    control: Control

    def run(self, lines: Sequence[Lineup], work: int) -> None:
        """Try each recipe briefly on each line, the best ones at length, and polish the winners."""
        lines = [line for line in lines if fits(line)]
        if lines and len(lines[0].ends) <= _FEW_LINKS:
            blank = [Draft(line, Routing.empty(line)) for line in lines]
            trials = list(map(_Trial._make, product(blank, _AFRESH)))
            keys = [self.shortlist.goal.key(r.figures) for r in self._round(trials, work * 2 // 5)]
            ranked = [trials[index] for index in sorted(range(len(keys)), key=keys.__getitem__)]
            # Conveyors set slowly, so a brief run shows them at their worst.
            shifting = [trial for trial in ranked[1:] if trial.recipe.spares]
            self._round(ranked[:1] + shifting[:1], work * 2 // 5)
            work //= 5
        for _ in range(2):
            best = [each.draft for each in self.shortlist.ranked(self.shortlist.candidates)]
            starts = [draft for draft in best if draft and fits(draft.line)]
            self._round([_Trial(draft, _POLISH) for draft in (starts * 2)[:_THREADS]], work // 2)

    def _round(self, trials: Sequence[_Trial], work: int) -> list[Candidate]:
        results: list[Candidate] = []
        for first in range(0, len(trials), _THREADS):
            if not self.control.should_stop():
                jobs = [
                    partial(self._cooled, trial, work // len(trials), self.control.seed())
                    for trial in trials[first : first + _THREADS]
                ]
                results += self.shortlist.offer_all(self.control.together(jobs))
        return results

    def _cooled(self, trial: _Trial, work: int, seed: int) -> Draft:
        (line, _), recipe = trial
        spares = min(recipe.spares, line.port_count)
        odds = np.random.default_rng(seed).random((line.length, spares))
        board = load(trial.start, self._freedom(line), ints(odds < recipe.shifting))
        board["random"], board["shift_odds"] = seed, _SHIFT_ODDS
        uses = np.arange(len(line.ends) + 2.0)
        stages = max(_STAGES, work // _LONGEST_CALL)
        for stage, progress in enumerate(np.linspace(0, 1, stages).tolist(), start=1):
            if self.control.should_stop():
                break
            board["next_use"][: len(uses) - 1] = np.diff(uses ** _TAP_POWER.at(progress))
            joins = recipe.join_weight.at(progress) * uses ** _JOIN_POWER.at(progress)
            board["next_join"][: len(uses) - 1] = np.diff(joins)
            board["loose_cost"] = recipe.loose_cost.at(progress)
            may_swap = self.rules is not None and progress >= recipe.swaps_from
            board["swap_odds"] = _SWAP_ODDS * may_swap
            anneal(board, recipe.temperature.at(progress), work * stage // stages)
        return unload(board, line)

    def _freedom(self, line: Lineup) -> Freedom:
        """No link grows longer than the longest, unless only the area counts."""
        goal, span = self.shortlist.goal, int(np.diff(line.ends).max())
        span = int(min(goal.max_span, line.length)) if goal.priority == "area" else span
        rules, place = self.rules or Rules(), inverse(line.spines[0])
        first = ints([] if rules.first is None else [rules.first])
        fixed = np.append(rules.constraints.next_to, first)
        return Freedom(place[fixed], place[rules.constraints.before.ravel()], span)
