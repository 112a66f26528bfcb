"""The proof that `<name>_top` drives each PE input and each output as the original does.

The array's own check shows that, under every fault set, it behaves as n PEs joined by the binding
and the fabric's links. Here that ideal array takes its place in the top as it is on disk. The PEs'
outputs, the inputs and the registers' contents are free, and the same on both sides. If all PE
inputs, outputs and register inputs then agree, and the registers start alike, they agree for ever.
"""

import json
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from diogenes.adopt.glue import register_names
from diogenes.adopt.netlist import Bit, Cell, Netlist, is_register, settled, yosys_outputs
from diogenes.common.errors import CheckError
from diogenes.fabric.model import Fabric
from diogenes.pe.binding import Binding, LinkBit, SignalBit, Source, VertexConstant
from diogenes.pe.module import PinBit

# Like cells merge before they are expanded, and ABC's SAT sweep settles the rest.
_SCRIPT = """
    read_json miter.json; opt_clean -purge; opt_expr -keepdc; wreduce; opt_merge
    opt_expr; opt_clean -purge
    techmap; opt_expr; opt_merge; opt_expr; opt_clean -purge
    abc -g AND -script +strash;&get,-n;&fraig,-x,-C,100000;&put;map
    opt_clean -purge; json -o result.out miter/differs
    """


class _Claim(NamedTuple):
    """`about` is a net of the original, or words for the message."""

    about: Bit
    prefix: str
    original: Bit
    drop_in: Bit


def prove_same(original: Netlist, drop_in: Netlist, binding: Binding, fabric: Fabric) -> str:
    """Both have their memories as registers. The drop-in's only black box is the array."""
    miter = _Miter(original, drop_in)
    array = _IdealArray(miter, binding, fabric)
    claims = [*array.claims(), *miter.output_claims(), *miter.register_claims()]
    for claim in miter.unproved(claims):
        about = original.name_of(claim.about) if isinstance(claim.about, int) else claim.about
        raise CheckError(f"{claim.prefix} {about} is not driven as in the original")
    return f"{len(claims):,} bits of PE inputs, outputs and registers are driven as in the original"


