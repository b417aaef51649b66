from pathlib import Path

import pytest
from experiments.support import ROOT, rows

from lsdop.experiments.pipeline.study import Study
from lsdop.optimizers import optimizer_settings
from lsdop.presets import load_preset
from lsdop.settings import FrameworkSettings

FILES = [ROOT / "supplement/params.yaml", ROOT / "conf/study/supplement.yaml"]


def write_sweep(sweep):
    stages = f"stages: {{only: {{benchmark: f1, framework: ctr, sweep: '{sweep}'}}}}"
    Path("params.yaml").write_text(f"{{seed: 1000, runs: 1, environments: 1, {stages}}}")


@pytest.mark.parametrize(
    ("group", "checked"), [("optimizer", optimizer_settings), ("framework", FrameworkSettings.of)]
)
def test_each_shipped_variant_is_valid_and_differs_from_table_iii(group, checked):
    variants = Study.read(FILES).variants_of(group)
    assert variants
    for changes in variants.values():
        table_iii = load_preset(group, changes.pop("base"))
        assert checked(table_iii | changes) != checked(table_iii)


def test_a_grids_sweep_gives_the_runs_of_the_same_sweep_on_the_command_line(run, study):
    sweep = "optimizer.population=range(3,5)"
    write_sweep(sweep)
    study("plan")
    study("run", "only")
    run("-m", sweep, "benchmark=f1", "seed=1000", "runs=1", "environments=1", "out=direct", base=[])
    planned, direct = (
        {row["error"] for path in folder.rglob("runs.csv") for row in rows(path)}
        for folder in (Path("results/runs"), Path("direct"))
    )
    assert (len(planned), len(direct)) == (3, 2)  # the study also runs Table III's value
    assert direct < planned


@pytest.mark.parametrize("sweep", ["seed=1,2", "optimizer.population=5", "optimizer.chi=interval(0,1)"])
def test_a_sweep_that_a_study_cannot_hold_is_refused(study, sweep):
    write_sweep(sweep)
    assert "list the values of one key of a group" in study("plan", status=2).err
