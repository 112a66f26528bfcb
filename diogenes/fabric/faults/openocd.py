"""What OpenOCD prints when it runs `diogenes_test`, or plays test.svf.

A log that does not prove that the tests ran to their end is an error, never a die without faults.
"""

import re

from diogenes.common.errors import InputError, UnmetError

RESULTS_MARKER, LINKS_MARKER = 0xA, 0xB
"""The JTAG registers RESULTS and LINK_TEST are {their findings, this digit, 4 bits of status}."""
DONE, READY = 1, 2
_LINKS_MASK = 0xFFFFFFF1
_IS_LOG = re.compile(
    r"(?m)^(Open On-Chip Debugger|diogenes: |svf processing file|Error: tdo check)"
)
_SUMMARY = re.compile(r"(?m)^diogenes: results 0x([0-9a-fA-F]+) of (\d+) sites")
_MISMATCH = re.compile(
    r"tdo check error at line \d+\s+"
    + r"\s+".join(rf"(?:Error:)?\s*{word} = 0x([0-9a-fA-F]+)" for word in ("READ", "WANT", "MASK"))
)
_RUN_AGAIN = "run diogenes_test of test/openocd.cfg, and pass on all that OpenOCD prints"


def read_openocd(text: str, sites: int) -> set[int] | None:
    """UnmetError if the die failed a test that no spare can make up for."""
    if not _IS_LOG.search(text):
        return None
    if re.search(r"UNEXPECTED: 0x|scan chain interrogation failed", text):
        raise InputError("OpenOCD did not find this chip's IDCODE", "check the chip and its cable")
    words = []
    for word, count in _SUMMARY.findall(text):
        if int(count) != sites:
            raise InputError(f"this die has {count} sites, not {sites}", "use its own folder")
        words.append(int(word, 16))
    links, is_rejected = [], "diogenes: the fabric is faulty" in text
    for mismatch in _MISMATCH.findall(text):
        read, wanted, mask = (int(word, 16) for word in mismatch)
        if (wanted, mask) == expected_results(sites):
            words.append(read)
        elif (wanted, mask) == expected_links(wanted >> 8):
            links.append(read)
        else:
            is_rejected = True
    if not is_rejected and any(not word & DONE for word in words + links):
        fix = "run cfg_clk, and the PEs' clock with it, at least as fast as tck"
        raise InputError("a test had not finished when it was read", fix)
    faults = {site for word in words for site in range(sites) if word >> 8 + site & 1}
    # Unless the die has repaired itself, test.svf tests links between PEs that may be faulty.
    if is_rejected or (links and (not faults or words[-1] & READY)):
        raise UnmetError("the die failed the test of its fabric, which has no spares", proved=True)
    if not words and not re.search(r"(?s)test\.svf.*programmed successfully .* 0 errors", text):
        raise InputError("OpenOCD printed no results of a self-test", _RUN_AGAIN)
    if any(word >> 4 & 0xF != RESULTS_MARKER for word in words):
        raise InputError("these results did not come from this chip", "check it and its cable")
    return faults


def expected_links(parities: int) -> tuple[int, int]:
    """The value of LINK_TEST for sound links, and the mask of the bits that it fixes."""
    return parities << 8 | LINKS_MARKER << 4 | DONE, _LINKS_MASK


def expected_results(sites: int) -> tuple[int, int]:
    """The value of RESULTS for a die without faults, and the mask of the bits that it fixes."""
    return RESULTS_MARKER << 4 | DONE, (1 << sites) - 1 << 8 | 0xF0 | DONE
