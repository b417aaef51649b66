"""The paper's study: our cells beside the published ones, and the verdicts on its claims."""

from functools import cached_property
from typing import Any

import pandas as pd
from scipy import stats

from lsdop.errors import InputError
from lsdop.reporting.reading.results import Results
from lsdop.reporting.reading.runs import FRAMEWORKS, OPTIMIZERS
from lsdop.reporting.statistics.analysis import Analysis, analyze
from lsdop.reporting.statistics.grouping import grouping_accuracy
from lsdop.reporting.statistics.intervals import median_interval
from lsdop.studies.paper.published import BENCHMARKS, CELL, ENVIRONMENTS, FACTOR, comparable_cells
from lsdop.studies.paper.thresholds import published_threshold_is_right
from lsdop.studies.shared.evidence import Study


class Paper(Study):
    def prepared(self, results: Results) -> Results:
        """The runs that belong to a cell of the paper."""
        cells = pd.MultiIndex.from_frame(comparable_cells()[CELL])
        results = results.only(pd.Series(pd.MultiIndex.from_frame(results.runs[CELL]).isin(cells)))
        if results.runs.empty:
            raise InputError(
                f"{self.files} holds no cell of the paper's Tables V–IX: use `lsdop report` on it."
            )
        if (results.runs.groupby(CELL)[["problem", "algorithm"]].nunique() > 1).any(axis=None):
            raise InputError(f"{self.files} holds a cell under several settings: use `lsdop report` on it.")
        return results

    @cached_property
    def analysis(self) -> Analysis:
        """Of the frameworks within each row of the paper's tables, which has one optimizer."""
        parts = [analyze(own) for _, own in self.results.runs.groupby("optimizer", sort=False)]
        cells, tests = zip(*((part.cells, part.tests) for part in parts), strict=True)
        return Analysis(pd.concat(cells, ignore_index=True), pd.concat(tests, ignore_index=True))

    @cached_property
    def cells(self) -> pd.DataFrame:
        """With the `published` median, and the `ratio` of ours to it."""
        named = self.results.runs[["problem", "algorithm", *CELL, "environments"]].drop_duplicates(CELL)
        cells = comparable_cells().merge(named).merge(self.analysis.cells)
        errors = {(problem, name): runs.error for problem, name, runs in self.results.cells()}
        keys = zip(cells.problem, cells.algorithm, strict=True)
        bounds = [median_interval(errors[problem, name], f"{name} on {problem}") for problem, name in keys]
        cells["ratio"] = cells["median"] / cells.published
        cells[["ratio_low", "ratio_high"]] = pd.DataFrame(bounds).div(cells.published, axis=0)
        return cells.assign(within=cells.ratio.between(1 / FACTOR, FACTOR))

    @property
    def has_full_length(self) -> bool:
        """Shorter runs have higher errors, since the first environments go to finding the peaks."""
        return bool((self.cells.environments == ENVIRONMENTS).all())

    @cached_property
    def agreement(self) -> pd.DataFrame:
        """Per optimizer, how near our medians come to the published ones."""
        summary = self.cells.groupby("optimizer").agg(
            cells=("ratio", "size"),
            within=("within", "sum"),
            geometric_mean_ratio=("ratio", lambda ratios: stats.gmean(ratios.clip(lower=0))),
            least_ratio=("ratio", "min"),
            greatest_ratio=("ratio", "max"),
        )
        summary = summary.loc[[name for name in OPTIMIZERS if name in summary.index]].reset_index()
        return summary.assign(name=summary.optimizer.map(OPTIMIZERS), share=summary.within / summary.cells)

    @cached_property
    def claims(self) -> pd.DataFrame:
        claims = self.config.claims.items()
        rows = [
            (key, each.claim, each.source, each.rule, *each.test(self, **each.arguments))
            for key, each in claims
        ]
        return pd.DataFrame(rows, columns=["key", "claim", "source", "rule", "verdict", "ours", "published"])

    @cached_property
    def grouping(self) -> pd.DataFrame:
        runs = self.results.runs
        return runs[["problem", "benchmark", "dynamics"]].drop_duplicates().merge(grouping_accuracy(runs))

    @cached_property
    def thresholds(self) -> pd.DataFrame:
        """Per function under the default dynamics, the instances that each threshold groups rightly."""
        runs = self.results.runs[(self.results.runs.dynamics == "default") & self.results.runs.ours]
        runs = runs[runs.grouping_correct.notna()].drop_duplicates(["benchmark", "seed", "run"])
        right = published_threshold_is_right(runs).groupby(runs.problem).sum()
        plain = self.grouping[self.grouping.problem.isin(runs.problem)]
        return plain.assign(correct_as_published=plain.problem.map(right))

    def medians(self, column: str, optimizer: str = "pso", dynamics: str = "default") -> pd.DataFrame:
        """Benchmarks by frameworks, of our `median` or the `published` one."""
        cells = self.cells[(self.cells.optimizer == optimizer) & (self.cells.dynamics == dynamics)]
        table = cells.pivot(index="benchmark", columns="framework", values=column)
        return table.reindex(index=BENCHMARKS, columns=list(FRAMEWORKS))

    def tables(self) -> dict[str, pd.DataFrame]:
        named = {name: getattr(self, name) for name in ("cells", "claims", "grouping")}
        return named | {"tests": self.analysis.tests}

    def metrics(self) -> dict[str, Any]:
        agreement: Any = self.agreement.set_index("optimizer").rename(columns={"share": "within_factor_2"})
        counts = self.thresholds[["correct", "correct_as_published", "instances"]].sum().astype(int).to_dict()
        correct, instances = counts["correct"], counts["instances"]
        accuracy = {"accuracy": round(correct / instances, 4)} if instances else {}
        return {
            **agreement[["within_factor_2", "geometric_mean_ratio"]].round(4).to_dict("index"),
            "dg2": counts | accuracy,
            "claims": dict(zip(self.claims.key, self.claims.verdict, strict=True)),
        }
