"""The true optimum of a tiny graph, by trying every order and every way to fill the pages."""

import random
from collections import defaultdict
from dataclasses import replace
from functools import cache
from itertools import permutations, product
from math import inf

from diogenes.book.options import options_from
from diogenes.graphs.graph import Graph, Ports
from tests.oracles import conflict, page_widths, type_count


def awkward_graph(seed):
    """A tiny graph, often with lone vertices, parallel links, named ports or a host."""
    chance = random.Random(seed)
    n, m = chance.randint(2, 5), chance.randint(1, 5)
    graph = Graph.numbered(n, [chance.sample(range(n), 2) for _ in range(m)])
    if chance.random() < 0.4:
        graph = replace(graph, ports=Ports.of(chance.choices("abc", k=2) for _ in range(m)))
    return replace(graph, host=chance.randrange(n)) if chance.random() < 0.3 else graph


def optimum(graph, objective, max_pages=None, max_width=None, spines=None, **keywords):
    """The least `Costs.key(objective)` under these options, or None if nothing fits."""
    options = options_from(keywords)
    limit = graph.m if max_pages is None else max_pages
    spines = [s for s in spines or permutations(range(graph.n)) if _keeps(graph, s, options)]
    for pages in range(limit + 1) if objective[0] == "pages" else [limit]:
        best, width = None, inf if max_width is None else max_width
        for spine in spines:
            for book in _books(graph, spine, options, pages, width, "area" in objective):
                key = tuple(_cost(cost, graph, spine, *book) for cost in objective)
                best = min(best or key, key)
            if best and objective == ("pages",):
                break
            width = best[1] if best and objective[:2] == ("pages", "width") else width
        if best is not None:
            return best
    return None


@cache
def all_costs(graph, costs):
    """Every combination of these costs that some embedding on stacks has."""
    return {
        tuple(_cost(cost, graph, spine, *book) for cost in costs)
        for spine in permutations(range(graph.n))
        for book in _books(graph, spine, options_from({}), graph.m, inf, "area" in costs)
    }


def _keeps(graph, spine, options):
    place = {graph.names[vertex]: index for index, vertex in enumerate(spine)}
    longest = max(
        (abs(spine.index(u) - spine.index(v)) for u, v in graph.edges.tolist()), default=0
    )
    return (
        graph.host in (None, spine[0])
        and options.first_vertex in (None, graph.names[spine[0]])
        and (options.max_span is None or longest <= options.max_span)
        and all(place[u] < place[v] for u, v in options.before)
        and all(abs(place[u] - place[v]) == 1 for u, v in options.next_to)
    )


def _books(graph, spine, options, pages, width, in_any_order):
    """The arcs and the kinds of every embedding on this spine."""
    spans = [tuple(sorted(map(spine.index, edge))) for edge in graph.edges.tolist()]
    kinds = ("stack", "queue") if options.kind == "mixed" else (options.kind,)
    pins = [
        (edge, page)
        for (edge, ends), (u, v, page) in product(enumerate(graph.edges.tolist()), options.on_page)
        if {graph.names[end] for end in ends} == {u, v}
    ]
    counts = {"stack": options.stacks, "queue": options.queues}
    for arcs, used in _fillings(spans, graph.n, pages, width, kinds):
        if any(most is not None and used.count(kind) > most for kind, most in counts.items()):
            continue
        for names in permutations(range(len(used))) if in_any_order or pins else [range(len(used))]:
            if all(names[arcs[edge][2]] == page for edge, page in pins):
                yield (
                    [(a, b, names[page]) for a, b, page in arcs],
                    dict(zip(names, used, strict=True)),
                )


