"""Landscape values against independent formulas, which also shows that skipping peaks changes nothing."""

import gmpb
import numpy as np
import pytest
from deap.benchmarks.movingpeaks import cone
from gmpb._testing import load_environment_snapshot

import lsdop
from lsdop.engine.uncompiled import interpret
from lsdop.generators import evaluation

from . import oracles

CASES = [
    ("f1", {}),
    ("f9", {}),
    ("f20", {}),
    ("mpb2", {}),
    ("f1", {"peaks": 64}),
    ("f1", {"peaks": 65}),
    ("mpb2", {"peaks": 300}),
    ("gmpb1", {}),
    ("gmpb5", {}),
    ("gmpb5", {"version": 2020}),
    ("gmpb10", {"peaks": 70}),
    ("gmpb_f6", {}),
    ("gmpb_f6", {"version": 2020, "peaks": 20}),
    ("gmpb_f10", {}),
]


@pytest.fixture(params=CASES, ids=str)
def problem(request):
    benchmark, changes = request.param
    return lsdop.make_problem(benchmark, seed=1001, frequency=1, **changes)


def test_values_match_numpy_with_every_peak_evaluated(problem):
    rng, power = np.random.default_rng(1), 2 if getattr(problem.benchmark, "version", 0) == 2020 else 1
    for _ in range(4):
        x = oracles.swarms(problem, rng)
        assert problem.peek(x) == pytest.approx(oracles.values(problem, x, power), rel=1e-9, abs=1e-9)
        oracles.next_environment(problem)


def test_a_value_depends_on_neither_its_batch_nor_earlier_ones(problem):
    rng = np.random.default_rng(2)
    oracles.next_environment(problem)
    x = oracles.swarms(problem, rng, 10)
    together, order = problem.peek(x), rng.permutation(len(x))
    assert problem.peek(x[order]).tolist() == together[order].tolist()
    assert [problem.peek(point) for point in x] == together.tolist()


@pytest.mark.parametrize("separable", [0, 7, 8, 9, 21])
def test_batches_of_every_size_give_the_bits_of_single_points(separable):
    """Sizes decide between lanes of points, wide lanes and lanes of components."""
    problem = lsdop.make_problem(components=[2, 9], separable=separable, seed=1001, frequency=1)
    for _ in range(2):
        x = np.random.default_rng(3).permutation(oracles.swarms(problem, np.random.default_rng(3)))[:21]
        singly = [problem.peek(point) for point in x]
        assert singly == pytest.approx(oracles.values(problem, x), rel=1e-9)
        for size in range(1, 22):
            assert problem.peek(x[:size]).tolist() == singly[:size]
        oracles.next_environment(problem)


def test_lanes_of_components_run_uncompiled_within_their_arrays():
    problem = lsdop.make_problem(components=[3], separable=11, seed=1001)
    x, landscape = oracles.uniform_points(problem, np.random.default_rng(4), 10), problem.timeline.landscape
    expected, full = problem.peek(x), landscape.evaluator
    full.values, full.whole.lines.peaks = 0.0, 0.0
    interpret(evaluation.follow.__wrapped__)(full, landscape.composite)
    interpret(evaluation._evaluate.__wrapped__)(full, landscape.composite, 10)
    assert full.values[:10].tolist() == expected.tolist()


def test_the_optimum_is_reached_and_never_passed(problem):
    rng = np.random.default_rng(3)
    for _ in range(3):
        problem.timeline.landscape.evaluator.whole.optimum = np.inf  # lifts the clamp until the next change
        best = oracles.summit(problem, np.argmax)
        assert problem.peek(best) == pytest.approx(problem.optimum, rel=1e-13)
        near = best + rng.normal(size=(50, problem.dimension)) * np.geomspace(1e-17, 1, 50)[:, None]
        highest = problem.peek(np.vstack([best, near, oracles.swarms(problem, rng)])).max()
        assert highest <= problem.optimum * (1 + 1e-13)
        oracles.next_environment(problem)


def test_points_far_outside_the_box_have_finite_values(problem):
    far = problem.peek(np.outer([1e150, -1e150, 1e9], np.ones(problem.dimension)))
    assert np.isfinite(far).all()
    assert (far < -1e6).all()


def test_mpb_matches_deaps_cone():
    problem = lsdop.make_problem("mpb2", seed=1001)
    oracles.next_environment(problem)
    (mpb,), x = problem.components, oracles.swarms(problem, np.random.default_rng(4), 10)
    peaks = list(zip(mpb.centers, mpb.heights, mpb.widths, strict=True))
    assert problem.peek(x) == pytest.approx([max(cone(point, *peak) for peak in peaks) for point in x])


@pytest.mark.parametrize("benchmark", ["gmpb2", "gmpb5", "gmpb10"])
def test_gmpb_matches_the_gmpb_package(benchmark):
    problem = lsdop.make_problem(benchmark, seed=1001)
    oracles.next_environment(problem)
    (ours,), x = problem.components, oracles.swarms(problem, np.random.default_rng(5), 8)
    theirs = gmpb.GMPB(gmpb.GMPBConfig(d=problem.dimension, m=len(ours.heights), auto_step=False), seed=1)
    same = {name: getattr(ours, name) for name in ("centers", "heights", "widths", "rotations")}
    load_environment_snapshot(theirs, theta=ours.angles, tau=ours.taus, eta=ours.etas, **same)
    assert problem.peek(x) == pytest.approx([theirs.evaluate(point) for point in x], rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("benchmark", ["f6", "gmpb_f6", "portal2", "gdbg", "free_peaks"])
def test_the_stated_point_attains_the_optimum(benchmark):
    problem = lsdop.make_problem(benchmark, seed=1000, frequency=1, environments=5)
    while not problem.finished:
        assert problem.peek(problem.optimal_point) == pytest.approx(problem.optimum, rel=1e-12)
        oracles.next_environment(problem)
