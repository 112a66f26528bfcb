"""Whether what an `embedding.json` says of itself is true: costs, conditions, bounds and proofs."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from diogenes.book.conditions import check_conditions, conditions_in
from diogenes.book.costs import Caps, searched_cost
from diogenes.book.document import BOOK_COSTS, SWITCH_COSTS, embedding_in, read_document
from diogenes.book.embedder import proved_bounds
from diogenes.book.embedding import Embedding
from diogenes.book.options import DEFAULT_OBJECTIVE, EmbedOptions
from diogenes.book.search import exact
from diogenes.book.search.control import Control
from diogenes.book.search.portfolio import Portfolio
from diogenes.book.search.problem import Incumbent, Problem, is_within
from diogenes.book.search.proofs import SMALL_EDGES
from diogenes.common.errors import CheckError, InputError

_FIGURES = (*BOOK_COSTS, *SWITCH_COSTS, "page_widths", "cutwidth")
_CONFLICTS, _EFFORT = 10_000, 0.5
"""To prove each bound again that counting does not give, or else to beat it."""


def check_claims(path: Path) -> str:
    """Raise CheckError for a false claim. A file need not make any."""
    document = read_document(path)
    embedding = embedding_in(document, path)
    try:
        _check_figures(document, embedding)
        options = _options(document, embedding)
        check_conditions(embedding, options)
        bounds = _checked_bounds(document, embedding)
        doubtful = _doubtful(embedding, options, bounds, document.get("bundles") == "auto")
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
        objective = tuple(document.get("objective", DEFAULT_OBJECTIVE))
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


def _doubtful(
    embedding: Embedding, options: EmbedOptions, bounds: Caps, any_bundles: bool
) -> list[str]:
    """The costs whose bounds could be neither proved nor refuted. Raises CheckError if one is."""
    judged = set(bounds) - {"wires"}
    if any_bundles or embedding.routes:  # Of a book's costs, only the span speaks for free pages.
        options = replace(options, objective=("span",), max_pages=None, max_width=None)
        judged = {"span"}
    given = Incumbent.of(Problem.of(embedding.graph, options))
    given.offer(embedding)
    return [
        cost
        for cost, bound in bounds.items()
        if not (cost in judged and _is_proved(given, cost, bound))
    ]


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
