"""The `lsdop` command. Slow imports wait until the arguments are parsed."""

import argparse
import sys
from collections.abc import Sequence
from functools import partial
from itertools import groupby
from pathlib import Path

from lsdop import __version__
from lsdop.errors import InputError, unknown_choice
from lsdop.experiments.failures import exit_status, say
from lsdop.experiments.stopping import spare_the_collector

_USAGE = """\
usage: lsdop run [-m] [KEY=VALUE ...]    run an algorithm on a benchmark; -m sweeps
       lsdop report PATH... --out DIR    make tables, figures and index.html from results
       lsdop init DIR                    start a study of your own, under git and DVC
       lsdop study STEP                  run one step of a study, as its dvc.yaml does
       lsdop compete [KEY=VALUE ...]     make and rank an entry for the CEC competition
       lsdop grouping [KEY=VALUE ...]    compare grouping methods by accuracy and evaluations
       lsdop animate [KEY=VALUE ...]     animate one run in two variables, as a page or a GIF
       lsdop list [GROUP ...]            show benchmarks, frameworks, optimizers and dynamics
       lsdop --version

Benchmarks and solvers for large-scale dynamic optimization. Each command has --help.

  lsdop run benchmark=f6 framework=ctr optimizer=pso runs=5 out=first
  lsdop run -m benchmark=f6,f7 framework=ctr,ct runs=5 out=sweep
  lsdop report sweep --out report"""

_NOT_ACCEPTED_IN_2027 = (
    "This is a rehearsal, not an entry for 2027. Its organisers accept only runs from their own harness, "
    "EDOLAB's Python version, with their seeds: port your algorithm to it for a submission."
)
_KEYS = """\
keys:
{groups}
  runs, seed, environments   whole numbers
  curve_environments         environments in which to record a convergence curve
  workers                    processes; one per core unless given
  scheduler                  the address of a Dask scheduler that computes the runs
  out                        the result folder; in a sweep, the parent of one folder per job
  GROUP.KEY                  any value of a group, as in optimizer.c1=1.5 or dynamics.peaks=[1,5]
  hydra/launcher             with -m: joblib, submitit_local or submitit_slurm
  hydra/sweeper              with -m: optuna tunes keys on the mean error

If you repeat a command, it computes only the runs that are missing from its folders."""


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:  # run as a program, not called from other Python code
        spare_the_collector()
    return exit_status(partial(_dispatch, list(sys.argv[1:] if argv is None else argv)))


def _dispatch(argv: list[str]) -> None:
    commands = {
        "run": _run,
        "report": _report,
        "init": _init,
        "study": _study,
        "compete": _compete,
        "grouping": _grouping,
        "animate": _animate,
        "list": _list,
    }
    if not argv or argv[0] in ("-h", "--help", "help"):
        print(_USAGE)
    elif argv[0] == "--version":
        print(f"lsdop {__version__}")
    elif argv[0] in commands:
        commands[argv[0]](argv[1:])
    else:
        raise unknown_choice("command", argv[0], commands)


def _run(argv: list[str]) -> None:
    options = _run_parser().parse_intermixed_args(argv)
    if (options.resolve or options.package) and not options.cfg:
        raise InputError("--resolve and --package work only with --cfg: add --cfg job.")

    from lsdop.experiments.command import run

    run(options)


def _report(argv: list[str]) -> None:
    from lsdop.reporting.command import main as report_main

    report_main(argv)


