"""The comparison of the line with its rivals, in words, for the summary and the datasheet."""

from collections.abc import Mapping

from diogenes.yields.model import YieldModel
from diogenes.yields.rivals import LINE, PLAIN, SPARE_COLUMN, DieFigures

TITLES = {LINE: "this line", PLAIN: "the plain array", SPARE_COLUMN: "a spare column"}
HEADINGS = ("", "good dies per cm2", "yield", "die, mm2")


def comparison_rows(outcomes: Mapping[str, DieFigures]) -> list[tuple[str, str, str, str]]:
    return [
        (TITLES[name], _figure(o.good_dies_per_cm2), f"{o.good_fraction:.2%}", _figure(o.area))
        for name, o in outcomes.items()
    ]


def verdict(outcomes: Mapping[str, DieFigures]) -> str:
    """Who wins, said plainly."""
    dies = {name: outcome.good_dies_per_cm2 for name, outcome in outcomes.items()}
    if dies[PLAIN] >= dies[LINE]:
        return (
            "The plain array wins: the PEs alone, wired directly, give "
            f"{_times(dies, PLAIN, LINE)} the good dies per area of this line."
        )
    said = f"This line gives {_times(dies, LINE, PLAIN)} the good dies per area of the plain array."
    if dies.get(SPARE_COLUMN, 0) > dies[LINE]:
        said += f" A spare column is better still: {_times(dies, SPARE_COLUMN, LINE)} this line."
    return said


def conditions(model: YieldModel, spares: int) -> str:
    said = f"At {model.defect_density:g} defects per cm2, with PEs of {model.pe_area:.3g} mm2."
    if model.coverage < 1:
        said += (
            f" The self-test finds {model.coverage:.1%} of faulty PEs, so "
            f"{model.escapes(spares) * 1e6:,.0f} per million passing dies are bad; "
            "they do not count as good."
        )
    return said


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"


def _times(dies: Mapping[str, float], better: str, worse: str) -> str:
    return f"{dies[better] / dies[worse]:,.2f} times" if dies[worse] else "many times"
