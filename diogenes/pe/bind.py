"""From the plan of a `pe` section to its binding on one fabric."""

import logging
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from diogenes.common.errors import InputError, suggest
from diogenes.fabric.model import Fabric, Program
from diogenes.pe.binding import Binding, LinkBit, Signal, SignalBit, Source, VertexConstant
from diogenes.pe.links import link_ports, shared_ports
from diogenes.pe.module import PinBit
from diogenes.pe.plan import Bits, PEPlan, PlannedSignal

_log = logging.getLogger(__name__)
_BASES = {"b": 2, "o": 8, "d": 10, "h": 16, "x": 16}


def bind_pe(plan: PEPlan, fabric: Fabric) -> Binding:
    binder = _Binder(plan, fabric)
    signals = {planned.signal.name: binder.signal(planned) for planned in plan.signals}
    for text, value in plan.options.constants.items():
        binder.constant(text, value)
    if plan.options.active:
        binder.inputs[plan.inputs(plan.options.active)[0]].append("active")
    if index := plan.options.index:
        binder.index((index,) if isinstance(index, str) else index)
    inputs = {bit: tuple(sources) for bit, sources in binder.inputs.items()}
    return Binding(plan.module, signals, inputs, binder.outputs)


class _Binder:
    def __init__(self, plan: PEPlan, fabric: Fabric) -> None:
        self._plan, self._fabric = plan, fabric
        self.inputs: dict[PinBit, list[Source]] = defaultdict(list)
        self.outputs: dict[LinkBit | SignalBit, PinBit] = {}
        self._ports_of: dict[PinBit, set[str]] = defaultdict(set)
        used = [fabric.port_name(port) for port in range(fabric.ports)]
        ports = link_ports(plan, used, fabric.link_width)
        shared = shared_ports(ports)
        for name, (tx, rx) in ports.items():
            for number, bit in enumerate(rx):
                self.inputs[bit].append(LinkBit(name, number))
                self._ports_of[bit].add(name)
            for port in dict.fromkeys((name, shared.get(name, name))):
                self.outputs |= {LinkBit(port, number): bit for number, bit in enumerate(tx)}
                for bit in tx:
                    self._ports_of[bit].add(port)

    def signal(self, planned: PlannedSignal) -> Signal:
        signal, bits, _ = planned
        for number, bit in enumerate(bits):
            if signal.kind.endswith("output"):
                self.outputs[SignalBit(signal.name, number)] = bit
            else:
                self.inputs[bit].append(SignalBit(signal.name, number))
        return replace(signal, vertices=self._vertices(planned))

    def constant(self, text: str, value: str | tuple[str, ...] | Mapping[str, str]) -> None:
        """It holds at the vertices where the input has neither a link nor a side signal."""
        bits = self._plan.inputs(text)
        programs = self._fabric.programs
        if isinstance(value, str):
            number = constant_value(value, text, len(bits))
            for place, bit in enumerate(bits):
                if number >> place & 1 and self.inputs[bit]:
                    self._table((bit,), [dict.fromkeys(p.vertices, 1) for p in programs])
                elif number >> place & 1:
                    self.inputs[bit].append("one")
        elif isinstance(value, Mapping):
            self._check_vertices(value)
            by_vertex = {
                vertex: constant_value(given, text, len(bits)) for vertex, given in value.items()
            }
            self._table(bits, [by_vertex] * len(programs))
        else:
            if len(value) != (count := self._fabric.sites - self._fabric.spares):
                cause = f"pe.constants has {len(value)} values for {text!r}, but {count} vertices"
                raise InputError(cause, "give one for each vertex, in the order of the indices")
            numbers = [constant_value(given, text, len(bits)) for given in value]
            self._table(bits, [{v: numbers[i] for v, i in _indices(p).items()} for p in programs])

    def index(self, texts: tuple[str, ...]) -> None:
        graphs = [_coordinates(program, len(texts)) for program in self._fabric.programs]
        for axis, text in enumerate(texts):
            bits = self._plan.inputs(text)
            values = [{vertex: at[axis] for vertex, at in places.items()} for places in graphs]
            needed = max(max(numbers.values()) for numbers in values).bit_length()
            if len(bits) < needed:
                cause = f"{text!r} is too narrow for the largest index"
                pin = self._plan.module.pins[bits[0].pin]
                raise InputError(cause, f"give it at least {needed} bits", *pin.place)
            self._table(bits, values)
        is_grid = len(texts) == 2 and any(place[1] for place in graphs[0].values())
        if is_grid and re.search(r"(?i)(^|_)(x|col)", texts[0]):
            _log.warning("pe.index gives the row to %r and the column to %r", *texts)

    def _table(self, bits: Bits, values: Sequence[Mapping[str, int]]) -> None:
        """`values` has the number at each vertex, for each graph."""
        for place, bit in enumerate(bits):
            ones = tuple(
                frozenset(v for v in program.vertices if table.get(v, 0) >> place & 1)
                - self._linked(program, [bit], "rx")
                - self._given(program, bit)
                for program, table in zip(self._fabric.programs, values, strict=True)
            )
            # With several graphs, even a table of zeros keeps the port graph_select.
            if any(ones) or len(ones) > 1:
                self.inputs[bit].append(VertexConstant(ones))

    def _given(self, program: Program, bit: PinBit) -> set[str]:
        """The vertices at which a side signal drives this bit."""
        for planned in self._plan.signals:
            if bit in planned.bits:
                return set(self._vertices(planned) or program.vertices)
        return set()

    def _vertices(self, planned: PlannedSignal) -> tuple[str, ...] | None:
        (signal, bits, where), (program, *others) = planned, self._fabric.programs
        way = "rx" if signal.kind == "vertex_input" else "tx"
        linked = {v for graph in (program, *others) for v in self._linked(graph, bits, way)}
        if not signal.kind.startswith("vertex") or (where == "unlinked" and not linked):
            return None
        if where == "all" and (way == "tx" or not linked):
            return None
        if others:
            cause = f"with several graphs, {signal.name!r} must be a side signal at every vertex"
            raise InputError(
                cause, "give it a port of the PE that no link uses, and list no vertex"
            )
        ordered = sorted(program.vertices, key=_indices(program).__getitem__)
        if where == "unlinked":
            where = tuple(vertex for vertex in ordered if vertex not in linked)
        where = tuple(ordered) if where == "all" else where
        self._check_vertices(where)
        if not where or len(set(where)) < len(where):
            cause = f"{signal.name!r} is a side signal at no vertex, or twice at one"
            raise InputError(cause, "list each of its vertices once, or remove it")
        for vertex in sorted(linked.intersection(where))[: way == "rx"]:
            cause = f"at the vertex {vertex!r}, both a link and pe.inputs drive {signal.name!r}"
            raise InputError(cause, "list only vertices without that link, or write `unlinked`")
        return where

    def _linked(self, program: Program, bits: Iterable[PinBit], way: str) -> set[str]:
        """The vertices at which a link carries one of these bits."""
        ports = {port for bit in bits for port in self._ports_of.get(bit, ())}
        found = set()
        for west, east, (eastward, westward) in (*program.links, *program.host_links) * bool(ports):
            for end, sent, received in ((west, eastward, westward), (east, westward, eastward)):
                is_used = end.position >= 0 and (sent if way == "tx" else received)
                if is_used and self._fabric.port_name(end.port) in ports:
                    found.add(program.vertices[end.position])
        return found

    def _check_vertices(self, names: Iterable[str]) -> None:
        known = dict.fromkeys(v for program in self._fabric.programs for v in program.vertices)
        for name in names:
            if name not in known:
                raise InputError(f"the graph has no vertex {name!r}", suggest(name, known))


