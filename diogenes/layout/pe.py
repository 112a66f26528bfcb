"""The PE above each switch: an outline with pins, or the user's macro wired to the risers.

Each net of a macro has a horizontal track of its own under it. A pin on the bottom edge drops
straight to its track. Any other goes round the macro, by a column of its own at one side.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import gdstk

from diogenes.common.errors import InputError, suggest
from diogenes.fabric.model import Fabric
from diogenes.layout.canvas import Box, Canvas, Placement
from diogenes.layout.circuits import Circuit, Circuits, connected
from diogenes.layout.imported import Abstract, read_gds, read_lef
from diogenes.layout.options import LayoutOptions, MacroOptions
from diogenes.layout.switch import SwitchLayout, riser_pin
from diogenes.layout.technology import CROSS, HIGH, LOW, NM_PER_UM, RISER, Technology
from diogenes.rtl.modules import Bit

_EDGE_METALS = {"bottom": (CROSS,), "top": (CROSS,), "left": (LOW, HIGH), "right": (LOW, HIGH)}


@dataclass(frozen=True)
class Tile:
    """A cell whose origin meets the top of the site's risers. `body` is the PE proper."""

    cell: gdstk.Cell
    width: int
    height: int
    body: Box
    circuits: Circuits = field(default_factory=dict)


def pe_area(options: LayoutOptions) -> float:
    """In µm²."""
    if not options.pe_macro:
        return options.pe_size[0] * options.pe_size[1]
    width, height = _abstract(options.pe_macro).size
    return width * height / NM_PER_UM**2


def outline_tile(
    fabric: Fabric, size: tuple[float, float], switch: SwitchLayout, technology: Technology
) -> Tile:
    """Too narrow an outline is widened to hold its pins."""
    pitch = technology.pitch(RISER)
    width, height = (technology.snap(round(length * NM_PER_UM)) for length in size)
    body = Box(0, 0, max(width, max(switch.risers.values()) + pitch), max(height, 4 * pitch))
    canvas = Canvas(f"{fabric.name}_pe", technology)
    canvas.box(technology.outlines.pe, body)
    canvas.text(technology.outlines.text, "PE", *body.centre)
    for x in switch.risers.values():
        canvas.metal(RISER, riser_pin(technology, x, 2 * pitch))
    return Tile(canvas.cell, body.right, body.top, body)


