"""Result folders of 0.1.0 and 0.2.0 open and go on. 97cf386 and a993cf6 wrote them, by the commands below."""

import shutil
import sys
import tarfile
from pathlib import Path

import pytest
from experiments.support import contents, rows

from lsdop.cli import main
from lsdop.experiments.config.composer import Composer
from lsdop.experiments.config.schema import checked_job
from lsdop.experiments.fingerprints import fingerprint
from lsdop.experiments.naming import folder_name
from lsdop.experiments.results import experiment

RUN = ["run", "benchmark=f1", "dynamics.frequency=500", "environments=2", "runs=2", "seed=1000", "workers=1"]
SINGLE = [*RUN, "curve_environments=1", "curve_samples=4", "out=single"]
SWEEP = [*RUN, "-m", "framework=ctr,blind", "optimizer.c1=1.5", "out=sweep"]


@pytest.fixture(params=["0_1_0", "0_2_0"])
def _released_folders(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    with tarfile.open(Path(__file__).with_name(f"results_{request.param}.tar.gz")) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall()


def tables():
    return {name: data for name, data in contents(".").items() if name.endswith(".csv")}


@pytest.mark.usefixtures("_released_folders")
@pytest.mark.parametrize(("keeps_checkpoints", "new"), [(True, 1), (False, 3)])
def test_they_go_on(capfd, keeps_checkpoints, new):
    before = tables()
    for folder in [] if keeps_checkpoints else list(Path().rglob(".checkpoints")):
        shutil.rmtree(folder)
    assert main([*SINGLE, "runs=3"]) == main([*SWEEP, "runs=3"]) == 0
    assert capfd.readouterr().out.count(f"3 finished, {new} new") == 3
    after = tables()
    assert after.keys() == before.keys()
    for name, data in before.items():
        old, new = data.splitlines(), after[name].splitlines()
        assert len(new) > len(old)
        # Only where all runs are computed again does a table gain the newer columns.
        assert all(
            b == a or (not keeps_checkpoints and b.startswith(a + b","))
            for a, b in zip(old, new, strict=False)
        )


@pytest.mark.usefixtures("_released_folders")
def test_an_update_keeps_them(capfd):
    before = tables()
    assert main([*SWEEP, "--update"]) == 0
    assert "1bcb72cc: 2 finished, 0 new" in capfd.readouterr().out  # the baseline
    assert tables() == before


@pytest.mark.usefixtures("_released_folders")
def test_they_can_be_reported():
    assert main(["report", "sweep", "--out", "report"]) == 0
    assert "blind" in Path("report/index.html").read_text("utf-8")


@pytest.mark.usefixtures("_released_folders")
def test_without_checkpoints_the_rows_of_other_code_are_kept(capfd):
    shutil.rmtree("single/.checkpoints")
    table = Path("single/runs.csv")
    table.write_text(table.read_text().replace(rows(table)[0]["error"], "1.5"))
    before = tables()
    assert main([*SINGLE, "runs=3"]) == 2
    assert "results of other code" in capfd.readouterr().err
    assert tables() == before


@pytest.mark.usefixtures("_released_folders")
def test_a_later_key_counts_only_where_it_changes_the_runs(capfd, monkeypatch):
    def with_later_key(self):
        return values(self) | {"optimizer": self.optimizer and self.optimizer | {"inertia": inertia}}

    values, inertia = experiment.Experiment.values, 1.0
    monkeypatch.setattr(experiment.Experiment, "values", with_later_key)
    monkeypatch.setitem(experiment.LATER_KEYS, "pso", {"inertia": 1.0})
    assert main([*SWEEP, "runs=3"]) == 0
    assert capfd.readouterr().out.count("3 finished, 1 new") == 2
    inertia = 0.5
    assert main(SINGLE) == 2
    assert "optimizer.inertia" in capfd.readouterr().err


@pytest.mark.parametrize(
    ("word", "checkpoints", "folder"),
    [
        ("benchmark=f6", "2b734d2cdcec9476", "f6_ctr_pso_default"),
        ("benchmark=gmpb2", "1d22e8747fb31f8a", "gmpb2_ctr_pso_default"),
        ("benchmark=mpb2", "518a376753fe91ca", "mpb2_ctr_pso_default"),
        ("framework=mqso", "d8751426c74b0993", "f6_mqso_default"),
        ("optimizer=jde", "92d81020fdc3048a", "f6_ctr_jde_default_dimension_steps=_population=7_92d81020"),
        (
            "optimizer=dynde",
            "a7c2ab3851ec0a0d",
            "f6_ctr_dynde_default_dimension_steps=_population=10_a7c2ab38",
        ),
        (
            "optimizer=cmaes",
            "9225beb8873dba20",
            "f6_ctr_cmaes_default_dimension_steps=_population=5_9225beb8",
        ),
    ],
)
def test_every_kind_of_config_keeps_its_folders(word, checkpoints, folder):
    made = checked_job(Composer().values([word])).experiment
    assert (fingerprint(made.identity()), folder_name(made)) == (checkpoints, folder), "see LATER_KEYS"


def test_race_keeps_its_folders_name_but_not_the_checkpoints_of_revision_2():
    made = checked_job(Composer().values(["framework=race"])).experiment
    assert folder_name(made) == "f6_race_default"
    assert fingerprint(made.identity()) != "c6e907c6bbdc2e6e"
