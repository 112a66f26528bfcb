"""From an elaborated instance of the user's module to the black box that the array holds."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from diogenes.common.errors import InputError
from diogenes.pe.copies import readable
from diogenes.pe.module import Core, PEModule, PinBit
from diogenes.pe.paths import Flow
from diogenes.pe.pins import pins_and_contacts
from diogenes.pe.shell import Pins, needs_shell, shell_text
from diogenes.pe.sources import Sources
from diogenes.pe.spelling import parameter_values

_GENERATED = "switch|fabric|repair|handover|side|array|tb"
_RESET = re.compile(r"(?i)(\w*_)?[ainsph]{0,2}(rst|reset)(_?[nbl])?(_?(i|in))?")
_ACTIVE_LOW = re.compile(r"(?i)(rst|reset|clr|clear)_?[nbl](_?(i|in))?$|(^|_)n_?(rst|reset)|_n$")


def pe_module(
    sources: Sources, instance: Any, name: str, parameters: Collection[str] | None = None
) -> PEModule:
    """`name` is the design's. With `parameters`, the instance is the top of files given for the PE:
    only those are set, and the files stay whole. Otherwise it is cut out of a larger design.
    """
    pins, flow = list(pins_and_contacts(sources, instance)), Flow(instance)
    values = {
        key: text
        for key, text in parameter_values(instance).items()
        if parameters is None or key in parameters
    }
    module, shell, core = instance.definition.name, "", None
    if needs_shell(instance, pins, values):
        core = Core(module, parameter_values(instance))
        module = next(m for m in (f"{name}_pe", f"{name}_pe_shell") if m not in sources.modules)
        shell, values = shell_text(module, instance, pins, values), {}
    files = readable(sources, instance, shell, whole=parameters is not None)
    for generated in re.findall(rf"\bmodule\s+({name}_(?:{_GENERATED}))\b", _text(files.values())):
        raise InputError(f"{generated} is also a generated module", "change `name`")
    if shell:
        files[f"{module}.sv"] = shell
    resets = _resets(pins, flow.resets)
    clocks = _input_bits(pins, flow.clocks).difference(resets)
    through = {
        bit: inputs
        for pin, contact in pins
        if pin.direction == "output"
        and (inputs := _input_bits(pins, flow.feeding([contact.inside.hierarchicalPath])))
        for bit in pin.bits
    }
    return PEModule(
        module, values, {pin.name: pin for pin, _ in pins}, files, through, clocks, resets, core
    )


def _resets(pins: Pins, asynchronous: Mapping[str, int | None]) -> dict[PinBit, int]:
    """Only its name tells a synchronous reset."""
    levels = {}
    for pin, contact in pins:
        signal = contact.inside.hierarchicalPath
        is_reset = signal in asynchronous or _RESET.fullmatch(pin.name)
        if is_reset and pin.direction == "input" and pin.width == 1:
            level = asynchronous.get(signal)
            levels[pin.bits[0]] = int(not _ACTIVE_LOW.search(pin.name)) if level is None else level
    return levels


def _text(contents: Collection[str | bytes]) -> str:
    return "\n".join(c if isinstance(c, str) else c.decode(errors="replace") for c in contents)


def _input_bits(pins: Pins, signals: Collection[str]) -> frozenset[PinBit]:
    return frozenset(
        bit
        for pin, contact in pins
        if pin.direction == "input" and contact.inside.hierarchicalPath in signals
        for bit in pin.bits
    )
