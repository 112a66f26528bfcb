"""From Verilog to a netlist, by the slang front end of the yosys wheel.

The module that is to be a black box is defined once more, after the user's files: the same header
around one instance of an empty module with flat pins. So yosys never reads the inside of a PE.
"""

import logging
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import PurePosixPath

from diogenes.adopt.header import Header, read_header
from diogenes.adopt.hierarchy import Instance
from diogenes.adopt.memories import has_false_memory
from diogenes.adopt.netlist import BOX, Bit, Netlist, cell_bits, read_netlist, yosys_outputs
from diogenes.circuit.edit import free_name
from diogenes.common.errors import CheckError, InputError
from diogenes.common.resources import Templates
from diogenes.pe.copies import memory_images, readable
from diogenes.pe.pins import pins_and_contacts
from diogenes.pe.shell import shell_text
from diogenes.pe.sources import Place, Sources
from diogenes.pe.spelling import parameter_values
from diogenes.rtl.names import escaped

_log = logging.getLogger(__name__)
SHELL = "diogenes_shell"
_READ = (
    "read_slang -j 1 -U YOSYS --single-unit --compat vcs --allow-use-before-declare "
    "--timescale 1ns/1ps -Wno-duplicate-definition --ignore-timing --ignore-assertions "
    "--unroll-limit 1000000 --error-limit 3"
)
_AS_SIMULATED = "--no-synthesis-define --no-default-translate-off-format"
_NO_MEMORIES = "--no-implicit-memories"
_UNREADABLE = re.compile(
    r"""  "(?:\\.|[^"\\\n])*" | //[^\n]* | /\*.*?\*/
    | (?<![\w$\\`]) supply(?P<level>[01]) (?P<nets>[\s\[][^;()=]*;)
    | (?<![\w$\\`]) (?P<block>always_comb)\b
    | (?P<task>\$(?:dump|f?monitor|f?strobe|f?display|f?write|fclose|fflush|timeformat|finish|stop))
      \w*\s* (?:\((?:"(?:\\.|[^"\\\n])*"|[^;"`])*\))? \s*;""",
    re.VERBOSE | re.DOTALL,
)
# Folding constants turns a multiplexer with a fixed select into a wire, which may be a link. Taken
# with the inverters, the arms of `if (!c)` would swap, and so change what an unknown c does.
_FOLD = "opt_expr -keepdc t:$mux %n; opt_expr -keepdc {} t:$mux; tee -a folding.out opt_clean"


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

    @property
    def name_in_shell(self) -> str:
        return free_name("core_i", self.header.flat)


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


def elaborate(top: FlatTop, closed: Instance, settles: bool) -> Netlist:
    """The instances of the module of `closed` are black boxes. The rest must be synthesizable.

    `settles` drops each choice of an undefined value, as synthesis would. Without that, a latch's
    data would change together with its enable.
    """
    stub = Templates().render(
        "adopt/stub.sv.j2",
        module=escaped(closed.definition.name),
        header=read_header(top.sources, closed),
        box=BOX,
        escaped=escaped,
    )
    files = {name: _for_yosys(text) for name, text in top.files.items()} | {f"{BOX}.sv": stub}
    read = f"{_READ} --top {SHELL} {' '.join(files)}"
    inputs: dict[str, str | bytes] = {**top.images, **files}
    try:
        return _flattened(f"{read} {_AS_SIMULATED}", inputs, settles)
    except CheckError:
        try:
            netlist = _flattened(read, inputs, settles)
        except CheckError as error:
            raise _unsynthesizable(str(error), top) from None
    _log.warning("outside the PE, what SYNTHESIS or translate_off hides is left out")
    return netlist


def _flattened(read: str, inputs: Mapping[str, str | bytes], settles: bool) -> Netlist:
    fold = _FOLD.format("-mux_undef" if settles else "")
    script = f"""
        {read}
        flatten -noscopeinfo; hierarchy -top {SHELL} -purge_lib
        delete t:$print t:$check; bwmuxmap; demuxmap; bmuxmap; dffunmap
        {fold}; opt_reduce t:$mux t:$memwr*; {fold}
        wreduce -keepdc t:$*ff* t:$*latch* t:$*mux t:$mem* %u %u %u %n; opt_clean
        json -o netlist.out {SHELL}
        """
    written = yosys_outputs(script, inputs)
    inside = re.compile(r"(?<![\w.$])core_i_*\.")
    netlist = read_netlist(inside.sub("", written["netlist"]))
    for conflict in _conflicts(netlist, inside.sub("", written["folding"])):
        raise InputError(conflict, "give each net one driver")
    if has_false_memory(netlist) and _NO_MEMORIES not in read:
        return _flattened(f"{read} {_NO_MEMORIES}", inputs, settles)
    return netlist


def _for_yosys(content: str | bytes) -> str:
    """Without the tasks that only report, and with supply nets as wires. Lines keep their place."""

    def replacement(found: re.Match[str]) -> str:
        if found["block"]:
            return "always @*"  # or a latch in it would become a loop through a multiplexer
        if found["level"]:
            names = re.sub(r"(?=[,;])", f" = {'-1' if found['level'] == '1' else 0}", found["nets"])
            return f"wire{names}"
        return ";" + "\n" * found[0].count("\n") if found["task"] else found[0]

    text = content if isinstance(content, str) else content.decode(errors="replace")
    return _UNREADABLE.sub(replacement, text)


def _unsynthesizable(report: str, top: FlatTop) -> InputError:
    fix = "write it as synthesizable Verilog, or hide it behind `ifndef SYNTHESIS"
    place = top.sources.place(top.instance.definition.location)
    if found := re.search(r"(?:pe|expanded)/(\S+?):(\d+): ERROR: ([^;]*)", report):
        files = [path for path in top.sources.texts if path.as_posix().endswith(f"/{found[1]}")]
        report, place = found[3], Place(files[0], int(found[2])) if files else place
    if "event list" in report or "asynchronous" in report:
        fix = "give the register one clock edge and at most one reset, tested alone in a first `if`"
    return InputError(f"the logic around the PEs cannot be synthesized: {report}", fix, *place)


def _conflicts(netlist: Netlist, log: str) -> Iterator[str]:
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
            net = netlist.name_of(bit) if isinstance(bit, int) else "one net"
            yield f"both {first[bit]} and {driver} drive {net}"
        first[bit] = driver
    for net in re.findall(r"Driver-driver conflict for \\?(.*?) between", log):
        yield f"both a constant and the top's logic drive {'one net' if '$' in net else net}"
