"""Logic as a graph of two-input ANDs, in which like gates are one node.

A literal is twice a node's number, plus one if it is inverted.
"""

from collections.abc import Iterable, Mapping, Sequence

from pysat.solvers import Solver

FALSE, TRUE = 0, 1


class AndGraph:
    """`gates` has the two inputs of each node, or None for a variable. Inputs come first."""

    def __init__(self) -> None:
        self.gates: list[tuple[int, int] | None] = [None]
        self._known: dict[tuple[int, int] | str, int] = {}

    def variable(self, name: str | None = None) -> int:
        """One name gives one variable, and no name a new one."""
        if name in self._known:
            return self._known[name]
        self.gates.append(None)
        if name:
            self._known[name] = 2 * len(self.gates) - 2
        return 2 * len(self.gates) - 2

    def both(self, one: int, other: int) -> int:
        low, high = pair = (one, other) if one < other else (other, one)
        if low == FALSE or low == high ^ 1:
            return FALSE
        if low in (TRUE, high):
            return high
        if pair not in self._known:
            self._known[pair] = 2 * len(self.gates)
            self.gates.append(pair)
        return self._known[pair]

    def choice(self, select: int, low: int, high: int) -> int:
        if low == high:
            return low
        if TRUE in (low, high):
            return self.choice(select, low ^ 1, high ^ 1) ^ 1 if low + high > 1 else select ^ low
        return self.both(self.both(select, high) ^ 1, self.both(select ^ 1, low) ^ 1) ^ 1

    def function(self, table: int, inputs: Sequence[int]) -> int:
        """Bit k of `table` is the value when the inputs, lowest first, spell k."""
        if table in (0, (1 << (1 << len(inputs))) - 1):
            return table & 1
        high, low = divmod(table, 1 << (1 << len(inputs) - 1))
        rest = inputs[:-1]
        return self.choice(inputs[-1], self.function(low, rest), self.function(high, rest))

    def cone(self, literals: Iterable[int]) -> list[int]:
        """The nodes that these depend on, inputs first."""
        seen = {literal >> 1 for literal in literals}
        pending = list(seen)
        for node in pending:
            for literal in self.gates[node] or ():
                if literal >> 1 not in seen:
                    seen.add(literal >> 1)
                    pending.append(literal >> 1)
        return sorted(seen)

    def simulate(self, nodes: Iterable[int], values: Mapping[int, int], ones: int) -> list[int]:
        """The value of each literal, with a bit for each pattern. `values` are the variables'."""
        result = [0] * (2 * len(self.gates))
        for node in nodes:
            gate = self.gates[node]
            value = result[gate[0]] & result[gate[1]] if gate else values.get(node, 0)
            result[2 * node], result[2 * node + 1] = value, value ^ ones
        return result


class Prover:
    """Decides whether two literals are equal, given that some variables equal other literals."""

    def __init__(self, graph: AndGraph, nodes: Sequence[int], same: Mapping[int, int]) -> None:
        self._merged, self._solver = AndGraph(), Solver("cadical153")
        self._image = image = {FALSE: FALSE, TRUE: TRUE}
        self._variables = [node for node in nodes if node and not graph.gates[node]]
        for node in filter(None, nodes):
            if gate := graph.gates[node]:
                literal = self._merged.both(image[gate[0]], image[gate[1]])
            else:
                literal = image[same[node]] if node in same else self._merged.variable()
            image[2 * node], image[2 * node + 1] = literal, literal ^ 1
        self._loaded = {0}
        self._solver.add_clause([_signed(TRUE)])

    def difference(self, one: int, other: int) -> set[int] | None:
        """The variables that are 1 in a case where the two differ, or None if they never do."""
        one, other = self._image[one], self._image[other]
        if one == other:
            return None
        self._load(one, other)
        for case in ((one, other ^ 1), (one ^ 1, other)):
            if self._solver.solve(list(map(_signed, case))):
                true = set(self._solver.get_model())
                return {n for n in self._variables if _signed(self._image[2 * n]) in true}
            self._solver.add_clause([-_signed(literal) for literal in case])
        return None

    def _load(self, *literals: int) -> None:
        pending = [literal >> 1 for literal in literals]
        for node in pending:
            if node not in self._loaded and (gate := self._merged.gates[node]):
                self._loaded.add(node)
                result, one, other = map(_signed, (2 * node, *gate))
                for clause in ([-result, one], [-result, other], [result, -one, -other]):
                    self._solver.add_clause(clause)
                pending += (gate[0] >> 1, gate[1] >> 1)


def _signed(literal: int) -> int:
    return -(literal >> 1) - 1 if literal & 1 else (literal >> 1) + 1
