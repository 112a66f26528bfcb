"""The PE's ports as the folder's RTL declares them, with the name of each bit."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from diogenes.common.errors import CheckError
from diogenes.fabric.model import Fabric
from diogenes.layout_checks.logic.models import elaborated
from diogenes.layout_checks.netlist import BitNames, Net


@dataclass(frozen=True)
class PEPorts:
    """Without a `module` in the RTL, a macro's ports are the site's `tx`, `rx` and `active`."""

    module: str | None
    inputs: BitNames
    outputs: BitNames

    @property
    def bits(self) -> BitNames:
        return {**self.inputs, **self.outputs}

    @cached_property
    def _spellings(self) -> dict[str, str]:
        return {port: names[0] for port, names in self.bits.items() if len(names) == 1}

    def respelt(self, pins: Mapping[str, Net]) -> dict[str, Net]:
        """A macro may give a port of one bit an index, or none."""
        spelt = {}
        for pin, net in pins.items():
            label, mark, piece = pin.partition("#")
            spelt[self._spellings.get(label.partition("[")[0], label) + mark + piece] = net
        return spelt


def is_generated(file: Path, fabric: Fabric) -> bool:
    """The PE's own files lie in folders below rtl/, and its shell is SystemVerilog."""
    return file.match(f"rtl/{fabric.name}_*.v")


def read_pe_ports(files: Sequence[Path], fabric: Fabric) -> PEPorts:
    if all(is_generated(file, fabric) for file in files):
        word = range(fabric.ports * fabric.link_width)
        rx, tx = (_bit_names(port, word) for port in ("rx", "tx"))
        return PEPorts(None, {"rx": rx, "active": ["active"]}, {"tx": tx})
    with elaborated(files, [f"{fabric.name}_array"]) as tops:
        for instance in (inner for top in tops for inner in _instances(top.body)):
            if instance.name == "pe_i":
                ports = instance.body.portList
                return PEPorts(instance.definition.name, _ports(ports, "In"), _ports(ports, "Out"))
    raise CheckError(f"rtl/{fabric.name}_array.v has no PE named pe_i")


def _instances(scope: Any) -> Iterator[Any]:
    for member in scope:
        if member.kind.name == "Instance":
            yield member
        elif member.kind.name in ("GenerateBlock", "GenerateBlockArray"):
            yield from _instances(member)


def _ports(ports: Sequence[Any], direction: str) -> BitNames:
    return {
        port.name: _bit_names(port.name, _indices(port.type))
        for port in ports
        if getattr(getattr(port, "direction", None), "name", "") == direction
    }


def _indices(kind: Any) -> range:
    """From the rightmost bit. Tools number the bits of anything but a plain vector from 0."""
    kind = kind.canonicalType
    if kind.isPackedArray and kind.fixedRange.width == kind.bitWidth:
        left, right = kind.fixedRange.left, kind.fixedRange.right
        return range(right, left + 1) if right <= left else range(right, left - 1, -1)
    return range(kind.bitWidth)


def _bit_names(port: str, indices: range) -> list[str]:
    return [f"{port}[{index}]" for index in indices] if len(indices) > 1 else [port]
