"""The search beside its recorded results, beside bob, and on a large random graph.

usage: python benchmarks/search.py [--bob PATH] [--only PART ...] [--kinds KIND ...]

Times are CPU seconds. The exit status is 1 if a target is missed.
"""

import argparse
import resource
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import replace
from itertools import product
from math import inf
from pathlib import Path
from statistics import geometric_mean, median

import networkx as nx
from graphs import STACKS, benchmark_graph

import diogenes
from diogenes.book.options import BOOK_KINDS, DEFAULT_OBJECTIVE
from diogenes.common.errors import UnmetError

HARD_SECONDS, TIMES_SOONER, SEEDS = 1, 10, 3
PAGES_EFFORT = 2  # a fifth of the default
SATISFIABLE, UNSATISFIABLE = 10, 20
CADICAL = f"""
import signal, sys, time
from pysat.formula import CNF
from pysat.solvers import Cadical195
solver = Cadical195(bootstrap_with=CNF(from_file=sys.argv[1]))
signal.setitimer(signal.ITIMER_PROF, float(sys.argv[2]))
start = time.process_time()
status = {SATISFIABLE} if solver.solve() else {UNSATISFIABLE}
print(time.process_time() - start)
sys.exit(status)
"""


def timed(function, *arguments, **keywords):
    start = time.process_time()
    return function(*arguments, **keywords), time.process_time() - start


def child_seconds():
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def report(is_met, name, *cells):
    print(
        f"{name:20}", *(f"{cell!s:<14}" for cell in cells), "" if is_met else "MISSED", flush=True
    )
    return is_met


def ask_bob(arguments, graph, stacks, queues):
    """Whether bob finds a layout, or None at the time limit; and its seconds to encode and solve.

    Starting Python and loading the formula into the solver are not charged to it.
    """
    with tempfile.TemporaryDirectory() as folder:
        dot, formula = Path(folder, "graph.dot"), Path(folder, "graph.dimacs")
        lines = [f"{vertex};" for vertex in range(graph.n)]
        lines += [f"{u} -- {v};" for u, v in graph.edges.tolist()]
        dot.write_text("\n".join(("graph G {", *lines, "}")))
        start, pages = child_seconds(), (f"-stacks={stacks}", f"-queues={queues}")
        subprocess.run(
            [arguments.bob, f"-i={dot}", f"-o={formula}", *pages], check=True, capture_output=True
        )
        encoding, limit = child_seconds() - start, arguments.seconds
        solved = subprocess.run(
            [sys.executable, "-c", CADICAL, formula, str(limit)], capture_output=True
        )
    if solved.returncode == -signal.SIGPROF:
        return None, encoding + limit
    assert solved.returncode in (SATISFIABLE, UNSATISFIABLE), solved.stderr
    return solved.returncode == SATISFIABLE, encoding + float(solved.stdout)


def results(arguments):
    """Pages, width and types on stacks, at the default effort."""
    report(True, "graph", "recorded", "reached", "bounds", "seconds")
    for name in arguments.graphs:
        made, seconds = timed(diogenes.embed, benchmark_graph(name))
        reached, bounds = made.costs.key(DEFAULT_OBJECTIVE), tuple(made.lower_bounds.values())
        recorded = STACKS.get(name, reached)
        yield report(reached <= recorded, name, recorded, reached, bounds, f"{seconds:.1f}")


def fewest(arguments):
    """The fewest pages found. Unless they are proved, bob tries each mix of one page fewer."""
    report(True, "graph", "kind", "pages", "bound", "bob, one fewer")
    for kind, name in product(arguments.kinds, arguments.graphs):
        graph = benchmark_graph(name)
        made = diogenes.embed(graph, kind=kind, objective="pages", effort=PAGES_EFFORT)
        fewer, answers = made.costs.pages - 1, []
        if arguments.bob and not made.optimal["pages"]:
            mixes = {"stack": [0], "queue": [fewer], "mixed": range(fewer + 1)}[kind]
            answers = [ask_bob(arguments, graph, fewer - queues, queues)[0] for queues in mixes]
        said = ", ".join({True: "found", False: "none", None: "open"}[each] for each in answers)
        yield report(not any(answers), name, kind, fewer + 1, made.lower_bounds["pages"], said)


