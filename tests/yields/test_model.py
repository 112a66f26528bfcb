from dataclasses import replace

import numpy as np
import pytest

from diogenes.common.errors import UnmetError
from diogenes.yields.model import YieldModel

MODEL = YieldModel(16, pe_area=4, switch_area=0.1, shared_area=1, defect_density=3, clustering=2)


def thrown_defects(model, spares, dies=200_000):
    """The share of good dies when defects are drawn at random."""
    rng, sites = np.random.default_rng(1), model.processors + spares
    density = rng.gamma(model.clustering, model.defect_density / 100 / model.clustering, dies)
    broken = (rng.poisson(density[:, None] * model.pe_area, (dies, sites)) > 0).sum(axis=1)
    fatal = rng.poisson(density * (sites * model.switch_area + model.shared_area))
    return np.mean((broken <= spares) & (fatal == 0))


@pytest.mark.parametrize("clustering", [0.2, 2, 500])
@pytest.mark.parametrize("spares", [1, 5])
def test_the_formula_agrees_with_monte_carlo(clustering, spares):
    model = replace(MODEL, clustering=clustering)
    assert model.good_fraction(spares) == pytest.approx(thrown_defects(model, spares), abs=0.004)


def test_without_spares_it_is_the_negative_binomial():
    assert MODEL.good_fraction(0) == pytest.approx(
        (1 + 0.03 * MODEL.die_area(0) / 2) ** -2, rel=1e-8
    )
    assert replace(MODEL, defect_density=0).good_fraction(3) == pytest.approx(1)


def test_the_chosen_counts_are_the_best_of_all():
    assert MODEL.best_spares() == max(range(200), key=MODEL.good_dies_per_cm2) > 0
    assert MODEL.least_spares(0.8) == min(s for s in range(200) if MODEL.good_fraction(s) >= 0.8)


def test_unprotected_area_caps_the_yield():
    assert MODEL.good_fraction(60) < MODEL.good_fraction(15)
    with pytest.raises(UnmetError, match="proved impossible"):
        MODEL.least_spares(0.95)
