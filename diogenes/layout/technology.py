"""A technology file: all that is known about a process. Lengths become whole nanometres."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationError, model_validator

from diogenes.common.errors import InputError
from diogenes.common.resources import TECHNOLOGIES
from diogenes.common.sections import BadValueError, Section, explain
from diogenes.common.text import read_text
from diogenes.common.yamltext import load_yaml
from diogenes.layout.geometry import Box
from diogenes.liberty import LibertySource
from diogenes.rtl.netlist import GATE_INPUTS

NM_PER_UM = 1000
LOW, CROSS, HIGH, RISER, POWER = range(5)
"""The metals by their jobs. LOW and HIGH run along the line, CROSS and RISER across it."""
OPTIONAL_GATES = {
    "nand2": 2,
    "nand3": 3,
    "nand4": 4,
    "nor2": 2,
    "xor2": 2,
    "xnor2": 2,
    "aoi21": 3,  # not (A and B or C)
    "oai21": 3,
    "aoi22": 4,
    "oai22": 4,
    "flop": 2,  # clock and data, with no reset
    "delay": 1,
}
"""The kinds of gate that a technology may have besides those of the netlist, and their inputs."""


def _nanometres(micrometres: Any) -> int:
    try:
        return round(float(micrometres) * NM_PER_UM)
    except (TypeError, ValueError, OverflowError):
        raise BadValueError(f"{micrometres!r} is not a length", "give a number of µm") from None


Length = Annotated[int, BeforeValidator(_nanometres), Field(ge=0, le=10**6)]
Size = Annotated[Length, Field(gt=0)]
Layer = tuple[Annotated[int, Field(ge=0, lt=1 << 15)], Annotated[int, Field(ge=0, lt=1 << 15)]]
Name = Annotated[str, Field(pattern=r"^[A-Za-z_][A-Za-z0-9_]*$")]
Amount = Annotated[float, Field(ge=0, le=1e9)]
AntennaRule = tuple[tuple[Amount, Amount], ...]
"""Points of a line: µm² of diffusion on a net, and the ratio to its gates' area that is allowed."""


class Metal(Section):
    """Ohms per square, fF per µm² and fF per µm of one edge. `antenna` limits its side area.

    `wide` has a spacing for metal over each width. `track` is the default pitch and offset.
    """

    name: Name
    drawing: Layer
    pin: Layer
    label: Layer
    width: Size
    spacing: Size
    area: float = Field(0, ge=0)
    thickness: Length = 0
    resistance: Amount = 0
    area_capacitance: Amount = 0
    edge_capacitance: dict[Amount, Amount] = Field(default_factory=dict)
    wide: tuple[tuple[Size, Size], ...] = ()
    track: tuple[Size, Length] | None = None
    antenna: AntennaRule = ()


class Via(Section):
    """`below` and `above` are the metals' enclosures, across and along their wires."""

    name: Name
    drawing: Layer
    size: Size
    spacing: Size
    below: tuple[Length, Length]
    above: tuple[Length, Length]
    resistance: Amount = 0
    antenna: AntennaRule = ()


class Outlines(Section):
    boundary: Layer
    pe: Layer
    switch: Layer
    text: Layer


class Devices(Section):
    """The layers on which gates and diffusion are measured. `contact` joins them to the pins."""

    gate: Layer
    diffusion: Layer
    contact: Layer


class GateCell(Section):
    cell: Name
    pins: tuple[Name, ...]


class Source(Section):
    """File patterns under `folder`, in a variable, a package or beside the technology file."""

    environment: str | None = None
    package: Name | None = None
    folder: str = "."
    gds: str
    lef: str
    spice: str
    verilog: tuple[str, ...]


