"""The switch in library cells, mapped for speed.

A multiplexer is a sum of products with one select high: AND-OR-inverts, then a NAND or an inverter
that is sized for the wire. A low select shuts out anything on its input, X included.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from diogenes.fabric.model import Fabric
from diogenes.fabric.switch import Lane, Multiplexer, Terminal
from diogenes.layout.cells.decoder import add_control
from diogenes.layout.cells.gates import FANOUT, Gates, rung
from diogenes.layout.cells.library import Library
from diogenes.layout.shape import bundle_tracks, port_words
from diogenes.rtl.modules import Bit
from diogenes.rtl.structure import CONTROL_PINS, switch_ports

_SELECT_LOAD = 100  # a first guess
_QUICK_LOAD = 8  # what a gate of the least size drives sooner than a buffer would
_LARGEST_BLOCK, _LEAST_SLICE = 600, 64  # in multiplexers
_DIRECT_READERS, _READER_LOAD = 8, 3  # of a select in one slice; a reader's load with its wire


class Loads(NamedTuple):
    """The wire, in nanometres, that each output drives: to the next driver, or to the PE."""

    link: int
    port: int


class Slice(NamedTuple):
    """The multiplexers of some `bits`. A copy serves as many bits from each of the `starts`."""

    gates: Gates
    bits: range
    starts: range


class MappedSwitch(NamedTuple):
    """Without `slices`, the multiplexers are in the `base` with the control.

    `selects` are those that leave the base. Their drivers are yet to be sized for the slices.
    """

    base: Gates
    slices: list[Slice]
    selects: list[Bit]

    def sites(self, library: Library) -> int:
        copies = sum(sites_of(one.gates, library) * len(one.starts) for one in self.slices)
        return sites_of(self.base, library) + copies


class _Term(NamedTuple):
    source: Bit
    select: Bit


def slice_port(bit: Bit) -> Bit:
    """What a slice calls a bit of the switch's ports."""
    return f"{bit[0]}_{bit[1]}", 0


def is_sliced(fabric: Fabric) -> bool:
    return fabric.multiplexers > _LARGEST_BLOCK and fabric.link_width > 1


def map_switch(fabric: Fabric, library: Library, loads: Loads) -> MappedSwitch:
    mapper = _Mapper(fabric, library, loads)
    return mapper.in_slices() if is_sliced(fabric) else mapper.in_one_block()


def sites_of(gates: Gates, library: Library) -> int:
    return sum(library.width(gate.cell) for gate in gates.gates)


