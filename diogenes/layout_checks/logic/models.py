"""What each cell does, found by simulating its model, and which pins a module has."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import permutations, product
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from diogenes.common.errors import CheckError
from diogenes.common.resources import Templates
from diogenes.layout_checks.logic.flatten import FlipFlop, TruthGate
from diogenes.pe.sources import read_sources
from diogenes.rtl.tools import run_simulator

_MOST_INPUTS = 10
_RANDOM_STEPS = 600

YOSYS_CELLS: dict[str, TruthGate | FlipFlop] = {
    "$_BUF_": TruthGate(("A",), {"Y": 0b10}),
    "$_NOT_": TruthGate(("A",), {"Y": 0b01}),
    "$_AND_": TruthGate(("A", "B"), {"Y": 0b1000}),
    "$_OR_": TruthGate(("A", "B"), {"Y": 0b1110}),
    "$_XOR_": TruthGate(("A", "B"), {"Y": 0b0110}),
    "$_XNOR_": TruthGate(("A", "B"), {"Y": 0b1001}),
    "$_MUX_": TruthGate(("A", "B", "S"), {"Y": 0b11001010}),
    **{f"$_DFF_{edge}_": FlipFlop("C", edge == "P", "D", {"Q": False}) for edge in "NP"},
    **{
        f"$_DFF_{edge}{'NP'[level]}{value}_": FlipFlop(
            "C", edge == "P", "D", {"Q": False}, "R", level, value
        )
        for edge, level, value in product("NP", (0, 1), (0, 1))
    },
}


class _Pins(NamedTuple):
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]


@contextmanager
def elaborated(
    files: Sequence[Path], tops: Iterable[str], defines: Sequence[str] = ()
) -> Iterator[Any]:
    """slang's instances of these modules. Their ports stand even if their insides have errors."""
    import pyslang
    from pyslang import ast

    sources = read_sources(files, dict(define.partition("=")[::2] for define in defines))
    options = ast.CompilationOptions()
    options.topModules = set(tops)
    compilation = ast.Compilation(pyslang.Bag([options]))
    compilation.addSyntaxTree(sources.tree)
    yield compilation.getRoot().topInstances


def cell_behaviours(
    models: Path, cells: Sequence[str], defines: Sequence[str], simulator: str
) -> dict[str, TruthGate | FlipFlop]:
    """All cells take the low bits of one walk, which changes one input at a time."""
    pins = _cell_pins(models, cells, defines)
    width = max((len(cell.inputs) for cell in pins.values()), default=0) or 1
    if width > _MOST_INPUTS:
        raise CheckError(f"a cell of {models.name} has over {_MOST_INPUTS} inputs")
    walk, random = [step ^ step >> 1 for step in range(1 << width)], Random(0)
    for _ in range(_RANDOM_STEPS):
        walk.append(walk[-1] ^ 1 << random.randrange(min(width, 3)))
    bench = Templates().render("layout/cell_bench.v.j2", cells=pins, width=width, walk=walk)
    with TemporaryDirectory() as scratch:
        (source := Path(scratch, "bench.v")).write_text(bench, encoding="utf-8")
        log = run_simulator(simulator, [source, models], "cell_bench", Path(scratch), defines)
    rows = [line.split()[1:] for line in log.splitlines() if line.startswith("outputs")]
    if len(rows) != len(walk):
        raise CheckError(f"the simulation of {models.name} stops early")
    traces = map("".join, zip(*rows, strict=True))
    return {
        cell: _behaviour(cell, inputs, walk, {output: next(traces) for output in outputs})
        for cell, (inputs, outputs) in pins.items()
    }


def _cell_pins(models: Path, cells: Sequence[str], defines: Sequence[str]) -> dict[str, _Pins]:
    def named(top: Any, direction: str) -> tuple[str, ...]:
        return tuple(sorted(p.name for p in top.body.portList if p.direction.name == direction))

    with elaborated([models], cells, defines) as tops:
        pins = {top.name: _Pins(named(top, "In"), named(top, "Out")) for top in tops}
    if missing := [cell for cell in cells if cell not in pins]:
        raise CheckError(f"{models.name} has no model of {missing[0]}")
    return pins


def _behaviour(
    cell: str, inputs: tuple[str, ...], walk: list[int], traces: dict[str, str]
) -> TruthGate | FlipFlop:
    words = [word % (1 << len(inputs)) for word in walk]
    seen = {pin: set(zip(words, trace, strict=True)) for pin, trace in traces.items()}
    if all(len(seen[pin]) == 1 << len(inputs) and set(traces[pin]) <= {*"01"} for pin in seen):
        tables = {pin: sum(int(bit) << word for word, bit in seen[pin]) for pin in seen}
        return TruthGate(inputs, tables)
    levels = {pin: [word >> bit & 1 for word in words] for bit, pin in enumerate(inputs)}
    for flop in _flip_flops(inputs, list(traces)):
        states = list(_states(flop, levels))
        if all(
            state is None or value == str(state ^ inverted)
            for pin, inverted in flop.outputs.items()
            for state, value in zip(states, traces[pin], strict=True)
        ):
            return flop
    raise CheckError(f"the model of {cell} is neither a gate nor a plain flip-flop")


def _flip_flops(inputs: tuple[str, ...], outputs: list[str]) -> Iterator[FlipFlop]:
    for clock, data, *reset in permutations(inputs) if len(inputs) in (2, 3) else ():
        for rising, level, value, *inverted in product((0, 1), repeat=3 + len(outputs)):
            polarity = dict(zip(outputs, map(bool, inverted), strict=True))
            yield FlipFlop(
                clock, bool(rising), data, polarity, "".join(reset) or None, level, value
            )


def _states(flop: FlipFlop, levels: dict[str, list[int]]) -> Iterator[int | None]:
    state, clock = None, levels[flop.clock]
    for step, level in enumerate(clock):
        if flop.reset and step and levels[flop.reset][step] == flop.level:
            state = flop.value
        elif step and level == flop.rising != clock[step - 1]:
            state = levels[flop.data][step]
        yield state
