import csv
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from experiments.support import PIPELINES, ROOT, contents, rows

from lsdop import presets
from lsdop.experiments.failures import RunError
from lsdop.experiments.pipeline import layout
from lsdop.experiments.pipeline.generate import generate
from lsdop.experiments.pipeline.plan import plan
from lsdop.experiments.pipeline.run import run_stage

PAPER = layout.Layout()
STRAYS = [
    ".DS_Store",
    "._c.yaml",
    "._jit.py",
    "Thumbs.db",
    "desktop.ini",
    ".c.yaml.swp",
    "c.yaml~",
    "#jit.py#",
]
SMALL_STUDY = """
stages:
  first: {benchmark: f1, framework: ctr, optimizer: pso, dynamics: default}
  second: {benchmark: f1, framework: [ctr, c], optimizer: pso, dynamics: default}
curves:
  cells: {benchmark: f1, framework: ctr, optimizer: pso, dynamics: default}
  environments: 1
  samples: 5
"""


@pytest.fixture
def _project():
    shutil.copytree(ROOT / "conf", "conf", dirs_exist_ok=True)
    PAPER.params.write_text("runs: 2\nenvironments: 2\nseed: 0\n")


@pytest.fixture
def _small_project(_project):
    PAPER.study.write_text(SMALL_STUDY)


def dvc(*words):
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "VIRTUAL_ENV": sys.prefix,
        "SHELL": shutil.which("zsh") or "/bin/sh",
        "DVC_SITE_CACHE_DIR": str(Path("site-cache").resolve()),
    }
    command = [sys.executable, "-m", "dvc", *words]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def repro():
    """The stages that `dvc repro` ran."""
    return re.findall(r"Running stage '(.*)'", dvc("repro", "gather"))


def make_dvc_project():
    Path("src").symlink_to(ROOT / "src")  # a copy would compile anew
    shutil.copytree(ROOT / ".dvc/plots", ".dvc/plots")
    for name in ("dvc.yaml", "stage.py", ".dvcignore", ".dvc/config"):
        shutil.copy(ROOT / name, name)
    Path(".dvc/config.local").write_text("[core]\nno_scm = true\n")


def scatter_strays(*folders):
    for folder in folders:
        for name in STRAYS:
            Path(folder, name).write_bytes(b"\0\5\26\7\xff")
        Path(folder, ".#c.yaml").symlink_to("a lock of Emacs")


@pytest.mark.usefixtures("_project")
def test_the_plan_holds_each_published_cell_once():
    plan(PAPER)
    lines = (ROOT / "src/lsdop/studies/paper/published.csv").read_text().splitlines()
    published = csv.DictReader(line for line in lines if not line.startswith("#"))
    expected = ["{benchmark}_{framework}_{optimizer}_{dynamics}".format(**row) for row in published]
    expected += [name.replace("_jde_", "_jde_edolab_") for name in expected if "_jde_" in name]
    planned = [cell.split("/") for cell in layout.read_json(PAPER.cells)]
    assert sorted(name for _, name in planned) == sorted(expected)
    assert all(("cmaes" in stage) == ("cmaes" in name) for stage, name in planned)


@pytest.mark.usefixtures("_project")
def test_stray_files_are_no_presets(monkeypatch):
    names = presets.preset_names("optimizer")
    scatter_strays("conf/optimizer")
    monkeypatch.setattr(presets, "CONF", Path("conf"))
    assert presets.preset_names("optimizer") == names


@pytest.mark.usefixtures("_project")
def test_each_study_has_plots_of_columns_that_its_reports_hold():
    make_dvc_project()
    shutil.copytree(ROOT / "reports", "reports")
    for study in PIPELINES.keys() - {"paper"}:
        shutil.copytree(ROOT / study, study)
        if not (runs := layout.Layout(study).all_runs).exists():  # a new study, which has the same columns
            runs.parent.mkdir()
            shutil.copy(PAPER.all_runs, runs)
    shown = json.loads(dvc("plots", "show", "--json"))
    assert "errors" not in shown
    files = set()
    for [plot] in shown["data"].values():
        content = plot["content"]
        rows = content["data"].pop("values")
        assert set(re.findall(r"datum\W+(\w+)", json.dumps(content))) - {"x", "y", "median"} <= rows[0].keys()
        files.add(Path(rows[0]["filename"]))
    assert {layout.Layout(study).all_runs for study in PIPELINES} <= files


@pytest.mark.usefixtures("_small_project")
def test_dvc_reruns_only_what_an_edit_touches(run):
    make_dvc_project()
    assert repro() == ["plan", "generate", "run@first", "run@second", "gather"]
    run("benchmark=f1", "framework=c", "runs=2", "environments=2", "out=direct", base=[])
    assert contents("results/runs/second/f1_c_pso_default").items() <= contents("direct").items()
    assert rows(PAPER.all_runs)[2:] == rows("direct/runs.csv")
    assert len(rows("results/runs/first/f1_ctr_pso_default/curves.csv")) == 2 * 5
    scatter_strays("conf/framework", "results/plan/stages", "results/runs", "results/runs/first")
    assert repro() == []
    with open("conf/framework/c.yaml", "a") as config:
        config.write("eta: 2000\n")
    assert repro() == ["plan", "run@second", "gather"]


@pytest.mark.usefixtures("_small_project")
def test_a_stage_resumes_and_verifies_its_landscapes(capfd):
    plan(PAPER)
    generate(PAPER)
    stale, others = (PAPER.checkpoints / name for name in ("0123.coevolution", "0123.race"))
    for folder in (stale, others):
        folder.mkdir(parents=True)
    run_stage(PAPER, "first")
    assert (stale.exists(), others.exists()) == (False, True)
    whole = contents(PAPER.runs)
    shutil.rmtree(PAPER.runs)
    next(PAPER.checkpoints.rglob("1.json")).write_text("{")
    run_stage(PAPER, "first")
    assert capfd.readouterr().out.endswith("2 finished, 1 new\n")
    assert contents(PAPER.runs) == whole

    PAPER.checksums.write_text(json.dumps({"f1_default_2": ["0" * 16] * 2}))
    with pytest.raises(RunError, match="other landscapes"):
        run_stage(PAPER, "first")
