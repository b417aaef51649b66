"""`evaluate_group` against calls with the complete points."""

import pickle
from importlib.util import find_spec

import numba
import numpy as np
import pytest

import lsdop

from .test_benchmark import Bowl


def make(benchmark="f6", **changes):
    return lsdop.make_problem(benchmark, **{"seed": 1000, "environments": 3, "frequency": 333} | changes)


def random_calls(problem, rng):
    """Any groups and batches, in one context array that changes in a few variables, in all or in none."""
    context = rng.uniform(problem.lower, problem.upper)
    while problem.frequency * problem.environments - problem.evaluations > 20:
        changed = rng.random(problem.dimension) < rng.choice([0, 0.05, 1])
        context[changed] = rng.uniform(problem.lower, problem.upper)[changed]
        variables = rng.permutation(problem.dimension)[: rng.choice([1, 2, 7, problem.dimension])]
        shape = rng.integers(1, 20), len(variables)
        yield rng.uniform(problem.lower[variables], problem.upper[variables], shape), variables, context


@numba.njit
def compiled_call(problem, rows, variables, context):
    return problem.evaluate_group(rows, variables, context)


@pytest.mark.parametrize(
    ("benchmark", "changes"),
    [
        ("f6", {}),
        ("f6", {"noise": 0.5, "monotone": "log"}),
        ("f10", {}),
        ("overlap1", {}),
        ("lsgo13", {}),
        (Bowl, {}),
    ],
)
def test_it_gives_and_scores_the_values_of_the_complete_points(benchmark, changes):
    if benchmark == "lsgo13" and not find_spec("cec2013lsgo"):
        pytest.skip("the package cec2013lsgo holds the data")
    plain, compiled, full = (make(benchmark, **changes) for _ in range(3))
    for rows, variables, context in random_calls(plain, np.random.default_rng(1000)):
        points = np.tile(context, (len(rows), 1))
        points[:, variables] = rows
        values = plain.evaluate_group(rows, variables, context)
        np.testing.assert_allclose(values, full(points), rtol=1e-12, atol=1e-12)
        assert values.tolist() == compiled_call(compiled, rows, variables, context).tolist()
    for problem in (plain, compiled, full):
        problem(np.tile(problem.lower, (problem.evaluations_to_change, 1)))
    assert plain.result().offline_error == compiled.result().offline_error
    np.testing.assert_allclose(plain.result().offline_errors, full.result().offline_errors, rtol=1e-12)


def test_values_depend_neither_on_earlier_calls_nor_on_a_witness():
    problem, watched = make(frequency=100), make(frequency=100)
    watched.timeline.watch(lambda rows, values: None)
    for call in random_calls(problem, np.random.default_rng(1001)):
        fresh = pickle.loads(pickle.dumps(problem))
        assert len({each.evaluate_group(*call).tobytes() for each in (problem, fresh, watched)}) == 1


def test_a_huge_share_of_the_context_leaves_no_trace():
    problem = make()
    variables, point = problem.components[0].variables, np.ones(50)
    context = np.where(np.isin(np.arange(50), variables), 1e100, point)
    assert problem.evaluate_group([1.0], problem.components[-1].variables, context) < -1e99
    assert problem.evaluate_group(point[variables], variables, context) == pytest.approx(
        problem.peek(point), 1e-14
    )


def test_it_takes_one_row_and_other_kinds_of_arrays():
    problem, context = make(), np.arange(100.0)[::2] / 4
    expected = problem.peek(np.r_[context[0], 5, context[2], 4, context[4:]])
    assert problem.evaluate_group([4, 5], range(3, 0, -2), context) == pytest.approx(expected)
    assert problem.evaluate_group(np.empty((0, 2)), [3, 1], context).shape == (0,)
    for _ in range(2):
        value = compiled_call(problem, np.array([4, 5], np.float32), np.array([3, 1], np.uint8), context)
        assert value == pytest.approx(expected)
    assert problem.evaluations == 3


@pytest.mark.parametrize("call", [lsdop.Problem.evaluate_group, compiled_call])
@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ({"variables": np.array([3, 3])}, "Variable 3 is named 2 times"),
        ({"variables": np.array([3, 50])}, "variable 50"),
        ({"variables": np.array([-1, 3])}, "variable -1"),
        ({"variables": np.array([], int), "rows": np.ones((4, 0))}, "one or more"),
        ({"variables": np.array([1, 2, 3])}, "a column for each of the 3"),
        ({"context": np.ones(49)}, "length 50"),
        ({"context": np.ones(51)}, "length 50"),
        ({"context": np.where(np.arange(50) == 9, np.nan, 2.0)}, r"context\[9\] is nan"),
        ({"context": np.where(np.arange(50) == 49, np.inf, 2.0)}, r"context\[49\] is inf"),
        ({"rows": np.array([[1, 1], [1, np.nan]])}, r"rows\[1, 1\] is nan"),
    ],
)
def test_bad_input_is_named_and_counts_nothing(call, fault, words):
    problem, sound = make(), {"rows": np.ones((4, 2)), "variables": np.array([3, 1]), "context": np.ones(50)}
    before = call(problem, **sound)
    with pytest.raises(lsdop.InputError, match=words):
        call(problem, **sound | fault)
    assert problem.evaluations == 4
    assert call(problem, **sound).tolist() == before.tolist()


@pytest.mark.parametrize("variables", [[0.0, 1.0], [True, False], [[0, 1]], [[0], [1, 2]], {0, 1}, None, 3])
def test_variables_are_a_list_of_whole_numbers(variables):
    with pytest.raises(lsdop.InputError, match=r"`variables` is .* whole numbers"):
        make().evaluate_group(np.ones((4, 2)), variables, np.ones(50))
