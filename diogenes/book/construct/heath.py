"""Planar graphs in 7 pages, in linear time (Heath 1985, Algorithm 3.1).

The outer cycle of each block keeps its order on the spine. It is the Hamiltonian cycle of an
outerplanar block, and otherwise the longest face of the block's drawing.

The *level* of a vertex is its distance from the outer cycle, once the inside is triangulated. The
cycles within a level are *D-cycles*. A D-cycle K lies on the spine in order and, but for first(K),
in one piece. It is extended to a *supercycle* through the next level inside it: each vertex of K is
followed by the vertices that it is the first to see, and *micro-surgery* picks up each new D-cycle
whole. Edges outside the supercycle take page(K), and those inside it a page c. The new D-cycles
take pages a and b, by their parity in the tree of blocks. These three avoid the four pages that
reach K from outside: page(K), avoid(K), and the two of its father's supercycle.

Where this departs from the thesis:
- Step 4.1 pulls the chords out of K and triangulates again, to connect the next level. Here they go
  to page(K) and nothing is added: turning round a vertex of K meets the regions between chords
  outermost first, so the edges inside the supercycle nest as they are.
- Micro-surgery is given only by a figure, which the scan lacks. No edge is deleted or re-routed
  here. A new D-cycle is laid out against the direction of the walk round it, so that the vertices
  of K meet its vertices nearest first.
- first(A) is always the vertex where A is entered, whether or not that is *separated* from A.
"""

from typing import NamedTuple

import numpy as np

from diogenes.book.embedding import Embedding
from diogenes.book.join import embed_by_blocks
from diogenes.common.arrays import Ints, inverse
from diogenes.common.errors import NotInClassError
from diogenes.common.kernels import kernel, sized
from diogenes.graphs.graph import Graph
from diogenes.graphs.planarity import is_planar, outer_cycle, plane_of
from diogenes.graphs.plane import Plane, cycles_of, triangulate

_NONE = -1


class _PartialBook(NamedTuple):
    """A triangulation, and its embedding so far. The last vertex is the apex, outside level 0."""

    head: Ints  # by dart
    turns: Ints  # by the parity of the level, and dart: successive levels run opposite ways
    level: Ints  # by vertex, like the next three
    west: Ints  # the neighbour on the spine
    seen_from: Ints  # the vertex one level up that placed it
    parity: Ints  # of the number of D-cycles from it to the root of its tree of blocks
    page: Ints  # by edge


def embed(graph: Graph) -> Embedding:
    """At most 7 pages for a planar graph."""
    if not is_planar(graph):
        raise NotInClassError("the graph is not planar", "use the method genus, or auto")
    return embed_by_blocks(graph, _embed_block, "heath")


def _embed_block(block: Graph) -> Embedding:
    if (cycle := outer_cycle(block)) is not None:  # level 0 alone: all edges take page(G_0)
        return Embedding.of(block, cycle, np.zeros(block.m), "heath")
    drawn = plane_of(block)
    assert drawn is not None
    plane, apex = triangulate(_with_apex(drawn)), block.n
    spoke = int(plane.leaving[apex])
    book = _PartialBook(
        head=plane.head,
        turns=np.stack((inverse(plane.turn), plane.turn)),
        level=sized(_levels, block.m)(plane.head, plane.turn, plane.n, spoke),
        west=np.full(plane.n, apex),
        seen_from=np.full(plane.n, _NONE),
        parity=np.zeros(plane.n, np.int64),
        page=np.zeros(len(plane.edges), np.int64),
    )
    sized(_visit_cycles, block.m)(book, spoke)
    spine = cycles_of(book.west, np.array([apex])).items[:0:-1]
    return Embedding.of(block, spine, book.page[: block.m], "heath")


def _with_apex(plane: Plane) -> Plane:
    """A new vertex in the longest face, which makes the outer cycle a D-cycle like the others."""
    faces = plane.faces
    longest = np.diff(faces.offsets).argmax()
    outer = faces.items[faces.offsets[longest] : faces.offsets[longest + 1]]
    spokes = len(plane.tail) + 2 * np.arange(len(outer))
    ends = np.stack((plane.tail[outer], np.full(len(outer), plane.n)), axis=1)
    turn = np.append(plane.turn, np.stack((outer, np.roll(spokes, 1) ^ 1), axis=1))
    turn[outer ^ 1] = np.roll(spokes, -1)
    return Plane(plane.n + 1, np.append(plane.tail, ends), turn)


