"""The self-test as parts of the circuit: a sequencer in the head, and a compactor at each site."""

from collections.abc import Mapping, Sequence
from itertools import product

from diogenes.circuit.build import CONTROLLER, LINE
from diogenes.circuit.model import Circuit, Net, NetBit
from diogenes.common.resources import Templates
from diogenes.dft.assembly import Assembly, Bits, has_controller
from diogenes.dft.bist.patterns import LFSR_TAPS
from diogenes.dft.bist.plan import SelfTest
from diogenes.pe.attach import PE
from diogenes.pe.module import PinBit

SITE_KIND = "self_test_site"
_STROBES = ("compact", "compare", "expected", "collect")


def with_self_test(
    circuit: Circuit, plan: SelfTest, jtag_start: Bits, templates: Templates
) -> Circuit:
    """`jtag_start` is a second start, or has no bits."""
    parts = Assembly(circuit)
    strobes = {name: parts.net(name) for name in _STROBES}
    passed = parts.net("passed", reach="westward")
    parts.reads(clk=parts.bits("cfg_clk"), jtag_start=jtag_start, passed=passed)
    parts.reads(start=parts.add(Net("test_start", port="input")))
    parts.drives(done=parts.add(Net("test_done", port="output")), **strobes)
    failed = Net("test_failed", circuit.fabric.sites, port="output", comment="1 for a faulty site")
    parts.drives(failed=parts.add(failed))
    patterns = _add_sequencer(parts, plan, templates)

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


def _add_sequencer(parts: Assembly, plan: SelfTest, templates: Templates) -> dict[PinBit, NetBit]:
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
    parts.finish(
        "self_test",
        "self_test",
        False,
        templates,
        plan=plan,
        feedback=LFSR_TAPS,
        broadcast=[feeds[bit] for bit in shared],
    )
    return {bit: pattern[feeds[bit]] for bit in local} | dict(product(local_clocks, clock))


def _nets(parts: Assembly, bits: Sequence[PinBit]) -> Bits:
    pins = parts.circuit.part(PE).pins
    return tuple(pins[pin].bits[number] for pin, number in bits)


def _move(parts: Assembly, nets: Mapping[PinBit, NetBit]) -> None:
    for name in dict.fromkeys(bit.pin for bit in nets):
        old = parts.circuit.part(PE).pins[name].bits
        parts.rewire(PE, name, (nets.get(PinBit(name, n), bit) for n, bit in enumerate(old)))
