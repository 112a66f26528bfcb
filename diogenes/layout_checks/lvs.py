"""Layout against netlist, cell by cell: the GDS against the SPICE, and that against the Verilog.

A fault is reported with its net and its place. Library cells and the PE stand as their pins.
"""

from collections import Counter, defaultdict
from collections.abc import Generator, Hashable, Iterator

from diogenes.common.limits import MAX_LISTED_WIRES
from diogenes.common.verdict import Verdict
from diogenes.layout_checks.extraction import label_of
from diogenes.layout_checks.folder import LayoutFolder, refuse
from diogenes.layout_checks.logic.proof import prove_floorplan, prove_pe_links
from diogenes.layout_checks.netlist import Net, Netlist, Use, modules_under


def check_lvs(folder: LayoutFolder) -> str | Verdict:
    if folder.fabric.wires > MAX_LISTED_WIRES:
        return Verdict("skipped", f"the line has over {MAX_LISTED_WIRES:,} wires")
    if not folder.has_cells:
        refuse(_shorts_over_the_line(folder))
        prove_floorplan(folder)
        prove_pe_links(folder)
        return "every wire runs from switch to switch or to its pin as in the RTL, with no short"
    cells, verilog = folder.cells, folder.gates
    wells, supplies = {*cells.power[1:], *cells.ground[1:]}, set(_supply_of(folder))
    for macro, (file, spice) in zip(folder.macros, folder.spice.items(), strict=True):
        for found, what, ignored in (
            (folder.extracted, "GDS", wells),
            (verilog[macro], f"{macro}.v", supplies),
        ):
            refuse(
                f"{what} against {file}: in {name}, {fault}"
                for name in modules_under(macro, spice)[::-1]
                if spice[name].instances or (name in found and found[name].instances)
                for fault in _Comparison(folder, name, found, spice, ignored).faults()
            )
        refuse(f"{file}: {fault}" for fault in _wrong_supplies(folder, macro, spice))
    if folder.array not in folder.macros:
        refuse(_shorts_over_the_line(folder))
        prove_pe_links(folder)
    return "the GDS, the SPICE and the gate Verilog have the same nets, and every cell has power"


def _supply_of(folder: LayoutFolder) -> dict[str, str]:
    """The supply for each pin that takes one, be it a library cell's or the PE's."""
    power, ground = folder.cells.power, folder.cells.ground
    by_use = {"power": power[0], "ground": ground[0]}
    facts = folder.pe_abstract.facts if folder.pe_abstract else {}
    of_pe = {pin: by_use[fact.use] for pin, fact in facts.items() if fact.use in by_use}
    return of_pe | dict.fromkeys(power, power[0]) | dict.fromkeys(ground, ground[0])


def _wrong_supplies(folder: LayoutFolder, top: str, spice: Netlist) -> Iterator[str]:
    supply_of = _supply_of(folder)
    for name in modules_under(top, spice):
        for instance, use in spice[name].instances.items():
            for pin in use.pins.keys() & supply_of.keys():
                if use.pins[pin] != supply_of[pin] or supply_of[pin] not in spice[name].ports:
                    yield f"in {name}, {pin} of {instance} is not on the port {supply_of[pin]}"


def _shorts_over_the_line(folder: LayoutFolder) -> Iterator[str]:
    """Where the array has no netlist, it must still leave the fabric's nets apart."""
    lines = [u for u in folder.extracted[folder.array].instances.values() if u.kind == folder.line]
    if len(lines) != 1:
        yield f"{folder.array} does not hold one {folder.line}"
        return
    inside, owner = folder.extracted[folder.line].ports, dict[Net, str]()
    for port, net in lines[0].pins.items():
        if not label_of(port):
            yield f"something outside {folder.line} touches a net inside it"
        elif inside[owner.setdefault(net, port)] != inside[port]:
            yield f"in {folder.array}, {port} is shorted to {owner[net]}"


