import numpy as np
import pytest

from diogenes.layout.model import Wire
from diogenes.layout.technology import load_technology, technology_file
from diogenes.timing.extract import wire_parasitics
from diogenes.timing.parasitics import Parasitics


def elmore(wires):
    return wires.along(wires.resistances * wires.below(wires.capacitances))


@pytest.mark.parametrize("seed", range(20))
def test_reducing_a_tree_keeps_its_capacitance_and_every_pins_delay(seed):
    rng, pins, count = np.random.default_rng(seed), 5, 40
    order, parents = [0, *rng.permutation(np.arange(1, count))], np.zeros(count, np.int64)
    for place, node in enumerate(order[1:], 1):
        parents[node] = order[rng.integers(max(place - 3, 0), place)]
    resistances = rng.random(count) * (np.arange(count) > 0)
    whole = Parasitics(np.zeros(count, np.int64), parents, resistances, rng.random(count))

    def way(node):
        return {node, *way(parents[node])} if node else set()

    by_definition = [
        sum(
            c * resistances[list(way(pin) & way(n))].sum() for n, c in enumerate(whole.capacitances)
        )
        for pin in range(pins)
    ]
    small = whole.reduced(pins)
    assert len(small.parents) < 2 * pins
    assert small.capacitances.sum() == pytest.approx(whole.capacitances.sum())
    assert elmore(small)[:pins] == pytest.approx(by_definition)


def test_a_wire_couples_to_its_neighbours_where_they_run_beside_it():
    def wire(y, length, metal=0):
        return Wire(metal, (0, y), (length * 1000, y), 140)

    wires = [wire(0, 100), wire(280, 50), wire(90_000, 100), wire(90_280, 100, metal=1)]
    ohms, femtofarads = wire_parasitics(wires, load_technology(technology_file("sky130")))
    plate, alone, close = 0.114 * 0.14, 0.059, 0.103
    assert ohms[0] == pytest.approx(0.125 * 100 / 0.14)
    assert femtofarads[:3] == pytest.approx(
        [
            100 * plate + 150 * alone + 50 * close,
            50 * (plate + alone + close),
            100 * (plate + 2 * alone),
        ]
    )
