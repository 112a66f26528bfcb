"""From a graph and the user's options to a checked embedding with bounds."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain
from typing import Any

from diogenes.book.bounds import span_bound
from diogenes.book.check import check_embedding
from diogenes.book.conditions import check_conditions, narrowest_kind, stated_conditions
from diogenes.book.construct import construct
from diogenes.book.costs import roles_are_types, searched_cost
from diogenes.book.embedding import Embedding
from diogenes.book.options import CONSTRUCTIONS, EmbedOptions
from diogenes.book.search import starts
from diogenes.book.search.control import Control
from diogenes.book.search.problem import Incumbent, Problem
from diogenes.book.search.proofs import SMALL_EDGES
from diogenes.common.errors import CheckError, InputError, NotInClassError, UnmetError
from diogenes.graphs.graph import Graph

_log = logging.getLogger(__name__)
_DEFAULTS = EmbedOptions()
_USE_A_SEARCH = "use the method auto, search, exact or greedy"


def embed(graph: Graph, options: EmbedOptions = _DEFAULTS) -> Embedding:
    """The best embedding found. Raises UnmetError if none is within the limits."""
    problem = Problem.of(graph, options)
    if options.method == "greedy":
        return _best_of(starts.baselines(problem), problem, options)
    if options.method in CONSTRUCTIONS:
        return _best_of(_constructed(problem, options.method), problem, options)

    from diogenes.book.search.portfolio import search

    control = Control(options.seed, options.time_limit)
    incumbent = search(problem, control, options)
    warn_if_stopped(control)
    return finished(incumbent, options, control.stopped)


def _constructed(problem: Problem, method: str) -> Iterable[Embedding]:
    """A family has several constructions, so the objective and the limits choose among them."""
    rules = problem.rules
    if rules.spine is not None:
        raise InputError(
            f"the method {method} chooses its own spine", f"{_USE_A_SEARCH} with a spine"
        )
    if rules.constraints:
        raise InputError(
            f"the method {method} cannot keep before, next_to or on_page", _USE_A_SEARCH
        )
    if method == "family" and (first := next(patterns := starts.patterns(problem), None)):
        return chain([first], patterns)
    if method == "family" and rules.kinds.only_queues:
        raise NotInClassError("the graph is not recognised as a member of a family", _USE_A_SEARCH)
    if rules.kinds.only_queues or rules.kinds.stacks is not None:
        cause = f"the method {method} makes only stacks, and as many as it needs"
        raise InputError(cause, f"{_USE_A_SEARCH} for queues")
    return [problem.adopt(construct(method, problem.simple[0]))]


def _best_of(made: Iterable[Embedding], problem: Problem, options: EmbedOptions) -> Embedding:
    incumbent = Incumbent.of(problem, thorough=problem.graph.m <= SMALL_EDGES)
    for embedding in made:
        incumbent.offer(embedding)
    return finished(incumbent, options, None)


def with_bounds(embedding: Embedding, options: EmbedOptions) -> Embedding:
    """An embedding from elsewhere, checked and held to the conditions, with its lower bounds.

    The default kind gives way to the embedding's own. Of free pages, only the span is bounded.
    """
    kind = narrowest_kind(embedding) if options.kind == "stack" else options.kind
    options = replace(options, kind=kind, spine=None, first_vertex=None)
    problem = Problem.of(embedding.graph, options)
    if embedding.routes:
        bounds = {"span": span_bound(embedding.graph, problem.rules)}
        return held_to(
            replace(embedding, objective=options.objective, lower_bounds=bounds), options
        )
    incumbent = Incumbent.of(problem, thorough=problem.graph.m <= SMALL_EDGES)
    return finished(replace(incumbent, found=embedding), options, None)


def held_to(embedding: Embedding, options: EmbedOptions) -> Embedding:
    """The embedding, checked, with the user's conditions among its details.

    Raises UnmetError if it breaks one of them.
    """
    check_embedding(embedding)
    try:
        check_conditions(embedding, options)
    except CheckError as error:
        raise UnmetError(f"an embedding that keeps the conditions: {error}", False) from None
    return _changed(embedding, details={**embedding.details, **stated_conditions(options)})


def warn_if_stopped(control: Control) -> None:
    if control.stopped:
        _log.warning("the %s cut the search short; this is the best so far", control.stopped)


def finished(incumbent: Incumbent, options: EmbedOptions, stopped: str | None) -> Embedding:
    """The incumbent with its bounds and the conditions that they hold under, checked."""
    best = incumbent.best
    if not incumbent.is_within_limits:
        raise _unmet(incumbent, options, stopped)
    details = {**best.details, **stated_conditions(options)}
    details |= {"stopped": stopped} if stopped else {}
    bounds = proved_bounds(incumbent)
    result = _changed(best, objective=options.objective, lower_bounds=bounds, details=details)
    check_embedding(result)
    check_conditions(result, options)
    return result


def proved_bounds(incumbent: Incumbent) -> Mapping[str, int]:
    """On pages, width and types, and on the other costs of the objective."""
    problem, graph = incumbent.problem, incumbent.problem.graph
    bounds = {cost: incumbent.bound(cost) for cost in ("pages", "width")}
    stand_in = searched_cost(graph, "types")
    bounds["types"] = incumbent.proofs.bound("types", problem.caps_before(stand_in, incumbent.best))
    if roles_are_types(graph, problem.rules.kinds.only_stacks):
        bounds["types"] = max(bounds["types"], incumbent.bound(stand_in))
    return bounds | {
        cost: incumbent.bound(cost) for cost in problem.objective if cost not in bounds
    }


def _changed(embedding: Embedding, **claims: Any) -> Embedding:
    """With the same spine and pages, whose costs are slow to measure again."""
    result = replace(embedding, **claims)
    vars(result).update(costs=embedding.costs, position=embedding.position)
    return result


def _unmet(incumbent: Incumbent, options: EmbedOptions, stopped: str | None) -> UnmetError:
    what = _request(options)
    if replace(incumbent.proofs, thorough=True).exclude(incumbent.problem.limits):
        return UnmetError(what, proved=True)
    if stopped == "interrupt":
        raise KeyboardInterrupt
    what += " before the time limit" if stopped else ""
    try:
        check_conditions(incumbent.best, replace(options, max_pages=None, max_width=None))
        fault = ""
    except CheckError as error:
        fault = f", and {error}"
    costs = incumbent.best.costs
    nearest = f"the nearest has {costs.pages} page(s) of width {costs.width}{fault}"
    return UnmetError(f"{what}; {nearest}", proved=False)


def _request(options: EmbedOptions) -> str:
    wanted = {
        "at most {} page(s)": options.max_pages,
        "at most {} stack(s)": options.stacks,
        "at most {} queue(s)": options.queues,
        "width at most {}": options.max_width,
        "span at most {}": options.max_span,
    }
    limits = " and ".join(text.format(most) for text, most in wanted.items() if most is not None)
    parts = (
        "an embedding" if options.kind == "stack" else f"a {options.kind} embedding",
        limits and f"with {limits}",
        options.spine is not None and "on this spine",
        (options.before or options.next_to or options.on_page) and "that keeps the constraints",
    )
    return " ".join(part for part in parts if isinstance(part, str) and part)
