"""Areas of logic, in the placement sites that sky130's smallest cells take."""

from collections.abc import Iterable

GATE_AREAS = {
    "zero": 0,
    "one": 0,
    "buf": 3,
    "not": 3,
    "and2": 5,
    "or2": 5,
    "mux2": 9,
    "nand2": 3,
    "nand3": 4,
    "nand4": 5,
    "nor2": 3,
    "xor2": 7,
    "xnor2": 7,
    "aoi21": 4,
    "oai21": 4,
    "aoi22": 6,
    "latch": 12,
    "flop": 16,
    "dff": 20,
}


def area_of(kinds: Iterable[str]) -> int:
    return sum(GATE_AREAS[kind] for kind in kinds)
