"""A picture: the whole die from its outlines, beside one site from its polygons."""

import io
from collections.abc import Mapping

import gdstk
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from diogenes.layout.geometry import Box, Placement
from diogenes.layout.model import Layout, Placed
from diogenes.layout.technology import NM_PER_UM, Layer, Technology

_METALS = ("#2f6fd6", "#d6452f", "#1f9e6b", "#9b4fc9", "#d99a00")
_PE, _SWITCH, _PARTS, _INK = "#f3e6c4", "#b9c7d8", "#d9cbe6", "#30363d"
_PANEL, _MARGIN, _CAPTION = 1400, 40, 70  # pixels, before the picture is halved to smooth it


def layer_colours(technology: Technology) -> dict[Layer, tuple[str, str, str]]:
    """The name, colour and kind of each layer, from the bottom up."""
    outlines = technology.outlines
    layers = {outlines.pe: ("PE", "#c9a13b", "outline")}
    layers |= {outlines.switch: ("switch", "#6e7781", "outline")}
    layers |= {outlines.boundary: ("boundary", "#6e7781", "outline")}
    metals, vias = list(zip(technology.metals, _METALS, strict=False)), list(technology.vias)
    if technology.cells:
        metals.insert(0, (technology.cells.pin_layer, "#a9b1ba"))
        vias.insert(0, technology.cells.contact)
    for metal, colour in metals:
        layers[metal.drawing] = metal.name, colour, "metal"
        layers[metal.pin] = f"{metal.name} pin", colour, "outline"
        layers[metal.label] = f"{metal.name} label", colour, "outline"
    layers |= {via.drawing: (via.name, _INK, "via") for via in vias}
    return layers | {outlines.text: ("text", "#6e7781", "outline")}


class _Panel:
    """Draws nanometres, y upwards, into a box of pixels."""

    def __init__(self, width: int, height: int, caption: str) -> None:
        self._scale, self._size = _PANEL / max(width, height), (width, height)
        size = (max(round(width * self._scale), 800), round(height * self._scale) + _CAPTION)
        self.image = Image.new("RGB", (size[0] + 2 * _MARGIN, size[1] + 2 * _MARGIN), "white")
        self.draw = ImageDraw.Draw(self.image, "RGBA")
        caption += f": {width / NM_PER_UM:,.0f} x {height / NM_PER_UM:,.0f} um"
        self.draw.text((_MARGIN, _MARGIN), caption, _INK, ImageFont.load_default(32))

    def pixels(self, points: np.ndarray) -> list[float]:
        flipped = np.array([0, self._size[1]]) + np.reshape(points, (-1, 2)) * np.array([1, -1])
        flipped = flipped.clip(0, self._size)
        return (flipped * self._scale + np.array([_MARGIN, _MARGIN + _CAPTION])).ravel().tolist()

    def box(self, box: Box, fill: str, text: str = "") -> None:
        left, bottom, right, top = self.pixels(np.array(box))
        roomy = min(right - left, bottom - top)
        self.draw.rectangle((left, top, right, bottom), fill, "#6e7781" if roomy > 6 else None)
        if text and roomy > 16 * len(text) + 16:
            middle = ((left + right) / 2, (top + bottom) / 2)
            self.draw.text(middle, text, _INK, ImageFont.load_default(26), "mm")


def picture(layout: Layout, drawn: Mapping[str, gdstk.Cell]) -> bytes:
    panels = [_whole(layout).image, _one_site(layout, drawn).image]
    size = sum(panel.width for panel in panels), max(panel.height for panel in panels)
    both = Image.new("RGB", size, "white")
    both.paste(panels[0])
    both.paste(panels[1], (panels[0].width, 0))
    both.reduce(2).save(png := io.BytesIO(), "PNG")
    return png.getvalue()


def _whole(layout: Layout) -> _Panel:
    floor, die, switch = layout.floor, layout.array.box, layout.cells[f"{layout.name}_switch"].box
    panel = _Panel(die.width, die.height, f"{floor.sites} sites, {floor.columns} to a row")
    panel.box(die, "#fafbfc")
    for row in range(1, floor.rows if floor.band else 0):
        top = row * floor.row_height
        panel.box(die._replace(bottom=top - floor.band, top=top), f"{_METALS[0]}30")
    pes = 0
    for name, at, _ in layout.array.placed:
        if name == f"{layout.name}_pe":
            panel.box(at.box(layout.cells[name].box), _PE, str(pes))
            pes += 1
        elif name in layout.cells and name != layout.fabric.name:
            box = layout.cells[name].box
            # A dock's wires may run round the PE, which must stay in sight.
            rows = [placed.at.y for placed in layout.cells[name].placed]
            panel.box(at.box(box._replace(top=max(rows, default=box.top))), _PARTS)
    bundles = f"{_METALS[2]}{30 if layout.areas.over_pe else 60}"
    for number in range(floor.sites):
        at = floor.site(number)
        panel.box(at.box(Box(switch.width, 0, floor.pitch, switch.height)), bundles)
        panel.box(at.box(switch), _SWITCH)
        if (number + 1) % floor.columns == 0 and number + 1 < floor.sites:
            side = floor.west if at.mirror_x else floor.east
            panel.box(
                floor.after(number).box(Box(0, 0, side, floor.row_height + switch.height)), bundles
            )
    return panel


def _one_site(layout: Layout, drawn: Mapping[str, gdstk.Cell]) -> _Panel:
    floor, switch = layout.floor, layout.cells[f"{layout.name}_switch"].box
    x, y = floor.site(0).x, floor.y(0)
    within = [
        p
        for p in layout.array.placed
        if x <= p.at.x < x + floor.pitch
        and y < p.at.y <= floor.row_height
        and p.cell in layout.cells
    ]
    pe = next(p.at.box(layout.cells[p.cell].box) for p in within if p.cell == f"{layout.name}_pe")
    # A large PE would leave the switch too small to see.
    width = min(floor.pitch, pe.left - x + 2 * max(switch.width, switch.height))
    height = min(floor.row_height, max(pe.bottom, floor.riser_top) + width // 2)
    whole = (width, height) == (floor.pitch, floor.row_height)
    panel = _Panel(width, height, "One site" if whole else "Part of one site")
    panel.box(
        switch._replace(bottom=y, top=y + switch.top), "#f2f4f7", "" if layout.library else "switch"
    )
    panel.box(pe._replace(left=pe.left - x, right=pe.right - x), _PE, "PE")
    shown = [*within, Placed(f"{layout.name}_site", floor.site(0))]
    if layout.library:
        shown.append(
            Placed(f"{layout.name}_rib0", floor.site(0)._replace(y=y - layout.library.grid.row))
        )
    window = Box(x, 0, x + width, height)
    wires = [
        w for route in layout.array.routes.values() for w in route.wires if w.box.near(window, 0)
    ]
    for layer, (_, colour, kind) in layer_colours(layout.technology).items():
        for name, at, _ in shown if kind == "metal" else ():
            scale = np.array([NM_PER_UM, -NM_PER_UM if at.mirror_y else NM_PER_UM])
            for polygon in drawn[name].get_polygons(layer=layer[0], datatype=layer[1]):
                points = polygon.points * scale + np.array([at.x - x, at.y])
                panel.draw.polygon(panel.pixels(points), f"{colour}a0")
        for wire in wires:
            if layout.technology.metals[wire.metal].drawing == layer:
                left, bottom, right, top = panel.pixels(np.array(Placement(-x, 0).box(wire.box)))
                panel.draw.rectangle((left, top, right, bottom), f"{colour}a0")
    return panel
