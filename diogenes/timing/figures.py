"""What timing finds, as timing.json, the summary and the datasheet give it. Times are in ns."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from diogenes.liberty import CORNERS, Corner
from diogenes.timing.options import TimingOptions

FORMAT, VERSION = "diogenes-timing", 1
SWEEP_COLUMNS = {
    key if corner == "typical" else f"{key}_{corner}": (corner, key)
    for corner in CORNERS
    for key in ("link_ns", "worst_link_ns", "cfg_clk_mhz")
}


@dataclass(frozen=True)
class CornerFigures:
    """`where` names the pin or link behind some of the figures. None is a figure that has no part.

    `settle_ns` is the time from the last edge of cfg_clk or cfg_en until the links are valid.
    `pe_clock_skew_ns` is over all PEs, and `link_skew_ns` between two that a link may join.
    """

    link_ns: float
    worst_link_ns: float
    cfg_clk_mhz: float
    hold_slack_ns: float
    cfg_clk_latency_ns: float
    settle_ns: float
    worst_slew_ns: float
    slew_violations: int
    load_violations: int
    tck_mhz: float | None
    pe_clock_skew_ns: float | None
    link_skew_ns: float | None
    where: Mapping[str, Any]

    def faults(self) -> Iterator[str]:
        if self.hold_slack_ns < 0:
            yield f"the hold slack is {self.hold_slack_ns} ns at {self.where['hold']}"
        for kind, count in (("slew", self.slew_violations), ("load", self.load_violations)):
            if count:
                yield f"{count} pins are over their {kind} limit, the worst {self.where[kind]}"


@dataclass(frozen=True)
class SdcAssumptions:
    """What the SDC assumes. A clock's inputs change `input_delays_ns` after its port rises."""

    link_period_ns: float
    periods_ns: Mapping[str, float]
    input_delays_ns: Mapping[str, float]
    pe_clocks: tuple[str, ...]


@dataclass(frozen=True)
class MacroFigures:
    """Those of `<name>_fabric` or of `<name>_array`."""

    corners: Mapping[Corner, CornerFigures]
    constraints: SdcAssumptions

    @property
    def typical(self) -> CornerFigures:
        return self.corners["typical"]

    def to_json(self) -> dict[str, Any]:
        corners = {
            corner: {key: value for key, value in asdict(figures).items() if value is not None}
            for corner, figures in self.corners.items()
        }
        typical = corners.pop("typical")
        return typical | {"corners": corners, "constraints": asdict(self.constraints)}


@dataclass(frozen=True)
class TimingFigures:
    """There is an `array` where it has cells beside those of the fabric."""

    fabric: MacroFigures
    array: MacroFigures | None
    wanted: TimingOptions

    @property
    def whole(self) -> MacroFigures:
        return self.array or self.fabric

    def faults(self) -> Iterator[str]:
        """What would fail a review, whatever the clocks' periods."""
        for name, macro in (("array", self.array), ("fabric", self.fabric)):
            for corner, figures in macro.corners.items() if macro else ():
                yield from (f"in the {name} at the {corner} corner, {f}" for f in figures.faults())

    def columns(self) -> dict[str, float]:
        """For a row of a sweep."""
        corners = self.fabric.corners
        return {
            column: getattr(corners[corner], key)
            for column, (corner, key) in SWEEP_COLUMNS.items()
            if corner in corners
        }

    def rows(self) -> list[tuple[str, ...]]:
        """A table for people: the corners, and then a row for each figure."""
        rows: list[tuple[str, ...]] = [("timing", *self.fabric.corners)]
        for macro, titles in ((self.fabric, _FABRIC_ROWS), (self.whole, _ARRAY_ROWS)):
            for key, title in titles.items() if self.array or titles is _FABRIC_ROWS else ():
                values = [getattr(figures, key) for figures in macro.corners.values()]
                if None not in values:
                    form = "{:.0f} MHz" if key.endswith("mhz") else "{:.2f} ns"
                    rows.append((title, *map(form.format, values)))
        return rows

    def to_json(self) -> dict[str, Any]:
        document = {"format": FORMAT, "version": VERSION} | self.fabric.to_json()
        document |= {"array": self.array.to_json()} if self.array else {}
        return json.loads(json.dumps(document | {"wanted": self.wanted.model_dump()}))


_FABRIC_ROWS = {
    "link_ns": "slowest link, no faults",
    "worst_link_ns": "slowest link, worst repair",
    "cfg_clk_mhz": "fastest cfg_clk",
    "hold_slack_ns": "hold slack",
}
_ARRAY_ROWS = {
    "worst_link_ns": "array: slowest link, PE to PE",
    "cfg_clk_mhz": "array: fastest cfg_clk",
    "tck_mhz": "array: fastest tck",
    "hold_slack_ns": "array: hold slack",
    "pe_clock_skew_ns": "array: clock skew over all PEs",
    "link_skew_ns": "array: clock skew across a link",
}
