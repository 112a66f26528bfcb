"""Routing by negotiated congestion (McMurchie and Ebeling's PathFinder).

Nets may overlap at first. Overlap costs more each round, until there is none.
"""

import math
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from diogenes.common.arrays import Ints, ints
from diogenes.common.limits import check_layout_size
from diogenes.layout.cells.maze import ALONG, BLOCKED, Maze, Search, cheapest_bridge, claim, grow
from diogenes.layout.geometry import Box
from diogenes.layout.grid import Frame, Node, NoRoomError
from diogenes.layout.technology import HIGH, LOW, RISER

_ROUNDS, _OPEN_ROUNDS = 200, 3
_TRIAL_ROUNDS, _JAMMED = 8, 0.04  # a block with this share of overlaps by then never clears them
_FIRST_TOLL, _TOLL_GROWTH, _LAST_TOLL, _GRUDGE, _MOST_GRUDGE = 0.4, 1.15, 60.0, 4, 2000
_MARGIN, _MOST_NODES = 12, 500_000_000
_CLOSE = 8  # overlaps that are bad luck
_ROUTABLE = 0.95  # blocks route if the share of the tracks along, and half that across, is less
_EASY_ACROSS = 0.5
_FULLEST = 0.7, 1.1  # of the tracks across, and of those along, which the riser metal adds to


@dataclass
class Tree:
    """A net: the `ends` to join, the highest metal that it may use, and its pairs of nodes.

    An end in `bonds` is a diode, which must meet the given node on metals up to the given one. One
    in `jumpers` is to be reached by a short bridge on the riser metal, and by nothing lower.
    """

    number: int
    ceiling: int = RISER
    ends: list[int] = field(default_factory=list)
    bonds: dict[int, tuple[int, int]] = field(default_factory=dict)
    jumpers: list[int] = field(default_factory=list)
    pairs: Ints = field(default_factory=lambda: np.zeros((0, 2), np.int64))
    nodes: Ints = field(default_factory=lambda: np.zeros(0, np.int64))


