"""The spread of the runs: a panel per problem, a box per algorithm."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lsdop.reporting.figures.style import (
    NARROW,
    WIDTH,
    columns_for,
    drawn,
    fitting,
    look,
    panels,
    scale_alike,
    wrapped,
)
from lsdop.reporting.statistics.pairwise import Floats

_LEAST_FOR_A_BOX = 5  # fewer runs are drawn as points


@drawn
def box_plots(
    errors: Mapping[str, Mapping[str, Floats]],
    algorithms: list[str],
    measure: str,
    linear: bool = False,
    width: float | None = None,
) -> Figure:
    """`errors` by problem and algorithm. The place in `algorithms` gives the colour."""
    shown = [name for name in algorithms if any(name in row for row in errors.values())]
    labels = [wrapped(name, 30 if (width or WIDTH) > NARROW else 18) for name in shown]
    columns = min(columns_for(len(errors)), fitting(5 if max(map(len, shown)) <= 16 else 3, width))
    lines = max(label.count("\n") + 1 for label in labels)
    figure, grid = panels(list(errors), columns, 0.55 + len(shown) * (0.08 + 0.12 * lines), width)
    for index, (axes, row) in enumerate(zip(grid, errors.values(), strict=True)):
        for name, values in row.items():
            _box(axes, shown.index(name), values, look(algorithms.index(name), marked=True))
        axes.set_ylim(len(shown) - 0.5, -0.5)
        axes.set_yticks(*((range(len(shown)), labels) if index % columns == 0 else ([], [])))
    samples = [np.concatenate(list(row.values())) for row in errors.values()]
    scale_alike(grid, "x", samples, 3 if figure.get_figwidth() / columns < 2 else 5, linear)
    figure.supxlabel(measure, fontsize="medium")
    return figure


def _box(axes: Axes, place: int, values: Floats, style: dict[str, Any]) -> None:
    color = style["color"]
    if len(values) < _LEAST_FOR_A_BOX:
        axes.plot(values, np.full(len(values), place), style["marker"], color=color, alpha=0.7)
        return
    axes.boxplot(
        values,
        positions=[place],
        orientation="horizontal",
        widths=0.6,
        manage_ticks=False,
        showcaps=False,
        patch_artist=True,
        boxprops={"facecolor": color + "66", "edgecolor": color, "linewidth": 0.7},
        medianprops={"color": "black"},
        whiskerprops={"color": color, "linewidth": 0.7},
        flierprops={
            "marker": style["marker"],
            "markersize": 2,
            "markeredgecolor": color,
            "markeredgewidth": 0.5,
        },
    )
