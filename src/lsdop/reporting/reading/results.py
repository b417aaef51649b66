"""Any mix of sources as one table of runs, each with a problem (a row) and an algorithm (a column)."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from lsdop.errors import InputError
from lsdop.presets import load_preset, preset_names
from lsdop.reporting import limits
from lsdop.reporting.document.wording import counted, listed
from lsdop.reporting.reading.columns import letters
from lsdop.reporting.reading.defaults import with_defaults, with_own_defaults
from lsdop.reporting.reading.edolab import settings_in
from lsdop.reporting.reading.further import with_settings
from lsdop.reporting.reading.labels import (
    REVISION,
    Variant,
    distinct_labels,
    flatten,
    natural,
    preset_settings,
)
from lsdop.reporting.reading.options import CsvOptions
from lsdop.reporting.reading.runs import FRAMEWORKS, FURTHER, OPTIMIZERS, algorithm_name
from lsdop.reporting.reading.sources import Source, read_sources
from lsdop.reporting.reading.structure import dimension_of
from lsdop.reporting.reading.suites import with_suites
from lsdop.reporting.reading.text import fault

ORIGIN = "source"  # a setting that keeps imported runs apart from lsdop's runs of the same name
_KIND = [
    *("source", "benchmark", "dynamics", "environments"),
    *("name", "framework", "optimizer", "parameters", "revision", "ours"),
    *("problem_settings", "algorithm_settings"),
]
_RUN = ["problem", "algorithm", "seed", "run"]
_BUILT_IN = [algorithm_name(framework, optimizer) for optimizer in OPTIMIZERS for framework in FRAMEWORKS]


@dataclass(frozen=True, eq=False)
class Results:
    """`runs` has the columns of runs.csv, the labels `problem` and `algorithm`, and a `source` index."""

    runs: pd.DataFrame
    problems: dict[str, Variant]
    algorithms: dict[str, Variant]
    sources: list[Source]
    notes: list[str]
    reading: list[str] = field(default_factory=list)  # how the files from elsewhere were read

    def only(self, keep: "pd.Series[bool]") -> "Results":
        """The runs that a mask over `runs` selects."""
        runs = self.runs[keep]
        problems, algorithms = set(runs.problem), set(runs.algorithm)
        return replace(
            self,
            runs=runs,
            problems={label: kind for label, kind in self.problems.items() if label in problems},
            algorithms={label: kind for label, kind in self.algorithms.items() if label in algorithms},
        )

    def cells(self) -> Iterator[tuple[str, str, pd.DataFrame]]:
        """Each problem and algorithm with its runs, in the report's order."""
        for _, runs in self.runs.groupby(["problem", "algorithm"], sort=False):
            yield runs.problem.iloc[0], runs.algorithm.iloc[0], runs

    @cached_property
    def valued(self) -> dict[str, bool]:
        """The problems that have values in place of errors, each with whether higher is better."""
        firsts = self.runs[self.runs.maximize.notna()].drop_duplicates("problem")
        return dict(zip(firsts.problem, map(bool, firsts.maximize), strict=True))

    def title(self, problem: str) -> str:
        """The label in a table or a figure, with an arrow towards the better values."""
        return f"{problem} {'↑' if self.valued[problem] else '↓'}" if problem in self.valued else problem

    def measure(self, metric: str = "error") -> str:
        """What `metric` is called on these problems."""
        kinds = self.runs.indicator.replace("", "value").where(self.runs.maximize.notna(), "error")
        return "offline " * (metric == "offline_error") + " or ".join(sorted(kinds.unique()))

    def config(self, problem: str) -> dict[str, Any]:
        """The config of a folder with runs on the problem, or else the presets of the problem's names."""
        runs = self.runs[self.runs.problem == problem]
        configs = (self.sources[index].config for index in runs.source.unique())
        names = {group: runs[group].iloc[0] for group in ("benchmark", "dynamics")}
        return next(filter(None, configs), None) or {
            group: load_preset(group, name) for group, name in names.items() if name in preset_names(group)
        }

    def dimension(self, problem: str) -> int | None:
        """The number of variables, or None if it is unknown."""
        runs = self.runs[self.runs.problem == problem]
        folders = runs[runs.source.map(lambda index: self.sources[index].config is not None)]
        # A table's own word counts for more than the preset that has the same name.
        if folders.empty and (stated := [text for text in runs.stated_dimension.dropna().unique() if text]):
            return int(text) if not stated[1:] and (text := stated[0]).isdecimal() else None
        if dimension := dimension_of(self.config(problem).get("benchmark", {})):
            return dimension
        firsts = folders.drop_duplicates("source")
        found = (
            self.sources[index].groups(run) for index, run in zip(firsts.source, firsts.run, strict=True)
        )
        return next((sum(map(len, groups)) for groups in found if groups), None)


