"""test/test.json: what the tests are and what they cover, for scripts, `repair` and `verify`."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from diogenes.common.errors import InputError
from diogenes.common.stored import read_stored
from diogenes.dft.bist.plan import SelfTest
from diogenes.dft.jtag.port import INSTRUCTION_BITS, AccessPort, Instruction
from diogenes.dft.links.plan import FabricTest
from diogenes.dft.stage import Dft
from diogenes.fabric.model import Fabric

FILE, FORMAT, VERSION = "test/test.json", "diogenes-test", 1


def dft_json(dft: Dft, fabric_test: FabricTest, port: AccessPort | None) -> str:
    document: dict[str, Any] = {"format": FORMAT, "version": VERSION}
    if dft.self_test:
        document["self_test"] = _self_test(dft.self_test.plan, dft.site_area, fabric_test.fabric)
    if dft.self_test and (link_test := dft.self_test.link_test):
        document["link_test"] = {
            "clocks": link_test.clocks(fabric_test.fabric.sites),
            "parities": link_test.parities,
            "simulated": link_test.simulated,
            "detected": link_test.detected,
        }
    document["fabric"] = {
        "configurations": len(fabric_test.configurations),
        "patterns": len(fabric_test.configurations) * fabric_test.patterns_each,
        "coverage": round(fabric_test.coverage.share, 6),
        **asdict(fabric_test.coverage),
    }
    if port:
        instructions = (*port.instructions, Instruction.BYPASS)
        document["jtag"] = {
            "idcode": f"0x{port.idcode:08x}",
            "instruction_bits": INSTRUCTION_BITS,
            "instructions": {each.name: each.value for each in instructions},
            "self_repair": port.self_repair,
        }
    return json.dumps(document, indent=1) + "\n"


def _self_test(plan: SelfTest, site_area: int, fabric: Fabric) -> dict[str, Any]:
    return {
        "patterns": plan.times.patterns,
        "flush": plan.times.flush,
        "clocks": plan.clocks(fabric.sites),
        "signature": plan.signature_text,
        "register_bits": len(plan.compactor.stages),
        "comparisons": plan.times.comparisons,
        "masked": plan.subject.names(plan.masked),
        "unknown": plan.subject.names(plan.unknown),
        "site_area_share": round(site_area / plan.pe_area, 4),
        "coverage": round(plan.coverage.share, 6),
        **asdict(plan.coverage),
    }


def read_document(folder: Path) -> dict[str, Any]:
    return read_stored(folder / FILE, FORMAT, VERSION)


def read_port(folder: Path, fabric: Fabric) -> AccessPort:
    document = read_document(folder) if (folder / FILE).exists() else {}
    if "jtag" not in document:
        fix = "add `test: {jtag: true}` to the config, and run it again"
        raise InputError("this chip has no JTAG port", fix, folder)
    try:
        jtag = document["jtag"]
        return AccessPort(
            fabric,
            int(jtag["idcode"], 16),
            int(document["self_test"]["clocks"]) if "self_test" in document else 0,
            bool(jtag["self_repair"]),
            Instruction.FABRIC.name in jtag["instructions"],
            *(int(document.get("link_test", {}).get(key, 0)) for key in ("clocks", "parities")),
        )
    except (AttributeError, KeyError, TypeError, ValueError):
        raise InputError("it is damaged", "run the config again", folder / FILE) from None
