"""What a user may ask of the embedder."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypedDict

from diogenes.common.errors import InputError, suggest

OBJECTIVES = ("pages", "width", "types", "area")
DEFAULT_OBJECTIVE = ("pages", "width", "types")
DEFAULT_EFFORT = 10
CONSTRUCTIONS = (
    "family",
    "outerplanar",
    "tradeoff",
    "trivalent",
    "stellation",
    "heath",
    "yannakakis",
    "genus",
)
METHODS = ("auto", "search", "exact", "greedy", *CONSTRUCTIONS)


@dataclass(frozen=True)
class EmbedOptions:
    """`effort` is a budget of work, so results repeat; `time_limit` (seconds) is a cap on top.

    `first` stops at the first embedding inside the limits. `spine` fixes the whole order and
    `first_vertex` its start, both by name.
    """

    method: str = "auto"
    objective: tuple[str, ...] = DEFAULT_OBJECTIVE
    max_pages: int | None = None
    max_width: int | None = None
    first: bool = False
    effort: int = DEFAULT_EFFORT
    time_limit: float | None = None
    seed: int = 0
    spine: tuple[str, ...] | None = None
    first_vertex: str | None = None

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f"there is no method {self.method!r}", suggest(self.method, METHODS))
        for cost in self.objective:
            if cost not in OBJECTIVES:
                raise InputError(f"there is no objective {cost!r}", suggest(cost, OBJECTIVES))
        if not self.objective or len(set(self.objective)) < len(self.objective):
            raise InputError(
                "the objective is empty or names a cost twice",
                "list costs once each, as in pages,width,types",
            )
        for name in ("max_pages", "max_width", "effort", "time_limit", "seed"):
            value = getattr(self, name)
            if value is not None and not value >= 0:
                raise InputError(f"{name} is {value}", "give a number of 0 or more")


class EmbedKeywords(TypedDict, total=False):
    """The keys of the config's `embedding` section that steer the search."""

    method: str
    objective: str | Sequence[str]
    max_pages: int | None
    max_width: int | None
    first: bool
    effort: int
    time_limit: float | None
    seed: int
    spine: Sequence[Any] | None
    first_vertex: Any


def options_from(keywords: EmbedKeywords) -> EmbedOptions:
    given: dict[str, Any] = dict(keywords)
    if isinstance(objective := given.get("objective"), str):
        given["objective"] = objective.replace(",", " ").split()
    for key in ("objective", "spine"):
        if given.get(key) is not None:
            given[key] = tuple(map(str, given[key]))
    if given.get("first_vertex") is not None:
        given["first_vertex"] = str(given["first_vertex"])
    return EmbedOptions(**given)
