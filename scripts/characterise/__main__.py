"""Characterise sky130's cells with ngspice, and write them into the shipped Liberty files.

    python -m scripts.characterise [--corner typical] [--folder DIR] [CELL ...]

A CELL is a name such as nand2_1; without one, all that the files have are measured again. Other
cells stay as they are.
"""

import argparse
import logging
from pathlib import Path

import numpy as np

from diogenes.common.resources import TECHNOLOGIES
from diogenes.liberty import CORNERS
from diogenes.liberty.syntax import Group, library_group, read_group, without_comments
from diogenes.liberty.table import CHECK_AXES, DELAY_AXES, template_group
from scripts.characterise.circuit import PREFIX, extract_cell
from scripts.characterise.gates import DELAY_TEMPLATE, LOADS, SLEWS, gate_pins
from scripts.characterise.registers import CHECK_SLEWS, CHECK_TEMPLATE, register_groups
from scripts.characterise.spice import HIGH, LOW, Bench, Conditions, diode_capacitance

CONDITIONS = {
    "typical": Conditions("tt", 25, 1.8),
    "slow": Conditions("ss", 100, 1.6),
    "fast": Conditions("ff", -40, 1.95, for_hold=True),
}
_NOTICE = """\
/* Some cells of sky130_fd_sc_hd, simulated with ngspice by scripts/characterise in Diogenes from
   the layouts and transistor models of the SkyWater PDK. These are not the foundry's tables. */
"""
_TIES = {"HI": "1", "LO": "0"}


def cell_group(name: str, conditions: Conditions) -> Group:
    cell = extract_cell(name)
    bench = Bench(cell, conditions)
    if "CLK" in cell.inputs:
        groups = register_groups(bench)
    elif cell.transistors:
        groups = gate_pins(bench)
    else:
        groups = []
        for pin in cell.inputs:
            load = f"{diode_capacitance(cell, conditions):.4g}"
            groups.append(Group("pin", (pin,), {"direction": "input", "capacitance": load}))
        for pin in cell.outputs:
            groups.append(Group("pin", (pin,), {"direction": "output", "function": _TIES[pin]}))
    return Group("cell", (cell.name,), {"area": str(cell.area)}, groups=groups)


def update(file: Path, conditions: Conditions, names: list[str]) -> None:
    cells = {}
    if file.exists():
        library, _ = read_group(without_comments(file.read_text()), file)
        cells = {cell.names[0].removeprefix(PREFIX): cell for cell in library.of_kind("cell")}
    for name in names or list(cells):
        logging.info("%s: %s", file.name, name)
        cells[name] = cell_group(name, conditions)
        library = library_group(f"diogenes_sky130_{file.stem}", (LOW * 100, HIGH * 100))
        library.values |= {
            "nom_process": "1",
            "nom_temperature": str(conditions.celsius),
            "nom_voltage": str(conditions.volts),
            "default_max_transition": str(SLEWS[-1]),
        }
        library.groups += [
            template_group(DELAY_TEMPLATE, DELAY_AXES, SLEWS, np.arange(1.0, LOADS + 1)),
            template_group(CHECK_TEMPLATE, CHECK_AXES, CHECK_SLEWS, CHECK_SLEWS),
            *(cells[name] for name in sorted(cells)),
        ]
        file.write_text(_NOTICE + library.text)


def main() -> None:
    parser = argparse.ArgumentParser(description="Characterise sky130's cells with ngspice.")
    parser.add_argument("cells", nargs="*", metavar="CELL")
    parser.add_argument("--corner", choices=CORNERS, action="append")
    parser.add_argument("--folder", type=Path, default=TECHNOLOGIES / "sky130")
    arguments = parser.parse_args()
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    for corner in arguments.corner or CORNERS:
        update(arguments.folder / f"{corner}.lib", CONDITIONS[corner], arguments.cells)


if __name__ == "__main__":
    main()
