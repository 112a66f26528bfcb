"""The resistors and capacitors between the ports of a cell's nets.

A port is a pin or a terminal of a transistor, whose current is spread evenly over its tiles. Each
net's mesh is reduced to resistors between its ports, exactly, so that a few of them are negative.
The capacitance of a tile goes to the port that it follows most closely.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csgraph, csr_array
from scipy.sparse.linalg import splu

from diogenes.liberty.table import Floats
from scripts.characterise.mesh import NONE, Mesh, Nodes
from scripts.characterise.wheel import wiring_parameters

GROUND = "0"
# From the bottom up: each layer's name in the tables of capacitance, and its sheet resistance.
CONDUCTORS = {
    **{"n": ("d", "rdn"), "p": ("d", "rdp"), "poly": ("p1", "rp1")},
    **{"li1": ("l1", "rl1"), "met1": ("m1", "rm1")},
}
CONTACTS = {
    **{("n", "licon", "li1"): "rcn", ("p", "licon", "li1"): "rcp"},
    **{("poly", "licon", "li1"): "rcp1", ("li1", "mcon", "met1"): "rcl1"},
}
_CONTACT_AREA = 0.17**2
_FIELD = "f"
_WIRES = ("poly", "li1", "met1")  # the capacitance of diffusion is in the transistors' models
_GATE = ("p1", "d")  # and so is that of poly beside diffusion

Branches = tuple[Nodes, Nodes, Floats]
"""Two nodes, and the siemens or fF between them. NONE is the substrate."""


class Wiring(NamedTuple):
    ohms: dict[tuple[str, str], float]
    femtofarads: dict[tuple[str, str], float]


def extract_wiring(mesh: Mesh, ports: Mapping[str, Floats]) -> Wiring:
    """A port has its area on each node."""
    first, second, siemens = map(np.concatenate, zip(*_conductances(mesh), strict=True))
    joined = coo_array((siemens, (first, second)), shape=(mesh.count,) * 2).tocsr()
    laplacian = csgraph.laplacian(joined + joined.T).tocsr()
    _, nets = csgraph.connected_components(joined, directed=False)
    wiring = Wiring({}, Counter())
    port_of = np.full(mesh.count + 1, GROUND, dtype=object)
    for net in np.unique(nets):
        nodes = np.flatnonzero(nets == net)
        if names := [name for name, areas in ports.items() if areas[nodes].any()]:
            areas = np.array([ports[name][nodes] for name in names]).T
            reduced, follows = _reduce(laplacian[nodes][:, nodes], areas / areas.sum(axis=0))
            port_of[nodes] = np.array(names, dtype=object)[follows.argmax(axis=1)]
            for one, other in combinations(range(len(names)), 2):
                wiring.ohms[names[one], names[other]] = -1 / reduced[one, other]
    nets = np.append(nets, NONE)
    for first, second, femtofarads in _capacitances(mesh):
        apart = nets[first] != nets[second]
        branches = (port_of[first[apart]], port_of[second[apart]], femtofarads[apart])
        for *ends, value in zip(*branches, strict=True):
            wiring.femtofarads[min(ends), max(ends)] += value
    return wiring


def _reduce(laplacian: csr_array, shares: Floats) -> tuple[Floats, Floats]:
    """The conductance matrix of the ports, and each node's voltage for a volt on each port."""
    # One node is held at 0, and current goes from each other port to the first.
    against_first = np.eye(shares.shape[1])[1:] - np.eye(shares.shape[1])[0]
    currents = shares @ against_first.T
    voltages = np.zeros_like(currents)
    voltages[1:] = splu(laplacian[1:, 1:].tocsc()).solve(currents[1:])
    per_volt = np.linalg.solve(currents.T @ voltages, against_first)
    follows = (voltages - shares[:, 0] @ voltages) @ per_volt
    follows[:, 0] += 1
    return against_first.T @ per_volt, follows


def _conductances(mesh: Mesh) -> Iterator[Branches]:
    ohms, (x, y) = wiring_parameters(), mesh.lines
    for layer, (_, sheet) in CONDUCTORS.items():
        for nodes, along, across in ((mesh.nodes[layer], x, y), (mesh.nodes[layer].T, y, x)):
            squares = np.outer(along[2:] - along[:-2], 0.5 / np.diff(across))
            both = (nodes[:-1] != NONE) & (nodes[1:] != NONE)
            yield nodes[:-1][both], nodes[1:][both], 1 / (squares[both] * ohms[sheet])
    for (lower, cut, upper), contact in CONTACTS.items():
        under = mesh.covered[lower] & mesh.covered[cut] & mesh.covered[upper]
        siemens = mesh.areas[under] / _CONTACT_AREA / ohms[contact]
        yield mesh.nodes[lower][under], mesh.nodes[upper][under], siemens


def _capacitances(mesh: Mesh) -> Iterator[Branches]:
    """A wire's area couples to what is below it. A gate's is in the transistor's model."""
    below = np.full(mesh.areas.shape, NONE)
    kinds = np.full(mesh.areas.shape, _FIELD, dtype=object)
    for layer, (name, _) in CONDUCTORS.items():
        nodes, covered = mesh.nodes[layer], mesh.covered[layer]
        if layer in _WIRES:
            bare = covered & ~mesh.covered["gates"] if layer == "poly" else covered
            per_area = [_rate(name, kind, "ca", 0) for kind in kinds[bare]]
            yield nodes[bare], below[bare], mesh.areas[bare] * per_area
            x, y = mesh.lines
            yield from _sides(name, nodes, below, kinds, x, y)
            yield from _sides(name, nodes.T, below.T, kinds.T, y, x)
        below, kinds[covered] = np.where(covered, nodes, below), name


def _sides(
    name: str, nodes: Nodes, below: Nodes, kinds: Nodes, along: Floats, across: Floats
) -> Iterator[Branches]:
    """Each side of a gap couples to the other, and its fringe to what lies below the gap."""
    branches = []
    for row, length in enumerate(np.diff(across)):
        line = nodes[:, row]
        changes = 1 + np.flatnonzero(np.diff(line != NONE))
        for start, stop in np.reshape([0, *changes, len(line)], (-1, 2)):
            ends = (line[start - 1], line[stop % len(line)])
            space = np.inf if NONE in ends else along[stop] - along[start]
            for wire, other, beside in ((*ends, start), (*ends[::-1], stop - 1)):
                kind = kinds[beside, row]
                if wire != NONE and (name, kind) != _GATE:
                    branches.append((wire, other, length * _rate(name, kind, "cc", space) / 2))
                    fringe = length * _rate(name, kind, "cf", space)
                    branches.append((wire, below[beside, row], fringe))
    if branches:
        first, second, femtofarads = map(np.array, zip(*branches, strict=True))
        yield first, second, femtofarads


@cache
def _rate(layer: str, below: str, part: str, space: float) -> float:
    """Per µm² of area (ca), or per µm of coupling (cc) or fringe (cf), for the narrowest wire."""
    pattern = re.compile(rf"mc{layer}{below}_{part}_w_0_\d+_s_(\d+)_(\d+)")
    points = [
        (float(f"{found[1]}.{found[2]}"), value)
        for name, value in wiring_parameters().items()
        if (found := pattern.fullmatch(name))
    ]
    return float(np.interp(space, *np.transpose(points))) * (1e3 if part == "ca" else 1e9)
