"""A top module flattened by yosys: its nets bit by bit, its glue, and its black boxes."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from diogenes.rtl.tools import run_wheel_yosys

Bit = int | str
"""A net's number, or one of the constants "0", "1", "x" and "z"."""
Cell = dict[str, Any]
"""A cell as yosys writes it in JSON."""
BOX = "diogenes_box"
"""The instance that stands for the inside of a black box. Its module's name starts so too."""


@dataclass(frozen=True)
class Netlist:
    """`module` is in yosys's JSON format. Its black boxes are apart, by instance."""

    module: Mapping[str, Any]
    box_cells: Mapping[str, Cell]

    @cached_property
    def boxes(self) -> dict[str, Mapping[str, list[Bit]]]:
        """The nets on each pin."""
        return {instance: cell["connections"] for instance, cell in self.box_cells.items()}

    @property
    def cells(self) -> Mapping[str, Cell]:
        cells: Mapping[str, Cell] = self.module["cells"]
        return cells

    @property
    def nets(self) -> dict[str, list[Bit]]:
        """Those that the Verilog names."""
        nets = self.module["netnames"].items()
        return {name: net["bits"] for name, net in nets if not net["hide_name"]}

    def port(self, name: str) -> list[Bit]:
        bits: list[Bit] = self.module["ports"][name]["bits"]
        return bits

    def port_bits(self, direction: str) -> list[Bit]:
        ports = self.module["ports"].values()
        return [bit for port in ports if port["direction"] == direction for bit in port["bits"]]

    @cached_property
    def drivers(self) -> dict[Bit, Cell]:
        """The cell of the glue that drives each net."""
        return {bit: cell for cell in self.cells.values() for bit in cell_bits(cell, "output")}

    @cached_property
    def initial(self) -> dict[Bit, str]:
        """The value at power-up of each register that has one."""
        return {
            bit: value
            for net in self.module["netnames"].values()
            for bit, value in zip(
                net["bits"], net["attributes"].get("init", "")[::-1], strict=False
            )
            if value in "01"
        }

    def fresh_nets(self) -> Iterator[int]:
        """Numbers that no net has."""
        nets = (bit for net in self.module["netnames"].values() for bit in net["bits"])
        return count(max((bit for bit in nets if isinstance(bit, int)), default=1) + 1)

    def name_of(self, bit: Bit) -> str:
        """For a message: of the net's names, the one nearest to the top."""
        nets = [(name, bits) for name, bits in self.nets.items() if bit in bits]
        if isinstance(bit, str) or not nets:
            return f"1'b{bit}" if isinstance(bit, str) else "an unnamed net"
        name, bits = min(nets, key=lambda net: net[0].count("."))
        return name if len(bits) == 1 else f"bit {bits.index(bit)} of {name}"

    def fan_in(self, bits: Iterable[Bit]) -> set[Bit]:
        """These nets, and all that reach them without passing a register or a black box."""
        reached, entered, waiting = set[Bit](), set[int](), list(bits)
        while waiting:
            if (bit := waiting.pop()) not in reached:
                reached.add(bit)
                cell = self.drivers.get(bit)
                if cell and not is_register(cell) and id(cell) not in entered:
                    entered.add(id(cell))
                    waiting += cell_bits(cell, "input")
        return reached


def cell_bits(cell: Cell, direction: str) -> Iterator[Bit]:
    for pin, bits in cell["connections"].items():
        if cell["port_directions"][pin] == direction:
            yield from bits


def is_register(cell: Cell) -> bool:
    """Whether it is a flip-flop or a latch."""
    return "Q" in cell["connections"]


def settled(cell: Cell) -> Cell:
    """The cell with 0 for whatever the Verilog leaves undefined. No real signal is `=== 'x`."""
    pins = cell["connections"]
    if cell["type"] in ("$eqx", "$nex") and not {"x", "z"}.isdisjoint(cell_bits(cell, "input")):
        operands = {"A": ["0"] * len(pins["A"]), "B": ["1"] * len(pins["B"])}
        pins = pins | operands
    pins = {pin: ["0" if bit == "x" else bit for bit in bits] for pin, bits in pins.items()}
    kind = "$shift" if cell["type"] == "$shiftx" else cell["type"]
    return cell | {"type": kind, "connections": pins, "attributes": {}}


def read_netlist(text: str) -> Netlist:
    """From the JSON of one module. The black boxes come in the order of their names' numbers."""
    (module,) = json.loads(text, object_pairs_hook=_keeping_initial_values)["modules"].values()
    _mark_open_nets(module)
    names = [name for name, cell in module["cells"].items() if cell["type"].startswith(BOX)]
    boxes = {
        name.removesuffix(f".{BOX}"): module["cells"].pop(name)
        for name in sorted(names, key=_counting_order)
    }
    return Netlist(module, boxes)


def _keeping_initial_values(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A port's net is named twice, in the top and in its shell, and either may have the value."""
    found = dict(pairs)
    if len(found) < len(pairs):
        found |= {name: net for name, net in pairs if "init" in net["attributes"]}
    return found


def _mark_open_nets(module: Mapping[str, Any]) -> None:
    """A net that nothing drives reads "x" in a cell, and "z" at an output."""
    cells, ports = module["cells"].values(), module["ports"].values()
    driven: set[Bit] = {"0", "1", "x", "z"}
    driven.update(bit for cell in cells for bit in cell_bits(cell, "output"))
    driven.update(bit for port in ports if port["direction"] != "output" for bit in port["bits"])
    for cell in cells:
        for bits in cell["connections"].values():
            if not driven.issuperset(bits):
                bits[:] = [bit if bit in driven else "x" for bit in bits]
    for port in ports:
        port["bits"] = [bit if bit in driven else "z" for bit in port["bits"]]


def _counting_order(name: str) -> list[Any]:
    words = re.split(r"(\d+)", name)
    return [int(word) if place % 2 else word for place, word in enumerate(words)]


def yosys_outputs(script: str, inputs: Mapping[str, str | bytes]) -> dict[str, str]:
    """Run the wheel in a scratch folder that holds `inputs`; return each NAME.out that it wrote."""
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_inputs(folder, inputs)
        run_wheel_yosys(script, folder)
        return {file.stem: file.read_text("utf-8", "replace") for file in folder.glob("*.out")}


def write_inputs(folder: Path, inputs: Mapping[str, str | bytes]) -> list[Path]:
    for name, content in inputs.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return [folder / name for name in inputs]
