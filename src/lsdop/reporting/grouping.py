"""The report of `lsdop grouping`: each method's accuracy and evaluations on each benchmark."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from lsdop.reporting.document.files import document_files
from lsdop.reporting.document.model import Cell, Document, Section, Table
from lsdop.reporting.document.tabulate import Record, Show, grid, listing
from lsdop.reporting.document.wording import ABSENT
from lsdop.reporting.output import publish

_SHARES = ("interacting", "separable", "overall")
_ACCURACY = (
    "Each accuracy is a percentage of pairs of variables. Interacting: of the pairs that share a component, "
    "those that are in one group. Separable: of the other pairs, those that are in different groups. "
    "Overall: of all pairs, those that are right. A grouping is ideal if all pairs are right, which is "
    "impossible where components overlap."
)


def write_comparison(scores: Sequence[Mapping[str, Any]], out: Path) -> list[list[str]]:
    """Write index.html and tables/ from a score per run. Return the summary's rows, with their header."""
    runs = pd.DataFrame(scores).assign(ideal=lambda data: data.overall == 1)
    averages = {name: (name, "mean") for name in (*_SHARES, "evaluations", "groups")}
    cells = runs.groupby(["benchmark", "method"], sort=False)
    means = cells.agg(**averages, ideal=("ideal", "sum"), runs=("run", "size")).reset_index()
    summary = _summary(means)
    sections = [
        Section("Summary", [summary]),
        Section("Accuracy and evaluations", [_accuracy(means), _evaluations(means), _details(means)]),
        Section("Runs", [_runs(runs)], folded=True),
    ]
    publish(out, document_files(Document("Grouping methods", sections)).items())
    return [list(summary.header), *([cell.text for cell in line] for _, line in summary.lines())]


def percent(key: str, record: Record) -> str:
    """Only a share without a wrong pair reads as 100."""
    share = record[key]
    return ABSENT if math.isnan(share) else "100" if share == 1 else f"{min(100 * share, 99.99):.2f}"


_COLUMNS: dict[str, Show] = {name.capitalize(): partial(percent, name) for name in _SHARES} | {
    "Evaluations": "{evaluations:,.0f}"
}


def _summary(means: pd.DataFrame) -> Table:
    statistics = dict.fromkeys((*_SHARES, "evaluations"), "mean") | {"ideal": "sum", "runs": "sum"}
    data = means.groupby("method", sort=False).agg(statistics).reset_index()
    columns = {"Method": "{method}", "Ideal runs": "{ideal} of {runs}", **_COLUMNS}
    return listing("summary", "Means over the benchmarks", data, columns, _ACCURACY)


def _by_method(name: str, title: str, means: pd.DataFrame, key: str, show: Show, note: str = "") -> Table:
    methods = list(means.method.unique())
    rows = grid(means, means[["benchmark"]], "method", methods, show)
    return Table(name, title, ["Benchmark", *methods], rows, means[["benchmark", "method", key]], note)


def _accuracy(means: pd.DataFrame) -> Table:
    def show(record: Record) -> Cell:
        return Cell(percent("overall", record), bold=record["overall"] == best[record["benchmark"]])

    best = means.groupby("benchmark").overall.max()
    note = "Each entry is a mean over the runs. The best of each row is bold."
    return _by_method("accuracy", "Overall accuracy, in percent", means, "overall", show, note)


def _evaluations(means: pd.DataFrame) -> Table:
    return _by_method("evaluations", "Mean evaluations", means, "evaluations", _COLUMNS["Evaluations"])


def _details(means: pd.DataFrame) -> Table:
    columns = {"Benchmark": "{benchmark}", "Method": "{method}", **_COLUMNS}
    columns |= {"Groups": "{groups:,.6g}", "Ideal runs": "{ideal} of {runs}"}
    return listing("grouping", "Means over the runs", means, columns, _ACCURACY, text_columns=2, grouped=True)


def _runs(runs: pd.DataFrame) -> Table:
    columns = {"Benchmark": "{benchmark}", "Method": "{method}", "Run": "{run}", **_COLUMNS}
    return listing("runs", "Each run", runs, columns | {"Groups": "{groups:,}"}, text_columns=2, grouped=True)
