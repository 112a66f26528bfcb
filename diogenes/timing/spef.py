"""Parasitics as SPEF (IEEE 1481), in ohms and fF, and read back."""

import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np

from diogenes.common.arrays import ints, offsets_of
from diogenes.common.errors import CheckError
from diogenes.common.text import read_text
from diogenes.timing.graph import TimingGraph
from diogenes.timing.netlist import PORT
from diogenes.timing.parasitics import Parasitics

_HEADER = """*SPEF "IEEE 1481-1999"
*DESIGN "{name}"
*DATE ""
*VENDOR "Diogenes"
*PROGRAM "diogenes"
*VERSION "1"
*DESIGN_FLOW "PIN_CAP NONE"
*DIVIDER /
*DELIMITER :
*BUS_DELIMITER []
*T_UNIT 1 NS
*C_UNIT 1 FF
*R_UNIT 1 OHM
*L_UNIT 1 HENRY
"""
_UNITS = {"FF": 1e-3, "PF": 1.0, "OHM": 1e-3, "KOHM": 1.0}
_LEAST_OHMS = 0.1  # timers divide by a resistance
_SPECIAL = re.compile(r"[^\w/\[\]]")
_CONNECTION = re.compile(r"\*[PI]\s+(\S+)")


def spef_text(graph: TimingGraph, wires: Parasitics) -> str:
    """Instances and nets go by their numbers in a name map, since paths are long."""
    netlist = graph.netlist
    first_net = len(netlist.instances) + 1
    lines = [_HEADER.format(name=netlist.top.name), "*NAME_MAP"]
    names = (_SPECIAL.sub(r"\\\g<0>", name) for name in (*netlist.instances, *netlist.nets))
    lines += (f"*{number} {name}" for number, name in enumerate(names, 1))
    inputs = len(netlist.port_pins(*netlist.top.inputs))
    ports = netlist.pin_names[: sum(netlist.top.ports.values())]
    lines += ("\n*PORTS", *(f"{port} {'IO'[pin >= inputs]}" for pin, port in enumerate(ports)))

    pins, order = len(netlist.pin_nets), np.argsort(wires.nets, kind="stable")
    owners, drives = netlist.pin_instances.tolist(), graph.is_driver(np.arange(pins)).tolist()
    nodes = [
        n if i == PORT else f"*{i + 1}:{n}" for i, n in zip(owners, netlist.pin_names, strict=True)
    ]
    nodes += (f"*{net + first_net}:{n}" for n, net in enumerate(wires.nets[pins:].tolist(), 1))
    femtofarads = (wires.capacitances / _UNITS["FF"]).round(3).tolist()
    ohms = np.maximum(wires.resistances / _UNITS["OHM"], _LEAST_OHMS).round(1).tolist()
    parents, ordered = wires.parents.tolist(), order.tolist()
    starts = offsets_of(np.bincount(wires.nets, minlength=len(netlist.nets))).tolist()
    words = [f"*P {node} {'IO'[pin >= inputs]}" for pin, node in enumerate(ports)]
    words += (f"*I {nodes[pin]} {'IO'[drives[pin]]}" for pin in range(len(ports), pins))
    for net, (start, stop) in enumerate(pairwise(starts), first_net):
        if len(own := ordered[start:stop]) > 1:
            loaded, below = [n for n in own if femtofarads[n]], [n for n in own if parents[n] != n]
            section = [
                f"\n*D_NET *{net} {sum(femtofarads[n] for n in own):.3f}\n*CONN",
                *[words[n] for n in own if n < pins],
                *["*CAP"] * bool(loaded),
                *[f"{k} {nodes[n]} {femtofarads[n]}" for k, n in enumerate(loaded, 1)],
                "*RES",
                *[f"{k} {nodes[parents[n]]} {nodes[n]} {ohms[n]}" for k, n in enumerate(below, 1)],
                "*END",
            ]
            lines.append("\n".join(section))
    return "\n".join(lines) + "\n"


def read_spef(file: Path, graph: TimingGraph) -> Parasitics:
    """Raises CheckError unless it joins exactly the pins of each of the netlist's nets."""
    try:
        return _Reader(graph).read(read_text(file))
    except (CheckError, ValueError, IndexError, KeyError) as error:
        cause = error if isinstance(error, CheckError) else f"it cannot be read ({error})"
        raise CheckError(f"{file.name}: {cause}") from None


class _Reader:
    def __init__(self, graph: TimingGraph) -> None:
        self._graph, netlist = graph, graph.netlist
        self._pins = {netlist.pin_path(pin, ":"): pin for pin in range(len(netlist.pin_nets))}
        self._nets = {name: number for number, name in enumerate(netlist.nets)}
        self._pin_nets = netlist.pin_nets.tolist()
        self._loads = [0.0] * len(self._pins)
        self._ends: list[int] = []
        self._resistances: list[float] = []
        self._names: dict[str, str] = {}

    def read(self, text: str) -> Parasitics:
        head, *nets = re.sub(r"//.*|/\*(?s:.*?)\*/", "", text).replace("\\", "").split("*D_NET")
        netlist = self._graph.netlist
        if not re.search(rf'^\s*\*DESIGN\s+"{netlist.top.name}"', head, re.MULTILINE):
            raise CheckError(f"it is not of {netlist.top.name}")
        units = {
            kind: float(count) * _UNITS[unit.upper()]
            for kind, count, unit in re.findall(r"\*([CR])_UNIT\s+(\S+)\s+(\w+)", head)
        }
        self._names = dict(
            re.findall(r"^\s*(\*\d+)\s+(\S+)\s*$", head.partition("*PORTS")[0], re.M)
        )
        for net in nets:
            self._read_net(net)
        loads, resistances = np.array(self._loads), np.array(self._resistances)
        if not all((np.isfinite(v) & (v >= 0)).all() for v in (loads, resistances)):
            raise CheckError("it has a negative value")
        ends, drivers = ints(self._ends).reshape(-1, 2), self._graph.drivers
        return Parasitics.rooted(
            netlist, drivers, ends, resistances * units["R"], loads * units["C"]
        )

    def _read_net(self, text: str) -> None:
        rest, ended, _ = text.partition("*END")
        rest, _, resistors = rest.partition("*RES")
        rest, _, capacitors = rest.partition("*CAP")
        name, total = rest.split(maxsplit=2)[:2]
        name, loads = self._names.get(name, name), self._loads
        if not ended or (net := self._nets.pop(name, None)) is None:
            raise CheckError(f"{name} is cut short, comes twice or is no net of the netlist")
        nodes = dict(self._connections(rest, name, net))

        def node(word: str) -> int:
            if word not in nodes:
                nodes[word] = len(loads)
                loads.append(0.0)
            return nodes[word]

        for _, one, other, value in map(str.split, resistors.strip().splitlines()):
            self._ends += (node(one), node(other))
            self._resistances.append(float(value))
        for _, one, *others, value in map(str.split, capacitors.strip().splitlines()):
            loads[nodes[one if one in nodes or not others else others[0]]] += float(value)
        if abs(sum(loads[n] for n in nodes.values()) - float(total)) > 0.01 * float(total) + 1e-6:
            raise CheckError(f"the capacitors of {name} do not add up to its total")

    def _connections(self, text: str, name: str, net: int) -> Iterator[tuple[str, int]]:
        for word in _CONNECTION.findall(text):
            owner, colon, pin = word.partition(":")
            path = self._names.get(owner, owner) + colon + pin
            if path not in self._pins or self._pin_nets[self._pins[path]] != net:
                raise CheckError(f"in the netlist, {name} has no pin {path}")
            yield word, self._pins[path]
