"""Each mechanism of `race`, seen through `Solver` on objectives with known answers."""

import numpy as np
import pytest
from algorithms.objectives import GROUPS, LOWER, UPPER, Cones, Hills

import lsdop
from lsdop.algorithms.race import settings


def race(dimension, **options):
    return lsdop.Solver([-50] * dimension, 50, "race", **{"groups": [range(dimension)]} | options)


def follow(solver, f, move, environments, evaluations):
    """Calls `move` between environments."""
    for environment in range(environments):
        if environment:
            move()
            solver.notify_change()
        solver.advance(f, evaluations, vectorized=True)


def trackers(solver):
    return np.array([view.best for view in solver.populations if view.is_tracker])


def rotation(dimension):
    return np.linalg.qr(np.random.default_rng(0).normal(size=(dimension, dimension)))[0]


def test_it_is_the_solvers_default_unless_an_optimizer_is_named():
    def seen(**options):
        f = Cones()
        lsdop.Solver(LOWER, UPPER, **options).advance(f, 300)
        return f.seen

    assert seen() == seen(framework="race") != seen(optimizer="pso") == seen(framework="ctr")
    with pytest.warns(UserWarning, match="ignores `optimizer`"):
        assert seen(framework="race", optimizer="jde") == seen()


def test_the_solution_is_the_best_point_so_far_at_every_moment():
    f, solver = Cones(), lsdop.Solver(LOWER, UPPER, groups=GROUPS)
    for _ in range(400):
        solver.advance(f, 1)
        assert f.value(solver.solution) == pytest.approx(f.value(np.array(f.seen)).max(), abs=1e-12)


def test_it_keeps_one_tracker_on_each_peak():
    hills, solver = Hills([[-30, -30], [30, -20], [0, 35]], [60, 50, 55]), race(2)
    solver.advance(hills, 5000, vectorized=True)
    distances = np.linalg.norm(trackers(solver)[:, None] - hills.centers, axis=2)
    assert distances.shape == (3, 3)
    assert distances.min(axis=0).max() < 1


def test_racing_spends_less_on_a_peak_that_cannot_win():
    def evaluations_on_the_low_peak(racing):
        hills, solver, near = Hills([[-30, 0], [30, 0]], [60, 30]), race(2, racing=racing), []
        solver.advance(hills, 2000, vectorized=True)
        hills.centers += 0.7
        solver.notify_change()
        solver.advance(lambda x: near.append(np.linalg.norm(x - hills.centers[1]) < 3) or hills(x), 50)
        return sum(near)

    assert evaluations_on_the_low_peak(True) == 1
    assert evaluations_on_the_low_peak(False) > 10


def test_the_group_that_weighs_more_is_refined_first():
    weights, peak = np.array([1.0] * 5 + [1000.0] + [1.0] * 4), np.zeros(10)
    solver = race(10, groups=[[j] for j in range(10)])
    follow(solver, lambda x: -abs(x - peak) @ weights, None, 1, 3000)
    peak += 0.77
    solver.notify_change()
    solver.advance(lambda x: -abs(x - peak) @ weights, 35, vectorized=True)
    errors = abs(solver.solution - peak)
    assert errors[5] < 0.1 < 0.5 < np.median(errors)


@pytest.mark.parametrize("shift", [0.01, 8.0])
def test_it_learns_the_shift_and_the_interval(shift):
    hills, solver, random = Hills([[0, 0, 0]], [0]), race(3), np.random.default_rng(1)

    def move():
        step = random.normal(size=3) - hills.centers / 20
        hills.centers += shift * step / np.linalg.norm(step)

    follow(solver, hills, move, 20, 500)
    assert solver._driver.algorithm.searches[0].shift.length == pytest.approx(shift, rel=0.5)
    assert solver._driver.algorithm.interval == pytest.approx(500, abs=1)


def test_the_metric_and_a_newton_step_find_a_shifted_top_in_a_few_generations():
    axes = rotation(10) * np.logspace(0, 2, 10)

    def share_left(**switches):
        return np.median([share_left_with(seed=seed, **switches) for seed in range(1000, 1005)])

    def share_left_with(**options):
        solver, peak = race(10, **options), np.full(10, 7.0)

        def f(x):
            return -(((x - peak) @ axes) ** 2).sum(axis=-1)

        follow(solver, f, None, 1, 6000)
        peak += 0.3
        solver.notify_change()
        lost = f(solver.solution)
        solver.advance(f, 400, vectorized=True)
        return f(solver.solution) / lost

    assert share_left() < 1e-4
    assert share_left() < 0.1 * min(
        share_left(newton_step=False), share_left(learn_shape=False, quasi_newton=False)
    )


def test_it_learns_the_shape_of_a_rotated_ill_conditioned_peak():
    axes = rotation(8) * np.logspace(0, 3, 8)

    def error(learn_shape):
        solver = race(8, learn_shape=learn_shape, quasi_newton=False)
        solver.advance(lambda x: -(((x - 7) @ axes) ** 2).sum(axis=1), 12_000, vectorized=True)
        return np.linalg.norm(solver.solution - 7)

    assert error(True) < 0.05 < 1 < error(False)


