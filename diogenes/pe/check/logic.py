"""What a net carries, as a function of the repair, for every fault set at once.

A repair is a path: at each site, the count of unused sites to its west either stays, if the site is
active, or rises by one. Steering logic depends on that path at one site only, so its value is two
sets of counts. A data net is an OR of free inputs, each under such a guard. Both are exact, and
their size does not grow with the line. Logic of any other form gives UNKNOWN, which equals nothing.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple


class When(NamedTuple):
    """1 if `site` is active with a count in the bit set `on`, or unused with a count in `off`."""

    site: int
    on: int
    off: int


Guard = When | bool
ALWAYS, _ANYTHING = -1, -2
"""Stand among the free inputs, which are net numbers, for 1 and for an unknown value."""


@dataclass(frozen=True, slots=True)
class Mix:
    """The OR of each free input ANDed with its guard, or the complement of that."""

    terms: Mapping[int, Guard]
    inverted: bool = False


Value = Guard | Mix
UNKNOWN = Mix({_ANYTHING: True})


def free(net: int) -> Mix:
    return Mix({net: True})


class Repairs:
    """The algebra of values over all ways to put `vertices` vertices on `sites` sites."""

    def __init__(self, sites: int, vertices: int) -> None:
        def counts(least: int, most: int) -> int:
            return (1 << most + 1) - (1 << max(least, 0)) if most >= max(least, 0) else 0

        self.spares = spares = sites - vertices
        self._possible = [
            When(
                site,
                counts(site - vertices + 1, min(site, spares)),
                counts(site - vertices, min(site, spares - 1)),
            )
            for site in range(sites)
        ]

    def when(self, site: int, on: int, off: int = 0) -> Guard:
        possible = self._possible[site]
        guard = When(site, on & possible.on, off & possible.off)
        return guard == possible or (bool(guard.on or guard.off) and guard)

    def invert(self, value: Value) -> Value:
        if isinstance(value, Mix):
            return Mix(value.terms, not value.inverted)
        return self._not(value)

    def either(self, a: Value, b: Value) -> Value:
        if a is False or b is True:
            return b
        if b is False or a is True:
            return a
        if not isinstance(a, Mix):
            a, b = b, a
        if not isinstance(a, Mix):
            assert not isinstance(b, Mix)
            return UNKNOWN if (guard := self._or(a, b)) is None else guard
        if a.inverted and not isinstance(b, Mix):
            return self.invert(self._gated(a.terms, self._not(b)))
        other = b if isinstance(b, Mix) else Mix({ALWAYS: b})
        if a.inverted or other.inverted:
            return a if a == b else UNKNOWN
        terms = dict(a.terms)
        for net, added in other.terms.items():
            if (guard := self._or(terms.get(net, False), added)) is None:
                return UNKNOWN
            terms[net] = guard
        return True if terms.get(ALWAYS) is True else Mix(terms)

    def any_of(self, values: Iterable[Value]) -> Value:
        result: Value = False
        for value in values:
            result = self.either(result, value)
        return result

    def both(self, a: Value, b: Value) -> Value:
        if a is False or b is False:
            return False
        if isinstance(b, Mix):
            a, b = b, a
        if isinstance(a, Mix) and not a.inverted and not isinstance(b, Mix):
            return self._gated(a.terms, b)
        return self.invert(self.either(self.invert(a), self.invert(b)))

    def choose(self, low: Value, high: Value, select: Value) -> Value:
        if isinstance(select, bool) or low == high:
            return high if select is True else low
        return self.either(self.both(low, self.invert(select)), self.both(high, select))

    def same(self, a: Value, b: Value) -> bool:
        if isinstance(a, Mix) and isinstance(b, Mix):
            alike = a.inverted == b.inverted and a.terms.keys() == b.terms.keys()
            guards = (self.same(guard, b.terms[net]) for net, guard in a.terms.items())
            return alike and _ANYTHING not in a.terms and all(guards)
        if isinstance(a, When) and isinstance(b, When):
            pair = self._aligned(a, b)
            return pair is not None and pair[0] == pair[1]
        return a is b

    def _not(self, guard: Guard) -> Guard:
        return (
            not guard if isinstance(guard, bool) else self.when(guard.site, ~guard.on, ~guard.off)
        )

    def _or(self, a: Guard, b: Guard) -> Guard | None:
        if isinstance(a, bool) or isinstance(b, bool):
            return (a or b) if isinstance(a, bool) else (b or a)
        if not (pair := self._aligned(a, b)):
            return None
        a, b = pair
        return self.when(a.site, a.on | b.on, a.off | b.off)

    def _gated(self, terms: Mapping[int, Guard], gate: Guard) -> Value:
        kept = {}
        for net, guard in terms.items():
            if guard is True:
                guard = gate
            elif (neither := self._or(self._not(guard), self._not(gate))) is None:
                return UNKNOWN
            else:
                guard = self._not(neither)
            if guard is not False:
                kept[net] = guard
        return Mix(kept) if kept.keys() - {ALWAYS} else kept.get(ALWAYS, False)

    def _aligned(self, a: When, b: When) -> tuple[When, When] | None:
        """Both at one site, if the count between their sites tells all about one of them."""
        west, east = sorted((a, b))
        while west.site < east.site:
            _, can_on, can_off = self._possible[west.site]
            if not (west.on ^ west.off << 1) & can_on & can_off << 1:
                after, possible = west.on | west.off << 1, self._possible[west.site + 1]
                west = When(possible.site, after & possible.on, after & possible.off)
                continue
            _, can_on, can_off = self._possible[east.site]
            if (east.on ^ east.off) & can_on & can_off:
                return None
            before, possible = east.on | east.off, self._possible[east.site - 1]
            east = When(possible.site, before & possible.on, before >> 1 & possible.off)
        return west, east
