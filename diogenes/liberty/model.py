"""The cells of one Liberty file, in ns and pF. A cell is parsed when it is first asked for."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from diogenes.common.errors import InputError
from diogenes.common.text import line_at, read_text
from diogenes.liberty.logic import truth_table
from diogenes.liberty.syntax import Group, read_group, without_comments
from diogenes.liberty.table import LookupTable, read_table

EDGES = ("rise", "fall")
ByEdge = tuple[LookupTable | None, LookupTable | None]
"""For a rise and a fall of the pin that the arc ends at."""
_CELL = re.compile(r'cell(?<!\wcell)\s*\(\s*"?([^\s")]+)"?\s*\)\s*\{')
_NS = {"ps": 1e-3, "ns": 1.0, "us": 1e3}
_PF = {"ff": 1e-3, "pf": 1.0}


@dataclass(frozen=True)
class Arc:
    """`kind` is Liberty's timing_type. For a check, `delays` has the constraint."""

    source: str
    target: str
    kind: str
    sense: str
    delays: ByEdge
    slews: ByEdge


@dataclass(frozen=True)
class TimedPin:
    """`capacitances` are for a rise and a fall."""

    direction: str
    capacitances: tuple[float, float]
    max_capacitance: float
    max_transition: float
    function: str | None

    @property
    def capacitance(self) -> float:
        return max(self.capacitances)


@dataclass(frozen=True)
class TimedCell:
    name: str
    pins: Mapping[str, TimedPin]
    arcs: tuple[Arc, ...]
    is_register: bool

    @property
    def inputs(self) -> list[str]:
        return [name for name, pin in self.pins.items() if pin.direction == "input"]

    @property
    def outputs(self) -> list[str]:
        return [name for name, pin in self.pins.items() if pin.direction == "output"]

    def truth_table(self, output: str) -> int | None:
        """Over `inputs`; None if the output is not a function of them."""
        try:
            return truth_table(self.pins[output].function or "", self.inputs)
        except (ValueError, IndexError):
            return None

    def delay(self, slew: float, load: float, pin: str | None = None) -> float:
        """Of the slowest arc to an output, from `pin` or from any."""
        return _largest((arc.delays for arc in self._arcs_from(pin)), slew, load)

    def slew(self, slew: float, load: float, pin: str | None = None) -> float:
        return _largest((arc.slews for arc in self._arcs_from(pin)), slew, load)

    def _arcs_from(self, pin: str | None) -> list[Arc]:
        return [a for a in self.arcs if a.target in self.outputs and pin in (None, a.source)]


def _largest(pairs: Iterable[ByEdge], slew: float, load: float) -> float:
    return max((float(t.at(slew, load)) for pair in pairs for t in pair if t), default=0.0)


class Liberty:
    """`library` has the attributes and templates that come before the first cell."""

    def __init__(self, file: Path) -> None:
        text = read_text(file)
        self.file, self._text = file, without_comments(text)
        self._notice = found[0] if (found := re.match(r"\s*/\*.*?\*/\n?", text, re.DOTALL)) else ""
        self._starts = {found[1]: found.start() for found in _CELL.finditer(self._text)}
        self._first = min(self._starts.values(), default=len(self._text))
        self.library, _ = read_group(self._text, file, stop=self._first)
        self._templates = {g.names: g for g in self.library.of_kind("lu_table_template")}
        self._cells: dict[str, TimedCell] = {}
        try:
            time = self.library.values.get("time_unit", "1ns").lower()
            count, unit = self.library.lists.get("capacitive_load_unit", ("1", "pf"))
            self._ns, self._pf = float(time[:-2]) * _NS[time[-2:]], float(count) * _PF[unit.lower()]
            slowest = float(self.library.values.get("default_max_transition", "inf"))
            self.default_max_transition = slowest * self._ns
            self.slew_percents = (
                float(self.library.values.get("slew_lower_threshold_pct_rise", 20)),
                float(self.library.values.get("slew_upper_threshold_pct_rise", 80)),
            )
        except (KeyError, ValueError):
            raise InputError("the units are unknown", "use ns or ps, and pf or ff", file) from None

    @property
    def cells(self) -> list[str]:
        return list(self._starts)

    def __contains__(self, cell: str) -> bool:
        return cell in self._starts

    def cell(self, name: str) -> TimedCell:
        if name not in self._starts:
            fix = "give Liberty files that have it as layout.liberty"
            raise InputError(f"there is no timing for the cell {name}", fix, self.file)
        if name not in self._cells:
            group, _ = read_group(self._text, self.file, self._starts[name])
            try:
                self._cells[name] = self._read_cell(group)
            except ValueError as error:
                line = line_at(self._text, self._starts[name])
                raise InputError(f"{name}: {error}", "correct the cell", self.file, line) from None
        return self._cells[name]

    def excerpt(self, cells: Iterable[str]) -> str:
        """A library of those of these cells that it has, word for word and under its notice."""
        starts = sorted(self._starts[name] for name in set(cells) if name in self)
        texts = [self._text[at : read_group(self._text, self.file, at)[1]] for at in starts]
        return self._notice + self._text[: self._first].lstrip() + "\n  ".join(texts) + "\n}\n"

    def _read_cell(self, cell: Group) -> TimedCell:
        named = [(name, pin) for pin in cell.of_kind("pin") for name in pin.names]
        arcs = (
            self._read_arc(timing, source, name)
            for name, pin in named
            for timing in pin.of_kind("timing")
            for source in timing.values.get("related_pin", name).split()
        )
        pins = {name: self._read_pin(pin) for name, pin in sorted(named, key=lambda pair: pair[0])}
        return TimedCell(cell.names[0], pins, tuple(arcs), bool(cell.of_kind("ff")))

    def _read_pin(self, pin: Group) -> TimedPin:
        def limit(name: str) -> float:
            return float(pin.values.get(name, self.library.values.get(f"default_{name}", "inf")))

        either = pin.values.get("capacitance", "0")
        rise, fall = (float(pin.values.get(f"{e}_capacitance", either)) * self._pf for e in EDGES)
        return TimedPin(
            direction=pin.values.get("direction", "internal"),
            capacitances=(rise, fall),
            max_capacitance=limit("max_capacitance") * self._pf,
            max_transition=limit("max_transition") * self._ns,
            function=pin.values.get("function"),
        )

    def _read_arc(self, timing: Group, source: str, target: str) -> Arc:
        def table(*kinds: str) -> LookupTable | None:
            for group in timing.groups:
                if group.kind in kinds:
                    template = self._templates.get(group.names, Group("scalar"))
                    return read_table(group, template, self._ns, self._pf)
            return None

        return Arc(
            source,
            target,
            kind=timing.values.get("timing_type", "combinational"),
            sense=timing.values.get("timing_sense", "non_unate"),
            delays=(table("cell_rise", "rise_constraint"), table("cell_fall", "fall_constraint")),
            slews=(table("rise_transition"), table("fall_transition")),
        )
