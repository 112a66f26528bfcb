"""How a cell's pins meet the routing grid, and which nodes of the low metal the cell takes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np
from numpy.typing import NDArray

from diogenes.common.errors import InputError
from diogenes.layout.geometry import Box, Point
from diogenes.layout.grid import Grid
from diogenes.layout.lef import Abstract
from diogenes.layout.technology import LOW, Cells, Technology

_CHOICES_PER_PIN = 6


@dataclass(frozen=True)
class Access:
    """A `patch` of low metal covers a node, and reaches the pin by a `contact` if it must."""

    site: int
    track: int
    patch: Box
    contact: Point | None


def low_metal(abstract: Abstract, technology: Technology, but_pin: str = "") -> list[Box]:
    shapes = [shape for pin, shapes in abstract.pins.items() if pin != but_pin for shape in shapes]
    low = technology.metals[LOW].name
    return [box for layer, box in shapes + abstract.obstacles if layer == low]


def nodes_near(boxes: Sequence[Box], sites: int, size: Point, grid: Grid) -> NDArray[np.bool_]:
    """By track and site: whether low metal of this size there would be too near to some box."""
    xs, ys = grid.x(0) + grid.column * np.arange(sites), np.array(grid.tracks)[:, None]
    dx, dy = (length // 2 + grid.technology.metals[LOW].spacing for length in size)
    near = np.zeros((len(ys), sites), bool)
    for left, bottom, right, top in boxes:
        near |= (left - dx < xs) & (xs < right + dx) & (bottom - dy < ys) & (ys < top + dy)
    return near


def pin_access(
    abstract: Abstract, pins: Sequence[str], grid: Grid, cells: Cells
) -> dict[str, Access]:
    """An access for each pin. Together they take few tracks, and those near the row's middle."""
    sites, low = abstract.size[0] // grid.column, grid.technology.metals[LOW]

    @cache
    def taken_by(access: Access) -> frozenset[tuple[int, int]]:
        near = nodes_near([access.patch], sites, (low.width, low.width), grid)
        return frozenset((track, site) for track, site in np.argwhere(near).tolist())

    def cost(accesses: Sequence[Access]) -> float:
        taken = frozenset().union(*map(taken_by, accesses))
        off_middle = sum(abs(2 * grid.tracks[a.track] - grid.row) for a in accesses) / grid.row
        shared_columns = len(accesses) - len({access.site for access in accesses})
        return (
            2 * len({track for track, _ in taken})
            + len(taken)
            + 3 * off_middle
            + 2 * shared_columns
        )

    def extended(chosen: tuple[Access, ...]) -> Iterator[tuple[Access, ...]]:
        if len(chosen) == len(pins):
            yield chosen
            return
        for access in choices[len(chosen)]:
            if not any(access.patch.near(other.patch, low.spacing) for other in chosen):
                yield from extended((*chosen, access))

    choices = [
        sorted(_accesses(abstract, pin, grid, cells), key=lambda a: cost([a]))[:_CHOICES_PER_PIN]
        for pin in pins
    ]
    if (best := min(extended(()), key=cost, default=None)) is None:
        raise InputError(
            f"the pins {', '.join(pins)} of {abstract.name} cannot all be reached from the tracks",
            "change `tracks` or the cell in the technology file",
        )
    return dict(zip(pins, best, strict=True))


def _accesses(abstract: Abstract, pin: str, grid: Grid, cells: Cells) -> Iterator[Access]:
    technology = grid.technology
    low, (across, along) = technology.metals[LOW], technology.pad(LOW)
    shapes = abstract.pins.get(pin, [])
    on_metal = [box for layer, box in shapes if layer == low.name]
    others = low_metal(abstract, technology, but_pin=pin)
    under = [box for layer, box in shapes if layer == cells.pin_layer.name]
    xs, ys = _contact_places(under, technology, cells)
    height, width = (cells.contact.size + 2 * rim for rim in cells.contact.above)
    for site, track in product(range(abstract.size[0] // grid.column), grid.low_tracks):
        x, y = grid.x(site), grid.tracks[track]
        patch, contact = Box.around(x, y, along, across), None
        if on_metal:
            within = (b for b in on_metal if b.left <= patch.left and patch.right <= b.right)
            if not (met := next((box for box in within if patch.near(box, 0)), None)):
                continue
            # A pin that ends just beyond the pad would leave a notch over the wire.
            left = met.left if patch.left - met.left < low.spacing else patch.left
            right = met.right if met.right - patch.right < low.spacing else patch.right
            patch = patch._replace(left=left, right=right)
        elif len(xs):
            nearest = (abs(xs - x) + 9 * abs(ys - y)).argmin()
            contact = int(xs[nearest]), int(ys[nearest])
            if abs(contact[0] - x) > grid.column or abs(contact[1] - y) > grid.column:
                continue
            patch = Box.spanning((patch, Box.around(*contact, width, height)))
        else:
            return
        inside = (
            low.spacing <= 2 * patch.left and 2 * patch.right <= 2 * abstract.size[0] - low.spacing
        )
        if inside and not any(patch.near(box, low.spacing) for box in others):
            yield Access(site, track, patch, contact)


def _contact_places(boxes: list[Box], technology: Technology, cells: Cells) -> np.ndarray:
    """The x and the y of every grid point at which a contact lies wholly on these shapes."""
    grid, side = technology.grid, cells.contact.size + 2 * max(cells.contact.below)
    extent = Box.spanning([Box(0, 0, side, side), *boxes])
    covered = np.zeros((extent.right // grid + 1, extent.top // grid + 1), np.int32)
    for left, bottom, right, top in np.array(boxes).clip(0) // grid:
        covered[left + 1 : right + 1, bottom + 1 : top + 1] = 1
    sums, k = covered.cumsum(axis=0).cumsum(axis=1), side // grid
    under = sums[k:, k:] - sums[:-k, k:] - sums[k:, :-k] + sums[:-k, :-k]
    return np.array(np.nonzero(under == k * k)) * grid + side // 2
