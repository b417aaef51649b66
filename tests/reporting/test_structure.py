"""The report on the study of structure, on made-up runs whose outcome is known."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from reporting.made_up import blocks_of, study_of
from scipy import stats

import lsdop
from lsdop.experiments.pipeline.study import Study
from lsdop.reporting.grouping import write_comparison
from lsdop.studies.structure import graphs
from lsdop.studies.structure.evidence import published_lsgo

ROOT = Path(__file__).parents[2]
SPREAD = np.linspace(0.96, 1.04, 9)
CEC = "Where does race stand on CEC 2013?"


def cell(benchmark, framework, errors, **columns):
    has_optimum = not benchmark.startswith("lsgo14")
    return pd.DataFrame(
        {
            "benchmark": benchmark,
            "framework": framework,
            "optimizer": "" if framework.startswith("race") else "pso",
            "run": range(len(errors)),
            "error": errors if has_optimum else np.nan,
            "offline_error": errors if has_optimum else np.nan,
            "value": np.nan if has_optimum else errors,
            "offline_value": np.nan if has_optimum else errors,
            "maximize": "" if has_optimum else "false",
            "seed": 1000,
            "environments": 1,
            "evaluations": 3_000_000,
            "landscape": [f"{benchmark.split('-')[0]}:{run}" for run in range(len(errors))],
        }
        | columns
    )


def study_with(path, cells):
    pd.concat(cells).to_csv(path / "runs.csv", index=False)
    return study_of("structure", path / "runs.csv")


def test_every_cell_of_the_shipped_study_is_shown(tmp_path, monkeypatch):
    """Each cell has its own error, which must turn up in a table."""
    grids = Study.read([ROOT / "structure/params.yaml", ROOT / "conf/study/structure.yaml"]).grids().values()
    names = dict.fromkeys(each[:2] for grid in grids for each in grid.cells())
    errors = {key: 101.0 + index for index, key in enumerate(names)}
    study = study_with(tmp_path, [cell(*key, [error]) for key, error in errors.items()])
    monkeypatch.setattr(graphs, "true_and_learned", lambda *_: (~np.eye(3, dtype=bool), np.eye(3) < 0))
    files = study.render()
    tables = b"".join(data for name, data in files.items() if name.endswith(".csv")).decode()
    for (benchmark, framework), error in errors.items():
        shown = float(f"{error**0.5:.3g}") if benchmark.startswith("lsgo") and "sqrt" in benchmark else error
        assert f",{shown}" in tables, (benchmark, framework)
    findings = files["README.md"].decode().split("## ")[1]
    assert "On overlap5, race finds 0 of the 3 interacting pairs, and adds 0 false pairs." in findings
    assert json.loads(study.statistics()["metrics.json"])["lsgo_mean_ranks"].keys() == {"plain", "sqrt"}


def test_a_cost_gives_geometric_means_whichever_way_it_falls(tmp_path):
    endings = ["", "-monotone=sqrt", "-monotone=square", "-monotone=log"]
    medians = {
        ("f6", "ctr"): [2, 50, 0.5, 2],
        ("f8", "ctr"): [8, 200, 2, 8],
        ("f6", "race"): [1e-12, 1e-9, 1e-6, 1e-3],
        ("f8", "race"): [1e-12] * 4,
        ("f11", "race"): [1e6] * 4,  # PSO-CTR lacks it, so it is left out
    }
    cells = [
        cell(benchmark + ending, framework, median * SPREAD)
        for (benchmark, framework), own in medians.items()
        for ending, median in zip(endings, own, strict=True)
    ]
    sentence, _, table, _ = blocks_of(study_with(tmp_path, cells), "What does a monotone transform cost?")
    assert sentence.text == (
        "The cost of a monotone transform, on f6 and f8: "
        "The error of PSO-CTR goes from 4.00 to between 1.00 and 100. "
        "The error of race stays at 0.01 or less."
    )
    assert [[each.mark for each in row[2:]] for row in table.rows] == [["", "↑", "↓", ""]] * 2 + [
        [""] * 4
    ] * 2
    assert table.rows[2][3].text == "1.00e-09"


def test_learned_groups_are_set_against_the_true_ones(tmp_path):
    medians = {"overlap1": (1e-9, 1e-5), "overlap2": (1, 2), "overlap5": (32, 2)}
    cells = [
        cell(benchmark, framework, median * SPREAD)
        for benchmark, pair in medians.items()
        for framework, median in zip(["race", "race-true-groups"], pair, strict=True)
    ]
    section = "Is the learned structure as good as the true groups?"
    sentence, details, *_ = blocks_of(study_with(tmp_path, cells), section)
    assert "race has 2.00 times the error" in sentence.text  # the cube root of 1 × 1/2 × 16
    assert details.text.startswith(
        "The learned groups are significantly better on overlap2. The true groups are significantly better "
        "on overlap5. There is no significant difference on overlap1. On overlap5, which race did not meet "
        "in its development, the ratio is 16.0."
    )


def test_square_roots_are_taken_before_the_mean_and_small_means_tie(tmp_path):
    cells = [
        cell("lsgo1", "race", [1e-12, 1e-30]),
        cell("lsgo3", "race", [20.08, 20.09]),  # the published 2.01e1 has no more digits
        cell("lsgo14", "race", [1e12, 1e12]),
        cell("lsgo14-monotone=sqrt", "race", [1e6, 9e6]),
        cell("lsgo1-monotone=sqrt", "race", [1e-12, 1e-12]),
    ]
    study = study_with(tmp_path, cells)
    assert study.lsgo_means["sqrt"].race.to_dict() == {1: 1e-6, 14: 2000}
    # On f1 all seven tie, on f3 three share the first place, and on f14 race is last. MOS lacks f3.
    ranks = study.metrics()["lsgo_mean_ranks"]["plain"]
    assert ranks["race"] == pytest.approx((4 + 2 + 7) / 3, abs=1e-4)
    assert "MOS (2013)" not in ranks
    sentence, details, _, _, each, *_ = blocks_of(study, CEC)
    assert sentence.text.startswith("On CEC 2013, race has a mean rank of 4.33 among 7 algorithms")
    assert "equal to the lowest published mean on lsgo1 and lsgo3. It is more than 10" in details.items[0]
    mos = each.data.query("algorithm == 'MOS (2013)'").iloc[0]
    assert (mos.lower, mos.equal, mos.higher) == (0, 1, 1)


@pytest.mark.parametrize("transform", ["plain", "sqrt"])
def test_mean_ranks_on_all_functions_are_scipys(tmp_path, transform):
    theirs = published_lsgo().query("transform == @transform and algorithm != 'MOS (2013)'")
    means = theirs.sort_values(["function", "algorithm"])["mean"].to_numpy().reshape(15, -1)
    ours = 10.0 ** np.random.default_rng(1000).integers(-10, 9, 15)
    ending, power = ("-monotone=sqrt", 2) if transform == "sqrt" else ("", 1)
    cells = [cell(f"lsgo{number}{ending}", "race", [mean**power]) for number, mean in enumerate(ours, 1)]
    expected = stats.rankdata(np.maximum(np.column_stack([ours, means]), 1e-8), axis=1).mean(axis=0)
    ranks = study_with(tmp_path, cells).metrics()["lsgo_mean_ranks"][transform]
    assert [ranks[name] for name in ["race", *sorted(set(theirs.algorithm))]] == pytest.approx(
        expected, abs=1e-4
    )


def test_short_runs_serve_the_ablation_and_stay_out_of_the_ranks(tmp_path):
    cells = [
        cell("lsgo14", "race", 1e6 * SPREAD),
        cell("lsgo14-short", "race", 1e9 * SPREAD, evaluations=600_000),
        cell("lsgo14-short", "race-whole_vector=false", 3e9 * SPREAD, evaluations=600_000),
    ]
    metrics = study_with(tmp_path, cells).metrics()
    assert metrics["lsgo_mean_ranks"]["plain"]["race"] == 1
    assert metrics["measured"]["ablation"]["race-whole_vector=false"]["error"]["least_ratio"] == 3


@pytest.mark.parametrize("size", [{"evaluations": 20_000}, {"environments": 3}])
def test_runs_of_another_size_get_no_rank_on_cec_2013(tmp_path, size):
    study = study_with(tmp_path, [cell("lsgo2", "race", [0.0], **size)])
    assert "cannot be compared" in blocks_of(study, CEC)[0].text
    assert "lsgo_mean_ranks" not in study.metrics()


def test_each_benchmark_counts_once_in_a_grouping_methods_score(tmp_path):
    def score(benchmark, method, run, share, evaluations):
        shares = dict.fromkeys(["interacting", "separable", "overall"], share)
        labels = {"benchmark": benchmark, "method": method, "run": run, "dimension": 50, "groups": 1}
        return labels | shares | {"evaluations": evaluations}

    scores = [score("f6", method, run, 1.0, 500) for method in ("dg2", "irrg") for run in range(3)]
    scores += [score("f8", "dg2", 0, 0.5, 500), score("f8", "irrg", 0, 0.0, 1500)]
    scores += [score("f6 monotone=sqrt", "dg2", 0, 0.5, 500), score("overlap1", "dg2", 0, 0.5, 1000)]
    write_comparison(scores, tmp_path / "grouping-a")
    study = study_with(tmp_path, [cell("f6", "race", [1.0])])
    found, _, _, price, _, table, _ = blocks_of(study, "Which grouping method finds what, and at what price?")
    assert found.text == (
        "DG2 and IRRG find the true groups of CMPB most often, in 50% of the runs. "
        "No method finds the true groups of CMPB under a square root."
    )
    assert price.text == "In evaluations per variable, DG2 needs 10.0 to 20.0 and IRRG needs 20.0."
    assert list(table.data.interacting) == [0.75, 0.5, 0.5, 0.5]


def test_both_graphs_have_their_variables_in_one_order():
    true, learned = graphs.true_and_learned("overlap1", 1000)
    expected = np.zeros((50, 50), dtype=bool)
    for start in range(0, 49, 7):  # a chain of 7 components of 8 variables
        expected[start : start + 8, start : start + 8] = True
    np.fill_diagonal(expected, False)
    assert (true == expected).all()
    assert (true & learned).sum() > 0.9 * (true | learned).sum()
    assert (lsdop.make_problem("overlap1", seed=1000).interactions != expected).any()
