"""The yield figures that `fabric.json` stores."""

from dataclasses import asdict
from typing import Any

from diogenes.yields.model import YieldModel
from diogenes.yields.rivals import LINE, DieFigures, Shape, outcomes


def yield_figures(model: YieldModel, spares: int, grid: Shape | None) -> dict[str, Any]:
    rivals = outcomes(model, spares, grid)
    line = _stored(rivals.pop(LINE))
    return {
        "value": line.pop("yield"),
        **line,
        "escapes": _rounded(model.escapes(spares)),
        **{name: _stored(outcome) for name, outcome in rivals.items()},
        "grid": grid,
        "without_spares": round(model.good_fraction(0), 6),
        "model": asdict(model),
        "curve": model.curve(spares),
    }


def _stored(outcome: DieFigures) -> dict[str, float]:
    return {
        "yield": round(outcome.good_fraction, 6),
        "area_mm2": _rounded(outcome.area),
        "good_dies_per_cm2": _rounded(outcome.good_dies_per_cm2),
    }


def _rounded(figure: float) -> float:
    return float(f"{figure:.6g}")
