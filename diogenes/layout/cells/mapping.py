"""The switch in library cells, mapped for speed.

A multiplexer is a sum of products with one select high: AND-OR-inverts, then a NAND or an inverter
that is sized for the wire. A low select shuts out anything on its input, X included.
"""

from typing import NamedTuple

from diogenes.fabric.model import Fabric
from diogenes.fabric.switch import Multiplexer, Terminal
from diogenes.layout.cells.decoder import add_control
from diogenes.layout.cells.gates import Gates, rung
from diogenes.layout.cells.library import Library
from diogenes.rtl.modules import Bit
from diogenes.rtl.structure import switch_ports

_QUICK_LOAD = 8  # what a gate of the least size drives sooner than a buffer would


class Loads(NamedTuple):
    """The wire, in nanometres, that each output drives: to the next driver, or to the PE."""

    link: int
    port: int


class _Term(NamedTuple):
    source: Bit
    select: Bit


def map_switch(fabric: Fabric, library: Library, loads: Loads) -> Gates:
    selects = {
        (f"sel{number}", 0): frozenset(codes) for codes, number in fabric.switch.selects.items()
    }
    every_code, keeps = frozenset(range(1 << fabric.control_bits)), dict[frozenset[int], Bit]()
    line = Gates(f"{fabric.name}_switch", library.cells)
    line.inputs, line.outputs = switch_ports(fabric)
    readers = sum(len(mux.choices) + 1 for mux in fabric.switch.multiplexers)
    link_load = line.load(loads.link) + readers / len(fabric.switch.multiplexers)
    bit_of: dict[str, int] = {}
    # The bits of one multiplexer share their selects' buffers, so these wires run across the line.
    for lane in fabric.switch.lanes:
        for mux in lane.multiplexers:
            idle = every_code.difference(*(choice.codes for choice in mux.choices))
            keep = keeps.setdefault(idle, (f"keep{len(keeps)}", 0))
            load = line.load(loads.port) if mux.target.side == "port" else link_load
            for bit in lane.bits:
                _add_multiplexer(line, fabric, mux, bit, keep, load)
                bit_of |= {gate.name: bit for gate in line.gates[len(bit_of) :]}
    read = line.readers()
    selects |= {net: codes for codes, net in keeps.items()}
    selects = {net: codes for net, codes in selects.items() if net in read}

    def with_control(merge: bool) -> Gates:
        gates = line.copy()
        last = add_control(gates, fabric.control_bits, selects, merge)
        gates.drive(last, gates.load(loads.link), ("cfg_out", 0), fast=True)
        return gates

    gates = min(map(with_control, (True, False)), key=lambda gates: sites_of(gates, library))
    gates.buffer_fanout()
    # Placement starts from this order: the control at the bottom, and then each bit at its tracks.
    gates.gates.sort(key=lambda gate: bit_of.get(gate.name, -1))
    return gates


def sites_of(gates: Gates, library: Library) -> int:
    return sum(library.width(gate.cell) for gate in gates.gates)


def _add_multiplexer(
    gates: Gates, fabric: Fabric, mux: Multiplexer, bit: int, keep: Bit, load: float
) -> None:
    def source(terminal: Terminal) -> Bit:
        word = fabric.word(terminal, "in")
        return word.vector, word.low + bit

    word = fabric.word(mux.target, "out")
    output = word.vector, word.low + bit
    terms = [_Term(source(mux.default), keep)] if mux.default else []
    # Links pass through many switches and end in one, so the ports have the longest way.
    for choice in sorted(mux.choices, key=lambda c: not c.source or c.source.side == "port"):
        if choice.source:
            select = f"sel{fabric.switch.selects[choice.codes]}", 0
            terms.append(_Term(source(choice.source), select))
    if not terms:
        gates.add("zero", output=output)
    elif not mux.choices:
        gates.drive(terms[0].source, load, output, fast=True)
    else:
        is_whole = bool(mux.default) and all(choice.source for choice in mux.choices)
        _add_sum(gates, terms, is_whole, output, load)


def _add_sum(gates: Gates, terms: list[_Term], is_whole: bool, output: Bit, load: float) -> None:
    """The terms are `whole` if one of their selects is always high."""
    if "aoi22" not in gates.cells.gates:
        total = gates.add("and2", *terms[-1])
        for source, select in reversed(terms[:-1]):
            total = gates.add("mux2", total, source, select)
        gates.drive(total, load, output, fast=True)
        return
    if len(terms) == 1 and load <= _QUICK_LOAD:
        gates.add("and2", *terms[0], output=output)
        return
    # An AOI is small but weak. It will do before the smallest inverter, or among many terms.
    is_heavy = load > min(gates.cells.fast.get("not") or [load])
    single = 2 if len(terms) == 2 and is_heavy else len(terms) % 2
    lows = [gates.add("nand2", *term) for term in terms[:single]]
    # A link shifts at more sites than it passes by, so a shift has the AOI's quicker inputs.
    pairs = zip(terms[single::2], terms[single + 1 :: 2], strict=True)
    if is_whole and len(terms) == 2 and "oai22" in gates.cells.gates:
        # The dual gate is smaller and quicker. In it, each select shuts the other input out.
        lows += [gates.add("oai22", b.source, a.select, a.source, b.select) for a, b in pairs]
    else:
        lows += [gates.add("aoi22", *other, *one) for one, other in pairs]
    ladder = gates.cells.fast.get("not" if len(lows) == 1 else "nand2") if len(lows) <= 2 else None
    if ladder and load <= max(ladder):
        gates.put(rung(ladder, load), *lows, output=output)
    elif load <= _QUICK_LOAD:
        gates.nand(lows, output)
    else:
        gates.drive(gates.nand(lows), load, output, fast=True)
