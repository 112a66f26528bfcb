"""The self-test as parts of the circuit: a sequencer in the head, and a compactor at each site."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

from diogenes.circuit.build import CONTROLLER, LINE
from diogenes.circuit.model import Circuit, Net, NetBit
from diogenes.common.resources import Templates
from diogenes.dft.assembly import Bits, PartAdder, has_controller
from diogenes.dft.bist.linked import ROUNDS, LinkTest, host_feeds
from diogenes.dft.bist.patterns import LFSR_TAPS, SPARSE_TAPS
from diogenes.dft.bist.plan import SelfTest
from diogenes.pe.attach import PE
from diogenes.pe.module import PinBit

SITE_KIND = "self_test_site"
_STROBES = ("compact", "compare", "expected", "collect")


class Requests(NamedTuple):
    """Nets between JTAG and the sequencer, which have no bits where they are not needed.

    With `links` high, `start` starts the link test, and `parities` hold when `busy` has fallen.
    """

    start: Bits
    links: Bits
    busy: Bits
    parities: Bits


def with_self_test(
    circuit: Circuit,
    plan: SelfTest,
    link_test: LinkTest | None,
    jtag: Requests,
    templates: Templates,
) -> Circuit:
    parts = PartAdder(circuit)
    strobes = {name: parts.net(name) for name in (*_STROBES, *["linking"] * bool(link_test))}
    passed = parts.net("passed", reach="westward")
    parts.reads(clk=parts.bits("cfg_clk"), passed=passed)
    parts.reads(jtag_start=jtag.start, jtag_links=jtag.links)
    parts.reads(start=parts.add(Net("test_start", port="input")))
    parts.drives(done=parts.add(Net("test_done", port="output")), **strobes)
    failed = Net("test_failed", circuit.fabric.sites, port="output", comment="1 for a faulty site")
    parts.drives(failed=parts.add(failed), is_busy=jtag.busy, parities=jtag.parities)
    patterns = _add_sequencer(parts, plan, link_test, templates)

    if link_test:
        parts.reads(active=parts.bits("active"))
        for part in circuit.site:  # side signals come from outside, so they are shut out
            if "active" in part.pins:
                parts.drives(side_active=(quiet := parts.net("side_active", reach="site")))
                parts.rewire(part.instance, "active", quiet)
    observed = [n for n, bit in enumerate(plan.subject.outputs) if bit not in plan.masked]
    to_pe = parts.net("to_pe", len(patterns), "site")
    parts.reads(clk=circuit.line.pins["cfg_clk"].bits, **strobes, passed_in=passed)
    parts.reads(observed=_nets(parts, [plan.subject.outputs[n] for n in observed]))
    parts.reads(usual=_nets(parts, list(patterns)), pattern=patterns.values())
    parts.drives(to_pe=to_pe, passed_out=passed)
    places = {output: place for place, output in enumerate(observed)}
    parts.finish(SITE_KIND, SITE_KIND, True, templates, plan=plan, places=places)
    _move(parts, dict(zip(patterns, to_pe, strict=True)))
    return parts.circuit


def _add_sequencer(
    parts: PartAdder, plan: SelfTest, link_test: LinkTest | None, templates: Templates
) -> dict[PinBit, NetBit]:
    """Returns the pattern for each bit of the PE that the sites must drive."""
    subject, feeds, local = plan.subject, plan.source.feeds, plan.local_inputs
    line_reset = parts.intercept(LINE, "cfg_rst_n", "rst_n", "line_rst_n", "reset")
    if has_controller(parts.circuit):
        parts.rewire(CONTROLLER, "rst_n", line_reset)
        parts.intercept(CONTROLLER, "start", "repair_start", "repair")
        parts.intercept(CONTROLLER, "fault", "fault", "faulty")

    pattern = parts.net("pattern", max((feeds[bit] + 1 for bit in local), default=0))
    local_clocks = [bit for bit in subject.switched if bit not in subject.shared]
    clock = parts.net("pattern_clk", min(len(local_clocks), 1), use="clock")
    parts.drives(pattern=pattern, pattern_clk=clock)

    shared = [bit for bit in subject.driven if bit in subject.shared]
    shared_clocks = [bit for bit in subject.switched if bit in subject.shared]
    broadcast = parts.net("broadcast", len(shared))
    clocks = parts.net("clocks", len(shared_clocks), use="clock")
    parts.reads(outside=_nets(parts, shared), outside_clocks=_nets(parts, shared_clocks))
    parts.drives(broadcast=broadcast, clocks=clocks)
    _move(parts, dict(zip(shared + shared_clocks, broadcast + clocks, strict=True)))
    host = _take_host(parts, plan) if link_test else []
    parts.finish(
        "self_test",
        "self_test",
        False,
        templates,
        plan=plan,
        link_test=link_test,
        rounds=ROUNDS,
        feedback=LFSR_TAPS,
        sparse=SPARSE_TAPS,
        host=host,
        broadcast=[feeds[bit] for bit in shared],
    )
    return {bit: pattern[feeds[bit]] for bit in local} | dict(product(local_clocks, clock))


def _take_host(parts: PartAdder, plan: SelfTest) -> list[int]:
    """The link test stands in for the host. Returns the wire for each bit that it sends."""
    line, feeds = parts.circuit.line.pins, host_feeds(plan, parts.circuit.fabric)
    if "host_tx" in line:
        word = line["host_tx"].bits
        sent = dict(zip(feeds, parts.net("host_tx", len(feeds)), strict=True))
        parts.reads(host_rx=line["host_rx"].bits, host_tx=(word[bit] for bit in sent))
        parts.drives(to_line=sent.values())
        parts.rewire(LINE, "host_tx", (sent.get(number, bit) for number, bit in enumerate(word)))
    return [plan.source.feeds[plan.subject.driven[number]] for number in feeds.values()]


def _nets(parts: PartAdder, bits: Sequence[PinBit]) -> Bits:
    pins = parts.circuit.part(PE).pins
    return tuple(pins[pin].bits[number] for pin, number in bits)


def _move(parts: PartAdder, nets: Mapping[PinBit, NetBit]) -> None:
    for name in dict.fromkeys(bit.pin for bit in nets):
        old = parts.circuit.part(PE).pins[name].bits
        parts.rewire(PE, name, (nets.get(PinBit(name, n), bit) for n, bit in enumerate(old)))
