"""The critical-difference diagram of Demšar (JMLR 7, 2006)."""

import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from lsdop.reporting.figures.style import COLORS, WIDTH, drawn, wrapped
from lsdop.reporting.statistics.ranks import Ranking

_BAR_STEP = 0.09  # the vertical axis runs down, in inches


@drawn
def critical_difference_diagram(ranking: Ranking, width: float | None = None) -> Figure:
    width = width or WIDTH
    count, cliques = len(ranking.mean_ranks), ranking.cliques()
    labels = {
        wrapped(f"{name} ({rank:.2f})", int(4 * width)): rank for name, rank in ranking.mean_ranks.items()
    }
    step = 0.07 + 0.13 * max(label.count("\n") + 1 for label in labels)
    top = 0.15 + _BAR_STEP * len(cliques) + step / 2
    depth = top + step * math.ceil(count / 2)
    figure = Figure(figsize=(width, depth + 0.75))
    axes = figure.add_axes((0.28, 0, 0.44, depth / (depth + 0.75)), xlim=(1, count), ylim=(depth, 0))
    _rank_axis(axes, ranking, width)
    for index, (label, rank) in enumerate(labels.items()):
        left = index < count / 2
        y = top + step * (index if left else count - 1 - index)
        edge = 1 - 0.04 * (count - 1) if left else count + 0.04 * (count - 1)
        axes.plot([rank, rank, edge], [0, y, y], color="black", linewidth=0.6, clip_on=False)
        gap, side = (-3, "right") if left else (3, "left")
        axes.annotate(
            label,
            (edge, y),
            (gap, 0),
            textcoords="offset points",
            ha=side,
            va="center",
            annotation_clip=False,
        )
    for level, clique in enumerate(cliques):
        axes.plot(clique, [0.12 + _BAR_STEP * level] * 2, color=COLORS[0], linewidth=3, clip_on=False)
    return figure


def _rank_axis(axes: Axes, ranking: Ranking, width: float) -> None:
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set_visible(True)
    axes.set_yticks([])
    axes.xaxis.tick_top()
    axes.xaxis.set_major_locator(MaxNLocator(int(1.7 * width), integer=True))
    end = min(1 + ranking.critical_difference, len(ranking.mean_ranks))
    axes.plot([1, end], [-0.36, -0.36], color="black", marker="|", clip_on=False)
    overlong = "" if ranking.can_separate else ", longer than the axis"
    words = f"Critical difference {ranking.critical_difference:.2f}{overlong}"
    axes.text(1, -0.46, wrapped(words, int(11 * width)))
