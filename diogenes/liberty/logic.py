"""The `function` of a Liberty pin, as a truth table."""

import re
from collections.abc import Sequence

_TOKEN = re.compile(r"[\w.\[\]]+|\S")
_LOOSEST_FIRST = (("|", "+"), ("&", "*"), ("^",))


def truth_table(function: str, inputs: Sequence[str]) -> int:
    """Bit r is the value where input i is bit i of r. Raises ValueError for an unknown name."""
    rows = 1 << len(inputs)
    ones = (1 << rows) - 1
    columns = {"0": 0, "1": ones}
    for place, name in enumerate(inputs):
        columns[name] = sum(1 << row for row in range(rows) if row >> place & 1)
    tokens = ["", *reversed(_TOKEN.findall(function))]

    def operand() -> int:
        token = tokens.pop()
        if token == "!":
            return operand() ^ ones
        if token == "(":
            value = expression(0)
            if tokens.pop() != ")":
                raise ValueError(f"a bracket is open in {function!r}")
        elif (value := columns.get(token, -1)) < 0:
            raise ValueError(f"{token!r} is not an input in {function!r}")
        while tokens[-1] == "'":
            tokens.pop()
            value ^= ones
        return value

    def expression(level: int) -> int:
        if level == len(_LOOSEST_FIRST):
            return operand()
        signs, value = _LOOSEST_FIRST[level], expression(level + 1)
        # Two operands side by side are an AND.
        while tokens[-1] in signs or ("&" in signs and tokens[-1] not in ("", ")", "|", "+")):
            if tokens[-1] in signs:
                tokens.pop()
            other = expression(level + 1)
            value = (value | other, value & other, value ^ other)[level]
        return value

    return expression(0)
