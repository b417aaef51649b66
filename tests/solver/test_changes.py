"""What outlasts a change: regions that move, deployed points, start points, and short environments."""

import numpy as np
import pytest
from solver.helpers import bowl, minimizer, race_and_ctr, solved, with_and_without_batch

from lsdop import Solver

pytestmark = pytest.mark.filterwarnings("error")

# Where the objective has no value after the change, what it gives there, and the least value that is left.
REGIONS = {
    "a floor rises": (lambda x: (x < 1.2).any(axis=-1), np.nan, 1.0),
    "a slanted wall": (lambda x: (x * [1, 2, -1, 1]).sum(axis=-1) < 4.1, np.inf, 4 / 7),
    "a hole at the solution alone": (lambda x: bowl(x) < 0.25, np.nan, 0.25),
    "a penalty at the solution alone": (lambda x: abs(x - 0.7).max(axis=-1) < 0.3, 1e20, 0.09),
    "a penalty nearly everywhere": (lambda x: bowl(x, 2.0) > 3.24, 1e6, 0.64),
}


@with_and_without_batch
@pytest.mark.parametrize("detect", [False, True], ids=["reported", "detected"])
@pytest.mark.parametrize("kind", REGIONS)
@race_and_ctr
def test_the_search_leaves_a_region_that_moves_over_it(framework, kind, detect, batch):
    is_barred, mark, least = REGIONS[kind]
    # The groups of the first environment would not hold along a slanted or curved wall.
    groups = [range(4)] if framework == "ctr" and kind != "a floor rises" else None
    solver = minimizer(4, framework, undefined="worst", detect_changes=detect, batch=batch, groups=groups)
    solver.advance(bowl, 1600, vectorized=True)
    if not detect:
        solver.notify_change()
    solution = solved(solver, lambda x: np.where(is_barred(x), mark, bowl(x)), 8000)
    assert solver.changes == 1
    assert not is_barred(solution)
    assert bowl(solution) < least + (0.05 if framework == "race" else 1.0)


def linked(x):
    return bowl(x) + 0.1 * x.sum(axis=-1) ** 2


@pytest.mark.parametrize("batch", [None, 7], ids="batch={}".format)
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"decomposition": "erdg"},
        {"x0": [0.5] * 6},
        {"framework": "ctr"},
        {"framework": "mqso", "x0": [0.5] * 6},
    ],
    ids=str,
)
def test_a_deployed_point_outlasts_a_change_at_any_moment(options, batch):
    for moment in [1, 3, 9, 20, 28, 31, 34, 37, 45, 60, 90, 140]:
        solver = minimizer(6, batch=batch, **options)
        solver.advance(linked, moment, vectorized=True)
        deployed = solver.deploy()
        solver.notify_change()
        assert (solver.solution == deployed).all()
        assert (
            linked(solved(solver, linked, 1 if "framework" not in options else 300))
            <= linked(deployed) + 1e-12
        )


# The peak's place, how far the start is from it, its width along each variable, and half the box's range.
PEAKS = {
    "round": (np.full(10, 12.0), 0.03, 0.1, 500),
    "of unequal widths": (np.linspace(-30, 40, 5), np.logspace(-3, -1, 5), np.logspace(-2.5, -0.5, 5), 100),
    "a billionth of the box": (np.array([3e5, -1e5]), 1e-3, 2e-3, 1e6),
    "beside the edge": (np.full(4, 0.9999), -2e-4, 5e-4, 1),
}


@with_and_without_batch
@pytest.mark.parametrize("kind", PEAKS)
def test_race_climbs_a_narrow_peak_from_x0(kind, batch):
    top, offset, width, half = PEAKS[kind]

    def peak(x):
        return np.exp(-bowl((x - top) / width, 0))

    solver = Solver([-half] * len(top), half, x0=top + offset, batch=batch, seed=1000)
    assert peak(solver.solution) < 0.7
    assert peak(solved(solver, peak, 4000)) > 0.999


# The variables, the evaluations and the optimum's step per environment, the environments, and the error to
# reach. The start has an error of 0.09 per variable.
SHORT = {
    "standing": (4, 12, 0.0, 30, 0.05),
    "shorter than a generation": (6, 5, 0.0, 100, 0.05),
    "moving": (4, 20, 0.02, 60, 0.05),
    "10 variables, moving": (10, 30, 0.005, 80, 0.1),
    "20 variables": (20, 25, 0.0, 120, 0.2),
}


@pytest.mark.parametrize("batch", [None, 5], ids="batch={}".format)
@pytest.mark.parametrize("kind", SHORT)
def test_race_makes_progress_in_short_environments(kind, batch):
    dimension, frequency, step, environments, error = SHORT[kind]
    solver, centre = minimizer(dimension, x0=[0.7] * dimension, batch=batch), np.ones(dimension)

    def f(x):
        return bowl(x, centre) + 0.1 * (x[..., 0] - x[..., 3]) ** 2

    for _ in range(environments):
        centre += step
        solver.notify_change()
        solver.advance(f, frequency, vectorized=True)
    assert f(solver.solution) < error


def test_race_searches_from_its_first_evaluations():
    solver = minimizer(10, x0=[0.0] * 10)
    assert bowl(solved(solver, bowl, 60)) < 0.5 * bowl(np.zeros(10))


@race_and_ctr
@pytest.mark.parametrize("options", [{}, {"batch": 64}, {"check_interval": 3}], ids=str)
def test_declared_noise_is_no_change_and_hides_no_large_one(framework, options):
    random, solver = (
        np.random.default_rng(0),
        minimizer(4, framework, noise="auto", detect_changes=True, **options),
    )
    for changes, centre in enumerate([0.7, -1.0]):
        solver.advance(lambda x, c=centre: bowl(x, c) + random.normal(0, 0.05, len(x)), 2000, vectorized=True)
        assert solver.changes == changes


def test_detection_may_be_switched_on_under_noise():
    random, solver = np.random.default_rng(0), minimizer(4, noise="auto")
    for detect in (False, True):
        solver.detect_changes = detect
        solver.advance(lambda x: bowl(x) + random.normal(0, 0.05, len(x)), 1000, vectorized=True)
    assert solver.changes == 0
