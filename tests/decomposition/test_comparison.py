"""The pairwise score, and the command that compares methods by it."""

import itertools

import numpy as np
import pandas as pd
import pytest

import lsdop
from lsdop.cli import main
from lsdop.decomposition import accuracy


@pytest.mark.parametrize("seed", range(1000, 1003))
def test_the_accuracy_counts_pairs(seed):
    random = np.random.default_rng(seed)
    graph, labels = random.random((15, 15)) < 0.2, random.integers(0, 4, 15)
    graph |= graph.T
    pairs = list(itertools.combinations(range(15), 2))
    truth = np.array([graph[pair] for pair in pairs])
    right = truth == [labels[i] == labels[j] for i, j in pairs]
    groups = [np.flatnonzero(labels == label) for label in range(4)]
    assert accuracy(groups, graph) == pytest.approx((right[truth].mean(), right[~truth].mean(), right.mean()))


def test_a_share_without_pairs_is_nan_and_bad_input_is_refused():
    assert accuracy([[0], [1]], np.zeros((2, 2))) == pytest.approx((np.nan, 1, 1), nan_ok=True)
    for groups, graph, words in [
        ([[0]], np.eye(2), "Variable 1 is named 0 times"),
        ([[0, 1]], np.tri(2), "symmetric"),
        ([[0]], None, "not known"),
    ]:
        with pytest.raises(lsdop.InputError, match=words):
            accuracy(groups, graph)


def all_in_one(problem):
    problem(problem.lower)
    return [range(problem.dimension)]


def test_the_command_compares_built_in_methods_and_a_users_own(tmp_path, capsys):
    own = f"{__name__}.all_in_one"
    words = ["benchmark=f1", "benchmark.monotone=null,sqrt", f"framework.decomposition=dg2,{own}", "runs=2"]
    assert main(["grouping", *words, "workers=1", f"out={tmp_path}"]) == 0
    table = pd.read_csv(tmp_path / "tables/grouping.csv").set_index(["benchmark", "method"])
    linked = lsdop.make_problem("f1").interactions.sum() / (25 * 24)
    columns = ["overall", "evaluations", "ideal", "runs"]
    assert table.loc[("f1", "dg2"), columns].tolist() == [1, 326, 2, 2]
    assert table.loc[("f1", own), columns].tolist() == pytest.approx([linked, 1, 0, 2])
    assert table.loc[("f1 monotone=sqrt", "dg2"), "overall"] == pytest.approx(linked)
    assert r"all\_in\_one" in (tmp_path / "tables/accuracy.tex").read_text()
    assert own in (tmp_path / "index.html").read_text(encoding="utf-8")
    assert "2 of 4" in capsys.readouterr().out


def test_a_mistyped_method_is_refused_before_any_work(tmp_path, capsys):
    assert main(["grouping", "framework.decomposition=dg2,irg", f"out={tmp_path / 'out'}"]) == 2
    assert "Did you mean 'irrg'" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
