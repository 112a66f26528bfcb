"""Gates as sums of two products, the simulator's one operation, in two and in three values."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import reduce
from typing import Generic, NamedTuple, TypeVar

Value = TypeVar("Value")
_FALSE, _TRUE = 0, 1


class Algebra(ABC, Generic[Value]):
    """Collects `products` and `updates` for `run_steps`. Row 0 is false, and the inputs follow."""

    def __init__(self, inputs: int) -> None:
        self.rows = 1 + inputs
        self.products: list[tuple[int, int, int, int, int]] = []
        self.updates: list[tuple[int, int]] = []

    def new_row(self) -> int:
        """As a literal."""
        self.rows += 1
        return 2 * (self.rows - 1)

    def sum(self, a: int, b: int, c: int = _FALSE, d: int = _FALSE) -> int:
        result = self.new_row()
        self.products.append((result >> 1, a, b, c, d))
        return result

    @abstractmethod
    def known(self, literal: int) -> Value: ...

    @abstractmethod
    def unknown(self) -> Value:
        """A value of its own, which `store` may change from step to step."""

    @abstractmethod
    def literals(self, value: Value) -> Sequence[int]: ...

    @abstractmethod
    def invert(self, value: Value) -> Value: ...

    @abstractmethod
    def both(self, a: Value, b: Value) -> Value: ...

    @abstractmethod
    def choose(self, low: Value, high: Value, select: Value) -> Value: ...

    def store(self, state: Value, value: Value) -> None:
        rows = (literal >> 1 for literal in self.literals(state))
        self.updates += zip(rows, self.literals(value), strict=True)

    def either(self, a: Value, b: Value) -> Value:
        return self.invert(self.both(self.invert(a), self.invert(b)))

    def gate(self, kind: str, inputs: Sequence[Value]) -> Value:
        if kind in ("zero", "one"):
            return self.known(kind == "one")
        if kind in ("buf", "and2", "nand2", "nand3", "nand4", "not"):
            result = reduce(self.both, inputs)
        elif kind in ("or2", "nor2"):
            result = self.either(*inputs)
        elif kind in ("xor2", "xnor2"):
            result = self.choose(inputs[0], self.invert(inputs[0]), inputs[1])
        elif kind == "mux2":
            result = self.choose(*inputs)
        elif kind == "oai21":
            result = self.both(self.either(*inputs[:2]), inputs[2])
        else:
            result = self.either(self.both(*inputs[:2]), reduce(self.both, inputs[2:]))
        return result if kind in ("buf", "and2", "or2", "xor2", "mux2") else self.invert(result)


class TwoValued(Algebra[int]):
    """What is unknown is whatever its row starts with."""

    def known(self, literal: int) -> int:
        return literal

    def unknown(self) -> int:
        return self.new_row()

    def literals(self, value: int) -> Sequence[int]:
        return (value,)

    def invert(self, value: int) -> int:
        return value ^ 1

    def both(self, a: int, b: int) -> int:
        return self.sum(a, b)

    def choose(self, low: int, high: int, select: int) -> int:
        return self.sum(low, select ^ 1, high, select)


class Rails(NamedTuple):
    """Literals for "surely 0" and "surely 1"."""

    low: int
    high: int


class ThreeValued(Algebra[Rails]):
    """Rows must start false."""

    def known(self, literal: int) -> Rails:
        return Rails(literal ^ 1, literal)

    def unknown(self) -> Rails:
        return Rails(self.new_row(), self.new_row())

    def literals(self, value: Rails) -> Sequence[int]:
        return value

    def invert(self, value: Rails) -> Rails:
        return Rails(value.high, value.low)

    def both(self, a: Rails, b: Rails) -> Rails:
        return Rails(self.sum(a.low, _TRUE, b.low, _TRUE), self.sum(a.high, b.high))

    def choose(self, low: Rails, high: Rails, select: Rails) -> Rails:
        """Where both inputs agree, the select may be unknown."""
        return Rails(
            *(
                self.sum(self.sum(a, select.low, b, select.high), _TRUE, a, b)
                for a, b in zip(low, high, strict=True)
            )
        )
