"""One form for the netlists of SPICE, Verilog and the GDS, and the readers of the two texts."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from diogenes.common.errors import CheckError
from diogenes.common.text import read_text
from diogenes.rtl.tools import run_yosys

Net = int | str
"""Within one module. In Verilog, "0" and "1" are the constants."""
BitNames = Mapping[str, Sequence[str]]
"""The names of each port's bits, lowest first."""


class Use(NamedTuple):
    """An instance of a module or cell. `place` is for messages."""

    kind: str
    pins: dict[str, Net]
    place: str = ""


@dataclass
class Definition:
    """A module whose ports are single bits. Verilog gives `inputs`, but no supplies."""

    ports: dict[str, Net]
    instances: dict[str, Use] = field(default_factory=dict)
    inputs: frozenset[str] = frozenset()

    @property
    def outputs(self) -> list[str]:
        return [port for port in self.ports if port not in self.inputs]


Netlist = dict[str, Definition]


def modules_under(top: str, netlist: Netlist) -> list[str]:
    """The module, and then all those that it uses, from the outside in."""
    names = [top]
    for name in names:
        kinds = dict.fromkeys(use.kind for use in netlist[name].instances.values())
        names += [kind for kind in kinds if kind in netlist and kind not in names]
    return names


def spice_cards(text: str) -> dict[str, list[list[str]]]:
    """For each subcircuit its ports, and then the words of each element."""
    subcircuits: dict[str, list[list[str]]] = {}
    cards = None
    text = re.sub(r"(?m)^\s*\*.*|;.*|\s\$\s.*", "", text)
    for line in re.sub(r"\n\s*\+", " ", text).splitlines():
        first, *words = line.split() or [""]
        if first.lower() == ".subckt" and words and cards is None:
            cards = [words[1:]]
            if words[0] in subcircuits:
                raise CheckError(f"{words[0]} is defined twice")
            subcircuits[words[0]] = cards
        elif first.lower() == ".ends" and cards is not None:
            cards = None
        elif first[:1].isalpha() and cards is not None:
            cards.append([first, *words])
        elif first and (first[0] != "." or first.lower() in (".subckt", ".ends")):
            raise CheckError(f"{line.strip()[:40]!r} is out of place")
    if cards is not None:
        raise CheckError("the last subcircuit has no .ends")
    return subcircuits


def spice_netlist(subcircuits: Mapping[str, list[list[str]]]) -> Netlist:
    """A subcircuit that uses none of the others holds devices, and stands as its ports alone."""
    netlist: Netlist = {}
    ports_of = {name: cards[0] for name, cards in subcircuits.items()}
    for name, (ports, *cards) in subcircuits.items():
        module = netlist[name] = Definition({port: port for port in ports})
        if not any(card[-1] in subcircuits for card in cards):
            continue
        for element, *words in cards:
            kind, nets = "".join(words[-1:]), words[:-1]
            if element[0] not in "Xx" or kind not in ports_of or len(nets) != len(ports_of[kind]):
                raise CheckError(f"in {name}, {element} fits no subcircuit")
            if element[1:] in module.instances:
                raise CheckError(f"{name} has {element} twice")
            module.instances[element[1:]] = Use(kind, dict(zip(ports_of[kind], nets, strict=True)))
    return netlist


def verilog_netlist(
    files: Sequence[Path], script: str, outside: Callable[[str], BitNames]
) -> Netlist:
    """The modules after a yosys script. `outside` names the bits of an undefined module."""
    with TemporaryDirectory() as scratch:
        names = [f"{n}_{re.sub(r'[^A-Za-z0-9.]', '_', file.name)}" for n, file in enumerate(files)]
        for name, file in zip(names, files, strict=True):
            Path(scratch, name).write_text(read_text(file), encoding="utf-8")
        run_yosys(f"read_verilog {' '.join(names)}; {script}; write_json all.json", Path(scratch))
        modules = json.loads(Path(scratch, "all.json").read_bytes())["modules"]
    bits = {
        name: {port: _declared(port, wire) for port, wire in module["ports"].items()}
        for name, module in modules.items()
    }
    return {name: _definition(module, bits, name, outside) for name, module in modules.items()}


def _declared(port: str, wire: Mapping[str, Any]) -> list[str]:
    low, width = wire.get("offset", 0), len(wire["bits"])
    names = [f"{port}[{low + bit}]" for bit in range(width)] if width > 1 else [port]
    return names[::-1] if wire.get("upto") else names


def _definition(
    module: Mapping[str, Any],
    bits: Mapping[str, BitNames],
    name: str,
    outside: Callable[[str], BitNames],
) -> Definition:
    def joined(names: BitNames, connections: Mapping[str, list[Net]]) -> dict[str, Net]:
        return {
            bit: net
            for port, nets in connections.items()
            for bit, net in zip(
                names.get(port) or _declared(port, {"bits": nets}), nets, strict=False
            )
        }

    ports = {p: wire for p, wire in module["ports"].items() if wire["direction"] != "inout"}
    instances = {
        instance: Use(
            cell["type"],
            joined(bits.get(cell["type"]) or outside(cell["type"]), cell["connections"]),
        )
        for instance, cell in module["cells"].items()
    }
    inputs = (bit for p in ports if ports[p]["direction"] == "input" for bit in bits[name][p])
    wires = joined(bits[name], {port: wire["bits"] for port, wire in ports.items()})
    return Definition(wires, instances, frozenset(inputs))
