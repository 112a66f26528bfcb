r"""The procedure EXPAND (section 3), with a stack of waiting cycles in place of recursion.

One expansion takes a cycle C that lies on the spine. The chords nearest to its long edge and the
short edges between them form the cycle K. The next level inside K is a tree of blocks:

          .--------------- long edge ----------------.
          |    block --- block --- R --- block       |
          |    /   \      |       / \      \         |
      leader ---- 1 ---- ... --- s --|-- s + 1 --- last       K, with its outer nodes from 0
                                   border

Each block goes on the spine beside its dominator, the first outer node that sees it. The blocks,
and the cycles K_j under the sides of K, then wait for their own expansion. The cases say how R,
the highest block that s dominates, meets the border.
"""

from typing import NamedTuple

from diogenes.book.construct.yannakakis.layout import (
    BACK_COLOUR,
    COLOUR,
    DOMINATOR,
    FORWARD_COLOUR,
    LAST,
    NONE,
    Colours,
    Cycle,
    PartialLayout,
    colour_edge,
    from_far_end,
    head,
    insert,
    is_past_border,
    opposite,
    other_spare,
    spare_colours,
    under_chord,
)
from diogenes.book.construct.yannakakis.survey import InnerBlock, Survey, root_block, take_survey
from diogenes.common.arrays import Ints
from diogenes.common.kernels import kernel

CASES = ("1", "2a", "2b", "2c", "3")
_CASE_1, _CASE_2A, _CASE_2B, _CASE_2C, _CASE_3 = range(len(CASES))
_LEADER = 0  # the number of the first outer node


class _Plan(NamedTuple):
    """How K meets the border. The outer nodes s and s + 1 lie on either side of it."""

    case: int
    s: int
    r: int  # R, the highest block that s dominates, as a place in Survey.blocks
    deferred_to: int  # Case 3 leaves the stretch from s to this outer node to C'; otherwise s
    near_s: bool  # Case 2 puts its blocks next to s, not next to s + 1


def expand_all(layout: PartialLayout, outer: Cycle, two_level: bool, cases: Ints) -> None:
    """Lay out the interior of the outer cycle, and count how often each case arises."""
    waiting = [outer]
    # One entry each tells the compiler the types of these lists.
    survey = Survey(sides=[0], binding=[(0, 0)], blocks=[root_block(0, 0)])
    while waiting:
        cycle = waiting.pop()
        take_survey(layout, cycle, survey)
        plan = _make_plan(layout, cycle, survey)
        cases[plan.case] += 1
        _colour_sides(layout, cycle, survey, plan, waiting)
        for index in range(len(survey.blocks) - 1, -1, -1):
            block = survey.blocks[index]
            if not plan.s <= block.dominator < plan.deferred_to:
                _lay_out_block(layout, cycle, survey, plan, index)
                _open_block(layout, cycle, block, two_level, waiting)
        _colour_binding_edges(layout, survey)
        if plan.case != _CASE_1:
            _cross_border(layout, cycle, survey, plan, waiting)


@kernel
def _make_plan(layout: PartialLayout, cycle: Cycle, survey: Survey) -> _Plan:
    sides, blocks = survey.sides, survey.blocks
    s = 0
    while s < len(sides) and not is_past_border(layout.rank, cycle, head(layout, sides[s])):
        s += 1
    r = len(blocks) - 1
    while r >= 0 and blocks[r].dominator != s:
        r -= 1
    if s == _LEADER or r < 0:  # No block is at the border.
        return _Plan(case=_CASE_1, s=s, r=r, deferred_to=s, near_s=True)
    if blocks[r].last_seer > s + 1:  # R reaches beyond the next outer node.
        return _Plan(case=_CASE_3, s=s, r=r, deferred_to=blocks[r].last_seer, near_s=True)
    start = layout.tail[sides[s]]
    if layout.along[cycle.side, start] == head(layout, sides[s]):  # The side is an edge of C.
        return _Plan(case=_CASE_2A, s=s, r=r, deferred_to=s, near_s=cycle.free == start)
    if is_past_border(layout.rank, cycle, _farthest_under(layout, cycle, sides[s])):
        return _Plan(case=_CASE_2C, s=s, r=r, deferred_to=s, near_s=False)
    return _Plan(case=_CASE_2B, s=s, r=r, deferred_to=s, near_s=True)


@kernel
def _farthest_under(layout: PartialLayout, cycle: Cycle, chord: int) -> int:
    """The node of C at the end of the longest edge that starts with a chord and lies under it."""
    dart = layout.turn[cycle.spin, chord]
    while not layout.rank[head(layout, dart)]:
        dart = layout.turn[cycle.spin, dart]
    return head(layout, dart)


@kernel
def _colour_sides(
    layout: PartialLayout, cycle: Cycle, survey: Survey, plan: _Plan, waiting: list[Cycle]
) -> None:
    """Colour the short edges of K, and set up K_j under each chord, as far as Case 1 applies."""
    own = cycle.colours
    for j, dart in enumerate(survey.sides):
        start, end = layout.tail[dart], head(layout, dart)
        if plan.s <= j < plan.deferred_to or (j == plan.s and plan.case != _CASE_1):
            continue
        c1, c2 = (own.c2, own.c1) if j > plan.s else (own.c1, own.c2)
        c0 = own.c0 if j == _LEADER else spare_colours(own)[0] if j == plan.s else c2
        colour_edge(layout, dart, c0)
        second = cycle.second if j == _LEADER else layout.along[cycle.side, start]
        if second == end:
            continue
        if j == plan.s and start == cycle.turning:
            waiting.append(from_far_end(layout, cycle, dart ^ 1, c0, NONE))
        else:
            turning = cycle.turning if j == plan.s else end
            waiting.append(under_chord(cycle, dart, second, turning, Colours(c0, c1, c2)))


