"""The partial layout, and the record of a cycle that waits to be expanded (section 5)."""

from typing import NamedTuple

from diogenes.common.arrays import Ints
from diogenes.common.kernels import kernel

NONE = -1
EAST, WEST = 0, 1
LAST_COLOUR = 3
# The rows of `PartialLayout.note`. The first is NONE for a node that is off the survey's stack.
NOTES = 7
FIRST_SEER, ENTRY, DOMINATOR, LAST, COLOUR, BACK_COLOUR, FORWARD_COLOUR = range(NOTES)


class PartialLayout(NamedTuple):
    """A triangulated disc in darts, as in `Plane`, and what has been laid out of it."""

    tail: Ints
    turn: Ints  # [spin, dart]: the next dart around the tail, one way or the other
    colour: Ints  # [edge]
    beside: Ints  # [side, node]: the neighbour on the spine
    along: Ints  # [side, node]: the neighbour on the cycle of the node's block
    rank: Ints  # [node]: rises eastward within a block; 0 until the node is laid out
    note: Ints  # [:, node]: what one expansion keeps about an inner node


class Colours(NamedTuple):
    c0: int  # the leader's colour
    c1: int  # the first colour
    c2: int  # the second colour


class Cycle(NamedTuple):
    """A cycle C with the properties P1 to P6. Only its long edge is coloured so far."""

    long: int  # the dart from the leader to the last node
    spin: int  # turning this way from `long` enters the interior
    side: int  # where the other nodes lie, seen from the leader
    second: int  # the node of C after the leader
    turning: int  # the turning point m
    free: int  # the free point of the border
    colours: Colours
    # For the cycle C' of Case 3, the colour of R; `long` then ends at R's leader. Otherwise NONE.
    colour_of_r: int


@kernel
def head(layout: PartialLayout, dart: int) -> int:
    return layout.tail[dart ^ 1]


@kernel
def opposite(way: int) -> int:
    """The other side of the spine, or the other spin."""
    return 1 - way


@kernel
def insert(beside: Ints, node: int, anchor: int, side: int) -> None:
    """Put a node on the spine, next to the anchor."""
    beyond = beside[side, anchor]
    beside[side, anchor] = beside[1 - side, beyond] = node
    beside[1 - side, node], beside[side, node] = anchor, beyond


@kernel
def is_past_border(rank: Ints, cycle: Cycle, node: int) -> bool:
    """Whether a node of C, other than the leader, comes after the turning point."""
    return bool((rank[node] - rank[cycle.turning]) * (1 - 2 * cycle.side) > 0)


@kernel
def spare_colours(colours: Colours) -> tuple[int, int]:
    """c3 and c4: the least and the greatest colour other than c1 and c2."""
    c3, c4 = 0, LAST_COLOUR
    while c3 == colours.c1 or c3 == colours.c2:
        c3 += 1
    while c4 == colours.c1 or c4 == colours.c2:
        c4 -= 1
    return c3, c4


@kernel
def other_spare(colours: Colours, spare: int) -> int:
    c3, c4 = spare_colours(colours)
    return c3 + c4 - spare


@kernel
def under_chord(cycle: Cycle, chord: int, second: int, turning: int, colours: Colours) -> Cycle:
    """A part of C that is read the same way."""
    return Cycle(
        long=chord,
        spin=cycle.spin,
        side=cycle.side,
        second=second,
        turning=turning,
        free=cycle.free,
        colours=colours,
        colour_of_r=NONE,
    )


@kernel
def from_far_end(
    layout: PartialLayout, cycle: Cycle, long: int, c0: int, colour_of_r: int
) -> Cycle:
    """A part of C that keeps the border, and whose leader lies beyond it."""
    return Cycle(
        long=long,
        spin=opposite(cycle.spin),
        side=opposite(cycle.side),
        second=layout.along[opposite(cycle.side), layout.tail[long]],
        turning=layout.along[cycle.side, cycle.turning],
        free=cycle.free,
        colours=Colours(c0, cycle.colours.c2, cycle.colours.c1),
        colour_of_r=colour_of_r,
    )


@kernel
def colour_edge(layout: PartialLayout, dart: int, colour: int) -> None:
    layout.colour[dart >> 1] = colour
