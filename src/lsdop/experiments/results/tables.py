"""The files of a result folder, as docs/files.md describes them."""

import csv
import filecmp
import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from itertools import chain, count, repeat
from pathlib import Path
from typing import Any, TextIO

import yaml

from lsdop import __version__
from lsdop.errors import InputError
from lsdop.experiments.failures import say
from lsdop.experiments.results.experiment import GROUPS, Experiment
from lsdop.experiments.results.ownership import EXTRA_FILES, is_ours
from lsdop.experiments.results.record import Record

# Format 2 adds columns of values. Only a folder without a known optimum needs it.
FORMATS = (1, 2)
RUN_COLUMNS = (
    *GROUPS,
    *("run", "error", "offline_error", "evaluations", "seed", "environments"),
    *("landscape", "decomposition_evaluations", "grouping_correct"),
)
# Each column after `run`, with its key in a record.
_ERRORS = {
    "environment": "environment",
    "error": "errors",
    "offline_error": "offline_errors",
    "optimum": "optima",
}
_CURVES = {"evaluation": "curve_evaluations", "error": "curve_errors"}


def write_tables(
    folder: Path,
    experiment: Experiment,
    records: Iterable[Record],
    manifest: Mapping[str, Any],
    times: Mapping[int, float],
) -> None:
    """Write every file of the folder, with one record in memory at a time."""
    folder.mkdir(parents=True, exist_ok=True)
    records = iter(records)
    has_values = "value" in (first := next(records))
    run_columns = RUN_COLUMNS + ("value", "offline_value", "maximize") * has_values
    run_columns += ("revision",) * (experiment.is_built_in and "revision" in experiment.framework)
    run_columns += ("grouping_accuracy",) * (first.get("grouping_accuracy") is not None)
    error_keys = _ERRORS | ({"value": "values", "offline_value": "offline_values"} if has_values else {})
    curve_keys = _CURVES | ({"value": "curve_values"} if has_values else {})
    with ExitStack() as files:

        def start(name: str) -> TextIO:
            return files.enter_context(replacing(folder / name))

        # The files are replaced in reverse order, so runs.csv never lists a run that another file lacks.
        runs, errors = (
            _table(start("runs.csv"), run_columns),
            _table(start("errors.csv"), ("run", *error_keys)),
        )
        curves = _table(start("curves.csv"), ("run", *curve_keys)) if experiment.curve_environments else None
        groups, extras = None, _ExtraTables(folder, start)
        extras.add("times.csv", [(run, round(seconds, 6)) for run, seconds in times.items()])
        for record in chain([first], records):
            if ("value" in record) != has_values:
                raise InputError(
                    "The benchmark knows its `optimum` in some runs only: give it in all or none."
                )
            runs.writerow(_run_row(experiment, record, run_columns))
            errors.writerows(_rows({**record, "environment": count()}, error_keys.values()))
            if curves:
                curves.writerows(_rows(record, curve_keys.values()))
            extras.add("milestones.csv", [(record["run"], *pair) for pair in record.get("milestones", [])])
            extras.add("logs.csv", _log_rows(record))
            if record["groups"] is not None:
                separator, groups = ("," if groups else "{"), groups or start("groups.json")
                groups.write(f'{separator}\n"{record["run"]}": {json.dumps(record["groups"])}')
        if groups:
            groups.write("\n}\n")
        start("config.yaml").write(config_text(experiment))
        start("manifest.json").write(
            json.dumps({"format": FORMATS[has_values], "lsdop": __version__, **manifest}) + "\n"
        )
    extras.remove_unused()


class _ExtraTables:
    """The optional tables. Each exists only if it has rows, and a user's file of the same name is kept."""

    def __init__(self, folder: Path, start: Callable[[str], TextIO]) -> None:
        self._folder, self._start = folder, start
        self._writers: dict[str, Any] = {}

    def add(self, name: str, rows: list[Any]) -> None:
        if rows and name not in self._writers:
            is_free = is_ours(path := self._folder / name) or not path.exists()
            self._writers[name] = _table(self._start(name), EXTRA_FILES[name]) if is_free else None
            if not is_free:
                _warn_of_own_file(path)
        if writer := self._writers.get(name):
            writer.writerows(rows)

    def remove_unused(self) -> None:
        for name in EXTRA_FILES.keys() - self._writers.keys():
            if is_ours(path := self._folder / name):
                path.unlink()


@cache
def _warn_of_own_file(path: Path) -> None:
    say(f"warning: {path} is not from lsdop, so its table of that name is not written: rename your file.")


def _log_rows(record: Record) -> list[tuple[Any, ...]]:
    logs = record.get("logs", {}).items()
    return [(record["run"], _as_text(name), *each) for name, log in logs for each in zip(*log, strict=True)]


def read_times(folder: Path) -> dict[int, float]:
    """The processor time of each run. Damaged or incomplete lines are left out."""
    path, times = folder / "times.csv", {}
    for line in path.read_text("utf-8", "replace").split("\n")[1:-1] if is_ours(path) else []:
        with suppress(ValueError):
            run, seconds = line.split(",")
            times[int(run)] = float(seconds)
    return times


@contextmanager
def replacing(path: Path) -> Iterator[TextIO]:
    """A file that replaces `path` only once it is complete, and only if it differs."""
    draft = path.with_name(f".{path.name}.draft")
    try:
        with draft.open("w", encoding="utf-8", newline="") as file:
            yield file
        if not (path.is_file() and filecmp.cmp(draft, path, shallow=False)):
            draft.replace(path)
    finally:
        filecmp.clear_cache()
        draft.unlink(missing_ok=True)


def _table(file: TextIO, columns: tuple[str, ...]) -> Any:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(columns)
    return writer


def _run_row(experiment: Experiment, record: Record, columns: Iterable[str]) -> list[Any]:
    labels = {group: _as_text(label) for group, label in experiment.labels.items()}
    values = {**experiment.values(), **labels, **record, "revision": experiment.framework.get("revision")}
    return [str(each).lower() if isinstance(each, bool) else each for each in map(values.get, columns)]


def _as_text(label: str) -> str:
    """Keep a spreadsheet from taking a label for a formula."""
    return f"'{label}" if label.startswith(("=", "+", "-", "@")) else label


def _rows(record: Mapping[str, Any], keys: Iterable[str]) -> Iterator[tuple[float, ...]]:
    return zip(repeat(record["run"]), *(record[key] for key in keys), strict=False)


def config_text(experiment: Experiment) -> str:
    return yaml.safe_dump(experiment.values(), sort_keys=False, default_flow_style=None, allow_unicode=True)
