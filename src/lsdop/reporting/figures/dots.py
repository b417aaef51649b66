"""Single figures side by side: a line per row of a table, a marker per column."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from lsdop.reporting.figures.style import NARROW, add_legend, drawn, look, panels, scale_alike


@drawn
def dot_plots(
    tables: Mapping[str, pd.DataFrame],
    reference: float | None = None,
    algorithms: Sequence[str] = (),
    *,
    staggered: bool = False,
    linear: bool = False,
    narrow: bool = False,
) -> Figure:
    """A panel for each title. The first table gives the rows and columns; NaN is left out.

    A column's place in `algorithms` gives its look, so that it keeps that look in other figures.
    If `staggered`, each column has its own height within a row, so that equal values hide no marker.
    A single panel is always `narrow`, so that a phone shows it whole.
    """
    first = next(iter(tables.values()))
    count = len(first.columns)
    row_height = max(0.2, 0.06 * count + 0.04) if staggered else 0.15
    width = NARROW if narrow or len(tables) == 1 else None
    figure, grid = panels(list(tables), len(tables), 0.4 + row_height * len(first), width)
    offsets = staggered * 0.7 * (np.arange(count) - (count - 1) / 2) / count
    places, lines = np.arange(len(first)), dict[str, Line2D]()
    order = list(dict.fromkeys([*algorithms, *first.columns]))
    for axes, table in zip(grid, tables.values(), strict=True):
        for name, offset in zip(first.columns, offsets, strict=True):
            style = look(order.index(name), marked=True)
            style.update(linestyle="", alpha=0.85, markersize=4)
            [lines[name]] = axes.plot(table.reindex_like(first)[name], places + offset, **style)
        if reference is not None:
            axes.axvline(reference, color="0.4", linewidth=0.6, zorder=1)
        axes.set_ylim(len(first) - 0.5, -0.5)
        axes.set_yticks(places, first.index if axes is grid[0] else [""] * len(first))
        if staggered:  # lines between the rows
            axes.set_yticks(places[1:] - 0.5, minor=True)
            axes.tick_params(axis="y", which="both", length=0)
        axes.grid(axis="y", which="minor" if staggered else "major", color="0.9", linewidth=0.5)
    values = [table.stack().dropna() for table in tables.values()]
    scale_alike(grid, "x", values, 7 if len(grid) == 1 else 4 if narrow else 5, linear)
    add_legend(figure, lines)
    return figure
