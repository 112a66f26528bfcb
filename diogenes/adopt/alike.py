"""Refuses PEs that are not interchangeable, or that are joined other than by their ports."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from diogenes.adopt.hierarchy import Instance, children, is_type, path_below, settable, visit_glue
from diogenes.common.errors import InputError
from diogenes.pe.sources import Sources

_SIZES = ("VariableDimension", "LoopGenerate", "MultipleConcatenationExpression")
_BRANCHES = ("IfGenerate", "CaseGenerate")
_PASSED = ("NamedParamAssignment", "OrderedParamAssignment")


class _Use(NamedTuple):
    """A place that needs a parameter's value before the hardware is built."""

    kind: str
    location: Any


def check_alike(sources: Sources, top: Instance, pes: Sequence[Instance]) -> None:
    _check_parameters(sources, top, pes)
    _check_references(sources, top, pes)


def _check_parameters(sources: Sources, top: Instance, pes: Sequence[Instance]) -> None:
    first, module = pes[0], pes[0].definition.name
    causes, fixes = [], []
    for name, values in _parameter_columns(pes).items():
        other = next((v for v, value in enumerate(values) if not _same(value, values[0])), None)
        if other is not None:
            here, there = path_below(top, first), path_below(top, pes[other])
            causes.append(
                f"{name} is {_shown(values[0])} in {here} but {_shown(values[other])} in {there}"
            )
            fixes.append(_advice(sources, first, name, values))
    if causes:
        raise InputError(
            f"the instances of {module} are not interchangeable: the parameter "
            + "; ".join(causes),
            "; ".join(fixes),
            *sources.place(first.location),
        )


def _parameter_columns(pes: Sequence[Instance]) -> dict[str, list[Any]]:
    """Each parameter at each PE, with those of the interfaces at its ports."""
    columns: dict[str, list[Any]] = {}
    for pe in pes:
        owners = [("", pe)]
        for port in pe.body.portList:
            if port.kind.name == "InterfacePort":
                joined = port.connection[0]
                while joined.kind.name == "InstanceArray":
                    joined = joined.elements[0]
                owners.append((f"{port.name}.", joined))
        for prefix, owner in owners:
            for parameter in settable(owner):
                columns.setdefault(prefix + parameter.name, []).append(parameter)
    return columns


def _same(one: Any, other: Any) -> bool:
    if is_type(one):
        return bool(one.targetType.type.isEquivalent(other.targetType.type))
    return bool(one.value == other.value)


def _shown(parameter: Any) -> str:
    return str(parameter.targetType.type if is_type(parameter) else parameter.value)


def _advice(sources: Sources, pe: Instance, name: str, values: Sequence[Any]) -> str:
    module, kind = pe.definition.name, None if is_type(values[0]) else values[0].type
    if "." in name or not kind or not kind.isIntegral:
        return f"{name} cannot be an input; give every {module} the same {name}"
    uses = list(_early_uses(pe, name))

    def places(wanted: Sequence[str]) -> str:
        found = (sources.place(use.location) for use in uses if use.kind in wanted)
        return ", ".join(dict.fromkeys(f"{file.name}:{line}" for file, line in found))

    if sizes := places(_SIZES):
        return (
            f"{name} cannot be an input, since it sets a size ({sizes}); "
            f"give every {module} the largest {name}"
        )
    numbers = [value.value.value for value in values]
    signed = any(number.isSigned and number.isNegative() for number in numbers)
    width = max(max(n.getMinRepresentedBits() if signed else n.getActiveBits() for n in numbers), 1)
    declared = f"input {'signed ' * signed}{f'[{width - 1}:0] ' * (width > 1)}{name}"
    steps = [f"replace the parameter by `{declared}` in {module}"]
    if branches := places(_BRANCHES):
        steps.append(f"turn the generate condition at {branches} into ordinary logic")
    if passed := places(_PASSED):
        steps.append(f"pass it on by a port instead of a parameter at {passed}")
    if derived := places(("ParameterDeclaration",)):
        steps.append(f"turn the parameter derived from it at {derived} into a wire")
    steps.append(f"and connect each instance's value as .{name}(value)")
    return f"{name} could be an input: {', '.join(steps)}"


def _early_uses(instance: Instance, name: str) -> Iterator[_Use]:
    """Also those of the parameters that are derived from it, here or in a submodule."""
    for node in _mentions(instance.definition.syntax, name):
        location, inner = node.sourceRange.start, node
        while (outer := inner.parent) is not None:
            kind = outer.kind.name
            if kind in (*_SIZES, *_BRANCHES, *_PASSED, "ParameterDeclaration"):
                yield _Use(kind, location)
                yield from _onward_uses(instance, outer, inner)
                break
            if kind.endswith(("Statement", "Assign", "Instantiation", "Declaration")):
                break
            inner = outer


def _onward_uses(instance: Instance, user: Any, inner: Any) -> Iterator[_Use]:
    if user.kind.name == "ParameterDeclaration" and inner.kind.name == "Declarator":
        yield from _early_uses(instance, inner.name.valueText)
    elif user.kind.name in _PASSED:
        module = user.parent.parent.type.valueText
        given = [node for node in user.parent.parameters if node.kind == user.kind]
        for child in children(instance.body):
            if child.definition.name == module != instance.definition.name:
                place = [str(node) for node in given].index(str(user))
                named = user.kind.name == "NamedParamAssignment"
                inner_name = user.name.valueText if named else settable(child)[place].name
                yield from _early_uses(child, inner_name)
                break


def _mentions(module: Any, name: str) -> list[Any]:
    from pyslang.syntax import SyntaxKind

    found: list[Any] = []
    kinds = (SyntaxKind.IdentifierName, SyntaxKind.IdentifierSelectName)
    module.visit(lookup_table=dict.fromkeys(kinds, found.append))
    return [node for node in found if node.identifier.valueText == name]


def _check_references(sources: Sources, top: Instance, pes: Sequence[Instance]) -> None:
    """No hierarchical name and no defparam may cross the boundary of a PE."""
    from pyslang.ast import ExpressionKind, SymbolKind

    paths, module = {pe.hierarchicalPath for pe in pes}, pes[0].definition.name
    own = {symbol.name for symbol in (*pes[0].body.portList, *settable(pes[0]))}
    found: list[tuple[Any, Any]] = []
    visitors: dict[Any, Any] = {
        ExpressionKind.HierarchicalValue: lambda e: found.append((e.symbol, e.sourceRange.start)),
        SymbolKind.DefParam: lambda setting: found.append((setting.target, setting.location)),
    }

    def holder(path: str) -> str | None:
        return next((path[:i] for i, c in enumerate(path) if c == "." and path[:i] in paths), None)

    pes[0].body.visit(lookup_table=visitors)
    for symbol, location in found:
        where = symbol and symbol.declaringDefinition
        in_module = where and where.definitionKind.name == "Module"
        if in_module and holder(symbol.hierarchicalPath) != pes[0].hierarchicalPath:
            cause = f"{path_below(top, pes[0])} reaches out to {symbol.hierarchicalPath}"
            raise InputError(cause, f"give {module} a port for it", *sources.place(location))
    found.clear()
    visit_glue(top, module, visitors)
    for symbol, location in found:
        pe = symbol and holder(symbol.hierarchicalPath)
        if pe and symbol.hierarchicalPath.removeprefix(f"{pe}.") not in own:
            cause = f"{path_below(top, symbol)} is inside a PE, and is used from outside"
            way = "a parameter" if symbol.kind == SymbolKind.Parameter else "a port"
            raise InputError(cause, f"give {module} {way} for it", *sources.place(location))
