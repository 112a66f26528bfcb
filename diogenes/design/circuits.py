"""The stage from a fabric to the array around it."""

from diogenes.circuit.build import bare_circuit, with_self_repair
from diogenes.circuit.model import Circuit
from diogenes.config.model import Config
from diogenes.design.inputs import adoption_of
from diogenes.design.templates import DesignTemplates
from diogenes.dft.stage import Dft, PESources, plan_dft, with_test
from diogenes.fabric.model import Fabric
from diogenes.pe.attach import with_pe
from diogenes.pe.binding import Binding
from diogenes.pe.plan import stored_pe


def build_circuit(
    config: Config, fabric: Fabric, binding: Binding | None, dft: Dft | None
) -> Circuit:
    """Without a PE, a controller or a test, it is the fabric alone."""
    circuit, templates = bare_circuit(fabric), DesignTemplates(config, fabric, binding)
    if config.array.self_repair:
        circuit = with_self_repair(circuit, templates)
    if binding:
        circuit = with_pe(circuit, binding, templates)
    return with_test(circuit, dft.options, dft.self_test, templates) if dft else circuit


def plan_tests(config: Config, bare: Fabric, binding: Binding | None) -> Dft | None:
    """What holds for any number of spares."""
    if not config.test:
        return None
    pe = None
    if adoption := adoption_of(config):
        pe = PESources(adoption.binding, adoption.stored.files, adoption.derived_inputs)
    elif binding and config.pe:
        pe = PESources(binding, stored_pe(config.pe).files)
    return plan_dft(config.test, build_circuit(config, bare, binding, None), pe)