def load_results(paths: Iterable[Path | str], options: CsvOptions | None = None) -> Results:
    """Read result folders, sweeps, and tables from elsewhere."""
    options = options or CsvOptions()
    left_out: list[str] = []
    sources = _within_limit(read_sources([Path(path) for path in paths], options, left_out))
    sources = with_own_defaults(sources)
    filled = [source.runs.assign(source=i) for i, source in enumerate(sources) if not source.runs.empty]
    if not filled:
        raise InputError("These folders hold no finished run yet. Let `lsdop run` finish one first.")
    runs = pd.concat(filled, ignore_index=True)
    runs["ours"] = runs.landscape != ""
    places = [source.place for source in sources]
    runs["benchmark"], labelled = with_suites(runs, places, options.suite)
    runs, told_apart, used = with_settings(runs, places, options)
    kinds = runs[_KIND].drop_duplicates()
    _check_count("problems", len(kinds.drop_duplicates(["benchmark", "dynamics"])), limits.MAX_PROBLEMS)
    _check_count("algorithms", kinds.name.nunique(), limits.MAX_ALGORITHMS)
    records = kinds.to_dict("records")
    configs = [sources[kind["source"]].config for kind in records]
    problems = with_defaults(
        list(map(_problem, records, configs)), "benchmark", list(kinds.benchmark), configs
    )
    algorithms = list(map(_algorithm, records, configs))
    algorithms = with_defaults(algorithms, "framework", list(kinds.framework), configs)
    kinds = kinds.assign(problem=distinct_labels(problems), algorithm=distinct_labels(algorithms))
    runs, notes = _without_repeats(runs.merge(kinds, on=_KIND), sources)
    _check_directions(runs, sources)
    notes = [
        *(note for source in sources for note in source.notes),
        *left_out,
        *labelled,
        *told_apart,
        *notes,
    ]
    results = Results(
        runs,
        _catalogue(list(kinds.problem), problems),
        _catalogue(list(kinds.algorithm), algorithms),
        sources,
        list(dict.fromkeys(notes + _unconfigured(sources))),
    )
    _check_size(results)
    runs = _in_order(results)
    return replace(results, runs=runs, reading=_how_read(runs, sources, used))


def _how_read(runs: pd.DataFrame, sources: list[Source], used: set[str]) -> list[str]:
    """A paragraph for each set of files from elsewhere that were read alike. `used` are further columns."""
    alike: dict[tuple[str, ...], list[int]] = {}
    for index, source in enumerate(sources):
        titles = (name.removeprefix(FURTHER) for name in source.runs.columns if name.startswith(FURTHER))
        unused = [title for title in titles if letters(title) not in used]
        if source.reading:
            rest = [f"Columns that were not used: {listed(unused, 20)}."] * bool(unused)
            alike.setdefault((*source.reading, *rest), []).append(index)
    paragraphs = []
    for (layout, *sentences), indices in alike.items():
        own, files = runs[runs.source.isin(indices)], listed((sources[index].shown for index in indices), 4)
        found = f"{counted(len(own), 'run')} of {listed(own.algorithm, 6)} on {listed(own.problem, 6)}"
        paragraphs.append(" ".join([f"{files}: {found}, from {layout}.", *sentences]))
    return paragraphs


def _within_limit(sources: Iterable[Source]) -> list[Source]:
    kept, rows = [], 0
    for source in sources:
        kept.append(source)
        rows += len(source.runs)
        _check_count("runs", rows, limits.MAX_ROWS)
    # Folders go first, so that a run that is also in a CSV file keeps its curves.
    return sorted(kept, key=lambda source: source.config is None)


def _problem(kind: dict[Any, Any], config: dict[str, Any] | None) -> Variant:
    name = kind["benchmark"] if kind["dynamics"] == "default" else f"{kind['benchmark']} {kind['dynamics']}"
    length = {} if pd.isna(kind["environments"]) else {"environments": str(int(kind["environments"]))}
    variant = _variant(name, ("benchmark", "dynamics"), kind, config)
    return replace(variant, settings=variant.settings | length | json.loads(kind["problem_settings"]))


def _algorithm(kind: dict[Any, Any], config: dict[str, Any] | None) -> Variant:
    groups = ("framework", "optimizer") if config or (kind["ours"] and kind["optimizer"]) else ()
    variant = _variant(kind["name"], groups, kind, config)
    origin = "lsdop" if config or kind["ours"] else "elsewhere"
    own = {f"algorithm.{key}": value for key, value in settings_in(kind["parameters"]).items()}
    own |= json.loads(kind["algorithm_settings"])
    if origin == "lsdop" and (kind["revision"] or kind["framework"] == "race"):
        own[REVISION] = kind["revision"] or "1"  # lsdop 0.1.0 stored none
    return replace(variant, settings=variant.settings | own | {ORIGIN: origin})


