"""What a result folder holds beside its errors: logged statistics, milestones and processor times."""

import io
from pathlib import Path

import numpy as np
import pandas as pd

from lsdop.errors import InputError
from lsdop.reporting.reading.results import Results
from lsdop.reporting.reading.text import read_bytes

_LOGS = {"run": "int64", "name": "str", "evaluation": "int64", "value": "float64"}
_TIMES = {"run": "int64", "cpu_seconds": "float64"}
_MILESTONES = {"run": "int64", "evaluation": "int64", "error": "float64"}
_MOST_POINTS = 500


def mean_logs(results: Results) -> dict[str, dict[str, dict[str, "pd.Series[float]"]]]:
    """The mean over the runs of each logged statistic, by its name, the problem and the algorithm."""
    means: dict[str, dict[str, dict[str, pd.Series[float]]]] = {}
    for problem, algorithm, runs in results.cells():
        for name, entries in _rows(results, runs, "logs.csv", _LOGS).groupby("name", sort=False):
            if (mean := _mean_over_runs(entries)).notna().any():
                label = name[1:] if (name := str(name)).startswith(("'=", "'+", "'-", "'@")) else name
                means.setdefault(label, {}).setdefault(problem, {})[algorithm] = mean
    return means


def _mean_over_runs(entries: pd.DataFrame) -> "pd.Series[float]":
    """Runs log at different evaluations, so a value holds until its run logs the next one."""
    counts = np.unique(entries.evaluation)
    if len(counts) > _MOST_POINTS:
        counts = np.unique(np.linspace(counts[0], counts[-1], _MOST_POINTS).round().astype(int))
    held = [
        own.drop_duplicates("evaluation", keep="last")
        .set_index("evaluation")
        .value.sort_index()
        .reindex(counts, method="ffill")
        for _, own in entries.groupby(["source", "run"])
    ]
    return pd.concat(held, axis=1).replace([np.inf, -np.inf], np.nan).mean(axis=1).rename("value")


def processor_times(results: Results) -> pd.DataFrame:
    """The runs whose time was stored, with the column cpu_seconds."""
    times = _rows(results, results.runs, "times.csv", _TIMES).dropna()
    return results.runs.merge(times, on=["source", "run"])


def milestone_errors(results: Results) -> pd.DataFrame:
    """A row for each run and milestone, with its `evaluation` and its `error` in place of the run's."""
    errors = _rows(results, results.runs, "milestones.csv", _MILESTONES).dropna()
    return results.runs.drop(columns="error").merge(errors, on=["source", "run"])


def _rows(results: Results, runs: pd.DataFrame, file: str, types: dict[str, str]) -> pd.DataFrame:
    """The rows of `file` that belong to `runs`, from each folder that has it."""
    parts = []
    for index, own in runs.groupby("source"):
        source = results.sources[own.source.iloc[0]]
        if source.config is not None and (table := _read(source.path.with_name(file), types)) is not None:
            parts.append(table[table.run.isin(own.run)].assign(source=index))
    types = types | {"source": "int64"}
    return pd.concat(parts) if parts else pd.DataFrame(columns=list(types)).astype(types)


def _read(path: Path, types: dict[str, str]) -> pd.DataFrame | None:
    """None without the file. One with another header is the user's own, and counts as absent."""
    if not path.is_file() or not (data := read_bytes(path)).startswith(",".join(types).encode()):
        return None
    gaps = {column: ["", "nan"] for column, kind in types.items() if kind == "float64"}
    try:
        if not data.endswith(b"\n"):
            raise ValueError("it is cut short")
        return pd.read_csv(
            io.BytesIO(data), usecols=list(types), dtype=types, keep_default_na=False, na_values=gaps
        )
    except (ValueError, OverflowError) as error:
        raise InputError(
            f"{path} is damaged ({error}). Restore it, or delete it to report without."
        ) from None
