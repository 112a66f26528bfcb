"""The fabric and the PE as the first release's templates see them."""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Self

from diogenes.fabric.model import Fabric
from diogenes.fabric.switch import Choice, Multiplexer, Switch
from diogenes.pe.binding import Binding
from diogenes.pe.module import PEPin
from diogenes.pe.options import PEOptions

_LATER_KEYS = ("order", "power", "constants", "inputs", "vertex_outputs")


class UnreleasedError(Exception):
    """The design has this, which the first release's templates cannot say."""


class ReleasedFabric(Fabric):
    """A link is (position, port, position, port), and a host link (word, position, port)."""

    @classmethod
    def of(cls, fabric: Fabric) -> Self:
        parts = {part.name: getattr(fabric, part.name) for part in fields(fabric)}
        parts["programs"] = tuple(map(_with_plain_links, fabric.programs))
        return cls(**parts)

    @cached_property
    def switch(self) -> Switch:
        lanes = Switch.serving(self.roles, self.bundle_table, self.ports, self.link_width).lanes
        return Switch(
            tuple(
                replace(lane, multiplexers=tuple(map(self._with_zero_last, lane.multiplexers)))
                for lane in lanes
            )
        )

    def _with_zero_last(self, mux: Multiplexer) -> Multiplexer:
        """Only the default could be 0, so a choice of 0 changes places with the default."""
        if all(choice.source for choice in mux.choices):
            return mux
        chosen = {code for choice in mux.choices for code in choice.codes}
        others = tuple(code for code in range(1 << self.control_bits) if code not in chosen)
        choices = (*mux.choices, Choice(mux.default, others))
        return Multiplexer(mux.target, None, tuple(choice for choice in choices if choice.source))


def _with_plain_links(program: Any) -> Any:
    return replace(
        program,
        links=tuple((*link.west, *link.east) for link in program.links),
        host_links=tuple((link.west.port, *link.east) for link in program.host_links),
    )


@dataclass
class ReleasedPE:
    """Its ports are used whole, and once. `connections` has the array template's net for each.

    `silent` and `deaf` are the fabric's ports that the PE does not drive and does not read.
    """

    module: str
    parameters: dict[str, str]
    connections: dict[str, str] = field(default_factory=dict)
    shared: list[PEPin] = field(default_factory=list)
    outputs: list[PEPin] = field(default_factory=list)
    unused: list[PEPin] = field(default_factory=list)
    index: PEPin | None = None
    silent: list[int] = field(default_factory=list)
    deaf: list[int] = field(default_factory=list)

    @classmethod
    def of(cls, options: PEOptions, binding: Binding, fabric: Fabric) -> Self:
        for key in _LATER_KEYS:
            if getattr(options, key):
                raise UnreleasedError(f"pe.{key}")
        pe = cls(binding.module.name, dict(binding.module.parameters))
        wiring = _Wiring(pe, options, binding, fabric)
        wiring.links()
        wiring.signals()
        wiring.the_rest()
        return pe


class _Wiring:
    def __init__(self, pe: ReleasedPE, options: PEOptions, binding: Binding, fabric: Fabric):
        self._pe, self._options, self._binding, self._fabric = pe, options, binding, fabric

    def links(self) -> None:
        options, fabric, width = self._options, self._fabric, self._fabric.link_width
        names = [fabric.port_name(port) for port in range(fabric.ports)]
        for way, idle in (("tx", self._pe.silent), ("rx", self._pe.deaf)):
            if packed := getattr(options, way):
                self._connect(packed, f"site_{way}", fabric.ports * width)
                continue
            pins = {name: getattr(pair, way) for name, pair in options.ports.items()}
            idle += [port for port, name in enumerate(names) if not pins.get(name)]
            for name, listed in pins.items():
                if name in names and listed:
                    word = f"site_{way}[{names.index(name)}*LINK_WIDTH +: LINK_WIDTH]"
                    self._connect(", ".join(listed), word, width)
                elif way == "rx" and listed:
                    self._connect(", ".join(listed), f"{width}'d0", width)

    def signals(self) -> None:
        options, pe = self._options, self._pe
        for name in filter(None, (options.clock, options.reset, *options.broadcast)):
            pe.shared.append(self._connect(name, name))
        for name in options.outputs:
            width = self._pin(name).width
            pe.outputs.append(self._connect(name, f"{name}[site_number*{width} +: {width}]"))
        for pin in (*pe.shared, *pe.outputs):
            if pin.name not in self._binding.signals:
                raise UnreleasedError(f"another name for the PE's {pin.name!r}")
        if options.active:
            self._connect(options.active, "active[site_number]")
        if index := options.index:
            pe.index = self._connect(
                index if isinstance(index, str) else ", ".join(index), "vertex_index"
            )

    def the_rest(self) -> None:
        for name, pin in self._binding.module.pins.items():
            if name in self._pe.connections:
                continue
            if pin.direction != "output":
                raise UnreleasedError(f"a side signal or supply on {name!r}")
            self._pe.unused.append(self._connect(name, f"unused_pe_{name}"))

    def _pin(self, text: str) -> PEPin:
        if text not in self._binding.module.pins:
            raise UnreleasedError(f"{text!r}, which is not one whole port of the PE")
        return self._binding.module.pins[text]

    def _connect(self, text: str, net: str, width: int | None = None) -> PEPin:
        pin = self._pin(text)
        if text in self._pe.connections:
            raise UnreleasedError(f"two uses of {text!r}")
        if width not in (None, pin.width):
            raise UnreleasedError(f"{text!r}, which does not fill its words")
        self._pe.connections[text] = net
        return pin
