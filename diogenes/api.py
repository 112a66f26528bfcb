"""The Python API: one function for each command.

Each function imports its stage when it is called, so that `import diogenes` and `--help` are quick.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from diogenes.book.options import EmbedKeywords, options_from
from diogenes.searches import search_for

if TYPE_CHECKING:
    from diogenes.book.embedding import Embedding
    from diogenes.config.load import ConfigSource
    from diogenes.fabric.repair import Repair
    from diogenes.fabric.wafer import WaferRepair
    from diogenes.flow import Run
    from diogenes.graphs.graph import Graph
    from diogenes.graphs.source import GraphSource
    from diogenes.partition import Partition
    from diogenes.sweeps import Sweep
    from diogenes.verification import Verification

FilePath = str | PathLike[str]


def load_graph(
    source: GraphSource,
    *,
    format: str | None = None,
    parallel_links: bool = False,
    named_ports: bool = False,
    host: str | None = None,
) -> Graph:
    """The graph in a file, of a family such as "mesh:4x4", of networkx, or with these links.

    On a networkx edge, the attribute `ports` maps each of its two nodes to a port name.
    """
    from diogenes.graphs import source as sources

    return sources.load_graph(
        source, format=format, parallel_links=parallel_links, named_ports=named_ports, host=host
    )


def embed(
    graph: GraphSource, *, bundles: str = "pages", **options: Unpack[EmbedKeywords]
) -> Embedding:
    """The best book embedding found, with its costs and proved lower bounds.

    With `bundles="auto"` it is the cheapest hardware found, on bundles of any kind.
    """
    chosen = options_from(options)
    return search_for(bundles).best(load_graph(graph), chosen)


def explore(
    graph: GraphSource, *, bundles: str = "pages", **options: Unpack[EmbedKeywords]
) -> list[Embedding]:
    """The embeddings found that no other beats on all of pages, width and types.

    With `bundles="auto"` the costs are multiplexers, wires and the longest link.
    """
    chosen = options_from(options)
    return search_for(bundles).front(load_graph(graph), chosen)


def rotations(embedding: Embedding | FilePath) -> list[int]:
    """The number of vertex types with each vertex of the spine in turn put first."""
    from diogenes.book.document import read_embedding
    from diogenes.book.rotation import rotation_types

    if isinstance(embedding, str | PathLike):
        embedding = read_embedding(Path(embedding))
    return list(map(int, rotation_types(embedding)))


def save_embedding(embedding: Embedding, path: FilePath) -> None:
    """Write an embedding.json."""
    from diogenes.book.document import embedding_json
    from diogenes.common.outputs import write_file

    write_file(Path(path), embedding_json(embedding))


def planar_partition(
    graph: GraphSource, method: str = "best", max_degree: int | None = None, seed: int = 0
) -> Partition:
    """The edges split into as few planar layers as the method finds."""
    from diogenes.partition import partition_graph

    return partition_graph(load_graph(graph), method, max_degree, seed)


def run(
    config: ConfigSource, out: FilePath | None = None, overrides: Mapping[str, Any] | None = None
) -> Run:
    """Run the flow on a config file or mapping, into `out` (by default build/<name>).

    `overrides` are by dotted key. In a mapping, a graph may also be a networkx graph.
    """
    from diogenes.common.errors import InputError
    from diogenes.config.load import line_of_key, load_config
    from diogenes.flow import run_flow

    loaded = load_config(config, overrides)
    try:
        return run_flow(loaded, Path(out) if out else Path("build", loaded.name))
    except InputError as error:
        if error.file is None and not isinstance(config, Mapping):
            error.file, error.line = config, line_of_key(Path(config), error.key)
        raise


def repair(
    folder: FilePath,
    faults: Iterable[int] = (),
    graph: str | None = None,
    *,
    mask: Iterable[Any] | None = None,
    faults_file: FilePath | None = None,
) -> Repair:
    """The placement, links and bitstream for a die with these faulty sites.

    `mask` has a flag for each site, true where it is faulty. Faults from all sources add up.
    """
    from diogenes.fabric.dies import repair_die

    return repair_die(folder, faults, graph, mask, faults_file)


def die_sdc(folder: FilePath, die: Repair, top: str = "fabric") -> str:
    """The exact case analysis of a repaired die, for `<name>_fabric` or, with "array", for all."""
    from diogenes.timing.stored import stored_die_sdc

    return stored_die_sdc(Path(folder), die, top)


def repair_wafer(
    folder: FilePath, dies: FilePath | Mapping[Any, Iterable[int]], graph: str | None = None
) -> WaferRepair:
    """A bitstream for each die of a tester's table, or of a mapping from dies to faulty sites."""
    from diogenes.fabric.dies import repair_dies

    return repair_dies(folder, dies, graph)


def verify(
    folder: FilePath,
    *,
    trials: int | None = None,
    seed: int = 0,
    simulator: str | None = None,
    deck: FilePath | None = None,
) -> Verification:
    """Simulate, prove and check the layout of an output folder. `deck` is a KLayout DRC deck."""
    from diogenes.verification import verify_folder

    return verify_folder(Path(folder), trials, seed, simulator, Path(deck) if deck else None)


def sweep(
    config: ConfigSource,
    out: FilePath | None = None,
    overrides: Mapping[str, Any] | None = None,
    *,
    scheduler: str | None = None,
    jobs: int | None = None,
) -> Sweep:
    """Cost each combination of the config's `sweep` values, into `out` (build/<name>-sweep)."""
    from diogenes.sweeps import run_sweep

    return run_sweep(config, Path(out) if out else None, overrides or {}, scheduler, jobs)