def _levels(head: Ints, turn: Ints, n: int, spoke: int) -> Ints:
    """Search breadth first from the apex, the tail of `spoke`, whose level is -1."""
    level, queue = np.full(n, n), np.full(n, spoke)
    level[head[spoke ^ 1]], queued = -1, 1
    for index in range(n):
        dart = queue[index]
        below = level[head[dart ^ 1]] + 1
        while True:
            if level[head[dart]] == n:
                level[head[dart]], queue[queued] = below, dart ^ 1
                queued += 1
            dart = turn[dart]
            if dart == queue[index]:
                break
    return level


def _visit_cycles(book: _PartialBook, spoke: int) -> None:
    """Visit the D-tree breadth first. A D-cycle waits as the dart from its first vertex to its
    last, its page, and the set of pages that reach it from outside."""
    apex, outer = book.head[spoke ^ 1], book.turns[0, spoke ^ 1]
    _place(book, book.head[spoke], apex, apex, 0)
    _pick_up(book, outer, apex, apex)
    cycles = [(outer, 0, 1)]
    visited = 0
    while visited < len(cycles):
        back, page, taken = cycles[visited]
        visited += 1
        _extend(book, back, page, taken, cycles)


@kernel
def _extend(
    book: _PartialBook, back: int, outside: int, taken: int, cycles: list[tuple[int, int, int]]
) -> None:
    """Steps 4.1 to 4.5: extend a D-cycle to its supercycle, and queue its sons."""
    head, level = book.head, book.level
    first = head[back ^ 1]
    c = _least_page_outside(taken)
    a = _least_page_outside(taken | 1 << c)
    b = _least_page_outside(taken | 1 << c | 1 << a)
    while True:
        vertex, ahead = head[back ^ 1], _next_side(book, back)
        dart, sense = back, level[vertex] & 1
        while dart != ahead:
            previous, dart = dart, book.turns[sense, dart]
            seen = head[dart]
            if level[seen] > level[vertex] and book.seen_from[seen] == _NONE:
                if level[head[previous]] == level[vertex]:  # the root of a tree of blocks
                    _place(book, seen, head[ahead], vertex, 0)
                else:
                    side = book.turns[1 - sense, previous ^ 1]
                    if _pick_up(book, side, head[ahead], vertex):
                        page = b if book.parity[head[previous]] else a
                        cycles.append((side, page, 1 << outside | 1 << c | 1 << a | 1 << b))
                    else:
                        book.page[side >> 1] = c
            is_outside = level[seen] == level[vertex] or book.seen_from[seen] == vertex
            book.page[dart >> 1] = outside if is_outside else c
        if head[ahead] == first:
            break
        back = ahead ^ 1


@kernel
def _pick_up(book: _PartialBook, side: int, before: int, seen_from: int) -> bool:
    """Micro-surgery: place the rest of the block that is entered by the dart `side`, and tell
    whether it is a D-cycle rather than a single edge."""
    first, dart = book.head[side ^ 1], _next_side(book, side)
    is_cycle = dart != side
    while book.head[dart] != first:
        _place(book, book.head[dart], before, seen_from, book.parity[first] ^ is_cycle)
        dart = _next_side(book, dart ^ 1)
    return is_cycle


@kernel
def _next_side(book: _PartialBook, side: int) -> int:
    """Turn from one side of a block, through its inside, to the other side at the same vertex."""
    level = book.level[book.head[side ^ 1]]
    while book.level[book.head[book.turns[level & 1, side]]] >= level:
        side = book.turns[level & 1, side]
    return side


@kernel
def _place(book: _PartialBook, vertex: int, before: int, seen_from: int, parity: int) -> None:
    book.west[vertex], book.west[before] = book.west[before], vertex
    book.seen_from[vertex], book.parity[vertex] = seen_from, parity


@kernel
def _least_page_outside(pages: int) -> int:
    page = 0
    while pages >> page & 1:
        page += 1
    return page
