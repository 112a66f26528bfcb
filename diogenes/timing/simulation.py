"""Simulating the layout's netlists with the library's own models, and with real delays.

Each gate is followed by the delay of its slowest arc at the typical corner, so a clock that loses
a race with its data shows as a wrong bitstream. A large fabric has too many cells for a simulator,
and keeps only bit 0 of every link, with all of its control.
"""

import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from diogenes.common.arrays import Ints, ints
from diogenes.common.errors import CheckError
from diogenes.common.resources import Templates
from diogenes.common.verdict import Verdict
from diogenes.fabric.bundle import Bits
from diogenes.fabric.model import Fabric, Link
from diogenes.fabric.repair import plan_repair
from diogenes.layout.technology import Technology, technology_file
from diogenes.liberty import Liberty, load_corners
from diogenes.rtl.bench import fault_sets
from diogenes.rtl.simulate import simulate
from diogenes.rtl.tools import run_simulator
from diogenes.timing.control import time_clock
from diogenes.timing.delays import Boundary
from diogenes.timing.graph import RECEIVED, SENT, Flags, build_graph, cells_of
from diogenes.timing.parasitics import Parasitics
from diogenes.timing.stored import StoredTiming, Top
from diogenes.timing.technology import with_timing_data
from diogenes.timing.timer import Timer

MOST_GATES = 12_000
_TRIALS = 3


class CellSimulation:
    def __init__(
        self, stored: StoredTiming, technology: Technology, seed: int, simulator: str
    ) -> None:
        self._stored, self._fabric, self._technology = stored, stored.fabric, technology
        self._seed, self._simulator = seed, simulator
        self._models = stored.folder / "layout" / "cell_models.v"
        self._defines = technology.cells.defines if technology.cells else ()

    def check_links(self) -> Verdict:
        """The bench of the RTL."""
        if not (timer := self._timer("fabric")):
            return self._run_bench(self._fabric, self._stored.file("fabric", "v"), _TRIALS)
        netlist, is_large = timer.graph.netlist, timer.graph.in_links.sum() > MOST_GATES
        step = self._fabric.link_width if is_large else 1
        ports = {
            port: netlist.port_pins(port)[:: step if port in SENT + RECEIVED else 1]
            for port in netlist.ports
        }
        with TemporaryDirectory() as scratch:
            source = Path(scratch, "timed.v")
            source.write_text(_timed_module(timer, ports, with_data=True), encoding="utf-8")
            fabric = _one_bit_wide(self._fabric) if is_large else self._fabric
            verdict = self._run_bench(fabric, source, 1 if is_large else _TRIALS)
        more = ", with delays" + ", for bit 0 of each link" * bool(is_large)
        return replace(verdict, detail=verdict.detail + more)

    def _run_bench(self, fabric: Fabric, netlist: Path, trials: int) -> Verdict:
        sources = [netlist, self._models]
        return simulate(fabric, sources, trials, self._seed, self._simulator, self._defines)

    def check_self_repair(self) -> str:
        """The controller loads the line at speed, and the bitstream is shifted out again."""
        if not (timer := self._timer("array")):
            raise CheckError("there is no timing for the cells of the array")
        fabric, graph, rng = self._fabric, timer.graph, random.Random(self._seed)
        count = 1 if graph.in_links.sum() > MOST_GATES else _TRIALS
        trials = [
            (number, faults, plan_repair(fabric, faults, program.name))
            for number, program in enumerate(fabric.programs)
            for faults in fault_sets(fabric.sites, fabric.sites - len(program.vertices), count, rng)
        ]
        clock, ports = time_clock(timer, graph.domains[0]), graph.netlist.top.inputs
        delay = max(0, *(window.hold.time for window in clock.inputs.values())) + 0.2
        values = {"period": round(2 * clock.least_period(delay).time + delay, 1), "delay": delay}
        used = [p for domain in graph.domains for p in (domain.clock, *domain.inputs)]
        used = [*(p for p in ports if p in used), "ready", "unrepairable", "active", "cfg_out"]
        pins = {port: graph.netlist.port_pins(port) for port in used}
        bench = Templates().render(
            "layout/timed_repair.v.j2",
            fabric=fabric,
            trials=trials,
            inputs={port: ports[port] for port in used if port in ports},
            **values,
        )
        with TemporaryDirectory() as scratch:
            source = Path(scratch, "timed.v")
            source.write_text(bench + _timed_module(timer, pins, with_data=False), encoding="utf-8")
            sources, folder = [source, self._models], Path(scratch)
            printed = run_simulator(self._simulator, sources, "bench", folder, self._defines)
        if "PASS" not in printed or "FAIL" in printed:
            raise CheckError("; ".join(printed.splitlines()[:2]) or "the bench did not finish")
        return f"the array repairs itself for {len(trials)} fault sets, with delays"

    def _timer(self, top: Top) -> Timer | None:
        """Without a SPEF that fits the netlist, which `timing` reports, the wires are ideal."""
        stored = self._stored
        if stored.has(top, "sdc"):
            graph, liberty = stored.graph(top), stored.libraries["typical"]
            try:
                return Timer(graph, stored.wires(top), liberty, Boundary())
            except CheckError:
                pass
        elif found := self._own_liberty(cells_of(stored.netlist(top))):
            graph, liberty = build_graph(self._fabric, stored.netlist(top), found), found
        else:
            return None
        return Timer(graph, Parasitics.ideal(graph.netlist, graph.drivers), liberty, Boundary())

    def _own_liberty(self, used: set[str]) -> Liberty | None:
        """For a folder that holds none."""
        cells = with_timing_data(self._technology).cells
        corners = load_corners(None, cells.liberty if cells else (), technology_file("sky130"))
        return (
            corners["typical"] if corners and all(c in corners["typical"] for c in used) else None
        )


