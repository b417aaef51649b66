"""`python -m lsdop.studies STUDY`: the report that conf/report/STUDY.yaml describes."""

import sys
from pathlib import Path

from lsdop.errors import InputError
from lsdop.presets import load_preset, preset_names
from lsdop.reporting.command import Parser
from lsdop.reporting.output import write_files

_STAGES = ["statistics", "render"]


def main(argv: list[str]) -> None:
    parser = Parser(prog="python -m lsdop.studies", description="Write a study's report.")
    add = parser.add_argument
    add("study", choices=preset_names("report"))
    add("stage", nargs="?", choices=_STAGES, help="only the numbers, or only the pages")
    add("--runs", "--paper", type=Path, action="append", required=True, help="a CSV file of runs; repeatable")
    add("--results", type=Path, help="the result folders behind the first --runs, for curves and groups")
    add("--out", type=Path, required=True, help="the folder of the report")
    arguments = parser.parse_intermixed_args(argv)

    from lsdop.studies.shared.config import Config

    config = Config(**load_preset("report", arguments.study))
    study = config.kind(config, arguments.runs, arguments.results)
    for stage in [arguments.stage] if arguments.stage else _STAGES:
        write_files(arguments.out, getattr(study, stage)().items())


def run(*study: str) -> None:
    try:
        main([*study, *sys.argv[1:]])
    except (InputError, OSError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    run()
