"""The checks that need delays."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

from diogenes.common.verdict import Check, Verdict
from diogenes.layout_checks.folder import LayoutFolder, refuse

if TYPE_CHECKING:
    from diogenes.timing.stored import StoredTiming

_FILES = ("timing.json", "{}_fabric.spef", "{}_fabric.sdc", "{}_fabric.lib")


def timing_checks(folder: LayoutFolder, seed: int) -> Iterator[Check]:
    @cache
    def stored() -> "StoredTiming":
        from diogenes.timing.stored import StoredTiming

        return StoredTiming(folder.path, folder.fabric, lambda: folder.pe.bits)

    if any(map(folder.has, _FILES)):
        yield Check("timing", lambda: _check_timing(folder, stored()))
    elif folder.has_cells:
        yield Check("timing", lambda: Verdict("skipped", "the layout was not timed"))
    if folder.has_cells:
        yield Check("cell_simulation", lambda: _simulate(folder, stored(), seed))


def _check_timing(folder: LayoutFolder, stored: "StoredTiming") -> str:
    from diogenes.layout_checks.parasitics import misfits
    from diogenes.timing.check import check_timing
    from diogenes.timing.technology import with_timing_data

    technology = with_timing_data(folder.technology)
    covered = check_timing(stored, technology.supplies)
    for top in stored.tops:
        faults = misfits(stored.netlist(top), stored.wires(top), folder.extraction, technology)
        refuse(f"in {stored.file(top, 'spef').name}, {fault}" for fault in faults)
    return f"{covered}; the SPEF fits the GDS"


def _simulate(folder: LayoutFolder, stored: "StoredTiming", seed: int) -> Verdict:
    from diogenes.timing.simulation import CellSimulation

    simulation = CellSimulation(stored, folder.technology, seed, folder.simulator)
    verdict = simulation.check_links()
    repairs_itself = "array" in stored.tops and "repair_start" in stored.netlist("array").ports
    if verdict.status == "pass" and repairs_itself:
        return replace(verdict, detail=f"{verdict.detail}; {simulation.check_self_repair()}")
    return verdict
