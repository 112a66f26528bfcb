"""The wires of a flat netlist as resistors and grounded capacitors, in kΩ and pF."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order

from diogenes.common.arrays import Ints, ints
from diogenes.common.errors import CheckError
from diogenes.liberty.table import Floats
from diogenes.timing.netlist import FlatNetlist


@dataclass(frozen=True, eq=False)
class Parasitics:
    """A tree for each net. Node p is pin p, and the other nodes follow the pins.

    A node's resistor leads to its parent. The root of a net is its driver, whose parent is itself.
    """

    nets: Ints
    parents: Ints
    resistances: Floats
    capacitances: Floats

    @classmethod
    def ideal(cls, netlist: FlatNetlist, drivers: Ints) -> Self:
        none = np.zeros(len(netlist.pin_nets))
        return cls(netlist.pin_nets, drivers[netlist.pin_nets], none, none)

    @classmethod
    def rooted(
        cls, netlist: FlatNetlist, drivers: Ints, ends: Ints, resistances: Floats, loads: Floats
    ) -> Self:
        """From resistors between pairs of nodes. A loop is cut, and what no pin reaches is lost."""
        count, roots = len(loads), drivers[drivers >= 0]
        starts = np.concatenate((ends[:, 0], np.full(len(roots), count)))
        stops = np.concatenate((ends[:, 1], roots))
        joins = coo_array((np.ones(len(starts), bool), (starts, stops)), (count + 1, count + 1))
        parents = ints(breadth_first_order(joins.tocsr(), count, directed=False)[1][:-1])
        pins = len(netlist.pin_nets)
        for pin in np.flatnonzero(parents[:pins] < 0)[:1]:
            raise CheckError(f"no wire leads to {netlist.pin_path(pin)}")
        parents[roots] = roots
        above = np.zeros(count)
        for child, parent in (ends.T, ends.T[::-1]):
            is_branch = (parents[child] == parent) & (child != parent)
            above[child[is_branch]] = resistances[is_branch]
        reached = parents >= 0
        parents = (np.cumsum(reached) - 1)[parents[reached]]
        nets = netlist.pin_nets[_last_ancestors(parents)]
        for pin in np.flatnonzero(nets[:pins] != netlist.pin_nets)[:1]:
            raise CheckError(f"{netlist.pin_path(pin)} is wired to {netlist.nets[nets[pin]]}")
        return cls(nets, parents, above[reached], loads[reached])

    @cached_property
    def _levels(self) -> list[Ints]:
        """The nodes at each depth below the roots."""
        depths, reach = ints(self.parents != np.arange(len(self.parents))), self.parents
        while (further := depths[reach]).any():
            depths, reach = depths + further, reach[reach]
        order = np.argsort(depths, kind="stable")
        return [order[a:b] for a, b in pairwise(np.cumsum(np.bincount(depths)).tolist())]

    def below(self, values: Floats) -> Floats:
        """For each node, the sum over itself and all that hangs from it."""
        sums = values.astype(float)
        for level in reversed(self._levels):
            np.add.at(sums, self.parents[level], sums[level])
        return sums

    def along(self, values: Floats) -> Floats:
        """For each node, the sum over the way down from its root, which does not count."""
        sums = np.zeros(len(values))
        for level in self._levels:
            sums[level] = sums[self.parents[level]] + values[level]
        return sums

    def by_net(self, values: Floats, nets: int) -> Floats:
        return np.bincount(self.nets, values, nets).astype(float)

    def reduced(self, pins: int) -> "Parasitics":
        """Only the pins and the forks between them, with the same Elmore delays."""
        nodes = np.arange(len(self.parents))
        serves = self.below((nodes < pins).astype(float)) > 0
        forks = np.bincount(self.parents[serves & (self.parents != nodes)], minlength=len(nodes))
        kept = (nodes < pins) | (forks > 1)
        own = self.capacitances.copy()
        stubs = np.flatnonzero(~serves & serves[self.parents])
        np.add.at(own, self.parents[stubs], self.below(self.capacitances)[stubs])
        # Each node of a run between two kept ones shares its capacitance between them.
        run = np.flatnonzero(serves & ~kept)
        upper = _last_ancestors(np.where(kept, nodes, self.parents))
        onward, served = nodes.copy(), np.flatnonzero(serves & ~kept[self.parents])
        onward[self.parents[served]] = served
        lower, way = _last_ancestors(onward)[run], self.along(self.resistances)
        share = (way[run] - way[upper[run]]) / np.maximum(way[lower] - way[upper[run]], 1e-12)
        loads = own + np.bincount(lower, own[run] * share, len(nodes))
        loads += np.bincount(upper[run], own[run] * (1 - share), len(nodes))
        parents = upper[self.parents[kept]]
        resistances = way[kept] - way[parents]
        return Parasitics(self.nets[kept], (np.cumsum(kept) - 1)[parents], resistances, loads[kept])


def _last_ancestors(parents: Ints) -> Ints:
    while ((further := parents[parents]) != parents).any():
        parents = further
    return parents
