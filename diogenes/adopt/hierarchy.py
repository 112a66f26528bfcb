"""The instances below a top, and which of them are its PEs."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from diogenes.common.errors import InputError, suggest

Instance = Any
"""pyslang's InstanceSymbol."""
_PE_WORDS = re.compile(r"(^|_)(pe|cell|core|tile|tap|mac|element|processor|router)($|_|\d)", re.I)
_GROUP_WORDS = re.compile(r"row|col|line|array|chain|stage|layer|cluster|grid|mesh", re.I)


def children(scope: Any) -> Iterator[Instance]:
    """The module instances in a module's body, also those in generate blocks and arrays."""
    for member in scope:
        kind = member.kind.name
        if kind == "Instance" and member.isModule:
            yield member
        elif kind == "InstanceArray":
            yield from children(member.elements)
        elif kind == "GenerateBlockArray":
            yield from children(member.entries)
        elif kind == "GenerateBlock" and not member.isUninstantiated:
            yield from children(member)


def instances_of(module: str, top: Instance) -> list[Instance]:
    """At any depth, but not those inside one another."""

    def below(instance: Instance) -> Iterator[Instance]:
        for child in children(instance.body):
            yield from [child] if child.definition.name == module else below(child)

    if found := list(below(top)):
        return found
    used = list(_Census().of(top).count)
    fix = suggest(module, used) if used else "name a top that instantiates the PE"
    raise InputError(f"{top.name} has no instance of {module!r}", fix)


def visit_glue(top: Instance, pe: str, visitors: Mapping[Any, Any]) -> None:
    """Call the visitor for its kind on each node that is built, but not inside a PE."""
    from pyslang.ast import SymbolKind, VisitAction

    limits = {
        SymbolKind.InstanceBody: lambda body: (
            VisitAction.Skip if body.definition.name == pe else None
        ),
        SymbolKind.GenerateBlock: lambda block: (
            VisitAction.Skip if block.isUninstantiated else None
        ),
    }
    top.body.visit(lookup_table={**visitors, **limits})


def path_below(top: Instance, symbol: Any) -> str:
    return str(symbol.hierarchicalPath).removeprefix(f"{top.hierarchicalPath}.")


def guess_pe(top: Instance) -> str:
    """The repeated module that holds most of the logic, unless it only groups smaller ones."""
    census = _Census()
    whole = census.of(top)
    repeated = [name for name, count in whole.count.items() if count > 1] or [*whole.count]
    if not repeated:
        raise InputError(f"{top.name} instantiates no module", "name the top that holds the PEs")
    outermost = [
        name
        for name in repeated
        if not any(name in census.inside[other] for other in repeated if other != name)
    ] or repeated
    first, *others = sorted(outermost, key=lambda name: -whole.logic[name])
    rivals = [first, *(name for name in others if 2 * whole.logic[name] > whole.logic[first])]
    choices = list(dict.fromkeys(_innermost(name, whole, census) for name in rivals))
    named = [name for name in choices if _PE_WORDS.search(name)]
    if len(choices) == 1 or len(named) == 1:
        return (named or choices)[0]
    listed = " and ".join(f"{name} ({whole.count[name]} times)" for name in choices)
    raise InputError(f"no module is plainly the PE: {top.name} has {listed}", "set adopt.pe")


def _innermost(name: str, whole: "_Contents", census: "_Census") -> str:
    """Rows and wrappers give way to the module that they repeat."""
    while not _PE_WORDS.search(name) or _GROUP_WORDS.search(name):
        members = [
            member
            for member in census.members[name] - {name}
            if whole.count[member] > whole.count[name] or whole.logic[member] == whole.logic[name]
        ]
        best = max(sorted(members), key=lambda member: whole.logic[member], default=None)
        hinted = best and (_GROUP_WORDS.search(name) or _PE_WORDS.search(best))
        share = 0.25 if hinted else 0.8
        if not best or whole.logic[best] < share * whole.logic[name]:
            break
        name = best
    return name


@dataclass
class _Contents:
    """For each module below an instance, how often it occurs and all the logic in those."""

    total: int
    count: Counter[str] = field(default_factory=Counter)
    logic: Counter[str] = field(default_factory=Counter)


class _Census:
    """`members` are the modules that a module instantiates, and `inside` all that are below it."""

    def __init__(self) -> None:
        self._known: dict[tuple[str, ...], _Contents] = {}
        self.members: dict[str, set[str]] = {}
        self.inside: dict[str, set[str]] = {}

    def of(self, instance: Instance) -> _Contents:
        values = (p.targetType.type if is_type(p) else p.value for p in settable(instance))
        key = (instance.definition.name, *map(str, values))
        if key not in self._known:
            self._known[key] = self._count(instance)
        return self._known[key]

    def _count(self, instance: Instance) -> _Contents:
        name, contents = instance.definition.name, _Contents(_own_logic(instance))
        members = self.members.setdefault(name, set())
        for child in children(instance.body):
            below, module = self.of(child), child.definition.name
            members.add(module)
            contents.total += below.total
            contents.count += below.count + Counter({module: 1})
            contents.logic += below.logic + Counter({module: below.total})
        self.inside.setdefault(name, set()).update(contents.count)
        return contents


def settable(instance: Instance) -> list[Any]:
    """The parameters that an instance may override."""
    return [parameter for parameter in instance.body.parameters if not parameter.isLocalParam]


def is_type(parameter: Any) -> bool:
    return bool(parameter.kind.name == "TypeParameter")


def _own_logic(instance: Instance) -> int:
    """A rough size: the bits of the operators and registers outside its instances."""
    from pyslang.ast import BinaryOperator, ExpressionKind, SymbolKind, VisitAction

    sizes = [0 if any(children(instance.body)) else 1]

    def operator(expression: Any) -> None:
        width = expression.type.bitWidth
        multiplies = getattr(expression, "op", None) == BinaryOperator.Multiply
        sizes.append(width * width // 4 if multiplies else width)

    def assignment(expression: Any) -> None:
        sizes.append(expression.type.bitWidth * expression.isNonBlocking)

    def skip(_: Any) -> Any:
        return VisitAction.Skip

    def block(generated: Any) -> Any:
        return VisitAction.Skip if generated.isUninstantiated else None

    selects = (ExpressionKind.ElementSelect, ExpressionKind.RangeSelect)
    visitors: dict[Any, Any] = dict.fromkeys(
        (*selects, SymbolKind.Instance, SymbolKind.Parameter), skip
    )
    visitors |= dict.fromkeys((ExpressionKind.BinaryOp, ExpressionKind.ConditionalOp), operator)
    visitors |= {ExpressionKind.Assignment: assignment, SymbolKind.GenerateBlock: block}
    instance.body.visit(lookup_table=visitors)
    return sum(sizes)
