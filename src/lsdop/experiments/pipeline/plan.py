"""Composes a study's cells, and writes a resolved file for each later stage to depend on."""

import sys
from dataclasses import replace
from functools import cache, partial
from typing import Any

from omegaconf import OmegaConf

from lsdop.errors import InputError
from lsdop.experiments.config.composer import Composer
from lsdop.experiments.config.files import read_mapping
from lsdop.experiments.config.overrides import quoted
from lsdop.experiments.config.schema import checked_job
from lsdop.experiments.failures import exit_status
from lsdop.experiments.pipeline import layout
from lsdop.experiments.pipeline.study import Cell, Curves, Grid, Params, Study
from lsdop.experiments.results.experiment import GROUPS, Experiment
from lsdop.experiments.users_code import named_code
from lsdop.presets import CONF, merged


def plan(files: layout.Layout) -> None:
    study = Study.checked(read_mapping(files.study))
    stages = _assign_cells(study, Params.checked(read_mapping(files.params)))
    for stage, cells in stages.items():
        layout.write_json(files.stage_plans / f"{stage}.json", {name: cells[name].values() for name in cells})
    folders = [f"{stage}/{name}" for stage, cells in stages.items() for name in cells]
    scenarios = _scenarios([each for cells in stages.values() for each in cells.values()])
    layout.write_json(files.scenarios, scenarios)
    layout.write_json(files.cells, folders)
    print(f"Planned {len(folders)} cells on {len(scenarios)} scenarios in {len(stages)} run stages.")


def _assign_cells(study: Study, params: Params) -> dict[str, dict[str, Experiment]]:
    """A cell that several grids hold goes to the first, with the most runs that any of them asks for."""
    composer = _CellComposer(study)
    stages: dict[str, dict[str, Experiment]] = {stage: {} for stage in study.stages}
    homes: dict[tuple[str, int], str] = {}
    for stage, values in study.stages.items():
        grid = Grid.checked(values)
        for cell in grid.cells():
            experiment = composer.compose(cell, params.of_block(grid.block))
            name = _cell_name(experiment)
            cells = stages[homes.setdefault((name, experiment.environments), stage)]
            cells[name] = replace(experiment, runs=max(experiment.runs, cells.get(name, experiment).runs))
    return stages


class _CellComposer:
    def __init__(self, study: Study) -> None:
        self._composer, self._variants = Composer(), {group: study.variants_of(group) for group in GROUPS}
        # Hydra takes a tenth of a second per composition, so each choice is composed once, not each cell.
        self._choice = cache(self._composer.choice)
        self._curves = Curves.checked(study.curves) if study.curves else None
        self._traced = Grid.checked(self._curves.cells).cells() if self._curves else []
        defaults = read_mapping(CONF / "config.yaml")
        self._no_curve = {key: defaults[key] for key in ("curve_environments", "curve_samples")}
        self._cells_by_name: dict[str, Cell] = {}

    def compose(self, cell: Cell, size: dict[str, Any]) -> Experiment:
        groups = {group: self._values(group, name) for group, name in zip(GROUPS, cell, strict=True)}
        config = OmegaConf.create(size | groups | self._curve(cell))
        experiment = checked_job(self._composer.resolved(config), stated=self._stated(cell)).experiment
        for name, *_ in named_code(experiment.values()).values():
            raise InputError(f"The pipeline cannot track the code of {name}: run it with `lsdop run -m`.")
        used = tuple(name for name, label in zip(cell, experiment.labels.values(), strict=True) if label)
        if (other := self._cells_by_name.setdefault(_cell_name(experiment), used)) != used:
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

    def _stated(self, cell: Cell) -> set[str]:
        name = cell[GROUPS.index("dynamics")]
        variant = self._variants["dynamics"].get(name, {})
        in_files = self._composer.stated([f"dynamics={quoted(variant.get('base', name))}"])
        return in_files | {f"dynamics.{key}" for key in variant}

    def _curve(self, cell: Cell) -> dict[str, Any]:
        if self._curves and cell in self._traced:
            return {"curve_environments": self._curves.environments, "curve_samples": self._curves.samples}
        return self._no_curve


def _cell_name(experiment: Experiment) -> str:
    return "_".join(filter(None, experiment.labels.values()))


def _scenarios(experiments: list[Experiment]) -> dict[str, Any]:
    """Each with the most runs that a cell has on it."""
    keys = ("benchmark", "dynamics", "seed", "environments", "runs")
    return {
        layout.scenario_name(each): {key: getattr(each, key) for key in keys}
        for each in sorted(experiments, key=lambda each: each.runs)
    }


if __name__ == "__main__":
    sys.exit(exit_status(partial(plan, layout.Layout(*sys.argv[1:]))))
