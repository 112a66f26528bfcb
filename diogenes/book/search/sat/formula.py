"""A CaDiCaL solver that takes clauses, gates and counters as whole arrays of literals.

A *unary number* is an array whose last axis says "at least 1", "at least 2", and so on.
"""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from math import prod

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pysat.solvers import Cadical195

from diogenes.common.arrays import Ints

TRUE, FALSE = 1, -1
_BATCH = 100_000
_OPTIONS = {"stabilizeonly": 1, "reverse": 1, "lucky": 0, "probe": 0, "subsume": 0, "vivify": 0}
"""Stable mode keeps near the starting point, and finds embeddings up to ten times sooner."""


class StoppedError(Exception):
    """The caller asked to stop while the formula was being stated or solved."""


class Formula:
    def __init__(self, should_stop: Callable[[], bool]) -> None:
        self._should_stop = should_stop
        self._solver = Cadical195()
        self._solver.configure(_OPTIONS)
        self._solver.add_clause([TRUE])
        self._variables = 1
        self._clauses = 0
        self.conflicts = 0

    def fresh(self, *shape: int) -> Ints:
        """New literals. The solver tries each as false first, and so its negation as true."""
        start, self._variables = self._variables + 1, self._variables + prod(shape)
        return -np.arange(start, self._variables + 1).reshape(shape)

    def add(self, *literals: ArrayLike) -> None:
        """A clause for each element of the arrays, which are broadcast together."""
        self.add_rows(np.stack(np.broadcast_arrays(*literals), axis=-1))

    def add_rows(self, clauses: Ints) -> None:
        """A clause along the last axis."""
        rows = clauses.reshape(-1, clauses.shape[-1])
        rows = rows[(rows != TRUE).all(axis=1)]
        self._clauses += len(rows)
        add_clause = self._solver.add_clause
        for start in range(0, len(rows), _BATCH):
            if self._should_stop():
                raise StoppedError
            for row in rows[start : start + _BATCH].tolist():
                add_clause(row)

    def both(self, first: Ints, second: Ints) -> Ints:
        """Literals equal to `first and second`."""
        a, b = np.broadcast_arrays(first, second)
        result = np.where(a == TRUE, b, np.where(b == TRUE, a, FALSE))
        free = (abs(a) != TRUE) & (abs(b) != TRUE)
        a, b = a[free], b[free]
        result[free] = gate = self.fresh(len(a))
        self.add(-a, -b, gate)
        self.add(np.stack((a, b)), -gate)
        return result

    def either(self, first: Ints, second: Ints) -> Ints:
        return -self.both(-first, -second)

    def choose(self, condition: Ints, if_true: Ints, if_false: Ints) -> Ints:
        return self.either(self.both(condition, if_true), self.both(-condition, if_false))

    def differ(self, a: Ints, b: Ints) -> Ints:
        """Literals equal to `a xor b`."""
        result = -a * b  # Right wherever either is a constant.
        free = (abs(a) != TRUE) & (abs(b) != TRUE)
        a, b = a[free], b[free]
        result[free] = gate = self.fresh(len(a))
        self.add(np.stack((a, -a)), np.stack((b, -b)), -gate)
        self.add(np.stack((a, -a)), np.stack((-b, b)), gate)
        return result

    def count(self, literals: Ints, limit: int, exact: bool = True) -> Ints:
        """How many are true along the last axis, as a unary number of up to `limit` digits.

        This is a totalizer. Unless it is `exact`, the number may be too high but never too low.
        """
        if not literals.shape[-1]:
            return literals
        numbers = literals[..., None]
        while numbers.shape[-2] > 1:
            if numbers.shape[-2] % 2:
                zero = np.full_like(numbers[..., :1, :], FALSE)
                numbers = np.concatenate((numbers, zero), axis=-2)
            halves = numbers[..., ::2, :], numbers[..., 1::2, :]
            numbers = self.total(*halves, min(limit, literals.shape[-1]), exact)
        return numbers[..., 0, :limit]

    def total(self, first: Ints, second: Ints, limit: int, exact: bool = True) -> Ints:
        """The sum of two unary numbers, cut off at `limit` digits."""
        digits = np.arange(min(limit, first.shape[-1] + second.shape[-1]))
        room = (first != FALSE).sum(axis=-1) + (second != FALSE).sum(axis=-1)
        reachable = digits < room[..., None]
        result = np.full(reachable.shape, FALSE)
        result[reachable] = self.fresh(int(reachable.sum()))
        a, b, c = padded(first), padded(second), padded(result)
        i, j = np.indices((first.shape[-1] + 1, second.shape[-1] + 1))
        up, down = i + j <= len(digits), i + j < len(digits)
        self.add(-a[..., i[up]], -b[..., j[up]], c[..., (i + j)[up]])
        if exact:
            self.add(a[..., i[down] + 1], b[..., j[down] + 1], -c[..., (i + j)[down] + 1])
        return result

    def at_most(self, literals: Ints, most: int) -> None:
        """No more than `most` are true along the last axis."""
        if most < 0:
            self.add(FALSE)
        elif most < literals.shape[-1]:
            self.add(-self.count(literals, most + 1, exact=False)[..., most])

    def weigh_at_most(self, by_weight: Mapping[int, Ints], most: int) -> None:
        """The weights of the true literals add up to no more than `most`.

        Each weight is counted apart. A running total has a literal for each sum that it can reach.
        """
        sums, reaches = np.zeros(1, np.int64), np.array([TRUE])
        for index, (weight, literals) in enumerate(by_weight.items()):
            count = padded(self.count(literals, most // weight + 1, exact=False))[:-1]
            totals = np.add.outer(sums, weight * np.arange(len(count)))
            is_kept = (totals <= most) & (index + 1 < len(by_weight))
            sums, place = np.unique(totals[is_kept], return_inverse=True)
            fresh, implied = self.fresh(len(sums)), np.where(totals > most, FALSE, TRUE)
            implied[is_kept] = fresh[place]
            self.add(-reaches[:, None], -count, implied)
            reaches = fresh

    def solve(self, conflicts: int | None) -> bool | None:
        """Whether there is a model; None once `conflicts` have been spent in all.

        CaDiCaL cannot be interrupted, so it runs in slices whose length depends only on the
        formula. On the main thread pysat would answer Ctrl-C by jumping out of the solver, which
        corrupts it; on another it leaves the signal to Python.
        """
        length = min(max(10**9 // (self._clauses + 1), 1000), 10_000)
        with ThreadPoolExecutor(1) as thread:
            while conflicts is None or self.conflicts < conflicts:
                if self._should_stop():
                    raise StoppedError
                left = length if conflicts is None else conflicts - self.conflicts
                self._solver.conf_budget(min(length, left))
                verdict = thread.submit(self._solver.solve_limited).result()
                self.conflicts = self._solver.accum_stats()["conflicts"]
                if verdict is not None:
                    return verdict
        return None

    def values(self, *literals: Ints) -> list[NDArray[np.bool_]]:
        """The truth of each array of literals in the model just found."""
        model = np.array(self._solver.get_model())
        truth = np.zeros(self._variables + 1, bool)
        truth[model[model > 0]] = True
        return [truth[abs(array)] == (array > 0) for array in literals]


def constant(truth: NDArray[np.bool_ | np.int64]) -> Ints:
    return np.where(truth, TRUE, FALSE)


def padded(number: Ints) -> Ints:
    """A unary number with "at least 0" before it and a false digit after it."""
    edge = np.ones((*number.shape[:-1], 1), np.int64)
    return np.concatenate((edge * TRUE, number, edge * FALSE), axis=-1)
