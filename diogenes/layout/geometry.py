"""Points, boxes and placements, in whole nanometres."""

from collections.abc import Iterable
from typing import NamedTuple

Point = tuple[int, int]


class Box(NamedTuple):
    left: int
    bottom: int
    right: int
    top: int

    @classmethod
    def around(cls, x: int, y: int, width: int, height: int) -> "Box":
        return cls(x - width // 2, y - height // 2, x + width // 2, y + height // 2)

    @classmethod
    def spanning(cls, boxes: Iterable["Box"]) -> "Box":
        lefts, bottoms, rights, tops = zip(*boxes, strict=True)
        return cls(min(lefts), min(bottoms), max(rights), max(tops))

    @classmethod
    def between(cls, one: Point, other: Point) -> "Box":
        (x0, y0), (x1, y1) = one, other
        return cls(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.top - self.bottom

    def grown(self, by: int) -> "Box":
        return Box(self.left - by, self.bottom - by, self.right + by, self.top + by)

    @property
    def centre(self) -> Point:
        return (self.left + self.right) // 2, (self.bottom + self.top) // 2

    def near(self, other: "Box", distance: int) -> bool:
        """Whether the boxes are less than this far apart both across and along."""
        return (
            max(self.left - other.right, other.left - self.right) < distance
            and max(self.bottom - other.top, other.bottom - self.top) < distance
        )


class Placement(NamedTuple):
    """Where a cell's origin goes, and whether the cell is mirrored about it."""

    x: int
    y: int
    mirror_x: bool = False
    mirror_y: bool = False

    def point(self, x: int, y: int) -> Point:
        return self.x + (-x if self.mirror_x else x), self.y + (-y if self.mirror_y else y)

    def box(self, box: Box) -> Box:
        return Box.between(self.point(*box[:2]), self.point(*box[2:]))
