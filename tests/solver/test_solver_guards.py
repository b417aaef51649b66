"""`Solver`'s checks of its input, its guarded decomposition and its stored state."""

import numpy as np
import pytest
from algorithms.objectives import GROUPS, LOWER, UPPER, Cones, step

from lsdop import InputError, Solver


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"lower": [0, 1], "upper": [1, 0]}, "lower < upper"),
        ({"lower": [0, -np.inf], "upper": 1}, "finite bounds"),
        ({"lower": [0, 0], "upper": [1, 1, 1]}, "a bound per variable"),
        ({"groups": [[0, 1], [1, 2, 3, 4, 5]]}, "exactly one group"),
        ({"framework": "ctrr"}, "Did you mean 'ctr'"),
        ({"optimizer": "cma"}, "Did you mean 'cmaes'"),
        ({"r_deactt": 1}, "Did you mean 'r_deact'"),
        ({"framework": "mqso", "neutral_particles": 1}, "neutral_particles"),
        ({"seed": -1}, "seed"),
        ({"check_interval": 0}, "check_interval"),
        ({"x0": [0, 0]}, "one point of 6 variables"),
        ({"x0": [0, 0, 51, 0, 0, 0]}, r"x0\[2\] is 51"),
        ({"x0": [np.nan] * 6}, "within its bounds"),
        ({"noise": "yes"}, '"auto" or a number'),
        ({"noise": True}, '"auto" or a number'),
        ({"noise": -1}, "noise"),
        ({"drift": 0.5}, "drift"),
        ({"undefined": "wrost"}, "Did you mean 'worst'"),
        ({"batch": 0}, "batch"),
        ({"batch": 2.5}, "batch"),
        ({"eta": 10}, "solver.deploy"),
    ],
)
def test_bad_options_are_named(options, cause):
    with pytest.raises(InputError, match=cause):
        Solver(**{"lower": LOWER, "upper": UPPER, "framework": "ctr"} | options)


@pytest.mark.parametrize("evaluations", [-1, 2.5, None])
def test_a_budget_is_a_whole_number(evaluations):
    with pytest.raises(InputError, match="evaluations"):
        Solver(LOWER, UPPER, "ctr").advance(Cones(), evaluations)


@pytest.mark.parametrize("method", ["dg2", "erdg"])
@pytest.mark.parametrize("check_interval", [4, 100])
@pytest.mark.parametrize("delay", [0, 1, 7, 40, None], ids="reported {} late".format)
def test_a_change_at_any_moment_of_the_decomposition_leaves_the_grouping_right(method, check_interval, delay):
    for moment in range(0, 60, 1 if method == "dg2" else 3):
        solver, f = Solver(LOWER, UPPER, "ctr", check_interval=check_interval, decomposition=method), Cones()
        solver.advance(f, moment)
        f.move()
        if delay is not None:
            solver.advance(f, delay)
            solver.notify_change()
        while solver.groups is None:
            step(solver, f)
        assert sorted(solver.groups) == GROUPS


def test_a_change_near_the_probed_corner_alone_is_noticed():
    solver, f = Solver(LOWER, UPPER, "ctr"), Cones()
    solver.advance(f, 14)
    solver.advance(lambda x: f(x) + 5.0 * (x <= 0).all(), 150)
    assert solver.changes == 1


def decompose_amid_changes(frequency):
    solver, shift = Solver(np.full(20, -1.0), 1, "ctr"), 0.0
    while solver.groups is None and solver.changes < 100:
        solver.advance(lambda x, shift=shift: ((x - shift) ** 2).sum() + x[3] * x[17], frequency)
        shift += 0.01
        solver.notify_change()
    return solver.groups


def test_a_decomposition_may_span_environments_shorter_than_the_check_interval():
    assert [group for group in decompose_amid_changes(60) if len(group) > 1] == [[3, 17]]


def test_a_decomposition_that_can_never_finish_says_so():
    with pytest.raises(InputError, match="cannot finish between"):
        decompose_amid_changes(20)


def test_reports_with_no_evaluation_between_them_do_not_end_a_decomposition():
    solver = Solver(LOWER, UPPER, "ctr")
    for _ in range(50):
        solver.notify_change()
    solver.advance(Cones(), 50)
    assert sorted(solver.groups) == GROUPS


def test_noise_within_the_tolerance_is_no_change():
    f, rng = Cones(), np.random.default_rng(1)
    solver = Solver(LOWER, UPPER, "ctr", groups=GROUPS, detect_changes=True, noise=0.02)
    for changes in (0, 1):
        solver.advance(lambda x: f(x) + rng.uniform(-0.01, 0.01), 1000)
        assert solver.changes == changes
        f.move()


def test_the_counters_and_switches_may_be_set():
    f, solver = Cones(), Solver(LOWER, UPPER, "t", maximize=False)
    solver.maximize = True
    solver.advance(f, 3000)
    assert f.value(solver.solution) > -3
    rows = solver.ask()
    solver.evaluations, solver.changes, solver.detect_changes = 0, 7, True
    solver.tell(f(rows))
    solver.advance(f, 10)
    f.move()
    solver.advance(f, 110)
    assert (solver.evaluations, solver.changes) == (len(rows) + 120, 8)
    solver.detect_changes = False
    f.move()
    solver.advance(f, 300)
    assert solver.changes == 8
