"""Placing and routing one block, and mending its antennas."""

import logging
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from diogenes.common.arrays import Ints
from diogenes.layout.antenna import Device, Exposure, exposures, lead_behind
from diogenes.layout.cells.gates import Gates
from diogenes.layout.cells.library import MOST_DIODES, Library
from diogenes.layout.cells.maze import BLOCKED
from diogenes.layout.cells.placement import Seating
from diogenes.layout.cells.rows import cell_at, fill, reserve
from diogenes.layout.cells.wiring import Wiring
from diogenes.layout.grid import Frame, Node, NoRoomError
from diogenes.layout.model import Landing, LayoutCell, Patch, Placed
from diogenes.layout.ports import Port
from diogenes.layout.power import stack_lines
from diogenes.layout.technology import CROSS, HIGH, LOW, RISER
from diogenes.rtl.modules import Bit

_log = logging.getLogger(__name__)
_REPAIRS = 80  # each may move other nets, and so expose their gates
_RETRIES, _SEED_STEP, _FEW_DIODES = 2, 1000, 3
_DIODE_REACH = 60_000  # a gate that is further from any row is saved by its route instead


@dataclass(frozen=True)
class Job:
    """What a block must hold. `strap_pairs` limits the straps, and no net enters an obstacle."""

    gates: Gates
    frame: Frame
    ports: Sequence[Port]
    obstacles: Sequence[Patch] = ()
    strap_pairs: int | None = None
    spare_columns: Sequence[int] = ()
    seed: int = 0


def place_and_route(job: Job, library: Library) -> LayoutCell:
    """Raises NoRoomError if the frame is too small."""
    for retry in range(_RETRIES):
        try:
            return _Block(replace(job, seed=job.seed + retry * _SEED_STEP), library).cell
        except NoRoomError as error:
            if not error.close:
                raise
    return _Block(replace(job, seed=job.seed + _RETRIES * _SEED_STEP), library).cell


def _devices(ports: Sequence[Port]) -> dict[Bit, list[Device]]:
    devices = defaultdict(list)
    for port in ports:
        device = Device(port.node.metal, port.point, port.gate, port.diffusion, port.lead)
        devices[port.net].append(device)
    return devices


