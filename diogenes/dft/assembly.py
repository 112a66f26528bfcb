"""Adding a part of the test logic to a circuit, pin by pin."""

from collections.abc import Iterable, Sequence

from diogenes.circuit.build import CONTROLLER
from diogenes.circuit.edit import extended, free_name, rewired
from diogenes.circuit.model import Circuit, Net, NetBit, Part, Pin, Reach, Use
from diogenes.circuit.verilog import concatenation
from diogenes.common.errors import InputError
from diogenes.common.resources import Templates

Bits = tuple[NetBit, ...]


def has_controller(circuit: Circuit) -> bool:
    return any(part.instance == CONTROLLER for part in circuit.head)


def verilog_number(bits: Sequence[int]) -> str:
    """Lowest first."""
    return f"{len(bits)}'h{sum(bit << place for place, bit in enumerate(bits)):x}"


class PartAdder:
    """A pin without bits is left out."""

    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit
        self._pins: dict[str, Pin] = {}

    def net(self, name: str, width: int = 1, reach: Reach = "shared", use: Use = "signal") -> Bits:
        return self.add(Net(self._free(f"test_{name}"), width, reach, use=use))

    def add(self, net: Net) -> Bits:
        if net.name in self.circuit.nets:
            raise InputError(f"the PE has a {net.name!r}, as the test logic does", "rename it")
        self.circuit = extended(self.circuit, [net] if net.width else [])
        return net.bits

    def bits(self, net: str) -> Bits:
        return self.circuit.nets[net].bits

    def reads(self, **pins: Iterable[NetBit]) -> None:
        self._pins |= {name: Pin("input", tuple(bits)) for name, bits in pins.items()}

    def drives(self, **pins: Iterable[NetBit]) -> None:
        self._pins |= {name: Pin("output", tuple(bits)) for name, bits in pins.items()}

    def intercept(self, instance: str, pin: str, old: str, new: str, use: Use = "signal") -> Bits:
        """Stand before a pin of a head part or the fabric: read its bits, and drive it instead."""
        before = self.circuit.part(instance).pins[pin].bits
        width = sum(self._words(bit) for bit in before)
        after = self.net(new, width, use=use)
        self.reads(**{old: before})
        self.drives(**{new: after})
        self.rewire(instance, pin, after)
        return after

    def rewire(self, instance: str, pin: str, bits: Iterable[NetBit]) -> None:
        self.circuit = rewired(self.circuit, instance, {pin: bits})

    def finish(
        self, kind: str, template: str, at_site: bool, templates: Templates, **values: object
    ) -> str:
        """Add `<name>_<kind>` with the pins so far, and return the instance's name."""
        fabric = self.circuit.fabric
        pins, self._pins = {name: pin for name, pin in self._pins.items() if pin.bits}, {}
        widths = {
            name: len(pin.bits) if at_site else sum(map(self._words, pin.bits))
            for name, pin in pins.items()
        }

        def select(wire: str, numbers: Sequence[int]) -> str:
            return concatenation((NetBit(wire, number) for number in numbers), widths)

        module = f"{fabric.name}_{kind}"
        text = templates.render(
            f"dft/{template}.v.j2",
            fabric=fabric,
            module=module,
            pins=pins,
            widths=widths,
            select=select,
            literal=verilog_number,
            **values,
        )
        part = Part(self._free(f"{kind}_i"), module, pins, {f"{module}.v": text})
        self.circuit = extended(self.circuit, head=[part] * (not at_site), site=[part] * at_site)
        return part.instance

    def _words(self, bit: NetBit) -> int:
        """A head part sees every site's word of a port."""
        is_by_site = bit.net and self.circuit.nets[bit.net].reach == "site"
        return self.circuit.fabric.sites if is_by_site else 1

    def _free(self, name: str) -> str:
        return free_name(name, {*self.circuit.nets, *(p.instance for p in self.circuit.parts)})
