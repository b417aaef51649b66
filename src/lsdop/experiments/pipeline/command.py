"""The arguments of `lsdop study`."""

import argparse
from pathlib import Path

_DESCRIPTION = """\
The steps of a study, as its dvc.yaml calls them. `lsdop init` makes such a study, and `dvc repro` runs
the steps that are out of date."""


def main(argv: list[str]) -> None:
    options = _parser().parse_args(argv)

    from lsdop.experiments.pipeline import gather, generate, plan, run
    from lsdop.experiments.pipeline.layout import Layout

    layout = Layout(options.results)
    match options.step:
        case "plan":
            plan.plan(options.files, layout)
        case "generate":
            generate.generate(layout)
        case "run":
            run.run_stage(layout, options.stage, options.verify, options.timed)
        case "gather":
            gather.gather(layout, options.out or options.results / "runs.csv")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="lsdop study", description=_DESCRIPTION)
    steps = parser.add_subparsers(dest="step", required=True, metavar="STEP")

    def step(name: str, text: str) -> argparse.ArgumentParser:
        own = steps.add_parser(name, help=text, description=f"{text[0].upper()}{text[1:]}.")
        place = "the folder of the study's results (default: results)"
        own.add_argument("--results", type=Path, default=Path("results"), metavar="DIR", help=place)
        return own

    add = step("plan", "check every config, and write what each run stage must compute").add_argument
    files = "YAML files that together state the study (default: params.yaml)"
    add("files", nargs="*", type=Path, default=[Path("params.yaml")], metavar="FILE", help=files)
    step("generate", "write the parameters, optima and checksum of each problem instance")
    add = step("run", "compute one stage of the plan, as `lsdop run --update` would").add_argument
    add("stage", metavar="STAGE", help="a key of the study's `stages`, or without them a framework")
    add("--verify", action="store_true", help="check each run's landscapes against those of `generate`")
    timed = "also write processor times and software versions, which differ between machines"
    add("--timed", action="store_true", help=timed)
    add = step("gather", "join the runs of all stages in one table").add_argument
    add("--out", type=Path, metavar="FILE", help="the table (default: runs.csv in the results folder)")
    return parser
