"""The PE's link ports, and the widths and shared wires that they give a graph."""

import logging
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from diogenes.common.arrays import Ints, ints
from diogenes.common.errors import InputError
from diogenes.graphs.graph import Graph, Ports
from diogenes.graphs.ports import site_port_names
from diogenes.pe.plan import Bits, PEPlan, PortPins

_log = logging.getLogger(__name__)


def shape_graphs(
    plan: PEPlan, graphs: Mapping[str, Graph], link_width: int, share_wires: bool
) -> dict[str, Graph]:
    """Give each link the bits that the PE has for it, each way.

    With `share_wires`, links that carry the same output leave one port, so one wire can serve.
    """
    named = list(dict.fromkeys(name for g in graphs.values() for name in site_port_names(g)))
    degree = max(
        np.delete(g.degrees, [] if g.host is None else g.host).max(initial=1)
        for g in graphs.values()
    )
    ports = link_ports(plan, named or [str(port) for port in range(degree)], link_width)
    for note in plan.notes:
        _log.warning("%s", note)
    if len(named) > 1 and any(plan.packed) and not plan.options.order:
        _log.warning("pe.tx and pe.rx hold %s, from word 0; pe.order sets this", ", ".join(named))
    if not named:
        return {name: _evenly_wide(graph, ports, link_width) for name, graph in graphs.items()}
    sized = {name: _with_port_widths(graph, ports, link_width) for name, graph in graphs.items()}
    shared = shared_ports(ports) if share_wires else {}
    return {name: _sharing(graph, shared) for name, graph in sized.items()}


def link_ports(plan: PEPlan, used: Sequence[str], link_width: int) -> dict[str, PortPins]:
    """The PE's ports by name. It must have the `used` ones, and may have more."""
    ports, key = dict(plan.ports), "pe.ports"
    if any(plan.packed):
        names, key = plan.options.order or used, "pe.order"
        if len(set(names)) < len(names):
            raise InputError("pe.order has a port twice", "list each once")
        tx, rx = (_words(plan, bits, len(names), link_width) for bits in plan.packed)
        ports = {name: PortPins(*pair) for name, *pair in zip(names, tx, rx, strict=False)}
    for name in used:
        if name not in ports and name not in shared_ports(ports).values():
            raise InputError(
                f"{key} does not map the port {name!r}",
                f"map each of {', '.join(used)}; names other than numbers need "
                "`array: {named_ports: true}`",
            )
    return ports


def shared_ports(ports: Mapping[str, PortPins]) -> dict[str, str]:
    """For the ports that send the same bits as another, the name of their common port."""
    alike = defaultdict(list)
    for name, pins in ports.items():
        alike[pins.tx].append(name)
    groups = (names for bits, names in alike.items() if bits and len(names) > 1)
    return {name: "+".join(names) for names in groups for name in names}


def _words(plan: PEPlan, bits: Bits, count: int, link_width: int) -> list[Bits]:
    """An unpacked array has a word at each index; otherwise word 0 is the lowest bits."""
    if not bits:
        return [()] * count
    pin = plan.module.pins[bits[0].pin]
    parts = [part.bits for _, part in sorted(pin.shape.parts.items(), key=lambda p: p[0])]
    is_array = bits == pin.bits and len(parts) >= count and isinstance(min(pin.shape.parts), int)
    if is_array and pin.shape.unpacked and len(parts) == count:
        return [bits[part.start : part.stop] for part in parts]
    width = link_width
    if len(bits) != count * width:
        if is_array and len(parts[0]) > 1:
            ordered = parts if pin.shape.unpacked else sorted(parts, key=lambda part: part.start)
            return [bits[part.start : part.stop] for part in ordered]
        width = len(bits) // count if plan.options.order else width
    if len(bits) != count * width:
        cause = f"{pin.path!r} has {len(bits)} bits, but the config needs {count} words of {width}"
        fix = "make array.link_width and pe.parameters agree, or list all its ports in pe.order"
        raise InputError(cause, fix, *pin.place)
    return [bits[low : low + width] for low in range(0, len(bits), width)]


