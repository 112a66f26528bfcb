"""What silicon charges for an embedding, and which of two is the cheaper."""

from dataclasses import dataclass
from math import inf
from typing import Literal, NamedTuple, Self

from diogenes.book.embedding import Embedding
from diogenes.book.options import EmbedOptions

Priority = Literal["balance", "area", "span"]

WIRE_COST = 1 / 2  # in multiplexers
ROLE_COST = 1 / 4  # in multiplexers for each bit: a role is some gates, whatever the links' width
SPAN_POWER = 1 / 4  # halving the longest link is worth a fifth more silicon


class Figures(NamedTuple):
    """As in `Costs`. `word` is the bits of the widest link."""

    area: int
    wires: int
    span: int
    roles: int
    word: int

    @classmethod
    def of(cls, embedding: Embedding) -> Self:
        costs, bits = embedding.costs, embedding.graph.bits
        word = 1 if bits is None else int(bits.max(initial=1))
        return cls(costs.area, costs.wires, costs.span, costs.roles, word)

    @property
    def silicon(self) -> float:
        return self.area + WIRE_COST * self.wires + ROLE_COST * self.roles * self.word

    @property
    def price(self) -> float:
        return self.silicon * (self.span + 1) ** SPAN_POWER

    def covers(self, other: Self) -> bool:
        """Whether these are no worse in multiplexers, wires and span."""
        return self.area <= other.area and self.wires <= other.wires and self.span <= other.span


@dataclass(frozen=True)
class Goal:
    """`max_span` is the user's limit. The ceilings keep a balance from giving up too much."""

    priority: Priority = "balance"
    max_span: float = inf
    area_ceiling: float = inf
    span_ceiling: float = inf

    @classmethod
    def of(cls, options: EmbedOptions) -> Self:
        """The first of `area` and `span` in the objective leads."""
        priorities: dict[str, Priority] = {"area": "area", "span": "span"}
        named = [priorities[cost] for cost in options.objective if cost in priorities]
        limit = inf if options.max_span is None else options.max_span
        return cls(named[0] if named else "balance", limit)

    def key(self, figures: Figures) -> tuple[float, ...]:
        """Less is better."""
        too_long = max(figures.span, self.max_span) if self.max_span < inf else 0
        if self.priority == "area":
            return too_long, figures.area, figures.price
        if self.priority == "span":
            return too_long, figures.span, figures.area, figures.price
        excess = figures.span - self.span_ceiling, figures.area - self.area_ceiling
        return too_long, *(max(each, 0) for each in excess), figures.price
