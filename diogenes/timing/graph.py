"""The gates of a flat netlist in the order that signals pass them, and which carry links."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from diogenes.common.arrays import Ints, ints
from diogenes.common.errors import CheckError, InputError
from diogenes.fabric.model import Fabric
from diogenes.liberty import Liberty, TimedCell
from diogenes.timing import logic
from diogenes.timing.logic import MOST_INPUTS, NONE, GateRows
from diogenes.timing.netlist import FlatNetlist, is_pe

Flags = NDArray[np.bool_]
SENT, RECEIVED = ("tx", "host_tx"), ("rx", "host_rx")
STILL = "active"
"""The output that changes only with a repair, and that need not follow within one clock."""
CONFIG_CLOCK, TEST_CLOCK = "cfg_clk", "tck"
_TEST_PORTS = ("tms", "tdi", "tdo", "trst_n")
_SITE = re.compile(r"(?:fabric_i/)?site(\d+)/")
_CODE_BIT = re.compile(r"/code(\d+)$")


class GateKind(NamedTuple):
    """An output of a cell, and the inputs that time it: for a flip-flop, only the clock."""

    cell: TimedCell
    output: str
    inputs: list[str]


class Domain(NamedTuple):
    """A clock's port, and the ports that are timed against it."""

    clock: str
    inputs: list[str]
    outputs: list[str]


@dataclass(frozen=True, eq=False)
class TimingGraph:
    """`pe_pins` are those of the PEs, whose insides are unknown. `drivers` has each net's pin."""

    fabric: Fabric
    netlist: FlatNetlist
    kinds: list[GateKind]
    gates: GateRows
    drivers: Ints
    pe_pins: Ints
    cell_pins: dict[tuple[str, str], Ints]
    """For a cell and one of its pins, that pin of each instance, or NONE where it is open."""

    def is_driver(self, pins: Ints) -> Flags:
        return self.drivers[self.netlist.pin_nets[pins]] == pins

    def cone(self, pins: Ints, backward: bool = False) -> Flags:
        """The nets that these pins reach, or that reach them, without passing a flip-flop."""
        marked = np.zeros(len(self.netlist.nets), bool)
        marked[self.netlist.pin_nets[pins]] = True
        logic.spread(self.gates, marked, backward)
        return marked

    @cached_property
    def senders(self) -> Ints:
        """The pins at which data enters."""
        return np.append(self.netlist.port_pins(*SENT), self.pe_pins[self.is_driver(self.pe_pins)])

    @cached_property
    def receivers(self) -> Ints:
        inputs = self.pe_pins[~self.is_driver(self.pe_pins)]
        return np.append(self.netlist.port_pins(*RECEIVED), inputs)

    @cached_property
    def carries_data(self) -> Flags:
        """By net."""
        return self.cone(self.senders)

    @cached_property
    def in_links(self) -> Flags:
        """By gate: whether it is in a site of the fabric, and carries data."""
        gates = self.gates
        return self.carries_data[gates.pin_nets[gates.outputs]] & (gates.sites != NONE)

    @cached_property
    def control_gates(self) -> Ints:
        return np.flatnonzero(~self.in_links)

    @cached_property
    def register_inputs(self) -> Ints:
        cells = [kind.cell for kind in self.kinds if kind.cell.is_register]
        rows = (self.cell_pins[cell.name, pin] for cell in cells for pin in cell.inputs)
        return np.setdiff1d(np.concatenate([ints([]), *rows]), NONE)

    @cached_property
    def domains(self) -> list[Domain]:
        """An output that data reaches belongs to no clock here, but to that of the PEs."""
        netlist, top = self.netlist, self.netlist.top
        clocks = [clock for clock in (CONFIG_CLOCK, TEST_CLOCK) if clock in top.inputs]
        is_stored = self.cone(self.register_inputs, backward=True)
        inputs = [p for p in top.inputs if is_stored[netlist.port_pins(p)].any()]
        inputs = [port for port in inputs if port not in (*clocks, *SENT)]
        outputs = [p for p in top.outputs if not self.carries_data[netlist.port_pins(p)].any()]
        outputs = [port for port in outputs if port not in RECEIVED]

        def those_of(clock: str, ports: list[str]) -> list[str]:
            tested = _TEST_PORTS if TEST_CLOCK in clocks else ()
            return [port for port in ports if (port in tested) == (clock == TEST_CLOCK)]

        return [Domain(c, those_of(c, inputs), those_of(c, outputs)) for c in clocks]

    @cached_property
    def chain(self) -> Ints:
        """The gates of the scan chain's flip-flops, by site and by bit of its code."""
        netlist, gates = self.netlist, self.gates
        chain = np.full((self.fabric.sites, self.fabric.control_bits), NONE)
        for gate in np.flatnonzero(gates.is_register & (gates.sites != NONE)):
            found = _CODE_BIT.search(netlist.instances[netlist.pin_instances[gates.outputs[gate]]])
            if found and int(found[1]) < self.fabric.control_bits:
                chain[gates.sites[gate], int(found[1])] = gate
        for site, bit in np.argwhere(chain == NONE)[:1]:
            raise CheckError(f"site {site} has no flip-flop code{bit}")
        return chain


def cells_of(netlist: FlatNetlist) -> set[str]:
    """The library's cells that it uses."""
    return set(netlist.kinds) - _pe_kinds(netlist)


