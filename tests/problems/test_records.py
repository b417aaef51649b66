"""What a problem records beside the errors: logs, milestones and the true structure."""

import itertools
import pickle

import numba
import numpy as np
import pytest

import lsdop
from lsdop.problems.logs import MOST_ENTRIES, MOST_NAMES
from lsdop.settings import BenchmarkSettings


def make(**changes):
    return lsdop.make_problem("f1", **{"seed": 1000, "environments": 3, "frequency": 2000} | changes)


@numba.njit
def chatty(problem):
    while not problem.finished:
        problem(problem.lower)
        problem.log("twice", 2 * problem.evaluations)
        if problem.evaluations < 4:
            problem.log("rare " + str(problem.environment), problem.evaluations == 2)


@pytest.mark.parametrize("function", [chatty, chatty.py_func])
def test_a_short_log_is_whole_and_a_long_one_is_thinned_evenly(function):
    problem = make()
    logs = lsdop.run(problem, function).logs
    assert np.array(logs["rare 0"]).tolist() == [[1, 2, 3], [0, 1, 0]]
    counts, values = logs["twice"]
    assert MOST_ENTRIES // 2 <= len(counts) <= MOST_ENTRIES
    assert (counts[-1], np.diff(counts, prepend=0).max()) == (6000, 8)
    assert values.tolist() == (2 * counts).tolist()
    assert pickle.loads(pickle.dumps(problem)).result().logs["twice"][1].tolist() == values.tolist()


def test_a_log_is_bounded_whatever_it_is_given():
    problem = make(frequency=1, environments=1)
    for number in range(3 * MOST_ENTRIES):
        problem.log("idle", number)
    for name, value in [("", 1), (3, 1), ([], 1), ("a\nb", 1), ("x", "1"), ("x", [1, 2]), ("x", None)]:
        with pytest.raises(lsdop.InputError, match=r"problem\.log"):
            problem.log(name, value)
    for number in range(MOST_NAMES - 1):
        problem.log(f"swarm {number}", np.float32(1))
    with pytest.raises(lsdop.InputError, match="limit of 50 names"):
        problem.log("one more", 1)
    problem(problem.lower)
    assert np.array(problem.result().logs["idle"]).tolist() == [[0], [3 * MOST_ENTRIES - 1]]


def test_milestones_are_the_errors_of_the_best_points_so_far(monkeypatch):
    monkeypatch.setattr(BenchmarkSettings, "milestones", (1, 15, 2000, 2001, 4321, 6001), raising=False)
    problem, seen = make(), []
    problem.timeline.watch(lambda rows, values: seen.extend(values))
    result = lsdop.run(problem, "t")
    errors = result.optima[:, None] - np.maximum.accumulate(np.reshape(seen, (3, 2000)), axis=1)
    assert result.milestones == {count: errors.flat[count - 1] for count in (1, 15, 2000, 2001, 4321)}
    assert pickle.loads(pickle.dumps(problem)).result().milestones == result.milestones


def test_interactions_are_the_pairs_whose_effects_do_not_add_up():
    problem = lsdop.make_problem(components=[2, 3], separable=2, seed=1000)
    steps, found = 7 * np.eye(7), np.zeros((7, 7), bool)
    for i, j in itertools.permutations(range(7), 2):
        corners = problem.peek([np.zeros(7), steps[i], steps[j], steps[i] + steps[j]])
        found[i, j] = abs(corners @ [1, -1, -1, 1]) > 1e-8
    assert problem.interactions.tolist() == found.tolist()
