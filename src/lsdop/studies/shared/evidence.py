"""A study's runs, and the numbers and pages that its config asks of them."""

import json
import math
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from lsdop.errors import InputError
from lsdop.reporting.document.files import document_files
from lsdop.reporting.document.markdown import markdown_page
from lsdop.reporting.document.model import Block, Document, Section, Text
from lsdop.reporting.document.spreadsheet import csv_table
from lsdop.reporting.reading.results import Results, load_results
from lsdop.reporting.sections.comparison import MEASURES, METRICS
from lsdop.reporting.statistics.analysis import DUEL_COLUMNS, beside, duel, standings, tally
from lsdop.reporting.statistics.selection import Where, matching
from lsdop.reporting.statistics.series import stored_series
from lsdop.studies.shared.config import Config, Part

WORDS = METRICS
_RATIOS = ("geometric_mean_ratio", "least_ratio")


class Study:
    """A study with statistics of its own extends this, and names its class under `kind`."""

    def __init__(self, config: Config, files: list[Path], folders: Path | None = None) -> None:
        self.config, self.files = config, " with ".join(map(str, files))
        results = load_results(files)
        if len(files) > 1:
            results = with_folders_shown(results)
        if config.reference and config.reference not in results.algorithms:
            raise InputError(f"{self.files} holds no run of {config.reference}: use `lsdop report` on it.")
        with_errors = results.runs[results.runs.maximize.isna()]  # the others have no known optimum
        if config.comparisons and with_errors[[*MEASURES, "environments"]].isna().any(axis=None):
            raise InputError(f"{self.files} lacks offline errors or environments: give the pipeline's files.")
        self.results = self.prepared(results)
        self._sections: dict[str, list[Block]] = {}
        self.stored = self.results if folders is None else _stored(self.results, folders)

    def prepared(self, results: Results) -> Results:
        return results

    @cached_property
    def duels(self) -> pd.DataFrame:
        """The rows of `duel` for all comparisons, each with its name and role."""
        rows = []
        for name, each in self.config.comparisons.items():
            runs = self._traced(each.where) if "running_error" in each.measures else self.results.runs
            runs = runs[matching(runs, each.where)]
            runs = runs.assign(**{measure: runs[measure].clip(lower=each.floor) for measure in each.measures})
            if each.figures:
                own = beside(runs[runs.algorithm == self.config.reference], each.figures(), each.statistic)
            else:
                own = duel(runs, self.config.reference, list(each.measures), each.family)
            rows += [{"comparison": name, "role": each.role} | row for row in own]
        duels = pd.DataFrame(rows, columns=["comparison", "role", *DUEL_COLUMNS])
        if floor := self.config.ratio_floor:
            duels["ratio"] = duels.other.clip(lower=floor) / duels.own.clip(lower=floor)
        return duels

    @property
    def floor_note(self) -> str:
        """For every table or figure that shows ratios."""
        floor = self.config.ratio_floor
        return f"In a ratio, an error below {floor:g} counts as {floor:g}." if floor else ""

    def is_held_out(self, problems: "pd.Series[str]") -> "pd.Series[bool]":
        """Whether each problem was kept out of the reference's development."""
        runs = self.results.runs
        held_out = matching(runs, {"benchmark": self.config.held_out}) & bool(self.config.held_out)
        return problems.isin(runs.problem[held_out])

    @cached_property
    def algorithms(self) -> list[str]:
        """In the order that gives their looks: the reference, then those that meet it on most problems."""
        others = self.duels[self.duels.role != "variant"].groupby("against", sort=False).problem.nunique()
        return [self.config.reference, *others.sort_values(ascending=False, kind="stable").index]

    def _traced(self, where: Where) -> pd.DataFrame:
        """The runs that have a curve, with its mean as the `running_error`."""
        runs = self.stored.runs[matching(self.stored.runs, where)]
        curves = stored_series(self.stored, runs, "curves.csv", "evaluation")
        means = [curve.groupby(["source", "run"]).error.mean().rename("running_error") for curve in curves]
        return runs.merge(pd.concat(means).reset_index()) if means else runs[:0].assign(running_error=0.0)

    def tables(self) -> dict[str, pd.DataFrame]:
        """For statistics/."""
        return {}

    def metrics(self) -> dict[str, Any]:
        metrics: dict[str, Any] = {}
        for row in standings(self.duels).to_dict("records"):
            ratios = {key: round(row[key], 4) for key in _RATIOS if math.isfinite(row[key])}
            metrics.setdefault(row["comparison"], {}).setdefault(row["against"], {})[row["metric"]] = ratios
        results = self.duels.result[self.duels.role == "rival"]
        return {"measured": metrics, self.config.reference: tally(results)} if metrics else {}

    def statistics(self) -> dict[str, bytes]:
        files = {f"statistics/{name}.csv": csv_table(data).encode() for name, data in self.tables().items()}
        return files | {"metrics.json": (json.dumps(self.metrics(), indent=2) + "\n").encode()}

    def render(self) -> dict[str, bytes]:
        config = self.config
        sections = [Section(title, self.section(title), title in config.folded) for title in config.sections]
        about = [block for part in config.about for block in self.blocks(part) if isinstance(block, Text)]
        document = Document(config.title, [section for section in sections if section.blocks], about)
        return document_files(document) | {"README.md": markdown_page(document).encode()}

    def section(self, title: str) -> list[Block]:
        """Made once, also if another section quotes it."""
        if title not in self._sections:
            parts = self.config.sections[title]
            self._sections[title] = [block for part in parts for block in self.blocks(part)]
        return self._sections[title]

    def blocks(self, part: Part) -> list[Block]:
        duels = self.duels[self.duels.comparison == part.of]
        given = [self, part.of, duels] if part.of else [self]
        blocks = [] if part.of and duels.empty else part.show(*given, **part.model_extra or {})
        return blocks or ([Text(part.lacking)] if part.lacking else [])


def with_folders_shown(results: Results) -> Results:
    """Each file is called runs.csv, so its folder must tell it from the others."""
    shown = [replace(each, shown="/".join(each.path.parts[-2:])) for each in results.sources]
    return replace(results, sources=shown)


def _stored(gathered: Results, folder: Path) -> Results:
    """The first file's runs as their result folders hold them, with curves, groups and settings."""
    gathered = gathered.only(gathered.runs.source == 0)
    stored = load_results([folder])
    key = ["benchmark", "dynamics", "name", "seed", "run", "error"]
    wanted, held = (pd.MultiIndex.from_frame(results.runs[key]) for results in (gathered, stored))
    if not wanted.isin(held).all():
        raise InputError(f"{folder} lacks some of the study's runs: bring it up to date with `dvc repro`.")
    return stored.only(pd.Series(held.isin(wanted)))
