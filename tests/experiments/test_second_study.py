from pathlib import Path

import pytest
import yaml
from experiments.support import ROOT, rows

from lsdop.experiments.pipeline.layout import Layout, read_json

PLAN = ["plan", "params.yaml", "grids.yaml"]
BEYOND = Layout()
SMALL_STUDY = """
variants:
  framework:
    few: {base: mqso, swarms: 2, cooperative: true, decomposition: erdg}
stages:
  first: {block: small, benchmark: mpb2, framework: few, optimizer: [pso, jde]}
  second: {block: more, benchmark: mpb2, framework: [few, t]}
  third: {block: longer, benchmark: mpb2, framework: few}
"""
SMALL_PARAMS = """
seed: 1000
runs: 1
environments: 2
blocks: {small: {}, more: {runs: 2}, longer: {environments: 3}}
"""


def write_project(params, study):
    Path("params.yaml").write_text(params)
    Path("grids.yaml").write_text(study)


def test_every_cell_of_the_shipped_study_is_valid_and_each_ablation_changes_what_it_names(study):
    assert study("plan", str(ROOT / "beyond/params.yaml"), str(ROOT / "conf/study/beyond.yaml")).err == ""
    cells = BEYOND.stage_cells("ablation-bbob").values()
    variants = [cell.framework for cell in cells]
    shipped = next(iter(BEYOND.stage_cells("scenarios").values())).framework
    assert variants
    for variant in variants:
        key, _, value = variant["name"].removeprefix("race-").partition("=")
        assert variant == shipped | {"name": variant["name"], key: yaml.safe_load(value)}
        assert variant[key] != shipped[key]


def test_a_shared_cell_runs_once_at_each_length_with_the_most_runs_asked(study):
    write_project(SMALL_PARAMS, SMALL_STUDY)
    study(*PLAN)
    study("generate")
    for stage in ("first", "second", "third"):
        study("run", stage, "--verify")
    study("gather")
    assert read_json(BEYOND.cells) == [
        "first/mpb2_few_default",
        "second/mpb2_t_pso_default",
        "third/mpb2_few_default",
    ]
    columns = ("framework", "optimizer", "environments", "run")
    assert [" ".join(row[column] for column in columns) for row in rows("results/runs.csv")] == [
        *("few  2 0", "few  2 1"),
        *("t pso 2 0", "t pso 2 1"),
        "few  3 0",
    ]


def test_packaged_functions_and_classes_run_and_keep_their_checkpoints_beside_other_families(study):
    stages = {
        "plain": {"benchmark": "bbob1", "sweep": "benchmark.dimension=2,3", "framework": "warm_cmaes"},
        "compiled": {"benchmark": "mpb2", "framework": "t"},
    }
    write_project("{seed: 1000, runs: 1, environments: 1}", yaml.safe_dump({"stages": stages}))
    study(*PLAN)
    study("generate")
    for stage in ("plain", "compiled"):
        study("run", stage)
    assert study("run", "plain").out == "plain: 3 finished, 0 new\n"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("block: small", "block: smal", "Did you mean 'small'"),
        ("small: {}", "small: {seed: 1}", "nothing else"),
        ("base: mqso, ", "", "lacks `base`"),
        ("swarms", "swarm", "Did you mean 'swarms'"),
        ("variants:", "seed: 1\nvariants:", "states `seed` a second time"),
        ("runs: 1", "run: 1", "Did you mean 'runs'"),
        ("first:", "../first:", "cannot name a stage"),
        ("[few, t]", "[]", "at least 1 item"),
    ],
)
def test_a_faulty_study_is_refused(study, old, new, message):
    write_project(SMALL_PARAMS.replace(old, new), SMALL_STUDY.replace(old, new))
    assert message in study(*PLAN, status=2).err
