"""The plots of the supplement's experiments."""

import math

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, NullLocator

from lsdop.reporting.figures.style import COLORS, MARKERS, NARROW, add_legend, drawn, look, scale_alike
from lsdop.reporting.reading.runs import FRAMEWORKS, OPTIMIZERS

_RATIO = "Median error divided by that with Table III's value"


@drawn
def overview(values: pd.DataFrame) -> Figure:
    """A line per choice, on which each other value stands at its ratio."""
    choices = values[["choice", "chosen"]].drop_duplicates()
    figure = Figure(figsize=(NARROW, 0.5 + 0.29 * len(choices)), layout="constrained")
    axes = figure.subplots()
    axes.axvline(1, color="gray", linewidth=0.6)
    for row, (_, own) in enumerate(values.groupby("choice", sort=False)):
        axes.axhline(row, color="#EBEBEB", linewidth=0.6, zorder=0)
        for betters, color, fill in [(False, COLORS[0], "none"), (True, COLORS[1], "full")]:
            ratios = own.ratio[own.betters == betters]
            axes.plot(ratios, [row] * len(ratios), "o", color=color, fillstyle=fill, markeredgewidth=0.7)
        best = own.iloc[own.ratio.argmin()]
        axes.annotate(f"{best.value:g}", (best.ratio, row), (0, 3.5), textcoords="offset points", ha="center")
    axes.set_yticks(range(len(choices)), choices.choice + "\nTable III: " + choices.chosen, size=6.5)
    axes.set_ylim(len(choices) - 0.5, -0.8)
    _ratio_axis(axes, "x", values.ratio)
    figure.supxlabel(_RATIO, fontsize="medium")
    return figure


@drawn
def sensitivity(trials: pd.DataFrame, label: str) -> Figure:
    """A panel per algorithm and a line per function. Table III's value is on it, if that is one number."""
    figure, grid = _panels(list(trials.algorithm.unique()), label, _RATIO)
    lines = {}
    for axes, (_, panel) in zip(grid, trials.groupby("algorithm", sort=False), strict=True):
        chosen = panel.chosen.iloc[0]
        own = {} if "," in chosen else {float(chosen): 1.0}
        ticks = sorted({*panel.value, *own})
        axes.axhline(1, color="gray", linewidth=0.6)
        for index, (problem, line) in enumerate(panel.groupby("problem", sort=False)):
            ratios = pd.Series(dict(zip(line.value, line.ratio, strict=True)) | own).reindex(ticks)
            (lines[str(problem)],) = axes.plot(ratios.to_numpy(), **look(index, marked=True))
        axes.set_xticks(range(len(ticks)), [f"{tick:g}" for tick in ticks])
        axes.set_title(f"{axes.get_title()} (Table III: {chosen})")
        _ratio_axis(axes, "y", panel.ratio)
    add_legend(figure, lines)
    return figure


@drawn
def frameworks(cells: pd.DataFrame) -> Figure:
    """A panel per function, with each optimizer's median under each framework."""
    figure, grid = _panels(list(cells.problem.unique()), "Optimizer", "Median error")
    optimizers, lines = [name for name in OPTIMIZERS if name in set(cells.optimizer)], {}
    for axes, (_, panel) in zip(grid, cells.groupby("problem", sort=False), strict=True):
        for index, (framework, label) in enumerate(FRAMEWORKS.items()):
            own = panel[panel.framework == framework]
            places = [optimizers.index(name) + (index - 1.5) / 10 for name in own.optimizer]
            (lines[label],) = axes.plot(places, own["median"], MARKERS[index], color=COLORS[index])
        axes.set_xticks(range(len(optimizers)), [OPTIMIZERS[name] for name in optimizers], size=6.5)
    scale_alike(grid, "y", [panel for _, panel in cells.groupby("problem", sort=False)["median"]])
    add_legend(figure, lines)
    return figure


def _panels(titles: list[str], x_label: str, y_label: str) -> tuple[Figure, list[Axes]]:
    rows, columns = math.ceil(len(titles) / 2), min(len(titles), 2)
    figure = Figure(figsize=(NARROW, 1.3 * rows + 1.1), layout="constrained")
    figure.supxlabel(x_label, fontsize="medium")
    figure.supylabel(y_label.replace(" by ", " by\n") if rows == 1 else y_label, fontsize="medium")
    return figure, [figure.add_subplot(rows, columns, i, title=text) for i, text in enumerate(titles, 1)]


def _ratio_axis(axes: Axes, which: str, ratios: "pd.Series[float]") -> None:
    """Logarithmic, in powers of two round 1."""
    least, greatest = min(ratios.min(), 0.5), max(ratios.max(), 2)
    axes.set(**{f"{which}scale": "log", f"{which}lim": (least / 1.2, greatest * 1.2)})
    step = math.ceil(math.log2(greatest / least) / 6)
    axis = getattr(axes, f"{which}axis")
    axis.set_major_locator(FixedLocator([2.0 ** (step * power) for power in range(-7, 8)]))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(
        FuncFormatter(lambda value, _: f"{value:g}" if value >= 1 else f"1/{1 / value:g}")
    )
