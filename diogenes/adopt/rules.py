"""What the logic around the PEs may hold. Whatever yosys would change in silence is caught here."""

import logging
from collections.abc import Iterator
from typing import Any

from diogenes.adopt.hierarchy import Instance, path_below, visit_glue
from diogenes.adopt.netlist import Bit, Netlist, cell_bits, settled
from diogenes.common.errors import InputError
from diogenes.pe.module import PEModule
from diogenes.pe.sources import Sources

_log = logging.getLogger(__name__)
_SPLIT = "split it into an input, an output and an enable, and drive the pad outside the top"
_DRIVERS = ("ContinuousAssign", "ProceduralBlock", "Instance", "InstanceArray", "PrimitiveInstance")


def check_glue_source(sources: Sources, top: Instance, pe: str) -> None:
    from pyslang.ast import ExpressionKind, StatementKind, SymbolKind, TimingControlKind

    left_out: list[tuple[str, Any]] = []

    def net(symbol: Any) -> None:
        if symbol.netType.name in ("tri0", "tri1", "trireg"):
            cause = f"{path_below(top, symbol)} is a {symbol.netType.name} net"
            raise InputError(cause, "make it a wire, and drive it", *sources.place(symbol.location))

    def assignment(expression: Any) -> None:
        if _may_float(expression.right):
            target = expression.left.getSymbolReference()
            cause = f"{path_below(top, target) if target else 'this signal'} is tri-state"
            raise InputError(cause, _SPLIT, *sources.place(expression.sourceRange.start))

    def instance(symbol: Any) -> None:
        if symbol.isModule and symbol.definition.name != pe and _is_empty(symbol):
            raise InputError(
                f"{path_below(top, symbol)} is a {symbol.definition.name}, which has no logic",
                "list a synthesizable model of it, or adopt a module that does not hold it",
                *sources.place(symbol.location),
            )

    def call(expression: Any) -> None:
        name = expression.subroutineName
        if expression.isSystemCall and expression.type.isVoid and "readmem" not in name:
            left_out.append((name, expression.sourceRange.start))

    def noting(what: str) -> Any:
        return lambda node: left_out.append((what, node.sourceRange.start))

    visitors: dict[Any, Any] = {SymbolKind.Net: net, SymbolKind.Instance: instance}
    visitors |= {ExpressionKind.Assignment: assignment, ExpressionKind.Call: call}
    assertions = (StatementKind.ImmediateAssertion, StatementKind.ConcurrentAssertion)
    visitors |= dict.fromkeys(assertions, noting("assertions"))
    visit_glue(top, pe, visitors | {TimingControlKind.Delay: noting("delays")})
    if left_out:
        kinds = ", ".join(dict.fromkeys(what for what, _ in left_out))
        place = sources.place(left_out[0][1])
        _log.warning("%s:%d: outside the PE, the drop-in leaves out %s", *place, kinds)


def _may_float(expression: Any) -> bool:
    match expression.kind.name:
        case "IntegerLiteral" | "UnbasedUnsizedIntegerLiteral":
            return bool(expression.value.countZs())
        case "Conversion":
            return _may_float(expression.operand)
        case "ConditionalOp":
            return _may_float(expression.left) or _may_float(expression.right)
        case "Concatenation":
            return any(map(_may_float, expression.operands))
        case "Replication":
            return _may_float(expression.concat)
    return False


def _is_empty(instance: Instance) -> bool:
    """A stand-in for a memory or a cell: it has outputs, and nothing that could drive them."""
    ports = (port for port in instance.body.portList if port.kind.name == "Port")
    return any(port.direction.name != "In" for port in ports) and not any(
        member.kind.name in _DRIVERS
        or member.kind.name.startswith("Generate")
        or (member.kind.name in ("Net", "Variable", "Port") and member.initializer)
        for member in instance.body
    )


def check_two_state(netlist: Netlist, pe: PEModule) -> None:
    """Switches and side signals carry 0 and 1 one way, so only supplies may be `inout`."""
    first = next(iter(netlist.boxes.values()))
    for instance, pins in netlist.boxes.items():
        for pin in pe.pins.values():
            bits = pins[pin.name]
            if pin.direction == "inout" and not (pin.is_supply and bits == first[pin.name]):
                raise InputError(
                    f"the inout {pin.path} of {instance}, on {netlist.name_of(bits[0])}, "
                    "is not a supply that all PEs share",
                    "split it into an input and an output, so that a dead PE can be cut off",
                    pin.file,
                    pin.line,
                )
    for net in _bidirectional_nets(netlist, pe):
        raise InputError(f"{netlist.name_of(net)} is tri-state or bidirectional", _SPLIT)


def _bidirectional_nets(netlist: Netlist, pe: PEModule) -> Iterator[Bit]:
    pads = set(netlist.port_bits("inout"))
    yield from (bit for bit in netlist.port_bits("output") if bit in pads)
    for cell in netlist.cells.values():
        yield from (bit for bits in cell["connections"].values() for bit in bits if bit in pads)
        if cell["type"] == "$tribuf" or "z" in cell_bits(settled(cell), "input"):
            yield from cell_bits(cell, "output")
    signals = [pin.name for pin in pe.pins.values() if pin.direction != "inout"]
    for pins in netlist.boxes.values():
        yield from (bit for name in signals for bit in pins[name] if bit in pads)
