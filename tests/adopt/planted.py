"""Faults in an adopted top and its glue, for tests/test_planted_faults.py."""

from tests.adopt.designs import CONFIGS
from tests.pe.planted import delete, edit, swap

DESIGNS = {"adopted": CONFIGS["fir"], "adopted memories": CONFIGS["cgra"]}
TOP, GLUE = "fir_top.v", "fir_glue.v"
_BOTH = {
    "an output inverted": edit(GLUE, r"assign y = ", "assign y = ~"),
    "two side signals swapped": swap(TOP, ".x_in(", ".gain("),
    "a register between PEs taken out": edit(GLUE, r"to_sum_in = s2_late", "to_sum_in = 0"),
    "the scan chain cut": edit(TOP, r"\.cfg_in\(cfg_in\)", ".cfg_in(1'b0)"),
}
_PROOF = {
    "a rare difference": edit(GLUE, r"to_x_in = x", "to_x_in = gains == 16'hbeef ? 0 : x"),
    "an undefined side input": edit(GLUE, r"to_x_in = x", "to_x_in = gains == 1 ? 4'bx : x"),
    "another clock edge": edit(GLUE, r"posedge(.*\n +s2_late)", r"negedge\1"),
    "another initial value": edit(GLUE, r"held = 16'h0001", "held = 16'h0003"),
    "a narrower port": edit(TOP, r"\[16:1\] gains", "[15:1] gains"),
    "the glue deleted": delete(GLUE),
    "the top's list emptied": edit("top.f", r"(?s).*", ""),
    "the macro's list without the glue": edit("macro.f", r"fir_glue.v\n", ""),
    "the macro's outline with another port": edit("fir_array_outline.v", r"\[3:0\]", "[4:0]"),
    "the original edited": edit("pe/fir.v", "s2_late <= s2", "s2_late <= ~s2"),
}
_SIMULATION = {
    # An idle spare sends only zeros, so this shows with noise alone.
    "a dead PE heard": edit(
        TOP,
        r"\.from_sum_out\(from_sum_out\)",
        ".from_sum_out(from_sum_out | (active[5] ? 0 : array_i.site[5].site_pe_out))",
    ),
}
_MEMORIES = {
    "a memory's content": edit("chip_glue.v", r"code\[2\] = 4'hc", "code[2] = 4'hd"),
    "a memory's write address": edit("chip_glue.v", r"ops\[address\]", "ops[~address]"),
    "a memory's read address": edit("chip_glue.v", r"= code\[", "= code[~"),
}
FAULTS = [
    *((name, "adopted", plant, "top_proof") for name, plant in (_BOTH | _PROOF).items()),
    *(
        (f"{name}, simulated", "adopted", plant, "top_simulation")
        for name, plant in (_BOTH | _SIMULATION).items()
    ),
    *((name, "adopted memories", plant, "top_proof") for name, plant in _MEMORIES.items()),
]
