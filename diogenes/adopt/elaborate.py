"""From Verilog to a netlist, by the slang front end of the yosys wheel.

The module that is to be a black box is defined once more, after the user's files: the same header
around one instance of an empty module with flat pins. So yosys never reads the inside of a PE.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import PurePosixPath

from diogenes.adopt.header import Header, read_header
from diogenes.adopt.hierarchy import Instance
from diogenes.adopt.netlist import BOX, Bit, Netlist, cell_bits, read_netlist, yosys_outputs
from diogenes.common.errors import CheckError
from diogenes.common.resources import Templates
from diogenes.pe.copies import memory_images, readable
from diogenes.pe.pins import pins_and_contacts
from diogenes.pe.shell import shell_text
from diogenes.pe.sources import Sources
from diogenes.pe.spelling import parameter_values
from diogenes.rtl.names import escaped

SHELL = "diogenes_shell"
_READ = (
    "read_slang -j 1 --single-unit --compat vcs --allow-use-before-declare --timescale 1ns/1ps "
    "-Wno-duplicate-definition --ignore-timing --ignore-assertions "
    "--no-synthesis-define --unroll-limit 1000000 --error-limit 3"
)
# Folding constants turns a multiplexer with a fixed select into a wire, which may be a link.
# opt_expr would also swap the arms of `if (!c)`, and so change what an unknown c does.
_FOLD = "opt_expr -keepdc t:$mux %n; opt_muxtree; tee -a folding.out opt_clean"


@dataclass(frozen=True)
class FlatTop:
    """A top inside the module SHELL, whose ports are its pins as plain vectors.

    `parameters` are those that the shell sets. `files` are in reading order, and `images` are the
    files that its memories load.
    """

    sources: Sources
    instance: Instance
    header: Header
    parameters: Mapping[str, str]
    files: Mapping[str, str | bytes]
    images: Mapping[str, bytes]


def flat_top(
    sources: Sources,
    instance: Instance,
    parameters: Collection[str],
    images: Mapping[str, bytes] | None = None,
) -> FlatTop:
    """The shell sets these `parameters` as they are in the instance."""
    values = {name: text for name, text in parameter_values(instance).items() if name in parameters}
    shell = shell_text(SHELL, instance, list(pins_and_contacts(sources, instance)), values)
    files = {**readable(sources, instance, shell), f"{SHELL}.sv": shell}
    images = images or {
        name: path.read_bytes()
        for name, path in memory_images(sources, instance)
        if not (PurePosixPath(name).is_absolute() or ".." in PurePosixPath(name).parts)
    }
    return FlatTop(sources, instance, read_header(sources, instance), values, files, images)


def elaborate(top: FlatTop, closed: Instance, memories: bool = True) -> Netlist:
    """The instances of the module of `closed` are the black boxes.

    Without `memories` they become registers. CheckError if the rest is not synthesizable.
    """
    stub = Templates().render(
        "adopt/stub.sv.j2",
        module=escaped(closed.definition.name),
        header=read_header(top.sources, closed),
        box=BOX,
        escaped=escaped,
    )
    files = {**top.files, f"{BOX}.sv": stub}
    script = f"""
        {_READ} --top {SHELL} {" ".join(files)}
        flatten -noscopeinfo; hierarchy -top {SHELL} -purge_lib
        delete t:$print t:$check; bwmuxmap; demuxmap; bmuxmap; dffunmap
        {_FOLD}; {_FOLD}; wreduce -keepdc t:$*ff* t:$*latch* t:$*mux %u %u %n; opt_clean
        {"" if memories else "memory_map"}
        json -o netlist.out {SHELL}
        """
    written = yosys_outputs(script, {**top.images, **files})
    inside = re.compile(r"(?<![\w.$])core_i_*\.")
    netlist = read_netlist(inside.sub("", written["netlist"]))
    _check_drivers(netlist, inside.sub("", written["folding"]))
    return netlist


def _check_drivers(netlist: Netlist, log: str) -> None:
    """yosys merges the nets of several drivers, and lets a constant win with a mere warning."""
    drivers = [
        (bit, f"{pin} of {instance}")
        for instance, box in netlist.box_cells.items()
        for pin, bits in box["connections"].items()
        if box["port_directions"][pin] == "output"
        for bit in bits
    ]
    drivers += [(bit, "an input") for bit in netlist.port_bits("input")]
    cells = netlist.cells.values()
    drivers += [(bit, "the top's logic") for cell in cells for bit in cell_bits(cell, "output")]
    first: dict[Bit, str] = dict.fromkeys("01", "a constant")
    for bit, driver in drivers:
        if bit in first:
            raise CheckError(f"both {first[bit]} and {driver} drive {netlist.name_of(bit)}")
        first[bit] = driver
    for net in re.findall(r"Driver-driver conflict for \\?(.*?) between", log):
        raise CheckError(f"both a constant and the top's logic drive {net}")
