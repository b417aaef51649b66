"""`lsdop report`: tables, figures and index.html from any results."""

import argparse
import sys
from pathlib import Path
from typing import NoReturn

from lsdop.errors import InputError
from lsdop.reporting.reading import options


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[:1].upper()}{message[1:]}. See `{self.prog} --help`.")


def _parser() -> Parser:
    parser = Parser(prog="lsdop report", description="Compare results in tables, figures and one HTML page.")
    add = parser.add_argument
    add("paths", nargs="+", type=Path, metavar="PATH", help="a result folder, a sweep, an entry or a table")
    add("--out", type=Path, default=Path("report"), metavar="DIR", help="where to write (default: report)")
    add("--reference", metavar="NAME", help="the algorithm that marks refer to (default: the best-ranked)")
    add("--metric", metavar="NAME", help="error (the default), offline_error, or an indicator of a table")
    add("--average", choices=["median", "mean"], default="median", help="of the table with the marks")
    add("--digits", type=int, choices=range(16), metavar="N", help="digits after the point, 0 to 15")
    options.add_arguments(parser)
    return parser


def main(argv: list[str]) -> None:
    arguments = _parser().parse_intermixed_args(argv)

    # Imported in turn, so that --help and a mistake are answered at once.
    from lsdop.reporting.output import check_target

    check_target(arguments.out)

    from lsdop.reporting.reading.columns import metric_named
    from lsdop.reporting.reading.results import load_results

    metric = metric_named(arguments.metric)
    results = load_results(arguments.paths, options.from_arguments(arguments, metric))

    from lsdop.reporting.report import write_report
    from lsdop.reporting.sections.comparison import MEASURES, compare_results
    from lsdop.reporting.sections.findings import findings

    chosen = metric if metric in MEASURES else None  # another indicator was read as the runs' values
    comparison = compare_results(results, chosen, arguments.reference, arguments.average, arguments.digits)
    write_report(comparison, arguments.out)
    _say([*(f"- {finding}" for finding in findings(comparison)), f"Wrote {arguments.out / 'index.html'}"])


def _say(lines: list[str]) -> None:
    """Print, also on a console whose code page lacks a label's characters."""
    encoding = sys.stdout.encoding or "utf-8"
    print("\n".join(lines).encode(encoding, "replace").decode(encoding))