def _init(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(
        prog="lsdop init",
        description="Start a study of your own: a git and DVC repository with an example algorithm, "
        "which `dvc repro` compares with two baselines.",
    )
    parser.add_argument("folder", type=Path, metavar="DIR", help="it is made if it does not exist")
    options = parser.parse_args(argv)

    from lsdop.experiments.pipeline.starting import start_study

    start_study(options.folder.expanduser())


def _study(argv: list[str]) -> None:
    from lsdop.experiments.pipeline.command import main as study_main

    study_main(argv)


def _compete(argv: list[str]) -> None:
    options = _compete_parser().parse_intermixed_args(argv)
    suites = {"gmpb": "F", "portal": "P"} if options.year == 2027 else {"gmpb": "F"}
    instances = {f"{name}{n}": f"{letter}{n}" for name, letter in suites.items() for n in range(1, 13)}

    from lsdop.experiments.competition import departures, run_instances
    from lsdop.experiments.terminal import show
    from lsdop.reporting.competition.competitors import check_rivals, gather
    from lsdop.reporting.competition.entry import write_entries

    check_rivals(options.against, instances)
    notes = [_NOT_ACCEPTED_IN_2027] if options.year == 2027 else []
    for note in notes:  # before hours are spent, and again with the result
        say(note)
    jobs, out, _ = run_instances(options, instances)
    first, folders = jobs[0].experiment, [job.folder for job in jobs]
    field = gather(folders, out, options.against, instances, first.seed, first.runs)
    lines = write_entries(field, out / "entry", notes + departures(job.experiment for job in jobs))
    show(*lines, "", f"Wrote the entry, with index.html, to {out / 'entry'}")


def _grouping(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(
        prog="lsdop grouping",
        description="Compare grouping methods by accuracy and evaluations. The keys are those of `lsdop run "
        "-m`, as in benchmark=lsgo1..lsgo11 framework.decomposition=erdg,irrg,module.function. Unless given, "
        "they are all built-in methods, runs=1 and out=grouping.",
    )
    _add_config_arguments(parser)
    options = parser.parse_intermixed_args(argv)

    from lsdop.experiments.grouping import compare_groupings
    from lsdop.reporting.grouping import write_comparison
    from lsdop.reporting.output import check_target

    compare_groupings(options, check_target, write_comparison)


def _animate(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(
        prog="lsdop animate",
        description="Animate one run in two variables. The keys are those of `lsdop run`, with 5 "
        "environments and gmpb2 in two variables unless given.",
    )
    _add_config_arguments(parser)
    parser.add_argument("--out", metavar="FILE", help="an .html page or a .gif (default: animation.html)")
    parser.add_argument("--frames", type=int, default=20, metavar="N", help="per environment (default: 20)")
    parser.add_argument("--run", type=int, default=0, metavar="N", help="the run's number (default: 0)")
    options = parser.parse_intermixed_args(argv)

    from lsdop.experiments.filming import film
    from lsdop.reporting.animation import animate

    film(options, animate)


def _list(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="lsdop list", description="Show the choices of `lsdop run`.")
    parser.add_argument("groups", nargs="*", metavar="GROUP", help="such as benchmark (default: all four)")
    _add_folders(parser)
    options = parser.parse_intermixed_args(argv)

    from lsdop.experiments.listing import list_choices

    list_choices(options.groups, options.folders)


def _choices(group: str) -> str:
    """A group's presets, with a long series as f1..f30."""
    from lsdop.presets import preset_names

    series = [list(names) for _, names in groupby(preset_names(group), _stem)]
    return " ".join(f"{names[0]}..{names[-1]}" if len(names) > 3 else " ".join(names) for names in series)


def _stem(name: str) -> tuple[str, bool]:
    return name.rstrip("0123456789"), name[-1].isdigit()


def _add_folders(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        *("-cd", "--config-dir", "-cp", "--config-path"),
        dest="folders",
        action="append",
        default=[],
        type=Path,
        metavar="DIR",
        help="a folder of your own configs; ./conf is always searched",
    )


def _add_config_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("words", nargs="*", metavar="KEY=VALUE", help="Hydra overrides")
    _add_folders(parser)
    add("-cn", "--config-name", default="config", metavar="NAME", help="your own primary config, or its path")


def _add_replacing(parser: argparse.ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group().add_argument
    add("--update", action="store_true", help="replace only the results of other code or of another config")
    add("--replace", action="store_true", help="first delete the results in all the jobs' folders")


def _compete_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="lsdop compete",
        description="Run the CEC competition's instances, write the entry, and rank it. The keys are those "
        "of `lsdop run`, and out=competition unless given. framework=mine,mqso runs a rival too.",
    )
    _add_config_arguments(parser)
    _add_replacing(parser)
    add = parser.add_argument
    add("--against", action="append", default=[], type=Path, metavar="PATH", help="results of other rivals")
    year = "2027 adds P1 to P12, as a rehearsal: its organisers accept only runs from their own harness"
    add("--year", type=int, choices=[2025, 2027], default=2025, help=year)
    return parser


def _run_parser() -> argparse.ArgumentParser:
    from lsdop.experiments.results.experiment import GROUPS

    groups = "\n".join(f"  {group:<11}{_choices(group)}" for group in GROUPS)
    parser = argparse.ArgumentParser(
        prog="lsdop run",
        description="Run an algorithm on a benchmark, and store the results.",
        epilog=_KEYS.format(groups=groups),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    _add_config_arguments(parser)
    _add_replacing(parser)
    add = parser.add_argument
    add("-m", "--multirun", action="store_true", help="sweep over lists (a,b) and ranges (f1..f5)")
    add("-r", "--run", dest="multirun", action="store_false", default=False, help="run one job, the default")
    instead = parser.add_mutually_exclusive_group().add_argument
    instead("--show", action="store_true", help="print the final values of all keys; run nothing")
    instead("-c", "--cfg", choices=["job", "hydra", "all"], help="print the config as Hydra composed it")
    topics = ["all", "config", "defaults", "defaults-tree", "plugins", "searchpath"]
    instead("-i", "--info", nargs="?", const="all", choices=topics, help="print how Hydra composed it")
    add("--resolve", action="store_true", help="with --cfg: resolve interpolations")
    add("-p", "--package", help="with --cfg: print this part only")
    return parser
