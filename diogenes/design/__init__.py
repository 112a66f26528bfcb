"""The stages in order: embeddings, fabric, circuit, layout, timing and yield."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from diogenes.adopt.adoption import Adoption
from diogenes.book.embedding import Embedding
from diogenes.bundling import saving_hint
from diogenes.circuit.model import Circuit
from diogenes.common.errors import blaming
from diogenes.config.model import Config
from diogenes.design.circuits import build_circuit, plan_tests
from diogenes.design.inputs import adoption_of, link_width_of, pe_binding
from diogenes.design.spares import choose_spares, yield_model
from diogenes.dft.findings import findings
from diogenes.dft.links.plan import FabricTest, plan_fabric_test
from diogenes.dft.stage import Dft
from diogenes.fabric.build import build_fabric, check_size
from diogenes.fabric.model import Fabric
from diogenes.graphs.grid import find_grid
from diogenes.layout.build import lay_out
from diogenes.layout.model import Layout
from diogenes.layout.technology import load_technology, technology_file
from diogenes.partition import Partition, partition_graph
from diogenes.pe.binding import Binding
from diogenes.yields.model import YieldModel
from diogenes.yields.rivals import Shape

if TYPE_CHECKING:
    from diogenes.timing.signoff import Timing

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Design:
    """`embeddings` has one entry for each graph of the config, by name.

    Each later stage is worked out when it is first read, so a sweep pays only for what it lists.
    """

    config: Config
    embeddings: Mapping[str, Embedding]
    fabric: Fabric
    dft: Dft | None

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
        return build_circuit(self.config, self.fabric, self.dft)

    @cached_property
    def layout(self) -> Layout | None:
        if not self.config.layout:
            return None
        _log.info("laying out the line")
        with blaming("layout"):
            return lay_out(self.circuit, self.config.layout)

    @cached_property
    def has_cells(self) -> bool:
        layout = self.config.layout
        return bool(layout and load_technology(technology_file(layout.technology)).cells)

    @cached_property
    def timing(self) -> "Timing | None":
        """Only a layout of standard cells has one."""
        options, wanted = self.config.layout, self.config.timing
        if options and self.has_cells and self.layout:
            from diogenes.timing.signoff import time_layout

            with blaming("layout"):
                return time_layout(self.circuit, self.layout, options, wanted)
        with blaming("timing"):
            wanted.refuse_periods("the design has no layout of standard cells")
        return None

    @cached_property
    def yield_model(self) -> YieldModel:
        """A floorplan's areas are known without drawing it."""
        laid_out = self.layout.areas if self.has_cells and self.layout else None
        with blaming("layout"):
            model = yield_model(self.config, self.circuit, self.dft, laid_out)
        target, spares = self.config.yield_.target, self.fabric.spares
        if target is not None and model.good_fraction(spares) < target:
            hint = "" if self.config.array.spares == "auto" else "; `spares: auto` chooses by it"
            _log.warning("%d spares miss the yield target%s", spares, hint)
        return model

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


def build_design(config: Config, embeddings: Mapping[str, Embedding]) -> Design:
    _log.info("building the fabric")
    bare = build_fabric(embeddings, config.name, 0, link_width_of(config))
    dft = plan_tests(config, bare)
    fabric = replace(bare, sites=bare.sites + choose_spares(config, bare, dft))
    with blaming("array"):
        check_size(fabric)
    return Design(config, embeddings, fabric, dft)
