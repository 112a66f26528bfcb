"""The docks in the array: their feeds, the turns of their chains, their ties and their pins."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from diogenes.circuit.model import HIGH as ONE
from diogenes.circuit.model import LOW as NOUGHT
from diogenes.layout.assembly import Assembly
from diogenes.layout.cells import comb
from diogenes.layout.cells.library import Library
from diogenes.layout.dock import Dock
from diogenes.layout.floor import Floor
from diogenes.layout.geometry import Placement
from diogenes.layout.grid import Frame
from diogenes.layout.hookup import CONSTANTS
from diogenes.layout.line import lay_row, lay_trunk
from diogenes.layout.model import LayoutCell
from diogenes.layout.outlets import Band, OutletWiring
from diogenes.layout.snake import Snake
from diogenes.layout.technology import CROSS, LOW
from diogenes.rtl.modules import Bit


@dataclass(frozen=True)
class Docking:
    """`floor` is the fabric's, or once `moved`, the same in the array's coordinates."""

    band: Band
    dock: Dock
    floor: Floor
    library: Library
    trunks: list[LayoutCell]
    passing: LayoutCell | None

    @classmethod
    def of(cls, band: Band, dock: Dock, floor: Floor, library: Library) -> "Docking":
        name, feeds, trunks, passing = band.hookup.circuit.fabric.name, dock.feeds, [], None
        frame, reach = Frame(library.grid, dock.feed_rows, 0), 2 * floor.pitch + floor.west
        for first in (True, False)[: min(floor.rows, 2) * bool(feeds)]:
            cell = f"{name}_feed_{'root' if first else 'trunk'}"
            trunks.append(comb.trunk(cell, feeds, frame, reach, floor.row_height, library, first))
        if feeds and floor.rows % 2 == 0 and floor.rows * floor.columns > floor.sites + 1:
            passing = comb.passing(f"{name}_feed_relay", feeds, frame, reach, library)
        return cls(band, dock, floor, library, trunks, passing)

    @property
    def cells(self) -> list[LayoutCell]:
        last = self.floor.sites - 1
        sites = {*range(0, min(last, 2 * self.floor.columns), self.floor.columns), last}
        docks = {cell.name: cell for cell in map(self._cell, sorted(sites))}
        return [*docks.values(), *self.trunks, *filter(None, [self.passing])]

    @cached_property
    def snake(self) -> Snake:
        return Snake(self.library.grid, self.dock.chains, rise=self.floor.riser_top)

    @property
    def turn_width(self) -> int:
        grid = self.library.grid
        is_needed = self.dock.chains and self.floor.rows > 1
        return (
            grid.even((self.snake.width + grid.gap) / grid.column) * grid.column if is_needed else 0
        )

    @property
    def trunk_width(self) -> int:
        return max((cell.box.width + self.library.grid.gap for cell in self.trunks), default=0)

    def moved(self, x: int) -> "Docking":
        return replace(self, floor=replace(self.floor, origin=x))

    def _cell(self, site: int) -> LayoutCell:
        return self.dock.cell(self.floor.site(site).mirror_x, site == self.floor.sites - 1)

    def draw(self, array: Assembly) -> OutletWiring:
        floor, hookup, fed = self.floor, self.band.hookup, self._draw_feeds(array)
        starts = {
            bit: (port.point[0], floor.riser_top + port.point[1])
            for bit, port in self.dock.outer.items()
        }
        wiring = OutletWiring(self.band, floor, starts, self.library)
        relayed = wiring.draw(array)
        edge = [bit for bit in (*hookup.at_site, NOUGHT, ONE) if bit not in hookup.chains]
        edge = [bit for bit in edge if not bit.net or hookup.net(bit).use != "supply"]
        for site in range(floor.sites):
            at = floor.site(site)._replace(y=floor.site(site).y + floor.riser_top)
            nets = {hookup.in_dock(bit): hookup.in_array(bit, site) for bit in edge}
            for bit, port in hookup.outer.items():
                nets[port] = relayed.get((site, bit)) or hookup.at_pin(bit, site)
            array.put(
                self._cell(site),
                at,
                f"dock{site}",
                nets | fed.get(site, {}) | self.snake.site_nets(site, floor),
            )
            self._draw_ties(array, site, at, nets)
        self.snake.draw_turns(array, floor, outside=True)
        return wiring

    def _draw_feeds(self, array: Assembly) -> dict[int, dict[Bit, Bit]]:
        """Returns the nets of each site's dock."""
        floor, feeds, grid, fed = self.floor, self.dock.feeds, self.library.grid, {}
        if not feeds:
            return {}
        x = floor.origin - self.turn_width - self.trunk_width
        roots = [self.trunks[0], *self.trunks[1:] * (floor.rows - 1)]
        first = {
            feed.port(kind): feed.net(kind, 0) for feed in feeds for kind in ("in", "row", "on")
        }
        wired = [first, *lay_trunk(array, roots, feeds, floor, grid, Placement(x, floor.riser_top))]
        for row, (root, nets) in enumerate(zip(roots, wired, strict=True)):
            y = floor.y(row) + floor.riser_top
            array.put(root, Placement(x, y), f"feed_trunk{row}", nets)
            width = self.passing.box.width if self.passing else 0
            places = [place for place in floor.row_from_west(row) if place != floor.sites]
            stops = [(place, floor.pitch if place < floor.sites else width) for place in places]
            for place, nets in lay_row(
                array, feeds, floor, grid, row, x + root.box.width, floor.riser_top, stops
            ):
                if place < floor.sites:
                    fed[place] = nets
                elif self.passing:
                    array.put(
                        self.passing, Placement(floor.after(place).x, y), f"feed_relay{place}", nets
                    )
        return fed

    def _draw_ties(self, array: Assembly, site: int, at: Placement, nets: dict[Bit, Bit]) -> None:
        """Two bars under the dock carry its 0 and its 1, and each constant drops onto one."""
        grid = self.library.grid
        for constant, track in zip(
            CONSTANTS, (grid.low_tracks[0], grid.low_tracks[-1]), strict=True
        ):
            net, y = nets[constant], grid.y(track) - grid.row
            xs = sorted(port.point[0] for bit, port in self.dock.ties.items() if nets[bit] == net)
            for x in xs if len(xs) > 1 else ():
                array.wire(net, CROSS, at.point(x, 0), at.point(x, y))
                array.via(net, LOW, CROSS, at.point(x, y))
            for one, other in pairwise(xs):
                array.wire(net, LOW, at.point(one, y), at.point(other, y))
