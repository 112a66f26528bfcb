"""A sky130 cell as SPICE, extracted from its GDS.

The wheel's own netlists lack the diffusion areas, the stress and the wiring, which are a third of a
small gate's delay.
"""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean, harmonic_mean
from typing import Any, NamedTuple

from klayout import db

from diogenes.liberty.table import Floats
from scripts.characterise.mesh import Mesh, boxes
from scripts.characterise.wheel import wheel_folder
from scripts.characterise.wiring import CONDUCTORS, CONTACTS, Wiring, extract_wiring

PREFIX = "sky130_fd_sc_hd__"
SUPPLIES = ("VGND", "VPWR")
_LAYERS = {
    **{"nwell": (64, 20), "diff": (65, 20), "poly": (66, 20), "licon": (66, 44)},
    **{"li1": (67, 20), "mcon": (67, 44), "met1": (68, 20)},
}
_LABELS = {"li1": (67, 5), "met1": (68, 5)}
_HALF_CONTACT = 85  # database units


class Transistor(NamedTuple):
    """Parallel fingers as one, with their mean sizes in µm and µm². `ports` are D, G and S."""

    kind: str
    ports: tuple[str, ...]
    sizes: dict[str, float]
    fingers: int


@dataclass(frozen=True)
class CellCircuit:
    name: str
    area: float
    inputs: list[str]
    outputs: list[str]
    transistors: list[Transistor]
    wiring: Wiring
    diode: tuple[float, float]
    """The area and perimeter of the diffusion, if there is no transistor."""

    @property
    def before_output(self) -> str:
        """The gate of a transistor that drives the output."""
        joined = {port for ends in self.wiring.ohms if self.outputs[0] in ends for port in ends}
        return next(fet.ports[1] for fet in self.transistors if joined & {*fet.ports})


class _Finger(NamedTuple):
    kind: str
    nets: tuple[Any, ...]
    sizes: dict[str, float]
    channel: Any


def extract_cell(name: str) -> CellCircuit:
    folder = wheel_folder() / "sky130_fd_sc_hd" / "cells" / re.sub(r"_\d+$", "", name)
    layout = db.Layout()
    layout.read(str(folder / f"{PREFIX}{name}.gds"))
    cell = layout.cell(PREFIX + name)
    cell.flatten(True)
    extractor = db.LayoutToNetlist(db.RecursiveShapeIterator(layout, cell, []))
    layers = _connect(extractor, layout)
    extractor.extract_netlist()
    declared = json.loads((folder / "definition.json").read_text())["ports"]
    inputs, outputs = (
        sorted(port[1] for port in declared if (port[0], port[2]) == ("signal", direction))
        for direction in ("input", "output")
    )
    mesh = Mesh(layers, CONDUCTORS, layout.dbu)
    ports = {}
    for layer, pins in (("li1", inputs + outputs), ("met1", SUPPLIES)):
        labels = db.Texts(cell.begin_shapes_rec(layout.layer(*_LABELS[layer])))
        for pin in pins:
            ports[pin] = mesh.on_nodes(layer, labels.with_text(pin, False).extents(_HALF_CONTACT))
    devices = extractor.netlist().circuit_by_name(cell.name).each_device()
    transistors = []
    for alike in _in_parallel([_finger(device, layers, layout.dbu) for device in devices]):
        found = _terminals(alike, extractor, layers, mesh)
        terminals = {f"{terminal}{len(transistors)}": port for terminal, port in found}
        transistors.append(Transistor(alike[0].kind, tuple(terminals), _mean(alike), len(alike)))
        ports |= terminals
    size = re.search(r"SIZE\s+(\S+)\s+BY\s+(\S+)", (folder / f"{cell.name}.lef").read_text())
    assert size
    area = round(float(size[1]) * float(size[2]), 4)
    diode = (layers["n"].area() * layout.dbu**2, layers["n"].perimeter() * layout.dbu)
    wiring = extract_wiring(mesh, ports)
    return CellCircuit(cell.name, area, inputs, outputs, transistors, wiring, diode)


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
    for stack in CONTACTS:
        for layer in stack:
            extractor.connect(layers[layer])
            extractor.connect(layers[layer], layers[stack[1]])
    return layers | {"gates": gates}


def _finger(device: Any, layers: dict[str, Any], unit: float) -> _Finger:
    """Gates run upright. SA and SB are the distances to the ends of the diffusion, for stress."""
    ends = sorted("DS", key=lambda end: device.net_for_terminal(end).cluster_id)
    nets = tuple(device.net_for_terminal(terminal) for terminal in (ends[0], "G", ends[1]))
    sizes = {size: round(device.parameter(size), 4) for size in "LW"}
    for name, end in zip("DS", ends, strict=True):
        sizes |= {size + name: device.parameter(size + end) for size in "AP"}
    centre = device.trans.disp.to_itype(unit)
    channel = layers["gates"].interacting(db.Region(db.Box(-1, -1, 1, 1).moved(centre)))
    box = channel.bbox()
    across = db.Region(box.enlarged(layers["diff"].bbox().width(), 0)) & layers["diff"]
    strips = [strip for strip in boxes(across) if strip.overlaps(box)]
    widths = [strip.height() for strip in strips]
    for size, distances in (
        ("SA", [(box.left - strip.left) * unit for strip in strips]),
        ("SB", [(strip.right - box.right) * unit for strip in strips]),
    ):
        sizes[size] = _for_stress(distances, sizes["L"], widths)
    return _Finger(device.device_class().name, nets, sizes, channel)


def _for_stress(distances: list[float], length: float, widths: list[int] | None = None) -> float:
    """Their mean effect, which goes with the inverse of the distance from the gate's middle."""
    return harmonic_mean([distance + length / 2 for distance in distances], widths) - length / 2


def _in_parallel(fingers: Sequence[_Finger]) -> list[list[_Finger]]:
    alike = defaultdict(list)
    for finger in fingers:
        nets = (net.cluster_id for net in finger.nets)
        alike[finger.kind, *nets, finger.sizes["L"], finger.sizes["W"]].append(finger)
    return [alike[key] for key in sorted(alike)]


def _mean(fingers: Sequence[_Finger]) -> dict[str, float]:
    sizes = {size: [finger.sizes[size] for finger in fingers] for size in fingers[0].sizes}
    mean = {size: fmean(values) for size, values in sizes.items()}
    return mean | {size: _for_stress(sizes[size], mean["L"]) for size in ("SA", "SB")}


def _terminals(
    fingers: Sequence[_Finger], extractor: Any, layers: dict[str, Any], mesh: Mesh
) -> Iterator[tuple[str, Floats]]:
    """A gate's port is its channels, and those of drain and source are the tiles beside them."""
    kind, nets, *_ = fingers[0]
    channels = sum((finger.channel for finger in fingers), db.Region())
    for terminal, net in zip(("drain", "gate", "source"), nets, strict=True):
        layer = "poly" if terminal == "gate" else kind
        shapes = extractor.shapes_of_net(net, layers[layer], True)
        yield terminal, mesh.on_nodes(layer, shapes & channels.sized(1, 0, 2))
