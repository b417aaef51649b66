"""Composes a study's cells, and writes a resolved file for each later stage to depend on.

Each file holds hashes of the code that its stage runs. So DVC repeats just the stages that an edit
may change, and a dvc.yaml need not know which modules an algorithm imports.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from omegaconf import OmegaConf

from lsdop.errors import InputError
from lsdop.experiments.config.composer import Composer
from lsdop.experiments.config.files import read_mapping
from lsdop.experiments.config.in_force import idle_warnings
from lsdop.experiments.config.overrides import quoted
from lsdop.experiments.config.schema import checked_job
from lsdop.experiments.execution.runner import Task
from lsdop.experiments.failures import say
from lsdop.experiments.fingerprints import family_fingerprint, storage_fingerprint
from lsdop.experiments.pipeline.layout import Layout, cell_name, scenario_name, write_json
from lsdop.experiments.pipeline.study import Cell, Curves, Study
from lsdop.experiments.pipeline.watching import check_watched, warn_of_primary_config
from lsdop.experiments.results.experiment import GROUPS, Experiment
from lsdop.experiments.wording import counted
from lsdop.presets import CONF, merged


def plan(files: Sequence[Path], layout: Layout) -> None:
    warn_of_primary_config()
    stages, storage = _assign_cells(Study.read(files)), storage_fingerprint()
    tasks = [task for cells in stages.values() for task in cells.values()]
    check_watched(task.experiment for task in tasks)
    for stage, cells in stages.items():
        planned = {
            name: {"code": task.code(), "config": task.experiment.values()} for name, task in cells.items()
        }
        write_json(layout.stage_plans / f"{stage}.json", {"storage": storage, "cells": planned})
    own = sorted({task.sources().get("benchmark", "") for task in tasks})
    scenarios = _scenarios([task.experiment for task in tasks])
    write_json(
        layout.scenarios, {"code": [storage, family_fingerprint("none"), *own], "scenarios": scenarios}
    )
    write_json(layout.cells, [f"{stage}/{name}" for stage, cells in stages.items() for name in cells])
    print(
        f"Planned {counted(len(tasks), 'cell')} on {counted(len(scenarios), 'scenario')} "
        f"in {counted(len(stages), 'run stage')}."
    )


def _assign_cells(study: Study) -> dict[str, dict[str, Task]]:
    """Assign the cells to stages.

    A cell in several grids goes to the first, with the largest number of runs.
    """
    composer = _CellComposer(study)
    stages: dict[str, dict[str, Task]] = {stage: {} for stage in study.grids()}
    homes: dict[tuple[str, int], str] = {}
    for stage, grid in study.grids().items():
        for cell in grid.cells():
            experiment = composer.compose(cell, study.size_of(grid.block))
            name = cell_name(experiment)
            cells = stages[homes.setdefault((name, experiment.environments), stage)]
            runs = max(experiment.runs, cells[name].experiment.runs if name in cells else 0)
            cells[name] = Task(replace(experiment, runs=runs), 0, composer.import_paths)
    return stages


class _CellComposer:
    def __init__(self, study: Study) -> None:
        self._composer, self._variants = Composer(), {group: study.variants_of(group) for group in GROUPS}
        # Hydra takes a tenth of a second per composition, so each choice is composed once, not each cell.
        self._choice = cache(self._composer.choice)
        self._curves = Curves.checked(study.curves) if study.curves else None
        self._traced = study.grid(cells).cells() if (cells := self._curves and self._curves.cells) else None
        self.import_paths = self._composer.import_paths
        defaults = read_mapping(CONF / "config.yaml")
        self._no_curve = {key: defaults[key] for key in ("curve_environments", "curve_samples")}
        self._cells_by_name: dict[str, Cell] = {}
        self._warned: set[str] = set()

    def compose(self, cell: Cell, size: dict[str, Any]) -> Experiment:
        groups = {group: self._values(group, name) for group, name in zip(GROUPS, cell, strict=True)}
        config = OmegaConf.create(size | groups | self._curve(cell))
        values = self._composer.resolved(config)
        experiment = checked_job(values, self.import_paths, self._stated(cell)).experiment
        self._note_warnings(cell, experiment, values)
        used = tuple(name for name, label in zip(cell, experiment.labels.values(), strict=True) if label)
        if (other := self._cells_by_name.setdefault(cell_name(experiment), used)) != used:
            raise InputError(
                f"The cells {other} and {used} have the same labels: give each config its own name."
            )
        return experiment

    def _values(self, group: str, name: str) -> dict[str, Any]:
        if name not in self._variants[group]:
            return self._choice(group, name)
        changes = self._variants[group][name] | {"name": name}
        if "base" not in changes:
            raise InputError(f"The variant {name} lacks `base`: name the {group} that it starts from.")
        return merged(self._choice(group, changes.pop("base")), changes)

    def _note_warnings(self, cell: Cell, experiment: Experiment, values: dict[str, Any]) -> None:
        """Print the warnings that `lsdop run` would.

        A grid's optimizer applies only to frameworks that take one.
        """
        stated, warnings = set(), []
        for group, name in zip(GROUPS, cell, strict=True):
            variant = self._variants[group].get(name, {"base": name})
            stated |= {f"{group}.{key}" for key in variant if key != "base"}
            if variant["base"] != variant["base"].lower():
                warnings += self._composer.warnings([f"{group}={quoted(variant['base'])}"])
        if experiment.optimizer is None:
            values = {key: value for key, value in values.items() if key != "optimizer"}
            stated = {key for key in stated if not key.startswith("optimizer.")}
        for warning in sorted({*warnings, *idle_warnings(experiment, values, stated)} - self._warned):
            self._warned.add(warning)
            say(f"warning: {warning}")

    def _stated(self, cell: Cell) -> set[str]:
        name = cell[GROUPS.index("dynamics")]
        variant = self._variants["dynamics"].get(name, {})
        in_files = self._composer.stated([f"dynamics={quoted(variant.get('base', name))}"])
        return in_files | {f"dynamics.{key}" for key in variant}

    def _curve(self, cell: Cell) -> dict[str, Any]:
        if self._curves and (self._traced is None or cell in self._traced):
            return {"curve_environments": self._curves.environments, "curve_samples": self._curves.samples}
        return self._no_curve


def _scenarios(experiments: list[Experiment]) -> dict[str, Any]:
    """The scenarios, each with the largest number of runs that any cell has on it."""
    keys = ("benchmark", "dynamics", "seed", "environments", "runs")
    return {
        scenario_name(each): {key: getattr(each, key) for key in keys}
        for each in sorted(experiments, key=lambda each: each.runs)
    }