class _Block:
    def __init__(self, job: Job, library: Library) -> None:
        self._job, self._library, self._frame = job, library, job.frame
        self._gates = gates = job.gates.copy()
        self._diodes: dict[Bit, list[int]] = defaultdict(list)
        self._safe: dict[Bit, Ints | None] = {}
        self.cell = cell = LayoutCell(gates.name, job.frame.box)
        self._add_foreseen_diodes()
        taken = {port.node.line for port in job.ports if port.node.metal == HIGH}
        stacks = stack_lines(job.frame, taken)
        occupant = reserve(job.frame, library, cell, job.strap_pairs, stacks)
        self._seating = Seating(gates, job.ports, job.frame, library, occupant, job.seed)
        ports = self._seating.settled_ports(job.spare_columns) if job.spare_columns else job.ports
        self._devices = _devices(ports)
        self._wiring = Wiring(job.frame, cell, job.obstacles)
        self._wiring.add_ports(ports)
        for number in range(len(gates.gates)):
            self._add_gate(number)
        self._route()
        fill(job.frame, library, cell, occupant)
        cell.module = gates.module
        self._wiring.draw(cell.module)
        for net in {port.net: None for port in ports}:
            route, devices = cell.routes[self._wiring.name(net, cell.module)], self._devices[net]
            cell.leads[net] = lead_behind(devices[0], route, devices)

    def _add_foreseen_diodes(self) -> None:
        """Those that the wires outside the block call for, wherever the wires inside it go."""
        gates, library, readers = self._gates, self._library, self._gates.readers()
        for net, ports in _devices(self._job.ports).items():
            inputs = [(gates.gates[number].cell, place) for number, place in readers[net]]
            if library.diodes_for(ports, inputs) == MOST_DIODES:
                # A buffer's gate is larger, and so bears more wire.
                buffer = library.receiver(len(inputs), ports)
                if library.diodes_for(ports, [(buffer, 0)]) < MOST_DIODES:
                    inputs, received = [(buffer, 0)], gates.put(buffer, net)
                    for reader in readers[net]:
                        gates.reconnect(*reader, received)
            for _ in range(library.diodes_for(ports, inputs)):
                gates.add_diode(net)

    def _add_gate(self, number: int) -> None:
        frame, grid, router = self._frame, self._frame.grid, self._wiring.router
        gate, master = self._gates.gates[number], self._seating.master(number)
        row, column, mirrored = self._seating.spots[number]
        at = cell_at(frame, row, column, master.width, bool(mirrored))
        self.cell.placed.append(Placed(master.name, at, gate.name))
        tracks = np.array(grid.low_tracks)
        # The tracks are symmetric, so a cell that is upside down meets them in the other order.
        lines = row * len(grid.tracks) + (tracks[::-1] if at.mirror_y else tracks)
        columns = column + np.arange(master.width)[:: -1 if mirrored else 1]
        window = np.ix_(lines - frame.first_line, columns)
        router.owner[LOW][window] = np.where(
            master.blocked[tracks], BLOCKED, router.owner[LOW][window]
        )
        router.cramped[LOW][window] |= master.cramped[tracks]
        for pin, net in gate.pins.items():
            access = master.access[pin]
            line = lines[grid.low_tracks.index(access.track)]
            point = grid.point(node := Node(LOW, int(line), int(columns[access.site])))
            contact = at.point(*access.contact) if access.contact else None
            route = self._wiring.add_end(net, node)
            route.landings.append(Landing(gate.name, pin, LOW, point, contact))
            route.patches.append(Patch(LOW, at.box(access.patch)))
            self._devices[net].append(master.device(pin, point))
            self._diodes[net] += [] if gate.output else self._wiring.trees[net].ends[-1:]

    def _route(self) -> None:
        router, found = self._wiring.router, list[tuple[Bit, Exposure]]()
        for _ in range(_REPAIRS):
            for net, exposure in found:
                self._mend(net, exposure)
            router.rip_up_trespassers()
            if not router.negotiate():
                raise router.shortage()
            if not (found := list(self._exposures())):
                return
        names = ", ".join(sorted({net[0] for net, _ in found}))
        _log.warning("%s may break an antenna rule on %s", self.cell.name, names)

    def _exposures(self) -> Iterator[tuple[Bit, Exposure]]:
        """Those of the nets that have changed since they were last found safe."""
        for net, devices in self._devices.items() if self._library.cells.diode else ():
            if self._safe.get(net) is not (pairs := self._wiring.trees[net].pairs):
                found = exposures(self._wiring.route(net), devices, self._library.technology)
                self._safe[net] = None if found else pairs
                yield from ((net, exposure) for exposure in found)

    def _mend(self, net: Bit, exposure: Exposure) -> None:
        """A jumper at a port, a diode on the piece, or a route on lower metals."""
        grid, tree, devices = self._frame.grid, self._wiring.trees[net], self._devices[net]
        self._wiring.router.rip_up(tree)
        gate = tree.ends[place := devices.index(exposure.gate)]  # the two lists are in one order
        lowest = max(CROSS, *(device.metal for device in devices))
        is_port = place < sum(port.net == net for port in self._job.ports)
        if is_port and exposure.metal == tree.ceiling == RISER > lowest:
            tree.ceiling = HIGH
            return
        # After a few diodes, it is cheaper to cut off the wire that leads to the block.
        inlet = max(devices, key=lambda device: device.lead.lengths[exposure.metal])
        is_fed = len(tree.bonds) >= _FEW_DIODES and inlet.lead.lengths[exposure.metal] > 0
        end = gate if is_port else tree.ends[devices.index(inlet)]
        has_others = len(tree.ends) > len(tree.bonds) + len(tree.jumpers) + 1
        if (
            (is_port or is_fed)
            and exposure.metal < RISER
            and has_others
            and end not in tree.jumpers
        ):
            tree.jumpers.append(end)
            return
        top, near = self._frame.rows * grid.row - 1, exposure.gate.point
        way, _, (x, y) = min(
            (max(p[1] - top, -p[1], 0), math.dist(p, near), p) for _, p in exposure.spots
        )
        if way > _DIODE_REACH:
            tree.ceiling = max(min(tree.ceiling, exposure.metal), lowest)
            return
        loose = [end for end in self._diodes[net] if end not in tree.bonds]
        if not loose:
            self._gates.add_diode(net)
            number = len(self._gates.gates) - 1
            self._seating.seat(number, min(max(y, 0), top) // grid.row, x // grid.column)
            self._add_gate(number)
        tree.bonds[(loose or tree.ends)[-1]] = gate, exposure.metal
