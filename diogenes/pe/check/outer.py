"""What `<name>_array` must hold, and how its fabric and controller must meet its ports."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from diogenes.common.errors import CheckError
from diogenes.fabric.model import Fabric
from diogenes.pe.binding import Binding, Signal
from diogenes.pe.check.gates import BlackBox, FlatGates, Nets
from diogenes.pe.check.logic import UNKNOWN, Value, free

_SCAN = ("cfg_clk", "cfg_rst_n", "cfg_en", "cfg_in")


class NetClaim(NamedTuple):
    """The `net` has this value. `what` names it, with the `details` put in, should it not."""

    net: int | None
    value: Value
    what: str
    details: tuple[object, ...] = ()


def net_of(pins: Nets, pin: str, number: int) -> int | None:
    return pins[pin][number] if number < len(pins.get(pin, ())) else None


def free_bit(pins: Nets, pin: str, number: int) -> Value:
    """The value of an input of the array, or of an output of a box."""
    return UNKNOWN if (net := net_of(pins, pin, number)) is None else free(net)


class Array:
    """The ports and black boxes. Sites go by the numbers in the names of the PEs."""

    def __init__(
        self, gates: FlatGates, fabric: Fabric, binding: Binding | None, self_repair: bool
    ) -> None:
        self.gates, self.fabric, self._binding, self.ports = gates, fabric, binding, gates.ports
        self.word = fabric.ports * fabric.link_width
        (self.line,) = self._instances(f"{fabric.name}_fabric", 1)
        self.controller = next(iter(self._instances(f"{fabric.name}_repair", self_repair)), {})
        self.pes = self._instances(binding.module.name, fabric.sites) if binding else []
        for name, direction, width in self._wanted_ports(self_repair):
            if (gates.directions.get(name), len(self.ports.get(name, ()))) != (direction, width):
                raise CheckError(f"the array has no {direction} {name!r} of {width} bit(s)")
        if len(self.line.get("active", ())) != fabric.sites:
            raise CheckError("the fabric's `active` is not connected")

    def words(self, signal: Signal) -> int:
        if signal.kind in ("broadcast", "supply"):
            return 1
        if signal.kind == "site_output":
            return self.fabric.sites
        return len(signal.vertices or max((p.vertices for p in self.fabric.programs), key=len))

    def outer_claims(self, shifting: bool) -> Iterator[NetClaim]:
        """All but the PEs' signals. `shifting` says that the controller owns the scan chain."""
        line, ports, controller = self.line, self.ports, self.controller
        inputs = {pin: (ports, pin) for pin in (*_SCAN, "host_tx") if pin in ports}
        outputs = {port: line for port in ("cfg_out", "active", "host_rx") if port in ports}
        if not self._binding:
            inputs["tx"], outputs["rx"] = (ports, "tx"), line
        if shifting:
            yield NetClaim(net_of(line, "cfg_en", 0), True, "the fabric's cfg_en, during a repair,")
            del inputs["cfg_en"]
            inputs["cfg_in"] = controller, "data"
        if controller:
            outputs |= {"ready": controller, "unrepairable": controller}
            fed = {"clk": "cfg_clk", "rst_n": "cfg_rst_n", "cancel": "cfg_en", "fault": "fault"}
            fed |= {"start": "repair_start", "graph": "graph_select"}
            for pin, port in fed.items():
                for number, net in enumerate(ports.get(port, ())):
                    yield NetClaim(
                        net_of(controller, pin, number), free(net), f"the controller's {pin}"
                    )
        for pin, (pins, source) in inputs.items():
            for number in range(len(ports[pin])):
                value = free_bit(pins, source, number)
                yield NetClaim(net_of(line, pin, number), value, f"the fabric's {pin}")
        for port, pins in outputs.items():
            for number, net in enumerate(ports[port]):
                yield NetClaim(net, free_bit(pins, port, number), f"the output {port}")

    def _instances(self, module: str, count: int) -> list[Nets]:
        def numbers(box: BlackBox) -> list[int]:
            return list(map(int, re.findall(r"\d+", box.name)))

        boxes = sorted((box for box in self.gates.boxes if box.module == module), key=numbers)
        if len(boxes) != count:
            raise CheckError(f"the array has {len(boxes)} of {module}, and not {count:d}")
        return [box.pins for box in boxes]

    def _wanted_ports(self, self_repair: bool) -> Iterator[tuple[str, str, int]]:
        fabric, binding = self.fabric, self._binding
        yield from ((name, "input", 1) for name in _SCAN)
        yield from (("cfg_out", "output", 1), ("active", "output", fabric.sites))
        if host := len(fabric.host_ports) * fabric.link_width:
            yield from (("host_tx", "input", host), ("host_rx", "output", host))
        if self_repair:
            yield from (("fault", "input", fabric.sites), ("repair_start", "input", 1))
            yield from (("ready", "output", 1), ("unrepairable", "output", 1))
        if self_repair and len(fabric.programs) > 1:
            yield "graph_select", "input", (len(fabric.programs) - 1).bit_length()
        if not binding:
            width = fabric.sites * self.word
            yield from (("tx", "input", width), ("rx", "output", width))
        for signal in binding.signals.values() if binding else ():
            way = "output" if signal.kind.endswith("output") else "input"
            way = "inout" if signal.kind == "supply" else way
            yield signal.name, way, signal.width * self.words(signal)
