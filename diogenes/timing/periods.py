"""Whether a design meets the periods that its config asks for, and what would help if not."""

import math
from collections.abc import Iterator

from diogenes.book.bounds import span_bound
from diogenes.fabric.model import Fabric
from diogenes.fabric.repair import longest_link
from diogenes.graphs.graph import Graph
from diogenes.liberty import Corner
from diogenes.timing.figures import CornerFigures, TimingFigures


def missed_periods(figures: TimingFigures, fabric: Fabric, corner: Corner) -> Iterator[str]:
    wanted, found = figures.wanted, figures.whole.corners[corner]
    needed = found.worst_link_ns + (found.link_skew_ns or 0)
    if wanted.clock_period and needed > wanted.clock_period:
        link, skew = found.where["worst_link"], found.link_skew_ns
        faults = ",".join(map(str, link["faults"]))
        remedies = [*_remedies(found, fabric, wanted.clock_period), _at_least("clock", needed)]
        yield (
            f"timing.clock_period of {wanted.clock_period:g} ns is missed at the {corner} corner: "
            f"the link from {link['source']} to {link['target']} takes {found.worst_link_ns:.2f} ns"
            + (f" with the faults {faults}" if faults else " without faults")
            + (f", and the PEs' clock has {skew:.2f} ns of skew" if skew else "")
            + f". What would help: {'; '.join(remedies)}"
        )
    if wanted.cfg_clock_period and (least := 1000 / found.cfg_clk_mhz) > wanted.cfg_clock_period:
        yield (
            f"timing.cfg_clock_period of {wanted.cfg_clock_period:g} ns is missed at the {corner} "
            f"corner: the path to {found.where['cfg_clk']} takes {least:.2f} ns. What would help: "
            f"a squarer or smaller die (layout.aspect_ratio); {_at_least('cfg_clock', least)}"
        )


def _at_least(clock: str, time: float) -> str:
    return f"a timing.{clock}_period of {math.ceil(time * 100) / 100:g} ns or more"


def _remedies(found: CornerFigures, fabric: Fabric, period: float) -> Iterator[str]:
    """The estimates take every switch that a link passes as equally slow."""
    switches = longest_link(fabric)[0]
    spare = period - (found.link_skew_ns or 0) - found.link_ns
    if spare >= 0:
        most = int(fabric.spares * spare / (found.worst_link_ns - found.link_ns))
        yield (
            f"fewer spares, about {most} (array.spares), since the slowest link takes "
            f"{found.link_ns:.2f} ns without faults"
        )
    ways = []
    if switches > 2 and all(bundle.kind == "stack" for bundle in fabric.bundle_table):
        ways.append("array.bundles: auto")
    if (least := _least_span(fabric)) < switches - 1:
        most = min(int((switches - 1) * period / found.worst_link_ns), switches - 2)
        ways.append(f"embedding.max_span: {max(most, least)}")
    if ways:
        cause = f"the longest passes {switches} switches"
        yield f"shorter links, since {cause}: try {', or '.join(ways)}"
    yield "a narrower PE (layout.pe_size), which shortens the wire between two switches"


def _least_span(fabric: Fabric) -> int:
    """No order of the vertices makes the longest link shorter."""
    bounds = [1]
    for program in fabric.programs:
        ends = [(link.west.position, link.east.position) for link in program.links]
        bounds.append(span_bound(Graph.numbered(len(program.vertices), ends)))
    return max(bounds)
