"""The layout's netlists against the RTL.

Each switch module is proved equal to the RTL's switch once. Then the switches and the PEs are cut
out of both sides, and all that is left between their pins and the ports is proved equal.
"""

from collections.abc import Mapping
from dataclasses import replace

from diogenes.common.errors import CheckError
from diogenes.layout_checks.extraction import label_of
from diogenes.layout_checks.folder import LayoutFolder
from diogenes.layout_checks.logic.equivalence import first_difference
from diogenes.layout_checks.logic.flatten import FlatLogic, Flattened, Leaf, Opaque, TruthGate
from diogenes.layout_checks.logic.graph import FALSE, TRUE, AndGraph
from diogenes.layout_checks.logic.models import YOSYS_CELLS
from diogenes.layout_checks.logic.reference import Reference
from diogenes.layout_checks.netlist import Definition, Netlist, Use, modules_under

_CONSTANTS = {"$zero": TruthGate((), {"Y": 0}), "$one": TruthGate((), {"Y": 1})}
_SWITCH = "$switch"


def prove_cells(folder: LayoutFolder) -> str:
    reference = Reference(folder, with_switch=True)
    leaves: dict[str, Leaf] = {**YOSYS_CELLS, **_CONSTANTS, **folder.behaviours}
    leaves |= {_SWITCH: reference.switch}
    proved: list[tuple[Netlist, Definition]] = []
    for macro, written in folder.gates.items():
        netlist = dict(written)
        for name in _switches(netlist, reference.switch):
            inside = {inner: written[inner] for inner in modules_under(name, written)}
            if not (cut := next((cut for same, cut in proved if same == inside), None)):
                cut = _proved_switch(reference, written, leaves, name)
                proved.append((inside, cut))
            netlist[name] = cut
        _prove(reference, netlist, leaves | _pe_leaves(folder, netlist, reference), macro)
    covered = f"{' and '.join(f'{macro}.v' for macro in folder.macros)}: proved equal to the RTL"
    if folder.pe.module and reference.pinless:
        return f"{covered}; the PE's macro has no pin for {', '.join(reference.pinless)}"
    return covered


def prove_floorplan(folder: LayoutFolder) -> None:
    """A block that stands for the switch passes each input X on as X_out, and has ties to 0."""
    reference, netlist = Reference(folder), dict(folder.extracted)
    if folder.line not in netlist:
        raise CheckError(f"the cell {folder.line} is missing")
    for name in _switches(netlist, reference.switch):
        ports = netlist[name].ports
        if len(set(ports.values())) < len(ports):
            raise CheckError(f"two pins of {name} are shorted")
        drivers = {p: Use("$zero", {"Y": p}) for p in ports if p.startswith("zero_")}
        for port in ports.keys() - reference.switch.outputs:
            if (source := port.removesuffix("_out")) != port:
                drivers[port] = Use("$_BUF_", {"A": source, "Y": port})
        netlist[name] = _cut_switch(netlist[name], drivers)
    _prove(
        reference, netlist, {**YOSYS_CELLS, **_CONSTANTS, _SWITCH: reference.switch}, folder.line
    )


def prove_pe_links(folder: LayoutFolder) -> None:
    """For an array without a netlist: the wires that the RTL has between a PE and the fabric."""
    if not folder.options.pe_macro:
        return
    reference, graph = Reference(folder), AndGraph()
    wanted = dict(reference.logic(graph, folder.array, cut=folder.line).sinks)
    leaves = {folder.line: reference.line} | _pe_leaves(folder, folder.extracted, reference)
    netlist = {name: _by_labels(module) for name, module in folder.extracted.items()}
    drawn = dict(Flattened(graph, netlist, leaves, folder.array).logic((), ()).sinks)
    sources = {graph.variable(name): name for name in reference.link_sources()}
    for sink, literal in wanted.items():
        is_link = literal in sources and ("of PE" in sink) != ("of PE" in sources[literal])
        if is_link and drawn.get(sink) != literal:
            raise CheckError(f"{sink} is not joined to {sources[literal]}, as it is in the RTL")


