"""The areas that a design's yield is figured from, and the number of spares that they ask for."""

from dataclasses import replace

from diogenes.circuit.model import Circuit
from diogenes.config.model import Config
from diogenes.design.circuits import build_circuit
from diogenes.design.inputs import adoption_of
from diogenes.dft.stage import Dft
from diogenes.fabric.model import Fabric
from diogenes.layout.model import Areas
from diogenes.layout.options import LayoutOptions
from diogenes.layout.plan import estimate_areas
from diogenes.layout.technology import Technology
from diogenes.pe.binding import Binding
from diogenes.yields.model import YieldModel

_UM2_PER_MM2 = 1e6
_MOST_ROUNDS = 4


def choose_spares(
    config: Config, bare: Fabric, binding: Binding | None, dft: Dft | None, technology: Technology
) -> int:
    """The side signals and the fold depend on the count, so it is chosen again until it stands."""
    if config.array.spares != "auto":
        return config.array.spares
    target, tried = config.yield_.target, [1]
    for _ in range(_MOST_ROUNDS):
        circuit = build_circuit(config, replace(bare, sites=bare.sites + tried[-1]), binding, dft)
        model = yield_model(config, circuit, dft, technology, None)
        tried.append(model.best_spares() if target is None else model.least_spares(target))
        if tried[-1] == tried[-2]:
            break
    return max(tried[-2:])


def layout_or_default(config: Config) -> LayoutOptions:
    """A design without a layout still needs areas."""
    return config.layout or LayoutOptions.model_validate({})


def yield_model(
    config: Config,
    circuit: Circuit,
    dft: Dft | None,
    technology: Technology,
    laid_out: Areas | None,
) -> YieldModel:
    """The config's areas come first, then those `laid_out`, then an estimate of the layout's."""
    given, layout = config.yield_, layout_or_default(config)
    gate = technology.gate_area / _UM2_PER_MM2
    pe, switch, overhead, empty, crossing = given.pe_area, given.switch_area, 0.0, 0.0, 0.0
    test = dft.repairable_area * gate if dft else 0.0
    if pe is None or switch is None:
        areas = None if pe else laid_out
        areas = areas or estimate_areas(circuit, layout, pe and pe * _UM2_PER_MM2)
        pe = pe or areas.pe / _UM2_PER_MM2
        if switch is None:
            crossing = areas.over_pe / _UM2_PER_MM2
            switch = max(areas.unprotected / _UM2_PER_MM2 - test, 0) + crossing
            overhead, empty = areas.shared / _UM2_PER_MM2, areas.empty / _UM2_PER_MM2
    adoption = adoption_of(config)
    return YieldModel(
        processors=circuit.fabric.sites - circuit.fabric.spares,
        pe_area=pe,
        switch_area=switch,
        shared_area=given.shared_area + (adoption.glue.size.area * gate if adoption else 0),
        defect_density=given.defect_density,
        clustering=given.clustering,
        overhead_area=overhead,
        empty_area=empty,
        test_area=test,
        coverage=dft.coverage if dft else 1,
        crossing_area=crossing,
    )
