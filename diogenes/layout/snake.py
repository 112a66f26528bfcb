"""Wires that run from site to site: their nets, and their turns from one row into the next.

row 1  <---------------+     Each wire climbs in a column of its own on the cross metal.
row 1  <-------------+ |     Where that is a long way, a relay at each end repeats it.
                     | |
row 0  --------------|-+
row 0  --------------+
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from diogenes.layout.assembly import Assembly
from diogenes.layout.floor import Floor
from diogenes.layout.geometry import Box, Placement
from diogenes.layout.grid import Grid
from diogenes.layout.model import LayoutCell, Placed
from diogenes.layout.ports import Track
from diogenes.layout.technology import CROSS, Technology
from diogenes.rtl.modules import Bit


def close_pitch(technology: Technology) -> int:
    """That of wires on the cross metal whose vias do not lie side by side."""
    cross = technology.metals[CROSS]
    return technology.snap((technology.pad(CROSS)[0] + cross.width) / 2 + cross.spacing)


@dataclass(frozen=True)
class Snake:
    """Gap i is west of site i in the line. Tracks lie `rise` above the switches' base."""

    grid: Grid
    tracks: Sequence[Track]
    relay: LayoutCell | None = None
    rise: int = 0

    def net(self, track: Track, gap: int, part: str = "") -> Bit:
        return f"{track.west[0]}_gap{gap}{part}", track.west[1]

    def site_nets(self, site: int, floor: Floor) -> dict[Bit, Bit]:
        after_turn = self.relay and site and site % floor.columns == 0
        west = {t.west: self.net(t, site, "_above" if after_turn else "") for t in self.tracks}
        return west | {track.east: self.net(track, site + 1) for track in self.tracks}

    def y(self, track: Track) -> int:
        return self.rise + self.grid.y(track.line)

    @cached_property
    def _offsets(self) -> list[int]:
        """Of each track's column. Tracks from the lower and the upper half take turns."""
        technology, half = self.grid.technology, (len(self.tracks) + 1) // 2
        places = [2 * n if n < half else 2 * (n - half) + 1 for n in range(len(self.tracks))]
        ys = [self.y(track) for _, track in sorted(zip(places, self.tracks, strict=True))]
        clear = technology.pad(CROSS)[1] + technology.metals[CROSS].spacing
        is_staggered = all(abs(one - other) >= clear for one, other in pairwise(ys))
        pitch = close_pitch(technology) if is_staggered else self.grid.column
        return [place * pitch for place in places]

    @property
    def width(self) -> int:
        """What a turn takes of the margin."""
        relay = self.relay.box.width + self.grid.gap if self.relay else 0
        return relay + self.grid.gap + max(self._offsets, default=0) + self.grid.column

    def draw_turns(self, line: Assembly, floor: Floor, outside: bool = False) -> LayoutCell | None:
        """They may lie `outside` the floor's margins. A floorplan's is a cell, and is returned."""
        gaps = range(floor.columns, floor.sites, floor.columns)
        if self.grid.technology.cells:
            for gap in gaps:
                at = floor.after(gap - 1)
                margin = (floor.west if at.mirror_x else floor.east) if outside else 0
                self._draw_turn(line, at, floor.row_height, gap, margin)
        elif gaps:
            box = Box(0, 0, self.width, floor.row_height + self.y(self.tracks[-1]))
            turn = Assembly(f"{line.cell.name}_turn", box, line.technology, {}, {})
            self._draw_turn(turn, Placement(0, 0), floor.row_height, 0, 0)
            line.cell.placed += [Placed(turn.cell.name, floor.after(gap - 1)) for gap in gaps]
            return turn.finish()
        return None

    def _draw_turn(self, line: Assembly, at: Placement, height: int, gap: int, margin: int) -> None:
        start, part, space = 0, "", self.grid.gap
        if self.relay:
            start, part = space + self.relay.box.width, "_turn"
            below = {t.west: self.net(t, gap) for t in self.tracks}
            below |= {t.east: self.net(t, gap, part) for t in self.tracks}
            above = {t.west: self.net(t, gap, part) for t in self.tracks}
            above |= {t.east: self.net(t, gap, "_above") for t in self.tracks}
            line.put(
                self.relay, Placement(*at.point(space, 0), at.mirror_x), f"relay{gap}_below", below
            )
            upper = Placement(*at.point(start, height), not at.mirror_x)
            line.put(self.relay, upper, f"relay{gap}_above", above)
        for track, offset in zip(self.tracks, self._offsets, strict=True):
            net, x = self.net(track, gap, part), margin + start + space + offset
            ys = self.y(track), self.y(track) + height
            line.wire(net, CROSS, at.point(x, ys[0]), at.point(x, ys[1]))
            for y, side in zip(ys, ("", "_above"), strict=True):
                line.wire(net, track.metal, at.point(start, y), at.point(x, y))
                line.via(net, track.metal, CROSS, at.point(x, y))
                if self.relay:
                    line.wire(
                        self.net(track, gap, side), track.metal, at.point(0, y), at.point(space, y)
                    )
