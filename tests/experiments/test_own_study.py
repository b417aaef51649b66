"""`lsdop init`, and the study that it makes."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from experiments.support import ROOT, calls, contents, dvc, rows, stages_run

from lsdop.cli import main
from lsdop.engine.cache import cache_folder
from lsdop.experiments.pipeline.layout import Layout

SMALL = "framework: [climber, ctr]\nbenchmark: [f1]\nruns: 1\nenvironments: 1\nseed: 0\n"


@pytest.fixture(autouse=True)
def _git_knows_nobody(monkeypatch, tmp_path):
    monkeypatch.setenv("LSDOP_CACHE_DIR", str(cache_folder()))
    monkeypatch.setenv("HOME", str(tmp_path))
    for name in ("XDG_CONFIG_HOME", "GIT_CONFIG_GLOBAL"):
        monkeypatch.delenv(name, raising=False)
    for role in ("AUTHOR", "COMMITTER"):
        for part in ("NAME", "EMAIL"):
            monkeypatch.delenv(f"GIT_{role}_{part}", raising=False)


def git(*words):
    return subprocess.check_output(["git", *words], text=True)


def write_params(text):
    Path("params.yaml").write_text(f"{{runs: 2, environments: 1, seed: 0, {text}}}")


def test_a_study_from_the_wheel_reruns_only_the_edited_algorithm(installed, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(installed))
    subprocess.run([sys.executable, "-m", "lsdop", "init", "my study"], check=True)
    monkeypatch.chdir("my study")
    assert git("status", "--porcelain") == ""
    Path("params.yaml").write_text(SMALL)
    assert stages_run(dvc("repro")) == ["plan", "run@climber", "run@ctr", "gather", "report"]
    assert Path("reports/index.html").exists()
    before = json.loads(Path("reports/metrics.json").read_text())["median_error"]["f1"]
    source = Path("algorithms/climber.py")
    source.write_text(source.read_text().replace("*= 1.5", "*= 1.2"))
    assert stages_run(dvc("exp", "run")) == ["plan", "run@climber", "gather", "report"]
    after = json.loads(Path("reports/metrics.json").read_text())["median_error"]["f1"]
    assert [name for name in before if before[name] != after[name]] == ["climber"]


def test_the_template_is_valid_and_watches_its_code(study, capfd, monkeypatch):
    assert main(["init", "new"]) == 0
    assert "commits are anonymous" in capfd.readouterr().err
    monkeypatch.chdir("new")
    assert study("plan").err == ""
    Path("helpers.py").write_text("STEP = 1\n")
    with open("algorithms/climber.py", "a") as source:
        source.write("import helpers\n")
    assert "runs helpers.py, but DVC would miss an edit" in study("plan", status=2).err


def test_init_joins_a_repository_and_overwrites_nothing(capfd, monkeypatch):
    git("init", "--quiet", "mine")
    monkeypatch.chdir("mine")
    for name in ("notes.txt", ".gitignore", "params.yaml"):
        Path(name).write_text("mine")
    assert main(["init", "."]) == main(["init", "notes.txt"]) == 2
    assert "params.yaml exists" in capfd.readouterr().err
    assert not Path("dvc.yaml").exists()
    Path("params.yaml").unlink()
    git("add", "notes.txt")
    assert main(["init", "."]) == 0
    assert git("status", "--porcelain") == "A  notes.txt\n"
    assert Path(".gitignore").read_text().startswith("mine\n")


def test_a_name_that_is_set_later_wins(monkeypatch):
    main(["init", "new"])
    monkeypatch.chdir("new")
    for place in ("--global", "--local"):
        git("config", place, "user.name", f"named {place}")
        assert git("config", "user.name") == f"named {place}\n"


def test_runs_are_computed_once_whatever_order_the_params_come_in(study):
    def repro(**changes):
        Path("params.yaml").write_text(json.dumps(values | changes))
        shutil.rmtree("results", ignore_errors=True)
        study("plan")
        study("run", "probe")
        return calls()

    values = {"framework": ["probe"], "benchmark": "mpb2", "runs": 2, "environments": 1, "seed": 0}
    assert repro() == [0, 1]
    first = contents("results/runs")
    assert (repro(runs=3), repro(seed=5), repro()) == ([2], [0, 1], [])
    assert contents("results/runs") == first
    study("run", "probe", "--timed")
    assert [row["run"] for row in rows("results/runs/probe/mpb2_probe_default/times.csv")] == ["0", "1"]


def test_the_examples_of_the_manual_are_planned(study, monkeypatch):
    ablation, grids = re.findall(r"(?s)```yaml\n(.*?)```", (ROOT / "docs/own-study.md").read_text("utf-8"))
    main(["init", "new"])
    monkeypatch.chdir("new")
    Path("grids.yaml").write_text(grids)
    assert "Planned 6 cells on 2 scenarios in 2 run" in study("plan", "params.yaml", "grids.yaml").out
    Path("params.yaml").write_text(ablation)
    assert "Planned 9 cells on 3 scenarios in 3 run" in study("plan").out
    few = Layout().stage_cells("few")["f2_few_default"]
    assert (few.framework["climbers"], few.curve_environments) == (3, 5)


def test_an_edit_after_the_plan_is_refused(study):
    write_params("framework: probe, benchmark: mpb2")
    study("plan")
    with open("probe.py", "a") as source:
        source.write("EDITED = True\n")
    assert "edited after the study was planned" in study("run", "probe", status=1).err


def test_an_algorithm_that_leaves_the_study_leaves_its_results(study):
    variants = "variants: {framework: {other: {base: probe, batch: 500}}}"
    write_params(f"framework: [probe, other], benchmark: mpb2, {variants}")
    for words in (["plan"], ["run", "probe"], ["run", "other"], ["gather"]):
        study(*words)
    write_params(f"framework: [other], benchmark: mpb2, {variants}")
    study("plan")
    study("gather")
    assert [path.name for path in Path("results/runs").iterdir()] == ["other"]
    assert {row["framework"] for row in rows("results/runs.csv")} == {"other"}


def test_a_label_of_any_text_and_a_benchmark_of_ones_own(study):
    shutil.copy(Path(__file__).with_name("landscapes.py"), ".")
    Path("conf/benchmark").mkdir()
    Path("conf/benchmark/bowl.yaml").write_text("{_target_: landscapes.Bowl, name: '../a, \"b\"'}")
    write_params("framework: probe, benchmark: [mpb2, bowl]")
    for words in (["plan"], ["generate"], ["run", "probe", "--verify"], ["gather"]):
        study(*words)
    assert len(list(Path("results/runs/probe").glob("*/runs.csv"))) == 2
    found = [(row["benchmark"], bool(row["error"]), bool(row["value"])) for row in rows("results/runs.csv")]
    assert found == [("mpb2", True, False)] * 2 + [('../a, "b"', False, True)] * 2


def test_what_would_have_no_effect_is_named(study):
    Path("conf/config.yaml").write_text("optimizer: {c1: 1.5}")
    write_params("framework: idle, benchmark: F2, variants: {framework: {idle: {base: ct, r_deact: 1}}}")
    warnings = study("plan").err
    assert [
        word for word in ("conf/config.yaml", "gmpb2", "r_deact has no effect") if word not in warnings
    ] == []
