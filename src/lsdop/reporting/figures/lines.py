"""Errors along an axis: a panel per problem, a line per algorithm."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, MaxNLocator

from lsdop.reporting.figures.style import (
    WIDTH,
    add_legend,
    columns_for,
    drawn,
    fitting,
    look,
    panels,
    scale_alike,
    wrapped,
)
from lsdop.reporting.reading.labels import natural
from lsdop.reporting.statistics.series import thinned

Curves = Mapping[str, Mapping[str, "pd.Series[float]"]]
_MOST_POINTS = 2000


@drawn
def curve_plots(
    curves: Curves,
    algorithms: list[str],
    x_label: str,
    y_label: str,
    linear: bool = False,
    width: float | None = None,
    steps: bool = False,
) -> Figure:
    """`curves` by problem and algorithm. The place in `algorithms` gives the look."""
    detailed = max(len(curve) for row in curves.values() for curve in row.values()) > 300
    figure, grid = _grid(list(curves), x_label, y_label, width, stacked=detailed and len(curves) <= 4)
    lines, is_narrow = {}, figure.get_figwidth() / grid[0].get_gridspec().ncols < 2  # type: ignore[union-attr]
    for axes, row in zip(grid, curves.values(), strict=True):
        for name, curve in row.items():
            shown = thinned(curve, _MOST_POINTS)
            style = look(algorithms.index(name), marked=len(curve) <= 10)
            style["drawstyle"] = "steps-post" if steps else "default"
            (lines[name],) = axes.plot(shown.index, shown.to_numpy(), linewidth=0.8, **style)
        bins = 3 if is_narrow else 6
        axes.xaxis.set_major_locator(MaxNLocator(bins, steps=[1, 2, 5], integer=True, min_n_ticks=1))
        axes.xaxis.set_major_formatter(EngFormatter(sep=""))
    scale_alike(grid, "y", [pd.concat(row.values()) for row in curves.values()], 6, linear)
    add_legend(figure, {name: lines[name] for name in algorithms if name in lines})
    return figure


@drawn
def sweep_plots(
    tables: Mapping[str, pd.DataFrame],
    key: str,
    measure: str,
    linear: bool = False,
    width: float | None = None,
    average: str = "median",
    looks: Mapping[str, int] | None = None,
) -> Figure:
    """A panel for each table, which has the columns line, value (as text), low, `average` and high.

    `looks` gives each line's place among the report's algorithms.
    """
    figure, grid = _grid(list(tables), key, measure, width)
    names, lines = list(pd.concat(tables.values()).line.unique()), {}
    for axes, panel in zip(grid, tables.values(), strict=True):
        places = _place_values(axes, list(panel.value.unique()))
        for name, line in panel.assign(x=panel.value.map(places)).sort_values("x").groupby("line"):
            style = look(looks[str(name)] if looks else names.index(name), marked=True)
            (lines[name],) = axes.plot(line.x, line[average], **style)
            axes.fill_between(line.x, line.low, line.high, color=style["color"], alpha=0.15, linewidth=0)
    numbers = [pd.to_numeric(panel.value, errors="coerce") for panel in tables.values()]
    if all(np.isfinite(own).all() for own in numbers):
        scale_alike(grid, "x", numbers, linear=min(own.min() for own in numbers) <= 0)
    for axes, panel, own in zip(grid, tables.values(), numbers, strict=True):
        if np.isfinite(own).all() and panel.value.nunique() <= 4:
            axes.set_xticks(own.unique(), panel.value[~own.duplicated()])
    scale_alike(grid, "y", [panel[["low", "high"]] for panel in tables.values()], 6, linear)
    add_legend(figure, {name: lines[name] for name in names})
    return figure


def _grid(
    titles: list[str], x_label: str, y_label: str, width: float | None, stacked: bool = False
) -> tuple[Figure, list[Axes]]:
    columns = 1 if stacked else min(columns_for(len(titles)), fitting(5 if len(titles) > 12 else 3, width))
    per_page = round(columns * WIDTH / (width or WIDTH))
    height = {0: 2.2, 1: 2.2, 2: 2.1 if columns > 1 else 1.6, 3: 1.7}.get(per_page, 1.3)
    figure, grid = panels(titles, columns, height, width or (WIDTH if stacked else None))
    figure.supxlabel(x_label, fontsize="medium")
    figure.supylabel(y_label, fontsize="medium")
    return figure, grid


def _place_values(axes: Axes, values: list[str]) -> dict[str, float]:
    """Numbers go to scale; anything else, such as ranges, is spaced evenly."""
    numbers = pd.to_numeric(pd.Series(values), errors="coerce").to_numpy(dtype=float)
    if np.isfinite(numbers).all():
        return dict(zip(values, numbers, strict=True))
    ordered = sorted(values, key=natural)
    labels = [wrapped(value, 12) for value in ordered]
    axes.set_xticks(range(len(ordered)), labels, rotation=0 if len(ordered) <= 4 else 60)
    return {value: place for place, value in enumerate(ordered)}
