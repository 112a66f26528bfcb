"""Checks that array.f is a whole design, made of the proved fabric and the config's PE."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from diogenes.common.errors import CheckError
from diogenes.pe.check.shell import check_shell
from diogenes.pe.lookup import without_comments
from diogenes.pe.module import PEModule
from diogenes.pe.pins import flat_pins
from diogenes.pe.sources import Sources, read_sources
from diogenes.pe.spelling import parameter_values
from diogenes.rtl.names import escaped
from diogenes.rtl.tools import listed_sources


class ArrayText(NamedTuple):
    """The Verilog of the array and its parts, and that of the modules that stay black boxes."""

    sources: list[bytes]
    boxes: list[bytes]


def read_array(rtl: Path, name: str, pe: PEModule | None) -> ArrayText:
    files = listed_sources(rtl / "array.f")
    if not files:
        raise CheckError("array.f lists no file")
    if pe:
        _check_expansions(rtl, files, pe)
    sources = read_sources(files, include=[rtl / "pe"])
    if f"{name}_array" not in sources.modules:
        raise CheckError(f"no file of array.f defines {name}_array")
    array = sources.elaborate(f"{name}_array")
    for module, count in Counter(module for module, _ in sources.declarations).most_common(1):
        if count > 1:
            raise CheckError(f"the files of array.f define {module} more than once")
    file_of = {
        module: sources.place(node.sourceRange.start).file for module, node in sources.declarations
    }
    proved = {path.resolve() for path in listed_sources(rtl / "fabric.f")}
    checked = {f"{name}_fabric": proved, f"{name}_switch": proved}
    checked[f"{name}_repair"] = {(rtl / f"{name}_repair.v").resolve()}
    for module, allowed in checked.items():
        if module in file_of and file_of[module] not in allowed:
            raise CheckError(
                f"array.f takes {module} from {file_of[module].name}, which is unchecked"
            )
    stops = {*checked, pe.name} if pe else set(checked)
    instances = [array, *_instances(array.body, stops)]
    boxes = [file_of[module].read_bytes() for module in checked if module in file_of]
    if pe:
        _check_pes(sources, pe, [each for each in instances if each.definition.name == pe.name])
        boxes.append(_stub(pe).encode())
    own = (each.definition.name for each in instances if each.definition.name not in stops)
    return ArrayText(
        [path.read_bytes() for path in dict.fromkeys(map(file_of.__getitem__, own))], boxes
    )


def _check_expansions(rtl: Path, listed: list[Path], pe: PEModule) -> None:
    """An edit to the copies in pe/ must not go unnoticed while array.f lists older text."""

    def words(text: str | bytes) -> list[str]:
        text = text if isinstance(text, str) else text.decode(errors="replace")
        return re.findall(r"\w+|\S", without_comments(text))

    for name, text in pe.files.items():
        is_derived = name.startswith("expanded/") or name == "defines.v"
        if is_derived and rtl / name in listed and words((rtl / name).read_bytes()) != words(text):
            raise CheckError(
                f"rtl/{name} does not follow from rtl/pe/ and config.yaml; run it again"
            )


def _instances(scope: Any, stops: set[str]) -> Iterator[Any]:
    for member in scope:
        kind = member.kind.name
        if kind == "Instance":
            yield member
            if member.definition.name not in stops:
                yield from _instances((member.canonicalBody or member.body), stops)
        elif kind in ("GenerateBlockArray", "InstanceArray") or (
            kind == "GenerateBlock" and not member.isUninstantiated
        ):
            yield from _instances(member, stops)


def _check_pes(sources: Sources, pe: PEModule, instances: list[Any]) -> None:
    """`pe` was read from the files that config.yaml names, and these are the listed ones."""
    wanted = sources.elaborate(pe.name, pe.parameters)
    values = parameter_values(wanted)
    for instance in instances:
        if parameter_values(instance) != values:
            raise CheckError(
                f"{instance.hierarchicalPath} has other parameters than the config's PE"
            )
    found = {(p.name, p.direction, p.width) for p in flat_pins(sources, wanted).values()}
    for name, *_ in sorted(found ^ {(p.name, p.direction, p.width) for p in pe.pins.values()}):
        raise CheckError(f"the PE of array.f differs from the config's in its port {name!r}")
    if pe.core:
        check_shell(sources, wanted, pe.core)


def _stub(pe: PEModule) -> str:
    ports = (f"{pin.direction} [{pin.width - 1}:0] {escaped(pin.name)}" for pin in pe.pins.values())
    parameters = "".join(f"parameter {escaped(name)} = 0; " for name in pe.parameters)
    return f"module {escaped(pe.name)} ({', '.join(ports)}); {parameters}endmodule\n"
