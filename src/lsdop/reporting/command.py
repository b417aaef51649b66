"""`lsdop report`: tables, figures and index.html from any results."""

import argparse
import re
import sys
from pathlib import Path
from typing import NoReturn

from lsdop.errors import InputError
from lsdop.reporting.config_file import stated_options, stored_options
from lsdop.reporting.reading import options

_WIDTHS = {"column": "3.5in", "page": "7.16in"}  # of IEEE's journals
_PER_INCH = {"in": 1.0, "cm": 2.54, "mm": 25.4, "pt": 72.27}
_NARROWEST, _WIDEST = 3.0, 20.0  # inches


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[:1].upper()}{message[1:]}. See `{self.prog} --help`.")


def _parser() -> Parser:
    parser = Parser(prog="lsdop report", description="Compare results in tables, figures and one HTML page.")
    add = parser.add_argument
    add("paths", nargs="*", type=Path, metavar="PATH", help="a result folder, a sweep, an entry or a table")
    add("--out", type=Path, default=Path("report"), metavar="DIR", help="where to write (default: report)")
    add("--config", type=Path, metavar="FILE", help="a YAML file of these options; the command line wins")

    add = parser.add_argument_group("what is compared").add_argument
    for name in ("algorithms", "problems"):
        add(f"--{name}", nargs="+", action="extend", metavar="NAME", help=f"only these {name}, in this order")
    add("--reference", metavar="NAME", help="the algorithm that marks refer to (default: the best-ranked)")
    add("--metric", metavar="NAME", help="error (default), offline_error, running_error, or a table's own")
    add("--average", choices=["median", "mean"], default="median", help="of the marked table and the ranks")
    add("--holm", choices=["all", "reference"], default="all", help="the pairs to test and to correct over")

    add = parser.add_argument_group("how it looks").add_argument
    add("--rename", nargs="+", action="extend", metavar="OLD=NEW", help="of an algorithm or a problem")
    add("--digits", type=int, choices=range(16), metavar="N", help="digits after the point, 0 to 15")
    add("--label", type=_label, default="", metavar="NAME", help="LaTeX labels become tab:NAME-means, ...")
    add("--width", type=_inches, help="of the figures: column, page, or a length such as 8.4cm or 240pt")
    add("--title", default="lsdop report", metavar="TEXT", help="of the page")
    add("--times", action=argparse.BooleanOptionalAction, default=True, help="show the processor times")
    options.add_arguments(parser)
    return parser


def _label(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9:_.-]*", text):
        raise argparse.ArgumentTypeError(f"{text!r} should hold only A to Z, a to z, digits and : _ . -")
    return text.removeprefix("tab:")


def _inches(text: str) -> float:
    length = re.fullmatch(r"(\d+\.?\d*) ?(in|cm|mm|pt)", _WIDTHS.get(text.lower(), text.lower()))
    if not length:
        raise argparse.ArgumentTypeError(f"{text!r} should be column, page, or a length such as 8.4cm")
    if not _NARROWEST <= (inches := float(length[1]) / _PER_INCH[length[2]]) <= _WIDEST:
        raise argparse.ArgumentTypeError(f"{text!r} should lie between {_NARROWEST:g}in and {_WIDEST:g}in")
    return inches


def _arguments(argv: list[str]) -> argparse.Namespace:
    """The defaults, then the file of --config, then the command line."""
    parser = _parser()
    stated = stated_options(parser, argv)
    stored = stored_options(parser, stated["config"]) if "config" in stated else {}
    renames = {"rename": [*stored.get("rename", []), *stated.get("rename", [])]}
    arguments = argparse.Namespace(**vars(parser.parse_args([])) | stored | stated | renames)
    if not arguments.paths:
        parser.error("the following arguments are required: PATH")
    return arguments


def main(argv: list[str]) -> None:
    arguments = _arguments(argv)

    # Imported in turn, so that --help and a mistake are answered at once.
    from lsdop.reporting.output import check_target

    check_target(arguments.out)

    from lsdop.reporting.choosing import choose
    from lsdop.reporting.reading.columns import letters, metric_named
    from lsdop.reporting.reading.results import load_results

    metric = metric_named(arguments.metric)
    # A table from elsewhere has no curves, but may have an indicator of this name.
    has_folders = any(path.is_dir() or path.name == "runs.csv" for path in arguments.paths)
    from_curves = has_folders and letters(metric or "") in ("runningerror", "runningvalue")
    results = load_results(
        arguments.paths, options.from_arguments(arguments, None if from_curves else metric)
    )
    results, reference = choose(
        results, arguments.algorithms or (), arguments.problems or (), arguments.rename, arguments.reference
    )

    from lsdop.reporting.report import READING, write_report
    from lsdop.reporting.sections.comparison import MEASURES, compare_results
    from lsdop.reporting.sections.findings import findings

    # Any other indicator was read as the runs' values.
    chosen = "running_error" if from_curves else metric if metric in MEASURES else None
    comparison = compare_results(
        results, chosen, reference, arguments.average, arguments.digits, arguments.holm, arguments.width
    )
    write_report(comparison, arguments.out, arguments.title, arguments.label, arguments.times)
    lines = [f"- {finding}" for finding in findings(comparison)]
    if results.reading:
        lines += [f"{READING}:", *(f"- {sentence}" for sentence in results.reading)]
    _say([*lines, f"Wrote {arguments.out / 'index.html'}"])


def _say(lines: list[str]) -> None:
    """Print, also on a console whose code page lacks a label's characters."""
    encoding = sys.stdout.encoding or "utf-8"
    print("\n".join(lines).encode(encoding, "replace").decode(encoding))
