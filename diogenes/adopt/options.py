"""The config's `adopt` section."""

from pydantic import Field

from diogenes.common.sections import InputPath, Listed, Section
from diogenes.pe.options import Defines, Parameters


class AdoptOptions(Section):
    """Instead of `graph` and `pe`: your own array, as it is."""

    files: Listed[InputPath] = Field(min_length=1, description="Its Verilog files.")
    top: str | None = Field(None, description="Its top module; by default the outermost one.")
    pe: str | None = Field(None, description="The PE's module; by default the repeated one.")
    parameters: Parameters = Field({}, description="Values for the top's parameters.")
    defines: Defines = Field({}, description="Macros, and their text.")
    include: Listed[InputPath] = Field((), description="Folders to search for `include files.")
