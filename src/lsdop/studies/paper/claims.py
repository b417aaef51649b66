"""The tests of the paper's claims, which conf/report/paper.yaml words."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from lsdop.reporting.document.wording import factor, listed
from lsdop.reporting.reading.runs import FRAMEWORKS, algorithm_name
from lsdop.reporting.statistics.analysis import LOSS, UNTESTED, WIN, analyze
from lsdop.reporting.statistics.intervals import percentile_interval, resampled_medians
from lsdop.reporting.statistics.pairwise import runs_needed
from lsdop.reporting.statistics.selection import Where, matching
from lsdop.reporting.statistics.series import mean_curves
from lsdop.studies.paper.evidence import Paper
from lsdop.studies.paper.published import CELL, FIFTY_D

HOLDS, FAILS, NOT_RUN = "holds", "does not hold", "not run"
# What the tests of a table's row need, so that a study supports either all verdicts or none.
_LEAST_RUNS = runs_needed(6)
_NOTHING = (NOT_RUN, "The study lacks the cells.", "")

Finding = tuple[str, str, str]  # the verdict, our evidence, and the same from the published medians


def beats(study: Paper, winners: list[str], loser: str, benchmarks: list[str]) -> Finding:
    duels = study.analysis.duels.merge(study.cells[["problem", "algorithm", *CELL]])
    where: Where = {"dynamics": "default", "benchmark": benchmarks, "against": algorithm_name(loser, "pso")}
    sides = {name: duels[matching(duels, {**where, "framework": name})] for name in winners}
    if any(own.empty for own in sides.values()):
        return _NOTHING
    findings = []
    for winner, own in sides.items():
        name, wins, losses = FRAMEWORKS[winner], sum(own.result == WIN), sum(own.result == LOSS)
        tables = [study.medians(column).loc[list(own.benchmark)] for column in ("median", "published")]
        lower, printed = (f"{sum(table[winner] < table[loser])} of {len(own)}" for table in tables)
        ours = f"{name} is lower on {lower}, wins {wins} and loses {losses}"
        findings.append((_majority(own.result), ours, f"{name} is lower on {printed}"))
    return _together(findings)


def _majority(results: "pd.Series[str]") -> str:
    """Untested functions leave the verdict open only where they could change it."""
    wins, open_ = sum(results == WIN), sum(results == UNTESTED)
    return HOLDS if 2 * wins > len(results) else UNTESTED if 2 * (wins + open_) > len(results) else FAILS


def _together(findings: list[Finding]) -> Finding:
    """The worst of the verdicts, with all the evidence. What fails has the first sentence to itself."""
    verdicts = {verdict for verdict, _, _ in findings}
    if verdicts == {NOT_RUN}:
        return _NOTHING
    ours, theirs = (
        " ".join(
            f"{'; '.join(parts)}."
            for fails in (True, False)
            if (parts := [each[side] for each in findings if each[side] and (each[0] == FAILS) == fails])
        )
        for side in (1, 2)
    )
    return next(each for each in (FAILS, NOT_RUN, UNTESTED, HOLDS) if each in verdicts), ours, theirs


def _leads(study: Paper, leader: str, where: Where) -> Finding:
    """Does `leader` win against all others in `where`, on most of its functions?"""
    runs = study.results.runs[matching(study.results.runs, {"dynamics": "default", **where})]
    duels = analyze(runs).duels
    if (own := duels[duels.algorithm == leader]).empty:
        return NOT_RUN, "", ""
    rows = study.cells.merge(runs[["problem", "algorithm"]].drop_duplicates())
    rows = rows[rows.problem.isin(own.problem)]
    ours, printed = (
        f"{leader} has the lowest error on {sum(rows.algorithm[lowest] == leader)} of {len(lowest)} functions"
        for lowest in (rows.groupby("problem")[column].idxmin() for column in ("median", "published"))
    )
    results = own.groupby("problem").result.agg(_against_all)
    return _majority(results), f"{ours}, significantly on {sum(results == WIN)}", printed


def _against_all(results: "pd.Series[str]") -> str:
    return WIN if set(results) == {WIN} else UNTESTED if set(results) <= {WIN, UNTESTED} else LOSS


def ctr_is_best(study: Paper, optimizers: list[str], benchmarks: list[str]) -> Finding:
    rows: dict[str, Where] = {name: {"optimizer": name, "benchmark": benchmarks} for name in optimizers}
    return _together([_leads(study, algorithm_name("ctr", name), where) for name, where in rows.items()])


def ctr_is_not_best(study: Paper, benchmarks: list[str]) -> Finding:
    verdict, ours, theirs = ctr_is_best(study, ["pso"], benchmarks)
    return {HOLDS: FAILS, FAILS: HOLDS}.get(verdict, verdict), ours, theirs


def pso_is_best(study: Paper, optimizers: list[str]) -> Finding:
    where: Where = {"framework": "ctr", "optimizer": optimizers, "benchmark": FIFTY_D}
    return _together([_leads(study, "PSO-CTR", where)])


def error_grows(study: Paper, mild: Where, harsh: Where) -> Finding:
    """`mild` and `harsh` choose PSO's cells, which correspond in their order."""
    sides = [study.cells[matching(study.cells, {"optimizer": "pso", **where})] for where in (mild, harsh)]
    easy, hard = (side.sort_values("framework", kind="stable") for side in sides)
    if easy.empty or list(easy.framework) != list(hard.framework):
        return _NOTHING
    growth = {
        column: (hard[column] / easy[column].to_numpy()).groupby(hard.framework).agg(stats.gmean)
        for column in ("median", "published")
    }
    ours, theirs = (_by_framework("Growth", each) for each in growth.values())
    errors = study.results.runs.pivot(index=["seed", "run"], columns=["problem", "algorithm"], values="error")
    sample = errors[pd.MultiIndex.from_frame(pd.concat([easy, hard])[["problem", "algorithm"]])].dropna()
    if len(sample) < _LEAST_RUNS:
        return UNTESTED, ours, theirs
    below, above = np.split(resampled_medians(sample, "growth"), 2, axis=1)
    low, high = percentile_interval(stats.gmean(above / below, axis=1))
    verdict = HOLDS if low > 1 and (growth["median"] > 1).all() else FAILS
    return verdict, f"{ours} Over all of them it lies between {factor(low)} and {factor(high)}.", theirs


