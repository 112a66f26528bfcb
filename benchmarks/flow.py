"""The time of the whole flow, of the proof and of --help, beside peers in the same run.

usage: python benchmarks/flow.py
"""

import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from diogenes.fabric.document import read_fabric
from diogenes.report.summary import table
from diogenes.rtl.proof import elaborate, prove_fabric
from diogenes.rtl.tools import listed_sources, run_yosys

CONFIG = "name: big\ngraph: mesh:32x32\narray: {spares: 16, link_width: 8, bundles: %s}\n"


def seconds(action, repeats=1):
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        action()
        times.append(time.perf_counter() - started)
    return min(times)


def python(*arguments):
    return lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


def flow_and_proof(bundles):
    with TemporaryDirectory() as scratch:
        config, out = Path(scratch, "big.yaml"), Path(scratch, "out")
        config.write_text(CONFIG % bundles)
        flow = seconds(python("-m", "diogenes", "run", config, "-o", out), repeats=2)
        fabric, sources = read_fabric(out), listed_sources(out / "rtl" / "fabric.f")
        proof = seconds(lambda: prove_fabric(fabric, elaborate(fabric, sources)))
        script = "read_verilog big_switch.v big_fabric.v; hierarchy -top big_fabric; proc; flatten"
        flatten = seconds(lambda: run_yosys(script, out / "rtl"))
    return [
        (f"run, 32x32 mesh, {bundles}", flow, 10, "yosys reads and flattens it", flatten),
        (f"proof, 16 spares, {bundles}", proof, 60, "yosys reads and flattens it", flatten),
    ]


def main():
    helps = seconds(python("-m", "diogenes", "--help"), repeats=5)
    imports = seconds(python("-c", "import networkx"), repeats=5)
    rows = [
        (task, f"{ours:.2f}", target, peer, f"{theirs:.2f}", f"{ours / theirs:.2f}")
        for task, ours, target, peer, theirs in (
            *flow_and_proof("pages"),
            *flow_and_proof("auto"),
            ("--help", helps, 0.5, "import networkx", imports),
        )
    ]
    print(table([("task", "seconds", "target", "peer", "seconds", "ratio"), *rows]))


if __name__ == "__main__":
    main()
