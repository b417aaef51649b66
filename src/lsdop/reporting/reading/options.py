"""What the user says about files that do not tell it themselves."""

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


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("results from elsewhere").add_argument
    add("--suite", choices=["gmpb", "cmpb"], help="whose F1 to F12 the files from elsewhere mean")
    add("--better", choices=["lower", "higher"], help="the direction of values whose file gives none")
    add("--encoding", metavar="NAME", help="the code page of CSV files that are not Unicode, such as cp1251")
    add("--decimal", choices=_DECIMAL_MARKS, help="the decimal mark of CSV files that leave it in doubt")


def from_arguments(arguments: argparse.Namespace, metric: str | None) -> CsvOptions:
    decimal = _DECIMAL_MARKS.get(arguments.decimal)
    return CsvOptions(arguments.encoding, decimal, metric, arguments.better, arguments.suite)
