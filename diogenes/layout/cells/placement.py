"""The cells of one block on their sites."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from diogenes.common.arrays import Ints, Rows, ints
from diogenes.layout.cells.gates import PLAIN_LOAD, CellGate, Gates
from diogenes.layout.cells.library import Library, Master
from diogenes.layout.cells.placer import REGION_COLUMNS, REGION_ROWS, Puzzle, anneal, free_spot
from diogenes.layout.grid import Frame, NoRoomError
from diogenes.layout.ports import Port
from diogenes.rtl.modules import Bit

_MOVES_PER_CELL, _MOST_MOVES, _LEAST_MOVES_PER_CELL = 3000, 6_000_000, 600
_HEAT, _ROW_COST = 30.0, 0.7  # wires across the line are less scarce than those along it
_PAIR_WEIGHT, _CLIMBABLE = 3, 0.5
_CROWDING, _SLACK, _SPARSE = 0.2, 0.15, 0.1  # regions pay from this far below the mean fullness


class Seating:
    """`spots` has the row, the column and whether it is mirrored for each of the gates."""

    def __init__(
        self,
        gates: Gates,
        ports: Sequence[Port],
        frame: Frame,
        library: Library,
        occupant: Ints,
        seed: int,
    ) -> None:
        self.gates, self.occupant, self._frame, self._library = gates, occupant, frame, library
        self._ports = ports
        self.spots: list[list[int]] = [[0, 0, 0] for _ in gates.gates]
        if gates.gates:
            self._spread()
            self._anneal(seed)
            self._strengthen()

    def master(self, number: int) -> Master:
        return self._library.master(self.gates.gates[number].cell)

    def seat(self, number: int, row: int, column: int) -> None:
        """Put a gate at the free spot nearest to this one."""
        width = self.master(number).width
        row, column = free_spot(self.occupant, row, column, width)
        if row < 0:
            raise NoRoomError
        self.occupant[row, column : column + width] = number
        self.spots[number : number + 1] = [[row, column, 0]]

    def settled_ports(self, spare: Sequence[int]) -> list[Port]:
        """With those that slide moved, so that they are the least way from their cells in all."""
        from scipy.optimize import linear_sum_assignment

        pins, grid = self._pins(), self._frame.grid
        sliding = {port.net: port.node.column for port in self._ports if port.slides}
        columns = ints(sorted({*spare, *sliding.values()}))
        distances = np.zeros((len(sliding), len(columns)))
        for row, net in enumerate(sliding):
            if joined := [self.spots[cell][1] + site for cell, site in pins[net]]:
                distances[row] = (columns - np.median(joined)) ** 2
        chosen = dict(
            zip(sliding, columns[linear_sum_assignment(distances)[1]].tolist(), strict=True)
        )

        def moved(port: Port, column: int) -> Port:
            node, point = port.node._replace(column=column), (grid.x(column), port.point[1])
            return port._replace(node=node, point=point)

        return [moved(port, chosen[port.net]) if port.slides else port for port in self._ports]

    def _spread(self) -> None:
        """Evenly and in the netlist's order, which has related gates together."""
        widths = ints([self.master(number).width for number in range(len(self.spots))])
        starts = (np.cumsum(widths) - widths) * self.occupant.size // widths.sum()
        for number in np.argsort(-widths, kind="stable").tolist():
            self.seat(number, *divmod(int(starts[number]), self._frame.columns))

    def _pins(self) -> dict[Bit, list[tuple[int, int]]]:
        """The gate and the site in it, for each pin of each net."""
        pins = defaultdict(list)
        for number, gate in enumerate(self.gates.gates):
            for pin, net in gate.pins.items():
                pins[net].append((number, self.master(number).access[pin].site))
        return pins

    def _anchors(self) -> dict[Bit, list[tuple[float, float]]]:
        anchors, per_row = defaultdict(list), len(self._frame.grid.tracks)
        for port in self._ports:
            column = np.nan if port.slides else port.node.column
            anchors[port.net].append((column, port.node.line / per_row - 0.5))
        return anchors

    def _anneal(self, seed: int) -> None:
        pins, gates, grid = self._pins(), self.gates.gates, self._frame.grid
        number = {net: index for index, net in enumerate(pins)}
        anchors = np.tile([1e9, 1e9, -1e9, -1e9], (len(pins), 1))
        for net, points in self._anchors().items():
            if net in number:
                anchors[number[net]] = np.concatenate(
                    [np.fmin.reduce([*points, (1e9, 1e9)]), np.fmax.reduce([*points, (-1e9, -1e9)])]
                )
        cells = Rows.of([gate for gate, _ in joined] for joined in pins.values())
        nets = Rows.of([number[net] for net in gate.pins.values()] for gate in gates)
        widths = ints([self.master(gate).width for gate in range(len(gates))])
        fullness = max(widths.sum() / self.occupant.size - _SLACK, _SPARSE)
        # A net with many pins needs more wire than its box suggests, and a weak one is slow.
        weights = np.sqrt(np.maximum(np.diff(cells.offsets) / 3, 1))
        weights[(np.diff(cells.offsets) == 2) & (anchors[:, 3] < -1)] = _PAIR_WEIGHT
        puzzle = Puzzle(
            widths=widths,
            pin_offsets=cells.offsets,
            pin_cells=cells.items,
            pin_sites=ints([site for joined in pins.values() for _, site in joined]),
            net_offsets=nets.offsets,
            cell_nets=nets.items,
            anchors=anchors,
            weights=weights,
            row_cost=_ROW_COST * grid.row / grid.column,
            roomy=int(fullness * min(REGION_ROWS, self._frame.rows) * REGION_COLUMNS),
            crowding=_CROWDING,
            climbable=_CLIMBABLE * self._frame.rows * REGION_COLUMNS,
        )
        moves = min(_MOVES_PER_CELL * len(gates), _MOST_MOVES)
        spots = ints(self.spots)
        anneal(
            puzzle,
            spots,
            self.occupant,
            max(moves, _LEAST_MOVES_PER_CELL * len(gates)),
            _HEAT,
            seed,
        )
        self.spots = spots.tolist()

    def _strengthen(self) -> None:
        """Put a buffer after each gate whose wire has turned out too long for it."""
        pins, anchors, grid, gates = self._pins(), self._anchors(), self._frame.grid, self.gates
        for number, gate in enumerate(list(gates.gates)):
            if gate.output is None:
                continue
            joined = pins[gate.output]
            points = [(self.spots[cell][1], self.spots[cell][0]) for cell, _ in joined]
            ends = [*points, *anchors[gate.output]]
            columns, rows = np.fmax.reduce(ends) - np.fmin.reduce(ends)
            length = (columns * grid.column + rows * grid.row) * max(len(joined) / 3, 1) ** 0.5
            load = len(joined) - 1 + gates.load(length)
            if load > self._most_load(gate):
                gates.gates[number] = gate._replace(output=(weak := gates.wire()))
                gates.drive(weak, load, gate.output)
                self.seat(len(gates.gates) - 1, *self.spots[number][:2])

    def _most_load(self, gate: CellGate) -> float:
        cells = self.gates.cells
        if gate.cell == cells.drivers[max(cells.drivers)]:
            return np.inf
        rated = [most for most, cell in cells.drivers.items() if cell == gate.cell]
        # A cell that is quick with one load still has a fair slew with thrice that.
        rated += [
            3 * most
            for ladder in cells.fast.values()
            for most, cell in ladder.items()
            if cell == gate.cell
        ]
        return max([PLAIN_LOAD, *rated])
