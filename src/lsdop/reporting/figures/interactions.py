"""Which variables the decomposition put together, and which ones truly interact."""

import math
from collections.abc import Mapping

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from numpy.typing import NDArray

from lsdop.reporting.figures.style import COLORS, NARROW, WIDTH, drawn, fitting, panels

Groups = list[list[int]]
_MOST_PIXELS = 500
_MOST_POINTS = 125  # along the side of a graph; a phone still shows each
_BLANK = "#F0F0F0"
_PAIRS = {"Interacting": COLORS[0], "Missed": COLORS[4], "False": COLORS[6]}


def interaction_matrix(groups: Groups) -> NDArray[np.bool_]:
    """True where two variables share a group. Past 500 variables, neighbours share a pixel."""
    dimension = sum(map(len, groups))
    size = min(dimension, _MOST_PIXELS)
    matrix = np.zeros((size, size), dtype=bool)
    for group in groups:
        pixels = np.unique(np.array(group, dtype=int) * size // dimension)
        matrix[np.ix_(pixels, pixels)] = True
    return matrix


def _renumbered(groups: Groups) -> Groups:
    """The same groups with adjacent variables, largest first."""
    ends = np.cumsum([0, *sorted(map(len, groups), reverse=True)])
    return [list(range(ends[index], ends[index + 1])) for index in range(len(groups))]


@drawn
def interaction_plots(found: Mapping[str, Groups], width: float | None = None) -> Figure:
    """Two panels per problem: the variables as numbered, and sorted by group."""
    views = {
        title: view
        for problem, groups in found.items()
        for title, view in [(problem, groups), (f"{problem}, sorted", _renumbered(groups))]
    }
    columns = 2 * fitting(2 if len(found) <= 4 else 3, width)
    figure, grid = panels(list(views), columns, (width or WIDTH) / columns + 0.25, width)  # about square
    for axes, groups in zip(grid, views.values(), strict=True):
        last = sum(map(len, groups)) - 1
        matrix = interaction_matrix(groups)
        scale = _MOST_PIXELS // len(matrix)  # PDF viewers blur an image of few pixels
        axes.imshow(
            matrix.repeat(scale, axis=0).repeat(scale, axis=1),
            cmap=ListedColormap([_BLANK, COLORS[0]]),
            vmin=0,
            vmax=1,
            interpolation="none",
            aspect="auto",
            extent=(-0.5, last + 0.5, last + 0.5, -0.5),
        )
        axes.set(xticks=[0, last], yticks=[])
        axes.spines[:].set_visible(False)
    figure.supxlabel("Variable", fontsize="medium")
    return figure


@drawn
def graph_plots(graphs: Mapping[str, tuple[NDArray[np.bool_], NDArray[np.bool_]]]) -> Figure:
    """Two panels per problem: its true graph, and the learned one with its mistakes."""
    titles = [f"{problem}, {kind}" for problem in graphs for kind in ("true", "learned")]
    figure, grid = panels(titles, 2, NARROW / 2 + 0.15, NARROW)
    # Each pair gets its place in `_PAIRS`, counted from 1.
    views = [
        view
        for true, learned in graphs.values()
        for view in (true, np.select([true & learned, true, learned], [1, 2, 3]))
    ]
    colors = ListedColormap([_BLANK, *_PAIRS.values()])
    for axes, view in zip(grid, views, strict=True):
        # A viewer that shrinks the image would drop single pairs, so neighbours share their greatest number.
        starts, last = np.arange(0, len(view), math.ceil(len(view) / _MOST_POINTS)), len(view) - 1
        points = np.maximum.reduceat(np.maximum.reduceat(view, starts, axis=0), starts, axis=1)
        scale = _MOST_PIXELS // len(points)
        image = points.repeat(scale, axis=0).repeat(scale, axis=1)
        extent = (-0.5, last + 0.5, last + 0.5, -0.5)
        axes.imshow(image, cmap=colors, vmin=0, vmax=len(_PAIRS), interpolation="none", extent=extent)
        axes.set(xticks=[0, last], yticks=[])
        axes.spines[:].set_visible(False)
    patches = [Patch(color=color, label=label) for label, color in _PAIRS.items()]
    figure.legend(handles=patches, loc="outside upper center", ncols=len(patches))
    figure.supxlabel("Variable", fontsize="medium")
    return figure
