"""The sentences and captions that users copy into their papers."""

import numpy as np
import pytest
from reporting.made_up import store

from lsdop.reporting.choosing import choose
from lsdop.reporting.document.latex import latex_table
from lsdop.reporting.reading.results import load_results
from lsdop.reporting.sections.comparison import compare_results
from lsdop.reporting.sections.findings import findings
from lsdop.reporting.sections.tables import averages

ERRORS = np.arange(1.0, 9)


def said(root, **choices):
    results, reference = choose(load_results([root]), **choices)
    return findings(compare_results(results, reference=reference))


def left_out(runs, option):
    return f"The results also hold runs {runs}. The option “{option}” leaves them out of this report."


@pytest.mark.parametrize(
    ("choices", "sentences"),
    [
        ({}, []),
        ({"algorithms": ["PSO-T", "*"]}, []),
        ({"algorithms": ["PSO-CTR"], "renames": ["PSO-T=Old"]}, [left_out("of Old", "algorithms")]),
        ({"problems": ["f1"]}, [left_out("on f2", "problems")]),
        ({"problems": ["f2"]}, [left_out("of PSO-T", "problems"), left_out("on f1", "problems")]),
        ({"algorithms": ["PSO-T"]}, [left_out("of PSO-CTR", "algorithms"), left_out("on f2", "algorithms")]),
    ],
)
def test_all_that_a_choice_leaves_out_is_named(tmp_path, choices, sentences):
    for name, framework in [("f1", "ctr"), ("f2", "ctr"), ("f1", "t")]:
        store(tmp_path / f"{name}{framework}", [1], benchmark=name, framework=framework)
    assert [each for each in said(tmp_path, **choices) if "leaves them out" in each] == sentences


def store_grouped(folder, wrong=0, **choices):
    runs = store(folder, [1, 2, 3], **choices) / "runs.csv"
    runs.write_text(runs.read_text().replace("true", "false", wrong))


def on_groups(root):
    return [each for each in said(root) if "true groups" in each]


def test_each_algorithm_has_its_own_count_of_true_groupings(tmp_path):
    for framework, wrong in [("ctr", 0), ("ct", 2), ("c", 0), ("t", 0)]:
        store_grouped(tmp_path / framework, wrong, framework=framework)
    given = {"framework.name": "given", "framework.decomposition": "lsdop.problems.true_groups.true_groups"}
    store_grouped(tmp_path / "given", changes=given)
    assert on_groups(tmp_path) == [
        "PSO-CTR and PSO-C found the true groups in 3 of 3 instances. "
        "PSO-CT found the true groups in 1 of 3 instances."
    ]


@pytest.mark.parametrize("name", ["overlap1", "lsgo12", "lsgo13", "lsgo14"])
def test_no_grouping_is_counted_as_wrong_where_components_overlap(tmp_path, name):
    runs = store(tmp_path / name, [1, 2, 3], benchmark=name, framework="t") / "runs.csv"
    runs.write_text(runs.read_text().replace(",0,\n", ",326,false\n"))
    assert on_groups(tmp_path) == []
    store_grouped(tmp_path / "f1")
    assert on_groups(tmp_path) == [
        "PSO-CTR found the true groups in 3 of 3 instances. "
        f"This leaves out {name}, where components overlap, so no grouping is right."
    ]


@pytest.mark.parametrize(
    ("factors", "verdict"),
    [
        ([2], "is significantly worse than PSO-T on the one problem tested."),
        ([0.5], "is significantly better than PSO-T on the one problem tested."),
        ([1], "and PSO-T do not differ significantly on the one problem tested."),
        ([2, 1], "is significantly worse than PSO-T on 1 of 2 problems tested, and better on none."),
        ([2, 2, 0.5], "is significantly worse than PSO-T on 2 of 3 problems tested, and better on 1."),
        ([2, 0.5], "is significantly better than PSO-T on 1 of 2 problems tested, and worse on 1."),
    ],
)
def test_a_verdict_begins_with_the_more_frequent_outcome(tmp_path, factors, verdict):
    for number, factor in enumerate(factors, 1):
        store(tmp_path / f"ctr{number}", factor * ERRORS, benchmark=f"f{number}")
        store(tmp_path / f"t{number}", ERRORS, benchmark=f"f{number}", framework="t")
    assert f"PSO-CTR {verdict}" in said(tmp_path, reference="PSO-CTR")


def test_a_caption_is_a_title_with_the_runs_and_then_whole_sentences(tmp_path):
    store(tmp_path / "ctr", ERRORS)
    store(tmp_path / "t", 2 * ERRORS, framework="t")
    medians, means = map(latex_table, averages(compare_results(load_results([tmp_path]))))
    assert r"\caption{Median error over 8 runs. The best median is bold, and so are all" in medians
    assert r"\caption{Mean error (standard error) over 8 runs.}" in means