def _by_labels(module: Definition) -> Definition:
    """With one piece of each pin."""
    uses = {
        name: use._replace(pins={label_of(pin): net for pin, net in use.pins.items()} | use.pins)
        for name, use in module.instances.items()
    }
    return replace(module, instances=uses)


def _pe_leaves(folder: LayoutFolder, netlist: Netlist, reference: Reference) -> dict[str, Leaf]:
    kinds = {use.kind for module in netlist.values() for use in module.instances.values()}
    leaves = (kind for kind in kinds if kind not in netlist or not netlist[kind].instances)
    return dict.fromkeys(filter(folder.is_pe, leaves), reference.pe)


def _switches(netlist: Netlist, switch: Opaque) -> list[str]:
    """The innermost modules that have all the ports of the RTL's switch."""
    ports = switch.inputs | switch.outputs
    alike = {name for name, module in netlist.items() if ports <= module.ports.keys()}
    return sorted(name for name in alike if alike.isdisjoint(modules_under(name, netlist)[1:]))


def _cut_switch(module: Definition, drivers: Mapping[str, Use]) -> Definition:
    ports = {port: port for port in module.ports}
    return Definition(dict(ports), {"switch": Use(_SWITCH, dict(ports)), **drivers})


def _proved_switch(
    reference: Reference, netlist: Netlist, leaves: Mapping[str, Leaf], name: str
) -> Definition:
    """The module with the switch cut out. Any further output must copy an input, or be fixed."""
    graph, module = AndGraph(), netlist[name]
    logic = Flattened(graph, netlist, leaves, name).logic(module.inputs, module.outputs)
    _compare(graph, reference.logic(graph, reference.switch_module), logic, name)
    simple = {FALSE: ("$zero", {}), TRUE: ("$one", dict[str, str]())}
    for port in module.inputs:
        literal = graph.variable(port)
        simple |= {literal: ("$_BUF_", {"A": port}), literal ^ 1: ("$_NOT_", {"A": port})}
    drivers = {}
    for port, literal in logic.sinks:
        if port not in reference.switch.outputs:
            if literal not in simple:
                raise CheckError(f"{name} has an output {port} that the RTL has not")
            drivers[port] = Use(simple[literal][0], {**simple[literal][1], "Y": port})
    return _cut_switch(module, drivers)


def _prove(reference: Reference, netlist: Netlist, leaves: Mapping[str, Leaf], top: str) -> None:
    graph, module, wanted = AndGraph(), netlist[top], reference.netlist[top]
    if lacking := sorted(wanted.ports.keys() - module.ports.keys()):
        raise CheckError(f"{top} lacks the pin {lacking[0]}")
    if module.inputs and (turned := (module.inputs & wanted.ports.keys()) ^ wanted.inputs):
        raise CheckError(f"the port {min(turned)} of {top} has the wrong direction")
    for port in module.ports:
        if port != label_of(port) and label_of(port) in wanted.ports:
            raise CheckError(f"in {top}, {label_of(port)} is open between two of its labels")
    logic = Flattened(graph, netlist, leaves, top).logic(wanted.inputs, wanted.outputs)
    _compare(graph, reference.logic(graph, top, cut=reference.switch_module), logic, top)


def _compare(graph: AndGraph, rtl: FlatLogic, layout: FlatLogic, name: str) -> None:
    if layout.floating:
        raise CheckError(f"in {name}, nothing drives {layout.floating[0]}")
    wanted, found = dict(rtl.sinks), dict(layout.sinks)
    if len(found) < len(layout.sinks):
        twice = next(sink for sink, _ in layout.sinks if found.pop(sink, None) is None)
        raise CheckError(f"{name} has {twice} twice")
    if lacking := [sink for sink in wanted if sink not in found]:
        raise CheckError(f"in {name}, {lacking[0]} is not connected")
    pairs = {sink: (literal, found[sink]) for sink, literal in wanted.items()}
    if sink := first_difference(graph, rtl.registers + layout.registers, pairs):
        raise CheckError(f"in {name}, {sink} is not as in the RTL")
