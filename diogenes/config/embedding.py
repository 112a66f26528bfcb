"""The `embedding` section of the config."""

from dataclasses import fields
from typing import Any

from pydantic import (
    Field,
    ValidationInfo,
    field_validator,
)

from diogenes.book.options import DEFAULT_EFFORT, DEFAULT_OBJECTIVE, EmbedOptions
from diogenes.common.sections import InputPath, Section, as_bad_value
from diogenes.config.values import Name, Words


class EmbeddingOptions(Section):
    """How to embed the graph in a book."""

    method: str = Field("auto", description="auto, search, exact, or one construction.")
    objective: Words = Field(
        DEFAULT_OBJECTIVE, description="Any order of pages, width, types, area."
    )
    max_pages: int | None = Field(None, ge=0, description="The most pages allowed.")
    max_width: int | None = Field(None, ge=0, description="The most slots allowed in one bundle.")
    first: bool = Field(False, description="Stop at the first embedding inside the limits.")
    effort: int = Field(DEFAULT_EFFORT, ge=0, description="The budget of work for the search.")
    time_limit: float | None = Field(None, ge=0, description="A cap in seconds on top of it.")
    seed: int = Field(0, ge=0, description="The seed of the search.")
    spine: tuple[Name, ...] | None = Field(None, description="A fixed order of all vertices.")
    first_vertex: Name | None = Field(None, description="The vertex that starts the spine.")
    front: int | None = Field(None, ge=0, description="Take this row of `diogenes explore`.")
    file: InputPath | None = Field(
        None, description="Your own embedding.json; nothing is searched."
    )

    @field_validator("method", "objective")
    @classmethod
    def _is_known(cls, value: Any, info: ValidationInfo) -> Any:
        with as_bad_value():
            EmbedOptions(**{str(info.field_name): value})
        return value

    @property
    def options(self) -> EmbedOptions:
        return EmbedOptions(**{key.name: getattr(self, key.name) for key in fields(EmbedOptions)})
