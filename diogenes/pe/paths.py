"""Which signals of a module reach which others without passing a register.

It follows whole signals and whole `always` blocks, as Verilator does when it looks for loops. So
it may see a path that no bit takes, and it misses none.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any


class Flow:
    """Signals go by their hierarchical names."""

    def __init__(self, instance: Any) -> None:
        from pyslang import ast

        self._ast = ast
        self._sources: dict[str, set[str]] = defaultdict(set)
        self._read: set[str] = set()
        self._written: set[str] = set()
        self._clocks: set[str] = set()
        self._resets: dict[str, int] = {}
        self._copies: set[str] = set()
        self._functions: dict[str, set[str]] = {}
        self._enter(instance.body)

    def feeding(self, signals: Iterable[str]) -> set[str]:
        """These signals, and all that reach them through logic."""
        pending = list(signals)
        seen = set(pending)
        for signal in pending:
            new = self._sources.get(signal, set()) - seen
            seen |= new
            pending += new
        return seen

    @property
    def clocks(self) -> set[str]:
        """The signals that clock a register, under that name or another."""
        return {origin for signal in self._clocks for origin in self._origins(signal)}

    @property
    def resets(self) -> dict[str, int | None]:
        """The active level of each asynchronous reset, or None if logic may have inverted it."""
        levels: dict[str, int | None] = {}
        for signal, first_level in self._resets.items():
            level: int | None = first_level
            for origin in self._origins(signal):
                levels[origin] = levels.get(origin) if level is None else level
                level = level if origin in self._copies else None
        return levels

    def _origins(self, signal: str) -> list[str]:
        """The signal, the one signal that it is made from, and so on."""
        found = [signal]
        while len(sources := self._sources.get(found[-1], set())) == 1 and sources.isdisjoint(
            found
        ):
            found += sources
        return found

    def use_of(self, symbol: Any) -> str | None:
        """The direction that a port would need for this signal, if the module touches it."""
        path = symbol.hierarchicalPath
        return "Out" if path in self._written else "In" if path in self._read else None

    def _enter(self, scope: Iterable[Any]) -> None:
        for member in scope:
            match member.kind.name:
                case "GenerateBlock" if not member.isUninstantiated:
                    self._enter(member)
                case "GenerateBlockArray" | "InstanceArray":
                    self._enter(member)
                case "Instance":
                    self._connect(member)
                    self._enter(member.body)
                case "Net" if member.initializer is not None:
                    self._join([member.hierarchicalPath], self._uses(member.initializer)[0])
                case "ContinuousAssign":
                    self._logic(member.assignment)
                case "PrimitiveInstance":
                    self._logic(*member.portConnections)
                case "ProceduralBlock" if member.procedureKind.name.startswith("Always"):
                    self._block(member.body)

    def _connect(self, instance: Any) -> None:
        for connection in instance.portConnections:
            port = connection.port
            if port.kind.name != "Port" or connection.expression is None or not port.internalSymbol:
                continue
            inside = {port.internalSymbol.hierarchicalPath}
            read, written = self._uses(connection.expression)
            if port.direction.name != "In":
                self._join(written, inside)
            if port.direction.name != "Out":
                self._join(inside, read | written)
            if connection.expression.kind.name in ("NamedValue", "HierarchicalValue"):
                self._copies |= inside

    def _block(self, body: Any) -> None:
        timing = body.timing if body.kind.name == "Timed" else None
        events = list(timing.events) if timing and timing.kind.name == "EventList" else [timing]
        edges = [e for e in events if e and e.kind.name == "SignalEvent" and e.edge.name != "None_"]
        if not edges:
            self._logic(body)
            return
        read = self._uses(body.stmt)[0]
        tested = read if len(edges) > 1 else set()
        for event in edges:
            signals = self._uses(event.expr)[0]
            self._resets |= dict.fromkeys(signals & tested, int(event.edge.name == "PosEdge"))
            self._clocks |= signals - tested

    def _logic(self, *nodes: Any) -> None:
        uses = [self._uses(node) for node in nodes]
        read = {signal for signals, _ in uses for signal in signals}
        self._join((signal for _, signals in uses for signal in signals), read)

    def _join(self, targets: Iterable[str], sources: set[str]) -> None:
        for target in targets:
            self._sources[target] |= sources

    def _uses(self, node: Any) -> tuple[set[str], set[str]]:
        """The signals that this expression or statement reads, and those that it writes."""
        kinds, read, written = self._ast.ExpressionKind, set[str](), set[str]()

        def value(expression: Any) -> None:
            if signal := _signal(expression.symbol):
                read.add(signal)

        def assignment(expression: Any) -> Any:
            targets, selectors = _targets(expression.left)
            written.update(filter(None, map(_signal, targets)))
            for part in (*selectors, expression.right):
                part.visit(lookup_table=table)
            return self._ast.VisitAction.Skip

        def call(expression: Any) -> None:
            if not expression.isSystemCall:
                read.update(self._read_by(expression.subroutine))

        table = {kinds.NamedValue: value, kinds.HierarchicalValue: value}
        table |= {kinds.Assignment: assignment, kinds.Call: call}
        node.visit(lookup_table=table)
        self._read |= read
        self._written |= written
        return read, written

    def _read_by(self, function: Any) -> set[str]:
        """The module's signals that a function reads, beside its arguments."""
        path = function.hierarchicalPath
        if path not in self._functions:
            self._functions[path] = set()  # it may call itself
            read = self._uses(function.body)[0]
            self._functions[path] = {name for name in read if not name.startswith(f"{path}.")}
        return self._functions[path]


def _signal(symbol: Any) -> str | None:
    if symbol.kind.name == "ModportPort":
        return str((symbol.internalSymbol or symbol).hierarchicalPath)
    return symbol.hierarchicalPath if symbol.kind.name in ("Net", "Variable") else None


def _targets(left: Any) -> tuple[list[Any], list[Any]]:
    """The symbols that an assignment writes, and the expressions that choose their bits."""
    match left.kind.name:
        case "NamedValue" | "HierarchicalValue":
            return [left.symbol], []
        case "ElementSelect":
            parts, selectors = [left.value], [left.selector]
        case "RangeSelect":
            parts, selectors = [left.value], [left.left, left.right]
        case "MemberAccess":
            parts, selectors = [left.value], []
        case "Conversion":
            parts, selectors = [left.operand], []
        case "Concatenation":
            parts, selectors = list(left.operands), []
        case "SimpleAssignmentPattern":
            parts, selectors = list(left.elements), []
        case "Streaming":
            parts, selectors = [stream.operand for stream in left.streams], []
        case _:
            return [], []
    found = [_targets(part) for part in parts]
    return [s for inner, _ in found for s in inner], selectors + [
        e for _, inner in found for e in inner
    ]
