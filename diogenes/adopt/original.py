"""The user's design as it is: its top, its PE, and the nets between them."""

import re
from dataclasses import dataclass
from typing import Any

from diogenes.adopt.alike import check_alike
from diogenes.adopt.elaborate import FlatTop, elaborate, flat_top
from diogenes.adopt.hierarchy import Instance, guess_pe, instances_of
from diogenes.adopt.netlist import Netlist
from diogenes.adopt.options import AdoptOptions
from diogenes.adopt.rules import check_glue_source, check_two_state
from diogenes.common.errors import InputError
from diogenes.pe.module import PEModule
from diogenes.pe.reader import pe_module
from diogenes.pe.sources import Sources, read_sources


@dataclass(frozen=True)
class Original:
    """`first_pe` is one of the PEs, which are all alike, and `pe` is that as the array holds it."""

    top: FlatTop
    first_pe: Instance
    pe: PEModule
    netlist: Netlist

    @property
    def top_name(self) -> str:
        return str(self.top.instance.definition.name)

    @property
    def pe_name(self) -> str:
        return str(self.first_pe.definition.name)


def read_original(options: AdoptOptions, name: str) -> Original:
    sources = read_sources(options.files, options.defines, options.include)
    instance = sources.elaborate(options.top or _outermost(sources), options.parameters)
    pes = instances_of(options.pe or guess_pe(instance), instance)
    check_alike(sources, instance, pes)
    check_glue_source(sources, instance, pes[0].definition.name)
    top = flat_top(sources, instance, options.parameters)
    pe = pe_module(sources, pes[0], name)
    _check_module_names(pe, name)
    netlist = elaborate(top, pes[0], settles=True)
    check_two_state(netlist, pe)
    return Original(top, pes[0], pe, netlist)


def _outermost(sources: Sources) -> str:
    """The module that no other instantiates. A test bench, which has no ports, does not count."""
    from pyslang.syntax import SyntaxKind

    inner: dict[str, list[Any]] = {}
    for name, node in sources.declarations:
        if name in sources.modules and re.search(r"\w", str(node.header.ports or "")):
            found = inner[name] = []
            node.visit(lookup_table={SyntaxKind.HierarchyInstantiation: found.append})
    used = {name: {node.type.valueText for node in found} - {name} for name, found in inner.items()}
    tops = [name for name in used if used[name] and not any(name in u for u in used.values())]
    if len(tops) != 1:
        if not tops:
            cause = "no module with ports instantiates another"
            raise InputError(cause, "list the file of the top as well", sources.given[0])
        raise InputError(f"{' and '.join(tops)} could each be the top", "set adopt.top")
    return tops[0]


def _check_module_names(pe: PEModule, name: str) -> None:
    for content in pe.files.values():
        text = content if isinstance(content, str) else content.decode(errors="replace")
        for clash in re.findall(rf"(?m)^\s*module\s+({name}_(?:top|glue))\b", text):
            raise InputError(f"{clash} is also a generated module", "change `name`")
