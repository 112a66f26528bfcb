"""The `layout` section of the config."""

import os
from typing import Annotated

from pydantic import Field, ValidationInfo, field_validator

from diogenes.common.errors import suggest
from diogenes.common.resources import TECHNOLOGIES
from diogenes.common.sections import BadValueError, InputPath, Section, base_folder
from diogenes.liberty import LibertyFiles

_Length = Annotated[float, Field(gt=0, le=100_000)]


class MacroOptions(Section):
    """The PE as a finished macro. Its pins are named by the `pe` section, or `tx` and `rx`."""

    gds: InputPath = Field(description="Its layout.")
    lef: InputPath = Field(description="Its abstract, which gives the size and the pins.")
    cell: str | None = Field(None, description="Its name, if the LEF has several macros.")


class LayoutOptions(Section):
    """The layout of the line."""

    technology: str = Field("generic", description="generic, sky130, or a technology file.")
    fold: bool = Field(True, description="Fold the line into rows.")
    aspect_ratio: float = Field(1, ge=1e-6, le=1e6, description="The width over height to fold to.")
    pe_size: tuple[_Length, _Length] = Field(
        (100, 100), description="The width and height of the PE's outline, in µm."
    )
    pe_metals: int | None = Field(
        None,
        ge=1,
        description="How many metals the PE takes, from the lowest. Bundles may cross on the rest.",
    )
    pe_macro: MacroOptions | None = Field(None, description="Your PE, instead of an outline.")
    liberty: LibertyFiles | None = Field(
        None, description="Your Liberty files, instead of the technology's."
    )
    oasis: bool = Field(False, description="Also write OASIS.")

    @field_validator("technology")
    @classmethod
    def _is_shipped_or_a_file(cls, technology: str, info: ValidationInfo) -> str:
        shipped = sorted(file.stem for file in TECHNOLOGIES.glob("*.yaml"))
        if technology in shipped:
            return technology
        if not os.path.isfile(path := base_folder(info) / technology):
            cause = f"{technology!r} is neither a technology nor a file"
            raise BadValueError(cause, suggest(technology, shipped))
        return str(path.absolute())
