"""The context vector's effect on the offline error, opposite verdicts, and what else a folder may hold."""

import numpy as np
import pandas as pd
import pytest
from reporting.made_up import noisy, store

from lsdop.errors import InputError
from lsdop.reporting.choosing import choose
from lsdop.reporting.competition.competitors import gather
from lsdop.reporting.competition.entry import write_entries
from lsdop.reporting.document.latex import latex_table
from lsdop.reporting.document.model import Figure, Table
from lsdop.reporting.reading.results import load_results
from lsdop.reporting.report import SECTIONS
from lsdop.reporting.sections.comparison import compare_results
from lsdop.reporting.sections.fairness import with_old_context
from lsdop.reporting.sections.findings import findings
from lsdop.reporting.statistics.extras import mean_logs

MINE = {"name": "mine", "_target_": "mine.solve"}


def false_win(root, runs=7, benchmarks=("f1", "f2"), curves=(2, 2)):
    """CTR has a tenth of the other's error, and ten times its offline error."""
    for benchmark in benchmarks:
        store(
            root / f"{benchmark}-mine", noisy(10, runs, "a"), curves[0], benchmark=benchmark, framework=MINE
        )
        file = (
            store(root / f"{benchmark}-ctr", noisy(1, runs, "b"), curves[1], benchmark=benchmark) / "runs.csv"
        )
        table = pd.read_csv(file, dtype={"landscape": str})
        table.assign(offline_error=100 * table.offline_error).to_csv(file, index=False)
    return load_results([root])


def said(results, metric):
    return " ".join(findings(compare_results(results, metric)))


def test_the_false_win_is_explained_under_any_name(tmp_path):
    results, _ = choose(false_win(tmp_path), renames=["PSO-CTR=Theirs"])
    words = said(results, "offline_error")
    assert "Theirs evaluates each group of variables within an old context vector" in words
    assert "--metric error" in words
    assert "curve_environments=4 and use --metric running_error" in words
    assert "mine beats Theirs in offline error but loses in error on f1 and f2" in words
    assert "worse on none. This is not a fair comparison" in words
    words = said(results, "error")
    assert "Theirs beats mine in error but loses in offline error" in words
    assert "context vector" in words


def test_each_table_and_figure_of_the_offline_error_carries_the_note(tmp_path):
    for name in ("f1", "f2"):
        store(tmp_path / name, noisy(1, 7, "c"), benchmark=name, changes={"framework.r_deact": 0.5})
    comparison = compare_results(false_win(tmp_path), "offline_error")
    for title in ["Swept settings", "Errors", "Pairwise tests", "Friedman ranks", "Box plots", "Convergence"]:
        blocks = [block for block in SECTIONS[title](comparison) if isinstance(block, Table | Figure)]
        texts = [latex_table(block) if isinstance(block, Table) else block.caption for block in blocks]
        assert texts
        assert all(text.count("context vector") == 1 for text in texts), title


def test_opposite_verdicts_are_named_even_with_too_few_runs(tmp_path):
    assert "loses in error on f1 (with too few runs" in said(false_win(tmp_path, 3, ["f1"]), "offline_error")


def test_measures_that_agree_get_no_warning(tmp_path):
    for name, median in [("t", 1), (MINE, 5)]:
        store(tmp_path / str(median), noisy(median, 7, "a"), framework=name)
    words = said(load_results([tmp_path]), "offline_error")
    assert "context" not in words
    assert "opposite" not in words


def test_who_has_an_old_context_vector(tmp_path):
    for name in ("c", "ct", "t"):
        store(tmp_path / name, [1], framework=name)
    store(tmp_path / "variant", [1], changes={"framework.name": "best"})
    store(tmp_path / "whole", [1], changes={"framework.cooperative": False})
    store(tmp_path / "namesake", [1], framework=MINE | {"name": "ctr"})
    assert set(with_old_context(load_results([tmp_path]))) == {"PSO-C", "PSO-CT", "PSO-best"}
    rows = "".join(f"f1,{name},1,2\n" for name in ("C", "jDE-CT", "CTR", "PSO-T", "Spectral", "PSO-CMA"))
    (tmp_path / "a.csv").write_text(f"benchmark,algorithm,run,error\n{rows}")
    assert set(with_old_context(load_results([tmp_path / "a.csv"]))) == {"jDE-CT", "CTR"}


