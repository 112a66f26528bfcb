"""The timing files of an output folder, read as they are."""

from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, cast, get_args

from pydantic import TypeAdapter, ValidationError

from diogenes.common.errors import CheckError, InputError, suggest
from diogenes.common.stored import read_stored
from diogenes.common.verdict import has_part
from diogenes.fabric.dies import open_fabric
from diogenes.fabric.model import Fabric
from diogenes.fabric.repair import Repair
from diogenes.liberty import CORNERS, Corners, Liberty
from diogenes.timing.analysis import TimedMacro
from diogenes.timing.figures import FORMAT, VERSION, SdcAssumptions
from diogenes.timing.graph import TimingGraph, build_graph
from diogenes.timing.netlist import BitNames, FlatNetlist, flatten
from diogenes.timing.options import TimingOptions
from diogenes.timing.parasitics import Parasitics
from diogenes.timing.sdc import die_sdc
from diogenes.timing.signoff import FIGURES, cells_file
from diogenes.timing.spef import read_spef
from diogenes.timing.verilog import read_modules

Top = Literal["fabric", "array"]


class StoredTiming:
    """Each file is read once, when it is first needed. Only the array's SPEF needs `pe_bits`."""

    def __init__(
        self, folder: Path, fabric: Fabric, pe_bits: Callable[[], BitNames] = dict
    ) -> None:
        self.folder, self.fabric, self._pe_bits = folder, fabric, pe_bits
        self._netlists: dict[Top, FlatNetlist] = {}
        self._graphs: dict[Top, TimingGraph] = {}
        self._wires: dict[Top, Parasitics] = {}

    def file(self, top: Top, suffix: str) -> Path:
        return self.folder / "layout" / f"{self.fabric.name}_{top}.{suffix}"

    def has(self, top: Top, suffix: str) -> bool:
        return has_part(self.folder, str(self.file(top, suffix).relative_to(self.folder)))

    @property
    def tops(self) -> tuple[Top, ...]:
        """Those that were timed, if any was."""
        is_timed = any(self.has("array", suffix) for suffix in ("sdc", "spef", "lib"))
        return ("fabric", "array") if is_timed else ("fabric",)

    @cached_property
    def document(self) -> dict[str, Any]:
        return read_stored(self.folder / FIGURES, FORMAT, VERSION)

    @cached_property
    def libraries(self) -> Corners:
        stored = [c for c in CORNERS if c == "typical" or has_part(self.folder, cells_file(c))]
        return {corner: Liberty(self.folder / cells_file(corner)) for corner in stored}

    def netlist(self, top: Top) -> FlatNetlist:
        if top not in self._netlists:
            modules = read_modules(self.file(top, "v"))
            names = self._pe_bits() if top == "array" else {}
            if top == "array":
                modules = read_modules(self.file("fabric", "v")) + modules
            self._netlists[top] = flatten(modules, f"{self.fabric.name}_{top}", names)
        return self._netlists[top]

    def graph(self, top: Top) -> TimingGraph:
        if top not in self._graphs:
            liberty = self.libraries["typical"]
            self._graphs[top] = build_graph(self.fabric, self.netlist(top), liberty)
        return self._graphs[top]

    def wires(self, top: Top) -> Parasitics:
        if top not in self._wires:
            self._wires[top] = read_spef(self.file(top, "spef"), self.graph(top))
        return self._wires[top]

    def constraints(self, top: Top) -> SdcAssumptions:
        path = ("array", "constraints") if top == "array" else ("constraints",)
        return self._member(SdcAssumptions, *path)

    def macro(self, top: Top) -> TimedMacro:
        wanted, clocks = self._member(TimingOptions, "wanted"), self.constraints(top).pe_clocks
        return TimedMacro(self.graph(top), self.wires(top), self.libraries, wanted, clocks)

    def _member(self, kind: Any, *path: str) -> Any:
        try:
            member = self.document
            for key in path:
                member = member[key]
            return TypeAdapter(kind).validate_python(member)
        except (KeyError, TypeError, ValidationError):
            raise CheckError(f"timing.json has no valid {'.'.join(path)}") from None


def stored_die_sdc(folder: Path, repair: Repair, wanted: str) -> str:
    """The constraints of one die, for the folder's netlist of the fabric or of the whole array."""
    if wanted not in get_args(Top):
        raise InputError(f"an SDC cannot be for {wanted!r}", suggest(wanted, get_args(Top)))
    stored, top = StoredTiming(folder, open_fabric(folder)), cast(Top, wanted)
    if len(repair.placement) != stored.fabric.sites:
        raise InputError("the repair is of another design", "plan it for this folder", folder)
    if not stored.has("fabric", "sdc"):
        fix = "run its config again, with layout.technology: sky130"
        raise InputError("an SDC needs a timed layout of cells, and this has none", fix, folder)
    if not stored.has(top, "sdc"):
        raise InputError("the array has no cells beside the fabric", "ask for the fabric", folder)
    try:
        return die_sdc(stored.graph(top), stored.constraints(top), repair)
    except CheckError as error:
        raise InputError(str(error), "run the config again", folder) from None