@kernel
def _cross_border(
    layout: PartialLayout, cycle: Cycle, survey: Survey, plan: _Plan, waiting: list[Cycle]
) -> None:
    """Set up C' in Case 3. In Case 2, colour the edge over the border and set up K_s under it."""
    r, dart, own = survey.blocks[plan.r], survey.sides[plan.s], cycle.colours
    parent_colour = layout.note[COLOUR, r.leader]
    if plan.case == _CASE_3:
        to_leader = layout.turn[opposite(cycle.spin), r.short] ^ 1
        colour_of_r = other_spare(own, parent_colour)
        waiting.append(from_far_end(layout, cycle, to_leader, own.c1, colour_of_r))
        return
    colour_edge(layout, dart, parent_colour)
    if plan.case == _CASE_2B:
        second, colours = (
            layout.along[cycle.side, layout.tail[dart]],
            Colours(own.c2, own.c1, own.c2),
        )
        waiting.append(under_chord(cycle, dart, second, cycle.turning, colours))
    elif plan.case == _CASE_2C:
        waiting.append(from_far_end(layout, cycle, dart ^ 1, own.c1, NONE))


@kernel
def _colour_and_anchor(
    layout: PartialLayout, cycle: Cycle, survey: Survey, plan: _Plan, index: int
) -> tuple[int, int]:
    """The colour of a block by Rules 1 and 2, and the node that it follows on the spine."""
    block, note, own = survey.blocks[index], layout.note, cycle.colours
    leader, dominator = block.leader, block.dominator
    in_case_2 = dominator == plan.s != _LEADER
    nests_in_parent = in_case_2 or (dominator == _LEADER and own.c0 != own.c2)
    if index == len(survey.blocks) - 1:  # the root
        colour = own.c0 if nests_in_parent else spare_colours(own)[0]
        colour = colour if leader == NONE else cycle.colour_of_r
        return colour, layout.beside[opposite(cycle.side), cycle.second]
    unlike_parent = other_spare(own, note[COLOUR, leader])
    if note[DOMINATOR, leader] != dominator:  # the first block of its dominator
        side = survey.sides[dominator]
        if in_case_2 and not plan.near_s:
            return unlike_parent, layout.beside[opposite(cycle.side), head(layout, side)]
        return unlike_parent, layout.tail[side]
    if nests_in_parent:
        return note[COLOUR, leader], leader
    return unlike_parent, note[LAST, leader]


@kernel
def _lay_out_block(
    layout: PartialLayout, cycle: Cycle, survey: Survey, plan: _Plan, index: int
) -> None:
    """Put the nodes of a block on the spine, and note the colours of their binding edges."""
    block, note, own = survey.blocks[index], layout.note, cycle.colours
    colour, anchor = _colour_and_anchor(layout, cycle, survey, plan, index)
    back, forward = own.c0 if block.dominator == _LEADER else own.c1, other_spare(own, colour)
    if block.dominator == plan.s and not plan.near_s:
        back, forward = forward, back
    node, step = block.second, 1 - 2 * cycle.side
    rank = step
    while node != block.leader:
        insert(layout.beside, node, anchor, cycle.side)
        layout.rank[node] = rank
        note[DOMINATOR, node], note[LAST, node] = block.dominator, block.last
        note[COLOUR, node], note[BACK_COLOUR, node], note[FORWARD_COLOUR, node] = (
            colour,
            back,
            forward,
        )
        anchor, node, rank = node, layout.along[cycle.side, node], rank + step


@kernel
def _open_block(
    layout: PartialLayout, cycle: Cycle, block: InnerBlock, two_level: bool, waiting: list[Cycle]
) -> None:
    """Colour the long edge of a block that has been laid out, and set up its cycle."""
    if block.leader == NONE:
        return
    note, last, turning, own = layout.note, block.last, block.turning, cycle.colours
    c0 = own.c1 if block.dominator == _LEADER and own.c0 != own.c2 else note[COLOUR, last]
    c1, c2 = note[FORWARD_COLOUR, last], note[BACK_COLOUR, last]
    long, spin, side, second = block.long, opposite(cycle.spin), cycle.side, block.second
    if cycle.colour_of_r != NONE and block.leader == head(layout, cycle.long):
        # The leader of R lies beyond the far end of C', so R is read backwards.
        long, spin, side, second, c1, c2 = block.short, cycle.spin, opposite(side), last, c2, c1
    if two_level:
        turning, c1, c2 = last, c0, c0
    colour_edge(layout, long, c0)
    if block.second != last:
        inner = Cycle(
            long=long,
            spin=spin,
            side=side,
            second=second,
            turning=turning,
            free=layout.along[side, turning],
            colours=Colours(c0, c1, c2),
            colour_of_r=NONE,
        )
        waiting.append(inner)


@kernel
def _colour_binding_edges(layout: PartialLayout, survey: Survey) -> None:
    """An edge from the dominator runs back to its block, and any other runs forward."""
    for dart, seer in survey.binding:
        node = head(layout, dart)
        if layout.rank[node]:
            row = BACK_COLOUR if seer == layout.note[DOMINATOR, node] else FORWARD_COLOUR
            colour_edge(layout, dart, layout.note[row, node])