class _Mapper:
    def __init__(self, fabric: Fabric, library: Library, loads: Loads) -> None:
        self._fabric, self._library, self._loads = fabric, library, loads
        self._codes: dict[Bit, frozenset[int]] = {
            (f"sel{number}", 0): frozenset(codes) for codes, number in fabric.switch.selects.items()
        }
        self._keeps: dict[frozenset[int], Bit] = {}
        multiplexers = fabric.switch.multiplexers
        self._readers = sum(len(mux.choices) + 1 for mux in multiplexers) / len(multiplexers)

    def in_one_block(self) -> MappedSwitch:
        line, bit_of = self._gates("switch"), dict[str, int]()
        line.inputs, line.outputs = switch_ports(self._fabric)
        for lane in self._fabric.switch.lanes:
            bit_of |= self._add_bits(line, lane, lane.bits, lambda bit: bit)
        read = line.readers()
        gates = self._with_control(line, {net: net for net in self._codes if net in read})
        # Placement starts from this order: the control at the bottom, and each bit at its tracks.
        gates.gates.sort(key=lambda gate: bit_of.get(gate.name, -1))
        return MappedSwitch(gates, [], [])

    def in_slices(self) -> MappedSwitch:
        slices = [
            Slice(self._slice(lane, bits), bits, starts)
            for lane in self._fabric.switch.lanes
            for bits, starts in _groups(lane)
        ]
        read = {net for one in slices for net in one.gates.readers()}
        selects = [net for net in self._codes if net in read]
        for one in slices:
            one.gates.inputs |= {name: 1 for name, _ in selects}
        base = self._gates("control")
        base.inputs = dict.fromkeys((*CONTROL_PINS, "cfg_in"), 1)
        base.outputs = dict.fromkeys(("cfg_out", "active", *(name for name, _ in selects)), 1)
        decoded = {net: base.wire() for net in selects}
        for net in selects:
            base.drive(decoded[net], _SELECT_LOAD, net)
        return MappedSwitch(self._with_control(base, decoded), slices, selects)

    def _gates(self, name: str) -> Gates:
        return Gates(f"{self._fabric.name}_{name}", self._library.cells)

    def _with_control(self, gates: Gates, decoded: dict[Bit, Bit]) -> Gates:
        """`decoded` has the net on which each select is wanted."""
        selects = {net: self._codes[select] for select, net in decoded.items()}

        def merged(merge: bool) -> Gates:
            whole = gates.copy()
            active, last = add_control(whole, self._fabric.control_bits, selects, merge)
            whole.drive(active, whole.load(self._loads.port) + FANOUT, ("active", 0))
            whole.drive(last, whole.load(self._loads.link), ("cfg_out", 0), fast=True)
            return whole

        best = min(map(merged, (True, False)), key=lambda whole: sites_of(whole, self._library))
        best.buffer_fanout()
        return best

    def _slice(self, lane: Lane, bits: range) -> Gates:
        gates = self._gates(f"slice{bits.start}")
        for track in bundle_tracks(self._fabric, bits):
            gates.inputs[slice_port(track.enters)[0]] = 1
            gates.outputs[slice_port(track.leaves)[0]] = 1
        for way, low in port_words(self._fabric):
            ports = gates.inputs if way == "tx" else gates.outputs
            ports |= {slice_port((way, low + bit))[0]: 1 for bit in bits}
        bit_of = self._add_bits(gates, lane, bits, slice_port)
        for net, readers in gates.readers().items():
            if net in self._codes and len(readers) > _DIRECT_READERS:
                branch = gates.drive(net, _READER_LOAD * len(readers), gates.wire(f"{net[0]}_b"))
                for reader in readers:
                    gates.reconnect(*reader, branch)
        gates.buffer_fanout()
        gates.gates.sort(key=lambda gate: bit_of.get(gate.name, -1))
        return gates

    def _add_bits(
        self, gates: Gates, lane: Lane, bits: range, named: Callable[[Bit], Bit]
    ) -> dict[str, int]:
        """Returns the bit that each new gate serves."""
        bit_of: dict[str, int] = {}
        # The bits of one multiplexer share their selects' buffers, so these run across the line.
        for mux in lane.multiplexers:
            for bit in bits:
                first = len(gates.gates)
                self._add_multiplexer(gates, mux, bit, named)
                bit_of |= {gate.name: bit for gate in gates.gates[first:]}
        return bit_of

    def _keep(self, mux: Multiplexer) -> Bit:
        """The select of its default."""
        every_code = frozenset(range(1 << self._fabric.control_bits))
        idle = every_code.difference(*(choice.codes for choice in mux.choices))
        keep = self._keeps.setdefault(idle, (f"keep{len(self._keeps)}", 0))
        self._codes[keep] = idle
        return keep

    def _add_multiplexer(
        self, gates: Gates, mux: Multiplexer, bit: int, named: Callable[[Bit], Bit]
    ) -> None:
        fabric, loads = self._fabric, self._loads

        def source(terminal: Terminal) -> Bit:
            word = fabric.word(terminal, "in")
            return named((word.vector, word.low + bit))

        word, keep = fabric.word(mux.target, "out"), self._keep(mux)
        output = named((word.vector, word.low + bit))
        is_port = mux.target.side == "port"
        load = gates.load(loads.port) if is_port else gates.load(loads.link) + self._readers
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


def _groups(lane: Lane) -> Iterator[tuple[range, range]]:
    """The bits and starts of the lane's slices. Small bits share one, to save rows."""
    start, stop = lane.bits.start, lane.bits.stop
    least = min(-(-_LEAST_SLICE // max(lane.area, len(lane.multiplexers))), len(lane.bits))
    size = next((n for n in range(least, 2 * least) if len(lane.bits) % n == 0), least)
    rest = stop - len(lane.bits) % size
    yield range(start, start + size), range(start, rest, size)
    if rest < stop:
        yield range(rest, stop), range(rest, rest + 1)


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
