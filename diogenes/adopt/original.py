"""The user's design as it is: its top, its PE, and the nets between them."""

import re
from dataclasses import dataclass
from typing import Any

from diogenes.adopt.alike import check_alike
from diogenes.adopt.elaborate import FlatTop, elaborate, flat_top
from diogenes.adopt.hierarchy import Instance, guess_pe, instances_of
from diogenes.adopt.netlist import Bit, Netlist, cell_bits
from diogenes.adopt.options import AdoptOptions
from diogenes.common.errors import CheckError, InputError
from diogenes.pe.module import PEModule
from diogenes.pe.reader import pe_module
from diogenes.pe.sources import Sources, read_sources


@dataclass(frozen=True)
class Original:
    """`first_pe` is one of the PEs, which are all alike, and `pe` is that as the array holds it."""

    top: FlatTop
    first_pe: Instance
    pe: PEModule
    netlist: Netlist

    @property
    def top_name(self) -> str:
        return str(self.top.instance.definition.name)

    @property
    def pe_name(self) -> str:
        return str(self.first_pe.definition.name)


def read_original(options: AdoptOptions, name: str) -> Original:
    sources = read_sources(options.files, options.defines, options.include)
    instance = sources.elaborate(options.top or _outermost(sources), options.parameters)
    pes = instances_of(options.pe or guess_pe(instance), instance)
    check_alike(sources, instance, pes)
    top = flat_top(sources, instance, options.parameters)
    pe = pe_module(sources, pes[0], name)
    _check_module_names(pe, name)
    try:
        netlist = elaborate(top, pes[0])
    except CheckError as error:
        raise InputError(
            f"the logic around the PEs cannot be adopted: {error}",
            "give each net one driver, and hide what is only for simulation behind a define",
            *sources.place(instance.definition.location),
        ) from None
    original = Original(top, pes[0], pe, netlist)
    _check_two_state(original)
    return original


def _outermost(sources: Sources) -> str:
    """The module that no other instantiates. A test bench, which has no ports, does not count."""
    from pyslang.syntax import SyntaxKind

    inner: dict[str, list[Any]] = {}
    for name, node in sources.declarations:
        if name in sources.modules and re.search(r"\w", str(node.header.ports or "")):
            found = inner[name] = []
            node.visit(lookup_table={SyntaxKind.HierarchyInstantiation: found.append})
    used = {name: {node.type.valueText for node in found} - {name} for name, found in inner.items()}
    tops = [name for name in used if used[name] and not any(name in u for u in used.values())]
    if len(tops) != 1:
        cause = f"{' and '.join(tops)} could each be" if tops else "no module can be"
        raise InputError(f"{cause} the top", "set adopt.top", sources.given[0])
    return tops[0]


def _check_module_names(pe: PEModule, name: str) -> None:
    for content in pe.files.values():
        text = content if isinstance(content, str) else content.decode(errors="replace")
        for clash in re.findall(rf"(?m)^\s*module\s+({name}_(?:top|glue))\b", text):
            raise InputError(f"{clash} is also a generated module", "change `name`")


def _check_two_state(original: Original) -> None:
    """Switches and side signals carry 0 and 1 one way. Only supplies may be `inout`."""
    netlist, pads = original.netlist, set[Bit](original.netlist.port_bits("inout"))
    for cell in netlist.cells.values():
        touched = [bit for bits in cell["connections"].values() for bit in bits if bit in pads]
        if cell["type"] == "$tribuf" or "z" in cell_bits(cell, "input") or touched:
            net = netlist.name_of([*touched, *cell_bits(cell, "output")][0])
            raise InputError(
                f"{net} is tri-state or bidirectional",
                f"split it into an input, an output and an enable, and drive the pad outside "
                f"{original.top_name}",
            )
    first = next(iter(netlist.boxes.values()))
    for instance, pins in netlist.boxes.items():
        for pin in original.pe.pins.values():
            bits = pins[pin.name]
            if pin.direction == "inout" and not (pin.is_supply and bits == first[pin.name]):
                raise InputError(
                    f"the inout {pin.path} of {instance}, on {netlist.name_of(bits[0])}, "
                    "is not a supply that all PEs share",
                    "split it into an input and an output, so that a dead PE can be cut off",
                    pin.file,
                    pin.line,
                )
            if pin.direction != "inout" and (shared := pads.intersection(bits)):
                raise InputError(
                    f"{pin.path} of {instance} is on {netlist.name_of(shared.pop())}, an inout",
                    f"make that port of {original.top_name} an input or an output",
                )
