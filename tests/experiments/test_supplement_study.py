from pathlib import Path

import pytest
from experiments.support import ROOT, rows

from lsdop.experiments.pipeline.layout import Layout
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


@pytest.mark.parametrize(
    ("sweep", "values"),
    [
        ("framework.eta=7", [7]),
        ("framework.decomposition=erdg", ["erdg"]),
        ('framework.decomposition="erdg"', ["erdg"]),
        ('framework.decomposition="erdg","rdg3"', ["erdg", "rdg3"]),
    ],
)
def test_a_sweep_takes_one_value_or_more(study, sweep, values):
    write_sweep(sweep)
    assert f"Planned {len(values) + 1} cells on 1 scenario in 1 run stage." in study("plan").out
    key = sweep.removeprefix("framework.").partition("=")[0]
    planned = {cell.framework["name"]: cell.framework[key] for cell in Layout().stage_cells("only").values()}
    assert planned == {"ctr": load_preset("framework", "ctr")[key]} | {f"ctr-{key}={v}": v for v in values}


@pytest.mark.parametrize(
    "sweep",
    [
        "seed=1,2",
        "optimizer.chi=interval(0,1)",
        "optimizer.chi=",
        "~optimizer.chi",
        "framework.eta=range(5,5)",
    ],
)
def test_a_sweep_that_a_study_cannot_hold_is_refused(study, sweep):
    write_sweep(sweep)
    assert "list one or more values of one key of a group" in study("plan", status=2).err


def test_a_count_of_one_is_singular(study):
    Path("params.yaml").write_text("{seed: 1000, runs: 1, environments: 1, benchmark: f1, framework: ctr}")
    assert "Planned 1 cell on 1 scenario in 1 run stage." in study("plan").out
    assert "Generated 1 instance." in study("generate").out
