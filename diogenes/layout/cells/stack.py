"""The switch in cells: the control block, with one routed slice repeated above it for each bit.

Bundles run through each slice, and select lines up through them all. A port is a bar in the slice,
and each copy of the slice taps it at another place for its riser to the PE. If a block does not
route, it is tried again with more room.
"""

import logging
import math
from collections.abc import Iterator
from itertools import count

from diogenes.common.errors import UnmetError
from diogenes.fabric.model import Fabric
from diogenes.fabric.switch import Terminal as LinkTerminal
from diogenes.layout.canvas import Canvas, Placement
from diogenes.layout.cells.block import Block, Terminal, pack
from diogenes.layout.cells.frame import Frame
from diogenes.layout.cells.library import Library
from diogenes.layout.cells.mapping import Mapped, map_switch
from diogenes.layout.switch import CONTROL_TRACKS, SwitchLayout, Track, bundle_tracks
from diogenes.layout.technology import CROSS, HIGH, LOW, RISER
from diogenes.rtl.modules import Bit
from diogenes.rtl.structure import switch_module

_GROWTH, _ATTEMPTS = 1.13, 24
_SMALL_SLICE, _SMALL_SLICE_TRIES = 80, 5
_log = logging.getLogger(__name__)


def cell_switch(fabric: Fabric, library: Library) -> SwitchLayout:
    control, one_bit = map_switch(fabric, library)
    selects = [net for net in one_bit.module.inputs if net in control.module.outputs]
    slices = _routed_slice(fabric, one_bit, selects, library, 2 * pack(control)[0])
    return _stack(fabric, _routed_control(control, slices), slices)


def _slacks(what: str) -> Iterator[float]:
    for attempt in range(_ATTEMPTS):
        _log.info("placing and routing the %s, attempt %d", what, attempt + 1)
        yield _GROWTH**attempt
    raise UnmetError(f"no routing of the switch's {what}; try fewer types or pages", proved=False)


def _bins(frame: Frame, mapped: Mapped) -> tuple[int, int]:
    """The bins that a frame has, and that the cells need."""
    width, packed = pack(mapped)
    return frame.rows * len(frame.divided(width)[1]), max(packed) + 1


def _routed_slice(
    fabric: Fabric, mapped: Mapped, selects: list[str], library: Library, least_columns: int
) -> Block:
    unit = Frame(library, 2, 0)
    bin_width, packed = pack(mapped)
    wires = 2 * sum(fabric.bundles)
    for_risers = (
        unit.strap_columns[2] + 2 * fabric.ports * _bar_columns(unit, fabric) + 3 * unit.stride
    )
    for attempt, slack in enumerate(_slacks("slice")):
        frames = []
        least_rows = (wires + math.sqrt(len(packed))) * slack / (unit.tracks + 1.3)
        for rows in range(max(round(least_rows), 2), 4 * math.ceil(least_rows) + 8):
            bins = math.ceil((max(packed) + 1) * slack * _GROWTH / rows)
            columns = max(for_risers, 2 * len(selects) * slack + 8, least_columns, bins * bin_width)
            widths = count(math.ceil(columns / unit.stride) * unit.stride, unit.stride)
            sized = (Frame(library, rows, width) for width in widths)
            frames.append(next(f for f in sized if len(f.divided(bin_width)[1]) >= bins))
        # Of nearly equal areas, more rows leave more tracks for the bundles.
        frame = min(frames, key=lambda frame: frame.rows**0.93 * frame.columns)
        # A small slice is quick to place, and one more row costs it much of its area.
        tries = _SMALL_SLICE_TRIES if len(packed) < _SMALL_SLICE else 1
        for seed in range(attempt * tries, (attempt + 1) * tries):
            block = Block(mapped, frame, _slice_terminals(fabric, frame), selects, seed)
            if block.is_routed:
                return block
    raise AssertionError("unreachable")


def _bar_columns(frame: Frame, fabric: Fabric) -> int:
    """The columns that a bar and the gap after it take."""
    span = (fabric.link_width - 1) * frame.library.technology.pitch(RISER)
    return frame.nodes_over(max(span, 1)) + frame.stride


def _edge_terminals(
    frame: Frame, west: str | None, east: str | None, metal: int, line: int
) -> Iterator[Terminal]:
    if west:
        yield Terminal(west, ((metal, line, 0),), "west")
    if east:
        last = frame.columns - (frame.stride if metal == HIGH else 1)
        yield Terminal(east, ((metal, line, last),), "east")


