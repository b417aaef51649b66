"""Many ratios at a glance: a strip of marks for each family of problems."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from lsdop.reporting.figures.style import COLORS, NARROW, add_legend, drawn, wrapped

_LOOKS = [(COLORS[0], "o"), ("0.45", "s"), (COLORS[1], "X"), ("0.7", "^")]
WIDEST = 100  # a greater ratio would squeeze those near 1 together
_TICKS = np.array([1 / WIDEST, 0.03, 0.1, 0.3, 1, 3, 10, 30, WIDEST])


@drawn
def strip_plot(points: pd.DataFrame, kinds: list[str], x_label: str) -> Figure:
    """`points` has the columns strip, ratio and kind. The place in `kinds` gives the look."""
    places, strips = points.strip.factorize()
    figure = Figure(figsize=(NARROW, 0.6 + 0.34 * len(strips)), layout="constrained")
    axes, lines = figure.add_subplot(), {}
    ratios = points.ratio.clip(1 / WIDEST, WIDEST)
    # The golden ratio spreads a strip's marks evenly, and alike in every rendering.
    heights = places + 0.56 * ((0.5 + 0.618 * points.groupby("strip").cumcount()) % 1 - 0.5)
    for kind, (color, marker) in zip(kinds, _LOOKS, strict=True):
        if (own := points.kind == kind).any():
            [lines[kind]] = axes.plot(
                ratios[own], heights[own], marker, color=color, alpha=0.8, markersize=4.5, markeredgewidth=0
            )
    axes.axvline(1, color="0.2", linewidth=0.7, zorder=1)
    # The axis ends at a tick on each side, so that every mark lies between two ticks.
    first, last = max(_TICKS[min(ratios.min(), 0.3) >= _TICKS]), min(_TICKS[max(ratios.max(), 3) <= _TICKS])
    ticks = _TICKS[(first <= _TICKS) & (last >= _TICKS)]
    axes.set(xscale="log", xlim=(first / 1.2, last * 1.2))
    axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set(ylim=(len(strips) - 0.5, -0.5), xlabel=x_label)
    axes.set_yticks(range(len(strips)), [wrapped(strip, 26) for strip in strips])
    axes.set_yticks(np.arange(len(strips) - 1) + 0.5, minor=True)
    axes.tick_params(axis="y", which="both", length=0)
    axes.grid(axis="y", which="minor", color="0.9", linewidth=0.5)
    add_legend(figure, lines)
    return figure
