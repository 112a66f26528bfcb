"""One walk round the inside of the cycle K finds its binding edges and inner blocks (section 5).

The outer nodes v_1 .. v_k of K are numbered from 0 here.
"""

from typing import NamedTuple

from diogenes.book.construct.yannakakis.layout import ENTRY, FIRST_SEER, NONE, Cycle, PartialLayout
from diogenes.common.kernels import kernel


class InnerBlock(NamedTuple):
    """A block u, u_1, .., u_t of the inner graph. `along` leads from u_t down to u_1."""

    leader: int
    second: int  # u_t, which is laid out first
    turning: int  # u_q, the first in the layout that is adjacent to the dominator
    last: int  # u_1
    dominator: int  # the number of the first outer node that sees the block
    last_seer: int  # the number of the last
    long: int  # the dart from u to u_1
    short: int  # the dart from u to u_t


class Survey(NamedTuple):
    """What lies between K and the next level. The lists are reused from cycle to cycle."""

    sides: list[int]  # the darts of the short edges of K, in order
    binding: list[tuple[int, int]]  # each dart to an inner node, and the number of its outer node
    blocks: list[InnerBlock]  # children before their parents


@kernel
def take_survey(layout: PartialLayout, cycle: Cycle, survey: Survey) -> None:
    """Walk round K. The first inner node becomes a root block of its own, without a leader."""
    tail, turn, note = layout.tail, layout.turn, layout.note
    sides, binding, blocks = survey
    sides.clear()
    binding.clear()
    blocks.clear()
    top = joint = NONE if cycle.colour_of_r == NONE else tail[cycle.long ^ 1]
    if joint != NONE:
        note[FIRST_SEER, joint] = 0
    dart = turn[cycle.spin, cycle.long]
    while dart != cycle.long ^ 1:
        node, seer = tail[dart ^ 1], len(sides)
        on_stack = note[FIRST_SEER, node] != NONE
        if layout.rank[node] and not on_stack:
            sides.append(dart)
            dart = turn[cycle.spin, dart ^ 1]
            continue
        back_to_top = turn[cycle.spin, dart ^ 1]
        if not on_stack:
            note[FIRST_SEER, node], note[ENTRY, node] = seer, back_to_top ^ 1
            layout.along[cycle.side, node] = top
        elif node != top:
            blocks.append(_pop_block(layout, cycle.side, back_to_top, seer))
        top = node
        if node == joint:
            break
        binding.append((dart, seer))
        dart = turn[cycle.spin, dart]
    if top != NONE:
        note[FIRST_SEER, top] = NONE
    if top != joint:
        blocks.append(root_block(top, len(sides)))


@kernel
def root_block(node: int, last_seer: int) -> InnerBlock:
    return InnerBlock(
        leader=NONE,
        second=node,
        turning=node,
        last=node,
        dominator=0,
        last_seer=last_seer,
        long=NONE,
        short=NONE,
    )


@kernel
def _pop_block(layout: PartialLayout, side: int, short: int, last_seer: int) -> InnerBlock:
    """The walk has come back to a leader: the nodes above it on the stack are its block."""
    along, note = layout.along, layout.note
    leader, second = layout.tail[short], layout.tail[short ^ 1]
    node = turning = last = second
    dominator = note[FIRST_SEER, second]
    while node != leader:
        if note[FIRST_SEER, node] < dominator:
            dominator, turning = note[FIRST_SEER, node], node
        note[FIRST_SEER, node] = NONE
        along[1 - side, node] = last
        last, node = node, along[side, node]
    return InnerBlock(
        leader=leader,
        second=second,
        turning=turning,
        last=last,
        dominator=dominator,
        last_seer=last_seer,
        long=note[ENTRY, last],
        short=short,
    )
