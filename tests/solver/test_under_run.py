"""`run` takes the path and the options of `Solver`."""

import numpy as np
import pytest
from solver.helpers import bowl, minimizer, race_and_ctr

import lsdop
from lsdop.search.structure import StructureLearning
from lsdop.search.wrapper import Wrapper

pytestmark = pytest.mark.filterwarnings("error")
OPTIONS = [
    {},
    {"noise": "auto"},
    {"drift": True},
    {"batch": 16},
    {"detect_changes": True},
    {"x0": [3.0] * 7},
    {"undefined": "worst"},
]


def problem_for(options):
    noise = 0.5 if "noise" in options else 0.0
    return lsdop.make_problem(
        components=[2, 3], separable=2, seed=1000, environments=3, frequency=700, noise=noise
    )


def points_under_run(framework, options):
    problem, seen = problem_for(options), []
    problem.timeline.witness = lambda rows, values: seen.append(np.array(rows))
    result = lsdop.run(problem, framework, seed=1000, **options)
    return np.vstack(seen), result


def points_under_solver(options):
    problem, seen = problem_for(options), []
    solver = lsdop.Solver(problem.lower, problem.upper, seed=1000, **options)
    while not problem.finished:
        solver.advance(
            lambda rows: seen.append(rows.copy()) or problem(rows), problem.frequency, vectorized=True
        )
        if not {"drift", "detect_changes"} & options.keys():
            solver.notify_change()
    return np.vstack(seen), solver


@pytest.mark.parametrize("options", [*OPTIONS, {"max_step": 5.0}], ids=str)
def test_race_takes_the_same_steps_under_run_as_under_a_solver(options, monkeypatch):
    under_solver, solver = points_under_solver(options)
    # A partial evaluation rounds differently. Without noise, that sooner or later breaks a tie the other way.
    compiled = points_under_run("race", options)[0][: None if "noise" in options else 100]
    np.testing.assert_allclose(compiled, under_solver[: len(compiled)], rtol=0, atol=1e-3)
    monkeypatch.setattr(Wrapper, "allowance", lambda self: 0)  # so every evaluation is a whole one
    whole, result = points_under_run("race", options)
    np.testing.assert_allclose(whole, under_solver, rtol=0, atol=1e-9)
    assert result.groups == solver.groups


@pytest.mark.parametrize("options", OPTIONS[1:-1], ids=str)
def test_each_option_acts_on_ctr_under_run(options):
    points, result = points_under_run("ctr", options)
    plain = lsdop.run(problem_for(options), "ctr", seed=1000)
    assert len(points) == result.evaluations == 2100
    assert result.offline_error != plain.offline_error
    assert result.error < 3 * plain.error
    assert "x0" not in options or points[0].tolist() == options["x0"]


class Own:
    lower, upper, frequency = [-1.0, -1.0], [1.0, 1.0], 100

    def __init__(self, rng):
        pass

    def __call__(self, x):
        return -bowl(x)

    def change(self):
        pass


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"max_step": 1}, "'ctr' cannot keep to max_step"),
        ({"x0": [0]}, "x0"),
        ({"x0": [99] * 7}, "its bounds"),
    ],
)
def test_a_bad_option_leaves_the_problem_fresh(options, cause):
    problem = problem_for({})
    with pytest.raises(lsdop.InputError, match=cause):
        lsdop.run(problem, "ctr", **options)
    assert problem.evaluations == 0


@race_and_ctr
def test_a_benchmark_that_may_be_undefined_is_refused_by_name(framework):
    with pytest.raises(lsdop.InputError, match='undefined="worst" cannot'):
        lsdop.run(lsdop.make_problem(Own, environments=2), framework, undefined="worst")


@pytest.mark.parametrize("dimension", [5, 30])
@pytest.mark.parametrize("batch", [1, 2, 7, 64, 1000])
def test_nine_tenths_of_races_evaluations_inform_its_search(batch, dimension, monkeypatch):
    """The rest are checks for noise, and rows that new groups have withdrawn."""
    tests, learn = [], StructureLearning.learn
    monkeypatch.setattr(StructureLearning, "learn", lambda *given: tests.extend(given[1]) or learn(*given))
    solver, centre = minimizer(dimension, batch=batch), np.zeros(dimension)
    for _ in range(3):
        for _ in range(max(600 // batch, 8)):
            solver.tell(bowl(solver.ask(), centre))
        centre += 0.05
        solver.notify_change()
    assert solver._driver.evaluations + len(tests) >= 0.9 * solver.evaluations
