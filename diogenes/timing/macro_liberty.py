"""A macro's own Liberty: what its pins load, and the arcs between them that some repair makes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from diogenes.common.arrays import Ints
from diogenes.liberty import Corner
from diogenes.liberty.model import EDGES
from diogenes.liberty.syntax import Group, library_group
from diogenes.liberty.table import DELAY_AXES, Floats, template_group
from diogenes.timing.analysis import CornerTiming, TimedMacro
from diogenes.timing.arrivals import NEVER
from diogenes.timing.delays import Boundary
from diogenes.timing.reach import Endpoint, possible_hops
from diogenes.timing.timer import LATE

_USUAL, _HEAVY = Boundary(), Boundary(slew=0.6, load=0.08)
_AXES = np.array((_USUAL, _HEAVY)).T
_TEMPLATE = "delay"
_CONDITIONS = ("nom_process", "nom_temperature", "nom_voltage")


def macro_library(macro: TimedMacro, corner: Corner, supplies: Sequence[str]) -> Group:
    """`supplies` are the ground and the power pin."""
    cells, top = macro.libraries[corner], macro.graph.netlist.top
    library = library_group(f"{macro.name}_{corner}", cells.slew_percents)
    library.values |= {k: cells.library.values[k] for k in _CONDITIONS if k in cells.library.values}
    if np.isfinite(cells.default_max_transition):
        library.values["default_max_transition"] = f"{cells.default_max_transition:g}"
    library.groups.append(template_group(_TEMPLATE, DELAY_AXES, *_AXES))
    for width in sorted(set(top.ports.values()) - {1}):
        bits = {
            "bit_width": str(width),
            "bit_from": str(width - 1),
            "bit_to": "0",
            "downto": "true",
        }
        values = {"base_type": "array", "data_type": "bit"} | bits
        library.groups.append(Group("type", (f"bus{width}",), values))
    # Without interface_timing, a timer takes the arcs from cfg_clk and cfg_en for a latch.
    flags = dict.fromkeys(("is_macro_cell", "dont_touch", "interface_timing"), "true")
    cell = Group("cell", (macro.name,), flags)
    for supply, kind in zip(supplies, ("primary_ground", "primary_power"), strict=True):
        cell.groups.append(Group("pg_pin", (supply,), {"pg_type": kind, "voltage_name": supply}))
    cell.groups += _Pins(macro, corner).groups()
    library.groups.append(cell)
    return library


class _Pins:
    """A table comes from three analyses: the usual one, with slow inputs, and with heavy loads."""

    def __init__(self, macro: TimedMacro, corner: Corner) -> None:
        self._graph, self._netlist = macro.graph, macro.graph.netlist
        others = (_USUAL._replace(slew=_HEAVY.slew), _USUAL._replace(load=_HEAVY.load))
        self._runs = [macro.corners[corner], *(macro.timed(corner, other) for other in others)]
        self._clocks = {*macro.pe_clocks, *self._runs[0].clocks}
        self._arcs: dict[int, list[Group]] = defaultdict(list)
        self._add_links()
        for clock in self._runs[0].clocks:
            self._add_clocked(clock)

    def groups(self) -> Iterator[Group]:
        netlist, timer = self._netlist, self._runs[0].timer
        for port, pins in netlist.ports.items():
            direction = {"direction": "input" if port in netlist.top.inputs else "output"}
            groups = []
            for pin in pins:
                values = dict(direction)
                if port in netlist.top.inputs:
                    values["capacitance"] = f"{timer.stages.loads.total[pin].max():.4g}"
                if port in self._clocks:
                    values["clock"] = "true"
                groups.append(
                    Group("pin", (netlist.pin_names[pin],), values, groups=self._arcs[pin])
                )
            bus = Group("bus", (port,), {"bus_type": f"bus{len(pins)}"} | direction, groups=groups)
            yield bus if len(pins) > 1 else groups[0]

    def _add_links(self) -> None:
        """Each source of an output has the delay of the slowest."""
        fabric, netlist = self._graph.fabric, self._netlist
        sources: dict[Endpoint, dict[Endpoint, int]] = defaultdict(dict)
        for source, target, _, width, _ in possible_hops(fabric):
            sources[target][source] = max(width, sources[target].get(source, 0))
        rows = {pin: row for row, pin in enumerate(self._graph.receivers.tolist())}
        for target, widths in sources.items():
            port, bits = target.bits(fabric, received=True)
            sent = [(*source.bits(fabric), width) for source, width in widths.items()]
            for place, bit in enumerate(bits if port in netlist.ports else ()):
                pin = netlist.ports[port][bit]
                related = [
                    netlist.pin_names[netlist.ports[name][word[place]]]
                    for name, word, width in sent
                    if place < width and name in netlist.ports
                ]
                delays = np.array([run.links.arrivals[rows[pin]] for run in self._runs])
                slews = np.array([run.links.slews[rows[pin]] for run in self._runs])
                if related and delays.min() > NEVER:
                    values = {"related_pin": " ".join(related), "timing_sense": "positive_unate"}
                    self._arcs[pin].append(_arc(values, delays, slews))

    def _add_clocked(self, clock: str) -> None:
        timings, ports = [run.clocks[clock] for run in self._runs], self._netlist.ports
        for port in timings[0].inputs:
            for side, kind in enumerate(("setup_rising", "hold_rising")):
                if (time := max(timing.inputs[port][side].time for timing in timings)) > NEVER:
                    check = _check({"related_pin": clock, "timing_type": kind}, time)
                    for pin in ports[port]:
                        self._arcs[pin].append(check)
        for port in timings[0].outputs:
            values = {"related_pin": clock, "timing_type": "rising_edge"}
            self._add_range(port, values, [timing.outputs[port] for timing in timings])
        for source, port in timings[0].passes:
            values = {"related_pin": source, "timing_sense": "non_unate"}
            self._add_range(port, values, [timing.passes[source, port] for timing in timings])

    def _add_range(
        self, port: str, values: dict[str, str], times: list[tuple[float, float]]
    ) -> None:
        """Two arcs, the earliest for hold checks and the latest for setup."""
        pins = self._netlist.port_pins(port)
        slews = np.array([_worst_slews(run, pins) for run in self._runs])
        arcs = [_arc(values, np.stack((side, side), 1), slews) for side in np.array(times).T]
        for pin in pins.tolist():
            self._arcs[pin] += arcs


def _worst_slews(run: CornerTiming, pins: Ints) -> Floats:
    return run.timer.slews_at(pins, LATE).max(0)


def _arc(values: dict[str, str], delays: Floats, slews: Floats) -> Group:
    """`delays` and `slews` are by analysis and edge."""
    group = Group("timing", values=values)
    for edge, name in enumerate(EDGES):
        for kind, times in ((f"cell_{name}", delays), (f"{name}_transition", slews)):
            usual, slow, heavy = times[:, edge].tolist()
            rows = (f"{usual:.4g}, {heavy:.4g}", f"{slow:.4g}, {slow + heavy - usual:.4g}")
            group.groups.append(Group(kind, (_TEMPLATE,), lists={"values": rows}))
    return group


def _check(values: dict[str, str], time: float) -> Group:
    lists = {"values": (f"{time:.4g}",)}
    tables = [Group(f"{edge}_constraint", ("scalar",), lists=dict(lists)) for edge in EDGES]
    return Group("timing", values=values, groups=tables)
