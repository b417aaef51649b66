"""Algorithms against each other, problem by problem: all pairs, or one against the rest."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from lsdop.reporting.statistics.pairwise import ALPHA, Sample, a12, compare, holm

WIN, TIE, LOSS, UNTESTED = "win", "tie", "loss", "too few runs"
TEST_COLUMNS = ["problem", "algorithm", "against", "test", "runs", "p", "p_holm", "a12", "result"]
DUEL_COLUMNS = [*TEST_COLUMNS, "metric", "environments", "own", "other", "ratio"]
_MIRRORED = {WIN: LOSS, LOSS: WIN, TIE: TIE, UNTESTED: UNTESTED}


@dataclass(frozen=True, eq=False)
class Analysis:
    """`cells` has a row per problem and algorithm, and `tests` one per problem and pair of algorithms."""

    cells: pd.DataFrame
    tests: pd.DataFrame
    maximized: frozenset[str] = frozenset()  # the problems on which higher is better
    average: str = "median"  # or "mean": by which the algorithms are ranked

    @cached_property
    def duels(self) -> pd.DataFrame:
        """`tests` from the side of each algorithm in turn."""
        mirrored = self.tests.rename(columns={"algorithm": "against", "against": "algorithm"}).assign(
            a12=1 - self.tests.a12, result=self.tests.result.map(_MIRRORED)
        )
        return pd.concat([self.tests, mirrored], ignore_index=True)

    @cached_property
    def medians(self) -> pd.DataFrame:
        return self._table("median")

    @cached_property
    def averages(self) -> pd.DataFrame:
        return self._table(self.average)

    def _table(self, statistic: str) -> pd.DataFrame:
        """Problems by algorithms, with NaN where one was not run. Negated where higher is better."""
        table = self.cells.pivot(index="problem", columns="algorithm", values=statistic)
        table.loc[list(self.maximized)] *= -1
        return table.reindex(index=self.cells.problem.unique(), columns=self.cells.algorithm.unique())

    @cached_property
    def _results(self) -> dict[Any, list[str]]:
        return self.duels.groupby(["algorithm", "against"]).result.agg(list).to_dict()

    def tally(self, algorithm: str, against: str) -> dict[str, int]:
        """On how many problems `algorithm` wins, ties, loses, or lacks the runs for a test."""
        return tally(self._results.get((algorithm, against), []))

    def leader(self) -> str:
        """The best-ranked algorithm. If no problem has them all, the best of those with most problems."""
        shared, covered = self.averages.dropna(), self.averages.count()
        if not shared.empty:
            return str(shared.rank(axis=1).mean().idxmin())
        return str(self.averages.rank(axis=1).mean()[covered == covered.max()].idxmin())


def analyze(
    runs: pd.DataFrame, metric: str = "error", average: str = "median", against: str | None = None
) -> Analysis:
    """Summaries and tests of runs with the columns problem, algorithm, landscape, `metric` and any maximize.

    A cell is highlighted unless it is significantly worse than the one with the best `average`.
    With `against`, only the pairs with that algorithm are tested, and only the best cell is highlighted.
    """
    cells, tests = [], []
    maximized = frozenset(runs.problem[runs.maximize == 1] if "maximize" in runs else [])
    losses = runs.assign(**{metric: runs[metric].mask(runs.problem.isin(maximized), -runs[metric])})
    for problem, samples in _samples(losses, metric).items():
        pairs = [(problem, *pair) for pair in combinations(samples, 2) if against in (None, *pair)]
        family = _test_family(pairs, {problem: samples})
        tests += family
        sign = -1 if problem in maximized else 1
        summaries = _summaries(samples, family, average, sign)
        if against is not None:
            best = min(sign * cell[average] for cell in summaries)
            summaries = [cell | {"highlighted": sign * cell[average] == best} for cell in summaries]
        cells += [{"problem": problem} | cell for cell in summaries]
    return Analysis(pd.DataFrame(cells), pd.DataFrame(tests, columns=TEST_COLUMNS), maximized, average)


def duel(runs: pd.DataFrame, reference: str, metrics: list[str], family: str) -> list[dict[str, Any]]:
    """`reference` against each other algorithm, corrected within a "problem" or over "all", for each metric.

    `own` and `other` are the medians of the runs tested, and `ratio` is other over own.
    """
    rows, lengths = [], dict(zip(runs.problem, runs.environments, strict=True))
    for own in [runs] if family == "all" else [each for _, each in runs.groupby("problem", sort=False)]:
        for metric in metrics:
            samples = {problem: row for problem, row in _samples(own, metric).items() if reference in row}
            pairs = [(key, reference, name) for key in samples for name in samples[key] if name != reference]
            rows += [test | {"metric": metric} for test in _test_family(pairs, samples)]
    return [row | {"environments": lengths[row["problem"]]} for row in rows]


def beside(runs: pd.DataFrame, figures: pd.DataFrame, statistic: str) -> list[dict[Any, Any]]:
    """As `duel`, for one algorithm's runs against published figures, which have no runs to test."""
    others = figures.melt(["benchmark", "against"], var_name="metric", value_name="other")
    cell = ["problem", "benchmark", "algorithm", "environments"]
    values = runs.melt(cell, list(others.metric.unique()), "metric", "own")
    rows = values.groupby([*cell, "metric"], sort=False).own.agg(runs="size", own=statistic).reset_index()
    return rows.merge(others).assign(ratio=lambda each: each.other / each.own).to_dict("records")


