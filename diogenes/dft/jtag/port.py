"""What a tester must know of a chip's test access port."""

import zlib
from dataclasses import dataclass
from enum import IntEnum

from diogenes.fabric.model import Fabric
from diogenes.fabric.repair import plan_repair

INSTRUCTION_BITS = 4
SPARE_CLOCKS = 32


class Instruction(IntEnum):
    """0 stays free for the EXTEST of a chip's own pads."""

    IDCODE = 1
    LOAD = 2
    READ_BACK = 3
    SELF_TEST = 4
    RESULTS = 5
    FABRIC = 6
    LINK_TEST = 7
    BYPASS = 15


@dataclass(frozen=True)
class AccessPort:
    """`test_clocks` and `link_clocks` are the lengths of the self-test and the link test, or 0."""

    fabric: Fabric
    idcode: int
    test_clocks: int
    self_repair: bool
    has_access: bool
    link_clocks: int = 0
    link_parities: int = 0

    @property
    def instructions(self) -> list[Instruction]:
        """But for BYPASS."""
        always = [Instruction.IDCODE, Instruction.LOAD, Instruction.READ_BACK]
        tests = [Instruction.SELF_TEST, Instruction.RESULTS] * bool(self.test_clocks)
        tests += [Instruction.LINK_TEST] * bool(self.link_clocks)
        return always + tests + [Instruction.FABRIC] * self.has_access

    @property
    def results_bits(self) -> int:
        return 8 + self.fabric.sites

    @property
    def wait(self) -> int:
        """The clocks of cfg_clk that surely cover the self-test and the repair after it."""
        repair = self.fabric.sites * (self.fabric.control_bits + 1) * self.self_repair
        return self.test_clocks + repair + SPARE_CLOCKS


def default_idcode(fabric: Fabric) -> int:
    """Version and part number are a checksum of the design. Maker 0 belongs to no company."""
    design = f"{fabric.name} {fabric.sites} {plan_repair(fabric).bitstream}"
    return zlib.crc32(design.encode()) & ~0xFFF | 1
