"""The stages of the `test` section: planning the self-test, and adding the test logic."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from diogenes.circuit.model import Circuit, Part
from diogenes.circuit.synthesis import synthesise
from diogenes.common.errors import InputError
from diogenes.common.outputs import Files
from diogenes.common.resources import Templates
from diogenes.dft.areas import GATE_AREAS, area_of
from diogenes.dft.assembly import PartAdder, has_controller
from diogenes.dft.bist import hardware as bist
from diogenes.dft.bist.linked import ROUNDS, LinkTest, plan_link_test
from diogenes.dft.bist.plan import SelfTest, plan_self_test
from diogenes.dft.bist.subject import subject_of
from diogenes.dft.jtag.hardware import with_jtag
from diogenes.dft.jtag.port import AccessPort, default_idcode
from diogenes.dft.options import DftOptions
from diogenes.pe.binding import Binding

_KINDS = ("self_test", "self_test_site", "jtag", "site_access", "host_access")
_VERDICT_AREA = area_of(("flop", "mux2"))


class PESources(NamedTuple):
    """`stored` are the PE's files in the output folder. Logic outside the array makes the `derived`
    among its inputs."""

    binding: Binding
    stored: Files
    derived: Collection[str] = ()


class OnChip(NamedTuple):
    """The self-test, and the link test that uses its logic; or else `no_link_test` says why not."""

    plan: SelfTest
    link_test: LinkTest | None = None
    no_link_test: str = ""


@dataclass(frozen=True)
class Dft:
    """What holds for any number of spares. `site_area` is a site's test logic, as in GATE_AREAS.

    `repairable_area` is the part of it whose defects cost only the site, in multiplexers.
    """

    options: DftOptions
    self_test: OnChip | None
    site_area: int
    repairable_area: float

    @property
    def coverage(self) -> float:
        """Without a self-test, some other test is taken to find every faulty PE."""
        return self.self_test.plan.coverage.share if self.self_test else 1


def plan_dft(options: DftOptions, circuit: Circuit, pe: PESources | None) -> Dft:
    """`circuit` has no test logic yet."""
    self_test = _on_chip(options, circuit, pe) if options.self_test else None
    tested = with_test(circuit, options, self_test, Templates())
    parts = [part for part in own_parts(tested) if part in tested.site]
    areas = {
        module: area_of(gate.kind for gate in logic.gates)
        for module, logic in synthesise(parts, GATE_AREAS).items()
    }
    compactor = areas.get(f"{circuit.fabric.name}_{bist.SITE_KIND}", _VERDICT_AREA)
    repairable = (compactor - _VERDICT_AREA) / GATE_AREAS["mux2"]
    return Dft(options, self_test, sum(areas.values()), repairable)


def _on_chip(options: DftOptions, circuit: Circuit, pe: PESources | None) -> OnChip:
    if not pe:
        raise InputError("a self-test needs a PE to simulate", "add `pe`, or use `adopt`")
    plan = plan_self_test(subject_of(circuit, pe.binding.module, pe.derived), options, pe.stored)
    if options.has_access or not options.jtag:
        return OnChip(plan)
    planned = plan_link_test(plan, pe.binding, circuit.fabric)
    return OnChip(plan, no_link_test=planned) if isinstance(planned, str) else OnChip(plan, planned)


def with_test(
    circuit: Circuit, options: DftOptions, self_test: OnChip | None, templates: Templates
) -> Circuit:
    port, parts = access_port(circuit, options, self_test), PartAdder(circuit)
    starts, links = int(bool(port and self_test)), int(bool(port and port.link_clocks))
    requests = bist.Requests(
        parts.net("jtag_start", starts),
        parts.net("jtag_links", links),
        parts.net("busy", links),
        parts.net("parities", links * ROUNDS),
    )
    circuit = parts.circuit
    if self_test:
        circuit = bist.with_self_test(
            circuit, self_test.plan, self_test.link_test, requests, templates
        )
    return with_jtag(circuit, port, requests, templates) if port else circuit


def access_port(
    circuit: Circuit, options: DftOptions, self_test: OnChip | None
) -> AccessPort | None:
    if not options.jtag:
        return None
    fabric, link_test = circuit.fabric, self_test.link_test if self_test else None
    return AccessPort(
        fabric,
        options.idcode or default_idcode(fabric),
        self_test.plan.clocks(fabric.sites) if self_test else 0,
        has_controller(circuit),
        options.has_access,
        *((link_test.clocks(fabric.sites), link_test.parities) if link_test else ()),
    )


def own_parts(circuit: Circuit) -> list[Part]:
    modules = {f"{circuit.fabric.name}_{kind}" for kind in _KINDS}
    return [part for part in (*circuit.head, *circuit.site) if part.module in modules]
