"""The BBOB functions with a moving optimum, and the warm-started CMA-ES."""

import copy
import math
import pickle

import ioh
import numpy as np
import pytest
from experiments.support import rows
from scipy import stats

import lsdop
from lsdop.cli import main
from lsdop.generators.bbob import DriftingBbob

from . import oracles


def offset_of(problem):
    return problem.timeline.landscape.objective.offset.copy()


def offsets(problem):
    seen = []
    while not problem.finished:
        seen.append(offset_of(problem))
        oracles.next_environment(problem)
    return np.array(seen)


@pytest.mark.parametrize("function", range(1, 25))
def test_it_is_iohs_function_behind_an_offset(function):
    problem = lsdop.make_problem(f"bbob{function}", dimension=3, seed=1000, run=4, frequency=1)
    static, rng = ioh.get_problem(function, instance=5, dimension=3), np.random.default_rng(function)
    for environment in range(3):
        offset, x = offset_of(problem), oracles.uniform_points(problem, rng, 50)
        assert offset.any() == (environment > 0 and function != 5)
        assert problem.peek(x).tolist() == list(static(x - offset))
        assert min(static(x - offset)) >= problem.optimum == static.optimum.y
        assert problem.peek(static.optimum.x + offset) == pytest.approx(problem.optimum, abs=1e-7)
        oracles.next_environment(problem)


def test_the_defaults():
    problem = lsdop.make_problem("bbob10")
    assert (problem.dimension, problem.frequency, problem.maximize) == (10, 2000, False)
    assert (set(problem.lower), set(problem.upper)) == ({-5}, {5})
    assert lsdop.make_problem("bbob10", run=3, instance=1).optimum == problem.optimum


def test_the_optimum_moves_by_a_hundredth_of_the_box_in_any_direction():
    steps = np.diff(offsets(lsdop.make_problem("bbob24", dimension=3, frequency=1, environments=300)), axis=0)
    assert np.linalg.norm(steps, axis=1) == pytest.approx(0.1)
    assert oracles.follows(steps[:, 0], stats.uniform(-0.1, 0.2))  # Archimedes' theorem on the sphere


def test_the_optimum_stays_in_the_box():
    problem = lsdop.make_problem("bbob1", dimension=2, shift=3, frequency=1, environments=500)
    assert 4.9 < abs(offsets(problem) + ioh.get_problem(1, 1, 2).optimum.x).max() <= 5


def test_landscapes_follow_the_seed_and_the_run():
    def checksum(**episode):
        return lsdop.make_problem("bbob8", environments=3, **episode).instance().checksum

    assert len({checksum(), checksum(), checksum(seed=1), checksum(run=1)}) == 3


def test_the_checksum_ignores_the_last_bits_of_the_c_library(monkeypatch):
    call = DriftingBbob.__call__
    monkeypatch.setattr(DriftingBbob, "__call__", lambda self, x: math.nextafter(call(self, x), math.inf))
    problem = lsdop.make_problem("bbob15", dimension=40, frequency=1, environments=20)
    assert (problem.instance().checksum, math.fsum(offsets(problem)[-1]).hex()) == (
        "fa879fe703a8ac96",
        "0x1.7be74862c47a4p-1",
    )


def test_a_pickle_and_a_copy_go_on_with_the_same_landscapes():
    problem = lsdop.make_problem("bbob15", dimension=2, frequency=7, environments=5)
    x = oracles.uniform_points(problem, np.random.default_rng(1), 35)
    problem(x[:17])
    others = pickle.loads(pickle.dumps(problem)), copy.deepcopy(problem)
    assert [other(x[17:]).tolist() for other in others] == [problem(x[17:]).tolist()] * 2


@pytest.mark.parametrize("changes", [{"dimension": 1}, {"dimension": 10**6}, {"shift": -1}, {"function": 25}])
def test_bad_settings_are_refused(changes):
    with pytest.raises(lsdop.InputError, match=f"benchmark.{next(iter(changes))}"):
        lsdop.make_problem("bbob1", **changes)


def test_warm_cmaes_carries_what_it_learned_of_an_ellipsoid_across_changes():
    problem = lsdop.make_problem("bbob10", dimension=4, seed=1000, frequency=700, environments=6)
    errors = lsdop.run(problem, "warm_cmaes", seed=1000).errors
    assert errors[0] > 1e-2
    assert np.median(errors[2:]) < 1e-4


def test_warm_cmaes_restarts_with_larger_populations_and_stays_in_the_box():
    batches = []

    class Watched(lsdop.Problem):
        def __call__(self, x):
            batches.append(x)
            return super().__call__(x)

    problem = lsdop.make_problem("bbob1", dimension=2, frequency=12_000, environments=1)
    problem.__class__ = Watched
    lsdop.run(problem, "warm_cmaes", seed=1000)
    assert list(dict.fromkeys(map(len, batches[:-1]))) == [6, 12, 24, 48, 96]
    assert abs(np.vstack(batches)).max() == 5


@pytest.mark.parametrize("shape", [{"components": [3]}, {"separable": 1}])
def test_warm_cmaes_maximizes_in_any_box(shape):
    problem = lsdop.make_problem(**shape, peaks=1, bounds=[200, 300], frequency=803, environments=3)
    assert lsdop.run(problem, "warm_cmaes", seed=1000).error < 1e-3


def test_both_run_from_the_command_line(tmp_path):
    words = ["benchmark=bbob10", "benchmark.dimension=2", "framework=warm_cmaes", "dynamics.frequency=100"]
    assert main(["run", *words, "environments=2", "runs=1", "workers=1", f"out={tmp_path}"]) == 0
    (row,) = rows(tmp_path / "runs.csv")
    result = lsdop.run(lsdop.make_problem("bbob10", dimension=2, frequency=100, environments=2), "warm_cmaes")
    assert (row["benchmark"], row["framework"], float(row["error"])) == ("bbob10", "warm_cmaes", result.error)
