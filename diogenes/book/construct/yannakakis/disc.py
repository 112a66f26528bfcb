"""The layout of a triangulated disc: its outer cycle, and then EXPAND."""

from typing import NamedTuple

import numpy as np

from diogenes.book.construct.yannakakis.expand import CASES, expand_all
from diogenes.book.construct.yannakakis.layout import (
    EAST,
    NONE,
    NOTES,
    WEST,
    Colours,
    Cycle,
    PartialLayout,
)
from diogenes.common.arrays import Ints, inverse
from diogenes.common.kernels import sized
from diogenes.graphs.plane import Plane, cycles_of


class DiscLayout(NamedTuple):
    spine: Ints
    page: Ints
    cases: dict[str, int]  # how many expansions fell under each case


def lay_out_disc(plane: Plane, outer: Ints, two_level: bool = False) -> DiscLayout:
    """Four pages for a simple plane graph whose faces are triangles but for one, a cycle.

    `outer` lists the darts along that face. Their tails keep that order on the spine, which starts
    with the first and ends with the last. The cycle of each level-1 block runs the other way round.
    With `two_level`, every other vertex must be adjacent to the cycle, and three pages are used.
    """
    n, cycle = plane.n, plane.tail[outer]
    layout = PartialLayout(
        tail=plane.tail,
        turn=np.stack((plane.turn, inverse(plane.turn))),
        colour=np.zeros(len(plane.edges), np.int64),
        beside=np.zeros((2, n), np.int64),
        along=np.zeros((2, n), np.int64),
        rank=np.zeros(n, np.int64),
        note=np.full((NOTES, n), NONE, order="F"),
    )
    for links in (layout.beside, layout.along):
        links[EAST, cycle], links[WEST, cycle] = np.roll(cycle, -1), np.roll(cycle, 1)
    layout.rank[cycle] = 1 + np.arange(len(cycle))
    first = Cycle(
        long=int(outer[-1]) ^ 1,
        spin=1,
        side=EAST,
        second=int(cycle[1]),
        turning=int(cycle[-1]),
        free=int(cycle[-1]),
        colours=Colours(c0=0, c1=0 if two_level else 1, c2=0),
        colour_of_r=NONE,
    )
    cases = np.zeros(len(CASES), np.int64)
    sized(expand_all, len(plane.edges))(layout, first, two_level, cases)
    spine = cycles_of(layout.beside[EAST], cycle[:1]).items
    return DiscLayout(spine, layout.colour, dict(zip(CASES, cases.tolist(), strict=True)))
