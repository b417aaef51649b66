"""A report's numbers for DVC: metrics.json for `dvc metrics`, and plots/ for `dvc plots`."""

import json
from collections.abc import Iterator
from importlib.resources import files
from typing import Any

import pandas as pd

from lsdop.reporting.document.spreadsheet import csv_table
from lsdop.reporting.reading.results import measured
from lsdop.reporting.sections.comparison import Comparison
from lsdop.reporting.statistics.series import mean_curves, thinned

_SERIES = {"environments": ("errors.csv", "environment"), "convergence": ("curves.csv", "evaluation")}
_MOST_POINTS = 500  # in a line: DVC puts them all into its page


def dvc_files(comparison: Comparison) -> Iterator[tuple[str, bytes]]:
    """Relative paths and contents."""
    yield "metrics.json", (json.dumps(metrics(comparison), indent=2) + "\n").encode()
    yield "plots/lines.json", files("lsdop.reporting").joinpath("lines.json").read_bytes()
    runs = comparison.results.runs
    finals = runs[["problem", "algorithm", "run"]].astype({"run": int})
    yield "plots/runs.csv", csv_table(finals.assign(error=measured(runs, comparison.metric))).encode()
    for name, (file, axis) in _SERIES.items():
        lines = {
            (problem, algorithm): thinned(curve, _MOST_POINTS)
            for problem, row in mean_curves(comparison.results, file, axis).items()
            for algorithm, curve in row.items()
        }
        if lines:
            points = pd.concat(lines, names=["problem", "algorithm"]).reset_index()
            yield f"plots/{name}.csv", csv_table(points).encode()


def metrics(comparison: Comparison) -> dict[str, Any]:
    """DVC shows each number by its path, such as median_error.f6.PSO-CTR. No path depends on a result."""
    found: dict[str, Any] = {}
    for problem, algorithm, runs in comparison.results.cells():
        for metric in dict.fromkeys([comparison.metric, "error"]):
            if (values := measured(runs, metric)).notna().all():
                name = metric.replace("error", "value") if problem in comparison.results.valued else metric
                row = found.setdefault(f"{comparison.average}_{name}", {}).setdefault(problem, {})
                row[algorithm] = float(values.agg(comparison.average))
    if ranking := comparison.ranking:
        found["mean_rank"] = {name: ranking.mean_ranks[name] for name in comparison.algorithms}
    return found
