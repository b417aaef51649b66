"""The runs of the study of structure, and the scores of the grouping methods that lie beside them."""

from dataclasses import replace
from functools import cached_property
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from lsdop.reporting.reading.results import Results, measured
from lsdop.reporting.sections.comparison import MEASURES
from lsdop.studies.shared.config import Config
from lsdop.studies.shared.evidence import Study

LSGO_EVALUATIONS = 3_000_000  # of a run in the competition
LSGO_FLOOR = 1e-8  # a lower mean counts as this
TRANSFORMS = {"plain": "f", "sqrt": "√f"}
_PUBLISHED_DIGITS = 3
_WINNERS = {"SHADE-ILS": "SHADE-ILS (2018)", "MOS": "MOS (2013)"}


def published_lsgo() -> pd.DataFrame:
    """The columns source, transform, function, algorithm and mean."""
    with files("lsdop.studies.structure").joinpath("published.csv").open("rb") as file:
        means = pd.read_csv(file, comment="#")
    return means.assign(
        algorithm=means.algorithm.mask(means.source == "competition", means.algorithm.map(_WINNERS))
    )


def with_transform(labels: "pd.Series[str]") -> pd.DataFrame:
    """The `base` and the `transform` of labels such as f6-monotone=sqrt. The transform of f6 is "plain"."""
    return labels.str.extract(r"^(?P<base>.*?)(?:[- ]monotone=(?P<transform>\w+))?$").fillna("plain")


class Structure(Study):
    def __init__(self, config: Config, files: list[Path], folders: Path | None = None) -> None:
        super().__init__(config, files, folders)
        self._scores = sorted(files[0].parent.glob("grouping-*/tables/runs.csv"))

    def prepared(self, results: Results) -> Results:
        """The minimum of lsgo14 is unknown. Its value stands for its error, as in the literature."""
        runs = results.runs
        return replace(results, runs=runs.assign(**{metric: measured(runs, metric) for metric in MEASURES}))

    @cached_property
    def groupings(self) -> pd.DataFrame:
        """A row for each run of `lsdop grouping`."""
        if not self._scores:
            return pd.DataFrame()
        scores = pd.concat(map(pd.read_csv, self._scores), ignore_index=True)
        return scores.join(with_transform(scores.benchmark))

    @cached_property
    def lsgo_runs(self) -> pd.DataFrame:
        """The reference's runs on CEC 2013, each with its `final` value in the units of its transform."""
        runs = self.results.runs
        is_standard = runs.benchmark.str.fullmatch(r"lsgo\d+(?:-monotone=sqrt)?")
        runs = runs[is_standard & (runs.name == self.config.reference)]
        runs = runs.join(with_transform(runs.benchmark))
        final = runs.error.clip(lower=0)  # in the units of f, whatever the algorithm was given
        return runs.assign(
            function=runs.base.str.removeprefix("lsgo").astype(int),
            final=final.mask(runs["transform"] == "sqrt", np.sqrt(final)),
        )

    @cached_property
    def lsgo_means(self) -> dict[str, pd.DataFrame]:
        """By transform, a table of functions by algorithms, with ours first.

        Our means get the published means' digits, and both get the same floor, so that either may tie.
        """
        published, tables = published_lsgo(), {}
        for transform, runs in self.lsgo_runs.groupby("transform"):
            means = runs.groupby("function").final.mean()
            own = means.map(lambda mean: float(f"{mean:.{_PUBLISHED_DIGITS}g}")).to_frame(
                self.config.reference
            )
            theirs = published[published["transform"] == transform]
            table = own.join(theirs.pivot(index="function", columns="algorithm", values="mean"))
            tables[str(transform)] = table.dropna(axis=1, how="all").clip(lower=LSGO_FLOOR)
        return tables

    @property
    def follows_lsgo_rules(self) -> bool:
        runs = self.lsgo_runs
        return bool(((runs.evaluations == LSGO_EVALUATIONS) & (runs.environments == 1)).all())

    def metrics(self) -> dict[str, Any]:
        metrics: dict[str, Any] = {"measured": super().metrics().get("measured", {})}
        if self.follows_lsgo_rules:
            ranks = {name: mean_ranks(table).round(4).to_dict() for name, table in self.lsgo_means.items()}
            metrics["lsgo_mean_ranks"] = ranks
        return metrics


def mean_ranks(means: pd.DataFrame) -> "pd.Series[float]":
    """Best first, of the algorithms that have every function. Equal means share their ranks."""
    return means.dropna(axis=1).rank(axis=1).mean().sort_values(kind="stable")
