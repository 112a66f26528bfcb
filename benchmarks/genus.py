"""Pages, CPU time and memory of the method `genus` on growing surface grids.

    python benchmarks/genus.py [SIDE ...]

Time is also given as a ratio to the checker's on the same result, which is one sort of the edges.
"""

import resource
import sys
import time

from graphs import shuffled

from diogenes.book.check import check_embedding
from diogenes.book.construct.genus import embed
from diogenes.graphs.families import family_graph
from diogenes.graphs.graph import Graph


def measure(label: str, graph: Graph) -> str:
    start = time.process_time()
    embedding = embed(graph)
    embedded = time.process_time()
    check_embedding(embedding)
    seconds, checking = embedded - start, time.process_time() - embedded
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    return (
        f"{label:28} genus {embedding.details['genus']}, {embedding.costs.pages} pages, "
        f"{seconds:.1f} s, {seconds / checking:.0f} x the checker, peak so far {peak:.1f} GB"
    )


def main() -> None:
    embed(shuffled(family_graph("klein:120x120")))  # compile, or load from the cache
    for side in sys.argv[1:] or ["316", "1000"]:
        for family in "torus", "projective", "klein":
            name = f"{family}:{side}x{side}"
            print(measure(name, family_graph(name)), flush=True)
        name = f"torus:{side}x{side}"
        print(measure(f"{name}, shuffled", shuffled(family_graph(name))), flush=True)


if __name__ == "__main__":
    main()
