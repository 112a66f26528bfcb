"""Layouts in sky130: cell coverage, time and memory beside yosys, and every check.

usage: python benchmarks/layout.py [DECK]

DECK is a KLayout DRC deck, such as sky130A_mr.drc of efabless/mpw_precheck.
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from diogenes.common.errors import CheckError
from diogenes.fabric.document import read_fabric
from diogenes.verification import folder_checks

CONFIGS = Path(__file__).parent.parent / "configs"
PETERSEN = [[i, (i + 1) % 5] for i in range(5)] + [[i, i + 5] for i in range(5)]
PETERSEN += [[i + 5, (i + 2) % 5 + 5] for i in range(5)]
DESIGNS = {
    "mesh:4x4": ("mesh.yaml", "mesh:4x4"),
    "tree:2x5": ("tree.yaml", "tree:2x5"),
    "Petersen": ("mesh.yaml", str(PETERSEN)),
    "systolic": ("systolic.yaml", None),
    "mesh:16x16": ("mesh.yaml", "mesh:16x16"),
    "mesh:32x32": ("mesh.yaml", "mesh:32x32"),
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


def outcome(check):
    started = time.perf_counter()
    try:
        check()
    except CheckError as error:
        return f"FAIL ({error})"
    return f"pass ({time.perf_counter() - started:.0f} s)"


def main(deck=None):
    print("design | coverage | run, CPU s | MB | times yosys on one switch | DRC | LVS | deck")
    for name, (config, graph) in DESIGNS.items():
        with TemporaryDirectory() as scratch:
            out = Path(scratch)
            settings = ["--set", "layout=sky130", *(["--set", f"graph={graph}"] if graph else [])]
            run = [sys.executable, "-m", "diogenes", "run", CONFIGS / config, "-o", out, *settings]
            seconds, megabytes = measured(run, out)
            fabric, files = read_fabric(out), (out / "rtl" / "fabric.f").read_text().split()
            peer, _ = measured(
                ["yosys", "-p", f"synth -top {fabric.name}_switch", files[0]], out / "rtl"
            )
            coverage = json.loads((out / "layout" / "layout.json").read_text())["cell_coverage"]
            row = [
                name,
                f"{coverage:.0%}",
                f"{seconds:.0f}",
                f"{megabytes:.0f}",
                f"{seconds / peer:.1f}",
            ]
            checks = {c.name: c.run for c in folder_checks(out, deck=deck and Path(deck))}
            row += [outcome(checks[c]) if c in checks else "-" for c in ("drc", "lvs", "deck")]
            print(" | ".join(row), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
