"""The sections that are figures: box plots, convergence, sweeps, logs and interaction matrices."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import TypeVar

import pandas as pd

from lsdop.reporting.document.files import slug
from lsdop.reporting.document.model import Block, Drawing, Figure, Section, Text
from lsdop.reporting.document.wording import capital
from lsdop.reporting.figures.boxes import box_plots
from lsdop.reporting.figures.interactions import Groups, interaction_plots
from lsdop.reporting.figures.lines import curve_plots, sweep_plots
from lsdop.reporting.figures.style import WIDTH
from lsdop.reporting.reading.results import Results, measured
from lsdop.reporting.sections.comparison import ARROWS, Comparison, measure_of
from lsdop.reporting.sections.fairness import flagged, noted, with_old_context
from lsdop.reporting.statistics.extras import mean_logs
from lsdop.reporting.statistics.pairwise import Floats
from lsdop.reporting.statistics.series import mean_curves, sweeps

T = TypeVar("T")
_PANELS, _NARROW_PANELS = 20, 4  # in one figure, which must fit on a page
_BOXES_IN_A_COLUMN = 24
_CURVES = "Current error of the solution that would be deployed, averaged over the runs."


def _figures(
    name: str,
    caption: str,
    panels: Mapping[str, T],
    draw: Callable[..., Drawing],
    width: float | None,
    narrow: int = _NARROW_PANELS,
) -> list[Block]:
    """As many figures as the panels need, numbered from the second on. A column holds `narrow` panels."""
    items, most = list(panels.items()), _PANELS if (width or WIDTH) > 0.75 * WIDTH else narrow
    parts = [dict(items[start : start + most]) for start in range(0, len(items), most)]
    return [
        Figure(f"{name}-{page}" if page > 1 else name, caption, draw(part, width=width))
        for page, part in enumerate(parts, 1)
    ]


def _by_kind(results: Results, figures: Callable[[Results, bool], list[Block]]) -> list[Block]:
    """`figures` of the problems with errors, and of those with values, whose axes are linear."""
    valued = results.runs.problem.isin(list(results.valued))
    parts = [(results.only(valued == linear), linear) for linear in (False, True) if (valued == linear).any()]
    blocks: list[Block] = []
    for own, linear in parts:
        for block in figures(own, linear):
            if linear and isinstance(block, Figure):
                name = f"{block.name}-of-values" if len(parts) > 1 else block.name
                block = replace(block, name=name, caption=f"{block.caption} {ARROWS}")
            blocks.append(block)
    return blocks


def boxes_section(comparison: Comparison) -> Section:
    def figures(results: Results, linear: bool) -> list[Block]:
        samples: dict[str, dict[str, Floats]] = {}
        for problem, algorithm, runs in results.cells():
            sample = measured(runs, comparison.metric).to_numpy().astype(float)
            samples.setdefault(results.title(problem), {})[algorithm] = sample
        measure = measure_of(results, comparison.metric)
        caption = (
            f"The {measure} of the runs: median, quartiles, and whiskers out to 1.5 interquartile ranges. "
            "Fewer than 5 runs are drawn as points."
        ) + " If any range is wide, all axes are logarithmic." * (not linear)
        draw = partial(box_plots, algorithms=comparison.algorithms, measure=capital(measure), linear=linear)
        narrow = max(1, _BOXES_IN_A_COLUMN // max(len(results.algorithms), 5))
        return _figures("box-plots", caption, samples, draw, comparison.width, narrow)

    return Section(
        "Box plots", flagged(_by_kind(comparison.results, figures), comparison.results, comparison.metric)
    )


def _curves(
    results: Results, name: str, caption: str, file: str, axis: str, labels: list[str], width: float | None
) -> list[Block]:
    """`caption` and the `labels` of the axes speak of errors, and are reworded for values."""

    def figures(own: Results, linear: bool) -> list[Block]:
        words, x_label, y_label = (
            text.replace("error", "value").replace("Error", "Value") if linear else text
            for text in (caption, *labels)
        )
        curves = {own.title(problem): row for problem, row in mean_curves(own, file, axis).items()}
        names = list(results.algorithms)
        draw = partial(curve_plots, algorithms=names, x_label=x_label, y_label=y_label, linear=linear)
        return _figures(name, words, curves, draw, width)

    return _by_kind(results, figures)


def curve_figures(
    results: Results, name: str = "convergence", caption: str = _CURVES, width: float | None = None
) -> list[Block]:
    labels = ["Evaluations", "Current error"]
    return _curves(results, name, caption, "curves.csv", "evaluation", labels, width)


def environment_figures(results: Results, width: float | None = None) -> list[Block]:
    caption = "Error of the deployed solution in each environment, averaged over the runs."
    labels = ["Environment", "Error"]
    return _curves(results, "environments", caption, "errors.csv", "environment", labels, width)


def convergence_figures(results: Results, width: float | None = None) -> list[Block]:
    blocks = curve_figures(results, width=width) + environment_figures(results, width)
    return blocks or [Text("Curves need result folders: a table holds final results only.")]


def convergence(comparison: Comparison) -> list[Block]:
    """Beside tables of the offline error, the curves could be taken for that measure."""
    note = "This is not the offline error, and the old context vector does not enter it."
    applies = comparison.metric == "offline_error" and with_old_context(comparison.results)
    return noted(convergence_figures(comparison.results, comparison.width), note if applies else "")


def sweep_figures(
    results: Results, metric: str, average: str = "median", width: float | None = None
) -> list[Block]:
    band = "the quartiles" if average == "median" else "one standard error on each side"
    places = {name: place for place, name in enumerate(results.algorithms)}

    def figures(own: Results, linear: bool) -> list[Block]:
        blocks, measure = [], measure_of(own, metric)
        for number, (key, points) in enumerate(sweeps(own, metric, average).items(), 1):
            caption = f"{average.title()} {measure} against {key}, with all else equal. Bands span {band}."
            panels = {str(title): panel for title, panel in points.groupby("panel", sort=False)}
            # A line through several variants of an algorithm looks like the first of them.
            looks = {
                str(line): int(each.map(places).min()) for line, each in points.groupby("line").algorithm
            }
            draw = partial(
                sweep_plots, key=key, measure=capital(measure), linear=linear, average=average, looks=looks
            )
            blocks += _figures(f"sweep-{number}-{slug(key)}", caption, panels, draw, width)
        return blocks

    return flagged(_by_kind(results, figures), results, metric)


def log_figures(results: Results, width: float | None = None) -> list[Block]:
    """A figure for each name that an algorithm gave to `problem.log`."""
    blocks, algorithms = [], list(results.algorithms)
    for number, (name, curves) in enumerate(mean_logs(results).items(), 1):
        values = pd.concat(curve for row in curves.values() for curve in row.values())
        linear = not 0 < 100 * values.min() <= values.max()  # counts are linear, and step sizes are not
        caption = f"The logged statistic “{name}”, averaged over the runs. A value holds until the next one."
        draw = partial(
            curve_plots, algorithms=algorithms, x_label="Evaluations", y_label=name, linear=linear, steps=True
        )
        blocks += _figures(f"log-{number}-{slug(name) or 'statistic'}", caption, curves, draw, width)
    return blocks


def interaction_figures(results: Results, width: float | None = None) -> list[Block]:
    found: dict[str, Groups] = {}
    firsts = results.runs.drop_duplicates(["problem", "source"])
    for problem, source, run in zip(firsts.problem, firsts.source, firsts.run, strict=True):
        if problem not in found and (groups := results.sources[source].groups(run)):
            found[problem] = groups
    caption = (
        "Interaction matrices of each problem's first decomposing run: a dark entry joins two variables "
        "that were put in one group. Left as numbered, right sorted by group."
    )
    return _figures("interactions", caption, found, interaction_plots, width)
