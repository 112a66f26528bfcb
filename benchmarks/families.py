"""Costs and speed of the family constructions, from shuffled edge lists.

    python benchmarks/families.py [FAMILY ...]

Times are CPU seconds. The peer is networkx, which only builds its graph from the same edges.
"""

import argparse
import time

import networkx as nx
from graphs import shuffled

from diogenes.book.check import check_embedding
from diogenes.book.construct.family import embed
from diogenes.graphs.families import family_graph

DEFAULTS = (
    *("mesh:100x100", "mesh:316x316", "mesh:1000x1000", "torus:316x316", "torus:315x315"),
    *("mesh:46x46x46", "hexmesh:316x316", "hypercube:16", "complete:500", "bipartite:400x400"),
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", default=DEFAULTS)
    families = parser.parse_args().families
    embed(shuffled(family_graph("ring:60000")))  # load the compiled sweep before timing
    print("| graph | vertices | pages | width | types | recognise and embed | ratio to networkx |")
    print("|---" * 7 + "|")
    for text in families:
        graph = shuffled(family_graph(text))
        start = time.process_time()
        embedding = embed(graph)
        middle = time.process_time()
        nx.Graph(graph.edges.tolist())
        ours, peer = middle - start, time.process_time() - middle
        check_embedding(embedding)
        costs = embedding.costs
        cells = (text, f"{graph.n:,}", costs.pages, costs.width, costs.types)
        row = " | ".join(map(str, (*cells, f"{ours:.2f} s", f"{ours / peer:.1f}")))
        print(f"| {row} |", flush=True)


if __name__ == "__main__":
    main()
