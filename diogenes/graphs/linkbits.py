"""The widths that a user writes beside links, as columns or attributes, and how they merge."""

import logging
import re
from array import array
from collections.abc import Mapping, Sequence
from enum import Enum
from functools import lru_cache
from typing import Any

import numpy as np

from diogenes.common.arrays import Ints, ints
from diogenes.common.errors import InputError
from diogenes.common.limits import MAX_LINK_WIDTH

DEFAULT_BITS = -1

_log = logging.getLogger(__name__)
_SIZE = r"(?:(?:link|bus|data|bit|channel)?width(?:in)?(?:bits)?|(?:n|num|link|data)?bits)"
_WAYS = (("tx|forward|fwd", "out|ab|uv"), ("rx|back|backward|bwd|rev|reverse", "in|ba|vu"))
_BITS = re.compile(r"(?i)([0-9]{1,9})(?:[.,]0+)?(?: ?(?:b|bits?))?")
DRAWING = {"color", "colour", "edge_color", "style", "arrows", "dashes", "smooth", "penwidth"}
_Given = tuple[tuple[str, str], ...]  # the labels and values of one link


class Way(Enum):
    """The columns of `Graph.bits` that a width fills."""

    BOTH = (0, 1)
    FORWARD = (0,)
    BACK = (1,)


@lru_cache(maxsize=256)
def way_of(label: str) -> Way | None:
    """The way whose bits a column or attribute gives, if it gives any."""
    word = re.sub(r"[\W_]", "", label[:60].lower())
    for way, (alone, beside) in zip((Way.FORWARD, Way.BACK), _WAYS, strict=True):
        if re.fullmatch(f"{alone}|({alone}|{beside}){_SIZE}|{_SIZE}({alone}|{beside})", word):
            return way
    return Way.BOTH if re.fullmatch(_SIZE, word) else None


def split_widths(link: Sequence[str]) -> tuple[Sequence[str], dict[str, str]]:
    """The ends and ports of a link such as `(a, b, "tx=8", "rx=0")`, and its widths."""
    widths: dict[str, str] = {}
    while len(link) > 2 and "=" in link[-1] and way_of(link[-1].partition("=")[0]):
        label, _, widths[label] = link[-1].partition("=")
        link = link[:-1]
    return link, widths


class LinkWidths:
    """Gathers the widths of links. Whether a label means bits is judged over all of them.

    Where `may_draw` is set, a plain `width` may also be that of a line in a drawing.
    """

    def __init__(self, may_draw: bool = True) -> None:
        self._may_draw, self._is_styled = may_draw, False
        self._kinds: dict[_Given, int] = {}
        self._lines: list[int | None] = []  # where each kind is first seen
        self._links, self._kind_of_link = array("q"), array("q")

    def add(self, link: int, attributes: Mapping[Any, Any], line: int | None = None) -> None:
        given = tuple(
            (label, text)
            for label, value in attributes.items()
            if isinstance(label, str) and way_of(label) and value is not None
            if (text := str(value).strip()).lower() not in ("", "-", "nan")
        )
        if given:
            self._is_styled |= not DRAWING.isdisjoint(attributes)
            if given not in self._kinds:
                self._kinds[given] = len(self._lines)
                self._lines.append(line)
            self._links.append(link)
            self._kind_of_link.append(self._kinds[given])

    def bits(self, m: int) -> Ints | None:
        """`Graph.bits` for m links, or None if none has a width."""
        ignored = self._other_meanings()
        kinds = [
            _pair_of([item for item in given if item[0] not in ignored], line)
            for given, line in zip(self._kinds, self._lines, strict=True)
        ]
        if all(pair == [DEFAULT_BITS] * 2 for pair in kinds):
            return None
        bits = np.full((m, 2), DEFAULT_BITS)
        bits[ints(self._links)] = ints(kinds)[ints(self._kind_of_link)]
        return bits

    def _other_meanings(self) -> set[str]:
        """A `width` of a drawing, or a `tx` that holds names or traffic."""
        values: dict[str, list[str]] = {}
        for label, value in (item for given in self._kinds for item in given):
            values.setdefault(label, []).append(value)
        ignored = set()
        for label, texts in values.items():
            if label.lower() == "width" and self._may_draw:
                if self._is_styled or any(re.fullmatch(r"\d*\.\d+|\d+p[xt]", t) for t in texts):
                    ignored.add(label)
            elif not re.search(_SIZE, label.lower()) and not any(map(_is_width, texts)):
                ignored.add(label)
        for label in sorted(ignored):
            _log.warning("%r is not taken as a link's width; 'bits' would be", label)
        return ignored


def _is_width(text: str) -> bool:
    found = _BITS.fullmatch(text)
    return found is not None and int(found[1]) <= MAX_LINK_WIDTH


def _pair_of(given: list[tuple[str, str]], line: int | None) -> list[int]:
    """The bits forward and back. A width for one way overrules the width for both."""
    stated: dict[Way | None, int] = {}
    for label, text in given:
        if not _is_width(text):
            cause = f"the {label[:60]} {text[:60]!r} is not a number of bits"
            fix = f"give a whole number up to {MAX_LINK_WIDTH}, or rename {label[:60]!r}"
            raise InputError(cause, fix, line=line)
        bits = int(re.split(r"\D", text)[0])
        if stated.setdefault(way_of(label), bits) != bits:
            raise InputError(f"a link has two widths, one as {label!r}", "keep one", line=line)
    both = stated.get(Way.BOTH, DEFAULT_BITS)
    return [stated.get(Way.FORWARD, both), stated.get(Way.BACK, both)]


def merged_bits(names: Sequence[str], edges: Ints, bits: Ints, kept: Ints, into: Ints) -> Ints:
    """The bits of `edges[kept]`, once each edge e has merged into number `into[e]` of them.

    Two one-way links make a two-way link. Any other difference between widths is an error.
    """
    is_reversed = edges[:, :1] != edges[kept][into][:, :1]
    aligned = np.where(is_reversed, bits[:, ::-1], bits)
    merged = np.full((len(kept), 2), DEFAULT_BITS)
    np.maximum.at(merged, into, aligned)
    wanted = merged[into]
    differs = (aligned != wanted) & np.where(aligned == DEFAULT_BITS, wanted == 0, aligned > 0)
    for edge, way in np.argwhere(differs)[:1].tolist():
        u, v = (names[end] for end in edges[kept[into[edge]]][[way, 1 - way]])
        own = aligned[edge, way] if aligned[edge, way] > 0 else "the default"
        raise InputError(
            f"the link from {u!r} to {v!r} is listed with two widths, {own} and "
            f"{wanted[edge, way]}",
            "list it once, with tx and rx for the two ways, or ask for parallel links",
        )
    return merged
