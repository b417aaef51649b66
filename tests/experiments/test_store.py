import errno
import json
import platform
import shutil
from importlib.util import find_spec
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
import yaml
from experiments.support import calls, contents, rows

import lsdop
from lsdop.experiments.checkpoints import Checkpoints
from lsdop.experiments.results import tables


def test_the_folder_holds_what_the_python_interface_gives(run):
    run("seed=3", "curve_environments=1", "curve_samples=4", "out=a")
    problem = lsdop.make_problem("f1", seed=3, run=1, environments=2, frequency=500)
    result = lsdop.run(problem, seed=3, curve_environments=1, curve_samples=4)
    assert rows("a/runs.csv")[1] == {
        **{"benchmark": "f1", "framework": "ctr", "optimizer": "pso", "dynamics": "default", "run": "1"},
        **{"error": repr(result.error), "offline_error": repr(result.offline_error), "evaluations": "1000"},
        **{"seed": "3", "environments": "2", "landscape": problem.instance().checksum},
        **{"decomposition_evaluations": str(25 * 26 // 2 + 1), "grouping_correct": "true"},
        "grouping_accuracy": "1.0",
    }
    assert [float(row["error"]) for row in rows("a/errors.csv")[2:]] == result.errors.tolist()
    assert [float(row["error"]) for row in rows("a/curves.csv")[4:]] == result.curve_errors.tolist()
    assert json.loads(Path("a/groups.json").read_text())["1"] == result.groups
    manifest = json.loads(Path("a/manifest.json").read_text())
    assert (
        manifest.pop("versions").items()
        >= {"python": platform.python_version(), "numpy": np.__version__}.items()
    )
    assert manifest == {"format": 1, "lsdop": lsdop.__version__}


def test_no_groups_without_decomposition_and_no_formula_in_a_label(run):
    run("framework=t", "framework.name==1+1", "out=a")
    assert {(row["framework"], row["grouping_correct"]) for row in rows("a/runs.csv")} == {("'=1+1", "")}
    assert not Path("a/groups.json").exists()


def test_workers_and_resuming_change_no_byte(run):
    run("runs=5", "workers=1", "out=a")
    run("runs=2", "workers=2", "out=b")
    assert "5 finished, 3 new" in run("runs=5", "workers=3", "out=b").out
    assert contents("a") == contents("b")


def test_the_stored_config_repeats_the_experiment(run):
    run("optimizer.c1=1.5", "framework=t", "out=a")
    run("-cn", "a/config.yaml", "out=b", base=[])
    assert contents("a") == contents("b")


@pytest.mark.parametrize("keeps_checkpoints", [True, False])
def test_asking_for_fewer_runs_drops_none(run, keeps_checkpoints):
    run("runs=4", "out=a")
    before = contents("a")
    if not keeps_checkpoints:
        shutil.rmtree("a/.checkpoints")
    run("runs=2", "out=a")
    assert contents("a") == before
    assert yaml.safe_load(before["config.yaml"])["runs"] == 4


def test_a_truncated_file_is_mended_and_costs_at_most_its_own_run(run):
    run("framework=probe", "out=a")
    whole = contents("a")
    calls()
    for name, data in whole.items():
        Path("a", name).write_bytes(data[: len(data) * 2 // 3])
        run("framework=probe", "out=a")
        assert contents("a") == whole, name
        assert len(calls()) == name.startswith(".checkpoints"), name


@pytest.mark.parametrize("failing", [(Checkpoints, "save"), (tables, "_rows")])
def test_a_full_disk_loses_no_finished_run(run, monkeypatch, failing):
    def no_room(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    run("out=a")
    before = contents("a")
    with monkeypatch.context() as patch:
        patch.setattr(*failing, no_room)
        assert "free some space" in run("runs=4", "out=a", status=1).err
    assert contents("a")["runs.csv"] == before["runs.csv"]
    assert contents("a")["errors.csv"] == before["errors.csv"]
    run("runs=4", "out=a")
    run("runs=4", "out=b")
    assert contents("a") == contents("b")


@pytest.mark.parametrize(
    ("lost", "message"),
    [(None, "seed is 0 there and 1 here"), (".checkpoints", "seed is 0"), ("config.yaml", "another config")],
)
def test_another_config_is_never_mixed_in(run, lost, message):
    run("out=a")
    if lost:
        Path("a", lost).rename("lost")
    before = contents("a")
    assert message in run("seed=1", "out=a", status=2).err
    assert contents("a") == before


def test_a_users_file_is_never_overwritten(run):
    Path("runs.csv").write_text("mine")
    assert "runs.csv that is not from this config" in run("out=.", status=2).err
    assert Path("runs.csv").read_text() == "mine"


def test_edited_code_goes_on_only_if_it_gives_the_same_runs(run):
    source = Path("probe.py")
    run("framework=probe", "out=a")
    calls()
    for addition, repeated in [("# a remark\n", []), ("UNUSED = 1\n", [0, 1])]:
        source.write_text(source.read_text() + addition)
        run("framework=probe", "out=a")
        assert calls() == repeated
    before = contents("a")
    source.write_text(
        source.read_text().replace("uniform(problem.lower", "uniform(problem.lower + problem.run")
    )
    assert "results of other code" in run("framework=probe", "runs=4", "out=a", status=2).err
    assert contents("a") == before


def test_a_grouping_is_scored_pair_by_pair(run):
    """On a chain of two components that share a variable, with weights, which the warm-up must drop."""
    Path("own.py").write_text("def halves(problem):\n    return [[0, 1, 2], [3, 4]]\n")
    chain = ["benchmark=overlap1", "benchmark.components=[3,3]", "benchmark.weights=[1,2]"]
    run(*chain, "framework.decomposition=own.halves", "out=a")
    for row in rows("a/runs.csv"):
        problem = lsdop.make_problem(components=[3, 3], overlap=1, run=int(row["run"]))
        parts = [set(each.variables.tolist()) for each in problem.components]
        right = [
            any({a, b} <= part for part in parts) == (a > 2 or b < 3) for a, b in combinations(range(5), 2)
        ]
        assert (row["grouping_correct"], float(row["grouping_accuracy"])) == ("false", np.mean(right))


@pytest.mark.skipif(not find_spec("cec2013lsgo"), reason="needs `make install-lsgo`")
def test_milestones_are_stored(run):
    run("benchmark=lsgo1", "framework=probe", "benchmark.milestones=[10,300]", "out=a")
    settings = {"name": "lsgo1", "milestones": [10, 300]}
    problem = lsdop.make_problem(settings, run=1, environments=2, frequency=500)
    result = lsdop.run(problem, {"_target_": "probe.search"})
    stored = [(row["run"], int(row["evaluation"]), float(row["error"])) for row in rows("a/milestones.csv")]
    assert stored[2:] == [("1", *pair) for pair in result.milestones.items()] != []
