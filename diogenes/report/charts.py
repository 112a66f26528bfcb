"""Plots, as SVG text: yield, the Pareto front and a sweep."""

import io
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from diogenes.book.embedding import Embedding
from diogenes.report.style import label, page_colour
from diogenes.report.yields import TITLES
from diogenes.yields.model import YieldModel
from diogenes.yields.rivals import LINE, PLAIN, SPARE_COLUMN, DieFigures, WinnerMap

_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "diogenes",  # otherwise the ids are random
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e8e8e8",
    "font.size": 9,
}
_MOST_IN_LEGEND = 16
_RIVAL_COLOURS = {LINE: page_colour(0), PLAIN: "#6e7781", SPARE_COLUMN: page_colour(2)}


@contextmanager
def _figure(width: float, height: float, svg: io.StringIO) -> Iterator[Figure]:
    """A figure that ignores the user's matplotlib settings, saved into `svg` at the end."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # a glyph that only the viewer's fonts have
        figure = Figure((width, height), layout="constrained")
        yield figure
        figure.savefig(
            svg, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )


def _from_root(svg: io.StringIO) -> str:
    text = svg.getvalue()
    return text[text.index("<svg") :]


def yield_chart(
    curve: Sequence[Mapping[str, float]], chosen: int, outcomes: Mapping[str, DieFigures]
) -> str:
    spares = [point["spares"] for point in curve]
    with _figure(9, 2.8, svg := io.StringIO()) as figure:
        for axes, key, scale, title in zip(
            figure.subplots(1, 2),
            ("yield", "good_dies_per_cm2"),
            (100, 1),
            ("yield, %", "good dies per cm²"),
            strict=True,
        ):
            values = [point[key] * scale for point in curve]
            axes.plot(spares, values, color=page_colour(0), marker="." if len(curve) < 50 else "")
            at = spares.index(chosen)
            axes.plot(chosen, values[at], "o", color=page_colour(1), label="this design")
            for name, rival in outcomes.items():
                level = rival.good_fraction if key == "yield" else rival.good_dies_per_cm2
                if name != LINE:
                    colour = _RIVAL_COLOURS[name]
                    axes.axhline(level * scale, color=colour, linestyle="--", label=TITLES[name])
            axes.set(xlabel="spares", ylabel=title)
            axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.legend()
    return _from_root(svg)


def winner_chart(winners: WinnerMap, model: YieldModel) -> str:
    """Each design is shaded where it has more good dies per area than all the others."""
    from scipy.ndimage import zoom

    def finer(values: NDArray[np.float64]) -> NDArray[np.float64]:
        """In logarithms. On the coarse grid, a gap would open where three regions meet."""
        return zoom(np.log(np.maximum(values, 1e-300)), 6, order=1, mode="nearest")

    logs = {name: finer(dies) for name, dies in winners.good_dies.items()}
    places = np.exp(finer(winners.pe_areas)), np.exp(finer(winners.densities))
    with _figure(6.5, 3.6, svg := io.StringIO()) as figure:
        axes = figure.subplots()
        axes.set(xscale="log", yscale="log", xlabel="PE area, mm²", ylabel="defects per cm²")
        axes.minorticks_off()
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter("{x:g}")
        legend: list[Any] = []
        for name, own in logs.items():
            lead = own - np.max([other for key, other in logs.items() if key != name], axis=0)
            colour = to_rgba(_RIVAL_COLOURS[name], 0.35)
            axes.contourf(*places, lead, [0, np.inf], colors=[colour])
            title = "the line, with its best spares" if name == LINE else TITLES[name]
            legend.append(Patch(color=colour, label=title))
        if model.defect_density:
            here = model.pe_area, model.defect_density
            legend += axes.plot(*here, "o", color=page_colour(1), label="this design")
        figure.legend(handles=legend, loc="outside right upper", title="most good dies per area")
    return _from_root(svg)


def front_chart(front: Sequence[Embedding]) -> str:
    """Types against width, with a line for each number of pages; for `auto`, area against span."""
    is_auto = front[0].details.get("bundles") == "auto"
    lines: dict[str, list[tuple[int, ...]]] = defaultdict(list)
    for row, costs in enumerate(embedding.costs for embedding in front):
        name = "" if is_auto else f"pages: {costs.pages}"
        lines[name].append((*costs.key(("span", "area") if is_auto else ("width", "types")), row))
    across, up = ("span", "multiplexers") if is_auto else ("width", "types")
    with _figure(6, 4, svg := io.StringIO()) as figure:
        axes = figure.subplots()
        for series, (name, points) in enumerate(lines.items()):
            xs, ys, _ = zip(*sorted(points), strict=True)
            axes.plot(xs, ys, "o" if is_auto else "o-", color=page_colour(series), label=name)
            for x, y, row in points:
                axes.annotate(f"row {row}", (x, y), (5, 5), textcoords="offset points")
        axes.set(xlabel=across, ylabel=up, title="Pareto front")
        axes.margins(0.12)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        if not is_auto:
            axes.legend()
    return _from_root(svg)


def sweep_chart(rows: Sequence[Mapping[str, Any]], keys: Sequence[str]) -> str:
    """Each cost against the key with the most values; the other keys choose the line."""
    across = max(keys, key=lambda key: len({row[key] for row in rows}))
    ticks = list(dict.fromkeys(row[across] for row in rows))
    lines: dict[str, list[Mapping[str, Any]]] = defaultdict(list)
    for row in rows:
        if row["status"] == "ok":
            name = ", ".join(f"{key} {label(row[key], 24)}" for key in keys if key != across)
            lines[name].append(row)
    costs = ("pages", "width", "roles", "multiplexers", "yield", "good_dies_per_cm2")
    with _figure(10, 6.5, svg := io.StringIO()) as figure:
        for axes, cost in zip(figure.subplots(2, 3).flat, costs, strict=True):
            for series, (name, line) in enumerate(lines.items()):
                places = [ticks.index(row[across]) for row in line]
                values = [row[cost] for row in line]
                axes.plot(places, values, "o-", color=page_colour(series), label=name, alpha=0.8)
            names = [label(tick, 24) for tick in ticks]
            slant = {"rotation": 35, "ha": "right"} if len("".join(names)) > 24 else {}
            axes.set_xticks(range(len(ticks)), names, **slant)
            axes.set(xlabel=across, ylabel=cost.replace("_", " "))
            if cost in costs[:4]:
                axes.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        if len(keys) > 1 and 0 < len(lines) <= _MOST_IN_LEGEND:
            figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return _from_root(svg)
