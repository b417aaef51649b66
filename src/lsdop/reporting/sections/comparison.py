"""What the sections of a report are made from."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from lsdop.errors import InputError, unknown_choice
from lsdop.reporting.choosing import find_label
from lsdop.reporting.reading.results import Results, measured
from lsdop.reporting.reading.text import fault
from lsdop.reporting.statistics.analysis import Analysis, analyze
from lsdop.reporting.statistics.ranks import Ranking, rank_algorithms
from lsdop.reporting.statistics.running_error import with_running_errors

MEASURES = {"error": "error", "offline_error": "offline error"}  # the columns of runs.csv
METRICS = MEASURES | {"running_error": "running error"}
ARROWS = "↑ higher is better, ↓ lower is better."


@dataclass(frozen=True, eq=False)
class Comparison:
    results: Results
    analysis: Analysis
    ranking: Ranking | None
    metric: str
    reference: str  # the algorithm that marks and effect sizes refer to
    average: str = "median"  # or "mean": of the table with the marks, and of the ranks
    digits: int | None = None  # after the point
    holm: str = "all"  # the pairs that are tested: "all", or those with the "reference"
    width: float | None = None  # of the figures in inches, if the user chose it

    @cached_property
    def measure(self) -> str:
        return measure_of(self.results, self.metric)

    def digits_on(self, problem: str) -> int:
        """Values get more unless told, since good ones differ only in their later digits."""
        return self.digits if self.digits is not None else 4 if problem in self.results.valued else 2

    @property
    def algorithms(self) -> list[str]:
        return list(self.results.algorithms)

    @property
    def rivals(self) -> list[str]:
        return [name for name in self.algorithms if name != self.reference]

    def repeated(self, results: Results, metric: str) -> "Comparison":
        """With the same choices, but other runs or another measure."""
        choices = self.reference, self.average, self.digits, self.holm, self.width
        return compare_results(results, metric, *choices)

    @cached_property
    def in_other_measures(self) -> list["Comparison"]:
        """The same comparison in each other measure that all runs have."""
        others = []
        for metric in METRICS:
            if metric != self.metric and self.rivals:
                with suppress(InputError):
                    others.append(self.repeated(self.results, metric))
        return others


def measure_of(results: Results, metric: str) -> str:
    """What `metric` is called on these problems."""
    return "running " * (metric == "running_error") + results.measure(metric)


def compare_results(
    results: Results,
    metric: str | None = None,
    reference: str | None = None,
    average: str = "median",
    digits: int | None = None,
    holm: str = "all",
    width: float | None = None,
) -> Comparison:
    """Test and rank the algorithms. The reference is the best-ranked one unless it is named.

    Unless `metric` is given, it is the error, or the offline error where only that is known of all runs.
    """
    if average not in ("median", "mean"):
        raise unknown_choice("average", average, ["median", "mean"])
    if holm not in ("all", "reference"):
        raise unknown_choice("holm", holm, ["all", "reference"])
    if holm == "reference" and reference is None:
        raise InputError(
            "--holm reference needs --reference NAME: the correction is valid only for a reference "
            "that was chosen before the results were known."
        )
    metric = metric or next(
        (each for each in MEASURES if measured(results.runs, each).notna().all()), "error"
    )
    results = with_running_errors(results) if metric == "running_error" else results
    _check_metric(results, metric)
    if reference is not None:
        reference = find_label("reference", reference, {name: name for name in results.algorithms})
    runs = results.runs.assign(**{metric: measured(results.runs, metric)})
    analysis = analyze(runs, metric, average, reference if holm == "reference" else None)
    ranking, reference = rank_algorithms(analysis.averages), reference or analysis.leader()
    return Comparison(results, analysis, ranking, metric, reference, average, digits, holm, width)


def _check_metric(results: Results, metric: str) -> None:
    if metric not in METRICS:
        raise unknown_choice("metric", metric, METRICS)
    lacking = results.runs[measured(results.runs, metric).isna()]
    if not lacking.empty:
        (other,) = MEASURES.keys() - {metric}
        source, line = results.sources[lacking.source.iloc[0]], lacking.line.iloc[0]
        raise fault(source.place, line, f"the {metric} is missing. Fill it in, or use --metric {other}.")
