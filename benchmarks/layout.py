"""Meshes in sky130: die area, the slowest link, cell area beside yosys with abc, and every check.

usage: python benchmarks/layout.py [DECK]

DECK is a KLayout DRC deck, such as sky130A_mr.drc of efabless/mpw_precheck. abc maps the RTL of one
switch for area, to the cells of the layout's own Liberty file, and adds no drivers or diodes.
"""

import json
import os
import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from diogenes.common.errors import CheckError
from diogenes.verification import folder_checks

ONE_WAY = {"east": {"rx": 0}, "west": {"tx": 0}, "south": {"rx": 0}, "north": {"tx": 0}}
DESIGNS = {
    "8x8, 100 um": (8, 100, {"spares": 3}),
    "8x8, 100 um, stacks": (8, 100, {"spares": 3, "bundles": "pages"}),
    "8x8, 1 mm": (8, 1000, {"spares": 3}),
    "8x8, self-repair": (8, 100, {"spares": 3, "self_repair": True}),
    "16x16, 500 um": (16, 500, {"spares": 4}),
    "16x16, 500 um, met3 free": (16, 500, {"spares": 4}, {"pe_metals": 2}),
    "16x16, 500 um, one-way": (16, 500, {"spares": 4, "port_widths": ONE_WAY}),
}


def measured(command, folder):
    """The CPU seconds and peak megabytes of a process."""
    process = subprocess.Popen(
        command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {command}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def abc_area(out):
    liberty = "-liberty layout/cells_typical.lib"
    script = f"synth -top chip_switch; dfflibmap {liberty}; abc {liberty}; stat {liberty}"
    command = ["yosys", "-p", script, "rtl/chip_switch.v"]
    printed = subprocess.run(command, cwd=out, capture_output=True, text=True, check=True).stdout
    return float(re.findall(r"Chip area.*: (\S+)", printed)[-1])


def failures(out, deck):
    for check in folder_checks(out, deck=deck and Path(deck)):
        if check.name in ("drc", "lvs", "antenna", "deck"):
            try:
                check.run()
            except CheckError as error:
                yield f"{check.name}: {error}"


def main(deck=None):
    print(
        "design | die over PEs | worst link, ns | cell area over abc's | run, CPU s | MB | checks"
    )
    for name, (side, pe, array, *layout) in DESIGNS.items():
        config = {
            "name": "chip",
            "graph": f"mesh:{side}x{side}",
            "array": {"link_width": 8, "named_ports": True, "bundles": "auto"} | array,
            "layout": {"technology": "sky130", "pe_size": [pe, pe]} | dict(*layout),
        }
        with TemporaryDirectory() as scratch:
            out = Path(scratch, "out")
            Path(scratch, "chip.yaml").write_text(json.dumps(config))
            run = [sys.executable, "-m", "diogenes", "run", "chip.yaml", "-o", out]
            seconds, megabytes = measured(run, scratch)
            figures, timing = (
                json.loads((out / "layout" / file).read_text())
                for file in ("layout.json", "timing.json")
            )
            (width, height), switch = figures["size_um"], figures["switch_size_um"]
            row = [
                name,
                f"{width * height / (side * pe) ** 2:.3f}",
                f"{timing['worst_link_ns']:.2f}",
                f"{figures['cell_coverage'] * switch[0] * switch[1] / abc_area(out):.2f}",
                f"{seconds:.0f}",
                f"{megabytes:.0f}",
                "; ".join(failures(out, deck)) or "pass",
            ]
            print(" | ".join(row), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
