"""The `embedding` section of the config."""

from dataclasses import fields
from typing import Any, Self, cast

from pydantic import (
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)

from diogenes.book.options import (
    DEFAULT_EFFORT,
    DEFAULT_OBJECTIVE,
    EmbedKeywords,
    EmbedOptions,
    options_from,
)
from diogenes.common.sections import InputPath, Section, as_bad_value
from diogenes.config.values import Name, Words


class EmbeddingOptions(Section):
    """How to embed the graph in a book."""

    method: str = Field("auto", description="auto, search, exact, or one construction.")
    objective: Words = Field(
        DEFAULT_OBJECTIVE, description="Any order of pages, width, types, area, span."
    )
    kind: str = Field("stack", description="The rule of the pages: stack, queue or mixed.")
    stacks: int | None = Field(None, ge=0, description="The most stacks in a mixed book.")
    queues: int | None = Field(None, ge=0, description="The most queues in a mixed book.")
    max_pages: int | None = Field(None, ge=0, description="The most pages allowed.")
    max_width: int | None = Field(None, ge=0, description="The most slots allowed in one bundle.")
    max_span: int | None = Field(None, ge=0, description="The longest edge allowed, in places.")
    first: bool = Field(False, description="Stop at the first embedding inside the limits.")
    effort: int = Field(DEFAULT_EFFORT, ge=0, description="The budget of work for the search.")
    time_limit: float | None = Field(None, ge=0, description="A cap in seconds on top of it.")
    seed: int = Field(0, ge=0, description="The seed of the search.")
    spine: tuple[Name, ...] | None = Field(None, description="A fixed order of all vertices.")
    first_vertex: Name | None = Field(None, description="The vertex that starts the spine.")
    before: tuple[tuple[Name, Name], ...] = Field((), description="Pairs [u, v]: u is west of v.")
    next_to: tuple[tuple[Name, Name], ...] = Field((), description="Pairs that sit side by side.")
    on_page: tuple[tuple[Name, Name, int], ...] = Field(
        (), description="Edges and their pages, as [u, v, page]."
    )
    front: int | None = Field(None, ge=0, description="Take this row of `diogenes explore`.")
    file: InputPath | None = Field(
        None, description="Your own embedding.json; nothing is searched."
    )

    @field_validator("method", "objective", "kind", "before", "next_to", "on_page")
    @classmethod
    def _is_known(cls, value: Any, info: ValidationInfo) -> Any:
        with as_bad_value():
            options_from(cast(EmbedKeywords, {info.field_name: value}))
        return value

    @model_validator(mode="after")
    def _agrees(self) -> Self:
        with as_bad_value():
            EmbedOptions(kind=self.kind, stacks=self.stacks, queues=self.queues)
        return self

    @property
    def options(self) -> EmbedOptions:
        given = {key.name: getattr(self, key.name) for key in fields(EmbedOptions)}
        return options_from(cast(EmbedKeywords, given))
