"""Tables that give each end of a link by its coordinates, as in `src_x,src_y,dst_x,dst_y`."""

import re
from dataclasses import dataclass

from diogenes.common.errors import InputError
from diogenes.graphs.readers.cells import names_both_ends, shown
from diogenes.graphs.readers.listing import SOURCE, TARGET, Row, link_field

_AXIS = r"x|y|z|row|col|column|layer|r|c|i|j"
_SHORT_ENDS = {"s": SOURCE, "0": SOURCE, "d": TARGET, "t": TARGET}


@dataclass(frozen=True)
class Points:
    """The header's line, and the places of the coordinates of a link's source and target."""

    line: int
    labels: list[str]
    ends: list[list[int]]

    def named(self, rows: list[Row]) -> list[Row]:
        """The rows from the header on, with a name such as 2_3 for each end's coordinates."""
        return [(line, self._named(line, cells)) for line, cells in rows if line >= self.line]

    def _named(self, line: int, cells: list[str]) -> list[str]:
        used = {place for end in self.ends for place in end}
        rest = [cell for place, cell in enumerate(cells) if place not in used]
        if cells[: len(self.labels)] == self.labels:
            return ["source", "target", *rest]
        if len(cells) <= max(used) or not all(cells[place] for place in used):
            raise InputError(f"the row {shown(cells)} lacks a coordinate", "fill it in", line=line)
        return ["_".join(cells[place] for place in end) for end in self.ends] + rest


def find_points(rows: list[Row]) -> Points | None:
    for line, labels in rows:
        if names_both_ends(labels):
            break
        axes: dict[int | None, dict[str, int]] = {SOURCE: {}, TARGET: {}, None: {}}
        words = [re.sub(r"[\W_]", "", label[:60].lower()) for label in labels[:200]]
        from_zero = {"1": TARGET} if any(re.fullmatch(f"({_AXIS})0", w) for w in words) else {}
        for place, word in enumerate(words):
            for pattern in (f"(?P<end>.+?)(?P<axis>{_AXIS})", f"(?P<axis>{_AXIS})(?P<end>.+)"):
                if found := re.fullmatch(pattern, word):
                    end = (_SHORT_ENDS | from_zero).get(
                        found["end"], link_field(f"node{found['end']}")
                    )
                    axes.get(end, axes[None])[found["axis"]] = place
        if len(axes[SOURCE]) > 1 and axes[SOURCE].keys() == axes[TARGET].keys():
            ends = [[axes[end][axis] for axis in axes[SOURCE]] for end in (SOURCE, TARGET)]
            return Points(line, list(labels), ends)
    return None
