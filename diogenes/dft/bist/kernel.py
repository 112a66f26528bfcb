"""The simulator's inner loop. Importing it loads numba."""

import numpy as np
from numpy.typing import NDArray

from diogenes.common.compiled import compiled

Words = NDArray[np.uint64]
Rows = NDArray[np.int32]


@compiled
def _sum_products(values: Words, products: Rows, flips: Words) -> None:
    for n in range(len(products)):
        row, a, b = products[n, 0], products[n, 1], products[n, 2]
        c, d = products[n, 3], products[n, 4]
        not_a, not_b, not_c, not_d = flips[a & 1], flips[b & 1], flips[c & 1], flips[d & 1]
        for word in range(values.shape[1]):
            first = (values[a >> 1, word] ^ not_a) & (values[b >> 1, word] ^ not_b)
            second = (values[c >> 1, word] ^ not_c) & (values[d >> 1, word] ^ not_d)
            values[row, word] = first | second


@compiled
def run_steps(
    values: Words,
    products: Rows,
    stimulus: Words,
    moves: Rows,
    lanes: Words,
    updates: Rows,
    outputs: Rows,
    steps_per_cycle: int,
) -> Words:
    """The `outputs` in the last step of each cycle, as [cycle, output, word].

    A literal is twice a row of `values`, plus 1 for its complement. Each step puts its `stimulus`
    in the rows from 1 on, sets row r to ab + cd for each of the `products` (r, a, b, c, d), and
    then makes all `updates` (row, literal) at once. Any `moves` (row, word, literal, word) copy
    their `lanes` between words after the products, which are then worked out again.
    """
    words, flips = values.shape[1], np.array([0, 0xFFFFFFFFFFFFFFFF], np.uint64)
    trace = np.empty((len(stimulus) // steps_per_cycle, len(outputs), words), np.uint64)
    pending = np.empty((len(updates), words), np.uint64)
    for step in range(len(stimulus)):
        for number in range(stimulus.shape[1]):
            values[number + 1] = stimulus[step, number]
        _sum_products(values, products, flips)
        if len(moves):
            for n in range(len(moves)):
                row, word, source = moves[n, 0], moves[n, 1], moves[n, 2]
                moved = values[source >> 1, moves[n, 3]] ^ flips[source & 1]
                values[row, word] = values[row, word] & ~lanes[n] | moved & lanes[n]
            _sum_products(values, products, flips)
        if (step + 1) % steps_per_cycle == 0:
            for n, output in enumerate(outputs):
                for word in range(words):
                    seen = values[output >> 1, word] ^ flips[output & 1]
                    trace[step // steps_per_cycle, n, word] = seen
        for n in range(len(updates)):
            for word in range(words):
                pending[n, word] = values[updates[n, 1] >> 1, word] ^ flips[updates[n, 1] & 1]
        for n in range(len(updates)):
            for word in range(words):
                values[updates[n, 0], word] = pending[n, word]
    return trace
