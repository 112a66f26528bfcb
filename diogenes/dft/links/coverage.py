"""Stuck-at faults on the pins of the fabric's gate netlist, and which of them the test finds.

A switch only passes words on, so a fault is found exactly if it changes an output of its own switch
that the others lead to a receiver. One switch is therefore simulated, on integers that hold a word
of patterns for every site and configuration. Beside these stand all the uses that repairs make of
the site: a fault that changes none of them can do no harm, and is counted apart.
"""

import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from diogenes.dft.links.gates import SwitchGates
from diogenes.dft.links.routing import Numbers, Senders, SenderTracer

MOST_SITES = 48
_FEWEST_FAULTS, _WORK, _ALL = 2000, 10_000_000, 0xFFFFFFFF  # work is faults x words
_FLUSH = 0x33333333


@dataclass(frozen=True)
class FabricCoverage:
    """Of the `simulated` among all `faults`, some are `harmful`, and of those some `detected`."""

    faults: int
    simulated: int
    harmful: int
    detected: int

    @property
    def share(self) -> float:
        return self.detected / self.harmful


class Setting(NamedTuple):
    """One switch in one configuration. A word's bits are patterns, and those `seen` count."""

    code: int
    scan_in: int
    entering: Numbers
    seen: Numbers


def applied(routes: Senders, site: int, patterns: int) -> Setting:
    """The patterns count up the senders' numbers, so each sender's word is its number."""
    seen = routes.seen[site] * np.uint32((1 << patterns) - 1)
    return Setting(
        routes.codes[site],
        routes.codes[site - 1] if site else 0,
        routes.entering[site].copy(),
        seen,
    )


def possible(routes: Senders, row: int) -> Setting:
    """The bit before it in the scan chain may be either."""
    return Setting(routes.codes[row], -1, routes.entering[row], routes.seen[row] * np.uint32(_ALL))


def measure(
    router: SenderTracer,
    tests: Sequence[Sequence[Setting]],
    uses: Sequence[Sequence[Setting]],
    seed: int,
) -> FabricCoverage:
    """`tests` and `uses` have a list for each site that is simulated."""
    switch, tested = SwitchGates(router.fabric), len(tests[0])
    most = max(map(len, uses))
    sites = [[*own, *(list(used) * most)[:most]] for own, used in zip(tests, uses, strict=True)]
    inputs, seen = _vectors(router, switch, sites)
    good, faults = switch.settle(inputs), list(switch.faults())
    total = sum(switch.copies(fault) for fault in faults) * router.fabric.sites
    shape, counts = (len(sites), 1 + tested + most), np.zeros(3, np.int64)
    affordable = max(_WORK // (shape[0] * shape[1]), _FEWEST_FAULTS)
    for fault in random.Random(seed).sample(faults, min(len(faults), affordable)):
        wrong = 0
        for net, value in switch.changes(good, fault).items():
            wrong |= (value ^ good[net]) & seen.get(net, 0)
        words = np.frombuffer(wrong.to_bytes(4 * shape[0] * shape[1], "little"), np.uint32)
        shown = words.reshape(shape) != 0
        found = len(sites), shown.any(axis=1).sum(), shown[:, : 1 + tested].any(axis=1).sum()
        counts += switch.copies(fault) * np.array(found)
    return FabricCoverage(total, *counts.tolist())


def _vectors(
    router: SenderTracer, switch: SwitchGates, sites: Sequence[Sequence[Setting]]
) -> tuple[dict[str, int], dict[str, int]]:
    """The inputs, and the bits that are seen of each output. Each site's first word is a scan."""

    def packed(scan: int, words: Iterable[int] | Numbers) -> int:
        rows = np.fromiter(words, np.uint32).reshape(len(sites), -1)
        rows = np.pad(rows, ((0, 0), (1, 0)), constant_values=scan).astype("<u4")
        return int.from_bytes(rows.tobytes(), "little")

    settings, top = [setting for site in sites for setting in site], len(switch.stored) - 1
    entering, seen = (np.array([s[field] for s in settings]) for field in (2, 3))
    inputs = {
        f"{lane}.{terminal.input}": packed(0, entering[:, number])
        for number, (lane, terminal) in enumerate(router.inputs)
    }
    inputs["cfg_en"] = packed(_ALL, (0 for _ in settings))
    before = (_FLUSH if s.scan_in < 0 else _ALL * (s.scan_in >> top) for s in settings)
    inputs["cfg_in"] = packed(_FLUSH, before)
    for bit, net in enumerate(switch.stored):
        scan = _FLUSH * 0x100000001 >> (bit + 1) % 4 & _ALL
        inputs[f"held_{net}"] = packed(scan, (_ALL * (s.code >> bit & 1) for s in settings))
    outputs = {
        f"{lane}.{terminal.output}": packed(0, seen[:, number])
        for number, (lane, terminal) in enumerate(router.outputs)
    }
    outputs["active"] = packed(0, (_ALL for _ in settings))
    always = packed(_ALL, (_ALL for _ in settings))
    return inputs, outputs | dict.fromkeys((*switch.stored.values(), "cfg_out"), always)
