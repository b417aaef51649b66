import csv
import json
import re
import shutil
from pathlib import Path

import pytest
from experiments.support import PIPELINES, ROOT, contents, dvc, rows, stages_run

from lsdop import presets
from lsdop.experiments import fingerprints
from lsdop.experiments.pipeline.layout import Layout, read_json

PAPER = Layout()
PLAN = ["plan", "params.yaml", "conf/study/paper.yaml"]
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
    Path("params.yaml").write_text("runs: 2\nenvironments: 2\nseed: 0\n")


@pytest.fixture
def _small_project(_project):
    Path("conf/study/paper.yaml").write_text(SMALL_STUDY)


def all_runs(study):
    return Path("reports", "" if study == "paper" else study, "runs.csv")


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
def test_the_plan_holds_each_published_cell_once(study):
    assert study(*PLAN).err == ""
    lines = (ROOT / "src/lsdop/studies/paper/published.csv").read_text().splitlines()
    published = csv.DictReader(line for line in lines if not line.startswith("#"))
    expected = ["{benchmark}_{framework}_{optimizer}_{dynamics}".format(**row) for row in published]
    expected += [name.replace("_jde_", "_jde_edolab_") for name in expected if "_jde_" in name]
    planned = [cell.split("/") for cell in read_json(PAPER.cells)]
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
        if not (runs := all_runs(study)).exists():  # a new study, which has the same columns
            runs.parent.mkdir()
            shutil.copy(all_runs("paper"), runs)
    shown = json.loads(dvc("plots", "show", "--json"))
    assert "errors" not in shown
    files = set()
    for [plot] in shown["data"].values():
        content = plot["content"]
        rows = content["data"].pop("values")
        assert set(re.findall(r"datum\W+(\w+)", json.dumps(content))) - {"x", "y", "median"} <= rows[0].keys()
        files.add(Path(rows[0]["filename"]))
    assert set(map(all_runs, PIPELINES)) <= files


@pytest.mark.usefixtures("_small_project")
def test_dvc_runs_the_stages_and_gives_what_the_command_line_gives(run):
    make_dvc_project()
    assert stages_run(dvc("repro", "gather")) == ["plan", "generate", "run@first", "run@second", "gather"]
    run("benchmark=f1", "framework=c", "runs=2", "environments=2", "out=direct", base=[])
    stored = contents("results/runs/second/f1_c_pso_default")
    assert json.loads(stored.pop("manifest.json")).keys() == {"format", "lsdop"}  # the same on every machine
    assert stored.items() <= contents("direct").items()
    assert not list(Path("results").rglob("times.csv"))
    assert rows(all_runs("paper"))[2:] == rows("direct/runs.csv")
    assert len(rows("results/runs/first/f1_ctr_pso_default/curves.csv")) == 2 * 5
    scatter_strays("conf/framework", "results/plan/stages", "results/runs", "results/runs/first")
    assert stages_run(dvc("repro", "gather")) == []


@pytest.mark.usefixtures("_project")
def test_an_edit_changes_the_plans_of_the_stages_that_it_may_change(study, monkeypatch, tmp_path):
    Path("conf/study/paper.yaml").write_text("{benchmark: f1, framework: [ctr, c, race, probe]}")
    monkeypatch.setattr(fingerprints, "_PACKAGE", tmp_path / "package")
    study(*PLAN)

    def changed_by(name, line="edited = 1"):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        with open(name, "a") as file:
            file.write(f"{line}\n")
        before = contents("results/plan")
        fingerprints.engine_fingerprint.cache_clear()
        study(*PLAN)
        return {Path(name).stem for name, data in contents("results/plan").items() if data != before[name]}

    try:
        changed_by("package/first.py")
        assert changed_by("conf/framework/c.yaml", "eta: 2000") == {"c"}
        assert changed_by("probe.py") == {"probe"}
        assert changed_by("package/algorithms/race/a.py") == {"race", "probe"}
        assert changed_by("package/reporting/a.py") == set()
        everything = {"ctr", "c", "race", "probe", "scenarios"}
        assert changed_by("package/running/a.py") == changed_by("package/experiments/a.py") == everything
    finally:
        fingerprints.engine_fingerprint.cache_clear()


@pytest.mark.usefixtures("_small_project")
def test_a_stage_resumes_and_verifies_its_landscapes(study):
    study(*PLAN)
    study("generate")
    study("run", "first", "--verify")
    whole = contents(PAPER.runs)
    shutil.rmtree(PAPER.runs)
    next(PAPER.checkpoints.rglob("1.json")).write_text("{")
    assert study("run", "first", "--verify").out.endswith("2 finished, 1 new\n")
    assert contents(PAPER.runs) == whole

    PAPER.checksums.write_text(json.dumps({"f1_default_2": ["0" * 16] * 2}))
    assert "landscapes that differ" in study("run", "first", "--verify", status=1).err
    assert "Did you mean 'first'" in study("run", "frist", status=2).err
