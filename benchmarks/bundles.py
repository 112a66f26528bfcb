"""Multiplexers and longest link of `bundles: auto`, beside stacks with the `area` objective.

    python benchmarks/bundles.py [FOLDER] [--effort N]

Without a folder of graph files, it makes its own graphs, and then times the recognition of large
shuffled grids beside networkx, which only builds its graph from the same edges. Multiplexers are
for one bit, the longest link is in switches, and times are CPU seconds.
"""

import argparse
import time
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean

import networkx as nx
from families import shuffled

from diogenes.book.embedder import embed
from diogenes.book.embedding import Embedding
from diogenes.book.options import DEFAULT_EFFORT, EmbedOptions
from diogenes.bundling import bundle
from diogenes.fabric.build import build_fabric
from diogenes.graphs.families import family_graph
from diogenes.graphs.graph import Graph
from diogenes.graphs.source import load_graph

NAMED = ("mesh:8x8", "torus:8x8", "hexmesh:8x8", "mesh:4x4x4", "hypercube:5", "butterfly:3")
SHUFFLED = ("tree:2x6", "xtree:6", "debruijn:6", "ccc:4", "pyramid:4", "complete:12")
LARGE = ("mesh:32x32", "mesh:316x316", "torus:316x316", "hexmesh:316x316", "mesh:46x46x46")


def own_graphs() -> dict[str, Graph]:
    graphs = {f"{text}, named ports": family_graph(text) for text in NAMED}
    graphs |= {text: shuffled(family_graph(text)) for text in SHUFFLED}
    return graphs | {"random cubic, 60": load_graph(nx.random_regular_graph(3, 60, seed=0))}


def timed(
    search: Callable[[Graph, EmbedOptions], Embedding], graph: Graph, options: EmbedOptions
) -> tuple[Embedding, float]:
    start = time.process_time()
    return search(graph, options), time.process_time() - start


def show(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def compare(graphs: dict[str, Graph], effort: int) -> None:
    show("graph", "stacks", "longest", "time", "auto", "longest", "time", "lower bound")
    print("|---" * 8 + "|")
    ratios = []
    for name, graph in graphs.items():
        stacks = timed(embed, graph, EmbedOptions(objective=("area",), effort=effort))
        auto = timed(bundle, graph, EmbedOptions(effort=effort))
        cells: list[object] = []
        for found, seconds in (stacks, auto):
            built = build_fabric({name: found})
            cells += [built.multiplexers, found.costs.span + 1, f"{seconds:.1f} s"]
        show(name, *cells, auto[0].lower_bounds["area"])
        ratios.append(auto[0].costs.area / stacks[0].costs.area)
    print(
        f"\nauto / stacks: geometric mean {geometric_mean(ratios):.2f}, worst {max(ratios):.2f}\n"
    )


def recognise_large_grids() -> None:
    bundle(shuffled(family_graph("ring:60000")))  # load the compiled sweep before timing
    show("graph", "multiplexers", "longest", "time", "ratio to networkx")
    print("|---" * 5 + "|")
    for text in LARGE:
        graph = shuffled(family_graph(text))
        found, seconds = timed(bundle, graph, EmbedOptions())
        start = time.process_time()
        nx.Graph(graph.edges.tolist())
        ratio = seconds / (time.process_time() - start)
        show(text, found.costs.area, found.costs.span + 1, f"{seconds:.2f} s", f"{ratio:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="compare on its *.edges files")
    parser.add_argument("--effort", type=int, default=DEFAULT_EFFORT)
    given = parser.parse_args()
    bundle(load_graph(nx.petersen_graph()), EmbedOptions(effort=1))  # load the annealers too
    if given.folder:
        files = sorted(given.folder.glob("*.edges"))
        compare({file.stem: load_graph(file) for file in files}, given.effort)
    else:
        compare(own_graphs(), given.effort)
        recognise_large_grids()


if __name__ == "__main__":
    main()
