"""Writes each instance's parameters, optima and checksum. Run stages can verify the checksums."""

import json
from functools import partial
from pathlib import Path
from typing import Any

import lsdop
from lsdop.experiments.config.composer import Composer
from lsdop.experiments.execution.local import call_locally
from lsdop.experiments.execution.runner import one_per_engine, warm_up
from lsdop.experiments.pipeline.layout import Layout, read_json, write_json
from lsdop.experiments.pipeline.run import resources
from lsdop.experiments.users_code import make_importable
from lsdop.experiments.wording import counted


def generate(layout: Layout) -> None:
    scenarios, place = read_json(layout.scenarios)["scenarios"], resources()
    layout.instances.mkdir(parents=True, exist_ok=True)
    # Compiles what all workers share, before they start.
    lsdop.make_problem(separable=1, environments=1).instance()
    calls = [] if place.scheduler else _compilations(layout)
    write = partial(_write_instances, layout, Composer().import_paths)
    calls += [partial(write, name, **scenario) for name, scenario in scenarios.items()]
    checksums = dict(filter(None, call_locally(calls, place.workers)))
    write_json(layout.checksums, dict(sorted(checksums.items())))
    print(f"Generated {counted(sum(map(len, checksums.values())), 'instance')}.")


def _compilations(layout: Layout) -> list[Any]:
    """Compile the solvers in parallel here. In a run stage, all cores but one would wait for the compiler."""
    stages = sorted({cell.partition("/")[0] for cell in read_json(layout.cells)})
    experiments = (each for stage in stages for each in layout.stage_cells(stage).values())
    return [partial(warm_up, [each]) for each in one_per_engine(experiments)]


def _write_instances(
    layout: Layout, import_paths: tuple[Path, ...], name: str, runs: int, **scenario: Any
) -> tuple[str, list[str]]:
    make_importable(import_paths)
    checksums = []
    with (layout.instances / f"{name}.jsonl").open("w", newline="") as file:
        for run in range(runs):
            instance = lsdop.make_problem(**scenario, run=run).instance()
            line = {"run": run, "checksum": instance.checksum, "optima": instance.optima.tolist()}
            print(json.dumps(line | {"parameters": instance.parameters}), file=file)
            checksums.append(instance.checksum)
    return name, checksums
