"""Yield under clustered defects, and the number of spares that pays best.

Defects fall at random at a density that varies from die to die as a gamma distribution (the
negative binomial model). A die is good if no defect hits an unprotected area, at most `spares`
PEs are found faulty, and the test missed none of those in use. Areas are in mm², and densities
per cm².
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from diogenes.common.errors import UnmetError

MM2_PER_CM2 = 100
_CURVE_POINTS = 40
_FINE, _COARSE = 1001, 101  # points of the integral
_Floats = NDArray[np.float64]


class _Fractions(NamedTuple):
    passing: float
    good: float


@dataclass(frozen=True)
class YieldModel:
    """`switch_area` is what one site cannot repair: its switch, wires and scan chain.

    `shared_area` and `overhead_area` are unprotected too, and do not grow with the line: the first
    is in any array (host, glue, pads), and the second only in this one (controller, turns).
    `empty_area` is paid for, but holds nothing that a defect could harm. The reverse is true of
    `crossing_area`, the part of `switch_area` that lies over the PE.
    `test_area` is logic at each site whose defects cost only that site. The test finds a share
    `coverage` of the faulty PEs. A smaller `clustering` means more clustered defects.
    """

    processors: int
    pe_area: float
    switch_area: float
    shared_area: float
    defect_density: float
    clustering: float
    overhead_area: float = 0
    empty_area: float = 0
    test_area: float = 0
    coverage: float = 1
    crossing_area: float = 0

    def die_area(self, spares: int) -> float:
        rest = (self.processors + spares) * (self.pe_area + self.test_area - self.crossing_area)
        return rest + self._unprotected_area(spares) + self.empty_area

    def clean_fraction(self, area: float) -> float:
        """The chance that no defect hits this area."""
        return math.exp(-self.clustering * math.log1p(self._scale * area))

    def good_fraction(self, spares: int) -> float:
        """The yield."""
        return self._fractions(spares, _FINE).good

    def escapes(self, spares: int) -> float:
        """The share of the dies that pass their test and yet use a faulty PE."""
        passing, good = self._fractions(spares, _FINE)
        return 1 - good / passing if passing else 0

    def roughly_most_good_dies(self) -> float:
        """Good dies per cm² with about the best number of spares, but at least one; for plots."""
        most, spares = 0.0, 1
        while spares <= self._most_spares and self._ceiling(spares) > most:
            good = self._fractions(spares, _COARSE).good
            most = max(most, good * MM2_PER_CM2 / self.die_area(spares))
            spares += 1 + spares // 2
        return most

    def good_dies_per_cm2(self, spares: int) -> float:
        return self.good_fraction(spares) * MM2_PER_CM2 / self.die_area(spares)

    def best_spares(self) -> int:
        """The count with the most good dies per area."""
        best, most = 0, self.good_dies_per_cm2(0)
        for spares in range(1, self._most_spares + 1):
            if self._ceiling(spares) <= most:
                break
            if (dies := self.good_dies_per_cm2(spares)) > most:
                best, most = spares, dies
        return best

    def least_spares(self, target: float) -> int:
        """The fewest spares that give this yield."""
        highest, ruled_out = 0.0, False
        for spares in range(self._most_spares + 1):
            if (reached := self.good_fraction(spares)) >= target:
                return spares
            highest = max(highest, reached)
            ruled_out = self._unprotected_yield(spares) < target
            if self._unprotected_yield(spares) <= highest:
                break
        raise UnmetError(
            f"no number of spares gives a yield of {target:.2%}; the switches and wires "
            f"cannot be repaired, and the best is {highest:.2%}",
            proved=ruled_out,
        )

    def curve(self, spares: int) -> list[dict[str, float]]:
        """Yield and good dies per cm² for each number of spares, to well beyond this one."""
        last = max(2 * spares, min(2 * self.best_spares(), spares + _CURVE_POINTS), 8)
        return [
            {
                "spares": count,
                "yield": round(self.good_fraction(count), 6),
                "good_dies_per_cm2": float(f"{self.good_dies_per_cm2(count):.6g}"),
            }
            for count in range(last + 1)
        ]

    @property
    def _scale(self) -> float:
        return self.defect_density / MM2_PER_CM2 / self.clustering

    @property
    def _most_spares(self) -> int:
        return 10 * self.processors + 100

    def _unprotected_area(self, spares: int) -> float:
        fixed = self.shared_area + self.overhead_area
        return (self.processors + spares) * self.switch_area + fixed

    def _unprotected_yield(self, spares: int) -> float:
        return self.clean_fraction(self._unprotected_area(spares))

    def _ceiling(self, spares: int) -> float:
        """No design with this many spares or more has more good dies per cm²."""
        return self._unprotected_yield(spares) * MM2_PER_CM2 / self.die_area(spares)

    def _fractions(self, spares: int, points: int) -> _Fractions:
        """The closed form is an alternating sum that cancels badly, so integrate.

        Given that the unprotected area is clean, the density is again gamma, with a smaller scale.
        """
        from scipy.special import bdtr

        scale = self._scale / (1 + self._scale * self._unprotected_area(spares))
        densities, weights = _gamma_quadrature(self.clustering, points)
        faulty = -np.expm1(-densities * scale * (self.pe_area + self.test_area))
        found = faulty * self.coverage
        passing = weights * bdtr(spares, self.processors + spares, found)
        sound = (1 - (faulty - found) / np.maximum(1 - found, 1e-300)) ** self.processors
        clean = self._unprotected_yield(spares)
        return _Fractions(*(clean * min(float(p.sum()), 1.0) for p in (passing, passing * sound)))


@lru_cache(maxsize=8)
def _gamma_quadrature(shape: float, points: int) -> tuple[_Floats, _Floats]:
    """Points and weights for gamma of scale 1, evenly spaced in log-odds to cover the tails."""
    from scipy.special import expit, gammaincinv

    quantiles = expit(np.linspace(-25, 25, points))
    weights = quantiles * (1 - quantiles)
    return gammaincinv(shape, quantiles), weights / weights.sum()