def first(arguments):
    """Seconds to a first layout in given pages, by annealing alone: no construction and no SAT.

    The pages are the fewest that the method auto finds; a mixed book has one stack and at
    least one queue. Our time is the median of three seeds, within a process that is warm.
    """
    report(True, "graph", "stacks, queues", "bob", "search", "ratio")
    for kind in arguments.kinds if arguments.bob else ():
        ratios = []
        for name in arguments.graphs:
            graph = benchmark_graph(name)
            stacks, queues = pages_to_ask(name, graph, kind)
            found, theirs = ask_bob(arguments, graph, stacks, queues)
            ours = median(search_seconds(graph, stacks, queues, seed) for seed in range(SEEDS))
            ratios += [theirs / ours] if theirs > HARD_SECONDS else []
            over = "over " if found is None else ""
            cells = f"{over}{theirs:.2f}", f"{ours:.3f}", f"{over}{theirs / ours:.1f}"
            is_met = theirs <= HARD_SECONDS or theirs >= TIMES_SOONER * ours
            yield report(is_met, name, f"{stacks}, {queues}", *cells)
        if ratios:
            print(
                f"{kind}: {len(ratios)} graphs take bob over {HARD_SECONDS} s. On those,", end=" "
            )
            print(f"least ratio {min(ratios):.1f}, geometric mean {geometric_mean(ratios):.0f}")


def pages_to_ask(name, graph, kind):
    """The numbers of stacks and of queues."""
    if kind == "stack" and name in STACKS:
        return STACKS[name][0], 0
    for count in range(1, graph.m + 1):
        stacks, queues = {"stack": (count, 0), "queue": (0, count), "mixed": (1, count)}[kind]
        with suppress(UnmetError):
            diogenes.embed(graph, stacks=stacks, queues=queues, first=True, effort=PAGES_EFFORT)
            break
    return stacks, queues


def search_seconds(graph, stacks, queues, seed):
    fresh = replace(graph)  # Nothing is remembered of it.
    keywords = {"method": "search", "stacks": stacks, "queues": queues, "first": True}
    try:
        return timed(diogenes.embed, fresh, **keywords, seed=seed)[1]
    except UnmetError:
        return inf


def sparse(_):
    """Sparse random graphs get their page numbers, with proofs."""
    for name in (f"sparse:{size}" for size in range(20, 101, 20)):
        made, seconds = timed(diogenes.embed, benchmark_graph(name), objective="pages")
        yield report(made.optimal["pages"], name, made.costs.pages, f"{seconds:.2f} s")


def large(arguments):
    """A random graph of 10,000 vertices and 20,000 edges beside the greedy baseline."""
    graph = diogenes.load_graph(nx.gnm_random_graph(10_000, 20_000, seed=1))
    for kind in arguments.kinds:
        baseline = diogenes.embed(graph, kind=kind, method="greedy").costs.pages
        made, seconds = timed(diogenes.embed, graph, kind=kind)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
        cells = f"greedy {baseline}", f"search {made.costs.pages}", f"{seconds:.0f} s", f"{peak} MB"
        yield report(made.costs.pages < baseline and peak < 1024, kind, *cells)


def main():
    parts = {part.__name__: part for part in (results, fewest, first, sparse, large)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--bob", type=Path, help="the program built from github.com/spupyrev/bob")
    parser.add_argument("--seconds", type=float, default=60, help="for each of bob's questions")
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--kinds", nargs="+", choices=BOOK_KINDS, default=BOOK_KINDS)
    parser.add_argument("--graphs", nargs="+", default=list(STACKS), help="such as torus:9x9")
    arguments = parser.parse_args()
    diogenes.embed(nx.petersen_graph(), effort=1)  # Compile and import outside the timings.
    met = []
    for name in arguments.only:
        print(f"\n{parts[name].__doc__.splitlines()[0]}")
        met += parts[name](arguments)
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())
