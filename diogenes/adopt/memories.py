"""The glue's memories, port by port, so that the proof need not expand them."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from diogenes.adopt.netlist import Bit, Cell, Netlist


class BitWrite(NamedTuple):
    """One bit of a write port. `edge` is the polarity of its clock."""

    edge: int
    clock: Bit
    enable: Bit
    data: Bit
    address: list[Bit]


class Memory(NamedTuple):
    """`writes` has, for each bit of a word, the ports that can write it; the last one wins.

    `initial` is by address and bit, and `reads` are the cells of the read ports.
    """

    shape: tuple[int, int, int]
    initial: dict[tuple[int, int], Bit]
    writes: list[list[BitWrite]]
    reads: list[Cell]


def is_memory_port(cell: Cell) -> bool:
    return "MEMID" in cell["parameters"]


def memories_of(netlist: Netlist, cells: Iterable[Cell]) -> dict[str, Memory]:
    ports: dict[tuple[str, str], list[Cell]] = defaultdict(list)
    for cell in filter(is_memory_port, cells):
        name = cell["parameters"]["MEMID"].removeprefix("\\")
        ports[name, cell["type"].removesuffix("_v2")].append(cell)
    return {
        name: Memory(
            (shape["width"], shape["start_offset"], shape["size"]),
            _initial(ports[name, "$meminit"], shape["width"]),
            [_writes(ports[name, "$memwr"], bit) for bit in range(shape["width"])],
            ports[name, "$memrd"],
        )
        for name, shape in netlist.module.get("memories", {}).items()
    }


def has_false_memory(netlist: Netlist) -> bool:
    """Whether yosys took for a memory an array without one clock, or with only fixed addresses."""
    for memory in memories_of(netlist, netlist.cells.values()).values():
        writes = [write for bit in memory.writes for write in bit]
        addresses = [w.address for w in writes] + [r["connections"]["ADDR"] for r in memory.reads]
        clocks = {(write.edge, write.clock) for write in writes}
        if len(clocks) > 1 or any(isinstance(clock, str) for _, clock in clocks):
            return True
        if addresses and all(isinstance(bit, str) for bits in addresses for bit in bits):
            return True
    return False


def _number(cell: Cell, parameter: str) -> int:
    return int(cell["parameters"][parameter], 2)


def _initial(cells: list[Cell], width: int) -> dict[tuple[int, int], Bit]:
    values = {}
    for cell in sorted(cells, key=lambda cell: _number(cell, "PRIORITY")):
        pins = cell["connections"]
        first = sum(1 << place for place, bit in enumerate(pins["ADDR"]) if bit == "1")
        for place, value in enumerate(pins["DATA"]):
            if pins["EN"][place % width] == "1":
                values[first + place // width, place % width] = value
    return {place: value for place, value in values.items() if value != "x"}


def _writes(cells: list[Cell], bit: int) -> list[BitWrite]:
    return [
        BitWrite(
            edge=_number(cell, "CLK_POLARITY"),
            clock=pins["CLK"][0] if _number(cell, "CLK_ENABLE") else "x",
            enable=pins["EN"][bit],
            data=pins["DATA"][bit],
            address=pins["ADDR"],
        )
        for cell in sorted(cells, key=lambda cell: _number(cell, "PORTID"))
        if (pins := cell["connections"])["EN"][bit] != "0"
    ]