def tally(results: Iterable[str]) -> dict[str, int]:
    return dict.fromkeys(_MIRRORED, 0) | Counter(result for result in results if result in _MIRRORED)


def standings(duels: pd.DataFrame) -> pd.DataFrame:
    """Over the problems of each comparison, opponent and metric: the results and the ratios."""
    keys = ["comparison", "role", "against", "metric"]
    return pd.DataFrame(
        dict(zip(keys, key, strict=True))
        | {"problems": len(own), **tally(own.result), "geometric_mean_ratio": stats.gmean(own.ratio)}
        | {"least_ratio": own.ratio.min(), "least_on": own.problem.iloc[own.ratio.argmin()]}
        for key, own in duels.groupby(keys, sort=False)
    )


def _samples(runs: pd.DataFrame, metric: str) -> dict[str, dict[str, Sample]]:
    samples: dict[str, dict[str, Sample]] = {}
    for (problem, name), own in runs.groupby(["problem", "algorithm"], sort=False):
        sample = Sample(own[metric].to_numpy(dtype=float), list(own.landscape))
        samples.setdefault(str(problem), {})[str(name)] = sample
    return samples


def _test_family(
    pairs: list[tuple[str, str, str]], samples: dict[str, dict[str, Sample]]
) -> list[dict[str, Any]]:
    """A test for each problem and two algorithms, corrected together."""
    outcomes = [compare(samples[problem][a], samples[problem][b]) for problem, a, b in pairs]
    adjusted, reachable = holm([each.p for each in outcomes]), holm([each.least_p for each in outcomes])
    tests = []
    for (problem, a, b), outcome, p, least_p in zip(pairs, outcomes, adjusted, reachable, strict=True):
        effect, (own, other) = a12(samples[problem][a].errors, samples[problem][b].errors), outcome.medians
        result = _result(p, least_p, outcome.first_lower)
        values = [problem, a, b, outcome.test, outcome.runs, outcome.p, p, effect, result]
        ratio = 1.0 if own == other else other / own if own else np.inf
        tests.append(dict(zip(TEST_COLUMNS, values, strict=True), own=own, other=other, ratio=ratio))
    return tests


def _result(p: float, least_p: float, first_lower: bool) -> str:
    if p <= ALPHA:
        return WIN if first_lower else LOSS
    return TIE if least_p <= ALPHA else UNTESTED


def _summaries(
    samples: dict[str, Sample], family: list[dict[str, Any]], average: str, sign: int
) -> list[dict[str, Any]]:
    best = min(samples, key=lambda name: getattr(np, average)(samples[name].errors))
    standing = {test["algorithm"]: test["result"] for test in family if test["against"] == best}
    standing |= {test["against"]: _MIRRORED[test["result"]] for test in family if test["algorithm"] == best}
    if standing:
        standing[best] = UNTESTED if set(standing.values()) == {UNTESTED} else TIE
    return [
        {
            "algorithm": name,
            "runs": len(sample.errors),
            "median": float(np.median(sign * sample.errors)),
            "mean": float(np.mean(sign * sample.errors)),
            "standard_error": _standard_error(sample),
            "highlighted": standing.get(name) in (TIE, WIN),
            "untested": standing.get(name) == UNTESTED,
        }
        for name, sample in samples.items()
    ]


def _standard_error(sample: Sample) -> float:
    runs = len(sample.errors)
    return float(np.std(sample.errors, ddof=1) / np.sqrt(runs)) if runs > 1 else np.nan
