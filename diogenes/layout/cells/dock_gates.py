"""The gates of a dock: the site's parts, a repeater for each feed, and a driver for each chain."""

from collections.abc import Mapping

from diogenes.circuit.model import NetBit
from diogenes.circuit.synthesis import Synthesised
from diogenes.layout.cells.comb import add_repeater
from diogenes.layout.cells.gates import FANOUT, Gates
from diogenes.layout.cells.library import Library
from diogenes.layout.cells.parts import add_part
from diogenes.layout.hookup import CONSTANTS, Hookup
from diogenes.rtl.modules import Bit


def dock_gates(
    name: str,
    hookup: Hookup,
    pe_bits: Mapping[str, NetBit],
    logic: Mapping[str, Synthesised],
    library: Library,
    lengths: tuple[int, int, int],
    is_last: bool,
) -> Gates:
    """`lengths` are the wires that a feed, a chain and an outlet must drive."""
    gates = Gates(name, library.cells)
    entering = [feed.port("in") for feed in hookup.feeds.values()]
    idle = {bit for bit in hookup.chains if is_last and hookup.net(bit).reach == "westward"}
    entering += [chain.port("in") for bit, chain in hookup.chains.items() if bit not in idle]
    sent: dict[NetBit, Bit] = {}

    def read(bit: NetBit) -> Bit:
        return (
            hookup.in_dock(bit)
            if bit.net and bit not in idle
            else gates.constant(bit.number * (not bit.net))
        )

    def driven(bit: NetBit) -> Bit:
        return sent.setdefault(bit, gates.wire()) if bit in hookup.chains else hookup.in_dock(bit)

    for feed in hookup.feeds.values():
        add_repeater(gates, feed, feed.port("in"), "on", lengths[0])
        gates.drive(feed.port("in"), 2 * FANOUT if feed.is_clock else FANOUT, feed.port("tap"))
    copies: dict[Bit, Bit] = {}
    for part in hookup.circuit.site:
        copies |= add_part(gates, part, logic[part.module], read, driven)
    for bit, chain in hookup.chains.items():
        source = copies.pop(sent[bit], sent[bit]) if bit in sent else gates.constant(0)
        gates.drive(source, gates.load(lengths[1]), chain.port("on"))
        gates.outputs[chain.port("on")[0]] = 1
    for target, source in copies.items():
        gates.add("buf", source, output=target)

    edge = [*hookup.risers.values(), *pe_bits.values()]
    ports = dict.fromkeys([*map(hookup.in_dock, edge), *map(hookup.tie_port, hookup.tied)])
    ports |= dict.fromkeys(CONSTANTS if hookup.tied else ())
    driven_nets = {*ports, *(gate.output for gate in gates.gates)}
    for bit, outlet in hookup.outer.items():
        ports[outlet], inner = None, hookup.in_dock(bit)
        if hookup.net(bit).port == "input":
            gates.drive(outlet, FANOUT if inner in ports else 1, inner)
        else:
            source = inner if inner in driven_nets else gates.constant(0)
            gates.drive(source, gates.load(lengths[2]), outlet)
    for value, net in enumerate(CONSTANTS):
        if net in ports:
            gates.drive(gates.constant(value), 2 * FANOUT + len(hookup.tied), net)
    made = {gate.output for gate in gates.gates}
    for net in (*entering, *ports):
        (gates.outputs if net in made else gates.inputs)[net[0]] = 1
    gates.buffer_fanout()
    return gates
