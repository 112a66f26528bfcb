"""The layout's netlist in SPICE, with one-bit ports and the supplies."""

import re
from collections.abc import Iterator, Mapping, Sequence

from diogenes.layout.model import Layout
from diogenes.rtl.modules import Instance, Module

_WORDS_PER_LINE = 8


def subcircuits(layout: Layout, modules: Sequence[Module], leaves: str) -> str:
    """Those of these modules. `leaves` is the library's text, which gives its cells' pin orders."""
    cells, supplies = layout.technology.cells, layout.technology.supplies
    supply_of = {
        pin: pins[0] for pins in ((cells.power, cells.ground) if cells else ()) for pin in pins
    }
    headers = re.findall(r"(?im)^\.subckt\s+(\S+)(.*)", leaves.replace("\n+", " "))
    pin_orders = {name: pins.split() for name, pins in headers}
    cards = []
    if layout.pe and layout.array.module in modules:
        cards += [[".subckt", layout.pe.kind, *_pe_pins(layout), *layout.pe.supplies], [".ends"]]
    for module in modules:
        cards.append([".subckt", module.name, *module.port_bits, *supplies])
        for instance in module.instances:
            nets = _nets(layout, module, instance, pin_orders, supply_of)
            cards.append([f"X{instance.name}", *nets, instance.kind])
        cards.append([".ends"])
    return "".join(map(_continued, cards))


def _pe_pins(layout: Layout) -> list[str]:
    names = [name for names in layout.pe.names.values() for name in names] if layout.pe else []
    return list(map(layout.macro.abstract.pin_name, names)) if layout.macro else names


def _nets(
    layout: Layout,
    module: Module,
    instance: Instance,
    pin_orders: Mapping[str, list[str]],
    supply_of: Mapping[str, str],
) -> Iterator[str]:
    if instance.kind in pin_orders:
        for pin in pin_orders[instance.kind]:
            bits = instance.pins.get(pin)
            yield module.bit_name(bits[0]) if bits else supply_of.get(pin, f"{instance.name}_{pin}")
        return
    yield from (module.bit_name(bit) for bits in instance.pins.values() for bit in bits)
    is_pe = layout.pe and instance.kind == layout.pe.kind
    yield from layout.pe.supplies.values() if layout.pe and is_pe else layout.technology.supplies


def _continued(words: list[str]) -> str:
    starts = range(0, len(words), _WORDS_PER_LINE)
    return "\n+ ".join(" ".join(words[start : start + _WORDS_PER_LINE]) for start in starts) + "\n"
