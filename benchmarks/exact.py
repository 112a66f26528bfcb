"""The exact search against the textbook SAT encoding, in the same solver.

python benchmarks/exact.py [GRAPH ...] [--seconds 10]
"""

import argparse
import time
from itertools import combinations, permutations

from graphs import STACKS, benchmark_graph
from pysat.formula import IDPool
from pysat.solvers import Cadical195

from diogenes.book.search.sat import decide


def textbook(graph, pages, out_of_time):
    """The encoding of Bekos, Kaufmann and Zielke, with the first vertex and first page fixed."""
    number, solver, edges = IDPool().id, Cadical195(), graph.edges.tolist()

    def before(u, v):
        return number((u, v)) if u < v else -number((v, u))

    for u, v, w in combinations(range(graph.n), 3):
        cycle = [before(u, v), before(v, w), before(w, u)]
        solver.append_formula([cycle, [-literal for literal in cycle]])
    solver.append_formula([before(0, v)] for v in range(1, graph.n))
    on = [[number(("on", e, page)) for page in range(pages)] for e in range(graph.m)]
    solver.append_formula([*on, on[0][:1]])
    for e, f in combinations(range(graph.m), 2):
        if len({*edges[e], *edges[f]}) == 4:
            same = number(("same", e, f))
            solver.append_formula([same, -a, -b] for a, b in zip(on[e], on[f], strict=True))
            for outer, inner in permutations((edges[e], edges[f])):
                for a, c in permutations(outer):
                    for b, d in permutations(inner):
                        solver.add_clause([-same, before(b, a), before(c, b), before(d, c)])
    verdict = None
    while verdict is None and not out_of_time():
        solver.conf_budget(10_000)
        verdict = solver.solve_limited()
    return verdict is not None


def ours(graph, pages, out_of_time):
    answer = decide(graph, {"pages": pages}, should_stop=out_of_time)
    return answer.impossible or answer.embedding is not None


def timed(method, graph, pages, seconds):
    """CPU seconds, at most the limit, and whether there was an answer."""
    start = time.process_time()
    answered = method(graph, pages, lambda: time.process_time() - start > seconds)
    return (time.process_time() - start if answered else seconds), answered


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="*", default=list(STACKS))
    parser.add_argument("--seconds", type=float, default=10)
    arguments = parser.parse_args()
    print(f"{'graph':20} pages  exact  textbook  ratio")
    for name in arguments.graphs:
        graph, pages = benchmark_graph(name), STACKS[name][0]
        runs = [timed(method, graph, pages, arguments.seconds) for method in (ours, textbook)]
        cells = "".join(f"{'' if done else '>'}{spent:.2f}".rjust(8) for spent, done in runs)
        print(f"{name:20} {pages:4} {cells} {runs[1][0] / runs[0][0]:7.1f}", flush=True)


if __name__ == "__main__":
    main()
