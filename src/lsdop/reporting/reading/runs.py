"""One page of runs, checked value by value."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import pandas as pd

from lsdop.presets import preset_names
from lsdop.reporting.limits import MAX_LABEL
from lsdop.reporting.reading.columns import MEASURED, PLACEHOLDERS, letters, spreadsheet_fault
from lsdop.reporting.reading.numbers import find_notation
from lsdop.reporting.reading.options import CsvOptions
from lsdop.reporting.reading.sheets import Sheet
from lsdop.reporting.reading.suites import NUMBERED
from lsdop.reporting.reading.text import fault

FRAMEWORKS = {"ctr": "CTR", "ct": "CT", "c": "C", "t": "T"}
OPTIMIZERS = {"pso": "PSO", "cmaes": "CMA-ES", "dynde": "DynDE", "jde": "jDE", "jde_edolab": "jDE-EDOLAB"}
FURTHER = "further: "  # before the titles of a table's further columns

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ufffe\uffff]")
_TRUTH = {"true": 1.0, "1": 1.0, "false": 0.0, "0": 0.0}
_TEXTS = ("benchmark", "algorithm", "framework", "optimizer", "dynamics", "landscape", "seed", "indicator")
_BETTER = dict.fromkeys(["hv", "hypervolume"], "higher") | dict.fromkeys(
    ["igd", "igd+", "gd", "ep", "epsilon", "nhv", "spread", "time", "tr"], "lower"
)


def algorithm_name(framework: str, optimizer: str) -> str:
    """PSO-CTR for a framework with an optimizer; a user's algorithm keeps its own name."""
    if not optimizer:
        return framework
    return f"{OPTIMIZERS.get(optimizer, optimizer)}-{FRAMEWORKS.get(framework, framework)}"


def parse_runs(path: str, sheet: Sheet, options: CsvOptions) -> pd.DataFrame:
    """A row per run, with its `line`. Absent labels are empty, and absent numbers NaN."""
    for name in ("benchmark", "algorithm" if "algorithm" in sheet.columns else "framework", "run"):
        _require(path, name, _cells(sheet, name))
    sheet = _measures_in_force(path, sheet, options)
    runs = pd.DataFrame({"line": sheet.lines} | _labels(path, sheet) | _numbers(path, sheet, options.decimal))
    runs["parameters"] = sheet.columns.get("parameters", "")
    runs["revision"] = [text.removesuffix(".0") for _, text in _cells(sheet, "revision")]
    runs["suite"] = sheet.columns.get("suite", "")
    runs["name"] = [
        given or algorithm_name(framework, optimizer)
        for given, framework, optimizer in zip(runs.algorithm, runs.framework, runs.optimizer, strict=True)
    ]
    for column in ("benchmark", "name"):
        _check_spelling(path, runs, column)
    return runs.drop(columns="algorithm")


def first_lines(
    runs: pd.DataFrame, columns: Sequence[str] = ("benchmark", "dynamics", "name")
) -> dict[str, int]:
    """Each label in `columns`, with the line on which it first stands."""
    firsts = [runs.drop_duplicates(column).set_index(column).line for column in columns]
    return {str(label): line for lines in firsts for label, line in lines.items()}


def _cells(sheet: Sheet, name: str) -> list[tuple[int, str]]:
    return list(zip(sheet.lines, sheet.columns.get(name, [""] * len(sheet.lines)), strict=True))


def _is_absent(text: str) -> bool:
    return text.lower() in PLACEHOLDERS


def _require(path: str, name: str, cells: list[tuple[int, str]]) -> None:
    for line, text in cells:
        if _is_absent(text):
            found = f" (it reads {text!r})" if text else ""
            raise fault(path, line, f"the {name} is missing{found}. Fill it in or delete the row.")


