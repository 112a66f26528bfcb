"""The switch's scan flip-flops, and the gates that turn their code into select lines."""

from collections.abc import Mapping

from diogenes.layout.cells.gates import Gates
from diogenes.rtl.modules import Bit

Cube = tuple[int, int]
"""The codes that have these bits, the second number, where the first has ones."""


def add_control(gates: Gates, bits: int, selects: Mapping[Bit, frozenset[int]], merge: bool) -> Bit:
    """Each select is high under exactly its codes. Returns the last bit of the scan chain.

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
    for net, codes in sorted(selects.items(), key=lambda select: 0 in select[1]):
        if everything - codes in made:
            gates.add("not", made[everything - codes], output=net)
            continue
        cubes = _cover(everything - codes if 0 in codes else codes, bits, merge)
        if 0 in codes:
            gates.add("not", gates.nand([outside(cube) for cube in cubes]), output=net)
        else:
            gates.nand([outside(cube) for cube in cubes], output=net)
        made[codes] = net
    gates.nand(lows, output=("active", 0))
    return stored


def _cover(codes: frozenset[int], bits: int, merge: bool) -> list[Cube]:
    """Each code that is not yet covered grows into as large a cube as the set holds."""
    cubes, left = [], set(codes)
    while left:
        cared, members = (1 << bits) - 1, {code := min(left)}
        for bit in range(bits if merge else 0):
            if (mirror := {member ^ 1 << bit for member in members}) <= codes:
                cared, members = cared & ~(1 << bit), members | mirror
        cubes.append((cared, code & cared))
        left -= members
    return cubes