def _pe_kinds(netlist: FlatNetlist) -> set[str]:
    leaves = zip(netlist.instances, netlist.kinds, strict=True)
    return {kind for name, kind in leaves if is_pe(name)}


def build_graph(fabric: Fabric, netlist: FlatNetlist, liberty: Liberty) -> TimingGraph:
    cell_pins, pe_pins = _pins_by_cell(netlist, liberty)
    cells = [liberty.cell(name) for name in sorted({cell for cell, _ in cell_pins})]
    kinds = [_gate_kind(cell, output, liberty) for cell in cells for output in cell.outputs]
    rows = [_gate_rows(number, kind, cell_pins, netlist) for number, kind in enumerate(kinds)]
    table = np.concatenate([np.zeros((0, 2 + MOST_INPUTS), np.int64), *rows])
    drivers = _drivers(netlist, table[:, 1], pe_pins)
    order = logic.signal_order(table[:, 1:].copy(), netlist.pin_nets, drivers)
    if len(order) < len(table):
        stuck = np.setdiff1d(np.arange(len(table)), order)[0]
        raise CheckError(f"a loop of gates leads to {netlist.pin_path(table[stuck, 1])}")
    numbers, outputs = ints(table[order, 0]), ints(table[order, 1])
    truth = [kind.cell.truth_table(kind.output) or 0 for kind in kinds]
    gates = GateRows(
        kinds=numbers,
        outputs=outputs,
        inputs=ints(table[order, 2:]),
        counts=ints([len(kind.inputs) for kind in kinds])[numbers],
        truth=np.array(truth, np.uint64).view(np.int64)[numbers],
        is_register=np.array([kind.cell.is_register for kind in kinds], bool)[numbers],
        sites=_sites(netlist, fabric.sites)[netlist.pin_instances[outputs]],
        pin_nets=netlist.pin_nets,
    )
    return TimingGraph(fabric, netlist, kinds, gates, drivers, pe_pins, cell_pins)


def _pins_by_cell(
    netlist: FlatNetlist, liberty: Liberty
) -> tuple[dict[tuple[str, str], Ints], Ints]:
    numbers: dict[str, int] = {}
    kinds = ints([*(numbers.setdefault(kind, len(numbers)) for kind in netlist.kinds), NONE])
    names: dict[str, int] = {}
    pin_names = ints([names.setdefault(name, len(names)) for name in netlist.pin_names])
    pin_kinds, cell_pins, pes = kinds[netlist.pin_instances], {}, _pe_kinds(netlist)
    for kind, number in numbers.items():
        instances, pins = np.flatnonzero(kinds == number), np.flatnonzero(pin_kinds == number)
        for name in liberty.cell(kind).pins if kind not in pes else ():
            found = pins[pin_names[pins] == names.get(name, NONE)]
            row = cell_pins[kind, name] = np.full(len(instances), NONE)
            row[np.searchsorted(instances, netlist.pin_instances[found])] = found
    return cell_pins, np.flatnonzero(np.isin(pin_kinds, [numbers[kind] for kind in pes]))


def _gate_kind(cell: TimedCell, output: str, liberty: Liberty) -> GateKind:
    clocks = [arc.source for arc in cell.arcs if (arc.kind, arc.target) == ("rising_edge", output)]
    is_gate = cell.truth_table(output) is not None and len(cell.inputs) <= MOST_INPUTS
    if not (clocks if cell.is_register else is_gate):
        cause = f"{cell.name} is neither a small gate nor a flip-flop with a rising clock"
        raise InputError(cause, "give its function and its arcs", liberty.file)
    return GateKind(cell, output, clocks[:1] if cell.is_register else cell.inputs)


def _gate_rows(
    number: int, kind: GateKind, cell_pins: dict[tuple[str, str], Ints], netlist: FlatNetlist
) -> Ints:
    """The kind, the output pin and the input pins of each gate whose output is wired."""
    outputs = cell_pins[kind.cell.name, kind.output]
    rows = np.full((len(outputs), 2 + MOST_INPUTS), NONE)
    rows[:, 0], rows[:, 1] = number, outputs
    for name in kind.cell.inputs:
        pins = cell_pins[kind.cell.name, name]
        for output in outputs[(pins == NONE) & (outputs != NONE)][:1]:
            raise CheckError(f"the gate of {netlist.pin_path(output)} has nothing on {name}")
        if name in kind.inputs:
            rows[:, 2 + kind.inputs.index(name)] = pins
    return rows[outputs != NONE]


def _drivers(netlist: FlatNetlist, outputs: Ints, pe_pins: Ints) -> Ints:
    """A net that no gate or input drives is driven by its PE, or else by any pin that it has."""
    sure = np.append(netlist.port_pins(*netlist.top.inputs), outputs)
    for net in np.flatnonzero(np.bincount(netlist.pin_nets[sure]) > 1)[:1]:
        raise CheckError(f"{netlist.nets[net]} has two drivers")
    drivers = np.full(len(netlist.nets), NONE)
    for pins in (np.arange(len(netlist.pin_nets)), pe_pins, sure):
        drivers[netlist.pin_nets[pins]] = pins
    return drivers


def _sites(netlist: FlatNetlist, count: int) -> Ints:
    """By instance."""
    sites = np.full(len(netlist.instances), NONE)
    for path, block in netlist.blocks.items():
        if (found := _SITE.fullmatch(path)) and int(found[1]) < count:
            sites[block.instances.start : block.instances.stop] = int(found[1])
    return sites
