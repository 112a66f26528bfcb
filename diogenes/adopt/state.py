"""The registers and memories of the original and of the drop-in, taken to hold the same values.

That stays true if they start alike and their inputs agree, which is what the claims say. They are
paired by name; a wrong or missing pair can only make the proof fail.
"""

from collections.abc import Iterator
from itertools import zip_longest

from diogenes.adopt.glue import state_names
from diogenes.adopt.memories import BitWrite, Memory, memories_of
from diogenes.adopt.miter import Claim, Miter, defined
from diogenes.adopt.netlist import Bit, Cell, Netlist, is_register, settled
from diogenes.common.errors import CheckError


class PairedState:
    def __init__(self, miter: Miter) -> None:
        self._miter, original = miter, miter.original
        nets = {_below_glue(name): bits for name, bits in miter.drop_in.nets.items()}
        self._partner = {
            our: their
            for name, bits in state_names(original).items()
            for our, their in zip(bits, nets.get(name, ()), strict=False)
            if isinstance(our, int)
        }
        self._registers = list(self._pair_registers())
        self._memories = list(self._pair_memories())

    def claims(self) -> Iterator[Claim]:
        for our, ours, theirs in self._registers:
            yield from self._register_claims(our, ours, theirs)
        for name, one, other, reads in self._memories:
            for read, partner in reads:
                addresses = (read["connections"]["ADDR"], partner["connections"]["ADDR"])
                for pair in self._address_pairs(*addresses):
                    yield Claim(name, "a read address of the memory", *pair)
            for writes, partners in zip(one.writes, other.writes, strict=True):
                for write, counterpart in zip(writes, partners, strict=True):
                    for pair in self._write_pairs(write, counterpart):
                        yield Claim(name, "a write port of the memory", *pair)

    def _pair_registers(self) -> Iterator[tuple[Bit, "_Register", "_Register"]]:
        original, drop_in = self._miter.original, self._miter.drop_in
        ours, theirs = _registers(original), _registers(drop_in)
        for our, their in self._partner.items():
            if our in ours and (other := theirs.pop(their, None)):
                if ours[our].behaviour != other.behaviour:
                    cause = "has another edge, reset or initial value"
                    raise CheckError(f"the register {original.name_of(our)} {cause}")
                self._miter.share([their], [our])
                yield our, ours[our], other

    def _register_claims(self, our: Bit, ours: "_Register", theirs: "_Register") -> Iterator[Claim]:
        wanted = {pin: defined(bit) for pin, bit in ours.inputs.items()}
        found = {pin: self._miter.net(bit) for pin, bit in theirs.inputs.items()}
        if "EN" in wanted:  # the data matters only while it is enabled
            gate = "AND" if ours.behaviour["EN_POLARITY"] else "OR"
            for pins in (wanted, found):
                pins["D"] = self._miter.gate(gate, pins["D"], pins["EN"])
        for pin in wanted:
            yield Claim(our, f"the pin {pin} of the register", wanted[pin], found[pin])

    def _pair_memories(self) -> Iterator[tuple[str, Memory, Memory, list[tuple[Cell, Cell]]]]:
        original, drop_in = self._miter.original, self._miter.drop_in
        found = memories_of(drop_in, drop_in.cells.values())
        theirs = {_below_glue(name): memory for name, memory in found.items()}
        for name, one in memories_of(original, map(settled, original.cells.values())).items():
            if not (other := theirs.get(name)):
                continue
            if _behaviour(one) != _behaviour(other):
                raise CheckError(f"the memory {name} has another size, content or write port")
            by_data = {tuple(read["connections"]["DATA"]): read for read in other.reads}
            reads = []
            for read in one.reads:
                data = read["connections"]["DATA"]
                if partner := by_data.pop(tuple(map(self._partner.get, data)), None):
                    self._miter.share(partner["connections"]["DATA"], data)
                    reads.append((read, partner))
            yield name, one, other, reads

    def _address_pairs(self, ours: list[Bit], theirs: list[Bit]) -> list[tuple[Bit, Bit]]:
        return list(zip_longest(ours, map(self._miter.net, theirs), fillvalue="0"))

    def _write_pairs(self, ours: BitWrite, theirs: BitWrite) -> Iterator[tuple[Bit, Bit]]:
        net, gate = self._miter.net, self._miter.gate
        enables = ours.enable, net(theirs.enable)
        yield from (enables, (ours.clock, net(theirs.clock)))
        given = [(ours.data, net(theirs.data)), *self._address_pairs(ours.address, theirs.address)]
        for our, their in given:
            if our != their:
                yield gate("AND", our, enables[0]), gate("AND", their, enables[1])


class _Register:
    """One bit. Its `behaviour` is its type, its polarities, and its reset and initial values."""

    def __init__(self, cell: Cell, bit: int, initial: str | None) -> None:
        pins = cell["connections"].items()
        self.inputs = {pin: bits[bit if len(bits) > 1 else 0] for pin, bits in pins if pin != "Q"}
        self.behaviour = {"type": cell["type"], "initial": initial} | {
            name: value[::-1][bit] if name.endswith("_VALUE") else int(value, 2)
            for name, value in cell["parameters"].items()
            if name != "WIDTH"
        }


def _registers(netlist: Netlist) -> dict[Bit, _Register]:
    return {
        net: _Register(cell, bit, netlist.initial.get(net))
        for cell in filter(is_register, netlist.cells.values())
        for bit, net in enumerate(cell["connections"]["Q"])
    }


def _behaviour(memory: Memory) -> tuple[object, ...]:
    return memory.shape, memory.initial, [[write.edge for write in bit] for bit in memory.writes]


def _below_glue(name: str) -> str:
    return name.partition(".")[2]
