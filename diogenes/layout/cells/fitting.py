"""Trying ever larger frames until a block fits."""

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from diogenes.common.errors import UnmetError
from diogenes.layout.cells.gates import Gates
from diogenes.layout.cells.library import Library
from diogenes.layout.cells.mapping import sites_of
from diogenes.layout.grid import Frame, NoRoomError
from diogenes.layout.model import LayoutCell
from diogenes.layout.ports import Port
from diogenes.layout.power import strap_margin

_log = logging.getLogger(__name__)
_TRIES, _WIDENING, _SLACK_COLUMNS = 14, 1.2, 8
Size = TypeVar("Size")
Result = TypeVar("Result")


def grown_to_fit(
    name: str,
    size: Size,
    grown: Callable[[Size, NoRoomError, int], Size],
    attempt: Callable[[Size], Result],
) -> Result:
    """`grown` gives the next size from the last, its failure, and the number of those before."""
    for tries in range(_TRIES):
        try:
            return attempt(size)
        except NoRoomError as error:
            _log.debug("%s needs more room", name)
            size = grown(size, error, tries)
    raise UnmetError(
        f"the wires of {name} could not be routed, even with far more room", proved=False
    )


def first_fit(name: str, sizes: Iterator[Size], attempt: Callable[[Size], Result]) -> Result:
    return grown_to_fit(name, next(sizes), lambda *_: next(sizes), attempt)


def fit_width(
    gates: Gates,
    frame: Frame,
    ports: Callable[[Frame], Sequence[Port]],
    library: Library,
    density: float = 0.6,
    strap_pairs: int | None = None,
) -> LayoutCell:
    """The block with the frame's rows, and at least its columns."""
    from diogenes.layout.cells.block import Job, place_and_route

    def frames() -> Iterator[Frame]:
        grid, widest = frame.grid, max(library.width(gate.cell) for gate in gates.gates)
        columns = max(sites_of(gates, library) / frame.rows / density, widest)
        columns = max(columns + strap_margin(grid) + _SLACK_COLUMNS, frame.columns)
        while True:
            yield replace(frame, columns=grid.even(columns))
            columns *= _WIDENING

    def attempt(frame: Frame) -> LayoutCell:
        return place_and_route(Job(gates, frame, ports(frame), strap_pairs=strap_pairs), library)

    return first_fit(gates.name, frames(), attempt)