@pytest.mark.parametrize(("dimension", "evaluations"), [(40, 6000), (300, 60_000)])
def test_quasi_newton_steps_follow_a_long_valley(dimension, evaluations):
    def error(quasi_newton):
        solver = race(dimension, quasi_newton=quasi_newton, maximize=False)
        solver.advance(
            lambda x: 100 * (np.diff(x - 7) ** 2).sum(axis=1) + ((x - 7) ** 2).sum(axis=1),
            evaluations,
            vectorized=True,
        )
        return solver.value

    assert error(True) < 0.01 * error(False)


def test_a_rugged_peak_is_followed():
    def distance(seed):
        peak, turn, solver = np.zeros(5), rotation(5), race(5, seed=seed)

        def f(x):
            y = abs((x - peak) @ turn) + 1e-300
            return -np.linalg.norm(y * np.exp(0.8 * np.sin(30 * np.log(y))), axis=1)

        follow(solver, f, lambda: np.add(peak, 0.45, out=peak), 8, 2500)
        return np.linalg.norm(solver.solution - peak)

    # One run in fifteen ends on a ripple, and the last bits of NumPy's sine decide which.
    assert np.median([distance(seed) for seed in range(9)]) < 0.001


def test_a_variable_without_effect_does_not_stall_the_others():
    def share_left(seed):
        axes, peak = rotation(6)[:, :4] * [1, 3, 10, 30], np.zeros(6)

        def f(x):
            return -(((x - peak) @ axes) ** 2).sum(axis=-1)

        follow(solver := race(6, seed=seed), f, lambda: np.add(peak, 0.3, out=peak), 10, 3000)
        return f(solver.solution) / f(peak - 0.3)

    assert np.median([share_left(seed) for seed in range(9)]) < 1e-5


def test_an_optimum_very_near_a_bound_is_told_from_the_bound():
    solver = lsdop.Solver([0] * 3, 1e10, maximize=False, groups=[range(3)])
    solver.advance(lambda x: ((x - 0.7) ** 2).sum(axis=1) + (x[:, 0] - x[:, 2]) ** 2, 6000, vectorized=True)
    assert abs(solver.solution - 0.7).max() < 0.01


def test_a_group_too_large_for_a_full_matrix_is_climbed():
    peak, solver = np.linspace(-40, 40, 270), race(270)
    solver.advance(lambda x: -np.linalg.norm(x - peak, axis=1), 25_000, vectorized=True)
    assert np.linalg.norm(solver.solution - peak) < 0.1


def test_under_noise_the_higher_peak_wins_and_the_estimate_is_finer_than_the_noise():
    hills, random = Hills([[-20, 0, 0], [25, 10, 0]], [50, 60]), np.random.default_rng(0)
    solver = race(3, noise="auto", x0=[-20, 0, 0])
    solver.advance(lambda x: hills(x) + random.normal(size=len(x)), 20_000, vectorized=True)
    assert 60 - hills(solver.solution[None])[0] < 0.5


def test_a_retired_key_is_accepted_and_says_so_once(monkeypatch):
    monkeypatch.setattr(settings, "_announced", set())
    with pytest.warns(UserWarning, match="covered_memory no longer acts") as caught:
        solvers = [race(2, covered_memory=5), race(2, covered_memory=0), race(2)]
    assert len(caught) == 1
    for solver in solvers:
        solver.advance(Hills([[3, 4]], [0]), 100, vectorized=True)
    assert len({tuple(solver.solution) for solver in solvers}) == 1


def test_an_optimum_on_several_bounds_is_reached():
    peak, solver = np.array([70.0, -70, 70, -70, 5, 5, 5, 5]), race(8)
    solver.advance(lambda x: -((x - peak) ** 2).sum(axis=1), 3000, vectorized=True)
    assert abs(solver.solution - np.clip(peak, -50, 50)).max() < 1e-3


def test_a_peak_on_a_plateau_is_found():
    solver = race(2)
    solver.advance(lambda x: np.maximum(0, 5 - np.linalg.norm(x - 31, axis=1)), 3000, vectorized=True)
    assert np.linalg.norm(solver.solution - 31) < 1e-3


def test_the_search_is_the_same_for_values_of_any_scale():
    # A power of two scales without rounding.
    def seen(scale):
        f, solver = Cones(), lsdop.Solver(LOWER, UPPER, groups=GROUPS)
        follow(solver, lambda x: scale * f(x), f.move, 3, 1000)
        return f.seen

    assert seen(2.0**-200) == seen(1.0) == seen(2.0**200)


@pytest.mark.filterwarnings("ignore:Two evaluations")
@pytest.mark.parametrize("dimension", [1, 3, 12, 300])
@pytest.mark.parametrize("size", [0.0, 1.0, 1.7e308])
def test_values_without_any_pattern_leave_it_working(dimension, size):
    random, solver = np.random.default_rng(0), race(dimension)

    def noise(rows):
        assert (abs(rows) <= 50).all()
        return size * random.uniform(-1, 1, len(rows))

    follow(solver, noise, lambda: None, 4, 1500)
    assert solver.evaluations == 6000
    assert (abs(solver.solution) <= 50).all()
