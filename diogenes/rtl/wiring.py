"""Checks that an elaborated `<name>_fabric` is a line of switches and nothing else.

It reads the module as yosys writes it in JSON, where a net is a number and a constant a string.
Sites are found by following the scan chain, so instance and wire names do not matter.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from diogenes.common.errors import CheckError
from diogenes.fabric.model import Fabric
from diogenes.fabric.switch import Terminal

_Nets = list[int | str]
_Pins = Mapping[str, _Nets]


def check_wiring(fabric: Fabric, module: Mapping[str, Any]) -> None:
    """Raise CheckError, naming the site and pin, at the first wrong connection."""
    ports = _checked_ports(fabric, module)
    sites = _sites_in_scan_order(fabric, module, ports)
    driven = Counter(net for name in ports if _is_input(name) for net in ports[name])
    driven.update(net for pins in sites for pin in pins if not _is_input(pin) for net in pins[pin])
    if max(driven.values()) > 1 or any(isinstance(net, str) for net in driven):
        raise CheckError("a net has two drivers")
    for site, pins in enumerate(sites):
        for pin, nets in _wanted(fabric, ports, sites, site):
            if pins.get(pin) != nets:
                raise CheckError(f"{pin} of site {site} is wired wrongly")
    if sites[-1]["cfg_out"] != ports["cfg_out"]:
        raise CheckError("cfg_out does not come from the last site")
    for word, port in enumerate(fabric.host_ports):
        slot = fabric.word(Terminal("west", port.page, port.slot), "out")
        leaving = sites[0].get(slot.vector, [])[slot.low : slot.low + port.bits.westward]
        zeros: _Nets = ["0"] * (fabric.link_width - port.bits.westward)
        if _word(fabric, ports["host_rx"], word) != leaving + zeros:
            raise CheckError(f"word {word} of host_rx is wired wrongly")


def _is_input(pin: str) -> bool:
    return not pin.endswith(("out", "rx", "active"))


def _word(fabric: Fabric, nets: _Nets, word: int) -> _Nets:
    return nets[word * fabric.link_width : (word + 1) * fabric.link_width]


def _checked_ports(fabric: Fabric, module: Mapping[str, Any]) -> _Pins:
    widths = dict.fromkeys(("cfg_clk", "cfg_rst_n", "cfg_en", "cfg_in", "cfg_out"), 1)
    widths |= dict.fromkeys(("tx", "rx"), fabric.sites * fabric.ports * fabric.link_width)
    widths["active"] = fabric.sites
    if fabric.host_ports:
        widths |= dict.fromkeys(("host_tx", "host_rx"), len(fabric.host_ports) * fabric.link_width)
    wanted = {(name, "input" if _is_input(name) else "output", n) for name, n in widths.items()}
    found = {(name, port["direction"], len(port["bits"])) for name, port in module["ports"].items()}
    if wanted != found:
        raise CheckError(f"the port {min(wanted ^ found)[0]} does not match fabric.json")
    return {name: port["bits"] for name, port in module["ports"].items()}


def _sites_in_scan_order(fabric: Fabric, module: Mapping[str, Any], ports: _Pins) -> list[_Pins]:
    cells = list(module["cells"].values())
    if len(cells) != fabric.sites or any(
        cell["type"] != f"{fabric.name}_switch" or cell.get("parameters") for cell in cells
    ):
        raise CheckError(f"the fabric is not {fabric.sites} switches with only wires between them")
    fed_by = {tuple(cell["connections"].get("cfg_in", ())): cell["connections"] for cell in cells}
    sites, scan = [], ports["cfg_in"]
    for site in range(fabric.sites):
        if not scan or tuple(scan) not in fed_by:
            raise CheckError(f"the scan chain does not reach site {site}")
        sites.append(fed_by.pop(tuple(scan)))
        scan = sites[-1].get("cfg_out", [])
    return sites


def _wanted(
    fabric: Fabric, ports: _Pins, sites: list[_Pins], site: int
) -> Iterator[tuple[str, _Nets]]:
    yield from ((pin, ports[pin]) for pin in ("cfg_clk", "cfg_rst_n", "cfg_en"))
    for pin in ("tx", "rx", "active"):
        size = len(ports[pin]) // fabric.sites
        yield pin, ports[pin][site * size : (site + 1) * size]
    for bus in fabric.buses:
        upstream = site - 1 if bus.way == "eastward" else site + 1
        nets: _Nets = ["0"] * bus.width
        if 0 <= upstream < fabric.sites:
            nets = sites[upstream].get(bus.leaves, [])
        for word, port in enumerate(fabric.host_ports if upstream < 0 else ()):
            if port.page == bus.page:
                low = fabric.word(Terminal("west", bus.page, port.slot), "in").low
                used = port.bits.eastward
                nets[low : low + used] = _word(fabric, ports["host_tx"], word)[:used]
        if len(nets) != bus.width:
            raise CheckError(f"nothing drives {bus.enters} of site {site}")
        yield bus.enters, nets