class Router:
    """`owner` and `cramped` are those of the maze, by metal, line and column.

    Their lines count from the bottom of the footroom.
    """

    def __init__(self, frame: Frame) -> None:
        self.frame, grid = frame, frame.grid
        self.trees: list[Tree] = []
        lines = range(frame.first_line, frame.lines)
        shape = (RISER + 1, len(lines), frame.columns)
        check_layout_size(math.prod(shape), _MOST_NODES, "points to route in one block")
        self.owner, self.cramped = np.zeros(shape, np.int32), np.zeros(shape, bool)
        size, per_row = self.owner.size, len(grid.tracks)
        self._maze = Maze(
            owner=self.owner.ravel(),
            cramped=self.cramped.ravel(),
            load=np.zeros(size, np.int16),
            history=np.zeros(size, np.int16),
            distance=np.zeros(size, np.int32),
            previous=np.zeros(size, np.int32),
            visit=np.zeros(size, np.int32),
            visits=ints([0]),
            columns=frame.columns,
            lines=len(lines),
            across=max(ALONG * grid.row // per_row // grid.column, 1),
            cross_reach=int(grid.is_crowded),
            high_reach=grid.high_reach,
        )
        self._xs = [grid.x(column) for column in range(frame.columns)]
        self._ys = [grid.y(line) for line in lines]
        self._round = 0
        is_high = np.isin(np.array(lines) % per_row, grid.high_tracks)
        between = np.arange(frame.columns) % grid.riser_step != 0
        self.owner[HIGH, ~is_high] = BLOCKED
        # The riser metal may also run along the high lines, if that leaves it a lattice.
        is_lattice = not (is_high[1:] & is_high[:-1]).any()
        self.owner[RISER][np.ix_(~(is_high & is_lattice), between)] = BLOCKED
        self.cramped[RISER, :, between] = True
        # A neighbour's wires may come right up to the edge, so only ports use these.
        self.owner[:, :, [0, -1]] = self.owner[1::2, [0, -grid.is_crowded]] = BLOCKED

    def new_tree(self, ceiling: int = RISER) -> Tree:
        self.trees.append(Tree(len(self.trees) + 1, ceiling))
        return self.trees[-1]

    def block(self, metal: int, box: Box) -> None:
        """Keep every net away from this metal."""
        technology = self.frame.grid.technology
        across, along = technology.pad(metal)
        wire, spacing = technology.wire_width(metal), technology.spacing(metal, box)
        pad = (across, along) if metal % 2 else (along, across)
        for mask, value, size in ((self.owner, BLOCKED, (wire, wire)), (self.cramped, True, pad)):
            dx, dy = (length // 2 + spacing for length in size)
            lines = _between(self._ys, box.bottom - dy, box.top + dy)
            mask[metal, lines, _between(self._xs, box.left - dx, box.right + dx)] = value

    def add_end(self, tree: Tree, node: Node) -> None:
        node = node._replace(line=node.line - self.frame.first_line)
        self.owner[node], self.cramped[node] = tree.number, False
        tree.ends.append(int(np.ravel_multi_index(node, self.owner.shape)))

    def nodes(self, numbers: Ints | list[int]) -> list[Node]:
        places = np.stack(np.unravel_index(numbers, self.owner.shape), -1)
        places[:, 1] += self.frame.first_line
        return [Node(*node) for node in places.tolist()]

    def rip_up(self, tree: Tree) -> None:
        claim(self._maze, tree.nodes, -1)
        tree.pairs, tree.nodes = tree.pairs[:0], tree.nodes[:0]

    def negotiate(self) -> bool:
        """Route what is not yet routed, and reroute what overlaps. False if they do not fit."""
        if not self._round and np.greater(self._cut_shares(), _FULLEST).any():
            return False
        fewest, best_round = self.owner.size, self._round
        order = np.random.default_rng(self._round)
        pending = [tree for tree in self.trees if not self._is_sound(tree)]
        for _ in range(_ROUNDS):
            for index in order.permutation(len(pending)).tolist():
                tree = pending[index]
                needed = self._round < _OPEN_ROUNDS or not self._is_sound(tree)
                if needed and not self._reroute(tree):
                    return False
            self._round += 1
            shared = np.concatenate([t.nodes[self._maze.load[t.nodes] > 1] for t in self.trees])
            if not len(shared):
                return True
            if self._round == _TRIAL_ROUNDS and len(shared) > _JAMMED * sum(
                len(t.nodes) for t in self.trees
            ):
                break
            if len(shared) < 0.9 * fewest:
                fewest, best_round = len(shared), self._round
            elif self._round - best_round > _patience(fewest):
                break
            history = self._maze.history
            history[shared] = np.minimum(history[shared] + _GRUDGE, _MOST_GRUDGE)
            pending = self.trees
        return False

    def shortage(self) -> NoRoomError:
        """What the nets lack, after they have been found not to fit."""
        (across, along), nodes = self._cut_shares(), [tree.nodes for tree in self.trees]
        overlaps = int(np.count_nonzero(self._maze.load[np.unique(np.concatenate(nodes))] > 1))
        return NoRoomError(
            rows=along / (_ROUTABLE - min(across, _EASY_ACROSS) / 2),
            columns=across / _EASY_ACROSS,
            close=self._round > 0 and overlaps <= _CLOSE,
        )

    def _cut_shares(self) -> list[float]:
        """Across and along: the most nets that must cross a straight cut, over its tracks."""
        is_open, shares = self.owner != BLOCKED, []
        for axis, metals in ((1, slice(1, None, 2)), (2, slice(0, None, 2))):
            tracks = is_open[metals].sum(axis=(0, 3 - axis))
            crossing = np.full(len(tracks), -1.0)  # one may always find a way
            for tree in self.trees:
                places = np.unravel_index(tree.ends, self.owner.shape)[axis]
                crossing[places.min() + 1 : places.max()] += 1
            shares.append(float((crossing / np.maximum(tracks, 1)).max()))
        return shares

    @property
    def _toll(self) -> float:
        return min(_FIRST_TOLL * _TOLL_GROWTH ** min(self._round, _ROUNDS), _LAST_TOLL)

    def _is_sound(self, tree: Tree) -> bool:
        return len(tree.nodes) > 0 and self._maze.load[tree.nodes].max() == 1

    def rip_up_trespassers(self) -> None:
        """Those that lie where something has since been put."""
        maze, plane = self._maze, self.owner[LOW].size
        for tree in self.trees:
            owners, vias = maze.owner[tree.nodes], abs(np.diff(tree.pairs)[:, 0]) == plane
            barred = (owners != 0) & (owners != tree.number)
            if barred.any() or maze.cramped[tree.pairs[vias]].any():
                self.rip_up(tree)

    def _reroute(self, tree: Tree) -> bool:
        self.rip_up(tree)
        first, *others = (end for end in tree.ends if end not in (*tree.bonds, *tree.jumpers))
        tree.nodes = ints([first])
        found = self._grow(tree, tree.nodes, others, tree.ceiling)
        for end in tree.jumpers:
            found = found and (
                self._jump(tree, end) or self._grow(tree, tree.nodes, [end], tree.ceiling)
            )
        for end, (anchor, metal) in tree.bonds.items():
            is_bonded = found and self._grow(tree, self._piece(tree, anchor, metal), [end], metal)
            found = is_bonded or (found and self._grow(tree, tree.nodes, [end], tree.ceiling))
        claim(self._maze, tree.nodes, 1)
        return found

    def _jump(self, tree: Tree, end: int) -> bool:
        """False, with the tree as it was, if there is no room for the bridge."""
        maze, before = self._maze, (tree.pairs, tree.nodes)
        if not (bridge := cheapest_bridge(maze, self.frame.grid, end, self._toll)):
            return False
        near, *span, far = bridge
        tree.nodes = np.append(tree.nodes, [end, *span, far])
        # A via right under the bridge's own would leave too small a piece of the high metal.
        maze.cramped[[near, far]] = True
        found = self._grow(tree, ints([end]), [near], HIGH)
        own = np.setdiff1d(tree.nodes, [*before[1], far])
        # Pads of one net on neighbouring lines are joined, which would short the bridge.
        beside = own[own < HIGH * self.owner[LOW].size, None] + ints([-maze.columns, maze.columns])
        beside = np.setdiff1d(beside, before[1])
        owners, maze.owner[beside] = maze.owner[beside], BLOCKED
        tree.nodes = np.concatenate((before[1], own))
        found = found and self._grow(tree, before[1], [far], HIGH)
        maze.owner[beside], maze.cramped[[near, far]] = owners, False
        tree.pairs = np.concatenate((tree.pairs, list(pairwise(bridge))))
        if not found:
            tree.pairs, tree.nodes = before
        return found

    def _grow(self, tree: Tree, start: Ints, ends: list[int], ceiling: int) -> bool:
        """Join ends to a part of the tree, by way of no other part."""
        rest = np.setdiff1d(tree.nodes, start) if len(start) < len(tree.nodes) else start[:0]
        owners, self._maze.owner[rest] = self._maze.owner[rest], BLOCKED
        for margin in (_MARGIN + min(self._round, 3 * _MARGIN), max(self.owner.shape)):
            search = Search(tree.number, self._toll, ceiling, margin)
            pairs = grow(self._maze, search, start, ints(ends))
            if found := pairs.min(initial=0) >= 0:
                tree.pairs = np.concatenate((tree.pairs, pairs))
                tree.nodes = np.append(tree.nodes, pairs[:, 0])
                break
        self._maze.owner[rest] = owners
        return bool(found)

    def _piece(self, tree: Tree, node: int, metal: int) -> Ints:
        """The nodes that the metals up to this one join to a node."""
        low = tree.pairs[tree.pairs.max(axis=1) < (metal + 1) * self.owner[LOW].size]
        nodes = np.unique(tree.nodes)
        ends = np.searchsorted(nodes, low).T
        joins = coo_array((np.ones(len(low), bool), tuple(ends)), (len(nodes), len(nodes)))
        pieces = connected_components(joins, directed=False)[1]
        return ints(nodes[pieces == pieces[np.searchsorted(nodes, node)]])


def _patience(overlaps: int) -> int:
    """The rounds to wait for fewer. A few take long to clear, and very many never do."""
    return 50 if overlaps <= 16 else 16 if overlaps <= 200 else 5


def _between(values: list[int], low: int, high: int) -> slice:
    return slice(bisect_right(values, low), bisect_left(values, high))
