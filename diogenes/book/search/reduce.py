"""Fewer pages from smaller problems: a graph needs as many pages as its hardest block.

Pendant trees are bridges, so they fall away with the blocks that need one page.
"""

from collections.abc import Callable

import numpy as np

from diogenes.book.embedding import Embedding
from diogenes.book.join import join_spines
from diogenes.book.search.control import Control
from diogenes.book.search.greedy import greedy
from diogenes.book.search.problem import Incumbent
from diogenes.book.search.shorten import Shortened
from diogenes.common.arrays import Ints, inverse
from diogenes.graphs.blocks import Blocks, blocks_of

LowerPages = Callable[[Embedding, int, int], Incumbent]
"""Searches from an embedding, for so many pages, with so much work."""
_BLOCK_WORK, _CHAIN_WORK = 3_000_000, 10_000
"""To set up the search of one block, and for each edge, to shorten the chains."""


def improve_blocks(
    incumbent: Incumbent, control: Control, enough: int, work: int, lower: LowerPages
) -> bool:
    """Search the blocks with the most pages, each apart. False if the graph is one block."""
    problem, best = incumbent.problem, incumbent.best
    graph, merged_into = problem.simple
    blocks = blocks_of(graph)
    is_whole = len(blocks) == 1 == len(blocks.roots)
    if is_whole and graph is problem.graph and problem.rules.first is None:
        return False
    page = np.zeros(graph.m, np.int64)
    page[merged_into] = best.page
    spines, page, pages = _restrict(blocks, best.position, page)
    end = control.work + work
    for block in np.lexsort((-np.diff(blocks.edges.offsets), -pages)).tolist():
        if pages[block] <= enough or control.work >= end or control.should_stop():
            break
        rows, edges = blocks.vertices, blocks.edges
        row = slice(*rows.offsets[block : block + 2])
        own = edges.items[slice(*edges.offsets[block : block + 2])]
        local = np.argsort(rows.items[row])[
            inverse(np.argsort(spines[row]))
        ]  # The block's numbers.
        start = Embedding.of(blocks.subgraph(block), local, page[own], best.method)
        found = lower(start, enough, (end - control.work) * 3 // 4 if len(blocks) > 1 else work)
        control.work += _BLOCK_WORK
        spines[row] = rows.items[row][np.roll(found.best.spine, -found.best.position[0])]
        page[own] = found.best.page
        incumbent.proofs.refuted.append({"pages": found.bound("pages") - 1})
        enough = max(enough, found.best.costs.pages)
    incumbent.offer(problem.adopt(Embedding.of(graph, join_spines(blocks, spines), page, "search")))
    return True


def improve_without_chains(incumbent: Incumbent, enough: int, work: int, lower: LowerPages) -> None:
    """Search a block with its chains shortened, if that takes a good part of it away."""
    graph = incumbent.problem.graph
    in_chains = (graph.degrees[graph.edges] == 2).all(axis=1).sum()
    if graph.n < 5 * in_chains < 5 * graph.m and graph.m * _CHAIN_WORK <= work:
        shortened = Shortened.of(graph)
        incumbent.offer(shortened.lengthen(lower(greedy(shortened.short), enough, work).best))


def _restrict(blocks: Blocks, position: Ints, page: Ints) -> tuple[Ints, Ints, Ints]:
    """Each block's spine from its top, its edges' pages numbered from 0, and its page count."""
    offsets, items = blocks.vertices.offsets, blocks.vertices.items
    block = np.repeat(np.arange(len(blocks)), np.diff(offsets))
    after_top = (position[items] - position[items[offsets[block]]]) % len(position)
    used, number = np.unique(blocks.of_edge * len(page) + page, return_inverse=True)
    pages = np.bincount(used // len(page))
    first = np.cumsum(pages) - pages
    return items[np.lexsort((after_top, block))], number - first[blocks.of_edge], pages
