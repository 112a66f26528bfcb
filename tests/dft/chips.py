"""Small designs with test logic."""

import json
from pathlib import Path

from diogenes.verification import folder_checks

HERE = Path(__file__).parent
QUICK = {"name": "chip", "embedding": {"effort": 0}, "layout": False, "netlist": False}


def chip(module, test, array=None, **pe):
    """A line of three, whose PEs pass `q` on to `d`."""
    ports = {"0": {"rx": "d", "tx": "q"}, "1": {"tx": "q"}}
    return QUICK | {
        "graph": "line:3",
        "array": {"spares": 2} | (array or {}),
        "pe": {"file": str(HERE / "pes.v"), "module": module, "ports": ports, **pe},
        "test": test,
    }


def stated(folder):
    return json.loads((folder / "test" / "test.json").read_text())


def run_checks(folder, *names):
    found = {check.name: check.run() for check in folder_checks(folder) if check.name in names}
    assert set(found) == set(names)