class Cells(Section):
    site: tuple[Size, Size]
    tracks: tuple[Length, ...] = Field(min_length=3)
    rail_width: Size
    strap_width: Size
    tap_distance: Size
    well_spacing: Length
    pin_layer: Metal
    contact: Via
    devices: Devices | None = None
    power: tuple[Name, ...] = Field(min_length=1)
    ground: tuple[Name, ...] = Field(min_length=1)
    prefix: str = ""
    tap: Name
    fill: Name
    gates: dict[str, GateCell]
    clock_buffer: GateCell
    drivers: dict[int, GateCell] = Field(min_length=1)
    fast: dict[Literal["not", "nand2", "buf"], dict[int, GateCell]] = Field(default_factory=dict)
    wire_per_input: Size = 11  # in µm, as in the file
    reach: Size = 620
    diode: GateCell | None = None
    diode_area: Amount = 0
    decaps: tuple[Name, ...] = ()
    install: str = "correct `sources` in the technology file"
    defines: tuple[str, ...] = ()
    sources: tuple[Source, ...]
    liberty: tuple[LibertySource, ...] = ()

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        inputs = {kind: len(pins) for kind, pins in GATE_INPUTS.items()} | OPTIONAL_GATES
        for kind in GATE_INPUTS:
            if kind not in self.gates:
                raise BadValueError(f"gates lacks {kind}", f"give it {inputs[kind] + 1} pins")
        sized = [(kind, cell) for kind, ladder in self.fast.items() for cell in ladder.values()]
        sized += [("buf", cell) for cell in (self.clock_buffer, *self.drivers.values())]
        for kind, cell in (*self.gates.items(), *sized):
            if kind in inputs and len(cell.pins) != inputs[kind] + 1:
                raise BadValueError(f"{cell.cell} is no {kind}", f"give it {inputs[kind] + 1} pins")
        if self.diode and len(self.diode.pins) != 1:
            raise BadValueError(f"{self.diode.cell} is no diode", "give it one pin")
        between = [y for y in self.tracks if y]
        if between != sorted({self.site[1] - y for y in between}) or any(
            self.tracks[1:].count(y) for y in (0, self.site[1])
        ):
            raise BadValueError("the tracks differ in a flipped row", "list them symmetrically")
        return self


class Technology(Section):
    name: Name
    grid: Size
    gate_area: float = Field(0, ge=0)
    outlines: Outlines
    metals: tuple[Metal, ...]
    vias: tuple[Via, ...]
    cells: Cells | None = None

    @model_validator(mode="after")
    def _has_enough_metals(self) -> Self:
        needed = POWER + bool(self.cells)
        if len(self.metals) != needed or len(self.vias) != needed - 1:
            raise BadValueError("the metals do not fit", f"list {needed} and {needed - 1} vias")
        return self

    @property
    def supplies(self) -> tuple[str, ...]:
        """The ground and power nets, in the order of the rails from the bottom."""
        return (self.cells.ground[0], self.cells.power[0]) if self.cells else ()

    def pad(self, metal: int) -> tuple[int, int]:
        """The largest via landing on a metal, across and along it. Power vias need straps."""
        landings = [(via, via.above) for via in self.vias[metal - 1 : metal]]
        landings += [(via, via.below) for via in self.vias[metal : min(metal + 1, RISER)]]
        across, along = (
            max(self.metals[metal].width, *(via.size + 2 * rim[axis] for via, rim in landings))
            for axis in range(2)
        )
        return across, along

    def wire_width(self, metal: int) -> int:
        """Upper wires are as wide as their pads, which gives short ones enough area."""
        return self.pad(metal)[0] if metal >= HIGH else self.metals[metal].width

    def spacing(self, metal: int, box: Box) -> int:
        """What other metal must keep from this shape."""
        rule, width = self.metals[metal], min(box.width, box.height)
        return max([rule.spacing, *(spacing for over, spacing in rule.wide if width > over)])

    def pitch(self, metal: int) -> int:
        """The distance between wires that may all have vias."""
        return self.snap(self.pad(metal)[0] + self.metals[metal].spacing)

    def snap(self, length: float) -> int:
        """Up to a multiple of twice the grid, so that half of it is on the grid too."""
        return -int(-length // (2 * self.grid)) * 2 * self.grid


def technology_file(name: str) -> Path:
    """The file of a shipped technology, or the absolute path itself."""
    return Path(name) if Path(name).is_absolute() else TECHNOLOGIES / f"{name}.yaml"


def load_technology(file: Path) -> Technology:
    document = load_yaml(read_text(file), file)
    try:
        return Technology.model_validate(document.data)
    except ValidationError as error:
        key, cause, fix = next(explain(error, Technology))
        cause = f"{'.'.join(map(str, key))}: {cause}".removeprefix(": ")
        raise InputError(cause, fix, file, document.line(key)) from None
