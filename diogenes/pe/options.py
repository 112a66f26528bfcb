"""The config's `pe` section."""

import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, field_validator

from diogenes.common.sections import BadValueError, InputPath, Listed, Section

Where = Literal["all", "unlinked"] | tuple[str, ...]
"""The vertices that have a side signal: all, those with no link on its port, or those listed."""


def _macro_table(value: Any) -> Any:
    """`[SIM, STEP=1]` is short for `{SIM: 1, STEP: 1}`."""
    if isinstance(value, str | list | tuple):
        words = (
            str(word).partition("=") for word in ([value] if isinstance(value, str) else value)
        )
        return {name.strip(): text.strip() if equals else "1" for name, equals, text in words}
    return value


def _one_line_macros(macros: dict[str, str]) -> dict[str, str]:
    for name, text in macros.items():
        if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", name):
            raise BadValueError(f"{name!r} is not the name of a macro", "write {NAME: value}")
        if re.search(r"[\r\n]|/\*|\\$", text):
            raise BadValueError(f"the value of {name} is not one line of Verilog", "shorten it")
    return macros


def _same_for_all(parameters: Any) -> Any:
    for name, value in parameters.items() if isinstance(parameters, dict) else ():
        if isinstance(value, list | tuple | dict):
            raise BadValueError(
                f"the parameter {name} differs between PEs, so a spare could not stand in for each",
                f"in the module, turn `parameter {name}` into an input, and move its values to "
                f'`constants: {{{name}: ...}}`. One array for all PEs is written "\'{{1, 2}}"',
            )
    return parameters


def _by_vertex(default: Where) -> BeforeValidator:
    def table(value: Any) -> Any:
        if isinstance(value, str | list | tuple):
            return dict.fromkeys([value] if isinstance(value, str) else map(str, value), default)
        return value

    return BeforeValidator(table, json_schema_input_type=str | list[str] | dict[str, Where])


_Scalars = dict[str, str | int | float | bool]
Defines = Annotated[
    dict[str, str],
    BeforeValidator(_macro_table, json_schema_input_type=str | list[str] | _Scalars),
    AfterValidator(_one_line_macros),
]
Parameters = Annotated[
    dict[str, str], BeforeValidator(_same_for_all, json_schema_input_type=_Scalars)
]


class PortPair(Section):
    """The signals of the PE that one link uses. Leave one side out for a one-way link."""

    tx: Listed[str] = Field((), description="The PE's outputs, or slices of them.")
    rx: Listed[str] = Field((), description="The PE's inputs, or slices of them.")


class PEOptions(Section):
    """Your processor, and how its ports join the array."""

    file: Listed[InputPath] = Field(min_length=1, description="Its Verilog file, or a list.")
    module: str = Field(description="Its module.")
    parameters: Parameters = Field({}, description="Numbers, strings or types for its parameters.")
    defines: Defines = Field({}, description="Macros to define before its files are read.")
    include: Listed[InputPath] = Field((), description="Folders that hold its headers.")
    ports: dict[str, PortPair] = Field({}, description="The PE's tx and rx for each port.")
    tx: str | None = Field(None, description="Instead of `ports`: one output with all ports.")
    rx: str | None = Field(None, description="Instead of `ports`: one input with all ports.")
    order: Listed[str] = Field((), description="The ports in `tx` and `rx`, from word 0.")
    clock: str | None = Field(None, description="The clock input, shared by all PEs.")
    reset: str | None = Field(None, description="The reset input, shared by all PEs.")
    broadcast: Listed[str] = Field((), description="Other inputs that all PEs share.")
    power: Listed[str] = Field((), description="Supply pins, which all PEs share.")
    active: str | None = Field(None, description="An input that is 1 if the PE is in use.")
    index: str | tuple[str, ...] | None = Field(
        None, description="An input for the vertex's index, or a list for its coordinates."
    )
    constants: dict[str, str | tuple[str, ...] | dict[str, str]] = Field(
        {}, description="For each input: a value, a list by index, or values by vertex name."
    )
    inputs: Annotated[dict[str, Where], _by_vertex("unlinked")] = Field(
        {}, description="Inputs with a word for each vertex."
    )
    vertex_outputs: Annotated[dict[str, Where], _by_vertex("all")] = Field(
        {}, description="Outputs to bring out by vertex, wherever the faults are."
    )
    outputs: Listed[str] = Field((), description="Outputs to bring out from every site.")
    prefix: str = Field("pe_", description="Put before a name that the array has already.")

    @field_validator("prefix")
    @classmethod
    def _starts_a_name(cls, prefix: str) -> str:
        if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]{0,39}", prefix):
            raise BadValueError(f"{prefix!r} cannot start a name", "use letters, digits and _")
        return prefix
