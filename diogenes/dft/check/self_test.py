"""`verify`'s check of the self-test: the array's own Verilog, with the user's PE, is simulated."""

import random
from collections.abc import Mapping, Sequence
from typing import Any

from diogenes.common.errors import CheckError
from diogenes.common.text import read_text
from diogenes.dft.check.die import Command, Script, SimulatedDie, active_after_repair, mask_of
from diogenes.fabric.repair import plan_repair


def check_self_test(die: SimulatedDie, stated: Mapping[str, Any], seed: int) -> str:
    """`stated` is the self-test's part of test.json."""
    fabric, rng, clocks = die.fabric, random.Random(seed), int(stated["clocks"])
    spares = fabric.sites - len(fabric.programs[0].vertices)
    script = Script()
    _interrupt(script, die, clocks, rng)
    _load(script, die)
    _test(script, die, clocks, "with no fault")

    chosen = rng.sample(range(fabric.sites), max(spares, 1))
    planted = {Command.BLIND: mask_of(chosen[::2]), Command.BREAK: mask_of(chosen[1::2])}
    _test(script, die, clocks, "with faults planted", planted)
    *broken, last = list(dict.fromkeys((0, fabric.sites - 1, *chosen, *range(fabric.sites))))[
        : spares + 1
    ]
    by_pin = {last} if die.self_repair and broken else set()
    planted = {Command.BREAK: mask_of({*broken, last} - by_pin), Command.FAULT: mask_of(by_pin)}
    _test(script, die, clocks, "with one fault too many", planted)
    die.run(script)
    if die.has_gates:
        _test(script := Script(), die, clocks, "with a fault planted", {Command.BREAK: 1})
        die.run(script, in_gates=True)
    if f"{stated['signature']};" not in read_text(die.folder / f"rtl/{fabric.name}_self_test.v"):
        raise CheckError("test.json has another signature than the Verilog")
    repairs = ", the die repairs itself or is unrepairable" * die.self_repair
    return (
        f"good PEs give the signature, faults in PEs and compactors name their sites{repairs}, "
        "and a reset in the middle leaves the line bypassed"
    )


def _load(script: Script, die: SimulatedDie) -> None:
    for bit in plan_repair(die.fabric).bitstream:
        script.clock(cfg_en=1, cfg_in=int(bit))
    script.expect("after a bitstream", active=active_after_repair(die.fabric, ()))


def _interrupt(script: Script, die: SimulatedDie, clocks: int, rng: random.Random) -> None:
    _load(script, die)
    script.clock(start=1)
    script.expect("at the start of a test", active=0)
    script.do(Command.CLOCK, rng.randrange(clocks // 4, clocks // 2))
    script.reset()
    script.do(Command.CLOCK, clocks + _repair_clocks(die))
    idle = {"ready": 0, "unrepairable": 0} if die.self_repair else {}
    script.expect("after a reset in the middle", was_active=0, test_done=0, test_failed=0, **idle)


def _test(
    script: Script,
    die: SimulatedDie,
    clocks: int,
    when: str,
    planted: Mapping[Command, int] | None = None,
) -> None:
    masks = dict.fromkeys((Command.BREAK, Command.BLIND, Command.FAULT), 0) | dict(planted or {})
    for command, mask in masks.items():
        script.do(command, mask)
    busy = {"test_done": 0} | ({"ready": 0, "unrepairable": 0} if die.self_repair else {})
    script.clock(start=1)
    script.expect(f"{when}, at the start", **busy)
    script.do(Command.CLOCK, clocks - 1)
    script.expect(f"{when}, just before the end", was_active=0, **busy)
    script.do(Command.CLOCK, 1)
    failed = masks[Command.BREAK] | masks[Command.BLIND]
    script.expect(when, test_done=1, test_failed=failed, active=0)
    script.do(Command.CLOCK, _repair_clocks(die))
    faults = [s for s in range(die.fabric.sites) if (failed | masks[Command.FAULT]) >> s & 1]
    script.expect(
        f"{when}, after the test", test_done=1, test_failed=failed, **_outcome(die, faults)
    )


def _outcome(die: SimulatedDie, faults: Sequence[int]) -> dict[str, int]:
    if not die.self_repair:
        return {"was_active": 0}
    if die.fabric.sites - len(faults) < len(die.fabric.programs[0].vertices):
        return {"ready": 0, "unrepairable": 1, "was_active": 0}
    return {"ready": 1, "unrepairable": 0, "active": active_after_repair(die.fabric, faults)}


def _repair_clocks(die: SimulatedDie) -> int:
    return die.fabric.sites * (die.fabric.control_bits + 1) + 4
