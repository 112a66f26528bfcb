"""Reading the macros of a LEF file, versions 5.3 to 5.8. Lengths become whole nanometres."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise, product
from pathlib import Path
from typing import NamedTuple

from diogenes.common.errors import InputError, suggest
from diogenes.layout.geometry import Box, Placement
from diogenes.layout.lef_words import Statement, Words
from diogenes.layout.rectangles import polygon_boxes, segment_box

Shapes = list[tuple[str, Box]]
"""Rectangles, each with the name of its layer."""
ORIENTATIONS = ("N", "W", "S", "E", "FS", "FW", "FN", "FE")
"""Quarter turns anticlockwise, then the same after a reflection in the x axis."""
_NAMED_SECTIONS = {"VIARULE", "SITE", "NONDEFAULTRULE", "ARRAY"}
_PLAIN_SECTIONS = {"UNITS", "PROPERTYDEFINITIONS", "SPACING", "IRDROP", "NOISETABLE", "TIMING"}
_MOST_COPIES = 1_000_000


@dataclass
class PinFacts:
    """Areas are in µm², and None where the file gives none."""

    direction: str | None = None
    use: str = "signal"
    gate_area: float | None = None
    diffusion_area: float | None = None


class Foreign(NamedTuple):
    """The macro's cell in the GDS. `corner` is where the macro's lower left corner lies in it."""

    cell: str
    corner: tuple[int, int] = (0, 0)
    orientation: str = "N"


@dataclass
class Abstract:
    """A LEF macro. Its corner is at minus `origin`, and a bit of a bus is named `bus[3]`."""

    name: str
    file: Path
    size: tuple[int, int] = (0, 0)
    origin: tuple[int, int] = (0, 0)
    foreign: Foreign | None = None
    pins: dict[str, Shapes] = field(default_factory=dict)
    facts: dict[str, PinFacts] = field(default_factory=dict)
    obstacles: Shapes = field(default_factory=list)

    def pin_name(self, wanted: str) -> str:
        """Tools differ on whether a port of one bit has an index."""
        bus = wanted.partition("[")[0]
        if wanted in self.pins:
            return wanted
        alike = [name for name in self.pins if name.partition("[")[0] == bus]
        if alike == [bus] or (len(alike) == 1 and wanted == bus):
            return alike[0]
        raise InputError(f"the macro has no pin {wanted!r}", suggest(wanted, self.pins), self.file)


def read_lef(path: Path, widths: Mapping[str, int] | None = None) -> dict[str, Abstract]:
    """`widths` are the layers' own, for a PATH that gives none.

    A via that only the technology's LEF defines has no shapes here.
    """
    return {macro.name: macro for macro in _Reader(path, widths or {}).macros()}


class _Reader:
    def __init__(self, path: Path, widths: Mapping[str, int]) -> None:
        self._words, self._path = Words(path), path
        self._widths, self._brackets = dict(widths), "[]"
        self._vias: dict[str, Shapes] = {}

    def macros(self) -> Iterator[Abstract]:
        words = self._words
        while keyword := words.keyword():
            if keyword == "END":  # of a library, but files are often strung together
                words.keyword()
            elif keyword == "MACRO":
                yield self._macro(words.take())
            elif keyword == "LAYER":
                self._layer(words.take())
            elif keyword == "VIA":
                self._via(words.take())
            elif keyword in _NAMED_SECTIONS:
                words.skip_to("END", words.take())
            elif keyword in _PLAIN_SECTIONS:
                words.skip_to("END", keyword)
            elif keyword == "BEGINEXT":
                words.skip_to("ENDEXT")
            elif (statement := words.statement(keyword)).keyword == "BUSBITCHARS":
                self._brackets = "".join(statement.words).strip('"')
                if len(self._brackets) != 2:
                    raise statement.error("needs two characters")

    def _layer(self, name: str) -> None:
        for keyword in self._words.section(name):
            statement = self._words.statement(keyword)
            if keyword == "WIDTH" and len(statement.words) == 1:
                self._widths[name] = statement.lengths(1)[0]

    def _via(self, name: str) -> None:
        self._words.skip_any("DEFAULT", "GENERATED", "TOPOFSTACKONLY")
        statements = [self._words.statement(keyword) for keyword in self._words.section(name)]
        rule = {statement.keyword: statement for statement in statements}
        self._vias[name] = _via_by_rule(rule) if "VIARULE" in rule else self._shapes(statements)

    def _macro(self, name: str) -> Abstract:
        macro = Abstract(name.replace("\\", ""), self._path)
        for keyword in self._words.section(name):
            if keyword == "PIN":
                self._pin(macro, self._words.take())
            elif keyword == "OBS":
                macro.obstacles += self._shapes(self._words.statements(), outer=True)
            elif keyword == "DENSITY":
                self._words.statements()
            elif keyword == "TIMING":
                self._words.skip_to("END", keyword)
            else:
                _describe(macro, self._words.statement(keyword))
        return macro

    def _pin(self, macro: Abstract, written: str) -> None:
        opening, closing = map(re.escape, self._brackets)
        name = re.sub(rf"{opening}(-?\d+){closing}", r"[\1]", written.replace("\\", ""))
        shapes, facts = macro.pins.setdefault(name, []), macro.facts.setdefault(name, PinFacts())
        for keyword in self._words.section(written):
            if keyword == "PORT":
                shapes += self._shapes(self._words.statements())
                continue
            statement = self._words.statement(keyword)
            if keyword == "DIRECTION":
                facts.direction = statement.name().lower()
            elif keyword == "USE":
                facts.use = statement.name().lower()
            # An area may be given once for each layer, and grows upwards.
            elif keyword == "ANTENNAGATEAREA":
                facts.gate_area = max(statement.number(), facts.gate_area or 0)
            elif keyword == "ANTENNADIFFAREA":
                facts.diffusion_area = max(statement.number(), facts.diffusion_area or 0)

    def _shapes(self, statements: list[Statement], outer: bool = False) -> Shapes:
        """A slanted edge becomes steps: outside it if `outer`, as suits an obstacle."""
        shapes: Shapes = []
        layer, width = "", None
        for statement in statements:
            if statement.keyword == "LAYER":
                layer = statement.name()
                width = self._widths.get(layer)
            elif statement.keyword == "WIDTH":
                (width,) = statement.lengths(1)
            elif statement.keyword in ("RECT", "POLYGON", "PATH", "VIA"):
                single, copies = _iterated(statement)
                if statement.keyword == "VIA":
                    drawn = self._placed_via(single)
                elif layer:
                    drawn = [(layer, box) for box in _boxes(single, width, outer)]
                else:
                    raise statement.error("has no LAYER before it")
                shapes += [(on, at.box(box)) for at in copies for on, box in drawn]
        return shapes

    def _placed_via(self, statement: Statement) -> Shapes:
        at = Placement(*statement.part(0, -1).points(1, 1)[0])
        return [(layer, at.box(box)) for layer, box in self._vias.get(statement.words[-1], [])]


def _describe(macro: Abstract, statement: Statement) -> None:
    words = statement.words
    if statement.keyword == "SIZE":
        (macro.size,) = statement._replace(words=words[:1] + words[2:]).points(1, 1)
    elif statement.keyword == "ORIGIN":
        (macro.origin,) = statement.points(1, 1)
    elif statement.keyword == "FOREIGN" and not macro.foreign:
        corner = statement.part(1, 3).points(1, 1)[0] if words[1:] else (0, 0)
        orientation = "".join(words[3:]).upper() or "N"
        if orientation not in ORIENTATIONS:
            raise statement.error(f"has the unknown orientation {orientation}")
        macro.foreign = Foreign(statement.name().replace("\\", ""), corner, orientation)


def _iterated(statement: Statement) -> tuple[Statement, list[Placement]]:
    """The statement without MASK and ITERATE, and the offset of each copy."""
    while (first := "".join(statement.words[:1]).upper()) in ("MASK", "ITERATE"):
        statement = statement.part(2 if first == "MASK" else 1, None)
    if "".join(statement.words[-7:-6]).upper() != "DO":
        return statement, [Placement(0, 0)]
    columns, rows = (int(statement.part(at, None).number()) for at in (-6, -4))
    if not (columns > 0 and 0 < rows <= _MOST_COPIES // columns):
        raise statement.error(f"must have 1 to {_MOST_COPIES:,} copies")
    x, y = statement.part(-2, None).lengths(2)
    copies = [Placement(i * x, j * y) for i, j in product(range(columns), range(rows))]
    return statement.part(0, -7), copies


def _boxes(statement: Statement, width: int | None, outer: bool) -> list[Box]:
    if statement.keyword == "RECT":
        one, other = statement.points(2, 2)
        return [segment_box(one, other)]
    if statement.keyword == "POLYGON":
        return polygon_boxes(statement.points(3), outer)
    if width is None:
        raise statement.error("has no WIDTH before it")
    points = statement.points(1)
    return [
        segment_box(start, end, width // 2)
        for start, end in pairwise(points if points[1:] else points * 2)
        if outer or start[0] == end[0] or start[1] == end[1]
    ]


def _via_by_rule(rule: Mapping[str, Statement]) -> Shapes:
    """The two metals, and one box round all the cuts."""
    needed = ("CUTSIZE", "LAYERS", "CUTSPACING", "ENCLOSURE")
    if not all(keyword in rule for keyword in needed) or len(rule["LAYERS"].words) != 3:
        raise rule["VIARULE"].error(f"needs {', '.join(needed)}, with three layers")

    def lengths(keyword: str, count: int) -> list[int]:
        return rule[keyword].lengths(count) if keyword in rule else [0] * count

    cut, gap = lengths("CUTSIZE", 2), lengths("CUTSPACING", 2)
    counts = [rule["ROWCOL"].part(at, None).number() if "ROWCOL" in rule else 1 for at in (1, 0)]
    width, height = (int(n) * (cut[axis] + gap[axis]) - gap[axis] for axis, n in enumerate(counts))
    (x, y), rims, shifts = lengths("ORIGIN", 2), lengths("ENCLOSURE", 4), lengths("OFFSET", 4)
    below, cuts, above = rule["LAYERS"].words
    shapes = [(cuts, Box.around(x, y, width, height))]
    for layer, at in ((below, 0), (above, 2)):
        size = width + 2 * rims[at], height + 2 * rims[at + 1]
        shapes.append((layer, Box.around(x + shifts[at], y + shifts[at + 1], *size)))
    return shapes
