"""A sky130 cell as SPICE, extracted from its GDS.

The wheel's own netlists lack the diffusion areas and the wiring, which are a third of a small
gate's delay.
"""

import json
import re
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from klayout import db

PREFIX = "sky130_fd_sc_hd__"
SUPPLIES = ("VGND", "VPWR")
_LAYERS = {
    **{"nwell": (64, 20), "diff": (65, 20), "poly": (66, 20), "licon": (66, 44)},
    **{"li1": (67, 20), "mcon": (67, 44), "met1": (68, 20)},
}
_LABELS = {"li1": (67, 5), "met1": (68, 5)}
# fF per µm² and per µm of edge, for a wire with neighbours about three spaces away, from
# sky130_fd_pr/models/parameters/typical.spice: poly and li1 over the field, met1 over li1.
_WIRING = {"poly": (0.106, 0.052), "li1": (0.037, 0.047), "met1": (0.114, 0.076)}
_JUNCTION = (1.34, 0.037)  # the same for a diode: cjs and cjsws of the nfet
_DIFFUSION = {"n": (182, 120), "p": (600, 197)}  # ohms of a contact and a square, from models/r+c
_CONTACT_TO_GATE = 0.055
_LI1_OHMS = 12.2


class Transistor(NamedTuple):
    """Lengths are in µm, and areas in µm²."""

    kind: str
    drain: str
    gate: str
    source: str
    sizes: dict[str, float]


@dataclass(frozen=True)
class CellCircuit:
    """`wiring` is each net's capacitance in fF, and `output_ohms` lie between drains and pin."""

    name: str
    area: float
    inputs: list[str]
    outputs: list[str]
    transistors: list[Transistor]
    wiring: dict[str, float]
    output_ohms: float


def wheel_folder() -> Path:
    package = find_spec("sky130")
    if not (package and package.submodule_search_locations):
        raise SystemExit("the sky130 wheel is not installed: pip install '.[sky130]'")
    return Path(package.submodule_search_locations[0], "src")


def extract_cell(name: str) -> CellCircuit:
    folder = wheel_folder() / "sky130_fd_sc_hd" / "cells" / re.sub(r"_\d+$", "", name)
    layout = db.Layout()
    layout.read(str(folder / f"{PREFIX}{name}.gds"))
    cell = layout.cell(PREFIX + name)
    cell.flatten(True)
    extractor = db.LayoutToNetlist(db.RecursiveShapeIterator(layout, cell, []))
    layers = _connect(extractor, layout)
    extractor.extract_netlist()
    circuit = extractor.netlist().circuit_by_name(cell.name)
    transistors = [_transistor(d, extractor, layers, layout.dbu) for d in circuit.each_device()]
    rates = _WIRING if transistors else _WIRING | {"n": _JUNCTION}
    wiring: dict[str, float] = {}
    for net in circuit.each_net():
        for layer, (per_area, per_edge) in rates.items():
            shapes = extractor.shapes_of_net(net, layers[layer], True).merged()
            over_gates = layers["gates"] if layer == "poly" else db.Region()
            area = (shapes - over_gates).area() * layout.dbu**2
            edge = (shapes.edges() - over_gates).length() * layout.dbu
            wiring[_name(net)] = wiring.get(_name(net), 0) + area * per_area + edge * per_edge
    ports = json.loads((folder / "definition.json").read_text())["ports"]
    inputs, outputs = (
        sorted(port[1] for port in ports if (port[0], port[2]) == ("signal", direction))
        for direction in ("input", "output")
    )
    size = re.search(r"SIZE\s+(\S+)\s+BY\s+(\S+)", (folder / f"{cell.name}.lef").read_text())
    assert size
    area = round(float(size[1]) * float(size[2]), 4)
    output = circuit.net_by_name(outputs[0]) if transistors else None
    ohms = _output_ohms(output, extractor, layers) if output else 0
    return CellCircuit(cell.name, area, inputs, outputs, transistors, wiring, ohms)


def _output_ohms(net: Any, extractor: Any, layers: dict[str, Any]) -> float:
    """The squares of li1 on the mean way from a contact to the middle of the pin."""
    wire, contacts = (
        extractor.shapes_of_net(net, layers[name], True).merged() for name in ("li1", "licon")
    )
    middle, width = wire.bbox().center(), 2 * wire.area() / wire.perimeter()
    ways = [contact.bbox().center() - middle for contact in contacts.each()]
    return _LI1_OHMS * sum(abs(way.x) + abs(way.y) for way in ways) / len(ways) / width


def _connect(extractor: Any, layout: Any) -> dict[str, Any]:
    layers = {
        name: extractor.make_polygon_layer(layout.layer(*number), name)
        for name, number in _LAYERS.items()
    }
    gates = layers["diff"] & layers["poly"]
    for kind, diff in (
        ("p", layers["diff"] & layers["nwell"]),
        ("n", layers["diff"] - layers["nwell"]),
    ):
        layers[kind] = diff - layers["poly"]
        terminals = {"SD": layers[kind], "G": diff & gates, "P": layers["poly"]}
        extractor.extract_devices(db.DeviceExtractorMOS3Transistor(kind), terminals)
    stack = [("p", "licon"), ("n", "licon"), ("poly", "licon"), ("licon", "li1")]
    for lower, upper in [*stack, ("li1", "mcon"), ("mcon", "met1")]:
        extractor.connect(layers[lower])
        extractor.connect(layers[upper])
        extractor.connect(layers[lower], layers[upper])
    for name, number in _LABELS.items():
        extractor.connect(layers[name], extractor.make_text_layer(layout.layer(*number)))
    return layers | {"gates": gates}


def _name(net: Any) -> str:
    return net.name or f"n{net.cluster_id}"


def _transistor(device: Any, extractor: Any, layers: dict[str, Any], unit: float) -> Transistor:
    """Gates run upright. SA and SB are the distances to the ends of the diffusion, for stress."""
    kind = device.device_class().name
    drain, gate, source = (device.net_for_terminal(terminal) for terminal in "DGS")
    sizes = {size: device.parameter(size) for size in ("L", "W", "AS", "AD", "PS", "PD")}
    centre = device.trans.disp.to_itype(unit)
    channel = layers["gates"].interacting(db.Region(db.Box(-1, -1, 1, 1).moved(centre)))
    box, island = channel.bbox(), layers["diff"].interacting(channel).bbox()
    sizes |= {"SA": (box.left - island.left) * unit, "SB": (island.right - box.right) * unit}
    # The models' sheet resistance is 1, so that a number of squares is one of ohms.
    for name, net in (("NRD", drain), ("NRS", source)):
        diffusion = extractor.shapes_of_net(net, layers[kind], True).interacting(channel)
        contacts = layers["licon"].interacting(diffusion).count()
        per_contact, per_square = _DIFFUSION[kind]
        ohms = per_contact / max(contacts, 1) + per_square * _CONTACT_TO_GATE / sizes["W"]
        sizes[name] = ohms if contacts else 0
    rounded = {name: round(size, 4) for name, size in sizes.items()}
    return Transistor(kind, _name(drain), _name(gate), _name(source), rounded)