class _Comparison:
    """For each net of the SPICE, the pieces of the other netlist that its terminals lie on."""

    def __init__(
        self,
        folder: LayoutFolder,
        name: str,
        found: Netlist,
        wanted: Netlist,
        ignored: set[str],
    ) -> None:
        self._folder, self._name, self._ignored = folder, name, ignored
        self._found, self._wanted = found, wanted
        self._pieces: dict[Net, dict[Hashable, str]] = defaultdict(dict)
        self._inner: dict[str, set[str]] = {}

    def faults(self) -> Iterator[str]:
        if self._name not in self._found:
            yield "the whole cell is missing"
            return
        found, wanted = self._found[self._name], self._wanted[self._name]
        labelled = yield from self._add_ports()
        terminals = Counter(net for use in found.instances.values() for net in use.pins.values())
        terminals.update(found.ports.values())
        for name, use in found.instances.items():
            where = f"{name} {use.place}".strip()
            if name not in wanted.instances or not self._alike(use, wanted.instances[name]):
                yield f"the {use.kind} {where} is not in the netlist"
                continue
            self._add_instance(use, where, wanted.instances[name])
            for pin in self._inner_pins(use, wanted.instances[name].kind):
                if (
                    terminals[use.pins[pin]] > 1
                    or self._wanted[wanted.instances[name].kind].instances
                ):
                    yield f"something touches {pin if label_of(pin) else 'a net'} inside {where}"
        for name, use in wanted.instances.items():
            if name not in found.instances and use.pins.keys() - self._ignored:
                yield f"{name} is missing"
        yield from self._opens_and_shorts(labelled)

    def _alike(self, found: Use, wanted: Use) -> bool:
        is_pe = self._folder.is_pe
        return found.kind == wanted.kind or (is_pe(found.kind) and is_pe(wanted.kind))

    def _add_ports(self) -> Generator[str, None, set[Hashable]]:
        """Returns the pieces that are ports."""
        found, wanted = self._found[self._name], self._wanted[self._name]
        labelled = set[Hashable]()
        for port, piece in found.ports.items():
            if (label := label_of(port)) in wanted.ports and label not in self._ignored:
                self._pieces[label][piece] = f"the pin {label}"
                labelled.add(piece)
        for port in wanted.ports.keys() - self._pieces.keys() - self._ignored:
            yield f"the pin {port} is missing"
        return labelled

    def _add_instance(self, found: Use, where: str, wanted: Use) -> None:
        """A pin that is drawn in several pieces needs each of them joined."""
        pieces: dict[str, list[Hashable]] = defaultdict(list)
        for pin, net in found.pins.items():
            pieces[label_of(pin)].append(net)
        for pin, net in wanted.pins.items():
            for piece in pieces.get(pin, [(where, pin)]) if pin not in self._ignored else ():
                self._pieces[net].setdefault(piece, f"{pin} of {where}")

    def _inner_pins(self, use: Use, kind: str) -> set[str]:
        """The pins of an instance that lead to no port of its subcircuit."""
        if use.kind not in self._found:
            return use.pins.keys() - self._wanted[kind].ports.keys()
        if kind not in self._inner:
            own = self._found[use.kind].ports
            ported = {net for pin, net in own.items() if label_of(pin) in self._wanted[kind].ports}
            self._inner[kind] = {pin for pin, net in own.items() if net not in ported}
        return self._inner[kind] & use.pins.keys()

    def _opens_and_shorts(self, labelled: set[Hashable]) -> Iterator[str]:
        # A block's rails may be apart, if each leads up to the cell that joins them.
        is_block = self._name not in (self._folder.line, self._folder.array)
        supplies = self._folder.technology.supplies if is_block else ()
        owner: dict[Hashable, Net] = {}
        for net, pieces in self._pieces.items():
            if len(pieces) > 1 and not (net in supplies and pieces.keys() <= labelled):
                yield f"{net} is open between " + " and ".join(list(pieces.values())[:2])
            for piece, terminal in pieces.items():
                if owner.setdefault(piece, net) != net:
                    yield f"{net} is shorted to {owner[piece]}, seen from {terminal}"
