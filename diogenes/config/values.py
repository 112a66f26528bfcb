"""Forms of value that several sections of the config take."""

from typing import Annotated, Any

from pydantic import (
    BeforeValidator,
    Field,
)


def split_words(value: Any) -> Any:
    return value.replace(",", " ").split() if isinstance(value, str) else value


Words = Annotated[
    tuple[str, ...], BeforeValidator(split_words, json_schema_input_type=str | list[str])
]
Name = Annotated[str, Field(json_schema_extra={"type": ["string", "number", "boolean"]})]
