"""`verify`'s check of the JTAG port and of the files that drive it, with cfg_clk as slow as tck."""

import random
import re
from collections.abc import Iterator

from diogenes.common.errors import CheckError
from diogenes.common.resources import Templates
from diogenes.common.text import read_text
from diogenes.dft.check.die import Command, Script, SimulatedDie, active_after_repair, mask_of
from diogenes.dft.check.player import Player, statements
from diogenes.dft.files import openocd_config
from diogenes.dft.jtag.port import AccessPort
from diogenes.dft.jtag.svf import die_svf
from diogenes.fabric.faults.openocd import expected_links, expected_results
from diogenes.fabric.repair import plan_repair


def check_jtag(die: SimulatedDie, port: AccessPort, configurations: int, seed: int) -> str:
    fabric, rng = die.fabric, random.Random(seed)
    _check_openocd_config(die, port)
    tests, fabric_tests = (
        statements(read_text(die.folder / "test" / name)) for name in ("test.svf", "fabric.svf")
    )
    loads = [n for n, line in enumerate(fabric_tests) if line.startswith("RUNTEST")]
    if len(loads) <= configurations or tests[: loads[-1] - 1] != fabric_tests[: loads[-1] - 1]:
        raise CheckError("test.svf and fabric.svf do not both have the whole test of the fabric")
    faults = rng.sample(range(fabric.sites), min(fabric.spares, 3))
    for in_gates in (False, True)[: 1 + die.has_gates]:
        _check_port(die, port, faults, seed, in_gates)
    _check_tests(die, port, tests, faults or [0], seed)
    _check_rejection(die, fabric_tests[: loads[1]], seed)
    if port.link_clocks:
        _check_links(die, port, tests, faults, seed)
    found = "names planted faults in PEs and " * bool(port.test_clocks)
    return (
        f"IDCODE, BYPASS, both resets, a repair and its read-back work; test.svf {found}"
        "rejects a die with a fault in its fabric"
    )


def _check_openocd_config(die: SimulatedDie, port: AccessPort) -> None:
    """The user may add to it, as for an adapter."""

    def lines(text: str) -> list[str]:
        return [" ".join(line.split()) for line in text.splitlines()]

    found = lines(read_text(die.folder / "test" / "openocd.cfg"))
    for line in lines(openocd_config(port, Templates())):
        if re.match(r"[^#]*\b(newtap|irscan|drscan|svf|proc)\b", line) and line not in found:
            raise CheckError(f"openocd.cfg lacks `{line}`")


def _check_port(
    die: SimulatedDie, port: AccessPort, faults: list[int], seed: int, in_gates: bool
) -> None:
    player = Player(script := Script(), seed)
    identify = f"SDR 40 TDI (C5) TDO (C5{port.idcode:08X})"
    player.move("0")
    player.play([identify, *_bypasses(port), "STATE RESET", identify])
    player.play(statements(die_svf(port, plan_repair(die.fabric, faults).bitstream)))
    script.expect("after a die's SVF", active=(active := active_after_repair(die.fabric, faults)))
    script.pins(trst_n=0)
    script.pins()
    player.move("0")
    player.play([identify, "STATE RESET", "RUNTEST 8 TCK"])
    script.expect("after resets of the port", active=active)
    for mismatch in player.mismatches(die.run(script, in_gates)):
        where = " in the gate netlist" * in_gates
        raise CheckError(f"`{mismatch.statement:.80}` reads {mismatch.read:X}{where}")


def _bypasses(port: AccessPort) -> Iterator[str]:
    """The instruction register captures 0001 and has 4 bits; a bypass captures 0 and has one."""
    for code in range(16):
        if code not in port.instructions:
            yield from (f"SIR 8 TDI ({code:X}6) TDO (61)", "SDR 8 TDI (4D) TDO (9A)")


def _check_tests(
    die: SimulatedDie, port: AccessPort, tests: list[str], faults: list[int], seed: int
) -> None:
    player = Player(script := Script(), seed)
    script.do(Command.BREAK, mask_of(faults))
    player.play(tests)
    if is_repaired := port.test_clocks and die.self_repair and die.fabric.spares:
        script.expect("after test.svf", ready=1, active=active_after_repair(die.fabric, faults))
    results, named = expected_results(die.fabric.sites), None
    for _, statement, read, wanted, mask in player.mismatches(die.run(script)):
        if (wanted, mask) == expected_links(port.link_parities) and not is_repaired:
            continue
        if (wanted, mask) != results or (read ^ wanted) & mask & 0xFF:
            raise CheckError(f"in test.svf, `{statement:.80}` reads {read:X}")
        named = read >> 8
    if port.test_clocks and named != mask_of(faults):
        raise CheckError(f"test.svf does not name the faulty sites {sorted(faults)}")


def _check_rejection(die: SimulatedDie, first_tests: list[str], seed: int) -> None:
    player = Player(script := Script(), seed)
    sites = _receivers(die) if die.options.has_access else [0]
    if sites:
        script.do(Command.CUT if die.options.has_access else Command.JAM, 1 << sites[0])
        player.play(first_tests)
        if not any(player.mismatches(die.run(script))):
            raise CheckError(f"fabric.svf passes a die with a fault in switch {sites[0]}")


def _check_links(
    die: SimulatedDie, port: AccessPort, tests: list[str], faults: list[int], seed: int
) -> None:
    """A repaired die passes links.svf, and fails it once the switches no longer serve the PEs."""
    links = statements(read_text(die.folder / "test" / "links.svf"))
    if not set(tests).issuperset(links):
        raise CheckError("test.svf does not have the link test of links.svf")
    player = Player(script := Script(), seed)
    script.do(Command.BREAK, mask_of(faults))
    player.play(statements(die_svf(port, plan_repair(die.fabric, faults).bitstream)) + links)
    script.expect("after links.svf", active=active_after_repair(die.fabric, faults), test_done=0)
    script.do(Command.CUT, (1 << die.fabric.sites) - 1)
    player.play(links)
    found = [mismatch.number for mismatch in player.mismatches(die.run(script))]
    if found != [player.comparisons - 1]:
        sound = any(number < player.comparisons - 1 for number in found)
        raise CheckError(f"links.svf {'fails sound' if sound else 'passes broken'} links")


def _receivers(die: SimulatedDie) -> list[int]:
    program = die.fabric.programs[0]
    return [
        end.position
        for link in (*program.links, *program.host_links)
        for end, bits in zip((link.east, link.west), link.bits, strict=True)
        if bits and end.position >= 0
    ]
