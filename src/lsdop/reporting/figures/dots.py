"""Single figures side by side: a line per row of a table, a marker per column."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from lsdop.reporting.figures.style import add_legend, drawn, look, panels, scale_alike


@drawn
def dot_plots(
    tables: Mapping[str, pd.DataFrame], reference: float | None = None, algorithms: Sequence[str] = ()
) -> Figure:
    """A panel for each title. The first table gives the rows and columns; NaN is left out.

    A column's place in `algorithms` gives its look, so that it keeps that look in other figures.
    """
    first = next(iter(tables.values()))
    figure, grid = panels(list(tables), len(tables), 0.4 + 0.15 * len(first))
    places, lines = np.arange(len(first)), dict[str, Line2D]()
    order = list(dict.fromkeys([*algorithms, *first.columns]))
    for axes, table in zip(grid, tables.values(), strict=True):
        for name in first.columns:
            style = look(order.index(name), marked=True)
            style.update(linestyle="", alpha=0.85, markersize=4)
            [lines[name]] = axes.plot(table.reindex_like(first)[name], places, **style)
        if reference is not None:
            axes.axvline(reference, color="0.4", linewidth=0.6, zorder=1)
        axes.set_ylim(len(first) - 0.5, -0.5)
        axes.set_yticks(places, first.index if axes is grid[0] else [""] * len(first))
        axes.grid(axis="y", color="0.9", linewidth=0.5)
    scale_alike(grid, "x", [table.stack().dropna() for table in tables.values()], 7 if len(grid) == 1 else 5)
    add_legend(figure, lines)
    return figure
