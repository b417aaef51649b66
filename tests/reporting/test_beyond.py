"""The second study's report, on made-up runs whose outcome is known."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from reporting.made_up import blocks_of, config_of, noisy, runs_of, store, study_of

from lsdop.errors import InputError
from lsdop.experiments.pipeline.study import Grid
from lsdop.reporting.field import published_means
from lsdop.studies.__main__ import main
from lsdop.studies.beyond.published import best_of_table_v
from lsdop.studies.paper.published import published_medians

STAGES = yaml.safe_load((Path(__file__).parents[2] / "conf/study/beyond.yaml").read_text())["stages"]
BEST = best_of_table_v().set_index("benchmark").error
RUNS = 12


def cell(benchmark, framework, dynamics, error, offline_error):
    luck = noisy(1, RUNS, benchmark, 0.02)
    return pd.DataFrame(
        {
            "benchmark": benchmark,
            "framework": framework,
            "optimizer": "pso" if framework in ("ctr", "t", "CTR-ERDG") else "",
            "dynamics": dynamics,
            "run": range(RUNS),
            "error": error * luck,
            "offline_error": offline_error * luck,
            "seed": 0,
            "environments": 100,
            "landscape": [f"{benchmark}{dynamics}{run}" for run in range(RUNS)],
            "decomposition_evaluations": 300,
            "grouping_correct": True,
        }
    )


def made_up_cell(benchmark, framework, dynamics):
    """race is 50 times below Table V and at 0.1 elsewhere, its ablations twice as high, and rivals at 4."""
    error = BEST.get(benchmark, 5) / 50
    if framework.startswith("race"):
        error *= 1 if framework == "race" else 2
        return cell(benchmark, framework, dynamics, error, 1.5 * error)
    return cell(benchmark, framework, dynamics, 4, 6)


@pytest.fixture(scope="module")
def study():
    grids = (Grid.checked(grid) for stage, grid in STAGES.items() if stage != "running")
    cells = {
        (name, framework, dynamics): None for grid in grids for name, framework, _, dynamics in grid.cells()
    }
    ctr = published_medians().query("framework == 'ctr' and optimizer == 'pso'")
    paper = [cell(row.benchmark, "ctr", row.dynamics, row.published, 99) for row in ctr.itertuples()]
    own = [made_up_cell(*names) for names in cells]
    return pd.concat(own, ignore_index=True), pd.concat(paper)


def stored(folder, runs, paper):
    runs.to_csv(folder / "runs.csv", index=False)
    paper.to_csv(folder / "paper.csv", index=False)
    return folder / "runs.csv", folder / "paper.csv"


def changed(runs, query, column, change):
    return runs.assign(**{column: runs[column].mask(runs.eval(query), change(runs[column]))})


def report(folder, runs, paper):
    runs, paper = stored(folder, runs, paper)
    main(["beyond", "--runs", str(runs), "--paper", str(paper), "--out", str(folder / "out")])
    return (folder / "out/README.md").read_text("utf-8"), json.loads(
        (folder / "out/metrics.json").read_text()
    )


def test_the_misprint_is_never_the_best_of_table_v():
    assert len(BEST) == 20
    table = published_medians().query("table == 'V' and benchmark == 'f11' and framework != 't'")
    assert BEST["f11"] == table.published.min()


def test_every_cell_of_the_study_is_in_a_comparison(study, tmp_path):
    metrics = study_of("beyond", *stored(tmp_path, *study)).metrics()
    measured = metrics["measured"]
    assert measured["table-v"]["Best of Table V"]["error"]["geometric_mean_ratio"] == pytest.approx(50, 0.02)
    assert measured["modular"]["PSO-CTR"]["error"] == {"geometric_mean_ratio": 40, "least_ratio": 40}
    assert "offline_error" not in measured["ctr"]["PSO-CTR"]
    wins = 2 * (12 * 8 + 12 * 7 + 3 * 7 + 72) + 50 + 10 + 10
    assert metrics["race"] == {"win": wins, "tie": 0, "loss": 0, "too few runs": 0}


def test_the_report_on_a_study_that_race_wins(study, tmp_path):
    readme, _ = report(tmp_path, study[0].query("benchmark in ['f3', 'gmpb8', 'gmpb12']"), study[1])
    assert readme.index("race is lsdop's own solver") < readme.index("## Findings")
    assert "In 2 of 2 families of problems" in readme
    assert "in 1 of these there is only one rival. In none of the 2, a rival" in readme
    theirs = published_means().set_index(["source", "benchmark", "algorithm", "indicator"])["mean"]
    beside = pd.read_csv(tmp_path / "out/tables/baselines-error.csv").set_index(["problem", "algorithm"])
    ours = 4 * noisy(1, RUNS, "gmpb8", 0.02).mean()
    assert len(beside) == 2 * 8
    assert beside.ratio["gmpb8", "mqso_edolab"] == pytest.approx(
        ours / theirs["edolab", "gmpb8", "mQSO", "error_before_change"]
    )
    assert "matejmoravec/EDOLAB-MATLAB" in readme
    assert f"{RUNS} runs of 100 environments" in readme
    assert "| racing=false | 2.00 + | 2.00 + | 2.00 + |" in readme
    links = set(re.findall(r"\]\(([^)]*)\)", readme))
    outside = {link for link in links if not (tmp_path / "out" / link).is_file()}
    assert outside == {"../../docs/race.md", "../../docs/concepts.md"}


def test_each_loss_and_tie_is_listed(study, tmp_path):
    runs, paper = study
    runs = runs.query("benchmark in ['f3', 'f7', 'gmpb5', 'mpb2', 'bbob5']")
    for query, column, change in [
        ("benchmark == 'f7' and dynamics == 'shift5'", "error", lambda old: 1000 * old),
        ("benchmark == 'gmpb5' and framework == 'race'", "offline_error", lambda old: old + 2.1),
        ("benchmark == 'f3' and framework == 'race-racing=false'", "error", lambda old: old / 4),
        ("benchmark == 'mpb2' and framework == 'ampde'", "error", lambda old: old / 4 * 0.1),
        ("benchmark == 'bbob5'", "error", lambda old: 1e-14 / old),
    ]:
        runs = changed(runs, query, column, change)
    evidence = study_of("beyond", *stored(tmp_path, runs, paper))
    (losses,) = blocks_of(evidence, "Where race loses or ties")
    assert losses.data[["result", "problem", "against", "metric"]].to_numpy().tolist() == [
        ["loss", "f7 shift5", "PSO-CTR", "error"],
        ["loss", "f3", "race-racing=false", "error"],
        ["behind, untested", "gmpb5", "Best published", "offline_error"],
        ["tie", "mpb2", "ampde", "error"],
        ["tie", "bbob5 freq200", "warm_cmaes", "error"],
    ]
    sentence, picture, families, exceptions, *_ = blocks_of(evidence, "Findings")
    assert sentence.text.startswith("In 1 of 4 families")
    assert sentence.text.endswith("In 1 of the 4, a rival is significantly better on at least one problem.")
    counts = families.data.set_index("comparison")[["rival_count", "better", "tied", "worse"]]
    assert counts.T.to_dict("list") == {
        "competition": [8, 1, 0, 0],
        "generators": [7, 0, 1, 0],
        "bbob-10": [1, 0, 1, 0],
        "ctr": [1, 7, 0, 1],
    }
    assert exceptions.items[:2] == [
        "MPB, GDBG and Free Peaks: race is tied on mpb2.",
        "Drifting BBOB, 10 variables: race is tied on bbob5.",
    ]
    assert re.search(
        r"race is worse on f7 shift5 \(error 8\d\.\d, against 5\.\d+ for PSO-CTR\)", exceptions.items[2]
    )
    assert {b"0.03", b"0.1", b"0.3"} <= set(re.findall(rb">([\d.]+)</text>", picture.drawing.svg))


def test_each_family_says_whether_race_was_developed_on_it(study, tmp_path):
    runs = study[0].query("benchmark in ['gmpb5', 'portal3', 'mpb2', 'gdbg']")
    families = blocks_of(study_of("beyond", *stored(tmp_path, runs, study[1])), "Findings")[2]
    assert list(families.data.development) == ["Used", "Not used", "Used, but not gdbg"]


def test_an_error_near_zero_is_shown_as_it_is_and_gives_no_huge_ratio(study, tmp_path):
    runs = changed(
        study[0].query("benchmark == 'f5'"), "framework == 'race'", "error", lambda old: old / 1e10
    )
    duels = study_of("beyond", *stored(tmp_path, runs, study[1])).duels.set_index("comparison")
    assert duels.own["table-v"] < 1e-10
    assert duels.ratio["table-v"] == pytest.approx(BEST["f5"] / 0.01)


def test_a_small_study_counts_no_win_that_it_cannot_support(study, tmp_path):
    small = [runs.query("run < 3 and benchmark in ['f6', 'gmpb2']").assign(environments=3) for runs in study]
    count = study_of("beyond", *stored(tmp_path, *small)).metrics()["race"]
    assert count["too few runs"] == sum(count.values()) > 0


def test_the_running_error_is_the_mean_of_each_runs_curve(tmp_path):
    errors = {"race": noisy(1, 7, "race"), "ctr": noisy(5, 7, "ctr")}
    gathered = []
    for name, own in errors.items():
        choices = {"benchmark": "f6", "framework": {"name": "race"} if name == "race" else name}
        store(tmp_path / "results" / name, own, curves=2, **choices)
        gathered.append(runs_of(config_of(**choices), own))
    files = stored(tmp_path, pd.concat(gathered), gathered[1].assign(benchmark="f1"))
    (duel,) = (
        study_of("beyond", *files, results=tmp_path / "results")
        .duels.query("comparison == 'running'")
        .itertuples()
    )
    shape = np.mean(1 + 9 * 0.9 ** np.arange(50))
    assert (duel.own, duel.other) == pytest.approx([shape * np.median(own) for own in errors.values()])
    assert duel.result == "win"


def test_missing_blocks_are_left_out(study, tmp_path):
    runs, paper = study
    readme, metrics = report(tmp_path, runs.query("benchmark == 'f6'"), paper.assign(environments=3))
    assert list(metrics["measured"]) == ["table-v"]
    assert "no run of PSO-CTR" in readme
    assert "## Ablation" not in readme


def test_runs_without_race_are_refused(study, tmp_path):
    with pytest.raises(InputError, match="no run of race"):
        study_of("beyond", *stored(tmp_path, study[0].query("framework == 'ampde'"), study[1]))
