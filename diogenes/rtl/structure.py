"""The fabric as a hierarchy of modules: slices and control in a switch, switches in a line."""

from collections.abc import Iterator, Sequence
from typing import Literal

from diogenes.fabric.model import Fabric
from diogenes.fabric.switch import Terminal
from diogenes.rtl.modules import ZERO, Bit, Instance, Module, word_bits
from diogenes.rtl.netlist import GATE_INPUTS, Logic, switch_netlist

CONTROL_PINS = ("cfg_clk", "cfg_rst_n", "cfg_en")
_HOST_WORDS: tuple[tuple[Literal["in", "out"], str], ...] = (("in", "host_tx"), ("out", "host_rx"))


def gate_modules(fabric: Fabric) -> list[Module]:
    """The fabric in generic gates, inner modules first. The last two are switch and line."""
    gates = switch_netlist(fabric)
    control = _gate_module(f"{fabric.name}_control", gates.control)
    slices = [
        _gate_module(f"{fabric.name}_slice{lane or ''}", logic)
        for lane, logic in enumerate(gates.slices)
    ]
    return [control, *slices, _switch_module(fabric, control, slices), line_of_switches(fabric)]


def _gate_module(name: str, block: Logic) -> Module:
    instances = []
    for gate in block.gates:
        inputs = zip(GATE_INPUTS[gate.kind], gate.inputs, strict=True)
        pins = {pin: word_bits(net) for pin, net in inputs}
        kind = gate.kind
        if kind == "zero":
            kind, pins = "buf", {"A": [ZERO]}
        pins["Q" if kind == "dff" else "Y"] = word_bits(gate.output)
        instances.append(Instance(f"g_{gate.output}", kind, pins))
    return Module(name, dict.fromkeys(block.inputs, 1), dict.fromkeys(block.outputs, 1), instances)


def switch_ports(fabric: Fabric) -> tuple[dict[str, int], dict[str, int]]:
    """The inputs and the outputs of `<name>_switch`, with their widths."""
    inputs, outputs = dict.fromkeys((*CONTROL_PINS, "cfg_in"), 1), {"cfg_out": 1, "active": 1}
    for bus in fabric.buses:
        inputs[bus.enters] = outputs[bus.leaves] = bus.width
    inputs["tx"] = outputs["rx"] = fabric.ports * fabric.link_width
    return inputs, outputs


def line_ports(fabric: Fabric) -> tuple[dict[str, int], dict[str, int]]:
    """The inputs and the outputs of `<name>_fabric`, with their widths."""
    words, host = fabric.sites * fabric.ports, len(fabric.host_ports)
    inputs = dict.fromkeys((*CONTROL_PINS, "cfg_in"), 1) | {"tx": words * fabric.link_width}
    outputs = {"cfg_out": 1, "rx": words * fabric.link_width, "active": fabric.sites}
    if host:
        inputs["host_tx"] = outputs["host_rx"] = host * fabric.link_width
    return inputs, outputs


def west_end(fabric: Fabric) -> dict[Bit, Bit]:
    """The bit of `host_tx` or `host_rx` on each bit of the first switch that meets the host."""
    bits = {}
    for word, port in enumerate(fabric.host_ports):
        for direction, host in _HOST_WORDS:
            vector, low, _ = fabric.word(Terminal("west", port.page, port.slot), direction)
            for bit in range(port.bits[direction == "out"]):
                bits[vector, low + bit] = host, word * fabric.link_width + bit
    return bits


def idle_host_bits(fabric: Fabric) -> list[Bit]:
    """The bits of `host_rx` that no link drives, which are 0."""
    return [
        bit
        for word, port in enumerate(fabric.host_ports)
        for bit in word_bits("host_rx", fabric.link_width, word)[port.bits.westward :]
    ]


def unread_host_bits(fabric: Fabric) -> list[Bit]:
    """The bits of `host_tx` that no link carries."""
    return [
        bit
        for word, port in enumerate(fabric.host_ports)
        for bit in word_bits("host_tx", fabric.link_width, word)[port.bits.eastward :]
    ]


def _switch_module(fabric: Fabric, control: Module, slices: Sequence[Module]) -> Module:
    """The control block, and for each bit the slice of its lane."""
    selects = {f"sel{number}" for number in fabric.switch.selects.values()}
    control_pins = {net: word_bits(net) for net in (*control.inputs, *control.outputs)}
    instances = [Instance("control", control.name, control_pins)]
    for lane, one_bit in zip(fabric.switch.lanes, slices, strict=False):
        words = {end.input: fabric.word(end, "in") for end in lane.inputs}
        words |= {mux.target.output: fabric.word(mux.target, "out") for mux in lane.multiplexers}
        for bit in lane.bits:
            pins = {net: word_bits(net) for net in one_bit.inputs if net in selects}
            pins |= {pin: [(word.vector, word.low + bit)] for pin, word in words.items()}
            instances.append(Instance(f"slice{bit}", one_bit.name, pins))
    return Module(f"{fabric.name}_switch", *switch_ports(fabric), instances)


def line_of_switches(fabric: Fabric) -> Module:
    """`<name>_fabric`, as instances of `<name>_switch`."""
    sites = [
        Instance(f"site{site}", f"{fabric.name}_switch", dict(_site_pins(fabric, site)))
        for site in range(fabric.sites)
    ]
    return Module(f"{fabric.name}_fabric", *line_ports(fabric), sites, idle_host_bits(fabric))


def _site_pins(fabric: Fabric, site: int) -> Iterator[tuple[str, list[Bit]]]:
    """The wires between sites are named after the gap they cross: gap i is west of site i."""
    width, last = fabric.link_width, site == fabric.sites - 1
    yield from ((pin, word_bits(pin)) for pin in CONTROL_PINS)
    yield "cfg_in", word_bits(f"scan{site}" if site else "cfg_in")
    yield "cfg_out", word_bits("cfg_out" if last else f"scan{site + 1}")
    yield from ((pin, word_bits(pin, fabric.ports * width, site)) for pin in ("tx", "rx"))
    yield "active", [("active", site)]
    for bus in fabric.buses:
        west, east = (
            word_bits(f"{bus.way}{bus.page}_{gap}", bus.width) for gap in (site, site + 1)
        )
        if site == 0:
            eastward, host = bus.way == "eastward", west_end(fabric)
            port, idle = (bus.enters, [ZERO] * bus.width) if eastward else (bus.leaves, west)
            west = [host.get((port, bit), net) for bit, net in enumerate(idle)]
        if bus.way == "eastward":
            yield from ((bus.enters, west), (bus.leaves, east))
        else:
            yield from ((bus.enters, [ZERO] * bus.width if last else east), (bus.leaves, west))
