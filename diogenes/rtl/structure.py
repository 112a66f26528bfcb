"""The fabric as a hierarchy of modules: slices and control in a switch, switches in a line."""

from collections.abc import Iterable, Iterator, Sequence

from diogenes.fabric.model import Bus, Fabric
from diogenes.rtl.modules import ZERO, Bit, Instance, Module, word_bits
from diogenes.rtl.netlist import GATE_INPUTS, Logic, switch_netlist

CONTROL_PINS = ("cfg_clk", "cfg_rst_n", "cfg_en")


def gate_modules(fabric: Fabric) -> list[Module]:
    """The fabric in generic gates, inner modules first. The last two are switch and line."""
    gates = switch_netlist(fabric)
    control = _gate_module(f"{fabric.name}_control", gates.control)
    slices = [
        _gate_module(f"{fabric.name}_slice{lane or ''}", logic)
        for lane, logic in enumerate(gates.slices)
    ]
    return [control, *slices, switch_module(fabric, control, slices), line_of_switches(fabric)]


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


def switch_module(fabric: Fabric, control: Module, slices: Sequence[Module]) -> Module:
    """`<name>_switch`: the control block, and for each bit the slice of its lane."""
    selects = {f"sel{number}" for number in fabric.switch.selects.values()}
    inputs = dict(control.inputs)
    outputs = {port: width for port, width in control.outputs.items() if port not in selects}
    for bus in fabric.buses:
        inputs[bus.enters] = outputs[bus.leaves] = bus.width
    inputs["tx"] = outputs["rx"] = fabric.ports * fabric.link_width
    control_pins = {net: word_bits(net) for net in (*control.inputs, *control.outputs)}
    instances = [Instance("control", control.name, control_pins)]
    for lane, one_bit in zip(fabric.switch.lanes, slices, strict=False):
        words = {end.input: fabric.word(end, "in") for end in lane.inputs}
        words |= {mux.target.output: fabric.word(mux.target, "out") for mux in lane.multiplexers}
        for bit in lane.bits:
            pins = {net: word_bits(net) for net in one_bit.inputs if net in selects}
            pins |= {pin: [(word.vector, word.low + bit)] for pin, word in words.items()}
            instances.append(Instance(f"slice{bit}", one_bit.name, pins))
    return Module(f"{fabric.name}_switch", inputs, outputs, instances)


def line_of_switches(fabric: Fabric, only: Iterable[int] | None = None) -> Module:
    """`<name>_fabric`, as instances of `<name>_switch`: at all sites, or `only` at these."""
    words, host = fabric.sites * fabric.ports, len(fabric.host_ports)
    inputs = dict.fromkeys((*CONTROL_PINS, "cfg_in"), 1) | {"tx": words * fabric.link_width}
    outputs = {"cfg_out": 1, "rx": words * fabric.link_width, "active": fabric.sites}
    if host:
        inputs["host_tx"] = outputs["host_rx"] = host * fabric.link_width
    sites = [
        Instance(f"site{site}", f"{fabric.name}_switch", dict(_site_pins(fabric, site)))
        for site in only or range(fabric.sites)
    ]
    idle = [
        bit
        for word, port in enumerate(fabric.host_ports)
        for bit in word_bits("host_rx", fabric.link_width, word)[port.bits.westward :]
    ]
    return Module(f"{fabric.name}_fabric", inputs, outputs, sites, idle)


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
            west = _west_end(fabric, bus, west)
        if bus.way == "eastward":
            yield from ((bus.enters, west), (bus.leaves, east))
        else:
            yield from ((bus.enters, [ZERO] * bus.width if last else east), (bus.leaves, west))


def _west_end(fabric: Fabric, bus: Bus, loose: list[Bit]) -> list[Bit]:
    eastward = bus.way == "eastward"
    nets = [ZERO] * bus.width if eastward else loose
    for word, port in enumerate(fabric.host_ports):
        if port.page == bus.page:
            low = fabric.bundle_table[bus.page].offsets[bus.way][port.slot]
            used = getattr(port.bits, bus.way)
            host = word_bits("host_tx" if eastward else "host_rx", fabric.link_width, word)
            nets[low : low + used] = host[:used]
    return nets
