"""Faults in the timing files and in the control, each with the check that must fail."""

import json
import re
from itertools import pairwise

import gdstk

from tests.layout_checks.folders import in_gds, in_text, replaced

SPEF, SDC, LIB = (f"chip_fabric.{kind}" for kind in ("spef", "sdc", "lib"))
DELAY = "sky130_fd_sc_hd__buf_1"


def deleted(file):
    return lambda folder: (folder / "layout" / file).unlink()


def in_figures(change):
    def edited(text):
        change(figures := json.loads(text))
        return json.dumps(figures)

    return in_text("timing.json", edited)


def in_longest_net(change):
    def edited(text):
        nets = re.findall(r"(?s)\*D_NET \S+ .*?\*END", text)
        longest = max(nets, key=lambda net: float(net.split()[2]))
        return text.replace(longest, change(longest))

    return in_text(SPEF, edited)


def late_clock(text, buffers=40):
    """The clock, reset and enable come the long way round, while the controller's data does not."""
    for pin in ("cfg_clk", "cfg_rst_n", "cfg_en"):
        nets = [f"line_{pin}", *(f"{pin}_late{n}" for n in range(buffers))]
        chain = "".join(
            f"wire {late}; {DELAY} to_{late} (.A({early}), .X({late}));\n"
            for early, late in pairwise(nets)
        )
        text = text.replace(f".{pin}({nets[0]})", f".{pin}({nets[-1]})")
        text = text.replace("chip_fabric fabric_i", chain + "chip_fabric fabric_i")
    return text


def with_more_metal(cells):
    """A plate on the wire of cfg_in."""
    (label,) = (label for label in cells["chip_fabric"].labels if label.text == "cfg_in")
    x, y = label.origin
    cells["chip_fabric"].add(gdstk.rectangle((x - 400, y - 0.07), (x, y + 0.07), label.layer, 20))


TIMING = {
    "a false link": in_figures(lambda f: f.update(worst_link_ns=f["worst_link_ns"] * 0.9)),
    "a false corner": in_figures(lambda f: f["corners"]["slow"].update(cfg_clk_mhz=1000)),
    "a missed period": in_figures(lambda f: f["wanted"].update(clock_period=0.1)),
    "no figures": deleted("timing.json"),
    "no SPEF": deleted(SPEF),
    "a SPEF cut short": in_text(SPEF, lambda text: text[: len(text) * 2 // 3]),
    "a net missing": in_longest_net(lambda net: ""),
    "a resistor missing": in_longest_net(lambda net: re.sub(r"(\*RES\n).*\n", r"\1", net)),
    "a false total": in_longest_net(lambda net: re.sub(r"(\*D_NET \S+) \S+", r"\1 0.5", net)),
    "a pin on another net": replaced(SPEF, r"\*P cfg_in I", "*P cfg_en I"),
    "other units": replaced(SPEF, "1 FF", "0.5 FF"),
    "wires that break the slew limit": replaced(SPEF, "1 FF", "1 PF"),
    "metal that the SPEF lacks": in_gds(with_more_metal),
    "a real link cut off": in_text(SDC, lambda text: text + "set_false_path -from {tx[0]}\n"),
    "no hold for the inputs": replaced(SDC, r"set_input_delay .*\n", ""),
    "an ideal clock": replaced(SDC, r"set_propagated_clock .*\n", ""),
    "a false delay": replaced(LIB, r'(cell_rise \("delay"\) \{\s*values \(")[\d.]+', r"\g<1>0.01"),
    "a false arc": replaced(LIB, r'related_pin : "tx\[\d+\]', 'related_pin : "cfg_in'),
    "no slow Liberty": deleted("chip_fabric_slow.lib"),
    "no slow cells": deleted("cells_slow.lib"),
}
FAULTS = [
    *((f"timing: {name}", "cells", plant, "timing") for name, plant in TIMING.items()),
    ("timing: the array's SDC", "cells with a macro", deleted("chip_array.sdc"), "timing"),
    (
        "timing: a false skew",
        "cells with a macro",
        in_figures(lambda f: f["array"].update(pe_clock_skew_ns=9)),
        "timing",
    ),
]
