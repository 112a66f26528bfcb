"""How a macro's supplies are fed: by stripes that cross it, or failing that by a wire."""

from dataclasses import dataclass, field

from diogenes.layout.geometry import Box
from diogenes.layout.grid import Frame, Node
from diogenes.layout.lef import Abstract
from diogenes.layout.model import PinShape
from diogenes.layout.ports import Port
from diogenes.layout.power import strap_columns, stripe_size
from diogenes.layout.technology import CROSS, POWER, RISER, Technology

_STRIPE_DISTANCE = 80_000


@dataclass
class MacroPower:
    """`supplies` has the net for each power pin, and `routed` those that need a wire.

    `stripes` and `straps` are in the macro's own coordinates.
    """

    supplies: dict[str, str] = field(default_factory=dict)
    routed: dict[str, str] = field(default_factory=dict)
    stripes: list[tuple[str, int]] = field(default_factory=list)
    straps: list[PinShape] = field(default_factory=list)


def macro_power(abstract: Abstract, technology: Technology) -> MacroPower:
    power, cells, names = MacroPower(), technology.cells, [m.name for m in technology.metals]
    if not cells:
        return power
    known = {pin: pins[0] for pins in (cells.ground, cells.power) for pin in pins}
    by_use = dict(zip(("ground", "power"), technology.supplies, strict=True))
    for pin, shapes in abstract.pins.items():
        net = known.get(pin) or by_use.get(abstract.facts[pin].use)
        if net and any(layer in names for layer, _ in shapes):
            power.supplies[pin] = net
    planner, fed = _Planner(abstract, technology, power), set()
    for metal, feed in ((POWER, planner.along), (RISER, planner.across)):
        for pin, net in power.supplies.items():
            fed |= {
                pin for layer, box in abstract.pins[pin] if layer == names[metal] and feed(net, box)
            }
    power.routed = {pin: net for pin, net in power.supplies.items() if pin not in fed}
    return power


class _Planner:
    def __init__(self, abstract: Abstract, technology: Technology, power: MacroPower) -> None:
        self._technology, self._power, self._height = technology, power, abstract.size[1]
        self._width, self._pitch = stripe_size(technology)
        shapes = [(power.supplies.get(pin), s) for pin, all_ in abstract.pins.items() for s in all_]
        shapes += [(None, shape) for shape in abstract.obstacles]
        top = technology.metals[POWER].name
        self._in_the_way = [(net, box) for net, (layer, box) in shapes if layer == top]

    def along(self, net: str, box: Box) -> bool:
        """A stripe runs over a pin of the top metal."""
        return self._add(net, self._on_grid(box.centre[1]))

    def across(self, net: str, box: Box) -> bool:
        """Stripes cross a pin of the riser metal, each with a via."""
        via = self._technology.vias[RISER]
        room = via.size // 2 + max(via.below)
        if box.width < 2 * room:
            return False
        low, high = self._on_grid(box.bottom + room) + self._technology.grid, box.top - room
        met = [y for other, y in self._power.stripes if other == net and low <= y <= high]
        for y in range(low, high + 1, self._technology.snap(self._pitch / 4)):
            if all(abs(y - other) > _STRIPE_DISTANCE for other in met) and self._add(net, y):
                met.append(y)
        self._power.straps.append(PinShape(net, RISER, box, (self._on_grid(box.centre[0]), low)))
        return bool(met)

    def _on_grid(self, length: int) -> int:
        return length // self._technology.grid * self._technology.grid

    def _add(self, net: str, y: int) -> bool:
        if (net, y) in self._power.stripes:
            return True
        half, reach = self._width // 2, self._pitch - self._width // 2
        for other, box in self._in_the_way:
            joins = other == net and box.bottom <= y <= box.top
            if not joins and box.bottom - reach < y < box.top + reach:
                return False
        if not half <= y <= self._height - half or any(
            abs(y - at) < self._pitch for _, at in self._power.stripes
        ):
            return False
        self._power.stripes.append((net, y))
        return True


def strap_port(frame: Frame, net: str) -> Port:
    """Where a wire can leave the top of a block's first strap of this supply."""
    grid, technology = frame.grid, frame.grid.technology
    supply = technology.supplies.index(net)
    column, step = strap_columns(frame)[0][supply], technology.pad(CROSS)[1]
    x, top = grid.x(column), frame.rows * grid.row + technology.snap(step)
    rail = (frame.rows - (frame.is_upside_down(frame.rows) != supply)) * grid.row
    line = next(n for n in range(frame.lines) if grid.y(n) >= top + 2 * step)
    return Port((net, 0), Node(CROSS, line, column), (x, rail), bends=((x, top),))
