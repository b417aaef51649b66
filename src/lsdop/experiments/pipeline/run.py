"""Computes the cells of one run stage, and writes a result folder for each."""

import os
from pathlib import Path
from typing import Any

from lsdop.experiments.completion import complete
from lsdop.experiments.config.composer import Composer
from lsdop.experiments.execution.runner import Resources
from lsdop.experiments.failures import RunError
from lsdop.experiments.fingerprints import fingerprint
from lsdop.experiments.folder import ResultFolder, locked
from lsdop.experiments.pipeline.layout import Layout, read_json, scenario_name
from lsdop.experiments.results.experiment import Experiment


def run_stage(layout: Layout, stage: str, verify: bool = False, timed: bool = False) -> None:
    """Compute the runs in result folders among the checkpoints, and copy the planned ones from there."""
    import_paths = Composer().import_paths
    cells = layout.stage_plan(stage).items()
    folders = {name: _folder(layout, name, cell["config"], import_paths) for name, cell in cells}
    # Otherwise DVC would record the results under the hash of the old code.
    if any(folders[name].task.code() != cell["code"] for name, cell in cells):
        raise RunError("The code was edited after the study was planned: start `dvc repro` again.")
    checksums = read_json(layout.checksums) if verify else None
    with locked(layout.checkpoints / ".locks" / stage, layout.runs / stage):
        new = complete(list(folders.values()), resources(), stage, updating=True)
        (layout.runs / stage).mkdir(parents=True, exist_ok=True)
        for name, folder in folders.items():
            if checksums:
                _verify(folder, checksums[scenario_name(folder.experiment)], layout)
            runs = set(range(folder.experiment.runs))
            folder.write_to(layout.runs / stage / name, folder.experiment, runs, timed)
    print(f"{stage}: {sum(each.experiment.runs for each in folders.values())} finished, {new} new")


def resources() -> Resources:
    """The workers and the scheduler, from environment variables.

    They do not affect results, so DVC ignores them.
    """
    return Resources.checked(
        {key: os.environ.get(f"LSDOP_{key.upper()}") or None for key in Resources.model_fields}
    )


def _folder(
    layout: Layout, name: str, config: dict[str, Any], import_paths: tuple[Path, ...]
) -> ResultFolder:
    """A cell's folder.

    It is named by its config, so returning to an earlier seed or value needs no new run.
    """
    experiment = Experiment(**config)
    path = layout.checkpoints / f"{name}_{fingerprint(experiment.identity())[:8]}"
    return ResultFolder(path, experiment, import_paths)


def _verify(folder: ResultFolder, checksums: list[str], layout: Layout) -> None:
    for record in folder.checkpoints.records(range(folder.experiment.runs)):
        if record["landscape"] != checksums[record["run"]]:
            raise RunError(
                f"Run {record['run']} in {folder.path} has landscapes that differ from {layout.checksums}: "
                f"delete that folder and {layout.instances}, then start again."
            )
