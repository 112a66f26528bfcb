"""A cell's conductors, cut into tiles along every edge of every layer."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any

import numpy as np
from klayout import db
from numpy.typing import NDArray

from diogenes.liberty.table import Floats

Nodes = NDArray[np.intp]
NONE = -1
_LONGEST_SIDE = 80  # database units


class Mesh:
    """Each tile of a conductor is a node. `nodes[layer][x, y]` is its number, or NONE."""

    def __init__(self, layers: Mapping[str, Any], conductors: Iterable[str], unit: float) -> None:
        corners = [
            (edge.x1, edge.y1) for shapes in layers.values() for edge in shapes.edges().each()
        ]
        self._cuts = [_cuts(sorted(set(axis))) for axis in zip(*corners, strict=True)]
        self.lines = [cuts * unit for cuts in self._cuts]
        self.areas = np.outer(*(np.diff(lines) for lines in self.lines))
        self.covered = {name: self._overlap(shapes) > 0 for name, shapes in layers.items()}
        self.nodes: dict[str, Nodes] = {}
        self.count = 0
        for name in conductors:
            covered = self.covered[name]
            numbers = self.count + np.cumsum(covered).reshape(covered.shape) - 1
            self.nodes[name] = np.where(covered, numbers, NONE)
            self.count += int(covered.sum())

    def on_nodes(self, layer: str, shapes: Any) -> Floats:
        """By node, how much of it these shapes on the layer cover."""
        areas, covered = np.zeros(self.count), self.covered[layer]
        areas[self.nodes[layer][covered]] = self._overlap(shapes)[covered]
        return areas

    def _overlap(self, shapes: Any) -> Floats:
        """The area of the shapes in each tile, in database units."""
        areas, (x, y) = np.zeros(self.areas.shape), self._cuts
        for box in boxes(shapes):
            areas += np.outer(
                np.diff(x.clip(box.left, box.right)), np.diff(y.clip(box.bottom, box.top))
            )
        return areas


def boxes(shapes: Any) -> list[Any]:
    """Upright shapes as level strips, each as long as can be."""
    strips = shapes.decompose_trapezoids_to_region(db.Polygon.TD_simple)
    return [strip.bbox() for strip in strips.each()]


def _cuts(edges: list[int]) -> Nodes:
    """With a margin, so that every conductor has empty tiles around it."""
    edges = [edges[0] - _LONGEST_SIDE, *edges, edges[-1] + _LONGEST_SIDE]
    parts = (np.linspace(a, b, 1 - (a - b) // _LONGEST_SIDE) for a, b in pairwise(edges))
    return np.unique(np.concatenate(list(parts)).astype(np.intp))
