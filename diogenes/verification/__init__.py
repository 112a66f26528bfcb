"""`verify`: every check of an output folder, on its files as they are."""

import logging
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from diogenes.adopt.adoption import Adoption
from diogenes.adopt.checks import top_checks
from diogenes.common.errors import CheckError, DiogenesError, MissingToolError
from diogenes.common.outputs import opened_folder
from diogenes.common.verdict import Check, Verdict, has_part
from diogenes.design.inputs import adoption_of
from diogenes.dft.check import dft_checks
from diogenes.dft.options import IDLE_LEVELS
from diogenes.fabric.document import read_fabric
from diogenes.fabric.model import Fabric
from diogenes.layout_checks import layout_checks
from diogenes.pe.check import check_array
from diogenes.rtl.proof import elaborate, prove_equivalent, prove_fabric
from diogenes.rtl.self_repair import check_controller
from diogenes.rtl.simulate import run_shipped_bench, simulate
from diogenes.rtl.tools import choose_simulator, listed_sources
from diogenes.verification.documents import Documents
from diogenes.verification.pages import check_pages
from diogenes.verification.tables import check_cell_counts, check_tables

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Verification:
    """`lacks_tool` says that a check was skipped because its tool is not installed."""

    checks: Mapping[str, Verdict]
    lacks_tool: bool

    @property
    def passed(self) -> bool:
        return self.exit_status == 0

    @property
    def exit_status(self) -> int:
        if any(verdict.status == "fail" for verdict in self.checks.values()):
            return CheckError.exit_status
        return MissingToolError.exit_status if self.lacks_tool else 0

    def to_json(self) -> dict[str, Any]:
        return {
            "checks": {name: verdict.status for name, verdict in self.checks.items()},
            "details": {name: verdict.detail for name, verdict in self.checks.items()},
        }


def verify_folder(
    folder: Path, trials: int | None, seed: int, simulator: str | None, deck: Path | None
) -> Verification:
    verdicts: dict[str, Verdict] = {}
    lacks_tool = False
    with opened_folder(folder):
        for name, run, part in folder_checks(folder, trials, seed, simulator, deck):
            _log.info("checking %s", name)
            outcome: str | Verdict = Verdict("skipped", f"the design has no {part}")
            try:
                outcome = run() if has_part(folder, part) else outcome
            except MissingToolError as error:
                lacks_tool, outcome = True, Verdict("skipped", str(error))
            except (DiogenesError, OSError) as error:
                outcome = Verdict("fail", str(error))
            verdicts[name] = Verdict("pass", outcome) if isinstance(outcome, str) else outcome
    return Verification(verdicts, lacks_tool)


def folder_checks(
    folder: Path,
    trials: int | None = None,
    seed: int = 0,
    simulator: str | None = None,
    deck: Path | None = None,
) -> Iterator[Check]:
    """The checks that apply to this folder. None has run yet."""
    simulator, fabric = choose_simulator(simulator), read_fabric(folder)
    documents = Documents(folder, fabric)
    yield from _document_checks(documents)
    yield from _fabric_checks(folder, fabric, trials, seed, simulator)
    if has_part(folder, controller := f"rtl/{fabric.name}_repair.v"):
        yield Check(
            "self_repair", lambda: check_controller(fabric, folder / controller, seed, simulator)
        )
    if has_part(folder, "rtl/top.f"):
        yield from top_checks(folder, fabric, lambda: _adoption(documents), trials, seed, simulator)
    if has_part(folder, "rtl/array.f") or has_part(folder, f"rtl/{fabric.name}_array.v"):
        yield Check("array", lambda: _check_array(documents))
    yield from dft_checks(
        folder, fabric, lambda: (documents.config.test, documents.binding), seed, simulator
    )
    yield from layout_checks(folder, fabric, lambda: documents.config.layout, simulator, deck, seed)


def _adoption(documents: Documents) -> Adoption:
    if adoption := adoption_of(documents.config):
        return adoption
    raise CheckError("config.yaml does not name the original")


def _check_array(documents: Documents) -> str:
    test, self_repair = documents.config.test, documents.config.array.self_repair
    idle = {port: IDLE_LEVELS[port] for port in IDLE_LEVELS if test and port in test.ports}
    return check_array(documents.folder, documents.fabric, documents.binding, self_repair, idle)


def _document_checks(documents: Documents) -> Iterator[Check]:
    folder, fabric = documents.folder, documents.fabric
    yield Check("embedding", documents.check_embeddings)
    yield Check("figures", documents.check_figures)
    yield Check("config", documents.check_config, "config.yaml")
    yield Check("tables", lambda: check_tables(documents), "tables")
    yield Check("datasheet", lambda: check_pages(folder, fabric), "report.html")
    if has_part(folder, "partition"):
        yield Check("partition", documents.check_partitions)


def _fabric_checks(
    folder: Path, fabric: Fabric, trials: int | None, seed: int, simulator: str
) -> Iterator[Check]:
    def sources() -> list[Path]:
        return listed_sources(folder / "rtl" / "fabric.f")

    def equivalence() -> str:
        netlists = [folder / "netlist" / f"{fabric.name}_fabric.{kind}" for kind in ("v", "json")]
        proved = prove_equivalent(fabric, switch(), netlists)
        check_cell_counts(folder, fabric)
        return proved

    switch = cache(lambda: elaborate(fabric, sources()))
    bench = folder / "rtl" / f"{fabric.name}_tb.v"
    yield Check("simulation", lambda: simulate(fabric, sources(), trials, seed, simulator))
    yield Check(
        "bench",
        lambda: run_shipped_bench(fabric, bench, sources(), simulator),
        f"rtl/{bench.name}",
    )
    yield Check("proof", lambda: prove_fabric(fabric, switch()))
    yield Check("equivalence", equivalence, "netlist")
