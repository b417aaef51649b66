"""The paper's Figure 1, and the plots of our medians against the published ones."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon

import lsdop
from lsdop.reporting.document.wording import factor
from lsdop.reporting.figures.style import (
    COLORS,
    MARKERS,
    NARROW,
    WIDTH,
    add_legend,
    columns_for,
    drawn,
    panels,
    scale_to,
)
from lsdop.reporting.reading.runs import FRAMEWORKS, OPTIMIZERS
from lsdop.studies.paper.published import FACTOR

_HOLLOW: dict[str, Any] = {"fillstyle": "none", "markeredgewidth": 0.7}


def composition() -> tuple[np.ndarray, list[np.ndarray], np.ndarray, list[np.ndarray]]:
    """An axis, two one-dimensional MPBs along it, their sum (a row per value of the second), their centres.

    A part is the benchmark itself with the other part at its top, less that top.
    """
    shape: dict[str, Any] = {"peaks": [2, 3], "weight": 1, "width": [1, 3], "initial_width": 2}
    problem = lsdop.make_problem(separable=2, frequency=1, seed=2, **shape)  # 3 and 2 peaks, well apart
    problem(np.zeros(2))  # one change on, so that the heights differ
    components = problem.components
    axis = np.linspace(problem.lower[0], problem.upper[0], 201)

    def values(first: np.ndarray, second: np.ndarray) -> np.ndarray:
        points = np.empty((np.broadcast(first, second).size, 2))
        for component, coordinates in zip(components, np.broadcast_arrays(first, second), strict=True):
            points[:, component.variables[0]] = coordinates.ravel()
        return problem.peek(points)

    summits = [component.centers[component.heights.argmax()] for component in components]
    tops = [component.heights.max() for component in components]
    parts = [values(axis, summits[1]) - tops[1], values(summits[0], axis) - tops[0]]
    total = values(*np.meshgrid(axis, axis)).reshape(len(axis), -1)
    return axis, parts, total, [component.centers.ravel() for component in components]


@drawn
def composed_peaks() -> Figure:
    axis, parts, total, summits = composition()
    figure = Figure(figsize=(WIDTH, 2.3), layout="constrained")
    *sides, whole = figure.subplots(1, 3, width_ratios=[1, 1, 1.15])
    for axes, part, centers, letter, name in zip(sides, parts, summits, "ab", ["x₁", "x₂"], strict=True):
        axes.plot(axis, part, color=COLORS[0])
        axes.set(title=f"({letter}) 1-D MPB with {len(centers)} peaks", xlabel=name, ylabel="Value")
    contours = whole.contourf(axis, axis, total, levels=12, cmap="viridis")
    peaks = np.meshgrid(*summits)
    whole.plot(*(side.ravel() for side in peaks), "+", color="black", markersize=5)
    whole.set(title=f"(c) Their sum, with {peaks[0].size} peaks", xlabel="x₁", ylabel="x₂")
    figure.colorbar(contours, ax=whole, label="Value")
    return figure


@drawn
def ratio_strips(cells: pd.DataFrame) -> Figure:
    """A strip per optimizer, a line of dots per framework. Ratios beyond the axis stand at its edge."""
    optimizers = [name for name in OPTIMIZERS if name in set(cells.optimizer)]
    figure = Figure(figsize=(NARROW, 0.55 + 0.42 * len(optimizers)), layout="constrained")
    axes = figure.subplots()
    axes.axvspan(1 / FACTOR, FACTOR, color="#EBEBEB", linewidth=0)
    axes.axvline(1, color="gray", linewidth=0.6)
    least, greatest = 1 / 16, max(16, cells.ratio.max())
    lane = cells.framework.map({name: (index - 1.5) / 6 for index, name in enumerate(FRAMEWORKS)})
    dots = cells.assign(x=cells.ratio.clip(lower=least), y=cells.optimizer.map(optimizers.index) + lane)
    lines = {}
    for index, (framework, label) in enumerate(FRAMEWORKS.items()):
        own = dots[dots.framework == framework]
        lines[label] = axes.plot(own.x, own.y, MARKERS[index], color=COLORS[index], **_HOLLOW)[0]
    for dot in dots[(dots.ratio < least) | dots.misprint].to_dict("records"):
        words = "misprint?" if dot["misprint"] else f"at {factor(dot['ratio'])}"
        axes.annotate(words, (dot["x"], dot["y"]), (4, 0), textcoords="offset points", va="center", size=6.5)
    counts = cells.groupby("optimizer").within.agg(["sum", "size"])
    labels = ["{}\n{} of {}".format(OPTIMIZERS[name], *counts.loc[name]) for name in optimizers]
    axes.set_yticks(range(len(optimizers)), labels)
    scale_to(axes, "x", [least, greatest], ticks=7)
    axes.set(xlim=(least / 1.15, greatest * 1.15), ylim=(len(optimizers) - 0.5, -0.5))
    axes.set_xlabel("Our median error divided by the published one")
    figure.legend(lines.values(), list(lines), loc="outside upper center", ncols=4, handletextpad=0)
    return figure


@drawn
def agreement_scatter(cells: pd.DataFrame) -> Figure:
    optimizers = [name for name in OPTIMIZERS if name in set(cells.optimizer)]
    figure, grid = panels([OPTIMIZERS[name] for name in optimizers], columns_for(len(optimizers)), 2.4)
    values = cells[["median", "published"]].to_numpy()
    limits = np.array([values[values > 0].min() / 4, values.max() * 4])
    lines = {}
    for axes, optimizer in zip(grid, optimizers, strict=True):
        own = cells[cells.optimizer == optimizer]
        _diagonal(axes, limits)
        for index, (framework, label) in enumerate(FRAMEWORKS.items()):
            lines[label] = _points(axes, own[own.framework == framework], index)
        for point in own[own.misprint][["published", "median"]].to_numpy():
            axes.annotate("likely misprint", point, (-5, 3), textcoords="offset points", ha="right")
    add_legend(figure, lines)
    figure.supxlabel("Published median error", fontsize="medium")
    figure.supylabel("Our median error", fontsize="medium")
    return figure


def _diagonal(axes: Axes, limits: np.ndarray) -> None:
    band = np.column_stack([[*limits, *limits[::-1]], [*limits / FACTOR, *limits[::-1] * FACTOR]])
    axes.add_patch(Polygon(band, color="#EBEBEB", linewidth=0))
    axes.plot(limits, limits, color="gray", linewidth=0.6)
    for which in "xy":
        scale_to(axes, which, limits, ticks=4)
    axes.set(xlim=limits, ylim=limits)


def _points(axes: Axes, cells: pd.DataFrame, index: int) -> Line2D:
    low, high = (cells[bound] * cells.published for bound in ("ratio_low", "ratio_high"))
    axes.vlines(cells.published, low, high, color=COLORS[index], linewidth=0.5)
    return axes.plot(cells.published, cells["median"], MARKERS[index], color=COLORS[index], **_HOLLOW)[0]
