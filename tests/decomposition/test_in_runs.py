"""A user's grouping function in a run, and `decompose` inside a user's algorithm."""

import numpy as np
import pytest

import lsdop


def make(**changes):
    options = {"components": [2, 3], "separable": 1, "seed": 1000, "environments": 2, "frequency": 400}
    return lsdop.make_problem(**options | changes)


def by_dg2(problem):
    return lsdop.decompose(problem, problem.lower, problem.upper).groups


@pytest.mark.parametrize("framework", ["c", "ct", "ctr"])
@pytest.mark.parametrize("function", [by_dg2, f"{__name__}.by_dg2"])
def test_a_function_that_does_what_dg2_does_gives_the_same_run(framework, function):
    own, built_in = (
        lsdop.run(make(), framework, decomposition=each, curve_environments=1) for each in (function, "dg2")
    )
    assert (own.groups, own.decomposition_evaluations) == (built_in.groups, 22)
    assert (own.error, own.offline_error, own.evaluations) == (built_in.error, built_in.offline_error, 800)
    assert own.curve_errors.tolist() == built_in.curve_errors.tolist()


def test_its_random_numbers_follow_the_seed_and_the_run():
    def at_random(problem, rng):
        return rng.permutation(problem.dimension).reshape(2, 3)

    def groups(seed, run):
        return lsdop.run(make(run=run), seed=seed, decomposition=at_random).groups

    assert groups(0, 1) != groups(0, 0) == groups(0, 0) != groups(1, 0)


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda problem: [[0, 1], [2, 3, 4]], "lambda.*Variable 5 is named 0 times"),
        (lambda problem: [[0, 1, 2], [2, 3, 4, 5]], "Variable 2 is named 2 times"),
        (lambda problem: [[1, 2, 3], [4, 5, 6]], "variable 6"),
        (lambda problem: None, "returned None"),
        (lambda problem, size: [range(6)], "takes the problem.*'size'"),
        ("no_such_module.grouping", "Cannot load framework.decomposition"),
        ("math.pi", "should be a function"),
        ("rdg", "Did you mean.*module.function"),
    ],
)
def test_a_bad_function_is_named_and_nothing_is_counted(function, words):
    problem = make()
    with pytest.raises(lsdop.InputError, match=words):
        lsdop.run(problem, decomposition=function)
    assert problem.evaluations == 0


@pytest.mark.parametrize("count", [400, 500, 900])
def test_a_function_must_end_before_the_first_change(count):
    def greedy(problem):
        problem(np.zeros((count, 6)))
        return [range(6)]

    with pytest.raises(lsdop.InputError, match="environment has 400"):
        lsdop.run(make(), decomposition=greedy)


def test_a_solver_refuses_a_function_by_name():
    with pytest.raises(lsdop.InputError, match=r"by_dg2.*lsdop\.run"):
        lsdop.Solver([0, 0], 1, "ctr", decomposition=by_dg2)


@pytest.mark.parametrize(
    ("objective", "charged"),
    [(lambda p: p, 44), (lambda p: lambda x: -p(x), 44), (lambda p: p.evaluate, 44), (lambda p: p.peek, 0)],
)
def test_decompose_is_recorded_where_it_spends_the_budget_of_a_users_algorithm(objective, charged):
    def solve(problem):
        for _ in range(2):
            lsdop.decompose(objective(problem), problem.lower, problem.upper)
            problem(np.zeros((problem.evaluations_to_change, 6)))

    result = lsdop.run(make(), solve)
    assert (result.decomposition_evaluations, result.groups) == (charged, by_dg2(make()) if charged else None)


@pytest.mark.parametrize("method", ["erdg", "rdg3", "irrg"])
@pytest.mark.parametrize("reading", [{}, {"monotone": "sqrt"}, {"noise": 0.1}], ids=str)
def test_a_run_and_decompose_read_the_same_values(method, reading):
    problem = make(frequency=4000, **reading)
    found = lsdop.decompose(problem, problem.lower, problem.upper, method, seed=3)
    result = lsdop.run(make(frequency=4000, **reading), seed=3, decomposition=method)
    assert (result.groups, result.decomposition_evaluations) == (found.groups, problem.evaluations)
    assert method == "irrg" or (len(found.groups) == 1) == bool(reading)
