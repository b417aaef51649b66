"""A user's benchmark, optimizer and algorithm through the command line."""

import json
import os
import re
import shutil
import sys
from dataclasses import replace
from pathlib import Path
from statistics import fmean

import pytest
from experiments.support import ROOT, contents, rows, start_cluster

import lsdop
from lsdop.cli import main
from lsdop.experiments.execution import runner
from lsdop.experiments.users_code import source_of
from lsdop.reporting.reading.results import load_results

SIZE = ["environments=2", "runs=2"]
BOWL = ["benchmark=bowl", "framework=probe", *SIZE]


@pytest.fixture(autouse=True)
def _own_code():
    """`benchmark=bowl`, and the documented example as `optimizer=climber`."""
    page = (ROOT / "docs/adding-an-optimizer.md").read_text("utf-8")
    code, config = (re.search(f"```{kind}\n(.*?)```", page, re.DOTALL)[1] for kind in ("python", "yaml"))
    shutil.copy(Path(__file__).with_name("landscapes.py"), ".")
    save({"climber.py": code, "conf/optimizer/climber.yaml": config})
    save({"conf/benchmark/bowl.yaml": "_target_: landscapes.Bowl"})


def save(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, "utf-8")


def edit(name, old, new):
    text = Path(name).read_text("utf-8")
    assert old in text
    save({name: text.replace(old, new)})


def test_all_three_through_sweeps_workers_dask_resume_and_the_report(run, start, installed):
    sweep = [
        "-m",
        "benchmark=bowl",
        "framework=ctr,probe",
        "optimizer=climber",
        *SIZE,
        "curve_environments=1",
    ]
    run(*sweep, "runs=3", "out=here", base=[])
    wheel = {"env": os.environ | {"PYTHONPATH": str(installed)}}
    for words in (["workers=2"], ["runs=3", f"scheduler={start_cluster(start, 1, **wheel)}"]):
        command = start("-m", "lsdop", "run", *sweep, *words, "out=there", **wheel)
        assert command.wait(300) == 0, command.log()
    assert command.log().count("3 finished, 1 new") == 2
    assert contents("here") == contents("there")
    assert main(["report", "there"]) == 0
    page = Path("report/index.html").read_text("utf-8")
    assert all(words in page for words in ("climber-CTR", "probe", "bowl ↓", "Convergence"))
    assert "dynamics.peaks" not in page


def test_without_an_optimum_a_folder_holds_the_values(run):
    assert "no optimum is known" in run(*BOWL, "curve_environments=1", "out=a", base=[]).out
    problem = lsdop.make_problem(sys.modules["landscapes"].Bowl, run=1, environments=2)
    result = lsdop.run(problem, sys.modules["probe"].search, curve_environments=1)
    expected = {"error": "", "offline_error": "", "maximize": "false", "value": repr(result.value)}
    assert rows("a/runs.csv")[1].items() >= (expected | {"offline_value": repr(result.offline_value)}).items()
    assert [float(row["value"]) for row in rows("a/errors.csv")[2:]] == result.values.tolist()
    assert [float(row["value"]) for row in rows("a/curves.csv")[50:]] == result.curve_values.tolist()
    assert json.loads(Path("a/manifest.json").read_text())["format"] == 2
    before = contents("a")
    shutil.rmtree("a/.checkpoints")
    run("-cn", "a/config.yaml", "out=a", base=[])
    assert contents("a") == before


def test_with_an_optimum_it_holds_errors_in_the_first_format(run):
    run("benchmark._target_=landscapes.Known", "framework=probe", *SIZE, "out=a", base=[])
    row = rows("a/runs.csv")[0]
    assert (row["benchmark"], "value" in row, float(row["error"]) > 0) == ("Known", False, True)
    assert json.loads(Path("a/manifest.json").read_text())["format"] == 1


@pytest.mark.parametrize(("name", "sign"), [("Bowl", 1), ("Dome", -1)])
def test_a_tuner_is_given_a_value_to_minimize(run, name, sign):
    diary = "+hydra.callbacks.diary._target_=probe.Diary"
    run(*BOWL, f"benchmark._target_=landscapes.{name}", diary, "out=a", base=[])
    mean = fmean(float(row["value"]) for row in rows("a/runs.csv"))
    assert f"on_job_end {sign * mean}" in Path("events.log").read_text()


