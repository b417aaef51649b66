"""Noise and monotone transforms change what every algorithm reads, and leave the scores true."""

import pickle
import sys
from importlib.util import find_spec

import numba
import numpy as np
import pytest
from scipy import stats

import lsdop
from lsdop.engine.arrays import lanes_at
from lsdop.engine.jit import entry
from lsdop.engine.structs import Ints, Struct, zeros
from lsdop.problems.readings import Readings, read_in_place, threefry

FORMULAS = {"sqrt": np.sqrt, "square": np.square, "log": np.log1p}


def make(**changes):
    return lsdop.make_problem("f1", **{"seed": 1000, "environments": 3, "frequency": 700} | changes)


def points(problem, count):
    return np.random.default_rng(1000).uniform(problem.lower, problem.upper, (count, problem.dimension))


def read(values, monotone=None, noise=0.0, seed=0, run=0):
    values = np.array(values, dtype=float)
    read_in_place(Readings.of(monotone, noise, 1.0, seed, run), values, 0)
    return values


@numba.njit
def in_batches(problem, rows, size, readings):
    for start in range(0, len(rows), size):
        readings[start : start + size] = problem(rows[start : start + size])
        problem.deploy(rows[0])


class Block(Struct):
    first: Ints
    second: Ints


@entry
def encrypt(block):
    block.first[lanes_at(0)], block.second[lanes_at(0)] = threefry(0, block.first[lanes_at(0)])


def test_threefry_gives_the_published_answer_for_zeros():
    encrypt(block := Block(first=zeros(1), second=zeros(1)))
    assert (int(block.first[0]) % 2**64, int(block.second[0]) % 2**64) == (
        0xC2B6E3A8C2C69865,
        0x6F81ED42F350084D,
    )


def test_noise_is_gaussian_and_independent_between_evaluations_seeds_and_runs():
    noise, *others = (read(np.zeros(100_000), noise=0.5, seed=s, run=r) for s, r in [(0, 0), (0, 1), (1, 0)])
    assert stats.kstest(noise, "norm", (0, 0.5)).pvalue > 0.01
    shifted = [np.roll(noise, lag) for lag in (1, 2, 8, 1024)]
    assert abs(np.corrcoef([noise, *others, *shifted]) - np.eye(7)).max() < 0.012


@pytest.mark.parametrize("monotone", FORMULAS)
def test_a_transform_follows_its_formula_and_increases_over_all_numbers(monotone):
    sizes = np.sort(
        np.r_[10 ** np.random.default_rng(0).uniform(-150, 150, 5000), np.linspace(0.01, 3, 5000)]
    )
    tolerance = 1e-15 if monotone == "log" else 0
    np.testing.assert_allclose(read(sizes, monotone), FORMULAS[monotone](sizes), rtol=tolerance)
    sizes = np.r_[sizes, 1.1e150, 1e155, 1e300, sys.float_info.max]
    readings = read(np.r_[-sizes[::-1], 0, sizes], monotone)
    assert np.isfinite(readings).all()
    assert (np.diff(readings) > 0).all()
    for middle in (1e-5, 0.25, 0.3, 2**0.5 - 1, 1000.0, 1e150):
        assert (np.diff(read(middle + np.spacing(middle) * np.arange(-300, 300), monotone)) >= 0).all()


def test_readings_do_not_depend_on_the_batches_and_the_scores_stay_true():
    rows, true = points(make(), 2100), np.empty(2100)
    exact = lsdop.run(make(), in_batches, rows=rows, size=1, readings=true)
    expected = read(true, "sqrt", 0.5, seed=1000)
    assert np.std(expected - np.sign(true) * np.sqrt(abs(true))) == pytest.approx(0.5, rel=0.05)
    for function, size in [(in_batches, 1), (in_batches, 75), (in_batches.py_func, 13)]:
        problem, readings = make(noise=0.5, monotone="sqrt"), np.empty(2100)
        result = lsdop.run(problem, function, rows=rows, size=size, readings=readings)
        assert readings.tolist() == expected.tolist()
        assert (result.error, result.offline_error) == (exact.error, exact.offline_error)
        assert problem.peek(rows[-1]) == true[-1]


@pytest.mark.skipif(not find_spec("cec2013lsgo"), reason="that package holds the data")
@pytest.mark.parametrize("monotone", ["sqrt", "square"])
def test_a_minimized_function_is_transformed_exactly_also_near_its_optimum(monotone):
    problem = lsdop.make_problem("lsgo13", monotone=monotone)
    rows = problem.optimal_point + np.array([[0], [1e-12], [1e-3], [10]])
    expected = FORMULAS[monotone](problem.peek(rows)).tolist()
    assert problem(rows).tolist() == [problem(row.tolist()) for row in rows] == expected
    assert problem.evaluate_group(rows, np.arange(905), rows[0]).tolist() == expected
    assert (str(expected[0]), str(problem.optimum)) == ("0.0", "0.0")


def test_a_pickle_goes_on_with_the_same_noise():
    problem = make(noise=2.0, monotone="log")
    rows = points(problem, 800)
    problem(rows)
    assert pickle.loads(pickle.dumps(problem))(rows).tolist() == problem(rows).tolist()


def test_the_compiled_loop_reads_the_noise_that_a_solver_reads():
    """The curve and each change interrupt batches. The two drivers differ in rounding alone."""
    steps = {"noise": 3.0, "monotone": "sqrt"}
    noisy, exact = (lsdop.run(make(**each), "t", curve_environments=2) for each in (steps, {}))
    problem = make(**steps)
    solver, errors = lsdop.Solver(problem.lower, problem.upper, "t"), []
    while not problem.finished:
        solver.advance(problem, problem.frequency - 1, vectorized=True)
        errors.append(problem.optimum - problem.peek(solver.deploy()))
        solver.advance(problem, 1, vectorized=True)
        solver.notify_change()
    np.testing.assert_allclose(noisy.errors, errors, rtol=1e-9)
    assert not np.allclose(noisy.errors, exact.errors)