def _variant(
    name: str, groups: Sequence[str], kind: dict[Any, Any], config: dict[str, Any] | None
) -> Variant:
    settings: dict[str, str] = {}
    for group in groups:
        settings |= flatten(config.get(group), group) if config else preset_settings(group, kind[group])
    if config or kind["ours"]:
        return Variant(name, settings, complete=config is not None)
    return Variant(name, {}, complete=False, assumed=settings)


def _catalogue(labels: list[str], variants: list[Variant]) -> dict[str, Variant]:
    """For each label, the variant with most known settings. The paper's algorithms come first."""
    best: dict[str, Variant] = {}
    for label, variant in zip(labels, variants, strict=True):
        if label not in best or len(variant.settings) > len(best[label].settings):
            best[label] = variant

    def place(label: str) -> tuple[Any, ...]:
        name = best[label].name
        return _BUILT_IN.index(name) if name in _BUILT_IN else len(_BUILT_IN), natural(label), label

    return {label: best[label] for label in sorted(best, key=place)}


def _without_repeats(runs: pd.DataFrame, sources: list[Source]) -> tuple[pd.DataFrame, list[str]]:
    """A stored run that two sources hold counts once. Any other repeat is a mistake."""
    runs = runs.sort_values(["source", "line"])
    copies = runs.ours & runs.duplicated([*_RUN, "landscape", "error"]) & ~runs.duplicated([*_RUN, "source"])
    runs = runs[~copies]
    repeated = runs[runs.duplicated(_RUN)]
    if not repeated.empty:
        again = repeated.iloc[0]
        first = runs[(runs[_RUN] == again[_RUN]).all(axis=1)].iloc[0]
        raise fault(
            sources[again.source].place,
            again.line,
            f"duplicate run: run {again.run} of {again.algorithm!r} on {again.problem!r} is also in "
            f"{sources[first.source].place}, line {first.line}. Delete one, or change its number or name.",
        )
    note = f"The sources repeat {counted(int(copies.sum()), 'run')}. Each run counts once."
    return runs, [note] if copies.any() else []


def _check_directions(runs: pd.DataFrame, sources: list[Source]) -> None:
    """Check that a problem's runs are all errors, all values to maximize, or all values to minimize."""
    kind = runs.maximize.map({1: "a value to maximize", 0: "a value to minimize"}).fillna("an error")
    kinds = runs.assign(kind=kind).drop_duplicates(["problem", "kind"])
    for _, again in kinds[kinds.duplicated("problem")].iterrows():
        first = kinds[kinds.problem == again.problem].iloc[0]
        raise fault(
            sources[again.source].place,
            again.line,
            f"this run on {again.problem!r} has {again.kind}, but {sources[first.source].place}, line "
            f"{first.line}, has {first.kind}. Give both the same measure, or rename one problem.",
        )


def measured(runs: pd.DataFrame, metric: str) -> "pd.Series[float]":
    """`metric`, or the value that stands for it where no optimum is known."""
    return runs[metric].fillna(runs[metric.replace("error", "value")])


def _unconfigured(sources: list[Source]) -> list[str]:
    bare = [source.shown for source in sources if source.config is None]
    if not bare or len(bare) == len(sources):
        return []
    return [f"No config comes with {listed(bare, 5)}: those runs are matched to the others by name."]


def _check_count(things: str, count: int, limit: int) -> None:
    if count > limit:
        raise InputError(
            f"These results hold {count:,} {things} or more, above a report's limit of {limit:,}: "
            "report on a part of them."
        )


def _check_size(results: Results) -> None:
    _check_count("problems", len(results.problems), limits.MAX_PROBLEMS)
    _check_count("algorithms", len(results.algorithms), limits.MAX_ALGORITHMS)
    entrants = results.runs.groupby("problem").algorithm.nunique()
    _check_count("pairs to test", int((entrants * (entrants - 1) // 2).sum()), limits.MAX_COMPARISONS)


def _in_order(results: Results) -> pd.DataFrame:
    """Sorted runs, so that the order of files and rows changes no figure."""
    places = {
        "problem": {label: place for place, label in enumerate(results.problems)},
        "algorithm": {label: place for place, label in enumerate(results.algorithms)},
    }
    return results.runs.sort_values(
        _RUN, key=lambda column: column.map(places[column.name]) if column.name in places else column
    ).reset_index(drop=True)