def _measures_in_force(path: str, sheet: Sheet, options: CsvOptions) -> Sheet:
    """A run has errors, or else values with a direction. Beside errors, a column of values is ignored."""
    filled = {name: [not _is_absent(text) for _, text in _cells(sheet, name)] for name in MEASURED}
    valued = [(c or d) and not (a or b) for a, b, c, d in zip(*filled.values(), strict=True)]
    offline = any(filled["offline_error"]) and (options.metric == "offline_error" or not any(filled["error"]))
    needed = "offline_error" if offline else "error"
    _require(path, needed, [cell for cell, own in zip(_cells(sheet, needed), valued, strict=True) if not own])
    columns = {
        name: [text if own else "" for (_, text), own in zip(_cells(sheet, name), valued, strict=True)]
        for name in ("value", "offline_value", "maximize", "indicator")
    }
    for row, line in enumerate(sheet.lines):
        if valued[row] and not columns["maximize"][row]:
            columns["maximize"][row] = str(_is_higher_better(path, line, columns["indicator"][row], options))
    return replace(sheet, columns=sheet.columns | columns)


def _is_higher_better(path: str, line: int, indicator: str, options: CsvOptions) -> bool:
    if not (better := options.better or _BETTER.get(letters(indicator))):
        raise fault(
            path,
            line,
            f"nothing says whether a higher {indicator or 'value'} is better. Give --better higher or "
            "--better lower; if these are errors, call them error.",
        )
    return better == "higher"


def _labels(path: str, sheet: Sheet) -> dict[str, Any]:
    labels = {
        name: [checked_label(path, line, name, text) for line, text in _cells(sheet, name)] for name in _TEXTS
    }
    for group in ("benchmark", "dynamics"):
        presets = set(preset_names(group))
        labels[group] = [
            text.lower() if text.lower() in presets and not NUMBERED.fullmatch(text) else text
            for text in labels[group]
        ]
    labels["dynamics"] = [text or "default" for text in labels["dynamics"]]
    labels["landscape"] = ["" if _is_absent(text) else text for text in labels["landscape"]]
    return labels


def checked_label(path: str, line: int, column: str, text: str) -> str:
    if text.startswith("#") and (mend := spreadsheet_fault(text)):
        raise fault(path, line, mend)
    if len(text) > MAX_LABEL:
        raise fault(path, line, f"the {column} is longer than the limit of {MAX_LABEL} characters.")
    if _CONTROL.search(text):
        raise fault(path, line, f"the {column} {text!r} holds a control character. Remove it.")
    # Remove the apostrophe that keeps a spreadsheet from reading the label as a formula.
    return text[1:] if text.startswith(("'=", "'+", "'-", "'@")) else text


def _numbers(path: str, sheet: Sheet, decimal: str | None) -> dict[str, Any]:
    measured = [cell for name in MEASURED for cell in _cells(sheet, name)]
    notation = find_notation(path, measured, sheet.delimiter, decimal)

    def truth(text: str, line: int, column: str) -> float:
        if text.lower() not in _TRUTH:
            raise fault(path, line, f"{column} should be true, false or empty; it is {text!r}.")
        return _TRUTH[text.lower()]

    def column(name: str, parse: Callable[[str, int, str], float]) -> list[float]:
        return [
            float("nan") if _is_absent(text) else parse(text, line, name)
            for line, text in _cells(sheet, name)
        ]

    counts = ("run", "evaluations", "environments", "decomposition_evaluations")
    return (
        {name: column(name, notation.number) for name in MEASURED}
        | {name: column(name, notation.whole) for name in counts}
        | {name: column(name, truth) for name in ("grouping_correct", "maximize")}
        | {
            FURTHER + title: list(map(cache(notation.respelled), texts))
            for title, texts in sheet.further.items()
        }
    )


def _check_spelling(path: str, runs: pd.DataFrame, column: str) -> None:
    """Refuse labels that differ only in case, character width or final punctuation.

    They are probably typos.
    """
    seen: dict[str, tuple[str, int]] = {}
    for label, line in first_lines(runs, [column]).items():
        plain = unicodedata.normalize("NFKC", label).casefold().rstrip(".,;")
        other, other_line = seen.setdefault(plain, (label, line))
        if other != label:
            raise fault(
                path,
                line,
                f"{label!r} is nearly the same as {other!r} on line {other_line}. "
                "Spell them alike, or give them distinct names.",
            )
