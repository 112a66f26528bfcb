"""What the annealing kernels are made of: a decorator, bit counts and random numbers."""

from typing import Any, cast

import numba
import numpy as np
from numba.extending import intrinsic

from diogenes.book.search.anneal.state import State
from diogenes.common.compiled import Function

REFUSED = 1 << 30
"""The price of a move that is not to be made."""


def inlined(function: Function) -> Function:
    """A part of a kernel. It allocates nothing, so it needs no reference counts."""
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(error_model="numpy", forceinline=True, **options)(function))


@intrinsic
def popcount(context: Any, word: Any) -> Any:
    return numba.int64(word), lambda _, builder, __, values: builder.ctpop(values[0])


@inlined
def lowest_bit(word: int) -> int:
    return popcount(~word & (word - 1))


@inlined
def scramble(value: Any) -> Any:
    """The output function of SplitMix64."""
    mixed = np.uint64(value)
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return mixed ^ (mixed >> np.uint64(31))


@inlined
def below(state: State, count: int) -> int:
    """A random number from 0 to count - 1."""
    state.random += np.uint64(0x9E3779B97F4A7C15)
    return int(np.int64(scramble(state.random) >> np.uint64(33)) * count >> 31)


@inlined
def happens(state: State, percent: int) -> bool:
    return below(state, 100) < percent


@inlined
def far_end(state: State, edge: int, vertex: int) -> int:
    return int(np.uint16(state.ends[edge, 0] ^ state.ends[edge, 1] ^ vertex))


@inlined
def note_change(state: State, edge: int, page: int) -> None:
    """Add to the move: this edge goes to this page."""
    state.changed[state.changes], state.other_page[state.changes] = edge, page
    state.changes += 1
