"""Runs of race's different revisions are never taken for one algorithm's."""

import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml

from lsdop.cli import main
from lsdop.reporting.reading.results import load_results

RUN = ["run", "benchmark=f1", "framework=race", "environments=2", "seed=1000"]


@pytest.fixture(autouse=True)
def _both_revisions(tmp_path, monkeypatch):
    """The folder `old` is as lsdop 0.1.0 wrote it, with runs 2 and 3. `new` has runs 0 and 1."""
    monkeypatch.chdir(tmp_path)
    assert main([*RUN, "runs=2", "out=new"]) == 0
    shutil.copytree("new", "old", ignore=shutil.ignore_patterns(".checkpoints", "errors.csv"))
    runs = pd.read_csv("new/runs.csv").drop(columns="revision")
    runs.assign(run=runs.run + 2).to_csv("old/runs.csv", index=False)
    config = yaml.safe_load(Path("new/config.yaml").read_text("utf-8"))
    for key in ("revision", "newton_step", "quasi_newton", "screening"):
        del config["framework"][key]
    Path("old/config.yaml").write_text(yaml.safe_dump(config), "utf-8")


def test_a_report_keeps_them_apart_in_folders_and_in_bare_tables():
    for name in ("old", "new"):
        shutil.copy(f"{name}/runs.csv", f"{name}.csv")
    for paths in (["old", "new"], ["old.csv", "new"], ["old.csv", "new.csv"]):
        runs = load_results(paths).runs
        assert dict(zip(runs.run, runs.algorithm, strict=True)) == {
            run: f"race revision {1 if run > 1 else 3}" for run in range(4)
        }
    assert set(load_results(["old"]).runs.algorithm) == {"race"}


def test_an_old_folder_gets_no_new_runs(capfd):
    before = Path("old/runs.csv").read_bytes()
    assert main([*RUN, "runs=5", "out=old"]) == 2
    assert "framework.revision" in capfd.readouterr().err
    assert Path("old/runs.csv").read_bytes() == before
