"""The files behind a report: result folders of the stored format, and tables from elsewhere."""

import hashlib
import io
import json
import os
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

from lsdop.errors import InputError
from lsdop.limits import MAX_DIMENSION
from lsdop.reporting.document.wording import counted, listed
from lsdop.reporting.limits import MAX_CONFIG_BYTES
from lsdop.reporting.reading.columns import UNSAVED, spreadsheet_fault
from lsdop.reporting.reading.entries import CEC_NAME, ENTRY_NAME
from lsdop.reporting.reading.labels import SOURCE_HASH
from lsdop.reporting.reading.layouts import read_sheet
from lsdop.reporting.reading.options import CsvOptions
from lsdop.reporting.reading.runs import first_lines, parse_runs
from lsdop.reporting.reading.sheets import NoRuns, Page, Sheet
from lsdop.reporting.reading.text import check_assumed, decode, fault, read_bytes
from lsdop.reporting.reading.workbooks import is_workbook, workbook_pages

FORMAT = 2  # which adds values, where no optimum is known
_RESTORE = "Restore the file, or repeat the `lsdop run` that wrote it."
_BESIDE_RUNS = ("errors.csv", "curves.csv", "logs.csv", "times.csv", "milestones.csv")  # in a result folder
_TABLES = (".csv", ".tsv", ".dat", ".txt", ".xlsx", ".xls", ".ods")
_UNSAVED = re.compile(UNSAVED.format(r"\w+"))


@dataclass(frozen=True, eq=False)
class Source:
    """One file of runs, or one sheet of it. `config` is None unless it lies in a result folder."""

    path: Path
    place: str  # for messages: the path, and the sheet
    shown: str  # the path without the folders above the one that the user named
    digest: str
    runs: pd.DataFrame
    notes: list[str]
    config: dict[str, Any] | None
    version: str
    reading: list[str] = field(default_factory=list)  # as in a Sheet
    defaults: dict[str, Any] = field(default_factory=dict)  # by group, of the arguments of the user's code

    def series(self, name: str, axis: str) -> pd.DataFrame | None:
        """The columns run, `axis` and error of errors.csv or curves.csv, if the folder has that file.

        Without a known optimum, `error` holds the values.
        """
        path = self.path.with_name(name)
        if self.config is None or not path.is_file():
            return None
        data = read_bytes(path)
        _check_complete(path, data)
        types = {"run": "int64", axis: "int64", "error": "float64", "value": "float64"}
        try:
            table = pd.read_csv(io.BytesIO(data), usecols=lambda title: title in types, dtype=types)
            measures = table.reindex(columns=["error", "value"])
            series = table[["run", axis]].assign(error=measures.error.fillna(measures.value))
        except (ValueError, KeyError, OverflowError) as error:
            raise InputError(f"{path} is damaged ({error}). {_RESTORE}") from None
        broken = np.flatnonzero(~np.isfinite(series.error))
        if len(broken):
            raise fault(path, int(broken[0]) + 2, f"the error is missing. {_RESTORE}")
        return series

    def groups(self, run: int) -> list[list[int]] | None:
        """The groups of variables that a run's decomposition found."""
        path = self.path.with_name("groups.json")
        if self.config is None or not path.is_file():
            return None
        groups = _mapping(path, json.loads, read_bytes(path)).get(str(run))
        if groups is not None and not _is_partition(groups):
            raise InputError(f"{path} does not put each variable of run {run} in one group. {_RESTORE}")
        return groups


def read_sources(paths: Sequence[Path], options: CsvOptions, notes: list[str]) -> Iterator[Source]:
    """Read each file of runs at or under `paths` once. What is left out is added to `notes`.

    A sheet or a workbook without runs is not an error if others have runs.
    """
    seen: set[Path] = set()
    passed_over: dict[Path, str] = {}
    beside_runs = [path for path in paths if path.name in _BESIDE_RUNS and _is_stored(path)]
    if beside_runs and len(beside_runs) == len(paths):
        raise InputError(
            f"{paths[0]} is a part of a result folder, and holds no runs. Give {paths[0].parent}."
        )
    for given in (path for path in paths if path not in beside_runs):
        found, lacking, left_out = False, list[tuple[str, NoRuns]](), list[str]()
        files, others = _run_files(given, options)
        passed_over |= {path.resolve(): _shown(given, path) for path in others}
        for path in files:
            if path.resolve() not in seen:
                seen.add(path.resolve())
                for source in _read_file(path, _shown(given, path), options, lacking, left_out):
                    found = True
                    yield source
        if lacking and not found:
            raise NoRuns(" ".join([str(lacking[0][1]), *left_out]))
        notes += left_out
        notes += [
            f"{shown} holds no table of runs, and was left out. {why.mend}".strip() for shown, why in lacking
        ]
    if beside_runs:
        notes.append(
            f"These files of result folders hold no runs: {listed(path.name for path in beside_runs)}."
        )
    if unread := [shown for path, shown in passed_over.items() if path not in seen]:
        notes.append(f"Other files in the folders were not read: {listed(unread, 5)}. To read one, name it.")


