"""The circuit of a fabric without PEs, and its self-repair controller."""

from dataclasses import replace

from diogenes.circuit.edit import extended, rewired
from diogenes.circuit.model import Circuit, Net, Part, driving, reading
from diogenes.common.resources import Templates
from diogenes.fabric.model import Fabric
from diogenes.rtl.names import comment

LINE, CONTROLLER = "fabric_i", "repair_i"


def bare_circuit(fabric: Fabric) -> Circuit:
    """The fabric alone: each of its ports is a port of the array."""
    word, host = fabric.ports * fabric.link_width, len(fabric.host_ports) * fabric.link_width
    nets = [
        Net("cfg_clk", port="input", use="clock"),
        Net("cfg_rst_n", port="input", use="reset"),
        Net("cfg_en", port="input"),
        Net("cfg_in", port="input"),
        Net("cfg_out", port="output"),
        Net("host_tx", host, port="input", comment="from the host"),
        Net("host_rx", host, port="output", comment="to the host"),
        Net("tx", word, "site", "input", comment="from the PEs"),
        Net("rx", word, "site", "output", comment="to the PEs"),
        Net("active", 1, "site", "output", comment="the site holds a vertex"),
    ]
    nets = [net for net in nets if net.width]
    pins = {net.name: reading(net) if net.port == "input" else driving(net) for net in nets}
    line = Part(LINE, f"{fabric.name}_fabric", pins, {})
    return Circuit(fabric, {net.name: net for net in nets}, line)


def graph_select(fabric: Fabric) -> Net:
    """The port that says which of several graphs is loaded."""
    return Net("graph_select", (len(fabric.programs) - 1).bit_length(), port="input")


def with_self_repair(circuit: Circuit, templates: Templates) -> Circuit:
    """Add the controller, and the gates that hand it the scan chain while it shifts."""
    fabric, line = circuit.fabric, circuit.line.pins
    shift, data, enable, serial = (Net(f"repair_{net}") for net in ("shift", "data", "en", "in"))
    inputs = {
        "graph": graph_select(fabric),
        "fault": Net("fault", 1, "site", "input", comment="1 for each site whose PE failed"),
        "start": Net("repair_start", port="input"),
    }
    inputs = {pin: net for pin, net in inputs.items() if net.width}
    outputs = {name: Net(name, port="output") for name in ("ready", "unrepairable")}
    outputs |= {"shift": shift, "data": data}
    pins = {"clk": line["cfg_clk"], "rst_n": line["cfg_rst_n"], "cancel": line["cfg_en"]}
    pins |= {pin: reading(net) for pin, net in inputs.items()}
    pins |= {pin: driving(net) for pin, net in outputs.items()}
    controller = replace(generated_part(fabric, "repair", templates), pins=pins)

    pins = {"pin_en": line["cfg_en"], "pin_in": line["cfg_in"]}
    pins |= {"shift": reading(shift), "data": reading(data)}
    pins |= {"chain_en": driving(enable), "chain_in": driving(serial)}
    handover = replace(generated_part(fabric, "handover", templates), pins=pins)

    nets = (*inputs.values(), *outputs.values(), enable, serial)
    circuit = extended(circuit, nets, head=(controller, handover))
    return rewired(circuit, LINE, {"cfg_en": enable.bits, "cfg_in": serial.bits})


def generated_part(fabric: Fabric, kind: str, templates: Templates, **values: object) -> Part:
    """`<kind>_i`, without pins yet, of the module `<name>_<kind>` from rtl/<kind>.v.j2."""
    module, bits = f"{fabric.name}_{kind}", graph_select(fabric).width
    text = templates.render(
        f"rtl/{kind}.v.j2", fabric=fabric, comment=comment, graph_bits=bits, **values
    )
    return Part(f"{kind}_i", module, {}, {f"{module}.v": text})
