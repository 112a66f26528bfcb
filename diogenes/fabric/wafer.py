"""Repairing every die of a wafer."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from diogenes.common.errors import UnmetError
from diogenes.fabric.model import Fabric
from diogenes.fabric.repair import plan_repair


@dataclass(frozen=True)
class Die:
    """`bitstream` is None if the die has more faults than spares."""

    name: str
    faults: tuple[int, ...]
    bitstream: str | None

    def to_json(self) -> dict[str, Any]:
        return {
            "die": self.name,
            "faults": list(self.faults),
            "status": "unrepairable" if self.bitstream is None else "repaired",
            "bitstream": self.bitstream,
        }


@dataclass(frozen=True)
class WaferRepair:
    """The dies, in the order in which they were given."""

    dies: tuple[Die, ...]

    @property
    def repaired(self) -> int:
        return sum(die.bitstream is not None for die in self.dies)

    def to_json(self) -> dict[str, Any]:
        dies = [die.to_json() for die in self.dies]
        return {"dies": dies, "repaired": self.repaired, "total": len(dies)}


def plan_wafer(
    fabric: Fabric, faults: Mapping[str, Iterable[int]], graph: str | None = None
) -> WaferRepair:
    dies = []
    for name, sites in faults.items():
        faulty = tuple(sorted(sites))
        try:
            dies.append(Die(name, faulty, plan_repair(fabric, faulty, graph).bitstream))
        except UnmetError:
            dies.append(Die(name, faulty, None))
    return WaferRepair(tuple(dies))
