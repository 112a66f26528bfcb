"""`verify`'s checks of the test logic and of test/, on the files as they are."""

import re
import shutil
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from diogenes.common.errors import CheckError
from diogenes.common.text import read_text
from diogenes.common.verdict import Check, has_part
from diogenes.dft.check.die import SimulatedDie
from diogenes.dft.check.jtag import check_jtag
from diogenes.dft.check.self_test import check_self_test
from diogenes.dft.document import FILE, read_document, read_port
from diogenes.dft.links.files import PATTERNS
from diogenes.dft.options import DftOptions
from diogenes.fabric.model import Fabric
from diogenes.pe.binding import Binding
from diogenes.rtl.tools import listed_sources, run_simulator


def dft_checks(
    folder: Path,
    fabric: Fabric,
    config: Callable[[], tuple[DftOptions | None, Binding | None]],
    seed: int,
    simulator: str,
) -> Iterator[Check]:
    """`config` reads the folder's `test` section and its PE."""
    document = cache(lambda: read_document(folder))

    @cache
    def die() -> SimulatedDie:
        options, binding = config()
        if not options:
            raise CheckError("config.yaml has no `test` section")
        self_repair = has_part(folder, f"rtl/{fabric.name}_repair.v")
        return SimulatedDie(folder, fabric, options, binding, self_repair, simulator)

    def jtag() -> str:
        return check_jtag(
            die(), read_port(folder, fabric), document()["fabric"]["configurations"], seed
        )

    checks = {
        "self_test": lambda: check_self_test(die(), document()["self_test"], seed),
        "jtag": jtag,
        "fabric_test": lambda: _check_patterns(folder, fabric, document()["fabric"], simulator),
    }
    for name, check in checks.items():
        if has_part(folder, FILE if name == "fabric_test" else f"rtl/{fabric.name}_{name}.v"):
            yield Check(name, _minding_damage(check))


def _minding_damage(check: Callable[[], str]) -> Callable[[], str]:
    def run() -> str:
        try:
            return check()
        except (AttributeError, KeyError, TypeError, ValueError) as error:
            raise CheckError(f"{FILE} is damaged ({error!r:.60})") from None

    return run


def _check_patterns(folder: Path, fabric: Fabric, stated: Any, simulator: str) -> str:
    patterns = read_text(folder / "test" / PATTERNS)
    counts = [len(re.findall(rf"(?m)^{word}\b", patterns)) for word in ("load", "apply")]
    if counts != [stated["configurations"], stated["patterns"]]:
        raise CheckError(f"{PATTERNS} does not have the configurations and patterns of test.json")
    top, sources = f"{fabric.name}_fabric_test_tb", listed_sources(folder / "rtl" / "fabric.f")
    with TemporaryDirectory() as scratch:
        work = Path(shutil.copytree(folder / "test", Path(scratch, "test")))

        def outcome() -> str:
            printed = run_simulator(simulator, [work / f"{top}.v", *sources], top, work)
            return next(iter(re.findall(r"(?m)^(?:PASS|FAIL).*", printed)), "it gives no verdict")

        if not (verdict := outcome()).startswith("PASS"):
            raise CheckError(f"a sound fabric does not pass {top}.v: {verdict}")
        wrong = re.sub(
            r"(?m)^(apply \w+ )(\w+)", lambda m: f"{m[1]}{int(m[2], 16) ^ 1:x}", patterns
        )
        (work / PATTERNS).write_text(wrong)
        if any(bits.rx for bits in fabric.port_bits) and not outcome().startswith("FAIL"):
            raise CheckError(f"{top}.v passes a fabric that gives a wrong word")
    return f"a sound fabric passes the {counts[1]:,} patterns, and a wrong word fails them"
