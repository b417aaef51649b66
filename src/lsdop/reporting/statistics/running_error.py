"""The running error: the mean of a run's curve, which follows the solution that would be deployed."""

from dataclasses import replace

import numpy as np
import pandas as pd

from lsdop.errors import InputError
from lsdop.reporting.reading.results import Results
from lsdop.reporting.statistics.series import stored_series

_RUN = ["source", "run"]


def with_running_errors(results: Results) -> Results:
    """Add the columns running_error and curve_end, the evaluation up to which it is measured.

    The runs on one problem are measured at the same evaluations, so the shortest curve sets the end.
    """
    parts = [_on_one_problem(results, runs) for _, runs in results.runs.groupby("problem", sort=False)]
    runs = results.runs.drop(columns=["running_error", "curve_end"], errors="ignore")
    return replace(results, runs=runs.join(pd.concat(parts), on=_RUN).assign(running_value=np.nan))


def curve_option(runs: pd.DataFrame) -> str:
    """The setting of `lsdop run` that records a curve over the whole of these runs."""
    longest = runs.environments.max()
    return f"curve_environments={100 if pd.isna(longest) else longest:.0f}"


def _on_one_problem(results: Results, runs: pd.DataFrame) -> pd.DataFrame:
    curves = list(stored_series(results, runs, "curves.csv", "evaluation"))
    points = pd.concat(curves) if curves else pd.DataFrame(columns=_RUN)
    traced = pd.MultiIndex.from_frame(runs[_RUN]).isin(set(zip(points.source, points.run, strict=True)))
    if not traced.all():
        place = results.sources[runs.source[~traced].iloc[0]].place
        raise InputError(
            f"The running error needs curves, and {place} comes without them. "
            f"Repeat `lsdop run` with {curve_option(runs)} and a new out, or use --metric error."
        )
    end = points.groupby(_RUN).evaluation.max().min()
    points = points[points.evaluation <= end]
    if (points.groupby("evaluation").size() != len(runs)).any():
        raise InputError(
            f"The curves on {runs.problem.iloc[0]} are sampled at different evaluations, so their means "
            "cannot be compared. Run all algorithms with the same curve_samples, or use --metric error."
        )
    return points.groupby(_RUN).agg(running_error=("error", "mean")).assign(curve_end=end)
