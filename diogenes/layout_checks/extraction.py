"""The netlist that the GDS draws, cell by cell, as KLayout extracts it.

An instance carries its name in the netlist, so nothing is matched by guessing. A port is a label;
a second piece with that label is `label#n`, and a piece that is reached without a label is `#n`.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from diogenes.common.errors import CheckError
from diogenes.layout.canvas import NAME_PROPERTY
from diogenes.layout.technology import Technology
from diogenes.layout_checks.geometry import db, layers_of, named_instances, stack_of
from diogenes.layout_checks.netlist import Definition, Net, Netlist, Use

_Names = dict[tuple[str, str], str]  # by master and transformation


def label_of(port: str) -> str:
    return port.partition("#")[0]


class Extraction(NamedTuple):
    """KLayout's `extractor` and its `drawn` layers last only as long as their `layout`."""

    netlist: Netlist
    layout: Any
    extractor: Any
    drawn: dict[str, Any]

    def own_shapes(self, cell: str) -> Iterator[tuple[Net, str, Any]]:
        """What each net of a cell has on each layer, without the cells inside it."""
        circuit = self.extractor.netlist().circuit_by_name(cell)
        for net in circuit.each_net() if circuit else ():
            for name, layer in self.drawn.items():
                if not (shapes := self.extractor.shapes_of_net(net, layer, False)).is_empty():
                    yield net.cluster_id, name, shapes.merged()


def extract(top: Any, technology: Technology, macro_prefix: str) -> Extraction:
    """The PE's macro, and any cell without named instances, stand as their ports."""
    layout = top.layout().dup()
    composed = dict(_composed(layout.cell(top.name), macro_prefix))
    extractor, drawn = _joined_metals(layout.cell(top.name), technology)
    circuits = {circuit.name: circuit for circuit in extractor.netlist().each_circuit()}
    used = {top.name, *(master for names in composed.values() for master, _ in names)}
    netlist: Netlist = {name: Definition({}) for name in used}
    pins: dict[str, list[tuple[int, str]]] = {}
    for name in used & circuits.keys():
        netlist[name].ports, pins[name] = _ports(circuits[name])
    for name in composed.keys() & circuits.keys():
        for sub in circuits[name].each_subcircuit():
            kind, at = sub.circuit_ref().name, sub.trans.disp
            instance = composed[name].get((kind, str(sub.trans)), "")
            where = f"at ({at.x:.3f}, {at.y:.3f})"
            if not instance or instance in netlist[name].instances:
                raise CheckError(f"in {name}, the {kind} {where} has no name of its own")
            outside = ((port, sub.net_for_pin(pin)) for pin, port in pins[kind])
            nets = {port: net.cluster_id if net else f"{instance} {port}" for port, net in outside}
            netlist[name].instances[instance] = Use(kind, nets, where)
    return Extraction(netlist, layout, extractor, drawn)


def _joined_metals(top: Any, technology: Technology) -> tuple[Any, dict[str, Any]]:
    """The extractor after its work, and its layers by name."""
    extractor = db.LayoutToNetlist(db.RecursiveShapeIterator(top.layout(), top, []))
    extractor.include_floating_subcircuits = True
    drawn = {
        item.name: extractor.make_polygon_layer(top.layout().layer(*item.drawing), item.name)
        for item in layers_of(technology)
    }
    for shapes in drawn.values():
        extractor.connect(shapes)
    for below, above in pairwise(drawn.values()):
        extractor.connect(below, above)
    for metal in stack_of(technology)[0]:
        labels = extractor.make_text_layer(top.layout().layer(*metal.label), f"{metal.name} labels")
        extractor.connect(drawn[metal.name], labels)
    extractor.extract_netlist()
    return extractor, drawn


def _composed(top: Any, macro_prefix: str) -> Iterator[tuple[str, _Names]]:
    """Each cell that has named instances. Its other instances are flattened into it."""
    pending, seen = [top], {top.name}
    for cell in pending:
        if cell.name.startswith(macro_prefix) or not any(named_instances(cell)):
            continue
        names: _Names = {}
        for name, instance in named_instances(cell):
            master = instance.cell
            if (key := (master.name, str(instance.dcplx_trans))) in names:
                raise CheckError(f"{cell.name} has {name} on top of {names[key]}")
            names[key] = name
            if master.name not in seen:
                seen.add(master.name)
                pending.append(master)
        for instance in [one for one in cell.each_inst() if not one.property(NAME_PROPERTY)]:
            instance.flatten()
        yield cell.name, names


def _ports(circuit: Any) -> tuple[dict[str, Net], list[tuple[int, str]]]:
    """The net of each port, and the ports of each of KLayout's pins."""
    ports: dict[str, Net] = {}
    pins = []
    for net in circuit.each_net():
        own = [pin.pin_id() for pin in net.each_pin()]
        labels: Iterable[str] = net.name.split(",") if net.name else [""] * bool(own)
        for label in labels:
            port = label if label and label not in ports else f"{label}#{net.cluster_id}"
            ports[port] = net.cluster_id
            pins += [(pin, port) for pin in own]
    return ports, pins
