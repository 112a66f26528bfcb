"""What a designer would build instead of the line, under the same defects.

The *plain array* is the PEs alone, wired directly: one defect anywhere loses the die. A grid may
instead have a *spare column*: any one column is bypassed whole, so a die is good if its defects all
lie in one column. Both are given their wiring and bypass multiplexers for free, and perfect tests,
so the comparison errs against the line. The `shared_area` is in all three.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from diogenes.yields.model import MM2_PER_CM2, YieldModel

LINE, PLAIN, SPARE_COLUMN = "line", "plain", "spare_column"
Shape = tuple[int, int]  # the rows and columns of a grid
_MAP_POINTS = 17
_MAP_DECADES = 2  # of density, each side of the design
_MAP_AREAS = (0.01, 100)  # mm²: at least from where spares never pay to where they do


@dataclass(frozen=True)
class DieFigures:
    """`area` is one die's, in mm²."""

    area: float
    good_fraction: float

    @property
    def good_dies_per_cm2(self) -> float:
        return self.good_fraction * MM2_PER_CM2 / self.area


@dataclass(frozen=True, eq=False)
class WinnerMap:
    """`good_dies[name][j, i]` per cm², at `densities[j]` and `pe_areas[i]`."""

    pe_areas: NDArray[np.float64]
    densities: NDArray[np.float64]
    good_dies: dict[str, NDArray[np.float64]]


def outcomes(model: YieldModel, spares: int, grid: Shape | None) -> dict[str, DieFigures]:
    line = DieFigures(model.die_area(spares), model.good_fraction(spares))
    return {LINE: line} | _rivals(model, grid)


def winner_map(model: YieldModel, grid: Shape | None) -> WinnerMap:
    """Around this design. At each point the line has about its best number of spares.

    The switch keeps its area under a smaller PE, and its wires grow with a larger PE's side.
    """
    least, most = min(model.pe_area / 10, _MAP_AREAS[0]), max(model.pe_area * 10, _MAP_AREAS[1])
    pe_areas = np.geomspace(least, most, _MAP_POINTS)
    factors = pe_areas / model.pe_area
    densities = (model.defect_density or 1) * np.logspace(-_MAP_DECADES, _MAP_DECADES, _MAP_POINTS)
    good_dies: dict[str, NDArray[np.float64]] = {}
    for j, i in np.ndindex(_MAP_POINTS, _MAP_POINTS):
        stretch = max(float(factors[i]), 1) ** 0.5
        there = replace(
            model,
            pe_area=float(pe_areas[i]),
            defect_density=float(densities[j]),
            switch_area=model.switch_area * stretch,
            crossing_area=min(model.crossing_area * stretch, float(pe_areas[i])),
            overhead_area=model.overhead_area * stretch,
            empty_area=model.empty_area * float(factors[i]),
        )
        figures = {name: o.good_dies_per_cm2 for name, o in _rivals(there, grid).items()}
        for name, dies in ({LINE: there.roughly_most_good_dies()} | figures).items():
            good_dies.setdefault(name, np.zeros((_MAP_POINTS, _MAP_POINTS)))[j, i] = dies
    return WinnerMap(pe_areas, densities, good_dies)


def _rivals(model: YieldModel, grid: Shape | None) -> dict[str, DieFigures]:
    area = model.processors * model.pe_area + model.shared_area
    rivals = {PLAIN: DieFigures(area, model.clean_fraction(area))}
    if grid:
        either_way = (_spare_column(model, *sides) for sides in (grid, grid[::-1]))
        rivals[SPARE_COLUMN] = max(either_way, key=lambda outcome: outcome.good_dies_per_cm2)
    return rivals


def _spare_column(model: YieldModel, rows: int, columns: int) -> DieFigures:
    """Either all columns are clean, or exactly one of the `columns` + 1 is not."""
    needed = rows * columns * model.pe_area + model.shared_area
    area = needed + rows * model.pe_area
    all_clean = model.clean_fraction(area)
    return DieFigures(area, all_clean + (columns + 1) * (model.clean_fraction(needed) - all_clean))
