"""Whether what an `embedding.json` says of itself is true: costs, conditions, bounds and proofs."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from diogenes.book.conditions import check_conditions, conditions_in
from diogenes.book.costs import Caps, searched_cost
from diogenes.book.document import BOOK_COSTS, SWITCH_COSTS, embedding_in, read_document
from diogenes.book.embedder import proved_bounds
from diogenes.book.embedding import Embedding
from diogenes.book.options import DEFAULT_OBJECTIVE, EmbedOptions
from diogenes.book.rules import Rules
from diogenes.book.search import exact
from diogenes.book.search.control import Control
from diogenes.book.search.portfolio import Portfolio
from diogenes.book.search.problem import Incumbent, Problem, is_within
from diogenes.book.search.proofs import SMALL_EDGES
from diogenes.common.errors import CheckError, InputError
from diogenes.graphs.graph import Graph

_FIGURES = (*BOOK_COSTS, *SWITCH_COSTS, "page_widths", "cutwidth")
_CONFLICTS, _EFFORT = 10_000, 0.5
"""To prove each bound again that counting does not give, or else to beat it."""
HardwareBounds = Callable[[Graph, Rules], Caps]
"""Proved lower bounds that hold for any bundles, and not only for the pages of a book."""


def check_claims(path: Path, hardware_bounds: HardwareBounds = lambda *_: {}) -> str:
    """Raise CheckError for a false claim. A file need not make any."""
    document = read_document(path)
    embedding = embedding_in(document, path)
    try:
        _check_figures(document, embedding)
        options = _options(document, embedding)
        check_conditions(embedding, options)
        bounds = _checked_bounds(document, embedding)
        if document.get("bundles") == "auto" or embedding.routes:
            doubtful = _doubtful_for_bundles(embedding, options, bounds, hardware_bounds)
        else:
            doubtful = _doubtful(embedding, options, bounds)
    except (CheckError, InputError) as error:
        raise CheckError(f"{path.name}: {error}") from None
    if doubtful:
        return f"the costs are true; not proved again: the bound on {', '.join(doubtful)}"
    return "the costs are true" + (", and the lower bounds are proved again" if bounds else "")


def _check_figures(document: Mapping[str, Any], embedding: Embedding) -> None:
    for name in filter(document.__contains__, _FIGURES):
        measured = getattr(embedding.costs, name)
        if document[name] != (measured := list(measured) if name == "page_widths" else measured):
            raise CheckError(f"`{name}` is {document[name]!r:.80}, but the edges give {measured}")


def _options(document: Mapping[str, Any], embedding: Embedding) -> EmbedOptions:
    try:
        objective = tuple(document.get("objective") or DEFAULT_OBJECTIVE)
        return replace(conditions_in(document, embedding), objective=objective)
    except (TypeError, AttributeError):
        raise CheckError("the objective or a condition is not of the right form") from None


def _members(document: Mapping[str, Any], key: str, kind: type) -> dict[str, Any]:
    members, costs = document.get(key, {}), (*BOOK_COSTS, *SWITCH_COSTS)
    if not isinstance(members, dict) or any(
        cost not in costs or type(value) is not kind for cost, value in members.items()
    ):
        raise CheckError(f"`{key}` does not give each cost a value of type {kind.__name__}")
    return members


def _checked_bounds(document: Mapping[str, Any], embedding: Embedding) -> Caps:
    bounds = _members(document, "switch_lower_bounds", int)
    for cost, bound in _members(document, "lower_bounds", int).items():
        bounds[cost] = max(bound, bounds.get(cost, bound))
    for cost, bound in bounds.items():
        if bound > (reached := getattr(embedding.costs, cost)):
            raise CheckError(f"the lower bound {bound} on {cost} exceeds the {reached} reached")
    for cost, is_optimal in _members(document, "optimal", bool).items():
        if is_optimal != (bounds.get(cost) == (reached := getattr(embedding.costs, cost))):
            raise CheckError(
                f"`optimal` is {str(is_optimal).lower()} for {cost}, "
                f"but {reached} is reached and the lower bound is {bounds.get(cost, 'missing')}"
            )
    return bounds


def _doubtful(embedding: Embedding, options: EmbedOptions, bounds: Caps) -> list[str]:
    """The costs whose bounds could be neither proved nor refuted. Raises CheckError if one is."""
    given = Incumbent.of(Problem.of(embedding.graph, options))
    given.offer(embedding)
    return [c for c, bound in bounds.items() if c == "wires" or not _is_proved(given, c, bound)]


def _doubtful_for_bundles(
    embedding: Embedding, options: EmbedOptions, bounds: Caps, hardware_bounds: HardwareBounds
) -> list[str]:
    """Only the span is ever proved by a search, so any other optimum must have been counted."""
    counted = hardware_bounds(embedding.graph, Rules.of(embedding.graph, options))
    beyond = {cost: bound for cost, bound in bounds.items() if bound > counted.get(cost, 0)}
    for cost in sorted(beyond.keys() & counted.keys() - {"span"}):
        # A larger graph may have been counted by its family, which the file does not name.
        if bounds[cost] == getattr(embedding.costs, cost) and embedding.graph.m <= SMALL_EDGES:
            raise CheckError(f"{cost} is called optimal, but its lower bound is {counted[cost]}")
    any_book = replace(options, objective=("span",), max_pages=None, max_width=None)
    if "span" in beyond and not _doubtful(embedding, any_book, {"span": beyond["span"]}):
        del beyond["span"]
    return list(beyond)


def _is_proved(given: Incumbent, cost: str, bound: int) -> bool:
    problem, proofs = given.problem, given.proofs
    searched = searched_cost(problem.graph, cost)
    caps = {**problem.caps_before(searched, given.best), cost: bound - 1}
    if proofs.exclude(caps) or (cost == "types" and proved_bounds(given)[cost] >= bound):
        return True
    if problem.graph.m > SMALL_EDGES:
        return False

    def judge(found: Embedding) -> None:
        if problem.admits(found) and is_within(found, caps):
            raise CheckError(
                f"the lower bound {bound} on {cost} is false: "
                f"a quick search reaches {getattr(found.costs, cost)}"
            )

    aim = replace(problem, objective=(*problem.objectives_before(searched), searched))
    rival = Incumbent(aim, proofs, judge, given.best)
    control = Control(seed=0, time_limit=None)
    exact.decide(rival, control, caps, _CONFLICTS)
    if not proofs.exclude(caps):
        Portfolio(rival, control, "auto", _EFFORT).run()
    return proofs.exclude(caps)