def _slice_tracks(fabric: Fabric, frame: Frame) -> list[tuple[int, int]]:
    """The metal and line of each bundle wire, spread evenly, with the top slots nearest the PE."""
    wires = 2 * sum(fabric.bundles)
    places = [(HIGH, line) for line in range(frame.lines) if line % frame.tracks]
    if wires > len(places):
        places = [(HIGH, line) for line in range(frame.first_line, frame.lines)]
        low = [(LOW, line) for line in range(frame.lines) if line % frame.tracks]
        more = max(wires - len(places), 0)
        places += [low[(2 * step + 1) * len(low) // (2 * more)] for step in range(more)]
        places.sort(key=lambda place: place[1])
    return [places[-1 - (2 * step + 1) * len(places) // (2 * wires)] for step in range(wires)]


def _slice_terminals(fabric: Fabric, frame: Frame) -> list[Terminal]:
    terminals: list[Terminal] = []
    tracks = iter(_slice_tracks(fabric, frame))
    for page, slots in enumerate(fabric.bundles):
        for slot in range(slots):
            west, east = LinkTerminal("west", page, slot), LinkTerminal("east", page, slot)
            terminals += _edge_terminals(frame, west.input, east.output, *next(tracks))
            terminals += _edge_terminals(frame, west.output, east.input, *next(tracks))
    start, bars = frame.strap_columns[2] + frame.stride, 2 * fabric.ports
    spacing = (frame.columns - 2 * frame.stride - start) // frame.stride // bars * frame.stride
    for bar in range(bars):
        port = LinkTerminal("port", 0, bar // 2)
        # Over a rail, where the bundles are least in the way.
        line = (1 + (2 * bar + 1) * (frame.rows - 1) // (2 * bars)) * frame.tracks
        first = start + bar * spacing
        columns = range(first, first + _bar_columns(frame, fabric), frame.stride)
        nodes = tuple((HIGH, line, column) for column in columns)
        terminals.append(Terminal(port.output if bar % 2 else port.input, nodes))
    return terminals


def _control_tracks(frame: Frame) -> list[tuple[int, int]]:
    """The ties stop at the site's edge, where a stub of the high metal would be too small."""
    return [
        (HIGH, 1 + step) if west and east else (LOW, 1 + frame.tracks * bool(east))
        for step, (west, east) in enumerate(CONTROL_TRACKS)
    ]


def _routed_control(mapped: Mapped, slices: Block) -> Block:
    pair = Frame(slices.frame.library, 2, slices.frame.columns)
    available, needed = _bins(pair, mapped)
    rows = 0
    for slack in _slacks("control block"):
        rows = max(2 * math.ceil(needed * slack / available), rows + 2)
        frame = Frame(pair.library, rows, pair.columns)
        terminals = [
            Terminal(net, ((CROSS, frame.lines - 1, column),), "top")
            for net, column in slices.columns.items()
        ]
        for (west, east), track in zip(CONTROL_TRACKS, _control_tracks(frame), strict=True):
            terminals += _edge_terminals(frame, west, east, *track)
        column = frame.strap_columns[2]
        nodes = tuple((HIGH, frame.lines - 1, column + step) for step in (0, frame.stride))
        block = Block(mapped, frame, [*terminals, Terminal("active", nodes)])
        if block.is_routed:
            return block
    raise AssertionError("unreachable")


def _stack(fabric: Fabric, control: Block, slices: Block) -> SwitchLayout:
    base, frame = control.frame, slices.frame
    cells, technology = frame.library.cells, frame.library.technology
    module = switch_module(fabric, control.mapped.module, [slices.mapped.module])
    canvas = Canvas(module.name, technology)
    height = base.height + fabric.link_width * frame.height
    risers: dict[Bit, int] = {}

    def rise(bit: Bit, x: int, y: int) -> None:
        risers[bit] = x
        canvas.via(HIGH, RISER, x, y)
        canvas.wire(RISER, (x, y), (x, height))

    canvas.place(control.draw(), Placement(0, 0), "control")
    rise(("active", 0), *base.point(control.terminals[-1].nodes[0]))
    tracks = [
        Track((west, 0) if west else None, (east, 0) if east else None, metal, base.y(line))
        for (west, east), (metal, line) in zip(CONTROL_TRACKS, _control_tracks(base), strict=True)
    ]
    drawn = slices.draw()
    for bit, instance in enumerate(module.instances[1:]):
        mirrored = bit * frame.rows % 2
        at = Placement(0, base.height + (bit + mirrored) * frame.height, mirror_y=bool(mirrored))
        canvas.place(drawn, at, instance.name)
        places = zip(bundle_tracks(fabric, bit), _slice_tracks(fabric, frame), strict=True)
        tracks += [
            Track(*ports, metal, at.point(0, frame.y(line))[1]) for ports, (metal, line) in places
        ]
        for bar in (terminal for terminal in slices.terminals if not terminal.edge):
            x, y = at.point(*frame.point(bar.nodes[0]))
            rise(instance.pins[bar.net][0], x + bit * technology.pitch(RISER), y)

    straps = dict(zip(technology.supplies, map(frame.x, frame.strap_columns), strict=False))
    for supply, (net, x) in enumerate(straps.items()):
        canvas.wire(RISER, (x, 0), (x, height), cells.strap_width)
        canvas.label(RISER, net, x, height // 2)
        for y in range(supply * cells.site[1], height + 1, 2 * cells.site[1]):
            canvas.via(LOW, RISER, x, y)
            canvas.wire(HIGH, (x, y), (x + frame.stride * cells.site[0], y))
    sites = control.mapped.sites + fabric.link_width * slices.mapped.sites
    modules = [control.mapped.module, slices.mapped.module, module]
    layout = SwitchLayout(
        canvas.cell,
        frame.width,
        height,
        modules,
        tracks,
        risers,
        straps,
        sites * math.prod(cells.site),
    )
    for metal, name, box in layout.edge_pins(technology, frame.width, height):
        canvas.label(metal, name, *box.centre)
    return layout
