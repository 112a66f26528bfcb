"""The netlist of the layout, whose hierarchy is that of the GDS, and its form in SPICE."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from diogenes.fabric.model import Fabric
from diogenes.layout.switch import CHAINED, TIES
from diogenes.layout.technology import Technology
from diogenes.rtl.modules import ZERO, Instance, Module
from diogenes.rtl.structure import line_of_switches


@dataclass
class Circuit:
    """One-bit ports, and for each instance its circuit and the net on each port of that."""

    ports: list[str]
    instances: dict[str, tuple[str, list[str]]] = field(default_factory=dict)


Circuits = dict[str, Circuit]


def site_module(fabric: Fabric, switch: Module) -> Module:
    pins = {port: [(port, bit) for bit in range(width)] for port, width in switch.ports.items()}
    inside = [Instance("switch_i", switch.name, pins)]
    return Module(f"{fabric.name}_site", switch.inputs, switch.outputs, inside)


def line_module(fabric: Fabric, ends_only: bool = False) -> Module:
    """The line of the RTL, with the clock, reset and enable passed from site to site."""
    last, sites = fabric.sites - 1, []
    numbers = sorted({0, last}) if ends_only else range(fabric.sites)
    line = line_of_switches(fabric, numbers)
    for site, instance in zip(numbers, line.instances, strict=True):
        pins = dict(instance.pins) | {tie: [(f"{tie}_{site}", 0)] for tie in TIES}
        for pin, onward in CHAINED.items():
            pins[pin] = [(pin if site == last else f"{pin}_{site + 1}", 0)]
            pins[onward] = [(f"{pin}_{site}", 0)]
        for pin, bits in instance.pins.items() if site in (0, last) else ():
            tie = pins[TIES[pin.startswith("east")]][0]
            if ZERO in bits:
                pins[pin] = [tie if bit == ZERO else bit for bit in bits]
        sites.append(Instance(instance.name, f"{fabric.name}_site", pins))
    return replace(line, instances=sites)


def circuits_of(modules: Sequence[Module], leaves: Circuits, technology: Technology) -> Circuits:
    """The modules, inner ones first, with one-bit ports and the supplies, after their leaves."""
    circuits = dict(leaves)
    cells = technology.cells
    supply_of = {
        pin: pins[0] for pins in ((cells.power, cells.ground) if cells else ()) for pin in pins
    }
    inner: dict[str, Module] = {}
    for module in modules:
        circuit = circuits[module.name] = Circuit([*module.port_bits, *technology.supplies])
        for instance in module.instances:
            if instance.kind in inner:
                bits = (bit for port in inner[instance.kind].ports for bit in instance.pins[port])
                nets = [*map(module.bit_name, bits), *technology.supplies]
            else:
                named = {pin: module.bit_name(bits[0]) for pin, bits in instance.pins.items()}
                nets = connected(instance.name, leaves[instance.kind], supply_of | named)
            circuit.instances[instance.name] = instance.kind, nets
        inner[module.name] = module
    return circuits


def connected(instance: str, circuit: Circuit, nets: Mapping[str, str]) -> list[str]:
    """The net on each port; one that `nets` leaves out gets a net of its own."""
    return [nets.get(port, f"{instance}_{port}") for port in circuit.ports]


def spice(circuits: Circuits, names: Iterable[str]) -> str:
    cards = []
    for name in names:
        cards.append(f".subckt {name} {' '.join(circuits[name].ports)}")
        for instance, (kind, nets) in circuits[name].instances.items():
            cards.append(f"X{instance} {' '.join(nets)} {kind}")
        cards.append(".ends")
    return "".join(f"{_continued(card)}\n" for card in cards)


def _continued(card: str, words_per_line: int = 8) -> str:
    words = card.split()
    starts = range(0, len(words), words_per_line)
    return "\n+ ".join(" ".join(words[start : start + words_per_line]) for start in starts)


def read_spice(text: str) -> Circuits:
    """The subcircuits. One whose instances have parameters holds devices, and is a leaf."""
    circuits: Circuits = {}
    circuit = Circuit([])
    for card in text.replace("\n+", " ").splitlines():
        first, *words = card.split() or [""]
        if first.lower() == ".subckt" and words:
            circuit = circuits[words[0]] = Circuit(words[1:])
        elif first[:1] in ("X", "x") and words and "=" not in card:
            circuit.instances[first[1:]] = words[-1], words[:-1]
    return circuits