def test_a_competition_entry_is_warned_too(tmp_path):
    false_win(tmp_path, benchmarks=["gmpb1"])
    field = gather(sorted(tmp_path.iterdir()), tmp_path, [], {"gmpb1": "F1"}, 0, 7)
    printed = " ".join(write_entries(field, tmp_path / "entry", []))
    for text in (printed, (tmp_path / "entry" / "index.html").read_text("utf-8")):
        assert all(words in text for words in ("context vector", "--metric error", "opposite verdicts"))
    assert "context vector" in (tmp_path / "entry" / "pso-ctr" / "table.tex").read_text()
    assert "context vector" not in (tmp_path / "entry" / "mine" / "table.tex").read_text()


def test_the_running_error_is_the_mean_of_the_part_that_all_curves_cover(tmp_path):
    comparison = compare_results(false_win(tmp_path, 7, ["f1"], curves=(1, 3)), "running_error")
    curves = pd.read_csv(tmp_path / "f1-ctr" / "curves.csv").query("evaluation <= 1000")
    expected = np.median(curves.error.to_numpy().reshape(7, 50).mean(axis=1))
    assert comparison.analysis.medians.loc["f1", "PSO-CTR"] == pytest.approx(expected)
    assert "over the first 25% of a run" in " ".join(findings(comparison))


def test_the_running_error_needs_like_curves_of_all_runs(tmp_path):
    results, file = false_win(tmp_path, 7, ["f1"]), tmp_path / "f1-ctr" / "curves.csv"
    pd.read_csv(file).query("evaluation % 40 == 0").to_csv(file, index=False)
    with pytest.raises(InputError, match="same curve_samples"):
        compare_results(results, "running_error")
    file.unlink()
    with pytest.raises(InputError, match=r"f1-ctr.*curve_environments=4"):
        compare_results(results, "running_error")


def test_a_logged_value_holds_until_the_next_one(tmp_path):
    rows = ["0,NA,0,9", "0,NA,0,2", "0,NA,20,4", "1,NA,10,6", "1,NA,30,inf", "0,'=$x$,5,1", "0,lost,5,nan"]
    (store(tmp_path / "a", [1, 2]) / "logs.csv").write_text(
        "\n".join(["run,name,evaluation,value", *rows, ""])
    )
    (store(tmp_path / "b", [1, 2], framework="t") / "logs.csv").write_text("my,own\n1,2\n")
    results = load_results([tmp_path])
    logs = mean_logs(results)
    assert logs["NA"]["f1"]["PSO-CTR"].to_dict() == {0: 2, 10: 4, 20: 5, 30: 4}
    assert list(logs) == ["NA", "=$x$"]
    first, second = SECTIONS["Logged statistics"](compare_results(results))
    assert (first.name, b">=$x$<" in second.drawing.svg) == ("log-1-na", True)
    (tmp_path / "a" / "logs.csv").write_text("run,name,evaluation,value\n0,a,1,2.5")
    with pytest.raises(InputError, match="cut short"):
        mean_logs(results)


def test_times_and_milestones_are_tabulated(tmp_path):
    results = false_win(tmp_path, 7, ["f1"])
    (tmp_path / "f1-ctr" / "times.csv").write_text("run,cpu_seconds\n0,1\n1,2\n5,9\n")
    for name, errors in [("ctr", {600: 5, 1200: 1}), ("mine", {600: 3, 1200: 2})]:
        rows = "".join(f"{run},{count},{error}\n" for run in range(7) for count, error in errors.items())
        (tmp_path / f"f1-{name}" / "milestones.csv").write_text(f"run,evaluation,error\n{rows}")
    comparison = compare_results(results, reference="mine", average="mean")
    (times,), (milestones,) = SECTIONS["Processor time"](comparison), SECTIONS["Milestones"](comparison)
    assert (times.header, times.rows) == (["Problem", "PSO-CTR"], [["f1", "4.00"]])
    assert [[cell.text + cell.mark for cell in cells] for _, cells in milestones.lines()][:2] == [
        ["f1 after 600", "5.00 (0.00)−", "3.00 (0.00)"],
        ["f1 after 1,200", "1.00 (0.00)+", "2.00 (0.00)"],
    ]
    assert list(milestones.data.evaluation) == [600, 600, 1200, 1200]
    assert "context vector" in milestones.note