class _Miter:
    """The original keeps the numbers of its nets. `shared` gives them to the drop-in's sources."""

    def __init__(self, original: Netlist, drop_in: Netlist) -> None:
        self.original, self.drop_in = original, drop_in
        self._fresh = original.fresh_nets()
        self._cells: list[Cell] = []
        for cell in original.cells.values():
            if not is_register(cell):
                self._add(settled(cell))
        self.shared: dict[Bit, Bit] = {"0": "0", "1": "1"}
        for name, port in original.module["ports"].items():
            if port["direction"] != "output":
                self.share(drop_in.port(name), port["bits"])
        self._registers = dict(self._pair_registers())
        self.share(list(self._registers.values()), list(self._registers))

    def share(self, theirs: Sequence[Bit], ours: Sequence[Bit]) -> None:
        for their, our in zip(theirs, ours, strict=True):
            self.shared.setdefault(their, our)

    def net(self, bit: Bit) -> Bit:
        """That of a bit of the drop-in. An undefined one is free, so no proof can lean on it."""
        if bit in ("x", "z"):
            return next(self._fresh)
        if bit not in self.shared:
            self.shared[bit] = next(self._fresh)
        return self.shared[bit]

    def gate(self, kind: str, one: Bit, other: Bit) -> Bit:
        result = next(self._fresh)
        pins = {"A": [one], "B": [other], "Y": [result]}
        self._cells.append({"type": f"$_{kind}_", "connections": pins})
        return result

    def output_claims(self) -> Iterator[_Claim]:
        for name, port in self.original.module["ports"].items():
            theirs = self.drop_in.port(name) if port["direction"] == "output" else ()
            for number, (our, their) in enumerate(zip(port["bits"], theirs, strict=False)):
                if not (our in ("x", "z") and their in ("x", "z")):
                    about = f"bit {number} of {name}"
                    yield _Claim(about, "the output", _defined(our), self.net(their))

    def register_claims(self) -> Iterator[_Claim]:
        ours, theirs = _register_bits(self.original), _register_bits(self.drop_in)
        for our, their in self._registers.items():
            (one, i), (other, j) = ours[our], theirs[their]
            initial = self.original.initial.get(our), self.drop_in.initial.get(their)
            if _behaviour(one, i) != _behaviour(other, j) or initial[0] != initial[1]:
                name = self.original.name_of(our)
                raise CheckError(f"the register {name} has another edge, reset or initial value")
            wanted = {pin: _defined(bit) for pin, bit in _inputs(one, i).items()}
            found = {pin: self.net(bit) for pin, bit in _inputs(other, j).items()}
            for pins in (wanted, found):
                self._mask_data(pins, one)
            for pin in wanted:
                yield _Claim(our, f"the pin {pin} of the register", wanted[pin], found[pin])

    def unproved(self, claims: Sequence[_Claim]) -> list[_Claim]:
        pairs = {(c.original, c.drop_in): c for c in reversed(claims) if c.original != c.drop_in}
        if not pairs:
            return []
        differs = [self.gate("XOR", *pair) for pair in pairs]
        for cell in self.drop_in.cells.values():
            if not is_register(cell):
                pins = {pin: list(map(self.net, bits)) for pin, bits in cell["connections"].items()}
                self._add(cell | {"connections": pins, "attributes": {}})
        used = {
            bit for cell in self._cells for bits in cell["connections"].values() for bit in bits
        }
        driven = {bit for cell in self._cells for bit in cell["connections"].get("Y", ())}
        free = sorted(bit for bit in used - driven if isinstance(bit, int))
        module = {
            "ports": {
                "free": {"direction": "input", "bits": [*free, next(self._fresh)]},
                "differs": {"direction": "output", "bits": differs},
            },
            "cells": {f"$cell{number}": cell for number, cell in enumerate(self._cells)},
        }
        written = yosys_outputs(_SCRIPT, {"miter.json": json.dumps({"modules": {"miter": module}})})
        results = json.loads(written["result"])["modules"]["miter"]["ports"]["differs"]["bits"]
        return [c for c, bit in zip(pairs.values(), results, strict=True) if bit != "0"][::-1]

    def _add(self, cell: Cell) -> None:
        """A choice among several becomes a chain in which the first wins, as in a `case`."""
        if cell["type"] != "$pmux":
            self._cells.append(cell)
            return
        pins = cell["connections"]
        width, otherwise = len(pins["A"]), pins["A"]
        for arm, select in reversed(list(enumerate(pins["S"]))):
            result = [next(self._fresh) for _ in otherwise] if arm else pins["Y"]
            chosen = pins["B"][arm * width : (arm + 1) * width]
            joined = {"A": otherwise, "B": chosen, "S": [select], "Y": result}
            self._cells.append(
                {"type": "$mux", "parameters": {"WIDTH": width}, "connections": joined}
            )
            otherwise = result

    def _pair_registers(self) -> Iterator[tuple[Bit, Bit]]:
        """By name. A wrong or missing pair can only make the proof fail."""
        ours, theirs = _register_bits(self.original), _register_bits(self.drop_in)
        nets = {name.partition(".")[2]: bits for name, bits in self.drop_in.nets.items()}
        for name, bits in [*register_names(self.original).items(), *self.original.nets.items()]:
            for our, their in zip(bits, nets.get(name, ()), strict=False):
                if our in ours and their in theirs:
                    del ours[our], theirs[their]
                    yield our, their

    def _mask_data(self, pins: dict[str, Bit], register: Cell) -> None:
        """The data matters only while the register is enabled."""
        if "EN" in pins:
            is_high = int(register["parameters"]["EN_POLARITY"], 2)
            pins["D"] = self.gate("AND" if is_high else "OR", pins["D"], pins["EN"])


