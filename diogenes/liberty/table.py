"""A look-up table of two variables."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from diogenes.liberty.syntax import Group

Floats = NDArray[np.floating[Any]]
DELAY_AXES = ("input_net_transition", "total_output_net_capacitance")
CHECK_AXES = ("related_pin_transition", "constrained_pin_transition")


@dataclass(frozen=True, eq=False)
class LookupTable:
    """In ns and pF. `rows` are slews of the related pin; `columns` are loads, or slews of the
    checked pin. Each has at least two points, and the table goes on straight beyond them."""

    rows: Floats
    columns: Floats
    values: Floats

    def at(self, row: ArrayLike, column: ArrayLike) -> Floats:
        i, down = _interval(self.rows, row)
        j, across = _interval(self.columns, column)
        upper = self.values[i, j] * (1 - across) + self.values[i, j + 1] * across
        lower = self.values[i + 1, j] * (1 - across) + self.values[i + 1, j + 1] * across
        return upper * (1 - down) + lower * down

    def group(self, kind: str, template: str) -> Group:
        lists = {"index_1": (_listed(self.rows),), "index_2": (_listed(self.columns),)}
        return Group(kind, (template,), lists=lists | {"values": tuple(map(_listed, self.values))})


def template_group(name: str, axes: tuple[str, str], *indices: Floats) -> Group:
    variables = {f"variable_{n}": axis for n, axis in enumerate(axes, 1)}
    lists = {f"index_{n}": (_listed(index),) for n, index in enumerate(indices, 1)}
    return Group("lu_table_template", (name,), variables, dict(lists))


def read_table(group: Group, template: Group, time_unit: float, load_unit: float) -> LookupTable:
    """Raises ValueError for a table that is not whole, or has other variables."""
    axes = [np.array([0.0, 1.0])] * 2
    places, shape = [], []
    for number in range(1, 4):
        if variable := template.values.get(f"variable_{number}"):
            if variable not in DELAY_AXES + CHECK_AXES:
                raise ValueError(f"{group.kind} depends on {variable}")
            index = _numbers((template.lists | group.lists).get(f"index_{number}", ()))
            places.append((DELAY_AXES + CHECK_AXES).index(variable) % 2)
            shape.append(len(index))
            if len(index) > 1:
                axes[places[-1]] = index * (load_unit if variable == DELAY_AXES[1] else time_unit)
    values = _numbers(group.lists.get("values", ())) * time_unit
    if values.size != np.prod(shape) or any((np.diff(axis) <= 0).any() for axis in axes):
        raise ValueError(f"the values of {group.kind} do not fit its indices")
    values = values.reshape([*shape, 1, 1][:2])
    values = values.T if places[:1] == [1] else values
    return LookupTable(axes[0], axes[1], np.broadcast_to(values, tuple(map(len, axes))))


def _interval(axis: Floats, point: ArrayLike) -> tuple[NDArray[np.intp], Floats]:
    points = np.asarray(point, float)
    low = np.searchsorted(axis[1:-1], points)
    return low, (points - axis[low]) / (axis[low + 1] - axis[low])


def _numbers(words: tuple[str, ...]) -> Floats:
    numbers = np.array(" ".join(words).replace(",", " ").replace("\\", " ").split(), dtype=float)
    if not np.isfinite(numbers).all():
        raise ValueError("a table holds a number that is not finite")
    return numbers


def _listed(numbers: Floats) -> str:
    return ", ".join(f"{number:.4g}" for number in numbers)
