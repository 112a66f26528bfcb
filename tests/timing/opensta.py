"""OpenSTA on the files of an output folder."""

import re
import subprocess
from tempfile import TemporaryDirectory


def opensta(*commands):
    """What each command printed. Any warning or error fails the test."""
    script = "".join(f"{command}\nputs @@\n" for command in commands)
    with TemporaryDirectory() as scratch:
        with open(f"{scratch}/script.tcl", "w") as file:
            file.write(script)
        arguments = ["sta", "-no_init", "-no_splash", "-exit", "script.tcl"]
        done = subprocess.run(
            arguments, cwd=scratch, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        )
    complaints = re.findall(r"(?im)^.*\b(?:warning|error)\b.*", done.stdout)
    assert not complaints, complaints
    printed = done.stdout.split("@@\n")
    assert len(printed) > len(commands), done.stdout
    return printed[: len(commands)]


def on_macro(folder, macro, sdc, *commands, corner="typical", libraries=()):
    layout = folder / "layout"
    loading = [
        *(f"read_liberty {{{file}}}" for file in (layout / f"cells_{corner}.lib", *libraries)),
        f"read_verilog {{{layout / macro.replace('_array', '_fabric')}.v}}",
        *[f"read_verilog {{{layout / macro}.v}}"] * macro.endswith("_array"),
        f"link_design {macro}",
        f"read_spef {{{layout / macro}.spef}}",
        f"read_sdc {{{sdc or f'{layout / macro}.sdc'}}}",
    ]
    return opensta("\n".join(loading), *commands)[1:]


def paths(options=""):
    """The command whose result `ends` reads."""
    return f"report_checks -format end -digits 4 {options}"


def ends(printed):
    """The arrival and the slack at each end point."""
    rows = re.findall(r"(?m)^(\S+) \(\S+\)\s+\S+\s+(\S+)\s+(\S+) \((?:MET|VIOLATED)", printed)
    return {pin: (float(arrival), float(slack)) for pin, arrival, slack in rows}
