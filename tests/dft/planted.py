"""Faults in the test logic and its files, for tests/test_planted_faults.py."""

import re

from tests.dft.chips import QUICK, chip

_TESTS = {"self_test": True, "jtag": True, "patterns": 64}
DESIGNS = {
    "tested": chip("plain", _TESTS, {"self_repair": True}, clock="clk", reset="rst_n")
    | {"netlist": True},
    "access": QUICK
    | {
        "graph": {"family": "ring:3", "host_links": [["0", "host", "first"]]},
        "array": {"link_width": 2, "named_ports": True},
        "test": {"jtag": True},
    },
}


def edit(file, pattern, new):
    def plant(folder):
        text, count = re.subn(pattern, new, (folder / file).read_text(), count=1)
        assert count
        (folder / file).write_text(text)

    return plant


def flipped(match):
    return f"{match[1]}{int(match[2], 16) ^ 1:X}"


_HEAD, _SITE, _PORT = (f"rtl/chip_{kind}.v" for kind in ("self_test", "self_test_site", "jtag"))
_SELF_TEST = {
    "another signature": (_HEAD, r"(SIGNATURE = \d+'h)(\w)", flipped),
    "a PE that has changed": ("rtl/pe/pes.v", r"q \+ d : ", "q - d : "),
    "a site that never fails": (_SITE, "passed <= 1'b0", "passed <= 1'b1"),
    "a line that stays in use": (_HEAD, "rst_n && !clearing", "rst_n"),
    "a repair that ignores the test": (_HEAD, r"fault \| results", "fault"),
    "a repair that ignores the pins": (_HEAD, r"fault \| results", "results"),
    "no repair after the test": (_HEAD, r" \|\| ended", ""),
    "a test that survives a reset": (_HEAD, " or negedge rst_n", ""),
    "a wrong gate in the test logic": (
        "netlist/chip_test.v",
        r"(?s)(_site \(.*?) xn?or ",
        r"\1 or ",
    ),
    "a false signature": ("test/test.json", r"(\d+'h)(\w)", flipped),
    "a false duration": ("test/test.json", r'"clocks": ', '"clocks": 1'),
    "no test.json": ("test/test.json", r"(?s).*", "{}"),
}
_JTAG = {
    "another IDCODE": (_PORT, r"(32'h)(\w)", flipped),
    "a wrong arc in the TAP": (_PORT, "tms \\? UPDATE_DR : SHIFT_DR", "tms ? UPDATE_DR : PAUSE_DR"),
    "a wrong capture": (_PORT, "4'b0001", "4'b0010"),
    "a read-back that erases": (_PORT, r"\(loading \? tdi : out\)", "tdi"),
    "a dead trst_n": (_PORT, "trst_n && rst_n", "rst_n"),
    "a wait too short": ("test/test.svf", r"RUNTEST \d{3} ", "RUNTEST 9 "),
    "no results in test.svf": ("test/test.svf", r"SDR 13 .*", ""),
    "other parities": ("test/links.svf", r"(TDO \(\w{5})(\w)(?=B1)", flipped),
    "a cut fabric.svf": ("test/fabric.svf", r"(?s)RUNTEST.*", ""),
    "another TAP for OpenOCD": ("test/openocd.cfg", "-irlen 4", "-irlen 5"),
}
_ACCESS = {
    "cells that see nothing": ("rtl/chip_site_access.v", r"&received\[1:0\]", "1'b1", "jtag"),
    "cells that never drive": ("rtl/chip_host_access.v", r"drive \?", "1'b0 ?", "jtag"),
    "cells that always drive": ("rtl/chip_site_access.v", r"drive \?", "1'b1 ?", "array"),
    "a wrong pattern": ("test/fabric_patterns.txt", r"(apply \w+ )(\w+)", flipped, "fabric_test"),
    "a pattern missing": ("test/fabric_patterns.txt", r"apply.*\n", "", "fabric_test"),
    "a blind bench": ("test/chip_fabric_test_tb.v", "rx !== wanted_rx", "0", "fabric_test"),
}
FAULTS = [
    *((name, "tested", edit(*how), "self_test") for name, how in _SELF_TEST.items()),
    *((name, "tested", edit(*how), "jtag") for name, how in _JTAG.items()),
    *((name, "access", edit(*how), check) for name, (*how, check) in _ACCESS.items()),
]
