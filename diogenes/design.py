"""The stages from a config to a design: graphs, embeddings, the fabric and its yield."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from diogenes.adopt.adoption import Adoption, adopt
from diogenes.book.document import adopt_embedding
from diogenes.book.embedder import with_bounds
from diogenes.book.embedding import Embedding
from diogenes.bundling import saving_hint
from diogenes.circuit.build import bare_circuit, with_self_repair
from diogenes.circuit.model import Circuit
from diogenes.common.errors import InputError, blaming
from diogenes.common.resources import Templates
from diogenes.config.embedding import EmbeddingOptions
from diogenes.config.model import ArrayOptions, Config, GraphOptions
from diogenes.dft.findings import findings
from diogenes.dft.links.plan import FabricTest, plan_fabric_test
from diogenes.dft.stage import Dft, PESources, plan_dft, with_test
from diogenes.fabric.build import build_fabric, check_size
from diogenes.fabric.model import Fabric
from diogenes.fabric.sharing import plan_together, share_bundles
from diogenes.graphs.families import family_graph
from diogenes.graphs.graph import Graph, graph_from_links
from diogenes.graphs.grid import find_grid
from diogenes.graphs.ports import site_port_names
from diogenes.graphs.readers import read_graph
from diogenes.graphs.source import for_hardware
from diogenes.graphs.widths import check_port_names, with_widths
from diogenes.layout.options import LayoutOptions
from diogenes.layout.plan import estimate_areas
from diogenes.layout.technology import load_technology, technology_file
from diogenes.partition import Partition, partition_graph
from diogenes.pe.attach import with_pe
from diogenes.pe.bind import bind_pe
from diogenes.pe.binding import Binding
from diogenes.pe.links import shape_graphs
from diogenes.pe.options import PEOptions
from diogenes.pe.plan import Plan, plan_pe, stored_pe
from diogenes.searches import Search, search_for
from diogenes.yields.model import YieldModel
from diogenes.yields.rivals import Shape

_log = logging.getLogger(__name__)
_UM2_PER_MM2 = 1e6


class SearchInterrupted(KeyboardInterrupt):
    """Ctrl-C stopped the search. `best` is the embedding that it had reached."""

    def __init__(self, best: Embedding) -> None:
        super().__init__()
        self.best = best


@dataclass(frozen=True)
class Design:
    """`embeddings` has one entry for each graph of the config, by name."""

    config: Config
    embeddings: Mapping[str, Embedding]
    fabric: Fabric
    yield_model: YieldModel
    dft: Dft | None = field(default=None, kw_only=True)

    @property
    def embedding(self) -> Embedding:
        """That of the first graph."""
        return next(iter(self.embeddings.values()))

    @cached_property
    def adoption(self) -> Adoption | None:
        return adoption_of(self.config)

    @cached_property
    def binding(self) -> Binding | None:
        return pe_binding(self.config, self.fabric)

    @cached_property
    def circuit(self) -> Circuit:
        """Without a PE or a controller it is the fabric alone, and gets no Verilog of its own."""
        circuit, dft = _working_circuit(self.config, self.fabric, self.binding), self.dft
        templates = Templates(self.config.templates)
        return with_test(circuit, dft.options, dft.self_test, templates) if dft else circuit

    @cached_property
    def fabric_test(self) -> FabricTest | None:
        return plan_fabric_test(self.fabric, self.dft.options.seed) if self.dft else None

    @property
    def test_findings(self) -> dict[str, str]:
        """What the tests are and what they cover, by heading, for people."""
        return findings(self.dft, self.fabric_test) if self.dft and self.fabric_test else {}

    @cached_property
    def grid(self) -> Shape | None:
        """The rows and columns, if the chip is for one graph and that is a grid."""
        grid = find_grid(self.embedding.graph) if len(self.embeddings) == 1 else None
        return (grid.rows, grid.columns) if grid else None

    @cached_property
    def saving(self) -> str | None:
        """What `bundles: auto` would save, if that is much."""
        config = self.config
        if config.array.bundles == "auto" or config.embedding.file or len(self.embeddings) > 1:
            return None
        return saving_hint(self.embedding, config.embedding.options, link_width_of(config))

    @cached_property
    def partitions(self) -> dict[str, Partition]:
        """The planar layers of each graph, if the config asks for them."""
        if not (method := self.config.partition):
            return {}
        _log.info("finding planar layers")
        return {name: partition_graph(e.graph, method) for name, e in self.embeddings.items()}


def adoption_of(config: Config) -> Adoption | None:
    with blaming("adopt"):
        return adopt(config.adopt, config.name) if config.adopt else None


def link_width_of(config: Config) -> int:
    return adoption.link_width if (adoption := adoption_of(config)) else config.array.link_width


def load_graphs(config: Config) -> dict[str, Graph]:
    if adoption := adoption_of(config):
        return {config.name: adoption.graph}
    graphs = {}
    for name, options in config.named_graphs.items():
        with blaming(*(("graph",) if config.graph else ("graphs", name))):
            graphs[name] = _graph(options, config.array.named_ports)
    if config.pe:
        with blaming("pe"):
            plan, array = _pe_plan(config, config.pe), config.array
            graphs = shape_graphs(plan, graphs, array.link_width, array.bundles == "auto")
    with blaming("array", "port_widths"):
        return _with_widths(graphs, config.array)


def pe_binding(config: Config, fabric: Fabric) -> Binding | None:
    if adoption := adoption_of(config):
        return adoption.binding
    with blaming("pe"):
        return bind_pe(_pe_plan(config, config.pe), fabric) if config.pe else None


def embed_graphs(config: Config) -> dict[str, Embedding]:
    embeddings = {}
    for name, graph in load_graphs(config).items():
        _log.info("embedding %s", name)
        with blaming("embedding"):
            embedding = _embedding(graph, config.embedding, search_for(config.array.bundles))
        if embedding.details.get("stopped") == "interrupt":
            raise SearchInterrupted(embedding)
        embeddings[name] = embedding
    chosen, link_width = config.embedding, link_width_of(config)
    if config.array.bundles == "pages" or chosen.file or chosen.front is not None:
        return share_bundles(embeddings, link_width)
    together = plan_together(embeddings, chosen.options, link_width)
    if (first := next(iter(together.values()))).details.get("stopped") == "interrupt":
        raise SearchInterrupted(first)
    return together


def build_design(config: Config, embeddings: Mapping[str, Embedding]) -> Design:
    _log.info("building the fabric")
    bare = build_fabric(embeddings, config.name, 0, link_width_of(config))
    dft = _dft(config, bare)
    model = _yield_model(config, bare, dft)
    spares, target = config.array.spares, config.yield_.target
    if spares == "auto":
        spares = model.best_spares() if target is None else model.least_spares(target)
    elif target is not None and model.good_fraction(spares) < target:
        _log.warning("%d spares miss the yield target; `spares: auto` chooses by it", spares)
    fabric = replace(bare, sites=bare.sites + spares)
    with blaming("array"):
        check_size(fabric)
    return Design(config, embeddings, fabric, model, dft=dft)


def _pe_plan(config: Config, pe: PEOptions) -> Plan:
    return plan_pe(pe, config.name, config.test.ports if config.test else ())


def _working_circuit(config: Config, fabric: Fabric, binding: Binding | None) -> Circuit:
    circuit, templates = bare_circuit(fabric), Templates(config.templates)
    if config.array.self_repair:
        circuit = with_self_repair(circuit, templates)
    return with_pe(circuit, binding, templates) if binding else circuit


def _dft(config: Config, bare: Fabric) -> Dft | None:
    if not config.test:
        return None
    binding, pe = pe_binding(config, bare), None
    if adoption := adoption_of(config):
        pe = PESources(adoption.binding, adoption.stored.files, adoption.derived_inputs)
    elif binding and config.pe:
        pe = PESources(binding, stored_pe(config.pe).files)
    return plan_dft(config.test, _working_circuit(config, bare, binding), pe)


def _graph(options: GraphOptions, named_ports: bool) -> Graph:
    if options.file:
        graph = read_graph(options.file, format=options.format, parallel=options.parallel_links)
    elif options.family:
        graph = family_graph(options.family)
    else:
        graph = graph_from_links(options.edges, options.vertices, parallel=options.parallel_links)
    try:
        return for_hardware(graph, named_ports, options.host, options.host_links)
    except InputError as error:
        raise InputError(error.cause, error.fix, options.file) from None


def _with_widths(graphs: Mapping[str, Graph], array: ArrayOptions) -> dict[str, Graph]:
    ports = array.port_bits
    known = dict.fromkeys(name for graph in graphs.values() for name in site_port_names(graph))
    check_port_names(ports, list(known))
    return {name: with_widths(graph, array.link_width, ports) for name, graph in graphs.items()}


def _embedding(graph: Graph, chosen: EmbeddingOptions, search: Search) -> Embedding:
    if chosen.file:
        return with_bounds(adopt_embedding(chosen.file, graph), chosen.options)
    if chosen.front is None:
        return search.best(graph, chosen.options)
    front = search.front(graph, chosen.options)
    if chosen.front >= len(front):
        cause = f"embedding.front: the Pareto front has no row {chosen.front}"
        raise InputError(cause, f"choose from 0 to {len(front) - 1}")
    return front[chosen.front]


def _yield_model(config: Config, bare: Fabric, dft: Dft | None) -> YieldModel:
    options = config.yield_
    pe_area, switch_area = options.pe_area, options.switch_area
    layout, shared_area = config.layout or LayoutOptions.model_validate({}), options.shared_area
    if adoption := adoption_of(config):
        gate_area = load_technology(technology_file(layout.technology)).gate_area
        shared_area += adoption.glue.size.area * gate_area / _UM2_PER_MM2
    if pe_area is None or switch_area is None:
        areas = estimate_areas(bare_circuit(bare), layout, pe_area and pe_area * _UM2_PER_MM2)
        pe_area = pe_area or areas.pe / _UM2_PER_MM2
        switch_area = areas.unprotected / _UM2_PER_MM2 if switch_area is None else switch_area
    model = YieldModel(
        bare.sites,
        pe_area,
        switch_area,
        shared_area,
        options.defect_density,
        options.clustering,
    )
    if not dft:
        return model
    gate = load_technology(technology_file(layout.technology)).gate_area / _UM2_PER_MM2
    return replace(
        model,
        switch_area=switch_area + dft.areas.unprotected * gate * (options.switch_area is None),
        overhead_area=model.overhead_area + dft.areas.head * gate,
        test_area=dft.areas.repairable * gate,
        coverage=dft.coverage,
    )
