"""Structural loops through combinational PEs, and what the user's tools need to get past them.

Under any one bitstream the links are those of the graph. But a tool that ignores the codes sees
every multiplexer input at once, and so a path east through one PE and back west through another.
"""

import logging
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from diogenes.circuit.model import Circuit
from diogenes.common.outputs import Files
from diogenes.common.resources import Templates
from diogenes.fabric.model import Fabric
from diogenes.pe.binding import Binding, LinkBit, SignalBit
from diogenes.pe.module import PinBit

_log = logging.getLogger(__name__)


class _Hop(NamedTuple):
    """Links can run this way from a port that sends to one that receives."""

    sender: str
    receiver: str
    way: str


def with_waiver(circuit: Circuit, binding: Binding, templates: Templates) -> Circuit:
    """Verilator follows whole vectors, so to it any path through the PE is a loop by tx and rx."""
    shared = {name for name, signal in binding.signals.items() if signal.kind == "broadcast"}
    varying = {
        bit
        for bit, sources in binding.inputs.items()
        for source in sources
        if isinstance(source, LinkBit)
        or (isinstance(source, SignalBit) and source.signal not in shared)
    }
    if not circuit.pe or all(varying.isdisjoint(bits) for bits in binding.module.through.values()):
        return circuit
    name = circuit.fabric.name
    waiver = {f"{name}_waiver.v": templates.render("rtl/waiver.v.j2", name=name)}
    return replace(circuit, pe=replace(circuit.pe, files={**waiver, **circuit.pe.files}))


def loop_files(fabric: Fabric, binding: Binding, templates: Templates) -> Files:
    """Where there are loops: a warning, timing exceptions, and a script for yosys."""
    if not (pins := list(dict.fromkeys(bit.pin for bit in looping_inputs(fabric, binding)))):
        return {}
    name = fabric.name
    _log.warning(
        "the PE has paths without a register from %s, which close structural loops in %s_array. "
        "Verilator's warning is waived; give rtl/%s_loops.ys to yosys and rtl/%s_loops.sdc to "
        "timing tools. A register on those paths removes the loops",
        *(", ".join(pins), name, name, name),
    )
    values = {"name": name, "module": binding.module, "pins": pins, "pattern": _pattern}
    return {
        f"rtl/{name}_loops.{kind}": templates.render(f"rtl/loops.{kind}.j2", **values)
        for kind in ("sdc", "ys")
    }


def _pattern(pin: str) -> str:
    """A pattern that matches the name and means nothing to Tcl."""
    return re.sub(r"\W", "?", pin, flags=re.ASCII)


def looping_inputs(fabric: Fabric, binding: Binding) -> list[PinBit]:
    """The PE's inputs that lie on a cycle of hops and paths through PEs which runs both ways."""
    if not binding.module.through:
        return []
    import networkx as nx

    ports_of = defaultdict(set)
    for bit, sources in binding.inputs.items():
        ports_of[bit] = {source.port for source in sources if isinstance(source, LinkBit)}
    paths = {
        (bit, port, sent.port)
        for sent, output in binding.outputs.items()
        if isinstance(sent, LinkBit)
        for bit in binding.module.through.get(output, ())
        for port in ports_of[bit]
    }
    hops = _hops(fabric)
    graph = nx.DiGraph([(("rx", port), ("tx", onward)) for _, port, onward in paths])
    graph.add_edges_from((("tx", hop.sender), ("rx", hop.receiver)) for hop in hops)
    found = set()
    for part in nx.strongly_connected_components(graph):
        ways = {hop.way for hop in hops if {("tx", hop.sender), ("rx", hop.receiver)} <= part}
        if len(ways) > 1:
            found |= {bit for bit, port, onward in paths if {("rx", port), ("tx", onward)} <= part}
    found |= _looping_outside(binding, hops, ports_of)
    return [bit for pin in binding.module.pins.values() for bit in pin.bits if bit in found]


def _looping_outside(
    binding: Binding, hops: set[_Hop], ports_of: Mapping[PinBit, set[str]]
) -> set[PinBit]:
    """Side outputs run west and side inputs east, so any cycle through the glue runs both ways."""
    import networkx as nx

    graph = nx.DiGraph([(("tx", hop.sender), ("rx", hop.receiver)) for hop in hops])
    graph.add_edges_from((("rx", port), bit.pin) for bit in ports_of for port in ports_of[bit])
    for sent, output in binding.outputs.items():
        if isinstance(sent, LinkBit):
            graph.add_edge(output.pin, ("tx", sent.port))
    for output, inputs in binding.module.through.items():
        graph.add_edges_from((bit.pin, output.pin) for bit in inputs)
    returns = [(output, pin) for pin, outputs in binding.fed_back.items() for output in outputs]
    graph.add_edges_from(returns)
    cut = {pin for output, pin in returns if nx.has_path(graph, pin, output)}
    return {bit for pin in cut for bit in binding.module.pins[pin].bits}


def _hops(fabric: Fabric) -> set[_Hop]:
    """What leaves a switch in an east slot enters the next in that west slot, and the reverse."""
    import networkx as nx

    hops = set()
    for lane in fabric.switch.lanes:
        for way, enters, leaves in (("eastward", "west", "east"), ("westward", "east", "west")):
            graph = nx.DiGraph()
            for mux in lane.multiplexers:
                target = mux.target
                after = ("rx", target.number) if target.side == "port" else target[1:]
                for source in filter(None, (mux.default, *(c.source for c in mux.choices))):
                    if source.side == "port" and target.side == leaves:
                        graph.add_edge(("tx", source.number), after)
                    elif source.side == enters:
                        graph.add_edge(source[1:], after)
            hops |= {
                _Hop(fabric.port_name(start[1]), fabric.port_name(end[1]), way)
                for start in graph
                if start[0] == "tx"
                for end in nx.descendants(graph, start)
                if end[0] == "rx"
            }
    return hops
