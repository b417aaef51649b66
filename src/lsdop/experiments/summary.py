"""The summary that `lsdop run` prints: the mean errors, and the command to type next."""

import math
import os
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean, stdev
from typing import Any

from lsdop.experiments.config.schema import Job
from lsdop.experiments.folder import ResultFolder
from lsdop.experiments.terminal import aligned, command_line, show

_CONTEXT_VECTOR = (
    "C, CT and CTR evaluate each group of variables within an old context vector, so the offline error is",
    "unfair to them. Compare them by the error, which is the default of `lsdop report`.",
)


def print_summary(jobs: Sequence[Job], out: Path) -> None:
    tables: dict[str, list[list[str]]] = {}
    for job in jobs:
        runs = list(ResultFolder(job.folder, job.experiment).rows().values())
        metric = "error" if all(run["error"] for run in runs) else "value"
        cells = [_mean([float(run[key]) for run in runs]) for key in (metric, f"offline_{metric}")]
        tables.setdefault(metric, []).append([*cells, str(len(runs)), str(job.folder)])
    for metric, rows in tables.items():
        title = f"Mean {metric} ± standard error{', since no optimum is known' * (metric == 'value')}:"
        show("", title, *aligned([[metric, f"offline {metric}", "runs", "folder"], *rows]))
    if any(_has_context_vector(job.experiment.framework) for job in jobs):
        show("", *_CONTEXT_VECTOR)
    if jobs:
        show("", f"Next: {command_line('lsdop', 'report', _as_argument(out), '--out', 'report')}")


def _has_context_vector(framework: dict[str, Any]) -> bool:
    return framework.get("method") == "coevolution" and bool(framework.get("cooperative"))


def _as_argument(path: Path) -> str:
    return os.path.join(".", path) if str(path).startswith("-") else str(path)


def _mean(values: list[float]) -> str:
    spread = f" ± {stdev(values) / math.sqrt(len(values)):.2g}" if len(values) > 1 else ""
    return f"{fmean(values):.4g}{spread}"
