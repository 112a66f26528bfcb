"""What the line needs to know of a laid-out switch, and the switch as a plain block."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

import gdstk

from diogenes.fabric.model import Fabric
from diogenes.fabric.switch import Terminal
from diogenes.layout.canvas import Box, Canvas
from diogenes.layout.technology import HIGH, NM_PER_UM, RISER, Technology
from diogenes.rtl.modules import Bit, Module
from diogenes.rtl.structure import CONTROL_PINS, switch_module

_DIRECTIONS: tuple[tuple[Literal["in", "out"], ...], ...] = (("in", "out"), ("out", "in"))
CHAINED = {pin: f"{pin}_out" for pin in CONTROL_PINS}
"""Each site passes these on westward, against the scan data, so that skew cannot break hold."""
TIES = ("zero_west", "zero_east")
"""The constant 0 on each side, for the idle inputs at the ends of the line."""
CONTROL_TRACKS = (
    ("cfg_in", "cfg_out"),
    *((out, pin) for pin, out in CHAINED.items()),
    (TIES[0], None),
    (None, TIES[1]),
)


@dataclass(frozen=True)
class Track:
    """A height at which a port leaves the switch on its west side, on its east side, or both."""

    west: Bit | None
    east: Bit | None
    metal: int
    y: int


@dataclass(frozen=True)
class SwitchLayout:
    """`modules` end with the switch's own. `risers` give the x at which a port leaves the top.

    `straps` give the x of each supply on the riser metal.
    """

    cell: gdstk.Cell
    width: int
    height: int
    modules: Sequence[Module]
    tracks: Sequence[Track]
    risers: dict[Bit, int]
    straps: dict[str, int] = field(default_factory=dict)
    cell_area: int = 0

    def edge_pins(
        self, technology: Technology, width: int, height: int
    ) -> Iterator[tuple[int, str, Box]]:
        """The metal, name and shape of each pin, just inside an outline of this size."""
        name = self.modules[-1].bit_name
        for track in self.tracks:
            half, length = technology.wire_width(track.metal) // 2, technology.pad(track.metal)[1]
            for bit, left in ((track.west, 0), (track.east, width - length)):
                if bit:
                    box = Box(left, track.y - half, left + length, track.y + half)
                    yield track.metal, name(bit), box
        for bit, x in self.risers.items():
            yield RISER, name(bit), riser_pin(technology, x, height)


def riser_pin(technology: Technology, x: int, top: int) -> Box:
    half = technology.wire_width(RISER) // 2
    return Box(x - half, top - 2 * technology.pitch(RISER), x + half, top)


def bundle_tracks(fabric: Fabric, bit: int) -> list[tuple[Bit, Bit]]:
    """The west and east port of each wire of one bit of every slot: eastward, then westward."""
    wires = []
    for page, slots in enumerate(fabric.bundles):
        for slot in range(slots):
            for entering, leaving in _DIRECTIONS:
                west = fabric.word(Terminal("west", page, slot), entering)
                east = fabric.word(Terminal("east", page, slot), leaving)
                if bit < west.width:
                    wires.append(((west.vector, west.low + bit), (east.vector, east.low + bit)))
    return wires


def block_module(fabric: Fabric) -> Module:
    """The switch's ports, with nothing inside."""
    inputs = dict.fromkeys((*CONTROL_PINS, "cfg_in"), 1)
    outputs = dict.fromkeys(("cfg_out", "active", *CHAINED.values(), *TIES), 1)
    ports = switch_module(fabric, Module("", inputs, outputs, ()), ())
    return Module(ports.name, ports.inputs, ports.outputs, ())


def block_size(fabric: Fabric, technology: Technology) -> tuple[int, int]:
    """Large enough for the pins, and for the gates at the technology's area each."""
    tracks = fabric.line_wires + len(CONTROL_TRACKS)
    height = (tracks + 1) * technology.pitch(HIGH) + 3 * technology.pitch(RISER)
    gates = fabric.multiplexers + (3 + len(fabric.roles)) * fabric.control_bits
    for_risers = (2 * fabric.ports * fabric.link_width + 6) * technology.pitch(RISER)
    for_gates = gates * technology.gate_area * NM_PER_UM**2 / height
    return technology.snap(max(for_risers, for_gates)), height


def block_switch(fabric: Fabric, technology: Technology) -> SwitchLayout:
    """The floorplan's switch: an outline with pins."""
    width, height = block_size(fabric, technology)
    pairs: list[tuple[Bit | None, Bit | None]] = [
        ((west, 0) if west else None, (east, 0) if east else None) for west, east in CONTROL_TRACKS
    ]
    by_bit = [bundle_tracks(fabric, bit) for bit in range(fabric.link_width)]
    # The bits of a link lie together, and the top slots are nearest the PE.
    pairs += sorted((pair for wires in by_bit for pair in wires), reverse=True)
    tracks = [
        Track(*pair, HIGH, number * technology.pitch(HIGH))
        for number, pair in enumerate(pairs, start=1)
    ]
    words = range(fabric.ports * fabric.link_width)
    bits = [*((way, index) for way in ("tx", "rx") for index in words), ("active", 0)]
    risers = {bit: number * technology.pitch(RISER) for number, bit in enumerate(bits, start=3)}
    canvas = Canvas(f"{fabric.name}_switch", technology)
    layout = SwitchLayout(canvas.cell, width, height, [block_module(fabric)], tracks, risers)
    canvas.box(technology.outlines.switch, Box(0, 0, width, height))
    canvas.text(technology.outlines.text, "switch", width // 2, height // 2)
    for pin in layout.edge_pins(technology, width, height):
        canvas.pin(*pin)
    return layout
