from dataclasses import replace

import numpy as np
import pytest

import diogenes
from diogenes.report.yields import verdict
from diogenes.yields.model import YieldModel
from diogenes.yields.rivals import outcomes, winner_map
from tests.command import diogenes as command

MODEL = YieldModel(12, pe_area=2, switch_area=0.1, shared_area=1, defect_density=3, clustering=2)


def test_the_rivals_agree_with_monte_carlo():
    rng = np.random.default_rng(2)
    density = rng.gamma(2, 0.03 / 2, 200_000)
    clean = rng.poisson(density) == 0
    hit_columns = (rng.poisson(density[:, None, None] * 2, (len(density), 3, 5)) > 0).any(axis=1)
    found = outcomes(MODEL, 2, (4, 3))
    assert (found["plain"].area, found["spare_column"].area) == (25, 31)
    for name, good in (
        ("plain", ~hit_columns[:, :4].any(axis=1)),
        ("spare_column", hit_columns.sum(axis=1) <= 1),
    ):
        assert found[name].good_fraction == pytest.approx(np.mean(good & clean), abs=0.004)


def test_escapes_agree_with_monte_carlo():
    model, rng = (
        replace(MODEL, coverage=0.7, switch_area=0, shared_area=0),
        np.random.default_rng(3),
    )
    faulty = rng.poisson(rng.gamma(2, 0.03 / 2, (200_000, 1)) * 2, (200_000, 14)) > 0
    found = faulty & (rng.random(faulty.shape) < 0.7)
    passing, used = found.sum(axis=1) <= 2, ~found & (np.cumsum(~found, axis=1) <= 12)
    good = passing & ~(faulty & used).any(axis=1)
    assert model.good_fraction(2) == pytest.approx(good.mean(), abs=0.004)
    assert model.escapes(2) == pytest.approx(1 - good.sum() / passing.sum(), abs=0.004)


def test_the_plain_array_wins_with_few_defects_and_the_line_with_many():
    assert "The plain array wins" in verdict(outcomes(replace(MODEL, defect_density=0.1), 2, None))
    assert "This line gives 1." in verdict(outcomes(MODEL, 2, None))
    middle = replace(MODEL, pe_area=1, switch_area=0.02)
    dies = winner_map(middle, None).good_dies
    assert dies["plain"][0, 0] > dies["line"][0, 0]
    best = middle.good_dies_per_cm2(middle.best_spares())
    assert dies["plain"][8, 8] < dies["line"][8, 8] == pytest.approx(best, rel=0.02)


def test_the_summary_and_the_datasheet_say_who_wins(tmp_path):
    (tmp_path / "c.yaml").write_text("graph: mesh:2x3\nembedding: {effort: 0}")
    printed = command("run", "c.yaml", cwd=tmp_path).stdout
    top = (tmp_path / "build/c/report.html").read_text().partition("<h2")[0]
    for said in ("The plain array wins", "a spare column", "good dies per cm"):
        assert said in printed
        assert said in top
    assert diogenes.run({"graph": "ring:5"}, tmp_path / "ring").grid is None
