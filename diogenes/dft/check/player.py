"""Reads SVF files, and plays them to a simulated die. It shares no code with their writer."""

import random
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from diogenes.common.errors import CheckError
from diogenes.dft.check.die import Command, Script

_SCAN = re.compile(r"S([ID])R (\d+)((?: (?:TDI|TDO|MASK) \([0-9A-F ]+\))+)")
_IGNORED = ("ENDIR IDLE", "ENDDR IDLE", "STATE IDLE")


class Mismatch(NamedTuple):
    """`number` counts the scans that compare."""

    number: int
    statement: str
    read: int
    wanted: int
    mask: int


class _Comparison(NamedTuple):
    statement: str
    length: int
    wanted: int
    mask: int


def statements(svf: str) -> list[str]:
    text = re.sub(r"(!|//).*", "", svf).upper().replace("(", " (")
    return [" ".join(words) for part in text.split(";") if (words := part.split())]


class Player:
    """Each scan starts and ends in Run-Test/Idle, and rests in its Pause state at random."""

    def __init__(self, script: Script, seed: int) -> None:
        self._script, self._rng = script, random.Random(seed)
        self._comparisons: list[_Comparison] = []

    @property
    def comparisons(self) -> int:
        return len(self._comparisons)

    def move(self, path: str) -> None:
        for tms in path:
            self._script.do(Command.TCK, int(tms) << 1)

    def play(self, svf: Iterable[str]) -> None:
        for statement in svf:
            if scan := _SCAN.fullmatch(statement):
                pairs = re.findall(r"(\w+) \((.*?)\)", scan[3])
                fields = {name: int(digits.replace(" ", ""), 16) for name, digits in pairs}
                self._scan(scan[1], int(scan[2]), fields, statement)
            elif wait := re.fullmatch(r"RUNTEST (\d{1,8}) TCK", statement):
                self.move("0" * int(wait[1]))
            elif statement == "STATE RESET":
                self.move("111110")
            elif statement not in _IGNORED:
                raise CheckError(f"cannot play `{statement:.60}`")

    def mismatches(self, tdo: str) -> Iterator[Mismatch]:
        """`tdo` has all that was read, in order."""
        start = 0
        for number, (statement, length, wanted, mask) in enumerate(self._comparisons):
            bits, start = tdo[start : start + length].ljust(length, "x")[::-1], start + length
            read = int(re.sub("[^1]", "0", bits), 2)
            unknown = int(re.sub("[^01]", "1", bits.replace("1", "0")), 2)
            if (read ^ wanted | unknown) & mask:
                yield Mismatch(number, statement, read, wanted, mask)

    def _scan(self, register: str, length: int, fields: dict[str, int], statement: str) -> None:
        if "TDI" not in fields or any(value >> length for value in fields.values()):
            raise CheckError(f"`{statement:.60}` has no data, or too much")
        if is_read := "TDO" in fields:
            mask = fields.get("MASK", (1 << length) - 1)
            self._comparisons.append(_Comparison(statement, length, fields["TDO"], mask))
        self.move("1100" if register == "I" else "100")
        pause = self._rng.randrange(2 * length)
        for number, bit in enumerate(reversed(f"{fields['TDI']:0{length}b}")):
            is_last = number == length - 1
            self._script.do(
                Command.TCK, is_read << 2 | (is_last or number == pause) << 1 | int(bit)
            )
            if number == pause:
                self.move("001" if is_last else "0010")
        self.move("10")
