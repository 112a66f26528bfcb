"""Our timer against OpenSTA, on the fabric of an output folder.

    python benchmarks/timing.py DIR [--liberty FILE] [--corner typical]

`--liberty` gives OpenSTA other tables than the folder's, such as the foundry's. Both read the
netlist and the SPEF. Ours covers every repair at three corners; OpenSTA runs at one corner, for
a die without faults, for the one that ours finds slowest, and with the SDC for every repair.
"""

import argparse
import re
import resource
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import diogenes
from diogenes.fabric.dies import open_fabric
from diogenes.liberty import CORNERS
from diogenes.rtl.tools import run_tool
from diogenes.timing.stored import StoredTiming

REPORTS = {
    "link": "report_checks -to link_clk -format end -digits 3",
    "setup": "report_checks -to cfg_clk -format end -digits 3",
    "hold": "report_checks -to cfg_clk -path_delay min -format end -digits 3",
    "limits": "report_check_types -max_transition -all_violators",
}


def opensta(stored: StoredTiming, liberty: Path, sdc: str) -> tuple[dict[str, str], float]:
    """What each report printed, and the CPU seconds."""
    lines = [
        f"read_liberty {{{liberty.absolute()}}}",
        f"read_verilog {{{stored.file('fabric', 'v').absolute()}}}",
        f"link_design {stored.fabric.name}_fabric",
        f"read_spef {{{stored.file('fabric', 'spef').absolute()}}}",
        "read_sdc constraints.sdc",
        *(f"puts @@\n{report}" for report in REPORTS.values()),
    ]
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    with TemporaryDirectory() as scratch:
        Path(scratch, "constraints.sdc").write_text(sdc)
        Path(scratch, "script.tcl").write_text("\n".join(lines) + "\n")
        printed = run_tool(["sta", "-no_splash", "-exit", "script.tcl"], Path(scratch))
    seconds = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
    return dict(zip(REPORTS, printed.split("@@\n")[1:], strict=True)), seconds


def worst(report: str) -> tuple[float, float]:
    """The least slack, and the arrival there."""
    rows = re.findall(r"(\S+)\s+(\S+) \((?:MET|VIOLATED)", report)
    return min((float(slack), float(arrival)) for arrival, slack in rows)


def main() -> None:
    parser = argparse.ArgumentParser(description="Our timer against OpenSTA.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--liberty", type=Path)
    parser.add_argument("--corner", choices=CORNERS, default="typical")
    arguments = parser.parse_args()
    folder, started = arguments.folder, time.process_time()
    stored = StoredTiming(folder, open_fabric(folder))
    figures = stored.macro("fabric").figures
    ours, found = time.process_time() - started, figures.corners[arguments.corner]
    print(
        f"ours: {found.link_ns} to {found.worst_link_ns} ns, {found.cfg_clk_mhz} MHz, "
        f"hold {found.hold_slack_ns} ns, {found.slew_violations} slew violations, in {ours:.1f} s",
        flush=True,
    )
    liberty = arguments.liberty or stored.libraries[arguments.corner].file
    link = found.where["worst_link"]
    for title, faults in (("no faults", []), ("the slowest die", link["faults"])):
        die = diogenes.die_sdc(folder, diogenes.repair(folder, faults, link["graph"]))
        reports, seconds = opensta(stored, liberty, die)
        print(f"OpenSTA, {title}: {worst(reports['link'])[1]} ns, in {seconds / ours:.2f} of that")
    reports, seconds = opensta(stored, liberty, stored.file("fabric", "sdc").read_text())
    period = figures.constraints.periods_ns["cfg_clk"] - worst(reports["setup"])[0]
    print(
        f"OpenSTA, every repair: {worst(reports['link'])[1]} ns, {1000 / period:.1f} MHz, "
        f"hold {worst(reports['hold'])[0]} ns, {reports['limits'].count('VIOLATED')} slew "
        f"violations, in {seconds / ours:.2f} of that"
    )


if __name__ == "__main__":
    main()
