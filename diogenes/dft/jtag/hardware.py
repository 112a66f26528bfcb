"""The test access port as a part of the circuit, and the cells by which it reaches the links."""

from dataclasses import replace

from diogenes.circuit.build import CONTROLLER, LINE
from diogenes.circuit.edit import free_name
from diogenes.circuit.model import Circuit, Net
from diogenes.common.resources import Templates
from diogenes.dft.assembly import Bits, PartAdder
from diogenes.dft.bist.hardware import Requests
from diogenes.dft.jtag.port import AccessPort
from diogenes.dft.links.cells import Cell, host_cells, site_cells
from diogenes.fabric.faults.openocd import LINKS_MARKER, RESULTS_MARKER

SITE_KIND = "site_access"


def with_jtag(circuit: Circuit, port: AccessPort, jtag: Requests, templates: Templates) -> Circuit:
    parts = PartAdder(circuit)
    parts.reads(tck=parts.add(Net("tck", port="input", use="clock")))
    parts.reads(**{name: parts.add(Net(name, port="input")) for name in ("tms", "tdi")})
    parts.drives(tdo=parts.add(Net("tdo", port="output")))
    parts.reads(trst_n=parts.add(Net("trst_n", port="input", use="reset")))
    parts.reads(rst_n=parts.bits("cfg_rst_n"), chain_out=parts.bits("cfg_out"))
    clock = parts.intercept(LINE, "cfg_clk", "clk", "chain_clk", "clock")
    for part in circuit.site:  # so that the sites need only one clock
        if "clk" in part.pins:
            parts.rewire(part.instance, "clk", clock)
    parts.intercept(LINE, "cfg_en", "usual_en", "chain_en")
    parts.intercept(LINE, "cfg_in", "usual_in", "chain_in")
    if port.self_repair:
        parts.intercept(CONTROLLER, "cancel", "usual_cancel", "cancel")
    if port.test_clocks:
        parts.drives(start=jtag.start, links=jtag.links)
        parts.reads(is_busy=jtag.busy, parities=jtag.parities)
        parts.reads(done=parts.bits("test_done"), failed=parts.bits("test_failed"))
    if port.test_clocks and port.self_repair:
        parts.reads(ready=parts.bits("ready"), unrepairable=parts.bits("unrepairable"))
    cells = _Cells(parts, clock, templates) if port.has_access else None
    parts.finish(
        "jtag", "jtag", False, templates, port=port, marker=RESULTS_MARKER, link_marker=LINKS_MARKER
    )
    if cells:
        cells.add_at_sites()
        cells.add_at_host()
    return parts.circuit


class _Cells:
    """tdi enters at the last site, and the chain runs west to the host's cells and tdo."""

    def __init__(self, parts: PartAdder, clock: Bits, templates: Templates) -> None:
        self._parts, self._templates, self._fabric = parts, templates, parts.circuit.fabric
        self._common = {"clk": clock, "shift": parts.net("shift")}
        self._drive, self._data = parts.net("drive"), parts.net("cells_in")
        self._chain = parts.net("cells", reach="westward")
        self._end = parts.net("cells_out") if host_cells(self._fabric) else self._chain
        parts.drives(drive=self._drive, shift=self._common["shift"], cells_in=self._data)
        parts.reads(cells_out=self._end)

    def add_at_sites(self) -> None:
        parts, sites = self._parts, self._fabric.sites
        is_last = (0,) * (sites - 1) + (1,)
        name = free_name("test_last_site", parts.circuit.nets)
        parts.reads(last=parts.add(Net(name, 1, "site", values=is_last)), cells_in=self._data)
        line = parts.circuit.line.pins
        received = line["rx"].bits + line["active"].bits
        self._add(SITE_KIND, site_cells(self._fabric), "tx", received, self._chain)

    def add_at_host(self) -> None:
        if cells := host_cells(self._fabric):
            received = self._parts.circuit.line.pins["host_rx"].bits
            self._add("host_access", cells, "host_tx", received, self._end)

    def _add(self, kind: str, cells: list[Cell], pin: str, received: Bits, west: Bits) -> None:
        parts, at_site = self._parts, kind == SITE_KIND
        drivers = {bit: number for number, cell in enumerate(cells) for bit in cell.sent}
        seen = {bit: n for n, bit in enumerate(sorted({b for c in cells for b in c.received}))}
        word = list(parts.circuit.line.pins[pin].bits)
        sent = parts.net(pin, len(drivers), "site" if at_site else "shared")
        parts.reads(**self._common, east=self._chain, received=(received[bit] for bit in seen))
        parts.reads(drive=self._drive if drivers else (), usual=(word[bit] for bit in drivers))
        parts.drives(sent=sent, west=west)
        for bit, net in zip(drivers, sent, strict=True):
            word[bit] = net
        parts.rewire(LINE, pin, word)
        cells = [replace(c, received=tuple(seen[bit] for bit in c.received)) for c in cells]
        parts.finish(
            kind, "access", at_site, self._templates, cells=cells, drivers=list(drivers.values())
        )
