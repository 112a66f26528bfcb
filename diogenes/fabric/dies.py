"""From an output folder and a tester's findings to the repair of a die or a wafer."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from diogenes.common.errors import InputError
from diogenes.common.outputs import opened_folder
from diogenes.fabric.document import read_fabric
from diogenes.fabric.faults import gather_faults
from diogenes.fabric.faults.lists import listed_faults
from diogenes.fabric.model import Fabric
from diogenes.fabric.repair import Repair, plan_repair
from diogenes.fabric.wafer import WaferRepair, plan_wafer

FilePath = str | PathLike[str]


def open_fabric(folder: FilePath) -> Fabric:
    with opened_folder(Path(folder)):
        return read_fabric(Path(folder))


def repair_die(
    folder: FilePath,
    faults: Iterable[Any],
    graph: str | None,
    mask: Iterable[Any] | None,
    file: FilePath | None,
) -> Repair:
    fabric = open_fabric(folder)
    found = gather_faults(fabric.sites, faults, mask, file)
    if not isinstance(found, set):
        raise InputError("the table has a die column", "call repair_wafer", file)
    return plan_repair(fabric, found, graph)


def repair_dies(
    folder: FilePath, dies: FilePath | Mapping[Any, Iterable[int]], graph: str | None
) -> WaferRepair:
    fabric = open_fabric(folder)
    if isinstance(dies, Mapping):
        listed = {str(die): own for die, own in dies.items()}
        return plan_wafer(
            fabric, {die: listed_faults(own, fabric.sites) for die, own in listed.items()}, graph
        )
    found = gather_faults(fabric.sites, file=dies)
    if isinstance(found, set):
        raise InputError("there is no die column", "add one, or call repair", dies)
    return plan_wafer(fabric, found, graph)
