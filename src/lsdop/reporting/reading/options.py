"""The options with which the user describes files from other tools."""

import argparse
from dataclasses import dataclass

_DECIMAL_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class CsvOptions:
    encoding: str | None = None
    decimal: str | None = None  # "." or ","
    metric: str | None = None  # "error", "offline_error", or another indicator of a file from elsewhere
    better: str | None = None  # "lower" or "higher", for values whose file does not say
    suite: str | None = None  # "gmpb" or "cmpb": whose F1 to F12 a file means
    columns: tuple[str, ...] = ()  # the titles for files without a header
    last_row: str | None = None  # "errors" or "evaluations", of a matrix of checkpoints
    problem_columns: tuple[str, ...] = ()
    algorithm_columns: tuple[str, ...] = ()
    ignore_columns: tuple[str, ...] = ()
    milestone_column: str | None = None
    hidden: str = "skip"  # or "read": a workbook's hidden sheets, rows and columns


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("results from elsewhere").add_argument
    add("--suite", choices=["gmpb", "cmpb"], help="whose F1 to F12 the files from elsewhere mean")
    add("--better", choices=["lower", "higher"], help="the direction of values whose file gives none")
    add("--encoding", metavar="NAME", help="the code page of CSV files that are not Unicode, such as cp1251")
    add("--decimal", choices=_DECIMAL_MARKS, help="the decimal mark of CSV files that leave it in doubt")
    add(
        "--columns",
        metavar="NAMES",
        help="the columns of files without a header, such as evaluations,benchmark,error; "
        "_ skips a column, and `runs` means a column per run",
    )
    add("--last-row", choices=["errors", "evaluations"], help="what the last row holds, under --columns runs")
    for name, meaning in {
        "--problem-columns": "columns that tell problems apart, such as dims,peaks",
        "--algorithm-columns": "columns that tell an algorithm's variants apart",
        "--ignore-columns": "columns to ignore",
    }.items():
        add(name, metavar="NAMES", action="append", help=meaning)
    add("--milestone-column", metavar="NAME", help="the column that orders a run's rows; the last is read")
    add("--hidden", choices=["skip", "read"], help="hidden sheets, rows and columns (default: skip)")


def from_arguments(arguments: argparse.Namespace, metric: str | None) -> CsvOptions:
    return CsvOptions(
        encoding=arguments.encoding,
        decimal=_DECIMAL_MARKS.get(arguments.decimal),
        metric=metric,
        better=arguments.better,
        suite=arguments.suite,
        columns=_names(arguments.columns),
        last_row=arguments.last_row,
        problem_columns=_names(arguments.problem_columns),
        algorithm_columns=_names(arguments.algorithm_columns),
        ignore_columns=_names(arguments.ignore_columns),
        milestone_column=arguments.milestone_column,
        hidden=arguments.hidden or "skip",
    )


def _names(given: str | list[str] | None) -> tuple[str, ...]:
    text = given if isinstance(given, str) else ",".join(map(str, given or ()))
    return tuple(name.strip() for name in text.split(",")) if text else ()
