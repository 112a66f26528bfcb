"""The test bench and the fault sets that it runs."""

import random
from collections.abc import Iterator, Sequence
from itertools import combinations
from math import comb
from typing import NamedTuple

from diogenes.common.outputs import Files
from diogenes.common.resources import Templates
from diogenes.fabric.model import Fabric, Program
from diogenes.fabric.repair import Repair, plan_repair


class Trial(NamedTuple):
    program: Program
    repair: Repair


def sample_trials(fabric: Fabric, count: int, seed: int = 0) -> list[Trial]:
    """For each graph, repairs of every fault set if there are at most `count`, else of `count`."""
    rng = random.Random(seed)
    return [
        Trial(program, plan_repair(fabric, faults, program.name))
        for program in fabric.programs
        for faults in fault_sets(fabric.sites, fabric.sites - len(program.vertices), count, rng)
    ]


def fault_sets(sites: int, spares: int, count: int, rng: random.Random) -> Iterator[Sequence[int]]:
    if spares < count and sum(comb(sites, size) for size in range(spares + 1)) <= count:
        for size in range(spares + 1):
            yield from combinations(range(sites), size)
        return
    for trial in range(count):
        # Half of the sets use every spare, since only those reach the last site.
        yield rng.sample(range(sites), rng.randint(0, spares) if trial % 2 else spares)


def bench_files(fabric: Fabric, trials: Sequence[Trial], templates: Templates) -> Files:
    lines = [str(len(trials))]
    for program, repair in trials:
        lines.append(" ".join(repair.bitstream))
        lines.append(" ".join("0" if vertex is None else "1" for vertex in repair.placement))
        lines.append(" ".join(_sources(fabric, program, repair)))
    return {
        f"{fabric.name}_tb.v": templates.render("rtl/bench.v.j2", fabric=fabric),
        "trials.txt": "\n".join(lines) + "\n",
    }


def _sources(fabric: Fabric, program: Program, repair: Repair) -> list[str]:
    """For each word of rx, the word of tx that it must show, and perhaps how many of its bits."""
    ports = fabric.ports
    pairs = [(a * ports + p, b * ports + q) for a, p, b, q in repair.links]
    pairs += [(fabric.sites * ports + word, b * ports + q) for word, b, q in repair.host_links]
    source = [(-1, 0)] * (fabric.sites * ports + len(fabric.host_ports))
    for (west, east), link in zip(pairs, (*program.links, *program.host_links), strict=True):
        if link.bits.eastward:
            source[east] = west, link.bits.eastward
        if link.bits.westward:
            source[west] = east, link.bits.westward
    return [str(word) if fabric.is_uniform else f"{word} {bits}" for word, bits in source]
