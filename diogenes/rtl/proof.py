"""Proofs with yosys: the fabric builds its graphs under every fault set, and the gates match it.

One switch is proved against its specification by SAT, and the line is checked to be copies of
that switch, rightly wired. docs/hardware.md gives the argument from there to every fault set.
"""

import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from diogenes.common.errors import CheckError
from diogenes.fabric.model import Fabric
from diogenes.fabric.replay import check_programs
from diogenes.rtl.cut import cut_register
from diogenes.rtl.spec import switch_spec
from diogenes.rtl.tools import run_yosys
from diogenes.rtl.wiring import check_wiring

YosysModule = Mapping[str, Any]


def elaborate(fabric: Fabric, sources: Sequence[Path]) -> YosysModule:
    """Check that these files make a line of switches, and return the switch without its state.

    Undefined values become free inputs, so that no proof can lean on them.
    """
    top, switch = f"{fabric.name}_fabric", f"{fabric.name}_switch"
    inputs = {
        f"{number}_{re.sub(r'[^A-Za-z0-9.]', '_', source.name)}": source.read_bytes()
        for number, source in enumerate(sources)
    }
    reads = [f"read_{'json' if name.endswith('.json') else 'verilog'} {name}" for name in inputs]
    written = _yosys(
        f"""
        {"; ".join(reads)}
        hierarchy -check -top {top}; proc; opt_clean -purge
        json -o line.out {top}
        hierarchy -top {switch}; flatten; check -assert
        setundef -anyseq; simplemap t:$adff; opt_clean -purge
        json -o switch.out {switch}
        """,
        inputs,
    )
    check_wiring(fabric, json.loads(written["line"])["modules"][top])
    return cut_register(json.loads(written["switch"])["modules"][switch], fabric.control_bits)


def prove_fabric(fabric: Fabric, switch: YosysModule) -> str:
    """Raise CheckError unless the elaborated switch builds every graph; say what was proved."""
    check_programs(fabric)
    values = _counterexample(
        "read_verilog spec.v; hierarchy -check -top spec; proc; flatten",
        "-prove ok 1 -show code -show-outputs",
        {"switch": switch},
        {"spec.v": switch_spec(fabric).encode()},
    )
    if not values:
        return f"every fault set within the spares: bypass, {len(fabric.roles)} roles, the wiring"
    if not values["register_ok"]:
        raise CheckError("the switch's code register does not shift and hold")
    if not values["bypass_ok"]:
        raise CheckError("a bypassed switch does not pass every slot straight through")
    raise CheckError(f"the switch does not do what code {values['code']} asks")


def prove_equivalent(fabric: Fabric, switch: YosysModule, netlists: Sequence[Path]) -> str:
    """Raise CheckError unless each gate netlist equals the RTL for all inputs and stored codes."""
    for netlist in netlists:
        try:
            gates = elaborate(fabric, [netlist])
        except CheckError as error:
            raise CheckError(f"{netlist.name}: {error}") from None
        if values := _counterexample(
            "miter -equiv -flatten rtl gates miter; hierarchy -top miter",
            "-prove trigger 0 -show in_code_q",
            {"rtl": switch, "gates": gates},
            {},
        ):
            code = values["in_code_q"]
            raise CheckError(f"{netlist.name} differs from the RTL with code {code} stored")
    return "the gate netlists equal the RTL"


def _counterexample(
    setup: str, claim: str, modules: Mapping[str, YosysModule], inputs: Mapping[str, bytes]
) -> dict[str, int] | None:
    """The shown signals where a claim about these modules fails, or None if it is proved."""
    log = _yosys(
        f"read_json cut.json; {setup}; opt -keepdc; tee -q -o sat.out sat {claim}",
        {"cut.json": json.dumps({"modules": modules}).encode(), **inputs},
    )["sat"]
    if "no model found: SUCCESS" in log:
        return None
    rows = re.findall(r"^ +\\(\S+) .* ([01]+)$", log, re.MULTILINE)
    if not rows:
        raise CheckError("yosys gave neither a proof nor a counterexample")
    return {signal: int(bits, 2) for signal, bits in rows}


def _yosys(script: str, inputs: Mapping[str, bytes]) -> dict[str, str]:
    """Run in a scratch folder that holds `inputs`, and return each NAME.out that it wrote."""
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name, content in inputs.items():
            (folder / name).write_bytes(content)
        run_yosys(script, folder)
        return {file.stem: file.read_text("utf-8", "replace") for file in folder.glob("*.out")}
