"""Result folders and sweeps: which runs share a row or a column, and what damage is caught."""

import json
import shutil

import pytest
from reporting.made_up import store

from lsdop.errors import InputError
from lsdop.reporting.figures.interactions import interaction_matrix
from lsdop.reporting.reading.results import load_results
from lsdop.reporting.report import build_document
from lsdop.reporting.sections.comparison import compare_results
from lsdop.reporting.statistics.grouping import grouping_accuracy
from lsdop.reporting.statistics.series import mean_curves, sweeps


def test_settings_of_one_algorithm_are_distinct_columns_and_a_sweep(tmp_path):
    for radius, error in [(10, 3), (0.5, 2), (0.25, 1)]:
        store(tmp_path / str(radius), [error] * 2, changes={"framework.r_deact": radius})
    store(tmp_path / "other", [9, 9], framework="ct")
    results = load_results([tmp_path])
    assert list(results.algorithms) == [
        *(f"PSO-CTR (r_deact={radius})" for radius in (0.25, 0.5, 10)),
        "PSO-CT",
    ]
    ((key, points),) = sweeps(results, "error").items()
    assert key == "framework.r_deact"
    assert points[["line", "value", "median"]].to_numpy().tolist() == [
        ["PSO-CTR", "0.25", 1],
        ["PSO-CTR", "0.5", 2],
        ["PSO-CTR", "10", 3],
    ]


def test_settings_of_a_problem_are_distinct_rows(tmp_path):
    store(tmp_path / "a", [1])
    store(tmp_path / "b", [2], environments=8)
    store(tmp_path / "c", [3], dynamics="peaks5")
    results = load_results([tmp_path])
    assert set(results.problems) == {"f1 (environments=4)", "f1 (environments=8)", "f1 peaks5"}
    assert set(sweeps(results, "error")) == {"environments", "dynamics.peaks"}


def test_a_users_algorithm_is_told_apart_by_its_arguments(tmp_path):
    store(tmp_path / "a", [1], framework={"name": "=1+1", "_target_": "mine.search"})
    store(tmp_path / "b", [2], framework={"name": "=1+1", "_target_": "mine.search", "step": {"size": 2.0}})
    assert list(load_results([tmp_path]).algorithms) == ["=1+1 (step.size=2)", "=1+1 (step.size=unset)"]


def test_a_default_that_is_spelled_out_makes_no_new_column(tmp_path):
    mine = {"name": "mine", "_target_": "mine.search"}
    store(tmp_path / "older", [1], framework=mine)
    manifest = (
        store(tmp_path / "spelled", [2], framework=mine | {"exclusion": True}, seed=1) / "manifest.json"
    )
    manifest.write_text(json.dumps({"format": 2, "defaults": {"framework": {"exclusion": True, "size": 5}}}))
    assert list(load_results([tmp_path]).algorithms) == ["mine"]
    store(tmp_path / "without", [3], framework=mine | {"exclusion": False})
    runs = load_results([tmp_path]).runs
    assert list(runs.algorithm) == ["mine (exclusion=false)", *["mine (exclusion=true)"] * 2]


def test_seeds_pool_and_hidden_folders_are_skipped(tmp_path):
    root = tmp_path / ".sweep"
    store(root / "a", [1, 2])
    store(root / "deep" / "b", [3, 6], seed=1)
    store(root / ".checkpoints", [9], seed=2)
    results = load_results([root])
    assert list(results.runs.error) == [1, 2, 3, 6]
    assert mean_curves(results, "errors.csv", "environment")["f1"]["PSO-CTR"].mean() == pytest.approx(3)


def test_a_run_given_twice_counts_once_and_keeps_its_curves(tmp_path):
    folder = store(tmp_path / "a", [1, 2], curves=1)
    gathered = shutil.copy(folder / "runs.csv", tmp_path / "all.csv")
    results = load_results([gathered, folder, folder / "runs.csv"])
    assert list(results.runs.error) == [1, 2]
    assert list(mean_curves(results, "curves.csv", "evaluation")) == ["f1"]


def test_a_tweak_stays_apart_from_gathered_runs(tmp_path):
    gathered = shutil.copy(store(tmp_path / "a", [1, 2]) / "runs.csv", tmp_path / "all.csv")
    tweak = store(tmp_path / "b", [3, 4], changes={"optimizer.c1": 1.5})
    assert list(load_results([gathered, tweak]).algorithms) == ["PSO-CTR (c1=1.5)", "PSO-CTR (c1=2.05)"]


def test_two_results_for_one_run_are_refused(tmp_path):
    store(tmp_path / "a", [1, 2])
    store(tmp_path / "b", [1, 5])
    with pytest.raises(InputError, match=r"b.runs.csv, line 3: duplicate run.*a.runs.csv, line 3"):
        load_results([tmp_path])


def test_a_csv_joins_the_row_but_never_the_column_of_stored_runs(tmp_path):
    folder = store(tmp_path / "a", [1, 2], changes={"dynamics.frequency": 1000})
    (tmp_path / "theirs.csv").write_text("benchmark,algorithm,run,error\nf1,PSO-CTR,1,5\n")
    results = load_results([folder, tmp_path / "theirs.csv"])
    assert list(results.problems) == ["f1"]
    assert list(results.algorithms) == ["PSO-CTR (source=elsewhere)", "PSO-CTR (source=lsdop)"]


def test_an_instance_counts_once_and_only_if_every_run_grouped_it_rightly(tmp_path):
    for framework in ("ctr", "ct", "t"):
        store(tmp_path / framework, [1, 2, 3], framework=framework)
    runs = tmp_path / "ct" / "runs.csv"
    runs.write_text(runs.read_text().replace("true", "false", 1))
    assert grouping_accuracy(load_results([tmp_path]).runs).to_numpy().tolist() == [["f1", 3, 2, 326]]


def test_the_interaction_matrix_joins_variables_of_one_group():
    assert interaction_matrix([[0, 2], [1]]).tolist() == [[1, 0, 1], [0, 1, 0], [1, 0, 1]]
    assert interaction_matrix([[index] for index in range(5000)]).sum() == 500


@pytest.mark.parametrize(
    ("name", "damage", "message"),
    [
        ("manifest.json", lambda text: text.replace(": 1,", ": 3,"), "format 3.*upgrade lsdop"),
        ("manifest.json", lambda text: text[:9], "manifest.json is damaged"),
        ("config.yaml", lambda text: text[:30], "config.yaml (is damaged|lacks)"),
        ("runs.csv", lambda text: text[:-20], "runs.csv, line 3: the file is cut short"),
        ("runs.csv", lambda text: text.splitlines(True)[0], "no finished run yet"),
        ("errors.csv", lambda text: text[:-3], "errors.csv, line 9: the file is cut short"),
        ("errors.csv", lambda text: text + "1,x,2\n", "errors.csv is damaged"),
        ("groups.json", lambda text: '{"0": [[0, 7]]}', "each variable of run 0 in one group"),
    ],
)
def test_a_damaged_or_newer_folder_is_refused(tmp_path, name, damage, message):
    path = store(tmp_path / "a", [1, 2]) / name
    path.write_text(damage(path.read_text()))
    with pytest.raises(InputError, match=message):
        build_document(compare_results(load_results([tmp_path])))
