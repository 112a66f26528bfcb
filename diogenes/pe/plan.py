"""The `pe` section checked against the module's real ports, before there is a fabric."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from diogenes.circuit.model import Use
from diogenes.common.errors import InputError
from diogenes.pe.binding import ARRAY_NAMES, Signal, SignalKind
from diogenes.pe.copies import StoredSources, stored
from diogenes.pe.module import PEModule, PinBit
from diogenes.pe.options import PEOptions, Where
from diogenes.pe.reader import pe_module
from diogenes.pe.select import selected_bits
from diogenes.pe.sources import read_sources
from diogenes.rtl.names import is_identifier

Bits = tuple[PinBit, ...]
_DIRECTIONS: dict[SignalKind, tuple[str, ...]] = {
    "broadcast": ("input",),
    "supply": ("input", "inout"),
    "vertex_input": ("input",),
    "vertex_output": ("output",),
    "site_output": ("output",),
}


class PortPins(NamedTuple):
    """The bits of the PE that make a port's words, lowest first."""

    tx: Bits
    rx: Bits


class PlannedSignal(NamedTuple):
    signal: Signal
    bits: Bits
    where: Where


@dataclass(frozen=True)
class PEPlan:
    """`packed` has the bits of the section's own `tx` and `rx`, and `notes` what was assumed."""

    options: PEOptions
    module: PEModule
    ports: Mapping[str, PortPins]
    packed: PortPins
    signals: Sequence[PlannedSignal]
    notes: Sequence[str]

    def inputs(self, text: str) -> Bits:
        return selected_bits(self.module, text, ("input",))


def stored_pe(options: PEOptions) -> StoredSources:
    sources = read_sources(options.file, options.defines, options.include)
    return stored(sources, sources.elaborate(options.module, options.parameters))


def plan_pe(options: PEOptions, name: str, reserved: Collection[str] = ()) -> PEPlan:
    """`name` is the design's. `reserved` are further ports of the array, such as those for test."""
    sources = read_sources(options.file, options.defines, options.include)
    instance = sources.elaborate(options.module, options.parameters)
    module = pe_module(sources, instance, name, options.parameters)
    if options.ports and (options.tx or options.rx):
        raise InputError("pe has both `ports` and `tx` or `rx`", "keep one of the two")
    if options.order and not (options.tx or options.rx):
        raise InputError("pe.order is for `tx` and `rx`", "remove it")
    planner = _Planner(options, module, {*ARRAY_NAMES, *reserved})
    ports = {port: planner.link(pair.tx, pair.rx) for port, pair in options.ports.items()}
    packed = planner.link(filter(None, [options.tx]), filter(None, [options.rx]))
    planner.add_signals()
    planner.add_the_rest()
    return PEPlan(options, module, ports, packed, planner.signals, planner.notes)


class _Planner:
    def __init__(self, options: PEOptions, module: PEModule, ours: set[str]) -> None:
        self._options, self._module, self._names = options, module, ours
        self._claims: dict[PinBit, set[str]] = {}
        self.signals: list[PlannedSignal] = []
        self.notes: list[str] = []

    def link(self, tx: Iterable[str], rx: Iterable[str]) -> PortPins:
        """A list reads as a concatenation does: its first entry is highest."""
        sent = [selected_bits(self._module, text, ("output",)) for text in tx]
        received = [self._claim(text, "link") for text in rx]
        return PortPins(*(sum(reversed(parts), Bits()) for parts in (sent, received)))

    def add_signals(self) -> None:
        options = self._options
        shared: tuple[tuple[str | None, Use], ...] = (
            (options.clock, "clock"),
            (options.reset, "reset"),
        )
        for text, use in shared:
            if text:
                self._add(text, "broadcast", self._one_bit(text), use=use)
        for text in options.broadcast:
            self._add(text, "broadcast", self._claim(text))
        for text in options.outputs:
            self._add(text, "site_output", self._claim(text, kind="site_output"))
        for text in options.power:
            self._add(text, "supply", self._claim(text, kind="supply"), use="supply")
        for text, where in options.inputs.items():
            self._add(text, "vertex_input", self._claim(text, "side"), where)
        for text, where in options.vertex_outputs.items():
            self._add(text, "vertex_output", selected_bits(self._module, text, ("output",)), where)
        for text in options.constants:
            self._claim(text, "constant")
        if options.active:
            self._one_bit(options.active)
        for text in [options.index] if isinstance(options.index, str) else options.index or ():
            self._claim(text)

    def add_the_rest(self) -> None:
        """An input by vertex can do the job of any other, but a clock must not pass its gates."""
        timed = {*self._module.clocks, *self._module.resets}
        for pin in self._module.pins.values():
            left = tuple(bit for bit in pin.bits if bit not in self._claims)
            if not left or pin.direction == "output":
                continue
            if pin.is_supply:
                self._add(pin.name, "supply", left, use="supply")
            elif pin.direction == "inout":
                cause = (
                    f"the port {pin.path!r} is an inout, from which a faulty PE cannot be cut off"
                )
                fix = "split it into an input and an output, or list a supply in pe.power"
                raise InputError(cause, fix, *pin.place)
            elif timed.intersection(left):
                fix = "give it as pe.clock or pe.reset, or list it in pe.broadcast"
                raise InputError(f"nothing drives the input {pin.path!r}", fix, *pin.place)
            else:
                self._add(pin.name, "vertex_input", left)
                self.notes.append(
                    f"{pin.file}:{pin.line}: nothing drives {len(left)} bit(s) of {pin.path!r}, so "
                    "the array gets that input with a word for each vertex. pe.inputs says so; "
                    "pe.constants and pe.broadcast take less area"
                )

    def _claim(self, text: str, role: str = "only", kind: SignalKind = "broadcast") -> Bits:
        """A link's input may have a side signal and a constant too, for the vertices without it."""
        bits = selected_bits(self._module, text, _DIRECTIONS[kind])
        for bit in bits:
            roles = self._claims.setdefault(bit, set())
            if role in roles or (roles and "only" in {role, *roles}):
                pin = self._module.pins[bit.pin]
                raise InputError(f"the config maps {text!r} twice", "map it once", *pin.place)
            roles.add(role)
        return bits

    def _one_bit(self, text: str) -> Bits:
        if len(bits := self._claim(text)) != 1:
            cause = f"{text!r} has {len(bits)} bits, but the config needs 1"
            raise InputError(cause, "name a one-bit input", *self._module.pins[bits[0].pin].place)
        return bits

    def _add(
        self, text: str, kind: SignalKind, bits: Bits, where: Where = "all", use: Use = "signal"
    ) -> None:
        name = wanted = re.sub(r"\W+", "_", text.strip("] "), flags=re.ASCII)[:100]
        if len(bits) == 1 and kind == "broadcast" and use == "signal":
            use = "clock" if bits[0] in self._module.clocks else use
        while name in self._names or not is_identifier(name):
            name = self._options.prefix + name
            if len(name) > 100:
                raise InputError(f"{text!r} cannot name a port of the array", "rename it")
        if name != wanted:
            self.notes.append(f"the array cannot have a {wanted!r} of the PE's, so it is {name!r}")
        self._names.add(name)
        self.signals.append(PlannedSignal(Signal(name, kind, len(bits), use=use), bits, where))