def _one_bit_wide(fabric: Fabric) -> Fabric:
    """As far as the bench can tell."""

    def narrowed(links: Sequence[Link]) -> tuple[Link, ...]:
        return tuple(link._replace(bits=Bits(*(min(n, 1) for n in link.bits))) for link in links)

    programs = tuple(
        replace(program, links=narrowed(program.links), host_links=narrowed(program.host_links))
        for program in fabric.programs
    )
    return replace(fabric, link_width=1, programs=programs)


def _timed_module(timer: Timer, ports: Mapping[str, Ints], with_data: bool) -> str:
    """The top with only these pins of its ports, and the gates that matter to them."""
    graph, gates, top = timer.graph, timer.graph.gates, timer.graph.netlist.top
    outputs = [pins for port, pins in ports.items() if port in top.outputs]
    needed = graph.cone(np.concatenate([graph.register_inputs, *outputs]), backward=True)
    kept = (needed & (with_data | ~graph.carries_data))[gates.pin_nets[gates.outputs]]
    driven = ints([pin for port, pins in ports.items() if port in top.inputs for pin in pins])
    # Data and ports that are left out are 0. Any other net without a driver is a fault.
    is_low = needed.copy()
    is_low[gates.pin_nets[np.append(gates.outputs[kept], driven)]] = False
    is_low &= graph.carries_data | (graph.drivers < len(graph.netlist.port_pins(*top.ports)))
    header = (
        f"{'input' if port in top.inputs else 'output'} wire [{len(pins) - 1}:0] {port}"
        for port, pins in ports.items()
    )
    lines = ["`timescale 1ns/1ps", f"module {top.name} ({', '.join(header)});"]
    lines += (f"wire n{net}{' = 0' * bool(is_low[net])};" for net in np.flatnonzero(needed))
    for port, pins in ports.items():
        form = "assign n{} = {}[{}];" if port in top.inputs else "assign {1}[{2}] = n{0};"
        lines += (form.format(net, port, bit) for bit, net in enumerate(pins) if needed[net])
    return "\n".join([*lines, *_timed_gates(timer, kept), "endmodule\n"])


def _timed_gates(timer: Timer, kept: Flags) -> Iterator[str]:
    graph, gates, netlist = timer.graph, timer.graph.gates, timer.graph.netlist
    delays = timer.gate_delays()
    for gate in np.flatnonzero(kept).tolist():
        cell, output, _ = graph.kinds[gates.kinds[gate]]
        net = netlist.pin_nets[gates.outputs[gate]]
        owner = netlist.pin_instances[gates.outputs[gate]]
        pins = range(*np.searchsorted(netlist.pin_instances, (owner, owner + 1)))
        nets = {netlist.pin_names[pin]: netlist.pin_nets[pin] for pin in pins}
        wired = "".join(f".{name}(n{nets[name]}), " for name in cell.inputs)
        yield f"wire o{net}; {cell.name} g{net} ({wired}.{output}(o{net}));"
        yield f"assign #({delays[gate, 0]:.3f}, {delays[gate, 1]:.3f}) n{net} = o{net};"