def _by_framework(subject: str, values: "pd.Series[Any]") -> str:
    parts = (f"{factor(values[key])} for {name}" for key, name in FRAMEWORKS.items() if key in values)
    return f"{subject} {listed(parts)}."


def gain_reaches(study: Paper, least: float) -> Finding:
    gains = [(each.t / each.ctr).dropna() for each in map(study.medians, ("median", "published"))]
    if gains[0].empty:
        return _NOTHING
    ours, theirs = (f"T over CTR reaches {factor(gain.max())}, on {gain.idxmax()}." for gain in gains)
    runs = study.cells.runs[study.cells.benchmark == gains[0].idxmax()].min()
    return UNTESTED if runs < _LEAST_RUNS else HOLDS if gains[0].max() >= least else FAILS, ours, theirs


def gain_grows(study: Paper, levels: dict[str, str]) -> Finding:
    """`levels` labels the mild, the default and the harsh dynamics."""
    mild, _, harsh = levels
    samples = {benchmark: _gain_sample(study, benchmark, mild, harsh) for benchmark in FIFTY_D}
    samples = {benchmark: sample for benchmark, sample in samples.items() if len(sample)}
    if not samples:
        return _NOTHING
    ours, theirs = (_gains_text(study, column, levels, list(samples)) for column in ("median", "published"))
    if min(map(len, samples.values())) < _LEAST_RUNS:
        return UNTESTED, ours, theirs
    draws = [resampled_medians(sample, benchmark).T for benchmark, sample in samples.items()]
    low, high = percentile_interval(stats.gmean([(a / b) / (c / d) for a, b, c, d in draws]))
    quotient = f" The last over the first lies between {low:.2f} and {high:.2f}."
    return HOLDS if low > 1 else FAILS, ours + quotient, theirs


def _gain_sample(study: Paper, benchmark: str, mild: str, harsh: str) -> np.ndarray:
    """A row per run that all four cells have: CT and CTR under the harsh dynamics, then under the mild."""
    runs = study.results.runs[matching(study.results.runs, {"benchmark": benchmark, "optimizer": "pso"})]
    errors = runs.pivot(index=["seed", "run"], columns=["dynamics", "framework"], values="error")
    cells = pd.MultiIndex.from_product([[harsh, mild], ["ct", "ctr"]])
    return errors.reindex(columns=cells).dropna().to_numpy()


def _gains_text(study: Paper, column: str, levels: dict[str, str], benchmarks: list[str]) -> str:
    tables = {label: study.medians(column, dynamics=key).loc[benchmarks] for key, label in levels.items()}
    gains = {label: table.ct / table.ctr for label, table in tables.items()}
    parts = [f"{stats.gmean(gain):.2f} at {label}" for label, gain in gains.items() if gain.notna().all()]
    return f"Gain {', '.join(parts)}."


def settles(study: Paper, where: Where, phases: list[tuple[int, int]], within: float) -> Finding:
    """`phases` are the first and last environment, from 1, of the start, the turn and the later level."""
    stored = study.stored.only(matching(study.stored.runs, where))
    findings = []
    for problem, curves in mean_curves(stored, "errors.csv", "environment").items():
        for name, curve in curves.items():
            if len(curve) < phases[-1][-1]:
                continue
            start, turn, level = (curve.iloc[first - 1 : last].mean() for first, last in phases)
            verdict = HOLDS if turn < start and turn <= within * level else FAILS
            enough = stored.runs.groupby(["problem", "algorithm"]).size()[problem, name] >= _LEAST_RUNS
            spans = (f"environments {first} to {last}" for first, last in phases)
            errors = map("{} in {}".format, map(factor, (start, turn, level)), spans)
            words = f"{name} on {problem} has an error of {listed(errors)}"
            findings.append((verdict if enough else UNTESTED, words, ""))
    return (*_together(findings)[:2], "Figure 2 prints no numbers.") if findings else _NOTHING
