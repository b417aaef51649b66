"""The end of a user's algorithm: its last iteration, the code after its loop, and the hints."""

import numba
import numpy as np
import pytest

import lsdop
from lsdop.problems import overtime

from .test_benchmark import Bowl

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def make(benchmark="mpb2", **changes):
    return lsdop.make_problem(benchmark, **{"seed": 1000, "environments": 2, "frequency": 101} | changes)


def draw(problem, rng, count):
    return rng.uniform(problem.lower, problem.upper, (count, problem.dimension))


@numba.njit
def iterations(problem, rng, batch, calls, ends):
    while not problem.finished:
        for _ in range(calls):
            rows = problem.lower + (problem.upper - problem.lower) * rng.random((batch, problem.dimension))
            values = problem(rows)
            problem.deploy(rows[0] if problem.finished else problem.lower)
    problem.log("last", values[-1])
    ends[:] = rows[-1]


@pytest.mark.parametrize("function", [iterations, iterations.py_func])
@pytest.mark.parametrize(("batch", "calls"), [(7, 1), (1, 3), (1, 3000), (5000, 40)])
def test_code_after_the_loop_runs_and_nothing_past_the_budget_is_scored(function, batch, calls):
    problem, exact, last = make(), make(), np.zeros(5)
    result = lsdop.run(problem, function, batch=batch, calls=calls, ends=last)
    assert np.array(result.logs["last"]).tolist() == [[202], [problem.peek(last)]]
    expected = lsdop.run(exact, iterations.py_func, batch=101, calls=1, ends=last)
    assert (result.evaluations, result.offline_error) == (202, expected.offline_error)
    with pytest.raises(lsdop.BudgetExhausted):
        problem(last)


def test_a_loop_that_counts_for_itself_ends_too():
    def solve(problem, rng):
        for _ in range(0, problem.frequency * problem.environments, 30):
            for row in draw(problem, rng, 30):
                problem.evaluate_group(row[:2], [0, 1], row)
        problem.log("done", 1)

    assert "done" in lsdop.run(make(Bowl), solve).logs


def test_a_users_class_is_not_called_for_the_rest_of_the_last_iteration():
    calls, values = [], []

    def solve(problem, rng):
        while not problem.finished:
            for _ in range(3):
                values.extend(problem(draw(problem, rng, 50)))
        assert (len(calls), len(set(values))) == (202, 300)
        assert values[201] < min(values[202:]) < max(values) < np.inf
        values.append(problem(problem.lower) - problem.peek(problem.lower))

    lsdop.run(make(Bowl, log=calls.append), solve)
    assert values[300:] == [0]


def test_an_endless_loop_is_stopped_soon():
    calls = []

    def solve(problem, rng):
        while True:
            calls.append(problem(draw(problem, rng, 1)))

    assert lsdop.run(make(), solve).evaluations == 202
    assert len(calls) == 2 * 202


def test_an_endless_inner_loop_is_stopped_with_a_hint(monkeypatch):
    def solve(problem, rng):
        while not problem.finished:
            environment = problem.environment
            while problem.environment == environment:
                problem(draw(problem, rng, 1))

    monkeypatch.setattr(overtime, "_EVALUATIONS", 10)
    with pytest.warns(UserWarning, match="code after your loop did not run") as hints:
        assert lsdop.run(make(), solve).evaluations == 202
    assert hints[0].filename == __file__


def test_an_algorithm_that_catches_the_exception_gets_it_at_the_end_of_the_budget():
    def step(problem, rng):
        return problem(draw(problem, rng, 7))

    def solve(problem, rng):
        values = []
        try:
            while True:
                values.extend(step(problem, rng))
        except lsdop.BudgetExhausted:
            problem.log("values", len(values))

    assert lsdop.run(make(), solve).logs["values"][1].tolist() == [196]


@pytest.mark.parametrize("benchmark", ["mpb2", Bowl])
def test_a_hint_comes_only_if_most_points_lie_outside_the_box(benchmark):
    def solve(problem, rng, strays):
        while not problem.finished:
            rows = draw(problem, rng, 10)
            rows[0], rows[1 : 1 + strays, -1] = problem.upper, problem.lower[-1] - 1
            problem(rows)

    lsdop.run(make(benchmark, frequency=640), solve, strays=3)
    with pytest.warns(UserWarning, match="mostly outside the box"):
        lsdop.run(make(benchmark, frequency=640), solve, strays=7)


def test_under_noise_a_hint_asks_for_a_deployed_solution():
    lsdop.run(make(noise=1.0), iterations, batch=7, calls=1, ends=np.zeros(5))
    with pytest.warns(UserWarning, match="never called `problem.deploy`"):
        lsdop.run(make(noise=1.0), lambda problem, rng: problem(draw(problem, rng, 202)))