def _shown(given: Path, path: Path) -> str:
    return Path(given.resolve().name, path.relative_to(given)).as_posix()


def _is_stored(path: Path) -> bool:
    return path.with_name("manifest.json").is_file()


def _run_files(given: Path, options: CsvOptions) -> tuple[list[Path], list[Path]]:
    """The files to read: a folder's result folders or, if it has none, its competition entries and workbooks.

    The second list has the other files that may hold runs. Files of result folders and reports are not in it.
    """
    if not os.path.exists(given):
        raise InputError(f"{given} does not exist. Give result folders, sweeps, CSV files or workbooks.")
    if not given.is_dir():
        return [given], []
    files, written = [], []
    for folder, children, names in os.walk(given):
        children[:] = sorted(child for child in children if not child.startswith("."))
        files += [Path(folder, name) for name in sorted(names) if not name.startswith((".", "~$"))]
        if {"manifest.json", "config.yaml", "index.html"} & set(names):
            written.append(Path(folder))
    found = [path for path in files if path.name == "runs.csv"] or [
        path for path in files if path.suffix.lower() == ".xlsx" or _is_entry(path, bool(options.columns))
    ]
    if not found:
        raise InputError(
            f"{given} holds no runs.csv, no entry (F1.dat, …) and no workbook. Give a folder that "
            "`lsdop run` wrote, or name each file itself. For CEC matrices, give --columns runs."
        )
    ours = set(written)
    tables = [path for path in files if path.suffix.lower() in _TABLES and ours.isdisjoint(path.parents)]
    return found, tables


def _is_entry(path: Path, has_columns: bool) -> bool:
    if has_columns and path.suffix.lower() in (".dat", ".txt", ".csv"):
        return bool(ENTRY_NAME.fullmatch(path.stem) or CEC_NAME.fullmatch(path.stem))
    return path.suffix.lower() in (".dat", ".txt") and bool(ENTRY_NAME.fullmatch(path.stem))


def _read_file(
    path: Path, shown: str, options: CsvOptions, lacking: list[tuple[str, NoRuns]], left_out: list[str]
) -> list[Source]:
    data = read_bytes(path)
    digest = hashlib.sha256(data).hexdigest()
    if not is_workbook(data):
        return [_read_text(path, shown, data, digest, options)]
    sources, (pages, notes) = [], workbook_pages(path, data, options)
    left_out += notes
    for page in pages:
        sheet = shown + page.place.removeprefix(str(path))
        try:
            runs, notes, reading = _runs_of_sheet(page, sheet, options)
            sources.append(Source(path, page.place, sheet, digest, runs, notes, None, "", reading))
        except NoRuns as error:
            lacking.append((sheet, error))
    return sources


def _runs_of_sheet(page: Page, shown: str, options: CsvOptions) -> tuple[pd.DataFrame, list[str], list[str]]:
    """The runs of a workbook's sheet that are not hidden, with notes and how they were read."""
    unsaved = _UNSAVED.search(page.text)
    try:
        sheet = _sheet_of(page, options)
    except InputError as error:
        if not unsaved:
            raise
        # Without the formulas' results, the layout itself may be unclear.
        line, mend = page.text.count("\n", 0, unsaved.start()) + 1, str(spreadsheet_fault(unsaved[0]))
        refusal = fault(page.place, line, mend)
        raise (NoRuns(str(refusal), f"Its {mend}") if isinstance(error, NoRuns) else refusal) from None
    notes = list(sheet.notes)
    if hidden := sorted(page.hidden_rows.intersection(sheet.lines)):
        sheet = sheet.only([row for row, line in enumerate(sheet.lines) if line not in page.hidden_rows])
        notes.append(
            f"{shown} has {counted(len(hidden), 'hidden row')} ({listed(map(str, hidden), 5)}), whose runs "
            "were left out; --hidden read includes what is hidden."
        )
        if not sheet.lines:
            raise NoRuns(notes[-1], "Its rows are hidden; --hidden read includes what is hidden.")
    if page.statistics:
        sheet = sheet.saying(f"Formulas that sum up a column were left out: {listed(page.statistics, 5)}.")
    if unsaved:
        notes.append(f"{shown} has formulas without a saved result, in cells that were left out.")
    return parse_runs(page.place, sheet, options), notes, sheet.reading


