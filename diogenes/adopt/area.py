"""An estimate of the glue's area, in two-input multiplexers, for the yield model."""

from typing import NamedTuple

from diogenes.adopt.netlist import Cell, Netlist, is_register

# The ratios of common cell libraries. A memory's bit is a flip-flop and its share of the ports.
_REGISTER, _MEMORY_BIT, _GATE, _FULL_ADDER = 2.0, 3.0, 0.6, 1.8
_ADDERS = ("$add", "$sub", "$neg", "$lt", "$le", "$gt", "$ge")
_ARRAYS_OF_ADDERS = ("$mul", "$div", "$mod", "$divfloor", "$modfloor", "$pow")


class GlueSize(NamedTuple):
    """`stored_bits` counts flip-flops, latches and memory, and is part of `area`."""

    area: float
    stored_bits: int


def glue_size(netlist: Netlist) -> GlueSize:
    cells = netlist.cells.values()
    registers = sum(len(cell["connections"]["Q"]) for cell in cells if is_register(cell))
    memories = netlist.module.get("memories", {}).values()
    remembered = sum(memory["width"] * memory["size"] for memory in memories)
    logic = sum(_logic_area(cell) for cell in cells if "Y" in cell["connections"])
    area = logic + registers * _REGISTER + remembered * _MEMORY_BIT
    return GlueSize(area, registers + remembered)


def _logic_area(cell: Cell) -> float:
    """Constant operands cost nothing."""
    kind, pins = cell["type"], cell["connections"]
    a, b = (len({bit for bit in pins.get(pin, ()) if isinstance(bit, int)}) for pin in "AB")
    if kind in _ARRAYS_OF_ADDERS:
        ones = pins["A"].count("1") + pins["B"].count("1")
        return (a * b or max(a, b) * max(ones - 1, 0)) * (_FULL_ADDER + _GATE)
    if kind in _ADDERS:
        return min(a, b) * _FULL_ADDER + abs(a - b) * 2 * _GATE
    if "sh" in kind:
        return float(max(a, len(pins["Y"])) * min(b, len(pins["A"]).bit_length()))
    if "mux" in kind:
        return (a + b) * _GATE if kind == "$pmux" else (a + b) / 2
    return max(a, b) * _GATE
