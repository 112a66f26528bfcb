"""What a user may ask of the embedder."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypedDict

from diogenes.common.errors import InputError, suggest

OBJECTIVES = ("pages", "width", "types", "area", "span")
DEFAULT_OBJECTIVE = ("pages", "width", "types")
DEFAULT_EFFORT = 10
BOOK_KINDS = ("stack", "queue", "mixed")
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
_NUMBERS = (
    "max_pages",
    "max_width",
    "max_span",
    "stacks",
    "queues",
    "effort",
    "time_limit",
    "seed",
)


class Pair(NamedTuple):
    """Two vertices, by name."""

    u: str
    v: str


class OnPage(NamedTuple):
    """The edges between two vertices, and their page."""

    u: str
    v: str
    page: int


@dataclass(frozen=True)
class EmbedOptions:
    """`effort` is a budget of work, so results repeat; `time_limit` (seconds) is a cap on top.

    `first` stops at the first embedding inside the limits. `spine` fixes the whole order and
    `first_vertex` its start, both by name. A mixed book has at most `stacks` stacks and `queues`
    queues. `before` puts u west of v, and `next_to` puts them side by side, either way round.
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
    kind: str = "stack"
    stacks: int | None = None
    queues: int | None = None
    max_span: int | None = None
    before: tuple[Pair, ...] = ()
    next_to: tuple[Pair, ...] = ()
    on_page: tuple[OnPage, ...] = ()

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f"there is no method {self.method!r}", suggest(self.method, METHODS))
        if self.kind not in BOOK_KINDS:
            raise InputError(f"there is no kind {self.kind!r}", suggest(self.kind, BOOK_KINDS))
        for cost in self.objective:
            if cost not in OBJECTIVES:
                raise InputError(f"there is no objective {cost!r}", suggest(cost, OBJECTIVES))
        if not self.objective or len(set(self.objective)) < len(self.objective):
            raise InputError(
                "the objective is empty or names a cost twice",
                "list costs once each, as in pages,width,types",
            )
        for name in _NUMBERS:
            value = getattr(self, name)
            if value is not None and not value >= 0:
                raise InputError(f"{name} is {value}", "give a number of 0 or more")
        if self.kind != "mixed" and (self.stacks, self.queues) != (None, None):
            cause = (
                f"stacks and queues are counted only in a mixed book, and the kind is {self.kind}"
            )
            raise InputError(cause, "make the kind mixed, or give max_pages instead")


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
    kind: str | None
    stacks: int | None
    queues: int | None
    max_span: int | None
    before: Sequence[Sequence[Any]]
    next_to: Sequence[Sequence[Any]]
    on_page: Sequence[Sequence[Any]]


def options_from(keywords: EmbedKeywords) -> EmbedOptions:
    """Names may be any values. Without a kind, a count of stacks or queues means a mixed book."""
    given: dict[str, Any] = dict(keywords)
    if isinstance(objective := given.get("objective"), str):
        given["objective"] = objective.replace(",", " ").split()
    for key in ("objective", "spine"):
        if given.get(key) is not None:
            given[key] = tuple(map(str, given[key]))
    if given.get("first_vertex") is not None:
        given["first_vertex"] = str(given["first_vertex"])
    if given.get("kind") is None:
        is_counted = (given.get("stacks"), given.get("queues")) != (None, None)
        given["kind"] = "mixed" if is_counted else "stack"
    for key in ("before", "next_to"):
        given[key] = tuple(_pair(key, item) for item in given.get(key) or ())
    given["on_page"] = tuple(map(_on_page, given.get("on_page") or ()))
    return EmbedOptions(**given)


def _pair(key: str, item: Any) -> Pair:
    match item:
        case [u, v] if str(u) != str(v):
            return Pair(str(u), str(v))
    raise InputError(f"{key} has {item!r}", "give pairs of two different vertices, such as a,b")


def _on_page(item: Any) -> OnPage:
    match item:
        case [u, v, page] if str(page).isascii() and str(page).isdigit():
            return OnPage(str(u), str(v), int(page))
    fix = "give the two ends of an edge and a page from 0, such as a,b,1"
    raise InputError(f"on_page has {item!r}", fix)