def _defined(bit: Bit) -> Bit:
    return "0" if bit in ("x", "z") else bit


def _register_bits(netlist: Netlist) -> dict[Bit, tuple[Cell, int]]:
    registers = filter(is_register, netlist.cells.values())
    return {q: (cell, i) for cell in registers for i, q in enumerate(cell["connections"]["Q"])}


def _behaviour(register: Cell, bit: int) -> tuple[str, dict[str, int | str]]:
    """Its type, its polarities, and this bit of its reset values."""
    return register["type"], {
        name: value[::-1][bit] if name.endswith("_VALUE") else int(value, 2)
        for name, value in register["parameters"].items()
        if name != "WIDTH"
    }


def _inputs(register: Cell, bit: int) -> dict[str, Bit]:
    pins = register["connections"].items()
    return {pin: bits[bit if len(bits) > 1 else 0] for pin, bits in pins if pin != "Q"}


class _IdealArray:
    """What the binding and the fabric's links promise, on the pins of the drop-in's array."""

    def __init__(self, miter: _Miter, binding: Binding, fabric: Fabric) -> None:
        self._miter, self._binding, self._pes = miter, binding, miter.original.boxes
        (self._pins,) = miter.drop_in.boxes.values()
        program = fabric.program()
        if sorted(program.vertices) != sorted(self._pes):
            raise CheckError("the fabric's vertices are not the PEs of the original")
        self._words = {
            name: {vertex: word for word, vertex in enumerate(signal.vertices)}
            for name, signal in binding.signals.items()
            if signal.vertices
        }
        self._senders: dict[tuple[str, str], tuple[str, str, int]] = {}
        for west, east, bits in program.links:
            for source, target, width in ((west, east, bits.eastward), (east, west, bits.westward)):
                here, there = (
                    (program.vertices[end.position], fabric.port_name(end.port))
                    for end in (target, source)
                )
                self._senders |= {here: (*there, width)} if width else {}
        for brought, output in binding.outputs.items():
            if isinstance(brought, SignalBit):
                vertices = self._words[brought.signal]
                pins = [self._pin(brought, vertex) for vertex in vertices]
                miter.share(pins, [self._of_pe(vertex, output) for vertex in vertices])

    def claims(self) -> Iterator[_Claim]:
        for pin in self._binding.module.pins.values():
            for vertex in self._pes if pin.direction != "output" else ():
                for bit, name in zip(pin.bits, pin.bit_names, strict=True):
                    wanted = self._of_pe(vertex, bit)
                    if pin.direction == "input" or wanted not in ("x", "z"):
                        found = self._received(vertex, self._binding.inputs.get(bit, ()))
                        yield _Claim(vertex, f"the input {name} of", _defined(wanted), found)

    def _received(self, vertex: str, sources: Sequence[Source]) -> Bit:
        terms = [net for source in sources if (net := self._term(vertex, source)) != "0"]
        while len(terms) > 1:
            terms.append(self._miter.gate("OR", terms.pop(), terms.pop()))
        return terms[0] if terms else "0"

    def _term(self, vertex: str, source: Source) -> Bit:
        if isinstance(source, LinkBit):
            sender, port, width = self._senders.get((vertex, source.port), ("", "", 0))
            sent = self._binding.outputs.get(LinkBit(port, source.number))
            return self._of_pe(sender, sent) if sent and source.number < width else "0"
        if isinstance(source, SignalBit):
            return self._miter.net(self._pin(source, vertex))
        if isinstance(source, VertexConstant):
            return "1" if vertex in source.ones[0] else "0"
        return "1"

    def _of_pe(self, vertex: str, bit: PinBit) -> Bit:
        return self._pes[vertex][bit.pin][bit.number]

    def _pin(self, bit: SignalBit, vertex: str) -> Bit:
        word = self._words[bit.signal].get(vertex) if bit.signal in self._words else 0
        width = self._binding.signals[bit.signal].width
        return "0" if word is None else self._pins[bit.signal][word * width + bit.number]
