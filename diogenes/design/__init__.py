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
from diogenes.design.spares import choose_spares, layout_or_default, yield_model
from diogenes.dft.findings import findings
from diogenes.dft.links.plan import FabricTest, plan_fabric_test
from diogenes.dft.stage import Dft
from diogenes.fabric.build import build_fabric, check_size
from diogenes.fabric.model import Fabric
from diogenes.graphs.grid import GraphGrid, find_grid
from diogenes.layout.build import lay_out
from diogenes.layout.model import Layout
from diogenes.layout.technology import Technology, load_technology, technology_file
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

    @property
    def embedding(self) -> Embedding:
        """That of the first graph."""
        return next(iter(self.embeddings.values()))

    @cached_property
    def adoption(self) -> Adoption | None:
        return adoption_of(self.config)

    @cached_property
    def technology(self) -> Technology:
        return load_technology(technology_file(layout_or_default(self.config).technology))

    @cached_property
    def _bare(self) -> Fabric:
        """The fabric without spares, which is enough to bind the PE and plan the tests."""
        _log.info("building the fabric")
        return build_fabric(self.embeddings, self.config.name, 0, link_width_of(self.config))

    @cached_property
    def binding(self) -> Binding | None:
        return pe_binding(self.config, self._bare)

    @cached_property
    def dft(self) -> Dft | None:
        return plan_tests(self.config, self._bare, self.binding)

    @cached_property
    def fabric(self) -> Fabric:
        spares = choose_spares(self.config, self._bare, self.binding, self.dft, self.technology)
        fabric = replace(self._bare, sites=self._bare.sites + spares)
        with blaming("array"):
            check_size(fabric)
        return fabric

    @cached_property
    def circuit(self) -> Circuit:
        return build_circuit(self.config, self.fabric, self.binding, self.dft)

    @cached_property
    def layout(self) -> Layout | None:
        if not self.config.layout:
            return None
        circuit = self.circuit
        _log.info("laying out the line")
        with blaming("layout"):
            return lay_out(circuit, self.config.layout)

    @property
    def has_cells(self) -> bool:
        return bool(self.config.layout and self.technology.cells)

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
        circuit = self.circuit
        with blaming("layout"):
            model = yield_model(self.config, circuit, self.dft, self.technology, laid_out)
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
    def grids(self) -> dict[str, GraphGrid | None]:
        return {name: find_grid(embedding.graph) for name, embedding in self.embeddings.items()}

    @property
    def grid(self) -> Shape | None:
        """The rows and columns, if the chip is for one graph and that is a grid."""
        grid = next(iter(self.grids.values())) if len(self.embeddings) == 1 else None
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
