"""Draws the pictures of docs/concepts.md. They are sketches, made with a few lines of NumPy each."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

BLUE, ORANGE, GREY = "#0072B2", "#D55E00", "#999999"
LENGTH = 100  # of an environment in the picture of the indicators


def environments() -> Figure:
    """Three cones in one variable. The highest one is another after the second change."""
    x = np.linspace(-50, 50, 1001)
    centres = np.array([[-30, 0, 30], [-25, 5, 27], [-21, 1, 32]])
    heights = np.array([[48, 62, 42], [44, 57, 52], [47, 46, 64]])
    values = (heights[..., None] - 2 * abs(x - centres[..., None])).max(axis=1)
    figure = Figure(figsize=(6, 2.2), layout="constrained")
    for number, axes in enumerate(figure.subplots(1, 3, sharey=True)):
        if number:
            axes.plot(x, values[number - 1], color=GREY, linestyle="dotted")
        axes.plot(x, values[number], color=BLUE)
        axes.plot(x[values[number].argmax()], values[number].max(), "*", color=ORANGE, markersize=13)
        axes.set(title=f"Environment {number}", xlabel="x", ylim=(0, 72), xticks=[], yticks=[])
    figure.axes[0].set_ylabel("f(x)")
    return figure


def structures() -> Figure:
    kinds = {
        "Separable": [[each] for each in range(9)],
        "Three components": [range(4), range(4, 7), range(7, 9)],
        "Overlap": [range(4), range(3, 7), range(6, 9)],
    }
    figure = Figure(figsize=(6, 2.3), layout="constrained")
    for axes, (title, components) in zip(figure.subplots(1, 3), kinds.items(), strict=True):
        shared = np.zeros((9, 9))
        for variables in components:
            shared[np.ix_(variables, variables)] = 1
        axes.pcolormesh(shared, cmap="Blues", vmin=-0.1, vmax=1.3, edgecolor="white")
        axes.set(title=title, xlabel="variable", aspect=1, ylim=(9, 0), xticks=[], yticks=[])
    figure.axes[0].set_ylabel("variable")
    return figure


def context_vector() -> Figure:
    context, group = [3, 7, 1, 4, 9, 2], [2, 3]
    rows = {"Context vector": (0, [1, 4]), "Point 1": (1.5, [0, 6]), "Point 2": (2.5, [5, 5])}
    rows["Point 3"] = (3.5, [2, 8])
    figure = Figure(figsize=(6, 2.5), layout="constrained")
    axes = figure.add_subplot(xlim=(-2.4, 6.1), ylim=(5.2, -0.7))
    axes.set_axis_off()
    for row, (label, (y, own)) in enumerate(rows.items()):
        axes.text(-0.15, y + 0.45, label, ha="right", va="center", size=12)
        for column, number in enumerate([*context[:2], *own, *context[4:]]):
            colour = ORANGE if row and column in group else BLUE
            axes.add_patch(Rectangle((column, y), 0.94, 0.88, color=colour, alpha=0.3, linewidth=0))
            axes.text(column + 0.47, y + 0.47, str(number), ha="center", va="center", size=12)
    for column in range(6):
        axes.text(column + 0.47, -0.2, f"$x_{column}$", ha="center", size=12)
        if column not in group:
            axes.annotate("", (column + 0.47, 1.5), (column + 0.47, 0.9), arrowprops={"arrowstyle": "->"})
    for x, label, colour in [(1, "copied", BLUE), (3, "the group", ORANGE), (5, "copied", BLUE)]:
        axes.text(x - 0.03, 4.9, label, ha="center", color=colour, size=12)
    return figure


def cooperative_run() -> tuple[np.ndarray, np.ndarray]:
    """The errors of each evaluated point and of the deployable solution, a row per environment.

    Two hill climbers take turns, on one variable each. As in CTR, the context vector moves only at a change.
    """
    rng, context = np.random.default_rng(3), np.zeros(2)
    evaluated, deployable = np.zeros((2, 3, LENGTH))
    for environment, optimum in enumerate(np.array([[6.0, -3], [2, 1], [5, 7]])):
        best = context.copy()
        for step in range(LENGTH):
            point, group = context.copy(), step % 2
            point[group] = best[group] + rng.normal(0, 0.45)
            if abs(point - optimum)[group] < abs(best - optimum)[group]:
                best[group] = point[group]
            # The climbers sit on peaks that are 1 lower than the highest.
            errors = 1 + abs(np.array([point, best]) - optimum).sum(axis=1)
            evaluated[environment, step], deployable[environment, step] = errors
        context = best
    return evaluated, deployable


def indicators() -> Figure:
    evaluated, deployable = cooperative_run()
    best_so_far, solution = np.minimum.accumulate(evaluated, axis=1).ravel(), deployable.ravel()
    count = np.arange(1, len(solution) + 1)
    ends, samples = slice(LENGTH - 1, None, LENGTH), slice(9, None, 10)
    figure = Figure(figsize=(6, 5.4), layout="constrained")
    panels = error, offline, running = figure.subplots(3, sharex=True, sharey=True)
    for axes in panels:
        axes.plot(count, best_so_far, color=GREY, label="best point evaluated since the change")
        axes.plot(count, solution, color=BLUE, label="solution that would be deployed")
        axes.vlines(count[ends], 0, 12, color="black", linestyle="dotted", linewidth=0.8)
        axes.set(ylabel="gap to the optimum", ylim=(0, 12), xlim=(0, 304), yticks=[0, 5, 10])
    error.plot(count[ends], solution[ends], "o", color=ORANGE, markersize=8)
    error.set_title(f"Error = {solution[ends].mean():.1f}, the mean of the 3 dots", loc="left")
    offline.fill_between(count, best_so_far, color=ORANGE, alpha=0.25, linewidth=0)
    offline.set_title(f"Offline error = {best_so_far.mean():.1f}, the mean height of the area", loc="left")
    running.plot(count[samples], solution[samples], "o", color=ORANGE, markersize=4)
    running.set_title(f"Running error = {solution[samples].mean():.1f}, the mean of the 30 dots", loc="left")
    running.set_xlabel("evaluations (a change comes after every 100)")
    figure.legend(*error.get_legend_handles_labels(), loc="outside upper center", frameon=False)
    return figure


if __name__ == "__main__":
    for draw in (environments, structures, context_vector, indicators):
        path = Path(__file__).with_name(draw.__name__.replace("_", "-") + ".png")
        draw().savefig(path, dpi=110, metadata={"Software": None})
