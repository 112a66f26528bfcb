"""From a netlist to the logic between its terminals."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from diogenes.common.errors import CheckError
from diogenes.layout_checks.logic.equivalence import Register
from diogenes.layout_checks.logic.graph import FALSE, TRUE, AndGraph
from diogenes.layout_checks.netlist import Net, Netlist


class TruthGate(NamedTuple):
    """A truth table for each output, as `AndGraph.function` takes it."""

    inputs: tuple[str, ...]
    tables: dict[str, int]


class FlipFlop(NamedTuple):
    """`outputs` says which are inverted. While `reset` is at `level`, the state is `value`."""

    clock: str
    rising: bool
    data: str
    outputs: dict[str, bool]
    reset: str | None = None
    level: int = 0
    value: int = 0


class Opaque(NamedTuple):
    """A part that is cut out. `terminal` names the end that this leaves at a site and a pin."""

    inputs: frozenset[str]
    outputs: frozenset[str]
    terminal: Callable[[int, str], str]


Leaf = TruthGate | FlipFlop | Opaque


@dataclass
class FlatLogic:
    """`sinks` are the terminals that the logic drives, and `floating` the undriven pins."""

    sinks: list[tuple[str, int]] = field(default_factory=list)
    registers: list[Register] = field(default_factory=list)
    floating: list[str] = field(default_factory=list)


def site_number(path: str) -> int:
    """As in `site[7].pe_i`, `fabric_i/site7/switch_i` or `pe7`."""
    found = re.search(r"(?:^|/)(?:site|pe)\[?(\d+)", path) or re.search(r"(\d+)", path)
    return int(found[1]) if found else 0


class _Pin(NamedTuple):
    path: str
    name: str
    net: int


class Flattened:
    """The leaves under a module, on numbered nets. A source is a variable named as its terminal."""

    def __init__(
        self, graph: AndGraph, netlist: Netlist, leaves: Mapping[str, Leaf], top: str
    ) -> None:
        self._graph, self._netlist, self._leaves = graph, netlist, leaves
        self._numbers, self._joined = count(2), dict[int, int]()
        self._placed: list[tuple[str, Leaf, dict[str, int]]] = []
        self._ports = {port: next(self._numbers) for port in netlist[top].ports}
        self._expand(top, "", self._ports, (top,))
        self._values = {FALSE: FALSE, TRUE: TRUE}
        self._gates: dict[int, tuple[int, list[_Pin]]] = {}
        self._sources = {FALSE: "the constant 0", TRUE: "the constant 1"}
        self._logic = FlatLogic()
        self._states = [self._add_sources(*placed) for placed in self._placed]

    def logic(self, inputs: Iterable[str], outputs: Iterable[str]) -> FlatLogic:
        """These ports are terminals too. Any other is left open."""
        for port in sorted(inputs):
            self._values[self._drive(self._ports[port], port)] = self._graph.variable(port)
        for (path, leaf, nets), state in zip(self._placed, self._states, strict=True):
            if isinstance(leaf, FlipFlop):
                self._add_register(path, leaf, nets, state)
            elif isinstance(leaf, Opaque):
                site = site_number(path)
                for pin in filter(leaf.inputs.__contains__, nets):
                    value = self._value(_Pin(path, pin, nets[pin]))
                    self._logic.sinks.append((leaf.terminal(site, pin), value))
        for port in outputs:
            self._logic.sinks.append((port, self._value(_Pin("", port, self._ports[port]))))
        return self._logic

    def _expand(
        self, kind: str, path: str, outer: Mapping[str, int], above: tuple[str, ...]
    ) -> None:
        module = self._netlist[kind]
        inner: dict[Net, int] = {"0": FALSE, "1": TRUE}
        for port, net in module.ports.items():
            if port in outer and inner.setdefault(net, outer[port]) != outer[port]:
                low, high = sorted((self._root(inner[net]), self._root(outer[port])))
                if (low, high) == (FALSE, TRUE):
                    raise CheckError(f"0 and 1 are joined at {path}{port}")
                self._joined |= {high: low} if low < high else {}
        for name, use in module.instances.items():
            nets = {
                pin: inner[net] if net in inner else inner.setdefault(net, next(self._numbers))
                for pin, net in use.pins.items()
            }
            if use.kind in self._leaves:
                self._placed.append((path + name, self._leaves[use.kind], nets))
            elif use.kind in self._netlist and use.kind not in above:
                self._expand(use.kind, f"{path}{name}/", nets, (*above, use.kind))
            else:
                raise CheckError(f"there is no model of {use.kind}, which {path}{name} is")

    def _root(self, net: int) -> int:
        while net in self._joined:
            net = self._joined[net]
        return net

    def _drive(self, net: int, source: str) -> int:
        if (net := self._root(net)) in self._sources:
            raise CheckError(f"{self._sources[net]} and {source} drive one net")
        self._sources[net] = source
        return net

    def _add_sources(self, path: str, leaf: Leaf, nets: Mapping[str, int]) -> int:
        """Returns the state of a flip-flop, taken so that it resets to 0."""
        state = self._graph.variable() if isinstance(leaf, FlipFlop) else FALSE
        outputs = leaf.tables if isinstance(leaf, TruthGate) else leaf.outputs
        site = site_number(path) if isinstance(leaf, Opaque) else 0
        for pin in filter(outputs.__contains__, nets):
            net = self._drive(nets[pin], f"{pin} of {path}")
            if isinstance(leaf, TruthGate):
                pins = [self._pin(path, name, nets) for name in leaf.inputs]
                self._gates[net] = leaf.tables[pin], pins
            elif isinstance(leaf, FlipFlop):
                self._values[net] = state ^ leaf.value ^ leaf.outputs[pin]
            else:
                self._values[net] = self._graph.variable(leaf.terminal(site, pin))
        return state

    def _add_register(self, path: str, flop: FlipFlop, nets: Mapping[str, int], state: int) -> None:
        def value(pin: str) -> int:
            return self._value(self._pin(path, pin, nets))

        clear = value(flop.reset) ^ flop.level ^ 1 if flop.reset else FALSE
        clock = value(flop.clock) ^ (not flop.rising)
        self._logic.registers.append(Register(state, value(flop.data) ^ flop.value, clock, clear))

    def _pin(self, path: str, name: str, nets: Mapping[str, int]) -> _Pin:
        return _Pin(path, name, self._root(nets[name]) if name in nets else next(self._numbers))

    def _value(self, wanted: _Pin) -> int:
        """Depth first, without recursion: a chain of buffers may be as long as the line."""
        values, root = self._values, self._root(wanted.net)
        pending, begun = [wanted._replace(net=root)], set[int]()
        while pending:
            path, name, net = pending[-1]
            if net in values:
                pending.pop()
            elif net not in self._gates:
                self._logic.floating.append(f"{name} of {path}" if path else name)
                values[net] = self._graph.variable()
            elif not (missing := [pin for pin in self._gates[net][1] if pin.net not in values]):
                table, pins = self._gates[net]
                values[net] = self._graph.function(table, [values[pin.net] for pin in pins])
            elif net in begun:
                raise CheckError(f"{self._sources[net]} lies on a loop of gates")
            else:
                begun.add(net)
                pending += missing
        return values[root]
