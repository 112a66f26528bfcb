"""The command on finished dies."""

import logging
import os
import select
import stat
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from diogenes import api
from diogenes.cli import parameters as p
from diogenes.cli.terminal import show, show_json
from diogenes.common.errors import InputError
from diogenes.common.outputs import write_file
from diogenes.report import summary
from diogenes.report.style import label

if TYPE_CHECKING:
    from diogenes.fabric.model import Fabric
    from diogenes.fabric.wafer import WaferRepair

_log = logging.getLogger(__name__)
_SECONDS_FOR_A_PIPE = 0.2
_READ_INPUT = "add --faults-file - to read faults from it"


def repair(
    folder: p.Folder,
    faults: Annotated[
        list[str] | None, Option(metavar="3,7", help="The faulty sites or ranges, counting from 0.")
    ] = None,
    mask: Annotated[
        str | None,
        Option(metavar="0010010", help="A flag for each site, from site 0 on; 1 is faulty."),
    ] = None,
    faults_file: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="A tester's list, or table of dies; - is standard input."),
    ] = None,
    graph: Annotated[str | None, Option(metavar="NAME", help="Which graph to build.")] = None,
    svf: Annotated[
        Path | None, Option(metavar="FILE", help="Write the SVF that loads the repair by JTAG.")
    ] = None,
    sdc: Annotated[
        Path | None, Option(metavar="FILE", help="Also write this die's case analysis, as SDC.")
    ] = None,
    sdc_top: Annotated[
        str, Option(metavar="fabric|array", help="The netlist that the SDC is for.")
    ] = "fabric",
    as_json: p.Json = False,
) -> None:
    """Write the bitstream that repairs a die, or one for each die of a wafer."""
    from diogenes.fabric.dies import open_fabric
    from diogenes.fabric.faults import gather_faults
    from diogenes.fabric.repair import plan_repair
    from diogenes.fabric.wafer import plan_wafer

    file = faults_file[0] if faults_file else None
    if len(faults_file or ()) > 1:
        raise InputError("--faults-file is given more than once", "join the files")
    fabric = open_fabric(folder)
    found = gather_faults(fabric.sites, ",".join(faults or ()), mask, file)
    if str(file) != "-":
        _mind_standard_input(has_faults=(faults, mask, file) != (None, None, None))
    if isinstance(found, set):
        planned = plan_repair(fabric, found, graph)
        result, text = planned.to_json(), summary.repair_summary(planned)
        if svf:
            _write_svf(svf, folder, fabric, planned.bitstream)
        if sdc:
            write_file(sdc, api.die_sdc(folder, planned, sdc_top))
    elif svf or sdc:
        flag = "--svf" if svf else "--sdc"
        raise InputError(f"{flag} is for one die, but the table has a die column", "", file)
    else:
        wafer = plan_wafer(fabric, found, graph)
        result, text = wafer.to_json(), _wafer_summary(wafer)
    if as_json:
        show_json(result)
    else:
        show(text)


def _write_svf(file: Path, folder: Path, fabric: "Fabric", bitstream: str) -> None:
    from diogenes.dft.document import read_port
    from diogenes.dft.jtag.svf import die_svf

    write_file(file, die_svf(read_port(folder, fabric), bitstream))


def _wafer_summary(wafer: "WaferRepair") -> str:
    lines = [f"{label(die.name)}: {die.bitstream or 'unrepairable'}" for die in wafer.dies]
    return "\n".join([*lines, f"{wafer.repaired} of {len(wafer.dies)} dies can be repaired"])


def _mind_standard_input(has_faults: bool) -> None:
    """Object to input that nobody asked to have read, without waiting long for any."""
    try:
        status = os.fstat(0)
        if stat.S_ISCHR(status.st_mode):  # a terminal, or /dev/null
            return
        is_ready = select.select([0], [], [], 0 if has_faults else _SECONDS_FOR_A_PIPE)[0]
        if has_faults:  # the input may belong to a shell loop around this command
            if is_ready and _has_unread_bytes():
                _log.warning("standard input is not read; %s", _READ_INPUT)
        elif not is_ready:
            _log.warning("no faults are given, and standard input is not read; %s", _READ_INPUT)
        elif os.read(0, 4096).strip():
            cause = "there is text on standard input, but no faults are given"
            raise InputError(cause, f"{_READ_INPUT}, or --faults none")
    except (OSError, ImportError):  # it is closed, or the system cannot tell
        return


def _has_unread_bytes() -> bool:
    import fcntl
    import termios

    return any(fcntl.ioctl(0, termios.FIONREAD, bytes(4)))
