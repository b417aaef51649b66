import shutil
from pathlib import Path
from statistics import fmean, median, stdev

import numpy as np
import pandas as pd
import pytest
from experiments.support import calls, rows
from scipy.stats import wilcoxon

from lsdop.cli import main
from lsdop.experiments import competition
from lsdop.experiments.competition import departures, run_instances
from lsdop.experiments.config.composer import Composer
from lsdop.experiments.config.schema import checked_job
from lsdop.reporting.competition.standings import duels_by_mean, duels_by_test, ranking
from lsdop.reporting.field import published_means

TRIAL = ["compete", "framework=probe", "framework.batch=2500", "environments=1", "runs=6"]


def test_an_entry_holds_the_runs_and_is_ranked_against_rivals(capfd):
    assert main(["run", *TRIAL[1:], "benchmark=gmpb3", "runs=7", "seed=5", "out=competition/other"]) == 0
    assert main(TRIAL) == 0
    printed = capfd.readouterr().out
    assert "would have ranked 8 of 8" in printed
    assert "not a valid entry: runs is 6, not 31" in printed
    table = rows("competition/entry/probe/table.csv")
    assert [row["instance"] for row in table] == [f"F{number}" for number in range(1, 13)]
    for number, row in enumerate(table, 1):
        [runs] = Path("competition").glob(f"gmpb{number}_*/runs.csv")
        errors = [float(each["offline_error"]) for each in rows(runs)]
        assert np.loadtxt(f"competition/entry/probe/F{number}.dat").tolist() == errors
        expected = [statistic(errors) for statistic in (min, max, fmean, median, stdev)]
        assert list(map(float, list(row.values())[1:])) == pytest.approx(expected)

    shutil.copytree("competition/entry/probe", "twin")
    ours = pd.concat(map(pd.read_csv, Path("competition").glob("gmpb*/runs.csv")))
    worse = ours.assign(framework="<worse>", offline_error=ours.offline_error + ours.run + 1)
    pd.concat([worse, worse[:1].assign(framework="partial")]).to_csv("rivals.csv", index=False)
    calls()
    assert main([*TRIAL, "--against", "rivals.csv", "--against", "twin"]) == 0
    assert calls() == []
    duels = pd.read_csv("competition/entry/tables/duels.csv").set_index(["first", "second"]).sort_index()
    assert (
        duels.loc["<worse>", "probe"][["winner", "test"]].values.tolist() == [["probe", "signed-rank"]] * 12
    )
    assert duels.loc["probe", "twin"][["winner", "test"]].values.tolist() == [["tie", "rank-sum"]] * 12
    assert "these settings: partial" in capfd.readouterr().out
    assert "<worse>" not in Path("competition/entry/index.html").read_text("utf-8")


def test_a_rehearsal_for_2027_says_so_before_any_run_and_on_its_page(capfd, monkeypatch):
    def only_the_first(options, instances):
        assert "only runs from their own harness" in capfd.readouterr().err
        assert (len(instances), instances["portal12"]) == (24, "P12")
        for name in list(instances)[1:]:
            del instances[name]
        return run_instances(options, instances)

    monkeypatch.setattr(competition, "run_instances", only_the_first)
    assert main([*TRIAL, "runs=2", "--year", "2027"]) == 0
    assert "only runs from their own harness" in Path("competition/entry/index.html").read_text("utf-8")


def test_the_published_means_give_the_official_first_three():
    published = published_means().query("source == 'cec2025' and indicator == 'offline_error'")
    means = published.pivot(index="benchmark", columns="algorithm", values="mean")
    ranks = ranking(duels_by_mean(means), means.columns)
    assert list(ranks.algorithm[:3]) == ["GI-AMPPSO", "SPSO_AP_AD", "AMPPSO-BC"]


def test_the_rule_agrees_with_a_plain_count():
    errors = np.random.default_rng(0).normal([[0], [0.3], [1], [0.1]], 1, (5, 4, 31))
    runs = pd.DataFrame(
        [(i, a, str(r), errors[i, a, r]) for i, a, r in np.ndindex(errors.shape)],
        columns=["instance", "algorithm", "landscape", "offline_error"],
    ).sample(frac=1, random_state=0)

    def won(gaps):
        return gaps.any() and int(wilcoxon(gaps, alternative="less", method="exact").pvalue < 0.025)

    expected = [
        sum(won(x[a] - y) - won(y - x[a]) for x in errors for y in x if (y != x[a]).any()) for a in range(4)
    ]
    assert len(set(expected)) > 2
    assert list(ranking(duels_by_test(runs), range(4)).sort_values("algorithm").score) == expected


@pytest.mark.parametrize(
    ("word", "is_valid"), [("seed=3", True), ("dynamics=shift5", False), ("benchmark.version=2020", False)]
)
def test_only_the_official_settings_make_a_valid_entry(word, is_valid):
    experiment = checked_job(Composer().values(["benchmark=gmpb4", word])).experiment
    assert (departures([experiment]) == []) == is_valid


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("benchmark=f1", "chooses the benchmarks"),
        ("seed=1,2", "one seed"),
        ("hydra/sweeper=optuna", "one setting"),
        ("--against absent", "absent does not exist"),
        ("--against f1.csv", "no offline errors on gmpb1"),
    ],
)
def test_bad_input_is_refused_before_any_run(capfd, words, message):
    Path("f1.csv").write_text("benchmark,algorithm,run,offline_error\nmpb2,a,0,1\n")
    assert main([*TRIAL, *words.split()]) == 2
    assert message in capfd.readouterr().err
    assert not Path("competition").exists()