def macro_tile(
    fabric: Fabric,
    options: MacroOptions,
    pin_names: Mapping[Bit, str] | None,
    switch: SwitchLayout,
    technology: Technology,
) -> Tile:
    """`pin_names` gives the macro's pin for each riser; by default it has the riser's name."""
    abstract, riser_name = _abstract(options), switch.modules[-1].bit_name
    if pin_names is None:
        pin_names = {bit: riser_name(bit) for bit in switch.risers}
        if "active" not in abstract.pins:
            del pin_names["active", 0]
    pins = {bit: _edge_pin(abstract, name, technology, options) for bit, name in pin_names.items()}
    macro = _imported(fabric, abstract, options)
    marker = Canvas(macro, technology)
    for name, metal, box, _ in pins.values():
        marker.label(metal, name, *box.centre)

    track, column = technology.pitch(HIGH), technology.pitch(CROSS)
    edges = [edge for *_, edge in pins.values()]
    left = (edges.count("left") + edges.count("top") + 4) * column
    bottom = (len(switch.risers) + 4) * track
    body = Box(left, bottom, left + abstract.size[0], bottom + abstract.size[1])
    origin = Placement(left + abstract.origin[0], bottom + abstract.origin[1])
    canvas = Canvas(f"{fabric.name}_pe", technology)
    canvas.place(macro, origin, "macro")
    columns = {"left": 0, "right": body.right + 2 * column}
    over = body.top + track
    for number, (bit, riser_x) in enumerate(switch.risers.items(), start=2):
        if bit not in pins:
            continue
        _, metal, box, edge = pins[bit]
        x, y = (value // technology.grid * technology.grid for value in origin.box(box).centre)
        if edge == "top":
            over += track
            canvas.wire(CROSS, (x, y), (x, over))
            canvas.via(CROSS, HIGH, x, over)
            metal, y, edge = HIGH, over, "left"
        if edge != "bottom":
            columns[edge] += column
            canvas.wire(metal, (x, y), (columns[edge], y), technology.metals[metal].width)
            canvas.via(metal, CROSS, x := columns[edge], y)
        canvas.wire(CROSS, (x, y), (x, number * track))
        canvas.via(CROSS, HIGH, x, number * track)
        canvas.wire(
            HIGH,
            (min(x, riser_x) - track, number * track),
            (max(x, riser_x) + track, number * track),
        )
        canvas.via(HIGH, RISER, riser_x, number * track)
        canvas.wire(RISER, (riser_x, 0), (riser_x, number * track))
        canvas.label(RISER, riser_name(bit), riser_x, track)

    inner = Circuit([name for name, *_ in pins.values()])
    nets = {name: riser_name(bit) for bit, (name, *_) in pins.items()}
    outer = Circuit(list(nets.values()), {"macro": (macro.name, connected("macro", inner, nets))})
    width = max(columns["right"], *switch.risers.values()) + 4 * track
    circuits = {macro.name: inner, canvas.cell.name: outer}
    return Tile(canvas.cell, technology.snap(width), technology.snap(over + track), body, circuits)


def _abstract(options: MacroOptions) -> Abstract:
    macros = read_lef(options.lef)
    name = options.cell or (next(iter(macros)) if len(macros) == 1 else "")
    if name not in macros or not all(macros[name].size):
        fix = f"set pe_macro.cell: {suggest(name, macros)}" if macros else "give the macro's LEF"
        raise InputError("it is not clear which macro, with a SIZE, is the PE", fix, options.lef)
    return macros[name]


def _imported(fabric: Fabric, abstract: Abstract, options: MacroOptions) -> gdstk.Cell:
    """The macro's cells get the design's prefix, so that none clashes with a library cell."""
    cells = read_gds(options.gds)
    if abstract.name not in cells:
        cause = f"there is no cell {abstract.name!r}"
        raise InputError(cause, "give the GDS that belongs to the LEF", options.gds)
    for cell in cells.values():
        if not all(isinstance(reference.cell, gdstk.Cell) for reference in cell.references):
            raise InputError(f"{cell.name} uses a missing cell", "include all cells", options.gds)
        cell.name = f"{fabric.name}_macro_{cell.name}"
    return cells[abstract.name]


def _edge_pin(
    abstract: Abstract, name: str, technology: Technology, options: MacroOptions
) -> tuple[str, int, Box, str]:
    """The pin's name in the LEF, and the metal, shape and edge by which it can be reached."""
    if name not in abstract.pins and name.removesuffix("[0]") in abstract.pins:
        name = name.removesuffix("[0]")
    if name not in abstract.pins:
        raise InputError(
            f"the macro has no pin {name!r}", suggest(name, abstract.pins), options.lef
        )
    metals = [metal.name for metal in technology.metals]
    (x, y), (width, height) = abstract.origin, abstract.size
    for layer, box in abstract.pins[name]:
        gaps = (box.bottom + y, height - box.top - y, box.left + x, width - box.right - x)
        for (edge, allowed), gap in zip(_EDGE_METALS.items(), gaps, strict=True):
            if gap <= 0 and layer in [metals[metal] for metal in allowed]:
                return name, metals.index(layer), box, edge
    raise InputError(
        f"the pin {name!r} cannot be reached",
        f"put it on {metals[CROSS]} at the top or bottom edge, "
        f"or on {metals[LOW]} or {metals[HIGH]} at a side",
        options.lef,
    )
