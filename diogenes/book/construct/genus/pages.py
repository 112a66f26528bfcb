"""O-PAGES and N-PAGES: from a decomposition to a spine, and pages for the edges.

O-PAGES gives the planar part 4 pages, and each of the h homotopy classes one page within its block
and two for exceptional edges: 4 + 3h pages. Fans with the same centre share a page.

N-PAGES reverses the inside of one trace of each nonorientable class, which takes 8 pages for the
planar part and one for each of at most 12h - 8 hubs (see `reverse`). Cut the classes at the hubs
and, six times each, next to the ends of their traces. In each of these at most 19h - 7 stretches
(one more cut is the end of the spine) the two traces run in opposite directions, so the edges
shrink until the traces pass each other and then grow: two pages. With the exceptional edges that
makes at most 52h - 14 pages.
"""

from dataclasses import dataclass

import numpy as np

from diogenes.book.construct.genus.decompose import Decomposition
from diogenes.book.construct.genus.disc import Disc
from diogenes.book.construct.genus.reverse import PLANAR_PAGES, reversed_layout
from diogenes.common.arrays import Ints, inverse
from diogenes.common.kernels import sized


@dataclass(frozen=True, eq=False)
class SupergraphPages:
    """A book embedding of a supergraph. Pages may be empty."""

    spine: Ints
    edges: Ints
    page: Ints


def o_pages(parts: Decomposition) -> SupergraphPages:
    disc = Disc.of(parts)
    spine, page = disc.layout()
    return _with_classes(
        parts, SupergraphPages(spine, disc.edges, page), PLANAR_PAGES + parts.n + parts.class_of
    )


def n_pages(parts: Decomposition) -> SupergraphPages:
    disc = Disc.of(parts)
    spine, page, is_hub = reversed_layout(disc, _reversed_vertices(parts))
    one, other = parts.within_block.T
    class_page = PLANAR_PAGES + np.where(is_hub[one], one, other)
    free = ~is_hub[one] & ~is_hub[other]
    spans = np.sort(inverse(spine)[parts.within_block[free]], axis=1)
    class_page[free] = PLANAR_PAGES + parts.n + sized(_nests, len(spans))(spans)
    return _with_classes(parts, SupergraphPages(spine, disc.edges, page), class_page)


def _with_classes(
    parts: Decomposition, planar: SupergraphPages, class_page: Ints
) -> SupergraphPages:
    """Add the nonplanar edges. Page PLANAR_PAGES + v holds only edges at vertex v."""
    edges = np.concatenate((parts.exceptional, parts.within_block, planar.edges))
    fan_page = PLANAR_PAGES + parts.exceptional[:, 0]
    return SupergraphPages(planar.spine, edges, np.concatenate((fan_page, class_page, planar.page)))


def _reversed_vertices(parts: Decomposition) -> Ints:
    """The inside of the second trace of each nonorientable class whose first is not singular."""
    class_of, (one, other) = parts.class_of, parts.within_block.T
    first = np.searchsorted(class_of, class_of)
    last = np.searchsorted(class_of, class_of, side="right") - 1
    inside = (other != other[first]) & (other != other[last])
    return other[inside & ~parts.orientable & (one[first] != one[last])]


def _nests(spans: Ints) -> Ints:
    """Number the longest runs of spans that all grow or all shrink."""
    nest = np.zeros(len(spans), np.int64)
    growing = shrinking = True
    for i in range(1, len(spans)):
        west, east = spans[i, 0] - spans[i - 1, 0], spans[i, 1] - spans[i - 1, 1]
        growing, shrinking = growing and west <= 0 <= east, shrinking and east <= 0 <= west
        nest[i] = nest[i - 1]
        if not (growing or shrinking):
            nest[i] += 1
            growing = shrinking = True
    return nest
