"""A netlist without hierarchy, as arrays. Names are paths, such as `site3/switch_i/sel0`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from diogenes.common.arrays import Ints, ints
from diogenes.common.errors import CheckError
from diogenes.rtl.modules import Bit, Module

PORT = -1
"""The instance of a pin that is a port of the top module."""
FABRIC = "fabric_i/"
BitNames = Mapping[str, Sequence[str]]
"""The names of the bits of the PE's ports, lowest first."""


def is_pe(instance: str) -> bool:
    return instance.startswith("pe") and instance[2:].isdigit()


class Numbering:
    """One module's nets, leaves and leaf pins by number. Its ports' bits are the first nets."""

    def __init__(self, module: Module, modules: dict[str, Module], pe: BitNames) -> None:
        self.module = module
        bits = [(port, bit) for port, width in module.ports.items() for bit in range(width)]
        numbers: dict[Bit, int] = {bit: number for number, bit in enumerate(bits)}
        self.port_count = len(numbers)
        self.leaves = [i for i in module.instances if i.kind not in modules]
        self.pins: dict[tuple[str, str], int] = {}
        owners: list[int] = []
        nets: list[int] = []
        for owner, leaf in enumerate(self.leaves):
            for port, wired in leaf.pins.items():
                names = pe.get(port, ()) if is_pe(leaf.name) else ()
                if len(names) != len(wired):
                    names = [f"{port}[{n}]" for n in range(len(wired))] if wired[1:] else [port]
                for name, bit in zip(names, wired, strict=False):
                    self.pins[leaf.name, name] = len(nets)
                    owners.append(owner)
                    nets.append(numbers.setdefault(bit, len(numbers)))
        self.pin_owners, self.pin_nets = ints(owners), ints(nets)
        self.inner: dict[str, tuple[Module, Ints]] = {}
        for instance in module.instances:
            if inner := modules.get(instance.kind):
                nets = []
                for port, width in inner.ports.items():
                    wired = instance.pins.get(port, ())[:width]
                    nets += [numbers.setdefault(bit, len(numbers)) for bit in wired]
                    nets += [-1] * (width - len(wired))
                self.inner[instance.name] = inner, ints(nets)
        self._port_bits: dict[str, dict[str, int]] = {}
        self.net_names = [module.bit_name(bit) if bit[0] else "1'b0" for bit in numbers]

    @cached_property
    def nets(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.net_names)}

    def net_on(self, instance: str, pin: str) -> int | None:
        """`pin` is one bit, of a leaf or of an inner module."""
        if instance in self.inner:
            module, nets = self.inner[instance]
            if module.name not in self._port_bits:
                self._port_bits[module.name] = {bit: n for n, bit in enumerate(module.port_bits)}
            place = self._port_bits[module.name].get(pin)
            return None if place is None or nets[place] < 0 else int(nets[place])
        place = self.pins.get((instance, pin))
        return None if place is None else int(self.pin_nets[place])


class Block(NamedTuple):
    """A use of a module. `path` is empty or ends in "/", and `nets` has the flat net of each."""

    numbering: Numbering
    path: str
    nets: Ints
    first_pin: int
    instances: range


@dataclass(frozen=True, eq=False)
class FlatNetlist:
    """Port bit i of the top is net i and pin i. A net has the name of its highest part."""

    top: Module
    nets: list[str]
    instances: list[str]
    kinds: list[str]
    pin_names: list[str]
    pin_instances: Ints
    pin_nets: Ints
    blocks: dict[str, Block]

    def pin_path(self, pin: int, divider: str = "/") -> str:
        instance, name = self.pin_instances[pin], self.pin_names[pin]
        return name if instance == PORT else f"{self.instances[instance]}{divider}{name}"

    @cached_property
    def ports(self) -> dict[str, range]:
        """The pins of each port."""
        ends = np.cumsum(list(self.top.ports.values())).tolist()
        widths = self.top.ports.items()
        return {name: range(end - n, end) for (name, n), end in zip(widths, ends, strict=True)}

    def port_pins(self, *names: str) -> Ints:
        """Of those of these ports that exist."""
        return ints([pin for name in names for pin in self.ports.get(name, ())])

    @property
    def fabric_path(self) -> str:
        return FABRIC if FABRIC in self.blocks else ""

    def fabric_nets(self, port: str) -> Ints:
        """The nets on a port of the fabric, be that the top or a part of it."""
        block = self.blocks[self.fabric_path]
        module = block.numbering.module
        names = (module.bit_name((port, bit)) for bit in range(module.ports.get(port, 0)))
        return block.nets[[block.numbering.nets[name] for name in names]]


def flatten(modules: Sequence[Module], top: str, pe: BitNames) -> FlatNetlist:
    """An instance is a leaf unless it is of one of these modules that has instances itself."""
    return _Flattener(modules, top, pe).netlist()


class _Flattener:
    def __init__(self, modules: Sequence[Module], top: str, pe: BitNames) -> None:
        defined = {m.name: m for m in modules if m.instances or m.name == top}
        if top not in defined:
            raise CheckError(f"the netlist has no module {top}")
        self._numberings = {
            name: Numbering(module, defined, pe) for name, module in defined.items()
        }
        self._top = self._numberings[top]
        ports = self._top.port_count
        self._nets, self._pin_names = self._top.net_names[:ports], self._top.net_names[:ports]
        self._instances: list[str] = []
        self._kinds: list[str] = []
        self._pin_instances, self._pin_nets = [np.full(ports, PORT)], [np.arange(ports)]
        self._blocks: dict[str, Block] = {}

    def netlist(self) -> FlatNetlist:
        self._expand(self._top, "", np.arange(self._top.port_count), ())
        return FlatNetlist(
            top=self._top.module,
            nets=self._nets,
            instances=self._instances,
            kinds=self._kinds,
            pin_names=self._pin_names,
            pin_instances=np.concatenate(self._pin_instances),
            pin_nets=np.concatenate(self._pin_nets),
            blocks=self._blocks,
        )

    def _expand(
        self, numbering: Numbering, path: str, outer: Ints, above: tuple[Numbering, ...]
    ) -> None:
        if numbering in above:
            raise CheckError(f"{numbering.module.name} holds itself")
        nets = np.full(len(numbering.net_names), -1)
        nets[: len(outer)] = outer
        fresh = np.flatnonzero(nets < 0)
        nets[fresh] = len(self._nets) + np.arange(len(fresh))
        self._nets += [path + numbering.net_names[net] for net in fresh.tolist()]
        first_pin, first_instance = len(self._pin_names), len(self._instances)
        self._pin_names += [pin for _, pin in numbering.pins]
        self._pin_instances.append(numbering.pin_owners + first_instance)
        self._pin_nets.append(nets[numbering.pin_nets])
        self._instances += [path + leaf.name for leaf in numbering.leaves]
        self._kinds += [leaf.kind for leaf in numbering.leaves]
        for name, (module, wired) in numbering.inner.items():
            inner = np.where(wired < 0, -1, nets[wired])
            self._expand(
                self._numberings[module.name], f"{path}{name}/", inner, (*above, numbering)
            )
        instances = range(first_instance, len(self._instances))
        self._blocks[path] = Block(numbering, path, nets, first_pin, instances)