def _read_text(path: Path, shown: str, data: bytes, digest: str, options: CsvOptions) -> Source:
    stored = path.name == "runs.csv" and _is_stored(path)
    manifest = _read_manifest(path.with_name("manifest.json")) if stored else {}
    config = _read_config(path.with_name("config.yaml"), manifest.get("sources")) if stored else None
    text, assumed = decode(path, data, options.encoding)
    if stored:
        _check_complete(path, text.encode())
    page = Page(str(path), path.stem, path.absolute().parent.resolve().name, text)
    options = replace(options, decimal=None) if stored else options
    sheet = _sheet_of(page, options, may_be_empty=stored)
    if stored:  # its config has all the settings
        sheet = replace(sheet, further={}, reading=[])
    runs, notes = parse_runs(page.place, sheet, options), list(sheet.notes)
    if assumed:
        notes += check_assumed(path, first_lines(runs))
    if runs.empty:
        notes.append(f"{shown} holds no finished run yet.")
    version, defaults = str(manifest.get("lsdop", "")), manifest.get("defaults")
    defaults = defaults if isinstance(defaults, dict) else {}
    return Source(path, page.place, shown, digest, runs, notes, config, version, sheet.reading, defaults)


def _sheet_of(page: Page, options: CsvOptions, may_be_empty: bool = False) -> Sheet:
    sheet = read_sheet(page, options)
    if not (sheet.lines or may_be_empty):
        raise NoRuns(f"{page.place} has a header but no runs. Add a row per run, or leave the file out.")
    return sheet


def _check_complete(path: Path, data: bytes) -> None:
    """Check for the final line end, since a number that lost its last digits would still parse."""
    if not data.endswith(b"\n"):
        raise fault(path, data.count(b"\n") + 1, f"the file is cut short. {_RESTORE}")


def _mapping(path: Path, parse: Callable[[bytes], Any], data: bytes) -> dict[str, Any]:
    try:
        values = parse(data)
    except (ValueError, RecursionError, yaml.YAMLError) as error:
        raise InputError(f"{path} is damaged ({' '.join(str(error).split())}). {_RESTORE}") from None
    if not isinstance(values, dict):
        raise InputError(f"{path} is damaged: it should hold a mapping. {_RESTORE}")
    return values


def _read_manifest(path: Path) -> dict[str, Any]:
    """The manifest has lsdop's version and, by group, a hash of the user's code and its default arguments."""
    manifest = _mapping(path, json.loads, read_bytes(path))
    number = manifest.get("format")
    if not isinstance(number, int):
        raise InputError(f"{path} names no format version. {_RESTORE}")
    if number > FORMAT:
        raise InputError(
            f"{path.parent} is stored in format {number}, and this lsdop reads format {FORMAT}: "
            "upgrade lsdop to report on it."
        )
    return manifest


def _read_config(path: Path, code: Any) -> dict[str, Any]:
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)  # ten times as quick, over hundreds of folders
    config = _mapping(path, lambda data: yaml.load(data, loader), read_bytes(path, MAX_CONFIG_BYTES))
    for group in ("benchmark", "dynamics", "framework"):
        if not isinstance(config.get(group), dict):
            raise InputError(f"{path} lacks the {group} settings. {_RESTORE}")
    for group in code if isinstance(code, dict) else ():
        if isinstance(config.get(group), dict):  # as a setting, so that two versions are never pooled
            config[group][SOURCE_HASH] = code[group]
    return config


def _is_partition(groups: Any) -> bool:
    try:
        variables = sorted(variable for group in groups for variable in group)
    except TypeError:
        return False
    return 0 < len(variables) <= MAX_DIMENSION and variables == list(range(len(variables)))