def test_show_gives_a_config_for_the_same_runs_without_the_dynamics_of_peaks(run):
    shown = run("--show", *BOWL, "dynamics=peaks5", base=[])
    assert "dynamics.peaks has no effect" in shown.err
    assert ("frequency: 200" in shown.out, "height" in shown.out) == (True, False)
    save({"mine.yaml": run("--show", "optimizer=climber").out})
    shutil.rmtree("conf")
    assert run("--show", "-cn", "mine", base=[]).out == Path("mine.yaml").read_text("utf-8")


@pytest.mark.parametrize(
    ("word", "status", "message"),
    [
        ("benchmark.flor=1", 2, "Did you mean 'floor'"),
        ("benchmark._target_=landscapes.Broken", 2, r"no data.*landscapes.py, line"),
        ("benchmark._target_=probe.Runnable", 2, "batch"),
        ("benchmark.floor=nan", 1, "gave nan at x"),
        ("benchmark._target_=landscapes.Fickle", 2, "in some runs only"),
    ],
)
def test_faults_of_a_benchmark_are_named(run, word, status, message):
    assert re.search(message, run(*BOWL, word, base=[], status=status).err)


def test_an_edited_benchmark_is_neither_resumed_nor_pooled(run):
    run(*BOWL, "out=a", base=[])
    before = contents("a")
    edit("landscapes.py", "self.floor + ", "self.floor + 1 + ")
    assert "results of other code" in run(*BOWL, "runs=3", "out=a", base=[], status=2).err
    assert contents("a") == before
    run(*BOWL, "seed=1", "out=b", base=[])
    assert len(load_results(["a", "b"]).problems) == 2
    run(*BOWL, "out=a", "--replace", base=[])
    assert list(load_results(["a", "b"]).problems) == ["bowl"]


def test_an_edited_optimizer_is_compared_before_it_goes_on(run, monkeypatch):
    def made_up(cell, number, _):
        """Spares the compiler. The optimizer's source decides the error of run 1."""
        blind = replace(cell, framework={"_target_": "probe.search"}, optimizer=None)
        return record_run(blind, number) | {"error": float(number and len(Path("climber.py").read_bytes()))}

    record_run = runner.record_run
    monkeypatch.setattr(runner, "record_run", made_up)
    run("optimizer=climber", "out=a")
    edit("climber.py", "SETTINGS =", "UNUSED = 1\nSETTINGS =")
    assert "run 1 now differs" in run("optimizer=climber", "out=a", status=2).err


def test_an_edit_to_any_module_that_it_imports_counts(monkeypatch):
    files = {
        "mine.py": "import numpy, helpers.steps\ndef solve(problem):\n    from late import thing\n",
        "helpers/steps.py": "from . import sizes\nfrom .deep.er import *\nimport mine\n",
        "helpers/sizes.py": "",
        "helpers/deep/__init__.py": "",
        "helpers/deep/er.py": "",
        "late.py": "",
    }
    save(files | {"unrelated.py": ""})
    monkeypatch.syspath_prepend(Path.cwd())
    for name in [*files, "unrelated.py"]:
        before = source_of.__wrapped__("mine.solve")
        save({name: files.get(name, "") + "x = 1\n"})
        assert (source_of.__wrapped__("mine.solve") != before) == (name in files), name


def test_a_worker_refuses_code_that_was_edited_after_the_start(run):
    with open("probe.py", "a") as file:
        file.write("open(__file__, 'a').write('x = 1\\n')\n")
    assert "edited after this command began" in run("framework=probe", "workers=2", status=1).err
    assert not list(Path().rglob("runs.csv"))


def test_animate(capfd):
    assert (
        main(["animate", "benchmark=bowl", "framework=probe", "environments=1", "--frames=2", "--out=a.gif"])
        == 0
    )
    assert Path("a.gif").read_bytes().startswith(b"GIF")
    assert main(["animate", "benchmark=f1"]) == main(["animate", "seed=1,2"]) == 2
    assert re.search(r"(?s)two variables.*seed=1,2", capfd.readouterr().err)
