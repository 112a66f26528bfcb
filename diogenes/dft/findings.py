"""What `run` and the datasheet say about the tests, and their warnings."""

import logging
import math
from collections.abc import Mapping, Sequence

from diogenes.dft.bist.plan import SelfTest
from diogenes.dft.jtag.port import default_idcode
from diogenes.dft.links.plan import FabricTest
from diogenes.dft.stage import Dft

_log = logging.getLogger(__name__)
_LOW, _LOW_FOR_LINKS, _FABRIC_AIM, _MOST_NAMED = 0.95, 0.8, 0.99, 8


def findings(dft: Dft, fabric_test: FabricTest) -> dict[str, str]:
    """By heading, for people."""
    fabric, found = fabric_test.fabric, dict[str, str]()
    if dft.self_test:
        plan = dft.self_test.plan
        found |= _self_test(plan, fabric.sites)
        found["test logic"] = (
            f"{dft.site_area / plan.pe_area:.1%} of the PE's cell area at each site"
        )
    count, coverage = len(fabric_test.configurations), fabric_test.coverage
    found["fabric test"] = (
        f"{count} configurations of {fabric_test.patterns_each} patterns, applied "
        + ("through JTAG" if dft.options.has_access else f"at the pins of {fabric.name}_fabric")
        + "; test.fabric_access lets JTAG apply them" * (not dft.options.has_access)
    )
    found["fabric coverage"] = (
        f"{_percent(coverage.share)} of the {coverage.harmful:,} stuck-at faults that can harm a "
        f"repair, among {_sample(coverage.simulated, coverage.faults)} in the gate netlist"
    )
    if dft.self_test and (links := dft.self_test.link_test):
        found["link test"] = (
            f"through JTAG, in {links.clocks(fabric.sites):,} clocks; it finds "
            f"{_percent(links.detected / max(links.simulated, 1))}"
            f"{_margin(links.detected, links.simulated)} of a sample of {links.simulated} "
            "stuck-at faults in the fabric that spoil the repair in use"
        )
    if dft.options.jtag:
        found["JTAG"] = f"IDCODE 0x{dft.options.idcode or default_idcode(fabric):08x}"
    return found


def warn_of_gaps(dft: Dft, fabric_test: FabricTest) -> None:
    plan = dft.self_test.plan if dft.self_test else None
    if dft.self_test and dft.self_test.no_link_test:
        _log.warning(
            "JTAG cannot test this array's links through its PEs, since %s. "
            "With test.fabric_access it tests them directly",
            dft.self_test.no_link_test,
        )
    links = dft.self_test.link_test if dft.self_test else None
    if links and links.detected < _LOW_FOR_LINKS * links.simulated:
        _log.warning("the link test misses many faults; test.fabric_access finds them")
    if plan and plan.unknown:
        _log.warning(
            "the self-test masks %s: unknown (X) whatever is flushed, or carrying the clock",
            _some(plan.subject.names(plan.unknown)),
        )
    if plan and plan.coverage.share < _LOW:
        _log.warning(
            "the self-test's coverage is low, %s. It misses faults in the logic of %s. "
            "test.patterns, test.weights, test.hold or test.vectors may reach them",
            _percent(plan.coverage.share),
            _missed(plan.coverage.missed),
        )
    if fabric_test.coverage.share < _FABRIC_AIM:
        _log.warning("the fabric's test covers only %s", _percent(fabric_test.coverage.share))


def _self_test(plan: SelfTest, sites: int) -> dict[str, str]:
    times, coverage, bits = plan.times, plan.coverage, len(plan.compactor.stages)
    flush = f", after {times.flush:,} clocks that flush unknown values" * bool(times.flush)
    margin = _margin(coverage.detected, coverage.simulated) * (coverage.simulated < coverage.faults)
    found = {
        "self-test": f"{times.patterns:,} patterns{flush}; done in {plan.clocks(sites):,} clocks",
        "signature": f"{plan.signature_text}; masked: "
        + (_some(plan.subject.names(plan.masked)) or "nothing"),
        "PE coverage": f"{_percent(coverage.share)}{margin}, by simulating "
        f"{_sample(coverage.simulated, coverage.faults)} stuck-at faults in the synthesised PE",
        "aliasing": f"a chance of 2^-{bits} at each of {times.comparisons} comparisons; "
        f"{coverage.aliased} faults were lost in the compactor, and count as missed",
    }
    return found | ({"missed logic": _missed(coverage.missed)} if coverage.missed else {})


def _percent(share: float) -> str:
    """Rounded down, so that 100% means all."""
    return f"{math.floor(share * 1000 + 1e-9) / 10:.1f}%"


def _margin(detected: int, simulated: int) -> str:
    """Of a sample, at 95% confidence (Agresti and Coull)."""
    count = simulated + 4
    share = (detected + 2) / count
    return f" +- {1.96 * math.sqrt(share * (1 - share) / count):.1%}"


def _sample(simulated: int, faults: int) -> str:
    return f"all {faults:,}" if simulated == faults else f"a sample of {simulated:,} of {faults:,}"


def _missed(missed: Mapping[str, int]) -> str:
    return _some([f"{name} ({count})" for name, count in missed.items()])


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + f" and {more} more" * (more > 0)
