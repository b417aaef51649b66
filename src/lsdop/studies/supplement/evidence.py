"""Table III's choices against other values, and the frameworks at 100 and 200 dimensions."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
from scipy import stats

from lsdop.errors import InputError
from lsdop.presets import load_preset
from lsdop.reporting.document.wording import listed
from lsdop.reporting.reading.results import Results, load_results
from lsdop.reporting.reading.runs import OPTIMIZERS, algorithm_name
from lsdop.reporting.statistics.analysis import LOSS, UNTESTED, WIN, analyze, duel
from lsdop.studies.paper.published import CELL, FACTOR, published_medians
from lsdop.studies.shared.config import Config
from lsdop.studies.shared.evidence import Study, with_folders_shown

HOLDS, COMPROMISE, BETTERED = "holds", "a compromise", "can be improved"
_SWEPT = r"(?P<base>\w+)-(?P<key>\w+)=(?P<value>[-+.\de]+)"  # the label that a grid's `sweep` gives
_RESTARTING = {"CTR-restart": "ctr", "CT-restart": "ct"}  # the variants with the printed line 13
RULES = {"default": "EDOLAB's rule (default)", "printed": "The printed rule"}
_GROUPS = ["optimizer", "framework"]
_NAMES = {"single_population": "population", "brownian": "Brownian members"}


class Supplement(Study):
    def __init__(self, config: Config, files: list[Path], folders: Path | None = None) -> None:
        """Further files hold the paper's study. Its runs stay apart, since they would join the sweeps'."""
        super().__init__(config, files[:1], folders)
        self.paper = load_results(files[1:]) if files[1:] else None
        if self.paper:
            sources = [*self.results.sources, *self.paper.sources]
            self.results = with_folders_shown(replace(self.results, sources=sources))

    def prepared(self, results: Results) -> Results:
        if not (results.runs.optimizer + " " + results.runs.framework).str.contains("=").any():
            raise InputError(
                f"{self.files} holds no sweep of the supplement's study: use `lsdop report` on it."
            )
        return results

    @cached_property
    def trials(self) -> pd.DataFrame:
        """A row per choice, other value and function, with Table III's `result` and the other's `ratio`."""
        rows = []
        for group in _GROUPS:
            runs = self.results.runs
            swept = runs.drop(columns="value").join(runs[group].str.extract(f"^{_SWEPT}$"))
            swept[group] = swept.base
            for _, others in swept.groupby([*_GROUPS, "key"], sort=False):
                rows.append(self._against_table_iii(others, group))
        trials = pd.concat(rows, ignore_index=True).astype({"value": float})
        places = trials.assign(place=trials.optimizer.map(list(OPTIMIZERS).index))
        return trials.loc[places.sort_values(["place", "value"], kind="stable").index]

    def _against_table_iii(self, others: pd.DataFrame, group: str) -> pd.DataFrame:
        optimizer, framework, key = others[[*_GROUPS, "key"]].iloc[0]
        name, runs = algorithm_name(framework, optimizer), self.results.runs
        own = runs[(runs.algorithm == name) & runs.problem.isin(others.problem)]
        if set(own.problem) != set(others.problem):
            raise InputError(f"{self.files} lacks the runs of {name} that its sweep of {key} is set against.")
        tests = pd.DataFrame(duel(pd.concat([own, others]), name, ["error"], "problem"))
        cells = others[["algorithm", *_GROUPS, "key", "value"]].drop_duplicates()
        chosen = load_preset(group, others[group].iloc[0])[key]
        return tests.merge(cells.rename(columns={"algorithm": "against"})).assign(
            choice=f"{name}, {_NAMES.get(key, key)}",
            chosen=", ".join(map(str, chosen if isinstance(chosen, list) else [chosen])),
        )

    @cached_property
    def values(self) -> pd.DataFrame:
        """A row per choice and other value, over the functions."""
        values = self.trials.groupby(["key", "choice", "chosen", "value"], sort=False).agg(
            ratio=("ratio", stats.gmean),
            better=("result", lambda results: sum(results == LOSS)),
            worse=("result", lambda results: sum(results == WIN)),
            untested=("result", lambda results: sum(results == UNTESTED)),
        )
        values["betters"] = (values.better > 0) & (values.worse == 0)
        return values.reset_index().sort_values("key", key=_in_table_order, kind="stable")

    @cached_property
    def choices(self) -> pd.DataFrame:
        return pd.DataFrame(_judged(own) for _, own in self.values.groupby("choice", sort=False))

    @cached_property
    def scale(self) -> pd.DataFrame:
        """The cells outside the sweeps. Tests are among the frameworks, for one optimizer and function."""
        runs = self.results.runs
        runs = runs[~runs.problem.isin(self.trials.problem) & ~runs.framework.isin(_RESTARTING)]
        if runs.empty:
            return pd.DataFrame()
        cells = pd.concat(analyze(own).cells for _, own in runs.groupby("optimizer", sort=False))
        return cells.merge(runs[["problem", "algorithm", *_GROUPS, "environments"]].drop_duplicates())

    @cached_property
    def rules(self) -> pd.DataFrame:
        """A row per published cell and rule for line 13. Both rules' medians are of the same landscapes."""
        runs = self.results.runs[self.results.runs.framework.isin(_RESTARTING)]
        if self.paper is None or runs.empty:
            return pd.DataFrame()
        key = [*CELL, "environments", "seed", "run", "landscape"]
        printed = runs.assign(framework=runs.framework.map(_RESTARTING), printed=runs.error)
        pairs = printed[[*key, "printed"]].merge(self.paper.runs[key].assign(default=self.paper.runs.error))
        medians = {rule: (rule, "median") for rule in RULES}
        cells = pairs.groupby([*CELL, "environments"]).agg(runs=("run", "size"), **medians).reset_index()
        cells = published_medians()[[*CELL, "published"]].merge(cells)
        cells = cells.melt([*CELL, "environments", "runs", "published"], list(RULES), "rule", "median")
        ratio = cells["median"] / cells.published
        return cells.assign(ratio=ratio, within=ratio.between(1 / FACTOR, FACTOR))

    def metrics(self) -> dict[str, Any]:
        metrics: dict[str, Any] = {"table_iii": dict(self.choices[["choice", "verdict"]].to_numpy())}
        if len(self.rules):
            counts = self.rules.groupby("rule").agg(
                within_factor_2=("within", "sum"), cells=("within", "size")
            )
            metrics["line_13"] = counts.to_dict("index")
        return metrics


def _in_table_order(keys: "pd.Series[str]") -> "pd.Series[int]":
    return keys.map({"population": 0, "single_population": 1, "brownian": 2}).fillna(3).astype(int)


def _judged(values: pd.DataFrame) -> dict[str, Any]:
    bettering = values[values.betters]
    verdict = BETTERED if len(bettering) else COMPROMISE if values.better.any() else HOLDS
    return {
        "choice": values.choice.iloc[0],
        "chosen": values.chosen.iloc[0],
        "verdict": UNTESTED if values.untested.any() else verdict,
        "better_values": listed(f"{value:g}" for value in bettering.value),
        "best_value": bettering.value.get(bettering.ratio.idxmin()) if len(bettering) else None,
        "least_ratio": bettering.ratio.min(),
    }
