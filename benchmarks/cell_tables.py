"""The shipped cell tables against another Liberty file, such as the foundry's.

    python benchmarks/cell_tables.py FILE [--corner typical]

Delays and slews are compared at the points of FILE's own tables, for input slews of 0.02 to 1 ns
and loads up to the shipped cell's limit. Checks pass through zero, so they are compared in ps.
"""

import argparse
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from diogenes.common.resources import TECHNOLOGIES
from diogenes.liberty import CORNERS
from diogenes.liberty.model import Liberty, TimedCell

SLEWS = (0.02, 1.0)
TOLERANCE = 0.15


class Point(NamedTuple):
    cell: str
    ours: float
    theirs: float

    @property
    def error(self) -> float:
        return (self.ours - self.theirs) / abs(self.theirs)


def points(ours: TimedCell, theirs: TimedCell) -> Iterator[tuple[str, float, float]]:
    """What is compared, and both values."""
    for pin in ours.inputs:
        for pair in zip(ours.pins[pin].capacitances, theirs.pins[pin].capacitances, strict=True):
            yield "capacitance", *pair
    for arc in ours.arcs:
        for other in theirs.arcs:
            if (arc.source, arc.target, arc.kind) != (other.source, other.target, other.kind):
                continue
            if arc.kind == "combinational" and arc.sense != other.sense:
                continue
            is_check = arc.target in ours.inputs
            load = ours.pins[arc.target].max_capacitance
            least, limit = (0, SLEWS[1]) if is_check else (SLEWS[0], load)
            kinds = [arc.kind if is_check else "delay"] * 2 + ["slew"] * 2
            tables = zip(kinds, arc.delays + arc.slews, other.delays + other.slews, strict=True)
            for kind, table, reference in tables:
                if table and reference:
                    rows, columns = np.meshgrid(reference.rows, reference.columns, indexing="ij")
                    used = (least <= rows) & (rows <= SLEWS[1]) & (columns <= limit)
                    values = (table.at(rows, columns)[used], reference.values[used])
                    yield from ((kind, *pair) for pair in zip(*values, strict=True))


def report(kind: str, found: list[Point]) -> None:
    if kind not in ("delay", "slew", "capacitance"):
        differences = [1000 * (point.ours - point.theirs) for point in found]
        print(f"{kind}: {min(differences):+.0f} to {max(differences):+.0f} ps")
        return
    errors = np.abs([point.error for point in found])
    beyond = [point for point in found if abs(point.error) > TOLERANCE]
    print(
        f"{kind}: {len(found)} points, median {np.median(errors):.1%}, "
        f"{len(beyond)} beyond {TOLERANCE:.0%}"
    )
    for cell in sorted({point.cell for point in beyond}):
        own = [point for point in beyond if point.cell == cell]
        worst = max(own, key=lambda point: abs(point.ours - point.theirs))
        print(f"  {cell}: {len(own)}, furthest {worst.ours:.4g} for {worst.theirs:.4g}")


def main() -> None:
    parser = argparse.ArgumentParser(description="The shipped cell tables against others.")
    parser.add_argument("file", type=Path)
    parser.add_argument("--corner", choices=CORNERS, default="typical")
    arguments = parser.parse_args()
    ours = Liberty(TECHNOLOGIES / "sky130" / f"{arguments.corner}.lib")
    theirs = Liberty(arguments.file)
    found = defaultdict(list)
    for cell in ours.cells:
        for kind, *values in points(ours.cell(cell), theirs.cell(cell)):
            found[kind].append(Point(cell, *values))
    for kind in sorted(found):
        report(kind, found[kind])


if __name__ == "__main__":
    main()
