"""Benchmarks without a known optimum, and tables of means."""

import json

import numpy as np
import pandas as pd
import pytest
from reporting.made_up import noisy, store, store_values
from scipy import stats

from lsdop.errors import InputError
from lsdop.reporting.command import main
from lsdop.reporting.document.wording import briefly, factor, with_standard_error
from lsdop.reporting.figures import style
from lsdop.reporting.reading.results import load_results
from lsdop.reporting.sections.comparison import compare_results
from lsdop.reporting.sections.findings import findings
from lsdop.reporting.sections.tables import averages

STEPS = np.arange(8.0)


def test_a_mixed_folder_is_compared_in_each_problems_direction(tmp_path, monkeypatch, capsys):
    for framework, step in [("ctr", 0), ("t", 100)]:
        store(tmp_path / "in" / f"f1-{framework}", STEPS + 1 + step, framework=framework)
        store_values(tmp_path / "in" / f"a-{framework}", -STEPS - step, True, "gain", framework=framework)
        store_values(tmp_path / "in" / f"b-{framework}", STEPS + 1 + step, False, "cost", framework=framework)
    logarithmic = []
    monkeypatch.setattr(style, "_round_values", lambda *span: logarithmic.append(span) or [1])
    main([str(tmp_path / "in"), "--out", str(tmp_path / "out")])
    said = capsys.readouterr().out
    assert "values instead of errors: higher is better on gain, and lower is better on cost" in said
    assert "PSO-CTR is significantly better than PSO-T on 3 of 3" in said
    assert "best mean rank over 3 problems, 1.00, is that of PSO-CTR" in said
    medians = (tmp_path / "out/tables/medians.md").read_text("utf-8")
    assert "| gain ↑ | **-3.5000e+00** | -1.0350e+02 − |" in medians
    assert "| f1 | **4.50e+00** | 1.04e+02 − |" in medians
    assert set(pd.read_csv(tmp_path / "out/tables/effect-sizes.csv").a12) == {0}
    assert len(logarithmic) == 2  # f1's box plot and its curve, and none of cost's
    assert (tmp_path / "out/figures/convergence-of-values.svg").is_file()
    index = json.loads(next((tmp_path / "out/ioh").glob("1-*/*gain.json")).read_text())
    assert index["maximization"]
    assert [run["best"]["y"] for run in index["scenarios"][0]["runs"]] == list(-STEPS)


@pytest.mark.parametrize("metric", ["error", "offline_error"])
def test_maximizing_values_gives_the_tests_of_minimizing_their_negatives(tmp_path, metric):
    for maximize in (True, False):
        for name, level in [("ctr", 1), ("ct", 1.05), ("t", 2)]:
            values = (noisy(level, 9, name) - 1.1) * (-1 if maximize else 1)
            store_values(tmp_path / str(maximize) / name, values, maximize, framework=name)
    high, low = (compare_results(load_results([tmp_path / side]), metric) for side in ("True", "False"))
    assert high.analysis.tests.equals(low.analysis.tests)
    assert list(high.analysis.cells["mean"]) == list(-low.analysis.cells["mean"])
    assert list(high.analysis.cells.highlighted) == list(low.analysis.cells.highlighted)
    assert f"The highest median {'offline ' * (metric != 'error')}value" in " ".join(findings(high))


def test_one_problem_has_one_kind_of_result(tmp_path):
    store_values(tmp_path / "a", [1], True)
    (tmp_path / "b.csv").write_text("benchmark,algorithm,run,error\ndrift,A,1,2\n")
    with pytest.raises(InputError, match=r"b.csv, line 2: .* has an error, but .* a value to maximize"):
        load_results([tmp_path / "a", tmp_path / "b.csv"])


def test_the_table_of_means_takes_the_marks_and_the_digits(tmp_path):
    skewed = np.array([*[1.0] * 11, 400]) + np.arange(12) / 100
    store(tmp_path / "a", skewed)
    store(tmp_path / "b", np.arange(12) + 50, framework="t")
    means, medians = averages(compare_results(load_results([tmp_path]), None, "PSO-T", "mean", 3))
    assert means.rows[0][1].text == f"{skewed.mean():.3f} ({stats.sem(skewed):.3f})"
    assert [(cell.bold, cell.mark) for cell in means.rows[0][1:]] == [(True, "+"), (False, "")]
    assert (medians.rows[0][1].text, medians.folded, medians.marked) == ("1.055e+00", True, False)


@pytest.mark.parametrize(
    ("numbers", "words"),
    [
        ((16.376, 0.479, 2), "16.38 (0.48)"),
        ((-16.4, 2, 0), "-16 (2)"),
        ((4.7e-5, 1e-6, 1), "4.7e-05 (1.0e-06)"),
        ((0, np.nan, 2), "0.00"),
    ],
)
def test_a_mean_never_reads_as_zero_unless_it_is(numbers, words):
    assert with_standard_error(*numbers) == words


def test_a_ratio_stays_short_at_any_size():
    ratios = [3.04e-7, 0.0093, 0.5, 35.61, 2560.4, 1.553e13]
    assert [factor(ratio) for ratio in ratios] == ["3.0e-07", "0.0093", "0.50", "35.6", "2,560", "1.6e+13"]


def test_problems_lose_only_the_settings_that_all_share():
    shared, mixed = ["bbob1-dimension=5 freq200", "bbob12-dimension=5 freq200"], ["f6", "f6 shift5"]
    assert briefly(pd.Series(shared)).tolist() == ["bbob1", "bbob12"]
    assert briefly(pd.Series(mixed)).tolist() == mixed