def _indices(program: Program) -> dict[str, int]:
    return dict(zip(program.vertices, program.indices, strict=True))


def _coordinates(program: Program, axes: int) -> dict[str, list[int]]:
    """The numbers in names such as `2_3`. Other vertices have their index, and then zeros."""
    places = {vertex: [index] for vertex, index in _indices(program).items()}
    if axes > 1 and all(re.fullmatch(r"\d{1,9}(_\d{1,9})+", vertex) for vertex in places):
        places = {vertex: list(map(int, vertex.split("_"))) for vertex in places}
    if (most := max(map(len, places.values()))) > axes:
        cause = f"pe.index lists {axes} inputs, but the vertices have {most} coordinates"
        raise InputError(cause, "list one for each, or one alone for the index")
    return {vertex: place + [0] * (axes - len(place)) for vertex, place in places.items()}


def constant_value(value: str, pin: str, width: int) -> int:
    """Decimal, 0x1f, 0b101 or 8'h1f; a negative one as its two's complement."""
    text = {"true": "1", "false": "0"}.get(value.lower(), value.lower().replace("_", ""))
    based = re.fullmatch(r"(?:\d*'s?|0)([bodhx])(\w+)", text)
    try:
        number = int(based[2], _BASES[based[1]]) if based else int(text)
    except ValueError:
        fix = "write 5, -1, 0x1f or 8'h1f"
        raise InputError(f"the constant {value!r:.60} for {pin!r} is not a number", fix) from None
    if not -(1 << width - 1) <= number < 1 << width:
        cause = f"the constant {value:.60} does not fit the {width} bit(s) of {pin!r}"
        raise InputError(cause, "correct it, or widen the input")
    return number % (1 << width)
