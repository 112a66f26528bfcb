"""The switch's scan flip-flops, and the gates that turn their code into select lines."""

from collections.abc import Mapping

from diogenes.layout.cells.gates import Gates
from diogenes.rtl.modules import Bit

_REUSE_GAIN = 3  # the cubes that a select must replace to pay for its inverter
Cube = tuple[int, int]
"""The codes that have these bits, the second number, where the first has ones."""


def add_control(
    gates: Gates, bits: int, selects: Mapping[Bit, frozenset[int]], merge: bool
) -> tuple[Bit, Bit]:
    """Each select is high under exactly its codes. Returns `active`, and the scan chain's end.

    Without `merge`, each code is decoded by itself, which pays if many selects share it.
    """
    clock, reset, enable, stored = (("cfg_clk", 0), ("cfg_rst_n", 0), ("cfg_en", 0), ("cfg_in", 0))
    running, lows = gates.add("not", enable), []
    for bit in range(bits):
        before, stored = stored, (f"stored{bit}", 0)
        data = gates.add("mux2", stored, before, enable)
        gates.add("dff", clock, data, reset, output=stored, name=f"code{bit}")
        lows.append(gates.add("nand2", stored, running))

    def outside(cube: Cube) -> Bit:
        cared = [bit for bit in range(bits) if cube[0] >> bit & 1]
        if len(cared) == 1 and cube[1]:
            return lows[cared[0]]
        literals = [gates.shared("not", lows[b]) if cube[1] >> b & 1 else lows[b] for b in cared]
        return gates.shared("nand", *literals)

    everything, made = frozenset(range(1 << bits)), dict[frozenset[int], Bit]()

    def terms(codes: frozenset[int]) -> list[Bit]:
        """Low under some of the codes each, and together under all. A select may serve as one."""
        found, left = [], set(codes)
        cubes, parts = _cover(codes, left, bits, merge), [part for part in made if part <= codes]
        while parts:
            part = max(parts, key=lambda part: len(part & left))
            fewer = _cover(codes, left - part, bits, merge)
            if len(fewer) + _REUSE_GAIN > len(cubes):
                break
            found.append(gates.shared("not", made[part]))
            cubes, left = fewer, left - part
        return [*found, *map(outside, cubes)]

    for net, codes in sorted(selects.items(), key=lambda select: (0 in select[1], len(select[1]))):
        if everything - codes in made:
            gates.add("not", made[everything - codes], output=net)
            continue
        if 0 in codes:
            gates.add("not", gates.nand(terms(everything - codes)), output=net)
        else:
            gates.nand(terms(codes), output=net)
        made[codes] = net
    return gates.nand(lows), stored


def _cover(codes: frozenset[int], wanted: set[int], bits: int, merge: bool) -> list[Cube]:
    """Each wanted code that is not yet covered grows into as large a cube as the set holds."""
    cubes, left = [], set(wanted)
    while left:
        cared, members = (1 << bits) - 1, {code := min(left)}
        for bit in range(bits if merge else 0):
            if (mirror := {member ^ 1 << bit for member in members}) <= codes:
                cared, members = cared & ~(1 << bit), members | mirror
        cubes.append((cared, code & cared))
        left -= members
    return cubes
