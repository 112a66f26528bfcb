"""Polygons and paths as rectangles."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import ceil, floor

from diogenes.layout.geometry import Box

Point = tuple[int, int]
_SLANT_STEPS = 8


def segment_box(start: Point, end: Point, margin: int = 0) -> Box:
    (left, right), (bottom, top) = map(sorted, zip(start, end, strict=True))
    return Box(left - margin, bottom - margin, right + margin, top + margin)


def polygon_boxes(points: Sequence[Point], outer: bool = False) -> list[Box]:
    """Rectangles that overlap, so that each arm of the polygon is one, whichever way it runs.

    Along a slanted edge they lie inside the polygon, or if `outer` they cover it.
    """
    turned = _slabs([(y, x) for x, y in points], outer)
    boxes = [*_slabs(points, outer), *(Box(b.bottom, b.left, b.top, b.right) for b in turned)]
    return list(dict.fromkeys(boxes))


def _slabs(points: Sequence[Point], outer: bool) -> Iterator[Box]:
    """Cut at the height of each corner, and join the pieces that continue straight up."""
    edges = [sorted(edge, key=lambda point: point[1]) for edge in pairwise([*points, points[0]])]
    heights = {y for _, y in points}
    for (x0, y0), (x1, y1) in edges:
        if x0 != x1:
            heights |= {y0 + (y1 - y0) * step // _SLANT_STEPS for step in range(_SLANT_STEPS)}
    begun: dict[tuple[int, int], int] = {}
    for bottom, top in pairwise(sorted(heights)):
        crossings = sorted(
            sorted(x0 + (x1 - x0) * (y - y0) / (y1 - y0) for y in (bottom, top))
            for (x0, y0), (x1, y1) in edges
            if y0 <= bottom and top <= y1
        )
        spans = [
            (floor(west[0]), ceil(east[1])) if outer else (ceil(west[1]), floor(east[0]))
            for west, east in zip(crossings[::2], crossings[1::2], strict=True)
        ]
        yield from (Box(s[0], y, s[1], bottom) for s, y in begun.items() if s not in spans)
        begun = {span: begun.get(span, bottom) for span in spans if span[0] < span[1]}
    yield from (Box(left, y, right, max(heights)) for (left, right), y in begun.items())
