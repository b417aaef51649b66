"""Errors over time and over a swept setting, summarized across runs."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lsdop.reporting.reading.labels import UNSET, Variant, differing_keys, distinct_labels
from lsdop.reporting.reading.results import ORIGIN, Results, measured


def stored_series(results: Results, runs: pd.DataFrame, name: str, axis: str) -> Iterator[pd.DataFrame]:
    """The rows of file `name` that belong to `runs`, source by source."""
    for index, own in runs.groupby("source"):
        series = results.sources[own.source.iloc[0]].series(name, axis)
        if series is not None and (wanted := series.run.isin(own.run)).any():
            yield series[wanted].assign(source=index)


def mean_curves(results: Results, name: str, axis: str) -> dict[str, dict[str, "pd.Series[float]"]]:
    """The mean error along `axis`, by problem and algorithm, wherever file `name` was stored."""
    curves: dict[str, dict[str, pd.Series[float]]] = {}
    for problem, algorithm, runs in results.cells():
        if parts := list(stored_series(results, runs, name, axis)):
            curves.setdefault(problem, {})[algorithm] = pd.concat(parts).groupby(axis).error.mean()
    return curves


def thinned(curve: "pd.Series[float]", most: int) -> "pd.Series[float]":
    return curve.iloc[:: -(-len(curve) // most)]


@dataclass(frozen=True, eq=False)
class _Cell:
    problem: Variant  # named by its benchmark alone, so that the named dynamics form a sweep
    algorithm: Variant
    labels: tuple[str, str]  # of those two in the rest of the report
    band: np.ndarray  # its low end, the average, and its high end

    def value(self, key: str) -> str | None:
        return (self.problem.settings | self.algorithm.settings).get(key)


def sweeps(results: Results, metric: str, average: str = "median") -> dict[str, pd.DataFrame]:
    """For each setting that varies while all else is equal, the average and a band at each of its values."""
    cells = []
    for problem, algorithm, runs in results.cells():
        kind, dynamics, title = results.problems[problem], runs.dynamics.iloc[0], results.title(problem)
        name = kind.name.removesuffix(f" {dynamics}") + title.removeprefix(problem)
        variants = Variant(name, _described(kind, dynamics)), results.algorithms[algorithm]
        cells.append(_Cell(*variants, (title, algorithm), _band(measured(runs, metric), average)))
    keys = differing_keys(cell.problem for cell in cells) + differing_keys(cell.algorithm for cell in cells)
    found = {key: _sweep(cells, key, average) for key in keys if key not in (ORIGIN, "dynamics")}
    return {key: points for key, points in found.items() if not points.empty}


def _band(values: "pd.Series[float]", average: str) -> np.ndarray:
    """The quartiles, or the mean with one standard error on each side."""
    if average == "median":
        return np.quantile(values, [0.25, 0.5, 0.75])
    return values.mean() + np.array([-1, 0, 1]) * (values.sem() if len(values) > 1 else 0.0)


def _described(problem: Variant, dynamics: str) -> dict[str, str]:
    """A problem's settings. Dynamics known only by name keep that name, so as not to be mixed."""
    settings = problem.assumed | problem.settings
    return (
        settings
        if any(key.startswith("dynamics.") for key in settings)
        else settings | {"dynamics": dynamics}
    )


def _without(variant: Variant, key: str) -> Variant:
    return Variant(variant.name, {other: value for other, value in variant.settings.items() if other != key})


def _sweep(cells: list[_Cell], key: str, average: str) -> pd.DataFrame:
    alike = defaultdict(list)
    for cell in cells:
        rest = [_without(variant, key) for variant in (cell.problem, cell.algorithm)]
        alike[tuple((part.name, frozenset(part.settings.items())) for part in rest)].append(cell)
    swept = [cell for line in alike.values() if len({cell.value(key) for cell in line}) > 1 for cell in line]
    points = pd.DataFrame([cell.band for cell in swept], columns=["low", average, "high"]).assign(
        problem=[cell.labels[0] for cell in swept],
        algorithm=[cell.labels[1] for cell in swept],
        panel=distinct_labels([_without(cell.problem, key) for cell in swept]),
        line=distinct_labels([_without(cell.algorithm, key) for cell in swept]),
        value=[cell.value(key) or UNSET for cell in swept],
    )
    for part, label in [("panel", "problem"), ("line", "algorithm")]:
        # What stands for one problem or algorithm has its label from the rest of the report.
        is_one = points.groupby(part)[label].transform("nunique") == 1
        points[part] = points[label].where(is_one, points[part])
    return points