def _fillings(spans, n, pages, width, kinds, arcs=(), used=()):
    """Every assignment of pages without a conflict, with the pages numbered by first use."""
    if len(arcs) == len(spans):
        yield arcs, used
        return
    choices = [(page, used) for page in range(len(used))]
    choices += [(len(used), (*used, kind)) for kind in kinds if len(used) < pages]
    for page, now in choices:
        arc = (*spans[len(arcs)], page)
        sheet = [arc, *(other for other in arcs if other[2] == page)]
        is_narrow = len(sheet) <= width or page_widths(sheet, n)[0] <= width
        if is_narrow and not any(conflict(arc, other, now) for other in sheet[1:]):
            yield from _fillings(spans, n, pages, width, kinds, (*arcs, arc), now)


def _cost(cost, graph, spine, arcs, kinds):
    if cost == "pages":
        return len(kinds)
    if cost == "width":
        return max(page_widths(arcs, graph.n), default=0)
    if cost == "span":
        return max((east - west for west, east, _ in arcs), default=0)
    if cost == "types" and graph.host is None and not graph.ports:
        return type_count(arcs, graph.n)
    roles, slot_bits = _run_bundles(graph, spine, arcs, kinds)
    return len(set(roles)) if cost == "types" else _multiplexers(roles, slot_bits)


def _run_bundles(graph, spine, arcs, kinds):
    """Push and pop real lists. Returns the role of each site, and the bits of each slot."""
    bits = [(1, 1)] * graph.m if graph.bits is None else graph.bits.tolist()
    named = graph.ports.ends.tolist() if graph.ports else [(0, 0)] * graph.m
    west_end = [
        int(spine[arc[0]] == v) for arc, (_, v) in zip(arcs, graph.edges.tolist(), strict=True)
    ]
    ways = [(both[end], both[1 - end]) for both, end in zip(bits, west_end, strict=True)]
    shortest_first = sorted(range(graph.m), key=lambda e: (arcs[e][1], named[e][west_end[e]], e))
    bundles, slot_bits, roles = [[] for _ in kinds], defaultdict(int), []
    for place, vertex in enumerate(spine):
        taps, shifts = [], []
        for page, held in enumerate(bundles):
            popped = [edge for edge in held if arcs[edge][1] == place]
            pushed = [edge for edge in shortest_first if arcs[edge][::2] == (place, page)]
            assert popped == held[: len(popped)]
            kept, is_queue = held[len(popped) :], kinds[page] == "queue"
            held[:] = kept + pushed if is_queue else pushed + kept
            shifts.append(len(popped) - (0 if is_queue else len(pushed)))
            taps += [("pop", page, slot, edge) for slot, edge in enumerate(popped)]
            taps += [("push", page, held.index(edge), edge) for edge in pushed]
            for (slot, edge), way in product(enumerate(held), range(2)):
                slot_bits[page, slot, way] = max(slot_bits[page, slot, way], ways[edge][way])
        pops = [tap for tap in taps if tap[0] == "pop"]
        pushes = sorted((tap for tap in taps if tap[0] == "push"), key=lambda tap: -tap[1])
        role = frozenset(
            (
                side,
                page,
                slot,
                named[edge][west_end[edge] ^ (side == "pop")] if graph.ports else port,
                ways[edge],
            )
            for group in (pops, pushes)
            for port, (side, page, slot, edge) in enumerate(group)
        )
        roles += [] if vertex == graph.host else [(role, tuple(shifts))]
    return roles, slot_bits


def _multiplexers(roles, slot_bits):
    """One for each bit of each connection that some role makes."""
    widest = defaultdict(int)
    for taps, shifts in set(roles):
        for (*tap, bits), way in product(taps, range(2)):
            widest[*tap, way] = max(widest[*tap, way], bits[way])
        pushed_to = {(page, slot) for side, page, slot, *_ in taps if side == "push"}
        for (page, slot, way), bits in slot_bits.items():
            if shifts[page] and (page, slot) not in pushed_to:
                source = slot_bits.get((page, slot + shifts[page], way), 0)
                widest["shift", page, slot, shifts[page], way] = min(bits, source)
    return sum(widest.values())
