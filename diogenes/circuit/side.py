"""Side signals: a word for each vertex, brought to whichever site holds the vertex.

The vertex at spine place p sits at site p + k, where k, at most `reach`, counts the unused sites
to its west. Its words meet the line at site p. Plain wires show each site the inputs of the
`reach` places to its west, and the outputs of the `reach` sites to its east, and one AND-OR
multiplexer for each bit picks among them. No select is high for a bypassed site, so nothing that
its PE drives gets through.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from diogenes.circuit.build import generated_part, graph_select
from diogenes.circuit.edit import extended, free_name
from diogenes.circuit.model import LOW, Circuit, Net, NetBit, Pin, Reach, driving, reading
from diogenes.circuit.verilog import concatenation
from diogenes.common.resources import Templates
from diogenes.fabric.model import Fabric


class SideLane(NamedTuple):
    """One bit for each spine place: the OR of these bits of `site` nets and of a constant.

    `table` has the constant's bit for each graph, or is empty.
    """

    given: tuple[NetBit, ...]
    table: tuple[NetBit, ...]


class Merge(NamedTuple):
    """`target` is the OR of some bits at the site, and of a lane if it has that lane's number."""

    target: NetBit
    direct: tuple[NetBit, ...]
    lane: int | None


class Gather(NamedTuple):
    """`target`, at site p, is `source` at the site that holds the vertex at place p."""

    target: NetBit
    source: NetBit


@dataclass(frozen=True)
class SidePlan:
    lanes: Sequence[SideLane]
    merges: Sequence[Merge]
    gathers: Sequence[Gather]


def most_skipped(fabric: Fabric) -> int:
    """The unused sites of the smallest graph."""
    return fabric.sites - min(len(program.vertices) for program in fabric.programs)


def with_side_part(circuit: Circuit, plan: SidePlan, templates: Templates) -> Circuit:
    """Add `<name>_side` at every site, if the plan leaves it anything to do."""
    if not (plan.merges or plan.gathers):
        return circuit
    fabric, reach = circuit.fabric, most_skipped(circuit.fabric)
    sent = list(dict.fromkeys(gather.source for gather in plan.gathers))
    layers = {
        "given": _layers([lane.given for lane in plan.lanes]),
        "table": _layers([lane.table for lane in plan.lanes]),
        "direct": _layers([merge.direct for merge in plan.merges]),
    }
    pins = {"active": reading(circuit.nets["active"])} if plan.lanes or sent else {}
    for kind, words in layers.items():
        pins |= {f"{kind}{number}": Pin("input", word) for number, word in enumerate(words)}
    nets = []
    if len(layers["table"]) > 1:
        nets.append(graph_select(fabric))
        pins["graph"] = reading(nets[0])
    pins["to_pe"] = Pin("output", tuple(merge.target for merge in plan.merges))
    pins["from_pe"] = Pin("input", tuple(sent))
    pins["gathered"] = Pin("output", tuple(gather.target for gather in plan.gathers))
    for name, way, width in _chains(reach, len(plan.lanes), len(sent)):
        nets.append(Net(free_name(name, circuit.nets), width, way))
        pins |= {f"{name}_in": reading(nets[-1]), f"{name}_out": driving(nets[-1])}
    pins = {name: pin for name, pin in pins.items() if pin.bits}
    place = {bit: number for number, bit in enumerate(sent)}
    part = generated_part(
        fabric,
        "side",
        templates,
        pins=pins,
        reach=reach,
        lanes=len(plan.lanes),
        layers={kind: len(words) for kind, words in layers.items()},
        merged=[merge.lane for merge in plan.merges],
        gathered=[place[gather.source] for gather in plan.gathers],
        select=_selection,
    )
    return extended(circuit, nets, site=[replace(part, pins=pins)])


def _chains(reach: int, lanes: int, sent: int) -> list[tuple[str, Reach, int]]:
    chains: list[tuple[str, Reach, int]] = []
    if lanes:
        chains += [("skipped", "eastward", reach), ("inputs", "eastward", reach * lanes)]
    if sent:
        chains += [("displaced", "eastward", reach), ("used", "westward", reach)]
        chains += [("outputs", "westward", reach * sent)]
    return chains if reach else []


def _layers(terms: Sequence[tuple[NetBit, ...]]) -> list[tuple[NetBit, ...]]:
    """Word j has the j-th term of each entry, or 0."""
    return [
        tuple(bits[layer] if layer < len(bits) else LOW for bits in terms)
        for layer in range(max(map(len, terms), default=0))
    ]


def _selection(wire: str, numbers: Sequence[int | None]) -> str:
    """These bits of a wire as a concatenation, with 0 for None."""
    return concatenation(LOW if number is None else NetBit(wire, number) for number in numbers)
