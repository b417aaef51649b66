"""The verdicts on Table III, on a made-up study whose outcome is known."""

import numpy as np
import pandas as pd
import pytest
from reporting.made_up import blocks_of, config_of, runs_of, study_of

from lsdop.errors import InputError

SPREAD = np.linspace(0.99, 1.01, 9)
# By optimizer and framework: the median errors on f6 and f9, where Table III's are 10.
MEDIANS = {
    **dict.fromkeys([("pso", "ctr"), ("jde", "ctr"), ("dynde", "c")], (10, 10)),
    ("pso-population=3", "ctr"): (20, 10),
    ("jde-population=5", "ctr"): (40, 40),
    ("jde-population=15", "ctr"): (2.5, 10),
    ("dynde-brownian=0", "c"): (5, 20),
    ("pso", "ctr-r_deact=0.01"): (10, 10),
}


def study_with(path, medians, spread=SPREAD, more=()):
    cells = [(name, *key, pair[i]) for key, pair in medians.items() for i, name in enumerate(["f6", "f9"])]
    pd.concat(
        runs_of(config_of(benchmark), median * spread).assign(optimizer=optimizer, framework=framework)
        for benchmark, optimizer, framework, median in [*cells, *more]
    ).to_csv(path / "runs.csv", index=False)
    return study_of("supplement", path / "runs.csv")


def test_a_choice_is_bettered_only_by_a_value_that_is_nowhere_worse(tmp_path):
    study = study_with(tmp_path, MEDIANS)
    assert study.metrics()["table_iii"] == {
        "PSO-CTR, population": "holds",
        "jDE-CTR, population": "can be improved",
        "DynDE-C, Brownian members": "a compromise",
        "PSO-CTR, r_deact": "holds",
    }
    assert list(study.choices.chosen) == ["5, 7, 10", "7", "3", "0.1"]
    sentence, _, _, exceptions, *_ = blocks_of(study, "Findings")
    assert sentence.text.startswith("3 of 4 choices")
    assert exceptions.items == ["jDE-CTR, population: 15 in place of 7 gives 0.50 times the error."]


def test_a_small_trial_gives_no_verdict_and_still_shows_each_experiment(tmp_path):
    scale = [
        ("f11", "jde", "ctr", 2),
        ("f11", "jde", "t", 1),
        ("f16", "jde", "ctr", 1),
        ("f16", "jde", "t", 2),
    ]
    study = study_with(tmp_path, MEDIANS, SPREAD[:3], scale)
    assert set(study.choices.verdict) == {"too few runs"}
    files = study.render()
    assert {f"figures/{name}.svg" for name in ("population", "brownian", "r-deact", "scale")} < files.keys()
    page = files["README.md"].decode()
    assert "too small to judge" in page
    assert "lowest median in 1 of 2 pairs" in page
    assert "exceptions are jDE-T on f11" in page


def test_runs_without_a_sweep_or_without_table_iii_are_refused(tmp_path):
    with pytest.raises(InputError, match="holds no sweep"):
        study_with(tmp_path, {("pso", "ctr"): (1, 1)})
    with pytest.raises(InputError, match="lacks the runs of PSO-CTR"):
        study_with(tmp_path, {("pso-population=3", "ctr"): (1, 1)}).metrics()


def with_both_rules(path, environments=100):
    """The paper gives 4.56, 4.42 and 6.08. Its study has further runs here, with huge errors."""
    medians = {"f6": (4.56, 45.6), "f7": (44.2, 4.42), "f9": (6.08, 3.1)}
    paper, printed = [], []
    for name, (default, restart) in medians.items():
        config = config_of(name, environments=environments)
        paper.append(runs_of(config, [*default * SPREAD, *[1e6] * 20]))
        printed.append(runs_of(config, restart * SPREAD).assign(framework="CTR-restart"))
    alone = study_with(path, MEDIANS)
    pd.concat([pd.read_csv(path / "runs.csv"), *printed]).to_csv(path / "runs.csv", index=False)
    pd.concat(paper).to_csv(path / "paper.csv", index=False)
    return alone, study_of("supplement", path / "runs.csv", path / "paper.csv")


def test_both_rules_for_line_13_are_set_beside_the_paper_on_the_same_runs(tmp_path):
    alone, study = with_both_rules(tmp_path)
    assert list(study.rules.ratio) == pytest.approx([1, 10, 1, 10, 1, 3.1 / 6.08])
    _, sentence, differences, *_ = blocks_of(study, "Line 13 of Algorithm 2")
    assert "Of 3 published errors, 2 are" in sentence.text
    assert differences.text == (
        "Only EDOLAB's rule reproduces PSO-CTR on f6. Only the printed rule reproduces PSO-CTR on f7."
    )
    counts = {"within_factor_2": 2, "cells": 3}
    assert study.metrics() == alone.metrics() | {"line_13": {"default": counts, "printed": counts}}
    assert study.scale.empty


def test_short_runs_say_nothing_about_line_13(tmp_path):
    alone, study = with_both_rules(tmp_path, environments=3)
    assert "cannot be compared" in blocks_of(study, "Line 13 of Algorithm 2")[1].text
    assert "needs the paper's study" in blocks_of(alone, "Line 13 of Algorithm 2")[1].text
