"""Integer arrays, the working representation of graphs and embeddings."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.int64]


def ints(values: ArrayLike) -> Ints:
    """A contiguous int64 array, so that each compiled function needs one signature only."""
    return np.ascontiguousarray(values, dtype=np.int64)


def inverse(permutation: Ints) -> Ints:
    """Where each value stands in a permutation of 0 .. n-1."""
    position = np.empty_like(permutation)
    position[permutation] = np.arange(len(permutation))
    return position


def offsets_of(lengths: ArrayLike) -> Ints:
    """The start of each of a series of runs, and the end of the last."""
    return np.concatenate(([0], np.cumsum(ints(lengths))))


def row_numbers(*columns: NDArray[np.int64 | np.bool_]) -> Ints:
    """A number for each row of these columns, from 0, and equal for equal rows."""
    order = np.lexsort(columns)
    changes = np.zeros(len(order), bool)
    for column in columns:
        changes[1:] |= column[order[1:]] != column[order[:-1]]
    return np.cumsum(changes)[inverse(order)]


@dataclass(frozen=True, eq=False)
class Rows:
    """Lists of integers in two arrays: row i is `items[offsets[i]:offsets[i + 1]]`."""

    offsets: Ints
    items: Ints

    @classmethod
    def of(cls, rows: Iterable[Sequence[int]]) -> Self:
        listed = list(rows)
        items = np.fromiter(chain.from_iterable(listed), np.int64)
        return cls(offsets_of([len(row) for row in listed]), items)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __iter__(self) -> Iterator[list[int]]:
        items = self.items.tolist()
        return (items[start:end] for start, end in pairwise(self.offsets.tolist()))

    def classes(self) -> Ints:
        """A number for each row, equal for equal rows, counted in order of first appearance."""
        blob, seen = self.items.tobytes(), dict[bytes, int]()
        bounds = pairwise((self.offsets * self.items.itemsize).tolist())
        return ints([seen.setdefault(blob[start:end], len(seen)) for start, end in bounds])