def _evenly_wide(graph: Graph, ports: Mapping[str, PortPins], link_width: int) -> Graph:
    """Any anonymous port may meet any other."""
    widths = {len(bits) for pins in ports.values() for bits in pins if bits} or {link_width}
    if len(widths) > 1:
        cause = f"the PE's ports have {min(widths)} and {max(widths)} bits, but any two may meet"
        raise InputError(cause, "make them equal, or name them and set array.named_ports")
    if graph.bits is None and widths == {link_width}:
        return graph
    return _with_bits(graph, np.full((graph.m, 2), widths.pop()))


def _with_port_widths(graph: Graph, ports: Mapping[str, PortPins], link_width: int) -> Graph:
    """A direction that one end does not drive, or the other does not read, has no wires."""
    if not graph.ports:
        return graph
    none = PortPins((), ())
    table = ints([list(map(len, ports.get(name, none))) for name in (*graph.ports.names, "")])
    sends, receives = table[graph.ports.ends, 0], table[graph.ports.ends, 1][:, ::-1]
    at_host = graph.edges == graph.host
    sends = np.where(at_host, receives, sends)
    receives = np.where(at_host[:, ::-1], sends, receives)
    for edge, end in np.argwhere((sends != receives) & (sends > 0) & (receives > 0))[:1].tolist():
        here, there = (graph.ports.names[graph.ports.ends[edge, side]] for side in (end, 1 - end))
        raise InputError(
            f"the port {here!r} sends {sends[edge, end]} bits to the port {there!r}, "
            f"which receives {receives[edge, end]}",
            "in pe.ports, make each tx as wide as the rx that it meets; slices such as d[3:0] do",
        )
    bits = np.minimum(sends, receives)
    for edge in np.flatnonzero(~bits.any(axis=1))[:1].tolist():
        here, there = (graph.names[vertex] for vertex in graph.edges[edge])
        _log.warning("pe.ports sends nothing along the link from %r to %r", here, there)
    bits[~bits.any(axis=1)] = link_width
    return _with_bits(graph, bits)


def _with_bits(graph: Graph, bits: Ints) -> Graph:
    if graph.bits is not None:
        differ = (graph.bits >= 0) & (graph.bits != bits) & (bits > 0)
        for edge, end in np.argwhere(differ)[:1].tolist():
            here, there = (graph.names[graph.edges[edge, side]] for side in (end, 1 - end))
            raise InputError(
                f"the graph gives {graph.bits[edge, end]} bits to the link from {here!r} to "
                f"{there!r}, but the PE has {bits[edge, end]}",
                "make them agree, or give the graph no widths",
            )
    return replace(graph, bits=bits)


def _sharing(graph: Graph, shared: Mapping[str, str]) -> Graph:
    """A two-way link between shared ports becomes two one-way links. The host's stay whole."""
    if not (shared and graph.ports and graph.bits is not None):
        return graph
    names = tuple(dict.fromkeys((*graph.ports.names, *shared.values())))
    common = ints([names.index(shared.get(name, name)) for name in graph.ports.names] + [-1])
    own, sends = graph.ports.ends, graph.bits > 0
    moves = ((common[own] != own) == sends) | ~sends
    moves = moves.all(axis=1) & (graph.edges != graph.host).all(axis=1)
    split = np.flatnonzero(moves & sends.all(axis=1))
    edges, ends, bits = (np.concatenate((a, a[split])) for a in (graph.edges, own, graph.bits))
    bits[split, 1] = bits[graph.m :, 0] = 0
    moved = np.concatenate((moves, moves[split]))[:, None] & (bits > 0)
    ports = Ports(names, np.where(moved, common[ends], ends))
    if len(split):
        return Graph(graph.names, edges, ports, graph.host, bits=bits)
    return replace(graph, ports=ports)
