"""What the docs and the report compute about the paper, apart from the study's runs."""

import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lsdop
from lsdop.presets import load_preset
from lsdop.studies.paper.thresholds import published_threshold_is_right

ROOT = Path(__file__).parents[2]


def test_jde_edolab_differs_from_jde_in_f_alone():
    assert load_preset("optimizer", "jde_edolab") == load_preset("optimizer", "jde") | {
        "name": "jde_edolab",
        "f": [0, 50],
    }


# On f9's run 5 at seed 0, the guards that `decompose` gives a user's objective would mend DG2's grouping.
@pytest.mark.parametrize(("name", "seed"), [("f4", 1000), ("f9", 0)])
def test_the_published_threshold_is_judged_as_a_run_under_it_would_be(name, seed):
    runs, expected = pd.DataFrame({"benchmark": name, "seed": str(seed), "run": range(8)}), []
    for run in runs.run:
        problem = lsdop.make_problem(name, seed=seed, run=run, environments=1)
        expected.append(len(lsdop.run(problem, "c", threshold="published").groups) == len(problem.lower))
    assert set(expected) == {True, False}
    assert list(published_threshold_is_right(runs)) == expected


def test_the_picture_of_modularity_shows_both_propositions():
    picture = runpy.run_path(str(ROOT / "docs/modularity.py"))
    landscapes = [picture["landscape"](shape) for shape in picture["SHAPES"].values()]
    separable = [len(set(values.argmax(axis=1))) == 1 for values in landscapes]
    additive = [np.ptp(values - values[0], axis=1).max() < 1e-9 for values in landscapes]
    assert (separable, additive) == ([False, True, True], [False, False, True])


def test_a_random_points_error_on_one_cone_is_its_mean_distance_times_the_width():
    script = runpy.run_path(str(ROOT / "examples/agreement/random_point.py"))
    problem = lsdop.make_problem(separable=1, peaks=1, weight=1, frequency=20_000, environments=1)
    [cone] = problem.components
    centre, width = cone.centers.item(), cone.widths.item()
    expected = width * (50**2 + centre**2) / 100, width * abs(centre)
    assert script["mean_errors"](problem, np.random.default_rng(0)) == pytest.approx(expected, rel=0.02)


def test_the_count_of_lost_trackers_finds_none_on_a_single_peak():
    script = runpy.run_path(str(ROOT / "examples/agreement/lost_trackers.py"))
    single, several = (script["watch"]("cmaes", 1, 8, peaks=peaks) for peaks in (1, 10))
    assert single["excluded"] == single["strayed"] == single["missed"] == single["wrong peak"] == 0
    assert several["excluded"] + several["strayed"] > 0
