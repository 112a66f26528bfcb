"""The logic of two netlists on shared sources, and whether pairs of their nets are always equal."""

import json
from collections.abc import Sequence
from typing import NamedTuple

from diogenes.adopt.netlist import Bit, Cell, Netlist, settled, yosys_outputs

# Like cells merge before they are expanded, and ABC's SAT sweep settles the rest.
_SCRIPT = """
    read_json miter.json; opt_clean -purge; opt_expr -keepdc; wreduce; opt_merge
    opt_expr; opt_clean -purge
    techmap; opt_expr; opt_merge; opt_expr; opt_clean -purge
    abc -g AND -script +strash;&get,-n;&fraig,-x,-C,100000;&put;map
    opt_clean -purge; json -o result.out miter/differs
    """


class Claim(NamedTuple):
    """`about` is a net of the original, or words for the message."""

    about: Bit
    prefix: str
    original: Bit
    drop_in: Bit


class Miter:
    """The original keeps the numbers of its nets. `share` gives them to the drop-in's sources."""

    def __init__(self, original: Netlist, drop_in: Netlist) -> None:
        self.original, self.drop_in = original, drop_in
        self._fresh = original.fresh_nets()
        self._cells: list[Cell] = []
        for cell in _logic(original):
            self._add(settled(cell))
        self._shared: dict[Bit, Bit] = {"0": "0", "1": "1"}
        for name, port in original.module["ports"].items():
            if port["direction"] != "output":
                self.share(drop_in.port(name), port["bits"])

    def share(self, theirs: Sequence[Bit], ours: Sequence[Bit]) -> None:
        for their, our in zip(theirs, ours, strict=True):
            self._shared.setdefault(their, our)

    def net(self, bit: Bit) -> Bit:
        """That of a bit of the drop-in. An undefined one is free, so no proof can lean on it."""
        if bit in ("x", "z"):
            return next(self._fresh)
        if bit not in self._shared:
            self._shared[bit] = next(self._fresh)
        return self._shared[bit]

    def gate(self, kind: str, one: Bit, other: Bit) -> Bit:
        result = next(self._fresh)
        pins = {"A": [one], "B": [other], "Y": [result]}
        self._cells.append({"type": f"$_{kind}_", "connections": pins})
        return result

    def unproved(self, claims: Sequence[Claim]) -> list[Claim]:
        pairs = {(c.original, c.drop_in): c for c in reversed(claims) if c.original != c.drop_in}
        if not pairs:
            return []
        differs = [self.gate("XOR", *pair) for pair in pairs]
        for cell in _logic(self.drop_in):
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


def _logic(netlist: Netlist) -> list[Cell]:
    return [cell for cell in netlist.cells.values() if "Y" in cell["connections"]]


def defined(bit: Bit) -> Bit:
    """A bit of the original, where the drop-in has 0 for whatever is undefined."""
    return "0" if bit in ("x", "z") else bit
