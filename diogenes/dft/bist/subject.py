"""The PE as the self-test meets it: which inputs it must drive, and from where."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from diogenes.circuit.model import Circuit
from diogenes.pe.module import PEModule, PinBit

_CLOCK = re.compile(r"(?i)(?!(en|enable|gate|sel|use|stop)_)(\w*_)?[a-z]?(clk|clock)\d*(_?(i|in))?")
_GROUND = re.compile(r"(?i)ss|gnd|ground|vee|vnb|vpw$")


@dataclass(frozen=True)
class Subject:
    """Each input bit is `tied` to one level in every use, one of the `clocks`, or `driven`.

    `shared` bits come from one net for all PEs, so the head takes them over, once. The others read
    0 at a bypassed site, so an OR there is enough. The `switched` clocks are not pins of the chip,
    and the test puts cfg_clk on them. `resets` has the level that each reset seems to need.
    """

    module: PEModule
    tied: Mapping[PinBit, int]
    clocks: tuple[PinBit, ...]
    driven: tuple[PinBit, ...]
    outputs: tuple[PinBit, ...]
    shared: frozenset[PinBit]
    switched: tuple[PinBit, ...]
    resets: Mapping[PinBit, int]
    active: frozenset[PinBit]

    def names(self, bits: Collection[PinBit]) -> list[str]:
        """For people: a whole pin by its name, and else each bit."""
        found = []
        for pin in self.module.pins.values():
            own = [name for bit, name in zip(pin.bits, pin.bit_names, strict=True) if bit in bits]
            found += [pin.path] if len(own) == pin.width else own
        return found


def is_clock(bit: PinBit, module: PEModule) -> bool:
    """Where every clock is gated before it reaches a register, only names tell."""
    if module.clocks:
        return bit in module.clocks
    return module.pins[bit.pin].width == 1 and bool(_CLOCK.fullmatch(bit.pin))


def supply_level(name: str) -> int:
    return int(not _GROUND.search(name))


def subject_of(circuit: Circuit, module: PEModule, derived: Collection[str] = ()) -> Subject:
    """`derived` are the array's inputs that logic outside it makes, such as a divided clock."""
    assert circuit.pe
    tied, nets = {}, {}
    for pin in module.pins.values():
        for bit, (net, number) in zip(pin.bits, circuit.pe.pins[pin.name].bits, strict=True):
            if net is None:
                tied[bit] = number
            elif circuit.nets[net].use == "supply":
                tied[bit] = supply_level(pin.name)
            elif pin.direction == "input":
                nets[bit] = circuit.nets[net]
    clocks = [bit for bit, net in nets.items() if net.use == "clock" or is_clock(bit, module)]
    driven = tuple(bit for bit in nets if bit not in clocks)
    shared = frozenset(bit for bit, net in nets.items() if net.reach == "shared")
    return Subject(
        module,
        tied,
        tuple(clocks),
        driven,
        tuple(b for pin in module.pins.values() if pin.direction == "output" for b in pin.bits),
        shared,
        tuple(bit for bit in clocks if bit not in shared or nets[bit].name in derived),
        {
            bit: module.resets.get(bit, 1)
            for bit in driven
            if bit in module.resets or nets[bit].use == "reset"
        },
        frozenset(bit for bit in driven if nets[bit].name == "active"),
    )
