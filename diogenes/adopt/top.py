"""`<name>_top`: the original's ports around the glue and the array, and the lists of its files."""

import logging
from collections.abc import Iterable, Mapping
from functools import partial

from diogenes.adopt.adoption import Adoption
from diogenes.adopt.header import Header
from diogenes.circuit.edit import free_name
from diogenes.circuit.model import Circuit
from diogenes.circuit.verilog import listed_files
from diogenes.common.outputs import Files
from diogenes.common.resources import Templates
from diogenes.rtl.names import escaped

_log = logging.getLogger(__name__)
_CLASH_PREFIX = "array_"


def top_files(adoption: Adoption, circuit: Circuit, templates: Templates) -> Files:
    name, header = circuit.fabric.name, adoption.original.top.header
    controls = control_ports(adoption, (net.name for net in circuit.ports))
    for ours, renamed in controls.items():
        if ours != renamed:
            _log.warning("%s has a %s, so ours is %s", adoption.original.top_name, ours, renamed)
    taken = _names(header) | set(controls.values())
    render = partial(
        templates.render,
        name=name,
        adoption=adoption,
        header=header,
        circuit=circuit,
        controls=controls,
        supplies=_supplies(adoption),
        local=partial(free_name, taken=taken),
        escaped=escaped,
    )
    top = f"{name}_top.{'v' if header.is_verilog else 'sv'}"
    glue, outline = f"{name}_glue.v", f"{name}_array_outline.v"
    types = [] if header.is_verilog else list(adoption.binding.module.files)
    files: Files = {
        glue: render("adopt/glue.v.j2"),
        top: render("adopt/top.v.j2"),
        outline: render("adopt/outline.v.j2"),
        "top.f": _listing([*listed_files(circuit), glue, top]),
        "macro.f": _listing([outline, *types, glue, top]),
    }
    return {f"rtl/{file}": text for file, text in files.items()}


def control_ports(adoption: Adoption, array_ports: Iterable[str]) -> dict[str, str]:
    """The name in the top of each port of the array that is not for the PEs.

    The original's ports keep their names, so ours give way.
    """
    taken, own = _names(adoption.original.top.header), {*adoption.binding.signals, "active"}
    return {
        port: free_name(_CLASH_PREFIX + port, taken) if port in taken else port
        for port in array_ports
        if port not in own
    }


def _names(header: Header) -> set[str]:
    return {entry.name for entry in header.entries}


def _supplies(adoption: Adoption) -> Mapping[str, str]:
    """What each supply pin of the array is joined to: a port of the top, a level or nothing."""
    original = adoption.original
    words: dict[object, str] = {
        bit: name
        for pin in original.top.header.flat.values()
        for bit, name in zip(original.netlist.port(pin.name), pin.bit_names, strict=True)
        if pin.direction != "output"
    }
    taken = _names(original.top.header)
    words |= {level: free_name(f"supply_{level}", taken) for level in "01"}
    return {
        name: "{" + ", ".join(words[bit] for bit in reversed(bits)) + "}"
        for name, bits in adoption.wiring.joined.items()
        if adoption.binding.signals[name].kind == "supply" and all(bit in words for bit in bits)
    }


def _listing(files: Iterable[str]) -> str:
    return "".join(f"{file}\n" for file in files)
